"""Live ballot and batch comparison audits."""

import json
from fractions import Fraction
from hashlib import sha256
from itertools import accumulate

import jsonschema
import pytest

import tallycheck
from comparing import ballot_form, batch_form, batch_marks, card_marks, run
from helpers import ROOT, SEED, Clerk, clerk_of, contest, form, refused
from tallycheck import InputError
from tallycheck.audit.discrepancies import discrepancies
from tallycheck.audit.form import setup_json
from tallycheck.audit.record import open_record, record_text, replay
from tallycheck.rules.comparison.betting import COMPARISON_METHODS, BettingTest
from verifying import verify

A, B = (0,), (1,)
CARDS = [A] * 51_000 + [B] * 49_000
SMALL = [A] * 600 + [B] * 380 + [()] * 20
BATCHES = [(100 + 10 * n, (60 + 7 * n, 35 + 2 * n)) for n in range(40)]


def assert_verifies(clerk, met):
    answer = verify(clerk.record)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", met)
    assert record_text(open_record(clerk.record.encode())) == clerk.record
    schema = json.loads((ROOT / "docs" / "record.schema.json").read_text())
    jsonschema.validate(json.loads(clerk.record), schema)
    return answer


@pytest.mark.parametrize(("errors", "draws"), [(0, 309), (1, 697)])
def test_a_ballot_audit_stops_where_the_table_says(errors, draws):
    typed, paper = ballot_form(CARDS, risk="5%"), list(CARDS)
    first_a = next(b for b in Clerk(**typed).drawn(9) if CARDS[b - 1] == A)
    paper[first_a - 1] = B if errors else A
    clerk = run(typed, paper, card_marks)
    assert (clerk.first.decision, clerk.first.drawn) == ("confirm", draws)
    rows = assert_verifies(clerk, True)["contests"][0]["discrepancies"]["rows"]
    assert [row[1:4] for row in rows] == [["A", "B", "2"]] * errors


def test_kaplan_markov_is_colorados():
    clerk = run(
        ballot_form([A] * 1379 + [B] * 842, risk="3%", method="kaplan-markov"),
        [A] * 1379 + [B] * 842,
        card_marks,
    )
    assert clerk.first.drawn == 29
    test = clerk.first.rule.tests[0].test
    assert test.p_value(32, {}) == pytest.approx(0.0190985, abs=1e-7)


def test_evidence_exactly_at_the_threshold_does_not_confirm():
    limits = (Fraction(1, 8), Fraction(1, 8) + Fraction(1, 10**60))
    tests = [BettingTest(COMPARISON_METHODS["macro"], Fraction(2), limit) for limit in limits]
    assert [test.draws_needed({}) for test in tests] == [4, 3]
    assert tests[0].draws_needed({Fraction(1): 1}) is None
    assert tests[0].p_value(3, {Fraction(-1): 2}) == tests[0].p_value(3, {})


@pytest.mark.parametrize(
    ("typed", "paper", "marks", "count"),
    [
        (ballot_form(SMALL), [B] * 200 + SMALL[200:], card_marks, (400, 580, 20)),
        (
            batch_form(BATCHES),
            [(n, votes[::-1]) for n, votes in BATCHES],
            batch_marks,
            (2960, 7860, 980),
        ),
    ],
)
def test_a_wrong_winner_goes_to_the_hand_count(typed, paper, marks, count):
    clerk = run(typed, paper, marks)
    assert clerk.first.decision == "hand-count"
    assert clerk.hand_count(count)["contests"][0]["winners"] == [1]
    assert_verifies(clerk, False)


def test_batches_are_drawn_as_the_records_page_defines():
    lead = sum(a - b for _, (a, b) in BATCHES)
    ends = list(accumulate(-(-(n + a - b) * 10**12 // lead) for n, (a, b) in BATCHES))
    hashes = [int(sha256(f"{SEED},{i}".encode()).hexdigest(), 16) for i in range(1, 201)]
    expected = [1 + sum(end <= h % ends[-1] for end in ends) for h in hashes]
    clerk = run(batch_form(BATCHES), BATCHES, batch_marks)
    assert clerk.drawn(200) == expected
    assert clerk.first.rule.tests[0].test.bound == Fraction(ends[-1], 10**12)
    assert "Batch" in str(assert_verifies(clerk, True)["working"][-1])


@pytest.mark.parametrize(
    ("counted", "taint"),
    [
        ((100, (60, 40)), 0),
        ((100, (57, 43)), Fraction(6, 120)),
        ((100, (63, 37)), Fraction(-6, 120)),
        ((97, (57, 40)), Fraction(6, 120)),
        ((101, (61, 40)), 1),
        (None, 1),
    ],
)
def test_a_batchs_taint(counted, taint):
    clerk = Clerk(**batch_form([(100, (60, 40))] * 50))
    clerk.do("entry", draw=1, marks=batch_marks(counted))
    assert dict(clerk.first.rule.tests[0].taints) == ({taint: 1} if taint else {})
    is_overfull = "more ballots than its manifest" in str(verify(clerk.record)["remarks"])
    assert is_overfull == (counted is not None and counted[0] > 100)


def test_a_batchs_votes_must_fit_its_count_and_a_full_count_may_find_more_ballots():
    clerk = Clerk(**batch_form([(100, (60, 40))] * 50))
    with refused("batch.0"):
        clerk.do("entry", draw=1, marks=batch_marks((99, (60, 40))))
    clerk.do("entry", draw=1, marks=batch_marks((101, (61, 40))))
    counts = [{"votes": [3001, 2000], "no_vote": 0}]
    assert clerk.do("hand_count", contests=counts, not_found=0, extra=1)["decision"] == "counted"
    assert_verifies(clerk, False)


@pytest.mark.parametrize("version", [2, 3])
def test_one_stream_of_batches_serves_two_contests(version):
    typed = batch_form(BATCHES)
    close = [[n // 2 + 5, n // 2 - 5] for n, _ in BATCHES]
    typed["contests"].append(
        contest("Close", Yes=sum(y for y, _ in close), No=sum(n for _, n in close))
    )
    typed["comparison"]["contests"].append({"totals": close})
    clerk, decisions = clerk_of(version, **typed), set()
    assert clerk.audit.setup.weights[0] == 110 * 10**12 // 400
    shown = clerk.view()
    while shown["phase"] == "entering":
        unit = shown["card"]["ballot"] - 1
        votes = [list(BATCHES[unit][1]), [close[unit][0] - 2, close[unit][1] + 2]]
        shown = clerk.do(
            "entry", draw=shown["card"]["draw"], marks={"ballots": BATCHES[unit][0], "votes": votes}
        )
        decisions.add(tuple(clerk.audit.decisions))
    assert {first for first, second in decisions if second != "confirm"} == {"continue", "confirm"}
    assert_verifies(clerk, True)


def test_a_record_with_no_card_is_drawn_and_never_found():
    cards = [A] * 70 + [B] * 20 + [A] * 10
    clerk = run(ballot_form(cards, unlisted=10, first_round=40), cards, card_marks)
    unlisted = [n for n, ballot in enumerate(clerk.drawn(40), 1) if ballot > 90]
    assert clerk.first.rule.tests[0].taints == {1: len(unlisted)}
    assert {found.paper.words for _, found in discrepancies(clerk.audit)} == {"In no manifest"}
    with pytest.raises(InputError, match="in no manifest"):
        clerk.do("entry", draw=unlisted[0], readings={"0": [0]})
    assert verify(clerk.record)["verdict"] == "verified"


def test_a_compared_entry_changes_only_with_a_reason_which_verify_shows():
    clerk = Clerk(**ballot_form(SMALL))
    true = card_marks(SMALL[clerk.audit.stream.unit(0) - 1])
    clerk.do("entry", draw=1, marks=None)
    with pytest.raises(InputError, match="nothing to undo"):
        clerk.do("undo")
    with refused("reason"):
        clerk.do("correction", draw=1, marks=true, reason=" ")
    clerk.do("correction", draw=1, marks=true, reason="It was in the next box")
    assert not clerk.first.rule.tests[0].taints
    assert 'removed a discrepancy. The reason given is "It was' in str(
        verify(clerk.record)["checks"]
    )


def test_rounds_are_free_and_sized_for_no_more_discrepancies():
    clerk = run(ballot_form(CARDS, risk="5%", first_round=100), CARDS, card_marks)
    assert clerk.desk.next_round()["size"] == 209
    assert clerk.do("round", size=7)["phase"] == "entering"
    with pytest.raises(InputError, match="takes no totals"):
        clerk.totals(2, (4, 3, 0))


def test_the_fingerprint_covers_the_records_and_the_votes_must_be_theirs():
    setups = [setup_json(form(**ballot_form(cards))) for cards in (SMALL, SMALL[::-1])]
    assert len({replay(setup, []).setup.fingerprint for setup in setups}) == 2
    for setup in (setups[0], setup_json(form(**batch_form(BATCHES)))):
        setup["contests"][0]["candidates"][0]["votes"] += 1
        with refused("comparison"):
            replay(setup, [])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cards": "AAAA"}, "has 3 cards"),
        ({"cards": "?"}, "base64"),
        ({"patterns": [[], [0]]}, "not listed"),
        ({"patterns": [[], [0], [2]]}, "A mark"),
    ],
)
def test_damaged_records_are_refused(change, message):
    setup = setup_json(form(**ballot_form(SMALL)))
    setup["comparison"]["contests"][0] |= change
    with pytest.raises(InputError, match=message):
        replay(setup, [])


def test_the_export_given_beside_its_record_is_known_by_its_hash(tmp_path):
    export = tmp_path / "totals.csv"
    export.write_text("Batch Name,A,B\nBox 1,60,35\n")
    typed = batch_form(BATCHES)
    typed["comparison"]["files"] = [
        {"file": "t", "sha256": sha256(export.read_bytes()).hexdigest()}
    ]
    (tmp_path / "record.json").write_text(Clerk(**typed).record)
    files = tallycheck.verify_file(tmp_path)["files"]
    assert [file["used"] for file in files] == [True, True]
