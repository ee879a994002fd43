from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import by_fractions as exact
import oracle
import tallycheck

NINE = "200,400,800,1600,3200,6400,12800,25600,51200"
TABLE_1 = {
    "method": "bayes",
    "ballots": 100_000,
    "prior": "beta:0.5,0.5",
    "risk": 0.1,
    "sizes": NINE,
}
TABLE_3 = TABLE_1 | {"method": "bayes-rla", "prior": "uniform", "threshold": "paper"}


@pytest.mark.parametrize("group", ["table_2_exact", "risks"])
def test_reference_risks(reference, group):
    for case in reference[group]:
        result = tallycheck.risk(**case["options"])
        assert result["confirm"] == pytest.approx(case["confirm"], abs=6e-8)
        assert result["expected_ballots"] == pytest.approx(case["expected_ballots"], abs=6e-4)


def test_bravos_published_percentiles():
    result = tallycheck.risk(
        method="bravo", ballots=1000, risk=0.1, share=0.6, sizes="1-2500", true_votes=600
    )
    assert list(result["percentiles"].values()) == [49, 84, 149, 244, 538]


@settings(max_examples=25)
@given(
    st.sampled_from(
        [{"method": "bayes"}, {"method": "bayes-rla"}, {"method": "traditional", "share": 0.6}]
    ),
    st.sampled_from(["1-60", "5,6,7,100,101,390,400", "30-50,200-210,400"]),
    st.sampled_from([0, 1, 120, 199, 200, 201, 230, 399, 400]),
    st.booleans(),
)
def test_every_ending_matches_the_oracle(rule, sizes, votes, stop):
    options = rule | {"ballots": 400, "risk": 0.08, "sizes": sizes}
    rows = tallycheck.table(**options)
    lower = rows["k_minus"] if stop else [None] * len(rows["n"])
    expected = oracle.forward_pass(rows["n"], rows["k_plus"], lower, 400, votes, "share" in rule)
    result = tallycheck.risk(**options, true_votes=votes, stop_at_k_minus=stop)
    found = [result[key] for key in ("confirm", "hand_count", "undecided", "expected_ballots")]
    assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("votes", [9000, 10_000, 10_150])
def test_skipping_rows_far_from_the_boundary_loses_nothing(votes):
    options = {"method": "bayes-rla", "ballots": 20_001, "risk": 0.05, "sizes": "1-12000"}
    expected = oracle.every_ballot_risk(tallycheck.table(**options)["k_plus"], 20_001, votes)
    result = tallycheck.risk(**options, true_votes=votes)
    assert result["confirm"] == pytest.approx(expected, abs=1e-11)
    assert result["error_bound"] < 1e-9


@pytest.mark.parametrize("votes", [50_000, 50_400])
def test_skipping_rows_between_two_boundaries_matches_exact_path_counts(votes):
    options = {"method": "bayes-rla", "ballots": 100_000, "risk": 0.004, "sizes": "1-1100"}
    rows = tallycheck.table(**options)
    chances = [0.0, 0.0]
    for n, k, ways, confirms in exact.surviving_exits(rows["n"], rows["k_plus"], rows["k_minus"]):
        chances[confirms] += float(ways * exact.order(k, n - k, votes, 100_000 - votes))
    result = tallycheck.risk(**options, true_votes=votes, stop_at_k_minus=True)
    assert [result["hand_count"], result["confirm"]] == pytest.approx(chances, abs=1e-12)


@pytest.mark.parametrize("sizes", ["1-41", "5,12,13,30"])
@pytest.mark.parametrize(("a", "b"), [(1, 1), (30, 2), (Fraction(1, 2), 9)])
def test_lemma_1_matches_exact_fractions(sizes, a, b):
    options = {
        "method": "bayes",
        "ballots": 41,
        "risk": 0.1,
        "prior": f"beta:{float(a)},{b}",
        "sizes": sizes,
    }
    rows, weights = tallycheck.table(**options), exact.beta_weights(41, a, b)
    errors = [0, 0]
    for n, k, ways, confirms in exact.surviving_exits(rows["n"], rows["k_plus"], rows["k_minus"]):
        errors[confirms] += ways * exact.side(weights, 41, not confirms)(k, n - k)
    result = tallycheck.risk(**options, prior_errors=True)
    assert [result["p_u"], result["p_m"]] == pytest.approx(errors, abs=1e-9)


def test_a_rule_that_is_not_risk_limiting_says_so_with_its_risk():
    for result in (tallycheck.table(**TABLE_1), tallycheck.risk(**TABLE_1, true_votes=60_000)):
        assert not result["risk_limiting"]
        assert "not risk-limiting" in result["warnings"][0]
        assert "0.4171" in result["warnings"][0]


def test_the_closest_safe_loss_is_the_last_within_the_limit():
    votes = tallycheck.risk(**TABLE_1, closest=True)["closest_safe_votes"]
    within, beyond = (
        tallycheck.risk(**TABLE_1, true_votes=x)["confirm"] for x in (votes, votes + 1)
    )
    assert within <= 0.1 < beyond


def test_calibration_spends_the_limit_and_no_more():
    result = tallycheck.risk(**TABLE_3, calibrate=True)
    calibration = result["calibration"]
    assert calibration["risk_before"] == pytest.approx(0.0067, abs=5e-5)
    assert 0.099 < result["confirm"] <= 0.1
    assert all(row["saved"] > 0 for row in calibration["expected_ballots"])
    assert tallycheck.table(**TABLE_3, calibrate=True)["k_plus"] == calibration["k_plus"]


@pytest.mark.parametrize(
    "rule", [{"method": "bayes"}, {"method": "clip"}, {"method": "bravo", "share": 0.6}]
)
def test_calibrated_tables_hold_by_the_oracle(rule):
    rows = tallycheck.table(**rule, ballots=301, risk=0.05, sizes="40,80,160", calibrate=True)
    risk = oracle.forward_pass(rows["n"], rows["k_plus"], [None] * 3, 301, 150, "share" in rule)[0]
    assert 0.03 < risk <= 0.05


@pytest.mark.parametrize(
    "rule",
    [
        {"method": "bayes", "sizes": "1-150"},
        {"method": "bravo", "share": 0.6, "sizes": "50,200"},
        {"method": "bayes-rla-rounds", "prior": "reported:0.6", "sizes": "60,150,300"},
        {"method": "providence", "share": 0.6, "sizes": "60,150,300"},
        {"method": "minerva", "share": 0.6, "sizes": "60,150,300"},
    ],
)
def test_simulation_agrees_with_the_exact_chances(rule):
    options = rule | {"ballots": 1000, "risk": 0.1, "true_votes": 550, "stop_at_k_minus": True}
    result = tallycheck.risk(**options, simulate=3000, seed="7")
    for ending in ("confirm", "hand_count", "undecided"):
        estimate = result["simulation"][ending]
        assert abs(estimate["value"] - result[ending]) < 4 * estimate["standard_error"]
    assert result == tallycheck.risk(**options, simulate=3000, seed="7")


@pytest.mark.parametrize("ballots", [101, 10**8])
def test_the_polya_urn_agrees_with_the_exact_upset(ballots):
    result = tallycheck.urn(ballots=ballots, size=40, winner_votes=23, prior="beta:0.5,0.5")
    assert 0.1 < result["exact_upset"] < 0.2
    assert abs(result["simulated_upset"] - result["exact_upset"]) < 4 * result["standard_error"]
