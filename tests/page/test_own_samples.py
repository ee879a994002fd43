"""Contests whose samples differ in size, each entered and ended by itself."""

import json

from playwright.sync_api import expect

import tallycheck
from helpers import Clerk, contest, older_release
from tallycheck.page.open_audit import OpenAudit
from tallycheck.page.worklist import Worklist

TWO = {
    "contests": [contest("Levy", Yes=600, No=400), contest("Name", Oak=650, Elm=350)],
    "first_round": 20,
    "method": "bravo",
    "replacement": False,
}


def test_totals_sizes_keys_and_a_hand_count_go_by_contest(app, inspect, tmp_path):
    app.open_record(Clerk(**TWO).record)
    app.follow("Enter the round as totals")
    app.fill({"Yes": 11, "No": 8, "Ballots not found": 1}, app.group("Levy"))
    app.fill({"Oak": 11, "Elm": 9})
    inspect("totals")
    app.press("Save the totals")

    app.expand("Use another size")
    app.fill({"Levy": 2, "Name": "four"})
    app.press("Start with these sizes", "Start the round")
    expect(app.field("Name")).to_have_attribute("aria-invalid", "true")
    app.fill({"Name": 4})
    inspect("sizes")
    app.press("Start with these sizes", "Start the round")
    app.page.wait_for_selector(".card")
    desk = OpenAudit(3, (stored := json.loads(app.record()))["setup"], stored["events"])
    asked = [pull.contests for pull in Worklist(desk.audit, {}).pulls]
    app.type_at_once([key for two in asked for key in (["1", "1", "Enter"] if two[1:] else "1")])
    app.saved(7)

    app.follow("Switch to a full hand count")
    app.fill({"Yes": 600, "No": 400})
    app.press("Check the count", "Record the hand count")
    app.saved(8)
    app.decided("continue")
    inspect("one-counted")

    (path := tmp_path / "record.json").write_bytes(app.record())
    record = json.loads(path.read_bytes())
    _, totals, second, *entries, _ = record["events"]
    assert [part["not_found"] for part in totals["contests"]] == [1, 0]
    assert second["sizes"] == [2, 4]
    in_draw_order = [e["readings"] for e in sorted(entries, key=lambda e: e["draw"])]
    assert in_draw_order == [{"0": [0], "1": [0]}] * 2 + [{"1": [0]}] * 2
    assert [c["decision"] for c in record["results"]["contests"]] == ["counted", "continue"]
    assert tallycheck.verify_file(path)["verdict"] == "verified"


def test_an_older_audit_keeps_one_size_for_all_contests(app):
    app.open_record(older_release(2, **TWO).record)
    app.follow("Enter the round as totals")
    app.fill({"Yes": 11, "No": 8, "Oak": 11, "Elm": 8, "Ballots not found": 1})
    app.press("Save the totals")
    app.expand("Use another size")
    app.fill({"Ballots in round 2": 3})
    app.press("Start with this size", "Start the round")
    app.page.wait_for_selector(".card")
    app.type_at_once(["1", "2", "Enter"] * 3)
    app.saved(6)
    entries = json.loads(app.record())["events"][3:]
    assert [event["readings"] for event in entries] == [{"0": [0], "1": [1]}] * 3
