"""Setting up each kind of comparison, through to its first entry."""

import json

from playwright.sync_api import expect

from driver import EXPORTS, levy_files

BATCHES = ["Y" * 14 + "N" * 5 + "-"] * 30


def test_batches_to_the_first_entry(app):
    app.start_comparison("batch", *levy_files("batch", BATCHES))
    expect(app.page.locator(".card")).to_be_visible()
    assert b'"batch-comparison"' in app.record()


def test_records_show_their_differences_survive_a_reload_and_reach_the_first_entry(app):
    manifest, _ = levy_files("ballot", BATCHES)
    _, records = levy_files("ballot", [BATCHES[0][:-1], BATCHES[1] + "Y", *BATCHES[2:]])
    app.export("ballot", manifest, records)
    app.reconcile()
    app.shows("No record for card 20.")
    app.field("Compare with the official totals (optional)").check()
    app.fill({"Official total for Yes": 100, "Official total for No": 150})
    app.shows("There is no audit to run")
    app.fill({"Official total for Yes": 420})
    app.shows("1 more for Yes")
    app.page.wait_for_timeout(300)  # the draft is written after a pause in typing
    app.page.reload()
    app.shows("No card for record 21.")
    app.press("Continue")
    app.shows("Expect ")
    app.press("Continue")
    app.shows("which of those contests it holds")
    app.press("Create the audit")
    app.seed()
    assert b'"comparison"' in app.record()


def test_records_are_added_up_for_a_batch_comparison(app):
    manifest, records = levy_files("ballot", BATCHES)
    app.follow("Start an audit")
    app.field("Totals for each batch or precinct").check()
    app.field("Add up the totals from cast vote records").check()
    app.press("Continue")
    app.accept_manifest(manifest)
    app.press("Continue")
    app.field("Cast vote records").set_input_files(records)
    app.shows("Contests to audit")
    app.reconcile()
    app.press("Continue")
    app.shows("Expect ")
    app.create()
    app.seed()
    assert (
        json.loads(app.record())["setup"]["comparison"]["contests"][0]["totals"] == [[14, 5]] * 30
    )


def test_the_export_outlasts_a_look_at_the_other_kinds(app):
    app.export("ballot", *levy_files("ballot", BATCHES))

    def choose(*answers):
        app.follow("Back")
        app.shows("Which ballots can be drawn?")
        app.follow("Back")
        for answer in answers:
            app.field(answer).check()
        app.press("Continue")
        app.shows("Which ballots can be drawn?")
        app.press("Continue")

    choose("Only the totals, or I am not sure", EXPORTS["batch"][0])
    app.field(EXPORTS["batch"][1]).wait_for(state="attached")
    expect(app.page.locator("main")).not_to_contain_text("export.csv")
    choose(EXPORTS["ballot"][0])
    app.shows("Read 600 records")
