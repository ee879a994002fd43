"""What officials say the question is, and what a verdict may then claim."""

import pytest

import tallycheck
from comparing import ballot_form, batch_form
from helpers import AT, Clerk, contest, older_release
from tallycheck import InputError
from tallycheck.files.tables.reader import File
from tallycheck.page.lists import sheet_csv
from tallycheck.page.merging import review_sheets

OTHER = "not listed"


def verify(clerk, tmp_path):
    (tmp_path / "record.json").write_text(clerk.record)
    return tallycheck.verify_file(tmp_path / "record.json")


def check(needs, reported, sample, **options):
    options = {"ballots": 10000, "risk": "5%"} | options
    return tallycheck.check(**options, needs=needs, reported=reported, rounds=[sample])


@pytest.mark.parametrize("needs", ["40%", "40% or runoff"])
def test_under_one_half_a_leader_must_also_be_shown_to_lead(needs):
    reported = {"A": 4600, "B": 4400, "C": 1000}
    trailing = check(needs, reported, {"A": 440, "B": 520, "C": 40})
    assert trailing["decision"] != "confirm"
    confirmed = {pair["loser"]: pair["confirmed"] for pair in trailing["pairs"]}
    assert confirmed == {"the rest": True, "B": False, "C": True}
    assert check(needs, reported, {"A": 540, "B": 420, "C": 40})["decision"] == "confirm"


def test_passing_a_small_share_without_leading_names_no_winner():
    clerk = Clerk(contests=[contest(A=300, B=700) | {"needs": "15%"}])
    assert clerk.view()["contests"][0]["winners"] == []


def test_a_stored_audit_that_never_tested_the_lead_says_so(tmp_path):
    typed = {"contests": [contest(A=460, B=440, C=100) | {"needs": "40%"}], "first_round": 500}
    clerk = older_release(2, **typed)
    assert clerk.totals(1, (230, 260, 10, 0))["decision"] == "confirm"
    answer = verify(clerk, tmp_path)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", None)


def test_a_runoff_below_a_small_share():
    clerk = Clerk(contests=[contest(A=330, B=300, C=250, D=120) | {"needs": "35% or runoff"}])
    claims = clerk.audit.setup.contests[0].claims
    assert {(claim.winner, claim.loser) for claim in claims} == {
        *((winner, loser) for winner in (0, 1) for loser in (2, 3)),
        *((None, short) for short in (0, 1)),
    }
    with pytest.raises(InputError, match="at most one half"):
        Clerk(contests=[contest() | {"needs": "55% or runoff"}])


def test_blanks_count_against_a_share_of_all_ballots():
    reported, sample = {"Yes": 5500, "No": 3000}, {"Yes": 480, "No": 300, "no-vote": 220}
    assert check("50%", reported, sample)["decision"] == "confirm"
    of_all = check("50% of all ballots", reported, sample)
    assert (of_all["pairs"][0]["n"], of_all["pairs"][0]["k"]) == (1000, 480)
    assert of_all["decision"] != "confirm"
    short = check("50% of all ballots", {"Yes": 4500, "No": 3000}, sample | {"Yes": 400})
    assert (short["decision"], short["pairs"][0]["k"]) == ("confirm", 520)


def test_a_vote_turned_blank_is_the_worst_error_in_a_share_of_all_ballots():
    options = {"method": "comparison", "ballots": 10000, "risk": "5%", "draws": 200}
    options |= {"needs": "50% of all ballots", "reported": {"Yes": 5500, "No": 3000}}
    mixed = tallycheck.check(**options, over1=1, over2=1)
    assert mixed["p_value"] == tallycheck.check(**options, over2=2)["p_value"]
    assert mixed["claims"][0]["lead"] == 1000


@pytest.mark.parametrize(("count", "winners"), [((510, 300, 190), [0]), ((490, 300, 210), [1])])
def test_a_hand_count_of_a_share_of_all_ballots(count, winners):
    clerk = Clerk(contests=[contest(Yes=550, No=300) | {"needs": "1/2 of all ballots"}])
    assert clerk.hand_count(count)["contests"][0]["winners"] == winners


def test_a_name_not_listed_counts_against_every_claim_and_is_told_first(tmp_path):
    clerk = Clerk(contests=[contest(A=500, B=300, C=200)])
    shown = clerk.enter(0, [OTHER], [[]])
    (standing,) = shown["contests"]
    assert [(pair["n"], pair["k"]) for pair in standing["pairs"]] == [(2, 1), (2, 1)]
    assert (standing["not_listed"], standing["not_found"], standing["no_vote"]) == (1, 0, 1)
    assert verify(clerk, tmp_path)["risk_summary"].startswith(shown["notices"][0])
    assert clerk.do("undo") and clerk.do("undo")["notices"] == []


def test_a_name_not_listed_in_a_rounds_totals():
    clerk = Clerk(first_round=50)
    counts = [{"votes": ["30", "10"], "no_vote": "0", "not_listed": "10"}]
    shown = clerk.do("totals", round=1, contests=counts, not_found="", reason="")
    assert (shown["contests"][0]["pairs"][0]["n"], len(shown["notices"])) == (50, 1)


@pytest.mark.parametrize(
    ("typed", "cells", "marks"),
    [
        (ballot_form([(0,)] * 60 + [(1,)] * 40), "Not listed", OTHER),
        (
            batch_form([(10, (5, 1))] * 9),
            "10,5,1,4",
            {"ballots": 10, "votes": [5, 1], "not_listed": 4},
        ),
    ],
)
def test_a_name_not_listed_on_a_tally_sheet(typed, cells, marks):
    clerk = Clerk(**typed, first_round=5)
    head, row, *_ = sheet_csv(clerk.audit, {}).splitlines()
    filled = f"{head}\n{row[: len(row) - cells.count(',')]}{cells}\n"
    (action,) = review_sheets(clerk.audit, {}, [File("sheet.csv", filled.encode())])["actions"]
    assert action["readings"] == {"0": marks}
    shown = clerk.desk.act([action], AT, {})["view"]
    assert len(shown["notices"]) == len(shown["last_entry"]["differences"]) == 1


@pytest.mark.parametrize(("others", "winners"), [(300, [0]), (400, None)])
def test_a_hand_count_names_no_winner_if_a_name_not_listed_may_have_won(others, winners):
    clerk = Clerk(contests=[contest(Ann=330, Bob=270)])
    counts = [{"votes": ["330", "270"], "no_vote": str(400 - others), "not_listed": str(others)}]
    shown = clerk.do("hand_count", contests=counts, not_found="")
    assert (shown["contests"][0]["winners"], len(shown["notices"])) == (winners, 1)


def test_a_vote_for_two_count_must_say_that_it_covers_every_ballot():
    clerk = Clerk(contests=[contest(winners=2, A=800, B=700, C=400)])
    count = {"votes": [450, 300, 450], "no_vote": 0}
    for counted in ({}, {"counted": 600}):
        event = {"type": "hand_count", "at": AT, "not_found": 0, "contests": [count | counted]}
        with pytest.raises(InputError) as refusal:
            clerk.audit.apply(event)
        assert refusal.value.field == "count.0.counted"
    short = clerk.do("hand_count", contests=[count | {"counted": "600"}], not_found="400")
    assert short["contests"][0]["winners"] is None


def test_every_verdict_on_a_part_of_a_contest_says_so(tmp_path):
    clerk = Clerk(contests=[contest(A=900, B=100) | {"partial": True}])
    shown = clerk.enter(*[0] * 6)
    answer = verify(clerk, tmp_path)
    assert (shown["decision"], answer["risk_limit_met"]) == ("confirm", True)
    assert answer["risk_summary"].startswith(shown["notices"][0])
    assert "won" not in clerk.audit.setup.contests[0].outcome_words
    assert "won" not in clerk.hand_count((900, 100, 0))["contests"][0]["explanation"]


@pytest.mark.parametrize(("not_found", "is_guaranteed"), [(0, True), (1, False)])
def test_a_stored_audit_sized_by_chance_goes_on(not_found, is_guaranteed, tmp_path):
    clerk = older_release(2, first_round=50)
    assert clerk.totals(1, (26, 24 - not_found, 0), not_found=not_found)["caveats"] == []
    size = clerk.do("round", size=clerk.size_due)["round"]["size"]
    shown = clerk.totals(2, (size - 21, 20, 0), not_found=1)
    assert (shown["decision"], not shown["caveats"]) == ("confirm", is_guaranteed)
    assert verify(clerk, tmp_path)["risk_limit_met"] is (True if is_guaranteed else None)


def places(shared, record, *manifests):
    folder = shared / "cases" / "contests" / "county_left_out"
    given = {name: folder / f"{file}.csv" for name, file in manifests}
    return tallycheck.verify_file(folder / record, manifests=given)


def test_verify_says_where_a_contest_was_held(shared):
    answer = places(shared, "record.json", ("North", "North"), ("South", "South"))
    assert answer["verdict"] == "verified"
    assert "North: 1,000 of the audit's 2,000" in answer["risk_summary"]


@pytest.mark.parametrize(
    ("record", "manifests"),
    [
        ("relabelled.json", [("North", "North"), ("South", "South")]),
        ("record.json", [("Elsewhere", "South")]),
    ],
)
def test_batches_moved_to_another_jurisdiction_are_a_mismatch(shared, record, manifests):
    assert places(shared, record, *manifests)["verdict"] == "mismatch"
