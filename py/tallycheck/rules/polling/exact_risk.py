"""The exact forward pass: with what chance an audit ends at each row of its table.

Paths are weighted as independent draws at the true share, so many ballots can be taken in one
convolution. A path's chance without replacement differs by a factor that depends only on where
it ends, and that is applied as it leaves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from math import ceil, exp, floor, inf, log, log2, sqrt

from ... import progress
from ...numerics.convolution import (
    Window,
    binomial_window,
    convolve,
    convolve_chances,
    dot,
    packed,
    unpacked,
)
from ...numerics.densities import log_binomial
from .lookup_table import Table

_NEGLIGIBLE = 1e-18  # a million cells this small still sum to under 1e-12
_FINEST = 1e-24  # what rounding to whole numbers may lose of a cell
_ROUNDING = 1e-12  # of a sum of chances, so that exactly one half reaches the median
_MAX_LOG_POWER = 400  # `_step` divides by powers of the odds, and floats end at e^709
_SMALL_ROUND = 40_000  # products, up to which even a tiny chance can keep all of its digits
_STEPPED_ROWS = 128  # fewer consecutive rows than this are quickest one ballot at a time


@dataclass(frozen=True)
class Endings:
    sizes: Sequence[int]
    confirm_at: Sequence[float]
    hand_count_at: Sequence[float]
    undecided: float
    error_bound: float  # on the mass that was dropped as negligible

    @property
    def confirm(self) -> float:
        return min(1.0, sum(self.confirm_at))

    @property
    def hand_count(self) -> float:
        return min(1.0, sum(self.hand_count_at))

    @property
    def expected_ballots(self) -> float:
        """Drawn for the sample. An undecided audit counts as the last size."""
        sizes = list(map(float, self.sizes))
        ended = dot(sizes, self.confirm_at) + dot(sizes, self.hand_count_at)
        return ended + self.undecided * sizes[-1]

    def percentile(self, fraction: float) -> int:
        ended = 0.0
        for size, up, down in zip(self.sizes, self.confirm_at, self.hand_count_at, strict=True):
            ended += up + down
            if ended >= fraction - _ROUNDING:
                return size
        return self.sizes[-1]


class Truth:
    """The true tally, and how it is sampled."""

    def __init__(self, ballots: int, votes: int, replacement: bool) -> None:
        self.ballots, self.votes, self.replacement = ballots, votes, replacement
        self.p, self.q = votes / ballots, (ballots - votes) / ballots
        self.log_odds = abs(log(self.p / self.q)) if 0 < votes < ballots else inf
        self._log_whole = log_binomial(votes, ballots - votes, self.p, self.q)
        self.largest_factor = 1.0 if replacement else exp(-self._log_whole)
        self.kernel = cache(self._kernel)

    def _kernel(self, draws: int) -> Window:
        mean, spread = draws * self.p, reach(draws)
        return binomial_window(draws, self.p, self.q, floor(mean - spread), ceil(mean + spread))

    def factor(self, won: int, size: int) -> float:
        """A path's true chance, over its chance as independent draws."""
        if self.replacement:
            return 1.0
        left = self.votes - won
        return exp(log_binomial(left, self.ballots - size - left, self.p, self.q) - self._log_whole)

    def unseen(self, won: int, size: int) -> tuple[float, float]:
        """The winner's votes and the others that could be drawn next."""
        if self.replacement:
            return float(self.votes), float(self.ballots - self.votes)
        return float(self.votes - won), float(self.ballots - self.votes - size + won)

    def chance(self, cells: Window, size: int) -> float:
        """The true chance of paths that end in these cells."""
        weights = enumerate(cells.values, cells.low)
        return sum((weight * self.factor(won, size) for won, weight in weights), 0.0)


def reach(draws: int) -> float:
    """How far from its mean a path can stray, but for a negligible chance (Hoeffding)."""
    return sqrt(draws * -log(_NEGLIGIBLE) / 2)


def _trimmed(cells: Window) -> Window:
    values, start, stop = cells.values, 0, len(cells.values)
    while start < stop and values[start] < _NEGLIGIBLE:
        start += 1
    while start < stop and values[stop - 1] < _NEGLIGIBLE:
        stop -= 1
    return Window(cells.low + start, values[start:stop])


class _PollingPass:
    def __init__(self, table: Table, truth: Truth, stop_at_k_minus: bool) -> None:
        self.truth, self.sizes, self.k_plus = truth, table.sizes, table.k_plus
        self.k_minus = table.k_minus if stop_at_k_minus else [-1] * len(table.sizes)
        self.confirm_at, self.hand_count_at = [0.0] * len(self.sizes), [0.0] * len(self.sizes)
        self.dropped_cells = 0
        self.above = [k - truth.p * n for n, k in zip(self.sizes, self.k_plus, strict=True)]
        self.below = (
            [k - truth.p * n for n, k in zip(self.sizes, self.k_minus, strict=True)]
            if stop_at_k_minus
            else []
        )

    def advance(self, cells: Window, first: int, stop: int) -> Window:
        """Take the surviving paths through rows first..stop-1."""
        kept = _trimmed(cells)
        self.dropped_cells += len(cells.values) - len(kept.values) + 4  # and four kinds of tail
        if not kept.values:
            return kept
        start = self.sizes[first - 1] if first else 0
        draws = self.sizes[stop - 1] - start
        fits_floats = self.truth.log_odds * (len(kept.values) + draws) < _MAX_LOG_POWER
        if draws == stop - first <= _STEPPED_ROWS and fits_floats:
            return self._step(kept, first, stop)
        if stop - first == 1:
            kernel = self.truth.kernel(draws)
            is_small = len(kept.values) * len(kernel.values) < _SMALL_ROUND
            return self._absorb((convolve if is_small else convolve_chances)(kept, kernel), first)
        if stop - first > 8 * _STEPPED_ROWS:  # shorter spans end too soon to be worth reporting
            progress.report("Computing the exact risk", first, len(self.sizes))

        # Paths too far from both boundaries to touch them skip these rows in one convolution.
        centre, spread = self.truth.p * start, reach(draws)
        high = floor(centre + min(self.above[first:stop]) - spread)
        low = ceil(centre + max(self.below[first:stop]) + spread) + 1 if self.below else kept.low
        safe = kept.between(low, high)
        if len(safe.values) < min(len(kept.values), spread / 2):  # too few to repay a convolution
            return self._in_halves(kept, first, stop)
        result = convolve_chances(safe, self.truth.kernel(draws))
        for near in (kept.between(kept.low, safe.low), kept.between(safe.stop, kept.stop)):
            if near.values:
                result = result.plus(self._in_halves(near, first, stop))
        return result.between(self.k_minus[stop - 1] + 1, self.k_plus[stop - 1])

    def _in_halves(self, cells: Window, first: int, stop: int) -> Window:
        middle = (first + stop) // 2
        return self.advance(self.advance(cells, first, middle), middle, stop)

    def _step(self, cells: Window, first: int, stop: int) -> Window:
        """One ballot at a time. With each cell divided by odds^k, a step is Pascal's rule.

        The cells lie side by side in one whole number, the highest k in the lowest bits, so that a
        shift and a sum step them all.
        """
        truth, k_plus, k_minus = self.truth, self.k_plus, self.k_minus
        low, high, odds = cells.low, cells.stop, truth.p / truth.q
        scaled = [value / odds**index for index, value in enumerate(cells.values)]
        unit = _FINEST / max(1.0, odds ** len(scaled))
        lane = 8 * ceil((log2(max(scaled)) - log2(unit) + stop - first + 2) / 8)
        counts, mask = packed([int(v / unit) for v in reversed(scaled)], lane), (1 << lane) - 1
        start = self.sizes[first] - 1

        def worth(won: int, size: int) -> float:
            """The true chance that a count of 1 stands for in that cell."""
            independent = unit * truth.q ** (size - start) * odds ** (won - cells.low)
            return independent * truth.factor(won, size)

        # The highest cell's worth follows it vote by vote.
        top, taken = worth(high - 1, start), 0.0 if truth.replacement else 1.0
        winners, losers = truth.unseen(high - 1, start)
        for row in range(first, stop):
            if high == k_plus[row]:  # a winner's vote confirms, and a loser's gives the new top
                self.confirm_at[row] += (counts & mask) * top * winners / (winners + losers)
                counts += counts >> lane
                top *= losers / (winners + losers)
                losers -= taken
            else:
                counts += counts << lane
                top *= winners / (winners + losers)
                winners -= taken
                high += 1
                while high > k_plus[row] and high > low:
                    self.confirm_at[row] += (counts & mask) * top
                    counts, high = counts >> lane, high - 1
                    top = worth(high - 1, self.sizes[row])
                    winners, losers = truth.unseen(high - 1, self.sizes[row])
            while low <= k_minus[row] and high > low:
                shift = lane * (high - low - 1)
                count = counts >> shift
                self.hand_count_at[row] += count * worth(low, self.sizes[row])
                counts, low = counts ^ count << shift, low + 1
            if high == low:
                break
        unit *= truth.q ** (stop - first)
        left = enumerate(reversed(unpacked(counts, lane, high - low)), low - cells.low)
        return Window(low, [count * unit * odds**index for index, count in left])

    def _absorb(self, cells: Window, row: int) -> Window:
        size, k_plus = self.sizes[row], self.k_plus[row]
        go_on = min(self.k_minus[row] + 1, k_plus)
        if cells.stop > k_plus:
            self.confirm_at[row] += self.truth.chance(cells.between(k_plus, cells.stop), size)
        if cells.low < go_on:
            self.hand_count_at[row] += self.truth.chance(cells.between(cells.low, go_on), size)
        return cells.between(go_on, k_plus)


def outcome(table: Table, truth: Truth, stop_at_k_minus: bool = False) -> Endings:
    run = _PollingPass(table, truth, stop_at_k_minus)
    left = run.advance(Window(0, [1.0]), 0, len(table.sizes))
    return Endings(
        table.sizes,
        run.confirm_at,
        run.hand_count_at,
        min(1.0, truth.chance(left, table.sizes[-1])),
        run.dropped_cells * _NEGLIGIBLE * truth.largest_factor,
    )


def outcome_by_rounds(
    table: Table, needed: Callable[[int, int], int], truth: Truth, stop_at_k_minus: bool = False
) -> Endings:
    """For a rule whose k+ in row r, `needed(r, k)`, depends on the count k at the row before."""
    cells, start, dropped = Window(0, [1.0]), 0, 0
    confirm_at, hand_count_at = [], []
    for row, size in enumerate(table.sizes):
        progress.report("Computing the exact risk", row, len(table.sizes))
        kernel = truth.kernel(size - start)
        kept = gone = Window(0, [])
        for won, weight in enumerate(cells.values, cells.low):
            if truth.chance(Window(won, [weight]), start) < _NEGLIGIBLE:
                continue
            spread = Window(won + kernel.low, [weight * value for value in kernel.values])
            k_plus = needed(row, won)
            kept = kept.plus(spread.between(spread.low, k_plus))
            gone = gone.plus(spread.between(k_plus, spread.stop))
        dropped += len(cells.values) + 2  # and the kernel's two tails
        go_on = table.k_minus[row] + 1 if stop_at_k_minus else 0
        confirm_at.append(truth.chance(gone, size))
        hand_count_at.append(truth.chance(kept.between(0, go_on), size))
        cells, start = kept.between(go_on, kept.stop), size
    bound = dropped * _NEGLIGIBLE * truth.largest_factor
    return Endings(table.sizes, confirm_at, hand_count_at, truth.chance(cells, start), bound)
