"""Choosing among a ballot's contests, first in Plan and then in the set-up."""

import json

from playwright.sync_api import expect

from driver import EXPORTS, upload

CARDS = 2000
VOTES = {  # a letter for each card's choice, or a space where the card lacks the contest
    "Sheriff": "AAABB" * 400,
    "Mayor": ("AAB" * 100).ljust(CARDS),
    "Ward": ("A" * 51 + "B" * 49).rjust(CARDS),
    "Levy": "AB" * 1000,
    "Bond": "AAAB" * 500,
}
CELLS = {"A": "1,0", "B": "0,1", " ": ","}


def files():
    manifest = ["Batch Name,Number of Ballots", *(f"{n},50" for n in range(1, 41))]
    export = [
        "Made-up election,5.2.16.1,,,," + ",," * len(VOTES),
        ",,,,," + "".join(f",{name} (Vote For=1)" * 2 for name in VOTES),
        ",,,,," + ",Ann,Bob" * len(VOTES),
        "CvrNumber,TabulatorNum,BatchId,RecordId,ImprintedId,BallotType" + ",," * len(VOTES),
    ]
    for card in range(CARDS):
        batch, place = card // 50 + 1, card % 50 + 1
        marks = ",".join(CELLS[votes[card]] for votes in VOTES.values())
        export.append(f"{card + 1},1,{batch},{place},1-{batch}-{place},A,{marks}")
    return upload("manifest.csv", "\n".join(manifest)), upload("export.csv", "\n".join(export))


def ballots_to_count(app):
    expect(app.page.locator('.estimate[aria-busy="false"]').first).to_be_visible()
    return int(app.figure("ballots-to-count"))


def test_a_plan_from_the_files_becomes_an_audit_of_the_contests_chosen(app, inspect):
    (manifest, export), (answer, label) = files(), EXPORTS["ballot"]
    app.follow("Plan")
    app.follow("plan from your files")
    app.field(answer).check()
    app.press("Continue")
    app.accept_manifest(manifest)
    app.press("Continue")
    app.field(label).set_input_files(export)
    for name in VOTES:
        expect(app.field(name)).to_be_checked(checked=name != "Levy")
    inspect("ticked")
    app.press("Continue")
    app.shows("Check the contests")
    app.press("Continue")
    without_counts = ballots_to_count(app)
    app.follow("Give the counts")
    app.fill({"Cards that hold Mayor": 300, "Cards that hold Ward": 100})
    inspect("cards")
    app.press("Continue")
    sampled = ballots_to_count(app)
    expect(app.field("What to do with Ward")).to_have_value("sample")
    inspect("plan")
    app.press("Count it by hand")
    app.field("What to do with Bond").select_option("Leave out")
    app.shows("not audited: Bond")
    planned = ballots_to_count(app)
    assert planned < sampled < without_counts
    expect(app.button("Continue")).to_have_count(0)

    app.page.reload()
    app.load_axe()
    app.follow("Set up an audit from this plan")
    app.vouch()
    app.shows("Do the files agree?")
    app.press("Continue")
    app.field("In rounds").check()
    expect(app.field("Draws in round 1")).to_have_value("")
    app.press("Continue")
    app.shows("Check the set-up")
    assert ballots_to_count(app) == planned
    inspect("check")
    app.press("Create the audit")
    app.seed()
    setup = json.loads(app.record())["setup"]
    assert [(c["name"], c.get("cards"), "by_hand" in c) for c in setup["contests"]] == [
        ("Sheriff", None, False),
        ("Mayor", 300, False),
        ("Ward", 100, True),
    ]
    sheriff, mayor, ward = setup["rounds"]["first"]
    assert sheriff > mayor > ward == 0
