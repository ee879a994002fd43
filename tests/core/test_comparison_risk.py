"""A wrong outcome stays within the limit, over every sequence of draws through the real `Audit`."""

from fractions import Fraction

import pytest

from comparing import ballot_form, batch_form
from every_order import LIMIT, confirmed

A, B, C = (0,), (1,), (2,)


def as_marks(paper):
    if paper is None or not paper or isinstance(paper[-1], int):
        return None if paper is None else [list(paper)]
    return {"ballots": paper[0], "votes": [list(paper[1])]}


def risk(typed, paper, depth):
    return confirmed(typed, list(map(as_marks, paper)), depth)


def needing(needs, typed):
    return typed | {"contests": [typed["contests"][0] | {"needs": needs}]}


@pytest.mark.parametrize("method", ["comparison", "kaplan-markov"])
@pytest.mark.parametrize(
    ("typed", "paper"),
    [
        (ballot_form([A, A, A, A, B, B]), [A, A, A, B, B, B]),
        (ballot_form([A, A, A, A, B, B]), [A, A, (), (), B, B]),
        (ballot_form([A, A, A, A, B, B]), [A, A, A, None, B, B]),
        (ballot_form([A, A, A, B, B, A], unlisted=1), [A, A, A, B, B, None]),
        (ballot_form([A, A, A, A, B, C], "ABC"), [A, A, C, C, B, ()]),
        (
            ballot_form([(0, 1)] * 3 + [(0, 2), (1, 2), A], "ABC", winners=2),
            [(0, 1)] * 2 + [(0, 2)] * 2 + [(1, 2), A],
        ),
    ],
)
def test_ballots(method, typed, paper):
    assert LIMIT / 3 < risk(typed | {"method": method}, paper, 8) <= LIMIT


@pytest.mark.parametrize("method", ["comparison", "kaplan-markov"])
@pytest.mark.parametrize(
    ("needs", "cards", "paper"),
    [
        ("2/3", [A] * 5 + [B], [A] * 4 + [B] * 2),
        ("2/3", [A] * 5 + [B], [A] * 4 + [None, B]),
        ("2/3", [A] * 5 + [B], [A] * 2 + [()] * 3 + [B]),
        ("2/3", [A] * 3 + [B] * 3, [A] * 3 + [None, B, B]),
        ("majority", [A] * 4 + [B, C], [A] * 3 + [B, B, C]),
        ("majority", [A, A, B, B, C], [A, A, B, B, ()]),
        ("majority", [A, A, B, B, C], [A, A, B, None, C]),
    ],
)
def test_shares_and_runoffs_by_ballot(method, needs, cards, paper):
    typed = needing(needs, ballot_form(cards, "ABC" if C in cards else "AB", method=method))
    assert 0 < risk(typed, paper, 8) <= LIMIT


REPORTED = [(10, (7, 3, 0)), (20, (11, 5, 4)), (6, (5, 0, 1)), (14, (6, 6, 2))]


@pytest.mark.parametrize("method", ["batch-comparison", "macro"])
@pytest.mark.parametrize(
    "changed",
    [
        {1: (20, (4, 13, 3))},
        {0: (10, (0, 10, 0)), 2: (6, (4, 0, 2))},
        {0: None, 3: (14, (6, 7, 1))},
        {0: (3, (0, 3, 0)), 3: (14, (6, 7, 1))},
        {1: (20, (2, 0, 18)), 3: (14, (6, 7, 1))},
    ],
)
def test_batches(method, changed):
    paper = [changed.get(index, batch) for index, batch in enumerate(REPORTED)]
    assert 0 < risk(batch_form(REPORTED, "ABC", method=method), paper, 8) <= LIMIT


@pytest.mark.parametrize("method", ["batch-comparison", "macro"])
@pytest.mark.parametrize(
    ("needs", "changed"),
    [
        ("55%", {1: (20, (9, 7, 4))}),
        ("55%", {2: None}),
        ("2/3", {1: (20, (16, 0, 4))}),
        ("majority", {0: (10, (3, 7, 0))}),
    ],
)
def test_shares_and_runoffs_by_batch(method, needs, changed):
    paper = [changed.get(index, batch) for index, batch in enumerate(REPORTED)]
    typed = needing(needs, batch_form(REPORTED, "ABC", method=method))
    assert 0 < risk(typed, paper, 16) <= LIMIT


def test_this_enumeration_sees_a_bound_that_is_too_small(monkeypatch):
    typed = ballot_form([A, A, A, A, B, B])
    monkeypatch.setattr("tallycheck.audit.card_report.CardReport.bound", lambda *_: Fraction(3))
    assert risk(typed, [A, A, A, B, B, B], 8) > LIMIT
