"""A likelihood ratio against one threshold, decided the same way on every machine."""

from collections.abc import Callable
from decimal import localcontext
from fractions import Fraction
from math import inf
from typing import Protocol

from ...numerics.exact_arithmetic import (
    CONTEXT,
    DECIMALS,
    FRACTIONS,
    INDISTINGUISHABLE,
    Arithmetic,
    Exact,
)
from ...numerics.search import Probe, first_passing
from ...numerics.tails import COARSE, FINE
from .hypotheses import Hypothesis, log_of

MAX_FRACTION_BALLOTS = 5000  # fractions grow with the election, and larger ones would stall a page

# How far a log ratio in floats must be from the threshold for its sign to be trusted.
# A series is cut when what is left is under `tolerance` of its sum. Taking a tail from 1 can
# more than double that, a round's tail adds a second series, and a ratio has two sides: under
# 10 tolerances in all, which is doubled for safety.
_TOLERANCES = 20
_ROUNDING = 1e-9  # 100 times the rounding of a log chance near its peak, which is under 1e-11
_ROUNDING_PER_LOG = 1e-11  # in the far tails, rounding grows with the logarithm itself


class Sides(Protocol):
    def __call__(self, using: Arithmetic[Exact]) -> tuple[Exact, Exact]: ...


def float_margin(
    log_sides: Callable[[float], tuple[float, float]], log_threshold: float
) -> tuple[bool, float]:
    """Whether floats settle the comparison, and log(top / bottom / threshold)."""
    for tolerance in (COARSE, FINE):
        top, bottom = log_sides(tolerance)
        if bottom == -inf or top == -inf:
            return True, -inf if top == -inf else inf
        margin = top - bottom - log_threshold
        rounding = _ROUNDING + _ROUNDING_PER_LOG * (abs(top) + abs(bottom))
        if abs(margin) > _TOLERANCES * tolerance + rounding:
            return True, margin
    return False, margin


def exact_sign(sides: Sides, threshold: Fraction, small: bool) -> int:
    """The sign of top / bottom - threshold. Beyond `small` cases, 50 equal digits are equality."""
    with localcontext(CONTEXT):
        top, bottom = sides(DECIMALS)
        bar = bottom * DECIMALS.number(threshold)
        if abs(top - bar) > INDISTINGUISHABLE * bar:
            return 1 if top > bar else -1
    if not small:
        return 0
    exact_top, exact_bottom = sides(FRACTIONS)
    excess = exact_top - exact_bottom * threshold
    if excess == 0:
        return 0
    return 1 if excess > 0 else -1


class RatioTest:
    """Samples whose ratio is above the threshold pass; with `or_equal`, so do those on it."""

    def __init__(
        self, winning: Hypothesis, losing: Hypothesis, threshold: Fraction, or_equal: bool = False
    ) -> None:
        self.winning, self.losing = winning, losing
        self.threshold, self.log_threshold, self.or_equal = threshold, log_of(threshold), or_equal

    def log_ratio(self, won: int, lost: int) -> float:
        if won > self.losing.most_won:
            return inf
        top = self.winning.log_chance(won, lost)
        return top if top == -inf else top - self.losing.log_chance(won, lost)

    def probe(self, won: int, lost: int) -> Probe:
        if won > self.losing.most_won:
            return True, inf

        def log_sides(tolerance: float) -> tuple[float, float]:
            top = self.winning.log_chance(won, lost, tolerance)
            return top, self.losing.log_chance(won, lost, tolerance)

        settled, margin = float_margin(log_sides, self.log_threshold)
        if settled:
            return margin > 0, margin

        def sides(using: Arithmetic[Exact]) -> tuple[Exact, Exact]:
            return self.winning.sequence(won, lost, using), self.losing.sequence(won, lost, using)

        size = max(won + lost, 0 if self.winning.most_won == inf else self.winning.most_won)
        sign = exact_sign(sides, self.threshold, small=size <= MAX_FRACTION_BALLOTS)
        return sign > 0 or (sign == 0 and self.or_equal), margin

    def passes(self, won: int, lost: int) -> bool:
        return self.probe(won, lost)[0]

    def first(self, size: int, guess: int | None = None) -> int:
        """The fewest winner's votes that pass in a sample of this size, or size + 1."""
        if guess is None:
            # Only where the search starts: k- is usually one deviation above a tie, k+ three.
            guess = round(size / 2 + (0.5 if self.or_equal else 1.5) * size**0.5)
        most = int(min(size, self.losing.most_won))
        return first_passing(lambda won: self.probe(won, size - won), 0, most, guess)
