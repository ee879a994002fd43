"""The kinds of event in a record, and the reading of their contents."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..errors import InputError, quoted
from ..strict_json import Json, fields, integer, items, text
from .census import Tally
from .claims import NOT_LISTED, Reading
from .contest import Contest

Marked = tuple[int, ...] | Literal["not listed"]  # in one contest
Marks = tuple[Marked, ...] | None  # by contest; None: the ballot was not found


class BatchCount(NamedTuple):
    ballots: int
    votes: tuple[tuple[int, ...], ...]  # by contest and choice
    not_listed: tuple[int, ...]  # by contest: ballots marked for a name that the set-up lacks

    def blanks(self, contest: int) -> int:
        """For a vote-for-one contest."""
        return self.ballots - sum(self.votes[contest]) - self.not_listed[contest]


Entry = Marks | BatchCount  # None for a batch, too, that was not found

KEYS = {
    "seed": ("seed",),
    "round": ("number", "size", "fresh_seed"),
    "entry": ("draw", "ballot", "marks"),
    "correction": ("draw", "ballot", "marks", "reason"),
    "totals": ("round", "not_found", "contests", "reason"),
    "hand_count": ("contests",),
    "undo": ("event",),
}


def read_event(value: object) -> Json:
    kind = value.get("type") if isinstance(value, dict) else None
    if not isinstance(kind, str) or kind not in KEYS:
        raise InputError(f"{quoted(kind)} is not a kind of event.")
    optional = ("hash", "not_found", "extra") if kind == "hand_count" else ("hash",)
    event = fields(value, "The event", ("type", "at", *KEYS[kind]), optional)
    text(event["at"], "Its time")
    text(event.get("reason", ""), "The reason")
    return event


def read_marks(value: object, contests: Sequence[Contest]) -> Marks:
    if value is None:
        return None
    both = zip(items(value, "marks", len(contests), len(contests)), contests, strict=True)
    return tuple(NOT_LISTED if part == NOT_LISTED else read_choices(part, c) for part, c in both)


def read_choices(value: object, contest: Contest) -> tuple[int, ...]:
    last = len(contest.candidates) - 1
    marked = sorted({integer(c, "A mark", 0, last) for c in items(value, "marks", 0, last + 1)})
    if marked != value:
        raise InputError("marks must rise, with no candidate twice.")
    return tuple(marked)


def readings(marks: Marks, contests: Sequence[Contest]) -> list[Reading]:
    if marks is None:
        return [None] * len(contests)
    pairs = zip(marks, contests, strict=True)
    return [() if is_overvote(marked, contest) else marked for marked, contest in pairs]


def is_overvote(marked: Marked, contest: Contest) -> bool:
    return marked != NOT_LISTED and len(marked) > contest.votes_allowed


def read_votes(value: object, contest: Contest) -> list[int]:
    size = len(contest.candidates)
    return [integer(votes, "A vote count") for votes in items(value, "votes", size, size)]


def read_batch_count(value: object, contests: Sequence[Contest]) -> BatchCount | None:
    if value is None:
        return None
    source = fields(value, "A batch's count", ("ballots", "votes"), ("not_listed",))
    ballots, counts = integer(source["ballots"], "The ballots counted"), []
    parts = items(source["votes"], "votes", len(contests), len(contests))
    others = items(source.get("not_listed", [0] * len(parts)), "not_listed", len(parts), len(parts))
    for index, (contest, part) in enumerate(zip(contests, parts, strict=True)):
        counts.append(tuple(read_votes(part, contest)))
        votes = [*counts[-1], integer(others[index], "not_listed")]
        if not contest.can_hold(votes, ballots):
            raise InputError(
                f"{contest.name}: {sum(votes):,} votes are more than the {ballots:,} ballots "
                "counted can hold.",
                f"batch.{index}",
            )
    return BatchCount(ballots, tuple(counts), tuple(others))


def read_totals(event: Json, contests: Sequence[Contest], draws: int, unlisted: int) -> list[Tally]:
    """`draws` are those that could be pulled. The `unlisted` are added as not found."""
    not_found = integer(event["not_found"], "not_found")
    parts = items(event["contests"], "contests", len(contests), len(contests))
    tallies: list[Tally] = []
    for index, (contest, part) in enumerate(zip(contests, parts, strict=True)):
        if contest.votes_allowed > 1:
            raise InputError(
                f"{contest.name} allows several marks, and totals hide which ballots had which. "
                "Enter single ballots."
            )
        votes = read_votes(
            fields(part, "totals", ("votes", "no_vote"), ("not_listed",))["votes"], contest
        )
        tally: dict[Reading, int] = {(candidate,): times for candidate, times in enumerate(votes)}
        tally |= {(): integer(part["no_vote"], "no_vote"), None: not_found}
        tally[NOT_LISTED] = integer(part.get("not_listed", 0), "not_listed")
        if sum(tally.values()) != draws:
            raise InputError(
                f"{contest.name}: the totals add up to {sum(tally.values()):,}, but the round has "
                f"{draws:,} draws. Count every draw, and a ballot drawn twice twice.",
                f"totals.{index}",
            )
        tallies.append(tally | {None: not_found + unlisted})
    return tallies


def totals_text(event: Json, contests: Sequence[Contest]) -> str:
    counts = [
        f"{name} {votes:,}"
        for contest, part in zip(contests, event["contests"], strict=True)
        for name, votes in zip(contest.candidates, part["votes"], strict=True)
    ]
    if others := sum(part.get("not_listed", 0) for part in event["contests"]):
        counts.append(f"name not listed {others:,}")
    return "; ".join([*counts, f"not found {event['not_found']:,}"])
