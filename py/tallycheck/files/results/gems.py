"""GEMS's export with no header: a row for each counting group of a choice, then their total."""

from collections.abc import Sequence
from itertools import groupby

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet, plain_count, words
from .lines import Extract, Line
from .names import is_no_candidate

_STATISTICS = "Race Statistics"
_PLACE, _CONTEST, _DISTRICT, _CONTEST_PARTY, _CHOICE, _PARTY, _VOTES = 2, 3, 4, 5, 6, 8, 9


def read_gems(sheets: Sequence[Sheet]) -> Extract | None:
    rows = sheets[0].rows
    if rows[0].cell(_CONTEST) != _STATISTICS or len(rows[0].cells) != _VOTES + 1:
        return None
    found = Extract("GEMS's export", notices=list(sheets[0].notices))
    found.notices += [f"Sheet {quoted(sheet.name)} was not used." for sheet in sheets[1:]]
    districts: dict[str, dict[str, None]] = {}
    for row in rows:
        districts.setdefault(_title(row), {})[row.cell(_DISTRICT)] = None
    size = len(list(next(groupby(rows, lambda row: row.cells[:_VOTES]))[1]))
    for start in range(0, len(rows), size):
        *parts, total = run = rows[start : start + size]
        contest, name = _title(total), total.cell(_CHOICE)
        is_counter = words(name).startswith("number of") or is_no_candidate(name)
        if is_counter or total.cell(_CONTEST) == _STATISTICS:
            found.left_out += [LeftOut(row.number, "not a candidate", row.text) for row in run]
            continue
        if len(districts[contest]) > 1:
            contest += f" ({total.cell(_DISTRICT)})"
        added = sum(plain_count(row.cell(_VOTES)) or 0 for row in parts)
        is_one = all(row.cells[:_VOTES] == total.cells[:_VOTES] for row in parts)
        if parts and is_one and added == plain_count(total.cell(_VOTES)):
            found.own_totals.setdefault(contest, "agree")
        elif parts:
            found.own_totals[contest] = "disagree"
            found.ask(contest, f"Row {total.number:,} is no sum of those above. Is it a total?")
        found.left_out += [LeftOut(row.number, "a part of a total", row.text) for row in parts]
        place = (f"{total.cell(_PLACE - 1)} {total.cell(_PLACE)}",)
        found.lines.append(
            Line(total, contest, name, place, total.cell(_VOTES), total.cell(_PARTY))
        )
    return found


def _title(row: Row) -> str:
    party = row.cell(_CONTEST_PARTY)
    return row.cell(_CONTEST) if party in ("", "NP") else f"{row.cell(_CONTEST)}, {party}"
