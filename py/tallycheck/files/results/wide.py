"""A wide table of totals by batch, without the rows and columns that are sums of others."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, Row, Sheet, plain_count, words
from .grid import Choice, ResultsGrid, add_cells, read_grid, sum_among
from .lines import PlaceNames
from .names import is_no_vote, is_total_choice, is_total_place
from .places import ENOUGH_BITS, FoundTotal, VotesByPlace, bits, find_totals

_CARDS = re.compile(r"(contest )?(cards|ballots)( cast| counted)?|times cast")


class WideRow(NamedTuple):
    number: int
    labels: dict[str, str]  # "name", and where given "tabulator" and "jurisdiction"
    votes: dict[Choice, int]  # without the cells that could not be read
    cards: dict[str, int | None]  # by contest, how many hold it, where a column says so


@dataclass
class WideTable:
    choices: list[Choice] = field(default_factory=list)
    rows: list[WideRow] = field(default_factory=list)
    votes_allowed: dict[str, int] = field(default_factory=dict)  # where a header says so
    problems: dict[str, str] = field(default_factory=dict)  # a bad cell spoils only its contest
    left_out: list[LeftOut] = field(default_factory=list)
    columns_left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_wide(sheet: Sheet, is_place: Callable[[str], bool] = lambda _: False) -> WideTable:
    """A row is kept, however much it looks like a total, when `is_place` knows its name."""
    grid = read_grid(sheet)
    _drop_total_columns(grid)
    table = WideTable(
        list(grid.choices),
        votes_allowed=grid.seats,
        problems=grid.problems,
        left_out=grid.left_out,
        columns_left_out=grid.columns_left_out,
        warnings=grid.notices,
    )
    name = grid.column_of("batch", "precinct", "other") or 0
    labels = {"name": name} | {
        role: column
        for role in ("tabulator", "jurisdiction")
        if (column := grid.column_of(role)) not in (None, name)
    }
    totals = _total_rows(grid, {r.number for r in grid.rows if is_place(r.cell(name))}, name)
    blanks, card_columns = [], _card_columns(grid)
    for row in grid.rows:
        if row.number in totals:
            _leave_out(table, row, totals[row.number])
            continue
        named = {role: row.cell(column) for role, column in labels.items()}
        cards = {c: plain_count(row.cell(column) or "0") for c, column in card_columns.items()}
        table.rows.append(WideRow(row.number, named, _votes(row, grid, table.problems), cards))
        cells = {(c, bool(row.cell(n))) for (c, _), held in grid.choices.items() for n in held}
        if len(cells) > len(dict(cells)):
            blanks.append(row.number)
    table.left_out.sort()
    if not table.rows:
        raise InputError("No row holds votes.")
    if blanks:
        table.warnings.append(f"Empty cells were read as 0, first in row {blanks[0]:,}.")
    return table


def _card_columns(grid: ResultsGrid) -> dict[str, int]:
    """By contest. A count that stands under no contest's name is of the whole batch."""
    return {
        contest: column
        for column, (contest, name, way) in grid.counters.items()
        if contest and _CARDS.fullmatch(words(name)) and (not way or is_total_choice(way))
    }


def _drop_total_columns(grid: ResultsGrid) -> None:
    for contest in dict(grid.choices.keys()):
        own = {held[0]: c for c, held in grid.choices.items() if c[0] == contest and len(held) == 1}
        no_votes = [n for n, h in grid.counters.items() if h[0] == contest and is_no_vote(h.name)]
        for column in sum_among(grid.rows, list(own), no_votes):
            name = own[column][1]
            del grid.choices[own[column]]
            grid.columns_left_out.append(name)
            grid.notices.append(
                f"{quoted(name)} equals the sum of other columns in every row, so it was left out."
            )


def _votes(row: Row, grid: ResultsGrid, problems: dict[str, str]) -> dict[Choice, int]:
    votes = {}
    for choice, columns in grid.choices.items():
        try:
            votes[choice] = add_cells(row, columns)
        except InputError as error:
            problems.setdefault(choice[0], str(error))
    return votes


def _total_rows(grid: ResultsGrid, batches: set[int], name: int) -> dict[int, FoundTotal]:
    """By row number. The findings' figures are keyed by each choice's position."""
    if len(batches) == len(grid.rows):
        return {}
    rows: dict[PlaceNames, Row] = {}
    table: VotesByPlace = {}
    keys = {choice: str(index) for index, choice in enumerate(grid.choices)}
    for row in grid.rows:
        is_named = any(is_total_place(row.cell(column)) for column in grid.labels)
        label = f"{row.number} total" if is_named and row.number not in batches else f"{row.number}"
        place = ("" if row is grid.rows[-1] and not row.cell(name) and not is_named else label,)
        rows[place] = row
        table[place] = {keys[choice]: n for choice, n in _votes(row, grid, {}).items()}
    kept = {place for place, row in rows.items() if row.number in batches}
    found = {}
    for finding in find_totals(table, kept):
        row = rows[finding.place]
        # A small batch that the manifest lacks must be reported, not lost as a total.
        is_sure = not row.cell(name) or bits(finding.stated.values()) >= ENOUGH_BITS
        if finding.kind == "named total" or (finding.kind == "equal to a sum" and is_sure):
            found[row.number] = finding
    return found


def _leave_out(table: WideTable, row: Row, total: FoundTotal) -> None:
    table.left_out.append(LeftOut(row.number, "a total of other rows", row.text))
    if total.kind == "equal to a sum" and total.place[0]:
        table.warnings.append(
            f"Row {row.number:,} is in no manifest and equals the sum of other rows, so it was "
            "left out."
        )
    table.warnings += [
        f"The rows for {quoted(table.choices[int(key)][1])} add up to {total.parts[key]:,}, but "
        f"row {row.number:,} gives {votes:,}."
        for key, votes in total.stated.items()
        if total.parts.get(key, votes) != votes and table.choices[int(key)][0] not in table.problems
    ]
