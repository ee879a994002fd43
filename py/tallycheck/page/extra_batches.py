"""What the screens say of batches added by rule, and of batches found mixed."""

from typing import TypedDict

from ..audit.batch_rules import find_batches, read_members
from ..audit.state import Audit
from .actions import AddedCountAction, CombinedAction, event_for
from .comparison_view import CheckedBatch, size_warnings
from .wording import extra_piles, piles_text


class Countable(TypedDict):
    """One added batch, or the members of a combination."""

    batches: list[int]
    name: str
    contests: list[int]  # to be counted
    with_cards: list[int]  # of those, the ones whose cards are counted too
    is_correction: bool


class AddedBatch(Countable):
    why: str
    is_waiting: bool
    count: str
    differences: list[str]


class ExtrasView(TypedDict):
    added: list[AddedBatch]
    combined: list[str]
    corrections: list[str]


def extras_view(audit: Audit) -> ExtrasView:
    extras, added = audit.extras, list[AddedBatch]()
    for unit, why in sorted(extras.added.items()):
        waiting, counts = extras.uncounted(unit), extras.counts_of(unit)
        held = extras.held_in(unit) if unit not in extras.mixed else []
        contests = waiting or [index for index in held if index in extras.aside.get(unit, ())]
        added.append(
            {
                "batches": [unit],
                "name": extras.name(unit),
                "contests": contests,
                "with_cards": _with_cards(audit, contests),
                "is_correction": not waiting,
                "why": why,
                "is_waiting": bool(waiting),
                "count": piles_text(audit.setup, counts) if counts else "",
                "differences": extras.differences(unit),
            }
        )
    firsts = sorted({members[0] for members in extras.mixed.values()})
    combined = [piles_text(audit.setup, extras.counts_of(unit)) for unit in firsts]
    return {"added": added, "combined": combined, "corrections": extras.corrections}


def find_combined(audit: Audit, names: str) -> Countable:
    extras, batches = audit.extras, audit.setup.manifest.batches
    members = read_members(find_batches(names.split("+"), batches, "batches"), batches, "batches")
    return {
        "batches": list(members),
        "name": extras.name(*members),
        "contests": extras.held_in(*members),
        "with_cards": _with_cards(audit, extras.held_in(*members)),
        "is_correction": any(map(extras.counts_of, members)),
    }


def _with_cards(audit: Audit, contests: list[int]) -> list[int]:
    return [index for index in contests if audit.setup.contests[index].cards]


def check_extra(audit: Audit, action: AddedCountAction | CombinedAction) -> CheckedBatch:
    """Against the manifest alone, so that a count cannot be tried against the machine's."""
    event = event_for(audit, action, "")
    audit.extras.read(event)
    piles = extra_piles(audit, event)
    return {"text": piles_text(audit.setup, piles), "warnings": size_warnings(piles)}
