"""Minerva (Zagorski et al., 2021): the tail ratio among samples that no earlier round stopped."""

from fractions import Fraction
from math import floor, inf, log

from ...numerics.convolution import Window, binomial_window, convolve
from ...numerics.densities import log_binomial, log_sum
from ...numerics.search import Probe, first_passing
from ...numerics.tails import log_binomial_tail
from .exact_risk import reach
from .hypotheses import Count, KnownShare
from .likelihood_ratio import float_margin
from .live_tests import History, LiveTest, RoundTest
from .null import TIE, Null


class MinervaTest(LiveTest):
    def __init__(self, share: Fraction, risk: Fraction, null: Null = TIE) -> None:
        self.reported, self.losing = KnownShare(share), null.with_replacement()
        super().__init__(self.reported, self.losing, risk, None, null)
        self.first_round = RoundTest(self.reported, self.losing, risk, None, null)
        self._survivors_by_sizes: dict[tuple[int, ...], Window] = {(): Window(0, [1.0])}

    def probe(self, history: History) -> Probe:
        if len(history) == 1:
            return self.first_round.probe(history)
        return self._probe_after(tuple(sum(count) for count in history[:-1]), history[-1])

    def log_evidence(self, history: History) -> float:
        top, bottom = self.log_tails(tuple(sum(count) for count in history[:-1]), history[-1])
        return top if top == -inf else top - bottom

    def k_plus(self, sizes: tuple[int, ...]) -> int:
        """At the last of these sizes. It does not depend on the earlier counts."""
        size = sizes[-1]
        if len(sizes) == 1:
            return self.first_round.votes_needed([], size)
        return first_passing(
            lambda won: self._probe_after(sizes[:-1], Count(won, size - won)),
            0,
            size,
            self.guess_needed(size),
        )

    def _probe_after(self, earlier: tuple[int, ...], end: Count) -> Probe:
        tails = self.log_tails(earlier, end)
        settled, margin = float_margin(lambda _: tails, self.upper.log_threshold)
        return settled and margin > 0, margin

    def _survivors(self, sizes: tuple[int, ...]) -> Window:
        """Under the null, the chance of each count together with not having stopped."""
        if sizes not in self._survivors_by_sizes:
            before, k_plus = self._survivors(sizes[:-1]), self.k_plus(sizes)
            draws = sizes[-1] - (sizes[-2] if len(sizes) > 1 else 0)
            low = floor(self.null.mean_votes(draws) - reach(draws))
            # Beyond four times the reach a float underflows.
            high = min(k_plus - before.low, floor(self.null.mean_votes(draws) + 4 * reach(draws)))
            spread = convolve(
                before, binomial_window(draws, self.losing.p, self.losing.q, low, high)
            )
            self._survivors_by_sizes[sizes] = spread.between(0, k_plus)
        return self._survivors_by_sizes[sizes]

    def log_tails(self, earlier: tuple[int, ...], end: Count) -> tuple[float, float]:
        start = earlier[-1] if earlier else 0
        draws, cells = sum(end) - start, self._survivors(earlier)
        sides = []
        for side in (self.reported, self.losing):
            needed = end.won - cells.low
            tail = log_binomial_tail(needed, draws - needed, side.p, side.q)
            terms = []
            for won, chance in enumerate(cells.values, cells.low):
                if chance:
                    count = Count(won, start - won)
                    tilt = side.log_chance(*count) - self.losing.log_chance(*count)
                    terms.append(log(chance) + tilt + tail)
                needed -= 1
                tail = log_sum([tail, log_binomial(needed, draws - needed, side.p, side.q)])
            sides.append(log_sum(terms))
        if sides[1] == -inf:  # only a sample that has already stopped gets here
            return self.reported.log_chance(*end), self.losing.log_chance(*end)
        return sides[0], sides[1]
