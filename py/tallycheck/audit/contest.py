"""A contest and its reported result."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..errors import InputError, quoted
from .claims import Claim, Exceeds, FallsShort, share_words
from .outcomes import Needs, Ruling, ruling

MAX_CANDIDATES = 200
MAX_PAIRS = 2500


@dataclass(frozen=True)
class Contest:
    name: str
    candidates: tuple[str, ...]
    votes: tuple[int, ...]
    seats: int = 1
    votes_allowed: int = 1
    needs: Needs = None
    jurisdictions: tuple[str, ...] = ()  # that hold it; empty for all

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
        if self.needs and (self.seats, self.votes_allowed) != (1, 1):
            raise InputError(
                f"{title}a contest that needs a share has one winner, and one mark.", field
            )
        if self._ruling is None:
            raise InputError(f"{title}{self._deadlock()}; it takes a full hand count.", field)
        self.check_fits(self.votes, ballots, field)
        if len(self.claims) > MAX_PAIRS:
            raise InputError(f"{title}the limit is {MAX_PAIRS:,} winner-loser pairs.", field)

    def _deadlock(self) -> str:
        line = Fraction(1, 2) if self.needs == "majority" else self.needs
        watched = self.votes.index(max(self.votes)) if self.needs == "majority" else 0
        if line and self.votes[watched] == line * sum(self.votes):
            return (
                f"{quoted(self.candidates[watched])} is reported to have exactly "
                f"{share_words(line)}. No sample can confirm a tally on the line"
            )
        level = sorted(self.votes)[-2 if self.needs else -self.seats]
        tied = " and ".join(
            quoted(n) for n, v in zip(self.candidates, self.votes, strict=True) if v == level
        )
        return f"{tied} are reported to tie. No sample can confirm a tie"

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
    def _ruling(self) -> Ruling | None:
        return ruling(self.votes, self.seats, self.needs)

    @property
    def winners(self) -> list[int]:
        return self._ruling.winners if self._ruling else []

    @cached_property
    def claims(self) -> list[Claim]:
        """The reported outcome is right when all of these are true. The closest comes first."""
        claims = self._ruling.claims if self._ruling else []
        return sorted(claims, key=lambda claim: claim.share(self.votes) - claim.null_share)

    def certain_winners(self, votes: Sequence[int], unknown: int) -> list[int] | None:
        """None if these votes tie, or the outcome turns on the ballots whose votes are unknown."""
        found = ruling(votes, self.seats, self.needs)
        if found and all(c.total(votes) + unknown * c.lowest > 0 for c in found.claims):
            return found.winners
        return None

    def words_for(self, winners: Sequence[int]) -> str:
        """An outcome, as a sentence without its full stop."""
        names = " and ".join(self.candidates[winner] for winner in winners)
        if self.needs is None:
            return f"{names} won"
        if self.needs != "majority":
            kind = Exceeds if list(winners) == [0] else FallsShort
            return kind(0, self.needs, len(self.votes)).words(self.candidates)
        if len(winners) == 1:
            return f"{names} has more than half"
        return f"{names} go to a runoff, as no one has more than half"

    @property
    def outcome_words(self) -> str:
        return self.words_for(self.winners)
