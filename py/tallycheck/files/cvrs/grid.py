"""Exports with a row for each card: their rows, and counting them a block at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import TextIO

from ...errors import InputError, quoted
from ...garbage_collector import collector_paused
from ..tables.rows import MAX_FILE_BYTES, column_letter, words
from ..tables.workbooks import is_workbook, read_workbook
from .records import Pattern
from .sources import Part
from .tally import REDACTED, Contest, Place, Tally, pattern_of, tidy

Cells = list[str]
HEAD_ROWS = 30
MAX_LINE = 2_000_000
_BLOCK = 100  # rows; more would no longer fit the processor's cache
_CHARACTERS = 16_000  # read at a time, for the same reason
_HIDDEN = re.compile(r"\*+|\W*redacted.*", re.IGNORECASE)
_AGGREGATE = re.compile(r"aggregat|^\W*(grand |sub)?totals?\b", re.IGNORECASE)


@dataclass
class Grid:
    head: list[Cells]  # the first rows, tidied
    rows: Iterator[Cells]  # all of them, as written
    report: Callable[[], None]

    def blocks(self, first: int, width: int, tally: Tally) -> Iterator[tuple[int, list[Cells]]]:
        """Rows of one width from index `first`, each block with its first row's number."""
        rows, number = islice(self.rows, first, None), first + 1
        while block := list(islice(rows, _BLOCK)):
            if set(map(len, block)) != {width}:
                for offset, row in enumerate(block):
                    _fit(row, number + offset, width, tally)
            yield number, block
            number += len(block)
            self.report()


def _fit(row: Cells, number: int, width: int, tally: Tally) -> None:
    if "".join(row[width:]).strip():
        raise InputError(f"Row {number:,} has more cells than there are headings.")
    if len(row) < width and "".join(row).strip("\x00\x1a \t"):
        tally.warn("Some rows end early, and the rest was read as empty. Is the file whole?")
    elif len(row) < width:
        row.clear()
    row[:] = row[:width] + [""] * (width - len(row))


@contextmanager
def grids(part: Part) -> Iterator[list[Grid]]:
    """One for each sheet."""
    if is_workbook(part.head):
        found = []
        for sheet in read_workbook(part.whole(MAX_FILE_BYTES)):
            width = max((len(row.cells) for row in sheet.rows), default=0)
            found.append(_grid(_padded(sheet.rows, width), lambda: None))
        yield found
    else:
        with part.text() as (text, report):
            yield [_grid(chain.from_iterable(_row_blocks(text)), report)]


def _padded(rows: Sequence[tuple[int, Cells]], width: int) -> Iterator[Cells]:
    last = 0
    for number, cells in rows:
        yield from ([] for _ in range(number - last - 1))
        yield cells + [""] * (width - len(cells))
        last = number


def _grid(rows: Iterator[Cells], report: Callable[[], None]) -> Grid:
    head = list(islice(rows, HEAD_ROWS))
    return Grid([[tidy(cell) for cell in row] for row in head], chain(head, rows), report)


def _lines(text: TextIO, most: int) -> list[str]:
    lines = list(islice(iter(partial(text.readline, MAX_LINE), ""), most))
    if lines and max(map(len, lines)) == MAX_LINE:
        raise InputError(f"A line is longer than {MAX_LINE:,} characters, the limit.")
    return lines


def _whole_lines(text: TextIO) -> str:
    return text.read(_CHARACTERS) + "".join(_lines(text, 1))


def _row_blocks(text: TextIO) -> Iterator[list[Cells]]:
    """In blocks, so that little Python runs for a single line."""
    block, done = "".join(_lines(text, HEAD_ROWS)), 0
    separator = max("\t;|,", key=re.sub(r'"[^"]*"', "", block).count)
    while block:
        if done and '"' not in block:  # twice as quick as `csv`
            lines = block.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
            yield [line.split(separator) for line in lines]
            done += len(lines)
        else:
            lines = io.StringIO(block, newline="").readlines()
            # A quoted cell can run on past the block's last line.
            further = chain.from_iterable(iter(partial(_lines, text, 1), []))
            reader = csv.reader(chain(lines, further), delimiter=separator, strict=True)
            try:
                yield list(islice(reader, len(lines)))
            except csv.Error:
                raise InputError(
                    f"Line {done + reader.line_num:,}: a quotation mark is out of place, or this "
                    "is no table."
                ) from None
            done += reader.line_num
        block = _whole_lines(text)


def keys(row: Cells) -> list[str]:
    """Headings, however they are spelt."""
    return [words(cell).replace("#", "number").replace(" ", "") for cell in row]


def find(headings: Sequence[str], *names: str) -> int | None:
    return next((headings.index(name) for name in names if name in headings), None)


def place_from(*columns: int | None) -> Callable[[Cells], Place]:
    """The columns of tabulator, batch and position."""
    tabulator, batch, position = columns
    if batch is None or position is None:
        return lambda row: ("", "", "")
    if tabulator is None:
        return lambda row: ("", row[batch], row[position])
    return itemgetter(tabulator, batch, position)


def is_hidden(cell: str) -> bool:
    return bool(_HIDDEN.fullmatch(cell))


class Columns:
    """One contest's columns: a 1 or a 0 for each choice, unless `marked` is replaced."""

    def __init__(self, contest: Contest, columns: list[int], choices: Sequence[str] = ()) -> None:
        self.contest, self.columns = contest, columns
        self._choices = [contest.choice(name) for name in choices]
        self._cells_of = itemgetter(*columns)
        self._known: dict[str | tuple[str, ...], Pattern | None] = {}

    def marked(self, cells: Cells) -> list[int]:
        marked = []
        for column, choice, cell in zip(self.columns, self._choices, cells, strict=True):
            if cell in ("1", "1.0"):
                marked.append(choice)
            elif is_hidden(cell) or cell in ("X", "x"):
                self.contest.problem = REDACTED
            elif cell not in ("", "0", "0.0"):
                self.contest.problem = self.contest.problem or (
                    f"Column {column_letter(column)} holds {quoted(cell)}, where a card can "
                    "have only 1, 0 or nothing."
                )
        return marked

    def count(self, rows: list[Cells], keep: bool) -> list[int]:
        """Gives each row's pattern index, if they are kept."""
        if len(self._known) > 2000:
            self._known.clear()
        written, indexes = list(map(self._cells_of, rows)), {}
        for cells, cards in Counter(written).items():
            if cells not in self._known:
                tidied = [tidy(cell) for cell in ([cells] if isinstance(cells, str) else cells)]
                is_on_card = any(tidied)
                self._known[cells] = pattern_of(self.marked(tidied)) if is_on_card else None
            if (pattern := self._known[cells]) is not None:
                self.contest.count(pattern, cards)
            if keep:
                indexes[cells] = self.contest.keep(pattern or (), cards)
        return list(map(indexes.__getitem__, written)) if keep else []


@dataclass
class Layout:
    format: str
    first_row: int  # the index of the first card's
    headings: Cells
    contests: list[Columns]
    place: Callable[[Cells], Place]
    identifiers: int  # how many columns come before the votes


@collector_paused()
def count_rows(grid: Grid, layout: Layout, tally: Tally) -> None:
    tally.formats.add(layout.format)
    sums = 0
    for _, rows in grid.blocks(layout.first_row, len(layout.headings), tally):
        if not all(map(str.isdigit, map(itemgetter(0), rows))):
            kinds = [_kind(row, layout) for row in rows]
            for row in (row for row, kind in zip(rows, kinds, strict=True) if kind == "sums"):
                sums += 1
                _note_sums(row, layout)
            if "note" in kinds:
                tally.warn("Rows that hold only a note were left out.")
            rows = [row for row, kind in zip(rows, kinds, strict=True) if kind == "card"]
        kept = {c.contest.name: c.count(rows, bool(tally.chosen)) for c in layout.contests}
        indexes = [kept.get(name) or [0] * len(rows) for name in tally.chosen]
        tally.add_places(list(map(layout.place, rows)), indexes)
    if sums:
        tally.warn(
            f"Rows that hold sums (aggregated or redacted cards) were left out: {sums:,}. "
            "They cannot be tied to a card."
        )


def _kind(row: Cells, layout: Layout) -> str:
    first = row[0].strip() or "".join(row[: layout.identifiers]).strip()
    if not first and not "".join(row).strip():
        return "blank"
    if not any(islice(row, 1, None)) and not re.search(r"\d", first):
        return "note"
    if first == layout.headings[0] and [tidy(cell) for cell in row] == layout.headings:
        raise InputError("The headings appear again among the cards. Give each export separately.")
    return "sums" if _AGGREGATE.search(first) else "card"


def _note_sums(row: Cells, layout: Layout) -> None:
    if "total" in "".join(row[: layout.identifiers]).casefold():
        return  # it repeats the cards above, where an aggregate stands in for cards
    for found in layout.contests:
        if any(tidy(row[column]) not in ("", "0") for column in found.columns):
            found.contest.problem = (
                "Some of its votes are given only as sums (redacted and aggregated rows), which "
                "cannot be compared with cards. Use the export that was not redacted."
            )
