"""What the audit screen is told when contests end by themselves."""

import pytest

from comparing import styled_form
from helpers import AT, Clerk
from tallycheck.page.lists import listing
from tallycheck.page.view import contest_figures

A, B = (0,), (1,)
COUNTY = [A] * 600 + [B] * 400
TOWN = [None if card % 10 else B if card % 50 == 0 else A for card in range(1000)]
LIGHT = {"light": True, "order": "pull"}


def two_contests(**changes):
    return Clerk(**styled_form([COUNTY, TOWN], [1000, 100]), **{"first_round": 24} | changes)


def read(clerk, index):
    """Every draw of that contest alone."""
    contest = clerk.audit.contests[index]
    for draw in contest.draws:
        if (unit := clerk.audit.stream.unit(draw)) not in contest.entries:
            paper = list([COUNTY, TOWN][index][unit - 1])
            clerk.do("entry", draw=draw + 1, readings={str(index): paper})
    return clerk.view(**LIGHT)


@pytest.mark.parametrize("blind", [False, True])
def test_a_contest_is_decided_while_another_is_read_unless_the_audit_is_blind(blind):
    clerk = two_contests(blind=blind)
    shown = read(clerk, 1)
    county, town = shown["rows"]
    assert (shown["phase"], shown["decision"], shown["contests"]) == ("entering", None, [])
    assert (county["decision"], county["p_value"], county["read"]) == (None, None, 0)
    assert (town["read"], town["size"]) == (24, 24)
    assert contest_figures(clerk.audit, 0) is None
    if blind:
        assert (town["decision"], town["p_value"], contest_figures(clerk.audit, 1)) == (None,) * 3
    else:
        assert town["decision"] == "confirm"
        assert town["p_value"] == contest_figures(clerk.audit, 1)["p_value"] < 0.05


def test_a_correction_takes_a_contests_verdict_from_its_row():
    clerk = two_contests(first_round=10)
    assert read(clerk, 1)["rows"][1]["decision"] == "confirm"
    draw = clerk.audit.contests[1].draws[0] + 1
    shown = clerk.do("correction", draw=draw, readings={"1": "not on card"}, reason="Wrong card")
    assert shown["rows"][1]["decision"] != "confirm"


@pytest.mark.parametrize("odd", [[0], "not listed", None])
def test_quiet_steps_add_up_to_the_whole_view(odd):
    clerk = two_contests()
    shown, quiet = clerk.view(**LIGHT), 0
    while card := shown["card"]:
        paper = {str(i): list([COUNTY, TOWN][i][card["ballot"] - 1]) for i in card["contests"]}
        readings = dict.fromkeys(paper, odd) if shown["event_count"] == 5 else paper
        options = LIGHT | {"after": card["draw"]}
        entry = {"type": "entry", "draw": card["draw"], "readings": readings}
        answer = clerk.desk.enter(entry, AT, options)
        if step := answer.get("quiet"):
            quiet += 1
            shown |= step["step"] | {"entries": clerk.view()["entries"]}
            shown["round"]["entered"] = step["entered"]
            for index, draws in step["read"].items():
                shown["rows"][int(index)]["read"] = draws
        else:
            shown = answer["view"]
        clerk.audit.forget_summaries()
        assert shown == clerk.view(**options)
    assert quiet > 30


def test_a_card_that_a_later_round_needs_again_is_marked():
    clerk = two_contests(first_round=2)
    read(clerk, 0)
    read(clerk, 1)
    pulled = set(clerk.audit.contests[1].entries)
    clerk.do("round", sizes=[100, 0])
    rows = listing(clerk.audit, {})["rows"]
    again = [row for row in rows if row["ballot"] in pulled and not row["entry"]]
    assert again
    for row in (row for row in rows if not row["entry"]):
        card = clerk.view(draw=row["draw"])["card"]
        assert card["contests"] == [0]
        assert card["already_pulled"] == ("Already pulled" in row["note"]) == (row in again)


def test_a_hand_count_may_give_null_for_the_other_contests():
    clerk = two_contests()
    clerk.do("by_hand", contests=[1])
    count = {"votes": [80, 20], "no_vote": 0}
    shown = clerk.do("hand_count", contests=[None, count], not_found=0)
    assert [row["decision"] for row in shown["rows"]] == [None, "counted"]
