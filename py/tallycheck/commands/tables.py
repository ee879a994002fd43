"""Lookup tables, and the decision for one sample."""

from math import exp
from typing import TypedDict

from ..errors import InputError
from ..quantities import percent_text, whole
from ..quantities import sizes as read_sizes
from ..result_types import Decision, Described, TableColumns, TableExtras, TableResult
from ..rules.polling.lookup_table import Table, ratio_table
from ..rules.polling.open_questions import calibrate as calibrated
from ..rules.polling.open_questions import largest_risk
from ..rules.polling.table_rules import RatioRule, RuleOptions, TableRule, build_rule

# A table must appear at once, so the risk in its warning covers only this many rows and ballots.
# The `risk` command has no such bound.
_WARNING_ROWS = 2000
_WARNING_BALLOTS = 200_000


class LookUp(TypedDict):
    decision: Decision
    reason: str


def rule_and_table(
    options: RuleOptions, sizes: object, calibrate: bool = False, with_k_minus: bool = True
) -> tuple[TableRule, Table]:
    rule = build_rule(options)
    schedule = read_sizes(sizes, rule.largest_size)
    if calibrate:
        result = calibrated(rule, schedule)
        return result.rule, result.table
    if isinstance(rule, RatioRule) and not with_k_minus:
        return rule, ratio_table(rule.upper, None, schedule, rule.ballots)
    return rule, rule.table(schedule)


def describe(rule: TableRule, risk: float | None, scope: str = "On these sizes") -> Described:
    """What is said of a rule wherever it appears."""
    warnings = []
    if rule.flaw:
        figure = "" if risk is None else f" {scope} its exact largest risk is {risk:.4g}."
        warnings.append(f"This rule is not risk-limiting: {rule.flaw}.{figure}")
    return {
        "method": rule.method,
        "ballots": rule.ballots,
        "risk_limit": float(rule.risk),
        "risk_limiting": rule.flaw is None,
        "warnings": warnings,
        "notes": [rule.note] if rule.note else [],
    }


def _describe_quickly(rule: TableRule, table: Table) -> tuple[Described, float | None]:
    """With a flawed rule's largest risk, if that could be found for the whole table."""
    if not rule.flaw:
        return describe(rule, None), None
    rows = sum(size <= _WARNING_BALLOTS for size in table.sizes[:_WARNING_ROWS]) or 1
    head = Table(table.sizes[:rows], table.k_plus[:rows], table.k_minus[:rows])
    risk = largest_risk(rule, head)
    if rows == len(table.sizes):
        return describe(rule, risk), risk
    scope = f"Up to {head.sizes[-1]:,} ballots (`risk` covers every size),"
    return describe(rule, risk, scope), None


def columns(table: Table) -> TableColumns:
    return {"n": list(table.sizes), "k_plus": table.plus_cells(), "k_minus": table.minus_cells()}


def table(
    options: RuleOptions, sizes: object, calibrate: bool = False, winner_votes: object = None
) -> TableResult:
    rule, rows = rule_and_table(options, sizes, calibrate)
    described, risk = _describe_quickly(rule, rows)
    extras: TableExtras = {} if risk is None else {"largest_risk": risk}
    if winner_votes is not None:
        found = look_up(rule, rows, winner_votes)
        extras["decision"], extras["reason"] = found["decision"], found["reason"]
    return {**described, **columns(rows), **extras}


def look_up(rule: TableRule, table: Table, winner_votes: object) -> LookUp:
    """At the table's last size."""
    n, k_plus, k_minus = table.sizes[-1], table.k_plus[-1], table.k_minus[-1]
    k = whole(winner_votes, "winner_votes", label="The winner's votes (k)")
    if k > n:
        raise InputError(f"The winner's votes (k) cannot exceed the {n:,} drawn.", "winner_votes")
    decision: Decision
    if k >= k_plus:
        decision, reason = "confirm", f"k = {k:,} is at least k+ = {k_plus:,}."
    elif k <= k_minus:
        decision, reason = "hand-count", f"k = {k:,} is at most k- = {k_minus:,}."
    else:
        above = (
            f"k = {k:,} is below k+ = {k_plus:,}" if k_plus <= n else "No k confirms at this size"
        )
        below = f"k is above k- = {k_minus:,}" if k_minus >= 0 else "none calls for a hand count"
        decision, reason = "continue", f"{above}, and {below}."
    if isinstance(rule, RatioRule):
        logarithm = rule.upper.log_ratio(k, n - k)
        ratio = f"{exp(logarithm):.5g}" if logarithm < 700 else "above 1e300"
        reason += (
            f" The likelihood ratio is {ratio}; confirming at {percent_text(rule.risk)} takes "
            f"more than {float(rule.upper.threshold):.5g}."
        )
    flaw = " This rule is not risk-limiting." if rule.flaw else ""
    return {"decision": decision, "reason": reason + flaw}
