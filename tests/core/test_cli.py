import doctest
import importlib
import json
import pkgutil
import re
import shlex

import pytest

import tallycheck
from helpers import ROOT, SAMPLES
from tallycheck.cli.arguments import main

RULE = "--method bayes-rla --prior uniform --ballots 31 --risk 11%"
RACE = "--method bravo --ballots 1000 --risk 0.1 --reported A=600 B=400"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "manifest.csv").write_text(
        'Batch,Ballots\n=cmd,100\n"two\nlines",900\nTotal,1000\n'
    )
    (tmp_path / "results.csv").write_text("office,candidate,votes\nGovernor,A,6\nGovernor,B,4\n")
    (tmp_path / "list.csv").write_text("sorted_number,ballot\n1,89\n2,97\n")
    (tmp_path / "record.json").write_bytes((SAMPLES / "record-v1-ballots.json").read_bytes())

    def command(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return command


def test_table_as_csv(run):
    assert run(f"table {RULE} --sizes 4-5,31 --format csv") == (
        0,
        "n,k_plus,k_minus\n4,,\n5,5,0\n31,16,15\n",
        "",
    )


def test_a_warning_stays_out_of_the_csv(run):
    _, output, errors = run("table --method bayes --ballots 99 --risk 0.1 --sizes 20 --format csv")
    assert len(output.splitlines()) == 2
    assert "not risk-limiting" in errors


def test_draw_as_csv_keeps_text_from_becoming_a_formula(run):
    _, output, _ = run("draw --manifest manifest.csv --seed 1 --count 2 --format csv")
    assert output == "draw,ballot,batch,position\n1,97,'=cmd,97\n2,89,'=cmd,89\n"


@pytest.mark.parametrize(
    ("line", "keys", "text"),
    [
        (
            f"table {RULE} --sizes 9 --winner-votes 8",
            "n k_plus k_minus decision",
            "k = 8 is at least k+ = 8",
        ),
        (
            f"risk {RULE} --sizes 1-31 --prior-errors --closest --calibrate --simulate 50",
            "confirm hand_count undecided expected_ballots p_m",
            "Calibrated",
        ),
        ("urn --ballots 101 --size 20 --winner-votes 14", "simulated_upset exact_upset", "Upset"),
        (f"plan {RACE} --chance 0.9 --compare", "round_size chance", "Examine 342 more"),
        (
            f"check {RACE} --round A=20 B=20 --round A=40 B=15",
            "decision p_value rounds",
            "Confirmed",
        ),
        ("manifest manifest.csv", "ballots batches warnings", "1,000 ballots in 2 batches"),
        ("draw --manifest J=manifest.csv --seed 1 --count 3 --sampler arlo", "draws", "ticket"),
        ("results results.csv --contest gov", "contests sha256", "A: 6"),
        ("sheets record.json", "ready missing conflicts", "Still missing"),
        ("verify record.json --show-draw 2", "verdict checks", "sha256sum"),
    ],
)
def test_every_command_as_json_and_as_text(run, line, keys, text):
    code, output, _ = run(f"{line} --format json")
    assert code == 0
    assert set(keys.split()) <= set(json.loads(output))
    assert text in run(line)[1]


@pytest.mark.parametrize(
    ("flags", "code"),
    [("--seed 1 --ballots 1000", 0), ("--seed 2 --ballots 1000", 1), ("--ballots x", 2), ("", 3)],
)
def test_verifys_exit_codes(run, flags, code):
    assert run(f"verify list.csv {flags}")[0] == code


@pytest.mark.parametrize(
    "line",
    [
        "table",
        f"table {RULE} --sizes 40",
        f"table {RULE} --sizes 4 --format xml",
        "manifest absent.csv",
        "manifest .",
        f"check {RACE}",
        f"check {RACE} --round A",
        "draw --seed 1 --count 1",
        "verify manifest.csv",
        f"table {RULE} --sizes 4 --prior file:list",
    ],
)
def test_bad_input_gives_one_line_and_exit_2(run, line):
    code, output, errors = run(line)
    assert (code, output, len(errors.splitlines())) == (2, "", 1)


def test_the_commands_in_the_docs_run(run):
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "\n".join(page.read_text() for page in pages).replace("\\\n", "")
    lines = re.findall(r"(?m)^tallycheck (.*)$", text)
    assert len(lines) >= 8
    assert [line for line in lines if run(line)[0] != 0] == []


def test_the_examples_in_docstrings_are_true():
    names = [module.name for module in pkgutil.walk_packages(tallycheck.__path__, "tallycheck.")]
    outcomes = [
        doctest.testmod(importlib.import_module(name)) for name in names if "__main__" not in name
    ]
    assert sum(outcome.attempted for outcome in outcomes) >= 8
    assert not any(outcome.failed for outcome in outcomes)


def test_the_public_names_stay_functions_once_everything_is_imported():
    assert all(callable(getattr(tallycheck, name)) for name in tallycheck.__all__)
