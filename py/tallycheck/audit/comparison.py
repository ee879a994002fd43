"""Comparison audits: each claim against how far the machine's records overstate it."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, sqrt

from ..rules.comparison.betting import BettingTest, ComparisonMethod
from .census import Tally
from .claims import NOT_LISTED, Claim, Reading
from .contest import Contest
from .events import BatchCount, Entry
from .machine_records import BatchTotals, MachineRecords
from .standing import Read, Standing


class ComparedClaim:
    """A claim's taints so far. Once confirmed, it stays as it then stood."""

    def __init__(self, claim: Claim, test: BettingTest, units: int) -> None:
        self.claim, self.test, self.units = claim, test, units
        self.history: list[tuple[int, list[Fraction]]] = []  # draws in all, and the new taints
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

    def push(self, taints: Sequence[Fraction]) -> None:
        if not self.confirmed:
            self.history.append((self.draws + len(taints), [taint for taint in taints if taint]))
            self.taints.update(self.history[-1][1])
            self.confirmed = self.test.confirms(self.draws, self.taints)

    def rewind(self, checks: int) -> None:
        while len(self.history) > checks:
            self.taints -= Counter(self.history.pop()[1])
            self.confirmed = False

    def taints_at(self, checks: int) -> Counter[Fraction]:
        if checks == len(self.history):
            return self.taints
        return Counter(taint for _, taints in self.history[:checks] for taint in taints)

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


class ComparisonStanding(Standing):
    def __init__(
        self,
        contests: Sequence[Contest],
        ballots: int,
        records: MachineRecords,
        method: ComparisonMethod,
        risk: Fraction,
    ) -> None:
        super().__init__(contests, ballots, True, records.scopes)
        self.records = records
        self.claims = [
            [
                ComparedClaim(
                    claim,
                    BettingTest(method, records.total_bound(i, claim), risk),
                    records.units(i),
                )
                for claim in contest.claims
            ]
            for i, contest in enumerate(contests)
        ]

    def tested(self, contest: int) -> list[ComparedClaim]:
        return self.claims[contest]

    def count(self, draws: int, read: Sequence[Read]) -> None:
        self._note_check(draws, self._summed(read))
        for index, claims in enumerate(self.claims):
            held = [one for one in read if self.scopes[index].covers(one[0])]
            for tested in (tested for tested in claims if not tested.confirmed):
                tested.push([self.records.taint(*one, index, tested.claim) for one in held])

    def _on_paper(self, unit: int, entry: Entry) -> tuple[int, list[Tally]]:
        if not isinstance(self.records, BatchTotals):
            return super()._on_paper(unit, entry)
        size = self.records.sizes[unit - 1]
        if not isinstance(entry, BatchCount):
            return size, [{None: size}] * len(self.contests)
        tallies: list[Tally] = []
        for index, (contest, votes) in enumerate(zip(self.contests, entry.votes, strict=True)):
            tally: dict[Reading, int] = {(choice,): times for choice, times in enumerate(votes)}
            tally[None] = max(0, size - entry.ballots)
            tally[NOT_LISTED] = entry.not_listed[index]
            tally[()] = entry.blanks(index) if contest.votes_allowed == 1 else 0
            tallies.append(tally)
        return size, tallies

    def more_draws(self, deviations: float = 0) -> int | None:
        """Until every claim that can be confirmed is, with no more discrepancies.

        For a local contest that depends on where the draws fall: this is the mean, plus so many
        standard deviations.
        """
        needs = []
        for index, claims in enumerate(self.claims):
            held = max(tested.more_draws or 0 for tested in claims)
            chance = self.records.chance_of_holding(index)
            needs.append(ceil((held + Fraction(deviations * sqrt(held * (1 - chance)))) / chance))
        return max(needs) or None

    def round_size(self) -> int:
        """With no more discrepancies, enough for each local contest about nine times in ten."""
        return self.more_draws(deviations=1.3) or 1
