import io
import json
import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from driver import App, upload
from helpers import SAMPLES, SEED, Clerk, contest, manifest
from tallycheck import __version__
from tallycheck.page.open_audit import OpenAudit

MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"


def every_view(app):
    """Yields each view's name while it is on screen."""
    yield "home"
    app.contests({"Levy": {"Yes": 600, "No": 600}, "Name": {"Oak": 500, "Elm": 300, "Ash": 100}})
    app.shows("reported to tie")
    app.expand("Fill this in from a results file")
    app.field("Results file").set_input_files(
        upload("results.csv", "Candidate,Votes\nA,5\nB,4\nTotal,9\n")
    )
    app.shows("Votes read")
    yield "contests"
    app.fill({"Votes for choice 2": 300}, app.group("Contest 1"))
    app.press("Continue")
    app.field("Manifest file").set_input_files(
        upload("manifest.csv", "Box,Batch,Ballots\n1,A,400\n2,B,600\nTotal,,1000\n")
    )
    app.expand("Change the columns or rows")
    yield "manifest"
    app.press("Accept this manifest", "Continue")
    app.field("In rounds").check()
    app.shows("Expect to pull about")
    app.fill({"Ballots in round 1": 4})
    app.expand("If your rules name a method")
    app.field("A fresh seed for every round").check()
    yield "method"
    app.press("Continue")
    app.shows("Fingerprint")
    yield "check"
    app.press("Create the audit")
    app.fill({"Seed": "123"})
    yield "seed"
    app.press("Check the seed")
    app.shows("Is this seed right?")
    yield "seed-dialog"
    app.press("Draw the ballots")
    app.page.wait_for_selector(".card")
    yield "entry-in-rounds"
    app.follow("Enter the round as totals")
    app.shows("Totals for round 1")
    yield "totals"
    app.follow("Ballot list")
    sheet = app.download("Download a tally sheet").decode()
    for vote in ("2", "Pine", "1", "1"):
        sheet = sheet.replace(",\n", f",{vote}\n", 1)
    yield "list"
    app.follow("Audit")
    app.follow("Upload tally sheets")
    app.field("Filled-in tally sheets").set_input_files(upload("board.csv", sheet))
    app.shows("1 row not understood")
    yield "sheets"
    app.press("Enter 2 ballots")
    app.page.wait_for_selector(".card")
    app.type("211\n23\n")
    app.expand("Use another size")
    yield "between-rounds"
    app.follow("Levy")
    app.expand("This chart as numbers")
    yield "contest"
    app.follow("Audit")
    app.follow("Switch to a full hand count")
    yield "hand-count"
    app.follow("Ballot list")
    app.follow("Correct draw 1")
    app.shows("Entered as")
    yield "correction"
    app.follow("History")
    app.shows("Seed entered")
    yield "history"
    app.follow("Report")
    app.shows("How to verify")
    yield "report"
    app.follow("Audits")
    app.press("Try the one-minute example", "Check the seed", "Draw the ballots")
    app.page.wait_for_selector(".card")
    app.type("1121")
    app.saved(5)
    yield "entry"
    app.press("Enter the rest for me")
    app.decided("confirm")
    yield "confirmed"
    app.follow("Audits")
    app.shows("Last changed")
    yield "home-with-audits"
    app.follow("Plan")
    app.fill(
        {
            "Choice 1": "A",
            "Votes for choice 1": 5500,
            "Choice 2": "B",
            "Votes for choice 2": 4500,
            "Number of ballots": 10_000,
        }
    )
    app.press("Plan")
    app.shows("The polling methods compared")
    app.shows("The work to expect")
    yield "plan"
    app.follow("Verify")
    app.field("The audit's files").set_input_files(SAMPLES / "record-v1-ballots.json")
    app.expand("Check against a published seed")
    app.fill({"Published seed": "1"})
    app.press("Verify")
    app.page.locator(".contests td button").first.click()
    app.expand("Show the working")
    yield "verify"
    app.follow("From numbers alone")
    yield "numbers"
    app.follow("Tables")
    app.press("Add a rule to compare")
    app.field("Method").select_option("bayes")
    app.shows("far riskier. On these sizes")
    app.shows("Ballots needed, on average")
    yield "tables"
    app.follow("The paper's tables")
    app.shows("Published")
    yield "paper"
    app.follow("About")
    yield "about"


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (1280, "light"), (2560, "dark")])
def test_every_view_passes_axe_and_fits_its_width(app, width, scheme, tmp_path):
    app.page.set_viewport_size({"width": width, "height": 800})
    app.page.emulate_media(color_scheme=scheme)
    app.load_axe()
    faults, seen = [], 0
    for name in every_view(app):
        seen += 1
        found = app.page.evaluate("axe.run({rules: {'target-size': {enabled: true}}})")[
            "violations"
        ]
        faults += [(name, fault["id"], fault["nodes"][0]["html"][:150]) for fault in found]
        if app.page.evaluate("document.documentElement.scrollWidth") > width:
            faults.append((name, "wider than the screen"))
        app.page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
    assert (faults, seen) == ([], 26)


def test_a_whole_audit_by_keyboard_alone(app):
    keyboard = app.page.keyboard

    def tab_to(locator, keys):
        expect(locator).to_be_visible()
        for _ in range(40):
            if locator.evaluate("element => element === document.activeElement"):
                break
            keyboard.press("Tab")
        expect(locator).to_be_focused()
        keyboard.type(keys)

    tab_to(app.page.get_by_role("link", name="Start an audit"), "\n")
    for label, keys in [
        ("Contest name", "Levy"),
        ("Choice 1", "Yes"),
        ("Votes for choice 1", "8,000"),
        ("Choice 2", "No"),
        ("Votes for choice 2", "2,000\n"),
    ]:
        tab_to(app.field(label), keys)
    tab_to(app.field("A ballot manifest"), "")
    keyboard.press("ArrowDown")
    tab_to(app.field("Number of ballots"), "10,000\n")
    tab_to(app.field("Risk limit"), "\n")
    tab_to(app.button("Create the audit"), "\n")
    tab_to(app.field("Seed"), f"{SEED}\n")
    tab_to(app.button("Draw the ballots"), "\n")
    tab_to(app.button("Yes 1"), "\n" + "1" * 7)
    expect(app.page.get_by_role("status").filter(has_text="Confirmed: you can stop")).to_have_count(
        1
    )
    with app.page.expect_download():
        tab_to(app.button("Download a copy"), "\n")


def test_markup_stays_text_everywhere(app):
    clerk = Clerk(
        contests=[contest(MARKUP, **{MARKUP: 600, "No": 400})],
        source="manifest",
        manifests=[manifest(MARKUP, 1000)],
        seed=MARKUP,
    )
    clerk.enter(0, 1)
    clerk.do("correction", draw=1, marks=[[1]], reason=MARKUP)

    def is_text():
        app.shows(MARKUP)
        expect(app.page.locator("main :is(img, b)")).to_have_count(0)

    app.open_record(clerk.record)
    for tab in ("Audit", "Ballot list", "History", "Report", "Audits"):
        app.follow(tab)
        is_text()
    app.follow("Verify")
    app.field("The audit's files").set_input_files(upload("<b>name.json", clerk.record))
    app.page.locator(".contests td button").first.click()
    app.expand("Show the working")
    is_text()
    app.open("tables?v=1&s=" + quote(json.dumps({"rules": [{"method": MARKUP}]})))
    is_text()


def printed(app, paper, path):
    pages = PdfReader(io.BytesIO(app.page.pdf(format=paper, path=path))).pages
    return [" ".join(page.extract_text().split()) for page in pages]


@pytest.mark.parametrize("paper", ["Letter", "A4"])
def test_paper(app, paper, tmp_path):
    clerk = Clerk(
        source="manifest",
        manifests=[manifest("North", *[50] * 20)],
        method="providence",
        first_round=260,
    )
    app.open_record(clerk.record)
    app.follow("Ballot list")
    app.shows("North 1")
    app.fill({"Audit boards": 2})
    app.press("Update the list")
    app.field("Show").wait_for()
    for button, title in (
        ("Print retrieval lists", "Retrieval list"),
        ("Print tally sheets", "Tally sheet"),
    ):
        with app.printing():
            app.press(button)
        pages = printed(app, paper, tmp_path / f"{title}.pdf")
        assert len(pages) >= 4
        assert all(
            page.count(f"{title}: North, board") == 1 and "Position" in page for page in pages
        )
        assert sum(len(re.findall(r"North \d", page)) for page in pages) == len(
            set(clerk.drawn(260))
        )
        is_tally = title == "Tally sheet"
        assert sum("Signature" in page for page in pages) == (len(pages) if is_tally else 2)
        assert all(("Total on this page" in page) == is_tally for page in pages)

    app.follow("Audit")
    saved = json.loads(app.record())  # The page has recorded how the boards share the round.
    clerk.desk = OpenAudit(3, saved["setup"], saved["events"])
    clerk.totals(1, (160, 100, 0))
    app.open_record(clerk.record)
    app.press("Add the newer events")
    app.follow("Report")
    app.shows("Final report")
    report = " ".join(printed(app, paper, tmp_path / "Report.pdf"))
    for text in (
        "is confirmed",
        "Providence",
        SEED,
        clerk.audit.setup.fingerprint[:4],
        f"Tallycheck {__version__}",
        "How to verify",
        "Signature",
    ):
        assert text in report
    assert "Download" not in report

    tables = App(app.page).open("tables")
    tables.shows("exact largest risk")
    pages = printed(tables, paper, tmp_path / "Table.pdf")
    assert all("confirm at k+ or more" in page for page in pages)
    assert "2,000" in pages[-1]
