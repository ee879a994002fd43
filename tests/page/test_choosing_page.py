from playwright.sync_api import expect

import tallycheck
from tallycheck.cli.rules import table_csv

RULE = {"method": "comparison", "ballots": 100_000, "risk": "5%"}


def test_the_comparison_table_and_its_risk(app):
    app.follow("Tables")
    app.follow("Ballot comparison")
    app.shows("With no overstatement, stop at 309 draws")
    app.fill({"Reported lead": "0"})
    app.shows("The lead must be from 1 to 100,000")
    app.fill({"Rows": 50, "Columns": 50, "Reported lead": "5,000"})
    app.shows("stop at 123 draws")
    app.page.reload()
    app.shows("stop at 123 draws")
    native = tallycheck.table(**RULE, lead=5000, rows=50, columns=50)
    assert app.download("Download as CSV").decode() == table_csv(native)
    app.fill({"One-vote rate": "0", "Two-vote rate": "2.5%", "Most draws": "3,000"})
    app.press("Compute the exact chances")
    app.shows("These rates erase the lead")
    app.shows("0.04914")


def test_the_plan_sets_the_kinds_side_by_side(app):
    app.follow("Plan")
    app.fill({"Choice 1": "A", "Votes for choice 1": 5500, "Choice 2": "B"})
    app.fill({"Votes for choice 2": 4500, "Number of ballots": "100,000"})
    app.press("Plan")
    app.fill({"Ballots in a typical batch": "250"})
    for kind in tallycheck.plan(**RULE, reported={"A": 5500, "B": 4500}, batch_size=250)["kinds"]:
        name = f"{kind['title']} {kind['ballots']:,} {kind['boxes']:,}"
        expect(app.page.get_by_role("row", name=name)).to_be_visible()
    app.page.set_viewport_size({"width": 360, "height": 800})
    needs = app.page.get_by_text("A cast vote record for each ballot")
    for part in (app.page.get_by_role("table", name="The work to expect"), needs):
        box = part.bounding_box()
        assert box["x"] + box["width"] <= 360
    app.fill({"Ballots in a typical batch": "many"})
    app.shows("The typical batch size must be a whole number")
