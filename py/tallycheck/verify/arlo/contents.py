"""What an Arlo report of single ballots claims."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...audit.contest import MAX_CANDIDATES, MAX_PAIRS, Contest
from ...errors import InputError, quoted
from ...files.arlo_report import NOT_FOUND_LABEL, Record
from ...quantities import MAX_DRAWS, proportion
from ...sampling.manifest import Batch

_MAX_ROUNDS = 100
_COMPARISON_METHODS = ("supersimple", "card_style_data", "supersimple_card_style_data")


@dataclass(frozen=True)
class ArloRound:
    number: int
    size: int | None
    is_finished: bool
    met: bool
    p_value: str
    votes: tuple[int, ...]
    not_found: int


@dataclass(frozen=True)
class ArloContest:
    contest: Contest
    targeted: bool
    ballots: int
    rounds: list[ArloRound]

    @property
    def name(self) -> str:
        return self.contest.name


class SampledBallot(NamedTuple):
    row: Record
    batch: Batch  # its size is not known
    position: int
    tickets: dict[str, list[tuple[int, str]]]  # by targeted contest: (round, ticket)

    @property
    def key(self) -> tuple[str, str, str, int]:
        return self.batch.jurisdiction, self.batch.tabulator, self.batch.name, self.position

    def __str__(self) -> str:
        return f"Row {self.row.number:,} ({ballot_name(self.batch, self.position)})"


def ballot_name(batch: Batch, position: int) -> str:
    tabulator = f"tabulator {batch.tabulator}, " if batch.tabulator else ""
    return f"{batch.jurisdiction}, {tabulator}batch {batch.name}, ballot {position}"


@dataclass(frozen=True)
class ArloAudit:
    method: str
    risk: Fraction
    seed: str  # with any outer spaces, which Arlo hashes
    online: bool
    contests: list[ArloContest]
    ballots: list[SampledBallot]
    hand_tally: list[Record]
    is_early: bool  # has the column names of Arlo's first years

    @property
    def is_comparison(self) -> bool:
        return self.method in _COMPARISON_METHODS


def _decline_other_kinds(settings: Record) -> None:
    kind = settings.get("Audit Type") or "BALLOT_POLLING"
    math = settings.get("Audit Math Type").upper()
    if re.search("RAIRE|IRV|RCV|RANKED", f"{kind.upper()} {math}"):
        name = "ranked-choice"
    elif kind.upper() == "HYBRID" or math == "SUITE":
        name = "hybrid"
    elif kind.upper() not in ("BALLOT_POLLING", "BALLOT_COMPARISON"):
        name = quoted(kind)
    else:
        return
    raise InputError(
        f"This is an Arlo report of a {name} audit, which Tallycheck cannot check. It checks "
        "ballot-polling, ballot-comparison and batch-comparison audits."
    )


def _method(settings: Record) -> str:
    is_comparison = settings.get("Audit Type").upper() == "BALLOT_COMPARISON"
    methods = _COMPARISON_METHODS if is_comparison else ("bravo", "minerva", "providence")
    has_math = settings.has("Audit Math Type")
    return settings.choice("Audit Math Type", *methods) if has_math else methods[0]


def read_audit(sections: dict[str, list[Record]]) -> ArloAudit:
    for name in ("AUDIT SETTINGS", "CONTESTS", "ROUNDS"):
        if not sections.get(name):
            raise InputError(
                f"The report has no {name} section. A jurisdiction's own report lacks it: "
                "use the report for the whole audit."
            )
        if name == "AUDIT SETTINGS":
            _decline_other_kinds(sections[name][0])
    settings = sections["AUDIT SETTINGS"][0]
    contests = [_contest(row, sections["ROUNDS"]) for row in sections["CONTESTS"]]
    names = [contest.name for contest in contests]
    for row in sections["ROUNDS"]:
        if names.count(row.text("Contest Name")) != 1:
            raise InputError(f"{row.where('Contest Name')}: the report must list it exactly once.")
    hand_tally = sections.get("FULL HAND TALLY BATCH RESULTS") or sections.get("BATCH RESULTS", [])
    for contest in [] if hand_tally else contests:
        if sum(max(round_.votes) + round_.not_found for round_ in contest.rounds) > MAX_DRAWS:
            raise InputError(f"{contest.name}: a sample may hold at most {MAX_DRAWS:,} draws.")
    targeted = [contest.name for contest in contests if contest.targeted]
    rows = sections.get("SAMPLED BALLOTS", [])
    return ArloAudit(
        _method(settings),
        proportion(settings.text("Risk Limit"), "risk", settings.where("Risk Limit")),
        settings.text("Random Seed") and settings.as_written("Random Seed"),
        settings.choice("Online Data Entry?", "Yes", "No") == "Yes",
        contests,
        [_ballot(row, targeted) for row in rows],
        hand_tally,
        sections["CONTESTS"][0].has("Tabulated Votes")
        or any(row.has(f"Discrepancy: {names[0]}") for row in rows[:1]),
    )


def _contest(row: Record, rounds: list[Record]) -> ArloContest:
    votes = row.votes("Vote Totals" if row.has("Vote Totals") else "Tabulated Votes")
    name = row.text("Contest Name")
    seats = row.count("Number of Winners")
    if not 1 <= seats <= len(votes) <= MAX_CANDIDATES or seats * len(votes) > 2 * MAX_PAIRS:
        raise InputError(f"{row.where('Number of Winners')}: it does not fit the candidates.")
    allowed = row.count("Votes Allowed")
    contest = Contest(name, tuple(votes), seats, allowed, votes=tuple(votes.values()))
    targeted = row.choice("Targeted?", "Targeted", "Opportunistic")
    own = [line for line in rounds if line.get("Contest Name") == name]
    for number, line in enumerate(own, 1):
        line.choice("Targeted?", targeted)
        if line.count("Round Number") != number or number > _MAX_ROUNDS:
            raise InputError(f"{line.where('Round Number')}: expected round {number} of {name}.")
    is_targeted = targeted == "Targeted"
    return ArloContest(
        contest,
        is_targeted,
        row.count("Total Ballots Cast"),
        [_round(line, contest, is_targeted) for line in own],
    )


def _round(row: Record, contest: Contest, targeted: bool) -> ArloRound:
    votes = row.votes("Audited Votes")
    not_found = votes.pop(NOT_FOUND_LABEL, 0)
    if set(votes) != set(contest.candidates):
        raise InputError(f"{row.where('Audited Votes')}: the candidates are not the contest's.")
    met = row.choice("Risk Limit Met?", "Yes", "No") == "Yes"
    return ArloRound(
        row.count("Round Number"),
        row.count("Sample Size") if targeted else None,
        bool(row.get("P-Value") or row.get("End Time") or met),
        met,
        row.get("P-Value"),
        tuple(votes[name] for name in contest.candidates),
        not_found,
    )


def _ballot(row: Record, targeted: list[str]) -> SampledBallot:
    batch = Batch(
        row.text("Batch Name"), 0, row.get("Tabulator"), "", row.text("Jurisdiction Name")
    )
    tickets = {name: row.tickets(f"Ticket Numbers: {name}") for name in targeted}
    if sum(map(len, tickets.values())) > MAX_DRAWS:
        raise InputError(f"Row {row.number:,} holds too many tickets.")
    return SampledBallot(row, batch, row.count("Ballot Position"), tickets)
