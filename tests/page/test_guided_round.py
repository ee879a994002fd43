import io
import zipfile

from playwright.sync_api import expect
from pypdf import PdfReader

from helpers import Clerk, contest, manifest


def choices(**votes):
    return [{"name": name, "votes": str(count)} for name, count in votes.items()]


def test_a_round_by_keyboard_with_a_local_measure(app, tmp_path):
    many = {f"Candidate Longname-{n}": 5 for n in range(1, 13)}
    contests = [
        contest() | {"name": "Mayor", "candidates": choices(Oak=900, **many)},
        contest()
        | {
            "name": "Bond",
            "candidates": choices(Yes=450, No=40),
            "needs": "2/3",
            "jurisdictions": ["North"],
        },
    ]
    manifests = [manifest("North", 250, 250), manifest("South", 250, 250)]
    clerk = Clerk(source="manifest", manifests=manifests, contests=contests, first_round=80)
    mayor, bond = (set(map(own.unit, range(80))) for own in clerk.audit.contests)
    pulled = mayor | bond
    north = sum(ballot <= 500 for ballot in pulled)
    south = len(pulled) - north
    app.open_record(clerk.record)
    app.load_axe()

    def inspect(name):
        app.page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
        assert app.page.evaluate("axe.run()")["violations"] == []

    def press_by_keyboard(name):
        for _ in range(60):
            app.page.keyboard.press("Tab")
            if app.page.evaluate("document.activeElement.textContent") == name:
                return app.page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {name}")

    app.shows("Jurisdictions: 0 back, 2 awaited")
    inspect("round")
    with app.printing():
        press_by_keyboard("Print the lists")
    pdf = PdfReader(io.BytesIO(app.page.pdf(path=tmp_path / "lists.pdf")))
    pages = [" ".join(page.extract_text().split()) for page in pdf.pages]
    assert all(("Tally sheet: " in page) == ("Total on this page" in page) for page in pages)
    assert all("Tally sheet: " in page or "Retrieval list: " in page for page in pages)
    assert any("Tally sheet: North, board 1, part 2 of 2" in page for page in pages)
    with app.page.expect_download() as started:
        press_by_keyboard("Download the packets (ZIP)")
    with zipfile.ZipFile(started.value.path()) as packets:
        assert {name.split("/")[0] for name in packets.namelist()} == {"North", "South"}

    # Typed without a pause, across the change between ballots with two contests and with one.
    app.type("".join("11\n" if n in mayor & bond else "1" for n in sorted(pulled)[: north + 3]))
    app.saved(1 + north + 3)
    app.shows("Jurisdictions: 1 back, 1 awaited")
    expect(app.page.locator(".card legend")).to_have_text("Mayor: what does the ballot show?")
    app.follow("Report")
    app.shows(f"{north + 3} of {len(pulled)} ballots entered, {south - 3} awaited")
    app.shows("Jurisdictions: 1 back, 1 awaited")
    inspect("interim")
    app.follow("Audit")
    app.page.wait_for_selector(".card")
    app.type("1" * (south - 3))
    app.decided("confirm")
    app.shows("Yes has more than two thirds")
    inspect("decided")

    app.press("Undo the last entry")
    app.follow("Switch to a full hand count")
    app.shows("Account for 500 ballots, in North")
    app.fill({"Oak": 1000, **dict.fromkeys(many, 0)}, app.group("Mayor"))
    app.fill({"Yes": 450, "No": 47, "Ballots not found": 3}, app.group("Bond"))
    inspect("hand-count")
    app.press("Check the count", "Record the hand count")
    app.shows("The hand count shows that Yes has more than two thirds")
