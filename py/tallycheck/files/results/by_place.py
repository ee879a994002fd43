"""Reported results with a column for each choice, as ES&S exports them."""

from collections import Counter
from collections.abc import Mapping

from ...errors import InputError, quoted
from .grid import Grid, add_cells
from .headings import split_seats
from .lines import Extract, Line
from .names import is_no_vote, is_total_choice


def read_by_place(grids: Mapping[str, Grid]) -> Extract:
    """By sheet. One sheet may sum up another, so sheets are never added together."""
    found = Extract("a column for each choice")
    sheets = Counter(contest for grid in grids.values() for contest in dict(grid.choices.keys()))
    for sheet, grid in grids.items():
        stated = [(name, n) for name, n in (split_seats(r.text) for r in grid.titles) if n]
        names = {contest: contest for contest, _ in grid.choices}
        if "" in names and stated:
            names[""], grid.seats[""] = stated[-1]
        for contest, name in names.items():
            if sheets[contest] > 1 and name == contest:
                names[contest] = f"{name} ({sheet})" if name else sheet
        add_grid(found, grid, names)
    if max(sheets.values()) > 1:
        found.notices.append("Each sheet was read by itself: none was added to another.")
    found.notices = list(dict.fromkeys(found.notices))
    return found


def add_grid(found: Extract, grid: Grid, names: Mapping[str, str]) -> None:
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
