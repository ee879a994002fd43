"""Distributions over a window of counts, and their sums."""

import math
import struct
from collections.abc import Callable, Iterable
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from functools import lru_cache
from operator import add, mul
from typing import NamedTuple

from .densities import log_binomial

_LANE_DIGITS = 24  # six more than the smallest chance that an exact pass keeps, 1e-18
_LANE_BITS = 80
_PRODUCT_BITS = 2 * _LANE_BITS + 8
_DECIMAL_FROM = 200_000  # products, beyond which `decimal` multiplies quicker than `int`
_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def _plain_dot(left: Iterable[float], right: Iterable[float]) -> float:
    return float(sum(map(mul, left, right)))


dot: Callable[[Iterable[float], Iterable[float]], float] = getattr(math, "sumprod", _plain_dot)


class Window(NamedTuple):
    """values[i] belongs to the count low + i."""

    low: int
    values: list[float]

    def between(self, start: int, stop: int) -> "Window":
        start = max(start, self.low)
        return Window(start, self.values[start - self.low : max(0, stop - self.low)])

    @property
    def stop(self) -> int:
        return self.low + len(self.values)

    def plus(self, other: "Window") -> "Window":
        if not self.values or not other.values:
            return self if self.values else other
        low = min(self.low, other.low)
        total = [0.0] * (max(self.stop, other.stop) - low)
        total[self.low - low : self.stop - low] = self.values
        part = slice(other.low - low, other.stop - low)
        total[part] = map(add, total[part], other.values)
        return Window(low, total)


def binomial_window(draws: int, p: float, q: float, low: int, high: int) -> Window:
    low, high = max(0, low), min(draws, high)
    return Window(low, [math.exp(log_binomial(k, draws - k, p, q)) for k in range(low, high + 1)])


def convolve(left: Window, right: Window) -> Window:
    """Every cell keeps its relative accuracy, however small."""
    if not left.values or not right.values:
        return Window(0, [])
    short, long = sorted((left.values, right.values), key=len)
    backwards, width = short[::-1], len(short)
    ramp = [dot(backwards[width - count :], long[:count]) for count in range(1, width)]
    rest = [dot(backwards[: len(part)], part) for part in _slices(long, width)]
    return Window(left.low + right.low, ramp + rest)


def _slices(values: list[float], width: int) -> Iterable[list[float]]:
    return (values[start : start + width] for start in range(len(values)))


def packed(counts: Iterable[int], lane: int) -> int:
    """Side by side, the first lowest. `lane` is in bits, and a multiple of 8."""
    size = lane // 8
    return int.from_bytes(b"".join([count.to_bytes(size, "little") for count in counts]), "little")


def unpacked(number: int, lane: int, cells: int) -> list[int]:
    size = lane // 8
    lanes = struct.unpack(f"{size}s" * cells, number.to_bytes(size * cells, "big"))
    return list(map(int.from_bytes, reversed(lanes)))


def convolve_chances(left: Window, right: Window) -> Window:
    """For windows that each sum to at most 1. Good to 1e-24 a cell, and fast when they are long.

    Each window is written side by side into one number, whose product holds the
    convolution (Kronecker substitution); `decimal` multiplies long ones in n log n time.
    """
    if len(left.values) * len(right.values) < _DECIMAL_FROM:
        return _by_whole_numbers(left, right)
    # A product has twice the digits, and one more in case it is exactly 1.
    lane, unit = 2 * _LANE_DIGITS + 1, 10.0**_LANE_DIGITS
    packed = [
        Decimal("".join([str(int(value * unit)).zfill(lane) for value in window.values]))
        for window in (left, right)
    ]
    cells = len(left.values) + len(right.values) - 1
    digits = str(_UNROUNDED.multiply(*packed)).zfill(cells * lane)
    starts = range(0, cells * lane, lane)
    values = [int(digits[start : start + _LANE_DIGITS + 1]) / unit for start in starts]
    return Window(left.low + right.low, values)


def _as_number(chances: Iterable[float]) -> int:
    unit = 2.0**_LANE_BITS
    return packed([int(chance * unit) for chance in chances], _PRODUCT_BITS)


_kernel_as_number = lru_cache(maxsize=16)(_as_number)  # a pass meets the same few again and again


def _by_whole_numbers(left: Window, right: Window) -> Window:
    if not left.values or not right.values:
        return Window(0, [])
    product = _as_number(left.values) * _kernel_as_number(tuple(right.values))
    products = unpacked(product, _PRODUCT_BITS, len(left.values) + len(right.values) - 1)
    scale = 2.0 ** (-2 * _LANE_BITS)
    return Window(left.low + right.low, [product * scale for product in products])
