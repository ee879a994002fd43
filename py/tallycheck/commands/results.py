"""Reported results, with everything a person should see before accepting them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NotRequired, TypedDict

from ..errors import InputError, quoted
from ..files.results.columns import find_table
from ..files.results.edits import Action, Edit, apply_edits
from ..files.results.lines import ReportedContest
from ..files.results.reported import read_results
from ..files.tables.reader import File
from ..result_types import ResultsResult, ReviewedContest
from .forms import ResultsEdit, ResultsFlags
from .uploads import FIRST_ROWS, left_out_json, row_numbers

Names = str | Sequence[str]
Pairs = Names | Mapping[str, str | int]


class ResultsReview(TypedDict):
    titles: list[str]
    raw_rows: list[list[str]]
    problem: NotRequired[str]
    results: NotRequired[ResultsResult]


def flagged_edits(given: Mapping[Action, Pairs]) -> Iterator[Edit]:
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


def _outcome(contest: ReportedContest) -> tuple[list[str], int | None]:
    """Those who win outright, and the last seat's lead. Nobody wins a seat that is tied."""
    if contest.problem:
        return [], None
    seats, votes = contest.seats or 1, contest.votes
    ranked = sorted(votes, key=lambda name: -votes[name])
    if len(ranked) <= seats:
        return ranked, None
    best_loser = votes[ranked[seats]]
    winners = [name for name in ranked if votes[name] > best_loser]
    return winners, votes[ranked[seats - 1]] - best_loser


def _contest_json(found: ReportedContest) -> ReviewedContest:
    winners, margin = _outcome(found)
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
        "own_totals": found.own_totals,
        "guesses": found.guesses,
        "set_aside": [{"name": n, "votes": v, "reason": why} for n, v, why in found.set_aside],
        "lookalikes": [list(pair) for pair in found.lookalikes],
        "total_rows": sorted(found.total_rows),
        "changes": found.changes,
    }


def results(
    file: File,
    by_party: bool | None,
    reading: ResultsFlags,
    contest: str | None = None,
    edits: Sequence[Edit] = (),
) -> ResultsResult:
    """`contest` keeps those whose name holds that text. Edits reach only those."""
    chosen = {
        "candidate": reading.get("candidate_column"),
        "votes": reading.get("votes_column"),
        "office": reading.get("office_column"),
    }
    edits = list(_one_for_each_row(edits))
    kept = [edit for edit in edits if edit.action == "keep_rows"]
    read = read_results(
        file,
        by_party,
        chosen,
        reading.get("blank_as_zero"),
        lambda name: {int(edit.name) for edit in kept if edit.contest in (None, name)},
        may_be_mended=True,
    )
    wanted = [c for c in read.contests if (contest or "").casefold() in c.name.casefold()]
    if not wanted:
        raise InputError(f"No contest's name holds {quoted(contest)}.", "contest")
    # "District 1" is also in "District 10", so there would be no way to edit it alone.
    exact = [c for c in wanted if contest and c.name.casefold() == contest.casefold()]
    wanted = exact if edits and exact else wanted
    apply_edits(wanted, edits)
    return {
        "sha256": file.sha256,
        "columns": read.source.columns,
        "by_party": read.by_party,
        "left_out": [left_out_json(row) for row in read.source.left_out],
        "warnings": read.source.notices,
        "contests": [_contest_json(found) for found in wanted],
        "layout": read.source.layout,
        "guesses": read.guesses,
        "can_split_by_party": read.source.splits_by_party
        and any(line.party for line in read.source.lines),
        "contests_in_file": len(read.contests),
    }


def refuse_if_spoiled(file: File, found: ResultsResult) -> ResultsResult:
    """A file whose only contest cannot be read is bad input."""
    problem = found["contests"][0]["problem"]
    if problem and found["contests_in_file"] == 1:
        with file.named_in_errors():
            raise InputError(problem)
    return found


def review_results(
    file: File, by_party: bool | None, reading: ResultsFlags, edits: Sequence[ResultsEdit] = ()
) -> ResultsReview:
    """A file that cannot be read still shows its columns. An edit that fails is an error."""
    review: ResultsReview = {"titles": [], "raw_rows": []}
    try:
        review["results"] = results(file, by_party, reading, None, [Edit(**e) for e in edits])
    except InputError as error:
        if edits:
            raise
        review["problem"] = str(error)
    with suppress(InputError):
        if _has_columns_to_choose(file, review.get("results")):
            table = find_table(file.sheets[0], {})
            start = table.header.number if table.header else 0
            rows = [row.cells for row in table.sheet.rows[:70] if row.number > start]
            review["titles"], review["raw_rows"] = table.titles, rows[:FIRST_ROWS]
    return review


def _has_columns_to_choose(file: File, found: ResultsResult | None) -> bool:
    """XML has none, and nor has a vendor's workbook with a sheet for each contest."""
    if found and "XML" in found["layout"]:
        return False
    return not found or "candidate" in found["columns"] or len(file.sheets) == 1
