"""`check` and `plan` for ballot comparison: one contest, its draws and their discrepancies."""

from fractions import Fraction

from ..audit.comparison import BettingRule, ComparedClaim
from ..audit.standing import Standing
from ..errors import InputError
from ..planning import comparison_sizes
from ..quantities import proportion, whole
from ..result_types import CheckedClaim, ComparisonCheckResult, ComparisonPlanResult
from ..rules.comparison.betting import BettingTest, ComparisonMethod
from ..rules.comparison.discrepancies import Discrepancies, ballot_bound
from . import kinds
from .comparison_rule import error_rates
from .flags import CheckFlags, Number, PlanFlags, or_default
from .plans import hand_count_is_easier
from .reported import Reported, unlisted, untested

_HAND_COUNT = "A full hand count would probably be less work than this sample."


class _Sample:
    def __init__(self, method: ComparisonMethod, reported: Reported, flags: CheckFlags) -> None:
        self.risk = proportion(flags.get("risk"), "risk")
        self.contest, self.scope = reported.held(flags.get("ballots"))
        self.ballots = self.scope.ballots
        self.draws = whole(flags.get("draws"), "draws")
        names = Discrepancies._fields
        self.found = Discrepancies(*(whole(or_default(flags.get(n), 0), n) for n in names))
        if sum(self.found) > self.draws:
            raise InputError(
                f"There are more discrepancies ({sum(self.found):,}) than draws ({self.draws:,}). "
                "Give every draw so far, including those with a discrepancy.",
                "draws",
            )
        # In votes, so that a vote moved from one side of a claim to the other is worth two.
        self.leads = {
            claim: Fraction(2 * self.contest.lead(claim), claim.highest - claim.lowest)
            for claim in self.contest.claims
        }
        self.claims = sorted(self.leads, key=self.leads.__getitem__)
        self.one_vote = self.claims[0].one_vote_taint
        self.tests = [
            ComparedClaim(
                claim,
                BettingTest(method, ballot_bound(self.ballots, self.leads[claim]), self.risk),
                self.ballots,
            )
            for claim in self.claims
        ]
        # The closest claim alone bears the discrepancies.
        for tested in self.tests:
            is_closest = tested is self.tests[0]
            tested.push(self.draws, self.found.taints(self.one_vote) if is_closest else {})
        self.standing = Standing(self.contest, BettingRule(self.tests), self.ballots, True)
        self.warnings = list(unlisted(self.scope, "over2"))

    def checked(self) -> list[CheckedClaim]:
        return [
            {
                "claim": tested.claim.words(self.contest.candidates),
                "lead": int(self.leads[tested.claim]),
                "p_value": tested.p_value,
                "confirmed": tested.confirmed,
                "draws_needed": tested.test.draws_needed(tested.taints),
            }
            for tested in self.tests
        ]

    @property
    def notes(self) -> list[str]:
        if len(self.claims) == 1 or not any(self.found):
            return list(untested(self.contest))
        closest = self.claims[0].words(self.contest.candidates)
        return [
            f"The discrepancies were applied to the closest claim, that {closest}. Count an "
            "overstatement of any claim, and an understatement only if it is one for every claim.",
            *untested(self.contest),
        ]


def _most_needed(claims: list[CheckedClaim]) -> int:
    return max(claim["draws_needed"] or 0 for claim in claims)


def check(method: ComparisonMethod, reported: Reported, flags: CheckFlags) -> ComparisonCheckResult:
    sample = _Sample(method, reported, flags)
    claims = sample.checked()
    is_confirmed, needed = sample.standing.decision == "confirm", _most_needed(claims)
    is_long = not is_confirmed and hand_count_is_easier(needed - sample.draws, sample.ballots)
    return {
        "decision": "confirm" if is_confirmed else "continue",
        "outcome": sample.contest.outcome_words,
        "p_value": max(claim["p_value"] for claim in claims),
        "draws": sample.draws,
        "draws_needed": needed,
        "claims": claims,
        "warnings": sample.warnings + ([_HAND_COUNT] if is_long else []),
        "notes": sample.notes,
    }


def plan(
    method: ComparisonMethod, reported: Reported, flags: PlanFlags, wanted: Number
) -> ComparisonPlanResult:
    draws = whole(or_default(flags.get("draws"), 0), "draws")
    sample = _Sample(method, reported, flags | {"draws": draws})
    target = proportion(or_default(wanted, "0.9"), "chance")
    rates = error_rates(or_default(flags.get("error_rates"), "0,0")).with_not_found(
        sample.scope.lost_share
    )
    claims, test, ballots = sample.checked(), sample.tests[0].test, sample.ballots
    is_confirmed = sample.standing.decision == "confirm"
    size, chance, more = 0, 1.0, 0
    if not is_confirmed:
        size = more = _most_needed(claims) - sample.draws
    if not claims[0]["confirmed"]:
        ahead = comparison_sizes.forecast(
            test, rates, ballots, sample.draws, sample.found, sample.one_vote
        )
        closest, chance = comparison_sizes.round_size(ahead, target)
        size, more = max(size, closest), max(more, round(ahead.expected_ballots))
    falls_short = chance < target - 1e-9
    is_hopeless = falls_short and rates.erase_lead(test.bound, sample.one_vote)
    is_long = is_hopeless or hand_count_is_easier(max(size, more), ballots)
    warnings = sample.warnings + ([_HAND_COUNT] if is_long else [])
    if falls_short:
        warnings.append(
            f"At these error rates {size:,} draws do not reach the chance asked for. The plan "
            "looks no further, so the expected total is too low."
        )
    assumed = (
        f"This assumes one-vote overstatements in {100 * rates.one_vote:.3g}% of draws and "
        f"two-vote ones in {100 * rates.two_vote:.3g}%, and a stop at the first draw that confirms."
        if any(rates)
        else "This assumes no further discrepancy. Give error-rates to allow for some."
    )
    result: ComparisonPlanResult = {
        "target": float(target),
        "round_size": size,
        "chance": chance,
        "expected_total": sample.draws + more,
        "hand_count_easier": is_long,
        "decision": "confirm" if is_confirmed else "continue",
        "outcome": sample.contest.outcome_words,
        "every_ballot_read": False,
        "certain_winners": None,
        "reason": None,
        "ballots": ballots,
        "by_error_rate": kinds.by_error_rate(test, sample.scope, sample.one_vote),
        "warnings": warnings,
        "notes": sample.notes + ([] if is_confirmed else [assumed]),
    }
    if flags.get("batch_size") is not None:
        size = whole(flags["batch_size"], "batch_size", 1)
        result["kinds"] = kinds.side_by_side(sample.contest, sample.scope, target, size, test)
        result["notes"].append(kinds.assumed(sample.scope))
    return result
