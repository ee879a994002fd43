"""Applies events to an audit, refusing any that would break its method's proof."""

from collections.abc import Callable

from ..errors import InputError
from ..strict_json import Json, digest
from .events import read_event
from .handlers.full_count import on_hand_count
from .handlers.readings import on_correction, on_entry, on_totals
from .handlers.seeds_and_rounds import on_round, on_seed
from .handlers.undo import on_undo
from .position import Position

MAX_EVENTS = 2_000_000
_HANDLERS: dict[str, Callable[[Position, Json], None]] = {
    "seed": on_seed,
    "round": on_round,
    "entry": on_entry,
    "correction": on_correction,
    "totals": on_totals,
    "hand_count": on_hand_count,
    "undo": on_undo,
}


class Audit(Position):
    """An event that is refused leaves the audit as it was."""

    def apply(self, value: object) -> Json:
        """Returns the event with its place in the hash chain."""
        event = {key: part for key, part in read_event(value).items() if key != "hash"}
        if len(self.events) >= MAX_EVENTS:
            raise InputError(f"An audit may hold at most {MAX_EVENTS:,} events.")
        if self.hand_count is not None and event["type"] != "undo":
            raise InputError("The audit has ended with a hand count. Undo that first.")
        if self.awaits_seed and event["type"] not in ("seed", "hand_count", "undo"):
            raise InputError("The seed must be entered first.")
        _HANDLERS[event["type"]](self, event)
        event["hash"] = self.last_hash = digest(event, self.last_hash)
        self.events.append(event)
        return event
