"""A wrong outcome stays within the limit, over every sequence of draws through the real `Audit`."""

from fractions import Fraction

import pytest

from comparing import ballot_form, batch_form
from helpers import AT, form
from tallycheck.audit.form import setup_json
from tallycheck.audit.setup import read_setup
from tallycheck.audit.state import Audit
from tallycheck.sampling.rivest import Pick

A, B, C = (0,), (1,), (2,)
LIMIT = Fraction(1, 2)


def as_marks(paper):
    if paper is None or not paper or isinstance(paper[-1], int):
        return None if paper is None else [list(paper)]
    return {"ballots": paper[0], "votes": [list(paper[1])]}


def risk(typed, paper, depth):
    """Checked after every draw, which no choice of rounds can better."""
    setup = read_setup(setup_json(form(risk="50%", **typed)))
    weights = setup.records.weights if setup.unit == "batch" else [1] * setup.ballots

    def replayed(order):
        audit = Audit(setup)
        audit.draws.reseed = lambda _: None
        audit.draws._source = iter([Pick(0, unit) for unit in [*order, 0]])
        audit.apply({"type": "seed", "at": AT, "seed": "1"})
        for draw, unit in enumerate(order, 1):
            if audit.awaits_entry(unit):
                marks = as_marks(paper[unit - 1])
                audit.apply(
                    {"type": "entry", "at": AT, "draw": draw, "ballot": unit, "marks": marks}
                )
        return audit

    confirmed, paths = Fraction(0), {(): ((), Fraction(1))}
    for _ in range(depth):
        following = {}
        for order, chance in paths.values():
            for unit, weight in enumerate(weights, 1):
                if not weight:
                    continue
                longer, reached = (*order, unit), chance * weight / sum(weights)
                audit = replayed(longer)
                if audit.decision(0) == "confirm":
                    confirmed += reached
                elif not audit.standing.census.certainty(0):
                    claims = audit.standing.claims[0]
                    taints = [c.confirmed or frozenset(c.taints.items()) for c in claims]
                    state = (frozenset(longer), *taints)
                    first, so_far = following.get(state, (longer, 0))
                    following[state] = first, so_far + reached
        paths = following
    return confirmed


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


def test_this_enumeration_sees_a_bound_that_is_too_small(monkeypatch):
    typed = ballot_form([A, A, A, A, B, B])
    monkeypatch.setattr(
        "tallycheck.audit.machine_records.CardRecords.total_bound", lambda *_: Fraction(3)
    )
    assert risk(typed, [A, A, A, B, B, B], 8) > LIMIT
