"""Finds where a rising test starts to pass, in few evaluations."""

from collections.abc import Callable
from math import floor, isfinite, nan

Probe = tuple[bool, float]  # whether it passes, and a smooth measure that is 0 at the crossing
_SECANT_TRIES = 10  # a smooth measure needs a handful; after that, halving is sure to end
_STRIDE_GROWTH = 4  # with no slope to follow, those tries can still cover 4^10, a million


def first_passing(probe: Callable[[int], Probe], low: int, high: int, guess: int) -> int:
    """The smallest value in low..high that passes, or high + 1.

    Only `passes` decides the answer. The measure just steers the search.
    """
    fails, passes = low - 1, high + 1
    last, last_measure, stride, tries = 0, nan, 1, 0
    while passes - fails > 1:
        at = min(max(guess, fails + 1), passes - 1)
        passed, measure = probe(at)
        fails, passes = (fails, at) if passed else (at, passes)
        tries += 1
        slope = (measure - last_measure) / (at - last) if tries > 1 else nan
        if tries > _SECANT_TRIES:
            guess = (fails + passes) // 2
        elif slope > 0 and isfinite(slope) and isfinite(measure / slope):
            guess = floor(at - measure / slope) + 1
        else:
            guess, stride = at - stride if passed else at + stride, stride * _STRIDE_GROWTH
        last, last_measure = at, measure
    return passes
