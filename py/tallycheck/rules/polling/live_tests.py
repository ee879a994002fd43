"""The live methods: whether a sample confirms that one candidate beat another.

A history is the pair's cumulative counts at each check so far, the current one last.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from math import exp, inf

from ...numerics.exact_arithmetic import Arithmetic, Exact
from ...numerics.search import Probe, first_passing
from ...numerics.tails import FINE
from .hypotheses import EMPTY, Count, HardestTie, Hypothesis, KnownShare, KnownTally
from .likelihood_ratio import MAX_FRACTION_BALLOTS, RatioTest, exact_sign, float_margin

History = Sequence[Count]
_MAX_EXACT_ROUND = 3000


def advice_line(winning: Hypothesis, ballots: int, risk: Fraction) -> RatioTest:
    """The paper's lower boundary for the Bayesian RLA."""
    narrowest_loss = KnownTally(ballots // 2, ballots - ballots // 2)
    return RatioTest(winning, narrowest_loss, risk / (1 - risk), or_equal=True)


class LiveTest(ABC):
    def __init__(
        self, winning: Hypothesis, losing: Hypothesis, risk: Fraction, lower: RatioTest | None
    ) -> None:
        self.line, self.lower, self.risk = RatioTest(winning, losing, 1 / risk), lower, risk

    @abstractmethod
    def probe(self, history: History) -> Probe:
        """Whether the last check confirms, and log(risk limit / p-value)."""

    @abstractmethod
    def log_evidence(self, history: History) -> float:
        """-log of the last check's p-value, before it is capped at 1."""

    def confirms(self, history: History) -> bool:
        return self.probe(history)[0]

    def p_value(self, history: History) -> float:
        return exp(-max(0.0, self.log_evidence(history)))

    def is_hopeless(self, count: Count) -> bool:
        """A test that stakes everything on one result never recovers once that is ruled out."""
        winning = self.line.winning
        return (
            isinstance(winning, KnownShare | KnownTally)
            and winning.log_chance(0, count.lost) == -inf
        )

    def advises_hand_count(self, count: Count) -> bool:
        if self.lower is None:
            return isinstance(self.line.winning, KnownShare) and self.is_hopeless(count)
        return not self.lower.passes(*count)

    def votes_needed(self, earlier: History, size: int, guess: int | None = None) -> int:
        """k+ at the next check, if it comes at this many votes for the pair."""
        start = earlier[-1] if earlier else EMPTY
        return first_passing(
            lambda won: self.probe([*earlier, Count(won, size - won)]),
            start.won,
            size - start.lost,
            round(size / 2 + size**0.5) if guess is None else guess,
        )


class SequentialTest(LiveTest):
    """`bayes-rla` and `bravo`, which may be checked at any time."""

    def probe(self, history: History) -> Probe:
        return self.line.probe(*history[-1])

    def log_evidence(self, history: History) -> float:
        won, lost = history[-1]
        return self.line.log_ratio(won, lost) if won > lost else 0.0


class RoundTest(LiveTest):
    """`bayes-rla-rounds` and `providence`: the ratio of the last round's two tails."""

    def _log_sides(self, history: History, tolerance: float) -> tuple[float, float]:
        start, end = history[-2] if len(history) > 1 else EMPTY, history[-1]
        winning, losing = self.line.winning, self.line.losing
        if isinstance(losing, HardestTie) and end.won <= end.lost:
            return -inf, 0.0
        if end.won > losing.most_won:
            return 0.0, -inf
        top = winning.log_round_tail(start, end, tolerance)
        return top, losing.log_round_tail(start, end, tolerance)

    def log_evidence(self, history: History) -> float:
        top, bottom = self._log_sides(history, FINE)
        return top if top == -inf else top - bottom

    def probe(self, history: History) -> Probe:
        settled, margin = float_margin(
            lambda tolerance: self._log_sides(history, tolerance), self.line.log_threshold
        )
        if settled:
            return margin > 0, margin
        start, end = history[-2] if len(history) > 1 else EMPTY, history[-1]
        draws = sum(end) - sum(start)
        if draws > _MAX_EXACT_ROUND:
            return False, margin  # too long to sum exactly, so the doubt counts against stopping

        def sides(using: Arithmetic[Exact]) -> tuple[Exact, Exact]:
            top = bottom = using.number(0)
            for lost in range(start.lost, end.lost + 1):
                orders, won = using.choose(draws, lost - start.lost), sum(end) - lost
                top += orders * self.line.winning.sequence(won, lost, using)
                bottom += orders * self.line.losing.sequence(won, lost, using)
            return top, bottom

        small = self.line.winning.most_won <= MAX_FRACTION_BALLOTS // 10
        return exact_sign(sides, self.line.threshold, small) > 0, margin
