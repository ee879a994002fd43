"""The step in which officials check what the files propose against the ballot."""

import json

from playwright.sync_api import expect

from driver import upload


def stored_contests(app):
    app.press("Create the audit")
    app.seed()
    return json.loads(app.record())["setup"]["contests"]


def test_a_name_that_the_export_lacks_is_added_and_gets_a_key(app, inspect, shared):
    folder = shared / "cases" / "contests" / "candidate_not_in_export"
    app.export("ballot", folder / "manifest.csv", folder / "cvr.csv")
    app.press("Continue")
    app.shows("Contests to check")
    app.press("Continue")
    app.shows("Tick this box")
    app.page.evaluate("location.hash = '#/new/check'")
    app.press("Change Mayor", "Add a choice")
    app.fill({"Choice 3": "Cy", "Number of winners": "3"})
    app.press("Close Mayor")
    app.page.evaluate("location.hash = '#/new/definitions'")
    app.vouch()
    expect(app.field("Number of winners")).to_be_focused()
    app.fill({"Number of winners": "1"})
    inspect("definitions")
    app.expand("Check them in a spreadsheet")
    assert b"Ann; Bob; Cy" in app.download("Download the contest sheet")

    # Reading the files again keeps the answers.
    app.follow("Back")
    app.field("Cast vote records").set_input_files(folder / "cvr.csv")
    app.shows("Contests to audit")
    app.reconcile()
    app.press("Continue")
    app.shows("Expect ")
    app.press("Continue")
    [mayor] = stored_contests(app)
    assert [(c["name"], c["votes"]) for c in mayor["candidates"]] == [
        ("Ann", 330),
        ("Bob", 270),
        ("Cy", 0),
    ]
    expect(app.page.locator(".card")).to_contain_text("Cy")


def test_a_contest_from_a_results_file_is_changed_by_the_sheet(app, inspect):
    app.follow("Start an audit")
    app.expand("Fill this in from a results file")
    results = "Office,Candidate,Votes\nMayor,Ann,500\nMayor,Bob,300\n"
    app.field("Results file").set_input_files(upload("results.csv", results))
    app.press("Use this contest", "Continue")
    app.field("Just the number of ballots").check()
    app.fill({"Number of ballots": 1000})
    app.press("Continue")
    app.field("I have checked every contest against the ballot").check()
    app.expand("Check them in a spreadsheet")
    head = "Contest,Choices,Needs,Reaches beyond\n"
    app.field("Contest sheet").set_input_files(upload("c.csv", f"{head}Major,,,"))
    app.shows("Row 2")
    row = "Mayor,Ann; Bob; Cy,40% or runoff,Y"
    app.field("Contest sheet").set_input_files(upload("c.csv", head + row))
    app.shows("Ann; Bob; Cy")
    expect(app.field("I have checked every contest against the ballot")).not_to_be_checked()
    app.press("Change Mayor")
    expect(app.field("A smaller share, or else a runoff")).to_be_checked()
    app.fill({"Share needed": "45%"})
    inspect("results")
    app.vouch()
    app.shows("How will you work?")
    app.press("Continue")
    [mayor] = stored_contests(app)
    assert [c["votes"] for c in mayor["candidates"]] == [500, 300, 0]
    assert (mayor["needs"], mayor["partial"]) == ("9/20 or runoff", True)
