"""Finds the browsers that the tests drive: in a setting, on PATH, or else installed."""

import os
import shutil
import subprocess

from .setup import VENV_PYTHON, run

_PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
    "firefox": ("firefox-esr", "firefox"),
}
# Playwright's WebKit is not the stock engine. Selenium drives WebKitGTK, which needs a display.
WEBKIT_PACKAGES = {"WebKitWebDriver": "webkit2gtk-driver", "Xvfb": "xvfb"}


def find(browser: str) -> str | None:
    """None leaves the choice to Playwright's own download."""
    setting = os.environ.get(f"TALLYCHECK_{browser.upper()}")
    if setting and not shutil.which(setting):
        raise SystemExit(f"TALLYCHECK_{browser.upper()} is {setting}, which is not a program.")
    return next(filter(None, map(shutil.which, [setting] if setting else _PROGRAMS[browser])), None)


def missing_for_webkit() -> list[str]:
    """As Debian's packages."""
    return [package for program, package in WEBKIT_PACKAGES.items() if not shutil.which(program)]


def install_missing() -> None:
    for browser, programs in _PROGRAMS.items():
        if not find(browser) and not (_from_debian(programs[0]) and find(browser)):
            run(VENV_PYTHON, "-m", "playwright", "install", browser)
    packages = missing_for_webkit()
    # Where apt cannot be used, the WebKit tests skip and say what they need.
    if packages and _can_use_apt() and not _from_debian(*packages):
        raise SystemExit(f"apt could not install {' and '.join(packages)}, for the WebKit tests.")


def _can_use_apt() -> bool:
    return shutil.which("apt-get") is not None and os.geteuid() == 0


def _from_debian(*packages: str) -> bool:
    if not _can_use_apt():
        return False
    print(f"Installing {' and '.join(packages)}", flush=True)
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "-qq", "update"], env=environment, check=False)
    command = ["apt-get", "-qq", "install", "--yes", *packages]
    return subprocess.run(command, env=environment, stdout=subprocess.DEVNULL).returncode == 0
