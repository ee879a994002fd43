"""The edges of the checks of Arlo's polling reports: limits, later rounds and file names."""

import pytest

from made_up_arlo import SEED, MadeUpAudit, Race, draws, text_of
from tallycheck import InputError
from tallycheck.commands import verification
from tallycheck.files.tables.reader import File
from tallycheck.verify.arlo.polling_decision import prints_as
from tallycheck.verify.arlo.polling_votes import chosen_in
from tallycheck.verify.arlo.report import verify_report
from tallycheck.verify.evidence import Evidence
from verifying import altered, has, verify

PLAIN = MadeUpAudit()


def checked(audit, **more):
    return verify(audit.report, audit.manifests, **more)


def test_a_round_after_an_excused_shortcut_is_still_checked():
    race = Race("Council", {"Ash": 90, "Birch": 80, "Cedar": 20}, ("Ash, Birch",), winners=2)
    audit = MadeUpAudit([race], sizes=(50, 2))
    assert checked(audit)["verdict"] == "verified"
    wrong = text_of(altered(audit.rows, (11, 5), "0.05"))
    assert has(verify(wrong, audit.manifests), "failed p-values: Round 2")


def test_the_shortcut_is_named_with_one_loser_and_not_with_none():
    two = MadeUpAudit([Race(reported={"Ash": 11, "Birch": 9}, marks=("Birch",), ballots=20)])
    assert has(checked(two), "failed p-values: BRAVO")
    alone = checked(MadeUpAudit([Race(reported={"Ash": 20}, marks=("Ash",), ballots=20)]))
    assert alone["verdict"] == "verified"
    assert "BRAVO" not in str(alone["remarks"])


def test_every_round_after_providence_has_passed_is_checked():
    audit = MadeUpAudit([Race(marks=("Ash",))], sizes=(10, 2, 2), method="PROVIDENCE")
    assert checked(audit)["verdict"] == "verified"
    wrong = text_of(altered(audit.rows, (12, 5), "0.05"))
    assert has(verify(wrong, audit.manifests), "failed p-values: Round 3")


def test_a_reported_tie_has_a_p_value_of_one():
    audit = MadeUpAudit([Race(reported={"Ash": 50, "Birch": 50})])
    assert checked(audit)["verdict"] == "verified"
    wrong = text_of(altered(audit.rows, (10, 5), "2.0"))
    assert has(verify(wrong, audit.manifests), "failed p-values: expected 1.0000000000")


def test_the_curve_has_a_point_for_each_round_of_a_targeted_contest():
    races = [Race(), Race("Levy", marks=("Birch",)), Race("Bond", targeted=False)]
    audit = MadeUpAudit(races, sizes=(8, 12))
    answer = checked(audit)
    mayor, levy, bond = answer["contests"]
    first, second = (pytest.approx(float(row[5])) for row in audit.rows[12:14])
    assert mayor["risk_curve"] == [(0, 1), (8, first), (20, second)]
    assert (levy["risk_curve"], bond["risk_curve"]) == ([(0, 1), (8, 1), (20, 1)], [])
    assert (mayor["sample_size"], bond["sample_size"]) == (20, None)
    assert [row[0] for row in mayor["draws"]["rows"]] == list(range(1, 21))
    assert answer["recomputed"] == ["40 ticket numbers", "all 40 draws", "the risk in 3 contests"]


@pytest.mark.parametrize(
    ("size", "given", "recomputed"),
    [
        (1, 2, ["1 ticket number", "1 draw"]),
        (2, 2, ["2 ticket numbers", "all 2 draws"]),
        (20, 0, ["20 ticket numbers"]),
    ],
)
def test_only_what_was_done_again_is_claimed(size, given, recomputed):
    audit = MadeUpAudit(sizes=(size,))
    assert verify(audit.report, audit.manifests[:given])["recomputed"][:-1] == recomputed


def test_not_all_draws_are_claimed_when_one_contest_lacks_its_manifest():
    audit = MadeUpAudit([Race(), Race("Levy", {"Ash": 50, "Birch": 10}, where=("East",))])
    assert verify(audit.report, audit.manifests[:1])["recomputed"][1] == "20 draws"


def test_the_first_wrong_draw_is_named():
    ticket, ((place, _, batch), position) = next(draws(SEED, PLAIN.ballots(Race())))
    report = PLAIN.report.replace(f"{place},{batch},{position},", f"{place},{batch},999,")
    assert has(
        verify(report, PLAIN.manifests),
        f"failed ballot-draw: Draw 1: expected {place}, batch {batch}, ballot {position}…{ticket}",
    )


@pytest.mark.parametrize(
    "paths",
    [
        ("East/west.csv", "West/east.csv"),
        ("West/East/m.csv", "East/West/m.csv"),
        ("West/x/East/m.csv", "East/x/West/m.csv"),
        ("West/East county files/x/m.csv", "East/West county files/x/m.csv"),
        ("West/other/east.csv", "East/other/west.csv"),
    ],
)
def test_the_nearest_name_tells_a_manifests_jurisdiction(paths):
    audit = MadeUpAudit(places={"East": [(None, "1", 45)], "West": [(None, "1", 55)]})
    files = [File(path, m[2].encode()) for path, m in zip(paths, audit.manifests, strict=True)]
    answer = verification.verify(
        [File("r.csv", audit.report.encode()), *files], [], None, None, None
    )
    assert answer[0]["verdict"] == "verified"
    assert f"{paths[0]} was taken as the manifest of East." in answer[0]["remarks"]


def test_the_last_manifest_goes_where_it_fits_though_others_have_none():
    answer = verify(PLAIN.report, [("", *PLAIN.manifests[0][1:])])
    assert "0.csv was taken as the manifest of East." in answer["remarks"]


def test_two_manifests_that_fit_nowhere_are_not_guessed_at():
    odd = [("", f"{n}.csv", f"Batch Name,Number of Ballots\nX{n},40\n") for n in (7, 8)]
    answer = verify(PLAIN.report, [PLAIN.manifests[0], *odd])
    assert (answer["verdict"], "was taken as" in str(answer["remarks"])) == ("incomplete", False)


def test_a_choice_named_twice_is_no_valid_vote():
    assert chosen_in("Ash, Birch", ("Ash", "Birch")) == [0, 1]
    assert chosen_in("Ash, Ash", ("Ash", "Birch")) is None


@pytest.mark.parametrize(
    ("p_value", "printed", "agrees"),
    [(0.002, "2E-3", True), (0.0024, "2E-3", False), (0.00094, "9E-4", True)],
)
def test_only_small_p_values_may_have_lost_digits_to_a_spreadsheet(p_value, printed, agrees):
    assert prints_as(p_value, printed) == agrees


def test_a_report_that_names_no_method_used_bravo():
    answer = verify(PLAIN.report.replace("Audit Math Type", "Other"), PLAIN.manifests)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", True)


def test_an_unknown_kind_of_audit_is_named():
    with pytest.raises(InputError, match='of a "OTHER" audit'):
        verify(PLAIN.report.replace("BALLOT_POLLING", "OTHER"))


def test_no_published_seed_is_said_and_a_rounded_one_remarked_on():
    answer = checked(MadeUpAudit(seed="1.2E+19"))
    assert has(answer, "unchecked seed: 1.2E+19")
    assert "looks rounded" in str(answer["remarks"])
    spaced = checked(MadeUpAudit(seed=f"{SEED} "))
    assert "outer space" in str(spaced["remarks"])


def test_a_contests_working_is_of_its_own_p_value_and_the_draw_asked_for():
    found = verify_report(File("r.csv", PLAIN.report.encode()), Evidence()).contests[0]
    stream = draws(SEED, PLAIN.ballots(Race()))
    for number in range(1, 4):
        (_, decision), (_, draw) = found.working(number)
        assert decision[0] == "Mayor: Ash over Birch, round 1"
        assert next(stream)[0] in str(draw)


@pytest.mark.parametrize("name", ["turnout.csv", "J2 turnout.csv"])
@pytest.mark.parametrize(("places", "verdict"), [("12", "verified"), ("1", "incomplete")])
def test_a_stray_table_is_not_taken_for_a_manifest(public, name, places, verdict):
    names = ["report_offline.csv", *(f"manifest_J{place}.csv" for place in places)]
    files = [File(n, (public / "arlo" / n).read_bytes()) for n in names]
    stray = File(name, b"County,Precinct,Registered,Ballots Cast\nAsh,A,900,500\nAsh,B,800,400\n")
    answer, _ = verification.verify([*files, stray], [], None, None, None)
    assert answer["verdict"] == verdict
    assert [use["name"] for use in answer["files"] if not use["used"]] == [name]
