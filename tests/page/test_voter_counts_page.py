"""Voters by precinct are added up and shown before they become counts of cards."""

import json

from playwright.sync_api import expect

from driver import upload
from setup_files import town_county


def test_the_sums_are_shown_and_then_used(app, inspect, tmp_path):
    manifest, records, voters = town_county(tmp_path)
    app.export("ballot", manifest, records)
    app.field("Mayor").check()
    app.field("Levy").check()
    app.press("Continue")
    vouched = app.field("I have checked every contest against the ballot")
    vouched.check()
    app.expand("Count each contest's cards")
    template = app.download("Download the template for voters")
    assert template.decode("utf-8-sig") == "Precinct,Voters,Mayor,Levy\n"
    chooser = app.field("Voters by precinct or style")
    chooser.set_input_files(upload("v.csv", f"{voters.read_text()}Total,450\n"))
    app.shows("Row 4")
    chooser.set_input_files(voters)
    sums = app.page.get_by_role("table", name="Sums to check")
    expect(sums.get_by_role("row", name="Levy")).to_contain_text("104")
    app.expand("2 rows")
    expect(sums).to_contain_text("Hills")
    expect(vouched).to_be_checked()
    app.press("Use these counts")
    expect(vouched).not_to_be_checked()
    inspect("counts")
    app.vouch()
    app.shows("Do the files agree?")
    app.press("Continue")
    app.shows("Expect ")
    app.create()
    app.seed()
    stored = json.loads(app.record())["setup"]["contests"]
    assert [contest["cards"] for contest in stored] == [400, 104]
