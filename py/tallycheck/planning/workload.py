"""The ballots handled and the boxes opened, on average. A batch is taken to be one box."""

from collections.abc import Mapping
from math import expm1, log1p
from typing import NamedTuple

BatchSizes = Mapping[int, int]  # how many batches there are of each size


class Work(NamedTuple):
    ballots: int
    boxes: int


def even_batches(ballots: int, size: int) -> BatchSizes:
    """
    >>> even_batches(1050, 100)
    {100: 10, 50: 1}
    """
    full, rest = divmod(ballots, size)
    return {each: count for each, count in ((size, full), (rest, 1)) if each and count}


def _ever(chance: float, tries: int) -> float:
    return -expm1(tries * log1p(-chance)) if chance < 1 else 1.0


def _total(batches: BatchSizes) -> int:
    return sum(size * count for size, count in batches.items())


def ballots_without_replacement(draws: int, batches: BatchSizes) -> Work:
    """Each ballot is taken to be drawn independently, which is close for any real sample."""
    total = _total(batches)
    boxes = sum(count * _ever(draws / total, size) for size, count in batches.items())
    return Work(min(draws, total), round(boxes))


def ballots_with_replacement(draws: int, batches: BatchSizes) -> Work:
    total = _total(batches)
    boxes = sum(count * _ever(size / total, draws) for size, count in batches.items())
    return Work(round(total * _ever(1 / total, draws)), round(boxes))


def whole_batches(draws: int, batches: BatchSizes) -> Work:
    """Batches that all vote alike are drawn in proportion to their sizes."""
    total = _total(batches)
    opened = {size: count * _ever(size / total, draws) for size, count in batches.items()}
    return Work(round(sum(size * n for size, n in opened.items())), round(sum(opened.values())))
