"""How far a batch could overstate a margin, and how far it did, as shares of that margin."""

from collections.abc import Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from .bundles import Reported
from .contents import BatchContest, Votes

ARLO = Context(prec=28)


class Overstatement(NamedTuple):
    votes: int
    share: float


def bound(contest: BatchContest, batch: Reported) -> Decimal:
    rooms = [claim.of(batch.votes) + batch.ballots for claim in contest.claims]
    room, margin = max(zip(rooms, contest.margins, strict=True), key=lambda both: both[0] / both[1])
    return ARLO.divide(max(0, room), margin)


def overstatement(
    contest: BatchContest, reported: Votes, audited: Votes, margins: Sequence[int]
) -> Overstatement | None:
    """The worst among the claims whose lead changed."""
    changes = (claim.of(reported) - claim.of(audited) for claim in contest.claims)
    changed = [
        Overstatement(change, change / max(margin, 1))
        for change, margin in zip(changes, margins, strict=True)
        if change
    ]
    return max(changed, key=lambda found: found.share, default=None)
