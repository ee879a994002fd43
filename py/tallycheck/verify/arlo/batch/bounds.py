"""How far a batch could overstate a margin, and how far it did, as shares of that margin."""

from collections.abc import Collection, Sequence
from decimal import Context, Decimal
from operator import add, truediv
from typing import NamedTuple

from .bundles import ReportedBatch
from .contents import BatchContest, BatchVotes

ARLO = Context(prec=28)


class Overstatement(NamedTuple):
    votes: int
    share: float


def bounds(contest: BatchContest, batches: Collection[ReportedBatch]) -> list[Decimal]:
    sizes, votes = zip(*batches, strict=True)
    by_candidate = list(zip(*votes, strict=True))
    rooms = [list(map(add, claim.of_each(by_candidate), sizes)) for claim in contest.claims]
    margins, found = contest.margins, []
    for by_claim in zip(*rooms, strict=True):
        shares = list(map(truediv, by_claim, margins))
        worst = shares.index(max(shares))
        found.append(ARLO.divide(max(0, by_claim[worst]), margins[worst]))
    return found


def bound(contest: BatchContest, batch: ReportedBatch) -> Decimal:
    return bounds(contest, [batch])[0]


def overstatement(
    contest: BatchContest, reported: BatchVotes, audited: BatchVotes, margins: Sequence[int]
) -> Overstatement | None:
    """The largest overstatement among the claims whose lead the count changed."""
    changes = (claim.of(reported) - claim.of(audited) for claim in contest.claims)
    changed = [
        Overstatement(change, change / max(margin, 1))
        for change, margin in zip(changes, margins, strict=True)
        if change
    ]
    return max(changed, key=lambda found: found.share, default=None)
