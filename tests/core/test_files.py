import csv
import datetime
import io
import json
import zipfile

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import tallycheck
from tallycheck import InputError
from tallycheck.commands import uploads, verification
from tallycheck.commands.results import review_results
from tallycheck.files.manifests.manifest import ManifestOptions, read_manifest
from tallycheck.files.prior_weights import read_weights
from tallycheck.files.results.reported import read_results
from tallycheck.files.tables.csv_text import csv_text
from tallycheck.files.tables.reader import File

ROWS = [["Batch Name", "Number of Ballots"], ["007", 1234], ["1-3-288", 0], ["Peña, Ward 2", 56]]
BATCHES = [("007", 1234), ("1-3-288", 0), ("Peña, Ward 2", 56)]
TEXT = 'Batch Name,Number of Ballots\n007,1234\n1-3-288,0\n"Peña, Ward 2",56\n'


def file(data, name="upload"):
    return File(name, data.encode() if isinstance(data, str) else data)


def read(data, **options):
    return read_manifest(file(data), ManifestOptions(**options))


def batches(data, **options):
    return [batch[:2] for batch in read(data, **options).batches]


def xlsx(**sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def xls(rows):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(output)
    return output.getvalue()


def test_every_public_manifest_gives_its_total(public):
    totals = json.loads((public / "manifests" / "totals.json").read_text())
    assert len(totals) == 15
    found = {name: tallycheck.manifest(public / "manifests" / name) for name in totals}
    assert {name: result["ballots"] for name, result in found.items()} == totals
    assert "listed twice" in found["2017_county_manifest_Lake.csv"]["warnings"][0]
    assert len(found["GarfieldREPBallotManifest.csv"]["left_out"]) == 178
    assert not found["2024_general_DenverBallotManifest.csv"]["warnings"]


FORMS = {
    "plain": TEXT,
    **{
        name: TEXT.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "semicolons": "BATCH NAME;number of ballots\n007;1,234\n1-3-288;0\nPeña, Ward 2;56",
    "tabs": "Batch\tCount\n007\t1 234\n1-3-288\t0\nPeña, Ward 2\t56.0\n",
    "pipes": "batch_id|num_ballots\n007|1234\n1-3-288|0\nPeña, Ward 2|56\n",
    "declared": "sep=;\nBatch;Cards\n007;1234\n1-3-288;0\nPeña, Ward 2;56\n",
    "spaces": "Batch          Ballots\n007            1,234\n1-3-288        0\nPeña, Ward 2   56\n",
    "titles": "Ballot manifest\nElection:,General 2026\n\n" + TEXT + "\n,\nPrinted 11/05/2026\n",
    "padded": ' Batch Name , Number of Ballots ,,\n 007 , "1,234" ,,\n,,,\n'
    '1-3-288,0\n "Peña, Ward 2", 56 \n',
    "reordered": 'Ballots,Notes,Batch\n1234,"two\nlines",007\n'
    '0,,1-3-288\n56,total 56,"Peña, Ward 2"\n',
    "unknown headers": 'Lote,Boletas\n007,1234\n1-3-288,0\n"Peña, Ward 2",56\n',
    "running total": 'Batch,Total,Ballots\n007,1234,1234\n1-3-288,1234,0\n"Peña, Ward 2",1290,56\n',
    "total": TEXT + 'Total,"1,290"\n',
    "unlabelled total": TEXT + ",1290\n",
    "total on top": TEXT.replace("007", "Grand Total,1290\n007"),
    "subtotals": TEXT.replace("1-3", "Box 1 total,1234\n1-3") + "Box 2 Subtotal,56\nTOTALS:,1290\n",
    "count of batches": TEXT + "Number of batches,3\n",
    "header again": TEXT.replace("1-3", "Batch Name,Number of Ballots\n1-3"),
    "excel's text": TEXT.replace("007", '"=""007"""'),
    "xlsx": xlsx(Notes=[["Made by the clerk"]], Manifest=[["Title"], [], *ROWS]),
    "xls": xls(ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_batches(form):
    assert batches(FORMS[form]) == BATCHES


def test_colorados_form_with_no_header_and_spaces_in_a_cell():
    reading = read("Kit Carson,1,7,25,Bin  1\nKit Carson,2,9,24,Bin  2\nKit Carson,2,3,5,Bin  2")
    assert [batch[:3] for batch in reading.batches] == [
        ("7", 25, "1"),
        ("9", 24, "2"),
        ("3", 5, "2"),
    ]
    assert "as the count" in reading.warnings[0]


def test_starks_counts_ranges_and_lists():
    found = read("Box 1, 130\n\nBox 2, 131:302\nBox 3, (996 998 1000)\n").batches
    assert [batch.size for batch in found] == [130, 172, 3]
    assert [batch.label(2) for batch in found] == [2, 132, "998"]


def test_a_total_row_is_left_out_with_a_notice():
    reading = read(TEXT + "Total,1300\n")
    assert [(row.row, row.reason) for row in reading.left_out] == [(5, "a total")]
    assert "add up to 1,290" in reading.warnings[0]
    assert read(TEXT + "Total,1300\n", keep_rows={5}).ballots == 2590


@pytest.mark.parametrize(
    "row", ["Box 9,1290", "Total Wine precinct,7", "Box 9,1290,total of tray", "Summit,1290"]
)
def test_a_real_batch_that_resembles_a_total_is_kept(row):
    assert len(batches(TEXT + row)) == 4


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (TEXT + "B,-3", r"Row 5.*negative"),
        (TEXT + "B,(3)", r"Row 5.*negative"),
        (TEXT + "B,2.5", r"Row 5.*fraction"),
        (TEXT + "B,1.234", r"Row 5.*fraction or 1234"),
        (TEXT + "B,1.2E+03", r"Row 5.*spreadsheet"),
        (TEXT + "B,#REF!", r"Row 5.*spreadsheet"),
        (TEXT + "B,", r"Row 5.*no count"),
        (TEXT + ",12", r"Row 5.*no batch name"),
        (TEXT + "B,1,234", r"Row 5 has more cells"),
        (TEXT + "Ward 1, 2,431", r"Row 5 has more cells"),
        ('Batch,Ballots\n"A,1\nB,2\n"C,3\n', r"Row 2.*never closed"),
        ("Box 1,5\nBatch,Ballots\nBox 2,6\n", r"Row 1 looks like a batch"),
        ("Box 1, 9:3\n", r"Row 1.*backwards"),
        ("Box 1, x\nBox 2, 5\nBox 3, 6\n", r"Row 1"),
        (xlsx(Sheet=[*ROWS, ["B", datetime.date(1900, 2, 3)]]), r"Row 5.*spreadsheet"),
        (xlsx(Sheet=[*ROWS, ["B", "=1+2"]]), r"Row 5.*formula"),
        (xlsx(Sheet=[*ROWS, ["B", 1.234]]), r"Row 5.*is a fraction"),
        ("Candidate,Votes\nA,5\nB,4\n", "election results"),
        ("Batch Name,Ballot Number,Ticket Numbers\n1,3,0.08\n", "drawn ballots"),
        ("######## CONTESTS ########\nName,Ballots\nA,1\n", "Arlo audit report"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04broken", "damaged"),
        ("<html><table>", "web page"),
        (" \n", "empty"),
        ("Batch,Ballots\n", "no batches"),
        (b"x" * 50_000_001, "50 MB"),
        (b"a,1\n" * 2_000_001, "1,000,000 rows"),
    ],
    ids=lambda value: None if isinstance(value, bytes) else str(value)[-25:],
)
def test_a_bad_manifest_names_its_row_and_cause(data, message):
    with pytest.raises(InputError, match=f"^upload: .*{message}"):
        read(data)


def test_a_workbook_that_unpacks_too_far_is_refused():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(300_000_001))
    with pytest.raises(InputError, match="unpacks to more"):
        read(output.getvalue())


def test_real_ambiguity_is_asked_about_and_can_be_answered():
    two_counts, two_sheets = (
        "Batch,Ballots,Cards\nA,5,10\nB,6,12\n",
        xlsx(Mail=ROWS, Polls=ROWS[:2]),
    )
    with pytest.raises(InputError, match='"Ballots" or "Cards"'):
        read(two_counts)
    assert read(two_counts, columns={"count": "cards"}).ballots == 22
    assert read(two_counts, columns={"count": "B"}).ballots == 11
    with pytest.raises(InputError, match="Several sheets"):
        read(two_sheets)
    assert [read(two_sheets, sheet=name).ballots for name in ("polls", "*")] == [1234, 2524]
    assert read(TEXT + "B,1.234", dots_group_thousands=True).ballots == 2524


def test_openelections_files(public):
    def contests(name):
        return {
            c.name: c.votes
            for c in read_results(file((public / "results" / name).read_bytes())).contests
        }

    general, primary = (
        contests("20181106__co__general__county.csv"),
        contests("20180626__co__primary__county.csv"),
    )
    assert sorted(general["Governor/Lieutenant Governor"].values()) == [
        25854,
        69519,
        1080801,
        1348888,
    ]
    assert general["Proposition 112 (STATUTORY), Setback Requirement for Oil and Gas"] == {
        "Yes": 1116738,
        "No": 1371284,
    }
    assert sorted(primary["Governor, Democratic Party"].values()) == [46382, 149884, 157396, 283340]


@pytest.mark.parametrize(
    "data",
    [
        'Results\nCandidate,Votes,Percent\nYes,"1,200",60%\nNo,800,40%\n'
        "Under Votes,7,\nTotal,2007,\n",
        "Yes;1200\nNo;800\n",
        "county,precinct,office,candidate,votes\nA,1,Levy,Yes,700\nA,2,Levy,YES,500\n"
        "A,1,Levy,No,800\nA,Total,Levy,Yes,1200\nA,1,Registered Voters,,3000\n",
        xlsx(Sheet=[["Choice", "Total Votes"], ["Yes", 1200], ["No", 800]]),
    ],
    ids=["plain", "no header", "precincts", "xlsx"],
)
def test_results_tables(data):
    assert [c.votes for c in read_results(file(data)).contests] == [{"Yes": 1200, "No": 800}]


def test_totals_are_counted_once_however_they_are_marked():
    rows = [
        "A,1,mail,Yes,3",
        "A,1,polls,Yes,4",
        "A,1,TOTAL,Yes,7",
        "B,Total,,Yes,10",
        "A,1,mail,No,2",
    ]
    data = "\n".join(["county,precinct,mode,candidate,votes", *rows])
    assert read_results(file(data)).contests[0].votes == {"Yes": 17, "No": 2}


def test_the_columns_of_results_can_be_chosen():
    data = "Nom,Mail,All\nYes,3,7\nNo,1,2\n"
    with pytest.raises(InputError, match="choose them"):
        read_results(file(data))
    chosen = {"candidate": "A", "votes": "all"}
    assert read_results(file(data), chosen=chosen).contests[0].votes == {"Yes": 7, "No": 2}


@pytest.mark.parametrize("data", ["60,1\n70,3", "60 1\n70 3", "Weight;Note;Tally\n1;a;60\n3;;70"])
def test_a_priors_columns(data):
    assert read_weights(file(data)) == {60: 1, 70: 3}


def test_a_manifest_is_not_taken_for_results():
    with pytest.raises(InputError, match="ballot manifest"):
        read_results(file(TEXT))


hostile = st.text("=+-@'\",;|\t a1é<", min_size=1, max_size=8).map(str.strip).filter(bool)


@settings(max_examples=400)
@given(st.lists(hostile, min_size=1, max_size=4))
def test_text_in_a_csv_is_no_formula_and_comes_back_unchanged(names):
    text = csv_text([["Batch", "Ballots", "Note"], *([name, 1, name] for name in names)])
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert [row.cells for row in file(text).sheets[0].rows[1:]] == [
        [name, "1", name] for name in names
    ]


pieces = [
    "Batch",
    "Ballots",
    "Total",
    "Candidate",
    "Votes",
    "ballot",
    "draw",
    "1",
    "007",
    "1,234",
    "-1",
    "2:1",
    "(1 2)",
    "²",
    "٣",
    "1e999",
    '"',
    ",",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
    "\r",
    " ",
    "\0",
    "sep=",
    "{",
    "######## ROUNDS ########",
]
WORKBOOKS = [FORMS["xlsx"], FORMS["xls"]]


@st.composite
def corrupted(draw):
    data = bytearray(draw(st.sampled_from(WORKBOOKS)))
    for _ in range(draw(st.integers(1, 6))):
        data[draw(st.integers(8, len(data) - 1))] = draw(st.integers(0, 255))
    return bytes(data)


@settings(max_examples=3000)
@given(
    st.binary(max_size=60)
    | st.lists(st.sampled_from(pieces), max_size=40).map("".join)
    | corrupted()
)
def test_any_bytes_give_a_result_or_a_clear_error(data):
    readers = [
        lambda upload: uploads.review_manifest(upload, {}),
        lambda upload: review_results(upload, None, {}),
        lambda upload: verification.verify([upload], [], 100, "1", None)[0],
        read_weights,
    ]
    for reader in readers:
        try:
            assert reader(file(data))
        except InputError as error:
            assert str(error).startswith("upload: ")
