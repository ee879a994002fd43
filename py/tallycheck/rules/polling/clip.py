"""Rivest's CLIP audit (arXiv 1701.08312): confirm once the lead exceeds c sqrt(n)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb, isqrt, log
from operator import add
from statistics import NormalDist

from ... import progress
from .exact_risk import Truth, outcome
from .lookup_table import Table

MAX_EXACT_BALLOTS = 10_000  # each try at the constant is an exact pass over every ballot
_USUAL_TRIES = 18  # only scales the progress bar


def clip_table(squared: Fraction, sizes: Sequence[int]) -> Table:
    """For the constant whose square is given, in whole-number arithmetic."""
    top, bottom = squared.numerator, squared.denominator
    k_plus = [min(n + 1, (n + isqrt(top * n // bottom)) // 2 + 1) for n in sizes]
    return Table(sizes, k_plus, [-1] * len(sizes))


def fitted_square(ballots: int, risk: Fraction) -> Fraction:
    """From the formula that Rivest fitted to simulations."""
    constant = 0.075 * log(ballots) + 0.7 * -NormalDist().inv_cdf(float(risk)) + 1
    # Rounded, so that the last bit of `log` cannot change a table.
    return Fraction(f"{constant:.9f}") ** 2


@lru_cache(maxsize=16)
def exact_square(ballots: int, risk: Fraction) -> Fraction:
    """The square of the smallest c that holds a tie's risk, checked at every ballot, to `risk`."""
    sizes = range(1, ballots + 1)
    # The table changes only where c^2 is some lead^2 / n, so both ends snap to such values.
    low, high = Fraction(0), Fraction(ballots)
    trial = fitted_square(ballots, risk)
    tries = 0
    while low < high:
        progress.report("Finding CLIP's constant", tries := tries + 1, _USUAL_TRIES)
        table = clip_table(trial, sizes)
        cells = list(zip(sizes, table.k_plus, strict=True))
        if _holds(table, ballots, risk):
            high = max(Fraction(max(0, 2 * k - 2 - n) ** 2, n) for n, k in cells)
        else:
            low = min(Fraction((2 * k - n) ** 2, n) for n, k in cells if k <= n)
        trial = min((low + high) / 2, 2 * max(low, trial))
    return high


def _holds(table: Table, ballots: int, risk: Fraction) -> bool:
    half = ballots // 2
    chance = outcome(table, Truth(ballots, half, replacement=False)).confirm
    # Floats decide unless they are within the pass's rounding; then paths are counted exactly.
    if abs(chance - risk) > 1e-10 * risk + 1e-12:
        return chance < risk
    surviving = [1]
    for k_plus in table.k_plus:
        surviving = list(map(add, [0, *surviving], [*surviving, 0]))[:k_plus]
    unconfirmed = surviving[half] if half < len(surviving) else 0
    return 1 - Fraction(unconfirmed, comb(ballots, half)) <= risk
