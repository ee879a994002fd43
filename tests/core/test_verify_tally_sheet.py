"""Tally sheets in the workbook of a ballot list."""

import io
import re
import zipfile

import openpyxl
import pytest

import tallycheck
from tallycheck.commands import verification
from tallycheck.files.tables.reader import File
from verifying import altered, assert_says, failures, has, lines, told

# The first draws from 1,000 ballots with the seed 1.
LIST = [
    ["sorted_number", "ballot", "batch_label", "which_ballot_in_batch"],
    [1, 89, "A", 89],
    [2, 97, "A", 97],
    [3, 163, "B", 63],
]
TALLY = [
    ["Ballot Number", 1, 2, "Row Total"],
    ["Batch", "A", "A"],
    ["Ballot Position", 89, 97],
    ["Yes", 1, None, 1],
    ["No", None, "x", 1],
    [],
    ["Ballot Number", 3, None, "Row Total"],
    ["Batch", "B"],
    ["Ballot Position", 63],
    ["Yes", 1, None, 1],
    ["No", None, None, 0],
    [],
    ["Round #1", "Totals"],
    ["Yes", 2],
    ["No", 1],
    [],
    ["Signed", "the board"],
]


def workbook(tally, name="Tally", listed=LIST):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for sheet, rows in ((book.active, listed), (book.create_sheet(name), tally)):
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def checked(data):
    return verification.verify([File("list.xlsx", data)], [], 1000, "1", None)[0]


def test_a_sound_tally_sheet_passes():
    answer = checked(workbook(TALLY))
    assert (answer["verdict"], answer["risk_limit_met"], answer["remarks"]) == (
        "verified",
        None,
        [],
    )
    assert_says(lines(answer, "passed")[1:], "sheet-votes: 3…3", "sheet-totals:")


@pytest.mark.parametrize(
    ("cell", "value", "fault"),
    [
        ((3, 1), 2, 'failed sheet-votes: 4…3…B4…"Yes"…1…2'),
        ((4, 1), 1, "failed sheet-votes: 4…3…number 1"),
        ((2, 2), 98, "failed sheet-votes: 3…3…number 2"),
        ((2, 2), 89, "failed sheet-votes: 3…3…number 2"),
        ((9, 3), 2, 'failed sheet-totals: Row 10…"Yes"…expected 1, found 2'),
        ((13, 1), 3, 'failed sheet-totals: Row 14…"Yes"…expected 2, found 3'),
    ],
)
def test_votes_must_fit_the_draws(cell, value, fault):
    assert has(checked(workbook(altered(TALLY, cell, value))), fault)


def test_more_marked_ballots_than_draws():
    tally = [["Ballot Number", 1, 2, 3, 4], ["Yes", 1, 1, 1, 1]]
    assert has(checked(workbook(tally)), "failed sheet-votes: at most 3, found 4")


def test_both_marks_of_a_ballot_drawn_twice_may_share_a_column():
    tally = [["Ballot Number", 1, 2], ["Batch", "A", "A"], ["Ballot Position", 9, 9], ["Yes", 2]]
    data = workbook(tally, listed=[LIST[0], [1, 9, "A", 9], [2, 9, "A", 9]])
    assert has(checked(data), "passed sheet-votes: 2…2")


@pytest.mark.parametrize(("third", "expected"), [("Elm", "incomplete"), ("Undervote", "mismatch")])
def test_two_marks_may_be_right_where_there_are_three_candidates(third, expected):
    answer = checked(workbook([["Ballot Number", 1, 2, 3], ["Ash", 1, 1], ["Birch", 1], [third]]))
    assert answer["verdict"] == expected
    assert (has(answer, "unchecked sheet-votes:")) == (expected == "incomplete")
    assert_says(answer["remarks"], '"Tally"…1')


@pytest.mark.parametrize(
    ("tally", "reason"),
    [
        ([["Yes", 200], ["No", 100]], "layout"),
        (altered(TALLY, (3, 1), "?"), 'B4…"?"'),
        ([TALLY[0], ["Yes", None, None, 0]], "filled in"),
    ],
)
def test_a_sheet_that_cannot_be_checked_is_named(tally, reason):
    answer = checked(workbook(tally))
    assert answer["verdict"] == "verified"
    assert has(answer, f"unchecked sheet-votes: {reason}")
    assert '"Tally"' in answer["checks"][-1]["title"]


def test_any_other_sheet_is_named():
    assert_says(checked(workbook([["Boxes"]], "Notes"))["remarks"], '"Notes"')


def test_rows_beyond_a_workbooks_stated_size_are_read():
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(TALLY))) as source, zipfile.ZipFile(data, "w") as copy:
        for name in source.namelist():
            part = source.read(name)
            copy.writestr(name, re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"', part))
    assert checked(data.getvalue())["checks"] == checked(workbook(TALLY))["checks"]


@pytest.mark.parametrize(
    ("name", "status", "detail"),
    [
        ("las_animas_2017", "failed", "87…78…U28"),
        ("custer_2017", "passed", "305…307"),
        ("garfield_2018_general", "passed", "315…315"),
        ("garfield_2018_rep", "unchecked", "filled in"),
    ],
)
def test_colorados_tally_sheets(public, name, status, detail):
    answer = tallycheck.verify_file(public / "audits" / f"{name}_list.xlsx")
    assert has(answer, f"{status} sheet-votes: {detail}")
    assert (answer["verdict"] == "mismatch") == (status == "failed")


def test_each_fault_is_given_once():
    answer = checked(workbook([["Ballot Number", 1, 2], ["Yes", 2, 3]]))
    assert has(answer, "failed sheet-votes: 5…3…B2…found 2…C2…found 3")
    assert failures(answer).count("B2") == 1


def test_a_row_total_covers_its_own_grid_only():
    tally = [row for n in (1, 2, 3) for row in (["Ballot Number", n, "Total"], ["Yes", 1, 1])]
    assert checked(workbook(tally))["verdict"] == "verified"
    assert has(
        checked(workbook(altered(tally, (5, 2), 2))), "failed sheet-totals: expected 1, found 2"
    )
    assert has(
        checked(workbook(altered(tally, (5, 2), "#REF!"))), 'unchecked sheet-votes: C6…"#REF!"'
    )


def test_two_candidates_may_share_a_name():
    tally = [["Ballot Number", 1, 2], ["Write-in", 1], ["Write in", None, 1], ["All", "Totals"]]
    assert checked(workbook([*tally, ["Write-in", 2]]))["verdict"] == "verified"


def test_places_are_compared_only_where_both_sheets_give_them():
    assert checked(workbook(altered(TALLY, (2, 1), None)))["verdict"] == "verified"
    assert checked(workbook(TALLY, listed=[row[:3] for row in LIST]))["verdict"] == "verified"


def says(tally, *phrases, listed=LIST):
    found = told(checked(workbook(tally, listed=listed)))
    assert_says([line for line in found if "sheet" in line.lower()], *phrases)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ((4, 2), "\u2713"),
        ((4, 2), "\u2714"),
        ((0, 0), "Ballot #"),
        ((2, 0), "Position"),
        ((12, 1), "Total"),
    ],
)
def test_other_spellings_of_a_tally_sheet_are_read_alike(cell, text):
    sheet = altered(TALLY, cell, text)
    says(sheet)
    says(altered(sheet, (13, 1), 3), "failed sheet-totals: expected 2, found 3")


@pytest.mark.parametrize("row", [["Total", 1, 1], ["Notes", "smudged"], [None, "smudged"]])
def test_a_row_under_the_choices_need_not_be_one(row):
    says(altered(TALLY, (5,), row))


@pytest.mark.parametrize("rows", [TALLY[:1], TALLY[12:], [["Ballot Number", "Name"], ["Yes", 1]]])
def test_a_sheet_without_both_draws_and_choices_has_no_known_layout(rows):
    says(rows, "unchecked sheet-votes: layout")


def test_totals_without_any_mark_are_a_fault_and_not_an_empty_sheet():
    says(
        [["Ballot Number", 1, "Row Total"], ["Yes", None, 1]],
        "failed sheet-totals: expected 0, found 1",
        "no mark",
    )


def test_a_table_of_totals_adds_no_choice_and_no_run():
    both = [["Ballot Number", 1], ["Yes", 1], ["No", 1], []]
    says(
        [*both, ["Round #1", "Totals"], ["Write-in", 4]], "failed sheet-votes: number 1", "no mark"
    )
    twice = [*TALLY[:-2], [], ["All rounds", "Totals"], ["Yes", 0], ["No", 1]]
    says(twice, "failed sheet-totals: expected 1, found 0")


def test_a_total_is_held_only_to_the_grids_that_have_its_choice():
    says(
        [*TALLY[:9], ["Yes", 1, None, 1], [], TALLY[12], ["No", 0]],
        "failed sheet-totals: expected 1, found 0",
    )


def test_places_are_compared_only_where_both_sides_give_them_in_full():
    says(altered(TALLY, (1, 1), None))
    says(
        [[*row[:2], cell] for row, cell in zip(TALLY[6:11], [4, "C", 1, None, None], strict=True)],
        "no mark",
    )
    says(TALLY, listed=altered(LIST, (1, 2), None))


def test_a_heading_without_draws_starts_no_grid():
    says([["Ballot Number", 1], ["Ballot Number"], ["Yes", 1]], "no mark for 2")
