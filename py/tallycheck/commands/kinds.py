"""Polling, ballot comparison and batch comparison, side by side for the same contest."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import TypedDict

from .. import progress
from ..audit.contest import Contest
from ..audit.form import chance_of, setup_json
from ..audit.frames import Scope
from ..audit.setup import read_setup
from ..audit.setup_types import SetupForm
from ..planning import comparison_sizes, workload
from ..quantities import whole
from ..result_types import ErrorRatePlan, KindPlan
from ..rules.comparison.betting import COMPARISON_METHODS, BettingTest, ComparisonMethod
from ..rules.comparison.discrepancies import Discrepancies
from ..rules.comparison.exact_risk import ErrorRates
from ..rules.comparison.lookup_table import ONE_VOTE
from .plans import usual_polling_total

_WorkOf = Callable[[int, workload.BatchSizes], workload.Work]


class Kinds(TypedDict):
    kinds: list[KindPlan]
    by_error_rate: list[ErrorRatePlan]
    assumed: str


def assumed(scope: Scope) -> str:
    lost = " Ballots in no manifest count against the result."
    return (
        "These are averages, if the reported result is right and comparison finds no discrepancy. "
        "Each batch is taken to be one box, and to vote as the whole contest does. A ballot or "
        f"batch drawn twice is handled once.{lost if scope.unlisted else ''}"
    )


def _ballot_test(contest: Contest, scope: Scope, risk: Fraction) -> BettingTest:
    bound = max(
        Fraction(scope.ballots * (claim.highest - claim.lowest), contest.lead(claim))
        for claim in contest.claims
    )
    return BettingTest(COMPARISON_METHODS["comparison"], bound, risk)


def _batch_test(contest: Contest, scope: Scope, risk: Fraction) -> tuple[BettingTest, float]:
    """For batches that all vote alike; and the chance that a draw is the ballots in no manifest."""
    ballots_worth = max(Fraction(-c.lowest, contest.lead(c)) for c in contest.claims)
    bound = 1 + scope.ballots * ballots_worth
    test = BettingTest(COMPARISON_METHODS["batch-comparison"], bound, risk)
    return test, float(scope.unlisted * ballots_worth / bound)


def _mean_draws(test: BettingTest, lost_share: float, ballots: int) -> int | None:
    """With no discrepancy but the draws never found. None if most audits would not finish."""
    rates = ErrorRates(0.0, lost_share)
    if rates.erase_lead(test.bound):
        return None
    with progress.muted():
        ahead = comparison_sizes.forecast(test, rates, ballots, 0, Discrepancies(), ONE_VOTE)
    return round(ahead.expected_ballots) if ahead.confirm >= 0.5 else None


def side_by_side(
    contest: Contest, scope: Scope, target: Fraction, batch_size: int, by_ballot: BettingTest
) -> list[KindPlan]:
    """Where a sample would not finish, the work is that of a full hand count."""
    listed, risk = scope.ballots - scope.unlisted, by_ballot.risk
    batches = workload.even_batches(listed, batch_size)
    by_batch, lost_batch = _batch_test(contest, scope, risk)
    polled = usual_polling_total(contest, scope, risk, target)
    compared = _mean_draws(by_ballot, scope.lost_share, scope.ballots)
    counted = _mean_draws(by_batch, lost_batch, scope.ballots)

    def row(kind: str, title: str, draws: int | None, lost: float, work_of: _WorkOf) -> KindPlan:
        ballots, boxes = listed, sum(batches.values())
        if draws is not None:
            ballots, boxes = work_of(round(draws * (1 - lost)), batches)
        return {"kind": kind, "title": title, "draws": draws, "ballots": ballots, "boxes": boxes}

    lost = scope.lost_share
    return [
        row("polling", "Polling", polled, lost, workload.ballots_without_replacement),
        row("ballot", "Ballot comparison", compared, lost, workload.ballots_with_replacement),
        row("batch", "Batch comparison", counted, lost_batch, workload.whole_batches),
    ]


def by_error_rate(test: BettingTest, scope: Scope, one_vote: Fraction) -> list[ErrorRatePlan]:
    known = test.method, test.bound, test.risk, scope.ballots, scope.lost_share, one_vote
    return [_at_rates(*known, rates).copy() for rates in comparison_sizes.USUAL_RATES]


@lru_cache(maxsize=len(comparison_sizes.USUAL_RATES))  # the page asks again for each batch size
def _at_rates(
    method: ComparisonMethod,
    bound: Fraction,
    risk: Fraction,
    ballots: int,
    lost_share: float,
    one_vote: Fraction,
    machines: ErrorRates,
) -> ErrorRatePlan:
    rates = machines.with_not_found(lost_share)
    is_wrong = rates.erase_lead(bound, one_vote)
    most = 0
    sizes: list[int | None] = [None, None]
    if not is_wrong:
        with progress.muted():
            ahead = comparison_sizes.forecast(
                BettingTest(method, bound, risk), rates, ballots, 0, Discrepancies(), one_vote
            )
        most = ahead.sizes[-1]
        sizes = [ahead.percentile(p) if ahead.confirm >= p else None for p in (0.5, 0.9)]
    return {
        "one_vote": machines.one_vote,
        "two_vote": machines.two_vote,
        "outcome_wrong": is_wrong,
        "most_draws": most,
        "median_draws": sizes[0],
        "nine_in_ten_draws": sizes[1],
    }


def kinds_form(form: SetupForm, batch_size: str) -> Kinds:
    """For Plan's form, which has one contest."""
    setup = read_setup(setup_json(form, first_round=1))
    ((contest, scope, _, _),) = setup.targets
    size = whole(batch_size, "batch_size", 1, label="The typical batch size")
    test = _ballot_test(contest, scope, setup.risk)
    one_vote = max(claim.one_vote_taint for claim in contest.claims)
    return {
        "kinds": side_by_side(contest, scope, chance_of(form.get("chance")), size, test),
        "by_error_rate": by_error_rate(test, scope, one_vote),
        "assumed": assumed(scope),
    }
