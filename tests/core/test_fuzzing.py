import subprocess
import sys

import pytest

from fuzzing import readers
from helpers import ROOT


@pytest.mark.parametrize("reader", readers())
def test_any_input_gives_a_result_or_one_clear_message(reader):
    command = [sys.executable, ROOT / "tests" / "fuzzing.py", reader]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr[-2000:]
    results, refusals = map(int, run.stdout.split())
    assert results > 0
    assert refusals > 0
