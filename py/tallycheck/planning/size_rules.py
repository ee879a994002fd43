"""Rules that give a later round's size from the past alone, fixed before the seed.

Records name a rule by kind and version, so a released version never changes. They use whole
numbers and exact decisions only, and so give the same size on every machine.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, isqrt

from .finish_chance import NORMAL, Forecast, OpenClaim


@dataclass(frozen=True)
class GrowthRule:
    """Version 1: round r holds first x factor^(r - 1) draws, rounded down."""

    first: int
    factor: Fraction

    def size(self, forecast: Forecast, number: int, most: int) -> int:
        return min(most, floor(self.first * self.factor ** (number - 1)))


@dataclass(frozen=True)
class ChanceRule:
    """Version 1: a size at which a sample as poor as 1 - chance of them would still confirm."""

    chance: Fraction

    def size(self, forecast: Forecast, number: int, most: int) -> int:
        low, high = 0, 1
        while high < most and not self.is_enough(forecast, high):
            low, high = high, min(most, 2 * high)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.is_enough(forecast, middle) else (middle, high)
        return high

    def is_enough(self, forecast: Forecast, draws: int) -> bool:
        # Four places, so that the last bits of one machine's `inv_cdf` cannot change a size.
        z = Fraction(f"{NORMAL.inv_cdf(float(self.chance)):.4f}")
        return all(_poor_sample_confirms(forecast, pair, draws, z) for pair in forecast.pairs)


def _poor_sample_confirms(forecast: Forecast, pair: OpenClaim, draws: int, z: Fraction) -> bool:
    winner, loser, others = forecast.pool(pair)
    inside = winner + loser
    if not inside:
        return False
    votes = draws * inside // (inside + others)
    variance = Fraction(votes * winner * loser, inside**2)
    if not forecast.replacement:
        variance *= Fraction(inside - votes, inside)
    # The square root to three places, in whole numbers.
    deviation = Fraction(isqrt(floor(variance * 10**6)), 1000)
    won = floor(Fraction(votes * winner, inside) - z * deviation + Fraction(1, 2))
    won = min(max(won, 0), votes)
    return pair.confirms_with(won, votes - won)[0]


SizeRule = GrowthRule | ChanceRule
