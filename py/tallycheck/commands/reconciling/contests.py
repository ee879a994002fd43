"""The chosen contests as the set-up form holds them, and their check against official totals."""

from collections.abc import Iterable, Mapping, Sequence

from ...audit.contest import Contest
from ...audit.form import contest_json
from ...audit.outcomes import read_needs
from ...errors import InputError, quoted
from ...quantities import whole
from ..forms import CandidateForm, ContestForm
from .answers import ChosenContest


def candidate_forms(votes: Iterable[tuple[str, int]]) -> list[CandidateForm]:
    return [{"name": name, "votes": f"{count:,}"} for name, count in votes]


def in_order(chosen: ChosenContest, votes: Mapping[str, int]) -> dict[str, int]:
    """The files' order, but for the choice that must come first."""
    first = chosen.get("first") if chosen.get("needs") else None
    if first and first not in votes:
        raise InputError(f"{quoted(chosen['name'])} has no choice {quoted(first)} in these files.")
    return dict(sorted(votes.items(), key=lambda choice: choice[0] != first))


def contest_form(chosen: ChosenContest, votes: Iterable[tuple[str, int]]) -> ContestForm:
    return {
        "name": chosen["name"],
        "winners": chosen["winners"],
        "votes_allowed": chosen["votes_allowed"],
        "needs": chosen.get("needs", ""),
        "jurisdictions": chosen.get("jurisdictions", []),
        "candidates": candidate_forms(votes),
    }


def need_contests(chosen: Sequence[ChosenContest]) -> None:
    if not chosen:
        raise InputError("Tick at least one contest.", "contests")


def checked_contest(form: ContestForm, index: int) -> Contest:
    typed = contest_json(dict(form), index)
    contest = Contest(
        typed["name"],
        tuple(candidate["name"] for candidate in typed["candidates"]),
        tuple(candidate["votes"] for candidate in typed["candidates"]),
        typed["winners"],
        typed["votes_allowed"],
        read_needs(typed.get("needs")),
    )
    # Whether the votes fit the ballots is checked batch by batch.
    contest.check(sum(contest.votes), f"contests.{index}.winners")
    return contest


def compare_official(contests: Sequence[ContestForm], official: Sequence[list[str]]) -> list[str]:
    """A sentence for each contest whose official totals were typed. Other winners are refused."""
    findings = []
    for index, (form, typed) in enumerate(zip(contests, official, strict=False)):
        if not any(text.strip() for text in typed):
            continue
        contest = checked_contest(form, index)
        votes = [
            whole(text, f"official.{index}.{row}", label=f"The official total for {quoted(name)}")
            for row, (name, text) in enumerate(zip(contest.candidates, typed, strict=True))
        ]
        found = contest.certain_ruling(votes, max(0, contest.ballots - sum(votes)))
        if found is None or not contest.is_as_reported(found):
            theirs = contest.words_of(found) if found else "they tie"
            raise InputError(
                f"{contest.name}: by the official totals {theirs}, but by these files "
                f"{contest.outcome_words}. There is no audit to run until you find out why.",
                f"official.{index}",
            )
        gaps = [
            f"{abs(ours - theirs):,} {'more' if ours > theirs else 'fewer'} for {name}"
            for name, ours, theirs in zip(contest.candidates, contest.votes, votes, strict=True)
            if ours != theirs
        ]
        findings.append(
            f"{contest.name}: the same outcome, but these files have {'; '.join(gaps)}. "
            "The audit tests the files' totals."
            if gaps
            else f"{contest.name}: the official totals agree exactly."
        )
    return findings
