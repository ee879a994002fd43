"""What to say before the dice are rolled, while the set-up can still be changed."""

from collections.abc import Iterator

from .contest import Contest
from .frames import Scope
from .setup import Setup

# Below this share of ballots with a vote in the contest, the sample at least doubles.
_DILUTED = 0.5


def warnings(setup: Setup) -> list[str]:
    found = [text for t in setup.targets for text in _dilution(setup, t.contest, t.scope)]
    if unlisted := setup.units.unlisted:
        found.append(
            f"Ballots in no manifest: {unlisted:,} of {setup.ballots:,}. Each one drawn "
            "counts against the reported result, which makes the sample larger. If you can find "
            "them, add their manifest."
        )
    return found


def _dilution(setup: Setup, contest: Contest, scope: Scope) -> Iterator[str]:
    # The most ballots that could have a vote, so that the warning is never overstated.
    votes = sum(contest.votes)
    if contest.cards or votes >= _DILUTED * scope.ballots:
        return
    places = {batch.jurisdiction for batch in setup.manifest.batches}
    remedy = (
        "tick only the jurisdictions that hold it"
        if len(places) > 1 and scope.is_whole
        else "use a manifest of only the batches that hold it"
    )
    yield (
        f"{contest.name} has {votes:,} votes among {scope.ballots:,} ballots, so about "
        f"{(scope.ballots - votes) * 100 // scope.ballots}% of the ballots pulled will show no "
        f"vote in it. That makes the sample about {scope.ballots / votes:.1f} times as large. If "
        f"the contest was not on every ballot, {remedy}. Leave out none that could hold it."
    )
