"""Comparisons across two counties, with a measure that only one of them holds."""

import csv
import io
import zipfile

import pytest
from playwright.sync_api import expect

import tallycheck
from driver import EXPORTS, upload
from helpers import SEED

BATCHES, SIZE = 30, 20
COUNTIES = ("North", "South")


def cards(county):
    """Each card's vote for mayor, and on the bond."""
    bond = ["Yes"] * 17 + ["No"] * 3 if county == "North" else [""] * SIZE
    return list(zip(["Oak"] * 15 + ["Elm"] * 5, bond, strict=True))


def export(kind, county):
    batches = [f"{county} {number}" for number in range(1, BATCHES + 1)]
    if kind == "ballot":
        rows = ["Batch,Position,Mayor,Bond"] + [
            f"{batch},{place},{mayor},{bond}"
            for batch in batches
            for place, (mayor, bond) in enumerate(cards(county), 1)
        ]
    elif county == "North":
        rows = ["Batch Name,Mayor - Oak,Mayor - Elm,Bond - Yes,Bond - No"]
        rows += [f"{batch},15,5,17,3" for batch in batches]
    else:
        rows = ["Batch Name,Mayor - Oak,Mayor - Elm", *(f"{batch},15,5" for batch in batches)]
    return upload(f"{county}.csv", "\n".join(rows))


def manifest_folder(tmp_path):
    for county in COUNTIES:
        rows = [f"{county} {number},{SIZE}" for number in range(1, BATCHES + 1)]
        (tmp_path / "manifests" / county).mkdir(parents=True)
        file = tmp_path / "manifests" / county / "manifest.csv"
        file.write_text("\n".join(["Batch Name,Number of Ballots", *rows]))
    return tmp_path / "manifests"


def set_up(app, inspect, tmp_path, kind):
    answer, label = EXPORTS[kind]
    app.follow("Start an audit")
    app.field(answer).check()
    app.press("Continue")
    app.field("Manifest file, as a folder").set_input_files(manifest_folder(tmp_path))
    app.shows("1,200 ballots in 2 manifests")
    app.press("Accept these manifests")
    app.fill({"Ballots cast (optional)": 1204})
    app.press("Continue")
    app.field(label).set_input_files([export(kind, county) for county in COUNTIES])
    app.field("Mayor").check()
    app.field("Bond").check()
    app.press("Continue", "Change Bond")
    bond = app.group("Details of Bond")
    bond.locator("summary", has_text="more than the most votes").click()
    app.field("More than a set share", bond).check()
    app.fill({"Share needed": "2/3"}, bond)
    bond.locator("summary", has_text="only some jurisdictions").click()
    expect(app.field("North", bond)).not_to_be_checked()
    app.field("North", bond).check()
    inspect("export")
    expect(app.field("North", bond)).to_be_checked()
    expect(app.field("South", bond)).not_to_be_checked()
    app.vouch()
    app.shows("Do the files agree?")
    app.press("Continue")
    app.field("In rounds").check()
    expect(app.field("Draws in round 1")).to_have_value("")  # each contest has its own size
    app.press("Continue")
    app.shows("Ballots in no manifest: 4 of 1,204")
    app.shows("Mayor and 1 other contest")
    app.press("Create the audit")
    app.seed(SEED)


def filled(sheet, kind):
    rows = list(csv.DictReader(io.StringIO(sheet.decode("utf-8-sig"))))
    counts = {"Ballots counted": SIZE, "Oak": 15, "Elm": 5, "Yes": 17, "No": 3}
    for row in rows:
        if kind == "ballot":
            card = cards(row["Jurisdiction"])[int(row["Position"]) - 1]
            row["Vote"] = card[row["Contest"] == "Bond"]
        else:
            row |= {
                key: counts[key.rpartition(": ")[2]]
                for key, cell in row.items()
                if not cell and key.rpartition(": ")[2] in counts
            }
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return upload("sheet.csv", text.getvalue())


@pytest.mark.parametrize("kind", ["batch", "ballot"])
def test_from_a_folder_of_manifests_to_each_countys_sheets(app, inspect, tmp_path, kind):
    set_up(app, inspect, tmp_path, kind)
    with zipfile.ZipFile(io.BytesIO(app.download("Download the packets (ZIP)"))) as packets:
        sheets = [packets.read(f"{c}/{c}-round-1-tally-sheet.csv") for c in COUNTIES]
    assert [b"Bond" in sheet for sheet in sheets] == [True, False]
    for back, sheet in enumerate(reversed(sheets)):
        app.shows(f"Jurisdictions: {back} back, {2 - back} awaited")
        app.follow("Upload tally sheets")
        app.field("Filled-in tally sheets").set_input_files(filled(sheet, kind))
        app.shows("0 rows not understood")
        app.press("Enter")
        if not back:
            app.shows("Jurisdictions: 1 back")
            app.press("Correct the last entry")
            inspect("correction")
            expect(app.page.locator("form")).to_contain_text("Mayor")
            expect(app.page.locator("form")).not_to_contain_text("Bond")
            app.follow("Audit")
    if kind == "ballot":
        # The seed's first draw is in no manifest, which the plan could not foresee.
        app.shows("1 draw fell on ballots in no manifest")
        app.decided("continue")
        app.press("Start round 2", "Start the round")
        app.decided("open")
        app.follow("Ballot list")
        sheet = app.download("Download a tally sheet")
        app.follow("Audit")
        app.follow("Upload tally sheets")
        app.field("Filled-in tally sheets").set_input_files(filled(sheet, kind))
        app.press("Enter")
    app.decided("confirm")
    app.shows("Yes has more than two thirds")
    record = tmp_path / "record.json"
    record.write_bytes(app.record())
    assert tallycheck.verify_file(record)["verdict"] == "verified"
