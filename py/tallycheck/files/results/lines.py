"""What every layout of results is turned into, and what is made of it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..tables.rows import LeftOut, Row

PlaceNames = tuple[
    str, ...
]  # from the widest part to the finest, such as a county and its precinct
OwnTotals = Literal["agree", "disagree", "absent"]


class Line(NamedTuple):
    """One figure. Totals and counters are lines too: the arithmetic tells them apart."""

    row: Row
    contest: str
    choice: str
    place: PlaceNames  # of one length throughout a contest
    votes: str
    party: str = ""
    fault: str = ""  # why the figure cannot be trusted


@dataclass
class Extract:
    layout: str
    lines: list[Line] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # titles by role
    left_out: list[LeftOut] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    seats: dict[str, int] = field(default_factory=dict)  # by contest, where the file says
    splits_by_party: bool = False  # whether a primary's contests would share their names
    own_totals: dict[str, OwnTotals] = field(default_factory=dict)  # where the layout checked them
    marks_choices: bool = False  # whether the format itself tells choices from totals
    doubts: list[str] = field(default_factory=list)  # questions that hold for all its contests
    title: str = ""  # what the file says of its election
    # By contest: questions, the share that it needs, and whether its ballots are ranked.
    questions: dict[str, list[str]] = field(default_factory=dict)
    needs: dict[str, str] = field(default_factory=dict)
    ranked: set[str] = field(default_factory=set)

    def ask(self, contest: str, question: str) -> None:
        """A fault that recurs in every precinct is asked about only a few times."""
        asked = self.questions.setdefault(contest, [])
        if len(asked) < 3 and question not in asked:
            asked.append(question)


class SetAside(NamedTuple):
    """A name that was taken not to be a choice."""

    name: str
    votes: int
    reason: str


@dataclass
class ContestAsRead:
    name: str
    votes: dict[str, int] = field(default_factory=dict)
    seats: int | None = None
    needs: str = ""  # as audit.outcomes.read_needs takes it
    ranked: bool = False  # then no winner follows from its totals
    left_out: list[LeftOut] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    lookalikes: list[tuple[str, str]] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Questions for a person. With none, the structure is certain or other figures bear it out.
    doubts: list[str] = field(default_factory=list)
    own_totals: OwnTotals = "absent"
    problem: str | None = None  # one bad cell spoils only its own contest
    repeated: set[str] = field(default_factory=set)  # keys of choices listed twice in a place
    total_rows: set[int] = field(default_factory=set)
    # The fields below let a person edit the contest, and record those edits.
    lines: list[Line] = field(default_factory=list)  # without the totals of places
    counted_as: dict[str, str] = field(default_factory=dict)  # names by key
    unread: dict[int, tuple[str, str]] = field(default_factory=dict)  # name and fault, by line's id
    corrected: set[str] = field(default_factory=set)
    changes: list[str] = field(default_factory=list)

    def note_total(self, agrees: bool) -> None:
        self.own_totals = "agree" if agrees and self.own_totals != "disagree" else "disagree"
