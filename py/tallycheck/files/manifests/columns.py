"""Finds a manifest's header and columns, by their names and by what they hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from ...errors import InputError, quoted
from ..tables.rows import Row, Sheet, chosen_column, column_letter, plain_count, words

ROLES = ("count", "batch", "tabulator", "container", "jurisdiction")
STARK_CELL = re.compile(r"\d{1,15} *: *\d{1,15}|\(.*\)")

_HEADER_DEPTH = 60
_SAMPLE_ROWS = 3000
_THING = r"(ballots?|cards?|sheets?|images?|papers?|pages?)"
_AMOUNT = r"(#|no|num|nbr|number|count|counted|cnt|total|qty|quantity|amount|size)"
_COUNT_NAME = re.compile(
    rf"(.* )?(ballots|cards|sheets|images)( .*)?|(.* )?{_AMOUNT} (of |in |per )?{_THING}( .*)?"
    rf"|(.* )?({_THING}|batch) (count|cnt|total|qty|quantity|size)s?( .*)?"
    rf"|(.* )?{_AMOUNT} (in|per) .*"
    r"|(total )?(count|qty|quantity|size)|totals?|(num|number|total|n)(of)?(ballots|cards)"
    r"|(ballot|card)count"
)
_NOT_A_COUNT = re.compile(
    r"\b(cum\w*|running|start\w*|end|ending|first|last|begin\w*|from|through|id|ids|type|style"
    r"|location|stored|percent|date|time|seal|range)\b"
)
_NAMES = {
    "batch": [
        r"batch ?(name|id|label|identifier)",
        r"batch( ?(#|no|num|nbr|number))?|batches",
        r"(?!.*\b(type|date|time|status|location|notes?)\b).*\bbatch\b.*",
        r".*\b(precinct|pct|ward|bundle|deck|lot|label)\b.*|name|id",
    ],
    "tabulator": [r"tabulator", r".*\b(tabulator|device|scanner|machine|icc)(id)?\b.*"],
    "container": [r"container", r".*\b(container|location|box|bin|bag|tub|tray|cart|storage)\b.*"],
    "jurisdiction": [r"(county|jurisdiction|municipality|locality)( name)?"],
}
_OTHER_FILES = {
    r"candidates?( name)?|choice|office|(total |reported )?votes|vote totals?": "election results",
    r"ticket numbers?.*|ballot (number|position)|sorted number|which ballot in batch|draws?"
    r"|position": "a list of drawn ballots",
    r"cvr ?(number|id)|imprinted ?id|cast vote record": "cast vote records",
}


@dataclass
class Layout:
    sheet: Sheet
    header: Row | None
    columns: dict[str, int | None] = field(default_factory=dict)
    count_is_named: bool = False
    sole_jurisdiction: str = ""  # from a column that names no other

    @property
    def body(self) -> list[Row]:
        rows = self.sheet.rows
        return rows[rows.index(self.header) + 1 :] if self.header else rows

    @property
    def width(self) -> int:
        sample = self.body[:_SAMPLE_ROWS] + ([self.header] if self.header else [])
        return max((len(row.cells) for row in sample), default=0)

    def title(self, column: int) -> str:
        name = self.header.cell(column) if self.header else ""
        return name or f"column {column_letter(column)}"


def _is_count_name(text: str) -> bool:
    name = words(text)
    return bool(_COUNT_NAME.fullmatch(name)) and not _NOT_A_COUNT.search(name)


def _role_rank(role: str, text: str) -> int | None:
    name = words(text)
    return next((i for i, pattern in enumerate(_NAMES[role]) if re.fullmatch(pattern, name)), None)


def _holds_number(row: Row) -> bool:
    return any(re.fullmatch(r"[-+]?\d[\d.,' ]*", c) or STARK_CELL.fullmatch(c) for c in row.cells)


def find_header(sheet: Sheet) -> Layout:
    """The row that names the most columns, else the wide row of text just above the numbers."""
    top = sheet.rows[:_HEADER_DEPTH]
    if any(row.cell(0).startswith("######## ") for row in top):
        raise InputError("This is an Arlo audit report, not a ballot manifest.")

    def named(row: Row) -> int:
        if _holds_number(row):
            return 0
        counts = any(map(_is_count_name, row.cells))
        if sum(map(bool, row.cells)) < 2 and any(len(other.cells) > 1 for other in top):
            return 0
        others = sum(any(_role_rank(role, c) is not None for c in row.cells) for role in _NAMES)
        return 2 * counts + others

    first_data = next((i for i, row in enumerate(top) if _holds_number(row)), len(top))
    best = max(top, key=named)
    if named(best) >= 2:
        return Layout(sheet, best)
    above = [row for row in top[:first_data] if sum(map(bool, row.cells)) > 1]
    # In a file with no header, a first row with a damaged count must not pass for one.
    if above and not re.search(r"^#\w+[!?]|^#+$|^#N/A|\d", above[-1].cells[-1]):
        shapes = {re.sub(r"\d+", "0", row.cell(0)) for row in top[first_data:]}
        if re.sub(r"\d+", "0", above[-1].cell(0)) not in shapes:
            return Layout(sheet, above[-1])
    return Layout(sheet, None)


def choose_columns(layout: Layout, chosen: Mapping[str, str | None]) -> None:
    """Fills `layout.columns`. `chosen` maps a role to a header, a letter, a number or "none"."""
    for role, choice in chosen.items():
        if choice:
            titles = [layout.title(column) for column in range(layout.width)]
            layout.columns[role] = chosen_column(titles, role, choice)
    sample = layout.body[:_SAMPLE_ROWS]
    if not sample:
        raise InputError("The file has a header but no batches.")
    titles = layout.header.cells if layout.header else []
    values = [[row.cell(column) for row in sample] for column in range(layout.width)]
    if not titles and not layout.columns and _is_colorado_form(values):
        layout.columns = {"count": 3, "batch": 2, "tabulator": 1, "container": 4}
    if layout.columns.get("count") is None:
        layout.columns["count"] = _count_column(layout, titles, values)
    for role in _NAMES:
        if role not in layout.columns:
            free = [c for c in range(len(titles)) if c not in layout.columns.values()]
            ranks = [(_role_rank(role, titles[c]), c) for c in free if any(values[c])]
            layout.columns[role] = min(
                ((r, c) for r, c in ranks if r is not None), default=(0, None)
            )[1]
    county = layout.columns["jurisdiction"]
    if county is not None and not chosen.get("jurisdiction"):
        cells = (row.cell(county) for row in layout.body if _holds_number(row))
        names = {name.casefold(): name for name in cells if name and "total" not in name.casefold()}
        if len(names) < 2:
            layout.sole_jurisdiction = "".join(names.values())
            layout.columns["jurisdiction"] = None
    if layout.columns["batch"] is None and not chosen.get("batch"):
        others = [c for c in range(layout.width) if c != layout.columns["count"] and any(values[c])]
        batch = max(others, key=lambda c: len(set(values[c])), default=None)
        layout.columns = {role: None if c == batch else c for role, c in layout.columns.items()}
        layout.columns["batch"] = batch
    if layout.columns["batch"] == layout.columns["count"]:
        raise InputError(
            "The batch names and the counts cannot be the same column.", "batch_column"
        )


def _is_colorado_form(values: list[list[str]]) -> bool:
    """County, tabulator, batch, count and location, which Colorado reads by position."""
    is_one_county = len(set(values[0])) == 1 and values[0][0].replace(" ", "").isalpha()
    return len(values) == 5 and is_one_county and _mostly_numbers(values[3])


def _count_column(layout: Layout, titles: list[str], values: list[list[str]]) -> int:
    counts = [[plain_count(cell) for cell in column] for column in values]
    free = [c for c in range(layout.width) if c not in layout.columns.values()]
    numeric = [c for c in free if _mostly_numbers(values[c])]
    named = [c for c in free if c < len(titles) and _is_count_name(titles[c])]
    candidates = [c for c in named if c in numeric] or named[:1]
    layout.count_is_named = bool(candidates)
    if not any(re.search("ballot|card|sheet|batch", words(titles[c])) for c in candidates):
        _refuse_other_files(titles)
    if not candidates:
        labels = {c for c, title in enumerate(titles) if _is_label(title)}
        candidates = [c for c in numeric if c not in labels]
        if layout.width == 1:
            raise InputError(
                "The file has one column. A manifest needs each batch's name and its count."
            )
        if layout.width == 2 and not titles and 1 in free and any(map(_holds_number, layout.body)):
            candidates = (
                [0] if numeric == [0] and not re.search(r"^\W*\d|^#", values[1][0]) else [1]
            )
    candidates = [
        c for c in candidates if not any(_is_running_total(counts[c], counts[o]) for o in numeric)
    ]
    if len(candidates) > 1 and not layout.count_is_named:
        candidates = [c for c in candidates if not _is_serial(counts[c])]
    if candidates and all(counts[c] == counts[candidates[0]] for c in candidates):
        return candidates[0]
    if not candidates and not numeric:
        raise InputError("No column holds ballot counts, so this does not look like a manifest.")
    options = " or ".join(quoted(layout.title(c)) for c in (candidates or numeric)[:10])
    raise InputError(
        f"Which column holds the number of ballots in each batch: {options}? "
        "Choose it (--count-column).",
        "count_column",
    )


def _is_label(title: str) -> bool:
    name = words(title)
    is_number_of_something = re.search(r"\b(year|code|zip|row|line|index)\b| (#|no|number)$", name)
    has_role = any(_role_rank(role, title) is not None for role in _NAMES)
    return bool(has_role or is_number_of_something or _NOT_A_COUNT.search(name))


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    numbers = sum(
        bool(re.fullmatch(r"['+-]?\d[\d.,'’\s]*", c) or STARK_CELL.fullmatch(c)) for c in filled
    )
    return numbers > 0 and 2 * numbers >= len(filled)


def _is_serial(counts: list[int | None]) -> bool:
    numbers = [count for count in counts if count is not None]
    return len(numbers) > 2 and all(b == a + 1 for a, b in pairwise(numbers))


def _is_running_total(totals: list[int | None], counts: list[int | None]) -> bool:
    rows = [(t, c) for t, c in zip(totals, counts, strict=True) if t is not None and c is not None]
    rows = rows[:-1] if len(rows) > 3 else rows  # the last may be a total row
    ends, sizes = [t for t, _ in rows], [c for _, c in rows]
    return len(rows) > 1 and ends != sizes and ends == list(accumulate(sizes))


def _refuse_other_files(titles: list[str]) -> None:
    for pattern, kind in _OTHER_FILES.items():
        for title in titles:
            if re.fullmatch(pattern, words(title)):
                raise InputError(
                    f"This looks like {kind} (it has a column {quoted(title)}), not a ballot "
                    "manifest, which lists each batch and how many ballots it holds."
                )
