"""`table` and `risk` for ballot comparison."""

from collections.abc import Sequence

from ..errors import InputError, quoted
from ..quantities import MAX_BALLOTS, exact, proportion, whole
from ..quantities import sizes as read_sizes
from ..result_types import ComparisonRiskResult, ComparisonTableResult, DescribedComparison
from ..rules.comparison.betting import BettingTest, ComparisonMethod
from ..rules.comparison.discrepancies import ballot_bound
from ..rules.comparison.exact_risk import ErrorRates, outcome
from ..rules.comparison.lookup_table import LookupTable, draws_table
from .flags import RiskFlags, TableFlags, or_default
from .risks import PERCENTILES

_MOST_ROWS = 1000


def error_rates(value: object) -> ErrorRates:
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, Sequence) or len(parts) != 2:
        given = "" if value is None else f", not {quoted(value)}"
        raise InputError(
            "error-rates needs two rates, of one-vote and of two-vote overstatements, "
            f"such as 0.001,0.0001{given}.",
            "error_rates",
        )
    one, two = (exact(part, "error_rates") for part in parts)
    if min(one, two) < 0 or one + two > 1:
        raise InputError(
            "The error rates cannot be negative, or add up to more than 1 (100%).", "error_rates"
        )
    return ErrorRates(float(one), float(two))


def _rule(
    method: ComparisonMethod, flags: TableFlags | RiskFlags
) -> tuple[BettingTest, DescribedComparison]:
    ballots, risk = whole(flags.get("ballots"), "ballots", 1), proportion(flags.get("risk"), "risk")
    lead = whole(flags.get("lead"), "lead", 1, ballots)
    return BettingTest(method, ballot_bound(ballots, lead), risk), {
        "method": method.name,
        "ballots": ballots,
        "lead": lead,
        "risk_limit": float(risk),
        "risk_limiting": True,
        "warnings": [],
        "notes": [],
    }


def table(method: ComparisonMethod, flags: TableFlags) -> ComparisonTableResult:
    test, described = _rule(method, flags)
    rows = whole(or_default(flags.get("rows"), 5), "rows", 1, _MOST_ROWS)
    columns = whole(or_default(flags.get("columns"), 10), "columns", 1, _MOST_ROWS)
    draws = draws_table(test, rows, columns)
    described["notes"].append("Draws are with replacement. Understatements can only lower these.")
    if (draws[0][0] or 0) >= described["ballots"]:
        described["warnings"].append(
            "Even with no discrepancy this takes as many draws as there are ballots. "
            "A full hand count is less work."
        )
    return {**described, "draws": draws}


def risk(method: ComparisonMethod, flags: RiskFlags, sizes: object) -> ComparisonRiskResult:
    test, described = _rule(method, flags)
    rates = error_rates(flags.get("error_rates"))
    result = outcome(LookupTable(test).draws, rates, read_sizes(sizes, MAX_BALLOTS))
    is_wrong = rates.erase_lead(test.bound)
    described["notes"].append(
        "These rates erase the lead, so the chance of confirming is the risk."
        if is_wrong
        else "At these rates the reported winner still won, so confirming is right."
    )
    return {
        **described,
        "error_rates": list(rates),
        "outcome_wrong": is_wrong,
        "confirm": result.confirm,
        "undecided": result.undecided,
        "expected_ballots": result.expected_ballots,
        "percentiles": {str(p): result.percentile(p / 100) for p in PERCENTILES},
        "error_bound": result.error_bound,
    }
