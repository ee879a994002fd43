"""The `sheets` command: a record's tally sheet out, and filled-in ones back."""

from collections.abc import Sequence
from datetime import UTC, datetime

from ..audit.record import open_record, record_text
from ..files.tables.reader import File
from ..result_types import SheetsResult
from . import lists
from .actions import event_for
from .forms import ListOptions


def sheets(
    record: File, filled: Sequence[File], boards: object, draws: object
) -> tuple[SheetsResult, str]:
    """The review, and the record with every entry that is not in doubt."""
    with record.named_in_errors():
        audit = open_record(record.data)
    options: ListOptions = {"boards": boards, "through": draws}
    review, actions, warnings = lists.merged_sheets(audit, options, filled)
    blank, now = lists.sheet_csv(audit, options), datetime.now(UTC).isoformat(timespec="seconds")
    for action in actions:
        audit.apply(event_for(audit, action, now))
    return {
        **review,
        "unit": audit.setup.units.noun,
        "ready": len(actions),
        "sheet": blank,
        "warnings": warnings,
    }, record_text(audit)
