"""A line's boundary at every size, in constant time a row.

The boundary rises by 0 or 1 a row. So from a cell that passes, add a loser's vote, and from one
that fails, a winner's: the cell reached is the next row's first passing cell or the one below it.
"""

from math import exp, floor, inf, log

from ... import progress
from .beta_prior import BetaSide
from .hypotheses import HardestTie, Hypothesis, KnownShare, KnownTally, Mixture
from .likelihood_ratio import RatioTest

_BLOCK = 4096  # rows between fresh starts, which bounds the drift
_DRIFT = 2e-9  # relative error allowed for: 1e-10 at the start, and 1e-15 a row
_POINTS = 3


def walk(line: RatioTest, start: int, stop: int, guess: int | None = None) -> list[int]:
    """`line.first(n)` for n from start to stop."""
    firsts = [line.first(start, guess)]
    block = _mixture_block if _is_small_mixture(line) else _shares_block
    while (size := start + len(firsts)) <= stop:
        won = firsts[-1]
        if won > line.losing.most_won:
            return firsts + [won] * (stop - size + 1)
        rows = block(line, size, won, min(stop, size + _BLOCK)) if is_quick(line) else []
        firsts += rows or [won if line.passes(won, size - won) else won + 1]
        progress.report("Computing the table", size - start, stop - start)
    return firsts


def is_quick(line: RatioTest) -> bool:
    if isinstance(line.winning, KnownShare) and isinstance(line.losing, KnownShare):
        return line.winning.share < 1 and line.losing.share > 0
    return _is_small_mixture(line)


def _parts(model: Hypothesis) -> list[tuple[float, Hypothesis]]:
    return model.logged if isinstance(model, Mixture) else [(0.0, model)]


def _is_small_mixture(line: RatioTest) -> bool:
    parts = _parts(line.winning)
    if len(parts) > _POINTS + 1 or not isinstance(line.losing, KnownTally | HardestTie | BetaSide):
        return False
    points = sum(isinstance(model, KnownTally) for _, model in parts)
    return points <= _POINTS and len(parts) - points <= 1


def _shares_block(line: RatioTest, start: int, won: int, stop: int) -> list[int]:
    """With replacement the boundary is straight. Stops before a close call."""
    assert isinstance(line.winning, KnownShare) and isinstance(line.losing, KnownShare)
    gain, loss = log(line.winning.p / line.losing.p), log(line.losing.q / line.winning.q)
    firsts = []
    for size in range(start, stop + 1):
        crossing = (line.log_threshold + size * loss) / (gain + loss)
        slack = 1e-14 * (size + abs(line.log_threshold)) * (1 + 1 / (gain + loss))
        below = floor(crossing - slack)
        if below != floor(crossing + slack):
            break
        firsts.append(min(max(below + 1, 0), size + 1))
    return firsts


def _mixture_block(line: RatioTest, start: int, won: int, stop: int) -> list[int]:
    """Up to three tallies and a beta side, against a tally, a tie or the other beta side.

    Every chance is held relative to that of the last losing tally, so it moves by a rational
    factor. Stops before a cell that the error bound cannot settle.
    """
    losing, lost = line.losing, start - won
    if isinstance(losing, KnownTally):
        base = losing
    else:
        assert isinstance(losing, HardestTie | BetaSide)
        base = KnownTally(losing.half, losing.ballots - losing.half)
    log_base = base.log_chance(won, lost)
    logs = [(w + model.log_chance(won, lost), w, model) for w, model in _parts(line.winning)]
    log_bar = line.log_threshold + (
        losing.log_chance(won, lost) if isinstance(losing, BetaSide) else log_base
    )
    scale = max(log_bar, *(value for value, _, _ in logs))
    if log_base == -inf or scale == -inf:
        return []

    # `signed` is the winning beta side less the threshold times the losing one: both obey one
    # recurrence. `bulk` follows it with every sign positive, and so bounds its error.
    a = b = 1.0
    signed = bulk = edge = 0.0
    points = []
    for value, log_weight, model in logs:
        if isinstance(model, BetaSide):
            a, b = model.a, model.b
            signed = bulk = exp(value - scale)
            edge = exp(log_weight + model.log_edge + log_base - scale)
        elif isinstance(model, KnownTally):
            points.append((exp(value - scale), float(model.winner_votes - base.winner_votes)))
    bar = exp(log_bar - scale)
    if isinstance(losing, BetaSide):
        signed, bulk, bar = signed - bar, bulk + bar, 0.0
        edge += exp(line.log_threshold + losing.log_edge + log_base - scale)
    has_points = bool(points)
    (p1, d1), (p2, d2), (p3, d3) = points + [(0.0, 0.0)] * (_POINTS - len(points))

    tie = losing if isinstance(losing, HardestTie) else None
    ballots = base.winner_votes + base.loser_votes
    # With odd N the strict tie is S(t, t), which is S(t, t + 1) times this over the unseen.
    odd_bar = bar * ballots / base.loser_votes if tie and ballots % 2 else 0.0
    a, b, unseen = a + won, b + lost, float(ballots - start)
    winner_left, loser_left = float(base.winner_votes - won), float(base.loser_votes - lost)
    drift = _DRIFT + 1e-11 * abs(scale)
    bulk, bulk_edge, floor_error = bulk * drift, edge * drift, 2 * bar * drift + 1e-200
    firsts: list[int] = []
    for size in range(start, min(stop, ballots - 1) + 1):
        if odd_bar:
            bar = odd_bar * loser_left / unseen
            floor_error = 2 * bar * drift + 1e-200
        excess = signed + p1 + p2 + p3 - bar
        if excess > bulk + floor_error:
            if tie and (won + won - size) ** 2 < size and not tie.is_largest(won, size - won):
                break
            firsts.append(won)
            weight = a + b
            growth = b * unseen / (weight * loser_left)
            signed = growth * signed - edge / weight
            bulk = growth * bulk + bulk_edge / weight
            if has_points:
                p1 -= p1 * d1 / loser_left
                p2 -= p2 * d2 / loser_left
                p3 -= p3 * d3 / loser_left
            b += 1.0
            loser_left -= 1.0
        elif -excess > bulk + floor_error and winner_left:
            won += 1
            firsts.append(won)
            weight = (a + b) * winner_left
            growth = a * unseen / weight
            signed = growth * signed + edge * loser_left / weight
            bulk = growth * bulk + bulk_edge * loser_left / weight
            if has_points:
                p1 += p1 * d1 / winner_left
                p2 += p2 * d2 / winner_left
                p3 += p3 * d3 / winner_left
            a += 1.0
            winner_left -= 1.0
        else:
            break
        unseen -= 1.0
    return firsts
