"""Taking an event back, and noticing when second thoughts change a decision."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ...errors import InputError
from ...result_types import Outcome
from ...strict_json import Json, integer
from ..position import Change, Position


def on_undo(audit: Position, event: Json) -> None:
    if not audit.undoable:
        raise InputError("There is nothing to undo. A seed or a round's start cannot be undone.")
    number = audit.undoable[-1][0]
    integer(event["event"], "The event to undo", number, number)
    is_entry = audit.events[number - 1]["type"] == "entry"
    reached = len(audit.standing.checks), audit.decisions
    with noting_changes(audit, advice=not is_entry):
        audit.undoable.pop()[1]()
    if audit.undone is None and len(audit.standing.checks) < reached[0]:
        audit.undone = reached


def compare_with_undone(audit: Position) -> None:
    """Undoing figures and entering others is a correction by another route."""
    if audit.undone and (len(audit.standing.checks) >= audit.undone[0] or audit.is_confirmed):
        _note_changes(audit, audit.undone[1], advice=bool(audit.rounds))
        audit.undone = None


def remember(audit: Position, undo: Callable[[], None]) -> None:
    audit.undoable.append((audit.event_number, undo))


@contextmanager
def noting_changes(audit: Position, watch: bool = True, advice: bool = True) -> Iterator[None]:
    before = audit.decisions if watch else []
    yield
    _note_changes(audit, before, advice)


def _note_changes(audit: Position, before: Sequence[Outcome], advice: bool) -> None:
    for contest, earlier in enumerate(before):
        pair = earlier, audit.decision(contest)
        if pair[0] != pair[1] and (advice or "confirm" in pair):
            audit.changes.append(Change(audit.event_number, contest, *pair))
