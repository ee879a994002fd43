"""A plurality contest and its reported result."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..errors import InputError, quoted
from .claims import Beats

MAX_CANDIDATES = 200
MAX_PAIRS = 2500


def leaders(votes: Sequence[int], seats: int) -> list[int] | None:
    """The candidates who win, most votes first; None if a tie decides a seat."""
    order = sorted(range(len(votes)), key=lambda candidate: -votes[candidate])
    return None if votes[order[seats - 1]] == votes[order[seats]] else order[:seats]


@dataclass(frozen=True)
class Contest:
    name: str
    candidates: tuple[str, ...]
    votes: tuple[int, ...]
    seats: int = 1
    votes_allowed: int = 1

    def check(self, ballots: int, field: str) -> None:
        title = f"{self.name}: " if self.name else ""
        if not 2 <= len(self.candidates) <= MAX_CANDIDATES:
            raise InputError(f"{title}a contest needs 2 to {MAX_CANDIDATES} candidates.", field)
        names = [name.strip().casefold() for name in self.candidates]
        for index, name in enumerate(names):
            if not name or name in names[:index]:
                fault = (
                    f"{quoted(self.candidates[index])} is named twice"
                    if name
                    else "a name is empty"
                )
                raise InputError(f"{title}{fault}.", field)
        if not 1 <= self.seats < len(names):
            raise InputError(
                f"{title}the number of winners must be from 1 to {len(names) - 1}, "
                "so that someone loses.",
                field,
            )
        if leaders(self.votes, self.seats) is None:
            level = sorted(self.votes)[-self.seats]
            tied = " and ".join(
                quoted(n) for n, v in zip(self.candidates, self.votes, strict=True) if v == level
            )
            raise InputError(
                f"{title}{tied} are reported to tie. No sample can confirm a tie; "
                "it takes a full hand count.",
                field,
            )
        self.check_fits(self.votes, ballots, field)
        if len(self.pairs) > MAX_PAIRS:
            raise InputError(f"{title}the limit is {MAX_PAIRS:,} winner-loser pairs.", field)

    def can_hold(self, votes: Sequence[int], ballots: int) -> bool:
        return sum(votes) <= ballots * self.votes_allowed and max(votes) <= ballots

    def check_fits(self, votes: Sequence[int], ballots: int, field: str) -> None:
        if not self.can_hold(votes, ballots):
            title = f"{self.name}: " if self.name else ""
            raise InputError(
                f"{title}there are more votes ({sum(votes):,}) than {ballots:,} ballots can hold. "
                "Ballots left out of that number could never be drawn, so find the error first.",
                field,
            )

    @cached_property
    def winners(self) -> list[int]:
        return leaders(self.votes, self.seats) or []

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """Every reported winner against every reported loser, closest first."""
        losers = [c for c in range(len(self.votes)) if c not in self.winners]
        return sorted(((w, c) for w in self.winners for c in losers), key=lambda p: self.share(*p))

    @cached_property
    def claims(self) -> list[Beats]:
        """The reported outcome is right when all of these are true."""
        return [Beats(*pair) for pair in self.pairs]

    def share(self, winner: int, loser: int) -> Fraction:
        return Fraction(self.votes[winner], self.votes[winner] + self.votes[loser])
