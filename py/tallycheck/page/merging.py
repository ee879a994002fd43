"""What the sheets that come back from the boards would add to an audit."""

from collections.abc import Mapping, Sequence

from ..audit.legacy import InStep
from ..audit.retrieval import Pull
from ..audit.state import Audit
from ..audit.units import Pile
from ..errors import InputError
from ..files.archives import unpack
from ..files.tables.reader import File
from ..files.tables.rows import LeftOut, plain_count
from ..files.tally_sheets import (
    Merged,
    SheetCount,
    SheetReaders,
    SheetReading,
    UnitContest,
)
from ..result_types import Ballot, SheetFile, SheetFindings
from .actions import AddedCountAction, BoardsAction, EntryAction, Readers, TypedBatch, TypedReading
from .comparison_view import size_warnings
from .forms import ListOptions
from .lists import boards_to_record, sheet_layouts, to_read
from .wording import piles_text, pull_json
from .worklist import Worklist

_LOOK_AHEAD = 20_000
_TABLES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".ods")


class SheetsReview(SheetFindings):
    boards: list[BoardsAction]  # to be recorded before the entries
    actions: list[EntryAction | AddedCountAction]
    ready: int  # units, each of which has an action for every board that read it
    warnings: list[str]


def review_sheets(audit: Audit, options: ListOptions, files: Sequence[File]) -> SheetsReview:
    """What the sheets would add. Nothing is entered until the actions are sent back."""
    work = Worklist(audit, options)
    # Going ballot by ballot, a sheet may be from a longer list than the one now shown.
    longer = Worklist(audit, {**options, "through": work.through + _LOOK_AHEAD}) if files else work
    pulls = {pull.ballot: pull for pull in longer.listed}
    merged, read = _merged(audit, files, pulls, work.round)
    readings = merged.readings()
    actions: list[EntryAction | AddedCountAction] = []
    first_rows: list[Ballot] = []
    warnings, ready = [], 0
    is_shared = work.boards > 1 or any(r.board not in ("", "1") for r in merged.readers.values())
    for pull in sorted(map(pulls.__getitem__, readings), key=lambda pull: pull.draws):
        unit, draw = pull.ballot, min(pull.draws, default=0)
        counts = audit.extras.counts_of(unit)
        new = {i: r for i, r in readings[unit].items() if i not in counts}
        if not new:
            continue
        ready += 1
        parts: dict[SheetReaders | None, dict[str, TypedReading]] = {}
        for index, reading in new.items():
            readers = merged.readers[unit, index]
            is_named = readers.members or (is_shared and readers.board)
            key = readers if is_named and not isinstance(audit, InStep) else None
            parts.setdefault(key, {})[str(index)] = _typed(reading)
        actions += [_action(pull, typed, key) for key, typed in parts.items()]
        piles = {index: _pile(audit, (unit, index), reading) for index, reading in new.items()}
        if len(first_rows) < 5:
            first_rows.append({**pull_json(audit, pull), "entry": piles_text(audit.setup, piles)})
        label = f"Draw {draw:,}" if draw else "Added by rule"
        warnings += [f"{label}, {pull.place.batch.name}: {w}" for w in size_warnings(piles)]
    return {
        "boards": boards_to_record(audit, options) if actions else [],
        "actions": actions,
        "ready": ready,
        "warnings": warnings,
        "files": read,
        "foreign": merged.foreign,
        "conflicts": merged.conflicts,
        "unknown": merged.unknown,
        "missing": [
            pull_json(audit, pull)
            for pull in work.listed
            if any(index not in readings.get(pull.ballot, ()) for index in to_read(audit, pull))
        ],
        "left_out": [
            {"row": row.row, "reason": row.reason, "text": row.text} for row in merged.left_out
        ],
        "first_rows": first_rows,
    }


def _action(
    pull: Pull, readings: dict[str, TypedReading], readers: SheetReaders | None
) -> EntryAction | AddedCountAction:
    action: EntryAction | AddedCountAction
    if pull.added:
        action = {"type": "added_count", "batch": pull.ballot, "readings": readings, "reason": ""}
    else:
        action = {"type": "entry", "draw": pull.draws[0], "readings": readings}
    if readers:
        number = plain_count(readers.board)
        board = pull._replace(board=number).team if number else readers.board
        action["by"] = Readers(board=board, members=list(readers.members))
    return action


def _read(merged: Merged, given: File) -> SheetFile:
    """A ZIP may be a whole packet sent back, so what is no sheet in it does not stop the rest."""
    unpacked = unpack([given])
    if not unpacked.archives:
        return {"name": given.name, "sha256": given.sha256, "rows": merged.add(given)}
    merged.foreign += [f"{file.name} is {why}." for file, why in unpacked.set_aside]
    rows = 0
    for file in unpacked.files:
        try:
            if file.name.lower().endswith(_TABLES):
                rows += merged.add(file)
            else:
                merged.left_out.append(LeftOut(1, f"not a sheet ({file.name})", ""))
        except InputError as error:
            merged.foreign.append(str(error))
    return {"name": given.name, "sha256": given.sha256, "rows": rows}


def _merged(
    audit: Audit, files: Sequence[File], pulls: Mapping[int, Pull], round_: int
) -> tuple[Merged, list[SheetFile]]:
    merged = Merged(
        sheet_layouts(audit, pulls.values()),
        audit.setup.fingerprint,
        round_,
        {unit: pull.contests for unit, pull in pulls.items()},
        whole_units=isinstance(audit, InStep),
        check=lambda key, reading: _pile(audit, key, reading),
    )
    read = [_read(merged, file) for file in files]
    for unit, readings in merged.readings().items():
        aside = audit.extras.aside.get(unit, {})
        for index, reading in readings.items():
            entered = audit.contests[index].entries.get(unit) or aside.get(index)
            if entered and entered != _pile(audit, (unit, index), reading):
                merged.conflict((unit, index), "the audit's own entry")
    return merged, read


def _typed(reading: SheetReading) -> TypedReading:
    if isinstance(reading, SheetCount):
        ballots, votes, not_listed, cards = reading
        count: TypedBatch = {"ballots": ballots, "votes": votes, "not_listed": not_listed}
        return count if cards is None else {**count, "cards": cards}
    return reading


def _pile(audit: Audit, key: UnitContest, reading: SheetReading) -> Pile:
    unit, index = key
    return audit.setup.units.read(_typed(reading), unit, audit.setup.contests[index])
