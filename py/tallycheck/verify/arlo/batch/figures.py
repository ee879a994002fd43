"""The report's figures against the jurisdictions' files, and against one another."""

import re
from collections.abc import Iterable, Iterator, Mapping

from ....errors import quoted
from ....files.arlo_report import Record, plain_name
from ...checklist import differs
from .bounds import overstatement
from .bundles import Bundles, ReportedBatch
from .contents import EXTRA, BatchAudit, BatchContest, BatchVotes, Key, SampledRow, is_finished
from .sample import Sample


def summed(contest: BatchContest, parts: Iterable[BatchVotes | None]) -> BatchVotes:
    zeros = (0,) * len(contest.candidates)
    return tuple(map(sum, zip(zeros, *filter(None, parts), strict=True)))


def vote_faults(
    what: str, contest: BatchContest, expected: BatchVotes, found: BatchVotes
) -> list[str]:
    cases = zip(contest.candidates, expected, found, strict=True)
    return [differs(f"{what}, {name}", f"{a:,}", f"{b:,}") for name, a, b in cases if a != b]


def unpaired_batches(bundles: Bundles) -> Iterator[str]:
    for name, totals in bundles.totals.items():
        if manifest := bundles.manifests.get(name):
            for one, other in ((manifest, totals), (totals, manifest)):
                for batch in (batch for batch in one.rows if batch not in other.rows):
                    yield f"Batch {quoted(batch)} is in {one.file.name}, but not {other.file.name}."


def wrong_sizes(sample: Sample, bundles: Bundles) -> Iterator[str]:
    sizes = {name: bundles.sizes(name) for name in bundles.manifests}
    for row in (row for row in sample.audit.rows if row.key[0] in sizes):
        own = sizes[row.key[0]]
        names = [name for _, name in sample.batches_in(row)]
        if absent := [name for name in names if name not in own]:
            yield f"{row}: the manifest has no batch {quoted(absent[0])}."
        elif row.row.get("Ballots in Batch"):
            size, printed = sum(map(own.__getitem__, names)), row.row.count("Ballots in Batch")
            if size != printed:
                yield differs(f"{row}, ballots", f"{size:,}", f"{printed:,}")


def wrong_reported(
    sample: Sample, contest: BatchContest, batches: Mapping[Key, ReportedBatch]
) -> Iterator[str]:
    for row in sample.audit.rows:
        keys = sample.batches_in(row)
        printed = row.votes("Reported Results", contest)
        if printed and all(key in batches for key in keys):
            expected = summed(contest, (batches[key].votes for key in keys))
            yield from vote_faults(f"{row}, reported votes", contest, expected, printed)


def wrong_changes(audit: BatchAudit, contest: BatchContest) -> Iterator[str]:
    # Arlo picks the claim to print before it allows for votes in no batch.
    margins = [margin + contest.unauditable for margin in contest.margins]
    for row in audit.rows:
        reported, audited = (row.votes(f"{k} Results", contest) for k in ("Reported", "Audit"))
        if not reported or not audited:
            continue
        if row.row.has(column := row.column("Change in Results", contest)):
            pairs = re.findall(r"(.+?): ([-+]?\d{1,15})(?:; |$)", row.row.get(column))
            changes = {plain_name(name): int(change) for name, change in pairs}
            printed = tuple(changes.get(name, 0) for name in contest.candidates)
            true = tuple(a - b for a, b in zip(reported, audited, strict=True))
            yield from vote_faults(f"{row}, change in votes", contest, true, printed)
        if row.row.has(column := row.column("Change in Margin", contest)):
            worst = overstatement(contest, reported, audited, margins)
            change, shown = worst.votes if worst else 0, row.row.get(column) or "0"
            if shown.lstrip("+").replace(",", "") != str(change):
                yield differs(f"{row}, change in margin", change, quoted(shown))


def wrong_sums(sample: Sample, contest: BatchContest) -> Iterator[str]:
    audit = sample.audit
    for round_ in contest.rounds:
        what = f"Round {round_.count('Round Number')}"
        cases = [
            _round_faults(what, contest, round_, rows) for rows in _rows_of(sample, contest, round_)
        ]
        yield from min(cases, key=len)
    if audit.totals_row:
        rows = [row for row in audit.rows if not row.is_member]
        for title in ("Reported Results", "Audit Results"):
            if printed := audit.totals_row.votes(title, contest):
                expected = summed(contest, (row.votes(title, contest) for row in rows))
                yield from vote_faults(f"Totals, {title.lower()}", contest, expected, printed)


def _rows_of(sample: Sample, contest: BatchContest, round_: Record) -> Iterator[list[SampledRow]]:
    """Which rows a round's totals count has changed between versions."""
    number, audit = round_.count("Round Number"), sample.audit

    def drawn(contests: Iterable[BatchContest], extras: bool = False) -> list[SampledRow]:
        rows = {
            counted.key: counted
            for row in audit.rows
            if any(
                n == number and (extras or t != EXTRA) for c in contests for n, t in row.tickets(c)
            )
            for counted in [sample.counted_in.get(row.key, row)]
        }
        return list(rows.values())

    yield drawn(audit.contests)
    yield drawn([contest])
    yield drawn(audit.contests, extras=True)


def _round_faults(
    what: str, contest: BatchContest, round_: Record, rows: list[SampledRow]
) -> list[str]:
    faults = []
    if round_.get("Batches Sampled") and round_.count("Batches Sampled") != len(rows):
        faults.append(differs(f"{what}, batches", len(rows), round_.count("Batches Sampled")))
    if round_.get("Ballots Sampled"):
        ballots = sum(row.row.count("Ballots in Batch") for row in rows)
        if ballots != round_.count("Ballots Sampled"):
            faults.append(differs(f"{what}, ballots", ballots, round_.count("Ballots Sampled")))
    # Until the round ends, a row drawn for another contest may not show this one's votes.
    are_shown = is_finished(round_) or all(row.votes("Reported Results", contest) for row in rows)
    if are_shown and (printed := contest.votes_in(round_, "Reported Votes")):
        expected = summed(contest, (row.votes("Reported Results", contest) for row in rows))
        faults += vote_faults(f"{what}, reported votes", contest, expected, printed)
    if is_finished(round_) and (printed := contest.votes_in(round_, "Audited Votes")):
        # A batch drawn for another contest may be counted for this one only in a later round.
        number = round_.count("Round Number")
        due = [row for row in rows if min(row.tickets(contest), default=(0,))[0] <= number]
        sums = [
            summed(contest, (r.votes("Audit Results", contest) for r in rs)) for rs in (rows, due)
        ]
        if printed not in sums:
            faults += vote_faults(f"{what}, audited votes", contest, sums[0], printed)
    return faults
