"""Contests in some jurisdictions only, and ballots cast that no manifest lists."""

from fractions import Fraction
from itertools import permutations
from math import comb

import pytest

from helpers import LOCAL, PLACES, SEED, Clerk, clerk_of, contest, manifest
from tallycheck import InputError
from tallycheck.audit.setup_warnings import warnings
from tallycheck.audit.styles import packed
from tallycheck.page.worklist import Worklist
from tallycheck.sampling.rivest import Pick
from verifying import verified

STATE = contest("Governor", A=900, B=100)


def paper(ballot):
    return [[int(ballot % 10 == 0)], [int(ballot % 5 < 2)] if ballot > 800 else []]


def work(clerk, marks=paper):
    """Returns the ballots fetched after the first contest had passed."""
    late, shown = [], clerk.view()
    while shown["phase"] in ("entering", "between"):
        if shown["phase"] == "between":
            shown = clerk.do("round", sizes=clerk.audit.sizes_by_rule())
            continue
        card = shown["card"]
        if clerk.first.passes_test:
            late.append(card["ballot"])
        shown = clerk.do("entry", draw=card["draw"], marks=marks(card["ballot"]))
    return late


@pytest.mark.parametrize(
    "way", [{}, {"first_round": 30}, {"first_round": 30, "method": "providence"}]
)
@pytest.mark.parametrize("version", [2, 3])
def test_nobody_fetches_a_ballot_that_no_open_contest_needs(way, version):
    clerk = clerk_of(version, contests=[STATE, LOCAL], **PLACES, **way)
    late = work(clerk)
    assert late
    assert min(late) > 800
    assert clerk.audit.decisions == ["confirm", "confirm"]
    assert verified(clerk)


@pytest.mark.parametrize(("version", "size"), [(2, 300), (3, 60)])
def test_a_local_contest_has_the_p_value_of_an_audit_of_its_own_ballots(version, size):
    clerk = clerk_of(version, contests=[LOCAL], **PLACES, first_round=size)
    pulls = Worklist(clerk.audit, {}).pulls
    assert {pull.place.batch.jurisdiction for pull in pulls} == {"Town"}
    marks = [paper(pull.ballot)[1:] for pull in pulls]
    for pull, one in zip(pulls, marks, strict=True):
        shown = clerk.do("entry", draw=pull.draws[0], marks=one)
    alone = Clerk(contests=[contest(C=120, D=80)], ballots=200, first_round=len(pulls))
    assert shown["contests"][0]["p_value"] == alone.enter(*marks)["contests"][0]["p_value"] < 1


@pytest.mark.parametrize("version", [2, 3])
def test_a_correction_that_reopens_a_contest_brings_back_the_draws_passed_over(version):
    clerk = clerk_of(version, contests=[STATE, LOCAL], **PLACES)
    work(clerk)
    first = clerk.audit.stream.unit(0)
    shown = clerk.do("correction", draw=1, marks=[[1], paper(first)[1]], reason="")
    assert shown["contests"][0]["decision"] == "continue"
    assert shown["card"]["ballot"] <= 800
    assert shown["card"]["contests"] == [0]
    assert clerk.enter([[0], []])["recent"][0].endswith(": A.")


@pytest.mark.parametrize("way", [{}, {"seeds": "every-round"}])
def test_version_2_plans_a_local_contests_next_round_from_its_own_ballots(way):
    clerk = clerk_of(2, contests=[LOCAL], **PLACES, first_round=300, risk="0.1%", **way)
    while clerk.audit.open_round:
        clerk.enter(int(len(clerk.first.entries) % 9 < 4))
    plan = clerk.desk.next_round()
    assert plan["chance"] == pytest.approx(0.9, abs=0.05)
    assert plan["sizes"][0] == pytest.approx(5 * plan["size"], abs=5)
    assert all(option["sizes"][0] <= 700 for option in plan["options"])
    assert bool(plan["options"]) == bool(way)


def test_a_wrong_local_result_holds_its_limit_in_every_order(monkeypatch):
    typed = {
        "contests": [contest("Mayor", C=4, D=0) | {"jurisdictions": ["Town"]}],
        "source": "manifest",
        "manifests": [manifest("Hills", 2), manifest("Town", 4)],
        "risk": "40%",
    }
    confirmed = []
    for order in permutations(range(1, 7)):
        clerk = Clerk(seed=None, **typed)
        audit, own = clerk.audit, clerk.first
        picks = [Pick(ballot, ballot) for ballot in order]
        monkeypatch.setattr("tallycheck.audit.stream.picks", lambda *_, given=picks: iter(given))
        audit.apply({"type": "seed", "at": "", "seed": SEED})
        while own.decision == "continue":
            ballot = own.unit(own.known)
            entry = {"draw": order.index(ballot) + 1, "readings": {"0": [ballot % 2]}}
            audit.apply({"type": "entry", "at": "", "ballot": ballot, **entry})
        confirmed.append(own.decision == "confirm")
    assert 0.1 < sum(confirmed) / len(confirmed) <= 0.4


def test_what_would_put_votes_outside_a_contests_ballots_is_refused():
    for change, fault in (
        ({"jurisdictions": ["Twon"]}, "no manifest is for"),
        (STATE, "200 ballots"),
    ):
        with pytest.raises(InputError, match=fault):
            Clerk(contests=[LOCAL | change], **PLACES)
    for version in (3, 2):
        clerk = clerk_of(version, contests=[STATE, LOCAL], **PLACES, first_round=30)
        outside = next(p for p in Worklist(clerk.audit, {}).pulls if p.ballot <= 800)
        with pytest.raises(InputError, match="not drawn for Mayor"):
            clerk.do("entry", draw=outside.draws[0], readings={"0": [0], "1": [0]})
    with pytest.raises(InputError, match="takes totals only if"):
        clerk.totals(1, (30, 0, 0), (30, 0, 0))


def test_a_hand_count_accounts_for_each_contests_own_ballots():
    clerk = Clerk(contests=[STATE, LOCAL], **PLACES)
    clerk.enter(paper(clerk.audit.stream.unit(0)))
    counts = [
        {"votes": [890, 100], "no_vote": 0},
        {"votes": [90, 107], "no_vote": 0, "not_found": 3},
    ]
    shown = clerk.do("hand_count", contests=counts, not_found=10)
    assert [one["winners"] for one in shown["contests"]] == [[0], [1]]
    assert not verified(clerk)


def comparing(unit, parts):
    comparison = {"unit": unit, "files": [], "contests": parts}
    return {"contests": [STATE, LOCAL], **PLACES, "kind": unit, "comparison": comparison}


def cards(shift=0):
    columns = [[paper((b + shift - 1) % 1000 + 1)[c] for b in range(1, 1001)] for c in (0, 1)]
    patterns = [[], [0], [1]]
    return [
        {"patterns": patterns, "cards": packed(map(patterns.index, column), 3)}
        for column in columns
    ]


@pytest.mark.parametrize("version", [2, 3])
def test_a_ballot_comparison_bounds_a_local_contest_by_its_own_ballots(version):
    clerk = clerk_of(version, **comparing("ballot", cards()))
    assert min(work(clerk)) > 800
    local = clerk.audit.contests[1]
    (tested,) = local.rule.tests
    assert tested.test.bound == Fraction(2 * 200, 40)
    assert tested.draws == sum(b > 800 for b in clerk.drawn(local.draws[local.known - 1] + 1))
    assert verified(clerk)
    with pytest.raises(InputError, match="Hills is not among its jurisdictions"):
        Clerk(**comparing("ballot", cards(shift=1)))


def test_a_comparisons_round_mostly_holds_enough_of_a_local_contests_ballots():
    today, clerk = (clerk_of(version, **comparing("ballot", cards())) for version in (3, 2))
    needed, size = clerk.audit.contests[1].rule.more_draws(0), clerk.size_due
    assert today.audit.sizes_by_rule() == [today.first.rule.more_draws(0), needed]
    enough = sum(comb(size, n) * 0.2**n * 0.8 ** (size - n) for n in range(needed, size + 1))
    assert 0.87 < enough < 0.93


@pytest.mark.parametrize(("version", "in_town"), [(2, 600), (3, 45)])
def test_a_batch_comparison_weighs_a_batch_by_the_contests_on_it(version, in_town):
    totals = [[[360, 40], [360, 40], [180, 20]], [[0, 0], [0, 0], [120, 80]]]
    clerk = clerk_of(version, **comparing("batch", [{"totals": rows} for rows in totals]))
    assert clerk.audit.setup.weights == [9 * 10**11, 9 * 10**11, 6 * 10**12, 0]
    assert clerk.first.target.frame.weight(3) == in_town * 10**10
    assert clerk.audit.contests[1].rule.tests[0].test.bound == 6
    work(clerk, lambda n: {"ballots": (400, 400, 200)[n - 1], "votes": [t[n - 1] for t in totals]})
    assert verified(clerk)


def test_ballots_cast_beyond_the_manifests_count_against_the_result():
    setup = Clerk(cast="1,050").audit.setup
    assert (setup.ballots, setup.units.unlisted) == (1050, 50)
    assert "Ballots in no manifest: 50 of 1,050" in warnings(setup)[0]
    assert Clerk(cast="1,050").first.rule.forecast().pairs[0].votes == (600, 450)
    assert Clerk(cast="990").audit.setup.units.unlisted == 0
    with pytest.raises(InputError, match="200 ballots in no manifest could change"):
        Clerk(cast="1200")


def test_a_contest_on_few_of_the_ballots_is_warned_of():
    thin = Clerk(contests=[contest(Yes=6000, No=3830)], ballots=48_461)
    (warning,) = warnings(thin.audit.setup)
    assert "about 79% of the ballots pulled" in warning
    assert "4.9 times" in warning
    assert not warnings(Clerk(contests=[STATE, LOCAL], **PLACES).audit.setup)
