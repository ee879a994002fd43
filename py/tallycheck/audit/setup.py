"""Everything that is fixed before the seed exists, read from a record's `setup`."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ..errors import InputError
from ..planning.size_rules import ChanceRule, SizeRule
from ..quantities import MAX_DRAWS, proportion
from ..rules.comparison.betting import ComparisonMethod, Unit
from ..rules.polling.live_methods import Method
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.null import null_at
from ..rules.polling.priors import Component, winning_hypothesis
from ..sampling.manifest import Manifest, Place
from ..sampling.samplers import DrawnElsewhere, Sampler, UniformBallots, WeightedBatches
from ..strict_json import Json, digest, fields, flag, integer, items, text
from .comparison import ComparisonStanding
from .contest import MAX_PAIRS, Contest
from .machine_records import BatchTotals, MachineRecords, read_machine_records
from .polling import PollingStanding
from .scopes import Scope
from .standing import Standing
from .stored_ballots import (
    check_leads_outlast_unlisted,
    contest_scopes,
    read_contest,
    read_manifests,
)
from .stored_method import SeedPolicy, read_method, read_prior, read_rounds, read_seed_policy

VERSION = 3
MAX_CONTESTS = 50
_KEYS = (
    *("title", "contests", "ballots", "manifests", "sampler", "method", "replacement"),
    *("risk_limit", "prior", "rounds", "blind"),
)


@dataclass(frozen=True)
class Setup:
    source: Json
    fingerprint: str
    contests: tuple[Contest, ...]
    scopes: tuple[Scope, ...]  # by contest
    manifest: Manifest
    unlisted: int  # ballots in no manifest: they can be drawn, and are never found
    records: MachineRecords | None  # None in a polling audit
    method: Method | ComparisonMethod
    replacement: bool
    risk: Fraction
    prior: tuple[Component, ...]
    external: bool  # the sample was drawn elsewhere
    first_round: int  # 0 when going ballot by ballot
    size_rule: SizeRule | None
    seeds: SeedPolicy
    version: int  # of the rules that it was made under

    @property
    def fixes_sizes(self) -> bool:
        """Whether a round must have the rule's size, because the seed reveals the draws to come."""
        return self.method.round_only and self.seeds != "every-round"

    @property
    def ballots(self) -> int:
        return self.manifest.ballots + self.unlisted

    @property
    def unit(self) -> Unit:
        return "batch" if isinstance(self.records, BatchTotals) else "ballot"

    @cached_property
    def has_local_contests(self) -> bool:
        return not all(scope.is_whole for scope in self.scopes)

    @property
    def takes_totals(self) -> bool:
        """Totals hide what each draw was compared with, which marks it had, and where it fell."""
        is_single = all(contest.votes_allowed == 1 for contest in self.contests)
        return is_single and not self.records and not self.has_local_contests

    def contests_on(self, unit: int) -> list[int]:
        return [index for index, scope in enumerate(self.scopes) if scope.covers(unit)]

    def is_unlisted(self, unit: int) -> bool:
        if not self.unlisted:
            return False
        return unit > (
            len(self.manifest.batches) if self.unit == "batch" else self.manifest.ballots
        )

    def place(self, unit: int) -> Place:
        """Of a listed ballot or batch. A whole batch has position 0."""
        if self.unit == "batch":
            return Place(self.manifest.batches[unit - 1], unit - 1, 0)
        # A sample drawn elsewhere is numbered by draw, which with replacement can pass N.
        return self.manifest.locate(1 if self.external else unit)

    @property
    def most_draws(self) -> int:
        return MAX_DRAWS if self.replacement else min(MAX_DRAWS, self.ballots)

    @property
    def sampler(self) -> Sampler:
        if isinstance(self.records, BatchTotals):
            return WeightedBatches(self.records.weights)
        return DrawnElsewhere() if self.external else UniformBallots(self.ballots, self.replacement)

    def new_standing(self) -> Standing:
        if self.records and isinstance(self.method, ComparisonMethod):
            return ComparisonStanding(
                self.contests, self.ballots, self.records, self.method, self.risk
            )
        per_ballot = not self.first_round
        return PollingStanding(
            self.contests, self.ballots, self.replacement, self.pair_test, self.scopes, per_ballot
        )

    def pair_test(self, share: Fraction, ballots: int, null_share: Fraction) -> LiveTest:
        assert isinstance(self.method, Method)
        null = null_at(null_share)
        return self.method.pair_test(
            ballots,
            self.risk,
            share,
            self.replacement,
            lambda reported: winning_hypothesis(self.prior, ballots, reported, null),
            null,
        )


def read_setup(value: object) -> Setup:
    source = fields(value, "setup", _KEYS, ("version", "seeds", "unlisted", "comparison"))
    version = 2 if "seeds" in source else 1
    if "version" in source:
        version = integer(source["version"], "setup.version", VERSION, VERSION)
    text(source["title"], "setup.title")
    flag(source["blind"], "setup.blind")
    ballots = integer(source["ballots"], "setup.ballots", 1)
    method, replacement = read_method(source)
    unlisted = integer(source.get("unlisted", 0), "setup.unlisted", 0, ballots - 1)
    if "seeds" not in source and source.keys() - _KEYS:
        raise InputError('setup lacks "seeds".')
    if source["sampler"] == "external" and source.keys() & {"unlisted", "comparison"}:
        raise InputError("A sample drawn elsewhere can only be polled, with no unlisted ballots.")
    if source["sampler"] not in ("rivest", "external"):
        raise InputError('setup.sampler must be "rivest" or "external".')
    contests = tuple(
        read_contest(contest, index, ballots, version)
        for index, contest in enumerate(
            items(source["contests"], "setup.contests", 1, MAX_CONTESTS)
        )
    )
    if len({" ".join(contest.name.casefold().split()) for contest in contests}) < len(contests):
        raise InputError("Two contests have the same name.", f"contests.{len(contests) - 1}.name")
    first_round, size_rule = read_rounds(source["rounds"], method)
    manifest = read_manifests(source["manifests"], ballots - unlisted)
    unit = method.unit if isinstance(method, ComparisonMethod) else "ballot"
    scopes = contest_scopes(contests, manifest, unlisted, unit)
    contests = tuple(replace(c, ballots=s.ballots) for c, s in zip(contests, scopes, strict=True))
    for index, contest in enumerate(contests):
        contest.check(contest.ballots, f"contests.{index}.candidates")
    if sum(len(contest.claims) for contest in contests) > MAX_PAIRS:
        raise InputError(f"An audit may hold at most {MAX_PAIRS:,} winner-loser pairs.")
    if source["sampler"] == "external" and any(contest.jurisdictions for contest in contests):
        raise InputError("A sample drawn elsewhere must be from ballots that hold every contest.")
    if "seeds" not in source and any(c.needs or c.jurisdictions for c in contests):
        raise InputError('setup lacks "seeds".')
    records = None
    if isinstance(method, ComparisonMethod):
        stored = source.get("comparison")
        records = read_machine_records(stored, unit, contests, scopes)
    elif unlisted:
        check_leads_outlast_unlisted(contests, scopes)
    risk = proportion(text(source["risk_limit"], "setup.risk_limit"), "setup.risk_limit")
    prior = read_prior(source["prior"], method)
    setup = Setup(
        source=source,
        fingerprint=digest(source),
        contests=contests,
        scopes=scopes,
        manifest=manifest,
        unlisted=unlisted,
        records=records,
        method=method,
        replacement=replacement,
        risk=risk,
        prior=prior,
        external=source["sampler"] == "external",
        first_round=first_round,
        size_rule=size_rule,
        seeds=read_seed_policy(source, method),
        version=version,
    )
    if version > 2 and setup.fixes_sizes and isinstance(size_rule, ChanceRule):
        raise InputError(
            "With one seed, every round's size must be fixed in advance. A size that follows the "
            "counts could be steered by withholding ballots.",
            "rule",
        )
    if first_round > setup.most_draws:
        raise InputError(
            f"The first round can hold at most {setup.most_draws:,} ballots.", "first_round"
        )
    return setup
