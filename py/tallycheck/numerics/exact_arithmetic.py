"""Two slow arithmetics that are the same on every machine, for close calls."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cache
from math import comb, prod
from typing import Generic, TypeVar

Exact = TypeVar("Exact", Decimal, Fraction)

# Of 90 digits, log Gamma of 10^9 spends 11 before the point. Series are cut at 70, so a result
# is good to about that, and a difference in the first 50 is real with 20 to spare.
CONTEXT = Context(prec=90, Emax=MAX_EMAX, Emin=MIN_EMIN)
INDISTINGUISHABLE = Decimal("1e-50")
_SHORT_PRODUCT = 400  # factors multiplied out, so that Stirling's series starts far from 0
_LAST_BERNOULLI = 36  # from there, the first term left out is under 1e-85


@dataclass(frozen=True)
class Arithmetic(Generic[Exact]):
    number: Callable[[Fraction | int], Exact]
    rising: Callable[[Fraction | int, int], Exact]
    tolerance: Exact

    def falling(self, top: int, count: int) -> Exact:
        return self.number(0) if count > top else self.rising(top - count + 1, count)

    def choose(self, n: int, k: int) -> Exact:
        return self.falling(n, k) / self.rising(1, k)


def _rising_fraction(start: Fraction | int, count: int) -> Fraction:
    top, bottom = start.numerator, start.denominator
    return Fraction(prod(range(top, top + count * bottom, bottom)), bottom**count)


def _decimal(value: Fraction | int) -> Decimal:
    return Decimal(value.numerator) / value.denominator


@cache
def _bernoulli(index: int) -> Fraction:
    if index == 0:
        return Fraction(1)
    return -sum((comb(index + 1, j) * _bernoulli(j) for j in range(index)), Fraction()) / (
        index + 1
    )


def _stirling(x: Decimal) -> Decimal:
    """log Gamma(x) less a constant; good to 1e-75 above _SHORT_PRODUCT."""
    indices = range(2, _LAST_BERNOULLI + 1, 2)
    series = sum(_decimal(_bernoulli(j) / (j * (j - 1))) / x ** (j - 1) for j in indices)
    return (x - Decimal("0.5")) * x.ln() - x + series


def _rising_decimal(start: Fraction | int, count: int) -> Decimal:
    x = _decimal(start)
    head = prod((x + i for i in range(min(count, _SHORT_PRODUCT))), start=Decimal(1))
    if count <= _SHORT_PRODUCT:
        return head
    return head * (_stirling(x + count) - _stirling(x + _SHORT_PRODUCT)).exp()


DECIMALS = Arithmetic(_decimal, _rising_decimal, Decimal("1e-70"))  # use under CONTEXT
FRACTIONS = Arithmetic(Fraction, _rising_fraction, Fraction(0))
