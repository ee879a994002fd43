"""A round's progress, its packets, and the sheets that come back."""

import csv
import io
import re
import zipfile

import pytest

from helpers import AT, Clerk, contest, manifest
from tallycheck.errors import InputError
from tallycheck.files.tables.reader import File
from tallycheck.page.lists import review_sheets, sheet_csv
from tallycheck.page.packets import packets
from tallycheck.page.progress import round_progress


def state(*names, **changes):
    manifests = [manifest(name, *[1200 // len(names) // 2] * 2) for name in names]
    return Clerk(source="manifest", manifests=manifests, first_round=60, **changes)


def with_a_local_contest():
    local = contest() | {"name": "Local", "jurisdictions": ["North"]}
    local["candidates"] = [{"name": "Oak", "votes": "400"}, {"name": "Elm", "votes": "100"}]
    return state("North", "South", contests=[contest(), local])


def unpacked(clerk):
    with zipfile.ZipFile(io.BytesIO(packets(clerk.audit, {}))) as archive:
        return {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}


def filled(name, sheet, vote="1"):
    header, *rows = csv.reader(io.StringIO(sheet))
    output = io.StringIO()
    votes = [
        [
            vote if title.startswith("Vote") and not cell else cell
            for title, cell in zip(header, row, strict=True)
        ]
        for row in rows
    ]
    csv.writer(output).writerows([header, *votes])
    return File(name, output.getvalue().encode())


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
    assert len(files) == 12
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


def test_sheets_ask_only_for_the_contests_held_and_are_read_back():
    clerk = with_a_local_contest()
    files = unpacked(clerk)
    assert all(
        ("Local" in text.replace(clerk.audit.setup.source["title"], "")) == name.startswith("North")
        for name, text in files.items()
        if "tally" in name
    )
    sheets = [filled(name, text) for name, text in files.items() if name.endswith(".csv")]
    review = review_sheets(clerk.audit, {}, sheets)
    assert review["unknown"] == review["missing"] == []
    assert {str(action["marks"]) for action in review["actions"]} == {"[[0], [0]]", "[[0], []]"}
    whole = review_sheets(clerk.audit, {}, [filled("all.csv", sheet_csv(clerk.audit, {}))])
    assert whole["actions"] == review["actions"]
    assert clerk.desk.act(review["actions"], AT, {})["view"]["decision"] == "confirm"


def test_a_sheet_can_neither_add_nor_drop_a_contest():
    clerk = with_a_local_contest()
    sheet = sheet_csv(clerk.audit, {})
    blank = review_sheets(clerk.audit, {}, [File("blank.csv", sheet.encode())])
    assert blank["actions"] == blank["unknown"] == []
    added = review_sheets(clerk.audit, {}, [filled("s.csv", sheet.replace("(not asked)", "Oak"))])
    assert "is not held in this ballot's jurisdiction" in added["unknown"][0]
    with pytest.raises(InputError, match='no column "Vote: Local"'):
        review_sheets(clerk.audit, {}, [filled("s.csv", sheet.replace("Vote: Local", "Other"))])


def test_the_next_round_says_how_many_ballots_are_really_pulled():
    clerk = with_a_local_contest()
    shown, turn = clerk.view(), 0
    while shown["card"]:
        is_north = shown["card"]["contests"] == [0, 1]
        turn += is_north
        shown = clerk.enter([[0], [int(turn % 5 < 2)] if is_north else []])
    planned = clerk.desk.next_round()
    opened = clerk.do("round", size=planned["size"])["round"]
    assert 0 < planned["to_pull"] == opened["ballots"] - opened["entered"] < 0.7 * planned["size"]


def test_the_chart_measures_the_lead_from_the_share_needed():
    clerk = Clerk(contests=[contest(Yes=800, No=200) | {"needs": "2/3"}])
    standing = clerk.enter(0, 0, 1)["contests"][0]
    assert standing["chart"]["path"][-1] == (3, 0)
    assert standing["pairs"][0]["null_share"] == "2/3"
