"""The contest that `check` and `plan` are given, for polling and comparison alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ..audit.contest import MAX_CANDIDATES, Contest
from ..audit.frames import Scope
from ..audit.outcomes import read_needs
from ..audit.polling import findable_votes
from ..errors import InputError, quoted
from ..quantities import whole
from ..sampling.manifest import Manifest
from ..words import plural


@dataclass(frozen=True)
class Reported:
    """As typed."""

    votes: Mapping[str, object]
    winners: object = 1
    needs: object = None
    cast: object = None

    def contest(self) -> Contest:
        votes = tuple(
            whole(v, "reported", label=f"reported {quoted(n)}") for n, v in self.votes.items()
        )
        seats = whole(self.winners, "winners", 1, MAX_CANDIDATES)
        needs = None if self.needs is None else read_needs(str(self.needs))
        return Contest("", tuple(self.votes), seats, seats, needs, votes=votes)

    def held(self, listed: object) -> tuple[Contest, Scope]:
        """The contest, checked against its ballots, of which `listed` are in the manifest."""
        ballots = whole(listed, "ballots", 1)
        cast = ballots if self.cast is None else whole(self.cast, "cast", 1)
        # A manifest may hold more than were cast, such as blank cards. That hides nothing.
        scope = Scope(Manifest.of_size(ballots), max(0, cast - ballots))
        contest = replace(self.contest(), ballots=scope.ballots)
        contest.check(scope.ballots, "reported")
        for claim in contest.claims:
            won, lost = findable_votes(claim, contest, scope)
            if won <= claim.null_share * (won + lost):
                raise InputError(
                    f"With {plural(scope.unlisted, 'ballot')} in no manifest, no sample can "
                    f"confirm that {claim.words(contest.candidates)}. Find them first.",
                    "cast",
                )
        return contest, scope


def untested(contest: Contest) -> Iterator[str]:
    """With two candidates, to lead is to have a majority."""
    votes = contest.votes
    is_plain = contest.needs is None and contest.seats == 1
    if is_plain and len(votes) > 2 and 2 * max(votes) > sum(votes):
        yield (
            f"This tests that {contest.candidates[contest.winners[0]]} has the most votes. The "
            "majority was not tested. If a runoff depends on it, say that the contest needs a "
            "majority (--needs majority)."
        )


def unlisted(scope: Scope, entered_as: str) -> Iterator[str]:
    if scope.unlisted:
        yield (
            f"This holds only if the sample is drawn from all {scope.ballots:,} ballots cast, and "
            f"each draw beyond the manifest's {scope.manifest.ballots:,} is entered as "
            f"{entered_as}."
        )
