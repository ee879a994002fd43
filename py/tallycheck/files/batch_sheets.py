"""Tally sheets for batches: the retrieval list with a column to fill in for each choice."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from ..errors import InputError, quoted
from .tables.reader import File
from .tables.rows import Row, plain_count
from .tally_sheets import Column, Layout, Merged, SheetContest, merge_rows, plain, says_not_found

_Count = TypeVar("_Count")
NUMBER = "Batch number"
_BALLOTS = "Ballots counted"


def count_columns(contests: Sequence[SheetContest]) -> list[Column]:
    """Numbered if two would otherwise read alike."""
    votes = [f"{contest.name}: {name}" for contest in contests for name in contest.candidates]
    if len(set(map(plain, votes))) < len(votes):
        votes = [f"{name} ({number})" for number, name in enumerate(votes, 1)]
    scopes = [contest.covers for contest in contests for _ in contest.candidates]
    others = [Column(f"Name not listed: {c.name}", c.covers, is_optional=True) for c in contests]
    return [Column(_BALLOTS), *map(Column, (f"Vote: {name}" for name in votes), scopes), *others]


def merge_batch_sheets(
    files: Sequence[File],
    fingerprint: str,
    contests: Sequence[SheetContest],
    names: Mapping[int, str],
    entered: Mapping[int, _Count | None],
    checked: Callable[[int, list[list[int]], list[int]], _Count],
) -> Merged[_Count | None]:
    """`names` holds the batches drawn. `checked` refuses votes that the ballots cannot hold."""
    headings, known = count_columns(contests), set(map(_name_key, names.values()))

    def read(row: Row, columns: dict[str, int], batch: int, cells: list[str]) -> _Count | None:
        written = _name_key(row.cell(columns.get("batch")))
        # Only another batch's name is a fault: a spreadsheet may turn "1-2" into a date.
        if written and written != _name_key(names[batch]) and written in known:
            raise InputError(
                f"batch number {batch:,} is {quoted(names[batch])}, but the row names another. "
                "Was one column sorted without the others?"
            )
        if any(map(says_not_found, cells)):
            if any(cell and not says_not_found(cell) for cell in cells):
                raise InputError("the batch is marked not found, but also has a count.")
            return None
        counts = (_count(cell, column, batch) for cell, column in zip(cells, headings, strict=True))
        ballots = next(counts)
        votes = [[next(counts) for _ in c.candidates] for c in contests]
        return checked(ballots, votes, list(counts))

    layout = Layout("batch", NUMBER, headings, read)
    return merge_rows(files, fingerprint, layout, names, entered)


def _name_key(name: str) -> str:
    """A spreadsheet drops leading zeros, and may keep the apostrophe that guards a formula."""
    return plain(name).lstrip("'0")


def _count(cell: str, column: Column, batch: int) -> int:
    count, heading = plain_count(cell), column.heading
    if not column.is_asked(batch):
        if cell and count != 0:
            raise InputError(f"{quoted(heading)} is not asked in this batch's jurisdiction.")
        return 0
    if column.is_optional and not cell:
        return 0
    if count is None:
        problem = f"{quoted(cell)} is not a whole number" if cell else "nothing is filled in"
        raise InputError(f"{problem} under {quoted(heading)}. Write 0 if there are none.")
    return count
