"""Each county's manifest: which file it is, and whether it is the one that was uploaded."""

import codecs
from dataclasses import dataclass, field
from hashlib import sha256

from ...files.colorado.cells import county_key
from ...files.colorado.manifests import CountyManifest
from ...words import listed, plural
from ..checklist import Checklist
from ..evidence import Evidence
from .published import Published


@dataclass
class Counties:
    manifests: dict[str, CountyManifest] = field(default_factory=dict)
    faults: dict[str, list[str]] = field(default_factory=dict)


def in_draw_order(keys: set[str]) -> list[str]:
    """The order of the state's county ids. Broomfield became a county last.

    >>> in_draw_order({"broomfield", "elpaso", "elbert"})
    ['elbert', 'elpaso', 'broomfield']
    """
    return sorted(keys, key=lambda key: (key == "broomfield", key))


def check_manifests(found: Published, evidence: Evidence, answer: Checklist) -> Counties:
    """Faults are kept for the contests that they touch, so that the others stand."""
    counties = Counties(_choose(found, evidence, answer))
    matched, unmatched = 0, []
    for key, manifest in counties.manifests.items():
        name = found.county_name(key)
        faults = _batch_faults(found, key, manifest)
        uploads = [upload for upload in found.uploads if upload.county == key]
        if manifest.file and _is_uploaded(found, key, manifest):
            matched += 1
        elif manifest.file and uploads:
            last = max(uploads, key=lambda upload: (upload.is_imported, upload.time))
            # A copy may have lost empty rows, if the batch counts vouch for all the others.
            is_vouched = (
                len(manifest.batches) + 1 < last.lines
                and len(manifest.file.data.splitlines()) < last.lines
                and found.batch_counts.get(key) in (manifest.counts, manifest.merged_counts)
            )
            if faults or not is_vouched:
                faults.append(
                    f"The SHA-256 of {name}'s manifest is {manifest.file.sha256}, but "
                    f"{last.sha256} was published."
                )
            else:
                unmatched.append(f"{name} (a different copy, with the published batch counts)")
        else:
            unmatched.append(f"{name} (no hash to compare)")
        if faults:
            counties.faults[key] = faults
        if manifest.repeated:
            answer.remarks.append(
                f"{name}'s manifest has batch {listed(manifest.repeated)} on more than one row. "
                "The state's draw counts every row, each from the batch's first card, and so does "
                "this check. If a row stands for other cards, those could not be drawn."
            )
    if matched:
        answer.passed("manifest-hashes", f"The SHA-256 agrees for {plural(matched, 'manifest')}.")
        answer.recomputed.append(plural(matched, "manifest hash", "manifest hashes"))
    if counties.manifests and not found.uploads:
        answer.unchecked(
            "manifest-hashes", "The upload status file was not given.", essential=False
        )
        answer.lacks("the upload status file", "the manifests against their published hashes")
    elif unmatched:
        answer.unchecked("manifest-hashes", f"Not shown for {listed(unmatched)}.", essential=False)
    return counties


def _choose(found: Published, evidence: Evidence, answer: Checklist) -> dict[str, CountyManifest]:
    uploaders = {upload.sha256: upload.county for upload in found.uploads if upload.is_imported}
    offered: dict[str, list[CountyManifest]] = {}
    for manifest in found.manifests:
        digest = manifest.file.sha256 if manifest.file else ""
        offered.setdefault(uploaders.get(digest, county_key(manifest.county)), []).append(manifest)
    for given in evidence.manifests:
        batches = [(b.tabulator, b.name, b.size) for b in given.batches]
        manifest = CountyManifest(given.file_name, given.jurisdiction, batches)
        if key := county_key(given.jurisdiction):
            offered.setdefault(key, []).append(manifest)
        elif given.file_name not in (other.source for other in found.manifests):
            answer.remarks.append(f"{given.file_name} was not used: name its county.")
    chosen = {}
    for key, copies in offered.items():
        found.county_names.setdefault(key, copies[0].county)
        if copies[1:]:
            copies.sort(
                key=lambda m: (not _is_uploaded(found, key, m), len(_batch_faults(found, key, m)))
            )
        chosen[key] = copies[0]
        for copy in copies:
            if copy.file and copy is copies[0]:
                answer.took(copy.file, f"the manifest of {found.county_name(key)}")
            elif copy.file:
                answer.left(copy.file, f"another manifest of {found.county_name(key)}")
    return chosen


def _is_uploaded(found: Published, key: str, manifest: CountyManifest) -> bool:
    """Allows for line endings, which downloading can change."""
    if manifest.file is None:
        return False
    uploads = [upload for upload in found.uploads if upload.county == key]
    digests = {u.sha256 for u in [u for u in uploads if u.is_imported] or uploads}
    if manifest.file.sha256 in digests:
        return True
    lines = manifest.file.data.removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n").splitlines()
    return any(
        sha256(mark + ending.join(lines) + last).hexdigest() in digests
        for mark in (b"", codecs.BOM_UTF8)
        for ending in (b"\n", b"\r\n")
        for last in (b"", ending)
    )


def _batch_faults(found: Published, key: str, manifest: CountyManifest) -> list[str]:
    ours, theirs = manifest.counts, found.batch_counts.get(key)
    if theirs is None or dict(ours) == dict(theirs):
        return []
    return [
        f"Batch {'-'.join(batch)} has {plural(ours[batch], 'card')} in "
        f"{found.county_name(key)}'s manifest, but {theirs[batch]:,} in the state's batch counts."
        for batch in theirs  # which can leave out a batch that the CVRs spell differently
        if theirs[batch] not in (ours[batch], manifest.merged_counts[batch])
    ]


def manifest_cause(found: Published, key: str, manifest: CountyManifest) -> str:
    name = found.county_name(key)
    if _is_uploaded(found, key, manifest):
        return (
            f"{name}'s manifest, {manifest.source}, has its published hash, so this copy is sound. "
            "The state's figures may come from another of the county's uploads."
        )
    short = found.batch_counts[key].total() - manifest.cards if key in found.batch_counts else 0
    if short > 0:
        return (
            f"{name}'s manifest, {manifest.source}, is {plural(short, 'card')} short of the "
            "state's batch counts. This copy may be cut short, or older than the one the audit "
            "used. Ask for the manifest that the county uploaded."
        )
    return f"{name}'s manifest, {manifest.source}, may be an earlier or a re-saved copy."
