"""The kinds of event in a record, and the reading of their contents."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError, quoted
from ..strict_json import Json, fields, integer, items, text
from .census import Tally
from .claims import Reading
from .contest import Contest

Marks = tuple[tuple[int, ...], ...] | None  # by contest; None: the ballot was not found


class BatchCount(NamedTuple):
    ballots: int
    votes: tuple[tuple[int, ...], ...]  # by contest and choice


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
    marks = []
    for contest, chosen in zip(
        contests, items(value, "marks", len(contests), len(contests)), strict=True
    ):
        last = len(contest.candidates) - 1
        marked = sorted(
            {integer(c, "A mark", 0, last) for c in items(chosen, "marks", 0, last + 1)}
        )
        if marked != chosen:
            raise InputError("marks must rise, with no candidate twice.")
        marks.append(tuple(marked))
    return tuple(marks)


def readings(marks: Marks, contests: Sequence[Contest]) -> list[Reading]:
    """An overvote is no valid vote."""
    if marks is None:
        return [None] * len(contests)
    pairs = zip(marks, contests, strict=True)
    return [chosen if len(chosen) <= contest.votes_allowed else () for chosen, contest in pairs]


def read_votes(value: object, contest: Contest) -> list[int]:
    size = len(contest.candidates)
    return [integer(votes, "A vote count") for votes in items(value, "votes", size, size)]


def read_batch_count(value: object, contests: Sequence[Contest]) -> BatchCount | None:
    if value is None:
        return None
    source = fields(value, "A batch's count", ("ballots", "votes"))
    ballots, counts = integer(source["ballots"], "The ballots counted"), []
    parts = items(source["votes"], "votes", len(contests), len(contests))
    for index, (contest, part) in enumerate(zip(contests, parts, strict=True)):
        counts.append(tuple(read_votes(part, contest)))
        if not contest.can_hold(counts[-1], ballots):
            raise InputError(
                f"{contest.name}: {sum(counts[-1]):,} votes are more than the {ballots:,} ballots "
                "counted can hold.",
                f"batch.{index}",
            )
    return BatchCount(ballots, tuple(counts))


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
        votes = read_votes(fields(part, "totals", ("votes", "no_vote"))["votes"], contest)
        tally: dict[Reading, int] = {(candidate,): times for candidate, times in enumerate(votes)}
        tally |= {(): integer(part["no_vote"], "no_vote"), None: not_found}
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
    return "; ".join([*counts, f"not found {event['not_found']:,}"])
