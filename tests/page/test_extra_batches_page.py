"""A batch added by rule, and batches found mixed, from the screen to the report."""

import json

from playwright.sync_api import expect

from comparing import batch_form
from driver import levy_files
from helpers import Clerk


def test_an_added_batch_and_a_late_combination_are_counted_and_reported(app, inspect):
    form = batch_form([(100, (70, 30))] * 40, first_round=1)
    (drawn,) = Clerk(**form).drawn(1)
    named, partner = drawn % 40 + 1, (drawn + 1) % 40 + 1
    app.open_record(Clerk(**form, named_batches=f"Box {named}").record)
    app.press(f"Count Box: Box {named}")
    added = app.page.get_by_role("region", name="Added by rule", exact=True)
    app.fill({"Ballots counted": 100, "A": 68, "B": 32}, added)
    inspect("added")
    app.press("Check this count", "Save the count")
    app.saved(2)

    app.expand("If batches were found mixed together")
    app.fill({"Mixed batches": f"Box {drawn} + Box 99"})
    app.press("Count them as one")
    expect(app.field("Mixed batches")).to_have_attribute("aria-invalid", "true")
    app.fill({"Mixed batches": f"Box {drawn} + Box {partner}"})
    app.press("Count them as one")
    combined = app.page.get_by_role("region", name="Combined batches", exact=True)
    app.fill({"Ballots counted": 200, "A": 139, "B": 61}, combined)
    app.press("Check this count", "Save the count")
    app.saved(3)
    app.decided("continue")
    inspect("combined")

    app.follow("Report")
    expect(app.page.get_by_role("table", name="Batches added by rule")).to_contain_text("A 68")
    expect(app.page.locator(".report")).to_contain_text("mixed before the seed")
    _, first, second = json.loads(app.record())["events"]
    assert (first["batch"], second["batches"]) == (named, sorted([drawn, partner]))


def test_the_rules_are_fixed_in_the_set_up(app):
    app.export("batch", *levy_files("batch", ["Y" * 14 + "N" * 6] * 30))
    app.reconcile()
    app.press("Continue")
    app.expand("If your rules add batches, or some batches are mixed")
    app.field("Count at least one batch in every jurisdiction").check()
    app.fill({"Batches that must be counted": "#9", "Batches that are mixed together": "#1 + #2"})
    app.shows("Expect ")
    app.create()
    rules = json.loads(app.record())["setup"]["batch_rules"]
    assert rules == {"each_jurisdiction": True, "named": [9], "combined": [[1, 2]]}
