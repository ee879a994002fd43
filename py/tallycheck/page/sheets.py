"""The `sheets` command: a record's tally sheet out, and filled-in ones back."""

from collections.abc import Sequence
from datetime import UTC, datetime

from .. import progress
from ..audit.record import open_record, record_text
from ..audit.results import contest_result, overall
from ..audit.state import Audit
from ..files.tables.reader import File
from ..result_types import SheetsResult
from . import lists
from .actions import Action, event_for
from .forms import ListOptions


def apply_now(audit: Audit, actions: Sequence[Action]) -> None:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    for done, action in enumerate(actions):
        progress.report("Entering", done, len(actions))
        audit.apply(event_for(audit, action, now))


def sheets(
    record: File, filled: Sequence[File], boards: object, draws: object
) -> tuple[SheetsResult, str]:
    """The review, and the record with every entry that is not in doubt."""
    with record.named_in_errors():
        audit = open_record(record.data)
    options: ListOptions = {"boards": boards, "through": draws}
    review, actions, warnings = lists.merged_sheets(audit, options, filled)
    blank = lists.sheet_csv(audit, options)
    apply_now(audit, actions)
    if audit.awaits_seed:
        warnings.append("This record awaits its seed, so it has nothing to list yet.")
    return {
        **review,
        "unit": audit.setup.units.noun,
        "ready": len(actions),
        "decision": overall(audit.decisions),
        "contests": [
            {
                "name": own.contest.name,
                "decision": own.decision,
                "p_value": contest_result(own)["p_value"],
            }
            for own in audit.contests
        ],
        "sheet": blank,
        "warnings": warnings,
    }, record_text(audit)
