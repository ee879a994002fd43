"""Finds the browsers that the tests drive: in a setting, on PATH, or else installed."""

import os
import shutil
import subprocess

from .setup import VENV_PYTHON, run

_PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    "firefox": ("firefox-esr", "firefox"),
}


def find(browser: str) -> str | None:
    """None leaves the choice to Playwright's own download."""
    setting = os.environ.get(f"TALLYCHECK_{browser.upper()}")
    if setting and not shutil.which(setting):
        raise SystemExit(f"TALLYCHECK_{browser.upper()} is {setting}, which is not a program.")
    return next(filter(None, map(shutil.which, [setting] if setting else _PROGRAMS[browser])), None)


def install_missing() -> None:
    for browser, programs in _PROGRAMS.items():
        if not find(browser) and not (_from_debian(programs[0]) and find(browser)):
            run(VENV_PYTHON, "-m", "playwright", "install", browser)


def _from_debian(package: str) -> bool:
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    print(f"Installing {package}", flush=True)
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "-qq", "update"], env=environment, check=False)
    command = ["apt-get", "-qq", "install", "--yes", package]
    return subprocess.run(command, env=environment, stdout=subprocess.DEVNULL).returncode == 0
