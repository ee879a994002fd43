"""Where a batch audit's totals, and its cards by batch, come from."""

import csv
import io
import json

import pytest

import tallycheck
from setup_files import export, file, filled, listing, tick
from tallycheck import InputError
from tallycheck.commands.reconciling import batches, summed_records
from tallycheck.files.cvrs.streams import from_bytes

MANIFESTS = [listing("1,6|2,4")]
# A card's batch, and its marks in Mayor and in Levy. The records have no positions.
CARDS = [*["1,1,0,1,0"] * 3, "1,1,0,1,1", "1,0,1,0,0", "1,1,0,,", *["2,1,0,,"] * 3, "2,0,1,,"]
RECORDS = "\n".join(
    [
        "Made up,5.2,,,,,",
        ",,,Mayor (Vote For=1),Mayor (Vote For=1),Levy (Vote For=1),Levy (Vote For=1)",
        ",,,Ann,Bo,Yes,No",
        "CvrNumber,TabulatorNum,BatchId,,,,",
        *(f"{number},1,{card}" for number, card in enumerate(CARDS, 1)),
    ]
)


def from_totals(columns, *rows, count="6"):
    totals = file("|".join([f"Batch Name,Levy - Yes,Levy - No,{columns}", *rows]))
    result = batches.reconcile([totals], MANIFESTS, tick("Levy", cards=count))
    if not result["unusable_counts"]:
        filled("batch", MANIFESTS, result)
    return result["contests"][0].get("cards"), result["comparison"]["contests"][0], result


@pytest.mark.parametrize("title", ["Cards", "Ballots Cast", "Times Cast"])
def test_totals_may_say_how_many_cards_hold_the_contest(title):
    count, part, result = from_totals(f"Levy - {title}", "1,3,0,4", "2,1,0,1")
    assert (count, part["cards"], result["warnings"]) == ("6", [4, 1], [])


@pytest.mark.parametrize(("title", "cards"), [("Ballots Cast", 4), ("Levy - Cards", 2)])
def test_without_cards_by_batch_that_fit_the_count_is_dropped_with_one_warning(title, cards):
    count, part, result = from_totals(title, f"1,3,0,{cards}", "2,1,0,1")
    assert (count, list(part), len(result["warnings"])) == (None, ["totals"], 1)


@pytest.mark.parametrize(("count", "unusable"), [("4", 0), ("5", 0), ("9", 1)])
def test_a_count_that_is_too_low_the_exports_own_or_too_high_is_remarked_on(count, unusable):
    *_, result = from_totals("Levy - Cards", "1,3,0,4", "2,1,0,1", count=count)
    assert (len(result["warnings"]), len(result["unusable_counts"])) == (1, unusable)


@pytest.mark.parametrize(("marks", "votes"), [("1", [3, 0]), ("2", [4, 1])])
def test_records_without_positions_are_added_up_by_the_officials_marks(marks, votes):
    chosen = tick("Levy", cards="5", votes_allowed=marks)
    result = summed_records.reconcile([from_bytes("cvr.csv", RECORDS.encode())], MANIFESTS, chosen)
    filled("batch", MANIFESTS, result)
    assert result["comparison"]["contests"] == [{"totals": [votes, [0, 0]], "cards": [5, 0]}]


@pytest.mark.parametrize("stray", ["1-9-1:N", "1-1-1:N", "1--1:N"])
def test_a_vote_in_no_listed_batch_is_refused(stray):
    with pytest.raises(InputError, match="in no manifest"):
        summed_records.reconcile([export(f"1-1-1:Y 1-1-2:Y {stray}")], MANIFESTS, tick("Levy"))


def test_records_without_positions_cannot_be_given_twice():
    copies = [from_bytes(name, RECORDS.encode()) for name in ("a.csv", "b.csv")]
    with pytest.raises(InputError, match="copy"):
        summed_records.reconcile(copies, MANIFESTS, tick("Levy"))


def test_a_batch_audit_from_records_runs_through_its_sheets_and_verifies(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    started, seeded, done = (tmp_path / f"{n}.json" for n in range(3))
    tallycheck.start(
        manifests=[written("manifest.csv", "Batch Name,Number of Ballots\n1,6\n2,4")],
        records=written("cvr.csv", RECORDS),
        contests=written("contests.csv", "Contest,Cards\nMayor,\nLevy,5"),
        kind="batch",
        risk=0.05,
        output=started,
    )
    tallycheck.round(started, seed="12345678901234567890", output=seeded)
    rows = list(csv.DictReader(io.StringIO(tallycheck.sheets(seeded)["sheet"].lstrip("\ufeff"))))
    asked = ["Ballots counted", "Vote: Mayor: Ann", "Vote: Mayor: Bo"]
    asked += ["Cards with: Levy", "Vote: Levy: Yes", "Vote: Levy: No"]
    paper = {"1": [6, 5, 1, 5, 3, 0], "2": [4, 3, 1]}
    assert {row["Batch"]: row["Cards with: Levy"] for row in rows} == {"1": "", "2": "(not asked)"}
    lines = [(row | dict(zip(asked, paper[row["Batch"]], strict=False))).values() for row in rows]
    csv.writer(sheet := io.StringIO()).writerows([rows[0], *lines])
    merged = tallycheck.sheets(seeded, [written("filled.csv", sheet.getvalue())], output=done)
    assert merged["decision"] == "confirm"
    levy = [e["readings"].get("1") for e in json.loads(done.read_text())["events"][1:]]
    assert list(filter(None, levy)) == [{"ballots": 6, "cards": 5, "votes": [3, 0]}]
    other = written("other.csv", RECORDS.replace("1,0,1,0,0", "1,0,1,,"))  # one blank fewer
    verdicts = [tallycheck.verify_file(done, export=e) for e in (tmp_path / "cvr.csv", other)]
    assert [each["verdict"] == "verified" for each in verdicts] == [True, False]
