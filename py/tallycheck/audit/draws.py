"""The order in which an audit's ballots are drawn, across all its seeds."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from ..sampling.rivest import Pick, picks
from .setup import Setup


class Seed(NamedTuple):
    text: str
    first_draw: int  # from 0


class Draws:
    """Draws are indexed from 0 here, and made only when they are asked for."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.picks: list[Pick] = []
        self.seeds: list[Seed] = []
        self.first_draw: dict[int, int] = {}
        self.all_seen_after: int | None = None
        # A sample drawn elsewhere has no ballot numbers, so each draw stands for itself.
        self._source: Iterator[Pick] = (Pick(n, n) for n in (count(1) if setup.external else ()))

    def reseed(self, seed: str) -> None:
        """A fresh seed starts its counter at 1, and takes over from the next draw."""
        self.seeds.append(Seed(seed, len(self.picks)))
        skip = () if self.setup.replacement else self.first_draw
        self._source = picks(seed, self.setup.ballots, skip)

    def ballot(self, index: int) -> int:
        while len(self.picks) <= index:
            pick = next(self._source)
            self.first_draw.setdefault(pick.ballot, len(self.picks))
            self.picks.append(pick)
            is_last = len(self.first_draw) == self.setup.ballots and not self.setup.external
            if is_last and self.all_seen_after is None:
                self.all_seen_after = len(self.picks)
        return self.picks[index].ballot

    def ballots(self, start: int, stop: int) -> list[int]:
        if stop > start:
            self.ballot(stop - 1)
        return [pick.ballot for pick in self.picks[start:stop]]

    def seed_of(self, index: int) -> str:
        return next(seed.text for seed in reversed(self.seeds) if seed.first_draw <= index)
