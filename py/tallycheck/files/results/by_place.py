"""Reported results with a column for each choice, as ES&S exports them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...errors import InputError, quoted
from ..tables.rows import Row, plain_count, words
from .grid import ResultsGrid, add_cells
from .headings import role_of, split_seats
from .lines import Extract, Line
from .looks import like_a_place, like_an_office, most
from .names import WAY_OF_VOTING, is_no_vote, is_total_choice, is_total_place

_HIDDEN = re.compile(r"[-*\u2013\u2014]+|(?i:n/?a|redacted|suppressed|protected)")


def read_by_place(grids: Sequence[tuple[str, ResultsGrid]]) -> Extract:
    """Each with its sheet's name. One table may sum up another, so they are never added."""
    found = Extract("a column for each choice")
    titled = [{c: c or _title(grid) for c, _ in grid.choices} for _, grid in grids]
    times = Counter(name for names in titled for name in names.values())
    for (sheet, grid), names in zip(grids, titled, strict=True):
        for contest, title in names.items():
            name = title
            if times[title] > 1 or (not title and len(grids) > 1):
                name = f"{title} ({sheet})" if title else sheet
            if name in found.questions:
                name = f"{name}, from row {grid.header[0].number:,}"
            names[contest] = name
            found.questions[name] = list(_doubts(grid, contest))
            if title and times[title] > 1:
                found.questions[name].append(
                    f"{quoted(title)} heads several tables. Is this one the whole contest?"
                )
        add_grid(found, grid, names)
    if max(times.values()) > 1:
        found.notices.append("Each sheet was read by itself: none was added to another.")
    found.notices = list(dict.fromkeys(found.notices))
    return found


def _title(grid: ResultsGrid) -> str:
    """Of a table whose header names no contest. Notes the seats that it gives."""
    for row in reversed(grid.titles):
        name, seats = split_seats(row.text)
        if seats:
            grid.seats[""] = seats
            return name
    first = min(held[0] for held in grid.choices.values())
    corner = [cell for row in grid.header for cell in row.cells[:first] if not role_of(cell)]
    above = [row.text for row in grid.titles[-1:] if ":" not in row.text]
    return next((text for text in reversed(above + corner) if like_an_office(text)), "")


def _doubts(grid: ResultsGrid, contest: str) -> Iterator[str]:
    """A header that names no contest says neither which way the table runs nor what it holds."""
    if len({bool(other) for other, _ in grid.choices}) > 1:
        # Titles may be centred over their columns, and then each one starts too late.
        yield "Some columns stand under no office. Does each office start at its first choice?"
    if contest:
        return
    places = [" ".join(map(row.cell, grid.labels)) for row in grid.rows]
    is_headed = set(grid.labels.values()) != {"unnamed"}
    if not (is_headed or grid.has_status or _title(grid) or most(like_a_place, places)):
        yield "The columns were taken for the choices, and the rows for places. Is that so?"
    votes = sum(
        plain_count(row.cell(c)) or 0
        for row in grid.rows
        for held in grid.choices.values()
        for c in held
    )
    ballots = [
        sum(plain_count(row.cell(column)) or 0 for row in grid.rows)
        for column, heading in grid.counters.items()
        if "ballots" in words(heading.name)
    ]
    if ballots and votes > max(ballots) * grid.seats.get("", 1):
        yield "There are more votes than ballots. Are all these columns one contest?"


def _closing_total(grid: ResultsGrid) -> Row | None:
    """The last row, where it must stand for rows that hide counts or are split by way of voting."""
    if len(grid.rows) < 2 or not _is_total(grid, grid.rows[-1]):
        return None
    columns = [column for held in grid.choices.values() for column in held]
    hides = any(_HIDDEN.fullmatch(row.cell(c)) for row in grid.rows[:-1] for c in columns)
    ways = sum(_is_way(grid, row) for row in grid.rows)
    has_subtotals = sum(_is_total(grid, row) for row in grid.rows) > 2
    return grid.rows[-1] if hides or (has_subtotals and 3 * ways > len(grid.rows)) else None


def _is_total(grid: ResultsGrid, row: Row) -> bool:
    return any(is_total_place(row.cell(column)) for column in grid.labels)


def _is_way(grid: ResultsGrid, row: Row) -> bool:
    return any(WAY_OF_VOTING.match(words(row.cell(column))) for column in grid.labels)


def _add_closing_total(
    found: Extract, grid: ResultsGrid, names: Mapping[str, str], last: Row
) -> None:
    totals = [row for row in grid.rows[:-1] if _is_total(grid, row) and not _is_way(grid, row)]
    places = [row for row in grid.rows[:-1] if not _is_total(grid, row)]
    found.notices.append(
        f"Some counts are hidden or split, so the totals in row {last.number:,} were used."
    )
    for (contest, name), columns in grid.choices.items():
        title, cells = names[contest], [last.cell(column) for column in columns]
        unread = [text for text in cells if plain_count(text) is None and text not in ("", "-")]
        stated, *sums = (
            sum(plain_count(row.cell(column)) or 0 for row in rows for column in columns)
            for rows in ([last], places, totals)
        )
        hidden = sum(bool(_HIDDEN.fullmatch(row.cell(c))) for row in places for c in columns)
        if stated == sums[0] or (len(totals) > 1 and stated == sums[1]):
            found.own_totals.setdefault(title, "agree")
        elif not (hidden and sums[0] < stated):
            found.own_totals[title] = "disagree"
            found.questions.setdefault(title, []).append(
                f"The rows for {quoted(name)} do not come to {stated:,}, its total in row "
                f"{last.number:,}. Is that total right?"
            )
        votes = unread[0] if unread else str(stated)
        found.lines.append(Line(last, title, name, (), votes, fault=grid.problems.get(contest, "")))


def add_grid(found: Extract, grid: ResultsGrid, names: Mapping[str, str]) -> None:
    """`names` gives what each of the grid's contests is to be called."""
    columns = dict(grid.choices)
    unused = dict.fromkeys(grid.columns_left_out)
    for column, (contest, name, way) in grid.counters.items():
        if contest in names and not way and (is_total_choice(name) or is_no_vote(name)):
            columns.setdefault((contest, name), [column])
            unused.pop(name, None)
    found.left_out += grid.left_out
    found.notices += grid.notices
    if listed := [quoted(title) for title in unused if not title.endswith(", total")]:
        found.notices.append(f"Columns not used: {', '.join(listed)}.")
    found.seats |= {names[contest]: seats for contest, seats in grid.seats.items()}
    if last := _closing_total(grid):
        _add_closing_total(found, grid, names, last)
        return
    wider = [column for column, role in grid.labels.items() if role == "jurisdiction"]
    finer = [column for column in grid.labels if column not in wider]
    for row in grid.rows:
        place = tuple(
            " ".join(filter(None, map(row.cell, part))) for part in (wider, finer) if part
        )
        held = {
            contest for (contest, _), cells in grid.choices.items() if any(map(row.cell, cells))
        }
        for (contest, name), cells in columns.items():
            if contest not in held:
                continue
            votes, fault = "", grid.problems.get(contest, "")
            try:
                votes = str(add_cells(row, cells)) if any(map(row.cell, cells)) else ""
            except InputError as error:
                fault = fault or str(error)
            found.lines.append(Line(row, names[contest], name, place, votes, fault=fault))
