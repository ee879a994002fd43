"""Where each contest stands after a series of checks. Every decision is made here."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

from ..result_types import Decision
from .census import Census, Tally, votes_in
from .claims import Claim, Reading
from .contest import Contest
from .events import BatchCount, Entry, readings
from .scopes import Scope

Read = tuple[int, Entry]  # a drawn ballot or batch, and what it showed
# For each contest, how many of its ballots were read, and their readings.
Contents = tuple[Sequence[int], Sequence[Tally]]


class TestedClaim(Protocol):
    """One claim under one rule. Once confirmed, it stays as it then stood."""

    @property
    def claim(self) -> Claim: ...

    @property
    def checks(self) -> int:
        """How many it has been through."""

    @property
    def sample(self) -> tuple[int, int]:
        """The draws that bear on it, and how many of them are in its favour."""

    def p_value_at(self, checks: int) -> float: ...

    def rewind(self, checks: int) -> None: ...

    @property
    def confirmed(self) -> bool: ...

    @property
    def p_value(self) -> float: ...

    @property
    def advises_hand_count(self) -> bool: ...

    def needs_full_count(self, unread: int | None) -> bool:
        """Whether the test is beyond reach. With replacement, `unread` is None."""


class Standing(ABC):
    """A kind of audit supplies the tested claims, and feeds them its own evidence."""

    def __init__(
        self, contests: Sequence[Contest], ballots: int, replacement: bool, scopes: Sequence[Scope]
    ) -> None:
        self.contests, self.ballots, self.replacement = contests, ballots, replacement
        self.scopes = scopes
        self.census = Census(contests, [scope.ballots for scope in self.scopes])
        self.drawn = 0
        self.checks: list[tuple[int, Contents]] = []
        self.tallies: list[Counter[Reading]] = [Counter() for _ in contests]  # with repeats

    @abstractmethod
    def tested(self, contest: int) -> Sequence[TestedClaim]:
        """In the order of the contest's claims."""

    @abstractmethod
    def count(self, draws: int, read: Sequence[Read]) -> None:
        """One more check, after this many more draws. Those that no one needed are left out."""

    def _on_paper(self, unit: int, entry: Entry) -> tuple[int, list[Tally]]:
        """How many ballots an entry covers, and their readings in each contest."""
        assert not isinstance(entry, BatchCount)
        return 1, [{reading: 1} for reading in readings(entry, self.contests)]

    def contents(self, unit: int, entry: Entry) -> Contents:
        size, tallies = self._on_paper(unit, entry)
        sizes = [size] * len(tallies)
        for index, scope in enumerate(self.scopes):
            if not scope.covers(unit):
                sizes[index], tallies[index] = 0, {}
        return sizes, tallies

    def _summed(self, read: Sequence[Read]) -> Contents:
        if len(read) == 1:
            return self.contents(*read[0])
        ballots = [0] * len(self.contests)
        totals: list[Counter[Reading]] = [Counter() for _ in self.contests]
        for unit, entry in read:
            sizes, tallies = self.contents(unit, entry)
            for index, tally in enumerate(tallies):
                ballots[index] += sizes[index]
                totals[index].update(tally)
        return ballots, totals

    def _note_check(self, draws: int, contents: Contents) -> None:
        self.checks.append((draws, contents))
        self.drawn += draws
        # With replacement, only whoever knows the ballots' numbers can keep the census.
        if not self.replacement:
            self.census.add(*contents)
        for total, tally in zip(self.tallies, contents[1], strict=True):
            for reading, times in tally.items():
                total[reading] += times

    def rewind(self, checks: int) -> None:
        while len(self.checks) > checks:
            draws, contents = self.checks.pop()
            self.drawn -= draws
            if not self.replacement:
                self.census.remove(*contents)
            for total, tally in zip(self.tallies, contents[1], strict=True):
                total.subtract(tally)
        for contest in range(len(self.contests)):
            for claim in self.tested(contest):
                claim.rewind(checks)

    def round_p_value(self, contest: int, checks: int) -> float | None:
        """That round's own, over the claims still open in it; None if there were none."""
        still_open = [claim for claim in self.tested(contest) if claim.checks >= checks]
        return max((claim.p_value_at(checks) for claim in still_open), default=None)

    def votes(self, contest: int) -> list[int]:
        return votes_in(self.tallies[contest], self.contests[contest])

    def passes_test(self, contest: int) -> bool:
        return all(claim.confirmed for claim in self.tested(contest))

    def decision(self, contest: int) -> Decision:
        if certainty := self.census.certainty(contest):
            return "confirm" if certainty == "right" else "hand-count"
        if self.passes_test(contest):
            return "confirm"
        if self.needs_full_count(contest) or self.advises_hand_count(contest):
            return "hand-count"
        return "continue"

    def advises_hand_count(self, contest: int) -> bool:
        return any(claim.advises_hand_count for claim in self.tested(contest))

    def needs_full_count(self, contest: int) -> bool:
        unread = None if self.replacement else self.census.unread[contest]
        return any(claim.needs_full_count(unread) for claim in self.tested(contest))

    def explanation(self, contest: int) -> str | None:
        """Why the test has no more to say, if it has not."""
        if proved := self.census.explanation(contest):
            return proved
        if self.needs_full_count(contest):
            return "No further sample can pass this test: only a full count can confirm the result."
        return None

    def verdicts(self, contest: int, p_values: Sequence[float]) -> list[tuple[bool, float]]:
        """Whether each claim is confirmed, and its p-value, once certainty has had its say."""
        certain = {"right": (True, 0.0), "wrong": (False, 1.0), "unsettled": (False, 1.0)}
        cases = zip(self.tested(contest), p_values, self.census.of_claims(contest), strict=True)
        return [certain[proved] if proved else (claim.confirmed, p) for claim, p, proved in cases]
