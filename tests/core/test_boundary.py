"""The traced boundary against a fresh search at each size, and the null that both rest on."""

from fractions import Fraction

import pytest

from tallycheck.rules.polling.boundary import trace_boundary
from tallycheck.rules.polling.hypotheses import Count, HardestTie
from tallycheck.rules.polling.likelihood_ratio import RatioTest
from tallycheck.rules.polling.live_methods import METHODS
from tallycheck.rules.polling.null import TIE, Null
from tallycheck.rules.polling.priors import REPORTED, parse_prior, winning_hypothesis


@pytest.mark.parametrize(
    ("ballots", "prior", "threshold", "stop"),
    [
        (307, "point:0.75", Fraction(10), 307),
        (369, "reported:0.99999999", Fraction(4), 369),
        (577, "reported:0.9", Fraction(1, 3), 577),
        (1377, "reported:0.75", Fraction(1, 9), 1377),
        (1872, "reported:0.75", Fraction(999), 1872),
        (999_999_999, "point:1", Fraction(3), 100),
    ],
)
def test_a_tally_that_the_sample_rules_out_stays_out(ballots, prior, threshold, stop):
    winning = parse_prior(prior, ballots).winning
    for losing in (TIE.narrowest_loss(ballots), TIE.without_replacement(ballots)):
        test = RatioTest(winning, losing, threshold)
        if isinstance(losing, HardestTie) and threshold < 1:
            continue  # it bounds only samples that are ahead
        traced = trace_boundary(test, 0, stop)
        assert traced == [test.first(size, guess) for size, guess in enumerate(traced)]


def test_the_largest_tie_is_likeliest_wherever_that_is_promised():
    tie = HardestTie(10**6)
    for stop in range(1, 60):
        share, above = tie.surely_largest(stop)
        cells = [
            (k, n - k) for n in range(stop + 1) for k in range(n + 1) if k >= share * n + above
        ]
        assert all(tie.is_largest(*cell) for cell in cells)


class TwoThirds(Null):
    def __init__(self):
        super().__init__(Fraction(2, 3))

    def without_replacement(self, ballots):
        raise NotImplementedError


@pytest.mark.parametrize("null", [TIE, TwoThirds()])
def test_a_null_answers_from_its_share(null):
    for size in range(1, 30):
        behind = [won for won in range(size + 1) if Fraction(won, size) <= null.share]
        assert null.most_votes(size) == max(behind)
        assert [won for won in range(size + 1) if not null.is_ahead(won, size - won)] == behind
        for lead in range(1, 5):
            won, lost = null.fewest_won(lead, size), null.most_lost(lead, size)
            assert null.lead(won - 1, size) < lead <= null.lead(won, size)
            assert null.lead(size - lost - 1, lost + 1) < lead <= null.lead(size - lost, lost)


def test_a_live_test_and_its_prior_move_with_the_null():
    null, share = TwoThirds(), Fraction(3, 4)
    test = METHODS["bravo"].pair_test(1200, Fraction(1, 10), share, True, None, null)
    assert test.p_value([Count(80, 20)]) == pytest.approx((8 / 9) ** 80 * (4 / 3) ** 20)
    *tallies, even = (part for _, part in winning_hypothesis(REPORTED, 1200, share, null).parts)
    assert [tally.winner_votes for tally in tallies] == [900, 850, 825]
    assert even.last_losing == 800
