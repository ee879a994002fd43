"""Retrieval lists and tally sheets, out to the boards and back."""

from collections.abc import Sequence
from typing import Any, TypedDict

from ..audit.retrieval import Pull
from ..audit.state import Audit
from ..files.batch_sheets import NUMBER, count_columns, merge_batch_sheets
from ..files.tables.csv_text import csv_text
from ..files.tables.reader import File
from ..files.tally_sheets import (
    NOT_ASKED,
    Merged,
    SheetContest,
    audit_code,
    merge_sheets,
    vote_columns,
)
from ..result_types import Ballot, SheetFindings
from .actions import EntryAction, TypedReading, event_for
from .comparison_view import size_warnings
from .forms import ListOptions
from .wording import ballot_json, piles_text
from .worklist import Worklist

PLACES = ("jurisdiction", "container", "tabulator", "batch", "position")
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
    actions: list[EntryAction]
    warnings: list[str]


def note(audit: Audit, pull: Pull) -> str:
    notes = [f"Drawn {len(pull.draws)} times"] if len(pull.draws) > 1 else []
    if pull.seen_before:
        again = ": read it again" if audit.asked(pull.draws[0] - 1) else ""
        notes.append(f"Seen in an earlier round{again}")
    return "; ".join(notes)


def of_team(work: Worklist) -> list[Pull]:
    return [pull for pull in work.pulls if pull.belongs_to(work.options.get("team"))]


def listing(audit: Audit, options: ListOptions) -> Listing:
    work = Worklist(audit, options)
    counties = {
        pull.place.batch.jurisdiction: None for pull in work.pulls if pull.place.batch.jurisdiction
    }
    return {
        "round": work.round,
        "first": min((pull.draws[0] for pull in work.pulls), default=1),
        "last": work.through or max((pull.draws[-1] for pull in work.pulls), default=0),
        "as_totals": any(work.round in contest.totals for contest in audit.contests),
        "teams": list({pull.team: None for pull in work.pulls}),
        "jurisdictions": list(counties),
        "rows": [
            {
                **ballot_json(audit, pull.draws[0]),
                "team": pull.team,
                "draws": pull.draws,
                "note": note(audit, pull),
            }
            for pull in of_team(work)
        ],
    }


def _contests(audit: Audit, pulls: Sequence[Pull]) -> list[SheetContest]:
    return [
        SheetContest(
            c.name, c.candidates, {p.ballot for p in pulls if i in p.contests}.__contains__
        )
        for i, c in enumerate(audit.setup.contests)
    ]


def sheet_csv(audit: Audit, options: ListOptions) -> str:
    return sheet_of(audit, of_team(Worklist(audit, options)))


def sheet_of(audit: Audit, pulls: Sequence[Pull]) -> str:
    """It has columns only for the contests on these ballots."""
    contests = _contests(audit, pulls)
    number, columns = "Ballot", vote_columns(contests)
    if audit.setup.units.noun == "batch":
        number, columns = NUMBER, count_columns(contests)
    if pulls:
        columns = [c for c in columns if any(c.is_asked(pull.ballot) for pull in pulls)]
    blanks = [column.heading for column in columns]
    ballots = [ballot_json(audit, pull.draws[0]) for pull in pulls]
    used = [place for place in PLACES if any(ballot.get(place) for ballot in ballots)]
    header = ["Audit", "Board", *map(str.title, used), number, "Draws", "Note", *blanks]
    code = audit_code(audit.setup.fingerprint)
    rows = [
        [
            *(code, pull.board, *(ballot.get(place) for place in used), pull.ballot),
            " & ".join(map(str, pull.draws)),
            "; ".join(
                filter(None, [note(audit, pull), "Already entered" if ballot["entry"] else ""])
            ),
            *("" if column.is_asked(pull.ballot) else NOT_ASKED for column in columns),
        ]
        for pull, ballot in zip(pulls, ballots, strict=True)
    ]
    return csv_text([header, *rows])


def review_sheets(audit: Audit, options: ListOptions, files: Sequence[File]) -> SheetsReview:
    """What the sheets would add. Nothing is entered until the actions are sent back."""
    findings, actions, warnings = merged_sheets(audit, options, files)
    return {**findings, "actions": actions, "warnings": warnings}


def merged_sheets(
    audit: Audit, options: ListOptions, files: Sequence[File]
) -> tuple[SheetFindings, list[EntryAction], list[str]]:
    work = Worklist(audit, options)
    # Going ballot by ballot, a sheet may be from a longer list than the one now shown.
    longer = Worklist(audit, {**options, "through": work.through + _LOOK_AHEAD})
    pulls = {pull.ballot: pull for pull in longer.pulls}
    merged = _merged(audit, files, pulls)
    actions: list[EntryAction] = []
    first_rows: list[Ballot] = []
    warnings = []
    for pull in sorted(map(pulls.__getitem__, merged.marks), key=lambda pull: pull.draws):
        marks, draw = merged.marks[pull.ballot], pull.draws[0]
        readings = {str(index): None if marks is None else marks[index] for index in pull.contests}
        action: EntryAction = {"type": "entry", "draw": draw, "readings": readings}
        piles, entered = audit.piles_in(event_for(audit, action, "")), audit.entries_of(pull.ballot)
        text = piles_text(audit.setup, piles)
        if any(entered.get(index, pile) != pile for index, pile in piles.items()):
            merged.conflicts.append(
                f"Ballot {pull.ballot:,}: the sheet says “{text}”, which differs from the "
                "audit's own entry."
            )
        elif new := {key: value for key, value in readings.items() if int(key) not in entered}:
            actions.append({**action, "readings": new})
            if len(first_rows) < 5:
                first_rows.append({**ballot_json(audit, draw), "entry": text})
            warnings += [
                f"Draw {draw:,}, {pull.place.batch.name}: {w}" for w in size_warnings(piles)
            ]
    findings: SheetFindings = {
        "files": [
            {"name": file.name, "sha256": file.sha256, "rows": rows}
            for file, rows in zip(files, merged.rows_by_file, strict=True)
        ],
        "conflicts": merged.conflicts,
        "unknown": merged.unknown,
        "missing": [
            ballot_json(audit, pull.draws[0])
            for pull in work.pulls
            if pull.ballot not in merged.marks and audit.asked(pull.draws[0] - 1)
        ],
        "left_out": [
            {"row": row.row, "reason": f"{row.reason} ({name})", "text": row.text}
            for name, row in merged.left_out
        ],
        "first_rows": first_rows,
    }
    return findings, actions, warnings


def _merged(audit: Audit, files: Sequence[File], pulls: dict[int, Pull]) -> Merged[Any]:
    setup, contests = audit.setup, _contests(audit, list(pulls.values()))
    if setup.units.noun == "ballot":
        positions = {unit: "" if setup.external else p.place.label for unit, p in pulls.items()}
        merged: Merged[Any] = merge_sheets(files, setup.fingerprint, contests, positions, {})
        for unit, marks in merged.marks.items():
            merged.marks[unit] = marks and [m if m == "not listed" else list(m) for m in marks]
        return merged

    def checked(ballots: int, votes: list[list[int]], others: list[int]) -> list[TypedReading]:
        counts: list[TypedReading] = [
            {"ballots": ballots, "votes": own, "not_listed": other}
            for own, other in zip(votes, others, strict=True)
        ]
        for count, contest in zip(counts, setup.contests, strict=True):
            setup.units.read(count, 1, contest)
        return counts

    names = {unit: pull.place.batch.name for unit, pull in pulls.items()}
    return merge_batch_sheets(files, setup.fingerprint, contests, names, {}, checked)
