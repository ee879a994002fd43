"""How well a table of batches fits an audit, where folders do not say whose it is."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ..audit.record import any_setup, parse_record
from ..errors import InputError
from ..files.arlo_report import read_sections
from ..files.ballot_list import ListedBallot, read_ballot_list
from ..files.tables.rows import plain_count, words
from ..sampling.manifest import Batch, Manifest
from .main_file import FoundAudit

_Sampled = dict[str, list[tuple[str, int]]]  # by jurisdiction: a batch, and the least it must hold


class GivenTable(NamedTuple):
    """A manifest, or a file of batch totals."""

    name: str
    batches: Sequence[Batch]  # those of batch totals have no size
    is_colorados: bool = False


def fit_to(audit: FoundAudit) -> Callable[[GivenTable], float]:
    """Gives 0 to a table that has nothing in common with the audit, and 1 to a perfect fit."""
    main = audit.mains[0]
    with suppress(InputError):
        if audit.kind == "record":
            batches = any_setup(parse_record(main.data)["setup"]).manifest.batches
            sizes = {(batch.name, batch.size) for batch in batches}
            return partial(_fit_record, {name for name, _ in sizes}, sizes)
        if audit.kind == "Arlo report":
            sections = read_sections(main)
            sampled: _Sampled = {}
            for row in [*sections.get("SAMPLED BALLOTS", []), *sections.get("SAMPLED BATCHES", [])]:
                place = words(row.get("Jurisdiction Name")).removesuffix(" county")
                position = plain_count(row.get("Ballot Position")) or 0
                sampled.setdefault(place, []).append((row.get("Batch Name"), position))
            return partial(_fit_report, sampled)
        if audit.kind == "ballot list":
            return partial(_fit_list, read_ballot_list(main).listed)
    # A county's manifest has one form in every audit, so a perfect fit elsewhere counts for more.
    return lambda table: 0.9 * (audit.kind == "Colorado audit" and table.is_colorados)


def _fit_record(names: set[str], sizes: set[tuple[str, int]], table: GivenTable) -> float:
    points = sum((b.name in names) + ((b.name, b.size) in sizes) for b in table.batches)
    return points / (2 * len(table.batches))


def _fit_report(sampled: _Sampled, table: GivenTable) -> float:
    sizes: dict[str, int] = {}
    for batch in table.batches:
        sizes[batch.name] = max(batch.size, sizes.get(batch.name, 0))
    title = f" {words(table.name)} "

    def fit(place: str) -> float:
        held = sum(sizes.get(batch, -1) >= position for batch, position in sampled[place])
        return 0.7 * held / len(sampled[place]) + 0.3 * (f" {place} " in title)

    return max(map(fit, sampled), default=0)


def _fit_list(listed: Sequence[ListedBallot], table: GivenTable) -> float:
    manifest = Manifest(table.batches)
    inside = [row for row in listed if 1 <= row.ballot <= manifest.ballots]
    placed = sum(str(manifest.locate(row.ballot).label) == row.position for row in inside)
    if any(row.position for row in listed):
        return placed / len(listed)
    return 0.1 * (len(inside) == len(listed))
