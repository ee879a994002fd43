"""A made-up audit of over 1,000 draws, in which a card drawn twice is counted four times."""

from collections import Counter
from hashlib import sha256
from math import ceil, log

import pytest

from made_up_colorado import CONTESTS, SEED, check, made_up
from verifying import failures, has, ids

CARDS, DRAWS, GAMMA = 200_000, 1100, 1.03905
STREAM = [
    1 + int(sha256(f"{SEED},{k}".encode()).hexdigest(), 16) % CARDS for k in range(1, DRAWS + 1)
]
TWICE = next(number for number in STREAM[1000:] if number in STREAM[:1000])


def risk(margin, draws, overstated):
    return (1 - margin / CARDS / 2 / GAMMA) ** draws / (1 - 1 / 2 / GAMMA) ** overstated


def audit(margin, extra=2, is_blank=False, rows=STREAM):
    """The board finds the repeated card blank, or as recorded."""
    ids = STREAM + [TWICE] * extra
    times, ones = Counter(ids), (2 + extra) * is_blank
    required = ceil(-2 * GAMMA * (log(0.03) + ones * log(1 - 1 / 2 / GAMMA)) * CARDS / margin)
    contest = CONTESTS.format("risk_limit_achieved", len(ids), ones, required)
    heads = made_up()["results"].splitlines()
    percent = round(100 * risk(margin, len(ids), ones), 1)
    sizes = {TWICE: "1"} if is_blank else {}
    return {
        "seed": f"seed\n{SEED}\n",
        "contest": contest.replace(",1000,", f",{CARDS},").replace(",400,", f",{margin},"),
        "selection": f'contest_name,contest_cvr_ids\nMayor,"{ids}"\n',
        "totals": f"county_name,contest_name,choice,votes\nLake,Mayor,Ash,{margin}\nLake,Mayor,B,0",
        "Lake": f"County,Tabulator,Batch,Cards\nLake,1,A,{CARDS}\n",
        "readings": made_up()["readings"].splitlines(keepends=True)[0]
        + "".join(
            f'Lake,Mayor,1-A-{n},"""Ash""",{"" if n in sizes else "Ash"},YES,{n}\n' for n in times
        ),
        "results": f"{heads[0]}\nMayor,Yes,Yes,{percent},3.0,0,{ones},0,0,{GAMMA},{len(ids)},"
        f"{CARDS},{margin}\n\n{heads[4]},multiplicity\n"
        + "".join(f"Lake,x,1,A,{n},{n},{sizes.get(n, '')},{n},{times[n]}\n" for n in rows),
    }


@pytest.mark.parametrize(
    "without",
    [
        [],
        ["selection"],
        ["selection", "seed"],
        ["results"],
        ["Lake", "readings"],
        ["results", "Lake"],
    ],
)
@pytest.mark.parametrize(("margin", "is_met"), [(1325, True), (1323, False)])
def test_the_card_is_named_and_the_limit_judged_on_the_right_count(margin, is_met, without):
    answer = check(audit(margin), without).as_json()
    assert ids(answer, "failed") == ["overcount"]
    verb = "still" if is_met else "not"
    assert has(answer, f"failed overcount: Lake 1-A-{TWICE}…2…4…1,100…1,102…{verb} met…1,000")
    (found,) = answer["contests"]
    assert (found["sample_size"], found["p_value"]) == (
        DRAWS,
        pytest.approx(risk(margin, DRAWS, 0)),
    )
    assert answer["risk_limit_met"] is (None if is_met else False)
    assert ("was met in the targeted contest" in answer["risk_summary"]) == is_met
    assert "results workbook" not in str(answer["missing"]) or "results" in without
    assert not answer["remarks"]


@pytest.mark.parametrize("without", [[], ["results"], ["readings"]])
def test_the_cards_discrepancy_is_counted_twice_too(without):
    answer = check(audit(2400, is_blank=True), without).as_json()
    assert ids(answer, "failed") == ["overcount"]
    assert answer["contests"][0]["p_value"] == pytest.approx(risk(2400, DRAWS, 2))


@pytest.mark.parametrize("without", [[], ["results"], ["results", "Lake"], ["seed"]])
def test_repeats_that_are_counted_rightly_are_no_fault(without):
    assert failures(check(audit(1325, extra=0), without).as_json()) == ""


def test_a_long_sheet_cannot_be_padded_with_one_card():
    answer = check(audit(1250, extra=100, rows=STREAM + [TWICE] * 100), ["selection"]).as_json()
    assert has(answer, "failed overcount: 102")
    assert (answer["risk_limit_met"], answer["contests"][0]["sample_size"]) == (False, DRAWS)


def test_another_mismatch_leaves_the_outcome_in_doubt():
    texts = audit(1325)
    texts["totals"] = texts["totals"].replace("B,0", "B,9")
    assert "not known" in check(texts).as_json()["risk_summary"]
