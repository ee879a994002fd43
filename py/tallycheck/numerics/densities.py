"""Log probabilities that keep their digits at 10^9 ballots.

Differences of `lgamma` cancel at that size, so these use Loader's saddle-point form
("Fast and Accurate Computation of Binomial Probabilities", 2000).
"""

from collections.abc import Iterable
from math import exp, inf, lgamma, log, log1p, pi

_HALF_LOG_TWO_PI = log(2 * pi) / 2
_SERIES_FROM = 16  # where the first term left out, 691 / (360360 x^11), is down to 1e-16


def _stirling_error(x: float) -> float:
    """log x! less Stirling's formula. The series' coefficients are B(2j) / (2j (2j - 1))."""
    if x < _SERIES_FROM:
        return lgamma(x + 1) - (x + 0.5) * log(x) + x - _HALF_LOG_TWO_PI
    r = 1 / (x * x)
    return (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / x


def _deviance(x: float, mean: float) -> float:
    gap = x - mean
    return x * (log1p(gap / mean) if gap > -x else log(x / mean)) - gap


def log_binomial(won: float, lost: float, p: float, q: float) -> float:
    """Of `won` successes and `lost` failures. q is 1 - p, passed so that it is not rounded."""
    if won < 0 or lost < 0 or (won and not p) or (lost and not q):
        return -inf
    if not won:
        return lost * (log1p(-p) if p < 0.5 else log(q)) if lost else 0.0
    if not lost:
        return won * (log1p(-q) if q < 0.5 else log(p))
    n = won + lost
    return (
        _stirling_error(n)
        - _stirling_error(won)
        - _stirling_error(lost)
        - _deviance(won, n * p)
        - _deviance(lost, n * q)
        + log(n / (won * lost)) / 2
        - _HALF_LOG_TWO_PI
    )


def log_hypergeometric(won: int, lost: int, winner_votes: int, loser_votes: float) -> float:
    if not (0 <= won <= winner_votes and 0 <= lost <= loser_votes):
        return -inf
    n, total = won + lost, winner_votes + loser_votes
    if n in (0, total):
        return 0.0
    p, q = n / total, (total - n) / total
    return (
        log_binomial(won, winner_votes - won, p, q)
        + log_binomial(lost, loser_votes - lost, p, q)
        - log_binomial(n, total - n, p, q)
    )


def log_beta_binomial(won: int, lost: int, a: float, b: float) -> float:
    if a == b == 1:
        return -log(won + lost + 1)
    # Bayes' rule at the posterior mean p: likelihood times prior over posterior.
    after_a, after_b = a + won, b + lost
    total = after_a + after_b
    p, q = after_a / total, after_b / total
    return (
        log_binomial(won, lost, p, q)
        + log_binomial(a, b, p, q)
        - log_binomial(after_a, after_b, p, q)
        + log(a / after_a * (b / after_b) * (total / (a + b)))
    )


def log_sum(logs: Iterable[float]) -> float:
    values = list(logs)
    top = max(values, default=-inf)
    return top if top == -inf else top + log(sum([exp(value - top) for value in values]))
