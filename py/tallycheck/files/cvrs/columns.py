"""The contests of a table with a row for each card, counted a block of rows at a time."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter

from ...errors import InputError, quoted
from ...garbage_collector import collector_paused
from ..tables.rows import column_letter
from .grid import Cells, Grid
from .records import Pattern
from .tally import REDACTED, Contest, Place, Tally, pattern_of, tidy

_HIDDEN = re.compile(r"\*+|\W*redacted.*", re.IGNORECASE)
_AGGREGATE = re.compile(r"aggregat|^\W*(grand |sub)?totals?\b", re.IGNORECASE)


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
