"""Events that say what the sampled ballots show."""

from collections.abc import Callable

from ...errors import InputError
from ...quantities import MAX_DRAWS
from ...strict_json import Json, integer
from ..census import Tally
from ..counting import advance, recount_from
from ..events import BatchCount, Entry, read_batch_count, read_marks, read_totals
from ..position import Position
from ..setup import Setup
from .undo import compare_with_undone, noting_changes, remember


def read_entry(setup: Setup, event: Json) -> Entry:
    read = read_batch_count if setup.unit == "batch" else read_marks
    entry = read(event["marks"], setup.contests)
    if entry is not None and setup.has_local_contests:
        for index, (contest, scope) in enumerate(zip(setup.contests, setup.scopes, strict=True)):
            if isinstance(entry, BatchCount):
                has_votes = any(entry.votes[index]) or entry.not_listed[index] > 0
            else:
                has_votes = bool(entry[index])
            if has_votes and not scope.covers(event["ballot"]):
                raise InputError(
                    f"Draw {event['draw']:,} has a vote in {contest.name}, which was not held in "
                    f"{setup.place(event['ballot']).batch.jurisdiction}. Check that the right "
                    f"{setup.unit} was pulled."
                )
    return entry


def _drawn_ballot(audit: Position, event: Json) -> int:
    index = integer(event["draw"], "The draw", 1, min(audit.available, MAX_DRAWS)) - 1
    ballot = audit.draws.ballot(index)
    if integer(event["ballot"], "The ballot", 1) != ballot:
        raise InputError(
            f"Draw {index + 1:,} is ballot {ballot:,}, but the entry is for ballot "
            f"{event['ballot']:,}."
        )
    if audit.setup.is_unlisted(ballot):
        raise InputError(f"Draw {index + 1:,} is in no manifest, and counts as not found.")
    if audit.round_of(index) in audit.totals:
        raise InputError("That round was entered as totals. Correct the totals instead.")
    return ballot


def on_entry(audit: Position, event: Json) -> None:
    ballot, marks = _drawn_ballot(audit, event), read_entry(audit.setup, event)
    if ballot in audit.entries:
        raise InputError(f"Draw {event['draw']:,} has an entry already. Correct it instead.")
    _store(audit, ballot, marks)
    audit.furthest = max(audit.furthest, event["draw"])
    advance(audit)
    compare_with_undone(audit)

    def undo() -> None:
        _erase(audit, ballot)
        recount_from(audit, audit.draws.first_draw[ballot])

    _remember_unless_compared(audit, undo)


def _remember_unless_compared(audit: Position, undo: Callable[[], None]) -> None:
    """A saved entry shows its discrepancy, so after that only a correction may change it."""
    if audit.setup.records is None:
        remember(audit, undo)


def _store(audit: Position, ballot: int, marks: Entry) -> None:
    audit.entries[ballot] = marks
    if audit.setup.replacement and not audit.setup.external:
        audit.standing.census.add(*audit.standing.contents(ballot, marks))


def _erase(audit: Position, ballot: int) -> None:
    marks = audit.entries.pop(ballot)
    if audit.setup.replacement and not audit.setup.external:
        audit.standing.census.remove(*audit.standing.contents(ballot, marks))


def on_correction(audit: Position, event: Json) -> None:
    ballot, marks = _drawn_ballot(audit, event), read_entry(audit.setup, event)
    if ballot not in audit.entries:
        raise InputError(f"Draw {event['draw']:,} has no entry to correct.")
    if audit.setup.records and not event["reason"].strip():
        raise InputError(
            "Give a reason: this entry has been compared with the machine's record.", "reason"
        )
    before, rounds, totals = audit.entries[ballot], list(audit.rounds), dict(audit.totals)

    def store(value: Entry) -> None:
        audit.rounds, audit.totals = list(rounds), dict(totals)
        _erase(audit, ballot)
        _store(audit, ballot, value)
        recount_from(audit, audit.draws.first_draw[ballot])

    with noting_changes(audit):
        store(marks)
    _remember_unless_compared(audit, lambda: store(before))


def on_totals(audit: Position, event: Json) -> None:
    if audit.setup.records:
        raise InputError("A comparison audit takes no totals: each draw is compared by itself.")
    if not audit.rounds:
        raise InputError("An audit that goes ballot by ballot takes no totals.")
    if audit.setup.has_local_contests:
        raise InputError(
            "A contest is held in some jurisdictions only, and totals hide where each draw fell. "
            "Enter single ballots."
        )
    index = integer(event["round"], "The round", 1, len(audit.rounds)) - 1
    round_ = audit.rounds[index]
    unlisted = audit.draws.unlisted(round_.start, round_.stop)
    tallies = read_totals(event, audit.setup.contests, round_.size - unlisted, unlisted)
    before = audit.totals.get(index)
    if before is None and any(
        ballot in audit.entries and audit.draws.first_draw[ballot] >= round_.start
        for ballot in audit.draws.ballots(round_.start, round_.stop)
    ):
        raise InputError("This round has single ballots entered, so it cannot take totals.")

    rounds, totals = list(audit.rounds), dict(audit.totals)

    def store(value: dict[int, list[Tally]]) -> None:
        audit.rounds, audit.totals = list(rounds), dict(value)
        recount_from(audit, round_.start)

    with noting_changes(audit, before is not None):
        store(totals | {index: tallies})
    if before is None:
        compare_with_undone(audit)
    remember(audit, lambda: store(totals))
