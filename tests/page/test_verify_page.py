import pytest
from playwright.sync_api import expect

from driver import App, upload
from helpers import SAMPLES, SEED
from large_inputs import arlo_report, manifest_text


def verify(app, verdict):
    app.page.get_by_role("button", name="Verify", exact=True).click()
    expect(app.page.locator("[data-verdict]")).to_have_attribute("data-verdict", verdict)


def test_a_record_made_natively(either_browser):
    app = either_browser
    app.follow("Verify")
    app.field("The audit's file").set_input_files(SAMPLES / "record-v1-rounds.json")
    verify(app, "verified")
    app.shows("consistency, not authenticity")
    app.expand("Show the working")
    app.fill({"Draw to show": 5})
    app.press("Show this draw's hash")
    app.shows(f"printf %s {SEED},5 | sha256sum")
    assert "Passed: The ballots are the ones" in app.download("Download this answer").decode()
    app.fill({"Published seed (optional)": "123"})
    expect(app.page.locator("[data-verdict]")).to_have_count(0)
    verify(app, "mismatch")


def test_an_arlo_report(app, public):
    app.follow("Verify")
    app.field("The audit's file").set_input_files(public / "arlo" / "report_online_not_found.csv")
    verify(app, "incomplete")
    app.field("Manifest file").set_input_files(
        [public / "arlo" / f"manifest_J{n}.csv" for n in (1, 2)]
    )
    for total in (646, 290):
        app.shows(f"{total} ballots in")
        app.press("Accept this manifest")
    verify(app, "verified")
    app.shows("11 draws are marked not found")


def test_a_ballot_list(app, public):
    app.follow("Verify")
    app.field("The audit's file").set_input_files(public / "audits" / "custer_2017_list.xlsx")
    app.fill(
        {
            "Published seed (optional)": "84437724778708423271",
            "Number of ballots (optional)": "2,565",
        }
    )
    verify(app, "mismatch")
    app.shows("expected ballot 1190")


def test_numbers_alone_and_their_link(app):
    app.open("numbers")
    app.fill(
        {"Choice 1": "A", "Reported for A": "358,634", "Sampled for A": 40, "Risk limit": "20%"}
    )
    app.fill({"Choice 2": "B", "Reported for B": "161,462", "Sampled for B": 23})
    app.press("Check these numbers")
    app.shows("was met: the p-value is 0.1502")
    shared = App(app.page.context.new_page())
    shared.page.goto(app.page.url)
    shared.shows("was met: the p-value is 0.1502")


@pytest.mark.parametrize("content", [b"%PDF-1.4", "Batch,Ballots\nA,5\n"])
def test_the_wrong_kind_of_file(app, content):
    app.follow("Verify")
    app.field("The audit's file").set_input_files(upload("wrong.csv", content))
    app.press("Verify")
    expect(app.page.get_by_role("alert")).to_contain_text("wrong.csv: This is")


def test_five_million_ballots_with_progress_and_cancel(app):
    app.follow("Verify")
    app.field("The audit's file").set_input_files(upload("report.csv", arlo_report(10_000, 500)))
    app.accept_manifest(upload("County.csv", manifest_text(10_000, 500)))
    app.press("Verify")
    app.shows("Redrawing the sample")
    app.press("Cancel")
    app.shows("Cancelled")
    verify(app, "verified")
    app.shows("from 5,000,000 ballots")
