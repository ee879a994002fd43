"""A ratio test's boundary at every size, in constant time a row.

The boundary rises by 0 or 1 a row. So from a cell that passes, add a loser's vote, and from one
that fails, a winner's: the cell reached is the next row's first passing cell or the one below it.

Nothing here settles a close call. A block of rows stops before any cell that its error bound
leaves in doubt, and `RatioTest.passes` decides that cell.
"""

from math import exp, floor, inf, log
from typing import NamedTuple

from ... import progress
from .beta_prior import BetaSide
from .hardest_share import HardestShare
from .hypotheses import HardestLoss, HardestTie, Hypothesis, KnownShare, KnownTally, Mixture
from .likelihood_ratio import RatioTest

_BLOCK = 4096  # rows between fresh starts, which bounds the drift
_DRIFT = 2e-9  # relative; about 20 times the sum of 1e-10 at the start and 1e-15 a row
_DRIFT_PER_LOG = 1e-11  # a logarithm's rounding grows with its size, as in `float_margin`
_UNDERFLOW = 1e-200  # terms start at most 1, and one this small is near to losing its digits
_LOG_ROUNDING = 1e-14  # about 50 roundings of a float, where a crossing takes a dozen
_MOST_TALLIES = 3  # as in the default prior; each has its own variables, since a list is slow


def trace_boundary(test: RatioTest, start: int, stop: int, guess: int | None = None) -> list[int]:
    """`test.first(n)` for n from start to stop."""
    firsts = [test.first(start, guess)]
    block = _mixture_block if _is_small_mixture(test) else _shares_block
    while (size := start + len(firsts)) <= stop:
        won = firsts[-1]
        if won > test.losing.most_won:
            return firsts + [won] * (stop - size + 1)
        rows = block(test, size, won, min(stop, size + _BLOCK)) if is_quick(test) else []
        firsts += rows or [won if test.passes(won, size - won) else won + 1]
        progress.report("Computing the table", size - start, stop - start)
    return firsts


def is_quick(test: RatioTest) -> bool:
    if isinstance(test.winning, KnownShare) and isinstance(test.losing, KnownShare):
        return test.winning.share < 1 and test.losing.share > 0
    return _is_small_mixture(test)


def _parts(hypothesis: Hypothesis) -> list[tuple[float, Hypothesis]]:
    """Each with the logarithm of its weight."""
    return hypothesis.logged if isinstance(hypothesis, Mixture) else [(0.0, hypothesis)]


def _is_small_mixture(test: RatioTest) -> bool:
    parts = _parts(test.winning)
    if len(parts) > _MOST_TALLIES + 1 or _base_tally(test.losing) is None:
        return False
    others = [part for _, part in parts if not isinstance(part, KnownTally)]
    if others:
        return len(others) == 1 and isinstance(others[0], BetaSide)
    return len(parts) <= _MOST_TALLIES


def _base_tally(losing: Hypothesis) -> KnownTally | None:
    """The losing tally that `_mixture_block` measures every chance against, if there is one."""
    if isinstance(losing, KnownTally):
        return losing
    if isinstance(losing, BetaSide | HardestTie):
        return losing.narrowest_loss
    if isinstance(losing, HardestShare):
        return None if losing.is_crowded else losing.narrowest_loss
    return None


def _shares_block(test: RatioTest, start: int, won: int, stop: int) -> list[int]:
    """With replacement the boundary is straight: k gain - (n - k) loss = log(threshold)."""
    assert isinstance(test.winning, KnownShare) and isinstance(test.losing, KnownShare)
    gain, loss = log(test.winning.p / test.losing.p), log(test.losing.q / test.winning.q)
    firsts = []
    for size in range(start, stop + 1):
        crossing = (test.log_threshold + size * loss) / (gain + loss)
        # Each logarithm's rounding is multiplied by up to the size, and divided by their sum.
        slack = _LOG_ROUNDING * (size + abs(test.log_threshold)) * (1 + 1 / (gain + loss))
        below = floor(crossing - slack)
        if below != floor(crossing + slack):
            break
        firsts.append(min(max(below + 1, 0), size + 1))
    return firsts


class _Terms(NamedTuple):
    """The weighted chances of one cell, scaled so that the largest is 1.

    The cell passes if beta + the tallies' chances > bar.
    """

    tallies: list[tuple[float, float]]  # each one's chance, and its votes above the base tally's
    bar: float  # the threshold times the losing side, unless that is a beta side
    beta: float  # the winning beta side, less the threshold times a losing one
    beta_magnitude: float  # the same two, added
    edge: float  # E in the recurrence, for both beta sides together
    shape: tuple[float, float]  # the beta prior's a and b
    drift: float  # the relative error allowed for in each term


def _starting_terms(test: RatioTest, base: KnownTally, won: int, lost: int) -> _Terms | None:
    """Computed afresh. None if the sample is impossible under the base tally."""
    losing, log_base = test.losing, base.log_chance(won, lost)
    parts = [
        (part, log_weight, log_weight + part.log_chance(won, lost))
        for log_weight, part in _parts(test.winning)
    ]
    log_losing = losing.log_chance(won, lost) if isinstance(losing, BetaSide) else log_base
    log_bar = test.log_threshold + log_losing
    log_scale = max(log_bar, *(log_chance for _, _, log_chance in parts))
    if log_base == -inf or log_scale == -inf:
        return None

    tallies, beta, edge, shape = [], 0.0, 0.0, (1.0, 1.0)
    for part, log_weight, log_chance in parts:
        chance = exp(log_chance - log_scale)
        if isinstance(part, BetaSide):
            beta, shape = chance, (part.a, part.b)
            edge = exp(log_weight + part.log_edge + log_base - log_scale)
        elif isinstance(part, KnownTally):
            tallies.append((chance, float(part.winner_votes - base.winner_votes)))
    bar, drift = exp(log_bar - log_scale), _DRIFT + _DRIFT_PER_LOG * abs(log_scale)
    if isinstance(losing, BetaSide):
        edge += exp(test.log_threshold + losing.log_edge + log_base - log_scale)
        return _Terms(tallies, 0.0, beta - bar, beta + bar, edge, shape, drift)
    return _Terms(tallies, bar, beta, beta, edge, shape, drift)


def _mixture_block(test: RatioTest, start: int, won: int, stop: int) -> list[int]:
    """Up to three tallies and a beta side, against a tally, the hardest loss or a beta side."""
    # Notation. Of N ballots, the base tally gives the winner W and the loser L. The sample has
    # k and l, which leaves u = N - k - l unseen. S_x(k, l) is the chance of one order of the
    # sample if the winner has x votes. Every term is held divided by S_W(k, l), so the bar
    # stands still and the others move by rational factors.
    #
    # A tally. A winner's vote multiplies S_x by (x - k) / u, and a loser's by (N - x - l) / u.
    # So for x = W + surplus, S_x / S_W is multiplied by
    #
    #     (W - k + surplus) / (W - k)    or    (L - l - surplus) / (L - l).                 (1)
    #
    # A beta side. This is B(k, l), the sum over x > W of f(x) S_x(k, l), for a beta-binomial
    # prior f with shape (a, b). Put A = a + k and C = b + l. As a function of the winner's
    # unseen votes y = x - k, the summand p(y) is a multiple of beta-binomial(u, A, C), so
    #
    #     g(y) = p(y) (u - y) (A + y) / u  also equals  p(y + 1) (y + 1) (C + u - y - 1) / u.
    #
    # Taking the second form at y - 1 and the first at y,
    #
    #     g(y - 1) - g(y) = (A + C) p(y) y / u - A p(y).
    #
    # Sum over y > W - k. The left telescopes to g(W - k) = E S_W(k, l + 1), with the constant
    # E = f(W) (a + W). On the right, y / u is the chance that the next vote is the winner's. As
    # B(k + 1, l) + B(k, l + 1) = B(k, l),
    #
    #     B(k + 1, l) = (A B(k, l) + E S_W(k, l + 1)) / (A + C)                             (2)
    #     B(k, l + 1) = (C B(k, l) - E S_W(k, l + 1)) / (A + C).                            (3)
    #
    # The sum over x <= W obeys the same with -E. So the winning side less the threshold times
    # the losing one is a single term, whose E is the sum of theirs.
    #
    # The error. (1) divides whole numbers, so a tally's relative error grows by two roundings a
    # row, and a tally that the sample rules out becomes exactly 0 and stays so.
    #
    # (3) subtracts, so the beta term's relative error has no bound. But (2) and (3) are
    # linear: an error made in one row is carried on by the same positive factors as the term.
    # Run them with every sign positive, and the result bounds all that was ever added or
    # subtracted; `beta_error` is `drift` times that. Where a cell is close, the tallies sum to
    # about the bar less the beta term, so `bar_error` counts the bar twice: once for itself and
    # once for them. What they owe to the beta term fits in the room that `_DRIFT` leaves.
    base, lost = _base_tally(test.losing), start - won
    assert base is not None
    terms = _starting_terms(test, base, won, lost)
    if terms is None:
        return []
    tallies, bar, beta, beta_magnitude, edge, (a, b), drift = terms
    padded = tallies + [(0.0, 0.0)] * (_MOST_TALLIES - len(tallies))
    (tally_1, surplus_1), (tally_2, surplus_2), (tally_3, surplus_3) = padded
    has_tallies = bool(tallies)
    beta_error, edge_error = beta_magnitude * drift, edge * drift
    bar_error = 2 * bar * drift + _UNDERFLOW

    ballots = base.winner_votes + base.loser_votes
    unseen = float(ballots - start)  # u
    winner_left, loser_left = float(base.winner_votes - won), float(base.loser_votes - lost)
    for_winner, for_loser = a + won, b + lost  # A and C

    # The hardest loss is nearly always its largest tally, and the block stops where it is not.
    # That tally is the base, or has one loser's vote fewer (a tie, when N is odd), which
    # multiplies the chance of a sample by N / L times (L - l) / u.
    hardest = test.losing if isinstance(test.losing, HardestLoss) else None
    share, sure_above = hardest.surely_largest(stop) if hardest else (0.0, -inf)
    # k >= share n + sure_above, in terms of the floats that the loop already keeps:
    sure_left = base.winner_votes - share * ballots - sure_above
    moving_bar = 0.0
    # At other null shares the bar is the highest of the contenders', each moved as in (1).
    rivals = hardest.contenders if isinstance(hardest, HardestShare) else []
    log_base = base.log_chance(won, lost)
    bars = [bar * exp(rival.log_chance(won, lost) - log_base) for rival in rivals]
    fewer = [
        (base.winner_votes - rival.winner_votes, base.loser_votes - rival.loser_votes)
        for rival in rivals
    ]
    if rivals:
        stop = min(stop, rivals[-1].winner_votes + rivals[-1].loser_votes - 1)
    elif hardest and hardest.largest.loser_votes < base.loser_votes:
        moving_bar = bar * ballots / base.loser_votes

    firsts: list[int] = []
    for size in range(start, min(stop, ballots - 1) + 1):
        if moving_bar:
            bar = moving_bar * loser_left / unseen
            bar_error = 2.0 * bar * drift + _UNDERFLOW
        elif bars:
            bar = max(bars)
            bar_error = 2.0 * bar * drift + _UNDERFLOW
        excess, error = beta + tally_1 + tally_2 + tally_3 - bar, beta_error + bar_error

        if excess > error:  # The cell passes. Add a loser's vote, by (1) and (3).
            if (
                hardest is not None
                and winner_left > share * unseen + sure_left
                and not hardest.is_largest(won, size - won)
            ):
                break
            urn = for_winner + for_loser
            growth = for_loser * unseen / (urn * loser_left)
            beta = growth * beta - edge / urn
            beta_error = growth * beta_error + edge_error / urn
            if has_tallies:
                tally_1 *= (loser_left - surplus_1) / loser_left
                tally_2 *= (loser_left - surplus_2) / loser_left
                tally_3 *= (loser_left - surplus_3) / loser_left
            if bars:
                step = unseen / loser_left
                bars = [
                    each * step * (loser_left - against) / (unseen - votes - against)
                    for each, (votes, against) in zip(bars, fewer, strict=True)
                ]
            for_loser += 1.0
            loser_left -= 1.0
        elif -excess > error and winner_left:  # It fails. Add a winner's vote, by (1) and (2).
            divisor = (for_winner + for_loser) * winner_left
            growth, inflow = for_winner * unseen / divisor, loser_left / divisor
            beta = growth * beta + edge * inflow
            beta_error = growth * beta_error + edge_error * inflow
            if has_tallies:
                tally_1 *= (winner_left + surplus_1) / winner_left
                tally_2 *= (winner_left + surplus_2) / winner_left
                tally_3 *= (winner_left + surplus_3) / winner_left
            if bars:
                step = unseen / winner_left
                bars = [
                    each * step * (winner_left - votes) / (unseen - votes - against)
                    for each, (votes, against) in zip(bars, fewer, strict=True)
                ]
            for_winner += 1.0
            winner_left -= 1.0
            won += 1
        else:  # Too close to call, or the base tally has no winner's vote left.
            break
        firsts.append(won)
        unseen -= 1.0
    return firsts
