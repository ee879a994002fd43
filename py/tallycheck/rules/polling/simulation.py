"""Seeded simulations, as cross-checks of the exact figures."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import exp, sqrt
from random import Random

from ... import progress
from ...numerics.densities import log_binomial, log_hypergeometric
from .beta_prior import BetaSide
from .hypotheses import Count
from .lookup_table import Table
from .table_rules import TableRule

MAX_TRIALS = 10**6  # a standard error of at most 0.0005; the exact figure serves beyond that
_LITERAL_URN_DRAWS = 2 * 10**6  # about as many as can be drawn one by one without a long wait


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float

    @classmethod
    def of(cls, hits: int, trials: int) -> "Estimate":
        # Half a hit is added on each side, so that no hits at all does not claim no error.
        smoothed = (hits + 0.5) / (trials + 1)
        return cls(hits / trials, sqrt(smoothed * (1 - smoothed) / trials))


def polya_upset(
    ballots: int, sample: Count, a: Fraction, b: Fraction, trials: int, seed: str
) -> tuple[Estimate, float]:
    """Rivest and Shen's simulated upset probability, and the exact one for the same urn."""
    random = Random(seed)
    unseen, needed = ballots - sum(sample), ballots // 2 + 1 - sample.won
    for_winner, for_loser = float(a) + sample.won, float(b) + sample.lost
    literal = unseen * trials <= _LITERAL_URN_DRAWS
    upsets = 0
    for trial in range(trials):
        progress.report("Simulating the urn", trial, trials)
        if not 0 < needed <= unseen:
            is_upset = needed > 0
        elif literal:
            won = 0
            for drawn in range(unseen):
                if random.random() * (for_winner + for_loser + drawn) < for_winner + won:
                    won += 1
            is_upset = won < needed
        else:
            # The urn's limiting share, against the needed-th smallest of `unseen` uniforms.
            share = random.betavariate(for_winner, for_loser)
            is_upset = share <= random.betavariate(needed, unseen - needed + 1)
        if is_upset:
            upsets += 1
    exact = exp(BetaSide(ballots, a, b, winning=False).log_posterior(*sample))
    return Estimate.of(upsets, trials), exact


def simulate_audits(
    rule: TableRule, table: Table, true_votes: int, stop_at_k_minus: bool, trials: int, seed: str
) -> tuple[dict[str, Estimate], float]:
    """How often whole audits end each way, and the mean number of ballots."""
    random, needed = Random(seed), rule.needed(table)
    endings: Counter[str] = Counter()
    drawn = 0
    for trial in range(trials):
        progress.report("Simulating audits", trial, trials)
        won = start = 0
        ending = "undecided"
        for row, size in enumerate(table.sizes):
            k_plus = needed(row, won)
            seen = Count(0, 0) if rule.replacement else Count(won, start - won)
            pool = Count(true_votes - seen.won, rule.ballots - true_votes - seen.lost)
            won, start = won + _draw(random, size - start, pool, rule.replacement), size
            if won >= k_plus or (stop_at_k_minus and won <= table.k_minus[row]):
                ending = "confirm" if won >= k_plus else "hand_count"
                break
        endings[ending] += 1
        drawn += start
    names = ("confirm", "hand_count", "undecided")
    return {name: Estimate.of(endings[name], trials) for name in names}, drawn / trials


def _draw(random: Random, draws: int, pool: Count, replacement: bool) -> int:
    """Winner's votes among the draws, by inversion outwards from the mean."""
    p, q, left = pool.won / sum(pool), pool.lost / sum(pool), random.random()
    if draws == 1:
        return 1 if left < p else 0
    centre = round(draws * p)
    for offset in range(2 * draws + 1):
        won = centre + (offset + 1) // 2 * (1 if offset % 2 else -1)
        left -= exp(
            log_binomial(won, draws - won, p, q)
            if replacement
            else log_hypergeometric(won, draws - won, *pool)
        )
        if left < 0:
            return won
    return centre
