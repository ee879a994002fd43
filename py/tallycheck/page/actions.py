"""From what was typed to the event that records it."""

from ..audit.state import Audit
from ..errors import InputError, quoted
from ..quantities import whole
from ..strict_json import Json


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
        fresh_seed = audit.setup.seeds == "every-round"
        return event | {"number": len(audit.rounds) + 1, "size": size, "fresh_seed": fresh_seed}
    if kind == "totals":
        contests = [
            _counts(audit, index, typed, "totals") for index, typed in enumerate(action["contests"])
        ]
        reason = action["reason"].strip()
        return event | {
            "round": action["round"],
            "not_found": _not_found(action),
            "contests": contests,
            "reason": reason,
        }
    if kind == "hand_count":
        counts = [
            _counts(audit, index, typed, "count")
            if any(str(cell).strip() for cell in (*typed["votes"], typed["no_vote"]))
            else None
            for index, typed in enumerate(action["contests"])
        ]
        return event | {"contests": counts, "not_found": _not_found(action)}
    raise InputError(f"{quoted(kind)} is not an action.")


def _not_found(action: Json) -> int:
    return whole(action["not_found"] or 0, "not_found", label="Ballots not found")


def _counts(audit: Audit, contest: int, typed: Json, form: str) -> Json:
    names, field = audit.setup.contests[contest].candidates, f"{form}.{contest}"
    return {
        "votes": [
            whole(count, f"{field}.{index}", label=f"The count for {quoted(name)}")
            for index, (name, count) in enumerate(zip(names, typed["votes"], strict=True))
        ],
        "no_vote": whole(typed["no_vote"] or 0, f"{field}.no_vote", label="No valid vote"),
    }
