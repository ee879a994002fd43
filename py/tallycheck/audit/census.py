"""What the ballots read so far prove, whatever the rest hold. Certainty outranks the test."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

from .claims import Claim, Reading
from .contest import Contest, leaders

Tally = Mapping[Reading, int]
# "unsettled": only ballots that were not found could save the reported result.
Certainty = Literal["right", "wrong", "unsettled"]


def votes_in(tally: Tally, contest: Contest) -> list[int]:
    votes = [0] * len(contest.candidates)
    for reading, times in tally.items():
        for candidate in reading or ():
            votes[candidate] += times
    return votes


def certain_winners(votes: Sequence[int], seats: int, unknown: int) -> list[int] | None:
    """None if a seat is tied, or turns on the ballots whose votes are unknown."""
    ranked = sorted(votes, reverse=True)
    return leaders(votes, seats) if ranked[seats - 1] - ranked[seats] > unknown else None


class Census:
    """Each ballot once, however often it was drawn."""

    def __init__(self, contests: Sequence[Contest], ballots: int) -> None:
        self.contests, self.ballots, self.unread = contests, ballots, ballots
        self.tallies: list[Counter[Reading]] = [Counter() for _ in contests]

    def add(self, ballots: int, tallies: Sequence[Tally]) -> None:
        self.unread -= ballots
        for total, tally in zip(self.tallies, tallies, strict=True):
            total.update(tally)

    def remove(self, ballots: int, tallies: Sequence[Tally]) -> None:
        self.unread += ballots
        for total, tally in zip(self.tallies, tallies, strict=True):
            total.subtract(tally)

    def votes(self, contest: int) -> list[int]:
        return votes_in(self.tallies[contest], self.contests[contest])

    def winners(self, contest: int) -> list[int] | None:
        unknown = self.unread + self.tallies[contest][None]
        return certain_winners(self.votes(contest), self.contests[contest].seats, unknown)

    def of_claims(self, contest: int) -> list[Certainty | None]:
        votes, not_found = self.votes(contest), self.tallies[contest][None]
        return [self._of(claim, votes, not_found) for claim in self.contests[contest].claims]

    def _of(self, claim: Claim, votes: Sequence[int], not_found: int) -> Certainty | None:
        at_best = claim.total(votes) + self.unread * claim.highest
        if at_best + not_found * claim.highest <= 0:
            return "wrong"
        if at_best + not_found * claim.lowest <= 0:
            return "unsettled"
        return None if self.unread else "right"

    def certainty(self, contest: int) -> Certainty | None:
        found = set(self.of_claims(contest))
        worst_first: tuple[Certainty, ...] = ("wrong", "unsettled", "right")
        return next((certainty for certainty in worst_first if certainty in found), None)

    def explanation(self, index: int) -> str | None:
        certainty, contest, votes = self.certainty(index), self.contests[index], self.votes(index)
        if certainty is None:
            return None
        read = (
            f"{self.ballots - self.unread:,} of the {self.ballots:,} ballots were read"
            if self.unread
            else f"All {self.ballots:,} ballots were read"
        )
        if certainty == "unsettled":
            return (
                f"{read} or looked for. With the {self.tallies[index][None]:,} not found counted "
                "against it, the reported result cannot be confirmed."
            )
        if winners := self.winners(index):
            names = " and ".join(contest.candidates[winner] for winner in winners)
            last_in, first_out = sorted(votes, reverse=True)[contest.seats - 1 : contest.seats + 1]
            agrees = "as reported." if certainty == "right" else "so the reported result is wrong."
            return f"{read}, and {names} won by {last_in:,} to {first_out:,}, {agrees}"
        winner, loser = contest.pairs[self.of_claims(index).index("wrong")]
        return (
            f"{read}. {contest.candidates[winner]} has {votes[winner]:,} votes and "
            f"{contest.candidates[loser]} has {votes[loser]:,}, so the reported result is wrong."
        )
