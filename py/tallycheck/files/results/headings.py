"""What the header rows of a wide table say of each column."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError
from ..tables.rows import Row, column_letter, words
from .names import WAY_OF_VOTING, is_any_contests_choice, is_no_candidate, is_total_choice

_SEPARATOR = " - "
_ID = r"( ?(name|id|number|num|no|code|label|#))?"
_LABELS = {
    "batch": rf"batch{_ID}",
    "tabulator": rf"(tabulator|scanner|device|machine){_ID}",
    "jurisdiction": rf"(county|jurisdiction|parish|town|municipality){_ID}",
    "precinct": rf"(precincts?|pct|ward|polling (place|location)|reporting unit){_ID}",
    "other": r"(container|box|location|counting group|ballot (type|style)|(election )?district|row"
    rf"|date|area|city|township|locality|division|vote center){_ID}",
}
_MEASURE = re.compile(r"count|(batch )?size|(.* )?(sheets|percent(age)?)|(registered|ballots) .*")
_VOTE_FOR = re.compile(r"\s*\(?\bvote for\D{0,20}(\d{1,3})\s*\)?", re.IGNORECASE)


class Heading(NamedTuple):
    contest: str  # "" if the table names none
    name: str
    way: str = ""  # of voting, where a choice has several columns


@lru_cache(maxsize=4096)
def role_of(title: str) -> str | None:
    """Of a column that says where the votes were cast."""
    return next((r for r, pattern in _LABELS.items() if re.fullmatch(pattern, words(title))), None)


@lru_cache(maxsize=4096)
def is_no_choice(title: str) -> bool:
    name = title.rpartition(_SEPARATOR)[2]
    return "%" in name or is_no_candidate(name) or bool(_MEASURE.fullmatch(words(name)))


def split_seats(title: str) -> tuple[str, int | None]:
    """A contest's name, and the number that its "Vote for" gives.

    >>> split_seats("Council (Vote For 2)")
    ('Council', 2)
    """
    title = " ".join(title.split())
    found = _VOTE_FOR.search(title)
    return " ".join(_VOTE_FOR.sub("", title).split()), int(found[1]) if found else None


def read_headings(header: list[Row], columns: list[int], by_kind: bool) -> dict[int, Heading]:
    """`by_kind` says that the lowest row holds ways of voting, whatever they are called."""
    rows = [row for row in header if any(map(row.cell, columns))]
    if not rows:
        return {}
    ways: dict[int, str] = {}
    lowest = {column: _title(rows[-1], column) for column in columns}
    is_way = [WAY_OF_VOTING.match(words(t)) or is_total_choice(t) for t in lowest.values()]
    if len(rows) > 1 and (by_kind or 2 * sum(map(bool, is_way)) > len(columns)):
        ways, rows = lowest, rows[:-1]
    top = _spread(rows[0], columns)
    # A row of contests spans its choices. Parties may come above or below the choices.
    spans = len(set(top.values()) - {""}) < sum(map(bool, top.values()))
    has_contests = len(rows) > 1 and spans
    row = rows[0]
    if has_contests:
        row = max(
            rows[1:],
            key=lambda r: (
                not _holds_parties(r, columns),
                len({(top[c], r.cell(c)) for c in columns if r.cell(c)}),
            ),
        )
    names = _spread(row, columns) if ways else {c: _title(row, c) for c in columns}
    for column in columns:
        if not names[column]:
            ways.pop(column, None)
            names[column] = next((_title(r, column) for r in header[::-1] if r.cell(column)), "")
        if not names[column]:
            raise InputError(f"Column {column_letter(column)} holds numbers but has no heading.")
    if has_contests:
        return {c: Heading(top[c], names[c], ways.get(c, "")) for c in columns}
    found = _split_titles({c: name for c, name in names.items() if not is_no_choice(name)})
    contests = {contest for contest, _ in found.values()}
    for column in names.keys() - found.keys():
        contest, _, name = names[column].rpartition(_SEPARATOR)
        found[column] = (contest, name) if contest in contests else ("", names[column])
    return {c: Heading(*found[c], ways.get(c, "")) for c in columns}


def _holds_parties(row: Row, columns: list[int]) -> bool:
    cells = list(filter(None, map(row.cell, columns)))
    codes = [c for c in cells if re.fullmatch("[A-Z]{1,3}", c) and not is_any_contests_choice(c)]
    return 2 * len(codes) > len(cells)


def _spread(row: Row, columns: list[int]) -> dict[int, str]:
    """A merged cell holds its text in its first column only."""
    spread, last = {}, ""
    for column in range(min(1, *columns), max(columns) + 1):
        text = _title(row, column)
        spread[column] = last = "" if role_of(text) else text or last
    return {column: spread[column] for column in columns}


def _title(row: Row, column: int) -> str:
    """A word processor may have lengthened the separator's dash."""
    return re.sub(" [\u2013\u2014] ", _SEPARATOR, " ".join(row.cell(column).split()))


def _split_titles(titles: dict[int, str]) -> dict[int, tuple[str, str]]:
    """Reads `<contest> - <choice>`, where either part may hold the separator too."""

    def prefixes(title: str) -> list[str]:
        return [title[: found.start()] for found in re.finditer(_SEPARATOR, title)]

    last = Counter(title.rpartition(_SEPARATOR)[0] for title in titles.values())
    shared = Counter(prefix for title in titles.values() for prefix in prefixes(title))

    def contest_of(title: str) -> str:
        options = [p for p in prefixes(title) if not re.search(r"write ?ins?$", words(p))]
        if whole := [p for p in options if last[p] > 1]:
            return whole[0]
        # Beside contests with several choices, a lone column is an uncontested race.
        if options and not last[""] and max(last.values()) > 1:
            return next(p for p in options if last[p] or p == options[-1])
        return next((p for p in reversed(options) if shared[p] > 1), "")

    contests = {column: contest_of(title) for column, title in titles.items()}
    return {c: (name, titles[c].removeprefix(name + _SEPARATOR)) for c, name in contests.items()}
