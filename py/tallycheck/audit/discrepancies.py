"""Where the paper differs from the machine's records, in words."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..words import plural
from .claims import NOT_LISTED
from .contest import Contest
from .events import BatchCount, Entry, Marked, readings
from .machine_records import BatchTotals
from .position import Position
from .setup import Setup


class Discrepancy(NamedTuple):
    unit: int  # the ballot's or the batch's number
    contest: int
    machine: str
    paper: str
    votes: Fraction  # by which the lead was overstated, in the claim that it harms most
    taint: Fraction
    breaks_bound: bool  # the batch holds more ballots than its manifest says


def discrepancies_of(setup: Setup, unit: int, entry: Entry) -> Iterator[Discrepancy]:
    records = setup.records
    if records is None:
        return
    for index, contest in enumerate(setup.contests):
        machine, paper = _versions(setup, unit, entry, index)
        if machine != paper and setup.scopes[index].covers(unit):
            claim = max(contest.claims, key=lambda claim: records.taint(unit, entry, index, claim))
            error = records.overstatement(unit, entry, index, claim)
            # So that turning one ballot from for to against is two votes, in any claim.
            votes = Fraction(2 * error, claim.highest - claim.lowest)
            breaks = isinstance(records, BatchTotals) and records.breaks_bound(unit, entry)
            taint = records.taint(unit, entry, index, claim)
            yield Discrepancy(unit, index, machine, paper, votes, taint, breaks)


def discrepancies(audit: Position) -> list[tuple[int, Discrepancy]]:
    """Of every entry that stands, and every unlisted draw that counts, with its first draw."""
    drawn = audit.draws.ballots(0, audit.prefix) if audit.setup.unlisted else []
    entries = dict.fromkeys(filter(audit.setup.is_unlisted, drawn)) | audit.entries
    return sorted(
        (audit.draws.first_draw[unit] + 1, found)
        for unit, entry in entries.items()
        for found in discrepancies_of(audit.setup, unit, entry)
    )


def _versions(setup: Setup, unit: int, entry: Entry, index: int) -> tuple[str, str]:
    records, contest = setup.records, setup.contests[index]
    assert records is not None
    missing = "In no manifest" if setup.is_unlisted(unit) else "Not found"
    if isinstance(records, BatchTotals):
        machine = counts_text(contest, records.totals[index][unit - 1], records.sizes[unit - 1])
        if not isinstance(entry, BatchCount):
            return machine, missing
        return machine, batch_text(contest, index, entry)
    assert not isinstance(entry, BatchCount)
    reading = readings(entry, setup.contests)[index]
    paper = missing if reading is None else choices_text(contest, reading)
    return choices_text(contest, records.marks(unit, index)), paper


def choices_text(contest: Contest, choices: Marked) -> str:
    if choices == NOT_LISTED:
        return "A name not in the set-up"
    return " + ".join(contest.candidates[choice] for choice in choices) or "No valid vote"


def batch_text(contest: Contest, index: int, count: BatchCount) -> str:
    others = count.not_listed[index]
    text = counts_text(contest, count.votes[index], count.ballots)
    return f"{text}, {others:,} for a name not in the set-up" if others else text


def counts_text(contest: Contest, votes: Sequence[int], ballots: int) -> str:
    named = "; ".join(f"{name} {n:,}" for name, n in zip(contest.candidates, votes, strict=True))
    return f"{named}, on {plural(ballots, 'ballot')}"
