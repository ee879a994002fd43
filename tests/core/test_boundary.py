"""The traced boundary against a fresh search at each size, and the null that both rest on."""

from fractions import Fraction

import pytest

from tallycheck.numerics.exact_arithmetic import FRACTIONS
from tallycheck.rules.polling.boundary import is_quick, trace_boundary
from tallycheck.rules.polling.hypotheses import Count, HardestTie, KnownShare, KnownTally, Mixture
from tallycheck.rules.polling.likelihood_ratio import RatioTest
from tallycheck.rules.polling.live_methods import METHODS
from tallycheck.rules.polling.null import TIE, Null, null_at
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


def sides(prior, ballots, share="1/2"):
    null = null_at(Fraction(share))
    return parse_prior(prior, ballots, null=null).winning, null.without_replacement(ballots)


def tallies(count, *others):
    parts = [*(KnownTally(160 + n, 140 - n) for n in range(count)), *others]
    return Mixture([(Fraction(1, len(parts)), part) for part in parts])


EVEN, SKEWED = parse_prior("uniform", 300), parse_prior("beta:7,2", 301)
QUICK = [
    (KnownShare(Fraction(3, 5)), KnownShare(Fraction(1, 2))),
    (KnownShare(Fraction(501, 1000)), KnownShare(Fraction(1, 2))),
    (KnownTally(180, 120), KnownTally(150, 150)),
    (tallies(3), HardestTie(300)),
    (EVEN.winning, EVEN.losing),
    (SKEWED.winning, SKEWED.losing),
    sides("uniform", 300),
    sides("reported:0.6", 300),
    sides("reported:0.6", 301),
    sides("point:0.6", 301),
    sides("point:0.7", 310, "11/20"),
    sides("reported:0.8", 301, "2/3"),
]


@pytest.mark.parametrize(("winning", "losing"), QUICK, ids=range(len(QUICK)))
def test_a_close_call_is_left_to_exact_arithmetic(winning, losing):
    for size in (40, 75, 120):
        won = min(size - 5, RatioTest(winning, losing, Fraction(10)).first(size))
        top, bottom = (side.sequence(won, size - won, FRACTIONS) for side in (winning, losing))
        for step, first in ((-1, won), (1, won + 1)):
            test = RatioTest(winning, losing, top / bottom * (1 + Fraction(step, 10**30)))
            assert trace_boundary(test, 1, size + 2)[size - 1] == first


@pytest.mark.parametrize(("winning", "losing"), QUICK, ids=range(len(QUICK)))
def test_few_rows_are_decided_one_by_one(monkeypatch, winning, losing):
    test, asked = RatioTest(winning, losing, Fraction(10)), []
    searched = [test.first(size) for size in range(301)]
    monkeypatch.setattr(test, "passes", lambda *cell: asked.append(cell) or test.probe(*cell)[0])
    assert trace_boundary(test, 0, 300) == searched
    assert len(asked) < 12


@pytest.mark.parametrize("ballots", range(3, 10))
def test_a_table_runs_to_the_last_ballot_at_the_laxest_limit(ballots):
    test = RatioTest(*sides("uniform", ballots), Fraction(101, 100))
    assert trace_boundary(test, 0, ballots) == list(map(test.first, range(ballots + 1)))


@pytest.mark.parametrize(
    ("winning", "losing"),
    [
        (KnownShare(Fraction(3, 5)), KnownShare(Fraction(0))),
        (tallies(1), KnownShare(Fraction(1, 2))),
        (KnownShare(Fraction(3, 5)), HardestTie(300)),
        (tallies(4), HardestTie(300)),
        (tallies(4, EVEN.winning), HardestTie(300)),
        (tallies(1, EVEN.winning, parse_prior("beta:7,2", 300).winning), HardestTie(300)),
        sides("point:0.8", 2498, "0.667"),
    ],
    ids=range(7),
)
def test_what_the_recurrences_do_not_cover_is_decided_row_by_row(winning, losing):
    assert not is_quick(RatioTest(winning, losing, Fraction(10)))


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
