"""The exact chance that a comparison table confirms, for given rates of overstatement.

A forward pass over the two counts, many draws at a time. An overstatement only ever raises the
draws needed, so a path can confirm in a cell only at the first check that the cell's entry allows.
Within a block of draws that concerns a thin strip of cells. Every other cell crosses the block in
one multinomial step, and what the strip confirmed is taken out of that step.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import exp, inf, lgamma, log, log1p
from typing import NamedTuple

from ... import progress
from ...errors import InputError
from ..polling.exact_risk import Endings
from .lookup_table import ONE_VOTE

Needed = Callable[[int, int], int | None]  # draws, by one-vote and two-vote overstatements

_NEGLIGIBLE = 1e-14
_LONGEST_BLOCK = 256
_ERRORS_IN_A_BLOCK = 4  # on average; more would widen the strip, whose cost is quadratic
_MOST_WORK = 600_000_000  # cell updates: a minute or so


class ErrorRates(NamedTuple):
    """The chances that a draw is a one-vote and a two-vote overstatement."""

    one_vote: float
    two_vote: float

    def erase_lead(self, bound: Fraction, one_vote: Fraction = ONE_VOTE) -> bool:
        # The shortest decimal that gives a float is the rate as it was typed.
        one, two = (Fraction(repr(rate)) for rate in self)
        return (one * one_vote + two) * bound >= 1

    def with_not_found(self, share: float) -> "ErrorRates":
        """This share of the draws is never found, and counts as a two-vote overstatement."""
        return ErrorRates(self.one_vote * (1 - share), self.two_vote * (1 - share) + share)


class _Grid(NamedTuple):
    """rows[j][i] is the chance of being unconfirmed with `ones` + i and `twos` + j."""

    ones: int
    twos: int
    rows: list[list[float]]


class _Stop(NamedTuple):
    """Mass that confirmed in a grid's cell, this many draws into a block."""

    column: int
    row: int
    draws: int
    mass: float


def outcome(needed: Needed, rates: ErrorRates, sizes: Sequence[int]) -> Endings:
    """How audits end that are checked at these cumulative sizes.

    >>> outcome(lambda one, two: 2 + 9 * (one + two), ErrorRates(0.25, 0.25), [1, 2, 3]).confirm_at
    [0.0, 0.25, 0.0]
    """
    if rates.two_vote > rates.one_vote:
        # The pass treats the two counts alike, and a few long rows are quicker than many short.
        return _ComparisonPass(
            lambda twos, ones: needed(ones, twos), ErrorRates(*rates[::-1]), sizes
        ).run()
    return _ComparisonPass(needed, rates, sizes).run()


class _ComparisonPass:
    def __init__(self, needed: Needed, rates: ErrorRates, sizes: Sequence[int]) -> None:
        self.rates, self.sizes, self.rate = rates, sizes, min(1.0, sum(rates))
        self.dropped, self.work = 0.0, 0
        self.tail = _NEGLIGIBLE  # the share of what is left that a block may drop
        self._binomials = cache(self._binomial)
        self.chance = cache(self._chance)

        @cache
        def check_at(ones: int, twos: int) -> float:
            draws = needed(ones, twos)
            return inf if draws is None or draws > sizes[-1] else sizes[bisect_left(sizes, draws)]

        self.check_at = check_at
        usual = _ERRORS_IN_A_BLOCK / self.rate if self.rate else inf
        self.block = int(min(_LONGEST_BLOCK if self.rate > 1e-3 else sizes[-1], usual))

    def run(self) -> Endings:
        confirm_at = [0.0] * len(self.sizes)
        grid, drawn = _Grid(0, 0, [[1.0]]), 0
        while grid.rows and drawn < self.sizes[-1]:
            progress.report("Computing the exact risk", drawn, self.sizes[-1])
            end = self._block_end(drawn)
            left = sum(map(sum, grid.rows))
            while self.tail < 1e-3 and 10 * self.tail * left <= _NEGLIGIBLE:
                self.tail *= 10
            grid = self._widened(grid, end - drawn)
            stops = self._stops_inside(grid, drawn, end)
            grid = self._advanced(grid, drawn, end - drawn, stops)
            for stop in stops:
                confirm_at[bisect_left(self.sizes, drawn + stop.draws)] += stop.mass
            confirm_at[bisect_left(self.sizes, end)] += self._take_confirmed(grid, end)
            grid, drawn = self._trimmed(grid), end
        undecided = max(0.0, 1 - sum(confirm_at))
        return Endings(self.sizes, confirm_at, [0.0] * len(confirm_at), undecided, self.dropped)

    def _block_end(self, drawn: int) -> int:
        """After a long gap many cells confirm at once, which is cheap only at a block's end."""
        end = min(drawn + self.block, self.sizes[-1])
        for row in range(bisect_left(self.sizes, drawn + 1), bisect_left(self.sizes, end)):
            before = self.sizes[row - 1] if row else 0
            if self.sizes[row] - before > self.block // 4 + 1:
                return self.sizes[row]
        return end

    def binomial(self, draws: int, rate: float) -> list[float]:
        return self._binomials(draws, rate, self.tail)

    @staticmethod
    def _binomial(draws: int, rate: float, tail: float) -> list[float]:
        """The chances of 0, 1, ... errors, until all the rest are together below `tail`."""
        if rate == 1:
            return [0.0] * draws + [1.0]
        chances = [exp(draws * log1p(-rate))]
        for count in range(draws):
            ratio = (draws - count) / (count + 1) * rate / (1 - rate)
            # The ratios fall, so the rest is at most twice its first term.
            if ratio < 0.5 and 2 * chances[-1] * ratio < tail:
                break
            chances.append(chances[-1] * ratio)
        return chances

    def _widened(self, grid: _Grid, draws: int) -> _Grid:
        """With room for where the block can lead."""
        across, down = (len(self.binomial(draws, rate)) - 1 for rate in self.rates)
        if self.rate:
            self.dropped += 4 * _NEGLIGIBLE  # the tails of each count, their sum, and the stops
        rows = [row + [0.0] * across for row in grid.rows]
        return grid._replace(rows=rows + [[0.0] * len(rows[0]) for _ in range(down)])

    def _chance(self, draws: int, ones: int, twos: int) -> float:
        clean = draws - ones - twos
        if clean < 0 or (clean and self.rate == 1):
            return 0.0
        total = clean * log1p(-self.rate) if clean else 0.0
        total += sum(map(log, range(clean + 1, draws + 1)))
        for count, rate in zip((ones, twos), self.rates, strict=True):
            total += count * log(rate) - lgamma(count + 1) if count else 0.0
        return exp(total)

    def _stops_inside(self, grid: _Grid, start: int, end: int) -> list[_Stop]:
        """What confirms before the block's last draw: all that reaches a cell by its check, less
        what would have come through a cell that had already confirmed."""
        chance = self.chance
        stops: list[_Stop] = []
        strip: list[tuple[int, list[tuple[_Stop, float]]]] = []  # by row: first open column, cells
        for j, row in enumerate(grid.rows):
            first = self._first_open(grid, j, start)
            cells: list[tuple[_Stop, float]] = []
            strip.append((first, cells))
            for i in range(first, self._first_open(grid, j, end - 1)):
                draws = int(self.check_at(grid.ones + i, grid.twos + j)) - start
                mass = row[i] * chance(draws, 0, 0)
                for first_there, there in reversed(strip):
                    if first_there > i:
                        break
                    self.work += 10 * len(there)
                    for (column, above, earlier, stopped), held in there:
                        if column > i:
                            break
                        mass += held * chance(draws, i - column, j - above)
                        mass -= stopped * chance(draws - earlier, i - column, j - above)
                stops.append(_Stop(i, j, draws, max(0.0, mass)))
                cells.append((stops[-1], row[i]))
        return stops

    def _first_open(self, grid: _Grid, row: int, drawn: int) -> int:
        columns = range(grid.ones, grid.ones + len(grid.rows[row]))
        return bisect_left(columns, drawn + 1.0, key=lambda i: self.check_at(i, grid.twos + row))

    def _advanced(self, grid: _Grid, start: int, draws: int, stops: Sequence[_Stop]) -> _Grid:
        """Horner's rule over the number of errors in the block; each error moves mass one cell."""
        one, two = (rate / (self.rate or 1) for rate in self.rates)
        weights = self.binomial(draws, self.rate)
        gone = [(stop, self.binomial(draws - stop.draws, self.rate)) for stop in stops]
        blank = [0.0] * len(grid.rows[0])
        rows = [blank] * len(grid.rows)
        self.work += len(weights) * len(rows) * len(blank)
        if self.work > _MOST_WORK:
            raise InputError(
                "With error rates this high, the exact chances over so many draws would take too "
                "long. Ask for fewer draws.",
                "sizes",
            )
        # Cells that had confirmed stay empty, since errors only lead away from them.
        firsts = [self._first_open(grid, j, start) for j in range(len(rows))]
        for errors, weight in reversed(list(enumerate(weights))):
            above = blank
            for j, first in enumerate(firsts):
                before, held = rows[j], grid.rows[j]
                cells = zip(held[first:], [0.0, *before[first:]], above[first:], strict=False)
                rows[j] = blank[:first] + [
                    weight * h + one * left + two * up for h, left, up in cells
                ]
                above = before
            for (column, row, _, mass), later in gone:
                if errors < len(later):
                    rows[row][column] -= mass * later[errors]
        return grid._replace(rows=rows)

    def _take_confirmed(self, grid: _Grid, drawn: int) -> float:
        """Empties the cells that are no longer open. Those that confirmed earlier hold rounding."""
        mass = 0.0
        for j, row in enumerate(grid.rows):
            first = self._first_open(grid, j, drawn)
            mass += sum(row[self._first_open(grid, j, drawn - 1) : first])
            row[:first] = [0.0] * first
        return max(0.0, mass)

    def _trimmed(self, grid: _Grid) -> _Grid:
        """Without edges that are negligible, or that cannot confirm by the last size."""
        top, bottom = self._span(grid.rows, lambda j: self.check_at(grid.ones, grid.twos + j))
        rows = grid.rows[top:bottom]
        left, right = self._span(
            list(zip(*rows, strict=True)), lambda i: self.check_at(grid.ones + i, grid.twos + top)
        )
        kept = [row[left:right] for row in rows] if left < right else []
        return _Grid(grid.ones + left, grid.twos + top, kept)

    def _span(
        self, lines: Sequence[Sequence[float]], soonest: Callable[[int], float]
    ) -> tuple[int, int]:
        start, stop = 0, bisect_left(range(len(lines)), inf, key=soonest)
        while start < stop and (mass := abs(sum(lines[start]))) < _NEGLIGIBLE:
            start, self.dropped = start + 1, self.dropped + mass
        while start < stop and (mass := abs(sum(lines[stop - 1]))) < _NEGLIGIBLE:
            stop, self.dropped = stop - 1, self.dropped + mass
        return start, stop
