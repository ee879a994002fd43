"""Arlo's MACRO p-value and suggested sizes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from math import ceil, inf, log
from operator import mul
from typing import NamedTuple

from ....errors import InputError
from ....files.arlo_report import Record
from .bounds import bound, overstatement
from .bundles import ReportedBatch
from .contents import BatchContest, Key, SampledRow, batch_name
from .sample import Listed, Sample

_EARLY_STOP_ENDED = "2024-10-24"


class CountedBatch(NamedTuple):
    draw: Listed
    overstated: int  # votes
    taint: float


def counted(
    sample: Sample, contest: BatchContest, draw: Listed, batches: Mapping[Key, ReportedBatch]
) -> CountedBatch:
    """The error is the whole row's. The bound is the drawn batch's, or failing that the row's."""
    row = sample.counted_in.get(draw.key)
    reported = row and row.votes("Reported Results", contest)
    audited = row and row.votes("Audit Results", contest)
    if not row or not reported or not audited:
        raise InputError(f"{batch_name(draw.key)} was drawn in a finished round, but has no count.")
    worst = overstatement(contest, reported, audited, contest.margins)
    if worst is None or worst.votes < 0 or min(contest.margins) <= 0:
        return CountedBatch(draw, worst.votes if worst else 0, 0.0)
    room = float(
        bound(contest, batches.get(draw.key) or ReportedBatch(_ballots(row, contest), reported))
    )
    return CountedBatch(draw, worst.votes, worst.share / room if room else 1.0)


def _ballots(row: SampledRow, contest: BatchContest) -> int:
    own = f"Ballots in Batch: {contest.name}"  # only in a card-style audit
    return row.row.count(own if row.row.get(own) else "Ballots in Batch")


def running_products(draws: Sequence[CountedBatch], total_bound: float) -> list[float]:
    factors = ((1 - 1 / total_bound) / (1 - d.taint) if d.taint < 1 else inf for d in draws)
    return list(accumulate(factors, mul, initial=1.0))


def p_values(
    draws: Sequence[CountedBatch], total_bound: float, risk: float, round_: Record
) -> Iterator[tuple[str, float]]:
    """The p-value by each version of Arlo that could have ended this round, newest first."""
    yield "", min(1.0, running_products(draws, total_bound)[-1])
    if may_stop_early(round_):
        by_ticket = sorted(draws, key=lambda d: d.draw.ticket)
        for name, order in (("ticket", by_ticket), ("draw", draws)):
            products = running_products(order, total_bound)
            first = next((product for product in products if product <= risk), products[-1])
            yield f"stopping at the limit in {name} order (before 24 October 2024)", min(1.0, first)


def may_stop_early(round_: Record) -> bool:
    ended = round_.get("End Time")
    return not (ended[:4].isdigit() and ended[4:5] == "-" and ended[:10] > _EARLY_STOP_ENDED)


def suggested_size(previous: float, total_bound: float, risk: float, batches: int) -> int:
    if total_bound <= 1 or previous <= risk:
        return 1
    return min(batches, ceil(log(risk / previous) / log(1 - 1 / total_bound)) + 1)
