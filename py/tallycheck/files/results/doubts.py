"""The questions that any reading must face before it is offered as right.

Totals are no answer to them: a table read the wrong way round adds up just as well.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ...errors import quoted
from .lines import ContestAsRead
from .looks import (
    like_a_code,
    like_a_place,
    like_a_statistic,
    party_named,
    party_within,
)
from .names import is_any_contests_choice, name_key

_SELDOM_TIED = 100  # votes


def doubts_about(contest: ContestAsRead, marks_choices: bool, is_primary: bool) -> Iterator[str]:
    """`is_primary` is whether the file says so, and the person has not said how to split it."""
    people = [name for name in contest.votes if not is_any_contests_choice(name)]
    if not marks_choices:
        yield from _odd_names([name for name in people if contest.votes[name]])
        yield from _repeats(contest, people)
        yield from _one_figure(contest, people)
    yield from _two_parties(contest, people, is_primary)


def _odd_names(names: list[str]) -> Iterator[str]:
    looks = {"a place": like_a_place, "a code": like_a_code, "a counter": like_a_statistic}
    for kind, test in looks.items():
        if odd := [name for name in names if test(name)]:
            yield f"{quoted(odd[0])} looks like {kind}. Is it a choice on the ballot?"


def _repeats(contest: ContestAsRead, people: list[str]) -> Iterator[str]:
    """Two contests under one title, or two copies of one, list a choice twice in a place."""
    if contest.repeated & {name_key(name) for name in [*people, "Yes", "No"]} and not any(
        line.place for line in contest.lines
    ):
        yield "A choice is listed more than once, and its figures were added. Is this one contest?"


def _one_figure(contest: ContestAsRead, people: list[str]) -> Iterator[str]:
    """A column of the contest's totals gives every choice the same figure."""
    figures = {contest.votes[name] for name in people}
    if len(people) > 1 and len(figures) == 1 and min(figures) >= _SELDOM_TIED:
        yield "Every candidate has the same figure. Is it a tie, or the contest's total?"


def _two_parties(contest: ContestAsRead, people: list[str], is_primary: bool) -> Iterator[str]:
    # Without the number of seats, a column of parties cannot tell rivals from running mates.
    given = {line.choice: line.party for line in contest.lines if contest.seats or is_primary}
    parties = Counter(party_within(name) or party_named(given.get(name, "")) for name in people)
    del parties[""]
    if len(parties) > 1 and (is_primary or max(parties.values()) > (contest.seats or 1)):
        one, other = (party for party, _ in parties.most_common(2))
        yield (
            f"{one} and {other} candidates stand under one title. Is this one contest, or does it "
            "mix several offices or parties' primaries?"
        )


def doubt_the_partyless(contests: list[ContestAsRead]) -> None:
    """Where offices are split by party, a candidate whose party was not read loses their rivals."""
    offices: dict[str, list[ContestAsRead]] = defaultdict(list)
    for contest in contests:
        if contest.lines and any(not is_any_contests_choice(name) for name in contest.votes):
            offices[contest.lines[0].contest].append(contest)
    for split in offices.values():
        if len(split) > 1 and any(not contest.lines[0].party for contest in split):
            for contest in split:
                contest.doubts.append(
                    "A candidate for this office has no party. Whose primary are they in?"
                )
