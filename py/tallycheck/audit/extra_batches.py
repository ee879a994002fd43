"""Batches that are added by rule, and counts of batches that were found mixed.

An added batch's count is kept here, away from the test and the census, unless a sample draws it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError, quoted
from ..sampling.manifest import Manifest
from ..sampling.rivest import pick
from ..strict_json import Json, integer
from ..words import listed, plural
from .batch_report import BatchReport
from .batch_rules import full_name, read_members
from .contest_audit import ContestAudit
from .mixed_batches import member_pile
from .setup import Setup
from .units import Batches, Pile

Piles = dict[int, Pile]  # by contest
_MOST_NAMED = 5


class ExtraCount(NamedTuple):
    """What an event says, once it is known to be acceptable."""

    units: tuple[int, ...]
    piles: Piles
    replaced: list[str]  # the earlier counts, in words


class ExtraBatches:
    def __init__(self, setup: Setup, contests: Sequence[ContestAudit]) -> None:
        self.setup, self.contests = setup, contests
        self.added: dict[int, str] = {}  # by unit, why
        self.aside: dict[int, Piles] = {}  # by unit, the counts that no sample has taken
        self.mixed: dict[int, tuple[int, ...]] = {}  # by member, all the members
        self.corrections: list[str] = []

    def choose(self, seed: str) -> None:
        """Once round 1 is drawn. The texts that are hashed here are none of the stream's."""
        rules, batches = self.setup.batch_rules, self.setup.manifest.batches
        self.added = dict.fromkeys(rules.named, "named in the set-up")
        if not rules.each_jurisdiction:
            return
        drawn = {c.unit(place) for c in self.contests for place in range(c.size)}
        sampled = (
            t.report for i, t in enumerate(self.setup.targets) if i not in self.setup.by_hand
        )
        reports = [report for report in sampled if isinstance(report, BatchReport)]
        places: dict[str, list[int]] = defaultdict(list)
        for unit, batch in enumerate(batches, 1):
            if any(report.cards[unit - 1] for report in reports):
                places[batch.jurisdiction].append(unit)
        for name, units in places.items():
            if drawn.isdisjoint(units):
                unit = units[pick(f"{seed},{name}", 1, len(units)) - 1]
                self.added.setdefault(unit, "one in every jurisdiction")

    def name(self, *units: int) -> str:
        return " + ".join(full_name(self.setup.manifest.batches[unit - 1]) for unit in units)

    def held_in(self, *units: int) -> list[int]:
        """The contests that these batches hold, less those that are counted in full."""
        return [
            index
            for index, c in enumerate(self.contests)
            if not c.is_stopped and isinstance(c.target.report, BatchReport)
            if any(c.target.report.cards[unit - 1] for unit in units)
        ]

    def counts_of(self, unit: int) -> Piles:
        entered = {i: c.entries[unit] for i, c in enumerate(self.contests) if unit in c.entries}
        return dict(sorted((self.aside.get(unit, {}) | entered).items()))

    def uncounted(self, unit: int) -> list[int]:
        counts = self.counts_of(unit)
        return [i for i in self.held_in(unit) if i not in counts] if unit in self.added else []

    def is_drawn(self, unit: int, index: int) -> bool:
        contest = self.contests[index]
        return unit in contest.first and (not contest.spans or contest.first[unit] < contest.size)

    def read(self, event: Json) -> ExtraCount:
        return self._combined(event) if event["type"] == "combined" else self._added(event)

    def _added(self, event: Json) -> ExtraCount:
        unit = integer(event["batch"], "The batch", 1)
        if unit not in self.added:
            raise InputError(f"Batch number {unit:,} was not added by rule.")
        piles = self._piles(event, (unit,))
        self.refuse_member(unit)
        if any(unit in self.contests[index].entries for index in piles):
            raise InputError(f"{self.name(unit)} was drawn and entered. Correct its draw instead.")
        return self._with_reason(event, (unit,), piles)

    def _combined(self, event: Json) -> ExtraCount:
        if self.setup.units.noun != "batch":
            raise InputError("Only a batch comparison takes combined batches.")
        members = read_members(event["batches"], self.setup.manifest.batches, "batches")
        for unit in members:
            if not self.setup.units.size(unit):
                raise InputError(f"{self.name(unit)} holds no ballots of its own.", "batches")
            if not set(earlier := self.mixed.get(unit, ())) <= set(members):
                raise InputError(f"{self.name(*earlier)} are combined: name them all.", "batches")
        wholes = self._piles(event, members)
        for index in (index for index in self.held_in(*members) if index not in wholes):
            raise InputError(f"The count lacks {self.contests[index].contest.name}.")
        names = self.name(*members)
        piles: Piles = {i: member_pile(members, whole, names) for i, whole in wholes.items()}
        return self._with_reason(event, members, piles)

    def refuse_member(self, unit: int) -> None:
        if unit in self.mixed:
            raise InputError(
                f"{self.name(*self.mixed[unit])} have one count. To correct it, declare them "
                "combined again."
            )

    def _piles(self, event: Json, units: Sequence[int]) -> Piles:
        readings, held = event["readings"], set(map(str, self.held_in(*units)))
        if not isinstance(readings, dict) or not readings:
            raise InputError("readings must be an object that names at least one contest.")
        for key in sorted(readings.keys() - held):
            raise InputError(f"Contest {quoted(key)} is not counted in {self.name(*units)}.")
        return self.piles_in(readings, units)

    def piles_in(self, readings: Json, units: Sequence[int]) -> Piles:
        whole = Batches(Manifest.of_size(sum(map(self.setup.units.size, units))), 0)
        return {
            index: whole.read(readings[str(index)], 1, c.contest, f"batch.{index}")
            for index, c in enumerate(self.contests)
            if str(index) in readings
        }

    def _with_reason(self, event: Json, units: tuple[int, ...], piles: Piles) -> ExtraCount:
        replaced = [
            f"{self.name(unit)}, {self.contests[index].contest.name}: {pile.words}"
            for unit in units
            for index, pile in self.counts_of(unit).items()
            if index in piles
        ]
        if replaced and not event["reason"].strip():
            raise InputError(
                "Give a reason: this replaces a count that was compared with the machine's.",
                "reason",
            )
        return ExtraCount(units, piles, replaced)

    def keep(self, count: ExtraCount, number: int, reason: str) -> Iterator[tuple[int, Piles]]:
        """Yields the counts that are now entries: a member's, wherever a sample can draw it."""
        if count.replaced:
            self.corrections.append(
                f"Event {number:,} replaced a count that had been compared "
                f"({' / '.join(count.replaced)}). The reason given is {quoted(reason, 500)}."
            )
        for unit in count.units:
            self.aside.setdefault(unit, {}).update(count.piles)
            if len(count.units) > 1:
                self.mixed[unit] = count.units
                frames = [i for i in count.piles if self.contests[i].frame.weight(unit)]
                yield unit, {index: self.aside[unit].pop(index) for index in frames}
        yield from self.take_drawn()

    def take_drawn(self) -> Iterator[tuple[int, Piles]]:
        """Gives up each count that a sample has now reached, so that it is not asked again."""
        for unit, piles in self.aside.items():
            if drawn := [index for index in piles if self.is_drawn(unit, index)]:
                yield unit, {index: piles.pop(index) for index in drawn}

    def differences(self, unit: int) -> list[str]:
        """How an added batch's counts differ from the machine's."""
        targets = (
            (self.setup.targets[index], pile) for index, pile in self.counts_of(unit).items()
        )
        return [
            f"{contest.name}: the machine recorded “{report.says(unit).words}”, and the count is "
            f"“{pile.words}”."
            for (contest, _, _, report), pile in targets
            if report and report.differs(unit, pile)
        ]

    def notices(self) -> list[str]:
        found = []
        if waiting := [self.name(unit) for unit in sorted(self.added) if self.uncounted(unit)]:
            rest = len(waiting) - _MOST_NAMED
            names = listed([*waiting[:_MOST_NAMED], *([f"{rest:,} more"] if rest > 0 else [])])
            found.append(
                f"Still uncounted: {plural(len(waiting), 'batch', 'batches')} added by rule "
                f"({names}). The decision does not wait for added batches."
            )
        if differing := sum(bool(self.differences(unit)) for unit in self.added):
            found.append(
                f"In {plural(differing, 'batch', 'batches')} added by rule, the count differs "
                "from the machine's. An added batch is no part of the test unless it is drawn."
            )
        if groups := sorted(set(self.mixed.values())):
            found.append(
                "Declared combined after the seed: "
                f"{'; '.join(self.name(*group) for group in groups)}. The risk limit rests on "
                "their having been mixed before the seed was rolled."
            )
        return found
