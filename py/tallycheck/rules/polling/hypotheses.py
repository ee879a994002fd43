"""What a hypothesis about the election says of a sample."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from math import inf, isqrt, log
from typing import NamedTuple

from ...numerics.densities import log_binomial, log_hypergeometric, log_sum
from ...numerics.exact_arithmetic import Arithmetic, Exact
from ...numerics.tails import FINE, log_binomial_tail, log_hypergeometric_tail


class Count(NamedTuple):
    """Votes in a sample for a pair's reported winner and reported loser."""

    won: int
    lost: int


EMPTY = Count(0, 0)
_FRESH_EVERY = 256  # tallies reached by a ratio from the last, before rounding can build up


def log_of(value: Fraction) -> float:
    """Never under- or overflows, unlike log(float(value))."""
    return log(value.numerator) - log(value.denominator)


class Hypothesis(ABC):
    most_won: float  # a sample with more winner's votes than this rules it out

    @abstractmethod
    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        """Of these counts, in any order."""

    @abstractmethod
    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        """Of reaching `start`, and then a round at least as good for the winner as `end`."""

    @abstractmethod
    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        """The chance of one particular order of these counts."""


class KnownShare(Hypothesis):
    """A known share, sampled with replacement."""

    def __init__(self, share: Fraction) -> None:
        self.share, self.p, self.q = share, float(share), float(1 - share)
        self.most_won = inf if share else 0

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        return log_binomial(won, lost, self.p, self.q)

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        return self.log_chance(*start) + log_binomial_tail(
            end.won - start.won, end.lost - start.lost, self.p, self.q, tolerance
        )

    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        # Decimal refuses 0 ** 0.
        wins = using.number(self.share if won else 1) ** won
        return wins * using.number(1 - self.share if lost else 1) ** lost


class KnownTally(Hypothesis):
    """A known tally, sampled without replacement."""

    def __init__(self, winner_votes: int, loser_votes: int) -> None:
        self.winner_votes, self.loser_votes = winner_votes, loser_votes
        self.most_won = winner_votes

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        return log_hypergeometric(won, lost, self.winner_votes, self.loser_votes)

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        return self.log_chance(*start) + log_hypergeometric_tail(
            end.won - start.won,
            end.lost - start.lost,
            self.winner_votes - start.won,
            self.loser_votes - start.lost,
            tolerance,
        )

    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        if won > self.winner_votes or lost > self.loser_votes:
            return using.number(0)
        ways = using.falling(self.winner_votes, won) * using.falling(self.loser_votes, lost)
        return ways / using.falling(self.winner_votes + self.loser_votes, won + lost)


class HardestLoss(Hypothesis):
    """D(n, k): of the tallies that make a claim false, the one likeliest to give the sample.

    When the sample is ahead, it bounds the sample's chance under every such tally, whatever the
    number of other ballots.
    """

    def __init__(self, narrowest_loss: KnownTally, largest: KnownTally) -> None:
        """`largest` is the likeliest once the sample is well ahead."""
        self.narrowest_loss, self.largest = narrowest_loss, largest
        self.contenders = [largest]  # or one of these is, where the share leaves several
        self.most_won = narrowest_loss.winner_votes

    @abstractmethod
    def likeliest(self, won: int, lost: int) -> KnownTally: ...

    @abstractmethod
    def is_largest(self, won: int, lost: int) -> bool:
        """Whether one of the contenders is the likeliest."""

    @abstractmethod
    def surely_largest(self, size: int) -> tuple[float, float]:
        """(s, c) such that `is_largest` holds whenever k >= s n + c, for n up to this size."""

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        return self.likeliest(won, lost).log_chance(won, lost)

    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        return self.likeliest(won, lost).sequence(won, lost, using)


class HardestTie(HardestLoss):
    """The tie s to s, of any size that fits, under which the sample is likeliest."""

    def __init__(self, ballots: int) -> None:
        self.half = half = ballots // 2
        super().__init__(KnownTally(half, ballots - half), KnownTally(half, half))

    def is_largest(self, won: int, lost: int) -> bool:
        # S(s, s) >= S(s - 1, s - 1) simplifies to 2 won lost >= s (n - lead^2).
        return 2 * won * lost >= self.half * (won + lost - (won - lost) ** 2)

    def surely_largest(self, size: int) -> tuple[float, float]:
        # A lead above sqrt(n) makes the right of that inequality negative.
        return 0.5, (isqrt(size) + 1) / 2

    def likeliest(self, won: int, lost: int) -> KnownTally:
        if self.is_largest(won, lost):
            return self.largest
        peak = 2 * won * lost // (won + lost - (won - lost) ** 2)
        size = min(self.half, max(peak, won, lost))
        return KnownTally(size, size)

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        won, lost = end
        terms = []
        while lost >= start.lost and not (won > lost and self.is_largest(won, lost)):
            terms.append(self.log_chance(won, lost) + log_passed_through(start, won, lost))
            won, lost = won + 1, lost - 1
        return log_sum([*terms, self.largest.log_round_tail(start, Count(won, lost), tolerance)])


def log_passed_through(start: Count, won: int, lost: int) -> float:
    """Of all orders of (won, lost), the share that begin with the counts `start`."""
    return log_hypergeometric(start.won, start.lost, won, lost)


class Mixture(Hypothesis):
    """Hypotheses with weights that sum to 1."""

    def __init__(self, parts: Sequence[tuple[Fraction, Hypothesis]]) -> None:
        self.parts = parts
        self.logged = [(log_of(weight), part) for weight, part in parts]
        self.most_won = max(part.most_won for _, part in parts)

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        return log_sum([w + part.log_chance(won, lost, tolerance) for w, part in self.logged])

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        return log_sum([w + part.log_round_tail(start, end, tolerance) for w, part in self.logged])

    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        total = using.number(0)
        for weight, part in self.parts:
            total += using.number(weight) * part.sequence(won, lost, using)
        return total


class WeightedTallies(Mixture):
    """A long list of tallies, of which only those near the sample's share matter."""

    def __init__(self, ballots: int, weights: dict[int, Fraction]) -> None:
        total = sum(weights.values())
        self.ballots, self.tallies = ballots, sorted(weights)
        super().__init__([(weights[x] / total, KnownTally(x, ballots - x)) for x in self.tallies])

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        likeliest = (self.ballots + 1) * won // max(1, won + lost)
        middle = bisect_left(self.tallies, min(likeliest, self.ballots))
        terms, top = [], -inf
        for direction in (range(middle, len(self.tallies)), range(middle - 1, -1, -1)):
            chance, previous = -inf, -2
            for index in direction:
                x, (weight, tally) = self.tallies[index], self.logged[index]
                if abs(x - previous) == 1 and index % _FRESH_EVERY:
                    low = min(x, previous)
                    rest = self.ballots - low
                    if x < won or self.ballots - x < lost:
                        break
                    step = log((low + 1) * (rest - lost) / ((low + 1 - won) * rest))
                    chance += step if x > previous else -step
                else:
                    chance = tally.log_chance(won, lost)
                # The likelihood only falls from here, and the weights left sum to at most 1.
                # The 2 keeps what is dropped to a seventh of the tolerance.
                if chance == -inf or chance < top + log(tolerance) - 2:
                    break
                terms.append(weight + chance)
                top, previous = max(top, weight + chance), x
        return log_sum(terms)
