import json
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oracle
import tallycheck

RACE = {"ballots": 1000, "risk": 0.1, "reported": {"A": 600, "B": 400}}


def rounds(*counts):
    return [dict(zip("ABC", each, strict=False)) for each in counts]


def p_values(result):
    return [each["p_value"] for each in result["rounds"]]


def test_reference_live_cases(reference):
    for case in reference["live"]:
        options = {key: case[key] for key in ("method", "ballots", "prior")}
        result = tallycheck.check(
            **options, risk=0.05, reported={"A": 180, "B": 120}, rounds=rounds(*case["rounds"])
        )
        assert p_values(result) == pytest.approx(case["p_value_of_each_round"], rel=1e-11)


@pytest.mark.parametrize(
    ("method", "reported", "sample", "p_value"),
    [
        ("bravo", (369704, 127768), (46, 17), 0.0010024626),  # Orange County, June 2018
        ("bravo", (358634, 161462), (40, 23), 0.1502089095),
        ("bravo", (407638, 107926), (38, 15), 0.0128546077),
        ("minerva", (24425, 10888), (89, 51), 0.00089200479),  # Montgomery County, 2020
        ("minerva", (15691, 8538), (49, 20), 0.00188862450),
    ],
)
def test_real_audits(method, reported, sample, p_value):
    result = tallycheck.check(
        method=method, risk=0.2, reported=rounds(reported)[0], rounds=rounds(sample)
    )
    assert (result["decision"], result["p_value"]) == ("confirm", pytest.approx(p_value, abs=1e-10))


@pytest.mark.parametrize(
    ("method", "own"), [("minerva", "minerva"), ("providence", "providence_formula_this_round")]
)
def test_arlos_libraries(public, method, own):
    for case in json.loads((public / "arlo" / "minerva_providence_p_values.json").read_text()):
        options = {key: case[key] for key in ("ballots", "reported", "winners")}
        result = tallycheck.check(
            method=method,
            risk=case["risk_limit"],
            rounds=[r["votes"] for r in case["rounds"]],
            **options,
        )
        assert p_values(result) == pytest.approx([r[own] for r in case["rounds"]], rel=1e-9)
        assert result["p_value"] == pytest.approx(case["rounds"][-1][method], rel=1e-9)


@settings(max_examples=80)
@given(
    st.sampled_from(["uniform", "beta:0.5,3", "beta:80,0.2", "reported:0.5731", "point:0.6113"]),
    st.sampled_from([240, 301, 2000]),
    st.tuples(*[st.integers(0, 60)] * 4),
)
def test_round_p_values_match_the_oracle(prior, ballots, counts):
    first, end = counts[:2], (counts[0] + counts[2], counts[1] + counts[3])
    options = {"method": "bayes-rla-rounds", "ballots": ballots, "risk": 1e-12, "prior": prior}
    result = tallycheck.check(
        **options, reported={"A": 130, "B": 100}, rounds=rounds(first, counts[2:])
    )
    expected = oracle.round_p_value(prior, ballots, first, end) if end[0] > end[1] else 1
    assert p_values(result)[1] == pytest.approx(expected, rel=1e-8, abs=1e-300)


def test_a_round_p_value_equal_to_the_limit_does_not_confirm():
    options = {"method": "providence", "reported": {"A": 3, "B": 1}, "rounds": rounds((4, 0))}
    limit = Fraction(2, 3) ** 4
    assert tallycheck.check(**options, risk=limit)["decision"] == "continue"
    assert tallycheck.check(**options, risk=limit + Fraction(1, 10**25))["decision"] == "confirm"


def test_a_pair_once_confirmed_stays_so():
    options = {
        "method": "bravo",
        "ballots": 1100,
        "risk": 0.1,
        "reported": {"A": 600, "B": 400, "C": 100},
    }
    result = tallycheck.check(**options, rounds=rounds((20, 20, 0), (45, 15, 70)))
    assert result["decision"] == "confirm"
    assert tallycheck.check(**options, rounds=rounds((65, 35, 70)))["decision"] == "continue"


def test_a_ballot_not_found_counts_for_every_loser():
    options = {
        "method": "bayes-rla",
        "ballots": 1000,
        "risk": 0.1,
        "reported": {"A": 600, "B": 300, "C": 100},
    }
    missing = tallycheck.check(**options, rounds=[{"A": 30, "B": 12, "C": 4, "not-found": 3}])
    assert missing["pairs"] == tallycheck.check(**options, rounds=rounds((30, 15, 7)))["pairs"]


@pytest.mark.parametrize("method", ["bayes-rla", "bayes-rla-rounds", "providence"])
def test_totals_of_vote_for_two_take_the_worst_overlap(method):
    options = {"method": method, "ballots": 100, "risk": 1e-6}
    totals = [{"A": 14, "B": 20, "C": 9}, {"A": 16, "B": 20, "C": 6}]
    result = tallycheck.check(
        **options, reported={"A": 60, "B": 90, "C": 40}, winners=2, rounds=totals
    )
    cases = [
        tallycheck.check(
            **options, reported={"A": 60, "B": 40}, rounds=rounds((14 - a, 9 - a), (16 - b, 6 - b))
        )
        for a, b in product(range(10), range(7))
    ]
    assert p_values(result)[1] == pytest.approx(max(p_values(case)[1] for case in cases))


def test_a_wrong_winner_is_sent_to_a_hand_count():
    assert (
        tallycheck.check(method="bayes-rla", **RACE, rounds=rounds((30, 60)))["decision"]
        == "hand-count"
    )


@pytest.mark.parametrize(
    "rule", [{"method": "bayes"}, {"method": "wald"}, {"method": "bayes-rla", "threshold": "paper"}]
)
def test_a_rule_that_is_not_risk_limiting_cannot_decide(rule):
    with pytest.raises(tallycheck.InputError, match="not risk-limiting"):
        tallycheck.check(**rule, **RACE, rounds=rounds((90, 10)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reported": {"A": 500, "B": 500}}, "tie"),
        ({"reported": {"A": 700, "B": 400}}, "more votes"),
        ({"rounds": [{"Z": 1}]}, "not among"),
        ({"rounds": rounds((700, 400))}, "per round"),
        ({"rounds": rounds((-1, 4))}, "round 1"),
        ({"winners": 2}, "someone loses"),
    ],
)
def test_impossible_totals_are_refused(change, message):
    with pytest.raises(tallycheck.InputError, match=message):
        tallycheck.check(**{"method": "bayes-rla", **RACE, "rounds": rounds((5, 1))} | change)
