"""Dominion's Election Summary Report: a title, counters and a small table for each contest."""

from collections.abc import Sequence

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet, words
from .dominion import Titles
from .headings import split_seats
from .lines import Extract, Line


def read_dominion_summary(sheets: Sequence[Sheet]) -> Extract | None:
    top = (words(cell) for row in sheets[0].rows[:12] for cell in row.cells)
    if "election summary report" not in top:
        return None
    rows = [row for sheet in sheets for row in sheet.rows]
    found = Extract("Dominion's Election Summary Report")
    found.notices = [notice for sheet in sheets for notice in sheet.notices]
    titles = Titles([first for row in rows if split_seats(first := _first(row))[1]])
    contest, column = "", None
    stated: dict[str, Line] = {}
    for row in rows:
        first, names = _first(row), [words(cell) for cell in row.cells]
        label = words(first)
        if split_seats(first)[1]:
            contest, column = titles.add(first, found), None
        elif "total" in names and (label == "candidate" or column is not None):
            column = names.index("total")
        elif column is not None and not label.startswith(("page ", "unresolved")):
            is_total = label == "total votes"
            votes = row.cell(column)
            line = Line(row, contest, " ".join(first.split()), (), votes)
            if is_total:
                stated[contest] = line
            elif votes or len(row.cells) > 1:
                found.lines.append(line)
                continue
        found.left_out.append(LeftOut(row.number, "not a candidate", row.text))
    # Named write-ins come after the total, which may or may not include them.
    found.lines += stated.values()
    for name in {line.contest for line in found.lines} - stated.keys():
        found.ask(name, f"{quoted(name)} has no Total Votes row. Are these all of its choices?")
    return found if found.lines else None


def _first(row: Row) -> str:
    return next(filter(None, row.cells))
