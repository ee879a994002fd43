"""Round totals of a vote-for-several contest hide the ballots marked for both of a pair.

Such ballots are outside the pair's sample, so this takes the least favourable number of them.
"""

from collections.abc import Iterator
from itertools import pairwise, product

from ...numerics.search import Probe
from .hypotheses import EMPTY, Count, KnownShare
from .live_tests import History, LiveTest, SequentialTest

_MOST_CASES = 20_000  # each costs a tail sum; beyond this, a weaker but quicker bound is used


class WorstOverlap(LiveTest):
    def __init__(self, test: LiveTest, ballots: int) -> None:
        super().__init__(test.upper.winning, test.upper.losing, test.risk, None, test.null)
        self.test, self.ballots = test, ballots
        self.sequential = SequentialTest(
            test.upper.winning, test.upper.losing, test.risk, None, test.null
        )

    def probe(self, history: History) -> Probe:
        return min(test.probe(case) for test, case in self._cases(history))

    def log_evidence(self, history: History) -> float:
        test, case = self.worst(history)
        return test.log_evidence(case)

    def worst(self, history: History) -> tuple[LiveTest, list[Count]]:
        test, case = min(self._cases(history), key=lambda pair: pair[0].log_evidence(pair[1]))
        return test, list(case)

    def _cases(self, history: History) -> Iterator[tuple[LiveTest, History]]:
        rounds = pairwise([EMPTY, *history])
        *earlier, latest = (min(b.won - a.won, b.lost - a.lost) for a, b in rounds)
        start, end = history[-2] if earlier else EMPTY, history[-1]
        is_sequential = isinstance(self.test, SequentialTest)
        if isinstance(self.upper.winning, KnownShare):
            # With replacement, each ballot for both only helps once it is taken out of a ratio.
            for both in range(1 if is_sequential else latest + 1):
                yield self.test, [*history[:-1], _without(end, both)]
            return
        # A ballot for both is counted twice, so votes beyond the ballots need half as many.
        fewest = max(0, (sum(end) - self.ballots + 1) // 2)
        if is_sequential or (earlier and (sum(earlier) + 1) * (latest + 1) > _MOST_CASES):
            # A round's tail ratio is never weaker than the sequential ratio where it ends.
            for both in range(fewest, sum(earlier) + latest + 1):
                yield self.sequential, [_without(end, both)]
            return
        for before, now in product(range(sum(earlier) + 1), range(latest + 1)):
            if before + now >= fewest:
                yield self.test, [_without(start, before), _without(end, before + now)]


def _without(count: Count, both: int) -> Count:
    return Count(count.won - both, count.lost - both)
