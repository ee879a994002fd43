"""Evidence too near the risk limit for floats, decided against exact fractions."""

from collections import Counter
from decimal import localcontext
from fractions import Fraction
from itertools import product
from math import comb, inf, log, prod

import pytest

from by_fractions import hardest_tie, order
from tallycheck.numerics.exact_arithmetic import CONTEXT, DECIMALS, FRACTIONS
from tallycheck.rules.comparison.betting import COMPARISON_METHODS, BettingTest
from tallycheck.rules.polling.hypotheses import Count, HardestTie, KnownShare, KnownTally, Mixture
from tallycheck.rules.polling.likelihood_ratio import RatioTest, float_margin
from tallycheck.rules.polling.live_tests import RoundTest
from tallycheck.rules.polling.minerva import MinervaTest

HALF, SHARE = Fraction(1, 2), Fraction(3, 5)
# Decimals of 90 digits settle the first, and only fractions the second.
NEAR, NEARER = Fraction(1, 10**20), Fraction(1, 10**60)
EXACTLY = [False, False, False, True, True]
TO_50_DIGITS = [False, False, False, False, True]


def around(p_value):
    return [p_value * (1 + step) for step in (-NEAR, -NEARER, 0, NEARER, NEAR)]


def share_order(share):
    return lambda won, lost: share**won * (1 - share) ** lost


def tail(chance, won, lost):
    return sum(comb(won + lost, n) * chance(won + lost - n, n) for n in range(lost + 1))


def test_a_mixtures_ratio_must_pass_the_threshold_and_the_lower_boundary_may_equal_it():
    weights = {30: Fraction(1, 3), 24: Fraction(2, 3)}
    winning = Mixture([(weight, KnownTally(x, 40 - x)) for x, weight in weights.items()])
    top = sum(weight * order(9, 3, x, 40 - x) for x, weight in weights.items())
    for or_equal in (False, True):
        tests = [
            RatioTest(winning, HardestTie(40), 1 / risk, or_equal)
            for risk in around(hardest_tie(40)(9, 3) / top)
        ]
        assert [test.passes(9, 3) for test in tests] == [False, False, or_equal, True, True]
    assert winning.most_won == 30


@pytest.mark.parametrize(("size", "expected"), [(5000, EXACTLY), (5001, TO_50_DIGITS)])
def test_past_5000_votes_a_doubt_in_the_fiftieth_digit_counts_against_stopping(size, expected):
    def passed(winning, losing, won, lost):
        p_value = losing.sequence(won, lost, FRACTIONS) / winning.sequence(won, lost, FRACTIONS)
        return [RatioTest(winning, losing, 1 / r).passes(won, lost) for r in around(p_value)]

    assert passed(KnownShare(SHARE), KnownShare(HALF), size - 2200, 2200) == expected
    assert passed(KnownTally(size, 3000), KnownTally(4000, 4000), 9, 3) == expected


@pytest.mark.parametrize(("votes", "expected"), [(500, EXACTLY), (501, TO_50_DIGITS)])
def test_a_rounds_tails_are_summed_in_fractions_for_a_small_election(votes, expected):
    sides = [(votes, 300), (400, 400)]
    top, bottom = (tail(lambda *sample, s=side: order(*sample, *s), 9, 3) for side in sides)
    tests = [RoundTest(*(KnownTally(*s) for s in sides), r, None) for r in around(bottom / top)]
    assert [test.confirms([Count(9, 3)]) for test in tests] == expected


@pytest.mark.parametrize(("draws", "expected"), [(3000, TO_50_DIGITS), (3001, [False] * 5)])
def test_a_round_too_long_to_sum_exactly_does_not_confirm_on_a_close_call(draws, expected):
    p_value = tail(share_order(HALF), draws - 1, 1) / tail(share_order(SHARE), draws - 1, 1)
    tests = [RoundTest(KnownShare(SHARE), KnownShare(HALF), r, None) for r in around(p_value)]
    assert [test.confirms([Count(draws - 1, 1)]) for test in tests] == expected


def test_minerva_settles_a_first_rounds_close_call_and_never_confirms_on_a_later_ones():
    first = tail(share_order(HALF), 9, 3) / tail(share_order(SHARE), 9, 3)
    assert [MinervaTest(SHARE, r).confirms([Count(9, 3)]) for r in around(first)] == TO_50_DIGITS
    # Two draws cannot confirm at such a limit, so the second round's tails are the plain ones.
    rounds = [Count(1, 1), Count(9, 3)]
    assert not any(MinervaTest(SHARE, risk).confirms(rounds) for risk in around(first))
    assert not MinervaTest(SHARE, first * (1 + Fraction(1, 10**11))).confirms(rounds)
    assert MinervaTest(SHARE, first * Fraction(1001, 1000)).confirms(rounds)


def test_floats_are_trusted_less_in_the_far_tails():
    def is_settled(log_chance, margin):
        return float_margin(lambda _: (log_chance + margin, log_chance), 0)[0]

    assert [is_settled(-1, 1e-6), is_settled(-1e6, 1e-6)] == [True, False]


@pytest.mark.parametrize(
    ("draws", "bound", "taints", "expected"),
    [
        (300, 20, {Fraction(1, 100): 200}, EXACTLY),
        (5000, 10, {HALF: 2, -HALF: 1}, EXACTLY),
        (5001, 10, {}, TO_50_DIGITS),
    ],
)
def test_a_comparisons_close_call(draws, bound, taints, expected):
    method = COMPARISON_METHODS["batch-comparison"]
    evidence = sum(
        weight
        * prod((1 - stake * t) ** n for t, n in taints.items())
        / (1 - stake / bound) ** draws
        for weight, stake in method.bets
    )
    tests = [BettingTest(method, Fraction(bound), risk) for risk in around(1 / evidence)]
    assert [test.confirms(draws, taints) for test in tests] == expected


def test_a_sample_that_rules_out_every_loss_confirms_though_it_rules_out_the_report_too():
    test = RoundTest(KnownTally(6, 4), HardestTie(10), Fraction(1, 1000), None)
    assert test.confirms([Count(7, 0)])
    assert test.upper.passes(7, 0)
    assert [test.upper.log_ratio(*sample) for sample in [(7, 0), (0, 6)]] == [inf, -inf]
    assert test.upper.log_ratio(5, 0) < inf


def test_an_impossible_order_has_no_chance():
    chances = [KnownTally(2, 2).sequence(*order, FRACTIONS) for order in [(3, 2), (2, 3), (1, 2)]]
    assert chances == [0, 0, Fraction(1, 6)]
    nobody = KnownShare(Fraction(0))
    with localcontext(CONTEXT):
        assert (nobody.most_won, nobody.sequence(0, 2, DECIMALS)) == (0, 1)


def test_minerva_weighs_only_the_samples_that_no_earlier_round_stopped():
    share, risk, orders, history = Fraction(7, 10), Fraction(1, 5), {0: 1}, []
    test = MinervaTest(share, risk)
    for draws, size, won in ((140, 140, 72), (70, 210, 107), (70, 280, 160)):
        before, orders = orders, Counter()
        for (start, ways), gain in product(before.items(), range(draws + 1)):
            orders[start + gain] += ways * comb(draws, gain)

        def p_value(least, orders=orders, size=size):
            cells = [(k, ways) for k, ways in orders.items() if k >= least]
            tie, reported = (
                sum(ways * share_order(s)(k, size - k) for k, ways in cells) for s in (HALF, share)
            )
            return tie / reported

        history.append(Count(won, size - won))
        assert test.log_evidence(history) == pytest.approx(-log(p_value(won)))
        k_plus = next(k for k in range(size // 2, size) if p_value(k) < risk)
        orders = {k: ways for k, ways in orders.items() if k < k_plus}
    stopped = test.p_value([Count(10, 0), Count(20, 0)])
    assert stopped == pytest.approx(float((HALF / share) ** 20))
