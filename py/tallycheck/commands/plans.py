"""Round sizes, expected totals, and the methods side by side."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NotRequired, TypedDict

from .. import progress
from ..audit.comparison import ComparisonStanding
from ..audit.contest import Contest
from ..audit.form import chance_of, setup_json
from ..audit.polling import PollingStanding, TestMaker
from ..audit.scopes import Scope
from ..audit.setup import read_setup
from ..planning.finish_chance import Forecast
from ..planning.round_sizes import expected_total, round_size, typical_draws
from ..planning.size_rules import ChanceRule, GrowthRule, SizeRule
from ..quantities import proportion
from ..result_types import MethodPlan, PlanExtras, PlanResult, RoundPlan
from ..rules.polling.live_methods import METHODS, Method
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.null import null_at
from ..rules.polling.priors import REPORTED, winning_hypothesis
from ..rules.polling.worst_overlap import WorstOverlap
from .forms import SetupForm
from .reported import unlisted, untested
from .totals import Totals, counted

USUAL_CHANCES = (Fraction(7, 10), Fraction(8, 10), Fraction(9, 10))
_MARGINS = (Fraction(1), Fraction(3, 4), Fraction(1, 2), Fraction(1, 4))
_MINERVA_GROWTH = Fraction(3, 2)
# Finding one ballot at random takes about as long as counting four in a stack.
_HAND_COUNT_SHARE = Fraction(1, 4)


class Plan(TypedDict):
    """`typical` for an audit that goes ballot by ballot; otherwise the chosen option's keys."""

    ballots: int
    options: list[RoundPlan]
    hand_count_easier: bool
    typical: NotRequired[int]
    target: NotRequired[float]
    round_size: NotRequired[int]
    chance: NotRequired[float]
    expected_total: NotRequired[int]


def hand_count_is_easier(draws: int, ballots: int) -> bool:
    return draws >= _HAND_COUNT_SHARE * ballots


def _later_rule(method: Method, first: int, chance: Fraction) -> SizeRule:
    return GrowthRule(first, _MINERVA_GROWTH) if method.fixed_sizes else ChanceRule(chance)


def next_round(
    forecast: Forecast, method: Method, target: Fraction, growth: Fraction | None = None
) -> RoundPlan:
    size, chance = round_size(forecast, float(target))
    total = forecast.drawn
    if size:
        rule = GrowthRule(size, growth) if growth else _later_rule(method, size, target)
        total = expected_total(forecast, forecast, size, rule, 1)
    work = max(size, total - forecast.drawn)
    return {
        "target": float(target),
        "round_size": size,
        "chance": chance,
        "expected_total": total,
        "hand_count_easier": bool(forecast.pairs)
        and (chance < target or hand_count_is_easier(work, forecast.ballots)),
    }


def plan(totals: Totals, chance: object, compare: bool = False) -> PlanResult:
    target, standing = proportion(chance, "chance"), totals.standing()
    forecast = standing.forecast()
    certainty = standing.census.certainty(0)
    if certainty:
        forecast = replace(forecast, pairs=())
    # Which pairs are open comes from the decision. Sizes assume no ballot marks both of a pair.
    plain = tuple(
        replace(pair, test=pair.test.test) if isinstance(pair.test, WorstOverlap) else pair
        for pair in forecast.pairs
        if totals.replacement or sum(pair.sample) <= totals.ballots
    )
    result = next_round(replace(forecast, pairs=plain), totals.method, target)
    if len(plain) < len(forecast.pairs) or certainty in ("wrong", "unsettled"):
        left = forecast.most_draws
        result |= {"round_size": left, "chance": 0.0, "hand_count_easier": left > 0}
    warnings = list(unlisted(totals.scope, "not-found"))
    if result["hand_count_easier"]:
        warnings.append("A full hand count would probably be less work than this sample.")
    if totals.rounds and forecast.pairs and totals.method.round_only:
        warnings.append(
            "Minerva's sizes must all be fixed in advance: use this one only if it was."
            if totals.method.fixed_sizes
            else "Use this size only if it was fixed before the seed, or if every round has a "
            "fresh seed."
        )
    extras: PlanExtras = {}
    if compare:
        extras["comparison"] = comparison(
            [totals.contest], totals.ballots, totals.risk, target, [totals.scope]
        )
    return {
        **result,
        "decision": standing.decision(0),
        **counted(standing),
        "outcome": totals.contest.outcome_words,
        "warnings": warnings,
        "notes": list(untested(totals.contest)),
        "ballots": totals.ballots,
        **extras,
    }


def comparison(
    contests: Sequence[Contest],
    ballots: int,
    risk: Fraction,
    target: Fraction,
    scopes: Sequence[Scope],
) -> list[MethodPlan]:
    """Each method's first round, and how it fares if the true margin is smaller."""
    ways = [(method, method.sampling(None)) for method in METHODS.values()]
    ways.insert(3, (METHODS["bravo"], False))
    rows: list[MethodPlan] = []
    for done, (method, replacement) in enumerate(ways):
        progress.report("Comparing the methods", done, len(ways))
        tests = _default_tests(method, risk, replacement)
        forecast = PollingStanding(contests, ballots, replacement, tests, scopes=scopes).forecast()
        size, _ = round_size(forecast, float(target))
        rule, truths = (
            _later_rule(method, size, target),
            [forecast.with_margin(m) for m in _MARGINS],
        )
        is_variant = method.replacement is None and not replacement
        rows.append(
            {
                "method": method.name,
                "title": f"{method.title} without replacement" if is_variant else method.title,
                "replacement": replacement,
                "round_size": size,
                "margins": [float(margin) for margin in _MARGINS],
                "chances": [truth.chance(size) for truth in truths],
                "expected_totals": [expected_total(forecast, t, size, rule, 1) for t in truths],
            }
        )
    return rows


def usual_polling_total(contest: Contest, scope: Scope, risk: Fraction, target: Fraction) -> int:
    """The draws to expect in all, with the method that polling in rounds uses by default."""
    method = METHODS["bayes-rla-rounds"]
    tests = _default_tests(method, risk, False)
    forecast = PollingStanding([contest], scope.ballots, False, tests, scopes=[scope]).forecast()
    return next_round(forecast, method, target)["expected_total"]


def _default_tests(method: Method, risk: Fraction, replacement: bool) -> TestMaker:
    def test_for(share: Fraction, ballots: int, null_share: Fraction) -> LiveTest:
        null = null_at(null_share)
        prior = partial(winning_hypothesis, REPORTED, ballots, null=null)
        return method.pair_test(ballots, risk, share, replacement, prior, null)

    return test_for


def plan_form(form: SetupForm) -> Plan:
    """For the set-up form, before any audit exists."""
    setup = read_setup(setup_json(dict(form), first_round=1))
    standing = setup.new_standing()
    if isinstance(standing, ComparisonStanding):
        size, units = standing.more_draws() or 1, setup.sampler.units or 0
        # Counting a drawn batch is no slower than counting it in a full count.
        easier = size >= units if setup.unit == "batch" else hand_count_is_easier(size, units)
        plan: Plan = {"ballots": setup.ballots, "options": [], "hand_count_easier": easier}
        return {**plan, "typical": size, "round_size": standing.round_size()}
    assert isinstance(standing, PollingStanding) and isinstance(setup.method, Method)
    forecast = standing.forecast()
    if not setup.first_round:
        typical = typical_draws(forecast) or setup.ballots
        easier = hand_count_is_easier(typical, setup.ballots)
        return {
            "ballots": setup.ballots,
            "typical": typical,
            "hand_count_easier": easier,
            "options": [],
        }
    target = chance_of(dict(form))
    growth = setup.size_rule.factor if isinstance(setup.size_rule, GrowthRule) else None
    chances = sorted({*USUAL_CHANCES, target})
    options = [next_round(forecast, setup.method, chance, growth) for chance in chances]
    chosen = next(option for option in options if option["target"] == float(target))
    return {
        "ballots": setup.ballots,
        "options": options,
        "target": chosen["target"],
        "round_size": chosen["round_size"],
        "chance": chosen["chance"],
        "expected_total": chosen["expected_total"],
        "hand_count_easier": chosen["hand_count_easier"],
    }


def compare_form(form: SetupForm) -> list[MethodPlan]:
    setup = read_setup(setup_json(dict(form), first_round=1))
    return comparison(
        setup.contests, setup.ballots, setup.risk, chance_of(dict(form)), setup.scopes
    )
