from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tallycheck
from helpers import ROOT
from tallycheck.rules.polling.live_methods import METHODS

# Ballots, share, risk limit; then the 90% first round of BRAVO, Providence, the point prior, and
# the most powerful one-round test.
FIRST_ROUNDS = [
    (1000, 0.6, 0.1, 342, 173, 146, 146),
    (2000, 0.53, 0.05, 4497, 2480, 1109, 1092),
    (10_000, 0.52, 0.05, 10152, 5564, 3587, 3504),
    (10_000, 0.55, 0.05, 1613, 892, 822, 796),
    (100_000, 0.51, 0.05, 40790, 22196, 18162, 17680),
    (10**6, 0.525, 0.05, 6482, 3546, 3542, 3415),
]


@pytest.mark.parametrize("row", FIRST_ROUNDS)
def test_first_rounds(row):
    ballots, share, risk, bravo, providence, point, limit = row
    reported = {"A": round(ballots * share), "B": ballots - round(ballots * share)}

    def size(method, **more):
        return tallycheck.plan(
            method=method, ballots=ballots, risk=risk, reported=reported, **more
        )["round_size"]

    assert (size("bravo"), size("providence"), size("bayes-rla-rounds", prior="point")) == (
        bravo,
        providence,
        point,
    )
    assert limit <= size("bayes-rla-rounds") <= 1.08 * limit


def test_the_comparison_in_the_docs_is_what_the_product_computes():
    page = (ROOT / "docs" / "methods.md").read_text()
    for ballots, share, risk, bravo, providence, _, limit in FIRST_ROUNDS:
        reported = {"A": round(ballots * share), "B": ballots - round(ballots * share)}
        ours = tallycheck.plan(
            method="bayes-rla-rounds", ballots=ballots, risk=risk, reported=reported
        )["round_size"]
        savings = f"{1 - ours / bravo:.0%} | {ours / limit:.3f}"
        assert f"| {bravo:,} | {providence:,} | {ours:,} | {savings} |" in page


@pytest.mark.parametrize(("votes", "target"), [(11_000, 611), (10_500, 2419), (10_250, 7314)])
def test_mean_ballots_one_at_a_time(votes, target):
    options = {"method": "bayes-rla", "prior": "reported:0.55", "ballots": 20_000, "risk": 0.05}
    assert (
        tallycheck.risk(**options, sizes="1-20000", true_votes=votes)["expected_ballots"]
        <= 1.01 * target
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("reported", "blanks", "earlier"),
    [
        ({"A": 1200, "B": 800}, 0, []),
        ({"A": 1200, "B": 800}, 1000, [{"A": 30, "B": 28, "no-vote": 25}]),
        ({"A": 1300, "B": 850, "C": 830}, 20, []),
    ],
)
def test_the_planned_chance_matches_simulation(method, reported, blanks, earlier):
    pool = np.array([*reported.values(), blanks])
    options = {"method": method, "ballots": int(pool.sum()), "risk": 0.1, "reported": reported}
    plan = tallycheck.plan(**options, rounds=earlier, chance=0.7)
    random, trials = np.random.default_rng(1), 2500
    if METHODS[method].sampling(None):
        samples = random.multinomial(plan["round_size"], pool / pool.sum(), trials)
    else:
        left = pool - (list(earlier[0].values()) if earlier else 0)
        samples = random.multivariate_hypergeometric(left, plan["round_size"], trials)

    @cache
    def confirms(*counts):
        last = dict(zip(reported, counts, strict=True))
        return tallycheck.check(**options, rounds=[*earlier, last])["decision"] == "confirm"

    simulated = np.mean([confirms(*map(int, sample[:-1])) for sample in samples])
    assert 0.7 <= plan["chance"] < 0.72
    assert simulated == pytest.approx(plan["chance"], abs=4 * (0.21 / trials) ** 0.5)


@settings(max_examples=100)
@given(
    st.sampled_from(list(METHODS)),
    st.sampled_from([1, 2]),
    st.lists(st.tuples(*[st.integers(0, 45)] * 3), min_size=1, max_size=2),
)
def test_the_planner_and_the_decision_agree_on_whether_it_is_over(method, winners, counts):
    options = {"method": method, "ballots": 300, "risk": 0.1, "winners": winners}
    options |= {
        "reported": {"A": 180, "B": 90, "C": 30},
        "rounds": [dict(zip("ABC", c, strict=True)) for c in counts],
    }
    plan, decision = tallycheck.plan(**options), tallycheck.check(**options)["decision"]
    assert plan["decision"] == decision
    assert (plan["round_size"] == 0) == (decision == "confirm")


def test_a_close_small_contest_is_better_counted_by_hand():
    plan = tallycheck.plan(
        method="bayes-rla-rounds", ballots=2000, risk=0.05, reported={"A": 1010, "B": 990}
    )
    assert plan["hand_count_easier"]
    assert "hand count" in plan["warnings"][0]


def test_an_overstated_margin_costs_every_method():
    options = {
        "method": "bravo",
        "ballots": 10_000,
        "risk": 0.05,
        "reported": {"A": 5500, "B": 4500},
    }
    rows = tallycheck.plan(**options, compare=True)["comparison"]
    assert min(rows, key=lambda row: row["round_size"])["method"] == "bayes-rla-rounds"
    for row in rows:
        assert row["chances"] == sorted(row["chances"], reverse=True)
        assert row["round_size"] < row["expected_totals"][0] < row["expected_totals"][2]
