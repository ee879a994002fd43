"""The event that ends an audit without the sample's help."""

from ...errors import InputError
from ...strict_json import Json
from ..hand_count import contradiction, read_counts
from ..position import Position
from .undo import remember


def on_hand_count(audit: Position, event: Json) -> None:
    contests, is_first_form = audit.setup.contests, "not_found" not in event
    if is_first_form and audit.setup.version > 1:
        raise InputError('The event lacks "not_found".')
    counts = read_counts(event, contests, audit.setup.scopes)
    for index, (contest, count) in enumerate(zip(contests, counts, strict=True)):
        # Version 1 accepted these faults. Its records still open, and `verify` names them.
        is_settled = audit.decision(index) in ("confirm", "counted")
        fault = count and contradiction(count, contest, audit.seen(index))
        if is_first_form:
            is_settled, fault = is_settled or audit.standing.passes_test(index), None
        if count is None and not is_settled:
            raise InputError(
                f"{contest.name} is not confirmed, so it needs its hand count.",
                f"count.{index}",
            )
        must_say = contest.votes_allowed > 1 and audit.setup.version > 2
        if count and count.counted is None and must_say:
            raise InputError(
                f"{contest.name}: say how many ballots were counted. With several marks on a "
                "ballot, the votes do not show it.",
                f"count.{index}.counted",
            )
        if fault:
            raise InputError(f"{fault} Correct whichever is wrong.", f"count.{index}")
    audit.hand_count = counts
    remember(audit, lambda: setattr(audit, "hand_count", None))
