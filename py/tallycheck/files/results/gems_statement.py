"""GEMS's Statement of Votes Cast: contests side by side, closed by a row of grand totals."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet, plain_count, words
from .headings import is_no_choice, split_seats
from .lines import Extract, Line
from .names import WAY_OF_VOTING, is_total_place

_REGISTERED = re.compile(r"reg(istered)? voters?")
_LAST_CHOICE = re.compile(r"write ?in.*|no|against")
_NO_COUNT = ("", "-")


def read_gems_statement(sheets: Sequence[Sheet]) -> Extract | None:
    rows = sheets[0].rows
    at = next((n for n, row in enumerate(rows[:8]) if n and _turnout_columns(row)), None)
    if at is None or len(sheets) > 1:
        return None
    header, turnout = rows[at], _turnout_columns(rows[at])
    body = [row for row in rows[at + 1 :] if any(map(plain_count, row.cells[turnout.start :]))]
    labels = [words(row.cell(turnout.start - 1)) for row in body]
    is_grouped = labels.count("total") > 2 and any(map(WAY_OF_VOTING.match, labels))
    if not (is_grouped or any("-" in row.cells for row in body)) or not is_total_place(labels[-1]):
        return None
    parts = [row for row, label in zip(body, labels, strict=True) if label == "total"]
    *parts, total = parts if is_grouped else body
    names = {
        column: " ".join(name.split())
        for column, name in enumerate(header.cells)
        if name and column >= turnout.stop and not _REGISTERED.fullmatch(words(name))
    }
    found = Extract("GEMS's Statement of Votes Cast", notices=list(sheets[0].notices))
    found.notices.append(f"Row {total.number:,} was read, and compared with its precincts.")
    found.left_out = [LeftOut(row.number, "a part of a total", row.text) for row in body[:-1]]
    for title, columns in _contests(rows[at - 1], turnout.stop, names, found):
        contest, seats = split_seats(title)
        if contest in found.own_totals:
            contest += f" ({len(found.own_totals) + 1})"
        if seats:
            found.seats[contest] = seats
        found.own_totals[contest] = "agree"
        for column in (c for c in columns if not is_no_choice(names[c])):
            name, votes = names[column], total.cell(column)
            votes = "0" if votes in _NO_COUNT else votes
            found.lines.append(Line(total, contest, name, (), votes))
            added = sum(plain_count(row.cell(column)) or 0 for row in parts)
            if added != plain_count(votes):
                found.own_totals[contest] = "disagree"
                found.ask(
                    contest,
                    f"Row {total.number:,} gives {quoted(name)} {votes} votes, but the precincts "
                    f"add up to {added:,}. Which is right?",
                )
    return found if found.lines else None


def _turnout_columns(row: Row) -> range:
    """Registered voters, ballots and turnout come between the places and the first contest."""
    titles = [words(cell) for cell in row.cells[:6]]
    for column, title in enumerate(titles[:-2]):
        if column and _REGISTERED.fullmatch(title) and "turnout" in titles[column + 2]:
            return range(column, column + 3)
    return range(0)


def _contests(
    above: Row, start: int, names: dict[int, str], found: Extract
) -> list[tuple[str, list[int]]]:
    """A title stands over its contest's first column, unless someone has centred it by hand."""
    heads = [column for column, title in enumerate(above.cells) if title and column >= start]
    if not heads or not names:
        return []
    starts = list(heads)
    if heads[0] > min(names):
        found.doubts.append(
            f"The titles in row {above.number:,} do not mark where each contest begins. "
            "Are these the contest's choices?"
        )
        starts = [min(names)]
        for head, following in pairwise(heads):
            between = [c for c in names if head <= c < following]
            last = [c for c in between if _LAST_CHOICE.fullmatch(words(names[c]))]
            starts.append(max(last, default=min(2 * head - starts[-1], following - 2)) + 1)
    stops = [*starts[1:], max(names) + 1]
    return [
        (above.cells[head], [column for column in names if first <= column < stop])
        for head, first, stop in zip(heads, starts, stops, strict=True)
    ]
