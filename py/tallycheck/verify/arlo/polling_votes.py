"""Checks an Arlo report's round totals against its single ballots or its hand tally."""

import re
from collections import Counter
from collections.abc import Iterator

from ...errors import quoted
from ...files.arlo_report import plain_name
from ...words import plural
from ..checklist import Checklist, differs
from .contents import ArloAudit, ArloContest, ArloRound, SampledBallot

_NO_VOTE = {"", "BLANK", "CONTEST_NOT_ON_BALLOT", "CANT_AGREE", "INVALID_WRITE_IN"}


def check_totals(answer: Checklist, audit: ArloAudit, contest: ArloContest) -> None:
    finished = [round_ for round_ in contest.rounds if round_.is_finished]
    if not finished:
        return
    if audit.hand_tally:
        answer.judge(
            "hand-tally",
            _wrong_hand_tally(audit, contest, finished[0]),
            f"{len(audit.hand_tally):,} batches.",
        )
        return
    answer.judge(
        "sampled-votes",
        (fault for round_ in finished for fault in _too_many(audit, contest, round_)),
        "No round has more votes than its draws could hold.",
    )
    if not audit.online:
        answer.unchecked("round-totals", "An offline report holds only totals.", essential=False)
        return
    faults = [
        fault for round_ in finished for fault in _wrong_totals(answer, audit, contest, round_)
    ]
    answer.judge("round-totals", faults, f"{plural(len(finished), 'round')} added up again.")


def times_counted(ballot: SampledBallot, contest: ArloContest, number: int) -> int:
    """A targeted contest counts every draw; an opportunistic one each ballot once a round."""
    if contest.targeted:
        return sum(round_ == number for round_, _ in ballot.tickets[contest.name])
    return any(round_ == number for listed in ballot.tickets.values() for round_, _ in listed)


def _too_many(audit: ArloAudit, contest: ArloContest, round_: ArloRound) -> Iterator[str]:
    drawn = (n == round_.number for b in audit.ballots for t in b.tickets.values() for n, _ in t)
    draws = sum(drawn) if round_.size is None else round_.size
    allowed = draws * contest.contest.votes_allowed
    if sum(round_.votes) > allowed or max(*round_.votes, round_.not_found) > draws:
        yield differs(
            f"Votes in round {round_.number}", f"at most {allowed:,}", f"{sum(round_.votes):,}"
        )


def chosen_in(result: str, names: tuple[str, ...]) -> list[int] | None:
    """The candidates that a result names, or None if it names something that is not a choice."""
    text = re.sub(r"(?s)(^|; )COMMENT: .*", "", plain_name(result))
    if text in _NO_VOTE or re.match("OVERVOTE(;|$)", text):
        return []
    # Names may hold commas themselves, so take the longest that fits at each point.
    rest, chosen = re.sub(r"[,;] INVALID_WRITE_IN$", "", text) + ", ", []
    while rest:
        fitting = [name for name in names if rest.startswith(name + ", ")]
        if not fitting:
            return None
        chosen.append(names.index(max(fitting, key=len)))
        rest = rest[len(names[chosen[-1]]) + 2 :]
    return chosen if len(set(chosen)) == len(chosen) else None


def _jurisdictions(audit: ArloAudit, contest: ArloContest) -> tuple[set[str], set[str]]:
    """The jurisdictions known to hold the contest, and those known not to.

    Arlo counts ballots not found only in the first kind, and leaves results empty in the second.
    """
    inside, audited = set(), set()
    for ballot in audit.ballots:
        if ballot.tickets.get(contest.name) or ballot.row.get(f"Audit Result: {contest.name}"):
            inside.add(ballot.batch.jurisdiction)
        if ballot.row.get("Audited?") == "AUDITED":
            audited.add(ballot.batch.jurisdiction)
    return inside, audited - inside


def wrong_votes(
    ballots: list[SampledBallot], contest: ArloContest, round_: ArloRound
) -> Iterator[str]:
    names, votes = contest.contest.candidates, Counter[int]()
    for ballot in ballots:
        if times := times_counted(ballot, contest, round_.number):
            for index in chosen_in(ballot.row.get(f"Audit Result: {contest.name}"), names) or ():
                votes[index] += times
    for index, name in enumerate(names):
        if votes[index] != round_.votes[index]:
            yield differs(f"Round {round_.number}, {name}", votes[index], round_.votes[index])


def _wrong_totals(
    answer: Checklist, audit: ArloAudit, contest: ArloContest, round_: ArloRound
) -> Iterator[str]:
    not_found = not_found_in_doubt = not_found_with_vote = 0
    inside, outside = _jurisdictions(audit, contest)
    for ballot in audit.ballots:
        if not (times := times_counted(ballot, contest, round_.number)):
            continue
        status, result = ballot.row.get("Audited?"), ballot.row.get(f"Audit Result: {contest.name}")
        chosen = chosen_in(result, contest.contest.candidates)
        if status not in ("AUDITED", "NOT_FOUND"):
            yield f"{ballot} is {quoted(status)}, yet round {round_.number} is finished."
        elif chosen is None or len(chosen) > contest.contest.votes_allowed:
            yield f"{ballot}: {quoted(result)} is not a valid vote in {contest.name}."
        if status == "NOT_FOUND" and ballot.batch.jurisdiction in inside:
            not_found += times
        elif status == "NOT_FOUND" and ballot.batch.jurisdiction not in outside:
            not_found_in_doubt += times
        if status == "NOT_FOUND" and chosen:
            not_found_with_vote += times
    yield from wrong_votes(audit.ballots, contest, round_)
    if not not_found <= round_.not_found <= not_found + not_found_in_doubt:
        yield differs(f"Round {round_.number}, ballots not found", not_found, round_.not_found)
    if not_found_with_vote:
        answer.remarks.append(
            f"{contest.name}, round {round_.number}: {not_found_with_vote:,} draws are marked not "
            "found and also keep a vote. Arlo counts both, and so does this check. Ask how a "
            "vote was read from a ballot that was not found."
        )


def _wrong_hand_tally(audit: ArloAudit, contest: ArloContest, round_: ArloRound) -> Iterator[str]:
    for name, stated in zip(contest.contest.candidates, round_.votes, strict=True):
        if (total := sum(row.count(name) for row in audit.hand_tally)) != stated:
            yield differs(f"The total for {name}", f"{total:,}", f"{stated:,}")
    if round_.size is not None and round_.size < contest.ballots:
        yield differs("Ballots in a full hand tally", f"{contest.ballots:,}", round_.size)
    if sum(round_.votes) > contest.ballots * contest.contest.votes_allowed:
        yield differs(
            "Votes in all", f"at most {contest.ballots:,} ballots' worth", sum(round_.votes)
        )
