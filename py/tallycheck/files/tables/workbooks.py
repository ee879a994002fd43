"""Excel workbooks, through openpyxl and xlrd. Cells become the text a person would see."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError
from .cell_text import cell_text
from .rows import MAX_CELLS, MAX_FILE_ROWS, Sheet
from .sheet_marks import Merge, SheetMarks
from .spreadsheet_ml import is_spreadsheet_ml, spreadsheet_ml_sheets
from .xlsx_package import Package
from .xlsx_parts import awaits_calculation, sheet_marks
from .zips import ZIP_MARK

XLS_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_MAX_SHEETS = 1000  # vendors give each contest a sheet
_HIDDEN_SHEETS = "The workbook's hidden sheets were not read."


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, XLS_MARK)) or is_spreadsheet_ml(data)


def read_workbook(data: bytes, tidy: bool = True) -> list[Sheet]:
    read = _xlsx if data.startswith(ZIP_MARK) else _xls if data.startswith(XLS_MARK) else _xml
    sheets, cells = [], 0
    with refusing_damage():
        for sheet in read(data, tidy):
            sheets.append(sheet)
            refuse_many_cells(cells := cells + sheet.size)
    return sheets


def refuse_many_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"The workbook has more than {MAX_CELLS:,} cells, the limit.")


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:  # both libraries raise anything at all on a damaged file
        raise InputError(
            "The workbook cannot be read: it is damaged, protected by a password, or not from "
            f"Excel ({type(error).__name__}). Save it again as .xlsx or CSV."
        ) from None


def _xml(data: bytes, tidy: bool) -> Iterator[Sheet]:
    count, hides_some, sheets = spreadsheet_ml_sheets(data, tidy)
    _refuse_many_sheets(count)
    for sheet in sheets:
        if hides_some:
            sheet.notices.append(_HIDDEN_SHEETS)
        yield sheet


def _xlsx(data: bytes, tidy: bool) -> Iterator[Sheet]:
    package = Package(data)
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in package.namelist()):
        raise InputError(
            "This is a zip archive, or a document other than an .xlsx workbook. "
            "Unpack it, or save it as .xlsx or CSV."
        )
    book = package.workbook()
    zero_is_placeholder = awaits_calculation(package)
    _refuse_many_sheets(len(book.worksheets))
    shown = [source for source in book.worksheets if source.sheet_state == "visible"]
    for source in shown or book.worksheets:
        sheet = Sheet(source.title)
        if len(shown) < len(book.worksheets):
            sheet.notices.append(_HIDDEN_SHEETS)
        # Some programs store a wrong size, and rows beyond it would be lost.
        source.reset_dimensions()
        for number, cells in enumerate(source.iter_rows(), 1):
            if number > 2 * MAX_FILE_ROWS:
                raise InputError(f"The file has more than {MAX_FILE_ROWS:,} rows, the limit.")
            sheet.add(
                number,
                [
                    "" if c.value is None else cell_text(c.value, c.number_format, tidy)
                    for c in cells
                ],
            )
        part = package.part(source._worksheet_path)  # type: ignore[attr-defined]
        sheet_marks(part, zero_is_placeholder).apply(sheet)
        yield sheet


def _xls(data: bytes, tidy: bool) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    _refuse_many_sheets(book.nsheets)

    def text(cell: xlrd.sheet.Cell) -> str:
        style = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key)
        number_format = style.format_str if style else None
        if cell.ctype == xlrd.XL_CELL_DATE:
            date = xlrd.xldate_as_datetime(float(cell.value), book.datemode)
            return cell_text(date, number_format)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(int(cell.value), "#ERROR")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        return cell_text(cell.value, number_format, tidy)

    shown = [source for source in book.sheets() if not source.visibility]
    for source in shown or book.sheets():
        sheet = Sheet(source.name)
        if 0 < len(shown) < book.nsheets:
            sheet.notices.append(_HIDDEN_SHEETS)
        for index in range(source.nrows):
            sheet.add(index + 1, [text(cell) for cell in source.row(index)])
        SheetMarks(
            [Merge(top + 1, end, left) for top, end, left, _ in source.merged_cells],
            {index + 1 for index, row in source.rowinfo_map.items() if row.hidden},
            {index for index, column in source.colinfo_map.items() if column.hidden},
        ).apply(sheet)
        yield sheet


def _refuse_many_sheets(count: int) -> None:
    if count > _MAX_SHEETS:
        raise InputError(f"The workbook has {count:,} sheets; the limit is {_MAX_SHEETS:,}.")
