"""From what was typed to the event that records it."""

from ..audit.shape import Json
from ..audit.state import Audit
from ..errors import InputError, quoted
from ..quantities import whole


def event_for(audit: Audit, action: Json, at: str) -> Json:
    kind = action["type"]
    event = {"type": kind, "at": at}
    if kind == "seed":
        return event | {"seed": action["seed"]}
    if kind in ("entry", "correction"):
        ballot = audit.draws.ballot(whole(action["draw"], "draw", 1, audit.available) - 1)
        event |= {"draw": action["draw"], "ballot": ballot, "marks": action["marks"]}
        return event | ({"reason": action["reason"].strip()} if kind == "correction" else {})
    if kind == "undo":
        return event | {"event": audit.undoable[-1][0] if audit.undoable else 0}
    if kind == "round":
        most = audit.setup.most_draws - audit.prefix
        size = whole(action["size"], "size", 1, most, "The round's size")
        fresh_seed = audit.setup.method.round_only and size != audit.size_by_rule()
        return event | {"number": len(audit.rounds) + 1, "size": size, "fresh_seed": fresh_seed}
    if kind == "totals":
        contests = [
            {
                "votes": _votes(audit, index, typed["votes"], "totals"),
                "no_vote": whole(
                    typed["no_vote"] or 0, f"totals.{index}.no_vote", label="No valid vote"
                ),
            }
            for index, typed in enumerate(action["contests"])
        ]
        not_found = whole(action["not_found"] or 0, "not_found", label="Ballots not found")
        reason = action["reason"].strip()
        return event | {
            "round": action["round"],
            "not_found": not_found,
            "contests": contests,
            "reason": reason,
        }
    if kind == "hand_count":
        counts = [
            _votes(audit, index, typed, "count")
            if any(str(cell).strip() for cell in typed)
            else None
            for index, typed in enumerate(action["contests"])
        ]
        return event | {"contests": counts}
    raise InputError(f"{quoted(kind)} is not an action.")


def _votes(audit: Audit, contest: int, typed: list[str], field: str) -> list[int]:
    names = audit.setup.contests[contest].candidates
    return [
        whole(count, f"{field}.{contest}.{index}", label=f"The count for {quoted(name)}")
        for index, (name, count) in enumerate(zip(names, typed, strict=True))
    ]
