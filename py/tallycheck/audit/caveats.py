"""What must be said before an audit's conclusion, wherever that is shown."""

from .hand_count import contradiction, doubts
from .state import Audit


def broken_guarantees(audit: Audit) -> list[str]:
    """Version 1 allowed these. Each lets a wrong result through more often than the limit."""
    setup = audit.setup
    if setup.version > 1:
        return []
    causes = []
    if any(event["type"] == "round" and event["fresh_seed"] for event in audit.events):
        causes.append(
            "a fresh seed was used where it was optional, which is a second roll of the dice"
        )
    elif setup.fixes_sizes and any(round_.departs for round_ in audit.rounds):
        causes.append("a round's size was set from figures that were corrected afterwards")
    if setup.external and setup.method.replacement is False:
        causes.append(
            "the method needs a sample drawn without replacement, and the set-up did not ask "
            "whether this one was"
        )
    return [f"The risk limit is not guaranteed: {cause}." for cause in causes]


def hand_count_faults(audit: Audit) -> list[str]:
    counts = enumerate(audit.hand_count or ())
    faults = (c and contradiction(c, audit.setup.contests[i], audit.seen(i)) for i, c in counts)
    return [fault for fault in faults if fault]


def hand_count_doubts(audit: Audit) -> list[str]:
    setup, standing = audit.setup, audit.standing
    found: list[str] = []
    for index, count in enumerate(audit.hand_count or ()):
        if count:
            # Whole batches are no simple random sample, and may differ widely from the election.
            draws = sum(read[index] for _, (read, _) in standing.checks) * (setup.unit == "ballot")
            ballots = setup.scopes[index].ballots + count.extra
            found += doubts(count, setup.contests[index], ballots, standing.tallies[index], draws)
    return found


def caveats(audit: Audit) -> list[str]:
    return broken_guarantees(audit) + (hand_count_faults(audit) or hand_count_doubts(audit))
