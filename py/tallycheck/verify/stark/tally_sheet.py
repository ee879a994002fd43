"""Checks that the votes on a tally sheet fit the draws of the list beside it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...errors import quoted
from ...files.ballot_list import ListedBallot
from ...files.list_tally import TallyGrid, read_grids
from ...files.tables.rows import Sheet, column_letter, plain_count, words
from ..checklist import Checklist, differs

_TICKS = ("x", "\u2713", "\u2714")
_NO_CANDIDATE = re.compile(r"(under|over) ?votes?|blanks?|not found")
_SLIP = "A mark or a total may have been mistyped. The ballots themselves would settle it."


class TallyColumn(NamedTuple):
    number: str
    place: tuple[str, str] | None  # batch and position
    marks: dict[str, int]  # by choice
    cells: dict[str, str]  # where each mark is


def check_sheet(answer: Checklist, sheet: Sheet, listed: Sequence[ListedBallot]) -> None:
    name, grids = f"Sheet {quoted(sheet.name)}", read_grids(sheet)
    if not grids:
        heading = words(" ".join([sheet.name, *(row.text for row in sheet.rows[:3])]))
        if re.search(r"tall(y|ies)|vote|result|total", heading):
            reason = "It may be a tally sheet, but its layout is not known. No vote was checked."
            answer.unchecked("sheet-votes", reason, essential=False, of=name)
        else:
            answer.remarks.append(f"{name} was not checked.")
    elif unread := next(_unreadable(grids), None):
        answer.unchecked("sheet-votes", f"{unread} No vote was checked.", essential=False, of=name)
    else:
        _check_grids(answer, name, grids, listed)


def _check_grids(
    answer: Checklist, name: str, grids: list[TallyGrid], listed: Sequence[ListedBallot]
) -> None:
    columns = [_column(grid, column) for grid in grids for column in grid.draws]
    votes = sum(sum(column.marks.values()) for column in columns)
    wrong_totals = list(_wrong_totals(grids))
    if not votes and not wrong_totals:
        reason = "The tally sheet has not been filled in."
        answer.unchecked("sheet-votes", reason, essential=False, of=name)
        return
    choices = {words(row.cell(0)) for grid in grids if grid.draws for row in grid.choices}
    is_vote_for_one = sum(not _NO_CANDIDATE.fullmatch(choice) for choice in choices) <= 2
    size = f"The sheet has {votes:,} votes for {len(listed):,} draws."
    excess, several = _excess(columns)
    faults = [*excess, *(several if is_vote_for_one else []), *_not_drawn(columns, listed)]
    if several and not faults:
        doubt = "That is right only if voters could choose several, which the sheet does not say."
        answer.unchecked("sheet-votes", f"{size} {several[0]} {doubt}", of=name)
    else:
        faults[:1] = [f"{size} {first}" for first in faults[:1]]
        answer.judge("sheet-votes", faults, size, _SLIP, of=name)
    answer.judge("sheet-totals", wrong_totals, "Every total given agrees.", _SLIP, of=name)
    if (unmarked := len(listed) - sum(any(c.marks.values()) for c in columns)) > 0:
        answer.remarks.append(f"{name} has no mark for {unmarked:,} of the draws.")


def _mark(text: str) -> int | None:
    return 0 if not text else 1 if text.casefold() in _TICKS else plain_count(text)


def _unreadable(grids: list[TallyGrid]) -> Iterator[str]:
    for grid in grids:
        for row in grid.choices:
            for column in grid.draws if grid.total is None else [*grid.draws, grid.total]:
                if _mark(row.cell(column)) is None:
                    cell = f"{column_letter(column)}{row.number}"
                    yield f"Cell {cell} holds {quoted(row.cell(column))}, which is not a count."


def _place(batch: str, position: str) -> tuple[str, str]:
    """A spreadsheet may have dropped leading zeros."""
    return batch.casefold().lstrip("0"), position.casefold().lstrip("0")


def _column(grid: TallyGrid, column: int) -> TallyColumn:
    batch, position = (row.cell(column) if row else "" for row in (grid.batches, grid.positions))
    return TallyColumn(
        grid.header.cell(column),
        _place(batch, position) if batch and position else None,
        {row.cell(0): _mark(row.cell(column)) or 0 for row in grid.choices},
        {row.cell(0): f"{column_letter(column)}{row.number}" for row in grid.choices},
    )


def _excess(columns: list[TallyColumn]) -> tuple[list[str], list[str]]:
    """Ballots with too many marks for one choice, and those marked for several."""
    # A ballot drawn twice has two columns, and both marks may be in one of them.
    by_ballot: dict[object, list[TallyColumn]] = defaultdict(list)
    for index, column in enumerate(columns):
        by_ballot[column.place or index].append(column)
    excess, several = [], []
    for draws in by_ballot.values():
        first, marks = draws[0], Counter[str]()
        for column in draws:
            marks.update(column.marks)
        over = [choice for choice in first.marks if marks[choice] > len(draws)]
        for choice in over:
            what = f"Cell {first.cells[choice]}, ballot number {first.number}, {quoted(choice)}"
            excess.append(differs(what, f"at most {len(draws)}", marks[choice]))
        if not over and marks.total() > len(draws):
            several.append(f"Ballot number {first.number} is marked for more than one choice.")
    return excess, several


def _not_drawn(columns: list[TallyColumn], listed: Sequence[ListedBallot]) -> Iterator[str]:
    marked = [column for column in columns if any(column.marks.values())]
    if len(marked) > len(listed):
        yield differs("Ballots with a mark", f"at most {len(listed):,}", f"{len(marked):,}")
    if all(row.batch and row.position for row in listed):
        left = Counter(_place(row.batch, row.position) for row in listed)
        for column in marked:
            if column.place:
                left[column.place] -= 1
                if left[column.place] < 0:
                    yield f"Ballot number {column.number} has a batch and position not in the list."


def _wrong_totals(grids: list[TallyGrid]) -> Iterator[str]:
    # Tables of totals are often mislabelled, so each may cover any run of the grids just above.
    runs: list[Counter[str]] = []
    for grid in grids:
        sums = Counter[str]()
        for row in grid.choices:
            sums[words(row.cell(0))] += sum(_mark(row.cell(column)) or 0 for column in grid.draws)
        if grid.draws:
            runs = [*runs, Counter()]
            for run in runs:
                run.update(sums)
        for row in grid.choices:
            choice, stated = words(row.cell(0)), plain_count(row.cell(grid.total))
            fitting = [run[choice] for run in (runs[-1:] if grid.draws else runs) if choice in run]
            if stated is not None and fitting and stated not in fitting:
                nearest = min(fitting, key=lambda total: abs(total - stated))
                yield differs(
                    f"Row {row.number:,}, total of {quoted(row.cell(0))}", nearest, stated
                )
