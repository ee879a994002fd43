"""Everything that is fixed before the seed exists, read from a record's `setup`."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..errors import InputError, quoted
from ..planning.size_rules import ChanceRule, GrowthRule, SizeRule
from ..quantities import MAX_DRAWS, exact, proportion
from ..rules.comparison.betting import COMPARISON_METHODS, ComparisonMethod, Unit
from ..rules.polling.live_methods import Method, live_method
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.priors import Component, winning_hypothesis
from ..sampling.manifest import Batch, Manifest, Place
from ..sampling.samplers import DrawnElsewhere, Sampler, UniformBallots, WeightedBatches
from ..strict_json import Json, digest, fields, flag, integer, items, text
from .comparison import ComparisonStanding
from .contest import MAX_CANDIDATES, MAX_PAIRS, Contest
from .machine_records import BatchTotals, MachineRecords, read_machine_records
from .polling import PollingStanding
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

    def is_unlisted(self, unit: int) -> bool:
        listed = len(self.manifest.batches) if self.unit == "batch" else self.manifest.ballots
        return bool(self.unlisted) and unit > listed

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
        return PollingStanding(
            self.contests, self.ballots, self.replacement, self.pair_test, not self.first_round
        )

    def pair_test(self, share: Fraction) -> LiveTest:
        assert isinstance(self.method, Method)
        return self.method.pair_test(
            self.ballots,
            self.risk,
            share,
            self.replacement,
            lambda reported: winning_hypothesis(self.prior, self.ballots, reported),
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
    if sum(len(contest.pairs) for contest in contests) > MAX_PAIRS:
        raise InputError(f"An audit may hold at most {MAX_PAIRS:,} winner-loser pairs.")
    first_round, size_rule = _rounds(source["rounds"], method)
    manifest = _manifest(source["manifests"], ballots - unlisted)
    records = None
    if isinstance(method, ComparisonMethod):
        stored = source.get("comparison")
        records = read_machine_records(stored, method.unit, contests, manifest, unlisted)
    risk = proportion(text(source["risk_limit"], "setup.risk_limit"), "setup.risk_limit")
    prior = _prior(source["prior"], method)
    setup = Setup(
        source=source,
        fingerprint=digest(source),
        contests=contests,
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
    source = fields(value, where, ("name", "winners", "votes_allowed", "candidates"))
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
    )
    contest.check(ballots, f"contests.{index}.candidates")
    return contest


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
