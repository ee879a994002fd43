"""The live methods: whether a sample confirms a claim.

A history is the pair's cumulative counts at each check so far, the current one last.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from math import exp, inf, sqrt

from ...numerics.exact_arithmetic import Arithmetic, Exact
from ...numerics.search import Probe, first_passing
from ...numerics.tails import FINE
from .hypotheses import EMPTY, Count, HardestLoss, Hypothesis, KnownShare, KnownTally
from .likelihood_ratio import MAX_FRACTION_BALLOTS, RatioTest, exact_sign, float_margin
from .null import TIE, Null

History = Sequence[Count]
_MAX_EXACT_ROUND = 3000  # an exact tail has a term for each vote, and more would stall the page
_MAX_FRACTION_TAIL = MAX_FRACTION_BALLOTS // 10  # a tail is a sum of many such fractions


def advice_test(winning: Hypothesis, ballots: int, risk: Fraction, null: Null = TIE) -> RatioTest:
    """The paper's lower boundary for the Bayesian RLA."""
    return RatioTest(winning, null.narrowest_loss(ballots), risk / (1 - risk), or_equal=True)


class LiveTest(ABC):
    def __init__(
        self,
        winning: Hypothesis,
        losing: Hypothesis,
        risk: Fraction,
        lower: RatioTest | None,
        null: Null = TIE,
    ) -> None:
        self.upper, self.lower, self.risk = RatioTest(winning, losing, 1 / risk), lower, risk
        self.null = null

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
        winning = self.upper.winning
        return (
            isinstance(winning, KnownShare | KnownTally)
            and winning.log_chance(0, count.lost) == -inf
        )

    def advises_hand_count(self, count: Count) -> bool:
        if self.lower is None:
            return isinstance(self.upper.winning, KnownShare) and self.is_hopeless(count)
        return not self.lower.passes(*count)

    def votes_needed(self, earlier: History, size: int, guess: int | None = None) -> int:
        """k+ at the next check, if it comes at this many votes for the pair."""
        start = earlier[-1] if earlier else EMPTY
        return first_passing(
            lambda won: self.probe([*earlier, Count(won, size - won)]),
            start.won,
            size - start.lost,
            self.guess_needed(size) if guess is None else guess,
        )

    def guess_needed(self, size: int) -> int:
        """Where a search for k+ starts: two or more standard deviations above the null."""
        return round(self.null.mean_votes(size) + sqrt(size))


class SequentialTest(LiveTest):
    """`bayes-rla` and `bravo`, which may be checked at any time."""

    def probe(self, history: History) -> Probe:
        return self.upper.probe(*history[-1])

    def log_evidence(self, history: History) -> float:
        won, lost = history[-1]
        return self.upper.log_ratio(won, lost) if self.null.is_ahead(won, lost) else 0.0


class RoundTest(LiveTest):
    """`bayes-rla-rounds` and `providence`: the ratio of the last round's two tails."""

    def _log_sides(self, history: History, tolerance: float) -> tuple[float, float]:
        start, end = history[-2] if len(history) > 1 else EMPTY, history[-1]
        winning, losing = self.upper.winning, self.upper.losing
        if isinstance(losing, HardestLoss) and not self.null.is_ahead(*end):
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
            lambda tolerance: self._log_sides(history, tolerance), self.upper.log_threshold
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
                top += orders * self.upper.winning.sequence(won, lost, using)
                bottom += orders * self.upper.losing.sequence(won, lost, using)
            return top, bottom

        small = self.upper.winning.most_won <= _MAX_FRACTION_TAIL
        return exact_sign(sides, self.upper.threshold, small) > 0, margin
