"""What the voting system says of a contest's units, and how far the paper shows it to be wrong.

A report is never believed. Whatever it says, if a claim is false then its units overstate the
claim by at least the lead that it reports. The proof in `betting.py` needs no more than that.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..errors import InputError
from .claims import Claim
from .contest import Contest
from .frames import Frame, Scope
from .units import Pile


class Report(ABC):
    frame: Frame

    @abstractmethod
    def says(self, unit: int) -> Pile: ...

    @abstractmethod
    def room(self, unit: int, claim: Claim) -> Fraction:
        """At least the most by which the unit could overstate the claim."""

    @abstractmethod
    def bound(self, claim: Claim) -> Fraction:
        """U: the room of all the frame's units, over the lead."""

    def differs(self, unit: int, paper: Pile) -> bool:
        return paper.counted != paper.ballots or paper.tally != self.says(unit).tally

    def overstatement(self, unit: int, paper: Pile, claim: Claim) -> int:
        # A batch's ballot that is marked for a loser and for a name not listed is in its tally
        # twice. No ballot may score below the lowest.
        audited = max(claim.total(paper.tally), claim.lowest * paper.ballots)
        return claim.total(self.says(unit).tally) - audited

    def taint(self, unit: int, paper: Pile, claim: Claim) -> Fraction:
        return self.overstatement(unit, paper, claim) / self.room(unit, claim)


def check_sums(contest: Contest, sums: Sequence[int], source: str) -> None:
    """A lead taken from a summary would not be the one that the draws test."""
    for name, reported, summed in zip(contest.candidates, contest.votes, sums, strict=True):
        if reported != summed:
            raise InputError(
                f"{contest.name}: {name} has {reported:,} votes, but the {source} hold {summed:,}.",
                "comparison",
            )


def check_scope(contest: Contest, scope: Scope, voted: Iterable[bool]) -> None:
    """Votes outside the scope would add to the lead, and never be checked."""
    for batch, is_held, has_votes in zip(scope.manifest.batches, scope.batches, voted, strict=True):
        if has_votes and not is_held:
            raise InputError(
                f"{contest.name}: batch {batch.name} has votes in it, but {batch.jurisdiction} is "
                "not among its jurisdictions.",
                "comparison",
            )
