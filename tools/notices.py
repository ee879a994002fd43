"""Gathers the licence notices of everything in the page."""

import json
import re
import sys
import zipfile
from collections.abc import Iterator

from .setup import ROOT, WHEELS

# One file for each part that comes inside another, and so brings no licence file of its own.
EMBEDDED = ROOT / "web" / "notices"
_MODULES = ROOT / "node_modules"


def _of_libraries() -> Iterator[str]:
    libraries = json.loads((ROOT / "package.json").read_bytes())["dependencies"]
    for name in libraries:
        files = sorted(p for p in (_MODULES / name).iterdir() if re.match("(?i)licen[cs]e", p.name))
        if not files and not (EMBEDDED / f"{name}.txt").exists():
            sys.exit(f"{name} has no licence file. Write its notice in web/notices/{name}.txt.")
        for path in files:
            yield f"{name}\n\n{path.read_text('utf-8')}"
    # Pyodide's package carries no licence file; axe-core's is the same unaltered text.
    yield (_MODULES / "axe-core" / "LICENSE").read_text("utf-8")


def _of_wheels() -> Iterator[str]:
    for wheel in sorted(WHEELS.glob("*.whl")):
        with zipfile.ZipFile(wheel) as archive:
            for name in sorted(archive.namelist()):
                if re.search(r"dist-info/.*LICEN[CS]E", name):
                    yield f"{name}\n\n{archive.read(name).decode()}"


def text() -> str:
    parts = [
        f"Tallycheck\n\n{(ROOT / 'LICENSE').read_text('utf-8')}",
        *(path.read_text("utf-8") for path in sorted(EMBEDDED.glob("*.txt"))),
        *_of_libraries(),
        *_of_wheels(),
    ]
    return f"\n\n{'=' * 60}\n".join(part.strip() for part in parts).replace("\r\n", "\n")
