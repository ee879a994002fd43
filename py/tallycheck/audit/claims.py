"""What must be true for an outcome to be right.

A claim gives every ballot a whole-number score, and is true when the scores sum to more than 0.
Nothing else in an audit knows what kind of contest it is testing.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction

from ..quantities import percent_text

THE_REST = "the rest"
_SHARE_NAMES = {Fraction(1, 2): "half", Fraction(1, 3): "a third", Fraction(2, 3): "two thirds"}

Reading = tuple[int, ...] | None  # the choices marked in one contest; None: ballot not found


def share_words(share: Fraction) -> str:
    """
    >>> [share_words(Fraction(*f)) for f in [(2, 3), (11, 20), (4, 7)]]
    ['two thirds', '55%', '4/7']
    """
    return _SHARE_NAMES.get(share) or (str(share) if share * 10**6 % 1 else percent_text(share))


class Claim(ABC):
    """The `favoured` choices have more than `null_share` of the votes for them or the `opposed`."""

    # The one choice on each side; None where that side is all the rest.
    winner: int | None = None
    loser: int | None = None

    def __init__(
        self, favoured: Sequence[int], opposed: Sequence[int], null_share: Fraction
    ) -> None:
        self.favoured, self.opposed, self.null_share = favoured, opposed, null_share
        # 1 - f for a favoured vote and -f for an opposed one, scaled to whole numbers.
        self.highest = null_share.denominator - null_share.numerator
        self.lowest = -null_share.numerator
        self._weights = dict.fromkeys(favoured, self.highest) | dict.fromkeys(opposed, self.lowest)

    @abstractmethod
    def words(self, names: Sequence[str]) -> str:
        """As a sentence without its full stop."""

    def title(self, names: Sequence[str]) -> str:
        """As the heading of its test."""
        return self.words(names)

    def side_names(self, names: Sequence[str]) -> tuple[str, str]:
        winner, loser = (THE_REST if c is None else names[c] for c in (self.winner, self.loser))
        return winner, loser

    def score(self, reading: Reading) -> int:
        """A ballot that was not found is taken to be the worst there could be."""
        if reading is None:
            return self.lowest
        return sum(self._weights.get(choice, 0) for choice in reading)

    def total(self, votes: Sequence[int]) -> int:
        """The sum of the scores of ballots that hold these votes."""
        return sum(weight * votes[choice] for choice, weight in self._weights.items())

    def sides(self, votes: Sequence[int]) -> tuple[int, int]:
        """The votes for the claim, and those against it."""
        return sum(votes[c] for c in self.favoured), sum(votes[c] for c in self.opposed)

    def share(self, votes: Sequence[int]) -> Fraction:
        won, lost = self.sides(votes)
        return Fraction(won, won + lost)


class Beats(Claim):
    """
    >>> claim = Beats(0, 2)
    >>> [claim.score(reading) for reading in [(0,), (1,), (2,), (0, 2), None]]
    [1, 0, -1, 0, -1]
    """

    def __init__(self, winner: int, loser: int) -> None:
        super().__init__([winner], [loser], Fraction(1, 2))
        self.winner, self.loser = winner, loser

    def words(self, names: Sequence[str]) -> str:
        return " beat ".join(self.side_names(names))

    def title(self, names: Sequence[str]) -> str:
        return " over ".join(self.side_names(names))


class Exceeds(Claim):
    """
    >>> claim = Exceeds(0, Fraction(2, 3), choices=2)
    >>> [claim.score(reading) for reading in [(0,), (1,), (), None]]
    [1, -2, 0, -2]
    """

    def __init__(self, choice: int, share: Fraction, choices: int) -> None:
        super().__init__([choice], [c for c in range(choices) if c != choice], share)
        self.winner = choice

    def words(self, names: Sequence[str]) -> str:
        return f"{self.side_names(names)[0]} has more than {share_words(self.null_share)}"


class FallsShort(Claim):
    """
    >>> claim = FallsShort(0, Fraction(2, 3), choices=2)
    >>> [claim.score(reading) for reading in [(0,), (1,), (), None]]
    [-1, 2, 0, -1]
    """

    def __init__(self, choice: int, share: Fraction, choices: int) -> None:
        super().__init__([c for c in range(choices) if c != choice], [choice], 1 - share)
        self.loser = choice

    def words(self, names: Sequence[str]) -> str:
        return f"{self.side_names(names)[1]} falls short of {share_words(1 - self.null_share)}"
