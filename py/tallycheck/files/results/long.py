"""A table with a row for each choice: a plain list of candidates, or an OpenElections file."""

import re
from collections import Counter
from collections.abc import Sequence

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, Row, column_letter, plain_count, words
from .columns import ResultsTable, is_place_title
from .headings import role_of
from .lines import Extract, Line
from .names import is_no_candidate, is_total_place

_OTHER_PLACE = re.compile(
    r"(.* )?(region|municipality|city|batch|location|unit|mode|method|group|division)"
    r"|type|ward name"
)


def read_long(tables: Sequence[ResultsTable]) -> Extract:
    found = Extract("a row for each choice", splits_by_party=True)
    tables, others = _without_repeats(tables)
    first = tables[0]
    found.columns = {role: first.titles[column] for role, column in first.columns.items()}
    if first.kinds and "votes" not in first.columns:
        found.columns["votes"] = " + ".join(first.titles[column] for column in first.kinds)
        found.notices.append(f"No column holds the total, so {found.columns['votes']} were added.")
    for table in tables:
        title = table.titles[table.columns["candidate"]]
        if is_place_title(title) or role_of(title) in ("batch", "precinct"):
            raise InputError(
                f"Column {quoted(title)} holds places, not candidates. If each choice has a "
                "column of its own, choose no columns: that layout is read as it is.",
                "candidate_column",
            )
        found.notices += _doubts_about_rows(table)
        found.doubts += _doubts_about_rows(table)
        _read_sheet(table, table.sheet.name if len(tables) > 1 else "", found)
    for table in others:
        _compare(table, found)
    width = max((len(line.place) for line in found.lines), default=0)
    found.lines = [
        line._replace(place=("",) * short + line.place)
        if (short := width - len(line.place))
        else line
        for line in found.lines
    ]
    return found


def _without_repeats(
    tables: Sequence[ResultsTable],
) -> tuple[list[ResultsTable], list[ResultsTable]]:
    """Those to read, and those that give the same offices again, in more detail."""
    used: list[ResultsTable] = []
    others: list[ResultsTable] = []
    for table in sorted(tables, key=_detail) if len(tables) > 1 else tables:
        is_repeat = any(_detail(table) > _detail(u) and _offices(table) & _offices(u) for u in used)
        (others if is_repeat else used).append(table)
    return [table for table in tables if any(table is u for u in used)], others


def _detail(table: ResultsTable) -> int:
    return len(_place_columns(table, []))


def _offices(table: ResultsTable) -> set[str]:
    column = table.columns.get("office")
    return {row.cell(column) for row in table.sheet.rows if row != table.header} - {""}


def _compare(table: ResultsTable, found: Extract) -> None:
    """Small counts may be withheld from the detail, so it can fall short but never exceed."""
    detail, sheet = Extract(""), quoted(table.sheet.name)
    _read_sheet(table, "", detail)
    found.notices.append(f"Sheet {sheet} gives the same contests in more detail. It was not added.")
    stated, parts = _sums(found), _sums(detail)
    hidden = {line.contest for line in detail.lines if plain_count(line.votes) is None}
    known = {contest for contest, _ in stated}
    for contest, name in stated | parts:
        whole, added = stated[contest, name], parts[contest, name]
        if contest not in known:
            found.notices.append(f"{quoted(contest)} is only in sheet {sheet}, and was not read.")
        elif whole == added:
            found.own_totals.setdefault(contest, "agree")
        elif (contest, name) in parts and (added > whole or contest not in hidden):
            found.own_totals[contest] = "disagree"
            found.ask(
                contest,
                f"{quoted(name)} has {whole:,} votes, but {added:,} in sheet {sheet}. "
                "Which is right?",
            )
    found.notices = list(dict.fromkeys(found.notices))


def _sums(found: Extract) -> Counter[tuple[str, str]]:
    sums: Counter[tuple[str, str]] = Counter()
    for line in found.lines:
        if not is_no_candidate(line.choice) and not any(map(is_total_place, line.place)):
            sums[line.contest, line.choice] += plain_count(line.votes) or 0
    return sums


def _doubts_about_rows(table: ResultsTable) -> list[str]:
    """Under a bare "Name", rows of places and rows of candidates look the same."""
    title, last = table.titles[table.columns["candidate"]], table.sheet.rows[-1]
    others = [
        quoted(other)
        for column, other in enumerate(table.titles)
        if column not in (*table.columns.values(), *table.kinds)
        and plain_count(last.cell(column)) is not None
    ]
    if words(title) != "name" or len(others) < 2:
        return []
    return [
        f"The rows were taken to be the choices. If they are places, and {others[0]} and "
        f'{others[1]} are choices, change the heading {quoted(title)} to "Precinct".'
    ]


def _read_sheet(table: ResultsTable, sheet_name: str, found: Extract) -> None:
    sheet, header, columns = table.sheet, table.header, table.columns
    start = header.number if header else 0
    body = [row for row in sheet.rows if row.number > start]
    above = [row for row in sheet.rows if row.number < start]
    found.left_out += [LeftOut(row.number, "above the header", row.text) for row in above]
    found.notices += sheet.notices
    places = _place_columns(table, body)

    def cell(row: Row, role: str) -> str:
        return " ".join(row.cell(columns[role]).split()) if role in columns else ""

    measures = {(cell(r, "office"), cell(r, "candidate")) for r in body if cell(r, "no_votes")}
    ignored: list[int] = []
    for row in body:
        office, district, name = cell(row, "office"), cell(row, "district"), cell(row, "candidate")
        is_measure = (office, name) in measures
        is_note = len(row.cells) == 1 and (name.count(" ") > 3 or ":" in name or not header)
        is_short = len(row.cells) <= 2 and columns.get("votes", 0) > 2
        if (
            (header and row.cells == header.cells)
            or is_note
            or is_short
            or not (name or is_measure)
        ):
            found.left_out.append(LeftOut(row.number, "no candidate", row.text))
            continue
        parts = [office, district and f"District {district}", name if is_measure else ""]
        title = ", ".join(filter(None, parts)) or sheet_name
        fault = ""
        if header and len(row.cells) > len(header.cells) and row.cells[-1].isdigit():
            if extra := row.cells[len(header.cells)]:
                fault = (
                    f"Row {row.number:,} has more cells than the header: {quoted(extra)} is in "
                    f"column {column_letter(len(header.cells))}. Put quotation marks around any "
                    "name or number that holds a comma."
                )
            else:
                ignored.append(row.number)
        place = tuple(" ".join(row.cell(column).split()) for column in places)
        votes = cell(row, "votes") or _sum_of_kinds(row, table.kinds)
        line = Line(row, title, name, place, votes, cell(row, "party"), fault)
        if is_measure:
            no = line._replace(choice="No", votes=cell(row, "no_votes"))
            found.lines += [line._replace(choice="Yes"), no]
        else:
            found.lines.append(line)
        if seats := plain_count(cell(row, "seats") or "0"):
            found.seats[title] = seats
    if ignored:
        found.notices.append(f"Cells under no heading were not used, first in row {ignored[0]:,}.")


def _sum_of_kinds(row: Row, kinds: Sequence[int]) -> str:
    """A cell that is no count is passed on, to be named in the error."""
    cells = list(filter(None, map(row.cell, kinds)))
    counts = [plain_count(cell) for cell in cells]
    if None in counts:
        return cells[counts.index(None)]
    return str(sum(filter(None, counts))) if cells else ""


def _place_columns(table: ResultsTable, body: Sequence[Row]) -> list[int]:
    """A total of precincts, or of ways of voting, may be marked in any column without a role."""
    columns, titles = table.columns, table.titles
    others = [
        column
        for column, title in enumerate(titles)
        if column not in (*columns.values(), *table.kinds)
        and (
            _OTHER_PLACE.fullmatch(words(title))
            or any(map(is_total_place, {row.cell(column) for row in body}))
        )
    ]
    known = [columns[role] for role in ("county", "precinct") if role in columns]
    return [*known, *others]
