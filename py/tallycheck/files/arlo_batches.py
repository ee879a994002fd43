"""Arlo's two tables of batches: its manifest, and its totals with a column for each choice."""

from dataclasses import dataclass, field

from ..errors import InputError, quoted
from .arlo_report import plain_name
from .tables.reader import File
from .tables.rows import Row, read_count

_HEADER_DEPTH = 10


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
                self._counts[column] = {n: _count(row, column) for n, row in self.rows.items()}
        return self._counts[column]

    def has(self, title: str) -> bool:
        return column_key(title) in self.columns


def _count(row: Row, column: int) -> int:
    cell = row.cell(column)
    is_plain = cell.isascii() and cell.isdigit() and len(cell) < 10
    return int(cell) if is_plain else read_count(cell, f"Row {row.number:,}")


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
