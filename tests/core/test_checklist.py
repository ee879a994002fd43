import re

import pytest

from helpers import ROOT
from tallycheck import InputError
from tallycheck.files.tables.reader import File
from tallycheck.verify.checklist import Checklist, differences, rounded_seed_cause
from tallycheck.verify.findings import Finding
from tallycheck.verify.titles import TITLES


@pytest.mark.parametrize(
    ("faults", "detail"),
    [("", "fine"), ("a", "a"), ("ab", "a b"), ("abc", "a There are 2 more differences.")],
)
def test_a_line_shows_its_first_faults(faults, detail):
    answer = Checklist("file")
    assert answer.judge("seed", faults, "fine") is (not faults)
    status = "failed" if faults else "passed"
    assert answer.as_json()["checks"] == [
        {
            "id": "seed",
            "title": TITLES["seed"],
            "status": status,
            "detail": detail,
            "essential": True,
            "cause": "",
            "contest": None,
        }
    ]


@pytest.mark.parametrize("met", [True, False, None])
def test_the_verdict_is_that_of_the_worst_line(met):
    answer = Checklist(
        "file", contests=[Finding("A", "confirm", 0.01)], risk_limit_met=met, risk_summary="own"
    )
    assert answer.verdict == "incomplete"
    answer.passed("seed", "")
    answer.unchecked("seed", "", essential=False)
    assert answer.verdict == "verified"
    answer.unchecked("seed", "")
    shown = answer.as_json()
    assert (shown["verdict"], shown["risk_limit_met"], shown["contests"][0]["decision"]) == (
        "incomplete",
        met,
        "confirm",
    )
    answer.failed("seed", "")
    shown = answer.as_json()
    assert (shown["verdict"], shown["contests"][0]["decision"], shown["checks"][-1]["cause"]) == (
        "mismatch",
        "unknown",
        "",
    )
    assert shown["risk_limit_met"] is (None if met else met)
    assert (shown["risk_summary"] == "own") != bool(met)


@pytest.mark.parametrize(
    ("expected", "found", "faults"),
    [
        ({"a": [1, 0.5]}, {"a": [1, 0.5 + 1e-9]}, []),
        (1.0, 1, []),
        (0.0, 1e-301, []),
        (2.0, 2, []),
        (1e-200, 0, ['x: expected 1e-200, found "0".']),
        (0.5, 0.5000001, ['x: expected 0.5, found "0.5000001".']),
        (0.5, 10**400, [f'x: expected 0.5, found "1{"0" * 59}…".']),
        (1, True, ['x: expected "1", found "True".']),
        (0.5, "0.5", ['x: expected "0.5", found "0.5".']),
        ({"a": 1}, {}, ['x.a: expected "1", found "nothing".']),
        ({}, {"a": 1}, ['x.a: expected "nothing", found "1".']),
        ([1], [1, 2], ['x[1]: expected "nothing", found "2".']),
        ([1], 1, ['x: expected "[1]", found "1".']),
        ({}, 1, ['x: expected "{}", found "1".']),
        (1, {}, ['x: expected "1", found "{}".']),
        (1, [], ['x: expected "1", found "[]".']),
        ("a" * 81, "b" * 81, [f'x: expected "{"a" * 80}…", found "{"b" * 80}…".']),
    ],
)
def test_differences(expected, found, faults):
    assert list(differences("x", expected, found)) == faults


@pytest.mark.parametrize(
    ("seed", "is_rounded"),
    [("1.2E+5", True), ("1234567890120000", True), ("123456789010000", False), ("1" * 20, False)],
)
def test_a_rounded_seed(seed, is_rounded):
    assert bool(rounded_seed_cause(seed)) == is_rounded


def test_trouble_in_one_contest_leaves_the_others_standing():
    answer = Checklist("file", contests=[Finding(name, "confirm", 0.01) for name in "ABC"])
    with answer.about("A"):
        answer.failed("seed", "")
    with answer.about("B"):
        raise InputError("Row 3 is damaged.")
    with answer.about("C"):
        answer.passed("seed", "")
    found = [(c["verdict"], c["decision"]) for c in answer.as_json()["contests"]]
    assert found == [("mismatch", "unknown"), ("incomplete", "confirm"), ("verified", "confirm")]


def test_a_caveat_withholds_only_a_limit_that_was_met():
    for met, shown in [(True, None), (False, False)]:
        answer = Checklist("file", caveats=["But."], risk_limit_met=met)
        assert answer.as_json()["risk_limit_met"] is shown


def test_files_are_listed_used_first_and_stay_used():
    answer, (a, b, c) = Checklist("file"), (File(name, b"x") for name in "abc")
    answer.left(a, "unknown")
    for file in (c, b):
        answer.took(file, "report")
    answer.left(b, "unknown")
    listed = [(use["name"], use["used"]) for use in answer.as_json()["files"]]
    assert listed == [("b", True), ("c", True), ("a", False)]


def test_a_line_keeps_its_own_contest_and_a_lack_is_said_once():
    answer = Checklist("file")
    with answer.about("A"), answer.about("B"):
        answer.passed("seed", "")
    for _ in range(2):
        answer.lacks("a file", "the draw")
    assert ([check.contest for check in answer.checks], len(answer.missing)) == (["B"], 1)


def test_a_mismatch_puts_only_a_confirmation_in_doubt():
    decisions = [Finding("A", d, None).as_json("mismatch")["decision"] for d in ("continue", None)]
    assert decisions == ["continue", "unknown"]


def test_a_long_risk_curve_is_thinned_and_keeps_its_end():
    shown = Finding("A", None, None, risk_curve=[(n, 1.0) for n in range(600)]).as_json("verified")
    assert (len(shown["risk_curve"]), shown["risk_curve"][-1]) == (200, (599, 1.0))


def test_a_finding_without_working_shows_none():
    assert Finding("A", None, None, draws={"head": [], "rows": [[1]]}).working(1) == []


def test_the_ids_in_the_code_the_table_and_the_manual_are_the_same():
    code = "".join(path.read_text() for path in (ROOT / "py").rglob("*.py"))
    used = re.findall(r'\.(?:judge|passed|failed|unchecked)\(\s*"([a-z-]+)"', code)
    table = (ROOT / "docs" / "observers.md").read_text().partition("| audit | ids |")[2]
    assert set(used) == set(re.findall("`(.+?)`", table.partition("\n\n")[0])) == set(TITLES)
