"""Where every format's reader puts its contests and cards."""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import groupby
from operator import itemgetter

from ...errors import InputError, quoted
from .contest import ContestCounter, Mark
from .marks import MarkTable, counted, extended
from .names import short, tidy
from .records import BatchRecords

MAX_CARDS = 50_000_000
MAX_CONTESTS = 5000
MAX_BATCHES = 500_000
MAX_STYLES = 500_000
_MOST_GROUPED = 4 * MAX_BATCHES  # pairs of a batch and a counting group
_HELD_CARDS = 50_000  # between counts, where only the totals are wanted
_UNTIED = {
    "missing": "no batch, or no position in the batch",
    "hidden": "a hidden or unreadable position",
    "repeated": "the same batch and position as an earlier record (a repeated card)",
}
_TIDY_ALREADY = re.compile("[!#-~]*")  # ASCII with no space or quotation mark
CardPlace = tuple[str, str, str]  # tabulator, batch and position, as written


def _tidied(tabulator: str, name: str) -> tuple[str, str]:
    return short(tidy(tabulator)), short(tidy(name))


class _Positions(dict[str, int]):
    """0 for text that is no position."""

    def __missing__(self, text: str) -> int:
        match = re.fullmatch(r"0*([0-9]{1,20})(\.0+)?", tidy(text))
        position = int(match[1]) if match and int(match[1]) < 1 << 64 else 0
        if len(self) < 20_000:
            self[text] = position
        return position


class _Styles(dict[str, int]):
    """Each style's index, by its name as written."""

    def __init__(self) -> None:
        self.names: dict[str, int] = {}

    def __missing__(self, text: str) -> int:
        if len(self) >= MAX_STYLES:
            raise InputError(f"There are more than {MAX_STYLES:,} ballot styles, the limit.")
        self[text] = self.names.setdefault(short(tidy(text)), len(self.names))
        return self[text]


class CvrCounter:
    def __init__(self, keeps_cards: bool, is_wanted: Callable[[str], bool] | None = None) -> None:
        """Of a contest that is not wanted, only the name and the choices are needed."""
        self.keeps_cards, self.is_wanted = keeps_cards, is_wanted or (lambda name: True)
        self.contests: dict[str, ContestCounter] = {}
        self.tables: dict[tuple[tuple[str, ...], str], MarkTable] = {}
        self._listing: defaultdict[str, list[MarkTable]] = defaultdict(list)  # by contest
        self.cards = self._counted = 0
        self.formats: set[str] = set()
        self.warnings: dict[str, None] = {}
        self.batches: dict[tuple[str, str], BatchRecords] = {}
        self.untied = BatchRecords()
        self.unplaced: dict[tuple[str, str], list[int]] = {}
        self.styles = _Styles()
        self.source = ""  # the file or folder being read, where each lists its own contests
        # A ZIP's or a computer's name is taken as the tabulator only if cards differ by it alone.
        self.may_have_tabulators = False
        self.first_tabulators: dict[str, str] = {}  # by a card's unique id
        # Some systems number cards by a serial: a card's position is then its rank in the batch.
        self.has_serials = False
        self._as_written: dict[tuple[str, str], BatchRecords] = {}
        self._grouped: set[tuple[str, str, str]] = set()  # tabulator, batch and group, as written
        self._positions = _Positions()
        self._untied_counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def warn(self, warning: str) -> None:
        self.warnings[warning] = None

    def contest(self, name: str, votes_allowed: int | None) -> ContestCounter:
        """Files share a contest by its name."""
        if name not in self.contests:
            if len(self.contests) >= MAX_CONTESTS:
                raise InputError(f"There are more than {MAX_CONTESTS:,} contests, the limit.")
            self.contests[name] = ContestCounter(name, votes_allowed)
        contest = self.contests[name]
        contest.sources.add(self.source)
        if contest.votes_allowed != votes_allowed:
            contest.fault = "The files disagree on how many votes it allows."
        return contest

    def add_card(
        self, place: CardPlace, marked: dict[ContestCounter, list[Mark]], style: str, imprint: str
    ) -> None:
        indexes = {contest.name: contest.index(marks) for contest, marks in marked.items()}
        self.add_places([place], [self.add_votes(indexes)], [style], [imprint])

    def table(self, contests: tuple[str, ...], shape: str = "") -> MarkTable:
        """For the records that list just these contests."""
        if (key := (contests, shape)) not in self.tables:
            if len(self.tables) >= MAX_STYLES:
                raise InputError(f"There are more than {MAX_STYLES:,} ballot styles, the limit.")
            self.tables[key] = MarkTable(len(self.tables), contests)
            for name in contests:
                self._listing[name].append(self.tables[key])
        return self.tables[key]

    def add_votes(self, indexes: dict[str, int]) -> int:
        """Takes one record's pattern index in each contest that it lists. Gives its address."""
        listed = tuple(sorted(indexes))
        return self.table(listed).add([indexes[name] for name in listed])

    def _count_tables(self) -> None:
        for name, contest in self.contests.items():
            # Tables may be many and small, so their columns are counted together.
            columns = {code: array(code) for code in "BHIQ"}
            for table in self._listing[name]:
                if table.cells:
                    columns[table.cells.typecode] += table.column(name)
            for column in columns.values():
                contest.cards.update(counted(column))
        for table in () if self.keeps_cards else self.tables.values():
            del table.cells[:]
        self._counted = self.cards

    def add_places(
        self, places: list[CardPlace], addresses: list[int], styles: list[str], imprints: list[str]
    ) -> None:
        """Cards whose votes are in the tables already."""
        if not self.keeps_cards and self.cards > self._counted + _HELD_CARDS:
            self._count_tables()
        coded = [self.styles[style] for style in styles]
        if self.keeps_cards and not _TIDY_ALREADY.fullmatch("".join(imprints)):
            imprints = list(map(tidy, imprints))
        short(max(imprints, key=len, default=""))

        def keep(home: BatchRecords, start: int, end: int) -> None:
            self.cards += end - start
            if self.keeps_cards:
                home.extend(addresses[start:end], coded[start:end], imprints[start:end])

        start = 0
        for key, run in groupby(places, itemgetter(0, 1)):
            batch = self._as_written.get(key) or self._batch(*key)
            written = [place[2] for place in run]
            positions = [self._positions[text] for text in written]
            if batch and all(positions):
                batch.positions = extended(batch.positions, positions)
                keep(batch, start, start + len(written))
            else:
                for row, (text, position) in enumerate(zip(written, positions, strict=True), start):
                    if batch and position:
                        batch.positions = extended(batch.positions, [position])
                    else:
                        reason = "hidden" if batch and tidy(text) else "missing"
                        self._note_untied(reason, f"record {self.cards + 1:,}")
                        if batch:
                            self.unplaced.setdefault(_tidied(*key), []).append(addresses[row])
                    keep(batch if batch and position else self.untied, row, row + 1)
            start += len(written)

    def note_groups(self, places: Iterable[CardPlace], names: Iterable[str]) -> None:
        """The counting group of each card, such as Mail or Election Day."""
        if len(self._grouped) < _MOST_GROUPED:
            last = None
            for (tabulator, batch, _), name in zip(places, names, strict=True):
                if (found := (tabulator, batch, name)) != last:
                    self._grouped.add(last := found)

    def groups(self) -> dict[tuple[str, str], set[str]]:
        """Once the places are settled, which may have dropped their tabulators."""
        found: dict[tuple[str, str], set[str]] = {}
        for tabulator, batch, written in self._grouped:
            keys = (tidy(tabulator), tidy(batch)), ("", tidy(batch))
            key = next((k for k in keys if k in self.batches or k in self.unplaced), None)
            if key and (name := tidy(written)):
                found.setdefault(key, set()).add(name)
        return found

    def _batch(self, tabulator: str, name: str) -> BatchRecords | None:
        key = _tidied(tabulator, name)
        if not key[1].strip("*"):
            return None
        if len(self._as_written) >= MAX_BATCHES:
            raise InputError(f"There are more than {MAX_BATCHES:,} batches, the limit.")
        batch = self.batches.setdefault(key, BatchRecords())
        self._as_written[tabulator, name] = batch
        return batch

    @property
    def has_repeats(self) -> bool:
        return "repeated" in self._untied_counts

    def _note_untied(self, reason: str, example: str) -> None:
        self._untied_counts[reason] += 1
        self._examples.setdefault(reason, example)

    def finish(self) -> str | None:
        """Settles the places. Says why, if no record has even a batch."""
        self._count_tables()
        self.batches = {key: batch for key, batch in self.batches.items() if batch.positions}
        if self.may_have_tabulators:
            self._drop_needless_tabulators()
        for key, batch in self.batches.items():
            if len(set(batch.positions)) < len(batch.positions):
                self._untie_repeats(key, batch)
            if self.has_serials:
                ranks = {serial: rank for rank, serial in enumerate(sorted(batch.positions), 1)}
                batch.positions = array("Q", map(ranks.__getitem__, batch.positions))
        if self.has_serials:
            self.warn("A card's position was taken from the order of serial numbers in its batch.")
        if not self.batches and not self.unplaced:
            reasons = ", or ".join(_UNTIED[reason] for reason in self._untied_counts)
            return (
                f"No record can be tied to a paper card: each has {reasons}. Ballot comparison "
                "needs an export that gives every card's batch."
            )
        for reason, count in self._untied_counts.items():
            self.warn(
                f"{count:,} {'record' if count == 1 else 'records'} cannot be tied to a card, "
                f"having {_UNTIED[reason]}. The first is {self._examples[reason]}."
            )
        return None

    def _drop_needless_tabulators(self) -> None:
        """One batch may be spread over several ZIPs or computers."""
        by_name = defaultdict(list)
        for (_, name), batch in self.batches.items():
            by_name[name].append(batch)
        for batches in by_name.values():
            positions = [set(batch.positions) for batch in batches]
            if len(set().union(*positions)) < sum(map(len, positions)):
                self.warn(
                    "Some cards share a batch and a position, and were told apart by their ZIP "
                    "or scanning computer, which is taken as their tabulator."
                )
                return
        self.may_have_tabulators = False
        self.batches = {("", name): batches[0] for name, batches in by_name.items()}
        unplaced, self.unplaced = self.unplaced, {}
        for (_, name), addresses in unplaced.items():
            self.unplaced.setdefault(("", name), []).extend(addresses)
        for first, *others in by_name.values():
            for other in others:
                first.positions = extended(first.positions, other.positions.tolist())
                other.copy_to(first, list(range(len(other.styles))))

    def _untie_repeats(self, key: tuple[str, str], batch: BatchRecords) -> None:
        name = "-".join(filter(None, key))
        first: dict[int, int] = {}
        repeats = []
        for row, position in enumerate(batch.positions):
            if first.setdefault(position, row) != row:
                self._note_untied("repeated", f"card {position} of batch {quoted(name)}")
                repeats.append(row)
        kept = BatchRecords()
        if self.keeps_cards:
            batch.copy_to(self.untied, repeats)
            self.unplaced.setdefault(key, []).extend(batch.addresses[row] for row in repeats)
            batch.copy_to(kept, list(first.values()))
        batch.positions = array("Q", first)
        batch.addresses, batch.styles, batch.imprints = kept.addresses, kept.styles, kept.imprints


class BatchCounter(CvrCounter):
    """Keeps a record in its batch even if it has no position, by making one up."""

    lacks_positions = False

    def add_places(
        self,
        places: list[CardPlace],
        addresses: list[int],
        styles: list[str],
        imprints: list[str],
    ) -> None:
        numbered = [
            (tabulator, batch, position if self._positions[position] else str(spare))
            for spare, (tabulator, batch, position) in enumerate(places, (1 << 63) + self.cards)
        ]
        self.lacks_positions |= numbered != places
        super().add_places(numbered, addresses, styles, imprints)
