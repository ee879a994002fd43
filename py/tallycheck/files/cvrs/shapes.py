"""A quick way through lines whose votes are 1s and 0s. It gives what reading each cell gives.

A line's shape is its votes with every 1 made a 0. Lines of one shape have each mark at the same
offset, so the shape is split into cells once, and one slice takes a column from all of them.
"""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .grid import Cells
from .marks import TABLE, picker
from .names import tidy
from .tally import CvrCounter

_MOST_SHAPES = 5000
_WAITING_A_SHAPE, _MOST_WAITING = 200_000, 10_000_000  # characters


class MarkedContest(NamedTuple):
    name: str
    columns: list[int]  # counted from the first column of votes
    indexes: Mapping[tuple[str, ...], int]  # its patterns' indexes, by the cells as written


class _ShapedContest(dict[tuple[int, ...], int]):
    """A pattern's index, by the contest's marks as the bits of some bytes."""

    def __init__(self, contest: MarkedContest, cells: tuple[str, ...]) -> None:
        """Shapes share it if they have the same `cells` in the contest's columns."""
        self.contest, self.cells = contest, cells
        self.columns = [c for c, cell in zip(contest.columns, cells, strict=True) if cell == "0"]
        self.small = bytearray(256)  # the same for a single byte, or 0 if unknown or too large

    def __missing__(self, bits: tuple[int, ...]) -> int:
        marked = {c: "1" for at, c in enumerate(self.columns) if bits[at // 8] >> at % 8 & 1}
        written = tuple(map(marked.get, self.contest.columns, self.cells))
        index = self.contest.indexes[written]
        if len(bits) == 1:  # Rankings are too many to keep.
            self[bits], self.small[bits[0]] = index, index * (index < 256)
        return index

    def indexes(self, marks: Mapping[int, int], rows: int) -> bytes | list[int]:
        """`marks` has each column's, as a number with a byte for each line."""
        numbers = [0] * max(1, -(-len(self.columns) // 8))
        for at, column in enumerate(self.columns):
            numbers[at // 8] |= marks[column] << at % 8
        parts = [number.to_bytes(rows) for number in numbers]
        if len(parts) == 1:
            if 0 not in (found := parts[0].translate(self.small)):
                return found
            if max(self[bits,] for bits in sorted(set(parts[0]))) < 256:
                return parts[0].translate(self.small)
        keys = list(zip(*parts, strict=True))
        return list(map({bits: self[bits] for bits in dict.fromkeys(keys)}.__getitem__, keys))


class _Shape:
    def __init__(
        self, text: str, contests: list[_ShapedContest], offsets: dict[int, int], tally: CvrCounter
    ) -> None:
        """`offsets` gives where in a line each column's mark is."""
        self.contests, self.offsets, self.waiting = contests, offsets, list[str]()
        self.table = tally.table(tuple(each.contest.name for each in contests), text)
        self.address = self.table.number * TABLE + self.table.rows  # of the first line waiting

    def count(self) -> None:
        if rows := len(self.waiting):
            lines, ones = "".join(self.waiting).encode(), int.from_bytes(b"\1" * rows)
            width, number = len(lines) // rows, int.from_bytes
            marks = {column: number(lines[at::width]) & ones for column, at in self.offsets.items()}
            self.table.add_columns([each.indexes(marks, rows) for each in self.contests])
            self.table.rows += rows
            self.address += rows
            self.waiting.clear()


def _are_numbers(cells: list[str]) -> bool:
    is_plain = all(cells) and "".join(cells).isdecimal()
    return is_plain or all(cell.strip('="').isdecimal() for cell in cells)


class ShapedLines(dict[str, _Shape | None]):
    """None for a shape that must be read cell by cell. `count` must follow the last line."""

    def __init__(
        self,
        contests: list[MarkedContest],
        first: int,
        width: int,
        separator: str,
        tally: CvrCounter,
    ) -> None:
        """The votes are in the columns from `first` to `width`."""
        self.contests, self.first, self.width = contests, first, width
        self.separator, self.tally, self.waiting = separator, tally, 0
        self.cells_of = [picker(each.columns) for each in contests]
        self.shared: dict[tuple[int, tuple[str, ...]], _ShapedContest] = {}
        # Many shapes are counted faster in long runs, but totals alone must take little memory.
        self.most_waiting = _MOST_WAITING * (5 if tally.keeps_cards else 1)
        cell, end = f'(?:(?:"[^"]*+")++|[^{separator}"][^{separator}]*+|)', re.escape(separator)
        self.parted = re.compile(f"((?:{cell}{end}){{{first}}})(.*)", re.DOTALL).match

    def __missing__(self, text: str) -> _Shape | None:
        if len(self) >= _MOST_SHAPES:
            return None
        rows = self._rows([text]) if text.isascii() else []
        written = rows[0] if rows else []
        cells = list(map({cell: tidy(cell) for cell in set(written)}.__getitem__, written))
        marks = [column for column, cell in enumerate(cells) if "0" in cell]
        self[text] = None
        if len(cells) == self.width - self.first and all(cells[c] == "0" for c in marks):
            offsets = dict(zip(marks, map(re.Match.start, re.finditer("0", text)), strict=True))
            listed = [
                key for key in enumerate(pick(cells) for pick in self.cells_of) if any(key[1])
            ]
            for place, own in set(listed) - self.shared.keys():
                self.shared[place, own] = _ShapedContest(self.contests[place], own)
            contests = list(map(self.shared.__getitem__, listed))
            wanted = {column: offsets[column] for each in contests for column in each.columns}
            self[text] = _Shape(text, contests, wanted, self.tally)
        return self[text]

    def _rows(self, lines: Iterable[str]) -> list[Cells]:
        try:
            return list(csv.reader(lines, delimiter=self.separator, strict=True))
        except csv.Error:
            return []

    def _split(self, lines: Sequence[str]) -> tuple[list[Cells], list[str]]:
        """Each line's first cells, and the rest of it. Nothing if any line does not part so."""
        if '"' not in "".join(lines):
            separator, first = self.separator, self.first
            rows = [line.split(separator, first) for line in lines]
            votes = [row.pop() for row in rows if len(row) > first]
            return (rows, votes) if len(votes) == len(rows) else ([], [])
        found = [match.groups() for match in map(self.parted, lines) if match]
        return self._rows([start for start, _ in found]), [votes for _, votes in found]

    def add(self, lines: Sequence[str]) -> tuple[list[Cells], list[int]] | None:
        """Each card's first cells and its address. None, with nothing added, if any line is odd."""
        rows, votes = self._split(lines)
        if len(rows) < len(lines) or not _are_numbers([row[0] for row in rows]):
            return None
        shapes = [shape for text in votes if (shape := self[text.replace("1", "0")])]
        if len(shapes) < len(lines):
            return None
        addresses = []
        for shape, text in zip(shapes, votes, strict=True):
            addresses.append(shape.address + len(shape.waiting))
            shape.waiting.append(text)
        self.waiting += len(votes) * len(votes[0])
        if self.waiting > min(self.most_waiting, _WAITING_A_SHAPE * len(self)):
            self.count()
        return rows, addresses

    def count(self) -> None:
        self.waiting = 0
        for shape in filter(None, self.values()):
            shape.count()
