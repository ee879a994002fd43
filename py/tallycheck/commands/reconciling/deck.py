"""Ties each record to a card of the manifests, and lists where the two differ."""

from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal

from ... import progress
from ...audit.imprints import ImprintRun, runs_of
from ...errors import InputError, quoted
from ...files.cvrs.marks import TABLE, MarkTable
from ...files.cvrs.records import BatchRecords, CardRecords
from ...result_types import Difference
from ...sampling.manifest import Batch
from ...words import plural
from .matching import BatchFinder, batch_title

_MOST_CARDS = 50_000_000
_MOST_POSITIONS_NAMED = 10
_NEVER_FOUND = "Each can be drawn, and then counts as a ballot not found."
_NO_VOTES = "Each counts as a record with no votes."


@dataclass(eq=False)
class Lot:
    """Cards of the manifests whose votes are reported only together. A pool is made of lots."""

    kind: Literal["unordered", "totals_only", "hidden", "rare", "unrecorded"]
    batch: int  # that of its first card. All its cards are in the same contests' jurisdictions
    size: int = 0
    last_batch: int = 0
    records: list[int] = field(default_factory=list)  # the addresses of those that it sums
    unrecorded: int = 0  # its cards beyond its records
    hidden: Counter[str] = field(default_factory=Counter)  # its cards, by contest


class Deck:
    """The address of each card's record: the manifests' cards, then the records without one."""

    def __init__(self, finder: BatchFinder, unordered: Collection[int] = ()) -> None:
        self.finder, self._unordered = finder, unordered
        self.starts = [0, *accumulate(batch.size for batch in finder.batches)]
        self.listed = self.starts[-1]
        if self.listed > _MOST_CARDS:
            raise InputError(f"A ballot comparison may hold at most {_MOST_CARDS:,} ballots.")
        # Each table with the jurisdiction whose export it is in. The first is for no record.
        self.tables = [("", MarkTable(0, ()))]
        self.cards = array("Q", [0]) * self.listed
        self.sources: dict[int, str] = {}
        self.imprints: list[list[ImprintRun]] = [[] for _ in finder.batches]
        self.lots: dict[int, Lot] = {}  # by the table that their cards' addresses are in
        self.without_positions: list[int] = []  # batches that nobody said were out of order
        self.tied = 0
        self._listed: dict[int, Difference] = {}
        self._others: list[Difference] = []

    @property
    def unlisted(self) -> int:
        return len(self.cards) - self.listed

    def add(self, home: str, export: CardRecords) -> None:
        shift = len(self.tables) * TABLE
        self.tables += [(home, table) for table in export.tables]
        unplaced = Counter(export.untied.addresses)
        keys = dict.fromkeys([*export.batches, *export.unplaced])
        for done, key in enumerate(keys):
            progress.report("Matching records to the manifest", done, len(keys))
            title, index = batch_title(home, *key), self.finder.find(home, *key)
            records = export.batches.get(key)
            addresses = array("Q", [at + shift for at in records.addresses] if records else ())
            if index is None:
                if records:
                    self._strays(title, "In no manifest.", addresses)
                continue
            if index in self.sources:
                raise InputError(
                    f"The records' batches {quoted(self.sources[index], 200)} and "
                    f"{quoted(title, 200)} could both be {quoted(self.finder.title(index), 200)} "
                    "in the manifest. Give the manifest a tabulator column and a row for each."
                )
            self.sources[index] = title
            is_in_order = self.finder.batches[index].in_order and index not in self._unordered
            if is_in_order and records:
                self._place(index, records, addresses)
                continue
            self.without_positions += [index] * is_in_order
            unplaced.subtract(own := export.unplaced.get(key, []))
            self._keep_together(index, [*addresses, *(at + shift for at in own)])
        if strays := +unplaced:
            self._strays(
                batch_title(home, "", "Records tied to no card"),
                "They have no position, or repeat another record's.",
                array("Q", (at + shift for at in strays)),
            )

    def cards_of(self, batch: int) -> range:
        return range(self.starts[batch], self.starts[batch + 1])

    def batch_of(self, card: int) -> int:
        return bisect_right(self.starts, card) - 1

    def set_apart(
        self, lot: Lot, cards: Sequence[int], shown: tuple[str, MarkTable] | None = None
    ) -> None:
        """`shown` is their table, with only the contests in which they keep their own records."""
        start = len(self.tables) * TABLE
        self.lots[len(self.tables)] = lot
        self.tables.append(shown or self.tables[0])
        for card in cards:
            self.cards[card] = start + (self.cards[card] % TABLE if shown else 0)
            lot.size += 1
        lot.last_batch = self.batch_of(cards[-1]) if cards else lot.batch

    def _keep_together(self, index: int, addresses: list[int]) -> None:
        size = self.finder.batches[index].size
        lacking, extra = max(0, size - len(addresses)), addresses[size:]
        lot = Lot("unordered", index, records=addresses[:size], unrecorded=lacking)
        self.set_apart(lot, self.cards_of(index))
        self.cards.extend(extra)
        if lacking or extra:
            note = (
                f"No card for {plural(len(extra), 'record')}. {_NEVER_FOUND}"
                if extra
                else f"No record for {plural(lacking, 'card')}. {_NO_VOTES}"
            )
            self._listed[index] = self._difference(index, len(addresses), note)

    def _strays(self, title: str, why: str, addresses: "array[int]") -> None:
        self.cards += addresses
        counts_as = f"{why} {_NEVER_FOUND}"
        self._others.append(
            {"batch": title, "ballots": None, "records": len(addresses), "counts_as": counts_as}
        )

    def _place(self, index: int, records: BatchRecords, addresses: "array[int]") -> None:
        batch, start = self.finder.batches[index], self.starts[index]
        positions, notes = _positions(batch, records.positions)
        if (
            not notes
            and len(positions) == batch.size
            and list(positions) == [*range(1, batch.size + 1)]
        ):
            self.cards[start : start + batch.size] = addresses  # as nearly every batch is
            self.imprints[index] = runs_of(records.imprinted_ids())
            self.tied += batch.size
            return
        if records.imprints.strip():
            placed = dict(zip(positions, records.imprinted_ids(), strict=True))
            self.imprints[index] = runs_of([placed.get(p + 1, "") for p in range(batch.size)])
        extra = []
        for position, address in zip(positions, addresses, strict=True):
            if position <= batch.size:
                self.cards[start + position - 1] = address
            else:
                self.cards.append(address)
                extra.append(position)
        self.tied += len(positions) - len(extra)
        if len(positions) - len(extra) < batch.size:
            missing = sorted(set(range(1, batch.size + 1)).difference(positions))
            notes.append(f"No record for {_named('card', missing)}. {_NO_VOTES}")
        if extra:
            notes.append(f"No card for {_named('record', sorted(extra))}. {_NEVER_FOUND}")
        if notes:
            self._listed[index] = self._difference(index, len(positions), " ".join(notes))

    def _difference(self, index: int, records: int, counts_as: str) -> Difference:
        title, size = self.finder.title(index), self.finder.batches[index].size
        return {"batch": title, "ballots": size, "records": records, "counts_as": counts_as}

    def differences(self, totalled: Collection[int]) -> list[Difference]:
        """A batch with no records is no difference if it is among the `totalled`."""
        listed = self._listed | {
            index: self._difference(index, 0, f"No record for any of its cards. {_NO_VOTES}")
            for index, batch in enumerate(self.finder.batches)
            if batch.size and index not in self.sources and index not in totalled
        }
        return [listed[index] for index in sorted(listed)] + self._others


def _positions(batch: Batch, numbers: Sequence[int]) -> tuple[Sequence[int], list[str]]:
    """Where in its batch each record's card lies, from 1. Any tie made now keeps the risk limit."""
    if batch.ids or batch.first != 1:
        stamped = {str(batch.label(p)).lstrip("0"): p for p in range(1, batch.size + 1)}
        if all(str(number) in stamped for number in numbers):
            return [stamped[str(number)] for number in numbers], []
    if len(numbers) == batch.size and max(numbers, default=0) > batch.size:
        ranks = {number: rank for rank, number in enumerate(sorted(numbers), 1)}
        note = (
            f"The counts agree, but the records are numbered from {min(numbers):,} to "
            f"{max(numbers):,}. They are matched to the cards in that order."
        )
        return [ranks[number] for number in numbers], [note]
    return numbers, []


def _named(noun: str, positions: list[int]) -> str:
    shown = ", ".join(map(str, positions[:_MOST_POSITIONS_NAMED]))
    more = len(positions) - _MOST_POSITIONS_NAMED
    named = f"{noun}s {shown}" if len(positions) > 1 else f"{noun} {shown}"
    return f"{named} and {more:,} more" if more > 0 else named
