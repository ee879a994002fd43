"""Edges of the decision: each guard, boundary and figure that a wrong edit could move unseen."""

import json
from fractions import Fraction
from math import comb

import pytest

import tallycheck
from helpers import AT, Clerk, clerk_of, contest, first_release, older_release, refused
from tallycheck import InputError
from tallycheck.audit.legacy import as_in_version
from tallycheck.audit.record import open_record
from tallycheck.audit.results import results
from verifying import failures, verify


def apply(clerk, kind, **event):
    return clerk.audit.apply({"type": kind, "at": AT, **event})


@pytest.mark.parametrize("ballots", [60, 61])
def test_the_live_boundaries_are_the_tables(ballots):
    clerk = Clerk(contests=[contest(A=42, B=ballots - 42)], ballots=ballots, prior="uniform")
    table = tallycheck.table(
        method="bayes-rla", prior="uniform", ballots=ballots, risk=0.1, sizes="1-40"
    )
    won = 0
    for size, k_plus, k_minus in zip(table["n"], table["k_plus"], table["k_minus"], strict=True):
        won += size % 3 == 0
        shown = clerk.enter(int(size % 3 > 0))
        pair = shown["contests"][0]["pairs"][0]
        assert (pair["k_plus"], pair["k_minus"], pair["p_value"]) == (k_plus, k_minus, 1)
        assert (shown["decision"] == "hand-count") == (k_minus is not None and won <= k_minus)


def test_the_lower_boundary_is_the_papers():
    # Under a point prior at 6 of 9, against 4 of 9, a sample of 0 to 2 has odds of exactly 3/10.
    options = {"method": "bayes-rla", "prior": "point:0.67", "ballots": 9, "sizes": [2]}
    risks = (Fraction(3, 13), Fraction(3, 13) + Fraction(1, 10**9))
    assert [tallycheck.table(**options, risk=risk)["k_minus"] for risk in risks] == [[None], [0]]


def test_a_later_rounds_k_plus_is_where_it_confirms():
    def second_round(won):
        clerk = Clerk(first_round=50, rule="growth", factor="2")
        clerk.totals(1, (26, 24, 0))
        clerk.do("round", size=100)
        return clerk.totals(2, (won, 100 - won, 0))

    pair = second_round(50)["contests"][0]["pairs"][0]
    table = tallycheck.table(
        method="bayes-rla", prior="reported:0.6", ballots=1000, risk=0.1, sizes=[150]
    )
    assert pair["k_minus"] == table["k_minus"][0]
    needed = pair["k_plus"] - 26
    assert [second_round(won)["decision"] for won in (needed - 1, needed)] == [
        "continue",
        "confirm",
    ]


@pytest.mark.parametrize("earlier", [[], [(1, 1)], [(1, 2), (2, 1)]])
def test_a_round_exactly_on_the_limit_does_not_confirm(earlier):
    def chance(share):
        before = [share**won * (1 - share) ** lost for won, lost in earlier]
        tail = sum(comb(9, k) * share**k * (1 - share) ** (9 - k) for k in range(7, 10))
        return tail * (before[0] if before else 1) * (before[1] if before[1:] else 1)

    limit = chance(Fraction(1, 2)) / chance(Fraction(3, 5))
    rounds = [{"A": won, "B": lost} for won, lost in [*earlier, (7, 2)]]
    options = {"method": "providence", "reported": {"A": 600, "B": 400}, "rounds": rounds}
    decisions = [
        tallycheck.check(**options, risk=risk)["decision"]
        for risk in (limit - Fraction(1, 10**14), limit, limit + Fraction(1, 10**14))
    ]
    assert decisions == ["continue", "continue", "confirm"]


@pytest.mark.parametrize("method", ["bayes-rla", "bayes-rla-rounds"])
def test_a_level_sample_is_no_evidence_and_half_the_ballots_no_proof(method):
    options = {"method": method, "ballots": 20, "risk": "1%", "reported": {"A": 12, "B": 8}}
    level, half, more = (
        tallycheck.check(**options, rounds=[{"A": won, "B": 6}]) for won in (6, 10, 11)
    )
    assert (level["p_value"], half["decision"]) == (1, "continue")
    assert (more["p_value"], more["decision"]) == (0, "confirm")


@pytest.mark.parametrize(
    ("counts", "confirmed", "reason"),
    [
        ({"A": 6, "B": 4}, True, "All 10 ballots were read, and A won by 6 to 4, as reported."),
        ({"A": 1, "B": 6}, False, "7 of the 10 ballots were read, and B won by 6 to 1, so the"),
        ({"A": 1, "B": 5}, False, "6 of the 10 ballots were read. A has 1 vote and B has 5, so"),
        ({"A": 4, "B": 4, "not-found": 2}, False, "All 10 ballots were read or looked for. With"),
        ({"A": 3, "B": 5, "not-found": 2}, False, "All 10 ballots were read. A has 3 votes"),
    ],
)
def test_what_certainty_says(counts, confirmed, reason):
    options = {"method": "bayes-rla", "ballots": 10, "risk": "5%", "reported": {"A": 7, "B": 3}}
    result = tallycheck.check(**options, rounds=[counts])
    assert result["pairs"][0]["confirmed"] is confirmed
    assert result["reason"].startswith(reason)


def test_a_round_starts_only_when_one_is_due_and_in_its_turn():
    def start(clerk, number=2, size=10):
        apply(clerk, "round", number=number, sizes=[size], fresh_seed=False)

    unfinished, confirmed, due = (Clerk(method="bayes-rla", first_round=50) for _ in range(3))
    confirmed.totals(1, (50, 0, 0))
    due.totals(1, (26, 24, 0))
    for clerk in (Clerk(), unfinished, confirmed):
        with pytest.raises(InputError, match="can start only after"):
            start(clerk)
    for wrong in ({"number": 1}, {"number": 3}, {"size": 951}):
        with pytest.raises(InputError, match="must be a whole number"):
            start(due, **wrong)
    start(due, size=950)
    assert due.totals(2, (570, 380, 0))["contests"][0]["certainty"] == "right"


def test_totals_and_single_ballots_do_not_mix():
    clerk = Clerk(first_round=50)
    clerk.enter(0)
    with pytest.raises(InputError, match="has single ballots"):
        clerk.totals(1, (26, 24, 0))


def test_correcting_totals_or_an_entry_recounts_the_whole_round():
    clerk = Clerk(contests=[contest(), contest("Other")], first_round=4)
    clerk.enter([[0], [0]], [[0], [1]], [[0], [1]], [[1], [1]])
    shown = clerk.do("correction", draw=3, marks=[[1], [0]], reason="")
    assert (shown["counted"], [c["votes"] for c in shown["contests"]]) == (4, [[2, 2], [2, 2]])
    clerk = Clerk(first_round=50)
    clerk.totals(1, (26, 24, 0))
    shown = clerk.totals(1, (40, 10, 0))
    assert (shown["counted"], shown["changes"][0]["after"]) == (50, "confirm")


@pytest.mark.parametrize("options", [{"rule": "growth"}, {"seeds": "every-round"}])
def test_a_correction_leaves_sizes_alone_where_they_could_not_be_steered(options):
    clerk = Clerk(first_round=50, **options)
    clerk.totals(1, (26, 24, 0))
    clerk.do("round", size=75)
    if clerk.audit.awaits_seed:
        clerk.do("seed", seed="2")
    assert clerk.totals(1, (28, 22, 0))["round"]["size"] == 75


def test_a_correction_that_confirms_resizes_nothing():
    clerk = older_release(2, first_round=50)
    clerk.totals(1, (26, 24, 0))
    clerk.do("round", size=clerk.size_due)
    assert clerk.totals(1, (45, 5, 0))["resizings"] == []
    before, shown = clerk.audit.rounds[1].sizes[0], clerk.totals(1, (28, 22, 0))
    assert (len(shown["resizings"]), shown["round"]["number"]) == (1, 2)
    assert shown["round"]["size"] < before


@pytest.mark.parametrize("version", [2, 3])
def test_a_hand_count_that_leaves_out_an_unsettled_contest_does_not_end_the_audit(version):
    clerk = clerk_of(version, contests=[contest(), contest("Other")], first_round=50)
    clerk.totals(1, (45, 5, 0), (20, 30, 0))
    if version == 2:
        with refused("count.1"):
            clerk.hand_count((600, 400, 0), ("", "", ""))
    else:
        assert clerk.hand_count((600, 400, 0), ("", "", ""))["phase"] == "between"
        clerk.do("undo")
    with pytest.raises(InputError, match='lacks "not_found"'):
        apply(clerk, "hand_count", contests=[None, [400, 600]])
    shown = clerk.hand_count(("", "", ""), (400, 600, 0))
    assert [c["explanation"] for c in shown["contests"]] == [
        None,
        "The hand count shows that No won, not as reported.",
    ]
    assert clerk.do("undo")["phase"] == "between"
    shown = clerk.hand_count(("", "", ""), (501, 499, 0))
    assert shown["contests"][1]["explanation"] == "The hand count shows that Yes won, as reported."


def test_a_count_of_nothing_is_refused_and_one_of_just_the_sample_is_not():
    clerk = Clerk(contests=[contest(A=6, B=4)], ballots=10)
    with refused("count.0"):
        clerk.hand_count((0, 0, 10))
    clerk.enter(0, 0, 0, 1, 1)
    assert clerk.hand_count((3, 2, 5))["caveats"] == []


@pytest.mark.parametrize(("counted", "is_doubted"), [(400, False), (320, True)])
def test_a_count_far_from_the_sample_is_doubted(counted, is_doubted):
    clerk = Clerk(first_round=300, risk="0.0001%")
    clerk.totals(1, (150, 100, 0), not_found=50)
    caveats = clerk.hand_count((counted, 900 - counted, 0), not_found=100)["caveats"]
    assert ["60.0% of the sample" in caveat for caveat in caveats] == [True] * is_doubted


def test_an_outside_sample_with_replacement_may_be_one_ballot_again_and_again():
    clerk = Clerk(contests=[contest(A=6, B=4)], ballots=10, source="external", drawn="with")
    clerk.enter(1, 1, 1)
    with pytest.raises(InputError, match="sample alone had 1"):
        clerk.hand_count((10, 0, 0))
    assert clerk.hand_count((9, 1, 0))["decision"] == "counted"


def test_marks_for_several_add_up():
    clerk = Clerk(contests=[contest(winners=2, A=700, B=600, C=300)])
    assert clerk.enter([[0, 1]], [[0, 2]], [[0]])["contests"][0]["votes"] == [3, 1, 1]


def test_only_version_1_left_the_way_of_drawing_unasked():
    outside = {"source": "external", "drawn": "without"}
    assert "did not ask" in first_release(**outside).view()["caveats"][0]
    assert first_release(source="external", drawn="with").view()["caveats"] == []
    assert Clerk(**outside).view()["caveats"] == []


@pytest.mark.parametrize(
    ("options", "entries", "then", "now"),
    [
        (
            {"contests": [contest(A=6, B=3)], "ballots": 10},
            [0, 1] * 4 + [0, [[]]],
            "hand-count",
            "confirm",
        ),
        ({}, [1] * 30, "hand-count", "hand-count"),
        ({"contests": [contest(A=9, B=0)], "method": "bravo"}, [1], "continue", "hand-count"),
    ],
)
def test_an_honest_version_1_record_is_not_accused_of_its_old_advice(options, entries, then, now):
    clerk = first_release(**options)
    assert clerk.enter(*entries)["decision"] == now
    old = as_in_version(1, clerk.audit, results(clerk.audit))
    text = json.dumps(json.loads(clerk.record) | {"version": 1, "results": old})
    assert (old["decision"], verify(text)["verdict"]) == (then, "verified")
    assert open_record(text.encode()).decisions == [now]


@pytest.mark.parametrize("version", [2, 3])
def test_a_newer_set_up_cannot_pass_for_version_1(version):
    clerk = clerk_of(version)
    clerk.enter(0)
    old = as_in_version(1, clerk.audit, results(clerk.audit))
    text = json.dumps(json.loads(clerk.record) | {"version": 1, "results": old})
    assert "set-up is newer" in failures(verify(text))


def test_verify_names_the_event_and_shows_every_round():
    clerk = Clerk(first_round=50, rule="growth")
    clerk.totals(1, (26, 24, 0))
    clerk.do("round", size=75)
    clerk.totals(2, (40, 35, 0))
    answer = verify(clerk.record)
    titles = [section["title"] for section in answer["working"]]
    assert titles == [f"Measure: Yes over No, round {n}" for n in (1, 2)] + ["Draw 1"]
    assert [draws for draws, _ in answer["contests"][0]["risk_curve"]] == [0, 50, 125]
    assert not [remark for remark in answer["remarks"] if "again" in remark or "undone" in remark]
    assert "hash of event 2" in failures(verify(clerk.record.replace("[26, 24]", "[27, 23]")))
    clerk.do("undo")
    assert "undone entries in the record: 1." in str(verify(clerk.record)["remarks"])


def test_advice_that_an_undo_changes_is_noted_for_totals_but_not_for_a_slip_of_the_key():
    clerk = Clerk(first_round=50)
    assert clerk.totals(1, (10, 40, 0))["decision"] == "hand-count"
    assert [change["after"] for change in clerk.do("undo")["changes"]] == ["continue"]
    assert clerk.totals(1, (26, 24, 0))["changes"][1]["before"] == "hand-count"
    clerk = Clerk()
    while clerk.enter(1)["decision"] != "hand-count":
        pass
    assert clerk.do("undo")["changes"] == []


def test_a_later_round_with_replacement_also_bounds_the_hand_count():
    options = {"method": "bravo", "replacement": True, "ballots": 10**6, "first_round": 10}
    clerk = Clerk(**options)
    clerk.enter(*[0] * 4, *[1] * 6)
    clerk.do("round", size=20)
    clerk.totals(2, (0, 20, 0))
    for count, seen in (((10**6 - 19, 19, 0), 20), ((3, 10**6 - 3, 0), 4)):
        with pytest.raises(InputError, match=f"sample alone had {seen}\\."):
            clerk.hand_count(count)


@pytest.mark.parametrize("method", ["bayes-rla", "bayes-rla-rounds"])
def test_a_sample_that_does_not_lead_never_confirms_whatever_the_limit(method):
    options = {"method": method, "ballots": 21, "risk": "99%", "reported": {"A": 11, "B": 10}}
    for lost in (9, 10):
        assert tallycheck.check(**options, rounds=[{"A": 9, "B": lost}])["p_value"] == 1


def test_the_winners_of_a_contest_still_open_are_those_reported():
    assert Clerk().enter(1)["contests"][0]["winners"] == [0]
    assert len(json.loads(Clerk(first_round=7).record)["results"]["draws"]) == 7
