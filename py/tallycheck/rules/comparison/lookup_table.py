"""The draws needed by the numbers of one-vote and two-vote overstatements."""

from collections import Counter
from fractions import Fraction
from math import ceil, exp, inf, log
from operator import mul

from .betting import BettingTest

ONE_VOTE, TWO_VOTE = Fraction(1, 2), Fraction(1)  # their taints, for "A beats B"

# Relative to the size of the logarithms, each of which is good to 1e-15.
_CLOSE_CALL = 1e-11
_NEWTON_STEPS = 50


class LookupTable:
    """Each entry is `test.draws_needed`, found without fractions unless the call is close."""

    def __init__(self, test: BettingTest, one_vote: Fraction = ONE_VOTE) -> None:
        self.test, self.one_vote = test, one_vote
        clean, one, two = (test.log_starts(t) for t in ({}, {one_vote: 1}, {TWO_VOTE: 1}))
        # For each bet, in logarithms: its start against the threshold, what each kind of
        # overstatement costs it, and what a draw gains.
        self._bets = [
            (start - test.log_threshold, start - after_one, start - after_two, gain)
            for start, after_one, after_two, gain in zip(
                clean, one, two, test.log_gains, strict=True
            )
        ]
        self._stakes_all = any(two_costs == inf for _, _, two_costs, _ in self._bets)

    def draws(self, ones: int, twos: int) -> int | None:
        if not self._stakes_all and (draws := self._by_newton(ones, twos)):
            return draws
        return self.test.draws_needed(Counter({self.one_vote: ones}) + Counter({TWO_VOTE: twos}))

    def _by_newton(self, ones: int, twos: int) -> int | None:
        """The log of the evidence is convex in the draws, so the steps fall to the crossing."""
        lines = [(start - ones * one - twos * two, gain) for start, one, two, gain in self._bets]
        gains = self.test.log_gains
        draws = min([-start / gain for start, gain in lines])
        for _ in range(_NEWTON_STEPS):
            parts = [exp(start + draws * gain) for start, gain in lines]
            evidence = sum(parts)
            step = log(evidence) * evidence / sum(map(mul, parts, gains))
            draws -= step
            if step < 0.01:
                break
        answer = ceil(draws)
        doubt = _CLOSE_CALL * (100 + answer * max(gains))
        before = sum([exp(start + (answer - 1) * gain) for start, gain in lines])
        after = sum([exp(start + answer * gain) for start, gain in lines])
        return answer if before < 1 - doubt and after > 1 + doubt else None


def draws_table(test: BettingTest, rows: int, columns: int) -> list[list[int | None]]:
    """Indexed [two-vote][one-vote]. None where no number of draws will do.

    >>> from tallycheck.rules.comparison.betting import COMPARISON_METHODS
    >>> test = BettingTest(COMPARISON_METHODS["comparison"], Fraction(100), Fraction(1, 20))
    >>> draws_table(test, 2, 3)
    [[309, 378, 446], [697, 765, 833]]
    """
    table = LookupTable(test)
    return [[table.draws(ones, twos) for ones in range(columns)] for twos in range(rows)]
