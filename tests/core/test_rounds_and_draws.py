"""Which draws are open, which count, and when a sample can grow no further."""

import json

import pytest

from comparing import ballot_form, batch_form
from helpers import AT, SEED, Clerk, clerk_of, contest, first_release, manifest, older_release
from tallycheck import InputError
from tallycheck.audit import contest_audit
from tallycheck.audit.record import open_record
from tallycheck.audit.retrieval import retrieval_list
from tallycheck.sampling.rivest import draw

FRESH = {"first_round": 50, "seeds": "every-round"}
REPEATS = {"method": "bravo", "replacement": True}
FEW = REPEATS | {"contests": [contest(A=3, B=1)], "ballots": 4, "risk": "0.01%"}
LOCAL = contest("Mayor", C=3, D=1) | {"jurisdictions": ["Town"]}


def after_a_level_round(**options):
    clerk = Clerk(**{"first_round": 50} | options)
    clerk.totals(1, (26, 24, 0))
    return clerk


def test_before_the_seed_only_a_hand_count_can_be_entered_and_undone():
    clerk = Clerk(seed=None)
    assert (clerk.audit.available, json.loads(clerk.record)["results"]["draws"]) == (0, [])
    with pytest.raises(InputError, match="seed must be entered"):
        clerk.audit.apply({"type": "entry", "at": AT, "draw": 1, "ballot": 1, "readings": {}})
    assert not clerk.audit.stream.units
    assert clerk.hand_count((600, 400, 0))["phase"] == "done"
    assert clerk.do("undo")["phase"] == "seed"


def test_a_rounds_start_ends_what_can_be_undone():
    clerk = after_a_level_round(**FRESH)
    assert clerk.do("round", size=20)["undo"] is None


def test_a_fresh_seed_takes_over_at_its_round_in_a_replay_too():
    clerk = after_a_level_round(**FRESH, method="providence")
    clerk.do("round", size=20)
    clerk.do("seed", seed="2")
    draws = open_record(clerk.record.encode()).stream
    picks = draw(SEED, 1000, 50, True) + draw("2", 1000, 20, True)
    assert list(draws.units) == [pick.ballot for pick in picks]
    assert [draws.seed_of(index) for index in (49, 50)] == [SEED, "2"]


def test_a_sample_drawn_elsewhere_waits_for_no_seed_and_may_outnumber_the_ballots():
    outside = {"source": "external", "drawn": "with"}
    assert after_a_level_round(**FRESH, **outside).do("round", size=20)["phase"] == "entering"
    clerk = Clerk(**FEW | outside)
    shown = clerk.enter(0, 0, 0, 1, 0)
    assert (shown["card"]["draw"], shown["contests"][0]["certainty"]) == (6, None)
    clerk.do("undo")
    assert clerk.first.census.unread == 4
    assert clerk.audit.setup.units.place(6).batch_number == 0


def test_only_a_method_that_needs_it_is_held_to_the_rules_size():
    clerk = after_a_level_round(method="minerva")
    assert clerk.do("round", size=75)["round"]["size"] == 75
    clerk = after_a_level_round(method="bayes-rla")
    clerk.do("round", size=20)
    assert clerk.totals(1, (27, 23, 0))["round"]["size"] == 20
    assert [round_.departs for round_ in clerk.audit.rounds] == [False, True]
    clerk = Clerk(**ballot_form([(0,)] * 60 + [(1,)] * 40, first_round=1))
    clerk.enter([[]])
    clerk.do("round", size=1)
    assert not clerk.audit.rounds[1].departs


def test_a_resized_round_drops_its_own_totals_and_keeps_the_earlier():
    clerk = older_release(2, first_round=50)
    clerk.totals(1, (26, 24, 0))
    size = clerk.do("round", size=clerk.size_due)["round"]["size"]
    (resized,) = clerk.totals(1, (27, 23, 0))["resizings"]
    assert "totals" not in resized
    clerk.totals(1, (26, 24, 0))
    clerk.totals(2, (size - size // 2, size // 2, 0))
    clerk.totals(1, (28, 22, 0))
    assert ("totals" in clerk.audit.resizings()[-1], list(clerk.first.totals)) == (True, [1])


@pytest.mark.parametrize("seeds", ["one", "every-round"])
def test_a_round_of_ballots_already_read_counts_at_once(seeds):
    options = {"method": "providence", "seeds": seeds, "rule": "growth", "factor": "1"}
    clerk = Clerk(**FEW | options | {"first_round": 1})
    audit, own = clerk.audit, clerk.first
    clerk.enter(0)
    while own.unit(own.size - 1) not in list(own.entries)[:-1]:
        clerk.do("round", size=1)
        if audit.awaits_seed:
            clerk.do("seed", seed=str(len(audit.rounds)))
        is_new = own.unit(own.size - 1) not in own.entries
        assert bool(audit.open_round) == is_new
        if is_new:
            clerk.enter(len(own.entries) % 2)
    assert own.drawn > len(own.entries)


def test_totals_may_follow_single_ballots_that_the_round_draws_again():
    clerk = Clerk(**FEW | {"first_round": 1})
    clerk.enter(0)
    clerk.do("round", size=30)
    assert clerk.totals(2, (15, 15, 0))["counted"] == 31


def test_totals_may_be_corrected_after_a_later_round_enters_one_of_their_ballots():
    clerk = Clerk(**FEW | {"first_round": 30})
    clerk.totals(1, (15, 15, 0))
    clerk.do("round", size=1)
    clerk.enter(0)
    assert clerk.totals(1, (16, 14, 0))["contests"][0]["votes"] == [17, 14]


def test_a_claim_stays_confirmed_when_the_next_entry_is_undone():
    clerk = Clerk(contests=[contest(A=500, B=400, C=100)])
    wide = clerk.first.rule.tests[1]
    while not wide.confirmed:
        clerk.enter(0)
    clerk.enter(0)
    clerk.do("undo")
    assert wide.confirmed


def test_minerva_is_planned_from_every_round_so_far():
    clerk = after_a_level_round(method="minerva")
    clerk.do("round", size=75)
    clerk.totals(2, (38, 37, 0))
    assert clerk.first.rule.forecast().pairs[0].history == ((26, 24), (64, 61))


def test_totals_leave_out_the_draws_in_no_manifest_which_count_as_not_found():
    clerk, lost = Clerk(cast=1100, first_round=50, rule="growth", factor="1"), 0
    for number in (1, 2):
        picks = draw(SEED, 1100, 50 * number, False)[-50:]
        lost += (unlisted := sum(pick.ballot > 1000 for pick in picks))
        shown = clerk.totals(number, (25, 24 - unlisted, 0), not_found=1)
        assert shown["contests"][0]["not_found"] == lost + number > number
        if number == 1:
            clerk.do("round", size=50)
    assert open_record(clerk.record.encode()).contests[0].drawn == 100


def test_a_correction_in_mid_round_recounts_from_the_rounds_start():
    clerk = Clerk(first_round=3, rule="growth", factor="1")
    clerk.enter(0, 1, 0)
    clerk.do("round", size=3)
    clerk.enter(0, 1)
    shown = clerk.do("correction", draw=2, marks=[[0]], reason="")
    assert (clerk.first.contest.votes_in(clerk.first.tally), shown["card"]["draw"]) == ([3, 0], 6)


def test_a_correction_replaces_its_ballot_in_the_census():
    clerk = Clerk(**FEW)
    clerk.enter(1)
    clerk.do("correction", draw=1, marks=[[0]], reason="")
    census = clerk.first.census
    assert (+census.tally, census.unread) == ({(0,): 1}, 3)


@pytest.mark.parametrize("way", [REPEATS, {}])
def test_with_every_listed_ballot_read_the_unlisted_count_once_as_not_found(way):
    clerk = Clerk(
        **way, contests=[contest(A=4, B=0)], ballots=4, cast=5, risk="0.01%", first_round=5
    )
    audit = clerk.audit
    while clerk.first.census.unread:
        clerk.enter(0) if audit.open_round else clerk.do("round", size=5)
    assert (len(clerk.first.entries), clerk.first.census.tally[None]) == (4, 1)
    assert audit.decisions == ["confirm"]


def test_ballot_by_ballot_the_sample_ends_with_the_last_ballot_unseen():
    clerk = Clerk(**FEW)
    clerk.enter(0, 0, 0, 1)
    ballots = clerk.drawn(clerk.first.drawn)
    assert len(set(ballots)) == 4 == len(set(ballots[:-1])) + 1


def test_a_sample_at_its_limit_of_draws_or_rounds_ends_in_a_hand_count(monkeypatch):
    def assert_exhausted(clerk):
        assert (clerk.view()["phase"], clerk.audit.decisions) == ("exhausted", ["hand-count"])
        with pytest.raises(InputError, match="can start only after"):
            event = {"type": "round", "at": AT, "number": 2, "sizes": [1], "fresh_seed": False}
            clerk.audit.apply(event)

    with monkeypatch.context() as patched:
        patched.setattr("tallycheck.audit.setup.MAX_DRAWS", 50)
        assert_exhausted(after_a_level_round())
    monkeypatch.setattr(contest_audit, "MAX_ROUNDS", 1)
    assert_exhausted(after_a_level_round())


def test_rounds_may_go_on_after_totals_have_drawn_every_ballot():
    clerk = Clerk(**FEW | {"first_round": 40})
    assert clerk.totals(1, (25, 15, 0))["phase"] == "between"


def test_no_round_is_offered_once_each_contest_has_passed_or_is_lost():
    clerk = Clerk(contests=[contest(), contest("Other")], first_round=900)
    assert clerk.totals(1, (600, 300, 0), (300, 600, 0))["phase"] == "exhausted"
    assert clerk.audit.decisions == ["confirm", "hand-count"]


@pytest.mark.parametrize("version", [2, 3])
def test_a_record_lists_the_draws_that_count_and_in_version_2_any_entered_ahead(version):
    clerk = clerk_of(version)
    clerk.enter(0)
    clerk.do("entry", draw=5, marks=[[0]])
    assert json.loads(clerk.record)["results"]["draws"] == clerk.drawn(5 if version == 2 else 1)
    clerk.enter(0, 0, 0)
    assert json.loads(clerk.record)["results"]["draws"] == clerk.drawn(5)


def in_two_places(*contests, version=3, **options):
    places = [manifest("Hills", 40), manifest("Town", 4)]
    return clerk_of(version, contests=contests, source="manifest", manifests=places, **options)


def test_version_2_passes_draws_over_only_while_an_open_contest_has_ballots_unread():
    hills = contest("Bond", A=21, B=19) | {"jurisdictions": ["Hills"]}
    alone = in_two_places(LOCAL, version=2)
    both = in_two_places(LOCAL, hills, version=2, **REPEATS)
    alone.enter(0, 0, 1, 1)
    assert alone.first.known == 1 + max(map(alone.drawn(44).index, range(41, 45)))
    for number, ballot in enumerate(both.drawn(400), 1):
        if ballot > 40 and ballot not in both.first.entries:
            both.do("entry", draw=number, marks=[[ballot % 2], []])
    assert both.audit.asked(both.first.known) == [1]


def test_a_contest_whose_every_ballot_is_read_asks_for_no_more():
    clerk = in_two_places(LOCAL)
    shown = clerk.enter(0, 0, 1, 1)
    assert (shown["decision"], shown["counted"], shown["card"]) == ("counted", 4, None)


@pytest.mark.parametrize(("version", "first"), [(2, 45), (3, 5)])
def test_an_unlisted_ballot_is_lost_in_every_contest(version, first):
    local = contest("Mayor", C=4, D=0) | {"jurisdictions": ["Town"]}
    both = contest("Governor", A=44, B=0), local
    clerk = in_two_places(*both, version=version, cast=45, first_round=first, risk="0.01%")
    while (shown := clerk.view())["phase"] != "done":
        if shown["phase"] == "between":
            clerk.do("round", sizes=clerk.audit.sizes_by_rule())
        else:
            clerk.enter([[0], [0]])
    lost = int(45 in clerk.drawn(clerk.first.drawn))
    assert [own.tally[None] for own in clerk.audit.contests] == [lost, 1]


@pytest.mark.parametrize("version", [2, 3])
def test_a_draw_passed_over_is_not_lost(version):
    clerk = in_two_places(LOCAL, contest("Governor", A=44, B=0), version=version, risk="50%")
    while not clerk.audit.is_over:
        shown = clerk.enter([[0], [0]])
    assert clerk.first.draws[clerk.first.known - 1] >= shown["event_count"] - 1
    assert [own.tally[None] for own in clerk.audit.contests] == [0, 0]


def test_the_last_listed_ballot_or_batch_is_listed_and_the_next_is_in_every_contest():
    hills = contest("Bond", A=30, B=5) | {"jurisdictions": ["Hills"]}
    totals = {"unit": "batch", "files": [], "contests": [{"totals": [[30, 5], [0, 0]]}]}
    ballots = in_two_places(hills, cast=45).audit.setup
    batches = in_two_places(hills, cast=45, kind="batch", comparison=totals).audit.setup
    for setup, last in ((ballots, 44), (batches, 2)):
        assert [setup.units.is_unlisted(unit) for unit in (last, last + 1)] == [False, True]
        assert [setup.targets[0].frame.weight(unit) > 0 for unit in (last, last + 1)] == [
            False,
            True,
        ]
    assert (batches.units.place(2).batch_number, batches.targets[0].frame.units) == (1, 2)


def test_an_undo_that_takes_back_no_check_is_compared_with_nothing():
    clerk = Clerk(first_round=50)
    clerk.enter(0)
    clerk.do("undo")
    assert clerk.totals(1, (45, 5, 0))["changes"] == []


def test_a_correction_of_totals_is_noted_once_while_an_undo_waits_for_its_figures():
    clerk = after_a_level_round(method="bayes-rla")
    clerk.do("round", size=20)
    clerk.totals(2, (10, 10, 0))
    clerk.do("undo")
    assert len(clerk.totals(1, (45, 5, 0))["changes"]) == 1


def test_version_1_is_doubted_for_a_fresh_seed_but_not_for_a_size_that_was_free():
    def caveats(fresh_seed):
        clerk = first_release(first_round=50, method="bayes-rla")
        clerk.totals(1, (26, 24, 0))
        event = {"type": "round", "at": AT, "number": 2, "size": 7, "fresh_seed": fresh_seed}
        clerk.audit.apply(event)
        return clerk.view()["caveats"]

    assert caveats(False) == []
    assert "second roll of the dice" in caveats(True)[0]


def test_boards_share_single_ballots_evenly_unless_there_are_batches_to_keep_whole():
    pulls = retrieval_list(Clerk().audit, 0, 5, 2)
    assert [pull.team for pull in pulls] == ["Board 1"] * 3 + ["Board 2"] * 2
    clerk = Clerk(**batch_form([(10, (6, 4))] * 2))
    first, second = retrieval_list(clerk.audit, 0, 20, 2)
    names = (None, "Box", "Box, board 1", "Box, board 2", "Elsewhere")
    assert [first.belongs_to(name) for name in names] == [True, True, True, False, False]
    assert second.team == "Box, board 2"
