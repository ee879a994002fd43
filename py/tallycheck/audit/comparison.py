"""Comparison audits: each claim against how far the machine's records overstate it."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ..rules.comparison.betting import BettingTest, Taints
from .claims import Claim, Tally
from .reports import Report
from .standing import Read


class ComparedClaim:
    """A claim's taints so far. Once confirmed, it stays as it then stood."""

    def __init__(self, claim: Claim, test: BettingTest, units: int) -> None:
        self.claim, self.test, self.units = claim, test, units
        self.history: list[tuple[int, Taints]] = []  # draws in all, and the new taints
        self.taints: Counter[Fraction] = Counter()
        self.confirmed = False

    @property
    def draws(self) -> int:
        return self.history[-1][0] if self.history else 0

    @property
    def checks(self) -> int:
        return len(self.history)

    @property
    def sample(self) -> tuple[int, int]:
        return self.draws, self.draws - sum(n for taint, n in self.taints.items() if taint > 0)

    def push(self, draws: int, taints: Taints) -> None:
        if not self.confirmed:
            self.history.append((self.draws + draws, {t: n for t, n in taints.items() if t and n}))
            self.taints.update(self.history[-1][1])
            self.confirmed = self.test.confirms(self.draws, self.taints)

    def rewind(self, checks: int) -> None:
        while len(self.history) > checks:
            self.taints -= Counter(self.history.pop()[1])
            self.confirmed = False

    def taints_at(self, checks: int) -> Counter[Fraction]:
        if checks == len(self.history):
            return self.taints
        return sum((Counter(taints) for _, taints in self.history[:checks] if taints), Counter())

    def p_value_at(self, checks: int) -> float:
        draws = self.history[checks - 1][0] if checks else 0
        return self.test.p_value(draws, self.taints_at(checks))

    @property
    def p_value(self) -> float:
        return self.p_value_at(len(self.history))

    @property
    def more_draws(self) -> int | None:
        """If none of them has a discrepancy. None if no number will do."""
        needed = self.draws if self.confirmed else self.test.draws_needed(self.taints)
        return None if needed is None else needed - self.draws

    @property
    def advises_hand_count(self) -> bool:
        """Once errors have put the end out of reach, or are strong evidence of a wrong result."""
        if self.confirmed or self.sample[0] == self.sample[1]:
            return False
        # One early error proves little, so the evidence must fall twice as far as it had to rise.
        is_low = self.test.log_evidence(self.draws, self.taints) < -2 * self.test.log_threshold
        erases_lead = sum(t * n for t, n in self.taints.items()) * self.test.bound >= self.draws
        return (is_low and erases_lead) or (self.more_draws or 0) >= self.units

    def needs_full_count(self, unread: int | None) -> bool:
        return self.more_draws is None


class BettingRule:
    """With no `report`, whoever knows the taints pushes them to the tests."""

    def __init__(self, tests: Sequence[ComparedClaim], report: Report | None = None) -> None:
        self.tests, self.report = tests, report

    def count(self, read: Sequence[Read], tally: Tally) -> None:
        report = self.report
        assert report is not None
        differing = [one for one in read if report.differs(*one)]
        for tested in self.tests:
            tested.push(len(read), Counter(report.taint(*one, tested.claim) for one in differing))

    def more_draws(self, drawn: int) -> int | None:
        needs = [tested.more_draws for tested in self.tests]
        return None if None in needs else max(filter(None, needs), default=0)

    def next_size(self, drawn: int, number: int, most: int) -> int:
        return min(most, self.more_draws(drawn) or 1)
