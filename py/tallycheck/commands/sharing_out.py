"""Gives each of several audits its own supporting files: by folder, and else by content."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

from .. import progress
from ..errors import InputError
from ..files.archives import Unpacked
from ..files.arlo_batches import read_batch_table
from ..files.colorado.cells import county_key
from ..files.colorado.exports import read_coverage
from ..files.colorado.kinds import kind_of
from ..files.colorado.manifests import read_manifest
from ..files.tables.reader import File
from ..sampling.manifest import Batch
from ..verify.elections import folders, shared_depth
from ..verify.evidence import GivenManifest
from ..verify.fit import GivenTable, fit_to
from ..verify.main_file import FoundAudit
from .uploads import found_manifest


@dataclass
class Share:
    files: list[File] = field(default_factory=list)
    manifests: list[GivenManifest] = field(default_factory=list)  # those the observer named
    unplaced: list[File] = field(default_factory=list)  # perhaps its own, perhaps another's


def share_out(
    audits: Sequence[FoundAudit], unpacked: Unpacked, named: Sequence[GivenManifest]
) -> dict[FoundAudit, Share]:
    # Colorado's verifier takes all its files in one list.
    owners = {main: audit for audit in audits for main in audit.mains}
    mains = {main for main, audit in owners.items() if audit.kind != "Colorado audit"}
    others = [file for file in unpacked.files if file not in mains]
    if len(audits) == 1:
        return {audits[0]: Share(others, list(named))}
    shares = {audit: Share() for audit in audits}
    fit, counties = cache(fit_to), _colorados_counties(others)

    def best(
        among: Sequence[FoundAudit], tables: Sequence[GivenTable], name: str
    ) -> list[FoundAudit]:
        """Of the audits that the tables fit, one whose folder holds them goes first."""
        ranks = {}
        for audit in among:
            if score := sum(map(fit(audit), tables)):
                is_inside = any(
                    shared_depth(name, m.name) == m.name.count("/") for m in audit.mains
                )
                ranks[audit] = score == len(tables), is_inside, score
        return [audit for audit, rank in ranks.items() if rank == max(ranks.values())]

    # The tables of one folder or ZIP go together, since an unsampled county's fit no report.
    bundles: dict[tuple[str, tuple[FoundAudit, ...]], dict[File, GivenTable]] = {}
    for done, file in enumerate(others):
        progress.report("Sorting the files", done, len(others))
        takers = [a for a in audits if a.kind == "Colorado audit" and kind_of(file)]
        takers = [owners[file]] if file in owners else takers
        for name in _names(file, unpacked):
            near, depth = _nearest(name, takers or audits)
            if takers and near[1:]:
                near = [a for a in near if folders(a.mains[0].name) == folders(name)] or near
            if takers and near[1:]:
                for audit in near:
                    shares[audit].unplaced.append(file)
            elif near[1:] and (table := _table(file, counties)):
                bundle = "/".join(name.split("/")[: depth + 1])
                bundles.setdefault((bundle, tuple(near)), {})[file] = table
            else:  # Any other file is known by its hash, or not used, so many may have it.
                for audit in near:
                    shares[audit].files.append(file)
    for (bundle, tied), tables in bundles.items():
        common = best(tied, list(tables.values()), bundle)
        for file, table in tables.items():
            # A folder may also hold the manifests of several audits.
            is_theirs = not common or any(fit(audit)(table) == 1 for audit in tied)
            own = best(tied, [table], bundle) if is_theirs else common
            for audit in own or tied:
                (shares[audit].files if own else shares[audit].unplaced).append(file)
    for given in named:
        own = best(
            audits, [GivenTable(f"{given.jurisdiction} {given.file_name}", given.batches)], ""
        )
        for audit in own or [a for a in audits if a.kind == "Colorado audit"] or audits:
            shares[audit].manifests.append(given)
    for share in shares.values():
        share.files = list(dict.fromkeys(share.files))
    return shares


def _names(file: File, unpacked: Unpacked) -> list[str]:
    """Its own path and those of its copies, which were set aside but may be another audit's."""
    names = [file.name]
    for copy, why in unpacked.set_aside:
        original = why.removeprefix("a copy of ")
        if f"{file.name}/".startswith(f"{original}/"):
            names.append(copy.name + file.name.removeprefix(original))
    return names


def _nearest(name: str, audits: Sequence[FoundAudit]) -> tuple[list[FoundAudit], int]:
    depths = {a: max(shared_depth(name, main.name) for main in a.mains) for a in audits}
    deepest = max(depths.values())
    return [audit for audit in audits if depths[audit] == deepest], deepest


def _colorados_counties(files: Sequence[File]) -> set[str]:
    keys: set[str] = set()
    for file in files:
        with suppress(InputError):
            if kind_of(file) == "coverage":
                keys.update(*(map(county_key, names) for names in read_coverage(file).values()))
    return keys


def _table(file: File, counties: set[str]) -> GivenTable | None:
    is_colorados = False
    with suppress(InputError):
        is_colorados = read_manifest(file, counties) is not None
    if isinstance(manifest := found_manifest(file), GivenManifest) and manifest.batches:
        return GivenTable(file.name, manifest.batches, is_colorados)
    with suppress(InputError):
        if (totals := read_batch_table(file)) and totals.rows:
            return GivenTable(file.name, [Batch(name, 0) for name in totals.rows], is_colorados)
    return GivenTable(file.name, [Batch("", 0)], is_colorados) if is_colorados else None
