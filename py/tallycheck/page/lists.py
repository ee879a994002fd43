"""Retrieval lists and tally sheets, out to the boards and back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypedDict

from ..audit.legacy import InStep
from ..audit.retrieval import Pull
from ..audit.state import Audit
from ..audit.units import Pile
from ..files.batch_sheets import RowPerBatch
from ..files.card_sheets import RowPerCard, RowPerContest
from ..files.tables.csv_text import csv_text
from ..files.tables.reader import File
from ..files.tally_sheets import (
    READ_BY,
    Merged,
    SheetContest,
    SheetCount,
    SheetLayout,
    SheetReading,
    UnitContest,
    audit_code,
)
from ..result_types import Ballot, SheetFile, SheetFindings
from .actions import AddedCountAction, EntryAction, TypedBatch, TypedReading
from .comparison_view import size_warnings
from .forms import ListOptions
from .wording import piles_text, pull_json
from .worklist import Worklist

PLACES = ("jurisdiction", "container", "tabulator", "batch", "position")
_SIGN = f"Under {READ_BY}, write both members' names on each row, joined by &."
_LOOK_AHEAD = 20_000


class ListRow(Ballot):
    team: str
    draws: Sequence[int]
    note: str


class Listing(TypedDict):
    round: int
    first: int
    last: int
    as_totals: bool
    teams: list[str]
    jurisdictions: list[str]
    rows: list[ListRow]


class SheetsReview(SheetFindings):
    actions: list[EntryAction | AddedCountAction]
    warnings: list[str]


def note(audit: Audit, pull: Pull) -> str:
    notes = [f"Drawn {len(pull.draws)} times"] if len(pull.draws) > 1 else []
    if pull.added:
        notes.append(f"Added by rule: {audit.extras.added[pull.ballot]}")
    if members := audit.extras.mixed.get(pull.ballot):
        notes.append(f"Combined: {audit.extras.name(*members)}")
    if pull.seen_before and pull.draws:
        again = ": read it again" if audit.asked(pull.draws[0] - 1) else ""
        seen = "Already pulled" if len(audit.contests) > 1 else "Seen"
        notes.append(f"{seen} in an earlier round{again}")
    return "; ".join(notes)


def of_team(work: Worklist) -> list[Pull]:
    return [pull for pull in work.listed if pull.belongs_to(work.options.get("team"))]


def listing(audit: Audit, options: ListOptions) -> Listing:
    work = Worklist(audit, options)
    counties = {
        pull.place.batch.jurisdiction: None for pull in work.listed if pull.place.batch.jurisdiction
    }
    return {
        "round": work.round,
        "first": min((pull.draws[0] for pull in work.pulls), default=1),
        "last": work.through or max((pull.draws[-1] for pull in work.pulls), default=0),
        "as_totals": any(work.round in contest.totals for contest in audit.contests),
        "teams": list({pull.team: None for pull in work.listed}),
        "jurisdictions": list(counties),
        "rows": [
            {
                **pull_json(audit, pull),
                "team": pull.team,
                "draws": pull.draws,
                "note": note(audit, pull),
            }
            for pull in of_team(work)
        ],
    }


def to_read(audit: Audit, pull: Pull) -> list[int]:
    """Of the contests that it was drawn for, those that still wait for it."""
    if isinstance(audit, InStep):
        return audit.asked(pull.draws[0] - 1)
    if pull.added:
        return audit.extras.uncounted(pull.ballot)
    served = ((index, audit.contests[index]) for index in pull.contests if index in audit.served)
    return [index for index, c in served if any(c.awaits(draw - 1) for draw in pull.draws)]


def _layouts(audit: Audit, pulls: Iterable[Pull]) -> list[SheetLayout]:
    """Those that can be merged. The first is the one that is handed out."""
    setup = audit.setup
    contests = [SheetContest(c.name, c.candidates, bool(c.cards)) for c in setup.contests]
    if setup.units.noun == "batch":
        return [RowPerBatch(contests, {pull.ballot: pull.place.batch.name for pull in pulls})]
    positions = {pull.ballot: "" if setup.external else str(pull.place.label) for pull in pulls}
    wide = RowPerCard(contests, positions)
    return [wide] if isinstance(audit, InStep) else [RowPerContest(contests, positions), wide]


def sheet_csv(audit: Audit, options: ListOptions) -> str:
    work = Worklist(audit, options)
    return sheet_of(audit, of_team(work), work.round)


def sheet_of(audit: Audit, pulls: Sequence[Pull], round_: int | None = None) -> str:
    """It asks for what is still to be read. An older audit's sheet also lists what is entered."""
    layout, is_older = _layouts(audit, pulls)[0], isinstance(audit, InStep)
    listed = [
        (pull, pull_json(audit, pull), asked)
        for pull in pulls
        if (asked := pull.contests if is_older else to_read(audit, pull))
    ]
    everything = range(len(audit.contests))
    shown = sorted({index for _, _, asked in listed for index in asked} or everything)
    advice = list(map(layout.advice, everything))
    used = [place for place in PLACES if any(ballot.get(place) for _, ballot, _ in listed)]
    header = ["Audit", "Round", "Board", *map(str.title, used), layout.number, "Draws"]
    header += ["Instructions", READ_BY, "Note"]
    rows: list[Sequence[object]] = [header + layout.headings(shown)]
    code = audit_code(audit.setup.fingerprint)
    number = (len(audit.rounds) if round_ is None else round_) or ""
    for pull, ballot, asked in listed:
        notes = [note(audit, pull), "Already entered" if ballot["entry"] else ""]
        notes += [advice[index] for index in asked]
        cells = [code, number, pull.board, *map(ballot.get, used), pull.ballot]
        cells += [" & ".join(map(str, pull.draws))]
        for blanks in layout.blanks(shown, asked):
            # The header stays in the first row, where programs look for it.
            told = f"{layout.instructions} {_SIGN}" if len(rows) == 1 else ""
            rows.append([*cells, told, "", "; ".join(filter(None, notes)), *blanks])
    return csv_text(rows)


def review_sheets(audit: Audit, options: ListOptions, files: Sequence[File]) -> SheetsReview:
    """What the sheets would add. Nothing is entered until the actions are sent back."""
    findings, actions, warnings = merged_sheets(audit, options, files)
    return {**findings, "actions": actions, "warnings": warnings}


def merged_sheets(
    audit: Audit, options: ListOptions, files: Sequence[File]
) -> tuple[SheetFindings, list[EntryAction | AddedCountAction], list[str]]:
    work = Worklist(audit, options)
    # Going ballot by ballot, a sheet may be from a longer list than the one now shown.
    longer = Worklist(audit, {**options, "through": work.through + _LOOK_AHEAD}) if files else work
    pulls = {pull.ballot: pull for pull in longer.listed}
    merged, read = _merged(audit, files, pulls)
    readings = merged.readings()
    actions: list[EntryAction | AddedCountAction] = []
    first_rows: list[Ballot] = []
    warnings = []
    for pull in sorted(map(pulls.__getitem__, readings), key=lambda pull: pull.draws):
        unit, draw = pull.ballot, min(pull.draws, default=0)
        counts = audit.extras.counts_of(unit)
        new = {i: r for i, r in readings[unit].items() if i not in counts}
        if not new:
            continue
        typed = {str(index): _typed(reading) for index, reading in new.items()}
        if pull.added:
            actions.append({"type": "added_count", "batch": unit, "readings": typed, "reason": ""})
        else:
            actions.append({"type": "entry", "draw": draw, "readings": typed})
        piles = {index: _pile(audit, (unit, index), reading) for index, reading in new.items()}
        if len(first_rows) < 5:
            first_rows.append({**pull_json(audit, pull), "entry": piles_text(audit.setup, piles)})
        label = f"Draw {draw:,}" if draw else "Added by rule"
        warnings += [f"{label}, {pull.place.batch.name}: {w}" for w in size_warnings(piles)]
    findings: SheetFindings = {
        "files": read,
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
    return findings, actions, warnings


def _merged(
    audit: Audit, files: Sequence[File], pulls: Mapping[int, Pull]
) -> tuple[Merged, list[SheetFile]]:
    merged = Merged(
        _layouts(audit, pulls.values()),
        audit.setup.fingerprint,
        {unit: pull.contests for unit, pull in pulls.items()},
        whole_units=isinstance(audit, InStep),
        check=lambda key, reading: _pile(audit, key, reading),
    )
    read: list[SheetFile] = [
        {"name": file.name, "sha256": file.sha256, "rows": merged.add(file)} for file in files
    ]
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
