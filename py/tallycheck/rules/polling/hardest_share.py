"""D(n, k) at any null share f: the largest S(W, L) with W <= f (W + L) and W + L <= N.

The sample has k for the claim and l against, n in all, with k > f n. S(W, L) is a ratio of falling
factorials, so W and L may be real. Three facts narrow the search.

1. S falls as L grows. The slope of log S is l/L times the mean of 1 / (1 - j/L) over j < l, less
   n/T times the mean of 1 / (1 - j/T) over j < n, where T = W + L. Now l/L < n/T, and the left
   Riemann sums of a rising convex function grow with their number of points. So for each W only
   the least L matters, and the real L = W (1 - f) / f bounds it.

2. Along a ray W = s T with s <= f, S rises and then falls. It is a constant times the product of
   T - x, for x in {i/s: i < k} and {j/(1 - s): j < l}, over the product of T - m, for m < n. So the
   slope of log S is the integral of G(t) / (T - t)^2, where G(t) counts the m up to t less the x
   up to t. G is at most 0 before t0 = l / (1 - s) and at least 0 after. Hence (T - t0)^2 times the
   slope falls as T grows, towards the integral of G, which is the sum of x less the sum of m.

3. So the ray only rises if k (k - 1) / s + l (l - 1) / (1 - s) >= n (n - 1). The left is convex in
   s and too small at s = k/n, so what holds at f holds below it. Then, by 1 and 2, a tally loses
   to any other with as large a W and as large a share. Those that lose to none are the contenders.

D is exact where 3 holds, which is from about one standard deviation ahead. Nearer than that it is
at most 0.5% too large. So it is at a share such as 66.7%, which can leave thousands of contenders
that hardly differ.
"""

from fractions import Fraction
from functools import lru_cache
from math import inf, isqrt, log, sqrt

from ...numerics.densities import log_hypergeometric, log_sum
from ...numerics.exact_arithmetic import Arithmetic, Exact
from ...numerics.tails import FINE
from .hypotheses import Count, HardestLoss, KnownTally, log_of, log_passed_through

_ALLOWANCE = Fraction(1005, 1000)  # on a search that may stop short
_NEAR_ENOUGH = log(1.004)  # where it stops; the rest of the allowance covers rounding
_CLOSE_CALL = 1e-9  # floats cannot order log chances nearer than this
_FEW = 4  # contenders that are quicker tried than bounded
_CROWD = 16  # contenders; with more, an exact search would stall a plan
_REMEMBERED = 4096  # samples; a search for k+ sums much the same tail again and again
_TAIL_DEVIATIONS = 8  # a normal tail beyond them is under 1e-15


class HardestShare(HardestLoss):
    def __init__(self, ballots: int, share: Fraction) -> None:
        self.share = share
        self.cost, self.gain = share.numerator, share.denominator - share.numerator
        most = ballots * share.numerator // share.denominator
        contenders = [self._tally(most)]
        for votes in range(most - 1, max(0, most - self.cost), -1):
            tally, last = self._tally(votes), contenders[-1]
            if votes * last.loser_votes > last.winner_votes * tally.loser_votes:
                contenders.append(tally)
        super().__init__(KnownTally(most, ballots - most), contenders[-1])
        self.contenders = contenders  # by falling W and rising share
        self.is_crowded = len(contenders) > _CROWD
        self._narrowest_win = KnownTally(most + 1, ballots - most - 1)
        self._search = lru_cache(_REMEMBERED)(self._searched)

    def _tally(self, votes: int) -> KnownTally:
        return KnownTally(votes, -(-votes * self.gain // self.cost))

    def _is_ahead(self, won: int, lost: int) -> bool:
        return won * self.gain > lost * self.cost

    def is_largest(self, won: int, lost: int) -> bool:
        """Fact 3, in whole numbers."""
        size, gain, cost = won + lost, self.gain, self.cost
        spread = (won * (won - 1) * gain + lost * (lost - 1) * cost) * (gain + cost)
        return self._is_ahead(won, lost) and spread >= size * (size - 1) * gain * cost

    def surely_largest(self, size: int) -> tuple[float, float]:
        # With d = k - f n, fact 3 is d^2 - d (1 - 2 f) >= n f (1 - f).
        return float(self.share), isqrt(size) / 2 + 2

    def likeliest(self, won: int, lost: int) -> KnownTally:
        return self._search(won, lost)[0]

    def _searched(self, won: int, lost: int) -> list[KnownTally]:
        """The likeliest first, then any that floats cannot tell from it."""
        if won > self.most_won:
            return [self.narrowest_loss]
        if self.is_largest(won, lost):
            return self._best_contenders(won, lost)
        if self._is_ahead(won, lost):
            return [self._near_the_peak(won, lost)]
        # No winning tally is likelier than the narrowest, so such a sample never confirms.
        edges = [self.narrowest_loss, self._narrowest_win]
        return sorted(edges, key=lambda tally: -tally.log_chance(won, lost))

    def _best_contenders(self, won: int, lost: int) -> list[KnownTally]:
        found, spans = [], [self.contenders]
        best, slack = -inf, -_CLOSE_CALL
        if self.is_crowded:  # its two ends are mostly near enough already
            found = [(end.log_chance(won, lost), end) for end in (self.largest, self.contenders[0])]
            best, slack = max(chance for chance, _ in found), _NEAR_ENOUGH
        while spans:
            span = spans.pop()
            if len(span) <= _FEW:
                found += [(tally.log_chance(won, lost), tally) for tally in span]
                best = max(best, *(chance for chance, _ in found[-len(span) :]))
                continue
            # By fact 3, none beats the span's largest W at its largest share.
            votes, last = span[0].winner_votes, span[-1]
            others = votes * last.loser_votes / last.winner_votes
            if log_hypergeometric(won, lost, votes, others) >= best + slack:
                spans += [span[: len(span) // 2], span[len(span) // 2 :]]
        found.sort(key=lambda pair: -pair[0])
        return [tally for chance, tally in found if chance >= best - _CLOSE_CALL]

    def _near_the_peak(self, won: int, lost: int) -> KnownTally:
        """Works outwards from the peak of the ray at f, until the ray leaves no room for better."""

        def bound(votes: int) -> float:
            return log_hypergeometric(won, lost, votes, votes * self.gain / self.cost)

        most = self.narrowest_loss.winner_votes
        low, high = won, most
        while high - low > 2:
            left, right = low + (high - low) // 3, high - (high - low) // 3
            low, high = (left + 1, high) if bound(left) < bound(right) else (low, right - 1)
        peak = max(range(low, high + 1), key=bound)
        best, chance = self.largest, self.largest.log_chance(won, lost)
        for direction in (range(peak, most + 1), range(peak - 1, won - 1, -1)):
            for votes in direction:
                if bound(votes) <= chance + _NEAR_ENOUGH:
                    break
                tally = self._tally(votes)
                if (its := tally.log_chance(won, lost)) > chance:
                    best, chance = tally, its
        return best

    def allowance(self, won: int, lost: int) -> Fraction:
        may_stop_short = self.is_crowded or not self.is_largest(won, lost)
        return _ALLOWANCE if may_stop_short and self._is_ahead(won, lost) else Fraction(1)

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        return self.likeliest(won, lost).log_chance(won, lost) + log_of(self.allowance(won, lost))

    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        largest = max(tally.sequence(won, lost, using) for tally in self._search(won, lost))
        return largest * using.number(self.allowance(won, lost))

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        won, lost = end
        total, may_leap = -inf, True
        while lost >= start.lost and won <= self.most_won:
            if may_leap and self._largest_wins(won, lost):
                may_leap = False
                rest = self._leap(start, Count(won, lost), tolerance)
                if rest is not None:
                    return log_sum([total, rest])
            term = self._log_term(start, won, lost)
            total = log_sum([total, term])
            if term + self._log_beyond(start, won, lost) < total + log(tolerance):
                break
            won, lost = won + 1, lost - 1
        return total

    def _largest_wins(self, won: int, lost: int) -> bool:
        return self.is_largest(won, lost) and self.likeliest(won, lost) is self.largest

    def _leap(self, start: Count, end: Count, tolerance: float) -> float | None:
        """The tail of `largest` alone, if it is the likeliest wherever the tail has weight.

        Another contender's chance over its chance is log-convex in k, so two ends settle it.
        """
        steps = round(_TAIL_DEVIATIONS * sqrt(sum(end) - sum(start)) / 2)
        steps = min(steps, end.lost - start.lost)
        far = Count(end.won + steps, end.lost - steps)
        if not self._largest_wins(*far):
            return None
        tail = self.largest.log_round_tail(start, end, tolerance) + log_of(self.allowance(*end))
        beyond = self._log_term(start, *far) + self._log_beyond(start, *far)
        return tail if beyond < tail + log(tolerance) else None

    def _log_term(self, start: Count, won: int, lost: int) -> float:
        return self.log_chance(won, lost) + log_passed_through(start, won, lost)

    def _log_beyond(self, start: Count, won: int, lost: int) -> float:
        """Bounds the later terms, over this one. A step multiplies any S by under f / (1 - f)."""
        ratio = self.cost * (lost - start.lost) / (self.gain * (won - start.won + 1))
        if ratio >= 1 or not self._is_ahead(won, lost):
            return inf
        return log(ratio / (1 - ratio)) if ratio else -inf
