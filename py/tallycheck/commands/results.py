"""Reported results, with everything a person should see before accepting them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, NotRequired, TypedDict, get_args

from ..audit.outcomes import Needs, read_needs, ruling
from ..errors import InputError, quoted
from ..files.results.areas import chosen_sheets
from ..files.results.edits import Edit, EditAction, apply_edits
from ..files.results.lines import ContestAsRead, Extract
from ..files.results.pointed_sums import read_pointed
from ..files.results.reported import ParsedResults, read_results
from ..files.tables.reader import File
from ..result_types import ResultsResult, ReviewedContest
from .forms import ResultsEdit, ResultsFlags
from .results_sheet import HOW_TO_POINT, first_rows, is_pointed, pointing_of, sheets_of
from .uploads import left_out_json, row_numbers

_IN_FAVOUR = re.compile(r"^(yes|for|approved?|in favou?r)\b|\byes$", re.IGNORECASE)
TypedNames = str | Sequence[str]
Pairs = TypedNames | Mapping[str, str | int]


class ResultsReview(TypedDict):
    is_table: bool
    problem: NotRequired[str]
    results: NotRequired[ResultsResult]


def flagged_edits(given: Mapping[EditAction, Pairs]) -> Iterator[Edit]:
    """From the command's flags, in the order given."""
    for action, asked in given.items():
        if isinstance(asked, Mapping):
            yield from (Edit(action, name, str(value)) for name, value in asked.items())
            continue
        for text in [asked] if isinstance(asked, str) else map(str, asked):
            if action not in ("merge", "set"):
                yield Edit(action, text)
            elif "=" in text:
                name, _, value = text.rpartition("=")
                yield Edit(action, name.strip(), value.strip())
            else:
                form = "NAME=VOTES" if action == "set" else "NAME=OTHER"
                raise InputError(f"--{action}: {quoted(text)} must be written {form}.", action)


def _one_for_each_row(edits: Sequence[Edit]) -> Iterator[Edit]:
    for edit in edits:
        if edit.action not in ("keep_rows", "skip_rows"):
            yield edit
            continue
        for row in sorted(row_numbers(edit.name, edit.action)):
            yield edit._replace(name=str(row))


class _Outcome(NamedTuple):
    winners: list[str]
    margin: int | None = None  # the last seat's lead
    words: str | None = None  # where it is not simply that the most votes win


def _needed_by(contest: ContestAsRead) -> str | None:
    """The choice that must exceed a measure's share."""
    needs = read_needs(contest.needs)
    if not needs or needs.runoff:
        return None
    return next((name for name in contest.votes if _IN_FAVOUR.search(name)), None)


def _outcome(contest: ContestAsRead) -> _Outcome:
    """Those who win outright. Nobody wins a seat that is tied."""
    if contest.problem:
        return _Outcome([])
    if contest.doubts:
        return _Outcome([], None, "This reading is in doubt, so no winner is given.")
    if contest.ranked:
        return _Outcome([], None, "The contest is ranked, so no winner follows from these totals.")
    seats, votes = contest.seats or 1, contest.votes
    order = sorted(votes, key=lambda name: -votes[name])
    if len(order) <= seats:
        return _Outcome(order)
    if needs := read_needs(contest.needs):
        return _outcome_by_share(contest, needs)
    best_loser = votes[order[seats]]
    winners = [name for name in order if votes[name] > best_loser]
    return _Outcome(winners, votes[order[seats - 1]] - best_loser)


def _outcome_by_share(contest: ContestAsRead, needs: Needs) -> _Outcome:
    first = _needed_by(contest)
    if needs.of_ballots or not (first or needs.runoff):
        return _Outcome([], None, f"It takes {needs} to win, so no winner is given.")
    names = sorted(contest.votes, key=lambda name: name != first)
    found = ruling(names, [contest.votes[name] for name in names], 0, 1, needs)
    if not found:
        return _Outcome([], None, f"It takes {needs} to win, and the votes are on the line.")
    winners = [names[winner] for winner in found.winners]
    return _Outcome(winners if len(winners) == 1 else [], None, f"{found.words}.")


def _contest_json(found: ContestAsRead) -> ReviewedContest:
    winners, margin, outcome = _outcome(found)
    proves_nothing = found.doubts and found.own_totals == "agree"
    return {
        "name": found.name,
        # In order of name, since the order of votes would show a blind audit its result.
        "candidates": [
            {"name": name, "votes": found.votes[name]}
            for name in sorted(found.votes, key=str.casefold)
        ],
        "total": sum(found.votes.values()),
        "left_out": [left_out_json(row) for row in found.left_out],
        "warnings": found.warnings,
        "problem": found.problem,
        "seats": found.seats,
        "winners": winners,
        "margin": margin,
        "own_totals": "absent" if proves_nothing else found.own_totals,
        "guesses": found.guesses,
        "set_aside": [{"name": n, "votes": v, "reason": why} for n, v, why in found.set_aside],
        "lookalikes": [list(pair) for pair in found.lookalikes],
        "total_rows": sorted(found.total_rows),
        "changes": found.changes,
        "doubts": found.doubts,
        "needs": found.needs,
        "needed_by": _needed_by(found),
        "ranked": found.ranked,
        "outcome": outcome,
    }


def _read(
    file: File, by_party: bool | None, reading: ResultsFlags, edits: Sequence[Edit]
) -> ParsedResults:
    chosen = {
        "candidate": reading.get("candidate_column"),
        "votes": reading.get("votes_column"),
        "office": reading.get("office_column"),
    }
    blank_as_zero = reading.get("blank_as_zero")
    kept = [edit for edit in edits if edit.action == "keep_rows"]
    if not is_pointed(reading):
        if any(map(reading.get, ("sheet", "across", "first_count"))):
            raise InputError("Point at the names and the votes too.", "name_cells")
        return read_results(
            file,
            by_party,
            chosen,
            blank_as_zero,
            lambda name: {int(edit.name) for edit in kept if edit.contest in (None, name)},
            may_be_mended=True,
        )
    if by_party or kept or any(chosen.values()):
        raise InputError(
            "Cells that you point at take the place of --by-party, --keep-rows and the -column "
            "flags. To split by party, add the parties to --office-cells.",
            "name_cells",
        )
    with file.named_in_errors():
        sheets = chosen_sheets(sheets_of(file.name, file.data), reading.get("sheet"))
        pointing = pointing_of(reading)
        contests, left_out = read_pointed(sheets, pointing, blank_as_zero)
    layout = f"the cells pointed at, with names running {'across' if pointing.across else 'down'}"
    return ParsedResults(contests, Extract(layout, left_out=left_out), False, [])


def results(
    file: File,
    by_party: bool | None,
    reading: ResultsFlags,
    contest: str | None = None,
    edits: Sequence[Edit] = (),
) -> ResultsResult:
    """`contest` keeps those whose name holds that text. Edits reach only those."""
    edits = list(_one_for_each_row(edits))
    read = _read(file, by_party, reading, edits)
    wanted = [c for c in read.contests if (contest or "").casefold() in c.name.casefold()]
    if not wanted:
        raise InputError(f"No contest's name holds {quoted(contest)}.", "contest")
    # "District 1" is also in "District 10", so there would be no way to edit it alone.
    exact = [c for c in wanted if contest and c.name.casefold() == contest.casefold()]
    wanted = exact if edits and exact else wanted
    apply_edits(wanted, edits)
    doubts = [
        f"{c.name or 'The contest'} is in doubt. {doubt}" for c in wanted for doubt in c.doubts
    ]
    return {
        "sha256": file.sha256,
        "columns": read.source.columns,
        "by_party": read.by_party,
        "left_out": [left_out_json(row) for row in read.source.left_out],
        "warnings": [*read.source.notices, *doubts],
        "contests": [_contest_json(found) for found in wanted],
        "layout": read.source.layout,
        "guesses": read.guesses,
        "can_split_by_party": read.source.splits_by_party
        and any(line.party for line in read.source.lines),
        "contests_in_file": len(read.contests),
        "first_rows": [],
    }


def results_or_refusal(
    file: File,
    by_party: bool | None,
    reading: ResultsFlags,
    contest: str | None,
    edits: Sequence[Edit],
) -> ResultsResult:
    """A file whose only contest cannot be read is bad input. Any question shows the first rows."""
    try:
        found = results(file, by_party, reading, contest, edits)
        problem = found["contests"][0]["problem"]
        if problem and found["contests_in_file"] == 1:
            with file.named_in_errors():
                raise InputError(problem)
    except InputError as error:
        is_about_reading = error.field not in ("contest", *get_args(EditAction))
        if is_about_reading and (rows := first_rows(file, reading.get("sheet"))):
            error.args = (f"{error} {HOW_TO_POINT}",)
            for row in rows:
                error.add_note(row)
        raise
    if any(held["doubts"] or held["problem"] for held in found["contests"]):
        found["first_rows"] = first_rows(file, reading.get("sheet"))
    if any(held["doubts"] for held in found["contests"]):
        how = f" If not: {HOW_TO_POINT}" if found["first_rows"] else ""
        found["warnings"].append(f"If a reading in doubt is right, say so with --accept.{how}")
    return found


def review_results(
    file: File, by_party: bool | None, reading: ResultsFlags, edits: Sequence[ResultsEdit] = ()
) -> ResultsReview:
    """A file that cannot be read may still be pointed at. An edit that fails is an error."""
    review: ResultsReview = {"is_table": True}
    try:
        review["results"] = results(file, by_party, reading, None, [Edit(**e) for e in edits])
        review["is_table"] = "XML" not in review["results"]["layout"]
    except InputError as error:
        if edits:
            raise
        review["problem"], review["is_table"] = str(error), bool(first_rows(file, None))
    return review
