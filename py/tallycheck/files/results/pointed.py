"""Finds the figures that a person points at, and the name and office of each.

The names are taken to run down a column. A table that runs across is turned first.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, Row, Sheet, column_letter, plain_count
from .areas import Area
from .names import is_no_candidate, is_total_place

_LETTER = re.compile(r"[^\W\d_]")
_FILLER = re.compile(r"[\s.\-\u2013\u2014]*")
_SEATS = re.compile(r"\(?vote for\b(?:\D{0,40}([1-9]\d?)\b)?", re.IGNORECASE)
CellsByColumn = dict[int, str]


class Pointing(NamedTuple):
    names: list[Area]
    votes: list[Area]
    offices: list[Area]
    across: bool
    first_count: bool = False  # a printed report's columns drift, and percentages follow the votes


class Figure(NamedTuple):
    office: str
    name: str
    text: str
    row: Row
    where: str
    stretch: int  # it changes with the office, and with the block
    total_marks: int  # how many of its row and its column are labelled as totals


@dataclass
class PointedCells:
    figures: list[Figure] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    doubts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by office
    seats: dict[str, int] = field(default_factory=dict)  # by office
    stretches: int = 0


@dataclass
class _VoteColumns:
    """Columns of votes, with the columns of names and offices that they belong to."""

    names: list[int]
    offices: list[int]
    votes: list[int] = field(default_factory=list)


def runs_across(names: list[Area]) -> bool:
    rows, columns = ({line for area in names for line in area[axis][:500]} for axis in (0, 1))
    return len(columns) > len(rows)


def find_figures(sheet: Sheet, sheet_name: str, pointing: Pointing, found: PointedCells) -> None:
    table = _Table(sheet, sheet_name, pointing)
    for block in table.blocks():
        table.read(block, found)


class _Table:
    def __init__(self, sheet: Sheet, name: str, pointing: Pointing) -> None:
        self.name, self.across, self.first_count = name, pointing.across, pointing.first_count
        self.names, self.votes, self.offices = (
            [area.turned() if self.across else area for area in areas] for areas in pointing[:3]
        )
        self.rows = {row.number - 1: row for row in sheet.rows}
        self.lines: dict[int, CellsByColumn] = defaultdict(dict)
        for at, row in self.rows.items():
            for column, text in enumerate(row.cells):
                if text and not _FILLER.fullmatch(text):
                    line, place = (column, at) if self.across else (at, column)
                    self.lines[line][place] = text

    def blocks(self) -> list[_VoteColumns]:
        """Votes belong to the labels before them, so tables may stand side by side."""
        used = sorted({column for cells in self.lines.values() for column in cells})
        names, offices, votes = (
            [column for column in used if any(column in area.columns for area in areas)]
            for areas in (self.names, self.offices, self.votes)
        )
        labels = {*names, *offices}
        blocks: list[_VoteColumns] = []
        last = -1
        for column in (c for c in votes if c not in labels or not self._is_only_labels(c)):
            new = [[c for c in held if last < c <= column] for held in (names, offices)]
            if not blocks:
                blocks.append(_VoteColumns(new[0] or names, new[1] or offices))
            elif any(new):
                blocks.append(
                    _VoteColumns(new[0] or blocks[-1].names, new[1] or blocks[-1].offices)
                )
            blocks[-1].votes.append(last := column)
        if len(blocks) == 1:
            blocks[0].names, blocks[0].offices = names, offices
        return blocks

    def _is_only_labels(self, column: int) -> bool:
        labels = [*self.names, *self.offices]
        return all(
            any(area.holds(at, column) for area in labels)
            for at, cells in self.lines.items()
            if column in cells and any(area.holds(at, column) for area in self.votes)
        )

    def _pointed(self, areas: list[Area], at: int, columns: list[int]) -> Iterator[int]:
        spans = [area.columns for area in areas if at in area.rows]
        return (c for c in columns if any(c in span for span in spans)) if spans else iter(())

    def _labels(self, areas: list[Area], at: int, columns: list[int]) -> CellsByColumn:
        cells = self.lines[at]
        return {c: _tidy(cells[c]) for c in self._pointed(areas, at, columns) if c in cells}

    def _place(self, at: int, column: int) -> tuple[Row, str]:
        row, column = (column, at) if self.across else (at, column)
        sheet = f" of {quoted(self.name)}" if self.name else ""
        return self.rows.get(row, Row(row + 1, [])), f"{column_letter(column)}{row + 1}{sheet}"

    def _lone_office(self) -> CellsByColumn:
        """A single cell is the office of every name, even if it is centred over them."""
        if [len(area.rows) * len(area.columns) for area in self.offices] != [1]:
            return {}
        (at,), (column,) = self.offices[0]
        return {column: _tidy(self.lines.get(at, {}).get(column, ""))}

    def read(self, block: _VoteColumns, found: PointedCells) -> None:
        office_parts = self._lone_office()
        office = ", ".join(office_parts.values())
        found.stretches += 1
        titles: CellsByColumn = {}  # the last words seen in each column of votes
        headers: set[str] = set()
        heading_name, has_begun = "", False
        for at in sorted(self.lines):
            cells = self.lines[at]
            names = self._labels(self.names, at, block.names)
            offices = self._labels(self.offices, at, block.offices)
            votes = {c: cells.get(c, "") for c in self._pointed(self.votes, at, block.votes)}
            votes = {c: text for c, text in votes.items() if c not in names and c not in offices}
            if self.first_count:
                votes = dict([(c, t) for c, t in votes.items() if not _is_words(t)][:1])
            has_figures = not all(map(_is_words, votes.values()))
            if any(_SEATS.match(text) for text in (*names.values(), *offices.values())):
                _note_seats(found, office, " ".join(cells.values()))
                continue
            # Where offices and names share a column, an office is a row without figures.
            for shared in names.keys() & offices.keys():
                del (offices if has_figures else names)[shared]
            if offices:
                office_parts = {c: t for c, t in office_parts.items() if c < min(offices)} | offices
                heading_name = ""
                if office != (office := ", ".join(office_parts.values())):
                    found.stretches += 1
                _note_seats(found, office, office)
            name = " ".join(names.values())
            row, where = self._place(at, next(iter(names or votes or cells)))
            if not has_figures:
                titles |= {c: cells[c] for c in block.votes if _LETTER.search(cells.get(c, ""))}
                heading_name = name or heading_name
                if name and votes:
                    found.left_out.append(LeftOut(row.number, f"{where} has no count", name))
                    # Above the first count, a whole column holds the table's own titles.
                    is_meant = has_begun or not any(a.is_whole_columns for a in self.names)
                    if is_meant and name not in headers and not is_no_candidate(name):
                        found.doubts[office].append(
                            f"{quoted(name)} in {where} has no count. Is it no choice?"
                        )
                    headers.add(name)
                continue
            if name:
                heading_name = ""
            elif heading_name and any(at in a.rows for a in self.votes if not a.is_whole_columns):
                name = heading_name
            else:
                if list(self._pointed(self.names, at, block.names)):
                    found.left_out.append(LeftOut(row.number, f"{where} has no name", row.text))
                    if has_begun:
                        found.doubts[office].append(
                            f"The figure in {where} has no name. Is it nobody's votes?"
                        )
                continue
            has_begun = True
            others = cells.keys() - votes.keys() - names.keys() - offices.keys()
            is_total = any(is_total_place(cells[c]) for c in others if not cells[c].isdigit())
            for column, text in votes.items():
                marks = is_total + is_total_place(titles.get(column, ""))
                row, where = self._place(at, column)
                found.figures.append(Figure(office, name, text, row, where, found.stretches, marks))


def _note_seats(found: PointedCells, office: str, text: str) -> None:
    if (match := _SEATS.search(text)) and match[1]:
        found.seats[office] = int(match[1])


def _is_words(text: str) -> bool:
    """Or nothing. A mark such as *** stands for a hidden count, so it is a figure."""
    return not text or (plain_count(text) is None and _LETTER.search(text) is not None)


def _tidy(label: str) -> str:
    """Without the dots that lead the eye across a printed report."""
    return re.sub(r" ?\.(?: ?\.)+$| \.$", "", " ".join(label[:300].split()))


def refuse_half_pointed(pointing: Pointing) -> None:
    for areas, role in ((pointing.names, "name"), (pointing.votes, "vote")):
        if not areas:
            raise InputError(f"Point at the {role}s too (--{role}-cells).", f"{role}_cells")
