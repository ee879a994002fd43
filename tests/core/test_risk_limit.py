"""No wrong outcome may be confirmed more often than the limit. Nothing here is simulated."""

from fractions import Fraction
from functools import cache
from math import comb, factorial, prod

import pytest

import by_fractions as exact
from helpers import Clerk, contest
from tallycheck.audit.polling import PollingStanding as Standing
from tallycheck.rules.polling.hypotheses import KnownTally
from tallycheck.rules.polling.live_tests import RoundTest

A, B, C, BLANK, LOST = (0,), (1,), (2,), (), None
SEQUENTIAL = [
    {"method": "bayes-rla"},
    {"method": "bayes-rla", "prior": "uniform"},
    {"method": "bravo", "replacement": False},
]
IN_ROUNDS = [
    *SEQUENTIAL,
    {"method": "bayes-rla-rounds"},
    {"method": "bayes-rla-rounds", "prior": "uniform"},
    {"method": "bravo", "replacement": True},
    {"method": "providence"},
    {"method": "minerva"},
]


@cache
def splits(total, most, *others):
    """Every way to write the total as parts with these bounds."""
    if not others:
        return [(total,)] if total <= most else []
    return [
        (first, *rest)
        for first in range(min(most, total) + 1)
        for rest in splits(total - first, *others)
    ]


class Opponent:
    """Picks each round's size from everything seen so far, to make confirmation likeliest."""

    def __init__(self, standing, readings, most_draws, schedule=None):
        self.standing, self.readings = standing, readings
        self.most_draws, self.schedule = most_draws, schedule
        self.empty = (0,) * len(readings)
        self.histories = {(self.empty, (), 0): ()}
        self.after = cache(self._after)

    def _after(self, state, drawn):
        """The product's own verdict. Histories that it cannot tell apart share a state."""
        history = (*self.histories[state], drawn)
        self.standing.rewind(0)
        for counts in history:
            self.standing.push(sum(counts), [dict(zip(self.readings, counts, strict=True))])
        if self.standing.decision(0) == "confirm":
            return None
        seen = tuple(map(sum, zip(state[0], drawn, strict=True)))
        pairs = self.standing.pairs[0]
        memory = tuple(
            p.confirmed or (tuple(map(sum, p.history)) if self.schedule else ()) for p in pairs
        )
        following = (seen, memory, len(history) if self.schedule else 0)
        self.histories.setdefault(following, history)
        return following

    def chance(self, truth, seen, drawn):
        if self.standing.replacement:
            orders = factorial(sum(drawn)) / prod(map(factorial, drawn))
            return orders * prod((t / sum(truth)) ** d for t, d in zip(truth, drawn, strict=True))
        ways = prod(comb(t - s, d) for t, s, d in zip(truth, seen, drawn, strict=True))
        return ways / comb(sum(truth) - sum(seen), sum(drawn))

    def risk(self, truth):
        @cache
        def best(state):
            if state is None:
                return 1.0
            seen, _, rounds = state
            sizes = (
                self.schedule[rounds : rounds + 1]
                if self.schedule
                else range(1, self.most_draws - sum(seen) + 1)
            )
            return max((expected(state, size) for size in sizes), default=0.0)

        def expected(state, size):
            seen = state[0]
            left = [
                size * bool(t) if self.standing.replacement else t - s
                for t, s in zip(truth, seen, strict=True)
            ]
            return sum(
                self.chance(truth, seen, drawn) * best(self.after(state, drawn))
                for drawn in splits(size, *left)
            )

        return best((self.empty, (), 0))


def opponent(method, ballots, risk, readings, **votes):
    audit = Clerk(
        contests=[contest(**votes)], ballots=ballots, risk=risk, first_round=1, **method
    ).audit
    schedule = (ballots // 3, 2, ballots // 3) if method["method"] == "minerva" else None
    return Opponent(
        audit.standing, readings, min(ballots, 12) if audit.setup.replacement else ballots, schedule
    )


@pytest.mark.parametrize("method", SEQUENTIAL)
@pytest.mark.parametrize("ballots", [24, 31, 50, 51])
@pytest.mark.parametrize("share", [0.56, 0.8])
def test_ballot_by_ballot_for_every_tally_the_winner_did_not_win(method, ballots, share):
    votes = round(share * ballots)
    clerk = Clerk(contests=[contest(A=votes, B=ballots - votes)], ballots=ballots, **method)
    standing, sizes = clerk.audit.standing, range(1, ballots + 1)

    @cache
    def confirms(won, lost):
        standing.rewind(0)
        standing.push(won + lost, [{A: won, B: lost}])
        return standing.decision(0) == "confirm"

    k_plus = [next((k for k in range(n + 1) if confirms(k, n - k)), None) for n in sizes]
    exits = list(exact.surviving_exits(sizes, k_plus, [None] * ballots))
    # Other ballots only space out the pair's own, which stay in random order.
    risks = [
        sum(ways * exact.order(k, n - k, won, lost) for n, k, ways, _ in exits)
        for won, lost, _ in splits(ballots, *[ballots] * 3)
        if won <= lost
    ]
    assert max(risks) <= Fraction(1, 10)
    assert share < 0.6 or max(risks) > Fraction(1, 25)


@pytest.mark.parametrize("method", IN_ROUNDS)
@pytest.mark.parametrize("ballots", [12, 13])
def test_any_round_sizes_with_other_ballots(method, ballots):
    player = opponent(method, ballots, "25%", [A, B, BLANK], A=9, B=3)
    assert (
        0.08
        < max(
            player.risk(truth) for truth in splits(ballots, *[ballots] * 3) if truth[0] <= truth[1]
        )
        <= 0.25
    )


@pytest.mark.parametrize("prior", ["reported", "uniform"])
@pytest.mark.parametrize("truth", [(12, 12, 0), (11, 11, 2), (15, 15, 1), (15, 16, 0)])
def test_the_round_rule_at_the_hardest_tallies(prior, truth):
    method = {"method": "bayes-rla-rounds", "prior": prior}
    assert 0.05 < opponent(method, sum(truth), "10%", [A, B, BLANK], A=17, B=7).risk(truth) <= 0.1


@pytest.mark.parametrize("method", IN_ROUNDS)
def test_three_candidates_and_ballots_not_found(method):
    player = opponent(method, 8, "35%", [A, B, C, LOST], A=5, B=2, C=1)
    # Wrong if the missing ballots could have been cast so that A did not win.
    wrong = [truth for truth in splits(8, 8, 8, 8, 8) if truth[0] <= max(truth[1:3]) + truth[3]]
    assert 0.05 < max(map(player.risk, wrong)) <= 0.35


def test_this_search_catches_the_papers_denominator():
    setup = Clerk(
        contests=[contest(A=20, B=11)], ballots=31, first_round=1, prior="uniform"
    ).audit.setup

    def papers(*claim):
        return RoundTest(
            setup.pair_test(*claim).upper.winning, KnownTally(15, 16), setup.risk, None
        )

    player = Opponent(Standing(setup.contests, 31, False, papers), [A, B, BLANK], 31)
    assert player.risk((15, 15, 1)) > 0.1
