"""A results file as a spreadsheet shows it, for a person to point at."""

from contextlib import suppress
from functools import lru_cache
from typing import TypedDict

from ..errors import InputError, quoted
from ..files.results.areas import Area, chosen_sheets, named_sheets, read_areas
from ..files.results.pointed import Pointing, runs_across
from ..files.tables.reader import File
from ..files.tables.rows import Sheet, column_letter
from .forms import ResultsFlags

HOW_TO_POINT = (
    "Point at the cells with --name-cells, --vote-cells and --office-cells, each a column (B), "
    "a row (3) or a range (B3:F9). Add --across if the names run along a row, and --sheet for "
    "another sheet."
)
_WINDOW_ROWS, _WINDOW_COLUMNS = 50, 30
_PRINTED_ROWS, _PRINTED_CELLS = 12, 8


class SheetRow(TypedDict):
    number: int
    cells: list[str]
    roles: list[str]  # for each cell: name, vote, office or nothing


class SheetWindow(TypedDict):
    sheets: list[str]
    letters: list[str]
    rows: list[SheetRow]
    row_pages: list[str]
    column_pages: list[str]


@lru_cache(maxsize=1)
def sheets_of(name: str, data: bytes) -> list[tuple[str, Sheet]]:
    """Kept, since the page asks again at every click, and a workbook is slow to open."""
    return named_sheets(File(name, data))


def pointing_of(reading: ResultsFlags) -> Pointing:
    names, across = read_areas(reading.get("name_cells"), "name_cells"), reading.get("across")
    return Pointing(
        names,
        read_areas(reading.get("vote_cells"), "vote_cells"),
        read_areas(reading.get("office_cells"), "office_cells"),
        runs_across(names) if across is None else across,
        bool(reading.get("first_count")),
    )


def is_pointed(reading: ResultsFlags) -> bool:
    return any(map(reading.get, ("name_cells", "vote_cells", "office_cells")))


def window(
    file: File, sheet: str, reading: ResultsFlags, row_page: int, column_page: int
) -> SheetWindow:
    sheets = sheets_of(file.name, file.data)
    rows = chosen_sheets(sheets, sheet)[0][1].rows
    width = max(len(row.cells) for row in rows)
    downs = [rows[at : at + _WINDOW_ROWS] for at in range(0, len(rows), _WINDOW_ROWS)]
    spans = [range(width)[at : at + _WINDOW_COLUMNS] for at in range(0, width, _WINDOW_COLUMNS)]
    columns = spans[min(column_page, len(spans) - 1)]
    roles: list[tuple[str, Area]] = []
    for role in ("name", "office", "vote"):
        with suppress(InputError):  # `review_results` reports cells that cannot be read
            roles += [(role, a) for a in read_areas(str(reading.get(f"{role}_cells") or ""), role)]
    return {
        "sheets": [name for name, _ in sheets],
        "letters": [column_letter(column) for column in columns],
        "rows": [
            {
                "number": row.number,
                "cells": [row.cell(column)[:200] for column in columns],
                "roles": [
                    next((role for role, area in roles if area.holds(row.number - 1, column)), "")
                    for column in columns
                ],
            }
            for row in downs[min(row_page, len(downs) - 1)]
        ],
        "row_pages": [f"{page[0].number:,} to {page[-1].number:,}" for page in downs],
        "column_pages": [f"{column_letter(s[0])} to {column_letter(s[-1])}" for s in spans],
    }


def first_rows(file: File, sheet: str | None) -> list[str]:
    """As lines of text. There are none if the file is no table."""
    try:
        sheets = sheets_of(file.name, file.data)
        name, shown = chosen_sheets(sheets, sheet)[0]
    except InputError:
        return []
    if shown.rows[0].cell(0).startswith("<"):  # XML
        return []
    of = f" of sheet {quoted(name)}, one of {len(sheets):,}" if len(sheets) > 1 else ""
    lines = [f"The first rows{of}:"]
    for row in shown.rows[:_PRINTED_ROWS]:
        filled = [(c, " ".join(text.split())) for c, text in enumerate(row.cells) if text]
        cells = [f"{column_letter(c)}{row.number} {quoted(text, 24)}" for c, text in filled]
        if len(cells) > _PRINTED_CELLS:
            cells[_PRINTED_CELLS - 2 : -1] = ["…"]
        lines.append("  " + "  ".join(cells))
    return lines
