"""For formats that state each choice's total, and may also give its parts."""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import quoted
from ..tables.rows import Row, plain_count
from .lines import Extract, Line


class Stated(NamedTuple):
    name: str
    votes: str
    parts: int | None = None  # their sum
    fault: str = ""


def add_contest(found: Extract, title: str, seats: str, choices: Sequence[Stated]) -> str:
    """The stated total counts, since small parts may be withheld to keep votes secret.

    Returns the name that the contest was given.
    """
    contest, copy = (title := " ".join(title.split())), 1
    while contest in found.own_totals:
        contest = f"{title} ({(copy := copy + 1)})"
    if allowed := plain_count(seats):
        found.seats[contest] = allowed
    checked = [choice for choice in choices if choice.parts is not None]
    wrong = [choice for choice in checked if plain_count(choice.votes) != choice.parts]
    found.own_totals[contest] = "disagree" if wrong else "agree" if checked else "absent"
    found.notices += [
        f"In {quoted(contest)}, the parts for {quoted(name)} add up to {parts:,}, but its total "
        f"is {quoted(votes)}. The total was used."
        for name, votes, parts, _ in wrong
    ]
    for name, votes, _, fault in choices:
        if not name:
            fault = f"A choice in {quoted(contest)} has no name."
        elif votes and plain_count(votes) is None:
            fault = f"{quoted(name)} has {quoted(votes)} votes, which is not a whole number."
        row = Row(len(found.lines) + 1, [contest, name, votes])
        found.lines.append(Line(row, contest, " ".join(name.split()), (), votes, fault=fault))
    return contest
