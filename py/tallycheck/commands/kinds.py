"""Polling, ballot comparison and batch comparison, side by side for the same contests."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TypedDict

from .. import progress
from ..audit.contest import Contest
from ..audit.form import chance_of, setup_json
from ..audit.setup import read_setup
from ..planning import comparison_sizes, workload
from ..planning.workload import Batches, Work
from ..quantities import whole
from ..result_types import ErrorRatePlan, KindPlan
from ..rules.comparison.betting import COMPARISON_METHODS, BettingTest, ComparisonMethod
from ..rules.comparison.discrepancies import Discrepancies, one_vote_taint
from ..rules.comparison.exact_risk import ErrorRates
from .forms import SetupForm
from .plans import usual_polling_total

ASSUMED = (
    "These are averages, if the reported result is right and comparison finds no discrepancy. "
    "Each batch is taken to be one box, and to vote as the whole contest does. A ballot or batch "
    "drawn twice is handled once."
)


class Kinds(TypedDict):
    kinds: list[KindPlan]
    by_error_rate: list[ErrorRatePlan]
    assumed: str


def _bounds(contests: Sequence[Contest], ballots: int) -> tuple[Fraction, Fraction]:
    """The largest U over the claims: for ballots, and for batches that all vote alike."""
    claims = [(c, c.total(contest.votes)) for contest in contests for c in contest.claims]
    return (
        max(Fraction(ballots * (c.highest - c.lowest), lead) for c, lead in claims),
        max(Fraction(lead - c.lowest * ballots, lead) for c, lead in claims),
    )


def _row(kind: str, title: str, draws: int, work: Work) -> KindPlan:
    return {
        "kind": kind,
        "title": title,
        "draws": draws,
        "ballots": work.ballots,
        "boxes": work.boxes,
    }


def side_by_side(
    contests: Sequence[Contest],
    risk: Fraction,
    target: Fraction,
    batches: Batches,
    by_ballot: BettingTest,
) -> list[KindPlan]:
    ballots = sum(size * count for size, count in batches.items())
    bound = _bounds(contests, ballots)[1]
    polled = usual_polling_total(contests, ballots, risk, target)
    compared = by_ballot.draws_needed({}) or 0
    counted = BettingTest(COMPARISON_METHODS["batch-comparison"], bound, risk).draws_needed({}) or 0
    return [
        _row("polling", "Polling", polled, workload.ballots_without_replacement(polled, batches)),
        _row(
            "ballot",
            "Ballot comparison",
            compared,
            workload.ballots_with_replacement(compared, batches),
        ),
        _row("batch", "Batch comparison", counted, workload.whole_batches(counted, batches)),
    ]


def by_error_rate(test: BettingTest, ballots: int, one_vote: Fraction) -> list[ErrorRatePlan]:
    return [
        _at_rates(test.method, test.bound, test.risk, ballots, rates, one_vote).copy()
        for rates in comparison_sizes.USUAL_RATES
    ]


@lru_cache(maxsize=len(comparison_sizes.USUAL_RATES))  # the page asks again for each batch size
def _at_rates(
    method: ComparisonMethod,
    bound: Fraction,
    risk: Fraction,
    ballots: int,
    rates: ErrorRates,
    one_vote: Fraction,
) -> ErrorRatePlan:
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
        "one_vote": rates.one_vote,
        "two_vote": rates.two_vote,
        "outcome_wrong": is_wrong,
        "most_draws": most,
        "median_draws": sizes[0],
        "nine_in_ten_draws": sizes[1],
    }


def kinds_form(form: SetupForm, batch_size: str) -> Kinds:
    """`batch_size` is read only where the form has no manifest."""
    setup = read_setup(setup_json(dict(form), first_round=1))
    batches: Batches
    if form["source"] == "manifest":
        sizes = (batch["size"] for part in form["manifests"] for batch in part["batches"])
        batches = Counter(filter(None, sizes))
    else:
        size = whole(batch_size, "batch_size", 1, label="The typical batch size")
        batches = workload.even_batches(setup.ballots, size)
    bound = _bounds(setup.contests, setup.ballots)[0]
    test = BettingTest(COMPARISON_METHODS["comparison"], bound, setup.risk)
    one_vote = max(one_vote_taint(c.null_share) for each in setup.contests for c in each.claims)
    return {
        "kinds": side_by_side(setup.contests, setup.risk, chance_of(dict(form)), batches, test),
        "by_error_rate": by_error_rate(test, setup.ballots, one_vote),
        "assumed": ASSUMED,
    }
