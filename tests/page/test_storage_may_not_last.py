from playwright.sync_api import expect

from helpers import Clerk

WARNING = "may erase saved audits"


def test_entries_since_the_last_download_are_counted_across_reloads(app):
    app.start().shows("Not downloaded yet.")
    app.type("121")
    app.shows("3 entries have not been downloaded yet.")
    app.shows(WARNING)
    app.record()
    app.shows("Your downloaded record is up to date.")
    app.type("2")
    app.shows("1 entry is newer than your last download.")
    app.type("1")
    app.saved(6)
    app.page.reload()
    app.shows("2 entries are newer than your last download.")
    app.follow("Audits")
    expect(app.page.locator(".saved")).to_contain_text("2 entries are newer")
    app.shows(WARNING)
    app.press("Delete Levy")
    expect(app.page.get_by_role("dialog")).to_contain_text("2 entries are newer")


def test_a_record_opened_from_a_file_counts_as_downloaded(app):
    clerk = Clerk()
    clerk.enter(0, 1)
    app.open_record(clerk.record)
    app.shows("Your downloaded record is up to date.")
    clerk.enter(0)
    app.open_record(clerk.record)
    app.press("Add the newer events")
    app.saved(4)
    app.type("2")
    app.shows("1 entry is newer than your last download.")


def test_a_promise_to_keep_storage_lifts_the_warning(unopened):
    unopened.page.add_init_script(
        """navigator.storage.persisted = async () => 'kept' in sessionStorage;
        navigator.storage.persist = () => new Promise(answer => {
          window.allow = () => { sessionStorage.kept = 1; answer(true) } })"""
    )
    app = unopened.open()
    app.press("Try the one-minute example")
    state = app.page.locator(".save-state")
    expect(state).to_have_text("✓ Saved in this browser, for now")
    app.shows(WARNING)
    app.page.evaluate("allow()")
    expect(state).to_have_text("✓ Saved in this browser")
    app.page.reload()
    expect(state).to_have_text("✓ Saved in this browser")
    expect(app.page.locator("main")).not_to_contain_text(WARNING)


def test_a_browser_that_cannot_be_asked_gets_the_warning(unopened):
    unopened.page.add_init_script("delete Navigator.prototype.storage")
    unopened.open().press("Try the one-minute example")
    unopened.saved(0)
    unopened.shows(WARNING)
