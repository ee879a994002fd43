"""The deck's votes as a set-up stores them: by contest, then by style, then by card."""

from array import array
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, count

from ... import progress
from ...audit.styles import MAX_KINDS, MAX_PATTERNS, packed, tightly_packed, typecode
from ...errors import InputError
from ...files.cvrs.marks import MarkTable, counted, picker, tables_and_rows
from ...files.cvrs.records import HIDDEN, Pattern
from ...sampling.manifest import Batch
from ...strict_json import Json
from .deck import Deck, Lot
from .recorded import RecordedContest

_CARDS_AT_ONCE = 50_000  # Lists fill faster than arrays, but take far more memory.


class StyledVotes:
    """One contest's valid votes, by the officials' choices. Pattern 0 is no vote."""

    def __init__(self, recorded: RecordedContest, choices: list[str]) -> None:
        self.parts, self.choices = recorded.parts, choices
        self.patterns: dict[Pattern, int] = {(): 0}
        self.by_style: dict[int, array[int]] = {}
        self.hidden: dict[str, set[int]] = {}  # each export's pattern indexes that are so
        self._codes: dict[str, list[int]] = {}
        places = {choice: place for place, choice in enumerate(choices)}
        arranged = list if recorded.rules else sorted
        for home, part in self.parts.items():
            valid = recorded.valid[home]
            self.hidden[home] = {index for index, marks in enumerate(valid) if marks == HIDDEN}
            shown = (() if marks == HIDDEN else marks for marks in valid)
            votes = (tuple(arranged([places[part.choices[c]] for c in marks])) for marks in shown)
            self._codes[home] = [self.patterns.setdefault(v, len(self.patterns)) for v in votes]
            if len(self.patterns) > MAX_PATTERNS:
                raise InputError(f"{part.name} is marked in more than {MAX_PATTERNS:,} ways.")
        self._recorded, self._typecode = list(self.patterns), typecode(len(self.patterns))

    def recoded(self, name: str, tables: Sequence[tuple[str, MarkTable]]) -> "array[int]":
        """The tables' columns end to end, with the exports' pattern indexes made the audit's."""
        cards = array(self._typecode)
        for home, table in tables:
            column, codes = table.column(name), self._codes[home]
            if column.itemsize == cards.itemsize == 1:
                cards.frombytes(column.tobytes().translate(bytes(codes[:256]).ljust(256)))
            else:
                cards.extend(map(codes.__getitem__, column))
        return cards

    def tally(self, home: str, indexes: Mapping[int, int]) -> Counter[Pattern]:
        """From counts by the export's pattern indexes. A hidden card stays hidden."""
        tally = Counter[Pattern]()
        for index, times in indexes.items():
            is_hidden = index in self.hidden[home]
            tally[HIDDEN if is_hidden else self._recorded[self._codes[home][index]]] += times
        return tally

    def every_record(self) -> Counter[Pattern]:
        """Without the hidden ones."""
        tally = Counter[Pattern]()
        for home, part in self.parts.items():
            tally.update(self.tally(home, dict(enumerate(part.pattern_cards[1:], 1))))
        del tally[HIDDEN]
        return tally

    def stored(self) -> Json:
        cards = array(self._typecode)
        for column in self.by_style.values():
            cards += column
        return {
            "styles": list(self.by_style),
            "patterns": list(map(list, self.patterns)),
            "cards": tightly_packed(cards, len(self.patterns)),
        }


@dataclass
class _Style:
    """The cards whose records list the same ones of the audit's contests, or those of a lot."""

    contests: frozenset[str]
    tables: list[tuple[str, MarkTable]] = field(default_factory=list)
    size: int = 0  # the tables' rows
    cards: "array[int]" = field(default_factory=lambda: array("I"))
    rows: "array[int]" = field(default_factory=lambda: array("I"))  # each card's, in the tables


class StyledDeck:
    """Styles are numbered in the order in which the cards first show them."""

    def __init__(self, deck: Deck, votes: Mapping[str, StyledVotes]) -> None:
        self.deck, self.votes = deck, votes
        self._styles: list[_Style] = []
        self.lot_styles: dict[Lot, int] = {}
        self._style_of = array("H")
        self._sort_cards()
        for number, style in enumerate(self._styles):
            progress.report("Sorting the cards by style", number, len(self._styles))
            is_in_order = style.rows == array("I", range(style.size))
            in_order = None if is_in_order else picker(style.rows)
            for name in style.contests:
                column = votes[name].recoded(name, style.tables)
                if in_order:
                    column = array(column.typecode, in_order(column))
                votes[name].by_style[number] = column

    def _sort_cards(self) -> None:
        numbers: dict[object, int] = {}
        homes: dict[int, tuple[int, int]] = {}  # by table: its style, and its first row in that
        for start in range(0, len(self.deck.cards), _CARDS_AT_ONCE):
            tables, rows = tables_and_rows(self.deck.cards[start : start + _CARDS_AT_ONCE])
            style_of, dealt = [], defaultdict[int, list[int]](list)
            for card, index, row in zip(count(start), tables, rows):
                if index not in homes:
                    homes[index] = self._add_table(index, numbers)
                number, first = homes[index]
                style_of.append(number)
                dealt[number] += card, first + row
            self._style_of.fromlist(style_of)
            for number, pairs in dealt.items():
                self._styles[number].cards.fromlist(pairs[::2])
                self._styles[number].rows.fromlist(pairs[1::2])

    def _add_table(self, index: int, numbers: dict[object, int]) -> tuple[int, int]:
        home, table = self.deck.tables[index]
        contests = frozenset(self.votes.keys() & table.contests)
        lot = self.deck.lots.get(index)
        number = numbers.setdefault(lot or contests, len(numbers))
        if lot:
            self.lot_styles[lot] = number
        if number >= MAX_KINDS:
            raise InputError(f"The records list more than {MAX_KINDS:,} sets of these contests.")
        if number == len(self._styles):
            self._styles.append(_Style(contests))
        style = self._styles[number]
        style.tables.append((home, table))
        style.size += table.rows
        return number, style.size - table.rows

    def stored_styles(self) -> Json:
        return {"count": len(self._styles), "cards": packed(self._style_of, len(self._styles))}

    def frame_tally(self, contest: str) -> Counter[Pattern]:
        """Of the manifests' cards whose records list the contest."""
        votes = self.votes[contest]
        counts: Counter[int] = Counter()
        for style, column in votes.by_style.items():
            counts += counted(column[: bisect_left(self._styles[style].cards, self.deck.listed)])
        return Counter({pattern: counts[index] for pattern, index in votes.patterns.items()})

    def batches_with_votes(self, contest: str) -> Iterator[Batch]:
        starts = self.deck.starts
        for style, column in self.votes[contest].by_style.items():
            voted, at = array("I", compress(self._styles[style].cards, column)), 0
            while at < len(voted) and voted[at] < self.deck.listed:
                after = bisect_left(starts, voted[at] + 1)
                yield self.deck.finder.batches[after - 1]
                at = bisect_left(voted, starts[after])
