"""Dominion's Statement of Votes Cast: a sheet for each contest, with turnout beside the votes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet, plain_count, words
from .headings import role_of, split_seats
from .lines import Extract, Line, PlaceNames
from .looks import like_a_statistic
from .names import WAY_OF_VOTING

_HEADER_DEPTH = 12


class Titles:
    """Names the contests. A title's second line gives its party, which the first may lack."""

    def __init__(self, titles: Sequence[str]) -> None:
        self.shared = Counter(self._parts(title)[0] for title in titles)
        self.taken: Counter[str] = Counter()

    @staticmethod
    def _parts(title: str) -> tuple[str, int | None, str]:
        marked = re.match(r"(?is)(.*?\(vote\s+for[^)]*\))([^*]*)", title)
        head, party = marked.groups() if marked else (title, "")
        return *split_seats(head), " ".join(party.split())

    def add(self, title: str, found: Extract) -> str:
        name, seats, party = self._parts(title)
        if party and self.shared[name] > 1:
            name += f" ({party})"
        self.taken[name] += 1
        if self.taken[name] > 1:
            name += f" ({self.taken[name]})"
        if seats:
            found.seats[name] = seats
        return name


def read_dominion(sheets: Sequence[Sheet]) -> Extract | None:
    found = Extract("Dominion's Statement of Votes Cast")
    sections = [(sheet, list(_sections(sheet))) for sheet in sheets]
    titles = Titles([title for _, held in sections for title, _ in held if title])
    contest = ""
    for sheet, held in sections:
        for title, rows in held:
            contest = titles.add(title, found) if title else contest
            _read_section(contest, rows, found)
        found.notices += sheet.notices if held else []
    if others := ", ".join(quoted(sheet.name) for sheet, held in sections if not held):
        found.notices.append(f"Sheets that hold no contest were not used: {others}.")
    found.notices = list(dict.fromkeys(found.notices))
    return found if found.lines else None


def _sections(sheet: Sheet) -> Iterator[tuple[str, list[Row]]]:
    """Each contest's title, and its rows from the header on. As CSV, one sheet holds them all.

    A contest with many choices goes on under another header, which has no title.
    """
    rows = sheet.rows
    if not any(row.cells[0] for row in rows):
        margin = min(next(c for c, cell in enumerate(row.cells) if cell) for row in rows)
        rows = [Row(row.number, row.cells[margin:]) for row in rows]
    first = next((n for n, row in enumerate(rows) if _repeats_its_title(row)), 0)
    bare = 0 if first else _header_without_turnout(rows)
    first = first or bare
    above = [row.cells[0] for row in rows[max(0, first - _HEADER_DEPTH) : first] if row.cells[0]]
    title = next((t for t in above if split_seats(t)[1]), "")
    # A manifest may be printed in two halves, side by side.
    if not first or not (title or bare or "times cast" in map(words, rows[first].cells)):
        return
    title, held = title or (above[-1] if above else sheet.name), [rows[first]]
    for row in rows[first + 1 :]:
        is_title = len(row.cells) == 1 and split_seats(row.cells[0])[1]
        if held and (is_title or _is_header(row, rows[first].cells[0])):
            yield title, held
            title, held = "", []
        if is_title:
            title = row.cells[0]
        elif held or _is_header(row, rows[first].cells[0]):
            held.append(row)
    if held:
        yield title, held


def _header_without_turnout(rows: Sequence[Row]) -> int:
    """The report may be printed with the votes alone. Its page number and last row then mark it."""
    if not (re.match(r"Page: \d+ of", rows[0].cells[0]) and rows[-1].cells[0].endswith(" - Total")):
        return 0
    for number, row in enumerate(rows[1:_HEADER_DEPTH], 1):
        if row.cells[0] and sum(map(bool, row.cells)) > 2:
            return 0 if any(map(like_a_statistic, row.cells)) else number
    return 0


def _is_header(row: Row, label: str) -> bool:
    """The places' outermost heading may be that word too, but has nothing beside it."""
    return next(filter(None, row.cells)) == label and any(
        cell != label and any(map(str.isalpha, cell)) for cell in row.cells
    )


def _repeats_its_title(row: Row) -> bool:
    return row.cells[0] in row.cells[2:] and bool(role_of(row.cells[0]))


def _read_section(contest: str, rows: list[Row], found: Extract) -> None:
    """The votes begin where the header repeats its first title, such as "Precinct"."""
    header, *body = rows
    label = next(filter(None, header.cells))
    start = max(c for c, title in enumerate(header.cells) if title == label)
    names = {c: " ".join(t.split()) for c, t in enumerate(header.cells) if t and c > start}
    for column in [c for c, name in names.items() if words(name).startswith("unresolved")]:
        found.notices.append(f"{quoted(names.pop(column))} is no choice, and was not used.")
    places = _places(body, start, list(names), found)
    hidden = any(re.fullmatch(r"\*+", row.cell(c)) for row, _ in places for c in names)
    if hidden and (totals := [row for row, place in places if place[0].endswith(" - Total")]):
        found.notices.append(f"{quoted(contest)} hides some counts, so its total row was read.")
        if any(_count(row, c) > _count(totals[-1], c) for row, _ in places for c in names):
            found.ask(contest, f"Row {totals[-1].number:,} is less than a part. Is it the total?")
        places = [(totals[-1], ())]
    found.lines += [
        Line(
            Row(row.number, [*place[:1], *row.cells[start:]]),
            contest,
            name,
            place,
            row.cell(column),
        )
        for row, place in places
        for column, name in names.items()
    ]


def _count(row: Row, column: int) -> int:
    return plain_count(row.cell(column)) or 0


def _places(
    body: list[Row], start: int, columns: list[int], found: Extract
) -> list[tuple[Row, PlaceNames]]:
    """A precinct has one row, or a heading and then a row for each counting group."""
    body = [row for row in body if row.cell(start) or any(map(row.cell, columns))]
    grouped = _closed_by_a_total(body, start, columns)
    places: list[tuple[Row, PlaceNames]] = []
    block, is_closed = "", False
    for row in body:
        label = row.cell(start)
        has_votes = any(map(row.cell, columns))
        is_group = has_votes and (row.number in grouped or WAY_OF_VOTING.fullmatch(words(label)))
        block = block if is_group else label
        if not has_votes:
            continue
        is_empty = block == "Cumulative" and all(row.cell(c) in ("", "0") for c in columns)
        # After the first section's total, districts list the same precincts again.
        if is_closed or is_empty or block == "Cumulative - Total":
            reason = "no votes" if is_empty else "a total of other rows"
            found.left_out.append(LeftOut(row.number, reason, row.text))
        else:
            places.append((row, (block, label if is_group else "Total")))
        if label == f"{body[0].cell(start)} - Total" and not is_closed:
            is_closed = _lists_nothing_new(body, row, start, columns)
    return places


def _lists_nothing_new(body: list[Row], total: Row, start: int, columns: list[int]) -> bool:
    """The first section may be the whole county, or only its first town."""
    seen = {row.cell(start) for row in body if row.number <= total.number} | {"Cumulative"}
    later = [row for row in body if row.number > total.number]
    return all(
        row.cell(start) in seen or row.cell(start).endswith(" - Total")
        for row, below in zip(later, [*later[1:], total], strict=False)
        # A precinct has votes of its own, or heads its counting groups.
        if any(map(row.cell, columns)) or WAY_OF_VOTING.fullmatch(words(below.cell(start)))
    )


def _closed_by_a_total(body: list[Row], start: int, columns: list[int]) -> set[int]:
    """The rows between a heading and its "Total" are counting groups, whatever they are called."""
    grouped, is_inside = set(), False
    for row in reversed(body):
        label = row.cell(start)
        is_heading = label.endswith(" - Total") or not any(map(row.cell, columns))
        is_inside = (is_inside or label == "Total") and not is_heading
        if is_inside:
            grouped.add(row.number)
    return grouped
