import subprocess
import sys
import venv

import pytest

from tools import browsers, setup


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Stands in for the checkout's .venv."""
    folder = tmp_path / ".venv"
    monkeypatch.setattr(setup, "VENV_PYTHON", folder / setup.VENV_PYTHON.relative_to(setup.VENV))
    monkeypatch.setattr(setup, "VENV", folder)
    return folder


def test_a_half_made_venv_is_rebuilt_and_a_whole_one_kept(folder):
    venv.create(folder, with_pip=False, symlinks=True)
    stamp = folder / ".requirements-dev.txt.sha256"
    stamp.touch()
    setup.ensure_venv()
    subprocess.run([setup.VENV_PYTHON, "-c", "import pip"], check=True)
    assert not stamp.exists()
    stamp.touch()
    setup.ensure_venv()
    assert stamp.exists()


def test_a_python_without_ensurepip_is_explained_every_time(folder, tmp_path, monkeypatch):
    python = tmp_path / "python"
    python.write_text(
        f'#!/bin/sh\n"{sys.executable}" "$@" --without-pip\necho ensurepip is missing\nexit 1\n'
    )
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    for _ in range(2):
        with pytest.raises(SystemExit, match=r"(?s)ensurepip is missing.*python3-venv"):
            setup.ensure_venv()
        assert setup.VENV_PYTHON.exists()


def test_a_new_machine_gets_what_the_webkit_tests_need(monkeypatch):
    commands = []

    def record(command, **_):
        commands.append(command)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(browsers, "find", lambda browser: browser)
    monkeypatch.setattr(browsers.shutil, "which", {"apt-get": "apt-get"}.get)
    monkeypatch.setattr(browsers.os, "geteuid", lambda: 0)
    monkeypatch.setattr(browsers.subprocess, "run", record)
    browsers.install_missing()
    assert commands[-1][-4:] == ["install", "--yes", "webkit2gtk-driver", "xvfb"]
