import json
import random
import time
from contextlib import suppress

import pytest
from playwright.sync_api import Error, expect

from crashes import kill_browser, restore_storage, tear_log
from driver import App, lean_chromium_options, levy_files
from helpers import Clerk
from large_inputs import long_audit

KEYS = {"1": [0], "2": [1], "0": [], "n": None}


def entered(app):
    return [event["readings"]["0"] for event in json.loads(app.record())["events"][1:]]


def close_race(app):
    """Alternating votes never end it."""
    return app.start("500,100", "499,900", "1,000,000")


def test_fast_typing_neither_drops_nor_reorders(app):
    keys = "".join(random.Random(1).choices("1220n", k=200))
    close_race(app).type(keys)
    app.saved(201)
    assert entered(app) == [KEYS[key] for key in keys]


def test_a_held_key_enters_one_ballot(app):
    keyboard = app.start().page.keyboard
    app.button("No 2").focus()
    for key in ("1", "Enter"):
        for _ in range(10):
            keyboard.down(key)
        keyboard.up(key)
    assert entered(app) == [[0], [1]]


def test_a_closed_tab_loses_nothing(app):
    app.start().type("121")
    app.saved(4)
    again = App(app.page.context.new_page())
    app.page.close()
    again.open().follow("Levy")
    again.saved(4)


@pytest.mark.parametrize(
    "crash", ["self.close()", "setTimeout(() => { throw new Error('crash') })"]
)
def test_a_crashed_worker_restarts_by_itself(app, crash):
    app.start().type("12")
    app.saved(3)
    app.page.workers[0].evaluate(f"() => {{ setTimeout(() => {{ {crash} }}) }}")
    app.type("210")
    app.saved(6)
    assert entered(app) == [KEYS[key] for key in "12210"]
    app.errors[:] = [error for error in app.errors if "crash" not in error]


@pytest.mark.parametrize("events", [1000, 1001])
def test_an_audit_that_is_read_in_parts_reopens_whole(app, events):
    clerk = long_audit(events - 1)
    app.open_record(clerk.record)
    app.saved(events)
    app.page.reload()
    app.saved(events)
    assert json.loads(app.record())["events"] == clerk.audit.events


def test_twenty_browser_kills_lose_no_acknowledged_entry(playwright, tmp_path):
    chance, profile = random.Random(2026), tmp_path / "profile"
    typed, acknowledged, cut_short = "", 0, 0
    for kill in range(21):
        context = playwright.chromium.launch_persistent_context(
            profile, offline=True, **lean_chromium_options()
        )
        app = App(context.new_page()).open()
        if kill == 0:
            close_race(app)
        else:
            app.follow("Levy")
            app.page.wait_for_selector(".card")
        stored = entered(app)
        assert len(stored) >= acknowledged
        assert stored == [KEYS[key] for key in typed[: len(stored)]]
        cut_short += len(stored) < len(typed)
        keys = "".join(chance.choices("1220n", k=chance.randint(20, 60)))
        typed = typed[: len(stored)] + keys
        # All at once, so that the kill finds the queue at work.
        app.type_at_once(keys)
        wanted = len(stored) + chance.randint(1, len(keys) // 2)
        acknowledged = 0
        while acknowledged < wanted:
            acknowledged = int(app.page.get_attribute(".save-state", "data-saved-events") or 0) - 1
        time.sleep(chance.random() / 50)
        kill_browser(profile)
        try:
            context.close()
        except Error:
            continue
    assert cut_short > 0


def test_a_write_torn_by_a_kill_does_not_erase_the_audits_two_starts_later(playwright, tmp_path):
    for start in range(3):
        context = playwright.chromium.launch_persistent_context(
            tmp_path, offline=True, **lean_chromium_options()
        )
        app = App(context.new_page()).open()
        if start:
            app.follow("Measure")
        else:
            app.open_record(Clerk().record)
        app.saved(1 + 4 * start)
        app.page.wait_for_selector(".card")
        app.type("1212")
        app.saved(5 + 4 * start)
        kill_browser(tmp_path)
        with suppress(Error):
            context.close()
        if not tear_log(tmp_path):
            pytest.skip("this Chromium does not keep IndexedDB in LevelDB")


def test_a_second_tab_cannot_overwrite_the_first(app):
    app.start().type("1")
    app.saved(2)
    second = App(app.page.context.new_page())
    second.page.goto(app.page.url)
    second.shows("open in another tab")
    second.type("2")
    second.press("Continue in this tab instead")
    second.saved(2)
    app.shows("open in another tab")
    app.type("1")
    second.type("0")
    second.saved(3)
    assert entered(second) == [[0], []]


def test_without_locks_a_second_tab_still_overwrites_nothing(unopened):
    unopened.page.context.add_init_script("delete Navigator.prototype.locks")
    app = unopened.open().start()
    second = App(app.page.context.new_page())
    second.page.goto(app.page.url)
    second.saved(1)
    app.type("1")
    app.saved(2)
    second.type("2")
    second.shows("Not saved: Levy")
    assert json.loads(second.download("Download the record now"))["events"][1]["readings"] == {
        "0": [1]
    }
    app.page.reload()
    assert entered(app) == [[0]]


def test_full_storage_warns_until_it_is_mended(app):
    app.start().type("1")
    app.saved(2)
    app.page.evaluate(
        """() => { window.put = IDBObjectStore.prototype.put;
        const full = new DOMException('full', 'QuotaExceededError');
        IDBObjectStore.prototype.put = () => { throw full } }"""
    )
    app.type("22")
    app.shows("Not saved: Draw 3")
    expect(app.page.locator("main")).not_to_contain_text("✓ Saved")
    app.follow("About")
    assert len(json.loads(app.download("Download the record now"))["events"]) == 4
    app.page.evaluate("() => { IDBObjectStore.prototype.put = window.put }")
    app.press("Try saving again")
    expect(app.page.get_by_role("alert")).to_have_count(0)
    app.page.go_back()
    app.page.reload()
    app.saved(4)


def test_blocked_storage_still_allows_an_audit_and_its_download(unopened):
    unopened.page.add_init_script(
        "IDBFactory.prototype.open = () => { throw new DOMException('no', 'SecurityError') }"
    )
    app = unopened.open()
    app.shows("cannot save audits")
    app.start().type("121")
    app.shows("Not saved: Draw 3")
    assert len(json.loads(app.download("Download the record now"))["events"]) == 4


def test_several_audits_persistence_and_deleting(unopened):
    unopened.page.add_init_script("navigator.storage.persist = async () => { window.asked = true }")
    app = unopened.open().start()
    assert app.page.evaluate("window.asked")
    app.follow("Audits")
    app.press("Try the one-minute example")
    app.saved(0)
    app.follow("Audits")
    app.press("Delete Levy", "Go back")
    expect(app.page.locator(".saved li")).to_have_count(2)
    app.press("Delete Levy", "Delete for good")
    expect(app.page.locator(".saved a")).to_have_text(["Practice audit"])
    expect(app.page.get_by_role("heading", name="Audits in this browser")).to_be_focused()


def test_opening_other_copies_overwrites_nothing(app):
    clerk = Clerk()
    clerk.enter(0, 1)
    older = clerk.record
    clerk.enter(0)
    app.open_record(clerk.record)
    app.saved(4)
    for text, message in [
        (older, "older copy"),
        (older[:-30], "damaged"),
        (older.replace('"version": 3', '"version": 9', 1), "newer Tallycheck"),
        ('{"a":' * 200_000, "nested more than"),
    ]:
        app.open_record(text)
        app.shows(message)
    app.follow("Measure")
    app.saved(4)
    clerk.enter(1)
    app.open_record(clerk.record)
    app.press("Add the newer events")
    app.saved(5)


@pytest.mark.parametrize(
    ("version", "audits"),
    [
        (1, {"Practice audit": 4}),
        (2, {"Practice audit": 15, "Practice ballot comparison": 2}),
        (3, {"Levy": 4, "Practice ranked contest": 2, "Mayor: Box, board 1, round 1": 2}),
    ],
)
def test_released_browser_storage_opens_whole(app, version, audits):
    restore_storage(app, version)
    app.page.reload()
    for title, events in audits.items():
        app.follow(title)
        app.saved(events)
        app.page.wait_for_selector(".card")
        app.type("1\n\n" if app.page.locator(".rank-grid").count() else "1")
        app.saved(events + 1)
        app.follow("Audits")
    app.follow("Start an audit")
    expect(app.field("Contest name")).to_have_value("Unfinished")


def test_a_typed_setup_is_kept_edited_respelt_and_copied(app, inspect):
    rows, typed = app.field("Or type or paste the batches"), "Box 1 6,000\nBox 2 4000"
    app.contests({"Levy": {"Yse": 5200, "No": 4800}})
    rows.fill(typed)
    app.page.reload()
    app.load_axe()
    expect(rows).to_have_value(typed)
    inspect("typed")
    app.press("Read these rows", "Accept this manifest", "Continue")
    expect(app.field("In rounds")).to_be_checked()
    inspect("proposed")
    app.create()
    first = json.loads(app.record())
    app.page.go_back()
    app.follow("Go to the audit")
    app.follow("See or edit the set-up")
    app.press("Edit the set-up")
    app.fill({"Votes for choice 2": 4000})
    inspect("editing")
    for step in ("Which ballots", "How will you work?", "Check the set-up"):
        app.press("Continue")
        app.shows(step)
    app.press("Replace the audit")
    edited = json.loads(app.record())
    assert edited["setup"]["manifests"] == first["setup"]["manifests"]
    assert edited["setup"]["rounds"]["first"] < first["setup"]["rounds"]["first"]
    app.seed()
    app.follow("Set-up")
    expect(app.button("Edit the set-up")).to_have_count(0)
    app.field("Misspelt name").select_option(label="Levy: Yse")
    app.fill({"Right spelling": "Yes", "Reason": "A typing slip"})
    app.press("Record the correction")
    app.saved(2)
    inspect("respelt")
    app.follow("Report")
    app.shows("“Yse” should read “Yes”")
    app.follow("Set-up")
    app.press("Copy it to start another audit")
    app.shows("What is being audited?")
    app.open("new/check").press("Create the audit")
    assert json.loads(app.record())["fingerprint"] == edited["fingerprint"]
    app.follow("Audits")
    expect(app.page.locator(".saved li")).to_have_count(2)


def test_a_batch_count_outlasts_a_reload_and_its_audit_can_be_copied(app):
    app.start_comparison("batch", *levy_files("batch", ["YYYN"] * 8))
    fingerprint = json.loads(app.record())["fingerprint"]
    app.fill({"Ballots counted": 4, "Yes": 3})
    app.follow("History")
    app.page.reload()
    app.page.go_back()
    app.fill({"No": 1})
    app.press("Check the count", "Save the count")
    app.saved(2)
    expect(app.field("Yes")).to_have_value("")
    record = json.loads(app.record())
    assert record["events"][1]["readings"] == {"0": {"ballots": 4, "votes": [3, 1]}}
    app.follow("Set-up")
    app.press("Copy it to start another audit")
    for step in ("What is being", "Which ballots", "What did the voting system"):
        app.shows(step)
        app.press("Continue")
    app.vouch()
    for step in ("not been compared again", "How will you work?"):
        app.shows(step)
        app.press("Continue")
    app.press("Create the audit")
    assert json.loads(app.record())["fingerprint"] == fingerprint
