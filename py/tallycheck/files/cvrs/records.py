"""What reading cast vote records gives."""

from array import array
from dataclasses import dataclass, field

Pattern = tuple[int, ...]  # indexes of the choices marked, rising


@dataclass(frozen=True)
class CvrContest:
    name: str  # no two are equal
    choices: list[str]
    votes: list[int]  # by choice, from every record, tied to a card or not
    stated_votes_allowed: int | None
    votes_allowed: int  # as stated, or else the most marks on a card
    cards: int  # that hold the contest
    problem: str | None  # why it cannot be audited by comparison
    warnings: list[str]
    # Only `read_cards` gives these: the marks as read, overvotes too. The first is (), no mark.
    patterns: list[Pattern]
    pattern_cards: list[int]  # how many records have each


@dataclass
class BatchRecords:
    """`patterns[c][i]` is the pattern index, in chosen contest c, of the card at `positions[i]`."""

    patterns: "list[array[int]]"
    positions: "array[int]" = field(default_factory=lambda: array("Q"))  # from 1; none repeats


@dataclass(frozen=True)
class CvrSummary:
    format: str
    cards: int
    files: list[tuple[str, str]]  # name and SHA-256
    warnings: list[str]
    problem: str | None  # why no record at all can be tied to a card
    contests: list[CvrContest]


@dataclass(frozen=True)
class CardRecords(CvrSummary):
    """Its contests are the chosen ones, in the order asked for."""

    batches: dict[tuple[str, str], BatchRecords]  # by tabulator (may be "") and batch
    untied: "list[array[int]]"  # by contest, for the records with no place or a repeated one
