"""What must be true for an outcome to be right.

A claim gives every ballot a whole-number score, and is true when the scores sum to more than 0.
Nothing else in an audit knows what kind of contest it is testing.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import mul
from typing import Final, Literal

from ..quantities import percent_text

THE_REST = "the rest"
_SHARE_NAMES = {Fraction(1, 2): "half", Fraction(1, 3): "a third", Fraction(2, 3): "two thirds"}

# The ballot is marked for a name that the set-up lacks.
NOT_LISTED: Final = "not listed"
# The card does not hold the contest. With no count of cards, that is read as a blank.
NOT_ON_CARD: Final = "not on card"
# What a ballot shows in one contest: the choices marked, or None if it was not found.
Reading = tuple[int, ...] | Literal["not listed", "not on card"] | None
Tally = Mapping[Reading, int]  # how many ballots have each reading


def tally_of(votes: Sequence[int], blanks: int = 0) -> dict[Reading, int]:
    """Each vote as a ballot of its own. That gives the same sums, since marks score separately."""
    tally: dict[Reading, int] = {(choice,): times for choice, times in enumerate(votes) if times}
    return tally | {(): blanks} if blanks else tally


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
    blank = 0  # the score of a ballot with no valid vote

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
        """A ballot not found scores worst. So does a vote for a name that the set-up lacks, and
        if that name really won, some claim is then false. So does a card without the contest: it
        may have been listed in place of a card for the loser.
        """
        if not isinstance(reading, tuple):
            return self.lowest
        if len(reading) == 1:
            return self._weights.get(reading[0], 0)
        return sum(self._weights.get(choice, 0) for choice in reading) if reading else self.blank

    def total(self, tally: Tally) -> int:
        return sum(map(mul, map(self.score, tally), tally.values()))

    def sides(self, tally: Tally) -> tuple[int, int]:
        """The ballots for the claim, and those against it."""
        won = lost = 0
        for reading, times in tally.items():
            score = self.score(reading)
            if score > 0:
                won += times
            elif score < 0:
                lost += times
        return won, lost

    def share(self, tally: Tally) -> Fraction:
        won, lost = self.sides(tally)
        return Fraction(won, won + lost)

    @property
    def one_vote_taint(self) -> Fraction:
        """The most that one vote added or removed can overstate, as a share of the worst error."""
        return Fraction(
            max(self.highest - self.blank, self.blank - self.lowest), self.highest - self.lowest
        )

    def _line(self, share: Fraction) -> str:
        return f"{share_words(share)} of {'all ballots' if self.blank else 'the valid votes'}"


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

    def __init__(
        self, choice: int, share: Fraction, choices: int, of_ballots: bool = False
    ) -> None:
        super().__init__([choice], [c for c in range(choices) if c != choice], share)
        self.winner, self.blank = choice, self.lowest if of_ballots else 0

    def words(self, names: Sequence[str]) -> str:
        return f"{self.side_names(names)[0]} has more than {self._line(self.null_share)}"


class FallsShort(Claim):
    """
    >>> claim = FallsShort(0, Fraction(2, 3), choices=2)
    >>> [claim.score(reading) for reading in [(0,), (1,), (), None]]
    [-1, 2, 0, -1]
    """

    def __init__(
        self, choice: int, share: Fraction, choices: int, of_ballots: bool = False
    ) -> None:
        super().__init__([c for c in range(choices) if c != choice], [choice], 1 - share)
        self.loser, self.blank = choice, self.highest if of_ballots else 0

    def words(self, names: Sequence[str]) -> str:
        return f"{self.side_names(names)[1]} falls short of {self._line(1 - self.null_share)}"
