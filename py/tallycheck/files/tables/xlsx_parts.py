"""What openpyxl's streaming reader passes over in an .xlsx file."""

import re

from .rows import MAX_COLUMNS
from .sheet_marks import Merge, SheetMarks
from .xlsx_package import Package

_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col)\b([^<>]*)>")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,8}):[A-Z]{1,3}(\d{1,8})""")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v>([^<]*))?"
)


def awaits_calculation(archive: Package) -> bool:
    """Programs that cannot calculate store 0 for each formula, and ask Excel to do it."""
    name = "xl/workbook.xml"
    asks = rb"""fullCalcOnLoad=["'](1|true)"""
    return name in archive.namelist() and bool(re.search(asks, archive.read(name)))


def _attribute(attributes: bytes, name: bytes) -> str:
    match = re.search(rb"\s" + name + rb"""=["'](\w{1,12})["']""", attributes)
    return match[1].decode() if match else ""


def sheet_marks(xml: bytes, zero_is_placeholder: bool) -> SheetMarks:
    marks = SheetMarks()
    for letters, top, bottom in _MERGE.findall(xml):
        column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
        marks.merges.append(Merge(int(top), int(bottom), column - 1))
    if _HIDDEN.search(xml):
        number = last = 0
        for match in _ROW_OR_COLUMN.finditer(xml):
            if match[1] == b"row":
                number = int(_attribute(match[2], b"r") or number + 1)
                if _HIDDEN.search(match[2]):
                    marks.hidden_rows.add(number)
            elif _HIDDEN.search(match[2]) and last < MAX_COLUMNS:
                first = max(last, int(_attribute(match[2], b"min") or 1) - 1)
                last = max(last, int(_attribute(match[2], b"max") or 0))
                marks.hide_columns(first, last - 1)
    if b"</f>" in xml or b":f>" in xml:
        for attributes, value in _FORMULA.findall(xml):
            is_missing = not value and _attribute(attributes, b"t") != "str"
            if is_missing or (zero_is_placeholder and value == b"0"):
                marks.uncalculated.append(_attribute(attributes, b"r") or "?")
    return marks
