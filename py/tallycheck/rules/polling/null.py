"""The null hypothesis of a polling claim: what the votes look like if the claim is false.

A claim says that the winner has more than some share of the pair's votes. Everything that a live
audit needs to know about that share, it asks of a `Null`.
"""

from abc import ABC, abstractmethod
from fractions import Fraction

from .hardest_share import HardestShare
from .hypotheses import HardestLoss, HardestTie, KnownShare, KnownTally


class Null(ABC):
    """The winner has at most `share` of the pair's votes."""

    def __init__(self, share: Fraction) -> None:
        self.share = share
        # What a winner's vote adds to the lead and a loser's takes away, in whole numbers
        # that cancel at exactly the share.
        self.gain, self.cost = share.denominator - share.numerator, share.numerator

    def lead(self, won: int, lost: int) -> int:
        return self.gain * won - self.cost * lost

    def is_ahead(self, won: int, lost: int) -> bool:
        """Only a sample that is ahead is evidence for the claim."""
        return self.lead(won, lost) > 0

    def fewest_won(self, lead: int, lost: int) -> int:
        """The winner's votes that reach this lead against so many for the loser."""
        return -(-(lead + self.cost * lost) // self.gain)

    def most_lost(self, lead: int, size: int) -> int:
        """The most loser's votes that leave this lead in a sample of this size."""
        return (self.gain * size - lead) // (self.gain + self.cost)

    def most_votes(self, ballots: int) -> int:
        """The most votes that the winner can have among so many, with the claim still false."""
        return ballots * self.cost // (self.gain + self.cost)

    def mean_votes(self, size: int) -> float:
        """The winner's, in a sample of this size at exactly the share."""
        return size * self.cost / (self.gain + self.cost)

    def narrowest_loss(self, ballots: int) -> KnownTally:
        votes = self.most_votes(ballots)
        return KnownTally(votes, ballots - votes)

    def with_replacement(self) -> KnownShare:
        return KnownShare(self.share)

    @abstractmethod
    def without_replacement(self, ballots: int) -> HardestLoss:
        """It must hold however many of the ballots are for neither of the pair."""


class Tie(Null):
    """The null of "A beats B"."""

    def __init__(self) -> None:
        super().__init__(Fraction(1, 2))

    def without_replacement(self, ballots: int) -> HardestTie:
        return HardestTie(ballots)


class Threshold(Null):
    """The null of "A has more than this share"."""

    def without_replacement(self, ballots: int) -> HardestShare:
        return HardestShare(ballots, self.share)


TIE = Tie()


def null_at(share: Fraction) -> Null:
    """For a share strictly between 0 and 1."""
    return TIE if share == TIE.share else Threshold(share)
