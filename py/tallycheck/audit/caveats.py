"""What must be said before an audit's conclusion, wherever that is shown."""

from ..words import plural
from .claims import NOT_LISTED
from .hand_count import contradiction, doubts
from .respellings import respelling_text
from .state import Audit


def names_not_listed(audit: Audit) -> list[str]:
    found = []
    for standing in audit.contests:
        contest, count = standing.contest, standing.hand_count
        if ballots := count.not_listed if count else standing.seen().get(NOT_LISTED, 0):
            found.append(
                f"{contest.name}: a name that is not in the set-up was marked on "
                f"{plural(ballots, 'ballot')}. Each counts against the reported result. Find out "
                "why the name was left out, and how its votes were reported."
            )
    return found


def parts_only(audit: Audit) -> list[str]:
    return [
        f"{contest.name} reaches beyond these ballots. This audit covers this part alone, and "
        "does not show who won."
        for contest in audit.setup.contests
        if contest.partial
    ]


def hand_count_faults(audit: Audit) -> list[str]:
    counted = ((c.hand_count, c.contest, c.seen()) for c in audit.contests if c.hand_count)
    return [fault for one in counted if (fault := contradiction(*one))]


def hand_count_doubts(audit: Audit) -> list[str]:
    found: list[str] = []
    for standing in audit.contests:
        if standing.hand_count:
            # Whole batches are no simple random sample, and may differ widely from the election.
            is_simple = audit.setup.units.noun == "ballot"
            draws = sum(check.ballots for check in standing.checks) if is_simple else 0
            found += doubts(standing.hand_count, standing.contest, standing.tally, draws)
    return found


def caveats(audit: Audit) -> list[str]:
    """Reasons not to rely on the conclusion."""
    return audit.broken_guarantees() + (hand_count_faults(audit) or hand_count_doubts(audit))


def notices(audit: Audit) -> list[str]:
    """What the conclusion must not be read without, though it stands."""
    respelt = [respelling_text(audit.setup, event) for event in audit.respellings]
    return names_not_listed(audit) + parts_only(audit) + audit.extras.notices() + respelt
