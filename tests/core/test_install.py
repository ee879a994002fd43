"""The package installs outside the checkout, with no network."""

import os
import shutil
import subprocess
import sys

import pytest

from helpers import ROOT

WHEELS = ROOT / ".cache" / "wheels"
PIP = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check"]
TABLE = "table --method bayes-rla --ballots 100000 --risk 0.1 --sizes 200 --format csv"


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(ROOT / "py", folder / "py", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", "build.py"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        run(*git, *step)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*PIP, "wheel", "--no-deps", "--no-index", "--no-build-isolation", "-w", folder, repository)
    return next(folder.glob("tallycheck-*-py3-none-any.whl"))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_installs_the_command(source, wheel, repository, tmp_path):
    wanted = wheel if source == "wheel" else f"git+{repository.as_uri()}"
    run(
        *PIP,
        "install",
        "--no-index",
        "--no-build-isolation",
        "-f",
        WHEELS,
        "--target",
        tmp_path,
        wanted,
    )
    command = [sys.executable, "-S", tmp_path / "bin" / "tallycheck", *TABLE.split()]
    assert run(*command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}).endswith(
        "200,121,101\n"
    )


def test_micropip_installs_the_wheel_in_pyodide(wheel):
    script = ROOT / "tests" / "core" / "micropip_install.mjs"
    assert run("node", script, WHEELS.parent / "micropip", WHEELS, wheel.parent).strip() == "[121]"
