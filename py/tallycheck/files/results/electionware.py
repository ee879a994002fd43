"""ES&S Electionware's printed Summary Results Report, saved as a table."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, Row, Sheet, plain_count, words
from .headings import split_seats
from .lines import Extract, Line

_PAGE_TOP = "summary results report"
_PAGE_FOOT = re.compile(r"(precinct|election) summary .*|report generated .*|page \d+ of \d+")
_PAGE_HEAD_ROWS = 3
_ADVICE = (
    "This is a printed Electionware report, and its columns have shifted too far to be read "
    "safely. Export the results from Electionware as CSV, or type each candidate's total."
)


def read_electionware(sheets: Sequence[Sheet]) -> Extract | None:
    if not any(words(cell) == _PAGE_TOP for row in sheets[0].rows[:3] for cell in row.cells):
        return None
    rows = [row for sheet in sheets for row in sheet.rows]
    if not any(re.fullmatch(r"(?i)vote for \d+", cell) for row in rows for cell in row.cells):
        return None
    if not any(map(_seats, rows)) or all(_first(row) != _PAGE_TOP for row in rows):
        raise InputError(_ADVICE)
    found = Extract("Electionware's printed report")
    found.notices = [notice for sheet in sheets for notice in sheet.notices]
    found.notices.append("This is a printed report. Check its totals against the official ones.")
    blocks: dict[tuple[str, str], list[Line]] = {}
    place, contest, state, head = "", "", "top", 0
    for row, following in pairwise([*rows, Row(0, [""])]):
        cells = _filled(row)
        has_count = len(cells) > 1 and plain_count(cells[1]) is not None
        reason = "a heading"
        if _first(row) == _PAGE_TOP:
            state, head = "top", 1
        elif seats := _seats(following):
            contest, state = " ".join(" ".join(cells).split()), "titles"
            found.seats[contest] = seats
        elif _seats(row) or _PAGE_FOOT.fullmatch(words(" ".join(cells))):
            pass
        elif _first(row) == "statistics" or state == "statistics":
            state, reason = "statistics", "not a contest"
        elif state == "top" and not has_count:
            head += 1
            place = cells[0] if head == _PAGE_HEAD_ROWS + 1 else place
        elif state == "titles" and not has_count:
            state = "votes" if _first(row) == "total" else state
        elif state != "votes":
            raise InputError(f"Row {row.number:,}: {_ADVICE}")
        elif len(cells) > 1 or row.cells[0]:
            fault = "" if has_count else f"Row {row.number:,}, {quoted(row.text)}: {_ADVICE}"
            shown = Row(row.number, [place, *cells])
            line = Line(shown, contest, " ".join(cells[0].split()), (place,), "".join(cells[1:2]))
            if not _first(row).startswith("precincts reporting"):
                blocks.setdefault((place, contest), []).append(line._replace(fault=fault))
                continue
        elif re.search(r"\d", cells[0]):
            raise InputError(f"Row {row.number:,}: {_ADVICE}")
        found.left_out.append(LeftOut(row.number, reason, row.text))
    for lines in blocks.values():
        found.lines += write_ins_once(lines, found)
    return found


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _first(row: Row) -> str:
    return words("".join(_filled(row)[:1]))


def _seats(row: Row) -> int | None:
    rest, seats = split_seats(row.text)
    return None if rest else seats


def write_ins_once(lines: list[Line], found: Extract) -> list[Line]:
    """The report gives all write-ins together, and then by name."""
    total = [line for line in lines if words(line.choice) == "write in totals"]
    parts = [line for line in lines if re.match("(?i)write-in:|not assigned$", line.choice)]
    if not total or not parts:
        return lines
    added = sum(plain_count(line.votes) or 0 for line in parts)
    dropped = total if added == plain_count(total[0].votes) else parts
    reason = "a total of other rows" if dropped is total else "a part of the write-in total"
    found.left_out += [LeftOut(line.row.number, reason, line.row.text) for line in dropped]
    return [
        line._replace(choice="Write-In: Not Assigned")
        if words(line.choice) == "not assigned"
        else line
        for line in lines
        if line not in dropped
    ]
