"""A manifest as a person types it: on each line a batch's name, a space and its count."""

import csv
import io
import re

from ...errors import InputError, quoted

_ROW = re.compile(r"(.*?[^\s,:=])[,:=]?\s+(\d{1,3}(?:,\d{3})+|\d+)(?: ballots| cards)?", re.I)
_HEADING = re.compile(r"\D*\b(ballots|cards|count)\b\D*", re.I)
_LONGEST_LINE = 400


def typed_manifest(text: str) -> str:
    """As CSV. Rows that have columns already, as those from a spreadsheet do, are left alone.

    >>> typed_manifest("Box 1 250\\nBox 2: 1,300").splitlines()
    ['Batch Name,Number of Ballots', 'Box 1,250', 'Box 2,1300']
    """
    lines = {n: line.strip() for n, line in enumerate(text.splitlines(), 1) if line.strip()}
    if all(map(_has_columns, lines.values())) or not any(map(_row, lines.values())):
        return text
    if _HEADING.fullmatch(lines[min(lines)][:_LONGEST_LINE]):
        del lines[min(lines)]
    rows = {number: _row(line) for number, line in lines.items()}
    stems = {row[1].rpartition(" ")[0] for row in rows.values() if row and row[1][-1].isdigit()}
    counts: dict[str, str] = {}
    for number, row in rows.items():
        # "Box 2" among "Box 1 250" and the like is a name that lacks its count.
        if not row or row[1] in stems or row[1] in counts:
            raise InputError(
                f"Line {number:,}, {quoted(lines[number])}, needs a name of its own, a space and "
                "then the number of ballots.",
                "rows",
            )
        counts[row[1]] = row[2].replace(",", "")
    table = io.StringIO()
    csv.writer(table).writerows([("Batch Name", "Number of Ballots"), *counts.items()])
    return table.getvalue()


def _row(line: str) -> re.Match[str] | None:
    return _ROW.fullmatch(line) if len(line) <= _LONGEST_LINE else None


def _has_columns(line: str) -> bool:
    """The comma in "Box 1 1,250" groups thousands, and the one in "Box 1,250" ends the name."""
    is_grouped = re.search(r"\d:? \d{1,3}(,\d{3})+$", line)
    return bool(re.search(r"[\t;|]|  ", line) or ("," in line and not is_grouped))
