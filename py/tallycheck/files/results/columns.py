"""Finds the header and the columns of a results table."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...errors import InputError
from ..tables.rows import Row, Sheet, chosen_column, column_letter, plain_count, words

_COLUMNS = {
    "candidate": r"(candidate|choice|option|selection)s?( ?name)?|name|response",
    "votes": r"(reported |total |yes |(number|no|#) of )?votes( cast| received)?"
    r"|vote (total|count)s?",
    "no_votes": r"no votes",
    "office": r"(office|contest|race)( ?(name|title))?",
    "district": r"district",
    "party": r"party( name)?",
    "county": r"county( name)?|parish|town|jurisdiction",
    "precinct": r"precinct( name)?|ward",
}
_LOOSE_VOTES = r"totals?|count|tally|results?"
_HEADER_DEPTH = 60


class ResultsTable(NamedTuple):
    sheet: Sheet
    header: Row | None
    columns: dict[str, int]

    @property
    def titles(self) -> list[str]:
        width = max(len(row.cells) for row in self.sheet.rows[:_HEADER_DEPTH])
        header = self.header or Row(0, [])
        return [header.cell(c) or f"column {column_letter(c)}" for c in range(width)]

    @property
    def is_whole(self) -> bool:
        return "candidate" in self.columns and "votes" in self.columns


def find_table(sheet: Sheet, chosen: Mapping[str, str | None]) -> ResultsTable:
    """The columns that could be told, with the user's own choices over them."""
    table = _by_name(sheet) or _by_content(sheet)
    for role, choice in chosen.items():
        if choice:
            column = chosen_column(table.titles, role, choice)
            for taken in [r for r, c in table.columns.items() if r == role or c == column]:
                del table.columns[taken]
            table.columns.update({} if column is None else {role: column})
    return table


def _by_name(sheet: Sheet) -> ResultsTable | None:
    for row in sheet.rows[:_HEADER_DEPTH]:
        names = [words(cell) for cell in row.cells]
        matches = {
            role: [c for c, name in enumerate(names) if re.fullmatch(pattern, name)]
            for role, pattern in _COLUMNS.items()
        }
        matches["candidate"].sort(key=lambda c: names[c] == "name")
        loose = [c for c, name in enumerate(names) if re.fullmatch(_LOOSE_VOTES, name)]
        votes = matches["votes"] or loose
        if matches["candidate"] and votes:
            votes = [c for c in votes if "total" in names[c]] or votes
            matches["votes"] = votes if len(votes) == 1 else []
            return ResultsTable(sheet, row, {role: cs[0] for role, cs in matches.items() if cs})
        if any(re.search(r"\bbatch\b|number of ballots", name) for name in names):
            raise InputError("This looks like a ballot manifest, not election results.")
    return None


def _by_content(sheet: Sheet) -> ResultsTable:
    """Two columns need no names. In a wider table, the user must choose."""
    rows = [row for row in sheet.rows if len(row.cells) > 1]
    has_header = rows and not any(re.search(r"\d", cell) for cell in rows[0].cells[1:])
    counted = sum(plain_count(row.cells[1]) is not None for row in rows)
    is_plain = counted > 1 and 2 * sum(len(row.cells) == 2 for row in rows) > len(rows)
    columns = {"candidate": 0, "votes": 1} if is_plain else {}
    return ResultsTable(sheet, rows[0] if has_header else None, columns)
