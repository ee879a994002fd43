"""Someone who chooses round sizes so as to get a wrong result confirmed."""

from functools import cache
from itertools import takewhile
from math import comb, factorial, prod
from operator import eq

from tallycheck.audit.units import Pile

A, B, C, BLANK, LOST = (0,), (1,), (2,), (), None
SEQUENTIAL = [
    {"method": "bayes-rla"},
    {"method": "bayes-rla", "prior": "uniform"},
    {"method": "bravo", "replacement": False},
]
IN_ROUNDS = [
    *SEQUENTIAL,
    {"method": "bayes-rla-rounds"},
    {"method": "bayes-rla-rounds", "prior": "uniform"},
    {"method": "bravo", "replacement": True},
    {"method": "providence"},
    {"method": "minerva"},
]


@cache
def splits(total, most, *others):
    """Every way to write the total as parts with these bounds."""
    if not others:
        return [(total,)] if total <= most else []
    return [
        (first, *rest)
        for first in range(min(most, total) + 1)
        for rest in splits(total - first, *others)
    ]


def check(standing, tally):
    """One more round of a contest, as totals."""
    draws = sum(tally.values())
    standing.check(draws, [(0, Pile(draws, draws, tally, ""))])


class Opponent:
    """Picks each round's size from everything seen so far, to make confirmation likeliest."""

    def __init__(self, standing, readings, most_draws, schedule=None):
        self.standing, self.readings = standing, readings
        self.most_draws, self.schedule = most_draws, schedule
        self.empty = (0,) * len(readings)
        self.histories = {(self.empty, (), 0): ()}
        self.pushed = ()
        self.after = cache(self._after)

    def _go_to(self, history):
        """Keeps the first rounds that it shares with the history before, which saves most work."""
        shared = sum(takewhile(bool, map(eq, self.pushed, history)))
        self.standing.rewind(shared)
        for counts in history[shared:]:
            check(self.standing, dict(zip(self.readings, counts, strict=True)))
        self.pushed = history

    def _after(self, state, drawn):
        """The product's own verdict. Histories that it cannot tell apart share a state."""
        history = (*self.histories[state], drawn)
        self._go_to(history)
        if self.standing.decision == "confirm":
            return None
        seen = tuple(map(sum, zip(state[0], drawn, strict=True)))
        pairs = self.standing.rule.tests
        memory = tuple(
            p.confirmed or (tuple(map(sum, p.history)) if self.schedule else ()) for p in pairs
        )
        following = (seen, memory, len(history) if self.schedule else 0)
        self.histories.setdefault(following, history)
        return following

    def chance(self, truth, seen, drawn):
        if self.standing.replacement:
            orders = factorial(sum(drawn)) / prod(map(factorial, drawn))
            return orders * prod((t / sum(truth)) ** d for t, d in zip(truth, drawn, strict=True))
        ways = prod(comb(t - s, d) for t, s, d in zip(truth, seen, drawn, strict=True))
        return ways / comb(sum(truth) - sum(seen), sum(drawn))

    def risk(self, truth):
        @cache
        def best(state):
            if state is None:
                return 1.0
            seen, _, rounds = state
            sizes = (
                self.schedule[rounds : rounds + 1]
                if self.schedule
                else range(1, self.most_draws - sum(seen) + 1)
            )
            return max((expected(state, size) for size in sizes), default=0.0)

        def expected(state, size):
            seen = state[0]
            left = [
                size * bool(t) if self.standing.replacement else t - s
                for t, s in zip(truth, seen, strict=True)
            ]
            return sum(
                self.chance(truth, seen, drawn) * best(self.after(state, drawn))
                for drawn in splits(size, *left)
            )

        return best((self.empty, (), 0))
