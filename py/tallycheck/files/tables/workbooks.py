"""Excel workbooks, through openpyxl and xlrd. Cells become the text a person would see."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator

from ...errors import InputError
from .csv_text import unguarded
from .rows import MAX_FILE_ROWS, MAX_UNPACKED_BYTES, Sheet

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_MAX_SHEETS = 200


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, XLS_MARK))


def read_workbook(data: bytes, tidy: bool = True) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            return list((_xlsx if data.startswith(ZIP_MARK) else _xls)(data, tidy))
    except (InputError, ImportError):
        raise
    except Exception as error:  # both libraries raise anything at all on a damaged file
        raise InputError(
            "The workbook cannot be read: it is damaged, protected by a password, or not from "
            f"Excel ({type(error).__name__}). Save it again as .xlsx or CSV."
        ) from None


def _text(value: object, number_format: str | None = None, tidy: bool = True) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return unguarded(value.strip()) if tidy else value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if abs(value) < 1e15 and value == int(value):
        padded = number_format and re.fullmatch("0+", number_format)
        return str(int(value)).zfill(len(number_format) if padded and number_format else 0)
    # A fourth decimal keeps a true fraction from looking like thousands separated by a dot.
    return re.sub(r"^(\d{1,3}\.\d{3})$", r"\g<1>0", repr(value))


def _xlsx(data: bytes, tidy: bool) -> Iterator[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB, the limit."
            )
        if not any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in archive.namelist()):
            raise InputError(
                "This is a zip archive, or a document other than an .xlsx workbook. "
                "Unpack it, or save it as .xlsx or CSV."
            )
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    _refuse_many_sheets(len(book.worksheets))
    shown = [source for source in book.worksheets if source.sheet_state == "visible"]
    for source in shown or book.worksheets:
        sheet = Sheet(source.title)
        if len(shown) < len(book.worksheets):
            sheet.notices.append("The workbook's hidden sheets were not read.")
        # Some programs store a wrong size, and rows beyond it would be lost.
        source.reset_dimensions()
        for number, cells in enumerate(source.iter_rows(), 1):
            if number > 2 * MAX_FILE_ROWS:
                raise InputError(f"The file has more than {MAX_FILE_ROWS:,} rows, the limit.")
            sheet.add(
                number,
                ["" if c.value is None else _text(c.value, c.number_format, tidy) for c in cells],
            )
        yield sheet


def _xls(data: bytes, tidy: bool) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    _refuse_many_sheets(book.nsheets)

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(float(cell.value), book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(int(cell.value), "#ERROR")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        style = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key)
        return _text(cell.value, style.format_str if style else None, tidy)

    for source in [s for s in book.sheets() if not s.visibility] or book.sheets():
        sheet = Sheet(source.name)
        for index in range(source.nrows):
            sheet.add(index + 1, [text(cell) for cell in source.row(index)])
        yield sheet


def _refuse_many_sheets(count: int) -> None:
    if count > _MAX_SHEETS:
        raise InputError(f"The workbook has {count:,} sheets; the limit is {_MAX_SHEETS}.")
