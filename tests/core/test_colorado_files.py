"""The readers of Colorado's exports, workbooks and manifests."""

import csv
import io
import re
import zipfile

import pytest

from made_up_colorado import CONTESTS, as_workbook
from tallycheck import InputError
from tallycheck.files.colorado import cells, exports, workbooks
from tallycheck.files.colorado.kinds import kind_of
from tallycheck.files.colorado.manifests import read_manifest
from tallycheck.files.tables.reader import File

CONTEST = CONTESTS.format("in_progress", 0, 0, 19)
SHEET = "county,imprinted id,scanner id,batch id,record id,db id,discrepancy\nLake,x,1,2,3,9,{}"


def file(*rows):
    return File("f", "\n".join(rows).encode())


def rewritten(text, pattern, replacement):
    """A workbook, with its XML changed as another program might have written it."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_workbook(text))) as old, zipfile.ZipFile(output, "w") as new:
        parts = {name: old.read(name).decode() for name in old.namelist()}
        assert any(re.search(pattern, xml) for xml in parts.values())
        for name, xml in parts.items():
            new.writestr(name, re.sub(pattern, replacement, xml))
    return File("f", output.getvalue())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",gamma,", ",g,", "The column gamma is missing"),
        (",1.03905,19", ",1.03905", "Row 2 has too few cells"),
        (",1000,", ",\u00b2,", "Row 2"),
        pytest.param(",1000,", f",{'9' * 5000},", "Row 2", id="endless digits"),
        (",0.03,", ",0,", '"0" is not a number between 0 and 1'),
        (",0.03,", ",1,", '"1" is not a number between 0 and 1'),
    ],
)
def test_a_contests_file_is_refused_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        exports.read_contests(file(CONTEST.replace(old, new)))


@pytest.mark.parametrize(
    ("title", "count"), [("other_count", 0), ("zero_discrepancy_count", 0), ("other", None)]
)
def test_harmless_discrepancies_have_had_two_titles(title, count):
    (read,) = exports.read_contests(file(CONTEST.replace("other_count", title), " "))
    assert read.harmless == count


def test_a_selection_may_be_longer_than_csvs_own_limit_on_a_cell():
    before = csv.field_size_limit(100)
    try:
        read = exports.read_selection(file("contest_name,contest_cvr_ids", "A," + "12 " * 99))
    finally:
        csv.field_size_limit(before)
    assert read == {"A": ["12"] * 99}


def test_ids_lose_their_leading_zeros_but_not_a_lone_one():
    assert list(map(cells.plain_id, ["00", "01-000-0A"])) == ["0", "1-0-0A"]


def test_a_cards_latest_reading_counts_and_only_in_the_contests_asked_for():
    head = "county_name,contest_name,imprinted_id,cvr_id,choice_per_voting_computer,"
    rows = [
        "Lake,A,1,9,,x,YES,1",
        "Lake,A,1,9,,y,YES,2",
        "Lake,A,1,9,,z,YES,2",
        "Lake,A,2,9,,w,YES,1",
    ]
    text = file(head + "audit_board_selection,consensus,timestamp", *rows, "Lake,B,1,9,,x,YES,1")
    read = exports.read_comparison(text, {"A"})
    assert (list(read.readings), read.readings["A"]["9"].board) == (["A"], "z")
    assert read.cards["9"].imprint == "1"


def test_empty_batch_counts_and_uploads_of_other_kinds():
    counts = file("county_name,scanner_id,batch_id,count_per_manifest", "Lake,1,2,")
    assert dict(exports.read_batch_counts(counts)["lake"]) == {("1", "2"): 0}
    uploads = file("name,type,computed_hash", "Lake,BMI,aa", "Lake,cvr,bb")
    assert [upload.sha256 for upload in exports.read_uploads(uploads)] == ["aa"]


@pytest.mark.parametrize("rows", [["1", "2"], [" "]])
def test_a_seed_file_holds_one_seed(rows):
    with pytest.raises(InputError, match="Expected one seed"):
        exports.read_seed(file("seed", *rows))


@pytest.mark.parametrize(
    ("part", "offset", "kind"),
    [
        ("sharedStrings", 30_000, "results"),
        ("worksheets/sheet1", 0, "results"),
        ("worksheets/sheet2", 0, "results"),
        ("worksheets/sheet2", 30_000, None),
    ],
)
def test_a_workbook_is_known_by_its_strings_or_the_top_of_its_first_sheets(part, offset, kind):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr(f"xl/{part}.xml", " " * offset + "Risk measurement %")
    assert kind_of(File("f", output.getvalue())) == kind


def test_a_sheet_is_read_past_the_size_that_it_declares():
    book = workbooks.read_results(
        rewritten("Notes\n\n" + SHEET.format(-2), r'ref="A1:\w+"', 'ref="A1"')
    )
    assert book.sheets == {"May": [(None, ("lake", "1-2-3"), "9", -2, 0)]}


def test_a_workbook_with_no_styles_is_read_without_a_warning(recwarn):
    assert workbooks.read_results(
        rewritten(SHEET.format(1), "<cellStyles.*</cellStyles>", "")
    ).sheets
    assert not recwarn


def test_a_workbook_names_the_row_at_fault_and_has_a_limit(monkeypatch):
    book = File("f", as_workbook(SHEET.format("two")))
    with pytest.raises(InputError, match="Sheet Sheet: Row 2"):
        workbooks.read_results(book)
    padded = rewritten("Audit Random Seed,7", "</worksheet>", " " * 10**6 + "</worksheet>")
    size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(padded.data)).infolist())
    monkeypatch.setattr("tallycheck.files.tables.xlsx_package.MAX_UNPACKED_BYTES", size)
    assert workbooks.read_state(padded) == ("7", "")
    monkeypatch.setattr("tallycheck.files.tables.xlsx_package.MAX_UNPACKED_BYTES", size - 1)
    with pytest.raises(InputError, match="more than 1 MB"):
        workbooks.read_state(padded)


def test_a_seed_is_the_cell_beside_its_label():
    assert (
        workbooks.read_state(
            File("f", as_workbook("Date,1\nAudit Random Seed\nAudit Random Seed,7"))
        )[0]
        == "7"
    )


def test_a_number_is_written_whole_only_while_a_float_holds_all_its_digits():
    texts = list(map(workbooks._text, [3.0, 1.5, 1e15, "End of worksheet"]))
    assert texts == ["3", "1.5", "1000000000000000.0", ""]


@pytest.mark.parametrize(
    ("rows", "county"),
    [
        (["a,b,c,d", "Lake,1,2,5", "Total,,,none"], "Lake"),
        (["County,b,c,d", "Park,1,2,5", ",,,", " ,,", "Total,all,all,5"], "Park"),
        (["County,b,c,d", "Prak,1,1,0", "Park,1,2,5", "Park,1,3,0"], "Park"),
        (["County,b,c,d", "Lkae,1,1,0", "Lkae,1,2,5", "Lake,1,3,0"], "Lake"),
        (["a,b,c,d", "Park,1,2,5"], None),
        (["County,b,c,d", "Lake,1,2,many"], None),
        (["County,b,c,d", "Total,,,5"], None),
    ],
)
def test_a_manifest_is_known_by_its_counts_and_a_county(rows, county):
    for given in (file(*rows), File("f", as_workbook("\n".join(rows)))):
        read = read_manifest(given, {"lake"})
        assert (read and (read.county, read.cards)) == (county and (county, 5))


def test_a_manifests_row_needs_its_count():
    with pytest.raises(InputError, match="Row 3 needs a county"):
        read_manifest(file("County,b,c,d", "Lake,1,2,5", "Lake,1,3"), ())


def test_a_state_workbook_may_skip_rows():
    book = rewritten("Date,1\nAudit Random Seed,7", '<row r="1".*?</row>', "")
    assert workbooks.read_state(book) == ("7", "")
