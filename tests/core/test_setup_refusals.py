"""What a set-up may hold, as typed into the form and as stored in a record."""

import pytest

import tallycheck
from comparing import ballot_form, batch_form
from helpers import LOCAL, PLACES, Clerk, contest, form, manifest, older_release, older_setup
from tallycheck import InputError
from tallycheck.audit import stored_ballots
from tallycheck.audit.contest import Contest
from tallycheck.audit.form import setup_json
from tallycheck.audit.outcomes import read_needs
from tallycheck.audit.record import any_setup
from tallycheck.audit.setup import read_setup
from tallycheck.audit.setup_warnings import warnings
from tallycheck.sampling.manifest import Batch
from verifying import altered

CHOICES = "contests.0.candidates"
ROUNDS = {"first_round": 50}
GROWTH = {"first_round": 50, "rule": "growth"}
OUTSIDE = {"source": "external", "drawn": "without"}
CARDS = ballot_form([(0,)] * 6 + [(1,)] * 4)
BATCHES = batch_form([(10, (6, 4)), (10, (7, 2))])


def typed(**changes):
    return read_setup(setup_json(form(**changes)))


def choices(*rows):
    return [contest() | {"candidates": [{"name": name, "votes": votes} for name, votes in rows]}]


def race(winners, losers, name="Council"):
    votes = {f"C{n}": 2 if n < winners else 1 for n in range(winners + losers)}
    return contest(name, winners, **votes)


def places(*names):
    parts = [manifest("Box", 500 + n) | {"jurisdiction": name} for n, name in enumerate(names)]
    return {"source": "manifest", "manifests": parts}


@pytest.mark.parametrize(
    ("changes", "field", "mention"),
    [
        ({"contests": [contest(None)]}, "contests.0.name", ""),
        ({"contests": [contest("x" * 501)]}, "contests.0.name", "500"),
        ({"contests": choices(("A", "6"), ("B", "4"), ("", "1"))}, f"{CHOICES}.2.name", "3"),
        ({"contests": choices(("A", "6"), ("B", "4"), ("C", ""))}, f"{CHOICES}.2.votes", '"C"'),
        ({"contests": choices(("A", "6"))}, CHOICES, "Measure:.*2 to 200"),
        ({"contests": choices(("A", "6"), ("a", "4"))}, CHOICES, 'Measure:.*"a"'),
        ({"contests": [contest(winners=2)]}, CHOICES, "Measure:.*1 to 1,"),
        ({"contests": [contest(A=1001, B=0) | {"votes_allowed": 2}]}, CHOICES, "Measure:.*1,001"),
        ({"contests": [contest("Board", 3, A=9, B=8, C=5, D=5)]}, CHOICES, 'Board:.*"C".*"D"'),
        ({"contests": [race(51, 50)]}, CHOICES, "Council:.*2,500"),
        ({"contests": [race(50, 50) | {"name": name} for name in "ABCDE"]}, None, "10,000"),
        ({"contests": [contest() | {"needs": "share"}]}, "contests.0.needs", "^Give"),
        ({"contests": [contest() | {"needs": "1/1000001"}]}, "contests.0.needs", '"1/1000001"'),
        (places(), "manifests", ""),
        (places("Hills", ""), "manifests.1.jurisdiction", ""),
        (places("Hills", "hills"), "manifests.1.jurisdiction", ""),
        (CARDS | {"method": "macro"}, "method", ""),
        (CARDS | {"comparison": None}, "comparison", ""),
        (ROUNDS | {"seeds": "every-round", "chance": "0.09%"}, "chance", ""),
        (ROUNDS | {"seeds": "every-round", "chance": "99.991%"}, "chance", ""),
        (GROWTH | {"factor": "0.99"}, "factor", ""),
        (GROWTH | {"factor": "10.01"}, "factor", ""),
        ({"first_round": 1001}, "first_round", "1,000"),
        (
            PLACES | {"contests": [contest(), LOCAL], "first_round": 201},
            "first_round",
            "Mayor.*200",
        ),
    ],
)
def test_a_form_is_refused_beside_its_field(changes, field, mention):
    with pytest.raises(InputError, match=mention or None) as refusal:
        typed(**changes)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("changes", "path", "stored"),
    [
        ({"contests": [contest("x" * 500)]}, ["title"], "x" * 500),
        (
            {"contests": [contest("x" * 500), contest()]},
            ["title"],
            "x" * 480 + " and 1 other contest",
        ),
        ({"contests": [contest() | {"votes_allowed": 2}]}, ["contests", 0, "votes_allowed"], 2),
        ({"contests": [race(50, 50)]}, ["contests", 0, "winners"], 50),
        ({"contests": [race(1, 199)]}, ["contests", 0, "candidates", 199, "name"], "C199"),
        ({"contests": [contest() | {"needs": "1/1000000"}]}, ["contests", 0, "needs"], "1/1000000"),
        (
            {"contests": choices(("A", "6"), (" ", ""), ("B", "4"))},
            ["contests", 0, "candidates", 1, "name"],
            "B",
        ),
        (CARDS | {"method": ""}, ["method"], "comparison"),
        (ROUNDS | {"source": "external", "drawn": "with"}, ["method"], "providence"),
        ({"drawn": "with"}, ["replacement"], False),
        (ROUNDS | {"seeds": "every-round", "chance": "0.1%"}, ["rounds", "rule", "value"], "0.001"),
        (
            ROUNDS | {"seeds": "every-round", "chance": "99.99%"},
            ["rounds", "rule", "value"],
            "0.9999",
        ),
        (GROWTH | {"factor": "1"}, ["rounds", "rule", "value"], "1"),
        (GROWTH | {"factor": "10"}, ["rounds", "rule", "value"], "10"),
        ({"first_round": 1000}, ["rounds", "first"], [1000]),
    ],
)
def test_a_form_at_its_limits_is_stored(changes, path, stored):
    value = typed(**changes).source
    for key in path:
        value = value[key]
    assert value == stored


def test_a_first_round_being_planned_stands_in_for_the_forms():
    assert setup_json(form(first_round=""), first_round=7)["rounds"]["first"] == [7]


def test_a_repeated_contest_is_blamed_on_the_last():
    with pytest.raises(InputError, match="Two contests have the same name") as refusal:
        typed(contests=[contest(), contest("MEASURE")])
    assert refusal.value.field == "contests.1.name"


@pytest.mark.parametrize(
    ("reported", "needs", "message"),
    [
        ({"A": 6, " ": 4}, None, "a name is empty."),
        ({f"C{n}": n for n in range(201)}, None, "a contest needs 2 to 200 candidates."),
        ({"A": 600, "B": 401}, None, "there are more votes (1,001) than 1,000"),
        ({"A": 5, "B": 5, "C": 1}, None, '"A" and "B" are reported to tie'),
        ({"A": 4, "B": 3, "C": 3}, "majority", '"B" and "C" are reported to tie'),
        ({"A": 2, "B": 5, "C": 3}, "majority", '"B" is reported to have exactly half'),
        ({"A": 5, "B": 5}, "majority", '"A" is reported to have exactly half'),
        ({"A": 3, "B": 4}, "3/7", '"A" is reported to have exactly 3/7'),
        ({"A": 11, "B": 9}, "55%", '"A" is reported to have exactly 55%'),
    ],
)
def test_a_contest_without_a_name_is_refused_with_its_cause(reported, needs, message):
    with pytest.raises(InputError) as refusal:
        tallycheck.plan(method="bravo", ballots=1000, risk="5%", reported=reported, needs=needs)
    assert str(refusal.value).startswith(message)


def test_a_tie_has_no_winners_and_no_claims():
    tie = Contest("", ("A", "B"), votes=(5, 5))
    assert (tie.winners, tie.claims) == ([], [])


RULE, PRIOR = ["rounds", "rule"], ["prior", "components", 0]
FIRST_BATCH = ["comparison", "contests", 0, "totals", 0]


@pytest.mark.parametrize(
    ("changes", "path", "value", "message"),
    [
        ({}, ["title"], 1, "setup.title must be text"),
        ({}, ["blind"], "no", "setup.blind must be true or false"),
        ({}, ["method"], [], "method"),
        ({}, ["sampler"], "arlo", "setup.sampler must be"),
        ({}, ["seeds"], "optional", "setup.seeds must be"),
        ({}, ["unlisted"], 1000, "setup.unlisted must be a whole number from 0 to 999,"),
        ({}, ["comparison"], {}, "setup.comparison does not apply"),
        ({}, ["prior", "name"], 1, "setup.prior.name must be text"),
        ({}, [*PRIOR, "weight"], "1e-1", "weight must be a decimal number as text"),
        ({}, [*PRIOR, "weight"], "0", "weight must be from"),
        ({"method": "bravo"}, ["prior"], {}, "setup.prior must be null"),
        ({}, ["replacement"], True, "bayes-rla always samples without it"),
        (ROUNDS | {"method": "minerva"}, ["replacement"], False, "always samples with it"),
        (OUTSIDE, ["unlisted"], 1, "can only be polled, with no unlisted"),
        (PLACES, ["ballots"], 1001, "but the manifests hold 1,000"),
        (PLACES, ["manifests", 0, "file"], 1, "file must be text"),
        (PLACES, ["manifests", 0, "sha256"], 1, "sha256 must be text"),
        (PLACES | {"contests": [contest(), LOCAL]}, ["sampler"], "external", "hold every contest"),
        (ROUNDS, ["rounds", "first"], 50, "setup.rounds.first must be a list"),
        (ROUNDS, ["rounds", "first"], [50, 50], "setup.rounds.first must be a list"),
        (ROUNDS, ["rounds", "first"], [-1], "setup.rounds.first must be a whole number"),
        (ROUNDS, ["rounds", "first"], [0], "at least one draw"),
        (ROUNDS, [*RULE, "version"], 2, "version 2 is not a size rule"),
        (ROUNDS, [*RULE, "kind"], "whim", '"whim" version 1 is not a size rule'),
        (ROUNDS | {"method": "minerva"}, [*RULE, "kind"], "chance", "is not a size rule"),
        (CARDS, ["replacement"], False, "setup.replacement must be true"),
        (CARDS | ROUNDS, RULE, {}, "must be null for comparison"),
        (CARDS, ["comparison", "unit"], "batch", 'unit must be "ballot"'),
        (CARDS, ["comparison", "files"], [{"file": 1, "sha256": ""}], "A file's file must be"),
        (CARDS, ["comparison", "contests", 0, "cards"], 1, "cards must be base64"),
        (BATCHES, FIRST_BATCH, [7, 4], "batch Box 1 has 11 votes, more than its 10"),
        (BATCHES, FIRST_BATCH, [5, 4], "A has 13 votes, but the batch totals hold 12"),
    ],
)
def test_a_stored_set_up_is_refused_with_its_cause(changes, path, value, message):
    with pytest.raises(InputError, match=message):
        read_setup(altered(setup_json(form(**changes)), path, value))


@pytest.mark.parametrize(
    "changes",
    [
        {"cast": 1001},
        {"contests": [contest(), contest("Bond") | {"needs": "55%"}]},
        PLACES | {"contests": [contest(), LOCAL]},
    ],
)
def test_what_version_1_lacked_cannot_have_its_optional_seeds(changes):
    today = setup_json(form(**changes))
    del today["seeds"]
    for setup in (older_setup(1, form(**changes)), today):
        with pytest.raises(InputError, match='lacks "seeds"'):
            any_setup(setup)


def test_batch_totals_outside_a_contests_jurisdictions_are_refused():
    parts = [{"totals": [[0, 1], [0, 0], [120, 79]]}]
    comparison = {"unit": "batch", "files": [], "contests": parts}
    with pytest.raises(InputError, match="Hills is not among its jurisdictions"):
        typed(**PLACES, contests=[LOCAL], kind="batch", comparison=comparison)


def test_the_limit_on_batches_is_for_all_manifests_together(monkeypatch):
    monkeypatch.setattr(stored_ballots, "MAX_BATCHES", 3)
    parts = [manifest("Hills", 400, 400), manifest("Town", 100, 100)]
    with pytest.raises(InputError, match=r"manifests\[1\].batches must be a list of 1 items"):
        typed(source="manifest", manifests=parts)


def test_a_batch_keeps_its_ballots_own_identifiers():
    batch = Batch("Box", 2, ids=("x7", "x9"))
    stored = stored_ballots.batch_json(batch)
    assert stored == {"name": "Box", "size": 2, "ids": ["x7", "x9"]}
    parts = [manifest("") | {"batches": [stored]}]
    assert stored_ballots.read_manifests(parts, 2).locate(2).batch == batch


def test_votes_that_must_be_on_unlisted_ballots_are_not_expected_in_the_sample():
    def expected(**changes):
        return typed(cast=1100, **changes).new_rule(0).forecast().pairs[0].votes

    assert expected(contests=[contest(A=880, B=220)]) == (800, 300)
    assert expected(contests=[contest(A=880, B=220) | {"votes_allowed": 2}]) == (880, 320)


@pytest.mark.parametrize(
    ("changes", "in_version_2", "today"),
    [
        ({}, True, True),
        ({"contests": [contest(), contest("Council", 2, A=3, B=2, C=1)]}, False, False),
        (PLACES | {"contests": [LOCAL]}, False, True),
        (CARDS, False, False),
    ],
)
def test_totals_are_offered_only_where_they_hide_nothing(changes, in_version_2, today):
    assert older_release(2, **changes).audit.takes_totals is in_version_2
    assert Clerk(**changes).audit.takes_totals is today


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({}, "use a manifest of only"),
        (PLACES, "tick only the jurisdictions"),
        (PLACES | {"contests": [contest(A=60, B=30) | {"jurisdictions": ["Town"]}]}, "use a"),
    ],
)
def test_a_thin_contest_is_given_the_remedy_that_is_open_to_it(changes, remedy):
    (warning,) = warnings(typed(**{"contests": [contest(A=300, B=199)]} | changes))
    assert f"every ballot, {remedy}" in warning
    assert not warnings(typed(contests=[contest(A=300, B=200)]))


def test_unknown_ballots_are_weighed_against_every_claim_at_its_own_worth():
    three = Contest("", ("A", "B", "C"), votes=(5, 3, 1))
    assert three.certain_ruling((10, 7, 0), unknown=2).winners == [0]
    assert three.certain_ruling((10, 7, 0), unknown=3) is None
    measure = Contest("", ("Yes", "No"), votes=(9, 1), needs=read_needs("2/3"))
    assert measure.certain_ruling((10, 2), unknown=2).winners == [0]
    assert measure.certain_ruling((10, 2), unknown=3) is None
