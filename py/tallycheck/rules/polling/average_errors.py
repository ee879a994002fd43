"""P_M and P_U of the paper's Lemma 1: the two errors, averaged over the prior.

Given where a path ends, the share of its orders that survived does not depend on the tally. So
one pass over the band between the boundaries serves every tally in the prior.
"""

from math import ceil, exp, floor

from ... import progress
from ...numerics.convolution import Window, dot
from ...numerics.densities import log_hypergeometric
from .exact_risk import reach
from .hypotheses import Hypothesis
from .lookup_table import Table

_TOLERANCE = 1e-10  # these errors are only reported, to fewer digits than this


def prior_errors(table: Table, winning: Hypothesis, losing: Hypothesis) -> tuple[float, float]:
    """(P_M, P_U) for an audit that stops at both boundaries."""
    band, start = Window(0, [1.0]), 0
    missed = needless = 0.0
    for row, size in enumerate(table.sizes):
        progress.report("Averaging over the prior", row, len(table.sizes))
        k_plus = table.k_plus[row]
        go_on = min(table.k_minus[row] + 1, k_plus)
        # No losing tally gives a count far above a tie, and no winning one far below it.
        low = min(go_on, floor(size / 2 - reach(size)))
        high = max(k_plus, ceil(size / 2 + reach(size)) + 1)
        survived = _survived(band, start, size, low, high)
        missed += _chance(survived.between(k_plus, high), size, losing)
        needless += _chance(survived.between(low, go_on), size, winning)
        band, start = survived.between(go_on, k_plus), size
        if not band.values:
            break
    return missed, needless


def _chance(survived: Window, size: int, side: Hypothesis) -> float:
    cells = enumerate(survived.values, survived.low)
    return sum(share * exp(side.log_chance(k, size - k, _TOLERANCE)) for k, share in cells if share)


def _survived(band: Window, start: int, size: int, low: int, high: int) -> Window:
    if size == start + 1:
        before = zip([0.0, *band.values], [*band.values, 0.0], strict=True)
        cells = enumerate(before, band.low)
        return Window(band.low, [(k * up + (size - k) * same) / size for k, (up, same) in cells])
    low, high = max(low, band.low), min(high, band.stop + size - start)
    return Window(low, [_through_band(band, start, k, size - k) for k in range(low, high)])


def _through_band(band: Window, start: int, won: int, lost: int) -> float:
    mean, spread = start * won / (won + lost), reach(start)
    part = band.between(max(start - lost, floor(mean - spread)), min(won, ceil(mean + spread)) + 1)
    if not part.values:
        return 0.0
    # Start from the likeliest cell: one at the edge could underflow.
    peak = min(max(round(mean), part.low), part.stop - 1)
    rising = [exp(log_hypergeometric(peak, start - peak, won, lost))]
    falling = rising[:]
    for k in range(peak, part.stop - 1):
        rising.append(rising[-1] * ((won - k) * (start - k)) / ((k + 1) * (lost - start + k + 1)))
    for k in range(peak, part.low, -1):
        falling.append(falling[-1] * (k * (lost - start + k)) / ((won - k + 1) * (start - k + 1)))
    return dot(part.values, falling[:0:-1] + rising)
