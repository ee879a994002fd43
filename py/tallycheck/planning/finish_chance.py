"""The chance that one more round finishes an audit."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import exp, floor, prod, sqrt
from statistics import NormalDist

from ..numerics.densities import log_binomial, log_hypergeometric
from ..numerics.tails import log_binomial_tail, log_hypergeometric_tail
from ..quantities import MAX_BALLOTS, MAX_DRAWS
from ..rules.polling.hypotheses import EMPTY, Count
from ..rules.polling.live_tests import LiveTest

NORMAL = NormalDist()

# These set how closely a chance is forecast. None bears on the risk limit.
_PAIR_TOTAL_NODES = 20  # about two to a standard deviation, enough for a bell curve
_PAIR_TOTAL_REACH = 4.5  # standard deviations, which leave out under 1e-5
_NEGLIGIBLE_WEIGHT = 1e-7  # all the nodes dropped for it weigh less than the reach leaves out
_TAIL_TOLERANCE = 1e-11  # far finer than the step in chance that one more draw makes
_NEAREST_TO_CERTAIN = 1e-15  # a float can still tell 1 less this from 1
_MOST_DRAWS_PER_BALLOT = 100  # by then every ballot has been drawn, all but surely
_POOR_DEVIATIONS = 6  # a sample is poorer about once in 10^9
_MOST_CORRELATION = 0.98  # at 1 the integrand is a step, which the nodes would miss
_NODES_PER_DEVIATION = 8  # finer than that integrand's width, sqrt(1 - 0.98)
_FACTOR_NODES = [step / _NODES_PER_DEVIATION for step in range(-48, 49)]  # to six deviations


def probit(chance: float) -> float:
    return NORMAL.inv_cdf(min(max(chance, _NEAREST_TO_CERTAIN), 1 - _NEAREST_TO_CERTAIN))


@dataclass(frozen=True)
class OpenClaim:
    """A pair that is not yet confirmed."""

    test: LiveTest
    history: tuple[Count, ...]
    votes: Count  # taken to be the true tally
    winner: object = None  # the same for pairs that share a winner
    _needed: dict[int, int] = field(default_factory=dict, init=False, compare=False)

    @property
    def sample(self) -> Count:
        return self.history[-1] if self.history else EMPTY

    def confirms_with(self, won: int, lost: int) -> tuple[bool, float]:
        end = Count(self.sample.won + won, self.sample.lost + lost)
        return self.test.probe([*self.history, end])

    def needed(self, pair_votes: int) -> int:
        """The winner's votes that confirm, among this many more for the pair."""
        size = sum(self.sample) + pair_votes
        if size not in self._needed:
            guess = None
            if self._needed:
                last_size, last = next(reversed(self._needed.items()))
                mean = self.test.null.mean_votes
                above = (last - mean(last_size)) * sqrt(size / max(1, last_size))
                guess = round(mean(size) + above)
            self._needed[size] = self.test.votes_needed(self.history, size, guess)
        return self._needed[size] - self.sample.won


@dataclass(frozen=True)
class Forecast:
    pairs: tuple[OpenClaim, ...]
    ballots: int
    drawn: int
    replacement: bool
    rough: bool = False  # takes each pair's share of the draws to be its mean

    @property
    def most_draws(self) -> int:
        """With replacement there is no end, but a plan this long only says to count by hand."""
        if self.replacement:
            return min(MAX_BALLOTS, max(MAX_DRAWS, _MOST_DRAWS_PER_BALLOT * self.ballots))
        return self.ballots - self.drawn

    def with_margin(self, fraction: Fraction) -> "Forecast":
        """The same audit if every true margin is this fraction of the reported one."""

        def narrowed(pair: OpenClaim) -> OpenClaim:
            surplus = pair.votes.won - pair.test.null.share * sum(pair.votes)
            shift = floor((1 - fraction) * surplus)
            return replace(pair, votes=Count(pair.votes.won - shift, pair.votes.lost + shift))

        return replace(self, pairs=tuple(map(narrowed, self.pairs)))

    def pool(self, pair: OpenClaim) -> tuple[int, int, int]:
        """Ballots left to draw: for the winner alone, for the loser alone, and the others."""
        both = max(0, sum(pair.votes) - self.ballots)
        seen, drawn = (EMPTY, 0) if self.replacement else (pair.sample, self.drawn)
        won = max(0, pair.votes.won - both - seen.won)
        lost = max(0, pair.votes.lost - both - seen.lost)
        return won, lost, max(0, self.ballots - drawn - won - lost)

    def tail(self, pair: OpenClaim, won: int, pair_votes: int) -> float:
        """The chance of at least `won` winner's votes among so many for the pair."""
        winner, loser, _ = self.pool(pair)
        if not self.replacement:
            return exp(
                log_hypergeometric_tail(won, pair_votes - won, winner, loser, _TAIL_TOLERANCE)
            )
        total = winner + loser
        return exp(
            log_binomial_tail(won, pair_votes - won, winner / total, loser / total, _TAIL_TOLERANCE)
        )

    def pair_chance(self, pair: OpenClaim, draws: int) -> float:
        totals = self._pair_totals(pair, draws)
        chance = sum(w * self.tail(pair, pair.needed(votes), votes) for votes, w in totals)
        return chance / sum(w for _, w in totals)

    def _pair_totals(self, pair: OpenClaim, draws: int) -> list[tuple[int, float]]:
        """How many of the draws are for the pair, with weights: every value, or an even grid."""
        winner, loser, others = self.pool(pair)
        inside, total = winner + loser, winner + loser + others
        if not others or not inside:
            return [(draws if inside else 0, 1.0)]
        if self.rough:
            return [(draws * inside // total, 1.0)]
        p, q = inside / total, others / total
        spread = sqrt(draws * p * q * (1 if self.replacement else 1 - draws / total))
        reach = floor(_PAIR_TOTAL_REACH * spread) + 2  # a small count has a longer tail
        stride = 2 * reach // _PAIR_TOTAL_NODES | 1  # odd, to meet both parities
        centre = round(draws * p)
        weights = []
        for votes in range(centre - reach // stride * stride, centre + reach + 1, stride):
            weight = exp(
                log_binomial(votes, draws - votes, p, q)
                if self.replacement
                else log_hypergeometric(votes, draws - votes, inside, others)
            )
            if weight * stride > _NEGLIGIBLE_WEIGHT:
                weights.append((votes, weight))
        return weights

    def chance(self, draws: int) -> float:
        """That every open pair is confirmed after this many more draws."""
        groups: dict[object, list[tuple[OpenClaim, float]]] = {}
        for pair in self.pairs:
            if not self._is_certain(pair, draws):
                groups.setdefault(pair.winner, []).append((pair, self.pair_chance(pair, draws)))
        return prod(map(self._joint_chance, groups.values()))

    def _is_certain(self, pair: OpenClaim, draws: int) -> bool:
        """Spares the work on a distant loser: even a sample six deviations poor confirms."""
        winner, loser, others = self.pool(pair)
        total = winner + loser + others
        if len(self.pairs) == 1 or not total:
            return False
        won, lost = draws * winner / total, draws * loser / total
        z = _POOR_DEVIATIONS  # added once more for a loser whose mean is near 0
        poor = Count(floor(won - z * sqrt(won)), floor(lost + z * sqrt(lost) + z))
        fits = self.replacement or sum(poor) <= self.ballots - sum(pair.sample)
        return pair.test.null.is_ahead(*poor) and fits and pair.confirms_with(*poor)[0]

    def _joint_chance(self, group: list[tuple[OpenClaim, float]]) -> float:
        """Leads that share a winner move together: a one-factor normal approximation."""
        if len(group) == 1 or any(chance == 0 for _, chance in group):
            return min(chance for _, chance in group)
        terms = []
        for pair, chance in group:
            winner, loser, others = self.pool(pair)
            total = winner + loser + others
            null = pair.test.null
            margin = null.lead(winner, loser) / total
            variance = (null.gain**2 * winner + null.cost**2 * loser) / total - margin**2
            shared = (null.gain**2 * winner / total - margin**2) / variance if variance > 0 else 0.0
            shared = min(max(shared, 0.0), _MOST_CORRELATION)
            terms.append((probit(chance), sqrt(shared), sqrt(1 - shared)))
        return sum(
            NORMAL.pdf(x)
            / _NODES_PER_DEVIATION
            * prod(NORMAL.cdf((z + load * x) / own) for z, load, own in terms)
            for x in _FACTOR_NODES
        )
