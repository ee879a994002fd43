"""Puts questions to whichever tallycheck is on the path, all in one process. JSON in, JSON out.

A question is a command's words, or a function's call written as Python.
"""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from fractions import Fraction
from pathlib import Path

import tallycheck
from tallycheck.cli import main


def run_command(words):
    out, err, status = io.StringIO(), io.StringIO(), 0
    with redirect_stdout(out), redirect_stderr(err), suppress(SystemExit):  # --help exits
        status = main(words)
    return {"exit": status, "out": out.getvalue(), "err": err.getvalue()}


def call_function(source):
    names = {name: getattr(tallycheck, name) for name in tallycheck.__all__}
    try:
        return eval(source, {**names, "Fraction": Fraction, "Path": Path})
    except tallycheck.InputError:
        return "InputError"


if __name__ == "__main__":
    answers = [
        call_function(question) if isinstance(question, str) else run_command(question)
        for question in json.load(sys.stdin)
    ]
    json.dump({"package": tallycheck.__file__, "answers": answers}, sys.stdout)
