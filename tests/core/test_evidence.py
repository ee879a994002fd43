"""Nothing is endorsed that the ballots, the seeds or the count do not support."""

import json
from pathlib import Path

import pytest

import tallycheck
from helpers import AT, SAMPLES, Clerk, clerk_of, contest, form, older_release, refused
from tallycheck import InputError
from tallycheck.audit.form import setup_json
from tallycheck.audit.record import open_record, record_text
from tallycheck.cli.arguments import main
from tallycheck.page.open_audit import OpenAudit
from tallycheck.page.view import view
from verifying import failures, verify

CASES = Path(SAMPLES / "faulty-v1")
FORTY = {"method": "bayes-rla-rounds", "ballots": 40, "risk": "5%"}
THREE_WAY = FORTY | {"reported": {"A": 22, "B": 6, "C": 12}}
FIRST = {"A": 7, "B": 0, "C": 2}


def printed(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out.splitlines()


def test_a_sample_from_elsewhere_must_say_how_it_was_drawn():
    with pytest.raises(InputError, match="more than once") as refusal:
        Clerk(source="external")
    assert refusal.value.field == "drawn"


@pytest.mark.parametrize("drawn", ["with", "without"])
@pytest.mark.parametrize(
    "method", ["", "bayes-rla", "bayes-rla-rounds", "bravo", "providence", "minerva"]
)
def test_only_methods_that_fit_the_draw_are_taken(drawn, method):
    typed = form(source="external", drawn=drawn, method=method, first_round=9, replacement=True)
    if method.startswith("bayes") if drawn == "with" else method in ("providence", "minerva"):
        with pytest.raises(InputError, match=f"drawn {drawn} replacement"):
            setup_json(typed)
    else:
        assert setup_json(typed)["replacement"] == (drawn == "with")


@pytest.mark.parametrize(
    "method", ["bayes-rla", "bayes-rla-rounds", "bravo", "providence", "minerva"]
)
def test_one_seed_means_one(method):
    clerk = Clerk(method=method, first_round=50)
    clerk.totals(1, (26, 24, 0))
    size = clerk.size_due
    with pytest.raises(InputError, match="no round takes a fresh seed"):
        clerk.audit.apply(
            {"type": "round", "at": AT, "number": 2, "sizes": [size], "fresh_seed": True}
        )


@pytest.mark.parametrize("method", ["bayes-rla", "bravo", "minerva"])
def test_methods_that_gain_nothing_by_fresh_seeds_take_none(method):
    setup = setup_json(form(method=method, first_round=50, seeds="every-round"))
    assert setup["seeds"] == "one"
    with refused("seeds"):
        OpenAudit(2, setup | {"seeds": "every-round"}, [])


def test_a_version_1_audit_is_offered_no_fresh_seed():
    clerk = older_release(1, first_round=50)
    clerk.totals(1, (26, 24, 0))
    with refused("size"):
        clerk.do("round", size=77)
    clerk.do("round", size=clerk.size_due)
    assert not verify(clerk.record)["caveats"]
    assert "corrected afterwards" in clerk.totals(1, (29, 21, 0))["caveats"][0]


def test_a_correction_gives_later_rounds_the_size_that_the_truth_would_have():
    honest, clerk = older_release(2, first_round=50), older_release(2, first_round=50)
    honest.totals(1, (26, 24, 0))
    clerk.totals(1, (29, 21, 0))
    steered = clerk.size_due
    clerk.do("round", size=steered)
    assert clerk.totals(2, (steered - 20, 20, 0))["decision"] == "confirm"
    shown = clerk.totals(1, (26, 24, 0))
    assert (shown["phase"], shown["round"]["size"]) == ("entering", honest.size_due)
    assert (len(shown["resizings"]), list(clerk.first.totals)) == (1, [1])
    assert clerk.do("undo")["decision"] == "confirm"
    assert record_text(open_record(clerk.record.encode())) == clerk.record


def test_single_entries_outlive_a_change_of_size():
    clerk = older_release(2, first_round=20)
    clerk.enter(*[0, 1] * 10)
    clerk.do("round", size=clerk.size_due)
    clerk.enter(*[0] * 30)
    before = clerk.audit.rounds[1].sizes[0]
    shown = clerk.do("correction", draw=2, marks=[[0]], reason="misread")
    assert (shown["round"]["size"] < before, shown["round"]["entered"]) == (True, 30)


def test_the_tally_of_every_ballot_overrules_a_confirmation(capsys):
    rounds = [FIRST, {"A": 10, "B": 18, "C": 3}]
    for result in (f(**THREE_WAY, rounds=rounds) for f in (tallycheck.check, tallycheck.plan)):
        assert (result["decision"], result["certain_winners"]) == ("hand-count", ["B"])
        assert "All 40 ballots were read, and B won by 18 to 17" in result["reason"]
    assert tallycheck.check(**THREE_WAY, rounds=rounds)["p_value"] == 1
    line = (
        "--method bayes-rla-rounds --ballots 40 --risk 5% --reported A=22 B=6 C=12 "
        "--round A=7 B=0 C=2 --round A=10 B=18 C=3"
    )
    for command in ("check", "plan"):
        assert printed(capsys, f"{command} {line}")[0].startswith("Not confirmed. All 40")


@pytest.mark.parametrize("method", ["bayes-rla", "bayes-rla-rounds", "bravo"])
@pytest.mark.parametrize(
    ("counts", "decision"),
    [
        ({"A": 18, "B": 14, "no-vote": 8}, "confirm"),
        ({"A": 18, "B": 14, "no-vote": 5, "not-found": 3}, "confirm"),
        ({"A": 18, "B": 14, "no-vote": 4, "not-found": 4}, "hand-count"),
        ({"A": 16, "B": 16, "no-vote": 8}, "hand-count"),
    ],
)
def test_once_every_ballot_is_read_the_tally_decides(method, counts, decision):
    options = FORTY | {"method": method, "reported": {"A": 20, "B": 12}, "rounds": [counts]}
    checked, planned = (
        f(**options, replacement=False) for f in (tallycheck.check, tallycheck.plan)
    )
    assert (checked["decision"], planned["decision"]) == (decision, decision)
    assert (checked["p_value"], planned["round_size"]) == (int(decision != "confirm"), 0)


@pytest.mark.parametrize(("for_b", "decision"), [(17, "confirm"), (18, "hand-count")])
def test_a_sample_that_proves_a_loss_withdraws_a_confirmation(for_b, decision):
    # Of 40 ballots, A has 17 and one or none unread could still be A's.
    rounds = [FIRST, {"A": 10, "B": for_b, "C": 20 - for_b}]
    assert tallycheck.check(**THREE_WAY, rounds=rounds)["decision"] == decision


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("method", [{}, {"method": "bravo", "replacement": True}])
def test_a_live_audit_withdraws_it_too_and_an_undo_brings_it_back(method, version):
    contests = [contest("Easy", A=27, B=3), contest("Close", X=16, Y=14)]
    clerk = clerk_of(version, contests=contests, ballots=30, **method)

    def enter(times, easy, close):
        """Version 3 no longer asks for a contest that has passed, but takes its readings."""
        for _ in range(times):
            draw = clerk.view()["card"]["draw"]
            shown = clerk.do("entry", draw=draw, readings={"0": easy, "1": close})
        return shown

    enter(8, [0], [])
    assert enter(14, [1], [])["contests"][0]["decision"] == "confirm"
    easy = enter(1, [1], [])["contests"][0]
    assert (easy["decision"], easy["certainty"], easy["p_value"]) == ("hand-count", "wrong", 1)
    assert clerk.do("undo")["contests"][0]["decision"] == "confirm"
    shown = enter(8, [1], [0])
    assert [(c["decision"], c["winners"]) for c in shown["contests"]] == [
        ("counted", [1]),
        ("confirm", [0]),
    ]
    answer = verify(clerk.record)
    assert (shown["phase"], answer["verdict"], answer["risk_limit_met"]) == (
        "done",
        "verified",
        False,
    )


def sampled(**options):
    clerk = Clerk(first_round=50, **options)
    clerk.totals(1, (24, 24, 2))
    return clerk


@pytest.mark.parametrize(
    ("count", "message"),
    [
        ((1, 0, 0), "accounts for 1 ballot, but there are 1,000"),
        ((600, 400, 1), "accounts for 1,001 ballots"),
        ((1, 0, 999), "holds 1 vote, where the sample alone had 48"),
        ((975, 23, 2), '23 for "No", where the sample alone had 24'),
        ((600, 399, 1), "1 for no valid vote, where the sample alone had 2"),
    ],
)
def test_a_hand_count_must_reconcile(count, message):
    with pytest.raises(InputError, match=message):
        sampled().hand_count(count)


def test_a_count_may_equal_the_sample_but_an_absurd_one_is_not_endorsed():
    clerk = sampled()
    assert len(clerk.hand_count((25, 24, 951))["caveats"]) == 2
    answer = verify(clerk.record)
    assert answer["verdict"] == "incomplete"
    assert answer["summary"].startswith("Measure: the hand count holds 49 votes")


def test_with_replacement_a_count_is_held_to_different_ballots_only():
    clerk = Clerk(contests=[contest(A=12, B=8)], ballots=20, method="providence", first_round=40)
    clerk.totals(1, (15, 25, 0))
    repeats = 40 - len(set(clerk.drawn(40)))
    with pytest.raises(InputError, match="sample alone"):
        clerk.hand_count((20 - (24 - repeats), 24 - repeats, 0))
    assert clerk.hand_count((8, 12, 0))["decision"] == "counted"


@pytest.mark.parametrize(
    ("count", "message"), [((9, 5, 2, 3), "at least 12"), ((3, 2, 1, 3), "at most 9")]
)
def test_a_vote_for_two_count_must_fit_its_ballots(count, message):
    clerk = Clerk(contests=[contest(winners=2, A=8, B=6, C=2)], ballots=10)
    with pytest.raises(InputError, match=message):
        clerk.hand_count(count)
    assert clerk.hand_count((7, 5, 2, 3))["contests"][0]["winners"] == [0, 1]


def test_a_count_is_printed_and_missing_ballots_can_leave_it_unsettled():
    clerk = sampled()
    assert clerk.hand_count((490, 480, 20), not_found=10)["contests"][0]["winners"] is None
    answer = verify(clerk.record)
    assert "Yes 490; No 480; no valid vote 20; not found 10" in str(answer["checks"])
    assert "does not settle" in answer["risk_summary"]


def test_totals_undone_and_entered_again_are_remarked_on():
    clerk = sampled()
    clerk.do("undo")
    assert not clerk.totals(1, (24, 24, 2))["changes"]
    clerk.do("undo")
    assert clerk.totals(1, (40, 8, 2))["changes"] == [
        {"event": 6, "contest": 0, "before": "continue", "after": "confirm"}
    ]


def test_so_are_entries_undone_and_replaced_by_better_ones():
    clerk = Clerk()
    clerk.enter(*[0] * 5, *[1] * 13)
    for _ in range(13):
        clerk.do("undo")
    while (shown := clerk.enter(0))["phase"] != "done":
        assert not shown["changes"]
    assert shown["counted"] < 18
    assert [change["after"] for change in shown["changes"]] == ["confirm"]


def test_bravo_without_replacement_knows_when_only_a_count_can_confirm(capsys):
    line = (
        "--method bravo --no-replacement --ballots 10000 --risk 5% --reported A=4500 B=2000 C=0 "
        "--round A=45 B=20 not-found=1"
    )
    for command in ("check", "plan"):
        assert "count every ballot by hand" in printed(capsys, f"{command} {line}")[0]
    options = {"contests": [contest(A=450, B=200, C=0)], "method": "bravo", "replacement": False}
    assert Clerk(**options).enter(0, None)["decision"] == "hand-count"


def test_a_test_that_the_unread_ballots_cannot_pass_says_so():
    options = {"method": "bravo", "replacement": False, "ballots": 100, "risk": "5%"}
    options["reported"] = {"A": 30, "B": 20}
    decide = [{"A": 20, "B": 19, "no-vote": blanks} for blanks in (30, 58)]
    assert [tallycheck.check(**options, rounds=[counts])["decision"] for counts in decide] == [
        "continue",
        "hand-count",
    ]


def test_a_plan_leads_with_the_hand_count_where_that_is_less_work(capsys):
    lines = printed(capsys, "plan --method bravo --ballots 1000 --risk 5% --reported A=505 B=495")
    assert lines[0].startswith("A full hand count of the 1,000 ballots")


@pytest.mark.parametrize("path", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_faulty_version_1_records_still_open_whole(path):
    audit, frozen = open_record(path.read_bytes()), json.loads(path.read_bytes())
    assert (audit.setup.fingerprint, audit.events) == (frozen["fingerprint"], frozen["events"])
    assert view(audit, {})["phase"] == "done"


def case(name):
    return tallycheck.verify_file(CASES / f"{name}.json")


def test_verify_on_a_confirmation_that_the_ballots_disprove():
    answer = case("every_ballot_read_loser_won")
    assert "All 40 ballots were read, and B won by 18 to 17" in failures(answer)
    assert answer["risk_limit_met"] is False


def test_verify_on_a_count_of_one_vote():
    answer = case("hand_count_of_one_vote")
    assert "holds 1 vote, where the sample alone had 846" in failures(answer)
    assert "decides nothing" in answer["risk_summary"]


def test_verify_says_first_that_an_optional_seed_breaks_the_guarantee():
    answer = case("seed_rolled_again")
    assert answer["summary"].startswith("The risk limit is not guaranteed")
    assert answer["risk_limit_met"] is None


def test_verify_on_totals_undone():
    remarks = " ".join(case("undo_changes_decision")["remarks"])
    assert "They were A 430; B 416" in remarks
    assert "Event 4 changed the decision in C0 from continue to confirm" in remarks
