"""Audits scripted from their files to their decisions, with `start`, `round` and `sheets`."""

import csv
import io
import json
from collections import Counter
from pathlib import Path

import pytest

import tallycheck
from helpers import SEED
from tallycheck import InputError
from tallycheck.cli.arguments import main
from tallycheck.commands.reconciling import cards, exports
from tallycheck.commands.reconciling.definitions import draft_definitions
from tallycheck.commands.uploads import review_manifest
from tallycheck.files.cvrs.sources import from_paths
from tallycheck.files.disk import read_file
from tallycheck.page.open_audit import prepare, read_record

BATCHES, SIZE = 40, 50
CHOICES = {"Mayor": ("Ann", "Bo"), "Clerk": ("Cy",), "Levy": ("Yes", "No"), "Judge": ("Di", "Ed")}
PAPER = [
    {
        "Mayor": "Ann" if card % 10 < 7 else "Bo",
        "Clerk": "Cy",
        "Levy": "Yes" if card % 5 < 3 else "No",
        "Judge": "Di" if card % 2 else "Ed",
    }
    for card in range(BATCHES * SIZE)
]
COLUMNS = [(name, choice) for name, choices in CHOICES.items() for choice in choices]
FILES = {"ballot": {"records": "cvr.csv"}, "batch": {"totals": "batches.csv"}}


def write(name, rows):
    with open(name, "w", newline="") as stream:
        csv.writer(stream).writerows(rows)


def votes(paper):
    counts = Counter(mark for card in paper for mark in card.items())
    return [counts[column] for column in COLUMNS]


def batch(number):
    return PAPER[(number - 1) * SIZE : number * SIZE]


@pytest.fixture(autouse=True)
def county(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    numbers = range(1, BATCHES + 1)
    write("manifest.csv", [["Batch Name", "Number of Ballots"], *([n, SIZE] for n in numbers)])
    ids = ["CvrNumber", "TabulatorNum", "BatchId", "RecordId", "ImprintedId"]
    head = [
        ["Election", "5.17"],
        [""] * 5 + [f"{name} (Vote For=1)" for name, _ in COLUMNS],
        [""] * 5 + [choice for _, choice in COLUMNS],
        ids + [""] * len(COLUMNS),
    ]
    places = [(1 + at // SIZE, 1 + at % SIZE) for at in range(len(PAPER))]
    records = [
        [at + 1, 1, box, place, f"1-{box}-{place}", *votes([PAPER[at]])]
        for at, (box, place) in enumerate(places)
    ]
    write("cvr.csv", head + records)
    titles = [f"{name} - {choice}" for name, choice in COLUMNS]
    write("batches.csv", [["Batch Name", *titles], *([n, *votes(batch(n))] for n in numbers)])
    by_precinct = [
        [n, *column, count]
        for n in numbers
        for column, count in zip(COLUMNS, votes(batch(n)), strict=True)
    ]
    write("results.csv", [["precinct", "office", "candidate", "votes"], *by_precinct])


def start(output="0.json", **given):
    return tallycheck.start(**{"manifests": "manifest.csv", "risk": 0.1} | given, output=output)


def read(record, output, lost=0):
    """The boards fill in the sheet from the paper, but do not find the first `lost` rows."""
    rows = list(csv.DictReader(io.StringIO(tallycheck.sheets(record)["sheet"])))
    for at, row in enumerate(rows):
        if "Vote" in row:
            row["Vote"] = (
                "not found" if at < lost else PAPER[int(row["Ballot"]) - 1][row["Contest"]]
            )
            continue
        row["Ballots counted"] = SIZE
        for column, count in zip(COLUMNS, votes(batch(int(row["Batch number"]))), strict=True):
            if row.get(title := "Vote: {}: {}".format(*column)) == "":
                row[title] = count
    write("filled.csv", [rows[0], *(row.values() for row in rows)])
    merged = tallycheck.sheets(record, ["filled.csv"], output=output)
    assert merged["unknown"] == merged["conflicts"] == merged["missing"] == []
    return merged, rows


@pytest.mark.parametrize(
    ("given", "kind"),
    [
        (FILES["ballot"], "ballot"),
        (FILES["batch"], "batch"),
        ({"totals": "results.csv"}, "polling"),
        (FILES["ballot"] | {"kind": "polling"}, "polling"),
        (FILES["batch"] | {"kind": "polling"}, "polling"),
    ],
)
def test_an_audit_of_each_kind_goes_from_its_files_to_a_verified_decision(given, kind):
    started = start(**given)
    assert started["kind"] == kind
    assert {c["name"]: (c["winners"], c["lead"], c["cards"]) for c in started["contests"]} == {
        "Mayor": (["Ann"], 800, 2000),
        "Levy": (["Yes"], 400, 2000),
    }
    reasons = {each["name"]: each["reason"] for each in started["left_out"]}
    assert reasons.keys() == {"Clerk", "Judge"}
    assert "uncontested" in reasons["Clerk"] and "tie" in reasons["Judge"]
    opened = tallycheck.round("0.json", seed=SEED, output="1.json")
    assert opened["cards"] == pytest.approx(started["expected_cards"], rel=0.3)
    merged, rows = read("1.json", "2.json")
    if kind == "batch":
        assert (opened["batches"], opened["cards"]) == (len(rows), SIZE * len(rows))
    else:
        assert (opened["cards"], opened["readings"]) == (
            len({r["Ballot"] for r in rows}),
            len(rows),
        )
    assert merged["decision"] == "confirm"
    verified = tallycheck.verify_file("2.json", fingerprint=started["fingerprint"], seed=SEED)
    assert (verified["verdict"], verified["risk_limit_met"]) == ("verified", True)
    with pytest.raises(InputError, match="No further round"):
        tallycheck.round("2.json", output="3.json")


def test_a_card_not_found_takes_a_second_round_for_its_contest_alone():
    start(**FILES["ballot"])
    tallycheck.round("0.json", seed=SEED, output="1.json")
    with pytest.raises(InputError, match="still open"):
        tallycheck.round("1.json", output="early.json")
    merged, rows = read("1.json", "2.json", lost=1)
    waiting = [each["name"] for each in merged["contests"] if each["decision"] != "confirm"]
    assert (merged["decision"], waiting) == ("continue", [rows[0]["Contest"]])
    with pytest.raises(InputError, match="one seed"):
        tallycheck.round("2.json", seed="9" * 20, output="3.json")
    chosen = tallycheck.round("2.json", size=7, output="chosen.json")
    assert sorted(each["draws"] for each in chosen["contests"]) == [0, 7]
    opened = tallycheck.round("2.json", output="3.json")
    merged, rows = read("3.json", "4.json")
    assert (opened["round"], {row["Contest"] for row in rows}) == (2, set(waiting))
    assert merged["decision"] == "confirm"
    assert tallycheck.verify_file("4.json")["risk_limit_met"]


@pytest.mark.parametrize("seeds", ["one", "every-round"])
def test_a_polling_size_cannot_be_chosen_once_its_seed_is_known(seeds):
    start(totals="results.csv", contest="levy", seeds=seeds)
    tallycheck.round("0.json", seed=SEED, output="1.json")
    assert read("1.json", "2.json", lost=22)[0]["decision"] == "continue"
    with pytest.raises(InputError) as refusal:
        tallycheck.round("2.json", size=600, seed="9" * 20, output="3.json")
    assert (refusal.value.field, Path("3.json").exists()) == ("size", False)
    if seeds == "every-round":
        assert tallycheck.round("2.json", size=600, output="3.json")["awaits_seed"]
        assert tallycheck.round("3.json", seed="9" * 20, output="4.json")["cards"] == 600


def test_the_page_gives_the_same_fingerprint_and_opens_the_record():
    manifests = [review_manifest(read_file("manifest.csv"), {})["manifest"]]
    files = from_paths(["cvr.csv"])
    drafts = draft_definitions(exports.list_contests(files, manifests)["contests"])
    found = cards.reconcile(files, manifests, [drafts[0], drafts[2]])
    answers = {"kind": "ballot", "source": "manifest", "risk": "10%", "work": "rounds"}
    in_page = prepare(found | answers | {"manifests": manifests})
    started = start(records="cvr.csv", contest=["Levy", "Mayor"])
    assert started["fingerprint"] == in_page["summary"]["fingerprint"]
    assert read_record(read_file("0.json"))["setup"] == in_page["setup"]


def test_the_contest_sheet_decides_what_is_contested_and_what_must_be_exceeded():
    write(
        "contests.csv", [["Contest", "Choices", "Needs"], ["Clerk", "Cy;Vi"], ["Levy", "", "2/3"]]
    )
    started = start(records="cvr.csv", contests="contests.csv")
    leads = {each["name"]: each["lead"] for each in started["contests"]}
    assert leads == {"Mayor": 800, "Clerk": 2000, "Levy": 266}


def test_several_manifests_take_their_jurisdictions_and_differences_are_reported():
    for name, numbers in (("North", range(1, 21)), ("South", range(21, 42))):
        write(f"{name}.csv", [["Batch Name", "Number of Ballots"], *([n, SIZE] for n in numbers)])
    started = start(manifests=[("Vale", "South.csv"), "North.csv"], records="cvr.csv")
    stored = json.loads(Path("0.json").read_text())["setup"]["manifests"]
    assert [each["jurisdiction"] for each in stored] == ["North", "Vale"]
    assert [(d["batch"], d["records"]) for d in started["differences"]] == [("Vale, 41", 0)]


def test_records_that_are_tied_to_no_card_can_only_be_polled():
    rows = ([at, "P", card["Mayor"]] for at, card in enumerate(PAPER, 1))
    write("untied.csv", [["Cast Vote Record", "Precinct", "Mayor"], *rows])
    assert start(records="untied.csv")["kind"] == "polling"
    with pytest.raises(InputError, match="tied to their cards"):
        start("1.json", records="untied.csv", kind="ballot")


def test_a_reading_in_doubt_is_never_used():
    Path("odd.csv").write_text("Candidate,Votes\nAda,300\nBo,200\nAda,250\nBo,240")
    with pytest.raises(InputError, match="in doubt"):
        start(totals="odd.csv")


def test_totals_with_a_row_for_each_batch_and_choice_give_a_batch_comparison():
    rows = (
        [n, *column, count]
        for n in range(1, BATCHES + 1)
        for column, count in zip(COLUMNS, votes(batch(n)), strict=True)
        if column[0] in ("Mayor", "Levy")
    )
    write("long.csv", [["Batch Name", "Contest", "Candidate", "Votes"], *rows])
    started = start(totals="long.csv")
    assert (started["kind"], started["left_out"]) == ("batch", [])
    assert {c["name"]: c["lead"] for c in started["contests"]} == {"Mayor": 800, "Levy": 400}


def test_totals_that_do_not_name_their_one_contest_take_the_name_given():
    rows = ([n, *votes(batch(n))[:2]] for n in range(1, BATCHES + 1))
    write("one.csv", [["Batch Name", "Ann", "Bo"], *rows])
    assert start(totals="one.csv")["kind"] == "batch"
    (named,) = start("1.json", totals="one.csv", contest="Mayor")["contests"]
    assert (named["name"], named["lead"]) == ("Mayor", 800)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--records cvr.csv --contest Judge",
        "--records cvr.csv --contest Mayor --contest Nobody",
        "--totals batches.csv --kind ballot",
        "--records cvr.csv --seeds every-round",
        "--totals results.csv --kind batch",
        "--totals results.csv --kind other",
        "--totals results.csv --risk 5",
        "--totals results.csv --output manifest.csv",
    ],
)
def test_a_start_that_is_refused_writes_nothing(flags, capsys):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(f"start --manifest manifest.csv --risk 5% --output 0.json {flags}".split()) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
