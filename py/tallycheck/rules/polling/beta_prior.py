"""One side of a beta-binomial prior, with no sum over the election's tallies."""

from fractions import Fraction
from math import exp, inf, log

from ...numerics.densities import log_beta_binomial, log_hypergeometric, log_sum
from ...numerics.exact_arithmetic import Arithmetic, Exact
from ...numerics.tails import FINE, log_urn_above, urn_series
from .hypotheses import Count, Hypothesis, log_passed_through


class BetaSide(Hypothesis):
    """The prior's winning tallies, or its losing ones (a tie is a loss), scaled to total 1."""

    def __init__(self, ballots: int, a: Fraction, b: Fraction, winning: bool) -> None:
        self.ballots, self.half, self.winning = ballots, ballots // 2, winning
        self.exact_a, self.exact_b, self.a, self.b = a, b, float(a), float(b)
        self.most_won = ballots if winning else self.half
        self.log_mass = self.log_posterior(0, 0)
        # The recurrences in `walk` and below need the prior only at the last losing tally.
        at_edge = log_beta_binomial(self.half, ballots - self.half, self.a, self.b)
        self.log_edge = at_edge + log(self.a + self.half) - self.log_mass

    def log_posterior(self, won: int, lost: int, tolerance: float = FINE) -> float:
        """That the true tally is on this side, before the sides are scaled."""
        unseen, cut = self.ballots - won - lost, self.half - won
        if self.winning:
            return log_urn_above(unseen, cut, self.a + won, self.b + lost, tolerance)
        return log_urn_above(unseen, unseen - cut - 1, self.b + lost, self.a + won, tolerance)

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        marginal = log_beta_binomial(won, lost, self.a, self.b)
        return marginal + self.log_posterior(won, lost, tolerance) - self.log_mass

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        """For the winning side, the only one that a round's numerator holds."""
        other_half = self.ballots - self.half
        lost = min(end.lost, other_half - 1)
        won = end.won + end.lost - lost
        if lost < start.lost:
            return -inf
        chance = self.log_chance(won, lost, tolerance)
        at_edge = log_hypergeometric(won, lost, self.half, other_half)
        edge = exp(self.log_edge + at_edge - chance)
        scale = chance + log_passed_through(start, won, lost)
        term, total = 1.0, 0.0
        # Turn one loser's vote into a winner's at a time, until the win is beyond doubt.
        # The posterior chance of a win grows by the factor 1 + edge / (a + won) each time.
        while edge > tolerance:
            total += term
            if lost == start.lost:
                return scale + log(total)
            growth = (self.a + won + edge) / (self.b + lost - 1)
            term *= growth * (lost - start.lost) / (won - start.won + 1)
            edge *= (self.half - won) / ((other_half - lost + 1) * growth)
            won, lost = won + 1, lost - 1
            if term > 1e200:
                scale, total, term = scale + log(term), total / term, 1.0
        draws = won + lost - start.won - start.lost
        a, b = self.a + start.won, self.b + start.lost
        rest = log_urn_above(draws, won - start.won - 1, a, b, tolerance)
        rest += log_beta_binomial(*start, self.a, self.b) - self.log_mass
        return log_sum([scale + log(total), rest]) if total else rest

    def sequence(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        marginal = _urn_sequence(won, lost, self.exact_a, self.exact_b, using)
        return marginal * self._posterior(won, lost, using) / self._posterior(0, 0, using)

    def _posterior(self, won: int, lost: int, using: Arithmetic[Exact]) -> Exact:
        unseen, cut = self.ballots - won - lost, self.half - won
        a, b, wants_above = self.exact_a + won, self.exact_b + lost, self.winning
        if not 0 <= cut < unseen:
            return using.number(int((cut < 0) == wants_above))
        if (2 * cut + 1) * (a + b) > 2 * a * unseen:
            a, b, cut, wants_above = b, a, unseen - cut - 1, not wants_above
        at_most = (
            using.choose(unseen, cut)
            * _urn_sequence(cut, unseen - cut, a, b, using)
            * urn_series(unseen, cut, using.number(a), using.number(b), using.tolerance)
        )
        return 1 - at_most if wants_above else at_most


def _urn_sequence(won: int, lost: int, a: Fraction, b: Fraction, using: Arithmetic[Exact]) -> Exact:
    return using.rising(a, won) * using.rising(b, lost) / using.rising(a + b, won + lost)
