"""How many draws a ballot comparison takes, if overstatements come at given rates."""

from fractions import Fraction
from itertools import accumulate

from ..quantities import MAX_DRAWS
from ..rules.comparison.betting import BettingTest
from ..rules.comparison.discrepancies import Discrepancies
from ..rules.comparison.exact_risk import ErrorRates, outcome
from ..rules.comparison.lookup_table import LookupTable
from ..rules.polling.exact_risk import Endings

# Ten one-vote overstatements for each two-vote one.
USUAL_RATES = tuple(ErrorRates(n / 1000, n / 10_000) for n in (0, 1, 2, 5, 10, 20))
_MOST_ERRORS = 150  # expected in the sample; the exact pass slows with their square
_ROUNDING = 1e-9


def forecast(
    test: BettingTest,
    rates: ErrorRates,
    ballots: int,
    drawn: int,
    found: Discrepancies,
    one_vote: Fraction,
) -> Endings:
    """Of further draws, as far as a sample could be worth taking."""
    table = LookupTable(test, one_vote)

    def more_needed(ones: int, twos: int) -> int | None:
        total = found._replace(over1=found.over1 + ones, over2=found.over2 + twos)
        if found.under1 or found.under2:
            draws = test.draws_needed(total.taints(one_vote))
        else:
            draws = table.draws(total.over1, total.over2)
        return draws and draws - drawn

    fewest = max(1, more_needed(0, 0) or 1)
    if not any(rates):
        return Endings([fewest], [1.0], [0.0], 0.0, 0.0)
    most = max(fewest, min(ballots, MAX_DRAWS, int(_MOST_ERRORS / sum(rates))))
    return outcome(more_needed, rates, range(fewest, most + 1))


def round_size(ahead: Endings, target: Fraction) -> tuple[int, float]:
    """The first size with that chance of having confirmed, or else the last; and its chance."""
    chances = list(accumulate(ahead.confirm_at))
    row = next((row for row, chance in enumerate(chances) if chance >= target - _ROUNDING), -1)
    return ahead.sizes[row], min(1.0, chances[row])
