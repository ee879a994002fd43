"""Thresholds and runoffs: what is claimed, and that no wrong claim passes too often."""

from fractions import Fraction

import pytest

from comparing import ballot_form, batch_form, batch_marks, card_marks, run
from helpers import Clerk, contest
from round_opponent import BLANK, IN_ROUNDS, LOST, A, B, C, Opponent, splits
from tallycheck import InputError
from verifying import verified


def needing(needs, **votes):
    return contest(**votes) | {"needs": needs}


@pytest.mark.parametrize(
    ("needs", "votes", "winners", "claims"),
    [
        ("2/3", {"Yes": 700, "No": 300}, [0], {"Yes has more than two thirds of the valid votes"}),
        ("2/3", {"Yes": 600, "No": 400}, [1], {"Yes falls short of two thirds of the valid votes"}),
        ("55%", {"A": 500, "B": 300, "C": 200}, [], {"A falls short of 55% of the valid votes"}),
        (
            "majority",
            {"A": 290, "B": 510, "C": 200},
            [1],
            {"B has more than half of the valid votes"},
        ),
        (
            "majority",
            {"A": 400, "B": 200, "C": 400},
            [0, 2],
            {
                "A beat B",
                "C beat B",
                "A falls short of half of the valid votes",
                "C falls short of half of the valid votes",
            },
        ),
    ],
)
def test_what_a_law_claims(needs, votes, winners, claims):
    clerk = Clerk(contests=[needing(needs, **votes)])
    shown = clerk.view()["contests"][0]
    assert (shown["winners"], {pair["words"] for pair in shown["pairs"]}) == (winners, claims)


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        (needing("2/3", Yes=600, No=300), "exactly two thirds"),
        (needing("majority", A=200, B=500, C=300), '"B" is reported to have exactly half'),
        (needing("majority", A=400, B=300, C=300), '"B" and "C" are reported to tie'),
        (needing("most"), "not what a contest can need"),
        (needing("150%"), "not what a contest can need"),
        (needing("majority", A=4, B=3, C=2) | {"winners": "2"}, "one winner"),
    ],
)
def test_what_no_sample_could_settle_is_refused(typed, fault):
    with pytest.raises(InputError, match=fault):
        Clerk(contests=[typed])


def test_a_lead_is_not_a_majority():
    votes = {"A": 510, "B": 250, "C": 240}
    for needs, decision in (("", "confirm"), ("majority", "continue")):
        clerk = Clerk(contests=[needing(needs, **votes)], first_round=90)
        assert clerk.totals(1, (45, 23, 22, 0))["decision"] == decision
        assert verified(clerk) is (decision == "confirm")


@pytest.mark.parametrize(
    ("count", "winners", "words"),
    [
        ((650, 350, 0), [1], "Yes falls short of two thirds of the valid votes, not as reported"),
        ((668, 332, 0), [0], "Yes has more than two thirds of the valid votes, as reported"),
        ((666, 333, 1), None, "exactly on the line"),
    ],
)
def test_a_hand_count_is_judged_by_the_threshold(count, winners, words):
    clerk = Clerk(contests=[needing("2/3", Yes=700, No=300)])
    clerk.enter(0)
    shown = clerk.hand_count(count)["contests"][0]
    assert shown["winners"] == winners
    assert words in shown["explanation"]
    assert not verified(clerk)


@pytest.mark.parametrize(
    ("ballots", "words"),
    [
        (10, "Yes falls short of two thirds of the valid votes"),
        (12, "not true that Yes has more than two thirds of the valid votes"),
    ],
)
def test_ballots_read_can_disprove_a_threshold_that_the_leader_still_wins(ballots, words):
    clerk = Clerk(contests=[needing("2/3", Yes=8, No=2)], ballots=ballots)
    shown = clerk.enter(1, 1, 1, 1)["contests"][0]
    assert (shown["certainty"], shown["decision"]) == ("wrong", "hand-count")
    assert words in shown["explanation"]


def worst_risk(method, typed, readings, is_wrong, ballots=7, risk="35%"):
    audit = Clerk(contests=[typed], ballots=ballots, risk=risk, first_round=1, **method).audit
    schedule = (3, 2, 2) if method["method"] == "minerva" else None
    player = Opponent(audit.contests[0], readings, ballots, schedule)
    return max(player.risk(t) for t in splits(ballots, *[ballots] * 4) if is_wrong(*t))


@pytest.mark.parametrize("method", IN_ROUNDS)
@pytest.mark.parametrize(("share", "yes"), [("2/3", 6), ("11/20", 1)])
def test_a_measure_holds_its_limit_with_blanks_and_ballots_not_found(method, share, yes):
    line = Fraction(share)

    def is_wrong(a, b, blank, lost):
        if yes > 7 * line:
            return a <= line * (a + b + lost)
        return a + lost >= line * (a + b + lost)

    typed = needing(share, A=yes, B=7 - yes)
    assert 0.05 < worst_risk(method, typed, [A, B, BLANK, LOST], is_wrong) <= 0.35


@pytest.mark.parametrize("method", IN_ROUNDS)
def test_a_majority_holds_its_limit(method):
    def is_wrong(a, b, c, lost):
        return a <= b + c + lost

    typed = needing("majority", A=6, B=1, C=1)
    assert 0.05 < worst_risk(method, typed, [A, B, C, LOST], is_wrong, 8) <= 0.35


def with_needs(typed, needs):
    return typed | {"contests": [typed["contests"][0] | {"needs": needs}]}


@pytest.mark.parametrize(("moved", "decision"), [(0, "confirm"), (60, "hand-count")])
def test_comparisons_test_the_threshold_and_not_the_lead(moved, decision):
    cards = [A] * 700 + [B] * 300
    by_card = run(
        with_needs(ballot_form(cards), "2/3"), [B] * 2 * moved + cards[2 * moved :], card_marks
    )
    batches = [(200, (140, 60))] * 40
    paper = [(200, (140 - moved // 2, 60 + moved // 2))] * 40
    by_batch = run(with_needs(batch_form(batches), "2/3"), paper, batch_marks)
    for clerk in (by_card, by_batch):
        assert clerk.first.decision == decision
        assert verified(clerk) is (decision == "confirm")


@pytest.mark.parametrize("method", IN_ROUNDS)
def test_a_runoff_holds_its_limit(method):
    def is_wrong(a, b, c, lost):
        return min(a, b) <= c + lost or max(a, b) + lost >= min(a, b) + c

    # Four claims on seven ballots pass only at a high limit.
    typed = needing("majority", A=3, B=3, C=1)
    assert 0 < worst_risk(method, typed, [A, B, C, LOST], is_wrong, risk="80%") <= 0.8
