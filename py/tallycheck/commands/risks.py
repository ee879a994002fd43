"""A rule's exact behaviour, and the simulations that cross-check it."""

from dataclasses import dataclass
from math import exp

from ..errors import InputError
from ..quantities import whole
from ..result_types import Calibrated, RiskExtras, RiskResult, Saving, Simulated, UrnResult
from ..rules.polling import open_questions as questions
from ..rules.polling.beta_prior import BetaSide
from ..rules.polling.hypotheses import Count
from ..rules.polling.likelihood_ratio import RatioTest
from ..rules.polling.lookup_table import Table
from ..rules.polling.priors import HALF, parse_prior
from ..rules.polling.simulation import MAX_TRIALS, Estimate, polya_upset, simulate_audits
from ..rules.polling.table_rules import RuleOptions, TableRule
from .tables import describe, rule_and_table

PERCENTILES = (25, 50, 75, 90, 99)
_SAVING_SHARES = (51, 52, 55, 60)


@dataclass(frozen=True)
class Questions:
    true_votes: object = None
    stop_at_k_minus: bool = False
    prior_errors: bool = False
    closest: bool = False
    calibrate: bool = False
    simulate: object = None
    seed: str = "1"


def risk(options: RuleOptions, sizes: object, asked: Questions) -> RiskResult:
    rule, table = rule_and_table(options, sizes)
    half, stop = rule.ballots // 2, asked.stop_at_k_minus
    votes = whole(
        half if asked.true_votes is None else asked.true_votes, "true_votes", 0, rule.ballots
    )
    trials = None if asked.simulate is None else whole(asked.simulate, "simulate", 1, MAX_TRIALS)
    extras: RiskExtras = {}
    if asked.calibrate:
        calibration = questions.calibrate(rule, table.sizes)
        extras["calibration"] = _savings(rule, table, calibration, votes)
        rule, table = calibration.rule, calibration.table
    outcome = rule.outcome(table, votes, stop)
    largest = None
    if votes == half and not stop:
        largest = outcome.confirm
    elif rule.flaw or asked.closest:
        largest = questions.largest_risk(rule, table)
    if largest is not None:
        extras["largest_risk"] = largest
    if asked.prior_errors:
        extras["p_m"], extras["p_u"] = questions.lemma_errors(rule, table) or (None, None)
    if asked.closest:
        extras["closest_safe_votes"] = questions.closest_safe_loss(rule, table, stop)
    if trials:
        endings, mean = simulate_audits(rule, table, votes, stop, trials, asked.seed)
        extras["simulation"] = {
            "confirm": _simulated(endings["confirm"]),
            "hand_count": _simulated(endings["hand_count"]),
            "undecided": _simulated(endings["undecided"]),
            "expected_ballots": mean,
            "trials": trials,
            "seed": asked.seed,
        }
    return {
        **describe(rule, largest),
        "true_votes": votes,
        "confirm": outcome.confirm,
        "hand_count": outcome.hand_count,
        "undecided": outcome.undecided,
        "expected_ballots": outcome.expected_ballots,
        "percentiles": {str(p): outcome.percentile(p / 100) for p in PERCENTILES},
        "error_bound": outcome.error_bound,
        **extras,
    }


def _simulated(estimate: Estimate) -> Simulated:
    return {"value": estimate.value, "standard_error": estimate.standard_error}


def _savings(
    rule: TableRule, table: Table, calibration: questions.Calibration, votes: int
) -> Calibrated:
    wins = votes > rule.ballots // 2
    tallies = [votes] if wins else sorted({-(-rule.ballots * s // 100) for s in _SAVING_SHARES})
    savings: list[Saving] = []
    for tally in tallies:
        before = rule.outcome(table, tally).expected_ballots
        after = calibration.rule.outcome(calibration.table, tally).expected_ballots
        savings.append(
            {"true_votes": tally, "before": before, "after": after, "saved": before - after}
        )
    return {
        "threshold": calibration.threshold,
        "risk_before": questions.largest_risk(rule, table),
        "risk_after": calibration.risk,
        "k_plus": calibration.table.plus_cells(),
        "expected_ballots": savings,
    }


def urn(
    ballots: object, size: object, winner_votes: object, prior: str, trials: object, seed: str
) -> UrnResult:
    total = whole(ballots, "ballots", 1)
    n = whole(size, "size", 0, total)
    k = whole(winner_votes, "winner_votes", 0, n)
    sides = parse_prior(prior, total) if prior.startswith(("uniform", "beta")) else None
    if sides is None or not isinstance(sides.losing, BetaSide):
        raise InputError("prior: the Polya urn needs uniform or beta:A,B.", "prior")
    runs = whole(trials, "trials", 1, MAX_TRIALS)
    losing = sides.losing
    estimate, exact = polya_upset(
        total, Count(k, n - k), losing.exact_a, losing.exact_b, runs, seed
    )
    log_odds = RatioTest(sides.winning, losing, HALF).log_ratio(k, n - k)
    return {
        "simulated_upset": estimate.value,
        "standard_error": estimate.standard_error,
        "exact_upset": exact,
        "exact_upset_even_sides": 1 / (1 + exp(min(700.0, log_odds))),
        "trials": runs,
        "seed": seed,
        "risk_limiting": False,
        "warnings": [
            "An upset probability is an average over wrong outcomes: it is not risk-limiting."
        ],
    }
