"""Arlo's weighted draw of batches, in each order that it has listed them in."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import reduce
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from ....errors import InputError
from ....sampling import pcg64, tickets
from .bounds import ARLO
from .contents import BatchContest, Key

Bounds = Mapping[Key, Decimal]


class Draw(NamedTuple):
    key: Key
    uniform: float | None = None  # None once every remaining batch is taken
    offset: float = 0.0  # how far into the batch's own weight it fell


def orders(keys: Sequence[Key]) -> Iterator[tuple[str, list[Key]]]:
    """Each order in which Arlo may have listed the batches. A report does not say which."""
    in_files = "batches in the order of the totals files"
    tried = [list(keys)]
    yield f"{in_files} (as Arlo had them before late August 2026)", tried[0]
    sortings: dict[str, Callable[[Key], str | Key]] = {
        f"{in_files}, jurisdictions by name": lambda key: key[0],
        f"{in_files}, jurisdictions by their letters": lambda key: "".join(
            filter(str.isalnum, key[0].casefold())
        ),
        "batches sorted by name (as Arlo has them from late August 2026)": lambda key: key,
    }
    for name, by in sortings.items():
        if (order := sorted(keys, key=by)) not in tried:
            tried.append(order)
            yield name, order


def total(bounds: Bounds) -> Decimal:
    return reduce(ARLO.add, bounds.values(), Decimal(0))


def _weights(bounds: Bounds, order: Sequence[Key]) -> list[float]:
    whole = total(bounds)
    return [float(ARLO.divide(bounds[key], whole)) if key in bounds else 0.0 for key in order]


def stream(seed: str, lineage: Sequence[Bounds], order: Sequence[Key]) -> Iterator[Draw]:
    """`lineage` runs from the contest that is nested under none to the one being drawn."""
    weights = [_weights(bounds, order) for bounds in lineage]
    sums = list(accumulate(weights[0]))
    ends = [value / sums[-1] for value in sums]
    steps = []
    for parent, child in pairwise(weights):
        gained = (max(0.0, b - a) for a, b in zip(parent, child, strict=True))
        steps.append((parent, child, list(accumulate(gained))))
    for uniform in pcg64.uniforms(seed):
        index = bisect_right(ends, uniform)
        offset = uniform - (ends[index - 1] if index else 0.0)
        for parent, child, gains in steps:
            # The child keeps the batch as often as its weight allows, else takes one that gained.
            if offset >= child[index] and parent[index] > child[index]:
                spot = (offset - child[index]) / (parent[index] - child[index]) * gains[-1]
                index = min(bisect_right(gains, spot), len(gains) - 1)
                offset = parent[index] + spot - (gains[index - 1] if index else 0.0)
        yield Draw(order[index], uniform, offset)


def by_round(contest: BatchContest, keys: Sequence[Key], draws: Iterator[Draw]) -> list[list[Draw]]:
    rounds: list[list[Draw]] = []
    for size, so_far in zip(contest.sizes, accumulate(contest.sizes), strict=True):
        if so_far >= len(keys) or min(contest.margins) <= 0:
            drawn = {draw.key for earlier in rounds for draw in earlier}
            rounds.append([Draw(key) for key in keys if key not in drawn])
        else:
            rounds.append(list(islice(draws, size)))
    return rounds


def lineage(contest: BatchContest, contests: Sequence[BatchContest]) -> list[BatchContest]:
    line, by_name = [contest], {other.name: other for other in contests}
    while line[0].parent:
        if line[0].parent not in by_name or len(line) > len(contests):
            raise InputError(
                f"{line[0].row.where('Sample Nested Under')}: no such contest above it."
            )
        line.insert(0, by_name[line[0].parent])
    return line


def ticket_chain(seed: str, key: Key) -> Iterator[str]:
    """A batch's ticket each time it is drawn. Each follows from the one before, as cut."""
    ticket = tickets.ticket_of(seed, repr(key))
    while True:
        yield (ticket := tickets.trimmed(ticket))
        ticket = tickets.next_ticket(ticket)
