"""What the set-up says of the work, against the audits that it then creates."""

import json

import pytest

from comparing import styled_form
from helpers import contest, form, manifest, refused
from tallycheck.audit.record import new_audit
from tallycheck.audit.setup_warnings import warnings
from tallycheck.commands.outlook import outlook
from tallycheck.commands.plans import prepared
from tallycheck.page import calls
from tallycheck.page.outlook_view import outlook_of

A, B = (0,), (1,)
COUNTY = [A] * 2400 + [B] * 1600
TOWN = [A] * 260 + [B] * 140 + [None] * 3600
WARD = [None] * 3900 + [A] * 52 + [B] * 48


def county(counts=("4000", "400", "100"), **flags):
    typed = form(**styled_form([COUNTY, TOWN, WARD], counts), work="rounds")
    for flag, index in flags.items():
        typed["contests"][index][flag] = True
    return typed | {"manifests": [manifest("Box", *[50] * 80)]}


def test_each_contest_has_its_own_figures_and_a_hand_count_is_only_proposed():
    setup = prepared(county())
    ahead = outlook(setup)
    rows = ahead["contests"]
    assert [(row["lead"], row["cards"]) for row in rows] == [(800, 4000), (120, 400), (4, 100)]
    assert [row["draws"] for row in rows] == list(setup.first_sizes)
    assert [row["hand_count_proposed"] for row in rows] == [False, False, True]
    assert {row["treatment"] for row in rows} == {"sample"} and not setup.by_hand
    assert ahead["boxes"] < ahead["cards"] == ahead["units"] < ahead["draws"]
    assert ahead["counts_would_save"] is None


@pytest.mark.parametrize(("flag", "by_hand"), [("by_hand", 100), ("left_out", 0)])
def test_a_contest_that_is_not_sampled_saves_what_it_was_said_to_add(flag, by_hand):
    before, after = outlook_of(county()), outlook_of(county(**{flag: 2}))
    assert before["units"] - after["units"] == pytest.approx(before["contests"][2]["adds"], abs=1)
    created = outlook(prepared(county(**{flag: 2})))
    for key in ("draws", "units", "boxes", "by_hand"):
        assert after[key] == created[key]
    assert after["by_hand"]["cards"] == by_hand


def test_a_contest_left_out_takes_its_records_with_it():
    audit = new_audit(prepared(county(left_out=1)))
    assert [target.frame.ballots for target in audit.setup.targets] == [4000, 100]
    with refused("contests"):
        prepared(form(contests=[contest() | {"left_out": True}]))


def test_the_saving_is_said_once_and_the_exports_counts_stay_out_of_the_audit():
    setup = prepared(county(("", "", "")))
    ahead = outlook(setup)
    assert f" {outlook(prepared(county()))['cards']:,} cards" in ahead["counts_would_save"]
    assert [row["cards"] for row in ahead["contests"]] == [4000] * 3
    assert not any("cards" in stored for stored in setup.source["contests"])
    assert warnings(setup) == []


def test_a_kept_comparison_serves_each_form_until_another_is_kept():
    def ask(name, **arguments):
        return json.loads(calls.call(name, json.dumps(arguments)))

    light, whole = county() | {"comparison": "kept"}, outlook_of(county())
    ask("keep_comparison", comparison=county()["comparison"])
    assert ask("outlook", form=light)["result"] == whole
    assert ask("outlook", form=light | {"risk": "1%"})["result"]["cards"] > whole["cards"]
    typed = ask("outlook", form=light | {"first_round": "500"})["result"]
    assert typed["contests"][0]["draws"] == 500
    other = styled_form([[*COUNTY[:-1], A], TOWN, WARD], [None] * 3)["comparison"]
    ask("keep_comparison", comparison=other)
    assert "error" in ask("outlook", form=light)  # its records do not add up to the form's votes


def test_in_polling_a_towns_contest_costs_only_its_own_draws():
    wide = contest("Sheriff", A=33_000, B=27_000)
    local = contest("Mayor", C=1200, D=800) | {"jurisdictions": ["Town"]}
    places = [manifest("Hills", *[500] * 116), manifest("Town", *[500] * 4)]

    def ahead(*contests):
        typed = form(contests=list(contests), source="manifest", manifests=places, work="rounds")
        return outlook(prepared(typed))

    alone, both = [ahead(each)["draws"] for each in (wide, local)], ahead(wide, local)
    assert [row["draws"] for row in both["contests"]] == alone
    assert max(alone) < both["draws"] < sum(alone)


def test_many_contests_on_few_of_the_ballots_get_one_warning():
    contests = [contest(f"Ward {n}", A=60 + n, B=30) for n in range(5)]
    [warning] = warnings(prepared(form(contests=contests)))
    assert "91%" in warning
