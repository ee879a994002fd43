"""Counts of cards from voters by precinct, which no doubt may lower."""

import io
import json

import openpyxl
import pytest

import tallycheck
from setup_files import file, tick, town_county
from tallycheck.commands.reconciling.voters import add_up_voters, voters_template
from tallycheck.errors import InputError
from tallycheck.files.tables.reader import File

CONTESTS = tick("Mayor", "Levy", "Roads; bridges")
WIDE = "Precinct,Voters,Mayor,Levy|P1,100,X,|P2,20,X,X|P3,3,,X"
LONG = "Precinct,Contest,Voters|P1,Mayor,100|P2,Mayor,20|P2,Levy,20|P3,Levy,3"


def added(given, definitions=CONTESTS):
    return add_up_voters(file(given, "v.csv") if isinstance(given, str) else given, definitions)


def cards(given):
    return [each.get("cards") for each in added(given)["definitions"]]


def workbook(rows, merges=(), extra=False):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    if extra:
        book.create_sheet("Mail").append(["P9", 5, "X"])
    book.save(data)
    return File("v.xlsx", data.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        LONG,
        "Style,Voters credited,MAYOR (Vote For=1),levy,Notes|A,100,y,N,new|B,20,1,Yes|C,3,0,x",
        "Precinct,Voters,Contests|P1,100,Mayor|P2,20,Mayor; Levy; Mayor|P3,3,Levy;",
        "County,Precinct,Voters,Mayor,Levy|A,1,100,X,|B,1,20,X,X|B,2,3,,X|B,3,9,N,N|B,4,0,,",
        f"Voters by precinct|{WIDE}|Total,123,2,2",
        "Precinct,Voters,Mayor,Levy|Total,123|P1,100,X,|P2,20,X,X|Ward 1 total,120,X,|P3,3,,X",
        f"{LONG}|Total,Mayor,120|Total,Levy,23",
        WIDE.replace("P3", "Precinct,Voters,Mayor,Levy|P3"),
    ],
)
def test_every_layout_gives_the_same_sums(text):
    assert cards(text) == ["120", "23", None]
    assert "Roads; bridges" in added(text)["warnings"][-1]


def test_the_working_names_the_rows_of_each_sum():
    result = added(LONG)
    assert result["contests"] == [
        {"name": "Mayor", "cards": 120, "rows": [2, 3]},
        {"name": "Levy", "cards": 23, "rows": [4, 5]},
    ]
    assert result["rows"][3] == {"row": 5, "place": "P3", "voters": 3}
    assert "123 voters" in result["summary"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{WIDE}|Total,130", "Row 5.*130.*123"),
        (f"{WIDE}|Total,123,,X", "Row 5.*123.*23"),
        (f"{WIDE}|,123,X,X", "Row 5 names no precinct"),
        (f"{WIDE}|p2,20,,X", "Row 5 repeats.*row 3"),
        (f"{LONG}|P1,Mayor,7", "Row 6 repeats.*row 2"),
        (f"{LONG}|P4,Mayer,7", "Row 6.*Mayer"),
        (f"{LONG}|P4,,7", "Row 6 has voters but no contest"),
        (f"{WIDE}|P4,7,,", "Row 5 has voters but no contest"),
        (f"{WIDE}|P4,7,X,part", "Row 5, column D.*part"),
        (f"{WIDE}|P4,7,X,,X", "Row 5: column E"),
        (f"{WIDE}|P4,,X,", "Row 5, Voters"),
        (f"{WIDE}|P4,-7,X,", "Row 5, Voters"),
        (f"{WIDE}|P4,1.200,X,", "Row 5, Voters"),
        ("Precinct,Contest,Voters,Notes|P1,Mayor,1,200", "Row 2, Voters.*1,200"),
        (f"P0,7,X,|{WIDE}", "Row 1 has a count above"),
        (WIDE.replace("Levy", "Levvy"), "column D.*Levvy"),
        (WIDE.replace("Levy", "mayor"), "column D.*earlier column"),
        (WIDE.replace("Levy", "Voters"), "column D.*earlier column"),
        (WIDE.replace("Levy", "Contests"), "either"),
        (WIDE.replace("Precinct", "Notes"), "Precinct"),
        (WIDE.replace("Voters", "Votes"), "Voters"),
        ("Precinct,Voters,Mayor", "No row"),
    ],
)
def test_a_doubt_is_refused_with_its_place(text, said):
    with pytest.raises(InputError, match=f"^v.csv: .*{said}"):
        added(text)


@pytest.mark.parametrize(
    ("text", "sums", "said"),
    [
        (f"{WIDE}|Countywide,123,X,X", ["243", "146", None], "Row 5"),
        (LONG.replace("Levy,20", "Levy,15"), ["120", "18", None], "P2"),
    ],
)
def test_a_doubtful_row_is_counted_with_a_warning(text, sums, said):
    assert cards(text) == sums
    assert said in added(text)["warnings"][0]


def test_a_workbook_loses_no_voter():
    rows = [["Precinct", "Voters", "Mayor", "Levy"], [1, 100, 1, "X"], [2, 20, None, "X"]]
    assert cards(workbook(rows, ["C2:C3"])) == ["120", "120", None]
    with pytest.raises(InputError, match="Mail"):
        added(workbook(rows, extra=True))
    with pytest.raises(InputError, match="C4"):
        added(workbook([*rows, [3, 5, '=IF(B4>0,"X","")', "X"]]))


def test_the_template_has_only_names_and_is_read_back():
    [head] = voters_template(CONTESTS).splitlines()
    assert cards(f"{head}|P1,7,,X,X") == [None, "7", "7"]
    assert cards("Precinct,Contest,Voters|P1,Roads; bridges,7") == [None, None, "7"]


def test_only_a_count_that_differs_is_a_disagreement():
    earlier = [each | {"cards": n} for each, n in zip(CONTESTS, ["120", "30", "9"], strict=True)]
    result = added(WIDE, earlier)
    assert [each["cards"] for each in result["definitions"]] == ["120", "23", "9"]
    [disagreement] = result["disagreements"]
    assert "Levy" in disagreement


def test_start_sets_up_the_audit_that_the_same_counts_in_a_sheet_do(tmp_path):
    manifest, records, voters = town_county(tmp_path)
    sheet = tmp_path / "contests.csv"

    def start(name, **more):
        given = {"manifests": [manifest], "records": records, "risk": "5%"}
        return tallycheck.start(**given, output=tmp_path / name, **more)

    sheet.write_text("Contest,Cards\nMayor,400\nLevy,104\n")
    result = start("a.json", voters=voters)
    assert [(c["cards"], c["rows"]) for c in result["counts"]] == [(400, [2, 3]), (104, [2])]
    stored = json.loads((tmp_path / "a.json").read_text())["setup"]["contests"]
    assert [contest["cards"] for contest in stored] == [400, 104]
    assert result["fingerprint"] == start("b.json", contests=sheet)["fingerprint"]
    assert result["fingerprint"] == start("c.json", contests=sheet, voters=voters)["fingerprint"]
    sheet.write_text("Contest,Cards\nLevy,100\n")
    with pytest.raises(InputError, match=r"Levy.*100.*104"):
        start("d.json", contests=sheet, voters=voters)
    with pytest.raises(InputError, match="polling"):
        start("d.json", voters=voters, kind="polling")
    assert not (tmp_path / "d.json").exists()
