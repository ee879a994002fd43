import json

import pytest
from playwright.sync_api import expect

import tallycheck
from driver import App, upload
from helpers import SAMPLES, SEED

MANIFEST = "Container,Batch Name,Number of Ballots\nBox 1,007,6000\nBox 2,Peña,4000\nTotal,,10000\n"


def verified(record, tmp_path, **evidence):
    (tmp_path / "record.json").write_bytes(record)
    answer = tallycheck.verify_file(tmp_path / "record.json", **evidence)
    assert answer["verdict"] == "verified"
    return answer


def test_a_whole_audit_with_a_reload_and_an_export(either_browser, tmp_path):
    app, path = either_browser, tmp_path / "manifest.csv"
    path.write_bytes(MANIFEST.encode("cp1252"))
    app.contests({"Levy": {"Yes": "6,500", "No": "3,400"}})
    app.accept_manifest(path)
    expect(app.field("Manifest file")).to_be_focused()
    app.press("Continue")
    app.fill({"Risk limit": "2.5%"})
    app.press("Continue")
    app.shows("Publish the fingerprint")
    fingerprint = app.page.locator(".hash").last.inner_text()
    app.press("Create the audit")
    app.seed()

    draws = tallycheck.draw(seed=SEED, count=9, manifests=path)["draws"]
    app.type("11210n11")
    app.saved(9)
    app.page.reload()
    app.saved(9)
    expect(app.page.locator(".location dd").nth(1)).to_have_text(draws[8]["batch"])
    expect(app.page.locator(".location dd").nth(2)).to_have_text(str(draws[8]["position"]))

    rule = {"method": "bayes-rla", "ballots": 10_000, "risk": "2.5%"}
    app.type("1122" * 3 + "1" * 8)
    app.saved(29)
    native = tallycheck.check(**rule, reported={"Y": 6500, "N": 3400}, rounds=[{"Y": 19, "N": 8}])
    row = tallycheck.table(**rule, prior=f"reported:{6500 / 9900}", sizes=[27])
    bar = app.page.locator(".decision progress")
    assert bar.evaluate("bar => bar.value") == 28 < bar.evaluate("bar => bar.max")
    expect(app.page.locator("[data-figure]")).to_have_count(0)
    looked_up = app.statistics().page.get_by_role("table", name="Lookup table").locator("tbody tr")
    expect(looked_up.first.locator("td")).to_have_text(
        ["27", str(row["k_plus"][0]), str(row["k_minus"][0])]
    )
    assert [app.figure(name) for name in ("n", "k", "k+", "k\u2212", "p-value")] == [
        *("27", "19", str(row["k_plus"][0]), str(row["k_minus"][0]), f"{native['p_value']:#.4g}")
    ]
    app.decided("continue")
    app.type("1" * 8)
    app.decided("confirm")
    assert verified(app.record(), tmp_path, seed=SEED, fingerprint=fingerprint, manifests=path)[
        "risk_limit_met"
    ]


def test_a_wrong_winner_goes_to_the_hand_count(app, tmp_path):
    app.start()
    app.type("221" * 30)
    app.decided("hand-count")
    app.follow("Record a full hand count")
    app.fill({"Yes": "4,100", "No": "5,900"})
    app.press("Check the count", "Record the hand count")
    app.decided("counted")
    app.shows("No won, not as reported")
    assert not verified(app.record(), tmp_path)["risk_limit_met"]


def test_an_export_reopens_in_another_browser_and_goes_on(app, chromium):
    app.start().type("1211")
    app.saved(5)
    record = app.record()
    with chromium.new_context(offline=True) as context:
        other = App(context.new_page()).open()
        other.open_record(record)
        other.saved(5)
        assert other.record() == record
        other.type("1")
        other.saved(6)


def test_the_worked_example(app):
    app.press("Try the one-minute example", "Check the seed", "Draw the ballots")
    app.shows("This practice ballot shows")
    app.press("Enter the rest for me")
    app.decided("confirm")


def test_set_up_errors_stand_beside_their_fields(app):
    app.contests({"Levy": {"Yes": "500", "No": "500"}})
    expect(app.page.locator(".field-error")).to_contain_text("reported to tie")
    app.fill({"Votes for choice 1": "1.500"})
    app.press("Continue")
    expect(app.field("Votes for choice 1")).to_be_focused()
    app.shows("mean 1500?")
    app.fill({"Votes for choice 1": "1,500"})
    app.press("Continue")
    app.field("Just the number of ballots").check()
    app.fill({"Number of ballots": "1999"})
    app.press("Continue")
    app.shows("more votes (2,000)")
    app.ballots(2000)
    app.page.go_back()
    expect(app.field("Number of ballots")).to_have_value("2000")
    app.page.go_forward()
    app.create()
    app.fill({"Seed": "0042"})
    app.press("Check the seed")
    app.shows("fewer than 20 dice rolls")


def test_skipping_undoing_and_correcting(app):
    app.start().type("s" + "1" * 20)
    app.saved(21)
    app.decided("continue")
    app.press("Go to draw 1")
    app.type_at_once("2u1")  # the 2 alone would confirm, and put the card away
    app.saved(24)
    app.decided("confirm")
    app.follow("Ballot list")
    app.follow("Correct draw 3")
    app.field("Ballot not found").check()
    app.press("Save the correction")
    app.saved(25)
    app.decided("confirm")
    for draw in (4, 5, 6):
        app.follow("Ballot list")
        app.follow(f"Correct draw {draw}")
        app.field("No").check()
        app.press("Save the correction")
        app.saved(22 + draw)
    expect(app.page.get_by_role("alert")).to_contain_text("A correction changed the decision")
    app.decided("continue")
    app.follow("History")
    app.shows("Undid event 22: Draw 1: No.")


def test_a_sample_from_elsewhere_blind_and_vote_for_two(app):
    app.contests({"Board": {"Oak": 800, "Elm": 700, "Ash": 200}})
    app.shows("Step 2")
    app.follow("Back")
    app.fill({"Number of winners": 2})
    app.press("Continue")
    app.field("A sample that was drawn elsewhere").check()
    app.fill({"Number of ballots": 1000})
    app.press("Continue")
    app.shows("Say whether a ballot could be drawn more than once")
    app.field("Yes: it was drawn with replacement").check()
    app.press("Continue")
    app.expand("If your rules name a method")
    expect(app.field("Method").locator("option")).to_have_text(["BRAVO (recommended)"])
    app.field("Hide reported results and running totals during entry").check()
    app.create()
    app.shows("Ballot 1 of your sample")
    app.type("12\n13\n123\n")
    app.saved(3)
    app.shows("Oak + Elm + Ash (overvote)")
    expect(app.page.locator("main")).not_to_contain_text("p-value")
    app.type("12\n" * 12)
    app.decided("confirm")


def test_two_contests_two_counties_and_two_rounds(app, tmp_path):
    app.contests({"Levy": {"Yes": 700, "No": 280}, "Name": {"Oak": 650, "Elm": 250, "Ash": 100}})
    app.accept_manifest(upload("north.csv", "A, 300\nB, 300\n"))
    app.accept_manifest(upload("south.csv", "C, 400\n"))
    app.fill({"Jurisdiction of manifest 1": "North", "Jurisdiction of manifest 2": "South"})
    app.press("Continue")
    app.field("In rounds").check()
    app.shows("Expect to pull")
    expect(app.field("Ballots in round 1")).to_have_value("")  # each contest has its own size
    app.fill({"Ballots in round 1": 30})
    app.expand("If your rules name a method")
    app.field("A fresh seed for every round").check()
    app.create()
    app.seed()

    app.follow("Enter the round as totals")
    app.fill({"Yes": 16, "No": 14, "Oak": 24, "Elm": 4, "Ash": 1})
    app.press("Save the totals")
    app.shows("add up to 29, but the round has 30")
    app.fill({"Ash": 2})
    app.press("Save the totals")
    expect(app.page.locator(".audit-contests tr", has_text="Name")).to_contain_text("Confirmed")
    app.shows("Keep a copy now")
    app.expand("Use another size")
    app.fill({"Another chance": "99"})
    app.press("Show its size")
    expect(app.page.get_by_role("cell", name="99%")).to_be_visible()
    app.fill({"Levy": 24}, app.group("Ballots in round 2"))
    expect(app.field("Name")).to_have_count(0)
    app.press("Start with these sizes", "Start the round")
    app.shows("Roll a fresh seed")
    app.seed("55555444443333322222")

    app.type("1" * 3)
    app.saved(7)
    app.decided("open")
    app.follow("Ballot list")
    sheets = []
    for county in ("North", "South"):
        app.field("Show").select_option(county)
        expect(app.page.locator("tbody")).not_to_contain_text(
            "South" if county == "North" else "North"
        )
        header, *rows = app.download("Download a tally sheet").decode("utf-8-sig").splitlines()
        sheets.append(upload(f"{county}.csv", "\n".join([header, *(row + "Yes" for row in rows)])))
    app.follow("Audit")
    app.follow("Upload tally sheets")
    app.field("Filled-in tally sheets").set_input_files(sheets)
    app.shows("0 conflicts, 0 rows not understood, 0 ballots still missing")
    app.press("Enter 21 ballots")
    app.decided("confirm")
    assert verified(app.record(), tmp_path, seed=f"{SEED} 55555444443333322222")["risk_limit_met"]


def test_a_workbook_and_a_results_file(app, public):
    app.follow("Start an audit")
    app.expand("Fill this in from a results file")
    app.field("Results file").set_input_files(
        public / "results" / "20180626__co__primary__county.csv"
    )
    app.field("Contest in the file").select_option(label="Governor, Democratic Party")
    app.shows("283,340")
    app.press("Use this contest", "Continue")
    for name, total in [
        ("OC_full_manifest.xlsx", "3,094,308"),
        ("xls-mislabeled-as-csv.csv", "18,944"),
        ("windows1252-encoded.csv", "106,629"),
    ]:
        app.field("Manifest file").set_input_files(public / "manifests" / name)
        app.shows(f"{total} ballots in")


def test_an_ambiguous_manifest_is_asked_about_and_can_be_pasted(app):
    app.contests({"Levy": {"Yes": 6, "No": 4}})
    app.fill({"Or type or paste the batches": "Batch\tBallots\tCards\nA\t5\t10\nB\t6\t12"})
    app.press("Read these rows")
    app.shows("Which column holds the number of ballots")
    expect(app.button("Accept this manifest")).to_have_count(0)
    app.field("Number of ballots column").select_option(label="Cards")
    app.shows("22 ballots in 2 batches")
    app.press("Continue")
    expect(app.page.get_by_text("Accept or discard this file first")).to_be_focused()


def test_the_planner_matches_the_native_core(app):
    app.follow("Plan")
    app.fill(
        {
            "Choice 1": "A",
            "Votes for choice 1": 5500,
            "Choice 2": "B",
            "Votes for choice 2": 4500,
            "Number of ballots": "10,000",
        }
    )
    app.press("Plan")
    native = tallycheck.plan(
        method="bayes-rla-rounds", ballots=10_000, risk=0.05, reported={"A": 5500, "B": 4500}
    )
    app.shows(f"Examine {native['round_size']} ballots")
    expect(app.page.get_by_role("row", name="BRAVO 1,613")).to_be_visible()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("record-v*.json")), ids=lambda path: path.stem)
def test_released_records_open_whole(app, path):
    frozen = json.loads(path.read_bytes())
    app.open_record(path.read_bytes())
    app.saved(len(frozen["events"]))
    assert json.loads(app.record())["events"] == frozen["events"]
