"""One side of a beta-binomial prior, with no sum over the election's tallies."""

from fractions import Fraction
from math import exp, inf, log

from ...numerics.densities import log_beta_binomial, log_hypergeometric, log_sum
from ...numerics.exact_arithmetic import Arithmetic, Exact
from ...numerics.tails import FINE, log_urn_above, urn_series
from .hypotheses import Count, Hypothesis, log_passed_through
from .null import TIE, Null

_RESCALE_ABOVE = 1e200  # well before a float overflows, at 1e308


class BetaSide(Hypothesis):
    """The prior's winning tallies, or its losing ones (a tie is a loss), scaled to total 1."""

    def __init__(
        self, ballots: int, a: Fraction, b: Fraction, winning: bool, null: Null = TIE
    ) -> None:
        self.ballots, self.winning = ballots, winning
        self.narrowest_loss = null.narrowest_loss(ballots)
        self.last_losing = self.narrowest_loss.winner_votes
        self.exact_a, self.exact_b, self.a, self.b = a, b, float(a), float(b)
        self.most_won = ballots if winning else self.last_losing
        self.log_mass = self.log_posterior(0, 0)
        # The recurrences in boundary.py and below need the prior only at the last losing tally.
        at_edge = log_beta_binomial(self.last_losing, ballots - self.last_losing, self.a, self.b)
        self.log_edge = at_edge + log(self.a + self.last_losing) - self.log_mass

    def log_posterior(self, won: int, lost: int, tolerance: float = FINE) -> float:
        """That the true tally is on this side, before the sides are scaled."""
        unseen, cut = self.ballots - won - lost, self.last_losing - won
        if self.winning:
            return log_urn_above(unseen, cut, self.a + won, self.b + lost, tolerance)
        return log_urn_above(unseen, unseen - cut - 1, self.b + lost, self.a + won, tolerance)

    def log_chance(self, won: int, lost: int, tolerance: float = FINE) -> float:
        marginal = log_beta_binomial(won, lost, self.a, self.b)
        return marginal + self.log_posterior(won, lost, tolerance) - self.log_mass

    def log_round_tail(self, start: Count, end: Count, tolerance: float = FINE) -> float:
        """For the winning side, the only one that a round's numerator holds."""
        loser_votes = self.narrowest_loss.loser_votes
        lost = min(end.lost, loser_votes - 1)
        won = end.won + end.lost - lost
        if lost < start.lost:
            return -inf
        chance = self.log_chance(won, lost, tolerance)
        at_edge = log_hypergeometric(won, lost, self.last_losing, loser_votes)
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
            edge *= (self.last_losing - won) / ((loser_votes - lost + 1) * growth)
            won, lost = won + 1, lost - 1
            if term > _RESCALE_ABOVE:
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
        unseen, cut = self.ballots - won - lost, self.last_losing - won
        a, b, wants_above = self.exact_a + won, self.exact_b + lost, self.winning
        if not 0 <= cut < unseen:
            return using.number(1 if (cut < 0) == wants_above else 0)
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
