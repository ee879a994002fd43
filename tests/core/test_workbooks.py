"""Workbooks as the sheet shows them, and manifests that must not be misread."""

import io
import random
from pathlib import Path

import openpyxl
import pytest

from tallycheck.errors import InputError
from tallycheck.files.manifests.manifest import read_manifest
from tallycheck.files.results.reported import read_results
from tallycheck.files.tables.reader import File
from tallycheck.files.tables.xml_tree import parse_xml

CASES = Path(__file__).parent.parent / "cases"
XML = b"""<?xml version="1.0" encoding="utf-8"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="A"><Table>
<Column ss:Index="3" ss:Hidden="1"/>
<Row><Cell ss:MergeAcross="1" ss:MergeDown="1"><Data ss:Type="String">Fern</Data></Cell>
<Cell ss:MergeDown="1"><Data ss:Type="Number">5</Data></Cell></Row>
<Row ss:Hidden="1"><Cell ss:Index="4"><Data ss:Type="Number">6.0</Data></Cell></Row>
<Row ss:Index="7"><Cell><Data ss:Type="String">x</Data></Cell><Cell ss:Formula="=1"/></Row>
</Table></Worksheet></Workbook>"""


def case(name):
    return File(name, (CASES / name).read_bytes())


def typed(text):
    return read_manifest(File("m.csv", text.encode()))


def workbook(rows, merges=(), formats=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    for cell, number_format in formats:
        book.active[cell].number_format = number_format
    book.save(output)
    return File("m.xlsx", output.getvalue())


@pytest.mark.parametrize(
    ("name", "part", "expected"),
    [
        ("locations_header.csv", "container", ["Bin 4", "Bin 7"]),
        ("misspelt_tabulator.csv", "tabulator", ["102", "102"]),
        ("merged_county.xlsx", "jurisdiction", ["Adams", "Adams", "Baca", "Baca"]),
        ("merged_county.xlsx", "container", ["Box 1", "Box 1", "Box 2", "Box 2"]),
        ("formatted_names.xlsx", "name", ["1.10", "1.10", "1.101", "12-003", "Box 7", "1-3"]),
        ("strict_ooxml.xlsx", "size", [100, 200, 300, 400]),
        ("escaped_breaks.xlsx", "size", [1, 5]),
    ],
)
def test_batches(name, part, expected):
    batches = read_manifest(case(name)).batches
    assert [getattr(batch, part) for batch in batches] == expected
    assert "_x000D_" not in repr(batches)


@pytest.mark.parametrize(
    ("name", "ballots", "notice"),
    [
        ("hidden_row.xlsx", 1000, "Row 3 is hidden"),
        ("hidden_sheet.xls", 10, "hidden sheets were not read"),
        ("unsaved_formula.xlsx", 150, "Cell D3: the formula was never calculated"),
    ],
)
def test_notices(name, ballots, notice):
    read = read_manifest(case(name))
    assert read.ballots == ballots
    assert notice in " ".join(read.warnings)


def test_merged_names_are_kept():
    assert all(batch.tabulator for batch in read_manifest(case("merged_tabulator.xlsx")).batches)
    contests = read_results(case("merged_office.xlsx")).contests
    assert {c.name: sorted(c.votes.values()) for c in contests} == {
        "Mayor": [400, 600],
        "Clerk": [300, 700],
    }
    file = workbook([["ICC", "Batch", "Ballots"], [102, "A", 5], [None, "B", 6]], ["A2:A3"])
    assert [batch.tabulator for batch in read_manifest(file).batches] == ["102", "102"]


def test_a_merged_count_is_counted_once():
    head = ["Batch", "Ballots", "Seal"]
    tall = workbook([head, ["A", 50, "x"], [None, None, "y"]], ["A2:A3", "B2:B3"])
    assert read_manifest(tall).ballots == 50
    with pytest.raises(InputError, match=r"Row 3.*merged count"):
        read_manifest(workbook([head, ["A", 50], ["B"]], ["B2:B3"]))


def test_a_format_never_changes_a_count():
    rows = [["Batch", "Ballots"], ["A", 25], ["B", 12003]]
    file = workbook(rows, formats=[("B2", "0.000"), ("B3", "00-000")])
    assert read_manifest(file).ballots == 12028
    for value, number_format in [(25.4, "0"), (1.101, "General"), (25.001, "0.00")]:
        with pytest.raises(InputError, match="is a fraction"):
            read_manifest(workbook([rows[0], ["A", value]], formats=[("B2", number_format)]))


def test_an_xml_workbook():
    (sheet,) = File("a.xls", XML).sheets
    assert sheet.rows == [(1, ["Fern", "", "5"]), (2, ["Fern", "", "", "6"]), (7, ["x"])]
    assert [" ".join(n.split()[:2]) for n in sheet.notices] == ["Row 2", "Column C", "Cell B7:"]


def test_claritys_workbook(public):
    path = public / "results" / "clarity_spreadsheetml_pike_2024.xls"
    sheets = File(path.name, path.read_bytes()).sheets
    assert ["2", "PRESIDENTIAL ELECTORS ( 1)"] in [row.cells for row in sheets[0].rows]


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        (b"<a>" * 200, "nested"),
        (b'<?xml version="1.0" encoding="shift_jis"?><a/>', "damaged"),
        (b"<a>\n</b>", "Line 2"),
    ],
)
def test_xml_is_refused(data, problem):
    with pytest.raises(InputError, match=problem):
        parse_xml(data)


def test_any_bytes_posing_as_xml_are_read_or_refused():
    chance, outcomes = random.Random(1), set()
    pieces = [b"", b"9" * 7, b"-", b"<", b"&a;", b"\0", b"\xff", b"<Row/>", b"nan", b"0"]
    for _ in range(1000):
        at = chance.randrange(len(XML))
        data = XML[:at] + chance.choice(pieces) + XML[at + chance.randrange(3) :]
        for read in (parse_xml, lambda data: File("a.xls", data).sheets):
            try:
                read(data)
                outcomes.add("read")
            except InputError:
                outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "results_as_manifest.csv").read_text(),
        "Batch Name,Ada Quill,Bo Marsh\nHarbor,300,100\nMill,200,120",
        "Precinct,Ballots Cast,Yes,No\nHarbor,410,300,100\nMill,330,200,120",
        "PRECINCT,BALLOTS CAST,MAYOR,MAYOR\n,,Ada Quill,Bo Marsh\nHarbor,410,300,100",
    ],
)
def test_results_are_no_manifest(text):
    with pytest.raises(InputError, match="looks like election results"):
        typed(text)


def test_unused_columns_are_listed_without_a_warning():
    read = typed("County,Batch,Ballots,By Mail,In Person,Notes\nFern,A,10,4,6,\nFern,B,9,4,5,")
    assert (read.unused_columns, read.warnings) == (["By Mail", "In Person"], [])


def test_an_overtyped_colorado_header():
    read = typed("3,Tabulator ID,Batch,# of Ballots,Location\nFern,1,1,25,B4\nFern,1,2,26,B7")
    assert [(b.tabulator, b.name, b.size) for b in read.batches] == [("1", "1", 25), ("1", "2", 26)]
    assert read.layout.sole_jurisdiction == "Fern"


@pytest.mark.parametrize(("rows", "ballots"), [("02,1,1", 1), ("01,1,1\n02,1,2", 3)])
def test_a_tiny_manifest(rows, ballots):
    assert typed(f"Tabulator,Batch,Number of Ballots\n{rows}").ballots == ballots


def test_a_long_list_of_ballots():
    ids = " ".join(map(str, range(100_000, 120_000)))
    assert typed(f"Box 1, 130\nBox 3, ({ids})\n").ballots == 20_130


def test_no_real_results_pass_for_a_manifest(public):
    paths = [p for p in (public / "results").iterdir() if p.suffix in (".csv", ".xls", ".xlsx")]
    assert paths
    for path in paths:
        with pytest.raises(InputError, match="election results"):
            read_manifest(File(path.name, path.read_bytes()))


def test_a_total_row_that_also_sums_the_batch_numbers():
    assert typed("County,Batch,Ballots\nFern,1,25\nFern,2,25\nTotal,3,50").ballots == 50
