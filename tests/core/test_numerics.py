"""Densities, tails and the search, against exact fractions."""

from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product
from math import comb, inf, log, nan, prod

import pytest

from by_fractions import beta_weights, side
from tallycheck.numerics import densities, tails
from tallycheck.numerics.exact_arithmetic import CONTEXT, DECIMALS, FRACTIONS
from tallycheck.numerics.search import first_passing
from tallycheck.rules.polling import beta_prior
from tallycheck.rules.polling.beta_prior import BetaSide
from tallycheck.rules.polling.hypotheses import Count, log_passed_through


def near(chance, within=1e-12):
    """The logarithm of an exact chance."""
    chance = Fraction(chance)
    with localcontext(CONTEXT):
        exact = float((Decimal(chance.numerator) / chance.denominator).ln()) if chance else -inf
    return pytest.approx(exact, rel=0, abs=within)


def binomial(won, lost, p):
    return comb(won + lost, won) * p**won * (1 - p) ** lost if min(won, lost) >= 0 else 0


def test_a_density_keeps_its_digits():
    for half in (16, 17, 5000):
        exact = near(binomial(half, half, Fraction(1, 2)), 4e-15)
        assert densities.log_binomial(half, half, 0.5, 0.5) == exact
    many, rare = 10**9, 1e-13
    assert densities.log_binomial(0, many, rare, 1 - rare) == pytest.approx(-1e-4, rel=1e-9)
    assert densities.log_binomial(many, 0, 1 - rare, rare) == pytest.approx(-1e-4, rel=1e-9)
    assert densities.log_binomial(0, 1, 1.0, 1e-20) == log(1e-20)
    assert densities.log_binomial(1, 0, 1e-20, 1.0) == log(1e-20)
    assert densities.log_binomial(1, 1, 0.4, 0.6) == near("0.48")
    assert densities.log_binomial(0, 3, 0.0, 1.0) == densities.log_hypergeometric(0, 0, 0, 0) == 0


def test_a_density_far_below_its_mean_and_one_very_near_it():
    assert densities._deviance(1e-12, 1e9) == pytest.approx(1e9)
    assert densities._deviance(5e8 + 1, 5e8) == pytest.approx(1e-9, rel=1e-5)


@pytest.mark.parametrize("p", ["0", "1/5", "1/2", "1"])
def test_every_small_binomial_tail(p):
    p = Fraction(p)
    for won, lost in (pair for pair in product(range(-1, 7), repeat=2) if sum(pair) >= 0):
        exact = sum(binomial(won + more, lost - more, p) for more in range(lost + 1))
        assert tails.log_binomial_tail(won, lost, float(p), float(1 - p)) == near(exact)


def hypergeometric_tail(won, lost, votes, others):
    size = won + lost
    if min(votes, others) < 0 or size > votes + others:
        return 0
    ways = sum(comb(votes, k) * comb(others, size - k) for k in range(max(0, won), size + 1))
    return Fraction(ways, comb(votes + others, size))


def test_every_small_hypergeometric_tail():
    cases = product(range(5), *[range(-1, 5)] * 3)
    for case in (case for case in cases if sum(case[:2]) >= 0):
        assert tails.log_hypergeometric_tail(*case) == near(hypergeometric_tail(*case))


@pytest.mark.parametrize("tolerance", [tails.COARSE, tails.FINE])
def test_long_tails_are_within_their_tolerance_on_both_sides_of_the_mean(tolerance):
    size, p, within = 2000, Fraction(3, 10), 2.5 * tolerance + 1e-11
    ways = [comb(size, k) * 3**k * 7 ** (size - k) for k in range(size + 1)]
    for won in (1, 450, 590, 600, 601, 610, 800):
        exact = near(Fraction(sum(ways[won:]), 10**size), within)
        assert tails.log_binomial_tail(won, size - won, float(p), 0.7, tolerance) == exact
    for won in (1, 100, 145, 150, 151, 160, 250):
        exact = near(hypergeometric_tail(won, 500 - won, 900, 2100), within)
        assert tails.log_hypergeometric_tail(won, 500 - won, 900, 2100, tolerance) == exact


@pytest.mark.parametrize("tolerance", [tails.COARSE, tails.FINE])
@pytest.mark.parametrize("shape", [(60, 140), (1, 1), ("1/1000000", "1/1000000000000")])
def test_an_urns_tail_is_within_its_tolerance(shape, tolerance):
    for a, b in (map(Fraction, pair) for pair in (shape, shape[::-1])):
        weights = list(beta_weights(120, a, b).values())
        for cut in (0, 3, 30, 35, 36, 40, 60, 84, 110, 119):
            exact = near(sum(weights[cut + 1 :]) / sum(weights), tolerance + 1e-11)
            assert tails.log_urn_above(120, cut, float(a), float(b), tolerance) == exact


def test_a_tail_from_far_below_the_mean_does_not_overflow():
    assert tails.log_binomial_tail(20_000, 80_000, 0.3, 0.7) == 0
    assert tails.log_hypergeometric_tail(30_000, 50_000, 10**5, 10**5) == 0
    assert tails.log_urn_above(10**5, 30_000, 10**5 + 1.0, 10**5) == 0


@pytest.mark.parametrize("urn", [(10**9, 10**5, 1e-3, 1.0), (10**6, 499_000, 1e4, 1e4)])
def test_a_slow_series_is_within_its_tolerance_too(urn):
    coarse = tails.log_urn_above(*urn, tails.COARSE)
    assert coarse == pytest.approx(tails.log_urn_above(*urn), rel=0, abs=tails.COARSE)


def test_a_tiny_posterior_keeps_its_digits():
    for is_winning, sample in ((True, (20, 190)), (False, (190, 20))):
        prior = BetaSide(400, Fraction(3), Fraction(2), is_winning)
        with localcontext(CONTEXT):
            exact = DECIMALS.number(prior.sequence(*sample, FRACTIONS))
            assert abs(prior.sequence(*sample, DECIMALS) / exact - 1) < Decimal("1e-65")


def test_a_long_product_is_right_to_seventy_digits():
    start = Fraction(1, 3)
    exact = prod(start + step for step in range(500))
    assert (FRACTIONS.rising(start, 500), FRACTIONS.falling(2, 5)) == (exact, 0)
    with localcontext(CONTEXT):
        assert DECIMALS.falling(2, 500) == 0
        assert abs(DECIMALS.rising(start, 500) / DECIMALS.number(exact) - 1) < Decimal("1e-70")


@pytest.mark.parametrize("is_winning", [True, False])
def test_a_side_of_a_beta_prior_is_the_sum_over_its_tallies(is_winning):
    a, b = Fraction(7, 2), Fraction(2, 3)
    found, exact = BetaSide(11, a, b, is_winning), side(beta_weights(11, a, b), 11, is_winning)
    for sample in (pair for pair in product(range(12), repeat=2) if sum(pair) <= 11):
        assert found.sequence(*sample, FRACTIONS) == exact(*sample)
    assert found.most_won == (11 if is_winning else 5)


@pytest.mark.parametrize("rescale_above", [1e200, 1])
def test_a_beta_priors_round_tail_is_the_sum_of_its_terms(monkeypatch, rescale_above):
    monkeypatch.setattr(beta_prior, "_RESCALE_ABOVE", rescale_above)
    prior, size = BetaSide(20, Fraction(2), Fraction(3), winning=True), 17
    for start in (Count(0, 0), Count(3, 4), Count(2, 9), Count(2, 10)):
        tail = -inf
        for won in range(size - start.lost, start.won - 1, -1):
            term = prior.log_chance(won, size - won) + log_passed_through(start, won, size - won)
            tail = densities.log_sum([tail, term])
            assert prior.log_round_tail(start, Count(won, size - won)) == pytest.approx(tail)


def test_a_round_far_behind_in_a_large_election_does_not_overflow():
    prior = BetaSide(10**6, Fraction(1), Fraction(1), winning=True)
    assert prior.log_round_tail(Count(0, 0), Count(100, 2900)) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("measure", "guess", "most"),
    [
        (lambda gap: gap / 7, 100, 4),
        (lambda gap: nan, 2990, 15),
        (lambda gap: nan, 3010, 15),
        (lambda gap: nan, 10**9, 41),
        (lambda gap: inf if gap > 0 else -1, 2999, 4),
        (lambda gap: 1e308 + gap * 1e292, 3010, 41),
    ],
)
def test_a_search_asks_few_questions_and_is_right_whatever_steers_it(measure, guess, most):
    asked = []

    def probe(at):
        asked.append(at)
        return at >= 3000, measure(at - 2999.5)

    assert first_passing(probe, 0, 10**9, guess) == 3000
    assert len(asked) <= most
