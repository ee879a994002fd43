"""Arlo's two tables of batches: its manifest, and its totals with a column for each choice."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..errors import InputError, quoted
from .arlo_report import plain_name
from .tables.reader import File
from .tables.rows import Row, read_count

_HEADER_DEPTH = 10
_PLAIN_COUNTS = re.compile(r"[0-9]{1,9}(?:,[0-9]{1,9})*")


def column_key(title: str) -> str:
    return plain_name(title).casefold()


@dataclass(frozen=True)
class BatchTable:
    file: File
    columns: dict[str, int]  # by `column_key`
    rows: dict[str, Row]  # by batch name, in the file's order
    _counts: dict[int, dict[str, int]] = field(default_factory=dict)

    def counts(self, title: str) -> dict[str, int]:
        column = self.columns[column_key(title)]
        if column not in self._counts:
            with self.file.named_in_errors():
                self._counts[column] = dict(zip(self.rows, self._read(column), strict=True))
        return self._counts[column]

    def _read(self, column: int) -> Iterable[int]:
        cells = [row.cell(column) for row in self.rows.values()]
        if _PLAIN_COUNTS.fullmatch(",".join(cells)) and "," not in "".join(cells):
            return map(int, cells)
        return [read_count(row.cell(column), f"Row {row.number:,}") for row in self.rows.values()]

    def has(self, title: str) -> bool:
        return column_key(title) in self.columns

    def named_like(self, other: "BatchTable") -> "BatchTable":
        """Without what a spreadsheet may have added to this one of a pair: a sum, or odd spaces."""
        spelt = {" ".join(name.split()): name for name in other.rows}
        rows: dict[str, Row] = {}
        for name, row in self.rows.items():
            has_odd_space = name not in other.rows and name != " ".join(name.split())
            same = spelt.get(" ".join(name.split()), name) if has_odd_space else name
            if name in other.rows or not self._is_sum(name):
                rows[name if same in self.rows or same in rows else same] = row
        return BatchTable(self.file, self.columns, rows)

    def _is_sum(self, name: str) -> bool:
        """Of all the other rows, in each column that has been read."""
        columns = self._counts.values()
        is_named_so = "total" in name.casefold() and bool(columns)
        return is_named_so and all(2 * counts[name] == sum(counts.values()) for counts in columns)


def read_batch_table(file: File) -> BatchTable | None:
    """None if no column is headed Batch Name."""
    rows = file.sheets[0].rows
    for index, header in enumerate(rows[:_HEADER_DEPTH]):
        columns = {column_key(cell): column for column, cell in enumerate(header.cells)}
        if "batch name" not in columns:
            continue
        named: dict[str, Row] = {}
        for row in rows[index + 1 :]:
            name = row.cell(columns["batch name"])
            if name and named.setdefault(name, row) is not row:
                raise InputError(f"Row {row.number:,}: batch {quoted(name)} is listed twice.")
        return BatchTable(file, columns, named)
    return None
