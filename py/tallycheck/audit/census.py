"""What the ballots read so far prove, whatever the rest hold. Certainty outranks the test."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

from ..words import plural
from .claims import NOT_LISTED, Claim, Reading
from .contest import Contest
from .outcomes import Ruling

Tally = Mapping[Reading, int]
# "unsettled": only ballots not found, or with a name not listed, could save the reported result.
Certainty = Literal["right", "wrong", "unsettled"]


def votes_in(tally: Tally, contest: Contest) -> list[int]:
    votes = [0] * len(contest.candidates)
    for reading, times in tally.items():
        for candidate in reading if isinstance(reading, tuple) else ():
            votes[candidate] += times
    return votes


def _certainty(claim: Claim, known: int, unread: int, worst: int) -> Certainty | None:
    """`known` sums the scores of the ballots read, but for the `worst` that score lowest."""
    at_best = known + unread * claim.highest
    if at_best + worst * claim.highest <= 0:
        return "wrong"
    if at_best + worst * claim.lowest <= 0:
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

    def ruling(self, contest: int) -> Ruling | None:
        tally, unknown = self.tallies[contest], self.unread[contest] + self.tallies[contest][None]
        votes = self.votes(contest)
        return self.contests[contest].certain_ruling(votes, tally[()], unknown, tally[NOT_LISTED])

    def winners(self, contest: int) -> list[int] | None:
        found = self.ruling(contest)
        return found.winners if found else None

    def of_claims(self, contest: int) -> list[Certainty | None]:
        votes, tally = self.votes(contest), self.tallies[contest]
        worst = tally[None] + tally[NOT_LISTED]
        claims, unread = self.contests[contest].claims, self.unread[contest]
        return [_certainty(claim, claim.total(votes, tally[()]), unread, worst) for claim in claims]

    def certainty(self, contest: int) -> Certainty | None:
        found = set(self.of_claims(contest))
        worst_first: tuple[Certainty, ...] = ("wrong", "unsettled", "right")
        return next((certainty for certainty in worst_first if certainty in found), None)

    def explanation(self, index: int) -> str | None:
        certainty, contest, votes = self.certainty(index), self.contests[index], self.votes(index)
        if certainty is None:
            return None
        ballots, unread, tally = self.ballots[index], self.unread[index], self.tallies[index]
        read = (
            f"{ballots - unread:,} of the {ballots:,} ballots were read"
            if unread
            else f"All {ballots:,} ballots were read"
        )
        if certainty == "unsettled":
            kinds = {"not found": tally[None], "marked for a name not listed": tally[NOT_LISTED]}
            worst = " and ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
            return (
                f"{read} or looked for. With the {worst} counted against it, the reported result "
                "cannot be confirmed."
            )
        if found := self.ruling(index):
            last_in, first_out = sorted(votes, reverse=True)[contest.seats - 1 : contest.seats + 1]
            margin = "" if contest.needs else f" by {last_in:,} to {first_out:,}"
            agrees = "as reported." if certainty == "right" else "so the reported result is wrong."
            return f"{read}, and {contest.words_of(found)}{margin}, {agrees}"
        claim = contest.claims[self.of_claims(index).index("wrong")]
        winner, loser = claim.side_names(contest.candidates)
        won, lost = claim.sides(votes, tally[()])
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
