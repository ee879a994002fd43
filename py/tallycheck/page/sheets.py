"""The `sheets` command: a record's tally sheet out, and filled-in ones back."""

from collections.abc import Sequence
from datetime import UTC, datetime

from .. import progress
from ..audit.lost_order import lost_order
from ..audit.paper_read import drawn_paper
from ..audit.record import open_record, record_text
from ..audit.results import contest_result, overall
from ..audit.state import Audit
from ..files.tables.reader import File
from ..garbage_collector import collector_paused
from ..result_types import SheetsResult
from . import lists
from .actions import Action, event_for
from .comparison_view import discrepancies_since
from .forms import ListOptions
from .merging import review_sheets


def apply_now(audit: Audit, actions: Sequence[Action]) -> None:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    for done, action in enumerate(actions):
        progress.report("Entering", done, len(actions))
        audit.apply(event_for(audit, action, now))


@collector_paused()
def sheets(
    record: File, filled: Sequence[File], boards: object, draws: object, is_kept: bool
) -> tuple[SheetsResult, str]:
    """The review, and the record with every entry that is not in doubt.

    Unless that record `is_kept`, the entries are only tried: no discrepancy is told, and its text
    is empty.
    """
    with record.named_in_errors():
        audit = open_record(record.data)
    options: ListOptions = {"boards": boards, "through": draws}
    review = review_sheets(audit, options, filled)
    blank = lists.sheet_csv(audit, options)
    before, warnings = len(audit.events), review["warnings"]
    sharing = review["boards"] if filled else lists.boards_to_record(audit, options)
    apply_now(audit, [*sharing, *review["actions"]])
    if audit.awaits_seed:
        warnings.append("This record awaits its seed, so it has nothing to list yet.")
    found = discrepancies_since(audit, before) if is_kept else []
    return {
        "files": review["files"],
        "foreign": review["foreign"],
        "conflicts": review["conflicts"],
        "unknown": review["unknown"],
        "missing": review["missing"],
        "left_out": review["left_out"],
        "first_rows": review["first_rows"],
        "unit": audit.setup.units.noun,
        "ready": review["ready"],
        "decision": overall(audit.decisions),
        "contests": [
            {
                "name": own.contest.name,
                "decision": own.decision,
                "p_value": contest_result(own)["p_value"],
            }
            for own in audit.contests
        ],
        "discrepancies": [
            (f"Draw {row['draw']:,}" if row["draw"] else "Added by rule")
            + f", {audit.setup.units.noun} {row['ballot']:,}, {difference}"
            for row in found
            for difference in row["differences"]
        ],
        "differed": drawn_paper(audit).differences() if found else "",
        "sheet": blank,
        "warnings": warnings + (lost_order(audit) if is_kept else []),
    }, record_text(audit) if is_kept else ""
