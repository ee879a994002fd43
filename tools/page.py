"""Assembles dist/index.html. The same sources always give the same bytes."""

import base64
import html
import re
import sys
from hashlib import sha256
from pathlib import Path

from . import notices, page_types
from .setup import CACHE, ROOT, run

MAX_BYTES = 9_000_000
_PAYLOADS = ("worker", "wasm", "stdlib", "core", "wheels")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _inline(script: str) -> str:
    if re.search(r"</script|<!--", script, re.IGNORECASE):
        sys.exit("A bundled script holds text that would end its tag early.")
    return script


def write() -> Path:
    page_types.write()
    # The runtime takes longest to pack, and changes only with these files.
    recipe = "".join(
        _read(ROOT / n) for n in ("tools/pack.py", "tools/bundle.mjs", "package-lock.json")
    )
    folder = CACHE / f"page-{sha256(recipe.encode()).hexdigest()[:16]}"
    folder.mkdir(parents=True, exist_ok=True)
    stale = [
        n for n in _PAYLOADS if n not in ("wasm", "stdlib") or not (folder / f"{n}.b64").exists()
    ]
    run("node", "tools/bundle.mjs", folder, *stale)

    script = _inline(_read(folder / "main.js"))
    parts = {
        "script": script,
        "script_hash": base64.b64encode(sha256(script.encode()).digest()).decode(),
        "style": _read(folder / "main.css"),
        "shell": _read(ROOT / "web" / "shell.html").strip(),
        "notices": html.escape(notices.text(), quote=False),
        **{name: _read(folder / f"{name}.b64") for name in _PAYLOADS},
    }
    version = re.findall(r'__version__ = "(.*)"', _read(ROOT / "py" / "tallycheck" / "__init__.py"))
    parts["version"] = (
        f"{version[0]}, build {sha256(''.join(parts.values()).encode()).hexdigest()[:12]}"
    )
    template = _read(ROOT / "web" / "index.template").rstrip("\n")
    data = re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template).encode()
    if len(data) > MAX_BYTES:
        sys.exit(f"The page is {len(data):,} bytes; the limit is {MAX_BYTES:,}.")
    output = ROOT / "dist" / "index.html"
    output.parent.mkdir(exist_ok=True)
    output.write_bytes(data)
    return output
