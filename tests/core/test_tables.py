from fractions import Fraction
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import by_fractions as exact
import oracle
import tallycheck
from tallycheck.page import paper_view as paper
from tallycheck.rules.polling.table_rules import RuleOptions, build_rule

risks = st.sampled_from([Fraction(1, d) for d in (3, 4, 5, 8, 9, 10, 16, 20, 100, 1000)])
counts = st.sampled_from(["1", "0.5", "2", "0.001", "30", "1000", "0.000001", "7.25", "100000"])


def cells(sizes, **options):
    rows = build_rule(RuleOptions(**options)).table(sizes)
    return rows.plus_cells(), rows.minus_cells()


def both_ways(sizes, **options):
    """A table is walked, and a single row is searched for. They must agree."""
    walked = cells(sizes, **options)
    searched = [cells([size], **options) for size in sizes]
    assert walked == ([row[0][0] for row in searched], [row[1][0] for row in searched])
    return walked


@pytest.mark.parametrize("name", ["table-1", "table-3"])
def test_the_papers_tables_cell_for_cell(name):
    rows = paper.preset(name)["rows"]
    assert len(rows) >= 6
    assert [row["computed"] for row in rows] == [row["published"] for row in rows]


def test_figure_2_is_out_of_order_at_18_sizes():
    sizes = paper.preset("figure-2")["out_of_order"]
    assert (len(sizes), sizes[0], sizes[-1]) == (18, 27, 54)


@pytest.mark.parametrize("group", ["table_1", "table_3", "figure_2", "tables"])
def test_reference_tables(reference, group):
    for case in reference[group]:
        result = tallycheck.table(**case["options"])
        assert result["k_plus"] == case["k_plus"]
        assert result["k_minus"] == case.get("k_minus", result["k_minus"])


def expected_bayes(method, threshold, weights, ballots, risk):
    half, sizes = ballots // 2, range(1, ballots + 1)
    top = exact.side(weights, ballots, True)
    losses = {x: w for x, w in weights.items() if x <= half and w}
    losses = losses if losses and method == "bayes" else {half: 1}
    bottom = exact.side(losses, ballots, False)
    rows = [exact.ratios(top, bottom, n, max(losses)) for n in sizes]
    lower = [exact.k_minus(row, risk / (1 - risk)) for row in rows]
    if threshold != "strict":
        return [exact.k_plus(row, (1 - risk) / risk) for row in rows], lower
    rows = [exact.ratios(top, exact.hardest_tie(ballots), n, half) for n in sizes]
    assert all(ratio <= 1 for row in rows for ratio in row[: (len(row) + 1) // 2])
    return [exact.k_plus(row, 1 / risk) for row in rows], lower


kinds = st.sampled_from([("bayes", None), ("bayes-rla", "paper"), ("bayes-rla", "strict")])


@settings(max_examples=150)
@given(kinds, st.integers(1, 26), risks, counts, counts)
def test_beta_priors_match_exact_fractions(kind, ballots, risk, a, b):
    weights = exact.beta_weights(ballots, Fraction(a), Fraction(b))
    options = {"ballots": ballots, "risk": risk, "prior": f"beta:{a},{b}"}
    found = both_ways(range(1, ballots + 1), method=kind[0], threshold=kind[1], **options)
    assert found == expected_bayes(*kind, weights, ballots, risk)


@settings(max_examples=150)
@given(kinds, st.integers(2, 24), risks, st.data())
def test_file_priors_match_exact_fractions(kind, ballots, risk, data):
    weight = st.sampled_from([Fraction(1), Fraction(3), Fraction(1, 10**80), Fraction(10**9)])
    weights = data.draw(st.dictionaries(st.integers(0, ballots), weight, max_size=8))
    weights[data.draw(st.integers(ballots // 2 + 1, ballots))] = data.draw(weight)
    options = {"ballots": ballots, "risk": risk, "prior": "file:x", "weights": weights}
    found = both_ways(range(1, ballots + 1), method=kind[0], threshold=kind[1], **options)
    assert found == expected_bayes(*kind, weights, ballots, risk)


@settings(max_examples=200)
@given(st.booleans(), risks, st.just(Fraction(0)) | risks, st.integers(11, 20), st.integers(0, 10))
def test_wald_matches_exact_fractions(replacement, risk, beta, votes, null_votes):
    def chance(x):
        if replacement:
            return lambda won, lost: Fraction(x, 20) ** won * Fraction(20 - x, 20) ** lost
        return lambda won, lost: exact.order(won, lost, x, 20 - x)

    sizes = range(1, 41 if replacement else 21)
    most = inf if replacement and null_votes else null_votes
    rows = [exact.ratios(chance(votes), chance(null_votes), n, most) for n in sizes]
    shares = {"share": votes / 20, "null_share": null_votes / 20, "replacement": replacement}
    assert both_ways(sizes, method="wald", ballots=20, risk=risk, beta=beta, **shares) == (
        [exact.k_plus(row, (1 - beta) / risk) for row in rows],
        [exact.k_minus(row, beta / (1 - risk)) for row in rows],
    )


@pytest.mark.parametrize(("risk", "first"), [("0.0625", 5), ("0.06250000000000000000000001", 4)])
def test_a_ratio_equal_to_the_threshold_does_not_confirm(risk, first):
    k_plus, _ = cells(range(1, 7), method="bravo", ballots=100, risk=risk, share=1)
    assert k_plus.index(first) == first - 1
    assert k_plus[: first - 1] == [None] * (first - 1)


def test_a_close_call_is_settled_in_a_large_election():
    ballots, size, won = 10**9, 3000, 1580
    ratio = exact.order(won, size - won, 550 * 10**6, 450 * 10**6) / exact.order(
        won, size - won, ballots // 2, ballots // 2
    )
    ratio = Fraction(round(ratio * 10**40), 10**40)
    assert ratio > 2
    options = {"method": "bayes-rla", "ballots": ballots, "prior": "point:0.55"}
    nudge = Fraction(1, 10**30)
    assert cells([size], risk=1 / (ratio - nudge), **options)[0] == [won]
    assert cells([size], risk=1 / (ratio + nudge), **options)[0] == [won + 1]


@settings(max_examples=40)
@given(
    kinds,
    st.integers(500, 6000),
    st.sampled_from([0.0013, 0.027, 0.11, 0.31]),
    st.sampled_from(
        [
            "uniform",
            "beta:0.5,0.5",
            "beta:300,20",
            "beta:2,900",
            "beta:4000,4100",
            "reported:0.5213",
            "reported:0.9137",
            "point:0.5731",
        ]
    ),
)
def test_whole_tables_match_the_oracle(kind, ballots, risk, prior):
    method, threshold = kind if prior[0] in "ub" else ("bayes-rla", kind[1] or "paper")
    options = {
        "method": method,
        "threshold": threshold,
        "ballots": ballots,
        "risk": risk,
        "prior": prior,
    }
    k_plus, k_minus = cells(range(1, ballots + 1), **options)
    sizes = [7, 50, ballots // 7, ballots // 2, ballots * 9 // 10, ballots - 3, ballots]
    expected = oracle.table(method, prior, ballots, risk, sizes, threshold)
    assert ([k_plus[n - 1] for n in sizes], [k_minus[n - 1] for n in sizes]) == expected


@pytest.mark.parametrize("ballots", [100_001, 10**9])
@pytest.mark.parametrize("method", ["bayes", "bayes-rla"])
@pytest.mark.parametrize("prior", ["uniform", "beta:0.5,0.5", "reported:0.503", "beta:9000,1000"])
def test_a_long_walk_does_not_drift(ballots, method, prior):
    options = {"method": method, "ballots": ballots, "risk": "0.001", "prior": prior}
    k_plus, k_minus = cells(range(1, 60_001), **options)
    sizes = range(997, 60_001, 997)
    assert cells(sizes, **options) == (k_plus[996::997], k_minus[996::997])


def test_a_file_of_beta_weights_gives_the_beta_table(tmp_path):
    path = tmp_path / "prior.csv"
    path.write_text("tally,weight\n" + "".join(f"{x},{x + 1}\n" for x in range(3001)))
    options = {"method": "bayes", "ballots": 3000, "risk": 0.05, "sizes": "10,300,2900"}
    assert tallycheck.table(prior=f"file:{path}", **options) == tallycheck.table(
        prior="beta:2,1", **options
    )


@pytest.mark.parametrize(
    ("ballots", "risk", "constant"),
    [(100, 0.05, "2.236"), (100, 0.1, "2.000"), (1000, 0.05, "2.545"), (1000, 0.1, "2.294")],
)
def test_clip_finds_the_smallest_constant(ballots, risk, constant):
    options = {"method": "clip", "ballots": ballots, "risk": risk, "sizes": f"1-{ballots}"}
    result = tallycheck.risk(**options)
    assert f"constant is {constant}" in result["notes"][0]
    assert 0.85 * risk < result["confirm"] <= risk


def test_clip_labels_the_published_fit():
    result = tallycheck.table(method="clip", ballots=10**6, risk=0.05, sizes=[10_000])
    assert "3.1876, from the published fit" in result["notes"][0]
    assert result["k_plus"] == [5160]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"risk": 0}, "risk"),
        ({"risk": "5"}, "5%"),
        ({"risk": "nan"}, "risk"),
        ({"ballots": 10**9 + 1}, "ballots"),
        ({"ballots": "1.000"}, "ballots"),
        ({"sizes": "1-2000"}, "sizes"),
        ({"sizes": "50,20"}, "sizes"),
        ({"sizes": "0"}, "sizes"),
        ({"prior": "beta:0,1"}, "prior"),
        ({"prior": "point:0.5"}, "prior"),
        ({"prior": "point:0.5001"}, "prior"),
        ({"prior": "gauss"}, "prior"),
        ({"threshold": "loose"}, "threshold"),
        ({"replacement": True}, "replacement"),
        ({"method": "wald", "share": 0.6}, "null-share"),
        ({"method": "bravo", "share": 0.4}, "share"),
        ({"method": "traditional", "share": 0.6, "beta": 1}, "beta"),
        ({"method": "bayes", "risk": 0.6}, "risk"),
    ],
)
def test_an_impossible_parameter_is_named(change, named):
    options = {"method": "bayes-rla", "ballots": 1000, "risk": 0.05, "sizes": "10"} | change
    with pytest.raises(tallycheck.InputError, match=named):
        tallycheck.table(**options)
