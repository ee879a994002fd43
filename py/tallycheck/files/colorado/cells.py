"""Rows and cells as the state writes them. Its files are large, so little is tidied."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError, quoted
from ..tables import csv_rows as reader
from ..tables.delimited import decode
from ..tables.reader import File
from ..tables.rows import MAX_FILE_BYTES, read_count


class CardId(NamedTuple):
    county: str  # a county_key
    imprint: str  # scanner-batch-position

    def plain(self) -> "CardId":
        """For comparing: files differ in leading zeros and spaces."""
        return CardId(self.county, plain_id(self.imprint))


def csv_rows(file: File) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with its number."""
    text = decode(file.data)[0]
    separator = reader.commonest_separator(text[:2000].lstrip().partition("\n")[0])
    # A contest's whole selection is one cell.
    rows = reader.csv_rows(text, separator, longest=MAX_FILE_BYTES)
    return ((number, row) for number, row in enumerate(rows, 1) if any(row))


def columns(file: File, needed: str, optional: str = "") -> Iterator[tuple[int, list[str]]]:
    """The cells under these space-separated headings. An absent optional one reads as empty."""
    rows = csv_rows(file)
    head = [cell.strip("\ufeff ").lower() for cell in next(rows, (0, [""]))[1]]
    for name in needed.split():
        if name not in head:
            raise InputError(f"The column {name} is missing. Colorado has had it since 2019.")
    places = [head.index(name) if name in head else -1 for name in f"{needed} {optional}".split()]
    last = max(places)
    for line, row in rows:
        if len(row) <= last:
            if not "".join(row).strip():
                continue
            raise InputError(f"Row {line:,} has too few cells. The file may be cut short.")
        row.append("")
        yield line, [row[place].strip() for place in places]


def count(text: str, line: int) -> int:
    is_plain = text.isascii() and text.isdigit() and len(text) < 13
    return int(text) if is_plain else read_count(text, f"Row {line:,}")


def signed(text: str, line: int) -> int:
    return -count(text[1:], line) if text[:1] == "-" else count(text.removeprefix("+"), line)


def decimal(text: str, line: int, low: float, high: float) -> float:
    try:
        if low < float(text) < high:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"Row {line:,}: {quoted(text)} is not a number between {low} and {high}.")


def choices(text: str) -> frozenset[str]:
    """From a JSON array without its brackets. Quotes inside a name are often not escaped.

    >>> sorted(choices('"Ada Pine "Skip"",""Bo" Reed"'))
    ['"Bo" Reed', 'Ada Pine "Skip"']
    """
    try:
        names = json.loads(f"[{text}]", strict=False)
    except (ValueError, RecursionError):
        names = text.removeprefix('"').removesuffix('"').split('","')
    return frozenset(str(name).strip() for name in names)


@lru_cache(maxsize=512)
def county_key(name: str) -> str:
    """
    >>> county_key("EL PASO County "), county_key("ElPaso")
    ('elpaso', 'elpaso')
    """
    return re.sub(r"[^a-z]", "", name.lower()).removesuffix("county")


def plain_id(text: str) -> str:
    """
    >>> plain_id("0101- 010-26")
    '101-10-26'
    """
    if text.isdigit():
        return text.lstrip("0") or "0"
    parts = (part.strip() for part in text.split("-"))
    return "-".join(part.lstrip("0") or "0" if part.isdigit() else part for part in parts)
