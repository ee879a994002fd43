"""The sheets and cells that a person points at, written as in a spreadsheet."""

import re
from typing import NamedTuple

from ...errors import InputError, quoted
from ..archives import unpack
from ..tables.reader import File
from ..tables.rows import Sheet

_END = 10**8
_CORNER = re.compile(r"([A-Z]{0,3})([1-9][0-9]{0,6})?")
_MOST_AREAS = 200


class Area(NamedTuple):
    """Rows and columns both count from 0."""

    rows: range
    columns: range

    def turned(self) -> "Area":
        return Area(self.columns, self.rows)

    def holds(self, row: int, column: int) -> bool:
        return row in self.rows and column in self.columns

    @property
    def is_whole_columns(self) -> bool:
        return self.rows.stop == _END


def read_areas(text: str | None, field: str) -> list[Area]:
    """Columns (B, B:F), rows (3, 3:9) or cells (B3, B3:F9), with commas between them.

    >>> read_areas("c9:B3", "vote_cells")
    [Area(rows=range(2, 9), columns=range(1, 3))]
    """
    parts = re.sub(r"\s*[:-]\s*", ":", str(text or "")).replace(",", " ").split()
    if len(parts) > _MOST_AREAS:
        raise InputError(f"Give at most {_MOST_AREAS} ranges of cells.", field)
    return [_area(part, field) for part in parts]


def _area(text: str, field: str) -> Area:
    ends = text.upper().replace("$", "").split(":")
    corners = [found for end in ends if end and (found := _CORNER.fullmatch(end))]
    rows = [int(corner[2]) - 1 for corner in corners if corner[2]]
    columns = [_column(corner[1]) for corner in corners if corner[1]]
    if not len(corners) == len(ends) <= 2 or {len(rows), len(columns)} - {0, len(ends)}:
        raise InputError(
            f"{quoted(text)} is not a column such as B, a row such as 3, or cells such as B3:F9.",
            field,
        )
    return Area(*(range(min(at), max(at) + 1) if at else range(_END) for at in (rows, columns)))


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def named_sheets(file: File) -> list[tuple[str, Sheet]]:
    """Of a table or workbook, or of each one in a ZIP."""
    files = unpack([file]).files if file.data.startswith(b"PK") else [file]
    if not files:
        raise InputError("The ZIP holds no table.")
    return [
        (f"{held.name} {sheet.name}".strip() if len(files) > 1 else sheet.name, sheet)
        for held in files
        for sheet in held.sheets
    ]


def chosen_sheets(sheets: list[tuple[str, Sheet]], choice: str | None) -> list[tuple[str, Sheet]]:
    """By name or number, or "all". "@2" is the second whatever the names."""
    wanted = str(choice or "@1").strip().casefold()
    numbered = list(enumerate(sheets, 1))
    named = [held for n, held in numbered if wanted in (held[0].casefold(), f"@{n}")]
    if found := named or [held for n, held in numbered if wanted in (str(n), "all")]:
        return found
    listed = ", ".join(quoted(name) for name, _ in sheets[:30])
    raise InputError(f"{quoted(choice)} is not a sheet. The sheets are {listed}.", "sheet")
