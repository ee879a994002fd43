"""Sets each sampled ballot's cast vote record beside the audit board's reading."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...errors import quoted
from ...files.arlo_report import Record, plain_name
from ..checklist import differs
from .contents import ArloAudit, ArloContest, SampledBallot
from .polling_votes import chosen_in
from .supersimple import CardDiscrepancy

_NOT_IN_CVR = "Ballot not in CVR"
_OVERVOTE = "OVERVOTE; "


class RecordAndAudit(NamedTuple):
    recorded: str
    audited: str
    discrepancy: CardDiscrepancy  # of the first pair with the largest overstatement
    gravest: CardDiscrepancy  # of the closest such pair
    faults: list[str]


def pair_leads(contest: ArloContest) -> dict[tuple[int, int], int]:
    """By winner and loser, each in descending order of votes."""
    votes, seats = contest.contest.votes, contest.contest.seats
    order = sorted(range(len(votes)), key=lambda index: -votes[index])
    return {(w, x): votes[w] - votes[x] for w in order[:seats] for x in order[seats:]}


def _printed(row: Record, name: str) -> str | None:
    columns = (f"Change in Margin: {name}", f"Discrepancy: {name}")
    return next((row.get(column) for column in columns if row.has(column)), None)


def ballots_of(audit: ArloAudit, contest: ArloContest) -> list[SampledBallot]:
    """A targeted contest's own draws; for another, all that were drawn where it was held."""
    if contest.targeted:
        return [ballot for ballot in audit.ballots if ballot.tickets[contest.name]]
    inside, audited, marked = set(), set(), set()
    for ballot in audit.ballots:
        row, place = ballot.row, ballot.batch.jurisdiction
        if row.get(f"Audit Result: {contest.name}") or row.get(f"CVR Result: {contest.name}"):
            inside.add(place)
        if row.get("Audited?") == "AUDITED":
            audited.add(place)
        if _printed(row, contest.name):
            marked.add(place)
    inside |= marked - audited
    return [ballot for ballot in audit.ballots if ballot.batch.jurisdiction in inside]


def read(
    ballot: SampledBallot, contest: ArloContest, leads: dict[tuple[int, int], int]
) -> RecordAndAudit:
    row, name, names = ballot.row, contest.name, contest.contest.candidates
    recorded, audited = row.get(f"CVR Result: {name}"), row.get(f"Audit Result: {name}")
    status, printed = row.get("Audited?"), _printed(row, name)
    margin, faults = min(leads.values(), default=0), []
    is_unlisted = row.has("Imprinted ID") and not row.get("Imprinted ID") and not recorded
    if status not in ("AUDITED", "NOT_FOUND"):
        faults.append(f"{ballot} is {quoted(status)}, yet its round is finished.")
    if status == "NOT_FOUND":
        audited, found = "Not found", [CardDiscrepancy(2, margin)]
    elif is_unlisted or row.get(f"Change in Results: {name}") == _NOT_IN_CVR:
        recorded, found = _NOT_IN_CVR, [CardDiscrepancy(2, margin)]
    else:
        machine = chosen_in(recorded, names) or []
        board = chosen_in(plain_name(audited).removeprefix(_OVERVOTE), names) or []
        found = _changes(machine, board, leads)
        if recorded.casefold() == "overvote" and len(board) > 1:
            # ES&S's overvote moves no margin if the board saw one too, though each mark is still
            # printed as a change. Older versions took any two marks for an overvote.
            if len(board) > contest.contest.votes_allowed or _agrees(printed, []):
                found = []
        elif audited.startswith(_OVERVOTE) and not _agrees(printed, found):
            board, found = [], _changes(machine, [], leads)  # an overvote taken as no vote
        faults += _wrong_changes(ballot, contest, machine, board)
    if not _agrees(printed, found):
        expected = found[0].votes if found else "none"
        faults.append(differs(f"{ballot}, discrepancy", expected, quoted(printed or "none")))
    found = found or [CardDiscrepancy(0, margin)]
    return RecordAndAudit(recorded, audited, found[0], min(found), faults)


def _changes(
    machine: list[int], board: list[int], leads: dict[tuple[int, int], int]
) -> list[CardDiscrepancy]:
    """The pairs that share the largest change other than zero."""
    if machine == board:
        return []
    change = Counter(machine)
    change.subtract(board)
    found = [CardDiscrepancy(change[w] - change[x], lead) for (w, x), lead in leads.items()]
    largest = max((one.votes for one in found if one.votes), default=None)
    return [one for one in found if one.votes == largest]


def _agrees(printed: str | None, found: list[CardDiscrepancy]) -> bool:
    votes = found[0].votes if found else 0
    return printed is None or (printed.removeprefix("+") or "0") == str(votes)


def _wrong_changes(
    ballot: SampledBallot, contest: ArloContest, machine: list[int], board: list[int]
) -> Iterator[str]:
    printed = ballot.row.get(f"Change in Results: {contest.name}")
    stated = {
        plain_name(name): int(votes)
        for name, votes in re.findall(r"(?:^|; )(.{1,500}?): ([+-]?\d)(?=; |$)", printed)
    }
    for index, name in enumerate(contest.contest.candidates if stated else ()):
        change = (index in machine) - (index in board)
        if change != stated.get(name, 0):
            yield differs(f"{ballot}, change for {name}", change, stated.get(name, 0))


def unproved_pair(ballots: Iterable[SampledBallot], contest: ArloContest) -> tuple[str, str] | None:
    """A reported winner and a loser whom a count of these ballots does not put behind."""
    names, votes, lost = contest.contest.candidates, Counter[int](), 0
    for ballot in ballots:
        chosen = chosen_in(ballot.row.get(f"Audit Result: {contest.name}"), names) or []
        if ballot.row.get("Audited?") != "AUDITED":
            lost += 1
        elif len(chosen) <= contest.contest.votes_allowed:
            votes.update(chosen)
    pairs = (pair for pair in pair_leads(contest) if votes[pair[0]] <= votes[pair[1]] + lost)
    return next(((names[winner], names[loser]) for winner, loser in pairs), None)
