"""Retrieval lists and tally sheets, out to the boards and back."""

from collections.abc import Sequence
from typing import TypedDict

from ..audit.events import BatchCount
from ..audit.retrieval import Pull
from ..audit.state import Audit
from ..files.tables.csv_text import csv_text
from ..files.tables.reader import File
from ..files.tally_sheets import VOTE_PREFIX, SheetContest, audit_code, merge_sheets
from ..result_types import Ballot, SheetFindings
from .actions import EntryAction
from .forms import ListOptions
from .wording import ballot_json, marks_text
from .worklist import Worklist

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


def _note(audit: Audit, pull: Pull) -> str:
    notes = [f"Drawn {len(pull.draws)} times"] if len(pull.draws) > 1 else []
    if pull.seen_before:
        again = "" if pull.ballot in audit.entries else ": read it again"
        notes.append(f"Seen in an earlier round{again}")
    return "; ".join(notes)


def _of_team(work: Worklist) -> list[Pull]:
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
                "note": _note(audit, pull),
            }
            for pull in _of_team(work)
        ],
    }


def sheet_csv(audit: Audit, options: ListOptions) -> str:
    work, contests = Worklist(audit, options), audit.setup.contests
    places = ("jurisdiction", "container", "tabulator", "batch", "position")
    pulls = _of_team(work)
    ballots = [ballot_json(audit, pull.draws[0]) for pull in pulls]
    used = [place for place in places if any(ballot.get(place) for ballot in ballots)]
    header = ["Audit", "Board", *map(str.title, used), "Ballot", "Draws", "Note"]
    code = audit_code(audit.setup.fingerprint)
    rows = [
        [
            *(code, pull.board, *(ballot.get(place) for place in used), pull.ballot),
            " & ".join(map(str, pull.draws)),
            "; ".join(
                filter(None, [_note(audit, pull), "Already entered" if ballot["entry"] else ""])
            ),
            *[""] * len(contests),
        ]
        for pull, ballot in zip(pulls, ballots, strict=True)
    ]
    return csv_text([[*header, *(VOTE_PREFIX + contest.name for contest in contests)], *rows])


def review_sheets(audit: Audit, options: ListOptions, files: Sequence[File]) -> SheetsReview:
    """What the sheets would add. Nothing is entered until the actions are sent back."""
    findings, actions = merged_sheets(audit, options, files)
    return {**findings, "actions": actions}


def merged_sheets(
    audit: Audit, options: ListOptions, files: Sequence[File]
) -> tuple[SheetFindings, list[EntryAction]]:
    work = Worklist(audit, options)
    # Going ballot by ballot, a sheet may be from a longer list than the one now shown.
    stop = work.stop if audit.rounds else min(audit.available, work.stop + _LOOK_AHEAD)
    draws = {
        ballot: n
        for n, ballot in reversed(
            list(enumerate(audit.draws.ballots(work.start, stop), work.start + 1))
        )
    }
    positions = {ballot: ballot_json(audit, n).get("position", "") for ballot, n in draws.items()}
    contests = [SheetContest(contest.name, contest.candidates) for contest in audit.setup.contests]
    entered = {b: e for b, e in audit.entries.items() if not isinstance(e, BatchCount)}
    merged = merge_sheets(files, audit.setup.fingerprint, contests, positions, entered)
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
            {**ballot_json(audit, draw), "entry": marks_text(audit, marks)}
            for draw, marks in marked[:5]
        ],
    }
    return findings, [
        {"type": "entry", "draw": draw, "marks": None if marks is None else list(map(list, marks))}
        for draw, marks in marked
    ]
