"""Each quick way to a chance or a boundary, against the slow way."""

from fractions import Fraction
from itertools import product
from math import inf, log

import pytest

from tallycheck.numerics.densities import log_hypergeometric, log_sum
from tallycheck.numerics.exact_arithmetic import FRACTIONS
from tallycheck.rules.comparison.betting import COMPARISON_METHODS, BettingTest
from tallycheck.rules.polling import hardest_share, worst_overlap
from tallycheck.rules.polling.hypotheses import (
    Count,
    KnownTally,
    Mixture,
    WeightedTallies,
    log_passed_through,
)
from tallycheck.rules.polling.live_methods import METHODS
from tallycheck.rules.polling.null import Tie, null_at
from tallycheck.rules.polling.priors import UNIFORM, winning_hypothesis


def live(method, ballots=1000, replacement=False, risk="0.1", share="0.6"):
    def prior(reported):
        return winning_hypothesis(UNIFORM, ballots, reported)

    return METHODS[method].pair_test(ballots, Fraction(risk), Fraction(share), replacement, prior)


@pytest.mark.parametrize(
    ("share", "ballots", "size"),
    [
        ("1/2", 1001, 60),
        ("1/2", 12, 9),
        ("2/3", 101, 80),
        ("1/3", 1003, 90),
        ("11/20", 1019, 400),
        ("11/20", 5003, 300),
        ("9/10", 1008, 200),
        ("0.667", 2498, 150),
        ("0.501", 100_040, 400),
    ],
)
@pytest.mark.parametrize("deviations", [0, 8])
def test_a_rounds_tail_is_the_sum_of_its_terms(monkeypatch, share, ballots, size, deviations):
    # How far it looks ahead is a guess, which must cost only time when it is wrong.
    monkeypatch.setattr(hardest_share, "_TAIL_DEVIATIONS", deviations)
    null = null_at(Fraction(share))
    bound, ahead = null.without_replacement(ballots), null.most_votes(size) + 1
    chances = {k: bound.log_chance(k, size - k) for k in range(ahead, size + 1)}
    late = Count(ahead - 2, size - ahead - 2)
    for start in (Count(0, 0), Count(ahead // 2, (size - ahead) // 2), late):
        tail = -inf
        for won in range(size - start.lost, ahead - 1, -1):
            tail = log_sum([tail, chances[won] + log_passed_through(start, won, size - won)])
            if won < ahead + 40:
                found = bound.log_round_tail(start, Count(won, size - won))
                assert found == pytest.approx(tail, abs=1e-9)
                coarse = bound.log_round_tail(start, Count(won, size - won), tolerance=0.01)
                assert coarse == pytest.approx(tail, abs=0.011)


@pytest.mark.parametrize("share", ["1/3", "2/3"])
def test_the_rest_of_a_tail_is_bounded_closely(share):
    null, start, size = null_at(Fraction(share)), Count(10, 10), 90
    bound = null.without_replacement(10**6)
    terms = {won: bound._log_term(start, won, size - won) for won in range(10, 81)}
    ahead = null.most_votes(size) + 1
    assert bound._log_beyond(start, ahead - 1, size - ahead + 1) == inf
    for won in range(ahead, 80):
        rest = log_sum([terms[later] for later in range(won + 1, 81)]) - terms[won]
        excess = bound._log_beyond(start, won, size - won) - rest
        assert -1e-3 < excess <= (0.1 if won > ahead + 12 else inf)


def test_the_contenders_are_trusted_from_where_the_ray_only_rises():
    share = Fraction(1, 3)
    bound = null_at(share).without_replacement(100)
    for won, lost in product(range(1, 12), range(12)):
        size, spread = won + lost, won * (won - 1) / share + lost * (lost - 1) / (1 - share)
        assert bound.is_largest(won, lost) == (won > share * size and spread >= size * (size - 1))


@pytest.mark.parametrize(
    ("share", "ballots", "size"),
    [
        ("0.667", 2498, 2200),
        ("0.501", 999, 880),
        ("0.6675", 1502, 500),
        ("13/21", 620, 560),
        ("13/21", 620, 100),
        ("21/34", 400, 360),
        ("1/3", 900, 30),
        ("9/10", 900, 90),
    ],
)
def test_the_hardest_tally_is_found_among_many(share, ballots, size):
    null = null_at(Fraction(share))
    bound, ahead = null.without_replacement(ballots), null.most_votes(size) + 1
    tallies = [(null.most_votes(n), n - null.most_votes(n)) for n in range(size, ballots + 1)]
    for won in (ahead + step for step in (0, 1, 2, 4, 8, 12, 20, 30) if ahead + step <= size):
        exact = max(log_hypergeometric(won, size - won, *tally) for tally in tallies)
        is_exact = bound.is_largest(won, size - won) and not bound.is_crowded
        excess = bound.log_chance(won, size - won) - exact if exact > -inf else 0
        assert -1e-9 < excess < (1e-9 if is_exact else log(1.0051))


def test_a_sample_that_is_not_ahead_is_as_likely_as_under_any_win():
    bound = null_at(Fraction(2, 3)).without_replacement(31)
    for won, lost in [(4, 2), (10, 5), (3, 3), (0, 5), (20, 10)]:
        chances = [KnownTally(x, 31 - x).sequence(won, lost, FRACTIONS) for x in range(20, 32)]
        assert bound.sequence(won, lost, FRACTIONS) == max(chances)


@pytest.mark.parametrize("share", ["1/2", "1/3", "2/3"])
def test_a_null_counts_in_its_own_share(share):
    null = Tie() if share == "1/2" else null_at(Fraction(share))
    assert null.mean_votes(60) == 60 * Fraction(share)
    assert null.fewest_won(5, 7) == next(won for won in range(99) if null.lead(won, 7) >= 5)
    narrowest = null.without_replacement(61).narrowest_loss
    assert narrowest.winner_votes + narrowest.loser_votes == 61


@pytest.mark.parametrize("tallies", [range(13), [0, 3, 4, 5, 9, 12]])
def test_a_list_of_tallies_is_their_plain_mixture(tallies):
    listed = WeightedTallies(12, {x: Fraction(x + 1) for x in tallies})
    for sample in (pair for pair in product(range(13), repeat=2) if sum(pair) <= 12):
        plain = Mixture(listed.parts).log_chance(*sample)
        assert listed.log_chance(*sample) == pytest.approx(plain, abs=1e-9)


def test_k_plus_is_sought_only_where_the_earlier_rounds_allow():
    test = live("bayes-rla")
    assert test.votes_needed([Count(40, 0)], 42) == 40
    assert test.votes_needed([Count(24, 26)], 52) == 27


def test_only_a_test_of_one_result_is_ever_hopeless():
    assert [live(name).is_hopeless(Count(0, 600)) for name in ("bravo", "bayes-rla")] == [
        True,
        False,
    ]


def test_minerva_survives_counts_whose_chance_underflows():
    test = live("minerva", replacement=True, risk="1e-900", share="0.99")
    assert not test.confirms([Count(600, 600), Count(1200, 1200), Count(1210, 1210)])


def test_a_comparison_needs_at_least_the_draws_that_it_has():
    test = BettingTest(COMPARISON_METHODS["comparison"], Fraction(100), Fraction(1, 20))
    assert test.draws_needed({Fraction(-1): 50}) == 50


def cases(method, history, ballots=1000, replacement=False):
    overlap = worst_overlap.WorstOverlap(live(method, ballots, replacement), ballots)
    return [[tuple(n) for n in case] for _, case in overlap._cases([Count(*n) for n in history])]


def test_every_number_of_double_marks_that_the_totals_allow_is_tried():
    history = [(3, 1), (4, 3)]
    assert cases("bayes-rla", history) == [[(4, 3)], [(3, 2)], [(2, 1)]]
    assert [len(cases("bayes-rla", history, ballots)) for ballots in (7, 6, 5, 4)] == [3, 2, 2, 1]
    assert cases("bayes-rla-rounds", history, 5) == [
        [(3, 1), (3, 2)],
        [(2, 0), (3, 2)],
        [(2, 0), (2, 1)],
    ]
    assert cases("providence", history, replacement=True) == [history, [(3, 1), (3, 2)]]
    assert cases("bravo", history, replacement=True) == [history]


@pytest.mark.parametrize(
    ("most", "history", "tried"),
    [(6, [(3, 1), (5, 3)], 6), (5, [(3, 1), (5, 3)], 4), (1, [(3, 1)], 2)],
)
def test_too_many_double_marks_are_tried_by_their_sum_alone(monkeypatch, most, history, tried):
    monkeypatch.setattr(worst_overlap, "_MOST_CASES", most)
    found = cases("bayes-rla-rounds", history)
    assert (len(found), len(found[0])) == (tried, 1 if tried == 4 else 2)


def test_totals_confirm_only_if_every_number_of_double_marks_would():
    inner = live("bayes-rla-rounds", 100, risk="0.01")
    history = [Count(48, 36)]
    assert inner.confirms(history)
    assert not worst_overlap.WorstOverlap(inner, 100).confirms(history)
