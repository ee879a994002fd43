"""Everything that is fixed before the seed exists, read from a record's `setup`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..errors import InputError, quoted
from ..planning.size_rules import ChanceRule, GrowthRule, SizeRule
from ..quantities import MAX_DRAWS, exact, proportion
from ..rules.comparison.betting import COMPARISON_METHODS, ComparisonMethod, Unit
from ..rules.polling.live_methods import Method, live_method
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.null import null_at
from ..rules.polling.priors import Component, winning_hypothesis
from ..sampling.manifest import Batch, Manifest, Place
from ..sampling.samplers import DrawnElsewhere, Sampler, UniformBallots, WeightedBatches
from ..strict_json import Json, digest, fields, flag, integer, items, text
from .comparison import ComparisonStanding
from .contest import MAX_CANDIDATES, MAX_PAIRS, Contest
from .machine_records import BatchTotals, MachineRecords, read_machine_records
from .outcomes import read_needs
from .polling import PollingStanding, findable_votes
from .scopes import Scope, check_jurisdictions
from .standing import Standing

MAX_CONTESTS = 50
MAX_MANIFESTS = 500
MAX_BATCHES = 1_000_000
_KEYS = (
    *("title", "contests", "ballots", "manifests", "sampler", "method", "replacement"),
    *("risk_limit", "prior", "rounds", "blind"),
)
# Version 1 let each round choose. That is a second roll of the dice, so it is only replayed.
SeedPolicy = Literal["one", "every-round", "optional"]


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

    @property
    def version(self) -> int:
        return 1 if self.seeds == "optional" else 2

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
            self.contests, self.ballots, self.replacement, self.pair_test, per_ballot, self.scopes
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
    source = fields(value, "setup", _KEYS, ("seeds", "unlisted", "comparison"))
    text(source["title"], "setup.title")
    flag(source["blind"], "setup.blind")
    ballots = integer(source["ballots"], "setup.ballots", 1)
    method, replacement = _method(source)
    unlisted = integer(source.get("unlisted", 0), "setup.unlisted", 0, ballots - 1)
    if "seeds" not in source and source.keys() - _KEYS:
        raise InputError('setup lacks "seeds".')
    if source["sampler"] == "external" and source.keys() & {"unlisted", "comparison"}:
        raise InputError("A sample drawn elsewhere can only be polled, with no unlisted ballots.")
    if source["sampler"] not in ("rivest", "external"):
        raise InputError('setup.sampler must be "rivest" or "external".')
    contests = tuple(
        _contest(contest, index, ballots)
        for index, contest in enumerate(
            items(source["contests"], "setup.contests", 1, MAX_CONTESTS)
        )
    )
    if len({" ".join(contest.name.casefold().split()) for contest in contests}) < len(contests):
        raise InputError("Two contests have the same name.", f"contests.{len(contests) - 1}.name")
    if sum(len(contest.claims) for contest in contests) > MAX_PAIRS:
        raise InputError(f"An audit may hold at most {MAX_PAIRS:,} winner-loser pairs.")
    first_round, size_rule = _rounds(source["rounds"], method)
    manifest = _manifest(source["manifests"], ballots - unlisted)
    unit = method.unit if isinstance(method, ComparisonMethod) else "ballot"
    scopes = _scopes(contests, manifest, unlisted, unit)
    if source["sampler"] == "external" and any(contest.jurisdictions for contest in contests):
        raise InputError("A sample drawn elsewhere must be from ballots that hold every contest.")
    if "seeds" not in source and any(c.needs or c.jurisdictions for c in contests):
        raise InputError('setup lacks "seeds".')
    records = None
    if isinstance(method, ComparisonMethod):
        stored = source.get("comparison")
        records = read_machine_records(stored, unit, contests, scopes)
    elif unlisted:
        _check_leads_outlast_unlisted(contests, scopes)
    risk = proportion(text(source["risk_limit"], "setup.risk_limit"), "setup.risk_limit")
    prior = _prior(source["prior"], method)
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
        seeds=_seed_policy(source, method),
    )
    if first_round > setup.most_draws:
        raise InputError(
            f"The first round can hold at most {setup.most_draws:,} ballots.", "first_round"
        )
    return setup


def _method(source: Json) -> tuple[Method | ComparisonMethod, bool]:
    replacement, name = flag(source["replacement"], "setup.replacement"), source["method"]
    if isinstance(name, str) and name in COMPARISON_METHODS:
        if not replacement:
            raise InputError(f"setup.replacement must be true for {name}.")
        return COMPARISON_METHODS[name], True
    if "comparison" in source:
        raise InputError(f"setup.comparison does not apply to {quoted(name)}.", "method")
    method = live_method(name)
    return method, method.sampling(replacement)


def _seed_policy(source: Json, method: Method | ComparisonMethod) -> SeedPolicy:
    if "seeds" not in source:
        return "optional"
    if source["seeds"] == "one":
        return "one"
    if source["seeds"] != "every-round":
        raise InputError('setup.seeds must be "one" or "every-round".')
    if not method.takes_fresh_seeds:
        raise InputError(f"{method.title} runs on one seed, and takes no fresh ones.", "seeds")
    return "every-round"


def _contest(value: object, index: int, ballots: int) -> Contest:
    where = f"setup.contests[{index}]"
    keys = ("name", "winners", "votes_allowed", "candidates")
    source = fields(value, where, keys, ("needs", "jurisdictions"))
    places = items(source.get("jurisdictions", []), f"{where}.jurisdictions", 0, MAX_BATCHES)
    candidates = [
        fields(candidate, f"{where}.candidates", ("name", "votes"))
        for candidate in items(source["candidates"], f"{where}.candidates", 0, MAX_CANDIDATES)
    ]
    contest = Contest(
        text(source["name"], f"{where}.name"),
        tuple(text(candidate["name"], f"{where}: a name") for candidate in candidates),
        tuple(integer(candidate["votes"], f"{where}: votes") for candidate in candidates),
        integer(source["winners"], f"{where}.winners", 1, MAX_CANDIDATES),
        integer(source["votes_allowed"], f"{where}.votes_allowed", 1, MAX_CANDIDATES),
        read_needs(text(source.get("needs", ""), f"{where}.needs"), f"contests.{index}.needs"),
        tuple(text(place, f"{where}.jurisdictions") for place in places),
    )
    contest.check(ballots, f"contests.{index}.candidates")
    return contest


def _scopes(
    contests: Sequence[Contest], manifest: Manifest, unlisted: int, unit: Unit
) -> tuple[Scope, ...]:
    places = {contest.jurisdictions for contest in contests}
    scopes = {names: Scope(manifest, unlisted, unit, names) for names in places}
    for index, contest in enumerate(contests):
        field = f"contests.{index}.jurisdictions"
        check_jurisdictions(contest.jurisdictions, manifest, contest.name, field)
        contest.check_fits(contest.votes, scopes[contest.jurisdictions].ballots, field)
    return tuple(scopes[contest.jurisdictions] for contest in contests)


def _check_leads_outlast_unlisted(contests: Sequence[Contest], scopes: Sequence[Scope]) -> None:
    for contest, scope in zip(contests, scopes, strict=True):
        for claim in contest.claims:
            votes = findable_votes(claim, contest, scope)
            if votes.won <= claim.null_share * sum(votes):
                raise InputError(
                    f"{contest.name}: the {scope.unlisted:,} ballots in no manifest could change "
                    "the outcome, so no sample can confirm it. Find them and add their manifest.",
                    "cast",
                )


def _manifest(value: object, ballots: int) -> Manifest:
    batches: list[Batch] = []
    for index, part in enumerate(items(value, "setup.manifests", 0, MAX_MANIFESTS)):
        where = f"setup.manifests[{index}]"
        source = fields(part, where, ("jurisdiction", "file", "sha256", "batches"))
        text(source["file"], f"{where}.file")
        text(source["sha256"], f"{where}.sha256")
        jurisdiction = text(source["jurisdiction"], f"{where}.jurisdiction")
        listed = items(source["batches"], f"{where}.batches", 1, MAX_BATCHES - len(batches))
        batches += [_batch(b, f"{where}.batches[{i}]", jurisdiction) for i, b in enumerate(listed)]
    manifest = Manifest(batches) if batches else Manifest.of_size(ballots)
    if manifest.ballots != ballots:
        raise InputError(
            f"setup.ballots is {ballots:,}, but the manifests hold {manifest.ballots:,}."
        )
    return manifest


def _batch(value: object, where: str, jurisdiction: str) -> Batch:
    optional = ("tabulator", "container", "jurisdiction", "first", "ids")
    source = fields(value, where, ("name", "size"), optional)
    size = integer(source["size"], f"{where}.size")
    ids = items(source["ids"], f"{where}.ids", size, size) if "ids" in source else ()
    return Batch(
        text(source["name"], where),
        size,
        text(source.get("tabulator", ""), where),
        text(source.get("container", ""), where),
        text(source.get("jurisdiction", jurisdiction), where),
        integer(source.get("first", 1), f"{where}.first", 0, 10**15),
        tuple(text(identifier, where) for identifier in ids),
    )


def batch_json(batch: Batch) -> Json:
    """Leaves out what has its default value."""
    defaults = Batch._field_defaults
    given = {k: v for k, v in batch._asdict().items() if k not in defaults or v != defaults[k]}
    return given | ({"ids": list(batch.ids)} if batch.ids else {})


def _decimal(value: object, where: str, low: Fraction, high: Fraction) -> Fraction:
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text(value, where)):
        raise InputError(f'{where} must be a decimal number as text, such as "0.5".')
    number = exact(value, where)
    if not low <= number <= high:
        raise InputError(f"{where} must be from {float(low):g} to {float(high):g}.")
    return number


def _prior(value: object, method: Method | ComparisonMethod) -> tuple[Component, ...]:
    if not method.has_prior:
        if value is not None:
            raise InputError(f"setup.prior must be null for {method.name}.")
        return ()
    source = fields(value, "setup.prior", ("name", "components"))
    text(source["name"], "setup.prior.name")
    components = []
    bounds = Fraction(1, 10**9), Fraction(1)
    for part in items(source["components"], "setup.prior.components", 1, 16):
        weight = fields(part, "A prior's component", ("weight", "margin"))["weight"]
        margin = None if part["margin"] is None else _decimal(part["margin"], "A margin", *bounds)
        components.append(Component(_decimal(weight, "A prior's weight", *bounds), margin))
    # Weights above 1 in all would inflate the evidence.
    if sum(component.weight for component in components) != 1:
        raise InputError("setup.prior: the weights must add up to exactly 1.")
    return tuple(components)


def _rounds(value: object, method: Method | ComparisonMethod) -> tuple[int, SizeRule | None]:
    if value is None:
        if method.round_only:
            raise InputError(f"{method.title} decides only at the end of a round.", "method")
        return 0, None
    source = fields(value, "setup.rounds", ("first", "rule"))
    first, where = integer(source["first"], "setup.rounds.first", 1, MAX_DRAWS), "setup.rounds.rule"
    if isinstance(method, ComparisonMethod):
        if source["rule"] is not None:
            raise InputError(f"{where} must be null for {method.name}, whose sizes are free.")
        return first, None
    rule = fields(source["rule"], where, ("kind", "version", "value"))
    if integer(rule["version"], f"{where}.version") == 1:
        if rule["kind"] == "growth":
            return first, GrowthRule(
                first, _decimal(rule["value"], where, Fraction(1), Fraction(10))
            )
        if rule["kind"] == "chance" and not method.fixed_sizes:
            chance = _decimal(rule["value"], where, Fraction(1, 1000), Fraction(9999, 10000))
            return first, ChanceRule(chance)
    raise InputError(
        f"{where}: {quoted(rule['kind'])} version {rule['version']} is not a size rule that "
        f"{method.title} can use in this version of Tallycheck."
    )
