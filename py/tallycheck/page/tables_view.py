"""The Tables view: up to four rules side by side."""

from math import exp, sqrt
from typing import Any, TypedDict

from .. import progress
from ..commands import risks, tables
from ..commands.tables import LookUp
from ..errors import InputError
from ..files.prior_weights import read_weights
from ..files.tables.csv_text import csv_text
from ..files.tables.reader import File
from ..numerics.tails import log_urn_above
from ..quantities import MAX_BALLOTS, whole
from ..result_types import Described, RiskResult, TableColumns
from ..rules.polling.beta_prior import BetaSide
from ..rules.polling.exact_risk import Endings
from ..rules.polling.hypotheses import Hypothesis, KnownShare, KnownTally, Mixture
from ..rules.polling.lookup_table import Table
from ..rules.polling.open_questions import largest_risk
from ..rules.polling.table_rules import (
    OPTIONS,
    RatioRule,
    RoundRule,
    RuleOptions,
    TableRule,
    build_rule,
)
from .forms import RiskForm, RuleForm

_CHART_POINTS = 400
_PRIOR_BINS = 50
_CURVE_STEPS = (-1, -0.5, 0, 0.5, 1, 1.5, 2, 3, 4, 6, 9, 14)  # in standard deviations of the share


class BoundaryChart(TypedDict):
    n: list[int]
    upper: list[float | None]
    lower: list[float | None]


class PriorBins(TypedDict):
    winning: list[float]
    losing: list[float]


class RuleTable(Described, TableColumns):
    chart: BoundaryChart
    prior: PriorBins | None


class LargestRisk(Described):
    largest_risk: float


class Curve(TypedDict):
    confirm: list[float]
    ballots: list[float]


class CurveData(TypedDict):
    shares: list[float]
    rules: list[Curve]


def rule_options(form: RuleForm) -> RuleOptions:
    """The form keeps every field; only those that the method reads are passed on."""
    method = form.get("method")
    wanted = OPTIONS.get(str(method), set())
    if "prior" in wanted:
        wanted = wanted - {"share"}
    values: dict[str, Any] = {
        name: value for name, value in form.items() if name in wanted and value not in (None, "")
    }
    weights = None
    if values.get("prior") == "file" and form.get("prior_text"):
        weights = read_weights(File("The prior", form["prior_text"].encode(errors="replace")))
    return RuleOptions(method, form.get("ballots"), form.get("risk"), weights=weights, **values)


def prior_text(file: File) -> str:
    """A prior's file as text, which a link can carry."""
    read_weights(file)
    return "\n".join(
        "\t".join(" ".join(c.split()) for c in row.cells) for row in file.sheets[0].rows
    )


def table(form: RuleForm) -> RuleTable:
    rule, rows = tables.rule_and_table(
        rule_options(form), form["sizes"], bool(form.get("calibrate"))
    )
    stride = -(-len(rows.sizes) // _CHART_POINTS)
    if stride > 1 and stride % 2:
        stride += 1  # one parity only, or the boundary looks like a saw
    sizes, plus, minus = (
        list(column[::stride]) for column in (rows.sizes, rows.k_plus, rows.k_minus)
    )
    chart: BoundaryChart = {
        "n": sizes,
        "upper": [k - n / 2 if k <= n else None for n, k in zip(sizes, plus, strict=True)],
        "lower": [k - n / 2 if k >= 0 else None for n, k in zip(sizes, minus, strict=True)],
    }
    return {
        **tables.describe(rule, None),
        **tables.columns(rows),
        "chart": chart,
        "prior": _prior(rule),
    }


def table_csv(form: RuleForm) -> str:
    _, rows = tables.rule_and_table(rule_options(form), form["sizes"], bool(form.get("calibrate")))
    columns = tables.columns(rows)
    return csv_text(
        [list(columns), *zip(columns["n"], columns["k_plus"], columns["k_minus"], strict=True)]
    )


def look_up(form: RuleForm, size: str, winner_votes: str) -> LookUp:
    options = rule_options(form)
    rule = build_rule(options)
    n = whole(size, "size", 1, rule.largest_size, "The sample's size (n)")
    if not form.get("calibrate") and rule.method != "minerva":
        return tables.look_up(rule, rule.table([n]), winner_votes)
    rule, rows = tables.rule_and_table(options, form["sizes"], bool(form.get("calibrate")))
    if n not in rows.sizes:
        raise InputError("This rule holds only at the sizes in its table.", "size")
    return tables.look_up(rule, rule.table(rows.sizes[: rows.sizes.index(n) + 1]), winner_votes)


def risk(form: RuleForm, asked: RiskForm) -> RiskResult:
    questions = risks.Questions(**asked, calibrate=bool(form.get("calibrate")))
    return risks.risk(rule_options(form), form["sizes"], questions)


def _confirming(form: RuleForm) -> tuple[TableRule, Table]:
    """The chance of confirming takes no notice of k-."""
    calibrate = bool(form.get("calibrate"))
    return tables.rule_and_table(rule_options(form), form["sizes"], calibrate, with_k_minus=False)


def risk_of(form: RuleForm) -> LargestRisk:
    rule, rows = _confirming(form)
    largest = largest_risk(rule, rows)
    return {**tables.describe(rule, largest), "largest_risk": largest}


def curves(forms: list[RuleForm]) -> CurveData:
    """Chance of confirming and mean ballots against the true share, on one grid for all."""
    built = list(map(_confirming, forms))
    spread = max(0.5 / sqrt(rows.sizes[-1]) for _, rows in built)
    shares = sorted({min(1.0, max(0.0, round(0.5 + step * spread, 6))) for step in _CURVE_STEPS})
    results: list[Curve] = []
    for index, (rule, rows) in enumerate(built):
        outcomes: list[Endings] = []
        for share in shares:
            progress.report(
                "Computing the curves",
                index * len(shares) + len(outcomes),
                len(built) * len(shares),
            )
            with progress.muted():
                outcomes.append(rule.outcome(rows, _votes(rule, share)))
        results.append(
            {
                "confirm": [outcome.confirm for outcome in outcomes],
                "ballots": [outcome.expected_ballots for outcome in outcomes],
            }
        )
    return {"shares": shares, "rules": results}


def _votes(rule: TableRule, share: float) -> int:
    return rule.ballots // 2 if share == 0.5 else round(share * rule.ballots)


def _prior(rule: TableRule) -> PriorBins | None:
    """Each side's weight in equal bins of the winner's true share."""
    if not isinstance(rule, RatioRule | RoundRule):
        return None
    line = rule.upper if isinstance(rule, RatioRule) else rule.test.upper
    ballots = MAX_BALLOTS if rule.replacement else rule.ballots
    sides: PriorBins = {"winning": [0.0] * _PRIOR_BINS, "losing": [0.0] * _PRIOR_BINS}
    _spread(line.winning, 0.5, ballots, sides["winning"])
    _spread(line.losing, 0.5, ballots, sides["losing"])
    return sides


def _spread(model: Hypothesis, weight: float, ballots: int, bins: list[float]) -> None:
    if isinstance(model, Mixture):
        for part_weight, part in model.parts:
            _spread(part, weight * float(part_weight), ballots, bins)
    elif isinstance(model, BetaSide):
        half = _PRIOR_BINS // 2
        for index in range(half, _PRIOR_BINS) if model.winning else range(half):
            low = index * ballots // _PRIOR_BINS if index else -1
            high = (index + 1) * ballots // _PRIOR_BINS
            if model.winning:
                ends = [log_urn_above(ballots, x, model.a, model.b, 1e-6) for x in (low, high)]
            else:
                ends = [
                    log_urn_above(ballots, ballots - x - 1, model.b, model.a, 1e-6)
                    for x in (high, low)
                ]
            bins[index] += weight * max(
                0.0, exp(ends[0] - model.log_mass) - exp(ends[1] - model.log_mass)
            )
    else:
        if isinstance(model, KnownShare):
            votes = round(model.share * ballots)
        else:
            votes = model.winner_votes if isinstance(model, KnownTally) else ballots // 2
        bins[max(0, -(-votes * _PRIOR_BINS // ballots) - 1)] += weight
