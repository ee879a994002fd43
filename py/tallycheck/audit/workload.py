"""The work that samples of given sizes would take, on average, before any seed is known."""

from collections.abc import Sequence
from functools import lru_cache
from math import expm1
from typing import NamedTuple

from .setup import Setup


class Workload(NamedTuple):
    draws: int  # that some contest takes
    units: int  # different cards or batches to pull
    cards: int  # in those units


@lru_cache(maxsize=1)
def _strata(setup: Setup) -> list[tuple[int, int]]:
    """Sets of units that every frame treats alike: one of each, and how many there are."""
    if setup.weights:
        return [(unit, 1) for unit in range(1, setup.units.listed + 1)]
    places: dict[str, tuple[int, int]] = {}
    for batch, last in zip(setup.manifest.batches, setup.manifest.ends, strict=True):
        if batch.size:
            places[batch.jurisdiction] = (
                last,
                places.get(batch.jurisdiction, (0, 0))[1] + batch.size,
            )
    return list(places.values())


def draws_in_all(setup: Setup, sizes: Sequence[int]) -> int:
    """That some contest takes."""
    return sizes[0] if len(sizes) == 1 else workload(setup, sizes).draws


def workload(setup: Setup, sizes: Sequence[int]) -> Workload:
    """A contest takes a unit's first `weight` tickets, each `size / total` times on average."""
    frames = (target.frame for target in setup.targets)
    deepest_first = sorted(zip(sizes, frames, strict=True), key=lambda s: -s[0] / s[1].total)
    draws = units = cards = 0.0
    for unit, count in _strata(setup):
        times, tickets = 0.0, 0
        for size, frame in deepest_first:
            if (weight := frame.weight(unit)) > tickets:
                times, tickets = times + (weight - tickets) * size / frame.total, weight
        draws += count * times
        pulled = count * (-expm1(-times) if setup.replacement else times)
        units, cards = units + pulled, cards + pulled * setup.units.size(unit)
    return Workload(max(*sizes, round(draws)), round(units), round(cards))
