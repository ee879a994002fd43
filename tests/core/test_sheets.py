"""A round's progress, its packets, and the sheets that come back."""

import csv
import io
import json
import re
import zipfile
from pathlib import Path

import jsonschema
import pytest

import tallycheck
from comparing import batch_form
from filled_sheets import filled_sheet
from helpers import AT, Clerk, contest, manifest, older_release
from tallycheck.cli.arguments import main
from tallycheck.errors import InputError
from tallycheck.files.batch_sheets import RowPerBatch
from tallycheck.files.card_sheets import RowPerContest
from tallycheck.files.tables.reader import File
from tallycheck.files.tally_sheets import SheetContest, SheetCount
from tallycheck.page.lists import boards_to_record, listing, sheet_csv
from tallycheck.page.merging import review_sheets
from tallycheck.page.packets import packets
from tallycheck.page.progress import round_progress

SCHEMA = Path(__file__).parents[2] / "docs" / "record.schema.json"


def state(*names, **changes):
    manifests = [manifest(name, *[1200 // len(names) // 2] * 2) for name in names]
    return Clerk(source="manifest", manifests=manifests, first_round=60, **changes)


def with_a_local_contest(version=3):
    local = contest() | {"name": "Local", "jurisdictions": ["North"]}
    local["candidates"] = [{"name": "Oak", "votes": "400"}, {"name": "Elm", "votes": "100"}]
    manifests = [manifest(name, 300, 300) for name in ("North", "South")]
    typed = {"source": "manifest", "manifests": manifests, "contests": [contest(), local]}
    return (
        Clerk(first_round=60, **typed)
        if version == 3
        else older_release(2, first_round=60, **typed)
    )


def unpacked(clerk):
    with zipfile.ZipFile(io.BytesIO(packets(clerk.audit, {}))) as archive:
        return {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}


def rows_of(sheet):
    return list(csv.DictReader(io.StringIO(sheet)))


def blank(clerk):
    return rows_of(sheet_csv(clerk.audit, {}))


def text_of(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def review(clerk, *sheets):
    files = [File(f"{n}.csv", text_of(rows).encode()) for n, rows in enumerate(sheets, 1)]
    return review_sheets(clerk.audit, {}, files)


def voted(rows, vote="1"):
    return [row | {k: vote for k in row if k.startswith("Vote") and not row[k]} for row in rows]


def readings(found):
    return [action["readings"] for action in found["actions"]]


def card_in_both(clerk):
    rows = blank(clerk)
    second = next(at for at in range(1, len(rows)) if rows[at]["Ballot"] == rows[at - 1]["Ballot"])
    return rows[second - 1 : second + 1]


def test_progress_follows_entries_and_undos():
    clerk = state("North", "South")
    start = round_progress(clerk.audit, {"boards": 2})
    assert sum(row["awaited"] for row in start["boards"]) == clerk.view()["round"]["ballots"]
    north, south = (row["awaited"] for row in start["jurisdictions"])

    def standing():
        rows = round_progress(clerk.audit, {"boards": 2})["jurisdictions"]
        return [(row["entered"], row["awaited"]) for row in rows]

    for done in range(1, north + 1):
        clerk.do("entry", draw=clerk.view(order="pull")["card"]["draw"], marks=[[0]])
        assert standing() == [(done, north - done), (0, south)]
    clerk.do("undo")
    assert standing() == [(north - 1, 1), (0, south)]


def test_packets_have_safe_distinct_folders_and_keep_text_as_text():
    files = unpacked(state("../A/b", "a b", "CON", "<img src=x>"))
    assert len(files) == 16
    assert {name.split("/")[0].casefold() for name in files} == {
        "a-b",
        "a-b-2",
        "con-2",
        "img-src-x",
    }
    assert all(name.count("/") == 1 for name in files)
    pages = "".join(text for name, text in files.items() if name.endswith(".html"))
    assert "&lt;img src=x&gt;" in pages
    assert not re.search(r"<(img|script|link)|url\(", pages)


@pytest.mark.parametrize("version", [2, 3])
def test_sheets_ask_only_for_the_contests_held_and_are_read_back(version):
    clerk = with_a_local_contest(version)
    files = unpacked(clerk)
    assert all(
        ("Local" in text) == name.startswith("North")
        for name, text in files.items()
        if "tally" in name
    )
    found = review(clerk, *(voted(rows_of(t)) for n, t in files.items() if n.endswith(".csv")))
    assert found["unknown"] == found["missing"] == []
    assert review(clerk, voted(blank(clerk)))["actions"] == found["actions"]
    assert clerk.desk.act(found["actions"], AT, {})["view"]["decision"] == "confirm"


def test_a_sheet_has_a_row_for_each_card_and_contest_still_to_be_read():
    clerk = with_a_local_contest()
    rows = blank(clerk)
    for own in clerk.audit.contests:
        listed = [int(row["Ballot"]) for row in rows if row["Contest"] == own.contest.name]
        assert sorted(listed) == sorted(map(own.unit, range(60)))
    local = [row for row in rows if row["Contest"] == "Local"]
    found = review(clerk, voted(local) + [row for row in rows if row not in local])
    assert (readings(found), len(found["missing"])) == ([{"1": [0]}] * 60, 60)
    clerk.desk.act(found["actions"], AT, {})
    assert clerk.audit.decisions == ["continue", "confirm"]
    assert [row["Contest"] for row in blank(clerk)] == ["Measure"] * 60
    assert readings(review(clerk, voted(rows))) == [{"0": [0]}] * 60


@pytest.mark.parametrize(
    "change", [{"Vote": "Maybe"}, {"Contest": "Other"}, {"Position": "0"}, {"Audit": "A-0"}]
)
def test_a_bad_row_does_not_block_the_cards_other_contest(change):
    clerk = with_a_local_contest()
    first, second = voted(card_in_both(clerk))
    found = review(clerk, [first | change, second])
    assert readings(found) == [{"1": [0]}]
    assert [text.split(":")[0] for text in found["unknown"]] == ["1.csv, row 2"]
    assert int(first["Ballot"]) in [row["ballot"] for row in found["missing"]]


def test_a_conflict_is_about_one_card_in_one_contest():
    clerk = with_a_local_contest()
    first, second = voted(card_in_both(clerk))
    found = review(clerk, [first, second], [second | {"Vote": "oak"}, first | {"Vote": "No"}])
    (conflict,) = found["conflicts"]
    assert "1.csv, row 2" in conflict and "2.csv, row 3" in conflict
    assert readings(found) == [{"1": [0]}]
    clerk.desk.act(found["actions"], AT, {})
    again = review(clerk, [first, second | {"Vote": "Elm"}])
    assert (len(again["conflicts"]), readings(again)) == (1, [{"0": [0]}])


def test_a_row_cannot_add_a_contest_that_the_card_was_not_drawn_for():
    clerk = with_a_local_contest()
    south = voted(blank(clerk))[-1]
    found = review(clerk, [south | {"Contest": "Local"}])
    assert (len(found["unknown"]), found["actions"]) == (1, [])


REFUSED = object()


@pytest.mark.parametrize(
    ("names", "vote", "reading"),
    [
        ("Ann|Bo|Cy", "cy + Ann", [0, 2]),
        ("Ann|Bo|Cy", "2+3", [1, 2]),
        ("Ann|Bo|Cy", "none", []),
        ("Ann|Bo|Cy", "Not on card", []),
        ("Ann|Bo|Cy", "not listed", "not listed"),
        ("Ann|Bo|Cy", "Not Found", None),
        ("Ann|Bo|Cy", "Ann+", REFUSED),
        ("Ann|Bo|Cy", "-0", REFUSED),
        ("C++|A + B|Cy", "A + B+C++", [0, 1]),
        ("A|B|A+B", "A+B", [2]),
        ("A|B|A+B", "B+A", [0, 1]),
        ("A|B|A+B|C", "A+B+C", REFUSED),
        ("A|B|A+B|C", "A+B;C", [2, 3]),
        ("Ann|None|Not Found", "None", [1]),
        ("Ann|None|Not Found", "none", []),
        ("Ann|None|Not Found", "NONE", REFUSED),
        ("Ann|None|Not Found", "Not Found", [2]),
        ("Ann|None|Not Found", "not found", None),
        ("Ann|none|not listed", "no vote", []),
        ("Ann|none|not listed", "not-listed", "not listed"),
        ("2|1|0", "1", [1]),
        ("2|1|0", "0+2", [0, 2]),
        ("2.0|1.0|Cy", "1", REFUSED),
    ],
)
def test_a_vote_as_written(names, vote, reading):
    votes = dict(zip(names.split("|"), (500, 400, 100, 50), strict=False))
    clerk = Clerk(contests=[contest(winners=2, **votes)], first_round=3)
    found = review(clerk, voted(blank(clerk)[:1], vote))
    assert readings(found) == ([] if reading is REFUSED else [{"0": reading}])
    assert len(found["unknown"]) == (reading is REFUSED)


def filled_in(clerk, layout, given):
    contests = [SheetContest(c.name, c.candidates) for c in clerk.audit.setup.contests]
    units = [
        row["ballot"] for row in sorted(listing(clerk.audit, {})["rows"], key=lambda r: r["draw"])
    ]
    read = {unit: {0: reading} for unit, reading in zip(units, given, strict=False)}
    text = filled_sheet(sheet_csv(clerk.audit, {}), layout(contests, {}), read, ["=Al", "Bo"])
    return review_sheets(clerk.audit, {}, [File("board.csv", text.encode())])


@pytest.mark.parametrize("names", ["A|B|A + B", "none|not found|not listed", "2|1|-0"])
def test_a_sheet_filled_in_from_readings_gives_them_back(names):
    votes = dict(zip(names.split("|"), (500, 400, 50), strict=True))
    clerk = Clerk(contests=[contest(winners=2, **votes)], first_round=12)
    given = [[0], [1], [2], [0, 1], [0, 1, 2], [], None, "not listed"]
    assert readings(filled_in(clerk, RowPerContest, given)) == [{"0": each} for each in given]


def test_a_batch_sheet_filled_in_from_counts_gives_them_back():
    clerk = Clerk(**batch_form(BATCHES), first_round=8)
    found = filled_in(clerk, RowPerBatch, [SheetCount(99, [60, 0], 2), None])
    assert readings(found) == [
        {"0": {"ballots": 99, "votes": [60, 0], "not_listed": 2}},
        {"0": None},
    ]


def test_an_older_audit_keeps_its_wide_sheet_and_takes_whole_cards():
    clerk = with_a_local_contest(2)
    north, *_, south = rows = blank(clerk)
    assert list(north)[-3:] == ["Note", "Vote: Measure", "Vote: Local"]
    assert review(clerk, rows)["unknown"] == []
    for row in (
        north | {"Vote: Measure": "Yes"},
        north | {"Vote: Measure": "Yes", "Vote: Local": "Maybe"},
        north | {"Vote: Measure": "Yes", "Vote: Local": "not found"},
        south | {"Vote: Measure": "Yes", "Vote: Local": "Oak"},
    ):
        found = review(clerk, [row])
        assert (len(found["unknown"]), found["actions"]) == (1, [])
    assert readings(review(clerk, [north | {"Vote: Local": "missing"}])) == [{"0": None, "1": None}]
    unasked = south | {"Vote: Measure": "No", "Vote: Local": "none"}
    assert readings(review(clerk, [unasked])) == [{"0": [1]}]
    clerk.desk.act(review(clerk, [unasked])["actions"], AT, {})
    assert blank(clerk)[-1]["Note"] == "Already entered"


def test_a_file_that_is_no_tally_sheet_is_refused():
    with pytest.raises(InputError, match=r"^1\.csv"):
        review(Clerk(first_round=3), [{"Ballot": 1, "Vote: Other": "Yes"}])


BATCHES = [(100, (60, 35))] * 40
HONEST = {"Ballots counted": 100, "Vote: Measure: A": 60, "Vote: Measure: B": 35}


def counted(clerk, *changes):
    return [row | HONEST | change for row, change in zip(blank(clerk), changes, strict=False)]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"Vote: Measure: B": ""}, "nothing is filled in"),
        ({"Vote: Measure: A": "", "Vote: Measure: B": ""}, "nothing is filled in"),
        ({"Vote: Measure: B": "-3"}, "not a whole number"),
        ({"Vote: Measure: B": "41"}, "more than the 100 ballots"),
        ({"Ballots counted": "not found"}, "also has a count"),
        ({"Batch number": "41"}, "not on the list"),
        ({"Audit": "A-00000000"}, "another audit"),
    ],
)
def test_a_batch_row_in_doubt_is_not_entered(change, fault):
    clerk = Clerk(**batch_form(BATCHES), first_round=8)
    found = review(clerk, counted(clerk, change, {"Batch": "2-Jan"}))
    assert fault in found["unknown"][0]
    assert len(found["actions"]) == 1


def test_batch_sheets_that_disagree_or_are_missorted_enter_nothing():
    clerk = Clerk(**batch_form(BATCHES), first_round=8)
    found = review(clerk, counted(clerk, {}), counted(clerk, {"Vote: Measure: A": 59}))
    assert (len(found["conflicts"]), found["actions"]) == (1, [])
    other = listing(clerk.audit, {})["rows"][1]["batch"]
    assert "names another" in review(clerk, counted(clerk, {"Batch": other}))["unknown"][0]


def test_a_batch_is_asked_only_for_the_contests_that_took_it():
    typed = batch_form(BATCHES)
    typed["contests"].append(contest("Levy", A=2400, B=1400))
    typed["comparison"]["contests"].append({"totals": [[90, 5]] * 20 + [[30, 65]] * 20})
    clerk = Clerk(**typed, first_round=12)
    rows, taken = blank(clerk), [set(own.first) for own in clerk.audit.contests]
    assert taken[0] != taken[1]
    for name, units in zip(("Measure", "Levy"), taken, strict=True):
        assert {int(row["Batch number"]) for row in rows if not row[f"Vote: {name}: A"]} == units
    found = review(clerk, [row | HONEST for row in rows if not row["Vote: Measure: A"]])
    assert found["unknown"] == []
    assert [list(each) for each in readings(found)] == [["0"]] * len(taken[0])
    assert {row["ballot"] for row in found["missing"]} == taken[1]


def test_the_sheets_command_takes_a_batch_sheet_out_and_back(tmp_path):
    record, sheet, merged = (tmp_path / name for name in ("old.json", "sheet.csv", "new.json"))
    clerk = Clerk(**batch_form(BATCHES), first_round=8)
    record.write_text(clerk.record)
    assert rows_of(tallycheck.sheets(record)["sheet"]) == blank(clerk)
    lost = {"Ballots counted": "Not found", "Vote: Measure: A": "", "Vote: Measure: B": ""}
    sheet.write_text(text_of(counted(clerk, {}, lost, {"Ballots counted": 103})))
    result = tallycheck.sheets(record, [sheet], output=merged)
    assert (result["ready"], result["unit"], len(result["warnings"])) == (3, "batch", 1)
    entered = [event["readings"]["0"] for event in json.loads(merged.read_text())["events"][1:]]
    expected = [None, *({"ballots": size, "votes": [60, 35]} for size in (100, 103))]
    assert sorted(entered, key=str) == expected


def test_sheets_go_out_and_come_back_into_a_new_record(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "open.json").write_text(Clerk(first_round=20).record)
    assert main(["sheets", "open.json", "--boards", "2", "--format", "csv"]) == 0
    (tmp_path / "filled.csv").write_text(capsys.readouterr().out.replace(",\n", ",Yes\n"))
    assert main(["sheets", "open.json", "filled.csv", "--output", "new.json"]) == 0
    assert tallycheck.verify_file("new.json")["risk_limit_met"]
    assert main(["sheets", "open.json", "filled.csv", "--output", "open.json"]) == 2


def signed(clerk, boards=2):
    rows = voted(rows_of(sheet_csv(clerk.audit, {"boards": boards})))
    return [row | {"Read by": f"Al {row['Board']} &  Bo"} for row in rows]


def test_a_zip_is_merged_once_and_the_record_keeps_the_boards(tmp_path):
    record, packed, new, again = (tmp_path / n for n in ("a.json", "s.zip", "b.json", "c.json"))
    clerk = with_a_local_contest()
    record.write_text(clerk.record)
    rows = signed(clerk)
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("back/own.csv", text_of(rows[1:]))
        archive.writestr(
            "other.csv", text_of([row | {"Audit": "A-0", "Vote": "2"} for row in rows])
        )
        archive.writestr("late.csv", text_of([row | {"Round": 2, "Vote": "2"} for row in rows]))
        archive.writestr("notes.csv", "a,b\n1,2\n")
        archive.writestr("list.html", "<p>")
    result = tallycheck.sheets(record, [packed], boards=2, output=new)
    assert (len(result["foreign"]), result["conflicts"], len(result["missing"])) == (3, [], 1)
    stored = json.loads(new.read_text())
    jsonschema.validate(stored, json.loads(SCHEMA.read_text()))
    _, sharing, *entries = stored["events"]
    assert (sharing["type"], sharing["round"], sharing["boards"]) == ("boards", 1, 2)
    last = next(entry for entry in entries if entry["ballot"] == int(rows[-1]["Ballot"]))
    assert last["by"] == {"board": "South, board 2", "members": ["Al 2", "Bo"]}
    read = {row["Ballot"] for row in rows if (row["Jurisdiction"], row["Board"]) == ("South", "2")}
    assert f"South, board 2 (Al 2 & Bo) read {len(read)} " in json.dumps(
        tallycheck.verify_file(new)
    )
    assert tallycheck.sheets(new, [packed], boards=2, output=again)["ready"] == 0
    assert again.read_text() == new.read_text()


def test_the_number_of_boards_is_recorded_once_and_used_without_being_asked():
    clerk = state("North", "South")
    assert boards_to_record(clerk.audit, {}) == []
    clerk.desk.act(boards_to_record(clerk.audit, {"boards": 2}), AT, {})
    assert boards_to_record(clerk.audit, {"boards": 2}) == []
    assert {row["Board"] for row in blank(clerk)} == {"1", "2"}
    assert len(boards_to_record(clerk.audit, {"boards": 1})) == 1


def test_a_card_read_by_two_boards_names_each_and_an_older_audit_names_none():
    clerk = with_a_local_contest()
    first, second = voted(card_in_both(clerk))
    found = review(clerk, [first | {"Read by": "Al"}, second | {"Read by": "Bo"}])
    assert (found["ready"], [a["by"]["members"] for a in found["actions"]]) == (1, [["Al"], ["Bo"]])
    clerk.desk.act(found["actions"], AT, {})
    assert "Bo" in clerk.desk.log(0)["rows"][0]["text"]
    older = with_a_local_contest(2)
    found = review(older, signed(older))
    assert older.desk.act(found["actions"], AT, {})["view"]["decision"] == "confirm"
    assert boards_to_record(with_a_local_contest(2).audit, {"boards": 2}) == []


def test_discrepancies_in_a_sheet_are_told_only_with_a_new_record(tmp_path):
    record, sheet = tmp_path / "old.json", tmp_path / "sheet.csv"
    clerk = Clerk(**batch_form(BATCHES), first_round=8)
    record.write_text(clerk.record)
    sheet.write_text(text_of(counted(clerk, {"Vote: Measure: A": 59}, {}, {"Vote: Measure: B": 1})))
    assert tallycheck.sheets(record, [sheet])["discrepancies"] == []
    assert (
        len(tallycheck.sheets(record, [sheet], output=tmp_path / "new.json")["discrepancies"]) == 2
    )


def test_the_next_round_says_how_many_ballots_are_really_pulled():
    clerk = with_a_local_contest()
    rows = voted(blank(clerk))
    for row in [row for row in rows if row["Contest"] == "Local"][::2]:
        row["Vote"] = "Elm"
    clerk.desk.act(review(clerk, rows)["actions"], AT, {})
    planned = clerk.desk.next_round()
    assert planned["sizes"][0] == 0 < planned["sizes"][1]
    clerk.do("round", sizes=planned["sizes"])
    assert planned["to_pull"] == len(blank(clerk)) == planned["sizes"][1]


def test_the_chart_measures_the_lead_from_the_share_needed():
    clerk = Clerk(contests=[contest(Yes=800, No=200) | {"needs": "2/3"}])
    standing = clerk.enter(0, 0, 1)["contests"][0]
    assert standing["chart"]["path"][-1] == (3, 0)
    assert standing["pairs"][0]["null_share"] == "2/3"
