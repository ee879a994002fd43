"""Where each contest stands after a series of checks. Every decision is made here."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Protocol

from ..result_types import Decision
from .census import Census
from .contest import Contest


class TestedClaim(Protocol):
    """One claim under one rule. Once confirmed, it stays as it then stood."""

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

    def __init__(self, contests: Sequence[Contest], ballots: int, replacement: bool) -> None:
        self.contests, self.ballots, self.replacement = contests, ballots, replacement
        self.census = Census(contests, ballots)
        self.drawn = 0

    @abstractmethod
    def tested(self, contest: int) -> Sequence[TestedClaim]:
        """In the order of the contest's claims."""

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
        unread = None if self.replacement else self.census.unread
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
