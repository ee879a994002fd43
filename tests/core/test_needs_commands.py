"""`check`, `plan` and the numbers page, for contests that need a share or a majority."""

import json
import shlex
from fractions import Fraction

import pytest
from scipy.stats import hypergeom

import tallycheck
from tallycheck import InputError
from tallycheck.cli.arguments import main
from tallycheck.commands.numbers import numbers
from tallycheck.rules.polling.live_methods import METHODS

MEASURE = {"ballots": 3000, "risk": "5%", "reported": {"Yes": 2200, "No": 800}}
RUNOFF = {"ballots": 1000, "risk": "10%", "reported": {"A": 510, "B": 250, "C": 240}}


def test_the_reference_thresholds(shared, capsys):
    cases = json.loads((shared / "reference" / "claims.json").read_text())["thresholds"]
    assert cases
    for case in cases:
        assert main([*shlex.split(case["words"]), "--format", "json"]) == 0
        assert json.loads(capsys.readouterr().out)["p_value"] == pytest.approx(case["p_value"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("needs", "claim"),
    [
        ("2/3", "Yes has more than two thirds of the valid votes"),
        ("80%", "Yes falls short of 80% of the valid votes"),
    ],
)
def test_each_method_confirms_as_reported_and_not_on_the_line(method, needs, claim):
    asked = MEASURE | {"method": method, "needs": needs}
    right = tallycheck.check(**asked, rounds=[{"Yes": 1100, "No": 400}])
    assert (right["decision"], right["outcome"]) == ("confirm", claim)
    assert [pair["claim"] for pair in right["pairs"]] == [claim]
    yes = 1000 if needs == "2/3" else 1200
    level = tallycheck.check(**asked, rounds=[{"Yes": yes, "No": 1500 - yes}])
    assert level["decision"] != "confirm"


@pytest.mark.parametrize("method", ["bayes-rla", "bayes-rla-rounds"])
def test_a_plans_chance_is_that_of_the_samples_that_confirm(method):
    asked = MEASURE | {"method": method, "needs": "2/3"}
    plan = tallycheck.plan(**asked)
    size = plan["round_size"]
    fewest = next(
        yes
        for yes in range(2 * size // 3, size)
        if tallycheck.check(**asked, rounds=[{"Yes": yes, "No": size - yes}])["decision"]
        == "confirm"
    )
    assert 0.9 <= plan["chance"] == pytest.approx(hypergeom.sf(fewest - 1, 3000, 2200, size))
    assert plan["chance"] < 0.92


def test_a_majority_is_tested_only_when_asked_for():
    sample = [{"A": 45, "B": 23, "C": 22}]
    plain = tallycheck.check(**RUNOFF, rounds=sample)
    assert plain["decision"] == "confirm"
    assert any("majority was not tested" in note for note in plain["notes"])
    asked = tallycheck.check(**RUNOFF, rounds=sample, needs="majority")
    assert (asked["p_value"], asked["outcome"]) == (1, "A has more than half of the valid votes")
    assert not any("not tested" in note for note in asked["notes"])


@pytest.mark.parametrize(
    ("found", "taint"),
    [("over1", Fraction(2, 3)), ("over2", 1), ("under1", Fraction(-1, 3)), ("under2", -1)],
)
def test_a_comparison_takes_each_discrepancy_at_its_worst(found, taint):
    result = tallycheck.check(
        **MEASURE, method="kaplan-markov", needs="2/3", draws=150, **{found: 1}
    )
    bound, bet = 3000 / (2200 - 2000), 1 / 1.03905
    assert result["p_value"] == pytest.approx((1 - bet / bound) ** 150 / (1 - bet * taint))


def test_ballots_in_no_manifest_enlarge_the_plan():
    for method in ("bayes-rla-rounds", "comparison"):
        asked = MEASURE | {"method": method, "needs": "2/3"}
        late = tallycheck.plan(**asked, cast=3060)
        assert late["round_size"] > 1.2 * tallycheck.plan(**asked)["round_size"]
        assert any("drawn from all 3,060" in warning for warning in late["warnings"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"needs": "most"}, "not what a contest can need"),
        ({"needs": 0}, "not what a contest can need"),
        ({"needs": "11/15"}, "on the line"),
        ({"needs": "2/3", "share": "60%"}, "share must be above"),
        ({"needs": "2/3", "cast": 3300}, "300 ballots in no manifest"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        tallycheck.plan(**MEASURE | changes)


@pytest.mark.parametrize("method", ["bayes-rla", "bayes-rla-rounds", "minerva"])
def test_the_numbers_page_names_the_claim_and_no_tie(method):
    rows = [("Yes", "2200", ["70", "400"]), ("No", "800", ["30", "120"])]
    form = {"method": method, "ballots": "3000", "risk": "5%", "winners": "1", "needs": "2/3"}
    candidates = [dict(zip(("name", "votes", "sample"), row, strict=True)) for row in rows]
    answer = numbers(form | {"candidates": candidates})
    assert answer["contests"][0]["name"] == "Yes has more than two thirds of the valid votes"
    assert answer["risk_limit_met"]
    assert "a tie" not in json.dumps(answer["working"])


def test_the_numbers_page_takes_the_ballots_cast():
    rows = [("Yes", "2200", ["400"]), ("No", "800", ["120"])]
    candidates = [dict(zip(("name", "votes", "sample"), row, strict=True)) for row in rows]
    form = {"method": "bayes-rla", "ballots": "3000", "risk": "5%", "winners": "1", "needs": "2/3"}
    form |= {"candidates": candidates}
    plain, late = numbers(form), numbers(form | {"cast": "3,060", "not_found": ["9"]})
    sample = {"Yes": 400, "No": 120, "not-found": 9}
    rule = MEASURE | {"method": "bayes-rla"}
    asked = tallycheck.check(**rule, needs="2/3", cast=3060, rounds=[sample])
    assert late["contests"][0]["p_value"] == asked["p_value"] != plain["contests"][0]["p_value"]
    assert "drawn from all 3,060" in json.dumps(late)
