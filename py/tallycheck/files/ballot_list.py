"""A list of drawn ballots, as Stark's page prints it and Colorado's counties publish it."""

import re
from typing import NamedTuple

from ..errors import InputError
from .tables.reader import File
from .tables.rows import Row, Sheet, read_count, words

_COLUMNS = {
    "ballot": r"ballot( (number|#))?",
    "batch": r"batch( (label|name))?",
    "position": r"which ballot in batch|position",
    "round": r"round( (#|number))?",
    "draw": r"draw",
    "sorted": r"sorted number",
}


class ListedBallot(NamedTuple):
    row: int
    ballot: int
    batch: str
    position: str
    round: int
    draw: int | None


class BallotList(NamedTuple):
    listed: list[ListedBallot]
    other_sheets: list[Sheet]
    notices: list[str]


def is_ballot_list(file: File) -> bool:
    return any(_columns(row) for sheet in file.sheets for row in sheet.rows[:60])


def read_ballot_list(file: File) -> BallotList:
    for sheet in file.sheets:
        for index, row in enumerate(sheet.rows[:60]):
            if columns := _columns(row):
                # Counties keep notes beside the list, on rows that may hold no ballot.
                body = [r for r in sheet.rows[index + 1 :] if any(map(r.cell, columns.values()))]
                listed = [_listed(r, columns) for r in body if not _columns(r)]
                if not listed:
                    raise InputError("The list names no ballots.")
                others = [other for other in file.sheets if other is not sheet]
                return BallotList(listed, others, sheet.notices)
    raise InputError(
        "This is not a Tallycheck record, an Arlo audit report, or a ballot list with the "
        "columns sorted_number and ballot."
    )


def _columns(row: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, cell in enumerate(row.cells):
        for role, pattern in _COLUMNS.items():
            if not cell.isdigit() and re.fullmatch(pattern, words(cell)):
                columns.setdefault(role, column)
    return columns if "ballot" in columns and {"sorted", "draw"} & set(columns) else {}


def _listed(row: Row, columns: dict[str, int]) -> ListedBallot:
    def count(role: str) -> int:
        text = re.sub(r"(?i)^round *", "", row.cell(columns[role]))
        return read_count(text, f"Row {row.number:,}, {role}")

    return ListedBallot(
        row.number,
        count("ballot"),
        row.cell(columns.get("batch")),
        row.cell(columns.get("position")),
        count("round") if "round" in columns else 1,
        count("draw") if "draw" in columns else None,
    )
