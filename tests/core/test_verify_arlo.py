"""Made-up Arlo reports: honest ones are never accused, and altered ones never pass."""

import io
import re

import openpyxl
import pytest

from made_up_arlo import SEED, MadeUpAudit, Race, draws, random_audit, text_of
from tallycheck import InputError
from tallycheck.audit.contest import MAX_CANDIDATES, MAX_PAIRS
from tallycheck.commands import verification
from tallycheck.files.tables.reader import File
from tallycheck.quantities import MAX_DRAWS
from verifying import altered, assert_says, has, ids, lines, verdict, verify

WEAK = ("Ash", "Birch")
COUNCIL = {"Ash": 90, "Birch": 80, "Cedar": 20, "Dogwood": 10}
TABULATORS = {"East": [(None, "E1", 50)], "West": [("T1", "1", 25), ("T2", "1", 25)]}
PLAIN = MadeUpAudit()
REPORT, MANIFESTS = PLAIN.report, PLAIN.manifests


def checked(audit, **more):
    return verify(audit.report, audit.manifests, **more)


def finding(answer):
    return answer["verdict"], answer["risk_limit_met"]


def decisions(answer):
    return [(c["name"], c["decision"], c["p_value"]) for c in answer["contests"]]


def remarks(answer):
    return " ".join(answer["remarks"])


def changed(old, new, audit=PLAIN):
    assert old in audit.report
    return verify(audit.report.replace(old, new, 1), audit.manifests)


def test_the_generator_gives_a_ticket_that_arlo_published():
    ballot = (("J1", None, "1"), 3)
    assert next(draws("1234567890", [ballot])) == ("0.088404500051420169", ballot)


def test_the_whole_answer_for_a_plain_report():
    answer = verify(REPORT, MANIFESTS, seed=SEED)
    p_value = float(PLAIN.rows[10][5])
    assert_says(
        lines(answer, "passed"),
        f"seed: {SEED}",
        "tickets: 20",
        "round-draws: 20…1",
        "ballot-draw: 20…100…2",
        "reported-votes:",
        "sampled-votes:",
        "round-totals: 1",
        f"p-values: BRAVO…{p_value:.4g}…1",
    )
    assert (answer["kind"], len(answer["checks"]), len(answer["remarks"])) == ("Arlo report", 8, 1)
    assert decisions(answer) == [("Mayor", "confirm", pytest.approx(p_value))]
    assert len(answer["contests"][0]["draws"]["rows"]) == 20
    assert (answer["risk_limit_met"], answer["contests"][0]["risk_limit"]) == (True, 0.1)
    ticket, ((place, _, batch), position) = next(draws(SEED, PLAIN.ballots(Race())))
    drawn, decided = answer["working"]
    assert drawn["title"].endswith(f"({place}, batch {batch}, ballot {position}), ticket {ticket}")
    assert ticket in str(drawn["lines"])
    assert decided["title"] == "Mayor: Ash over Birch, round 1"


def test_the_working_of_every_draw_reaches_its_ticket():
    audit = MadeUpAudit([Race(ballots=100)], {"East": [(None, "E1", 2)]}, (4,))
    stream = draws(SEED, audit.ballots(Race()))
    for number in range(1, 5):
        shown = checked(audit, show_draw=number)["working"][0]
        assert next(stream)[0] in str(shown["lines"])
    assert len(checked(audit, show_draw=5)["working"]) == 1


@pytest.mark.parametrize("number", range(12))
def test_honest_audits_of_many_shapes_are_consistent(number):
    audit = random_audit(number)
    last = {row[1]: row[4] for row in audit.rows if len(row) == 8 and row[2] == "Targeted"}
    assert finding(checked(audit)) == ("verified", set(last.values()) == {"Yes"})


@pytest.mark.parametrize("targeted", [True, False])
def test_the_limit_must_be_met_in_every_targeted_contest(targeted):
    answer = checked(MadeUpAudit([Race(), Race("Levy", marks=WEAK, targeted=targeted)]))
    assert finding(answer) == ("verified", not targeted)
    assert ("has not been met" in answer["risk_summary"]) == targeted
    assert [contest["decision"] for contest in answer["contests"]] == ["confirm", "continue"]
    assert answer["contests"][1]["p_value"] == 1


def test_a_printed_tabulator_is_part_of_the_ticket():
    audit = MadeUpAudit(places={"West": [("T1", "1", 50), ("T2", "1", 50)]})
    assert verdict(audit.report) == "incomplete"
    assert verdict(audit.report, [("", *audit.manifests[0][1:])]) == "verified"
    assert has(changed("West,T1", "West,T2", audit), "failed tickets: tabulator T2, batch 1")


def test_a_tabulator_that_is_hashed_but_not_printed():
    audit = MadeUpAudit(places=TABULATORS, sizes=(40,))
    assert "Tabulator" not in audit.report
    assert finding(checked(audit)) == ("verified", True)
    without = verify(audit.report, audit.manifests[:1])
    assert without["verdict"] == "incomplete"
    (waiting,) = (c for c in without["checks"] if c["id"] == "tabulator-tickets")
    assert (waiting["status"], "West" in waiting["title"]) == ("unchecked", True)
    renamed = [audit.manifests[0], ("West", "w", audit.manifests[1][2].replace("T2", "T3"))]
    assert verdict(audit.report, renamed) == "mismatch"
    assert verdict(audit.report.replace(SEED, "1" + SEED)) == "mismatch"


def test_a_printed_column_of_tabulators_excuses_no_ticket():
    audit = MadeUpAudit(places={"East": [("T1", "E1", 50)], "West": [("T2", "W1", 50)]})
    assert verdict(audit.report.replace("T2", "T3")) == "mismatch"


def test_a_manifest_may_have_tabulators_that_arlos_copy_lacked():
    extra = ("", "x", "Tabulator,Batch Name,Number of Ballots\nT,W1,40\n")
    assert verdict(REPORT, [MANIFESTS[0], extra]) == "verified"


@pytest.mark.parametrize(
    "seed",
    [f"{SEED} ", f" {SEED}", f"{SEED}\u00a0", f"\ufeff{SEED}", f"1\u200b{SEED}", f"{SEED}\t"],
)
def test_a_seed_keeps_what_cannot_be_seen(seed):
    audit = MadeUpAudit(seed=seed)
    answer = checked(audit, seed=re.sub(r"\D", "", seed))
    assert answer["verdict"] == "verified"
    assert ascii(seed) in remarks(answer)
    assert (ids(answer, "unchecked"), answer["missing"]) == (["seed"], [])
    assert not lines(checked(audit, seed=seed))
    assert "Try it without" not in remarks(checked(audit))
    assert has(checked(audit, seed="7"), 'failed seed: "7"')


def test_a_workbook_keeps_the_seeds_space():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in MadeUpAudit(seed=f"{SEED} ").rows:
        book.active.append(row)
    book.save(data)
    answer = verification.verify([File("r", data.getvalue())], [], None, None, None)[0]
    assert has(answer, "passed tickets: 20")


def test_spaces_added_after_the_audit_are_not_hashed():
    answer = verify(re.sub(f",({SEED}|E1|W1),", r", \1 ,", REPORT), MANIFESTS)
    assert answer["verdict"] == "verified"
    assert "invisible" not in remarks(answer)
    marked = [(place, name, text.replace("E1", "E\u200b1")) for place, name, text in MANIFESTS]
    assert verdict(REPORT, marked) == "verified"


@pytest.mark.parametrize("mark", ["\u200b", "\ufeff", "\u200e", "\u00ad", "\u00a0"])
def test_names_keep_what_cannot_be_seen(mark):
    # The small batches are not drawn, but would be under another spelling.
    batches = [(f"T{mark}1", f"Bin{mark}{b}", 2) for b in range(25)]
    audit = MadeUpAudit(places={f"Ea{mark}st": batches, " West ": [("T", "'-1", 50)]})
    assert finding(checked(audit)) == ("verified", True)
    assert verdict(audit.report) == "incomplete"


def test_contests_and_candidates_keep_their_spaces():
    race = Race(" Mayor ", {" Ash ": 70, " Bir\u200bch ": 30}, (" Ash ", " Ash ", " Bir\u200bch "))
    assert checked(MadeUpAudit([race]))["verdict"] == "verified"


@pytest.mark.parametrize("lost", ["E2", "West", "E1"])
@pytest.mark.parametrize("where", ["East", "West"])
def test_ballots_not_found_count_only_where_a_contest_is_held(where, lost):
    levy = Race("Levy", {"Ash": 30, "Birch": 10}, targeted=False, where=(where,))
    audit = MadeUpAudit([Race(), levy], lost=(lost,))
    assert checked(audit)["verdict"] == "verified"
    rows = audit.rows
    head, _, stated = rows[12][-1].rpartition(" ")
    # Where no ballot was found, the report cannot show whether the contest was held.
    for wrong in {int(stated) + (11 if lost == "West" else 1), 0 if lost != "West" else 19}:
        text = text_of(altered(rows, (12, -1), f"{head} {wrong}"))
        assert (has(verify(text), f"failed round-totals: not found…found {wrong}")) == (
            wrong != int(stated)
        )


def test_a_contest_held_in_some_jurisdictions():
    places = {"East": [(None, "E", 100)], "West": [(None, "W", 100)], "Isle": [(None, "I", 1)]}
    audit = MadeUpAudit([Race(where=("East", "Isle"))], places)
    assert "Isle," not in audit.report
    answer = checked(audit)
    assert answer["verdict"] == "verified"
    assert has(answer, "passed ballot-draw: 101…2")
    assert 'no ballot from "Isle". Its jurisdictions are "East"' in remarks(answer)
    assert "101 ballots cast, but these manifests hold 100" in remarks(
        verify(audit.report, audit.manifests[:1])
    )
    for ballots, expected in [(100, "verified"), (200, "incomplete"), (201, "mismatch")]:
        answer = checked(MadeUpAudit([Race(where=("East",), ballots=ballots)], places))
        assert answer["verdict"] == expected
        assert (has(answer, "unchecked jurisdictions: West")) == (ballots == 200)
    assert has(answer, "failed ballot-draw: cover West")


@pytest.mark.parametrize(("ballots", "cause"), [(40, True), (41, False)])
def test_arlos_shortcut_is_named_and_does_not_meet_the_limit(ballots, cause):
    reported = {"Ash": 25, "Birch": 22, "Cedar": 18, "Dogwood": 15}
    race = Race("Council", reported, ("Ash, Cedar", "Birch, Dogwood"), winners=2, ballots=ballots)
    answer = checked(MadeUpAudit([race], sizes=(8, 12)))
    assert finding(answer) == ("mismatch" if cause else "verified", False)
    assert has(answer, "failed p-values: BRAVO") == cause


def test_the_shortcut_counts_a_ballot_not_found_for_every_loser():
    race = Race(reported={"Ash": 20, "Birch": 10, "Cedar": 9}, ballots=40)
    audit = MadeUpAudit([race], lost=("East", "West"))
    assert has(checked(audit), "failed p-values: BRAVO")
    for edit in [("1,1,40", "1,1,41"), ("BRAVO", "MINERVA"), ("Yes,0,", "Yes,0.01,")]:
        assert has(changed(*edit, audit), "failed p-values:")
        assert not has(changed(*edit, audit), "failed p-values: BRAVO")


def test_the_shortcut_is_no_mismatch_if_the_limit_was_met_anyway():
    race = Race("Council", COUNCIL, ("Ash, Birch",), winners=2)
    answer = checked(MadeUpAudit([race], sizes=(50,)))
    assert finding(answer) == ("verified", True)
    assert "met anyway" in remarks(answer)


@pytest.mark.parametrize(
    "result",
    [
        "OVERVOTE; Ash, Birch",
        "BLANK",
        "CONTEST_NOT_ON_BALLOT",
        "CANT_AGREE",
        "INVALID_WRITE_IN",
        "Birch, INVALID_WRITE_IN",
        "Birch; COMMENT: torn, Ash\nsmudged",
    ],
)
def test_every_kind_of_result_is_counted_as_arlo_counts_it(result):
    assert checked(MadeUpAudit([Race(marks=("Ash", result))]))["verdict"] == "verified"


def test_a_name_may_hold_a_comma():
    race = Race(reported={"Ash, Jr": 80, "Ash": 20}, marks=("Ash, Jr",))
    report = re.sub(r"; Ash: 20; Ballots", "; Ash: 0; Ballots", MadeUpAudit([race]).report)
    assert has(verify(report), "passed round-totals: 1")


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("AUDITED,Ash", "AUDITED,Elm", 'failed round-totals: East…"Elm"'),
        ("AUDITED,Ash", 'AUDITED,"Ash, Birch"', 'failed round-totals: "Ash, Birch"'),
        ("AUDITED,Ash", "AUDITED,BLANK", "failed round-totals: Round 1, Ash"),
        ("AUDITED,Ash", "NOT_AUDITED,Ash", 'failed round-totals: "NOT_AUDITED"'),
        ("AUDITED,Ash", "NOT_FOUND,Ash", "failed round-totals: not found…found 0"),
        ("Targeted,20,Yes", "Targeted,21,Yes", "failed round-draws: expected 21, found 20"),
        ("Targeted,20,Yes", "Targeted,19,Yes", "failed sampled-votes: 19, found 20"),
        ("20,Yes", "20,No", "failed p-values: expected Yes, found No"),
        ("Yes,0.", "Yes,0.1", 'failed p-values: Round 1…found "0.1'),
        ("Yes,0.", "Yes,x", 'failed p-values: "x'),
        ("1,1,100", "1,1,99", "failed reported-votes: Mayor…99…100"),
        (f"{SEED},Yes", f"{SEED},No", "failed report-kind: Online Data Entry"),
        ("Round 1: ", "Round 2: ", "failed round-draws: round 1…expected 20"),
        ("Round 1: 0.", "Round 1: 0.0", 'failed tickets: expected 0.…found "0.0'),
        ("East,E1,", "East,E2,", "failed ballot-draw: expected East, batch E1…E2"),
    ],
)
def test_an_altered_report_is_a_mismatch(old, new, fault):
    answer = changed(old, new)
    assert (*finding(answer), decisions(answer)[0][1]) == ("mismatch", None, "unknown")
    assert has(answer, fault)


def test_rows_lost_repeated_or_put_in_the_wrong_round():
    rows = PLAIN.rows
    assert has(verify(text_of([*rows, rows[-1]])), "failed tickets: twice")
    assert has(verify(text_of([*rows, ["East", "E9", 1]])), "failed tickets: E9")
    assert has(verify(text_of(rows[:-1])), "failed round-draws: expected 20")
    empty = verify(text_of(MadeUpAudit(online=False).rows[:12]))
    assert empty["verdict"] == "incomplete"
    assert has(empty, "unchecked draw:")
    text = MadeUpAudit(sizes=(3, 3), online=False).report
    swapped = re.sub(r"Round ([12]):", lambda match: f"Round {3 - int(match[1])}:", text)
    assert has(verify(swapped), "failed round-draws: round 1…round 2")


@pytest.mark.parametrize(("places", "expected"), [(9, "verified"), (8, "mismatch")])
def test_a_ticket_needs_nine_digits(places, expected):
    assert verdict(re.sub(rf"(0\.\d{{{places}}})\d{{9,}}", r"\1", REPORT), MANIFESTS) == expected


def test_a_vote_on_a_ballot_not_found_is_pointed_out():
    audit = MadeUpAudit([Race(marks=("Ash",))], lost=("West",))
    assert "keep a vote" not in remarks(checked(audit))
    lost = audit.rows[10][-1].rpartition(" ")[2]
    answer = verify(audit.report.replace("NOT_FOUND,", "NOT_FOUND,Ash"))
    assert f"Mayor, round 1: {lost} draws are marked not found" in remarks(answer)


@pytest.mark.parametrize(
    ("form", "shift", "fits"),
    [
        (".10f", 1e-10, False),
        (".9f", 0, True),
        (".9f", 1e-9, False),
        (".8f", 0, False),
        (".2E", 0, True),
        (".2e", 0, True),
        (".2E", 1e-6, False),
    ],
)
def test_a_p_value_may_be_rounded_only_as_a_spreadsheet_does(form, shift, fits):
    audit = MadeUpAudit([Race(marks=("Ash",))])
    answer = changed(audit.rows[10][5], format(1.6**-20 + shift, form), audit)
    assert (answer["verdict"] == "verified") == fits


def test_p_values_at_the_ends_of_the_range():
    tiny = MadeUpAudit([Race(marks=("Ash",))], sizes=(49,))
    assert "<0.0000000001" in tiny.report
    assert checked(tiny)["verdict"] == "verified"
    small = MadeUpAudit([Race(marks=("Ash",))], sizes=(48,))
    for text in ("<0.0000000001", "NaN", "Infinity"):
        assert changed(small.rows[10][5], text, small)["verdict"] == "mismatch"
    large = MadeUpAudit([Race(marks=("Birch",))], sizes=(2,))
    assert changed("No,1.0,", "No,6.25,", large)["verdict"] == "verified"
    assert has(changed("No,1.0,", "No,2,", large), "failed p-values: expected 1.0000000000")
    assert has(changed("No,1.0,", "Yes,1.0,", large), "failed p-values: expected No, found Yes")
    assert changed(PLAIN.rows[10][5], f"{float(PLAIN.rows[10][5]):.0E}")["verdict"] == "mismatch"


def test_bravo_stops_on_equality():
    race = Race(reported={"Ash": 100, "Birch": 0}, marks=("Ash",))
    assert finding(checked(MadeUpAudit([race], sizes=(2,), risk=25))) == ("verified", True)


@pytest.mark.parametrize(("method", "met"), [("BRAVO", False), ("PROVIDENCE", True)])
def test_only_bravo_tests_a_pair_again(method, met):
    race = Race(marks=("Ash",) * 8 + ("Birch",) * 30)
    answer = checked(MadeUpAudit([race], sizes=(8, 20), method=method))
    assert finding(answer) == ("verified", met)
    assert (has(answer, "unchecked later-sizes:")) == met
    assert not has(checked(MadeUpAudit(method=method)), "unchecked later-sizes:")


def test_a_contest_with_no_loser_or_no_winner():
    assert finding(checked(MadeUpAudit([Race(winners=2)], sizes=(5, 5)))) == ("verified", True)
    tie = MadeUpAudit([Race(reported={"Ash": 50, "Birch": 50})], sizes=(5, 5))
    assert finding(checked(tie)) == ("verified", False)


def test_a_round_that_is_not_finished():
    answer = checked(MadeUpAudit(finished=False))
    assert finding(answer) == ("incomplete", False)
    assert "Mayor: round 1 is not finished." in answer["remarks"]
    assert has(answer, "unchecked p-values:")
    assert finding(checked(MadeUpAudit(sizes=(1, 9), finished=False))) == ("verified", False)
    rows = MadeUpAudit(sizes=(1, 19)).rows
    rows[10][4:7] = "No", "", ""
    answer = verify(text_of(rows))
    assert finding(answer) == ("mismatch", False)
    assert has(answer, "failed p-values:")


def hand_tally(ash, birch, size=100, listed=None):
    rows = MadeUpAudit(online=False).rows[:10]
    return [
        *rows,
        [1, "Mayor", "Targeted", size, "Yes", "0", "x", f"Ash: {ash}; Birch: {birch}"],
        ["######## FULL HAND TALLY BATCH RESULTS ########"],
        ["Jurisdiction Name", "Batch Name", "Ash", "Birch"],
        ["East", "E1", 10, 10],
        ["West", "W1", (listed or ash) - 10, birch - 10],
    ]


@pytest.mark.parametrize(
    ("ash", "birch", "remark"),
    [(60, 40, "Ash, as"), (40, 60, "Birch, NOT as"), (50, 50, "a tie, NOT as")],
)
def test_a_full_hand_tally_decides(ash, birch, remark):
    text = text_of(hand_tally(ash, birch))
    answer = verify(text)
    assert finding(answer) == ("verified", False)
    assert f"Mayor was counted by hand: {remark} reported." in answer["remarks"]
    assert decisions(answer) == [("Mayor", "counted", 0)]
    assert has(answer, "unchecked draw:")
    older = text.replace("FULL HAND TALLY ", "").replace("Vote Totals", "Tabulated Votes")
    assert (
        verdict(older.replace("Audit Math Type", "Other").replace("Audit Type", "")) == "verified"
    )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (hand_tally(60, 40, listed=59), "failed hand-tally: Ash…expected 59, found 60"),
        (hand_tally(60, 40, size=99), "failed hand-tally: expected 100, found 99"),
        (hand_tally(61, 40), "failed hand-tally: 100…found 101"),
        (PLAIN.rows + hand_tally(60, 40)[11:], "failed report-kind: hand tally"),
    ],
)
def test_a_hand_tally_must_add_up(rows, fault):
    assert has(verify(text_of(rows)), fault)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("BALLOT_POLLING", "HYBRID", "of a hybrid audit"),
        ("BRAVO", "RAIRE", "of a ranked-choice audit"),
        ("# ROUNDS", "# OTHER", "no ROUNDS section"),
        ("1,Mayor", "1,Levy", "Row 11, Contest Name: the report must list it exactly once"),
        ("1,Mayor", "2,Mayor", "Row 11, Round Number: expected round 1 of Mayor"),
        ("1,Mayor,Targeted", "1,Mayor,Opportunistic", "Row 11, Targeted"),
        ("Targeted,1,1", "Targeted,3,1", "Row 3, Number of Winners: it does not fit"),
        ("Targeted,1,1", "Targeted,0,1", "Row 3, Number of Winners: it does not fit"),
        ("Birch: 20", "Elm: 20", "Row 11, Audited Votes: the candidates are not"),
        ("loser): 0", "loser): 99999999", "Mayor: a sample may hold at most"),
        ("10%", "ten", "Row 7, Risk Limit"),
        (SEED, "", "Row 7, Random Seed"),
    ],
)
def test_a_report_that_cannot_be_read_names_the_place(old, new, message):
    with pytest.raises(InputError, match=message):
        changed(old, new)


@pytest.mark.parametrize(
    ("shown", "true"), [("3.14159E+19", SEED), ("31415926535897900000", SEED), (SEED, f"00{SEED}")]
)
def test_a_seed_that_a_spreadsheet_changed(shown, true):
    text = MadeUpAudit(seed=true).report.replace(true, shown).replace("\r\n", ",,,\n")
    answer = verify(text, MANIFESTS, seed=true)
    assert answer["verdict"] == "verified"
    assert "checked against the published seed" in remarks(answer)
    assert (has(verify(text), f"failed tickets: {shown}…rounded")) == (true == SEED)
    assert ("rounded by a spreadsheet" in remarks(verify(text))) == (true == SEED)
    for other in ("32" + SEED[2:], "0", "x"):
        assert has(verify(text, seed=other), f'failed seed: expected "{other}", found "{shown}"')


def test_a_seed_one_digit_off_is_a_mismatch():
    assert has(verify(REPORT, MANIFESTS, seed=SEED[:-1] + "5"), "failed seed:")
    assert has(verify(REPORT, seed="3.14159E+19"), "failed seed: 3.14159E+19…rounded")


def test_manifests_are_matched_by_name_file_name_or_contents():
    twins = MadeUpAudit(places={"Ash County": [(None, "1", 50)], "Old Ash": [(None, "1", 50)]})
    text = twins.manifests[0][2]
    for first, second, expected in [
        (("ash county", "a"), ("OLD-ASH", "b"), "verified"),
        (("", "old_ash.csv"), ("", "ash.csv"), "verified"),
        (("", "a"), ("", "ash.csv"), "verified"),
        (("", "a"), ("Old Ash", "b"), "verified"),
        (("", "a"), ("", "b"), "incomplete"),
        (("", "ash.csv"), ("", "Ash.csv"), "incomplete"),
        (("Old Ash", "a"), ("Old Ash", "b"), "incomplete"),
    ]:
        answer = verify(twins.report, [(*first, text), (*second, text)])
        assert answer["verdict"] == expected, (first, second)
    assert has(answer, "unchecked manifest-used: Old Ash")
    assert has(answer, "unchecked ballot-draw: Ash County")
    unnamed = [("", name, text) for _, name, text in reversed(MANIFESTS)]
    answer = verify(REPORT, [*unnamed, ("", "spare", "Batch,Ballots\nZ,5\n")])
    assert "0.csv was taken as the manifest of East." in answer["remarks"]
    assert has(answer, "unchecked manifest-matched:")
    assert verdict(REPORT, [MANIFESTS[0], ("", "w", "Batch,Ballots\nW1,5\n")]) == "mismatch"


def test_a_manifest_is_matched_by_holding_every_sampled_ballot():
    places = {name: [(None, name, 1)] for name in ("A", "B", "C")}
    audit = MadeUpAudit([Race(ballots=100)], places)
    assert (
        verdict(audit.report, [("", name, text) for _, name, text in audit.manifests]) == "verified"
    )


def test_a_file_name_outweighs_contents():
    audit = MadeUpAudit(places={"Ash": [(None, "1", 50)], "Old Ash": [(None, "2", 50)]})
    text = audit.manifests[1][2]
    answer = verify(audit.report, [("", "a", text), ("", "old ash", text)])
    assert "old ash was taken as the manifest of Old Ash." in answer["remarks"]


def test_a_hand_tally_of_a_vote_for_two():
    answer = verify(text_of(hand_tally(100, 100)).replace("Targeted,1,1", "Targeted,2,2"))
    assert answer["verdict"] == "verified"
    assert "counted by hand" not in remarks(answer)


def test_a_draw_in_a_round_that_the_report_lacks():
    rows = MadeUpAudit(sizes=(3, 1), online=False).rows
    assert has(
        verify(text_of(rows[:11] + rows[12:])), "failed round-draws: round 2…expected 0, found 1"
    )


@pytest.mark.parametrize("cells", [("Yes", "", ""), ("No", "", "2030-01-02")])
def test_a_finished_round_needs_its_p_value(cells):
    rows = PLAIN.rows
    rows[10][4:7] = cells
    assert has(verify(text_of(rows)), 'failed p-values: found ""')


def test_a_hand_tally_of_no_ballots():
    text = text_of(hand_tally(60, 40, size=0)).replace("1,1,100", "1,1,1")
    assert has(verify(text), "failed hand-tally: expected 1, found 0")


def test_the_most_rounds_and_pairs_that_a_report_may_hold():
    def report(rounds=1, seats=1, candidates=2):
        votes = "; ".join(f"C{number}: 0" for number in range(candidates))
        rows = altered(altered(PLAIN.rows[:10], (2, 2), seats), (2, 5), votes)
        rows += [[n + 1, "Mayor", "Targeted", 1, "No", "", "", votes] for n in range(rounds)]
        return text_of(rows)

    assert [verdict(report(rounds)) for rounds in (100, 101)] == ["incomplete", "refused"]
    most = 2 * MAX_PAIRS // MAX_CANDIDATES
    assert verdict(report(seats=most, candidates=MAX_CANDIDATES)) == "incomplete"
    assert verdict(report(seats=most + 1, candidates=MAX_CANDIDATES)) == "refused"


def test_the_most_draws_that_a_report_may_hold():
    rows = altered(MadeUpAudit(finished=False).rows, (10, 7), f"Ash: {MAX_DRAWS}; Birch: 0")
    assert verdict(text_of(rows)) == "incomplete"


def test_the_p_value_of_a_hand_tally_is_0_and_no_other_is_above_1():
    large = text_of(hand_tally(MAX_DRAWS + 1, 10, size=10**9)).replace("1,1,100", f"1,1,{10**9}")
    assert has(verify(large), "passed p-values: p = 0")
    losing = checked(MadeUpAudit([Race(marks=("Birch",))]))
    assert has(losing, "passed p-values: BRAVO…p = 1")


def test_every_wrong_ticket_is_counted():
    assert re.search(r"\d+ more", lines(changed(SEED, "7"), "failed")[0])


def test_a_jurisdiction_passed_over_only_at_the_last_draw():
    places = {"East": [(None, "E", 50)], "West": [(None, "W", 50)]}
    stream = draws(SEED, MadeUpAudit(places=places).ballots(Race()))
    order = [next(stream)[1][0][0] for _ in range(20)]
    size = next(n for n, place in enumerate(order, 1) if place != order[0])
    audit = MadeUpAudit([Race(where=(order[0],), ballots=99)], places, (size,))
    assert has(checked(audit), "unchecked jurisdictions:")


def test_no_jurisdiction_is_added_to_a_contest_that_has_all_its_ballots():
    places = {"East": [(None, "E", 100)], "Isle": [(None, "I", 1)]}
    answer = checked(MadeUpAudit([Race(where=("East",))], places))
    assert has(answer, "passed ballot-draw: 100…1")
