"""The order in which an audit's ballots are drawn, across all its seeds."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..sampling.rivest import Pick
from ..sampling.samplers import Sampler


class Seed(NamedTuple):
    text: str
    first_draw: int  # from 0


class Draws:
    """Draws are indexed from 0 here, and made only when they are asked for."""

    def __init__(self, sampler: Sampler, is_unlisted: Callable[[int], bool]) -> None:
        self.sampler, self._is_unlisted = sampler, is_unlisted
        self._unlisted: list[int] = []
        self.picks: list[Pick] = []
        self.seeds: list[Seed] = []
        self.first_draw: dict[int, int] = {}
        self.all_seen_after: int | None = None
        self._source: Iterator[Pick] = iter(()) if sampler.needs_seed else sampler.picks("", ())

    def reseed(self, seed: str) -> None:
        """A fresh seed starts its counter at 1, and takes over from the next draw."""
        self.seeds.append(Seed(seed, len(self.picks)))
        self._source = self.sampler.picks(seed, self.first_draw)

    def ballot(self, index: int) -> int:
        while len(self.picks) <= index:
            pick = next(self._source)
            self.first_draw.setdefault(pick.ballot, len(self.picks))
            if self._is_unlisted(pick.ballot):
                self._unlisted.append(len(self.picks))
            self.picks.append(pick)
            if len(self.first_draw) == self.sampler.units and self.all_seen_after is None:
                self.all_seen_after = len(self.picks)
        return self.picks[index].ballot

    def ballots(self, start: int, stop: int) -> list[int]:
        if stop > start:
            self.ballot(stop - 1)
        return [pick.ballot for pick in self.picks[start:stop]]

    def unlisted(self, start: int, stop: int) -> int:
        """How many of these draws are of ballots in no manifest."""
        if stop > start:
            self.ballot(stop - 1)
        return bisect_left(self._unlisted, stop) - bisect_left(self._unlisted, start)

    def seed_of(self, index: int) -> str:
        return next(seed.text for seed in reversed(self.seeds) if seed.first_draw <= index)
