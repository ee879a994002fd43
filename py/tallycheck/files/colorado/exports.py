"""The state's CSV exports."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ..tables.reader import File
from .cells import CardId, choices, columns, count, county_key, csv_rows, decimal, plain_id

SIZES = (2, 1, -1, -2)
NOT_FOUND, NO_RECORD = "phantom_ballot", "phantom_record"
BatchCounts = Counter[tuple[str, str]]  # cards, by scanner and batch in capitals


class WorkbookDraw(NamedTuple):
    """A row of a contest's sheet in a workbook."""

    number: int | None
    card: CardId
    cvr_id: str
    discrepancy: int | None
    times_counted: int = 0  # 0 if the sheet does not say


@dataclass
class Statement:
    """What one file says of one contest, at the moment the file was made."""

    source: str
    name: str
    targeted: bool
    cards: int
    margin: int
    risk_limit: float
    gamma: float
    audited: int
    counts: dict[int, int]  # discrepancies, by size
    says_met: bool
    # Only in a contests file:
    winners: frozenset[str] = frozenset()
    winners_allowed: int | None = None
    harmless: int | None = None  # discrepancies of size 0
    required: int | None = None
    # Only in a results workbook:
    risk_percent: float | None = None
    drawn: list[WorkbookDraw] = field(default_factory=list)


class ComparedVote(NamedTuple):
    machine: str
    board: str
    is_agreed: bool
    record_type: str
    time: str


@dataclass
class Comparison:
    source: str
    cards: dict[str, CardId] = field(default_factory=dict)  # by CVR id
    readings: dict[str, dict[str, ComparedVote]] = field(default_factory=dict)  # by contest, CVR id
    phantoms: dict[str, str] = field(default_factory=dict)  # NOT_FOUND or NO_RECORD, by CVR id
    unread: set[str] = field(default_factory=set)  # drawn, and still waiting for a board


@dataclass
class PublishedTotals:
    source: str
    votes: dict[str, Counter[str]] = field(default_factory=dict)  # by contest
    counties: dict[str, set[str]] = field(default_factory=dict)  # by contest, as spelt


class Upload(NamedTuple):
    county: str
    sha256: str
    lines: int
    is_imported: bool
    time: str


def read_contests(file: File) -> list[Statement]:
    needed = (
        "contest_name audit_reason random_audit_status winners ballot_card_count min_margin "
        "risk_limit gamma audited_sample_count optimistic_samples_to_audit winners_allowed "
        "two_vote_over_count one_vote_over_count one_vote_under_count two_vote_under_count"
    )
    statements = []
    for line, row in columns(file, needed, "other_count zero_discrepancy_count"):
        name, reason, status, winners, cards, margin, limit, gamma, audited, required = row[:10]
        harmless = row[15] or row[16]
        statements.append(
            Statement(
                file.name,
                name,
                targeted=reason.lower() not in ("opportunistic_benefits", ""),
                cards=count(cards, line),
                margin=count(margin, line),
                risk_limit=decimal(limit, line, 0, 1),
                gamma=decimal(gamma, line, 1, 100),
                audited=count(audited, line),
                counts={d: count(cell, line) for d, cell in zip(SIZES, row[11:15], strict=True)},
                says_met=status.lower() == "risk_limit_achieved",
                winners=choices(winners),
                winners_allowed=count(row[10], line),
                harmless=count(harmless, line) if harmless else None,
                required=count(required, line),
            )
        )
    return statements


def read_selection(file: File) -> dict[str, list[str]]:
    rows = columns(file, "contest_name contest_cvr_ids")
    return {name: re.findall(r"\d+", ids) for _, (name, ids) in rows}


def read_comparison(file: File, contests: set[str]) -> Comparison:
    """Keeps every card, but the readings of these contests only."""
    found = Comparison(file.name)
    needed = (
        "county_name contest_name imprinted_id cvr_id choice_per_voting_computer "
        "audit_board_selection consensus"
    )
    entries: dict[str, tuple[str, bool, str]] = {}  # each card's latest
    for _, row in columns(file, needed, "record_type timestamp"):
        county, contest, imprint, cvr_id, machine, board, consensus, record_type, time = row
        if cvr_id not in found.cards:
            found.cards[cvr_id] = CardId(county_key(county), plain_id(imprint))
        entry = (time, bool(board or consensus), record_type.lower())
        entries[cvr_id] = max(entry, entries.get(cvr_id, entry))
        if contest in contests:
            readings = found.readings.setdefault(contest, {})
            if cvr_id not in readings or readings[cvr_id].time <= time:
                is_agreed = consensus.upper() != "NO"
                readings[cvr_id] = ComparedVote(
                    machine, board, is_agreed, record_type.lower(), time
                )
    # The record type is the machine's, so a card not found shows as an entry with no answers.
    for cvr_id, (time, is_answered, record_type) in entries.items():
        if record_type in (NOT_FOUND, NO_RECORD):
            found.phantoms[cvr_id] = record_type
        elif time and not is_answered:
            found.phantoms[cvr_id] = NOT_FOUND
        elif not is_answered:
            found.unread.add(cvr_id)
    return found


def read_totals(file: File) -> PublishedTotals:
    totals = PublishedTotals(file.name)
    rows = columns(file, "contest_name choice votes", "county_name")
    for line, (contest, choice, votes, county) in rows:
        if contest not in totals.votes:
            totals.votes[contest], totals.counties[contest] = Counter(), set()
        if votes.upper() != "WITHDRAWN":
            totals.votes[contest][choice] += count(votes, line)
        if county:
            totals.counties[contest].add(county)
    return totals


def read_coverage(file: File) -> dict[str, set[str]]:
    counties: dict[str, set[str]] = {}
    for _, (county, contest) in columns(file, "county_name contest_name"):
        counties.setdefault(contest, set()).add(county)
    return counties


def read_batch_counts(file: File) -> dict[str, BatchCounts]:
    """Without an order: the file is re-sorted, so no card may be drawn from it."""
    counties: dict[str, BatchCounts] = {}
    rows = columns(file, "county_name scanner_id batch_id count_per_manifest")
    for line, (county, scanner, batch, cards) in rows:
        if (key := county_key(county)) not in counties:
            counties[key] = Counter()
        counties[key][plain_id(scanner.upper()), plain_id(batch.upper())] += count(
            cards or "0", line
        )
    return counties


def read_uploads(file: File) -> list[Upload]:
    """The manifests among them."""
    rows = columns(file, "name type computed_hash", "approx_count status timestamp")
    return [
        Upload(
            county_key(county), digest.lower(), count(lines or "0", at), status == "IMPORTED", time
        )
        for at, (county, kind, digest, lines, status, time) in rows
        if kind.lower() in ("manifest", "bmi")
    ]


def read_seed(file: File) -> str:
    rows = [row for _, row in csv_rows(file)]
    if len(rows) != 2 or not rows[1][0].strip():
        raise InputError("Expected one seed, under the heading.")
    return rows[1][0].strip()
