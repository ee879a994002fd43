"""The layers in pyproject.toml refuse what they are there to refuse."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import ROOT


@pytest.mark.parametrize(
    ("module", "source", "complaint"),
    [
        ("rules/stray.py", "def late():\n    from .. import audit", "rules is not allowed"),
        ("files/stray.py", "from .. import audit", "files is not allowed"),
        ("stray.py", "", "- tallycheck.stray"),
    ],
    ids=["upwards", "sideways", "in no layer"],
)
def test_a_stray_module_fails_the_lint(module, source, complaint, tmp_path):
    package = tmp_path / "tallycheck"
    shutil.copytree(ROOT / "py" / "tallycheck", package, ignore=shutil.ignore_patterns("*.pyc"))
    (package / module).write_text(source)
    linter = Path(sys.executable).with_name("lint-imports")
    done = subprocess.run(
        [linter, "--no-cache", "--config", ROOT / "pyproject.toml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert complaint in done.stdout
