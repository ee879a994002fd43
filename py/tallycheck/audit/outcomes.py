"""Who wins under each kind of law, and the claims that make it so."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from ..errors import InputError, quoted
from ..quantities import proportion
from .claims import Beats, Claim, Exceeds, FallsShort

# A share that the first choice must exceed; the runoff law; or None, when most votes wins.
Needs = Fraction | Literal["majority"] | None
_HALF = Fraction(1, 2)
_FINEST_SHARE = 10**6


class Ruling(NamedTuple):
    winners: list[int]  # two who go to a runoff; after a failed measure, its one rival or none
    claims: list[Claim]  # the winners are right when all of these are true


def read_needs(value: object, field: str = "needs") -> Needs:
    """
    >>> [read_needs(text) for text in ["", "Majority", "55%"]]
    [None, 'majority', Fraction(11, 20)]
    """
    typed = str(value or "").strip()
    if not typed or typed.casefold() == "majority":
        return "majority" if typed else None
    if typed == "share":  # the page's answer until one is typed
        raise InputError("Give the share that is needed, such as 2/3 or 55%.", field)
    ratio = re.fullmatch(r"([0-9]{1,7}) ?/ ?([1-9][0-9]{0,6})", typed)
    try:
        share = proportion(Fraction(*map(int, ratio.groups())) if ratio else typed, field)
    except InputError:
        share = None
    if share is None or share.denominator > _FINEST_SHARE:
        raise InputError(
            f'{quoted(typed)} is not what a contest can need. Give "majority", or a share such '
            "as 2/3 or 55%.",
            field,
        )
    return share


def leaders(votes: Sequence[int], seats: int) -> list[int] | None:
    """The candidates who win, most votes first; None if a tie decides a seat."""
    order = sorted(range(len(votes)), key=lambda candidate: -votes[candidate])
    return None if votes[order[seats - 1]] == votes[order[seats]] else order[:seats]


def ruling(votes: Sequence[int], seats: int, needs: Needs) -> Ruling | None:
    """None for a tie that matters, or a tally exactly on the line."""
    if needs is None:
        found = _most_votes(votes, seats)
    else:
        found = _runoff(votes) if needs == "majority" else _measure(votes, needs)
    return found if found and all(claim.total(votes) > 0 for claim in found.claims) else None


def _most_votes(votes: Sequence[int], seats: int) -> Ruling | None:
    if (winners := leaders(votes, seats)) is None:
        return None
    losers = [c for c in range(len(votes)) if c not in winners]
    return Ruling(winners, [Beats(winner, loser) for winner in winners for loser in losers])


def _measure(votes: Sequence[int], share: Fraction) -> Ruling:
    if votes[0] > share * sum(votes):
        return Ruling([0], [Exceeds(0, share, len(votes))])
    return Ruling([1] if len(votes) == 2 else [], [FallsShort(0, share, len(votes))])


def _runoff(votes: Sequence[int]) -> Ruling | None:
    leader = votes.index(max(votes))
    if votes[leader] > _HALF * sum(votes):
        return Ruling([leader], [Exceeds(leader, _HALF, len(votes))])
    top = _most_votes(votes, 2) if len(votes) > 2 else None
    if top is None:
        return None
    short = [FallsShort(candidate, _HALF, len(votes)) for candidate in top.winners]
    return Ruling(top.winners, [*top.claims, *short])
