"""Finds the header and the columns of a results table."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ..tables.rows import Row, Sheet, chosen_column, column_letter, plain_count, words
from .names import WAY_OF_VOTING

_COLUMNS = {
    "candidate": r"(candidate|choice|option|selection)s?( ?name)?|(ballot )?name|response",
    "votes": r"(reported |total |candidate |choice |yes |(number|no|#) of )?votes( cast| received)?"
    r"|vote (total|count)s?",
    "no_votes": r"no votes",
    "office": r"(office|contest|race)( ?(name|title))?",
    "district": r"district|descr",
    "party": r"party( name)?",
    "county": r"county( name)?|parish|town|jurisdiction",
    "precinct": r"prec(inc?t)?( name)?|ward",
    "seats": r"vote for|seats",
}
_LOOSE_VOTES = r"totals?|count|tally|results?"
HEADER_DEPTH = 60


class ResultsTable(NamedTuple):
    sheet: Sheet
    header: Row | None
    columns: dict[str, int]
    kinds: tuple[int, ...] = ()  # columns that each hold the votes cast in one way
    is_named: bool = False  # whether its header names the candidates' column

    @property
    def titles(self) -> list[str]:
        width = max(len(row.cells) for row in self.sheet.rows[:HEADER_DEPTH])
        header = self.header or Row(0, [])
        return [header.cell(c) or f"column {column_letter(c)}" for c in range(width)]

    @property
    def is_whole(self) -> bool:
        return "candidate" in self.columns and ("votes" in self.columns or len(self.kinds) > 1)


def is_place_title(title: str) -> bool:
    return any(re.fullmatch(p, words(title)) for p in (_COLUMNS["county"], _COLUMNS["precinct"]))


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
    for row in sheet.rows[:HEADER_DEPTH]:
        names = [words(cell) for cell in row.cells]
        matches = {
            role: [c for c, name in enumerate(names) if re.fullmatch(pattern, name)]
            for role, pattern in _COLUMNS.items()
        }
        matches["candidate"].sort(key=lambda c: names[c] == "name")
        loose = [c for c, name in enumerate(names) if re.fullmatch(_LOOSE_VOTES, name)]
        votes = matches["votes"] or loose
        kinds = tuple(c for c, name in enumerate(names) if WAY_OF_VOTING.fullmatch(name))
        if matches["candidate"] and (votes or len(kinds) > 1):
            if len(votes) > 1:
                votes = _own_counts(sheet, row, matches["candidate"][0], votes)
            votes = [c for c in votes if "total" in names[c]] or votes
            matches["votes"] = votes if len(votes) == 1 else []
            columns = {role: found[0] for role, found in matches.items() if found}
            return ResultsTable(sheet, row, columns, kinds, is_named=True)
    return None


def _own_counts(sheet: Sheet, header: Row, candidate: int, columns: list[int]) -> list[int]:
    """Without the columns that are mostly empty, or that give every choice the contest's total."""
    body = [row for row in sheet.rows if row.number > header.number and row.cell(candidate)]

    def is_own(column: int) -> bool:
        figures = [row.cell(column) for row in body]
        if 2 * sum(map(bool, figures)) < len(figures):
            return False
        return not any(_adds_up(body, other, column) for other in columns if other != column)

    return list(filter(is_own, columns)) or columns


def _adds_up(body: list[Row], part: int, whole: int) -> bool:
    """Whether most figures in `whole` are the sum of `part` over the rows that bear them."""
    sums: Counter[int] = Counter()
    differs = False
    for row in body:
        own, total = (plain_count(row.cell(column)) or 0 for column in (part, whole))
        sums[total] += own
        differs = differs or own != total
    # Contests may happen to share a total.
    fitting = sum(bool(total and added) and added % total == 0 for total, added in sums.items())
    return differs and 2 * fitting > len(sums)


def _by_content(sheet: Sheet) -> ResultsTable:
    """Two columns need no names. In a wider table, the user must choose."""
    rows = [row for row in sheet.rows if len(row.cells) > 1]
    has_header = rows and not any(re.search(r"\d", cell) for cell in rows[0].cells[1:])
    counted = sum(plain_count(row.cells[1]) is not None for row in rows)
    is_plain = counted > 1 and 2 * sum(len(row.cells) == 2 for row in rows) > len(rows)
    if has_header and all(plain_count(row.cells[0]) is not None for row in rows[1:]):
        is_plain = False  # two columns of counts
    columns = {"candidate": 0, "votes": 1} if is_plain else {}
    return ResultsTable(sheet, rows[0] if has_header else None, columns)
