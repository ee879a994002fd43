"""What must be said before an audit's conclusion, wherever that is shown."""

from fractions import Fraction

from ..planning.size_rules import ChanceRule
from ..words import plural
from .claims import NOT_LISTED
from .hand_count import contradiction, doubts
from .state import Audit


def broken_guarantees(audit: Audit) -> list[str]:
    """Older set-ups allowed these. Each lets a wrong result through more often than the limit."""
    setup = audit.setup
    causes = []
    if setup.version == 1:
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
    if not causes and _could_be_steered(audit):
        causes.append(
            "a ballot was not found before a later round was sized from the counts, so "
            "withholding ballots could have chosen that size"
        )
    causes += [
        f"in {c.name}, {c.candidates[0]} was tested to pass its share, but not to have the most "
        "votes"
        for c in setup.contests
        if c.needs and not c.needs.tests_lead and c.needs.share < Fraction(1, 2)
        if c.winners == [0]
    ]
    return [f"The risk limit is not guaranteed: {cause}." for cause in causes]


def _could_be_steered(audit: Audit) -> bool:
    """Draws of ballots in no manifest follow from the seed alone, so they steer nothing."""
    setup = audit.setup
    if not (setup.fixes_sizes and isinstance(setup.size_rule, ChanceRule)):
        return False
    earlier = zip(audit.rounds[:-1], audit.standing.checks, strict=False)
    return any(
        tally.get(None, 0) + tally.get(NOT_LISTED, 0) > audit.draws.unlisted(start, stop)
        for (start, stop, _), (_, (_, tallies)) in earlier
        for tally in tallies
    )


def names_not_listed(audit: Audit) -> list[str]:
    found = []
    for index, contest in enumerate(audit.setup.contests):
        count = audit.hand_count and audit.hand_count[index]
        if ballots := count.not_listed if count else audit.seen(index).get(NOT_LISTED, 0):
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
    """Reasons not to rely on the conclusion."""
    return broken_guarantees(audit) + (hand_count_faults(audit) or hand_count_doubts(audit))


def notices(audit: Audit) -> list[str]:
    """What the conclusion must not be read without, though it stands."""
    return names_not_listed(audit) + parts_only(audit)
