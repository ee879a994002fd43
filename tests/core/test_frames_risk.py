"""The risk limit against a voting system that also chooses which cards list each contest."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest

from comparing import styled_form
from every_order import LIMIT, confirmed
from helpers import AT, Clerk, form
from tallycheck import InputError
from tallycheck.audit.census import Census
from tallycheck.audit.claims import NOT_ON_CARD
from tallycheck.audit.form import setup_json
from tallycheck.audit.setup import read_setup
from tallycheck.audit.state import Audit

A, B, BLANK = (0,), (1,), ()
MARKS = [A, B, BLANK, None]  # None: the record does not list the contest, or the card lacks it
LAWS = ["", "2/3", "2/5", "1/2 of all ballots", "1/3 of all ballots"]
CARDS = 4


def outcome(law, paper, ballots):
    """Straight from the law: who won, or that the first choice's share is short. None if level."""
    first, second = paper.count(A), paper.count(B)
    leader = None if first == second else int(second > first)
    if not law:
        return leader
    line = Fraction(law.split()[0]) * (ballots if "ballots" in law else first + second)
    if first <= line:
        return "short" if first < line else None
    return "won" if leader == 0 else "passed"


def typed_form(law, records, counts, **changes):
    typed = styled_form(records, counts, **changes)
    typed["contests"][0]["needs"] = law
    return typed


def cases(law):
    """Every export and paper, with no count and with each true one. One record may have no card."""
    exports = [(export, 0) for export in combinations_with_replacement(MARKS, CARDS)]
    exports += [((*export, A), 1) for export, _ in exports]
    for (export, unlisted), count in product(exports, [None, *range(1, CARDS + 2)]):
        typed = typed_form(law, [export], [count], unlisted=unlisted)
        with suppress(InputError):  # it reports a tie, or the count could hide its lead
            setup = read_setup(setup_json(form(**typed)))
            reported = outcome(law, export, setup.contests[0].ballots)
            for paper in product(MARKS, repeat=CARDS):
                held = CARDS - paper.count(None)
                if count is None or held <= count:
                    true = outcome(law, paper, held if count else len(export))
                    yield setup, paper, true == reported or (reported, true) == ("passed", "won")


def piles(setup, paper, lacking=NOT_ON_CARD):
    """What the boards read from each card of the frame. A record with no card is not found."""
    contest, _, frame, _ = setup.targets[0]
    entries = [lacking if mark is None else list(mark) for mark in paper] + [None]
    drawable = filter(frame.weight, range(1, setup.ballots + 1))
    return {unit: setup.units.read(entries[unit - 1], unit, contest) for unit in drawable}


def is_caught(setup, read):
    """What the proof needs: for some claim, a draw's mean taint is at least 1/U."""
    contest, _, frame, report = setup.targets[0]
    taints = {c: [report.taint(*both, c) for both in read.items()] for c in contest.claims}
    assert max(map(max, taints.values())) <= 1
    return any(sum(taints[claim]) * report.bound(claim) >= frame.total for claim in taints)


@pytest.mark.parametrize("law", LAWS)
def test_no_listing_of_cards_hides_a_wrong_outcome(law):
    wrong = [(setup, paper) for setup, paper, is_right in cases(law) if not is_right]
    for setup, paper in wrong:
        assert is_caught(setup, piles(setup, paper)), (setup.source, paper)
    assert len(wrong) > 5000
    # The same enumeration finds the hole that opens if a card without the contest is a blank.
    assert not all(is_caught(setup, piles(setup, paper, lacking=[])) for setup, paper in wrong)


@pytest.mark.parametrize("law", LAWS)
def test_the_cards_read_never_prove_what_is_not_so(law):
    said = set()
    for setup, paper, is_right in cases(law):
        contest, _, frame, _ = setup.targets[0]
        census = Census(contest, frame.ballots)
        for pile in piles(setup, paper).values():
            census.add(pile.ballots, pile.tally)
            said.add(certainty := census.certainty)
            assert certainty != ("wrong" if is_right else "right"), (setup.source, paper)
    assert said == {None, "right", "wrong", "unsettled"}


@pytest.mark.parametrize("law", ["", "1/2"])
@pytest.mark.parametrize("count", [4, 5, None])
def test_hiding_the_losers_cards_behind_unrelated_ones_keeps_the_limit(law, count):
    """A tie. The loser's two cards are dropped, and two cards without the contest are listed."""
    records = [[A, A, None, None, BLANK, BLANK], [A] * 6]
    typed = typed_form(law, records, [count, 6])

    def risk(lacking):
        return confirmed(typed, [[mark, [0]] for mark in ([0], [0], [1], [1], *[lacking] * 2)], 6)

    assert 0 < risk(NOT_ON_CARD) <= LIMIT
    assert risk([]) > LIMIT or count != 4


@pytest.mark.parametrize("law", ["", "1/2", "1/2 of all ballots"])
def test_no_size_for_another_contest_changes_a_contests_evidence(law):
    """So the limit, which holds after every draw, holds for any sizes that an opponent picks."""
    records = [[A, A, A, None, A, None] * 5, [None, A, A, A, B, A] * 5]
    paper = [[[0], [0], [1], [1], NOT_ON_CARD, NOT_ON_CARD] * 5, [[0]] * 30]
    found = {}
    for sizes in product([1, 3, 6], [1, 4, 12]):
        source = setup_json(form(**typed_form(law, records, [20, 25], first_round=1)))
        source["rounds"]["first"] = list(sizes)
        audit = Audit(read_setup(source))
        audit.apply({"type": "seed", "at": AT, "seed": "1"})
        for draw in audit.used_draws():
            unit = audit.stream.unit(draw)
            if readings := {str(i): paper[i][unit - 1] for i in audit.asked(draw)}:
                entry = {"draw": draw + 1, "ballot": unit, "readings": readings}
                audit.apply({"type": "entry", "at": AT, **entry})
        own = audit.contests[0]
        assert own.drawn == sizes[0]
        evidence = own.draws, own.tally, [test.p_value for test in own.rule.tests]
        assert found.setdefault(sizes[0], evidence) == evidence


@pytest.mark.parametrize(("count", "decision"), [(7, "counted"), (8, "hand-count")])
def test_a_frame_that_disproves_the_result_is_no_full_count_while_cards_outside_it_matter(
    count, decision
):
    paper = [0, 1, 1, 1, 2, 2, 2]
    clerk = Clerk(**styled_form([[A] * 7 + [None]], [count], "ABC"), first_round=100)
    for draw in clerk.audit.used_draws():
        unit = clerk.audit.stream.unit(draw)
        if unit not in clerk.audit.contests[0].entries:
            clerk.do("entry", draw=draw + 1, readings={"0": [paper[unit - 1]]})
    own = clerk.audit.contests[0]
    assert (own.census.certainty, own.census.unread, own.decision) == ("wrong", 0, decision)
