"""A table with a column for each contest, as ES&S writes, and ES&S's separate ballot files."""

import re
from array import array
from collections.abc import Callable

from ...errors import InputError, quoted
from .columns import Columns, Layout, is_hidden
from .grid import Cells, Grid, find, keys, place_from
from .tally import REDACTED, Place, Tally, distinct, tidy

_NUMBER = ("castvoterecord", "cvrnumber", "cvrid", "cvr")
_TABULATOR = ("tabulator", "tabulatornum", "tabulatornumber", "tabulatorid", "tabulatorname",
              "scanner", "scannerid", "machine", "deviceid")  # fmt: skip
_BATCH = ("batch", "batchid", "batchname", "batchnumber", "boxid", "box")
_POSITION = ("position", "ballotposition", "batchposition", "positioninbatch", "boxposition",
             "cardposition", "recordid", "batchsequence", "sequence")  # fmt: skip
_SERIAL = "tabulatorcvr"
_ABOUT_THE_CARD = re.compile(
    r"(precinct(portion|split|style)?|ballot(style|type|status)?|style|card|pollplace|county"
    r"|(counting|reporting)group|imprinted|audit|row|sheet|container|jurisdiction)(id|name|number)?"
    r"|id|type|status|writeintype|resultsreport|adjudicatedby|\w+ballotexception|(storage)?location"
)
_RANK = re.compile(r"\b(choice|rank) ?#?\d|\b(\d+(st|nd|rd|th)|first|second|third) choice", re.I)
_RULE = re.compile(r"vote for(?: up to| not? more than)?[ =]*(\d{1,4})", re.IGNORECASE)
_NO_VOTE = re.compile(r"(under[ -]?vote[ds]?|blank|no vote)?", re.IGNORECASE)
_OVERVOTE = re.compile(r"over[ -]?vote[ds]?", re.IGNORECASE)
_PAGE = 64


class _NameColumns(Columns):
    """Each cell holds a choice's name; a contest has a column for each vote allowed."""

    def marked(self, cells: Cells) -> list[int]:
        if any(map(is_hidden, cells)):
            self.contest.problem = REDACTED
            return []
        if any(map(_OVERVOTE.fullmatch, cells)):
            return []
        names = [cell for cell in cells if not _NO_VOTE.fullmatch(cell)]
        if any(re.fullmatch(r"[\d.,]+", name) for name in names):
            self.contest.problem = "Its column holds numbers, where choices' names are expected."
            return []
        return [self.contest.choice(name) for name in names]


class BallotFiles:
    """Each record's place, by its number. Pages of arrays take far less room than a dict."""

    def __init__(self) -> None:
        self._batches: dict[tuple[str, str], int] = {}
        self._names = [("", "")]
        self._pages: dict[int, array[int]] = {}

    def take(self, grid: Grid, tally: Tally) -> bool:
        """False if it is no ballot file."""
        if (index := _heading_row(grid)) is None:
            return False
        headings = keys(grid.head[index])
        number, place = find(headings, *_NUMBER), _place(headings, tally)
        has_votes = "ballotstatus" not in headings and any(map(_is_contest, headings))
        if number is None or place is None or _SERIAL not in headings or has_votes:
            return False
        for first, rows in grid.blocks(index + 1, len(headings), tally):
            for offset, row in enumerate(rows):
                if (record := _whole(row[number])) is not None:
                    self._add(record, place(row), first + offset)
        return True

    def _add(self, record: int, place: Place, row: int) -> None:
        if (batch := self._batches.setdefault(place[:2], len(self._names))) == len(self._names):
            self._names.append(place[:2])
        page, at = divmod(2 * record, _PAGE)
        if page not in self._pages:
            self._pages[page] = array("Q", bytes(8 * _PAGE))
        if self._pages[page][at]:
            raise InputError(f"Row {row:,}: the ballot files list record {record} twice.")
        self._pages[page][at : at + 2] = array("Q", [batch, _whole(place[2]) or 0])

    def place(self, written: str) -> Place:
        record = _whole(written)
        if record is None or not (page := self._pages.get(2 * record // _PAGE)):
            return "", "", ""
        at = 2 * record % _PAGE
        return *self._names[page[at]], str(page[at + 1])


def _whole(text: str) -> int | None:
    match = re.fullmatch(r"([0-9]{1,20})(\.0+)?", tidy(text))
    return int(match[1]) if match and int(match[1]) < 1 << 64 else None


def _heading_row(grid: Grid) -> int | None:
    for index, row in enumerate(grid.head):
        headings = keys(row)
        has_place = None not in (find(headings, *_BATCH), find(headings, *_POSITION))
        if sum(map(bool, row)) > 1 and (has_place or find(headings, *_NUMBER) is not None):
            return index
    return None


def _is_contest(key: str) -> bool:
    known = (*_NUMBER, *_TABULATOR, *_BATCH, *_POSITION, _SERIAL, "")
    return key not in known and not _ABOUT_THE_CARD.fullmatch(key)


def _place(headings: Cells, tally: Tally) -> Callable[[Cells], Place] | None:
    tabulator, batch = find(headings, *_TABULATOR), find(headings, *_BATCH)
    position, serial = find(headings, *_POSITION), find(headings, _SERIAL)
    if batch is not None and position is not None:
        return place_from(tabulator, batch, position)
    if batch is None or serial is None:
        return None
    tally.has_serials = True

    def place(row: Cells) -> Place:
        text = tidy(row[serial])
        if tabulator is None:
            # A spreadsheet drops the zeros in front.
            digits = text.zfill(10) if re.fullmatch(r"[0-9]{7,10}", text) else ""
            return digits[:4], row[batch], digits[4:] or (text and "unreadable")
        is_hexadecimal = re.fullmatch(r"[0-9A-Fa-f]{1,16}", text)
        return row[tabulator], row[batch], str(int(text, 16)) if is_hexadecimal else text

    return place


def layout(grid: Grid, ballots: BallotFiles, tally: Tally) -> Layout | None:
    if (index := _heading_row(grid)) is None:
        return None
    titles, headings = grid.head[index], keys(grid.head[index])
    groups: list[list[int]] = []
    for column, title in enumerate(titles):
        if groups and groups[-1][-1] == column - 1 and _continues(grid, index, groups[-1], column):
            groups[-1].append(column)
        elif _is_contest(headings[column]):
            groups.append([column])
        elif not title and column and _has_cells(grid, index, column):
            raise InputError(f"Row {index + 1}: column {column + 1} has no heading.")
    if not groups:
        return None
    contests: list[Columns] = []
    for name, columns in zip(distinct(titles[g[0]] for g in groups), groups, strict=True):
        if contest := tally.contest(name, len(columns)):
            contest.is_ranked |= bool(_RANK.search(name))
            if (rule := _RULE.search(name)) and int(rule[1]) > len(columns):
                contest.problem = f"{quoted(rule[0])} needs a column for each vote allowed."
            contests.append(_NameColumns(contest, columns))
    number = find(headings, *_NUMBER) or 0
    place = _place(headings, tally) or (lambda row: ballots.place(row[number]))
    return Layout("ES&S or plain table", index + 1, titles, contests, place, groups[0][0])


def _has_cells(grid: Grid, index: int, column: int) -> bool:
    return any(any(row[column : column + 1]) for row in grid.head[index + 1 :])


def _continues(grid: Grid, index: int, group: list[int], column: int) -> bool:
    """A further vote's column has no heading, or the same one."""
    titles = grid.head[index]
    if titles[column] and titles[column] != titles[group[0]]:
        return bool(re.fullmatch(r"Unnamed: \d+", titles[column]))
    # A card fills all of a contest's columns or none, which tells them from a stray column
    # and from another contest of the same name.
    pairs = [(row[group[0]], row[column]) for row in grid.head[index + 1 :] if len(row) > column]
    if titles[column]:
        return all(bool(first) == bool(own) for first, own in pairs)
    is_stray = not any(titles[column:]) and not any(own for _, own in pairs)
    return not (is_stray and any(first for first, _ in pairs))
