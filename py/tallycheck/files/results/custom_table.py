"""Electionware's Custom Table Report, printed in pages: each has its own contests and header."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet, column_letter, plain_count, words
from .electionware import write_ins_once
from .headings import split_seats
from .lines import Extract, Line, PlaceNames

_FIGURE = re.compile(r"[\d,.]+%?|\*+")


def read_custom_table(sheets: Sequence[Sheet]) -> Extract | None:
    if not any(words(cell).startswith("custom table report") for cell in sheets[0].rows[0].cells):
        return None
    found = Extract("Electionware's Custom Table Report")
    for sheet in sheets:
        found.notices += sheet.notices
        above: list[Row] = []
        columns: dict[int, tuple[str, str]] = {}
        for row in sheet.rows:
            place, *figures = filter(None, row.cells)
            if not figures or not all(map(_FIGURE.fullmatch, figures)):
                above.append(row)
                found.left_out.append(LeftOut(row.number, "a heading", row.text))
                continue
            start = row.cells.index(place)
            columns, above = _read_header(above, start, found) or columns, []
            _read_row(row, start, columns, found)
    contests: dict[tuple[str, PlaceNames], list[Line]] = {}
    for line in found.lines:
        contests.setdefault((line.contest, line.place), []).append(line)
    # A row holds other choices too, so none is listed as left out.
    found.lines = [one for held in contests.values() for one in write_ins_once(held, Extract(""))]
    return found if found.lines else None


def _read_header(above: list[Row], start: int, found: Extract) -> dict[int, tuple[str, str]]:
    """Each column's contest and choice. Between the two come "Vote for" and precincts reporting."""
    rows = [row for row in above if len(row.cells) > start + 1]
    named = [row for row in rows if not all(map(_is_filler, row.cells[start + 1 :]))]
    if len(named) < 2:
        return {}
    marked = (row for row, below in pairwise(rows) if split_seats(below.text)[1] and row in named)
    titles, names = next(marked, named[-2]), named[-1]
    columns, contest = {}, ""
    for column in range(start + 1, len(names.cells)):
        contest = " ".join(titles.cell(column).split()) or contest
        for row in rows:
            if seats := split_seats(row.cell(column))[1]:
                found.seats[contest] = seats
        if names.cells[column]:
            columns[column] = contest, " ".join(names.cells[column].split())
    return columns


def _is_filler(cell: str) -> bool:
    return re.fullmatch(r"|vote for \w+|\d+ of \d+ precincts.*", words(cell)) is not None


def _read_row(row: Row, start: int, columns: dict[int, tuple[str, str]], found: Extract) -> None:
    place = (row.cells[start],)
    for column, votes in enumerate(row.cells):
        if column <= start or not votes or votes.endswith("%"):
            continue
        contest, name = columns.get(column, ("", ""))
        if not name and plain_count(votes) and not found.doubts:
            found.doubts.append(
                f"Row {row.number:,}, column {column_letter(column)}: {quoted(votes)} is under no "
                "name. Have the columns shifted?"
            )
        if name and words(contest) != "statistics":
            found.lines.append(Line(row, contest, name, place, votes))
