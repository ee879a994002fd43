"""No wrong outcome may be confirmed more often than the limit. Nothing here is simulated."""

from fractions import Fraction
from functools import cache

import pytest

import by_fractions as exact
from helpers import Clerk, contest
from round_opponent import BLANK, IN_ROUNDS, LOST, SEQUENTIAL, A, B, C, Opponent, check, splits
from tallycheck.audit.polling import PollingRule
from tallycheck.audit.standing import Standing
from tallycheck.rules.polling.hypotheses import KnownTally
from tallycheck.rules.polling.live_tests import RoundTest


def opponent(method, ballots, risk, readings, **votes):
    audit = Clerk(
        contests=[contest(**votes)], ballots=ballots, risk=risk, first_round=1, **method
    ).audit
    schedule = (ballots // 3, 2, ballots // 3) if method["method"] == "minerva" else None
    most_draws = min(ballots, 12) if audit.setup.replacement else ballots
    return Opponent(audit.contests[0], readings, most_draws, schedule)


@pytest.mark.parametrize("method", SEQUENTIAL)
@pytest.mark.parametrize("ballots", [24, 31, 50, 51])
@pytest.mark.parametrize("share", [0.56, 0.8])
def test_ballot_by_ballot_for_every_tally_the_winner_did_not_win(method, ballots, share):
    votes = round(share * ballots)
    clerk = Clerk(contests=[contest(A=votes, B=ballots - votes)], ballots=ballots, **method)
    standing, sizes = clerk.audit.contests[0], range(1, ballots + 1)

    @cache
    def confirms(won, lost):
        standing.rewind(0)
        check(standing, {A: won, B: lost})
        return standing.decision == "confirm"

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

    target = setup.targets[0]
    rule = PollingRule(target.contest, target.scope, False, papers)
    player = Opponent(Standing(target.contest, rule, 31, False), [A, B, BLANK], 31)
    assert player.risk((15, 15, 1)) > 0.1
