"""Installs the pinned tools into the checkout, and again only when their pins change."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
VENV_PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CACHE = ROOT / ".cache"
WHEELS = CACHE / "wheels"


def run(program: str | Path, *arguments: str | Path, **environment: str) -> None:
    found = shutil.which(program)
    if found is None:
        sys.exit(f"{program} was not found. Building needs Python 3.11+ and Node 20+ with npm.")
    subprocess.run(
        [found, *map(str, arguments)], cwd=ROOT, env=os.environ | environment, check=True
    )


def _when_changed(pins: Path, folder: Path, install: Callable[[], None]) -> None:
    stamp, digest = folder / f".{pins.name}.sha256", sha256(pins.read_bytes()).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        print(f"Installing from {pins.name}", flush=True)
        install()
        stamp.write_text(digest)


def _has_pip() -> bool:
    try:
        asked = subprocess.run([VENV_PYTHON, "-m", "pip", "--version"], capture_output=True)
    except OSError:
        return False
    return asked.returncode == 0


def ensure_venv() -> None:
    """A creation that failed or was interrupted leaves a Python without pip: start again."""
    if _has_pip():
        return
    print(f"Creating {VENV.name}", flush=True)
    command = [sys.executable, "-m", "venv", "--clear", str(VENV)]
    made = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if made.returncode != 0 or not _has_pip():
        cause = (made.stdout + made.stderr).strip() or "It has no working pip."
        sys.exit(
            f"Python could not create {VENV}:\n\n{cause}\n\n"
            "On Debian and Ubuntu, install the package python3-venv. Then run this command again."
        )


def _pip(*arguments: str | Path) -> None:
    ensure_venv()
    run(VENV_PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)


def _wheels_for_pyodide(pins: Path, folder: Path) -> None:
    def download() -> None:
        shutil.rmtree(folder, ignore_errors=True)
        only_these = ("--no-deps", "--only-binary=:all:", "--python-version", "3.14")
        _pip("download", *only_these, "-d", folder, "-r", pins)

    _when_changed(pins, folder, download)


def for_building() -> None:
    _wheels_for_pyodide(ROOT / "tools" / "requirements-page.txt", WHEELS)
    _when_changed(
        ROOT / "package-lock.json",
        ROOT / "node_modules",
        lambda: run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund"),
    )


def for_testing() -> None:
    ensure_venv()
    for_building()
    _wheels_for_pyodide(ROOT / "tools" / "requirements-pyodide.txt", CACHE / "micropip")
    pins = ROOT / "tools" / "requirements-dev.txt"
    _when_changed(pins, VENV, lambda: _pip("install", "-r", pins))
