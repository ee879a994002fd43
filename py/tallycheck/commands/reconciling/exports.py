"""Cast vote records from one jurisdiction or several, with their contests matched by name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...files.cvrs import reader
from ...files.cvrs.records import CvrContest
from ...files.cvrs.streams import Stream
from ..forms import StoredManifest
from .answers import MachineFiles
from .contests import candidate_forms
from .matching import BatchFinder


@dataclass
class MergedContest:
    votes_allowed: int
    votes: dict[str, int] = field(default_factory=dict)
    problem: str | None = None
    warnings: list[str] = field(default_factory=list)


def by_jurisdiction(streams: Sequence[Stream], finder: BatchFinder) -> dict[str, list[Stream]]:
    """Counties reuse tabulator and batch numbers, so each one's export is read on its own."""
    groups: dict[str, list[Stream]] = {}
    for stream in streams:
        groups.setdefault(finder.jurisdiction_of(stream.name), []).append(stream)
    return {"": list(streams)} if "" in groups else groups


def merged(contests: Iterable[CvrContest]) -> dict[str, MergedContest]:
    found: dict[str, MergedContest] = {}
    for part in contests:
        contest = found.setdefault(part.name, MergedContest(part.votes_allowed))
        contest.problem = contest.problem or part.problem
        contest.warnings += [w for w in part.warnings if w not in contest.warnings]
        if part.votes_allowed != contest.votes_allowed:
            contest.problem = "The exports disagree on how many marks it allows."
        if len(set(part.choices)) < len(part.choices):
            contest.problem = contest.problem or "Two of its choices have the same name."
        for choice, votes in zip(part.choices, part.votes, strict=True):
            contest.votes[choice] = contest.votes.get(choice, 0) + votes
    return found


def list_contests(streams: Sequence[Stream], manifests: Sequence[StoredManifest]) -> MachineFiles:
    groups = by_jurisdiction(streams, BatchFinder(manifests))
    summaries = [reader.list_contests(group) for group in groups.values()]
    untied = next((summary.problem for summary in summaries if summary.problem), None)
    formats = ", ".join(dict.fromkeys(summary.format for summary in summaries))
    contests = merged(contest for summary in summaries for contest in summary.contests)
    return {
        "description": f"{sum(summary.cards for summary in summaries):,} records ({formats})",
        "contests": [
            {
                "name": name,
                "candidates": candidate_forms(contest.votes.items()),
                "votes_allowed": contest.votes_allowed,
                # The marks allowed may be only the most that any card has, an overvote included.
                "winners": 1 if contest.warnings else contest.votes_allowed,
                "warnings": contest.warnings,
                "problem": contest.problem
                or (None if len(contest.votes) > 1 else "It has only one choice."),
            }
            for name, contest in contests.items()
            if not untied
        ],
        "warnings": [untied] if untied else [w for summary in summaries for w in summary.warnings],
        "columns_left_out": [],
        "rows_left_out": [],
    }
