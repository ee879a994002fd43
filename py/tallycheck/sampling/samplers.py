"""The ways in which a live audit's units can be drawn."""

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count
from typing import Protocol

from .rivest import Pick, picks


class Sampler(Protocol):
    @property
    def needs_seed(self) -> bool: ...

    @property
    def units(self) -> int | None:
        """How many different ones can be drawn; None if they cannot be told apart."""

    def picks(self, seed: str, drawn: Container[int]) -> Iterator[Pick]:
        """Endless draws. The caller keeps adding them to `drawn`."""


@dataclass(frozen=True)
class UniformBallots:
    units: int
    replacement: bool
    needs_seed = True

    def picks(self, seed: str, drawn: Container[int]) -> Iterator[Pick]:
        return picks(seed, self.units, () if self.replacement else drawn)


class DrawnElsewhere:
    """Such a sample has no ballot numbers, so each draw stands for itself."""

    needs_seed, units = False, None

    def picks(self, seed: str, drawn: Container[int]) -> Iterator[Pick]:
        return (Pick(number, number) for number in count(1))


class WeightedBatches:
    """With replacement, each in proportion to its whole-number weight."""

    needs_seed = True

    def __init__(self, weights: Sequence[int]) -> None:
        self.ends = list(accumulate(weights))
        self.units = sum(weight > 0 for weight in weights)

    def picks(self, seed: str, drawn: Container[int]) -> Iterator[Pick]:
        for counter, ticket in picks(seed, self.ends[-1]):
            yield Pick(counter, 1 + bisect_left(self.ends, ticket))
