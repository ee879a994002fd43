"""Polling at a null share other than one half, against brute force."""

from fractions import Fraction
from functools import cache
from math import comb, exp, inf, log, perm

import pytest

from tallycheck.numerics.densities import log_hypergeometric, log_sum
from tallycheck.numerics.exact_arithmetic import FRACTIONS
from tallycheck.rules.polling.boundary import is_quick, trace_boundary
from tallycheck.rules.polling.hypotheses import Count
from tallycheck.rules.polling.live_methods import METHODS
from tallycheck.rules.polling.null import TIE, null_at
from tallycheck.rules.polling.priors import REPORTED, winning_hypothesis

SHARES = [Fraction(1, 3), Fraction(11, 20), Fraction(2, 3)]
AWKWARD = [Fraction(1, 20), Fraction(9, 10), Fraction(667, 1000), Fraction(333, 1000)]


def order(won, lost, votes, against):
    ways = perm(votes, won) * perm(against, lost)
    return Fraction(ways, perm(votes + against, won + lost)) if ways else Fraction(0)


def hardest(share, ballots, won, lost):
    tallies = [(int(share * total), total - int(share * total)) for total in range(ballots + 1)]
    return max(order(won, lost, *tally) for tally in tallies)


def live(method, ballots, risk, share, replacement=False):
    null = null_at(share)

    def prior(reported):
        return winning_hypothesis(REPORTED, ballots, reported, null)

    reported = share + (1 - share) * Fraction(3, 5 if ballots < 100 else 50)
    return METHODS[method].pair_test(ballots, risk, reported, replacement, prior, null)


def test_one_half_is_the_tie():
    assert null_at(Fraction(1, 2)) is TIE


@pytest.mark.parametrize("share", SHARES + AWKWARD)
@pytest.mark.parametrize("ballots", [1, 2, 13, 22])
def test_the_bound_covers_every_wrong_tally_closely(share, ballots):
    bound = null_at(share).without_replacement(ballots)
    wrong = [(w, t - w) for t in range(ballots + 1) for w in range(int(share * t) + 1)]
    for size in range(1, ballots + 1):
        for won in range(int(share * size) + 1, size + 1):
            exact = max(order(won, size - won, *tally) for tally in wrong)
            found = bound.sequence(won, size - won, FRACTIONS)
            assert exact <= found <= exact * Fraction(1005, 1000)
            chance = exp(bound.log_chance(won, size - won))
            assert chance == pytest.approx(float(found * comb(size, won)))


@pytest.mark.parametrize("share", SHARES + AWKWARD)
@pytest.mark.parametrize(("ballots", "size"), [(101, 80), (1003, 60)])
def test_round_tails_are_close_above_the_exact_ones(share, ballots, size):
    bound = null_at(share).without_replacement(ballots)
    exact = cache(lambda won: hardest(share, ballots, won, size - won))
    for start in (Count(0, 0), Count(int(share * 20), 20 - int(share * 20))):
        last, draws = size - start.lost, size - sum(start)
        for won in range(int(share * size) + 1, last + 1):
            tail = sum(comb(draws, k - start.won) * exact(k) for k in range(won, last + 1))
            if tail:
                found = bound.log_round_tail(start, Count(won, size - won))
                excess = found - log(tail * comb(sum(start), start.won))
                assert -1e-9 < excess < log(1.0051)


@pytest.mark.parametrize("share", SHARES + AWKWARD)
@pytest.mark.parametrize("ballots", [31, 302, 100_003])
@pytest.mark.parametrize("method", ["bayes-rla", "bravo"])
def test_a_traced_table_is_the_searched_one(share, ballots, method):
    test, last = live(method, ballots, Fraction(1, 10), share).upper, min(ballots, 900)
    traced = trace_boundary(test, 1, last)
    sizes = range(1, last + 1, 1 + last // 40)
    assert [traced[size - 1] for size in sizes] == [test.first(size) for size in sizes]
    assert all(won > share * size for size, won in enumerate(traced, 1))
    assert is_quick(test) or share not in SHARES


def worst_risk(test, votes, against, most, replacement, schedule=None):
    """The opponent sees the past and picks how many of the pair's votes each round holds.

    Blank ballots only hide that choice from the opponent, so this covers any number of them.
    """

    def chance(seen, won, lost):
        if replacement:
            p = votes / (votes + against)
            return comb(won + lost, won) * p**won * (1 - p) ** lost
        left = (votes - seen.won, against - seen.lost)
        return comb(left[0], won) * comb(left[1], lost) / comb(sum(left), won + lost)

    @cache
    def best(history):
        seen = history[-1] if history else Count(0, 0)
        sizes = schedule[len(history) :][:1] if schedule else range(1, most - sum(seen) + 1)
        return max((expected(history, seen, size) for size in sizes), default=0.0)

    def expected(history, seen, size):
        total = 0.0
        for won in range(size + 1):
            if weight := chance(seen, won, size - won):
                after = (*history, Count(seen.won + won, seen.lost + size - won))
                total += weight * (1 if test(after) else best(after if schedule else after[-1:]))
        return total

    return best(())


@pytest.mark.parametrize("share", SHARES)
@pytest.mark.parametrize(
    ("method", "replacement"),
    [(name, way) for name, m in METHODS.items() for way in {m.sampling(None), bool(m.replacement)}],
)
def test_every_wrong_tally_holds_the_limit_against_an_opponent(share, method, replacement):
    ballots, risk = 21, Fraction(1, 5)
    confirms = cache(live(method, ballots, risk, share, replacement).confirms)
    schedule = (7, 2, 7) if method == "minerva" else None
    risks = [
        worst_risk(
            confirms, votes, total - votes, 14 if replacement else total, replacement, schedule
        )
        for total in range(1, ballots + 1)
        for votes in range(int(share * total) + 1)
        if not replacement or total >= ballots - 1
    ]
    assert risk / 4 < max(risks) <= risk


@pytest.mark.parametrize(("share", "ballots"), [("0.667", 2498), ("0.501", 999), ("0.6675", 1502)])
def test_a_crowd_of_contenders_is_bounded_closely(share, ballots):
    share = Fraction(share)
    bound = null_at(share).without_replacement(ballots)
    assert bound.is_crowded
    tallies = [(int(share * total), total - int(share * total)) for total in range(ballots + 1)]
    for size in (50, ballots // 3, ballots * 9 // 10):
        tail, first = -inf, int(share * size) + 1
        for won in range(min(size, bound.most_won, first + 130), first - 1, -1):
            exact = max(log_hypergeometric(won, size - won, *tally) for tally in tallies[size:])
            assert -1e-9 < bound.log_chance(won, size - won) - exact < log(1.0051)
            tail = log_sum([tail, exact])
            if won < first + 30 and won % 5 == 0:
                found = bound.log_round_tail(Count(0, 0), Count(won, size - won))
                assert -1e-9 < found - tail < log(1.0051)
