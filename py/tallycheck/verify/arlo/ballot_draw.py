"""Checks an Arlo report's tickets, and that its sample is the one the seed selects."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ... import words
from ...errors import quoted
from ...sampling import tickets
from ...sampling.manifest import Batch
from ...words import plural
from ..checklist import Checklist, differs, rounded_seed_cause
from ..evidence import Evidence
from ..findings import Finding
from ..winners import by_votes
from ..working import ticket_working
from .comparison_frame import check_ballots_cast, check_card_style, needs_cast_vote_records
from .contents import ArloAudit, ArloContest, SampledBallot, ballot_name
from .manifests import match_manifests
from .names import first_ticket, is_ticket, tabulators_unknown


class Drawn(NamedTuple):
    ticket: str
    round: int
    ballot: SampledBallot


def draws_of(audit: ArloAudit, contest: ArloContest) -> list[Drawn]:
    listed = [Drawn(t, n, b) for b in audit.ballots for n, t in b.tickets[contest.name]]
    return sorted(listed, key=lambda drawn: drawn.ticket)


def check_draw(answer: Checklist, audit: ArloAudit, seed: str, evidence: Evidence) -> None:
    cause = rounded_seed_cause(seed)
    manifests = match_manifests(answer, audit, evidence)
    unknown = tabulators_unknown(audit, set(manifests))
    ballots = [ballot for ballot in audit.ballots if ballot.batch.jurisdiction not in unknown]
    count = sum(len(listed) for ballot in ballots for listed in ballot.tickets.values())
    if unknown:
        answer.unchecked(
            "tabulator-tickets",
            "They do not follow from the names printed. Arlo may hash tabulators and leave them "
            "out of its report, so this needs the manifest.",
            of=", ".join(sorted(unknown)[:20]),
        )
    answer.judge(
        "tickets",
        _wrong_tickets(ballots, seed),
        f"All {count:,} tickets were computed again.",
        cause
        or "A ticket depends on the seed and on the exact spelling of the jurisdiction, tabulator "
        "and batch, which a spreadsheet may change. Arlo named ballots differently before "
        "October 2020.",
        of="other " if unknown else "",
    )
    redrawn: dict[tuple[tuple[str, ...], int], list[tickets.Ticket]] = {}
    selected = 0
    for contest in (contest for contest in audit.contests if contest.targeted):
        listed = draws_of(audit, contest)
        with answer.about(contest.name):
            answer.judge(
                "round-draws",
                _wrong_rounds(contest, listed),
                f"{plural(len(listed), 'draw')} in {plural(len(contest.rounds), 'round')}.",
                "Rows may have been lost from the report.",
            )
            if needs_cast_vote_records(audit, contest, manifests):
                check_card_style(answer, audit, contest, manifests)
            else:
                total = _check_selection(answer, contest, listed, manifests, seed, cause, redrawn)
                selected += len(listed) if total else 0
                if total and audit.is_comparison:
                    check_ballots_cast(answer, contest, total)
        if 1 <= evidence.show_draw <= len(listed):
            ticket, _, ballot = listed[evidence.show_draw - 1]
            answer.show(
                f"{contest.name}, draw {evidence.show_draw:,}: {ballot}, ticket {ticket}",
                _working(seed, listed, evidence.show_draw),
            )
    answer.recomputed += [plural(count, "ticket number")] if count else []
    if selected:
        draws = plural(selected, "draw")
        answer.recomputed.append(f"all {draws}" if selected == count > 1 else draws)


def contest_finding(audit: ArloAudit, contest: ArloContest) -> Finding:
    """The contest and its draws, as yet without a decision."""
    listed = draws_of(audit, contest) if contest.targeted else []
    reported = contest.contest
    return Finding(
        contest.name,
        None,
        None,
        float(audit.risk),
        contest.targeted,
        len(listed) or None,
        [("Ballots cast", f"{contest.ballots:,}")],
        {
            "head": ["Draw", "Round", "Ballot", "Ticket"],
            "rows": [
                [number, round_, ballot_name(ballot.batch, ballot.position), ticket]
                for number, (ticket, round_, ballot) in enumerate(listed, 1)
            ],
        },
        explain=lambda number: _working(audit.seed, listed, number),
        reported=by_votes(reported.candidates, reported.votes, reported.seats),
    )


def _working(seed: str, listed: list[Drawn], number: int) -> list[str]:
    ballot = listed[number - 1].ballot
    times = sum(drawn.ballot is ballot for drawn in listed[:number])
    return ticket_working(seed, tickets.arlo_run(ballot.batch), ballot.position, times)


def _wrong_tickets(ballots: list[SampledBallot], seed: str) -> Iterator[str]:
    seen = set()
    for ballot in ballots:
        if ballot.key in seen:
            yield f"{ballot} is listed twice."
        seen.add(ballot.key)
        if not any(ballot.tickets.values()):
            yield f"{ballot} has no ticket in any targeted contest."
        for listed in ballot.tickets.values():
            full = ""
            for printed in sorted(ticket for _, ticket in listed):
                full = tickets.next_ticket(full) if full else first_ticket(seed, ballot)
                if not is_ticket(printed, full):
                    yield differs(f"{ballot}, ticket", tickets.trimmed(full), quoted(printed))
                    break


def _wrong_rounds(contest: ArloContest, listed: list[Drawn]) -> Iterator[str]:
    counts = Counter(drawn.round for drawn in listed)
    sizes = {round_.number: round_.size for round_ in contest.rounds}
    for number in sorted({*counts, *sizes}):
        if counts[number] != sizes.get(number, 0):
            yield differs(f"Draws in round {number}", sizes.get(number, 0), counts[number])
    for before, after in pairwise(listed):
        if after.round < before.round:
            yield f"{after.ballot} is in round {after.round}, after a draw of round {before.round}."


def _covered(
    contest: ArloContest, listed: list[Drawn], manifests: dict[str, list[Batch]], seed: str
) -> tuple[tuple[str, ...], list[str]]:
    """The jurisdictions to draw from, and others that may be in the contest but were not drawn.

    A report does not say which ones a contest covers, so its number of ballots has to tell.
    """
    sizes = {name: sum(batch.size for batch in batches) for name, batches in manifests.items()}
    if sum(sizes.values()) <= contest.ballots:
        return tuple(sorted(manifests)), []
    names, passed_over = {drawn.ballot.batch.jurisdiction for drawn in listed}, []
    if sum(sizes[name] for name in names) < contest.ballots:
        for name in sorted(name for name in set(manifests) - names if sizes[name]):
            runs = [tickets.arlo_run(batch) for batch in manifests[name]]
            if tickets.draw(seed, runs, 1, replacement=True)[0].number < listed[-1].ticket:
                passed_over.append(name)
            else:
                names.add(name)
    is_short = sum(sizes[name] for name in names) < contest.ballots
    return tuple(sorted(names)), passed_over if is_short else []


def _check_selection(
    answer: Checklist,
    contest: ArloContest,
    listed: list[Drawn],
    manifests: dict[str, list[Batch]],
    seed: str,
    cause: str,
    redrawn: dict[tuple[tuple[str, ...], int], list[tickets.Ticket]],
) -> int:
    """Returns the number of ballots drawn from, or 0 if the draw could not be made again."""
    sampled = {drawn.ballot.batch.jurisdiction for drawn in listed}
    if not listed or sampled - set(manifests):
        lacking = words.listed(sorted(sampled - set(manifests)), 20)
        reason = f"This needs the manifest of {lacking}." if listed else "No ballots are listed."
        answer.unchecked("ballot-draw", reason)
        if listed:
            answer.lacks(f"the ballot manifest of {lacking}", "which ballots the seed selects")
        return 0

    names, in_doubt = _covered(contest, listed, manifests, seed)
    batches = [batch for name in names for batch in manifests[name]]
    if (names, len(listed)) not in redrawn:
        runs = [tickets.arlo_run(batch) for batch in batches]
        redrawn[names, len(listed)] = tickets.draw(seed, runs, len(listed), replacement=True)
    faults = []
    pairs = zip(redrawn[names, len(listed)], listed, strict=True)
    for number, (ticket, drawn) in enumerate(pairs, 1):
        batch = batches[ticket.run]
        key = (batch.jurisdiction, batch.tabulator, batch.name, ticket.position)
        if key != drawn.ballot.key or not is_ticket(drawn.ticket, ticket.number):
            name = ballot_name(batch, ticket.position)
            expected = f"{name} with ticket {tickets.trimmed(ticket.number)}"
            faults.append(
                differs(f"Draw {number:,}", expected, f"{drawn.ballot} with ticket {drawn.ticket}")
            )
            if batch.jurisdiction not in sampled:
                cause = f"The contest may not cover {batch.jurisdiction}, or its name is misspelt."
            break
    total = sum(batch.size for batch in batches)
    answer.judge(
        "ballot-draw",
        faults,
        f"All {len(listed):,} draws were made again, from {total:,} ballots "
        f"in {plural(len(names), 'jurisdiction')}.",
        cause or "A manifest may be another version, or be given for the wrong jurisdiction.",
    )
    if in_doubt:
        answer.unchecked(
            "jurisdictions",
            f"The seed selects ballots in {', '.join(in_doubt[:20])} too, and the report does not "
            "say whether the contest was held there.",
        )
    if total < contest.ballots:
        answer.remarks.append(
            f"{contest.name} reports {contest.ballots:,} ballots cast, but these manifests hold "
            f"{total:,}. A ballot in no manifest could not be drawn; or a manifest is missing here."
        )
    return total
