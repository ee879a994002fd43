"""Recognises a results file's layout, and hands it to its reader."""

import re
from collections.abc import Mapping

from ...errors import InputError, quoted
from ..archives import unpack
from ..tables.reader import File
from ..tables.rows import Sheet, plain_count, words
from ..tables.xml_tree import parse_xml
from .blocks import stacked_tables
from .by_office import read_by_office
from .by_place import read_by_place
from .clarity import read_clarity_workbook, read_clarity_xml
from .columns import HEADER_DEPTH, find_table
from .custom_table import read_custom_table
from .dominion import read_dominion
from .dominion_summary import read_dominion_summary
from .electionware import read_electionware
from .gems import read_gems
from .gems_statement import read_gems_statement
from .grid import ResultsGrid, read_grid
from .headings import role_of
from .lines import Extract
from .long import read_long
from .looks import like_a_place, most
from .nist import read_nist
from .sure import read_sure
from .unity import read_unity

_XML_READERS = {"ElectionResult": read_clarity_xml, "ElectionReport": read_nist}
_VENDORS = (
    read_clarity_workbook,
    read_dominion_summary,
    read_dominion,
    read_electionware,
    read_unity,
    read_gems,
    read_gems_statement,
    read_custom_table,
    read_sure,
)
_XML_ROOT = re.compile(rb"<([\w.-]+:)?Election(Result|Report)[\s>]")
_LONG_TITLE = re.compile(r"(candidate|choice|office|contest|race|party)s?( name| title)?")
_MANIFEST_TITLE = re.compile(
    r"(.* )?(seals?|batch(es)?|ballots?|cards?|tabulator|scanner|box|bin|container|location|qty"
    r"|quantity|id|#|number)( .*)?|(start|end|first|last|from|to|begin)(ing)?|time|date"
)


def extract(file: File, chosen: Mapping[str, str | None]) -> Extract:
    """`chosen` holds the user's own choice of columns, by role."""
    file = _out_of_its_zip(file)
    if _is_results_xml(file):
        root = parse_xml(file.data)
        if root.tag in _XML_READERS:
            return _XML_READERS[root.tag](root)
    is_chosen = any(chosen.values())
    for read in () if is_chosen else _VENDORS:
        if found := read(file.sheets):
            return found
    tables = [table for sheet in file.sheets if (table := find_table(sheet, chosen)).is_whole]
    is_sure = is_chosen or any(table.is_named for table in tables)
    if not is_sure and (found := read_by_office(file.sheets) or _read_wide(file.sheets)):
        return found
    if not is_sure and _looks_like_a_manifest(file):
        raise InputError("This looks like a ballot manifest, not election results.")
    if not tables:
        raise InputError(
            "No one column of candidates and one of votes could be told. If these are "
            "election results, choose them (--candidate-column, --votes-column). If each "
            'choice has a column of its own, head the column of places "Precinct".',
            "votes_column",
        )
    return read_long(tables)


def _is_results_xml(file: File) -> bool:
    start = file.data[:4000].replace(b"\0", b"")  # as UTF-16 has
    return start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"<" and bool(
        _XML_ROOT.search(start)
    )


def _out_of_its_zip(file: File) -> File:
    if not file.data.startswith(b"PK"):
        return file
    unpacked = unpack([file])
    if not unpacked.archives:
        return file
    if len(unpacked.files) != 1 or unpacked.set_aside:
        raise InputError("A ZIP of results must hold one file. Unpack it, and choose the results.")
    return unpacked.files[0]


def _read_wide(sheets: list[Sheet]) -> Extract | None:
    grids, notices, faults = [], [], []
    tables = [table for whole in sheets for table in stacked_tables(whole)]
    for sheet in tables:
        try:
            grid = read_grid(sheet)
        except InputError as error:
            notices.append(f"{_table_name(sheet)} was not used. {error}")
            faults += [error] if str(error).startswith(("Row", "Column")) else []
            continue
        if _holds_results(grid):
            grids.append((sheet.name, grid))
        else:
            notices.append(f"{_table_name(sheet)} was not used: it seems to hold no votes.")
    if not grids:
        has_places = any(role_of(c) for row in sheets[0].rows[:HEADER_DEPTH] for c in row.cells)
        if faults and has_places and not _has_manifest_title(sheets[0], r"ballots?\b|cards"):
            raise faults[0]
        return None
    found = read_by_place(grids)
    found.notices += notices
    if faults and len(tables) > len(sheets):
        found.doubts.append(f"A part of the sheet was not read. {faults[0]} Do votes belong here?")
    return found


def _table_name(table: Sheet) -> str:
    sheet = f" of sheet {quoted(table.name)}" if table.name else ""
    return f"The table from row {table.rows[0].number:,}{sheet}"


def _holds_results(grid: ResultsGrid) -> bool:
    """Other tables have columns of numbers too: a manifest's seals, or a candidate's precincts."""
    if any(_LONG_TITLE.fullmatch(words(row.cell(c))) for row in grid.header for c in grid.labels):
        return False
    if any(contest for contest, _ in grid.choices) and len(grid.header) > 1:
        return sum(not _MANIFEST_TITLE.fullmatch(words(name)) for _, name in grid.choices) > 1
    has_places = set(grid.labels.values()) != {"unnamed"} or not grid.header[-1].cells[0]
    has_places |= grid.has_status or most(like_a_place, (row.cells[0] for row in grid.rows))
    names = [name for _, name in grid.choices if not _MANIFEST_TITLE.fullmatch(words(name))]
    if not has_places or len(names) < 2:
        return False
    sizes = [c for c, heading in grid.counters.items() if "ballots" in words(heading.name)]
    if not sizes or grid.column_of("batch") is None:
        return True
    fitting = sum(
        max(plain_count(row.cell(held[0])) or 0 for held in grid.choices.values())
        <= max(plain_count(row.cell(column)) or 0 for column in sizes)
        for row in grid.rows
    )
    return 2 * fitting > len(grid.rows)


def _has_manifest_title(sheet: Sheet, pattern: str) -> bool:
    rows = (row for row in sheet.rows[:HEADER_DEPTH] if len(row.cells) > 1)
    return any(re.search(pattern, words(cell)) for row in rows for cell in row.cells)


def _looks_like_a_manifest(file: File) -> bool:
    return _has_manifest_title(file.sheets[0], r"\bbatch\b|^(number|#) of ballots")
