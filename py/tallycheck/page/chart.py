"""A pair's path between its two boundaries, drawn as the winner's lead over the null share of n."""

from functools import lru_cache
from typing import TypedDict

from ..audit.polling import Pair
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.lookup_table import ratio_table

_PATH_POINTS = 100
_BOUNDARY_POINTS = 50
_TABLE_ROWS = 20
Point = tuple[int, float]
BoundaryRow = tuple[int, int | None, int | None]  # n, k+ and k-


class PathChart(TypedDict):
    path: list[Point]
    upper: list[Point]
    lower: list[Point]
    table: list[BoundaryRow]  # of each round, or of the sizes just ahead


def path_chart(pair: Pair, largest: int) -> PathChart:
    history, null = pair.history, float(pair.claim.null_share)
    if pair.upper is None:
        rows = table = _round_rows(pair)
    else:
        horizon = 50
        while horizon < 1.1 * sum(pair.count):
            horizon *= 2
        rows, size = _rows(pair.test, min(horizon, largest)), max(1, sum(pair.count))
        table = [row for row in rows if row[0] >= size][:_TABLE_ROWS]
        history = history[:: -(1 + len(history) // _PATH_POINTS)][::-1]
    path = {won + lost: won - null * (won + lost) for won, lost in [(0, 0), *history]}
    return {
        "path": list(path.items()),
        "upper": [(n, k - null * n) for n, k, _ in rows if k is not None],
        "lower": [(n, k - null * n) for n, _, k in rows if k is not None],
        "table": table,
    }


@lru_cache(maxsize=32)
def _rows(test: LiveTest, horizon: int) -> list[BoundaryRow]:
    step = horizon // _BOUNDARY_POINTS
    sizes = range(1, horizon + 1) if horizon <= 200 else range(step, horizon + 1, step)
    table = ratio_table(test.upper, test.lower, sizes, horizon + 1)
    return list(zip(sizes, table.plus_cells(), table.minus_cells(), strict=True))


def _round_rows(pair: Pair) -> list[BoundaryRow]:
    return [
        (sum(count), pair.k_plus(number), pair.k_minus(number))
        for number, count in enumerate(pair.history, 1)
    ]
