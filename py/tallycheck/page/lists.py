"""Retrieval lists and tally sheets, out to the boards and back."""

from collections.abc import Iterable, Sequence
from typing import TypedDict

from ..audit.events import BatchCount, Entry, read_batch_count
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
from .actions import EntryAction, Marks, TypedBatch
from .comparison_view import size_warning
from .forms import ListOptions
from .wording import ballot_json, marks_text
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
        again = "" if pull.ballot in audit.entries else ": read it again"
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
        "first": work.start + 1,
        "last": work.stop,
        "as_totals": work.round - 1 in audit.totals,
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


def _contests(audit: Audit) -> list[SheetContest]:
    setup = audit.setup
    return [
        SheetContest(contest.name, contest.candidates, scope.covers)
        for contest, scope in zip(setup.contests, setup.scopes, strict=True)
    ]


def sheet_csv(audit: Audit, options: ListOptions) -> str:
    return sheet_of(audit, of_team(Worklist(audit, options)))


def sheet_of(audit: Audit, pulls: Sequence[Pull]) -> str:
    """It has columns only for the contests on these ballots."""
    contests = _contests(audit)
    number, columns = "Ballot", vote_columns(contests)
    if audit.setup.unit == "batch":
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
    stop = work.stop if audit.rounds else min(audit.available, work.stop + _LOOK_AHEAD)
    draws = {
        ballot: n
        for n, ballot in reversed(
            list(enumerate(audit.draws.ballots(work.start, stop), work.start + 1))
        )
        if not audit.setup.is_unlisted(ballot)
    }
    merged = _merged(audit, files, draws)
    known = merged.marks.keys() | audit.entries.keys()
    marked = sorted((draws[ballot], marks) for ballot, marks in merged.marks.items())
    findings: SheetFindings = {
        "files": [
            {"name": file.name, "sha256": file.sha256, "rows": rows}
            for file, rows in zip(files, merged.rows_by_file, strict=True)
        ],
        "conflicts": merged.conflicts,
        "unknown": merged.unknown,
        "missing": [
            ballot_json(audit, pull.draws[0]) for pull in work.pulls if pull.ballot not in known
        ],
        "left_out": [
            {"row": row.row, "reason": f"{row.reason} ({name})", "text": row.text}
            for name, row in merged.left_out
        ],
        "first_rows": [
            {
                **ballot_json(audit, draw),
                "entry": marks_text(audit, audit.draws.ballot(draw - 1), marks),
            }
            for draw, marks in marked[:5]
        ],
    }
    actions: list[EntryAction] = [
        {"type": "entry", "draw": draw, "marks": _as_typed(marks)} for draw, marks in marked
    ]
    warnings = [
        f"Draw {draws[unit]:,}, {audit.setup.place(unit).batch.name}: {warning}"
        for unit, marks in merged.marks.items()
        if (warning := size_warning(audit.setup, unit, marks))
    ]
    return findings, actions, warnings


def _merged(audit: Audit, files: Sequence[File], drawn: Iterable[int]) -> Merged[Entry]:
    setup, contests = audit.setup, _contests(audit)
    if setup.unit == "ballot":
        positions = {unit: "" if setup.external else setup.place(unit).label for unit in drawn}
        return merge_sheets(files, setup.fingerprint, contests, positions, audit.entries)

    def checked(ballots: int, votes: list[list[int]], not_listed: list[int]) -> Entry:
        count = {"ballots": ballots, "votes": votes, "not_listed": not_listed}
        return read_batch_count(count, setup.contests)

    names = {unit: setup.place(unit).batch.name for unit in drawn}
    return merge_batch_sheets(files, setup.fingerprint, contests, names, audit.entries, checked)


def _as_typed(entry: Entry) -> Marks | TypedBatch:
    if isinstance(entry, BatchCount):
        votes = list(map(list, entry.votes))
        return {"ballots": entry.ballots, "votes": votes, "not_listed": entry.not_listed}
    return None if entry is None else [m if m == "not listed" else list(m) for m in entry]
