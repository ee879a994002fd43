"""The working that an observer redoes by hand, against figures found another way."""

from fractions import Fraction
from hashlib import sha256
from math import comb, inf, log

import pytest

from tallycheck.rules.comparison.betting import COMPARISON_METHODS, BettingTest
from tallycheck.rules.polling.hypotheses import Count
from tallycheck.rules.polling.live_methods import METHODS
from tallycheck.rules.polling.null import null_at
from tallycheck.rules.polling.priors import REPORTED, winning_hypothesis
from tallycheck.sampling.rivest import Pick
from tallycheck.sampling.tickets import Run
from tallycheck.verify import working
from verifying import assert_says

HASH = int(sha256(b"1,1").hexdigest(), 16)


def steps(method, *history, replacement=False, line="1/2"):
    """For 80 of 100 ballots reported, at a limit of 30%."""
    null = null_at(Fraction(line))

    def prior(share):
        return winning_hypothesis(REPORTED, 100, share, null)

    figures = 100, Fraction(3, 10), Fraction(4, 5)
    test = METHODS[method].pair_test(*figures, replacement, prior, null)
    return working.decision_working(test, [Count(*count) for count in history])


def test_a_draw_is_its_hashs_remainder():
    assert working.rivest_working("1", Pick(1, 97), 1000)[-1] == (
        f"Divided by 1000 it leaves {HASH % 1000}. Adding 1 gives ballot 97."
    )
    assert working.weighted_working("1", Pick(1, 2), [90, 10, 900])[-2:] == [
        f"Divided by 1000, the sum of the weights, it leaves {HASH % 1000}.",
        "Batch 2 takes the remainders from 90 to 99.",
    ]


def test_a_ticket_is_renewed_once_for_each_earlier_draw():
    lines = working.ticket_working("1", Run("(", 1), 1, times_drawn=3)
    assert sum("put back" in line for line in lines) == 2


@pytest.mark.parametrize(
    ("logarithm", "text"),
    [
        (-inf, "0"),
        (inf, "infinity"),
        (log(0.25), "0.25"),
        (log(2.5) - 400 * log(10), "2.500000e-400"),
    ],
)
def test_numbers_beyond_a_float_are_written_out(logarithm, text):
    assert working._number(logarithm) == text


def test_a_comparisons_bets_are_worth_what_is_shown():
    def shown(method, draws, taints):
        test = BettingTest(COMPARISON_METHODS[method], Fraction(2), Fraction(1, 10))
        return working.betting_working(test, draws, taints)

    assert_says(
        shown("macro", 3, {Fraction(1, 4): 1}),
        "U = 2. In 3 draws the taints t were: 1 of 0.25.",
        "Each bet",
        "weight 1 on b = 1: 6",
        "A taint below 0 is taken as 0",
        "= 0.1666666667, which is not below the risk limit of 10%",
    )
    assert_says(
        shown("batch-comparison", 4, {}),
        "were: none.",
        "Each bet",
        "weight 0.97 on b = 1: 15.52",
        f"weight 0.03 on b = 0.5: {0.03 / 0.75**4:.10g}",
        "which is below",
    )


def test_a_sequential_test_shows_each_chance_with_its_formula():
    assert steps("bravo", (3, 1), replacement=True) == [
        "The sample holds 3 votes for the winner and 1 for the loser.",
        "Chance of exactly that count, where C(a, b) is a choose b:",
        "  weight 1 on a share of 0.8: C(4, 3) × 0.8^3 × 0.2^1 = 0.4096",
        "  their weighted sum, M = 0.4096",
        "  against a share of 0.5: C(4, 3) × 0.5^3 × 0.5^1, D = 0.25",
        "p = min(1, D / M) = 0.6103515625, which is not below the risk limit of 30%.",
    ]
    reported, tie = (comb(votes, 6) / comb(100, 6) for votes in (80, 50))
    assert_says(
        steps("bayes-rla", (6, 0))[2:],
        f"weight 0.7 on a tally of 80 to 20: C(80, 6) × C(20, 0) / C(100, 6) = {reported:.10g}",
        "weight 0.1 on a tally of 65 to 35",
        "weight 0.05 on a tally of 58 to 42",
        "weight 0.15 on the mean of the same",
        "their weighted sum",
        f"against a tally of 50 to 50: C(50, 6) × C(50, 0) / C(100, 6), D = {tie:.10g}",
        "which is below",
    )


def test_a_round_shows_its_tails_after_the_rounds_before():
    assert steps("providence", (1, 2), (2, 3), replacement=True)[1:5] == [
        "Chance of 1 to 2 before this round, and of 1 or more of the round's 2 votes going to the "
        "winner:",
        f"  weight 1 on a share of 0.8 = {3 * 0.8 * 0.2**2 * 0.96:.10g}",
        "  their weighted sum, M = 0.09216",
        f"  against a share of 0.5, D = {3 / 8 * 0.75}",
    ]
    lines = steps("bayes-rla-rounds", (3, 1))
    assert_says(
        [lines[1], lines[2], lines[-2]],
        "Chance of 3 or more of the round's 4",
        "a tally of 80 to 20 = ",
        "against a tie, of whichever size",
    )


def test_minerva_shows_where_it_would_have_stopped_from_its_second_round():
    assert "Chance of 3 or more" in steps("minerva", (3, 1), replacement=True)[1]
    for line, null in (("1/2", "a tie"), ("2/3", "a share of two thirds")):
        lines = steps("minerva", (1, 1), (4, 1), replacement=True, line=line)
        assert_says([lines[1], lines[4]], "At sizes [2], the audit would", f"under {null}, D = ")


@pytest.mark.parametrize(
    ("method", "options", "last"),
    [
        ("bravo", {"replacement": True}, "The winner does not lead the sample"),
        ("bayes-rla-rounds", {}, "The winner does not lead the sample"),
        ("bayes-rla", {"line": "2/3"}, "The claim has no more than two thirds of the sample"),
    ],
)
def test_a_sample_that_is_not_ahead_needs_no_arithmetic(method, options, last):
    assert steps(method, (2, 2), **options)[1:] == [f"{last}, so the p-value is 1."]


def test_a_share_names_its_hardest_tally_and_any_allowance():
    near, far = (steps("bayes-rla", sample, line="2/3") for sample in [(7, 3), (9, 0)])
    assert near[0].endswith("7 votes for the claim and 3 against it.")
    assert "times 1.005 to be safe, D" in near[-2]
    assert "against a tally of 66 to 33: C(66, 9) × C(33, 0) / C(99, 9), D" in far[-2]
    assert "at most two thirds" in steps("bayes-rla-rounds", (9, 0), line="2/3")[-2]
