"""What a sheet holds besides values: merged cells, hidden parts and uncalculated formulas."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from .rows import MAX_COLUMNS, MAX_FILE_ROWS, Sheet, column_letter, words

_LISTED = 10
_LABEL_TITLE = re.compile(
    r"(county|district|precinct|pct|ward|tabulator|scanner|device|machine|batch|container|box|bin"
    r"|location|office|contest)( (name|id|#|no|number|code))?"
)
UNCALCULATED = (
    "the formula was never calculated, so a blank or 0 stands in for its value. Recalculate the "
    "workbook and save it again."
)


class Merge(NamedTuple):
    first_row: int
    last_row: int
    column: int  # the leftmost; across columns the text stays there, as in a CSV export


@dataclass
class SheetMarks:
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    uncalculated: list[str] = field(default_factory=list)

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 0), min(last + 1, MAX_COLUMNS)))

    def apply(self, sheet: Sheet) -> None:
        _fill_merges(sheet, self.merges)
        rows = [str(row.number) for row in sheet.rows if row.number in self.hidden_rows]
        filled: set[int] = set()
        if self.hidden_columns:
            filled = {c for row in sheet.rows for c, text in enumerate(row.cells) if text}
        columns = [column_letter(c) for c in sorted(filled & self.hidden_columns)]
        for noun, names in (("Row", rows), ("Column", columns)):
            if names:
                verbs = "is hidden, and was" if len(names) == 1 else "are hidden, and were"
                sheet.notices.append(f"{_listed(noun, names)} {verbs} read like the others.")
        if self.uncalculated:
            sheet.notices.append(f"{_listed('Cell', self.uncalculated)}: {UNCALCULATED}")


def _listed(noun: str, names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return f"{noun}{'s' if len(names) > 1 else ''} {', '.join(names[:_LISTED])}{more}"


def _fill_merges(sheet: Sheet, merges: list[Merge]) -> None:
    """Repeats a name down its rows. What could be a count stays in its first row alone."""
    merges = [merge for merge in merges if merge.last_row > merge.first_row]
    numbers = [row.number for row in sheet.rows] if merges else []
    holds_labels: dict[int, bool] = {}
    covered = 0
    for first, last, column in merges:
        start, end = bisect_left(numbers, first), bisect_right(numbers, last)
        if start == end or numbers[start] != first or not (text := sheet.rows[start].cell(column)):
            continue
        covered += end - start
        if covered > MAX_FILE_ROWS:
            raise InputError(f"Row {first:,}: a sheet may merge at most {MAX_FILE_ROWS:,} cells.")
        if column not in holds_labels:
            titles = (words(row.cell(column)) for row in sheet.rows[:60])
            holds_labels[column] = any(map(_LABEL_TITLE.fullmatch, titles))
        stored = getattr(text, "stored", text)
        is_name = holds_labels[column] or (stored[0] != "(" and any(map(str.isalpha, stored)))
        for row in sheet.rows[start + 1 : end]:
            sheet.merged[row.number, column] = text
            sheet.put(row, column, text if is_name else "")
