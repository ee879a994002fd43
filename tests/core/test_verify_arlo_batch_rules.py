"""Arlo's rules for a batch audit, one at a time."""

from collections import Counter
from decimal import Decimal
from itertools import islice
from math import inf

import pytest

from made_up_arlo import votes_text
from made_up_arlo_batch import BATCHES, Audit, Race, checked
from tallycheck import InputError
from tallycheck.files.arlo_report import Record, read_sections
from tallycheck.files.tables.reader import File
from tallycheck.verify.arlo.batch import contents, risk
from tallycheck.verify.arlo.batch.bounds import overstatement
from tallycheck.verify.arlo.batch.draw import lineage, orders, stream
from verifying import failures


def record(**cells):
    return Record(1, {key.replace("_", " "): str(cell) for key, cell in cells.items()}, {})


def contest(*votes, name="Mayor", rounds=(), **cells):
    row = record(**{"number_of_winners": 1, "votes_allowed": 1} | cells)
    return contents.BatchContest(row, name, tuple("ABC"[: len(votes)]), votes, list(rounds))


@pytest.mark.parametrize(
    ("votes", "margins"), [((51, 30, 19), [21, 32, 2]), ((50, 30, 20), [30, 10, 0, 40])]
)
def test_a_runoff_law_adds_a_claim_about_the_majority(votes, margins):
    assert contest(*votes, runoff_law="Yes").margins == margins


@pytest.mark.parametrize(("allowed", "ballots"), [(0, 5), (1, 5), (2, 3)])
def test_votes_in_no_batch_are_on_as_few_ballots_as_could_hold_them(allowed, ballots):
    found = contest(60, 40, votes_allowed=allowed, vote_totals_from_batches="A: 57; B: 38")
    assert found.margins == [20 - ballots]


def test_the_limits_on_claims_and_draws(monkeypatch):
    monkeypatch.setattr(contents, "MAX_PAIRS", 1)
    monkeypatch.setattr(contents, "MAX_DRAWS", 5)
    assert len(contest(2, 1).claims) == 1
    assert contest(2, 1, rounds=[record(sample_size=5)]).sizes == [5]
    with pytest.raises(InputError, match="does not fit the candidates"):
        _ = contest(3, 2, 1).claims
    with pytest.raises(InputError, match="at most 5 draws"):
        _ = contest(2, 1, rounds=[record(sample_size=6)]).sizes


def read(audit):
    return contents.read_audit(read_sections(File("r", audit.report["report.csv"].encode())))


def test_a_report_needs_its_rounds_and_contests_of_different_names(monkeypatch):
    audit = Audit()
    del audit.sections["ROUNDS"]
    with pytest.raises(InputError, match="no ROUNDS section"):
        read(audit)
    with pytest.raises(InputError, match="listed twice"):
        read(Audit([Race(), Race()]))
    monkeypatch.setattr(contents, "MAX_CANDIDATES", 2)
    assert read(Audit()).totals_row
    with pytest.raises(InputError, match="too large"):
        read(Audit([Race(batches={key: (*batch, 0) for key, batch in BATCHES.items()})]))


def test_only_a_row_named_totals_with_no_batch_is_the_totals():
    assert len(read(Audit([Race(batches={("Totals", "1"): (9, 6, 2)})])).rows) == 1
    audit = Audit()
    audit.sections["SAMPLED BATCHES"][0]["Batch Name"] = ""
    with pytest.raises(InputError, match="Batch Name: the report gives no value"):
        read(audit)


def test_each_order_of_batches_is_tried_once():
    assert len(list(orders([("B", "1"), ("A", "1")]))) == 2


def test_a_contest_nested_two_deep_is_drawn_in_proportion_to_its_own_bounds():
    keys = [("Elm", name) for name in "abcd"]
    line = [dict(zip(keys, map(Decimal, w), strict=True)) for w in ("1162", "4231", "1414")]
    draws = list(islice(stream("1", line, keys), 6000))
    drawn = Counter(draw.key for draw in draws)
    assert [drawn[key] / 600 for key in keys] == pytest.approx([1, 4, 1, 4], abs=0.2)
    assert all(0 <= draw.offset < line[-1][draw.key] / 10 for draw in draws)
    chain = [contest(2, 1, name=str(n), sample_nested_under=n - 1 if n else "") for n in range(3)]
    assert lineage(chain[2], chain) == chain


@pytest.mark.parametrize(
    ("ended", "may"),
    [("2024-10-24 09:00", True), ("2024-10-25", False), ("2026/01/01", True), ("June-26", True)],
)
def test_only_a_round_known_to_end_later_cannot_have_stopped_early(ended, may):
    assert risk.may_stop_early(record(end_time=ended)) is may


@pytest.mark.parametrize(
    ("previous", "bound", "size"), [(1, 2, 5), (0.5, 2, 4), (0.1, 2, 1), (0.01, 2, 1), (1, 1, 1)]
)
def test_suggested_sizes(previous, bound, size):
    assert risk.suggested_size(previous, bound, 0.1, 99) == size


def test_a_taint_of_one_ends_all_hope():
    assert risk.running_products([risk.CountedBatch(None, 9, 1.0)], 2) == [1, inf]


def test_an_error_in_a_batch_with_no_room_for_one_is_the_worst():
    audit = Audit([Race(moved={})])
    row = audit.sections["SAMPLED BATCHES"][0]
    row |= {"Ballots in Batch": 0, "Reported Results": "Ash: 0; Birch: 0"}
    row["Audit Results"] = "Ash: 0; Birch: 1"
    assert checked(audit.report)["contests"][0]["discrepancies"]["rows"][0][4] == "1.000000"


def test_the_change_in_margin_is_of_the_claim_worst_before_votes_in_no_batch():
    # Ash loses 10 of a lead of 100, and 30 of 200. Less the 80 in no batch, the first is the worse.
    audit = Audit(
        [Race(batches={("Elm", "1"): (500, 220, 200, 100)}, moved={})],
        without=("Change in Results",),
    )
    audit.sections["CONTESTS"][0]["Vote Totals"] = votes_text(
        {"Ash": 300, "Birch": 200, "Cedar": 100}
    )
    row = audit.sections["SAMPLED BATCHES"][0]
    row |= {"Audit Results": "Ash: 210; Birch: 200; Cedar: 120", "Change in Margin": 30}
    found = failures(checked(audit.files))
    assert "audited votes" in found
    assert "change in margin" not in found


def test_a_claim_whose_lead_did_not_change_is_not_the_worst():
    assert overstatement(contest(50, 30, 20), (5, 3, 2), (5, 3, 1), [20, 30]).votes == -1
