"""Oversized and odd files, with the limits lowered."""

import io
import tracemalloc
import zipfile
import zlib

import openpyxl
import pytest

from made_up_cvrs import hart
from tallycheck.errors import InputError
from tallycheck.files.colorado.workbooks import read_results
from tallycheck.files.cvrs import sources
from tallycheck.files.cvrs.reader import list_contests
from tallycheck.files.cvrs.streams import from_bytes
from tallycheck.files.tables import xlsx_package
from tallycheck.files.tables.csv_text import csv_text
from tallycheck.files.tables.reader import File

SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
READERS = [
    lambda data: File("a", data).sheets,
    lambda data: read_results(File("a", data)),
    lambda data: list_contests([from_bytes("a", data)]),
]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return output.getvalue()


def workbook_parts(rows=1):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for number in range(rows):
        book.active.append(["Batch", number])
    book.save(output)
    archive = zipfile.ZipFile(output)
    return {name: archive.read(name) for name in archive.namelist()}


def peak_memory(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("name", "end", "added", "reason"),
    [
        (SHEET, b"</row>", b"<c/>" * 2000, "sheet1.*1,000 XML elements"),
        (SHEET, b"</worksheet>", b"<a/>" * 2000, "sheet1.*1,000 XML elements"),
        (STYLES, b"</cellXfs>", b"<xf/>" * 2000, "styles.*1,000 XML elements"),
        (STYLES, b"</cellXfs>", b"<row/>" * 2000, "styles.*1,000 XML elements"),
        (SHEET, b"</sheetData>", b"<row><c/></row>" * 50_000, "a file of its size"),
        (SHEET, b"<worksheet", b"<!DOCTYPE a>", "DOCTYPE"),
        (STYLES, b"<styleSheet", b"<!DOCTYPE a>", "DOCTYPE"),
    ],
    ids=["row", "after rows", "styles", "rows in styles", "dense", "doctype", "styles doctype"],
)
def test_every_reader_of_workbooks_has_the_limits(read, name, end, added, reason, monkeypatch):
    monkeypatch.setattr(xlsx_package, "MAX_HELD_ELEMENTS", 1000)
    monkeypatch.setattr(xlsx_package, "FREE_ELEMENTS", 0)
    parts = workbook_parts()
    text = parts[name].replace(end, added + end).decode()
    for encoding in ("utf-8", "utf-16"):
        with pytest.raises(InputError, match=reason):
            read(zipped({**parts, name: text.encode(encoding)}))


def test_a_long_sheet_is_not_held_to_the_limit_on_a_row(monkeypatch):
    monkeypatch.setattr(xlsx_package, "MAX_HELD_ELEMENTS", 1000)
    assert len(File("a", zipped(workbook_parts(1100))).sheets[0].rows) == 1100


def test_a_part_is_unpacked_no_further_than_it_declares():
    parts, output = workbook_parts(), io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data + b" " * (20_000_000 if name == STYLES else 0))
        styles = archive.getinfo(STYLES)
        styles.file_size, styles.CRC = len(parts[STYLES]), zlib.crc32(parts[STYLES])
    sheets, peak = peak_memory(lambda: File("a", output.getvalue()).sheets)
    assert sheets[0].rows[0].cells == ["Batch", "0"]
    assert peak < 5_000_000


def nested(count, padding):
    inner = (
        {"card.xml": hart(str(n), "1", ["Ann"]), "scan.pdf": b"%PDF" + bytes(padding)}
        for n in range(count)
    )
    data = zipped({f"{n}.zip": zipped(files, zipfile.ZIP_STORED) for n, files in enumerate(inner)})
    return [from_bytes("all.zip", data)]


def test_zips_in_a_zip_are_held_one_at_a_time():
    given = nested(12, 1_000_000)
    summary, peak = peak_memory(lambda: list_contests(given))
    assert summary.contests[0].votes == [12]
    assert peak < 6_000_000


@pytest.mark.parametrize(
    ("limit", "value", "reason"),
    [
        ("MAX_INNER_ZIP_BYTES", 2_000_000, "100 times"),
        ("MAX_UNPACKED_BYTES", 5_000_000, "unpack past"),
        ("MAX_ZIP_FILES", 2, "more than 2 files"),
    ],
)
def test_limits_on_zips_of_records(limit, value, reason, monkeypatch):
    monkeypatch.setattr(sources, limit, value)
    with pytest.raises(InputError, match=reason):
        list_contests(nested(3, 1_000_000))


@pytest.mark.parametrize("start", ["\n", "\n\n", " ", "\t", " \n ", "\xa0", "'\n", "' "])
@pytest.mark.parametrize("formula", ["=1+1", "@A1", "-2"])
def test_a_formula_after_white_space_is_guarded_and_read_back(start, formula):
    text = csv_text([["Name", "Count"], [start + formula, 1]])
    assert text.partition("\n")[2].lstrip('"').startswith(f"'{start}")
    assert File("a", text.encode()).sheets[0].rows[1].cells == [start + formula, "1"]


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("name", ["Peña", "Nguyễn", "Иван", "王"])
def test_a_stray_byte_spoils_no_other_name(mark, name):
    data = mark + f"Batch,Position,Mayor\n1,1,{name}\n".encode() + b"1,2,Ren\xe9e\n"
    (sheet,) = File("a", data).sheets
    assert [row.cells[2] for row in sheet.rows] == ["Mayor", name, "Renée"]
    summary = list_contests([from_bytes("a", data)])
    assert set(summary.contests[0].choices) == {name, "Renée"}
    assert sheet.notices
    assert sheet.notices[0] in summary.warnings


def test_windows_1252_that_is_utf8_by_chance_stays_as_written():
    name = "\u201cJOS\xc9\u201d"
    assert File("a", f"{name},1\n".encode("cp1252")).sheets[0].rows[0].cells[0] == name
