"""Excel 2003's XML workbook, which Clarity publishes under the name .xls."""

import datetime
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ...errors import InputError, quoted
from .cell_text import cell_text
from .rows import MAX_COLUMNS, Sheet, column_letter
from .sheet_marks import Merge, SheetMarks
from .xml_tree import parse_xml, xml_head


def is_spreadsheet_ml(data: bytes) -> bool:
    head = xml_head(data)
    return b"urn:schemas-microsoft-com:office:spreadsheet" in head and b"<html" not in head.lower()


def spreadsheet_ml_sheets(data: bytes, tidy: bool) -> tuple[int, bool, Iterator[Sheet]]:
    """How many there are, whether any is hidden and not read, and the others."""
    book = parse_xml(data)
    formats = {
        style.get("ID"): number_format.get("Format")
        for style in book.iterfind("Styles/Style")
        for number_format in style.iterfind("NumberFormat")
    }
    every = book.findall("Worksheet")
    shown = [s for s in every if "Hidden" not in s.findtext("WorksheetOptions/Visible", "")]
    sheets = (_sheet(source, formats, tidy) for source in shown or every)
    return len(every), 0 < len(shown) < len(every), sheets


def _whole(element: Element, name: str, least: int) -> int:
    """An index or a span. An index that ran backwards would overwrite cells."""
    text = element.get(name, str(least))
    if not (text.isdecimal() and len(text) < 9 and int(text) >= least):
        raise InputError(f"The workbook is damaged: a {element.tag} has {name} {quoted(text)}.")
    return int(text)


def _sheet(source: Element, formats: dict[str | None, str | None], tidy: bool) -> Sheet:
    sheet, marks = Sheet(source.get("Name", "")), SheetMarks()
    last = 0
    for column in source.findall("Table/Column")[:MAX_COLUMNS]:
        first = _whole(column, "Index", last + 1)
        last = first + _whole(column, "Span", 0)
        if column.get("Hidden") == "1":
            marks.hide_columns(first - 1, last - 1)
    number = 0
    for row in source.iterfind("Table/Row"):
        number = _whole(row, "Index", number + 1)
        if row.get("Hidden") == "1":
            marks.hidden_rows.add(number)
        cells: list[str] = []
        last = 0
        for cell in row.iterfind("Cell"):
            index = _whole(cell, "Index", last + 1) - 1
            last = index + 1 + _whole(cell, "MergeAcross", 0)
            if down := _whole(cell, "MergeDown", 0):
                marks.merges.append(Merge(number, number + down, index))
            if (content := cell.find("Data")) is not None:
                cells += [""] * (min(index, MAX_COLUMNS) - len(cells))
                cells.append(cell_text(_value(content), formats.get(cell.get("StyleID")), tidy))
            elif cell.get("Formula"):
                marks.uncalculated.append(f"{column_letter(index)}{number}")
        sheet.add(number, cells)
        number += _whole(row, "Span", 0)
    marks.apply(sheet)
    return sheet


def _value(content: Element) -> object:
    text, kind = "".join(content.itertext()), content.get("Type")
    try:
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text)
    except ValueError:
        return text
    return text == "1" if kind == "Boolean" else text
