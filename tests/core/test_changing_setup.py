"""Editing and copying a set-up, correcting a spelling, typed manifests and the proposed work."""

import json

import pytest

from comparing import ballot_form, batch_form
from helpers import LOCAL, PLACES, Clerk, clerk_of, contest, form, manifest, older_setup, refused
from tallycheck import InputError, verify_file
from tallycheck.audit.record import any_setup, open_record
from tallycheck.commands.plans import prepared
from tallycheck.commands.reconciling.contests import contest_form
from tallycheck.commands.reopening import form_of, reopen
from tallycheck.commands.uploads import review_manifest
from tallycheck.commands.way_of_working import propose_work
from tallycheck.files.manifests.typed import typed_manifest
from tallycheck.files.tables.reader import File

BATCHES = form(**batch_form([(40, (30, 10))] * 4))
FORMS = [
    form(title="Town", blind=True, prior="uniform", cast="1010", risk="2.5%"),
    form(method="bravo", replacement=False, contests=[contest() | {"needs": "55%"}]),
    form(source="external", drawn="with", first_round="40", method="minerva", factor="2"),
    form(contests=[contest(), LOCAL], work="rounds", chance="80%", **PLACES),
    form(contests=[contest(), LOCAL | {"by_hand": True}], first_round="77", **PLACES),
    form(work="rounds", seeds="every-round", chance="75%"),
    BATCHES | {"work": "rounds", "named_batches": "#4", "combined_batches": "#1 + #2"},
    form(**ballot_form([(0,)] * 70 + [(1,)] * 10, unlisted=1)),
]


@pytest.mark.parametrize("typed", FORMS)
def test_an_unchanged_form_gives_the_same_setup(typed):
    setup = prepared(typed)
    assert prepared(form_of(setup)).source == setup.source


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_setup_gives_todays(version):
    typed = form(first_round="50", **PLACES)
    older = any_setup(older_setup(version, typed))
    assert prepared(form_of(older)).source == prepared(typed).source


def test_a_renamed_contest_keeps_its_name_in_the_files():
    clerk = Clerk(**BATCHES | {"contests": [BATCHES["contests"][0] | {"found": "LEVY (1)"}]})
    reopened = reopen(clerk.audit)
    votes = [(c["name"], int(c["votes"])) for c in reopened["form"]["contests"][0]["candidates"]]
    renamed = contest_form(reopened["definitions"][0] | {"name": "Levy"}, votes)
    stored = prepared(reopened["form"] | {"contests": [renamed]}).source["contests"][0]
    assert (stored["name"], stored["found"]) == ("Levy", "LEVY (1)")


RACE = [contest("Mayer", **{"Ann Lea": 600, "Bo": 400})]


def respell(clerk, name, contest=0, choice=0, reason="A typing slip"):
    return clerk.do("respelling", contest=contest, choice=choice, name=name, reason=reason)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_respelling_is_shown_beside_the_original(version, tmp_path):
    clerk = clerk_of(version, contests=RACE)
    clerk.hand_count([600, 400, 0])
    before = json.loads(clerk.record)
    respell(clerk, "Mayor", choice=None)
    respell(clerk, "Town election", None, None)
    view = respell(clerk, "Ann Lee")
    after = json.loads(clerk.record)
    assert all(before[key] == after[key] for key in ("fingerprint", "setup", "results"))
    assert len(open_record(clerk.record.encode()).respellings) == 3
    (tmp_path / "record.json").write_text(clerk.record, encoding="utf-8")
    verified = str(verify_file(tmp_path / "record.json"))
    for text in (view["notices"][-1], clerk.desk.log(0)["rows"][0]["text"], verified):
        assert all(part in text for part in ("Ann Lea", "Ann Lee", "A typing slip"))


@pytest.mark.parametrize(
    "name", ["Bo", " b.O ", "B\u043e", "Bob", "Ann Lea, Bo", "Cy", "", "A\u202enn"]
)
def test_a_respelling_gives_no_other_name(name):
    with refused("name"):
        respell(Clerk(contests=RACE), name)


def test_two_respellings_cannot_meet_or_swap():
    clerk = Clerk(contests=[contest(**{"Jon Smith": 600, "Joan Smyth": 400})])
    respell(clerk, "John Smith")
    for name in ("John Smith", "Jon Smith"):
        with refused("name"):
            respell(clerk, name, choice=1)
    with refused("name"):
        respell(clerk, "Joan Smyth")


def test_a_respelling_needs_a_seed_and_a_reason():
    with refused("reason"):
        respell(Clerk(contests=RACE), "Ann Lee", reason=" ")
    with pytest.raises(InputError, match="edit the set-up"):
        respell(Clerk(seed=None, contests=RACE), "Ann Lee")


@pytest.mark.parametrize(
    "text",
    [
        "Box 1 250\n\nBox 2 1,300\n",
        "Batch Ballots\nBox 1: 250\nBox 2   1300 ballots",
        "Box 1 250\nBox 2 1300\nTotal 1550",
        "Box 1,250\nBox 2,1300",
        "Box 1\t250\nBox 2\t1,300",
    ],
)
def test_typed_rows_are_a_manifest(text):
    review = review_manifest(File("typed", typed_manifest(text).encode()), {})
    batches = [(batch["name"], batch["size"]) for batch in review["manifest"]["batches"]]
    assert batches == [("Box 1", 250), ("Box 2", 1300)]


@pytest.mark.parametrize("text", ["Box 1 250\nBox 2", "Box 1\nBox 2", "Box 1 250\nAnnex"])
def test_a_typed_row_without_its_count_is_refused(text):
    with pytest.raises(InputError, match="Line 2"):
        typed_manifest(text)


@pytest.mark.parametrize(
    ("typed", "work"),
    [
        (form(), "ballots"),
        (form(contests=[contest(Yes=505, No=495)]), "ballots"),
        (BATCHES, "ballots"),
        (BATCHES | {"each_jurisdiction": True}, "rounds"),
        (form(source="manifest", manifests=[manifest(n, 400) for n in "ABC"]), "rounds"),
        (form(contests=[contest(name) for name in "ABCDEF"]), "rounds"),
        (form(contests=[contest(Yes=5200, No=4800)], ballots="10000"), "rounds"),
    ],
)
def test_the_way_of_working_follows_the_size_of_the_job(typed, work):
    assert propose_work(typed)["work"] == work
