"""The officials' voters by precinct or ballot style, with the contests that each one holds.

A count that is too low can confirm a wrong outcome. So a doubtful row is either counted or
refused, and only a total that adds up is left out.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError, quoted
from ..words import listed
from .contest_sheet import split_names
from .tables.csv_text import csv_text
from .tables.reader import File
from .tables.rows import Row, Sheet, column_letter, plain_count, read_count, words
from .tables.sheet_marks import UNCALCULATED

_HEADINGS = {
    "voters": r"(number of |total |credited )?voters( credited)?",
    "contests": r"contests?( names?)?",
    "place": r"(precinct( split)?|split|(ballot )?style|ward|county|jurisdiction)"
    r"( (name|number|no|id|code|#))?",
    "notes": r"(note|remark|comment)s?",
}
_HOLDS = {"x", "y", "yes", "true", "1", "1.0", "\u2713", "\u2714"}
_LACKS = {"n", "no", "false", "0", "0.0"}
_TOTAL = re.compile(r"(.* )?(sub)?totals?|totals? (for|of|voters)\b.*|sum")
_SPELL = "Spell it as the template does, or remove it if it is not in this audit."

# Gives the contest that a typed name means, or None.
FindContest = Callable[[str], str | None]


class VoterRow(NamedTuple):
    number: int  # as a spreadsheet shows it
    place: tuple[str, ...]
    voters: int
    contests: frozenset[str]

    @property
    def label(self) -> str:
        return ", ".join(filter(None, self.place))


class VoterCounts(NamedTuple):
    rows: list[VoterRow]
    voters: int  # a place with several rows counts once, by its largest
    warnings: list[str]


class _Columns(NamedTuple):
    voters: int
    places: list[int]
    named: int | None  # the column that names a row's contests
    marked: dict[int, str]  # or else a column for each contest
    headed: set[int]


def template_text(contests: Sequence[str]) -> str:
    """It has no rows, because the voting system must not say which precinct holds a contest."""
    return csv_text([["Precinct", "Voters", *contests]])


def read_voter_counts(file: File, find: FindContest) -> VoterCounts:
    with file.named_in_errors():
        sheet, *others = file.sheets
        if others:
            raise InputError(
                f"The sheet {quoted(others[0].name)} would not be counted. Put every precinct on "
                "one sheet, and delete the others."
            )
        if unknown := [notice for notice in sheet.notices if notice.endswith(UNCALCULATED)]:
            raise InputError(unknown[0])
        header, columns = _header(sheet.rows, find)
        rows: list[VoterRow] = []
        totals: list[VoterRow] = []
        for row in sheet.rows:
            if row.number > header.number and row.cells != header.cells:
                place = tuple(_filled(sheet, row, column) for column in columns.places)
                is_total = any(_TOTAL.fullmatch(words(part)) for part in place)
                read = _voter_row(sheet, row, place, is_total, columns, find)
                (totals if is_total else rows).append(read)
        if not any(row.voters and row.contests for row in rows):
            raise InputError("No row gives voters for a contest. Add one for each precinct.")
        places = _by_place(rows)
        voters = sum(max(row.voters for row in same) for same in places)
        warnings = [*sheet.notices, *_check_totals(totals, rows), *_doubts(places, voters)]
        return VoterCounts(rows, voters, warnings)


def _role(heading: str) -> str | None:
    return next(
        (role for role, form in _HEADINGS.items() if re.fullmatch(form, words(heading))), None
    )


def _header(rows: Sequence[Row], find: FindContest) -> tuple[Row, _Columns]:
    for index, row in enumerate(rows):
        if len(row.cells) > 1 and "voters" in map(_role, row.cells):
            columns = _columns(row, find)
            for above in rows[:index]:
                if plain_count(above.cell(columns.voters)) is not None:
                    raise InputError(
                        f"Row {above.number:,} has a count above the headings, which are in row "
                        f"{row.number:,}. Move it below them, or delete it if it is no precinct."
                    )
            return row, columns
    raise InputError('No column is headed "Voters". Give that heading to the voters credited.')


def _columns(header: Row, find: FindContest) -> _Columns:
    where = f"Row {header.number:,}"
    roles: dict[str, list[int]] = {role: [] for role in _HEADINGS}
    marked: dict[int, str] = {}
    for column, cell in enumerate(header.cells):
        at = f"{where}, column {column_letter(column)}"
        if role := _role(cell):
            if roles[role] and role in ("voters", "contests"):
                raise InputError(f"{at}: an earlier column gives the {role} too. Keep one.")
            roles[role].append(column)
        elif cell:
            if (contest := find(cell)) is None:
                raise InputError(
                    f"{at}: {quoted(cell, 200)} is no contest, nor Precinct, Style, Voters, "
                    f"Contests or Notes. {_SPELL}"
                )
            if contest in marked.values():
                raise InputError(f"{at}: {quoted(cell, 200)} has an earlier column too.")
            marked[column] = contest
    if not roles["place"]:
        raise InputError(f'{where}: no column is headed "Precinct" or "Style".')
    if bool(marked) == bool(roles["contests"]):
        raise InputError(
            f'{where}: give either a column for each contest, or one column headed "Contests".'
        )
    headed = {column for column, cell in enumerate(header.cells) if cell}
    named = roles["contests"][0] if roles["contests"] else None
    return _Columns(roles["voters"][0], roles["place"], named, marked, headed)


def _filled(sheet: Sheet, row: Row, column: int) -> str:
    """A merged cell speaks for every row that it covers."""
    return row.cell(column) or sheet.merged.get((row.number, column), "")


def _voter_row(
    sheet: Sheet,
    row: Row,
    place: tuple[str, ...],
    is_total: bool,
    columns: _Columns,
    find: FindContest,
) -> VoterRow:
    where = f"Row {row.number:,}"
    if strays := [c for c, cell in enumerate(row.cells) if cell and c not in columns.headed]:
        raise InputError(f"{where}: column {column_letter(strays[0])} has no heading.")
    if not any(place):
        raise InputError(
            f"{where} names no precinct or style. Name it, or delete it if it is a total."
        )
    voters = read_count(row.cell(columns.voters), f"{where}, Voters")
    after = columns.voters + 1
    could_be_split = sheet.separator == "," and voters < 1000 and after not in columns.places
    if could_be_split and re.fullmatch(r"\d{3}", row.cell(after)):
        raise InputError(
            f"{where}, Voters: is this {voters},{row.cell(after)}? Write it without the comma."
        )
    contests, is_answered = set(), False
    if columns.named is not None:
        cell = _filled(sheet, row, columns.named)
        for name in [cell] if cell and find(cell) else split_names(cell):
            if (contest := find(name)) is None:
                raise InputError(f"{where}: there is no contest {quoted(name, 200)}. {_SPELL}")
            contests.add(contest)
    for column, contest in columns.marked.items():
        mark = _filled(sheet, row, column)
        is_answered = is_answered or bool(mark)
        if mark.casefold() in _HOLDS:
            contests.add(contest)
        elif mark and mark.casefold() not in _LACKS and not is_total:
            raise InputError(
                f"{where}, column {column_letter(column)}: {quoted(mark)} is unclear. Write X if "
                "any of these voters had the contest, and otherwise leave the cell empty."
            )
    if voters and not (contests or is_answered or is_total):
        raise InputError(
            f"{where} has voters but no contest. Give its contests, or delete the row if it "
            "holds none of those in this file."
        )
    return VoterRow(row.number, place, voters, frozenset(contests))


def _by_place(rows: Sequence[VoterRow]) -> list[list[VoterRow]]:
    places: dict[tuple[str, ...], list[VoterRow]] = {}
    for row in rows:
        same = places.setdefault(tuple(" ".join(p.casefold().split()) for p in row.place), [])
        if earlier := next((each for each in same if each.contests & row.contests), None):
            raise InputError(
                f"Row {row.number:,} repeats {quoted(row.label)} of row {earlier.number:,}. If "
                "these are different voters, name the rows apart. If not, delete one."
            )
        same.append(row)
    return list(places.values())


def _check_totals(totals: Sequence[VoterRow], rows: Sequence[VoterRow]) -> list[str]:
    """A total must sum rows that hold its contests: all of them, or those since the last total."""
    last = 0
    for total in totals:
        holding = [row for row in rows if total.contests <= row.contests]
        whole = sum(row.voters for row in holding)
        run = sum(row.voters for row in holding if last < row.number < total.number)
        if total.voters not in (whole, run):
            raise InputError(
                f"Row {total.number:,} gives a total of {total.voters:,}, but its rows add up to "
                f"{run or whole:,}. Look for a missing or mistyped row. If "
                f"{quoted(total.label)} is a precinct, rename it."
            )
        last = total.number
    numbers = listed(f"{total.number:,}" for total in totals)
    return [f"Totals that add up were left out: row {numbers}."] if totals else []


def _doubts(places: Sequence[Sequence[VoterRow]], voters: int) -> list[str]:
    doubts = [
        f"Row {same[0].number:,} ({same[0].label}) has as many voters as all the others. It was "
        "counted. Delete it if it is a total."
        for same in places
        if len(places) > 2 and 2 * same[0].voters == voters
    ]
    if uneven := [same[0].label for same in places if len({row.voters for row in same}) > 1]:
        doubts.append(
            f"The voters differ by contest in {listed(map(quoted, uneven))}. That is right only "
            "where a precinct is split. Count voters, not the votes that they cast."
        )
    return doubts
