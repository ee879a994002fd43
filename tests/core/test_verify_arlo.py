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
from verifying import altered, failures, lines, verdict, verify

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
    assert lines(answer, "passed") == [
        f"The seed is the one that was published: It is {SEED}.",
        "Every ticket number follows from the seed: All 20 tickets were computed again.",
        "Mayor: each round holds the next draws, as many as its sample size: 20 draws in 1 round.",
        "Mayor: the sampled ballots are exactly the ones the seed selects: All 20 draws were made "
        "again, from 100 ballots in 2 jurisdictions.",
        "The reported votes fit in the ballots cast: In every contest.",
        "Mayor: the votes fit in the ballots drawn: No round has more votes than its draws could "
        "hold.",
        "Mayor: the round totals match the single ballots: 1 round added up again.",
        'Mayor: each p-value and "Risk Limit Met?" follows from the totals: '
        f"BRAVO: p = {p_value:.4g} after round 1.",
    ]
    assert (answer["kind"], len(answer["checks"]), len(answer["remarks"])) == ("Arlo report", 8, 1)
    assert decisions(answer) == [("Mayor", "confirm", pytest.approx(p_value))]
    assert len(answer["contests"][0]["draws"]["rows"]) == 20
    assert "risk limit of 10% was met" in answer["risk_summary"]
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
    assert "tabulator T2, batch 1" in failures(changed("West,T1", "West,T2", audit))


def test_a_tabulator_that_is_hashed_but_not_printed():
    audit = MadeUpAudit(places=TABULATORS, sizes=(40,))
    assert "Tabulator" not in audit.report
    assert finding(checked(audit)) == ("verified", True)
    without = verify(audit.report, audit.manifests[:1])
    assert without["verdict"] == "incomplete"
    assert "The tickets of West follow from the seed: They do not" in str(lines(without))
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
    assert "differ only in characters that cannot be seen" in lines(answer)[0]
    assert not lines(checked(audit, seed=seed))
    assert "Try it without" not in remarks(checked(audit))
    assert "The seed: expected" in failures(checked(audit, seed="7"))


def test_a_workbook_keeps_the_seeds_space():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in MadeUpAudit(seed=f"{SEED} ").rows:
        book.active.append(row)
    book.save(data)
    answer = verification.verify([File("r", data.getvalue())], [], None, None, None)[0]
    assert "All 20 tickets" in lines(answer, "passed")[0]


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
        assert ("not found: expected" in failures(verify(text))) == (wrong != int(stated))


def test_a_contest_held_in_some_jurisdictions():
    places = {"East": [(None, "E", 100)], "West": [(None, "W", 100)], "Isle": [(None, "I", 1)]}
    audit = MadeUpAudit([Race(where=("East", "Isle"))], places)
    assert "Isle," not in audit.report
    answer = checked(audit)
    assert answer["verdict"] == "verified"
    assert "from 101 ballots in 2 jurisdiction" in str(lines(answer, "passed"))
    assert 'no ballot from "Isle". Its jurisdictions are "East"' in remarks(answer)
    assert "101 ballots cast, but these manifests hold 100" in remarks(
        verify(audit.report, audit.manifests[:1])
    )
    for ballots, expected in [(100, "verified"), (200, "incomplete"), (201, "mismatch")]:
        answer = checked(MadeUpAudit([Race(where=("East",), ballots=ballots)], places))
        assert answer["verdict"] == expected
        assert ("selects ballots in West too" in str(lines(answer))) == (ballots == 200)
    assert "may not cover West" in failures(answer)


@pytest.mark.parametrize(("ballots", "cause"), [(40, True), (41, False)])
def test_arlos_shortcut_is_named_and_does_not_meet_the_limit(ballots, cause):
    reported = {"Ash": 25, "Birch": 22, "Cedar": 18, "Dogwood": 15}
    race = Race("Council", reported, ("Ash, Cedar", "Birch, Dogwood"), winners=2, ballots=ballots)
    answer = checked(MadeUpAudit([race], sizes=(8, 12)))
    assert finding(answer) == ("mismatch" if cause else "verified", False)
    assert ("once the sampled votes reach the number of ballots" in failures(answer)) == cause
    assert "revised" not in failures(answer)


def test_the_shortcut_counts_a_ballot_not_found_for_every_loser():
    race = Race(reported={"Ash": 20, "Birch": 10, "Cedar": 9}, ballots=40)
    audit = MadeUpAudit([race], lost=("East", "West"))
    assert "once the sampled votes" in failures(checked(audit))
    assert "revised" in failures(changed("Mayor,Targeted,1,1,40", "Mayor,Targeted,1,1,41", audit))
    assert "revised" in failures(changed("BRAVO", "MINERVA", audit))
    assert "revised" in failures(changed("Yes,0,", "Yes,0.01,", audit))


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
    assert "single ballots: 1 round" in str(lines(verify(report), "passed"))


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("AUDITED,Ash", "AUDITED,Elm", r'Row \d+ \(East.*\): "Elm" is not a valid vote in Mayor'),
        ("AUDITED,Ash", 'AUDITED,"Ash, Birch"', "is not a valid vote"),
        ("AUDITED,Ash", "AUDITED,BLANK", r"Round 1, Ash: expected \d+, found \d+"),
        ("AUDITED,Ash", "NOT_AUDITED,Ash", '"NOT_AUDITED", yet round 1 is finished'),
        ("AUDITED,Ash", "NOT_FOUND,Ash", r"ballots not found: expected \d, found 0"),
        ("Targeted,20,Yes", "Targeted,21,Yes", "Draws in round 1: expected 21, found 20.* lost"),
        ("Targeted,20,Yes", "Targeted,19,Yes", "Votes in round 1: expected at most 19, found 20"),
        ("20,Yes", "20,No", r"Round 1, Risk Limit Met\?: expected Yes, found No"),
        ("Yes,0.", "Yes,0.1", r'Round 1, p-value: expected 0\.\d{10}, found "0.1.* revised'),
        ("Yes,0.", "Yes,x", "p-value"),
        ("1,1,100", "1,1,99", "Votes in Mayor: expected at most 99 ballots' worth, found 100"),
        (f"{SEED},Yes", f"{SEED},No", "of one kind Its Online Data Entry setting"),
        ("Round 1: ", "Round 2: ", r"Draws in round 2: expected 0, found|There are \d+ more"),
        ("Round 1: 0.", "Round 1: 0.0", r'\), ticket: expected 0\.\d{18}, found "0.0.* spelling'),
        ("East,E1,", "East,E2,", r"Draw \d+: expected East, batch E1, .* found Row .* another ver"),
    ],
)
def test_an_altered_report_is_a_mismatch(old, new, fault):
    answer = changed(old, new)
    assert (*finding(answer), decisions(answer)[0][1]) == ("mismatch", None, "unknown")
    assert re.search(fault, failures(answer))


def test_rows_lost_repeated_or_put_in_the_wrong_round():
    rows = PLAIN.rows
    assert "is listed twice" in failures(verify(text_of([*rows, rows[-1]])))
    assert "has no ticket" in failures(verify(text_of([*rows, ["East", "E9", 1]])))
    assert "Draws in round 1: expected 20" in failures(verify(text_of(rows[:-1])))
    empty = verify(text_of(MadeUpAudit(online=False).rows[:12]))
    assert empty["verdict"] == "incomplete"
    assert "The ballots are the ones the seed selects: The report lists none." in lines(empty)
    text = MadeUpAudit(sizes=(3, 3), online=False).report
    swapped = re.sub(r"Round ([12]):", lambda match: f"Round {3 - int(match[1])}:", text)
    assert "is in round 1, after a draw of round 2" in failures(verify(swapped))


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
    assert "expected 1.0000000000" in failures(changed("No,1.0,", "No,2,", large))
    assert "expected No, found Yes" in failures(changed("No,1.0,", "Yes,1.0,", large))
    assert changed(PLAIN.rows[10][5], f"{float(PLAIN.rows[10][5]):.0E}")["verdict"] == "mismatch"


def test_bravo_stops_on_equality():
    race = Race(reported={"Ash": 100, "Birch": 0}, marks=("Ash",))
    assert finding(checked(MadeUpAudit([race], sizes=(2,), risk=25))) == ("verified", True)


@pytest.mark.parametrize(("method", "met"), [("BRAVO", False), ("PROVIDENCE", True)])
def test_only_bravo_tests_a_pair_again(method, met):
    race = Race(marks=("Ash",) * 8 + ("Birch",) * 30)
    answer = checked(MadeUpAudit([race], sizes=(8, 20), method=method))
    assert finding(answer) == ("verified", met)
    assert ("Later round sizes" in str(lines(answer))) == met
    assert "Later round sizes" not in str(lines(checked(MadeUpAudit(method=method))))


def test_a_contest_with_no_loser_or_no_winner():
    assert finding(checked(MadeUpAudit([Race(winners=2)], sizes=(5, 5)))) == ("verified", True)
    tie = MadeUpAudit([Race(reported={"Ash": 50, "Birch": 50})], sizes=(5, 5))
    assert finding(checked(tie)) == ("verified", False)


def test_a_round_that_is_not_finished():
    answer = checked(MadeUpAudit(finished=False))
    assert finding(answer) == ("incomplete", False)
    assert "Mayor: round 1 is not finished." in answer["remarks"]
    assert "follows from the totals: No round is finished." in lines(answer)[-1]
    assert finding(checked(MadeUpAudit(sizes=(1, 9), finished=False))) == ("verified", False)
    rows = MadeUpAudit(sizes=(1, 19)).rows
    rows[10][4:7] = "No", "", ""
    answer = verify(text_of(rows))
    assert finding(answer) == ("mismatch", False)
    assert "the totals A finished round comes after" in failures(answer)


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
    assert answer["risk_summary"].startswith("The audit was a full hand count")
    assert "there is no sample to check" in str(lines(answer))
    older = text.replace("FULL HAND TALLY ", "").replace("Vote Totals", "Tabulated Votes")
    assert (
        verdict(older.replace("Audit Math Type", "Other").replace("Audit Type", "")) == "verified"
    )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (hand_tally(60, 40, listed=59), "The total for Ash: expected 59, found 60."),
        (hand_tally(60, 40, size=99), "Ballots in a full hand tally: expected 100, found 99."),
        (hand_tally(61, 40), "Votes in all: expected at most 100 ballots' worth, found 101."),
        (PLAIN.rows + hand_tally(60, 40)[11:], "one kind It holds both a sample and a full"),
    ],
)
def test_a_hand_tally_must_add_up(rows, fault):
    assert fault in failures(verify(text_of(rows)))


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
    assert ("rounded by a spreadsheet" in failures(verify(text))) == (true == SEED)
    assert ("rounded by a spreadsheet" in remarks(verify(text))) == (true == SEED)
    for other in ("32" + SEED[2:], "0", "x"):
        assert f'The seed: expected "{other}", found "{shown}"' in failures(
            verify(text, seed=other)
        )


def test_a_seed_one_digit_off_is_a_mismatch():
    assert "The seed: expected" in failures(verify(REPORT, MANIFESTS, seed=SEED[:-1] + "5"))
    assert "rounded by a spreadsheet" in failures(verify(REPORT, seed="3.14159E+19"))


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
    assert "b is used: Old Ash has two manifests." in lines(answer)
    assert "This needs the manifest of Ash County." in str(lines(answer))
    unnamed = [("", name, text) for _, name, text in reversed(MANIFESTS)]
    answer = verify(REPORT, [*unnamed, ("", "spare", "Batch,Ballots\nZ,5\n")])
    assert "0.csv was taken as the manifest of East." in answer["remarks"]
    assert "spare is matched to a jurisdiction: It fits none" in str(lines(answer))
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
    assert "Draws in round 2: expected 0, found 1" in failures(
        verify(text_of(rows[:11] + rows[12:]))
    )


@pytest.mark.parametrize("cells", [("Yes", "", ""), ("No", "", "2030-01-02")])
def test_a_finished_round_needs_its_p_value(cells):
    rows = PLAIN.rows
    rows[10][4:7] = cells
    assert "p-value: expected" in failures(verify(text_of(rows)))


def test_a_hand_tally_of_no_ballots():
    text = text_of(hand_tally(60, 40, size=0)).replace("1,1,100", "1,1,1")
    assert "Ballots in a full hand tally: expected 1, found 0" in failures(verify(text))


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


def test_the_words_for_a_hand_tally_and_a_capped_p_value():
    large = text_of(hand_tally(MAX_DRAWS + 1, 10, size=10**9)).replace("1,1,100", f"1,1,{10**9}")
    assert "A full hand tally: p = 0 after" in lines(verify(large), "passed")[-1]
    losing = checked(MadeUpAudit([Race(marks=("Birch",))]))
    assert "BRAVO: p = 1 after" in lines(losing, "passed")[-1]


def test_every_wrong_ticket_is_counted():
    assert re.search(r"There are \d+ more", lines(changed(SEED, "7"), "failed")[0])


def test_a_jurisdiction_passed_over_only_at_the_last_draw():
    places = {"East": [(None, "E", 50)], "West": [(None, "W", 50)]}
    stream = draws(SEED, MadeUpAudit(places=places).ballots(Race()))
    order = [next(stream)[1][0][0] for _ in range(20)]
    size = next(n for n, place in enumerate(order, 1) if place != order[0])
    audit = MadeUpAudit([Race(where=(order[0],), ballots=99)], places, (size,))
    assert "no jurisdiction was left out" in str(lines(checked(audit)))


def test_no_jurisdiction_is_added_to_a_contest_that_has_all_its_ballots():
    places = {"East": [(None, "E", 100)], "Isle": [(None, "I", 1)]}
    answer = checked(MadeUpAudit([Race(where=("East",))], places))
    assert "from 100 ballots in 1 jurisdiction" in str(lines(answer, "passed"))
