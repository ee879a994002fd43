"""The paper's formulas evaluated directly with numpy and scipy. It shares no code with the core."""

import numpy as np
from scipy.special import gammaln, logsumexp
from scipy.stats import betabinom, binom, hypergeom


def log_order(won, lost, winner, loser):
    """log S(W, L), for arrays of tallies."""
    winner, loser = np.asarray(winner, float), np.asarray(loser, float)
    possible = (winner >= won) & (loser >= lost)
    winner, loser = np.maximum(winner, won), np.maximum(loser, lost)
    value = (
        gammaln(winner + 1)
        - gammaln(winner - won + 1)
        + gammaln(loser + 1)
        - gammaln(loser - lost + 1)
    )
    value -= gammaln(winner + loser + 1) - gammaln(winner + loser - won - lost + 1)
    return np.where(possible, value, -np.inf)


def log_prior(text, ballots):
    kind, _, argument = text.partition(":")
    if kind in ("uniform", "beta"):
        a, b = map(float, (argument or "1,1").split(","))
        return betabinom.logpmf(np.arange(ballots + 1), ballots, a, b)
    weights, half, margin = np.zeros(ballots + 1), ballots // 2, float(argument) - 0.5
    for weight, part in [(1, 1)] if kind == "point" else [(0.7, 1), (0.1, 0.5), (0.05, 0.25)]:
        weights[max(half + 1, round((0.5 + part * margin) * ballots))] += weight
    weights[half + 1 :] += (1 - weights.sum()) / (ballots - half)
    with np.errstate(divide="ignore"):
        return np.log(weights)


class Side:
    """A sum over tallies. What does not depend on the sample is computed once."""

    def __init__(self, tallies, log_weights, ballots):
        self.x, self.ballots = np.asarray(tallies, float), ballots
        self.fixed = (
            log_weights
            - logsumexp(log_weights)
            + gammaln(self.x + 1)
            + gammaln(ballots - self.x + 1)
        )

    def __call__(self, won, lost):
        # gammaln is infinite at 0 and below, which gives impossible tallies no weight.
        terms = self.fixed - gammaln(self.x - won + 1) - gammaln(self.ballots - self.x - lost + 1)
        return logsumexp(terms) - gammaln(self.ballots + 1) + gammaln(self.ballots - won - lost + 1)


def sides(prior, ballots):
    half, weights = ballots // 2, log_prior(prior, ballots)
    winning = Side(np.arange(half + 1, ballots + 1), weights[half + 1 :], ballots)
    has_losing = np.isfinite(weights[: half + 1]).any()
    return winning, Side(np.arange(half + 1), weights[: half + 1], ballots) if has_losing else None


def hardest_tie(won, lost, ballots):
    ties = np.arange(ballots // 2 + 1)
    return log_order(won, lost, ties, ties).max()


def bisect(passes, size):
    low, high = -1, size + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


def table(method, prior, ballots, risk, sizes, threshold="paper"):
    half = ballots // 2
    winning, losing = sides(prior, ballots)
    if method == "bayes-rla":
        losing = Side([half], np.zeros(1), ballots)
    strict = method == "bayes-rla" and threshold == "strict"

    def ratio(k, n, against):
        if k > half:
            return np.inf
        top = winning(k, n - k)
        return top if top == -np.inf else top - against(k, n - k)

    above = (lambda won, lost: hardest_tie(won, lost, ballots)) if strict else losing
    upper, lower = np.log((1 if strict else 1 - risk) / risk), np.log(risk / (1 - risk))
    k_plus = [bisect(lambda k, n=n: ratio(k, n, above) > upper, n) for n in sizes]
    k_minus = [bisect(lambda k, n=n: ratio(k, n, losing) >= lower, n) - 1 for n in sizes]
    return (
        [k if k <= n else None for n, k in zip(sizes, k_plus, strict=True)],
        [k if k >= 0 else None for k in k_minus],
    )


def round_p_value(prior, ballots, start, end):
    winning, _ = sides(prior, ballots)
    draws, size = sum(end) - sum(start), sum(end)
    tops, bottoms = [], []
    for won in range(end[0], start[0] + draws + 1):
        gained = won - start[0]
        orders = gammaln(draws + 1) - gammaln(gained + 1) - gammaln(draws - gained + 1)
        tops.append(orders + winning(won, size - won))
        bottoms.append(orders + hardest_tie(won, size - won, ballots))
    return min(1.0, np.exp(logsumexp(bottoms) - logsumexp(tops)))


def forward_pass(sizes, k_plus, k_minus, ballots, votes, replacement=False):
    """(confirm, hand count, undecided, mean ballots), keeping every cell."""
    mass, start, confirm, counted, mean = np.ones(1), 0, 0.0, 0.0, 0.0
    for size, upper, lower in zip(sizes, k_plus, k_minus, strict=True):
        gains, after = np.arange(size - start + 1), np.zeros(size + 1)
        for won in np.flatnonzero(mass > 1e-300):
            after[won : won + len(gains)] += mass[won] * (
                binom.pmf(gains, size - start, votes / ballots)
                if replacement
                else hypergeom.pmf(gains, ballots - start, votes - won, size - start)
            )
        high = slice(size + 1 if upper is None else upper, None)
        low = slice(0 if lower is None else lower + 1)
        confirm, counted = confirm + after[high].sum(), counted + after[low].sum()
        mean += size * (after[high].sum() + after[low].sum())
        after[high] = after[low] = 0
        mass, start = after, size
    return confirm, counted, mass.sum(), mean + start * mass.sum()


def every_ballot_risk(k_plus, ballots, votes):
    """One vectorised step a ballot, dropping negligible cells as the core does."""
    mass, low, confirm = np.ones(1), 0, 0.0
    for drawn, upper in enumerate(k_plus):
        up = mass * (votes - np.arange(low, low + len(mass))) / (ballots - drawn)
        mass = np.append(mass - up, 0.0)
        mass[1:] += up
        if upper is not None and upper < low + len(mass):
            confirm += mass[upper - low :].sum()
            mass = mass[: upper - low]
        if mass[0] < 1e-18:
            mass, low = mass[1:], low + 1
    return confirm


def comparison_table(ballots, lead, risk, rows, columns):
    """Draws needed, [two-vote][one-vote], by bisection on every cell at once."""
    weights, stakes = np.array([0.93, 0.04, 0.03]), np.array([0.98, 0.75, 0.4])
    twos, ones = np.indices((rows, columns))[..., None]
    starts = np.log(weights) + ones * np.log1p(-stakes / 2) + twos * np.log1p(-stakes)
    gains = -np.log1p(-stakes * lead / (2 * ballots))
    fails, passes = np.zeros((rows, columns), int), np.full((rows, columns), 2**20)
    while (passes - fails > 1).any():
        middle = (fails + passes) // 2
        passed = logsumexp(starts + middle[..., None] * gains, axis=-1) > -np.log(risk)
        fails, passes = np.where(passed, fails, middle), np.where(passed, middle, passes)
    return passes


def comparison_risk(needed, one_vote, two_vote, draws):
    """The chance of confirming, one draw at a time. What leaves the table never confirms."""
    alive, confirmed = np.zeros(needed.shape), 0.0
    alive[0, 0] = 1
    for drawn in range(1, draws + 1):
        after = alive * (1 - one_vote - two_vote)
        after[:, 1:] += alive[:, :-1] * one_vote
        after[1:] += alive[:-1] * two_vote
        stops = needed <= drawn
        confirmed += after[stops].sum()
        after[stops] = 0
        alive = after
    return confirmed
