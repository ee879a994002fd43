"""Tail probabilities, summed from the cut outwards in about sqrt(n) terms.

The smaller tail is the one summed, so that a tiny chance keeps its relative accuracy.
"""

from decimal import Decimal
from fractions import Fraction
from math import exp, inf, log, log1p
from typing import TypeVar

from .densities import log_beta_binomial, log_binomial, log_hypergeometric

COARSE = 1e-5  # settles nearly every comparison at a third of the cost
FINE = 1e-14  # as small as the rounding of the sum itself
_MOST_COMPLEMENTED = 0.7  # taking this from 1 multiplies its relative error by 7/3 at most

Real = TypeVar("Real", float, Decimal, Fraction)


def log_binomial_tail(won: int, lost: int, p: float, q: float, tolerance: float = FINE) -> float:
    """Of `won` or more successes in won + lost tries."""
    if won <= 0 or (lost >= 0 and not q):
        return 0.0
    if lost < 0 or not p:
        return -inf
    if won * q <= (lost + 1) * p:
        return log1p(-exp(_log_far_binomial(lost + 1, won - 1, q, p, tolerance)))
    return _log_far_binomial(won, lost, p, q, tolerance)


def _log_far_binomial(won: int, lost: int, p: float, q: float, tolerance: float) -> float:
    term = total = 1.0
    odds, after, left = p / q, won + 1.0, float(lost)
    while True:
        ratio = odds * left / after
        term *= ratio
        total += term
        if term <= tolerance * (1.0 - ratio) * total:
            return log_binomial(won, lost, p, q) + log(total)
        after += 1.0
        left -= 1.0


def log_hypergeometric_tail(
    won: int, lost: int, winner_votes: int, loser_votes: int, tolerance: float = FINE
) -> float:
    """Of `won` or more winner's votes in won + lost draws without replacement."""
    if lost < 0 or won > winner_votes or loser_votes < 0 or won + lost > winner_votes + loser_votes:
        return -inf
    if won <= 0 or lost >= loser_votes:
        return 0.0
    if won * (loser_votes - lost) <= (lost + 1) * (winner_votes - won + 1):
        other = _log_far_hypergeometric(lost + 1, won - 1, loser_votes, winner_votes, tolerance)
        return log1p(-exp(other))
    return _log_far_hypergeometric(won, lost, winner_votes, loser_votes, tolerance)


def _log_far_hypergeometric(
    won: int, lost: int, winner_votes: int, loser_votes: int, tolerance: float
) -> float:
    term = total = 1.0
    unseen, left = float(winner_votes - won), float(lost)
    after, returned = won + 1.0, loser_votes - lost + 1.0
    step = 0.0
    while True:
        ratio = (unseen - step) * (left - step) / ((after + step) * (returned + step))
        term *= ratio
        total += term
        if term <= tolerance * (1.0 - ratio) * total:
            return log_hypergeometric(won, lost, winner_votes, loser_votes) + log(total)
        step += 1.0


def urn_series(draws: int, cut: int, a: Real, b: Real, tolerance: Real) -> Real:
    """P(Y <= cut) / P(Y = cut) for Y beta-binomial, with 0 <= cut < draws.

    Each term is what one more winner's ballot would take from P(Y <= cut); after cut + 1 of
    them nothing is left. The terms shrink at least geometrically beyond the mean.
    """
    one = a / a
    room, left, weight, next_a = one * cut, one * (draws - 1), a + b, a + one
    term = total = (a + cut) * (draws - cut) / (a * draws)
    tolerance /= 4  # room for that 7/3, if the sum is then taken from 1
    while room:
        ratio = room * weight / (next_a * left)
        term *= ratio
        total += term
        if term < tolerance * (one - ratio) * total:
            break
        room -= one
        left -= one
        weight += one
        next_a += one
    return total


def _log_urn_at_most(draws: int, cut: int, a: float, b: float, tolerance: float) -> float:
    series = urn_series(draws, cut, a, b, tolerance)
    return log_beta_binomial(cut, draws - cut, a, b) + log(series)


def log_urn_above(draws: int, cut: int, a: float, b: float, tolerance: float = FINE) -> float:
    """log P(Y > cut) for Y beta-binomial(draws, a, b)."""
    if cut < 0:
        return 0.0
    if cut >= draws:
        return -inf
    if (cut + 0.5) * (a + b) < a * draws:
        at_most = exp(_log_urn_at_most(draws, cut, a, b, tolerance))
        if at_most < _MOST_COMPLEMENTED:  # a skewed urn can put most of its mass beyond the mean
            return log1p(-at_most)
    return _log_urn_at_most(draws, draws - cut - 1, b, a, tolerance)
