"""Finds the seed and names that Arlo hashed, which its report does not always show.

Arlo keeps outer spaces and invisible characters, and may leave out the Tabulator column. Only
spellings found in the report or a manifest are tried, and a ticket tells which one was used.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...files.tables.as_written import tidied
from ...sampling import tickets
from ...sampling.manifest import Batch
from ..evidence import GivenManifest
from .contents import ArloAudit, SampledBallot

_FEWEST_DIGITS = 9  # Arlo printed 9 before it printed 18


def is_ticket(printed: str, full: str) -> bool:
    return len(printed) >= 2 + _FEWEST_DIGITS and full.startswith(printed)


def first_ticket(seed: str, ballot: SampledBallot) -> str:
    return tickets.first_ticket(seed, tickets.arlo_run(ballot.batch), ballot.position)


def has_true_ticket(seed: str, ballot: SampledBallot) -> bool:
    full = first_ticket(seed, ballot)
    return any(is_ticket(t, full) for listed in ballot.tickets.values() for _, t in listed)


def as_hashed(audit: ArloAudit, seed: str, manifests: Sequence[GivenManifest]) -> ArloAudit:
    """A ballot that fits under no spelling is left as it is."""
    known: dict[str, list[Batch]] = defaultdict(list)
    for batch in (batch for manifest in manifests for batch in manifest.hashed_batches):
        known[tidied(batch.name)].append(batch)
    ballots = []
    for ballot in audit.ballots:
        tries = (ballot._replace(batch=batch) for batch in _spellings(ballot, known))
        ballots.append(next((one for one in tries if has_true_ticket(seed, one)), ballot))
    return replace(audit, seed=seed, ballots=ballots)


def _spellings(ballot: SampledBallot, known: dict[str, list[Batch]]) -> Iterator[Batch]:
    row = ballot.row
    yield ballot.batch
    written = [row.as_written(c) for c in ("Jurisdiction Name", "Tabulator", "Batch Name")]
    for jurisdiction, tabulator, name in (written, [text.strip() for text in written]):
        yield Batch(name, 0, tabulator, "", jurisdiction)
        for batch in known[tidied(name)]:
            if not row.has("Tabulator") or tidied(batch.tabulator) == tidied(tabulator):
                yield Batch(batch.name, 0, batch.tabulator, "", jurisdiction)


def tabulators_unknown(audit: ArloAudit, with_manifest: set[str]) -> set[str]:
    """Jurisdictions none of whose tickets fit, where an unprinted tabulator would explain it."""
    if audit.ballots[0].row.has("Tabulator"):
        return set()
    fitting = {b.batch.jurisdiction for b in audit.ballots if has_true_ticket(audit.seed, b)}
    # Arlo omits the column only if some sampled jurisdiction has no tabulators.
    others = {ballot.batch.jurisdiction for ballot in audit.ballots} - fitting - with_manifest
    return others if fitting else set()
