"""Arlo's arithmetic for ballot comparison, after Stark's "super-simple" audits."""

from collections.abc import Iterable, Iterator
from math import ceil, exp, floor, log, log1p
from typing import NamedTuple

GAMMA = 1.03905
_FIRST_RATES = (0.001, 0.0001, 0.001, 0.0001)
_OVERSTATEMENTS = (1, 2, -1, -2)  # the order of the rates


class CardDiscrepancy(NamedTuple):
    votes: int  # by which the cast vote record overstated a lead
    lead: int  # that lead in the reported result


def log_p_values(ballots: int, margin: int, draws: Iterable[CardDiscrepancy]) -> Iterator[float]:
    """The logarithm of the p-value after each draw. A plain product could underflow."""
    total = 0.0
    for votes, lead in draws:
        if margin > 0:
            total += log1p(-margin / (2 * GAMMA * ballots))
            total -= log1p(-max(votes, 0) * margin / (2 * GAMMA * lead))
        yield total


def capped(log_p: float) -> float:
    return exp(min(0.0, log_p))


def suggested_size(
    ballots: int, margin: int, limit: float, drawn: int = 0, ones: int = 0, twos: int = 0
) -> int:
    """The next round's draws, given the earlier ones and their overstatements.

    >>> suggested_size(1023, 123, 0.05)
    57
    """
    rates = (ones / drawn, twos / drawn, 0.0, 0.0) if drawn else _FIRST_RATES
    costs = [log1p(-votes / (2 * GAMMA)) for votes in _OVERSTATEMENTS]
    size = ballots
    if margin > 0:
        gain = log1p(-margin / (2 * GAMMA * ballots))
        gain -= sum(rate * cost for rate, cost in zip(rates, costs, strict=True))
        if gain < 0:
            guess = ceil(log(limit) / gain)
            counts = [
                ceil(rate * guess) if abs(votes) == 1 else floor(rate * guess + 0.5)
                for rate, votes in zip(rates, _OVERSTATEMENTS, strict=True)
            ]
            needed = log(limit) + sum(k * cost for k, cost in zip(counts, costs, strict=True))
            size = max(sum(counts), ceil(-2 * GAMMA * ballots * needed / margin))
    return max(0, min(size, ballots) - drawn)
