"""Text files: their encoding, their separator and their rows."""

import codecs
import re
from collections import Counter
from itertools import islice

from ...errors import InputError
from .csv_rows import SEPARATORS, csv_rows
from .csv_text import unguarded
from .rows import MAX_FILE_ROWS, Row, Sheet, plain_count

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_INVISIBLE = re.compile(f"[{''.join(map(chr, INVISIBLE))}]")
NOT_UTF8 = "Some text is not UTF-8, so it was read as Windows-1252. Check any accented names."
# Windows-1252 text can be valid UTF-8 by chance, as É before a curly quote is. These byte
# sequences do not arise that way.
_SURELY_UTF8 = re.compile(
    rb"[\xc2-\xc5\xcc][\x80-\xbf]|[\xc6-\xf4][\x80-\xbf][\xc2-\xdf]?[\x80-\xbf]"
)
_STRAY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SPACES = re.compile(r"(?<=[^\s,;|]) {2,}(?=[^\s,;|])")
_RIVALS = re.compile(r"[\t;|]|  ")  # without these, only commas can separate
_SAMPLE = 200_000
_ROWS_TRIED = 500
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def marked_encoding(data: bytes) -> str | None:
    """The one that a byte-order mark or the zero bytes show."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, and a notice if its encoding had to be inferred."""
    encoding = marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(
                f"The file is damaged or is not text: byte {error.start:,} is not valid {encoding}."
            ) from None
    if encoding or _SURELY_UTF8.search(data):
        return data.decode("utf-8-sig", "surrogateescape").translate(_STRAY), [NOT_UTF8]
    return data.decode("cp1252", errors="replace"), [NOT_UTF8]


def read_text(data: bytes) -> Sheet:
    text, notices = decode(data)
    text = _INVISIBLE.sub("", text.rstrip("\x00\x1a")).replace("\r\r\n", "\n")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"Row {line:,} holds binary data. Expected a CSV or text file, or an Excel workbook."
        )
    if text.count("\n") > 2 * MAX_FILE_ROWS:
        raise InputError(f"The file has more than {MAX_FILE_ROWS:,} rows, the limit.")
    if re.search(r"<([\w.-]+:)?Election(Result|Report)[\s>]", text[:4000]):
        raise InputError("This is XML of election results, which is read only as results.")
    if re.match(r"\s*(<[?!a-zA-Z][^\n]*>\s*(<|$)|[\[{]\s*[\"{\[])", text[:1000]):
        raise InputError(
            "This is a web page, XML or JSON file, not a table. If it opens in a spreadsheet, "
            "save it from there as .xlsx or CSV."
        )
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
        if separator in '"\n ':
            raise InputError("Row 1 declares a separator that cannot be used.")
    elif (separator := _likeliest_separator(text[:_SAMPLE])) == " ":
        separator, text = "\t", _SPACES.sub("\t", text)
    sheet = Sheet("", separator=separator, notices=notices)
    width = 2
    for number, cells in enumerate(csv_rows(text, separator, skip_spaces=True), 1):
        joined, trimmed = "".join(cells), list(map(str.strip, cells))
        if "\n" in joined:
            _refuse_swallowed_rows(number, cells, separator, width)
        may_be_guarded = "'" in joined or "=" in joined
        sheet.add(number, list(map(unguarded, trimmed)) if may_be_guarded else trimmed)
        width = max(2, len(cells)) if cells else width
    return sheet


def untidied_rows(data: bytes, separator: str) -> list[Row]:
    text = re.sub(r"\r\r\n|\r\n?", "\n", decode(data)[0])
    return [Row(number, cells) for number, cells in enumerate(csv_rows(text, separator), 1)]


def _refuse_swallowed_rows(number: int, cells: list[str], separator: str, width: int) -> None:
    """A stray quotation mark makes one cell of all the rows up to the next."""
    for cell in cells:
        for line in cell.split("\n")[1:]:
            parts = line.split(separator)
            is_row = len(parts) >= width and _has_number(parts)
            if is_row or (not line and len(cells) < width):
                raise InputError(
                    f"Row {number:,}: a quotation mark is never closed, so the rows after it "
                    "cannot be told apart."
                )


def _likeliest_separator(sample: str) -> str:
    """A space stands for runs of them, which line up the columns of text pasted from a page."""
    if not _RIVALS.search(sample):
        return ","
    fits = {separator: _fit(sample, separator) for separator in SEPARATORS}
    best = max(fits, key=fits.__getitem__)
    # Spaces must fit far better, since names such as "Bin  1" hold runs of them too.
    to_beat, perfect = 2 * fits[best], 3 * min(_ROWS_TRIED, sample.count("\n") + 1)
    return " " if perfect > to_beat and _fit(_SPACES.sub("\t", sample), "\t") > to_beat else best


def _fit(sample: str, separator: str) -> int:
    """Higher if it splits more rows, to one width, and with a number among the cells."""
    if separator not in sample:
        return 0
    try:
        rows = list(islice(csv_rows(sample, separator, skip_spaces=True), _ROWS_TRIED))
    except InputError:
        rows = [line.split(separator) for line in sample.split("\n")[:_ROWS_TRIED]]
    rows = [row for row in rows if len(row) > 1]
    commonest = max(Counter(map(len, rows)).values(), default=0)
    return commonest + len(rows) + sum(map(_has_number, rows))


def _has_number(cells: list[str]) -> bool:
    # The search starts from the right, where a row usually has its counts.
    return any(plain_count(cell.strip()) is not None for cell in reversed(cells))
