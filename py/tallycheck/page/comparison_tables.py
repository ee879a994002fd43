"""The Tables view of ballot comparison."""

from fractions import Fraction
from typing import TypedDict

from ..commands import comparison_rule
from ..quantities import MAX_DRAWS, exact, percentage, whole
from ..result_types import ComparisonRiskResult, ComparisonTableResult

_MOST_SHOWN = 100  # rows, and columns


class ComparisonForm(TypedDict):
    method: str
    ballots: str
    lead: str
    risk: str


def _flags(form: ComparisonForm) -> dict[str, object]:
    ballots = whole(form["ballots"], "ballots", 1, label="The number of ballots")
    return {
        "method": form["method"],
        "ballots": ballots,
        "lead": whole(form["lead"], "lead", 1, ballots, "The lead"),
        "risk": percentage(form["risk"], "risk", "The risk limit"),
    }


def table(form: ComparisonForm, rows: str, columns: str) -> ComparisonTableResult:
    shape = {
        "rows": whole(rows, "rows", 1, _MOST_SHOWN, "The number of rows"),
        "columns": whole(columns, "columns", 1, _MOST_SHOWN, "The number of columns"),
    }
    return comparison_rule.table(_flags(form) | shape)


def risk(form: ComparisonForm, one_vote: str, two_vote: str, draws: str) -> ComparisonRiskResult:
    rates = [
        _rate(one_vote, "one_vote", "The one-vote rate"),
        _rate(two_vote, "two_vote", "The two-vote rate"),
    ]
    most = whole(draws, "sizes", 1, MAX_DRAWS, "The most draws")
    return comparison_rule.risk(_flags(form) | {"error_rates": rates, "sizes": f"1-{most}"})


def _rate(text: str, field: str, label: str) -> Fraction:
    """A percentage that may be 0."""
    return exact(text, field, label) and percentage(text, field, label)
