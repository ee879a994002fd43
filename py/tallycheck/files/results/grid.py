"""A table with a row for each place and a column for each choice, under up to three header rows."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, Row, Sheet, column_letter, plain_count, read_count, words
from .headings import Heading, is_no_choice, read_headings, role_of, split_seats
from .looks import like_a_code, like_an_office
from .names import is_total_choice
from .places import ENOUGH_BITS, bits

_HEADER_ROWS = 3

Choice = tuple[str, str]  # its contest, which is "" if the table names none, and its name


@dataclass
class ResultsGrid:
    titles: list[Row]
    header: list[Row]
    rows: list[Row] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)  # the role of each column of places
    choices: dict[Choice, list[int]] = field(default_factory=dict)  # the columns to add
    counters: dict[int, Heading] = field(default_factory=dict)  # and totals
    seats: dict[str, int] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)  # by contest
    left_out: list[LeftOut] = field(default_factory=list)
    columns_left_out: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def has_status(self) -> bool:
        """Only candidates have a status, so this shows which way the table runs."""
        return any(words(row.cells[0]) == "status" for row in self.titles)

    def column_of(self, *roles: str) -> int | None:
        return next((c for role in roles for c, held in self.labels.items() if held == role), None)


def read_grid(sheet: Sheet, by_kind: bool = False, fewest_choices: int = 2) -> ResultsGrid:
    titles, header, body = _parts(sheet)
    grid = ResultsGrid(titles, header, notices=list(sheet.notices))
    grid.left_out = [LeftOut(row.number, "above the header", row.text) for row in titles]
    headers, width = [row.cells for row in header], max(len(row.cells) for row in header)
    counted = _sort_columns(grid, [row for row in body if row.cells not in headers], width)
    for row in body:
        if row.cells in headers:
            grid.left_out.append(LeftOut(row.number, "the header again", row.text))
        elif not any(map(row.cell, counted)):
            grid.left_out.append(LeftOut(row.number, "no votes", row.text))
        elif set(row.cells[width:]) - {"", "0"}:
            raise InputError(
                f"Row {row.number:,} has more cells than the header. Put quotation marks around "
                "any name or number that holds a comma."
            )
        else:
            grid.rows.append(row)
    _gather(grid, read_headings(header, counted, by_kind))
    if len(grid.choices) < fewest_choices:
        raise InputError(
            "Expected a column of votes for each choice, and found fewer than two. "
            "Is this a ballot manifest?"
        )
    return grid


def add_cells(row: Row, columns: list[int]) -> int:
    """An empty cell is 0."""
    total = 0
    for column in columns:
        text = row.cell(column) or "0"
        count = plain_count(text)
        if count is None:
            count = read_count(text, f"Row {row.number:,}, column {column_letter(column)}")
        total += count
    return total


def _parts(sheet: Sheet) -> tuple[list[Row], list[Row], list[Row]]:
    """The titles, the header and the body."""
    has_header = False
    for start, row in enumerate(sheet.rows):
        if has_header and any(plain_count(cell) is not None for cell in row.cells[1:]):
            tall = [r for r in sheet.rows[:start] if len(r.cells) > 2 or not r.cells[0]]
            tall = [r for r in tall if not _is_status(r)] or tall
            top = tall[-_HEADER_ROWS:]
            return [r for r in sheet.rows[:start] if r not in top], top, sheet.rows[start:]
        if len(row.cells) > 1:
            has_header = len(row.cells) > 2 and all(plain_count(cell) is None for cell in row.cells)
    raise InputError(
        "Expected a header with a column of names and a column for each choice, then rows of votes."
    )


def _is_status(row: Row) -> bool:
    """A row of marks among the headings, such as who is on the ballot and who was written in."""
    marks = set(row.cells[1:]) - {""}
    return words(row.cells[0]) == "status" or (bool(marks) and marks <= {"-", "TURN OUT"})


def _sort_columns(grid: ResultsGrid, body: list[Row], width: int) -> list[int]:
    """Notes the columns of places, and returns those of counts."""
    counted: list[int] = []
    for column in range(width):
        titles = [row.cell(column) for row in grid.header if row.cell(column)]
        cells = [cell for row in body if (cell := row.cell(column))]
        is_share = bool(cells) and all(cell.endswith("%") for cell in cells)
        is_text = bool(cells) and not any(re.match(r"\W*\d[\W\d]*$", cell) for cell in cells)
        if role := next(filter(None, map(role_of, titles)), None):
            grid.labels[column] = role
        elif not counted and (is_text or any(map(like_a_code, titles[-1:]))):
            grid.labels[column] = "unnamed"
        elif titles and not counted and set(cells) == {"0"} and like_an_office(titles[-1]):
            grid.columns_left_out.append(titles[-1])
        elif not titles and set(cells) <= {"0", "#REF!"} and column:
            continue
        elif not is_share and any(re.search(r"\d", cell) for cell in cells):
            counted.append(column)
        elif titles and column:
            grid.columns_left_out.append(titles[-1])
    if grid.column_of("batch", "precinct", "other") is None and 0 not in grid.labels:
        grid.labels[0] = "unnamed"
    return [column for column in counted if column not in grid.labels]


def _gather(grid: ResultsGrid, headings: dict[int, Heading]) -> None:
    ways: dict[Choice, dict[int, str]] = defaultdict(dict)
    for column, (title, name, way) in headings.items():
        contest, seats = split_seats(title)
        if (
            words(contest) == "statistics"
            or is_no_choice(name)
            or (way and is_no_choice(way) and _is_no_way(way))
        ):
            grid.counters[column] = Heading(contest, name, way)
            grid.columns_left_out.append(", ".join(filter(None, (name, way))))
            continue
        ways[contest, name][column] = way
        if seats:
            grid.seats[contest] = seats

    @cache
    def size(*start: str) -> int:
        held = [c for choice in ways if choice[: len(start)] == start for c in ways[choice]]
        return sum(_figures(grid.rows, held))

    for (contest, name), columns in ways.items():
        totals = [column for column, way in columns.items() if is_total_choice(way)]
        totals = totals or sum_among(grid.rows, list(columns))
        parts = [column for column in columns if column not in totals] or totals[:1]
        grid.choices[contest, name] = parts
        grid.columns_left_out += [f"{name}, total" for column in totals if column not in parts]
        repeats = max(Counter(columns[column] for column in parts).values())
        if repeats > 1 and "write" not in words(name):
            repeated = f"{repeats} columns are headed {quoted(name)}."
            # A clerk who gives each written-in name a column may give one name two.
            if 100 * size(contest, name) < size(contest):
                grid.notices.append(f"{repeated} They hold few votes, and were added.")
            else:
                grid.problems[contest] = f"{repeated} Rename one."
        if totals and totals[0] not in parts:
            stated, added = _figures(grid.rows, totals[:1]), _figures(grid.rows, parts)
            if wrong := [r for r, a, b in zip(grid.rows, stated, added, strict=True) if a != b]:
                grid.notices.append(
                    f"The ways of voting for {quoted(name)} were added, but do not come to its "
                    f"total, first in row {wrong[0].number:,}."
                )


def _is_no_way(title: str) -> bool:
    return re.search(r"%|percent|registered|turnout", title.casefold()) is not None


def _figures(rows: list[Row], columns: list[int]) -> list[int]:
    return [sum(plain_count(row.cell(column)) or 0 for column in columns) for row in rows]


def sum_among(rows: list[Row], columns: list[int], extra: list[int] | None = None) -> list[int]:
    """The column, if any, that in every row is the sum of the others, and not by chance."""
    if len(columns) < 3:
        return []
    figures = {column: _figures(rows, [column]) for column in columns}
    top = max(columns, key=lambda column: sum(figures[column]))
    parts = [column for column in columns if column != top and any(figures[column])]
    distinct = set(figures[top]) - {0}
    if len(parts) < 2 or len(distinct) < 2 or bits(distinct) < ENOUGH_BITS:
        return []
    options = (parts, parts + extra) if extra else (parts,)
    return [top] if any(_figures(rows, option) == figures[top] for option in options) else []
