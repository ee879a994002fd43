"""Contests drawn from the cards that list them, against the officials' counts."""

from fractions import Fraction

import pytest

from comparing import batch_form, styled_form
from helpers import Clerk, form
from tallycheck.audit.form import setup_json
from tallycheck.audit.setup import read_setup
from tallycheck.audit.workload import workload
from tallycheck.errors import InputError

A, B = (0,), (1,)
COUNTY = [A] * 600 + [B] * 400
TOWN = [None if card % 10 else B if card % 50 == 0 else A for card in range(1000)]  # 80 to 20


def setup_of(records, counts, **changes):
    return read_setup(setup_json(form(**styled_form(records, counts, **changes))))


def bound(target):
    return target.report.bound(target.contest.claims[0])


@pytest.mark.parametrize(
    ("count", "frame", "lead"), [(None, 1000, 60), (100, 100, 60), (110, 100, 50), (90, 100, 60)]
)
def test_the_count_sets_the_frame_and_each_card_beyond_the_records_costs_a_vote(count, frame, lead):
    town = setup_of([COUNTY, TOWN], [1000, count]).targets[1]
    assert (town.frame.units, bound(town)) == (frame, Fraction(2 * frame, lead))


def test_a_count_that_could_hide_the_lead_is_refused():
    with pytest.raises(InputError, match=r"160 cards is 60 more"):
        setup_of([COUNTY, TOWN], [1000, 160])


def test_a_record_with_no_card_earns_nothing():
    town = setup_of([[*COUNTY, A], [*TOWN, A]], [1001, 101], unlisted=1).targets[1]
    assert (town.frame.units, town.frame.weight(1001), bound(town)) == (100, 0, Fraction(200, 59))


@pytest.mark.parametrize(("count", "taint"), [(100, 1), (None, Fraction(1, 2))])
def test_a_card_without_the_contest_is_no_blank_when_cards_are_counted(count, taint):
    setup = setup_of([COUNTY, TOWN], [1000, count])
    contest, _, _, report = setup.targets[1]
    assert (
        report.taint(11, setup.units.read("not on card", 11, contest), contest.claims[0]) == taint
    )


def test_each_contest_is_read_only_on_its_own_cards():
    clerk = Clerk(**styled_form([COUNTY, TOWN], [1000, 100]), first_round=24)
    shown = clerk.view()
    while card := shown["card"]:
        paper = {str(i): list([COUNTY, TOWN][i][card["ballot"] - 1]) for i in card["contests"]}
        shown = clerk.do("entry", draw=card["draw"], readings=paper)
    county, town = clerk.audit.contests
    assert (county.drawn, town.drawn, shown["decision"]) == (24, 24, "confirm")
    assert all(unit % 10 == 1 for unit in town.entries)
    assert county.draws == list(range(24))


@pytest.mark.parametrize(
    ("count", "paper", "certainty"),
    [(4, [0], "right"), (5, [0], "right"), (5, "not on card", "unsettled"), (4, [1], "wrong")],
)
def test_a_frame_read_in_full_decides_only_as_far_as_the_count_allows(count, paper, certainty):
    records = [A, A, A, B, None, None]
    clerk = Clerk(**styled_form([records], [count]), first_round=60)
    while card := clerk.view()["card"]:
        reading = paper if card["ballot"] == 1 else list(records[card["ballot"] - 1])
        clerk.do("entry", draw=card["draw"], readings={"0": reading})
    assert clerk.audit.contests[0].census.certainty == certainty


def test_the_work_is_shared_among_contests():
    work = workload(setup_of([COUNTY, TOWN], [1000, 100], replacement=True), [10, 5])
    assert (work.draws, work.units, work.adds) == (14, 14, [9, 4])


def test_a_contest_counted_by_hand_takes_no_draw():
    typed = styled_form([COUNTY, TOWN], [1000, 100])
    typed["contests"][1]["by_hand"] = True
    clerk = Clerk(**typed, first_round=24)
    assert clerk.audit.rounds[0].sizes == (24, 0)
    assert clerk.audit.decisions == ["continue", "hand-count"]
    assert clerk.view()["card"]["contests"] == [0]


def test_batches_are_weighed_by_the_claims_that_stand_once_the_count_is_raised():
    """The listed cards turn 60 of 100 into 60 of 200, and the second batch holds that lead."""
    typed = batch_form([(100, (60, 0)), (100, (0, 0))])
    typed["contests"][0] |= {"needs": "50% of all ballots", "cards": 100}
    typed["comparison"]["contests"][0]["cards"] = [100, 100]
    contest, _, frame, report = read_setup(setup_json(form(**typed))).targets[0]
    (claim,) = contest.claims
    assert (claim.loser, report.leads[claim]) == (0, 80)
    assert [report.room(unit, claim) for unit in (1, 2)] == [80, 200]
    assert frame.units == 2
