"""How many ballots to draw next, and how many to expect in all."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import ceil, floor, inf, log, prod, sqrt

from ..numerics.search import Probe, first_passing
from ..rules.polling.hypotheses import Count
from ..rules.polling.minerva import MinervaTest
from .finish_chance import Forecast, OpenClaim, probit
from .size_rules import ChanceRule, SizeRule

# These trade a plan's precision against its time. None bears on the risk limit.
_SCANNED_SIZES = 400  # up to here, trying every nearby size is as quick as a search
_BLURRED_REACH = 4  # other ballots or pairs blur the teeth, so only the nearest sizes are tried
_INTERPOLATIONS = 4  # after these the sawtooth, not the trend, decides
_TEETH_MISSED = 3  # leads of both parities have then failed, and smaller ones do worse
_LEAST_DEVIATIONS = 0.5  # keeps a guess positive when the target is below the risk limit
_GUESS_ABOVE = 1.05  # a guess that passes brackets the answer at once
_ROUNDS_FORESEEN = 6  # at even odds a round, under 2% of audits go further
_NEARLY_FINISHED = 0.005  # rounds reached less often than this add little to a mean
_ROUGH_STEP = 1.06  # finer than taking a failed round at its median can justify
_ROUGH_STRIDE = 16  # steps, or 2.5 times the size; four halvings then find the step
_ESTIMATE_STEP = 1.05  # an estimate is made after every ballot, so it is only this fine


def round_size(forecast: Forecast, target: float) -> tuple[int, float]:
    """A smallest round with at least this chance of finishing, and its chance.

    If none reaches it, every ballot that is left.
    """
    if not forecast.pairs:
        return 0, 1.0
    if any(pair.test.is_hopeless(pair.sample) for pair in forecast.pairs):
        return min(forecast.ballots, forecast.most_draws), 0.0
    chance = cache(forecast.chance)

    def probe(draws: int) -> Probe:
        reached = chance(draws)
        smooth = probit(reached) - probit(target) if 0 < reached < 1 else inf
        return reached >= target, smooth

    most = forecast.most_draws
    size = _first_size(probe, most, _normal_guess(forecast, target))
    if size > most:
        return most, chance(most)

    # The chance is a sawtooth in the size, so an earlier tooth may reach the target too.
    pair = forecast.pairs[0]
    is_plain = len(forecast.pairs) == 1 and not forecast.pool(pair)[2]
    if is_plain and size > _SCANNED_SIZES:
        size = _earliest_tooth(forecast, pair, size, target)
    else:
        # A tooth, the sizes that need the same lead, is about sqrt(size) long: try three.
        reach = floor(3 * sqrt(size)) + 10 if is_plain else _BLURRED_REACH
        size = min(n for n in range(max(1, size - reach), size + 1) if chance(n) >= target)
    return size, chance(size)


def _first_size(probe: Callable[[int], Probe], most: int, guess: int) -> int:
    """Brackets the answer first, since the sawtooth makes near neighbours a poor guide."""
    if most < 1:
        return most + 1
    low, high = 0, min(most, max(1, guess))
    while not probe(high)[0]:
        if high == most:
            return most + 1
        low, high = high, min(most, high + 1 + high // 2)
    if not low:
        low = high * 3 // 4  # the guess is seldom further out
        while low and probe(low)[0]:
            low, high = low // 2, low
    for _ in range(_INTERPOLATIONS):
        below, above = probe(low)[1] if low else inf, probe(high)[1]
        if high - low < 2 or inf in (below, above):
            break
        root = sqrt(low) + (sqrt(high) - sqrt(low)) * below / (below - above)
        middle = min(max(round(root * root), low + 1), high - 1)
        low, high = (low, middle) if probe(middle)[0] else (middle, high)
    nearer = low + 1 if low and abs(probe(low)[1]) < abs(probe(high)[1]) else high - 1
    return first_passing(lambda draws: (probe(draws)[0], inf), low + 1, high - 1, nearer)


def _normal_guess(forecast: Forecast, target: float) -> int:
    guess = 1.0
    for pair in forecast.pairs:
        winner, loser, others = forecast.pool(pair)
        null = pair.test.null
        if not null.is_ahead(winner, loser):
            return min(forecast.most_draws, forecast.ballots)
        z = max(_LEAST_DEVIATIONS, probit(target) - probit(float(pair.test.risk)))
        variance = null.gain * null.cost * (winner + loser)  # of the lead, under the null
        draws = z * z * variance * (winner + loser + others) / null.lead(winner, loser) ** 2
        guess = max(
            guess, draws if forecast.replacement else 1 / (1 / draws + 1 / forecast.ballots)
        )
    return round(_GUESS_ABOVE * guess)


def _earliest_tooth(forecast: Forecast, pair: OpenClaim, size: int, target: float) -> int:
    """For each smaller lead, try the first size that reaches that lead often enough."""
    null, needed = pair.test.null, pair.needed(size)
    lead, guess, misses = null.lead(needed, size - needed), size, 0
    while misses < _TEETH_MISSED and lead > 0:

        def probe(lost: int, lead: int = lead) -> Probe:
            won = null.fewest_won(lead, lost)
            reached = forecast.tail(pair, won, won + lost)
            return reached >= target, reached - target

        most = null.most_lost(lead, size)
        lost = first_passing(probe, 0, most, null.most_lost(lead, guess))
        won = null.fewest_won(lead, lost)
        guess = won + lost
        if lost <= most and pair.confirms_with(won, lost)[0]:
            size, misses = guess, 0
        else:
            misses += 1
        lead -= null.gain
    return size


def typical_draws(forecast: Forecast) -> int | None:
    """About how many draws until a sample that follows the true shares confirms, if ever."""
    draws = [_typical_for_pair(forecast, pair) for pair in forecast.pairs]
    return None if None in draws else max(filter(None, draws), default=0)


def _typical_for_pair(forecast: Forecast, pair: OpenClaim) -> int | None:
    winner, loser, others = forecast.pool(pair)
    total = winner + loser + others
    most = forecast.most_draws * winner // max(1, total)
    if not most:
        return None

    def votes(step: int) -> int:
        return min(most, ceil(_ESTIMATE_STEP**step))

    def probe(step: int) -> Probe:
        return pair.confirms_with(votes(step), votes(step) * loser // winner)

    last = ceil(log(most, _ESTIMATE_STEP))
    guess = log(_normal_guess(replace(forecast, pairs=(pair,)), 0.5) + 1, _ESTIMATE_STEP)
    step = first_passing(probe, 0, last, round(guess))
    return round(votes(step) * total / winner) if step <= last else None


def expected_total(
    reported: Forecast, truth: Forecast, size: int, rule: SizeRule, number: int
) -> int:
    """About how many ballots in all, from round `number` of this size on.

    A round that fails is taken to end at its median failing sample. An audit that would go past
    the number of ballots counts as one hand count.
    """
    total, unfinished, cap = float(reported.drawn), 1.0, max(reported.ballots, reported.drawn)
    reported, truth = roughly(reported), roughly(truth)
    for later in range(1, _ROUNDS_FORESEEN + 1):
        size = min(size, cap - reported.drawn)
        total += unfinished * size
        if reported.drawn + size >= cap:
            break
        chances = [truth.pair_chance(pair, size) for pair in truth.pairs]
        unfinished *= 1 - prod(chances)
        if unfinished < _NEARLY_FINISHED:
            break
        ends = _after_failing(truth, size, chances)
        reported, truth = (_advanced(forecast, ends, size) for forecast in (reported, truth))
        size = _rough_size(rule, reported, number + later, cap - reported.drawn, size)
    else:
        total += unfinished * size
    return round(min(total, cap))


def _rough_size(rule: SizeRule, forecast: Forecast, number: int, most: int, last: int) -> int:
    """The rule's size to within 6%, searching from the last round's."""
    if not isinstance(rule, ChanceRule):
        return rule.size(forecast, number, most)

    def size(step: int) -> int:
        return min(most, ceil(last * _ROUGH_STEP**step))

    def is_enough(step: int) -> bool:
        return rule.is_enough(forecast, size(step))

    low, high = -_ROUGH_STRIDE, 0
    while size(high) < most and not is_enough(high):
        low, high = high, high + _ROUGH_STRIDE
    while size(low) > 1 and is_enough(low):
        low, high = low - _ROUGH_STRIDE, low
    return size(low + 1 + bisect_left(range(low + 1, high), True, key=is_enough))


def roughly(forecast: Forecast) -> Forecast:
    """Providence stands in for Minerva, whose later rounds are much alike and slow to compute."""
    pairs = tuple(
        replace(pair, test=pair.test.first_round) if isinstance(pair.test, MinervaTest) else pair
        for pair in forecast.pairs
    )
    return replace(forecast, pairs=pairs, rough=True)


def _after_failing(truth: Forecast, draws: int, chances: list[float]) -> dict[int, Count]:
    """Where the pairs that stay open stand; the hardest one always does."""
    ends: dict[int, Count] = {}
    for index, (pair, chance) in enumerate(zip(truth.pairs, chances, strict=True)):
        if chance == min(chances) or chance < 0.5:
            winner, loser, others = truth.pool(pair)
            inside = max(1, winner + loser)
            votes, share = draws * (winner + loser) // (inside + others), winner / inside
            left = 1 if truth.replacement else 1 - votes / inside
            mean, spread = votes * share, sqrt(votes * share * (1 - share) * left)
            won = min(round(mean + spread * probit((1 - chance) / 2)), pair.needed(votes) - 1)
            won = max(0, won)
            ends[index] = Count(pair.sample.won + won, pair.sample.lost + votes - won)
    return ends


def _advanced(forecast: Forecast, ends: dict[int, Count], draws: int) -> Forecast:
    pairs = tuple(
        replace(forecast.pairs[index], history=(*forecast.pairs[index].history, end))
        for index, end in ends.items()
    )
    return replace(forecast, pairs=pairs, drawn=forecast.drawn + draws)
