"""The paper's open questions, answered exactly for one election and schedule.

With boundaries that rise in k, more true votes never make confirmation less likely. So the
largest risk is at the narrowest loss, and the other answers can be found by search.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from math import inf, log

from ...errors import InputError
from ...numerics.search import Probe, first_passing
from .average_errors import prior_errors
from .hypotheses import HardestTie, Hypothesis, KnownShare, KnownTally
from .likelihood_ratio import RatioTest
from .lookup_table import Table
from .table_rules import ClipRule, RatioRule, TableRule

_ROUNDING = 1e-12  # of an exact pass; a risk this near the limit counts as over it
_MOST_DECADES = 300  # a threshold must fit a float


def largest_risk(rule: TableRule, table: Table, stop_at_k_minus: bool = False) -> float:
    return rule.outcome(table, rule.ballots // 2, stop_at_k_minus).confirm


def _within_limit(rule: TableRule, chance: float) -> Probe:
    return chance + _ROUNDING <= rule.risk, log(rule.risk / chance) if chance else inf


def closest_safe_loss(rule: TableRule, table: Table, stop_at_k_minus: bool = False) -> int | None:
    """The most votes a wrongly reported winner can have, with the risk still within the limit."""
    half = rule.ballots // 2

    def probe(shortfall: int) -> Probe:
        return _within_limit(rule, rule.outcome(table, half - shortfall, stop_at_k_minus).confirm)

    # The search starts half a standard error of the last sample below a tie.
    step = max(1, round(rule.ballots / table.sizes[-1] ** 0.5 / 4))
    if probe(0)[0]:
        return half
    shortfall = first_passing(probe, 1, half, step)
    return half - shortfall if shortfall <= half else None


def _paper_null(rule: RatioRule) -> Hypothesis:
    losing, half = rule.upper.losing, rule.ballots // 2
    return KnownTally(half, rule.ballots - half) if isinstance(losing, HardestTie) else losing


def lemma_errors(rule: TableRule, table: Table) -> tuple[float, float] | None:
    """P_M and P_U, for a rule that has a prior."""
    if not isinstance(rule, RatioRule):
        return None
    winning, losing = rule.upper.winning, _paper_null(rule)
    if rule.lower is None and isinstance(losing, KnownShare | KnownTally):
        votes = (
            losing.winner_votes if isinstance(losing, KnownTally) else losing.share * rule.ballots
        )
        return rule.outcome(table, int(votes)).confirm, 0.0
    return prior_errors(table, winning, losing)


@dataclass(frozen=True)
class Calibration:
    rule: TableRule
    table: Table
    threshold: float  # on the ratio; for CLIP, the constant
    risk: float


def calibrate(rule: TableRule, sizes: Sequence[int]) -> Calibration:
    """The most lenient threshold whose largest risk on this schedule is within the limit."""
    # A long schedule makes each try slow, so it gets a coarser grid: steps of about 0.1%.
    steps_per_decade = 10**6 if len(sizes) <= 200 else 2000
    tried: dict[int, Calibration] = {}
    risks: dict[tuple[int, ...], float] = {}

    def probe(step: int) -> Probe:
        # Nine digits tell the finest steps apart, and are the same on every machine.
        threshold = Context(prec=9).power(10, Decimal(step) / steps_per_decade)
        candidate = _with_threshold(rule, Fraction(threshold))
        table = candidate.table(sizes)
        key = tuple(table.k_plus)
        if key not in risks:
            risks[key] = largest_risk(candidate, table)
        passed, measure = _within_limit(rule, risks[key])
        if passed:
            tried.clear()  # the search only ever moves a pass downwards
            tried[step] = Calibration(candidate, table, float(threshold), risks[key])
        return passed, measure

    limit = _MOST_DECADES * steps_per_decade
    step = first_passing(probe, -limit, limit, steps_per_decade // 2)
    if step not in tried:
        raise InputError("calibrate: no threshold holds this rule to the limit.", "calibrate")
    best = tried[step]
    k_minus = [
        min(low, high - 1) for low, high in zip(best.table.k_minus, best.table.k_plus, strict=True)
    ]
    return replace(best, table=replace(best.table, k_minus=k_minus))


def _with_threshold(rule: TableRule, threshold: Fraction) -> TableRule:
    note = "Calibrated for exactly these sizes, two candidates and no other ballots."
    if isinstance(rule, ClipRule):
        return replace(rule, squared_constant=threshold**2, flaw=None, note=note)
    if not isinstance(rule, RatioRule):
        raise InputError(f"calibrate does not apply to {rule.method}.", "calibrate")
    upper = RatioTest(rule.upper.winning, _paper_null(rule), threshold)
    return replace(rule, upper=upper, flaw=None, note=note)
