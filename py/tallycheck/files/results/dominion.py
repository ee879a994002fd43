"""Dominion's Statement of Votes Cast: a sheet for each contest, with turnout beside the votes."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet, words
from .headings import role_of, split_seats
from .lines import Extract, Line, Place
from .names import WAY_OF_VOTING

_HEADER_DEPTH = 12


def read_dominion(sheets: Sequence[Sheet]) -> Extract | None:
    found = Extract("Dominion's Statement of Votes Cast")
    others = [sheet for sheet in sheets if not _read_sheet(sheet, found)]
    if others:
        names = ", ".join(quoted(sheet.name) for sheet in others)
        found.notices.append(f"Sheets that hold no contest were not used: {names}.")
    found.notices = list(dict.fromkeys(found.notices))
    return found if found.lines else None


def _read_sheet(sheet: Sheet, found: Extract) -> bool:
    """The votes begin where the header repeats its first title, such as "Precinct"."""
    if not any(row.cells[0] for row in sheet.rows):
        margin = min(next(c for c, cell in enumerate(row.cells) if cell) for row in sheet.rows)
        sheet = replace(sheet, rows=[Row(row.number, row.cells[margin:]) for row in sheet.rows])
    tops = enumerate(sheet.rows[:_HEADER_DEPTH])
    at = next((n for n, r in tops if role_of(r.cells[0]) and r.cells[0] in r.cells[2:]), 0)
    if not at:
        return False
    header = sheet.rows[at]
    start = header.cells.index(header.cells[0], 2)
    titles = [row.cells[0] for row in sheet.rows[:at] if row.cells[0]]
    is_marked = "times cast" in map(words, header.cells) or any(split_seats(t)[1] for t in titles)
    if not is_marked:  # a manifest may be printed in two halves, side by side
        return False
    title = next((t for t in titles if split_seats(t)[1]), titles[-1] if titles else sheet.name)
    contest, seats = split_seats(re.sub(r"(?is)(\(vote\s+for[^)]*\)).*", r"\1", title))
    if seats:
        found.seats[contest] = seats
    names = {c: " ".join(t.split()) for c, t in enumerate(header.cells) if t and c > start}
    for column in [c for c, name in names.items() if words(name).startswith("unresolved")]:
        found.notices.append(f"{quoted(names.pop(column))} is no choice, and was not used.")
    found.notices += sheet.notices
    places = _places(sheet.rows[at + 1 :], start, list(names), found)
    hidden = any(re.fullmatch(r"\*+", row.cell(c)) for row, _ in places for c in names)
    if hidden and (totals := [row for row, place in places if place[0].endswith(" - Total")]):
        found.notices.append(f"{quoted(contest)} hides some counts, so its total row was read.")
        places = [(totals[-1], ())]
    found.lines += [
        Line(
            Row(row.number, [*place[:1], *row.cells[start:]]),
            contest,
            name,
            place,
            row.cell(column),
        )
        for row, place in places
        for column, name in names.items()
    ]
    return True


def _places(
    body: list[Row], start: int, columns: list[int], found: Extract
) -> list[tuple[Row, Place]]:
    """A precinct has one row, or a heading and then a row for each counting group."""
    body = [row for row in body if row.cell(start) or any(map(row.cell, columns))]
    grouped = _closed_by_a_total(body, start, columns)
    places: list[tuple[Row, Place]] = []
    block, is_closed = "", False
    for row in body:
        label = row.cell(start)
        has_votes = any(map(row.cell, columns))
        is_group = has_votes and (row.number in grouped or WAY_OF_VOTING.fullmatch(words(label)))
        block = block if is_group else label
        if not has_votes:
            continue
        is_empty = block == "Cumulative" and all(row.cell(c) in ("", "0") for c in columns)
        # After the first section's total, districts list the same precincts again.
        if is_closed or is_empty or block == "Cumulative - Total":
            reason = "no votes" if is_empty else "a total of other rows"
            found.left_out.append(LeftOut(row.number, reason, row.text))
        else:
            places.append((row, (block, label if is_group else "Total")))
        is_closed = is_closed or label == f"{body[0].cell(start)} - Total"
    return places


def _closed_by_a_total(body: list[Row], start: int, columns: list[int]) -> set[int]:
    """The rows between a heading and its "Total" are counting groups, whatever they are called."""
    grouped, is_inside = set(), False
    for row in reversed(body):
        label = row.cell(start)
        is_heading = label.endswith(" - Total") or not any(map(row.cell, columns))
        is_inside = (is_inside or label == "Total") and not is_heading
        if is_inside:
            grouped.add(row.number)
    return grouped
