"""What the ballots read so far prove, whatever the rest hold. Certainty outranks the test."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

from ..words import plural
from .claims import Claim, Reading
from .contest import Contest

Tally = Mapping[Reading, int]
# "unsettled": only ballots that were not found could save the reported result.
Certainty = Literal["right", "wrong", "unsettled"]


def votes_in(tally: Tally, contest: Contest) -> list[int]:
    votes = [0] * len(contest.candidates)
    for reading, times in tally.items():
        for candidate in reading or ():
            votes[candidate] += times
    return votes


def _certainty(claim: Claim, votes: Sequence[int], unread: int, not_found: int) -> Certainty | None:
    at_best = claim.total(votes) + unread * claim.highest
    if at_best + not_found * claim.highest <= 0:
        return "wrong"
    if at_best + not_found * claim.lowest <= 0:
        return "unsettled"
    return None if unread else "right"


class Census:
    """Each ballot once, however often it was drawn."""

    def __init__(self, contests: Sequence[Contest], ballots: Sequence[int]) -> None:
        self.contests, self.ballots, self.unread = contests, ballots, list(ballots)
        self.tallies: list[Counter[Reading]] = [Counter() for _ in contests]

    def add(self, ballots: Sequence[int], tallies: Sequence[Tally]) -> None:
        for index, tally in enumerate(tallies):
            self.unread[index] -= ballots[index]
            self.tallies[index].update(tally)

    def remove(self, ballots: Sequence[int], tallies: Sequence[Tally]) -> None:
        for index, tally in enumerate(tallies):
            self.unread[index] += ballots[index]
            self.tallies[index].subtract(tally)

    def votes(self, contest: int) -> list[int]:
        return votes_in(self.tallies[contest], self.contests[contest])

    def winners(self, contest: int) -> list[int] | None:
        unknown = self.unread[contest] + self.tallies[contest][None]
        return self.contests[contest].certain_winners(self.votes(contest), unknown)

    def of_claims(self, contest: int) -> list[Certainty | None]:
        votes, not_found = self.votes(contest), self.tallies[contest][None]
        claims, unread = self.contests[contest].claims, self.unread[contest]
        return [_certainty(claim, votes, unread, not_found) for claim in claims]

    def certainty(self, contest: int) -> Certainty | None:
        found = set(self.of_claims(contest))
        worst_first: tuple[Certainty, ...] = ("wrong", "unsettled", "right")
        return next((certainty for certainty in worst_first if certainty in found), None)

    def explanation(self, index: int) -> str | None:
        certainty, contest, votes = self.certainty(index), self.contests[index], self.votes(index)
        if certainty is None:
            return None
        ballots, unread = self.ballots[index], self.unread[index]
        read = (
            f"{ballots - unread:,} of the {ballots:,} ballots were read"
            if unread
            else f"All {ballots:,} ballots were read"
        )
        if certainty == "unsettled":
            return (
                f"{read} or looked for. With the {self.tallies[index][None]:,} not found counted "
                "against it, the reported result cannot be confirmed."
            )
        if (winners := self.winners(index)) is not None:
            last_in, first_out = sorted(votes, reverse=True)[contest.seats - 1 : contest.seats + 1]
            margin = "" if contest.needs else f" by {last_in:,} to {first_out:,}"
            agrees = "as reported." if certainty == "right" else "so the reported result is wrong."
            return f"{read}, and {contest.words_for(winners)}{margin}, {agrees}"
        claim = contest.claims[self.of_claims(index).index("wrong")]
        (winner, loser), (won, lost) = claim.side_names(contest.candidates), claim.sides(votes)
        if claim.winner is None or claim.loser is None:
            name, held = (loser, lost) if claim.winner is None else (winner, won)
            return (
                f"{read}. {name} has {held:,} of {won + lost:,} votes, so it is not true that "
                f"{claim.words(contest.candidates)}."
            )
        return (
            f"{read}. {winner} has {plural(won, 'vote')} and {loser} has {lost:,}, so the "
            "reported result is wrong."
        )
