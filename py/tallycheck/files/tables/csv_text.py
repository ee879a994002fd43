"""Writes CSV whose text cannot become a formula, and undoes that on reading."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*(?:[\t\r\n]|[\s\ufeff\u200b]*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    if text[:1] == "'":
        return text[1:] if _FORMULA.match(text) else text
    # Some exports write ="007" so that a spreadsheet keeps the zeros.
    return match[1] if text[:1] == "=" and (match := _QUOTED_FORMULA.fullmatch(text)) else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Also quotes text with ; or a tab, where another locale's spreadsheet would split it."""
    output = io.StringIO()
    plain = csv.writer(output, lineterminator="\n")
    quoting = csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [guarded(cell) if isinstance(cell, str) else cell for cell in row]
        splits = any(isinstance(cell, str) and re.search(r"[;\t|\r]", cell) for cell in cells)
        (quoting if splits else plain).writerow(cells)
    return output.getvalue()
