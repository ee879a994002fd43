"""The Tables view of ballot comparison."""

from fractions import Fraction
from typing import TypedDict

from ..commands import comparison_rule
from ..commands.flags import RiskFlags, TableFlags
from ..commands.methods import ballot_method
from ..quantities import MAX_DRAWS, exact, percentage, whole
from ..result_types import ComparisonRiskResult, ComparisonTableResult

_MOST_SHOWN = 100  # rows, and columns


class ComparisonForm(TypedDict):
    method: str
    ballots: str
    lead: str
    risk: str


def _rule(form: ComparisonForm) -> tuple[int, int, Fraction]:
    ballots = whole(form["ballots"], "ballots", 1, label="The number of ballots")
    lead = whole(form["lead"], "lead", 1, ballots, "The lead")
    return ballots, lead, percentage(form["risk"], "risk", "The risk limit")


def table(form: ComparisonForm, rows: str, columns: str) -> ComparisonTableResult:
    height = whole(rows, "rows", 1, _MOST_SHOWN, "The number of rows")
    width = whole(columns, "columns", 1, _MOST_SHOWN, "The number of columns")
    ballots, lead, limit = _rule(form)
    flags = TableFlags(ballots=ballots, lead=lead, risk=limit, rows=height, columns=width)
    return comparison_rule.table(ballot_method(form["method"]), flags)


def risk(form: ComparisonForm, one_vote: str, two_vote: str, draws: str) -> ComparisonRiskResult:
    rates = [
        _rate(one_vote, "one_vote", "The one-vote rate"),
        _rate(two_vote, "two_vote", "The two-vote rate"),
    ]
    most = whole(draws, "sizes", 1, MAX_DRAWS, "The most draws")
    ballots, lead, limit = _rule(form)
    flags = RiskFlags(ballots=ballots, lead=lead, risk=limit, error_rates=rates)
    return comparison_rule.risk(ballot_method(form["method"]), flags, f"1-{most}")


def _rate(text: str, field: str, label: str) -> Fraction:
    """A percentage that may be 0."""
    return exact(text, field, label) and percentage(text, field, label)
