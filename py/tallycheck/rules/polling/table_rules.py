"""Every rule as a lookup table, built from the options that name it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cache
from math import sqrt

from ...errors import InputError, quoted
from ...quantities import MAX_BALLOTS, exact, proportion, whole
from . import clip
from .exact_risk import Endings, Truth, outcome, outcome_by_rounds
from .hypotheses import Count, HardestTie, Hypothesis, KnownShare, KnownTally
from .likelihood_ratio import RatioTest
from .live_methods import METHODS
from .live_tests import LiveTest, advice_test
from .lookup_table import Table, ratio_table
from .minerva import MinervaTest
from .priors import HALF, Prior, parse_prior, winning_share, winning_tally

MAX_ROUNDS = 100  # far more than any audit holds; each is costly to compute exactly

# The options that each method reads, beyond ballots and risk.
OPTIONS = {
    "wald": {"share", "null_share", "beta", "replacement"},
    "traditional": {"share", "beta", "replacement"},
    "bravo": {"share", "replacement", "threshold"},
    "bayes": {"prior"},
    "bayes-rla": {"prior", "threshold", "share"},
    "clip": set(),
    "bayes-rla-rounds": {"prior", "share"},
    "providence": {"share"},
    "minerva": {"share"},
}


@dataclass(frozen=True)
class RuleOptions:
    """As typed. Numbers may be text, such as "5%"."""

    method: str | None = None
    ballots: object = None
    risk: object = None
    prior: str | None = None
    threshold: str | None = None
    share: object = None
    null_share: object = None
    beta: object = None
    replacement: bool | None = None
    weights: Mapping[int, Fraction] | None = None


@dataclass(frozen=True, kw_only=True)
class TableRule(ABC):
    method: str
    ballots: int
    risk: Fraction
    replacement: bool = False
    flaw: str | None = None  # why it is not risk-limiting
    note: str | None = None

    @property
    def largest_size(self) -> int:
        return MAX_BALLOTS if self.replacement else self.ballots

    @abstractmethod
    def table(self, sizes: Sequence[int]) -> Table: ...

    def needed(self, table: Table) -> Callable[[int, int], int]:
        """k+ as a function of the row and of the count at the row before."""
        return lambda row, _: table.k_plus[row]

    def outcome(self, table: Table, true_votes: int, stop_at_k_minus: bool = False) -> Endings:
        return outcome(table, Truth(self.ballots, true_votes, self.replacement), stop_at_k_minus)


@dataclass(frozen=True, kw_only=True)
class RatioRule(TableRule):
    upper: RatioTest
    lower: RatioTest | None

    def table(self, sizes: Sequence[int]) -> Table:
        return ratio_table(self.upper, self.lower, sizes, self.ballots)


@dataclass(frozen=True, kw_only=True)
class ClipRule(TableRule):
    squared_constant: Fraction

    def table(self, sizes: Sequence[int]) -> Table:
        return clip.clip_table(self.squared_constant, sizes)


@dataclass(frozen=True, kw_only=True)
class RoundRule(TableRule):
    test: LiveTest

    def table(self, sizes: Sequence[int]) -> Table:
        if len(sizes) > MAX_ROUNDS:
            raise InputError(
                f"sizes: {self.method} decides by rounds, and takes at most {MAX_ROUNDS}.", "sizes"
            )
        if isinstance(self.test, MinervaTest):
            k_plus = [self.test.k_plus(tuple(sizes[: row + 1])) for row in range(len(sizes))]
        else:
            k_plus = [self.test.votes_needed([], size) for size in sizes]
        lower = self.test.lower
        return Table(sizes, k_plus, [lower.first(size) - 1 if lower else -1 for size in sizes])

    def needed(self, table: Table) -> Callable[[int, int], int]:
        if isinstance(self.test, MinervaTest):
            return super().needed(table)
        guesses = list(table.k_plus)

        @cache
        def needed(row: int, won: int) -> int:
            earlier = [Count(won, table.sizes[row - 1] - won)] if row else []
            guesses[row] = self.test.votes_needed(earlier, table.sizes[row], guesses[row])
            return guesses[row]

        return needed

    def outcome(self, table: Table, true_votes: int, stop_at_k_minus: bool = False) -> Endings:
        truth = Truth(self.ballots, true_votes, self.replacement)
        return outcome_by_rounds(table, self.needed(table), truth, stop_at_k_minus)


def refuse_unused(options: RuleOptions) -> None:
    """An option that is silently ignored would give a table other than the one asked for."""
    method = str(options.method)
    always = {"method", "ballots", "risk", "weights", *OPTIONS[method]}
    harmless = {
        "replacement": method in ("providence", "minerva"),
        "beta": options.beta if method == "bravo" and options.beta in (0, "0") else None,
        "threshold": "strict" if method in METHODS else options.threshold,
    }
    for name in (field.name for field in fields(options)):
        value = getattr(options, name)
        if name not in always and value is not None and value != harmless.get(name):
            raise InputError(f"{name.replace('_', '-')} does not apply to {method}.", name)
    if options.threshold not in (None, "strict", "paper"):
        raise InputError(
            f"threshold must be strict or paper, not {quoted(options.threshold)}.", "threshold"
        )


def build_rule(options: RuleOptions) -> TableRule:
    method = options.method
    if method not in OPTIONS:
        raise InputError(
            f"method must be one of {', '.join(OPTIONS)}, not {quoted(method or '')}.", "method"
        )
    refuse_unused(options)
    ballots, risk = whole(options.ballots, "ballots", 1), proportion(options.risk, "risk")
    if risk >= HALF and (method not in METHODS or options.threshold == "paper"):
        raise InputError(f"risk must be below 0.5 (50%) for {method}.", "risk")
    if method in ("wald", "traditional", "bravo"):
        return _wald(options, ballots, risk)
    if method in ("bayes", "bayes-rla"):
        return _bayes(options, ballots, risk)
    if method == "clip":
        return _clip(ballots, risk)
    live = METHODS[method]
    replacement = live.sampling(options.replacement)
    share = HALF if live.has_prior else winning_share(options.share, "share")
    test = live.pair_test(
        ballots, risk, share, replacement, lambda _: prior_of(options, ballots).winning
    )
    note = "Each row is for a first round of that size. A later round's k+ depends on the last."
    return RoundRule(
        method=method,
        ballots=ballots,
        risk=risk,
        replacement=replacement,
        test=test,
        note=None if live.fixed_sizes else note,
    )


def prior_of(options: RuleOptions, ballots: int) -> Prior:
    share = None if options.share is None else winning_share(options.share, "share")
    text = options.prior or ("uniform" if share is None else "reported")
    return parse_prior(text, ballots, share, options.weights)


def _wald(options: RuleOptions, ballots: int, risk: Fraction) -> TableRule:
    method, replacement = str(options.method), options.replacement is not False
    share = winning_share(options.share, "share")
    null_share = exact(options.null_share, "null_share") if method == "wald" else HALF
    if not 0 <= null_share <= HALF:
        raise InputError("null-share must be from 0 to 0.5 (50%).", "null_share")
    default_beta = 0 if method == "bravo" else risk
    beta = exact(default_beta if options.beta is None else options.beta, "beta")
    if not 0 <= beta < HALF:
        raise InputError("beta must be at least 0 and below 0.5 (50%).", "beta")

    winning: Hypothesis = KnownShare(share)
    losing: Hypothesis = KnownShare(null_share)
    note = None
    if not replacement:
        winning = winning_tally(share, ballots, "share")
        null_votes = min(ballots // 2, round(null_share * ballots))
        losing = KnownTally(null_votes, ballots - null_votes)
        if method == "bravo" and options.threshold == "strict":
            losing = HardestTie(ballots)
        else:
            note = "The table assumes that every ballot holds a vote for one of the two."
    flaw = None
    if null_share < HALF:
        flaw = "it guards against the null share only, and a closer loss is harder to detect"
    elif beta:
        flaw = "its limit holds only if auditors never go on past k-"
    return RatioRule(
        method=method,
        ballots=ballots,
        risk=risk,
        replacement=replacement,
        flaw=flaw,
        note=note,
        upper=RatioTest(winning, losing, (1 - beta) / risk),
        lower=RatioTest(winning, losing, beta / (1 - risk), or_equal=True) if beta else None,
    )


def _bayes(options: RuleOptions, ballots: int, risk: Fraction) -> TableRule:
    prior = prior_of(options, ballots)
    lower, flaw, note = advice_test(prior.winning, ballots, risk), None, None
    if options.method == "bayes" and prior.losing is not None:
        lower = RatioTest(prior.winning, prior.losing, lower.threshold, or_equal=True)
        flaw = "it bounds an average over wrong outcomes, and a near tie is far riskier"
    elif options.method == "bayes" or options.threshold == "paper":
        flaw = "it can exceed its limit if auditors go on past k-, or if some ballots are blank"
        if options.method == "bayes":
            note = "This prior has no losing tallies, so that half is put on the narrowest loss."
    upper = (
        RatioTest(prior.winning, lower.losing, (1 - risk) / risk)
        if flaw
        else RatioTest(prior.winning, HardestTie(ballots), 1 / risk)
    )
    return RatioRule(
        method=str(options.method),
        ballots=ballots,
        risk=risk,
        flaw=flaw,
        note=note,
        upper=upper,
        lower=lower,
    )


def _clip(ballots: int, risk: Fraction) -> TableRule:
    is_exact = ballots <= clip.MAX_EXACT_BALLOTS
    squared = (clip.exact_square if is_exact else clip.fitted_square)(ballots, risk)
    source = (
        "computed exactly for two candidates and no other ballots"
        if is_exact
        else f"from the published fit (it is exact up to {clip.MAX_EXACT_BALLOTS:,} ballots)"
    )
    return ClipRule(
        method="clip",
        ballots=ballots,
        risk=risk,
        squared_constant=squared,
        flaw=None if is_exact else "its constant is a fit to simulations, with no proof",
        note=f"CLIP's constant is {sqrt(squared):.4f}, {source}.",
    )
