"""Setting up a whole state: many manifests, and contests with rules of their own."""

import io
import json
import zipfile

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from driver import upload


def counties(*names):
    return [upload(f"{name}.csv", f"Batch,Ballots\n{name} 1,500") for name in names]


def test_files_are_mended_and_rules_given_by_keyboard(app, tmp_path):
    width = 360

    def check(view):
        app.page.screenshot(path=tmp_path / f"{view}.png", full_page=True)
        assert [fault["id"] for fault in app.page.evaluate("axe.run()")["violations"]] == []
        assert app.page.evaluate("document.documentElement.scrollWidth") <= width

    def key(control, pressed):
        expect(control).to_be_visible()
        for _ in range(80):
            if control.evaluate("control => control === document.activeElement"):
                return app.page.keyboard.press(pressed)
            app.page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {control}")

    def summary(text, within=app.page):
        return within.locator("summary", has_text=text)

    app.page.set_viewport_size({"width": width, "height": 800})
    app.load_axe()
    app.follow("Start an audit")
    app.fill({"Contest name": "Levy", "Choice 1": "No", "Votes for choice 1": 100})
    app.fill({"Choice 2": "Yes", "Votes for choice 2": 400})
    key(summary("more than the most votes"), "Enter")
    key(app.field("The most votes"), "ArrowDown")
    expect(app.field("Choice 1")).to_have_value("Yes")
    app.press("Continue")
    expect(app.field("Share needed")).to_be_focused()
    app.shows("Give the share that is needed")
    app.type("2/3")
    check("share")
    app.press("Continue")

    unclear = upload("Elm.csv", "Batch,Ballots,Cards\nA,750,1500")
    files = [*counties("Yew", "Oak"), unclear, upload("notes.txt", "")]
    app.field("Manifest file").set_input_files(files)
    app.shows("Mend or leave out 2 files")
    expect(app.button("Accept these manifests")).to_have_count(0)
    key(summary("Change the columns", app.group("Elm.csv")), "Enter")
    check("attention")
    app.field("Number of ballots column").select_option(label="Cards")
    key(app.field("Leave this file out", app.group("notes.txt")), "Space")
    app.shows("2,500 ballots in 3 manifests")
    key(app.button("Accept these manifests"), "Enter")
    app.accept_manifest(*counties("Ash"))
    app.fill({"Jurisdiction of manifest 4": "Ash", "Ballots cast (optional)": "3,010"})
    app.shows("10 fewer than were cast")
    key(summary("only some jurisdictions"), "Enter")
    key(app.field("Elm"), "Space")
    key(app.field("Oak"), "Space")
    check("held")
    app.press("Continue")
    app.shows("How will you work?")
    app.press("Continue")
    expect(app.page.locator(".notice.warning")).to_be_visible()
    check("check")
    app.press("Create the audit")
    app.seed()
    setup = json.loads(app.record())["setup"]
    assert [part["jurisdiction"] for part in setup["manifests"]] == ["Ash", "Elm", "Oak", "Yew"]
    assert (setup["ballots"], setup["contests"][0]["jurisdictions"]) == (3010, ["Elm", "Oak"])


def test_plan_names_the_outcome_of_a_measure_that_fell_short(app, inspect):
    app.follow("Plan")
    app.fill({"Choice 1": "Yes", "Votes for choice 1": 550, "Number of ballots": 1000})
    app.fill({"Choice 2": "No", "Votes for choice 2": 450})
    app.expand("more than the most votes")
    app.field("More than a set share").check()
    app.fill({"Share needed": "2/3"})
    app.press("Plan")
    app.shows("The outcome to confirm: Yes falls short of two thirds of the valid votes.")
    app.page.locator("summary", has_text="no manifest").press("Enter")
    app.page.keyboard.press("Tab")
    app.type("1010\n")
    app.shows("Ballots in no manifest count against the result.")
    inspect("plan")


# Every press, tick and choice of files, as the page itself hears them. Typing is not counted.
COUNT_ACTIONS = """() => {
  window.actions = 0;
  addEventListener("click", () => actions++, true);
  const isPick = ({ target }) => target.matches("[type=file], select");
  addEventListener("change", (event) => isPick(event) && actions++, true);
}"""


def test_georgias_zip_to_a_printed_first_round_in_fifteen_actions(app, public):
    app.page.evaluate(COUNT_ACTIONS)
    app.contests({"Made-up levy": {"Yes": "1,200,000", "No": "800,000"}})
    zipped = public / "arlo-comparison" / "georgia-2026-05" / "manifests.zip"
    app.field("Manifest file").set_input_files(zipped)
    app.shows("2,081,564 ballots in 159 manifests")
    app.shows("No file needs attention")
    app.press("Accept these manifests", "Continue")
    app.field("In rounds").check()
    expect(app.field("Ballots in round 1")).not_to_have_value("")
    app.create()
    app.seed()
    with app.printing():
        app.press("Print the lists")
    assert 10 <= app.page.evaluate("actions") <= 15
    pages = PdfReader(io.BytesIO(app.page.pdf())).pages
    assert "FULTON" in "".join(page.extract_text() for page in pages)
    with zipfile.ZipFile(io.BytesIO(app.download("Download the packets (ZIP)"))) as packets:
        counties = {name.split("/")[0] for name in packets.namelist()}
    app.shows(f"Jurisdictions: 0 back, {len(counties)} awaited")


def test_a_contest_on_few_of_the_ballots_is_warned_of_before_the_seed(app):
    app.contests({"Levy": {"Yes": "6,000", "No": "3,830"}})
    app.ballots("48,461")
    app.press("Continue")
    app.shows("about 79% of the ballots pulled will show no vote in it")
