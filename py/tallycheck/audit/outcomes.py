"""Who wins under each kind of law, and the claims that make it so."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError, quoted
from ..quantities import proportion
from .claims import Beats, Claim, Exceeds, FallsShort, share_words, tally_of

_HALF = Fraction(1, 2)
_FINEST_SHARE = 10**6
_RUNOFF, _OF_BALLOTS = " or runoff", " of all ballots"


class Needs(NamedTuple):
    """A share to exceed. The first choice needs it or, under a runoff law, the leader does."""

    share: Fraction
    runoff: bool = False
    of_ballots: bool = False  # of all ballots, blanks included, and not of the valid votes
    tests_lead: bool = True  # version 2 did not test that a leader above a small share leads

    def __str__(self) -> str:
        if self.runoff and self.share == _HALF:
            return "majority"
        law = _RUNOFF if self.runoff else _OF_BALLOTS if self.of_ballots else ""
        return f"{self.share}{law}"


class Ruling(NamedTuple):
    winners: list[int]  # two who go to a runoff; after a failed measure, its one rival or none
    claims: list[Claim]  # the winners are right when all of these are true
    words: str  # the outcome, as a sentence without its full stop


def read_needs(value: object, field: str = "needs") -> Needs | None:
    """None when the most votes win.

    >>> [str(read_needs(text)) for text in ["", "Majority", "55%", "40% or runoff"]]
    ['None', 'majority', '11/20', '2/5 or runoff']
    """
    typed = " ".join(str(value or "").casefold().split())
    if not typed or typed == "majority":
        return Needs(_HALF, runoff=True) if typed else None
    law = next((law for law in (_RUNOFF, _OF_BALLOTS) if typed.endswith(law)), "")
    number = typed.removesuffix(law)
    if number == "share":  # the page's answer until one is typed
        raise InputError("Give the share that is needed, such as 2/3 or 55%.", field)
    ratio = re.fullmatch(r"([0-9]{1,7}) ?/ ?([1-9][0-9]{0,6})", number)
    try:
        share = proportion(Fraction(*map(int, ratio.groups())) if ratio else number, field)
    except InputError:
        share = None
    if share is None or share.denominator > _FINEST_SHARE:
        raise InputError(
            f"{quoted(value)} is not what a contest can need. Give a share of the valid votes "
            'such as 2/3 or 55%, "50% of all ballots", "majority" or "40% or runoff".',
            field,
        )
    if law == _RUNOFF and share > _HALF:
        raise InputError("A runoff law's share can be at most one half.", field)
    return Needs(share, law == _RUNOFF, law == _OF_BALLOTS)


def leaders(votes: Sequence[int], seats: int) -> list[int] | None:
    """The candidates who win, most votes first; None if a tie decides a seat."""
    order = sorted(range(len(votes)), key=lambda candidate: -votes[candidate])
    return None if votes[order[seats - 1]] == votes[order[seats]] else order[:seats]


def ruling(
    names: Sequence[str], votes: Sequence[int], blanks: int, seats: int, needs: Needs | None
) -> Ruling | None:
    """None for a tie that matters, or a tally exactly on the line."""
    if needs is None:
        found = _most_votes(names, votes, seats)
    elif needs.runoff:
        found = _runoff(names, votes, needs)
    else:
        found = _measure(names, votes, blanks, needs)
    tally = tally_of(votes, blanks)
    return found if found and all(claim.total(tally) > 0 for claim in found.claims) else None


def _most_votes(names: Sequence[str], votes: Sequence[int], seats: int) -> Ruling | None:
    if (winners := leaders(votes, seats)) is None:
        return None
    losers = [c for c in range(len(votes)) if c not in winners]
    claims: list[Claim] = [Beats(winner, loser) for winner in winners for loser in losers]
    return Ruling(winners, claims, f"{' and '.join(names[w] for w in winners)} won")


def _above(names: Sequence[str], votes: Sequence[int], choice: int, needs: Needs) -> Ruling:
    """Two choices can both exceed a share under one half, so passing it does not show who won."""
    passes = Exceeds(choice, needs.share, len(votes), needs.of_ballots)
    words = passes.words(names)
    if needs.share >= _HALF or not needs.tests_lead:
        return Ruling([choice], [passes], words)
    if votes[choice] < max(votes):
        return Ruling([], [passes], words)
    leads = [Beats(choice, other) for other in range(len(votes)) if other != choice]
    return Ruling([choice], [passes, *leads], f"{words}, and the most votes")


def _measure(names: Sequence[str], votes: Sequence[int], blanks: int, needs: Needs) -> Ruling:
    short = FallsShort(0, needs.share, len(votes), needs.of_ballots)
    if short.total(tally_of(votes, blanks)) < 0:
        return _above(names, votes, 0, needs)
    return Ruling([1] if len(votes) == 2 else [], [short], short.words(names))


def _runoff(names: Sequence[str], votes: Sequence[int], needs: Needs) -> Ruling | None:
    leader = votes.index(max(votes))
    if votes[leader] > needs.share * sum(votes):
        return _above(names, votes, leader, needs)
    top = _most_votes(names, votes, 2) if len(votes) > 2 else None
    if top is None:
        return None
    short = [FallsShort(candidate, needs.share, len(votes)) for candidate in top.winners]
    both, line = " and ".join(names[w] for w in top.winners), share_words(needs.share)
    words = f"{both} go to a runoff, as no one has more than {line} of the valid votes"
    return Ruling(top.winners, [*top.claims, *short], words)
