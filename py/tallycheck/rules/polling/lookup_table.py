"""Lookup tables: k+ and k- at a list of sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import sqrt

from ... import progress
from .boundary import is_quick, trace_boundary
from .likelihood_ratio import RatioTest

_TRACED_GAP = 150  # rows that cost about as much to trace as one search
_SEARCHED_GAP = 2  # with no recurrence a row costs one probe, and a search at least two


@dataclass(frozen=True)
class Table:
    """Where no k confirms, k_plus is n + 1; where none calls for a hand count, k_minus is -1."""

    sizes: Sequence[int]
    k_plus: Sequence[int]
    k_minus: Sequence[int]

    def plus_cells(self) -> list[int | None]:
        return [k if k <= n else None for n, k in zip(self.sizes, self.k_plus, strict=True)]

    def minus_cells(self) -> list[int | None]:
        return [k if k >= 0 else None for k in self.k_minus]


def ratio_table(
    upper: RatioTest, lower: RatioTest | None, sizes: Sequence[int], ballots: int
) -> Table:
    k_minus = [k - 1 for k in boundary(lower, sizes, ballots)] if lower else [-1] * len(sizes)
    return Table(sizes, boundary(upper, sizes, ballots), k_minus)


def boundary(test: RatioTest, sizes: Sequence[int], ballots: int) -> list[int]:
    firsts: list[int] = []
    for run in _runs(sizes, _TRACED_GAP if is_quick(test) else _SEARCHED_GAP):
        progress.report("Computing the table", len(firsts), len(sizes))
        guess = _guess(sizes[len(firsts) - 1], firsts[-1], run[0], ballots) if firsts else None
        traced = trace_boundary(test, run[0], run[-1], guess)
        firsts += traced if len(traced) == len(run) else [traced[n - run[0]] for n in run]
    return firsts


def _runs(sizes: Sequence[int], gap: int) -> Iterator[Sequence[int]]:
    begin = 0
    if sizes and sizes[-1] - sizes[0] >= len(sizes):
        for index in range(1, len(sizes)):
            if sizes[index] - sizes[index - 1] > gap:
                yield sizes[begin:index]
                begin = index
    if sizes:
        yield sizes[begin:]


def _guess(last_size: int, last_first: int, size: int, ballots: int) -> int:
    """The same number of standard deviations from a tie. It only starts a search."""
    unseen = (ballots - size + 1) / (ballots - last_size + 1) if size <= ballots else 1
    return round(
        size / 2 + (last_first - 0.5 - last_size / 2) * sqrt(size / last_size * unseen) + 0.5
    )
