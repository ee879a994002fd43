"""A pair's path between its two boundaries, drawn as the winner's lead over the null share of n."""

from functools import lru_cache
from typing import TypedDict

from ..audit.polling import Pair
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.lookup_table import ratio_table

_PATH_POINTS = 100
_BOUNDARY_POINTS = 50
Point = tuple[int, float]


class PathChart(TypedDict):
    path: list[Point]
    upper: list[Point]
    lower: list[Point]


def path_chart(pair: Pair, largest: int) -> PathChart:
    history, null = pair.history, float(pair.claim.null_share)
    if pair.upper is None:
        upper, lower = _round_boundaries(pair, null)
    else:
        horizon = 50
        while horizon < 1.1 * sum(pair.count):
            horizon *= 2
        upper, lower = _boundaries(pair.test, min(horizon, largest), null)
        history = history[:: -(1 + len(history) // _PATH_POINTS)][::-1]
    path = {won + lost: won - null * (won + lost) for won, lost in [(0, 0), *history]}
    return {"path": list(path.items()), "upper": upper, "lower": lower}


@lru_cache(maxsize=32)
def _boundaries(test: LiveTest, horizon: int, null: float) -> tuple[list[Point], list[Point]]:
    step = horizon // _BOUNDARY_POINTS
    sizes = range(1, horizon + 1) if horizon <= 200 else range(step, horizon + 1, step)
    table = ratio_table(test.upper, test.lower, sizes, horizon + 1)
    return _points(sizes, table.plus_cells(), null), _points(sizes, table.minus_cells(), null)


def _points(sizes: range | list[int], counts: list[int | None], null: float) -> list[Point]:
    return [(n, k - null * n) for n, k in zip(sizes, counts, strict=True) if k is not None]


def _round_boundaries(pair: Pair, null: float) -> tuple[list[Point], list[Point]]:
    sizes, rounds = [sum(count) for count in pair.history], range(1, len(pair.history) + 1)
    return (
        _points(sizes, [pair.k_plus(number) for number in rounds], null),
        _points(sizes, [pair.k_minus(number) for number in rounds], null),
    )
