from collections import Counter
from fractions import Fraction

import pytest

import oracle
from tallycheck.rules.comparison.betting import COMPARISON_METHODS, BettingTest
from tallycheck.rules.comparison.exact_risk import ErrorRates, outcome
from tallycheck.rules.comparison.lookup_table import LookupTable, draws_table


def betting(method, bound, risk="0.05"):
    return BettingTest(COMPARISON_METHODS[method], Fraction(bound), Fraction(risk))


@pytest.mark.parametrize("method", COMPARISON_METHODS)
@pytest.mark.parametrize("bound", ["2", "7/3", "100", "123457", "2000000000"])
@pytest.mark.parametrize("risk", ["1e-12", "0.05", "0.999"])
def test_each_entry_is_the_first_size_that_confirms(method, bound, risk):
    test = betting(method, bound, risk)
    for twos, row in enumerate(draws_table(test, 4, 6)):
        for ones, draws in enumerate(row):
            taints = {Fraction(1, 2): ones, Fraction(1): twos}
            assert (draws is None) == (method == "macro" and twos > 0)
            if draws:
                assert test.confirms(draws, taints)
                assert not test.confirms(draws - 1, taints)


def test_evidence_exactly_on_the_threshold_does_not_confirm():
    gain = 1 / (1 - COMPARISON_METHODS["kaplan-markov"].bets[0].stake / 10)
    assert draws_table(betting("kaplan-markov", 10, gain**-25), 1, 1) == [[26]]


def test_a_large_table_and_its_risk_agree_with_numpy():
    test, needed = betting("comparison", 40), oracle.comparison_table(100_000, 5000, 0.05, 50, 50)
    assert draws_table(test, 50, 50) == needed.tolist()
    result = outcome(LookupTable(test).draws, ErrorRates(0.01, 0.015), range(1, 1001))
    assert result.confirm == pytest.approx(oracle.comparison_risk(needed, 0.01, 0.015, 1000))


def draw_by_draw(needed, rates, sizes):
    alive, confirmed = {(0, 0): 1.0}, dict.fromkeys(sizes, 0.0)
    for draws in range(1, sizes[-1] + 1):
        after = Counter()
        for (ones, twos), mass in alive.items():
            after[ones, twos] += mass * (1 - sum(rates))
            after[ones + 1, twos] += mass * rates[0]
            after[ones, twos + 1] += mass * rates[1]
        alive = {}
        for cell, mass in after.items():
            if draws in confirmed and draws >= needed[cell]:
                confirmed[draws] += mass
            elif mass > 1e-22 and needed[cell] <= sizes[-1]:
                alive[cell] = mass
    return list(confirmed.values())


@pytest.mark.parametrize(("method", "bound"), [("comparison", 3), ("kaplan-markov", 12)])
@pytest.mark.parametrize(
    "rates", [(0, 0), (0.0004, 0.0001), (0.02, 0.01), (0.3, 0), (0, 0.1), (0.2, 0.2), (0.5, 0.5)]
)
@pytest.mark.parametrize("sizes", [range(1, 151), [150], [5, 40, 41, 42, 90, 300], range(2, 99, 3)])
def test_the_pass_in_blocks_agrees_with_one_draw_at_a_time(method, bound, rates, sizes):
    table = LookupTable(betting(method, bound))

    class Needed(dict):
        def __missing__(self, cell):
            return self.setdefault(cell, table.draws(*cell))

    result = outcome(table.draws, ErrorRates(*rates), list(sizes))
    assert result.confirm_at == pytest.approx(draw_by_draw(Needed(), rates, sizes), abs=1e-12)
    assert result.error_bound < 1e-11


@pytest.mark.parametrize("method", ["comparison", "kaplan-markov"])
@pytest.mark.parametrize("rates", [(0.1, 0), (0.05, 0.025), (0, 0.05)])
def test_a_tie_stays_within_the_limit(method, rates):
    result = outcome(LookupTable(betting(method, 20)).draws, ErrorRates(*rates), range(1, 1001))
    assert 0.03 < result.confirm <= 0.05
