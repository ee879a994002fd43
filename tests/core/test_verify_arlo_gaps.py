"""Arlo reports of single ballots that are odd or incomplete: nothing empty passes as checked."""

from itertools import islice

import pytest

from made_up_arlo import SEED, MadeUpAudit, Race, draws, text_of
from tallycheck import InputError
from tallycheck.commands import verification
from tallycheck.files.arlo_report import Record, read_sections
from tallycheck.files.tables.reader import File
from tallycheck.sampling.manifest import Batch
from tallycheck.verify.arlo import contents, manifests
from tallycheck.verify.evidence import GivenManifest
from verifying import failures, has, ids, verify

PLAIN = MadeUpAudit()
LEVY = Race("Levy", {"Ash": 50, "Birch": 9}, where=("East",))
CARD_STYLE = "BALLOT_POLLING,BRAVO", "BALLOT_COMPARISON,CARD_STYLE_DATA"
TALLY = "######## FULL HAND TALLY BATCH RESULTS ########\nBatch Name,Ash,Birch\nAll,80,20\n"


def changed(audit, *changes, given=2, **more):
    report = audit.report
    for old, new in changes:
        assert old in report
        report = report.replace(old, new)
    return verify(report, audit.manifests[:given], **more)


def read(report):
    return contents.read_audit(read_sections(File("r", report.encode())))


def without_ballots(audit):
    return audit.report.partition("######## SAMPLED")[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("BRAVO", "SUITE", "a hybrid audit"),
        ("Ash: 80; Birch", "Ash: 80; Ash", '"Ash" is named twice'),
        ("Ash: 80; Birch: 20", "Ash: 80; Birch: some", "cannot read votes"),
        ("Round 1: 0", "Round 1: 0 0", "cannot read the ticket"),
        ("Round 1: 0", "0", "cannot read the ticket"),
        ("AUDIT SETTINGS", "CONTESTS", '"CONTESTS" appears twice'),
        (SEED, "", "Random Seed: the report gives no value"),
        ("1,Mayor,Targeted", "1,Mayor,Opportunistic", "expected Targeted"),
    ],
)
def test_a_report_is_refused_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        changed(PLAIN, (old, new))


def test_the_limit_on_draws_holds_for_votes_and_for_one_ballots_tickets(monkeypatch):
    one = MadeUpAudit([Race(marks=("BLANK",))], {"East": [(None, "E1", 1)]}, sizes=(5,))
    monkeypatch.setattr(contents, "MAX_DRAWS", 5)
    assert len(read(one.report).ballots) == 1
    with pytest.raises(InputError, match="at most 5 draws"):
        read(PLAIN.report)
    monkeypatch.setattr(contents, "MAX_DRAWS", 4)
    with pytest.raises(InputError, match="too many tickets"):
        read(one.report)


def test_only_targeted_contests_have_tickets_and_no_ballots_is_no_sign_of_age():
    audit = MadeUpAudit([Race(), Race("Bond", targeted=False)])
    assert list(read(audit.report).ballots[0].tickets) == ["Mayor"]
    assert not read(without_ballots(audit)).is_early


def test_an_unfinished_round_has_no_totals_or_risk_to_check():
    answer = changed(MadeUpAudit(finished=False))
    assert not {"round-totals", "sampled-votes", "p-values"} & {*ids(answer, "passed")}
    assert answer["recomputed"] == ["20 ticket numbers", "all 20 draws"]
    assert [lack["field"] for lack in answer["missing"]] == ["seed"]


def test_an_offline_report_says_that_it_has_no_single_ballots():
    assert has(changed(MadeUpAudit(online=False)), "unchecked round-totals:")


def test_no_candidate_has_more_votes_than_there_were_draws():
    race = Race("Council", {"Ash": 90, "Birch": 80, "Cedar": 20}, ("Ash",), winners=2)
    answer = changed(MadeUpAudit([race], online=False), ("Ash: 20;", "Ash: 21;"))
    assert has(answer, "failed sampled-votes: round 1")


def test_a_jurisdiction_drawn_for_a_contest_holds_it_though_none_of_its_ballots_was_found():
    audit = MadeUpAudit(lost=("West",))
    cell = audit.rows[10][7]
    answer = changed(audit, (cell, cell.rpartition(": ")[0] + ": 0"))
    assert has(answer, "failed round-totals: not found…found 0")


def test_with_no_targeted_contest_no_limit_is_met_and_no_ticket_claimed():
    answer = changed(PLAIN, ("Mayor,Targeted", "Mayor,Opportunistic"))
    assert (answer["risk_limit_met"], answer["recomputed"]) == (False, ["the risk in 1 contest"])


def test_a_contest_with_no_draws_has_nothing_to_redraw():
    audit = MadeUpAudit([Race(), LEVY])
    answer = changed(audit, ("Ticket Numbers: Levy", "Other"))
    assert has(answer, "Levy unchecked ballot-draw:")
    assert [lack["field"] for lack in answer["missing"]] == ["seed"]


def test_minervas_later_round_in_any_contest_is_said_to_be_beyond_checking():
    rows = MadeUpAudit([Race(), LEVY], sizes=(5, 5)).rows
    report = text_of(row for row in rows if row[:2] != [2, "Levy"]).replace("BRAVO", "MINERVA")
    assert has(verify(report), "unchecked later-sizes:")


def test_a_p_value_of_zero_that_does_not_claim_the_limit_is_not_the_shortcut():
    audit = MadeUpAudit([Race(reported={"Ash": 16, "Birch": 4}, ballots=20)])
    assert has(changed(audit, ("Yes,0,", "No,0,")), "failed p-values: expected Yes")


@pytest.mark.parametrize("kind", ["BALLOT_POLLING,BRAVO", "BALLOT_COMPARISON,SUPERSIMPLE"])
def test_a_hand_tally_is_judged_as_one_whatever_the_audit_was_to_be(kind):
    rows = MadeUpAudit([Race(), Race("Bond", targeted=False)], sizes=(100,)).rows[:13]
    for row in rows[11:]:
        row[4:] = "Yes", "0", "", "Ash: 80; Birch: 20"
    answer = verify(text_of(rows).replace("BALLOT_POLLING,BRAVO", kind) + TALLY)
    assert (failures(answer), answer["risk_limit_met"]) == ("", False)
    assert [(one["decision"], one["risk_curve"]) for one in answer["contests"]] == [
        ("counted", [])
    ] * 2
    assert "BRAVO" not in str(answer["remarks"])


def test_a_report_of_both_kinds_still_has_its_tickets_checked():
    assert has(verify(PLAIN.report + TALLY), "passed tickets: 20")


def test_one_wrong_ticket_does_not_hide_that_the_seeds_space_was_hashed():
    audit = MadeUpAudit(seed=f"{SEED} ")
    ticket, _ = next(draws(audit.seed, audit.ballots(Race())))
    answer = changed(audit, (ticket, ticket[:-3] + "000"))
    assert has(answer, "failed ballot-draw: Draw 1")
    assert failures(answer).count("expected") == 2


@pytest.mark.parametrize("published", ["1.2e19", "\uff11\uff12" + "\uff10" * 18], ids=["e", "wide"])
def test_only_plain_digits_can_be_what_a_spreadsheet_rounded(published):
    assert has(changed(MadeUpAudit(seed="1.2E+19"), seed=published), "failed seed:")


def test_a_tabulators_invisible_character_is_taken_from_the_manifest():
    audit = MadeUpAudit(places={"East": [("T\u200b1", "1", 100)]})
    assert changed(audit, ("\u200b", ""))["verdict"] == "verified"


def test_tickets_that_wait_for_a_tabulator_are_not_among_those_checked():
    audit = MadeUpAudit(places={"East": [(None, "E1", 50)], "West": [("T1", "1", 50)]})
    east = sum(
        place == "East" for _, ((place, *_), _) in islice(draws(SEED, audit.ballots(Race())), 20)
    )
    assert east < 20
    assert has(verify(audit.report), f"passed tickets: {east}")


def test_an_empty_manifest_adds_no_jurisdiction_to_a_contest():
    audit = MadeUpAudit([Race(where=("East",), ballots=80)])
    answer = verify(audit.report, audit.manifests)
    given = [
        GivenManifest(n, n, [Batch(b, s) for _, b, s in own]) for n, own in audit.places.items()
    ]
    empty = GivenManifest("North", "n", [Batch("N1", 0)])
    found = verification.verify(
        [File("r", audit.report.encode())], [*given, empty], None, None, None
    )
    assert found[0]["checks"] == answer["checks"]


def test_a_manifest_keeps_its_tabulators_unless_the_report_shows_that_arlos_had_none():
    given = GivenManifest("", "other/east.csv", [Batch("1", 5, "T")])
    ballots = [contents.SampledBallot(None, Batch("2", 0, name), 1, {}) for name in ("", "T")]
    kept = [
        manifests._hashed("East", given, own)[0].tabulator for own in ([], ballots, ballots[:1])
    ]
    assert kept == ["T", "T", ""]
    assert manifests._named_in(given, ["East", "West"]) == {"East"}


def test_a_card_style_contest_is_redrawn_where_its_own_jurisdictions_hold_just_its_ballots():
    audit = MadeUpAudit([Race(), LEVY])
    for given in (1, 2):
        assert has(changed(audit, CARD_STYLE, given=given), "Levy passed ballot-draw:")
    fewer = ("Levy,Targeted,1,1,60", "Levy,Targeted,1,1,59")
    own = sum("Levy" in tickets for tickets in audit.sample().values())
    assert has(changed(audit, CARD_STYLE, fewer), f"passed in-manifests: {own} of {own}")
    assert "in-manifests" not in ids(changed(audit, CARD_STYLE, given=0))


def test_card_style_has_two_names():
    other = CARD_STYLE[0], "BALLOT_COMPARISON,SUPERSIMPLE_CARD_STYLE_DATA"
    assert changed(PLAIN, other)["checks"] == changed(PLAIN, CARD_STYLE)["checks"]


def test_a_comparison_with_no_round_has_no_sizes_to_pass():
    rows = MadeUpAudit([Race(), LEVY]).rows
    report = text_of(row for row in rows if row[:2] != [1, "Levy"]).replace(*CARD_STYLE)
    assert not has(verify(report), "Levy passed suggested-sizes:")


def test_a_row_of_data_is_no_section_heading_however_it_begins():
    row = "#### A ####,#### B ####"
    assert len(read_sections(File("r", f"#### ROUNDS ####\nx,y\n{row}\n".encode()))["ROUNDS"]) == 1


def test_a_cell_as_written_is_used_only_if_it_is_the_same_cell():
    assert Record(1, {"seed": "12"}, {}).as_written("Seed") == "12"


def test_a_manifest_fits_a_jurisdiction_only_if_it_holds_all_its_sampled_ballots():
    ballots = [contents.SampledBallot(None, Batch("1", 0), position, {}) for position in (5, 6)]
    assert not manifests._holds(GivenManifest("", "m", [Batch("1", 5)]), ballots)


def test_a_ballot_of_an_unfinished_round_need_not_have_been_read():
    rows = MadeUpAudit(sizes=(5, 5), finished=False).rows
    next(row for row in rows if row[3:] and str(row[3]).startswith("Round 2"))[4] = "NOT_AUDITED"
    answer = verify(text_of(rows))
    assert (failures(answer), all(answer["remarks"])) == ("", True)
