"""The limits of `check` and `plan`, and the conditions that they print beside an answer."""

import pytest

import tallycheck
from tallycheck import InputError
from tallycheck.commands import totals

TWO = {"risk": "10%", "ballots": 1000, "reported": {"A": 600, "B": 400}}
THREE = TWO | {"reported": {"A": 450, "B": 350, "C": 200}}
LEVEL = [{"A": 5, "B": 5}]


def check(method="bravo", rounds=LEVEL, **changes):
    return tallycheck.check(method=method, rounds=rounds, **TWO | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"prior": "uniform"}, "prior does not apply to bravo"),
        ({"ballots": 999}, "more votes"),
        ({"ballots": None, "method": "bayes-rla"}, "ballots"),
        ({"ballots": None, "cast": 1000}, "ballots"),
        ({"rounds": LEVEL * 1001}, "At most 1,000 rounds"),
        ({"method": "minerva", "rounds": [{"A": 10**6 + 1}]}, "at most 1,000,000 ballots"),
        (THREE | {"winners": 2, "rounds": [{"A": 10**6 + 1}]}, "at most 1,000,000 ballots"),
        (THREE | {"winners": 2, "method": "bayes-rla", "rounds": [{"A": 1001, "B": 1}]}, "1,001"),
    ],
)
def test_check_refuses(changes, message):
    with pytest.raises(InputError, match=message):
        check(**changes)


def test_check_takes_as_much_as_its_limits_allow(monkeypatch):
    monkeypatch.setattr(totals, "MAX_DRAWS", 10)
    monkeypatch.setattr(totals, "MAX_ROUNDS", 1)
    assert check("minerva")["pairs"][0]["n"] == 10
    assert check(rounds=[{"A": 51, "B": 50}] * 10)["pairs"][0]["n"] == 1010


def test_a_round_after_the_confirming_one_has_the_p_value_of_its_weakest_claim():
    def last(*rounds):
        return check(**THREE, rounds=list(rounds))["rounds"][-1]["p_value"]

    assert last({"A": 40}, {"B": 30}) == pytest.approx(last({"A": 40, "B": 30}))
    assert last({"A": 40}, {"A": 10, "C": 150}) == 1
    assert last({"A": 40, "B": 30}, {"C": 150}) == last({"A": 40, "B": 30}) < 1


@pytest.mark.parametrize(
    ("method", "warning", "notes"),
    [
        ("bravo", "", 0),
        ("bayes-rla", "", 1),
        ("minerva", "if every size was fixed before the seed.", 0),
        ("providence", "size was fixed before the seed, or every round had a fresh seed.", 0),
    ],
)
def test_check_says_what_its_method_needs(method, warning, notes):
    result = check(method)
    assert [text.endswith(warning) for text in result["warnings"]] == [True] * bool(warning)
    assert ["drawn twice" in text for text in result["notes"]] == [True] * notes


def test_check_says_that_totals_hide_double_marks():
    assert "worst case" in check(**THREE, winners=2)["warnings"][0]


def compare(command, **changes):
    return command(method="comparison", **TWO | changes)


def test_discrepancies_are_said_to_fall_on_the_closest_of_several_claims():
    def notes(**changes):
        return compare(tallycheck.check, draws=50, **changes)["notes"]

    assert notes(over1=1) == notes(**THREE) == []
    assert "closest claim, that A beat B" in notes(**THREE, over1=1)[0]


def test_a_comparison_warns_when_the_draws_to_come_are_a_quarter_of_the_ballots():
    close = {"reported": {"A": 505, "B": 495}}
    needed = compare(tallycheck.check, draws=0, **close)["draws_needed"]
    results = [compare(tallycheck.check, draws=needed - left, **close) for left in (250, 249, 0)]
    assert [len(result["warnings"]) for result in results] == [1, 0, 0]
    plans = [compare(tallycheck.plan, draws=needed - left, **close) for left in (250, 249)]
    assert [(len(plan["warnings"]), plan["expected_total"]) for plan in plans] == [
        (1, needed),
        (0, needed),
    ]


def test_a_confirmed_comparison_plans_nothing():
    plan = compare(tallycheck.plan, draws=100, error_rates="0,0.2")
    assert (plan["decision"], plan["round_size"], plan["expected_total"]) == ("confirm", 0, 100)
    assert plan["notes"] == plan["warnings"] == []


def test_a_comparisons_plan_says_what_it_assumes():
    clean, flawed = (compare(tallycheck.plan, error_rates=rates) for rates in ("0,0", "0,0.02"))
    assert clean["decision"] == "continue"
    assert clean["notes"][0].startswith("This assumes no further discrepancy")
    assert "in 0% of draws and two-vote ones in 2%" in flawed["notes"][0]
    assert flawed["expected_total"] > clean["expected_total"]
    assert len(compare(tallycheck.plan, batch_size=50)["notes"]) == 2


def test_a_comparisons_plan_is_long_by_its_round_or_by_errors_that_erase_the_lead():
    plan = compare(tallycheck.plan, error_rates="0,0.03", chance="0.99")
    assert plan["expected_total"] < 250 <= plan["round_size"]
    assert plan["hand_count_easier"]
    plan = compare(tallycheck.plan, error_rates="0,0.2")
    assert plan["hand_count_easier"]
    assert "do not reach the chance asked for" in plan["warnings"][1]


def test_a_plan_that_stops_looking_is_not_for_that_alone_a_hand_count():
    votes = {"A": 500_002_000, "B": 499_998_000}
    plan = compare(tallycheck.plan, ballots=10**9, reported=votes, error_rates="0.0000001,0")
    assert (plan["hand_count_easier"], len(plan["warnings"])) == (False, 1)


def test_a_plan_that_just_reaches_its_chance_does_not_fall_short():
    plan = compare(tallycheck.plan, error_rates="0,0.01")
    again = compare(tallycheck.plan, error_rates="0,0.01", chance=plan["chance"])
    assert (again["round_size"], again["warnings"]) == (plan["round_size"], [])


def test_the_p_value_is_the_best_rounds_but_minervas_is_the_latest():
    worse, better = [{"A": 12, "B": 8}, {"B": 20}], [{"A": 40}, {"A": 10}]
    for method, rounds, best in [
        ("providence", worse, 0),
        ("minerva", worse, 1),
        ("bravo", better, 1),
    ]:
        result = check(method, rounds)
        own = [round_["p_value"] for round_ in result["rounds"]]
        assert result["p_value"] == own[best] != own[1 - best]


def test_a_comparison_is_confirmed_at_the_draws_that_it_needs():
    needed = compare(tallycheck.check, draws=0)["draws_needed"]
    decisions = [compare(tallycheck.check, draws=n)["decision"] for n in (needed - 1, needed)]
    assert decisions == ["continue", "confirm"]
