"""The office and a board, each in a browser profile of its own."""

import io
import json
import zipfile

from comparing import batch_form
from helpers import PLACES, Clerk
from tallycheck.page.board_file import board_file


def test_a_board_enters_its_packet_elsewhere_and_the_office_merges_it_once(office, app, inspect):
    office.open_record(Clerk(**PLACES, first_round=20).record)
    office.follow("Ballot list")
    with zipfile.ZipFile(io.BytesIO(office.download("Download the packets"))) as packets:
        packet = packets.read("Hills/Hills-round-1-board-1.json")
    office.field("Show").select_option("Hills, board 1")
    assert office.download("Download a board file") == packet
    units = [unit["number"] for unit in json.loads(packet)["units"]]

    app.open_record(packet[:-40])
    app.shows("cut short")
    app.open_board(packet)
    app.type("122u")
    app.saved(5)
    inspect("board-card")
    app.page.reload()
    app.shows("Line 3. 2 of")
    app.shows("not been downloaded")
    app.follow("Check and correct")
    app.press("Read again: line 1")
    app.shows("Line 1. 1 of")
    app.type("n" + "1" * (len(units) - 2))
    app.shows("all entered")
    entries = app.board_entries()
    app.shows("file is up to date")
    app.open_record(packet)
    app.follow("Check and correct")
    app.shows("Ballot not found")
    app.load_axe()
    inspect("board-list")

    office.review_entries(entries)
    office.press(f"Enter {len(units)} ballots")
    office.page.wait_for_selector(".card")
    record = office.record()
    read = {e["ballot"]: e["readings"]["0"] for e in json.loads(record)["events"] if "ballot" in e}
    assert [read[unit] for unit in units] == [None, [1]] + [[0]] * (len(units) - 2)
    assert json.loads(record)["events"][-1]["by"]["members"] == ["Ann Lee", "Bo Diaz"]
    office.review_entries(entries)
    office.shows("0 ballots ready to enter")
    assert office.record() == record

    app.open_board(board_file(Clerk(**batch_form([(100, (60, 40))] * 9), first_round=3).audit, {}))
    app.fill({"Ballots counted": 100, "A": 59, "B": 41})
    app.press("Check the count", "Save the count")
    app.saved(2)
    inspect("board-batch")
    assert b",100,59,41,0" in app.board_entries()
