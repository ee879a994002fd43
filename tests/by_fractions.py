"""Every definition in exact fractions, by brute force. For small elections only."""

from fractions import Fraction
from math import comb, inf, perm, prod


def order(won, lost, winner, loser):
    if won > winner or lost > loser:
        return Fraction(0)
    return Fraction(perm(winner, won) * perm(loser, lost), perm(winner + loser, won + lost))


def beta_weights(ballots, a, b):
    def rising(x, count):
        return prod((x + i for i in range(count)), start=Fraction(1))

    return {x: comb(ballots, x) * rising(a, x) * rising(b, ballots - x) for x in range(ballots + 1)}


def side(weights, ballots, winning):
    kept = {x: w for x, w in weights.items() if w and (x > ballots // 2) == winning}
    total = sum(kept.values())
    return lambda won, lost: (
        sum(w * order(won, lost, x, ballots - x) for x, w in kept.items()) / total
    )


def hardest_tie(ballots):
    return lambda won, lost: max(order(won, lost, s, s) for s in range(ballots // 2 + 1))


def ratios(top, bottom, size, most_won):
    return [
        inf if k > most_won else top(k, size - k) and top(k, size - k) / bottom(k, size - k)
        for k in range(size + 1)
    ]


def k_plus(values, threshold):
    return next((k for k, ratio in enumerate(values) if ratio > threshold), None)


def k_minus(values, threshold):
    return max((k for k, ratio in enumerate(values) if ratio < threshold), default=None)


def surviving_exits(sizes, upper, lower):
    """(size, k, number of orders, whether it confirms) for every way an audit can end."""
    paths, start = {0: 1}, 0
    for size, high, low in zip(sizes, upper, lower, strict=True):
        after = {}
        for won, ways in paths.items():
            for gain in range(size - start + 1):
                after[won + gain] = after.get(won + gain, 0) + ways * comb(size - start, gain)
        for won in list(after):
            confirms = high is not None and won >= high
            if confirms or (low is not None and won <= low):
                yield size, won, after.pop(won), confirms
        paths, start = after, size
