"""Matches an observer's manifests to the jurisdictions of an Arlo report."""

import re
from collections import defaultdict
from itertools import islice

from ...errors import quoted
from ...files.tables.as_written import tidied
from ...files.tables.reader import File
from ...files.tables.rows import words
from ...sampling.manifest import Batch
from ..checklist import Checklist
from ..evidence import Evidence, GivenManifest
from .contents import ArloAudit, SampledBallot


def match_manifests(
    answer: Checklist, audit: ArloAudit, evidence: Evidence
) -> dict[str, list[Batch]]:
    """Each jurisdiction's batches. An unnamed manifest is placed by its file name or contents."""
    sampled: dict[str, list[SampledBallot]] = defaultdict(list)
    for ballot in audit.ballots:
        sampled[ballot.batch.jurisdiction].append(ballot)
    given, files = [], {file.name: file for file in evidence.others}
    for manifest in evidence.manifests:
        file = None if manifest.jurisdiction else files.get(manifest.file_name)
        is_stray = file is not None and not _heads_batches(file)
        if file and is_stray and not any(_holds(manifest, b) for b in sampled.values()):
            answer.left(file, "a table with no column of batches, which fits no jurisdiction")
        else:
            given.append(manifest)
    matched: dict[str, GivenManifest] = {}
    for manifest in (manifest for manifest in given if manifest.jurisdiction):
        alike = [name for name in sampled if _words(name) == _words(manifest.jurisdiction)]
        name = alike[0] if len(alike) == 1 else manifest.jurisdiction
        if name in matched:
            answer.unchecked("manifest-used", f"{name} has two manifests.", of=manifest.file_name)
        elif name not in sampled:
            answer.remarks.append(
                f"The report lists no ballot from {quoted(name)}. Its jurisdictions are "
                f"{', '.join(map(quoted, list(sampled)[:20]))}: check the spelling."
            )
        matched.setdefault(name, manifest)

    unnamed = [manifest for manifest in given if not manifest.jurisdiction]
    fits = [{n for n in sampled if _holds(m, sampled[n])} for m in unnamed]
    titled = [_named_in(m, list(sampled)) for m in unnamed]
    left = list(range(len(unnamed)))
    while left:
        free = {i: titled[i] - set(matched) or fits[i] - set(matched) for i in left}
        if len(left) == 1 and not free[left[0]]:
            free[left[0]] = set(sampled) - set(matched)
        found = _forced(free, titled)
        if found is None:
            break
        index, name = found
        matched[name] = unnamed[index]
        left.remove(index)
        answer.remarks.append(f"{unnamed[index].file_name} was taken as the manifest of {name}.")
    for index in left:
        answer.unchecked(
            "manifest-matched",
            "It fits none of the report's jurisdictions, or several. Name its jurisdiction "
            "exactly as Arlo does, since the name is part of every ticket.",
            of=unnamed[index].file_name,
        )
    return {name: _hashed(name, given, sampled.get(name, [])) for name, given in matched.items()}


def _heads_batches(file: File) -> bool:
    """Arlo takes no manifest without a column called Batch Name."""
    tops = (row for sheet in file.sheets for _, row in islice(sheet.rows, 20))
    return any("batch" in cell.lower() for row in tops for cell in row)


def _hashed(name: str, manifest: GivenManifest, ballots: list[SampledBallot]) -> list[Batch]:
    """The batches as Arlo named them: with a tabulator only if its copy had that column."""
    has_tabulator = not ballots or any(ballot.batch.tabulator for ballot in ballots)
    sampled = {_label(ballot.batch): ballot.batch for ballot in ballots}
    batches = (
        batch._replace(jurisdiction=name, tabulator=batch.tabulator if has_tabulator else "")
        for batch in manifest.hashed_batches
    )
    return [sampled.get(_label(batch), batch)._replace(size=batch.size) for batch in batches]


def _label(batch: Batch) -> tuple[str, str]:
    return tidied(batch.tabulator), tidied(batch.name)


def _words(name: str) -> str:
    return words(tidied(name))


def _forced(free: dict[int, set[str]], titled: list[set[str]]) -> tuple[int, str] | None:
    """A manifest that alone fits just one jurisdiction. Those whose file names one go first."""
    for index in sorted(free, key=lambda index: not titled[index]):
        peers = (i for i in free if i != index and bool(titled[i]) == bool(titled[index]))
        if len(free[index]) == 1 and all(free[i] != free[index] for i in peers):
            return index, min(free[index])
    return None


def _named_in(manifest: GivenManifest, names: list[str]) -> set[str]:
    """The jurisdictions that a manifest's folder names, or else its name or a folder above."""
    *folders, file_name = manifest.file_name.replace("\\", "/").split("/")
    for folder in folders[-1:]:
        if found := {name for name in names if _folder_key(name) == _folder_key(folder)}:
            return found
    named = (_names_in(part, names) for part in (file_name, *folders[::-1]))
    return next(filter(None, named), set())


def _folder_key(name: str) -> str:
    """Arlo turns whatever is not an ASCII letter or digit into a hyphen."""
    return re.sub("[^a-z0-9]+", " ", name.lower()).strip().removesuffix(" county")


def _names_in(text: str, names: list[str]) -> set[str]:
    title = f" {words(text)} "
    found = {name for name in names if f" {_words(name).removesuffix(' county')} " in title}
    return {name for name in found if not any(words(name) in words(o) and o != name for o in found)}


def _holds(manifest: GivenManifest, ballots: list[SampledBallot]) -> bool:
    has_tabulator = bool(ballots[0].batch.tabulator)
    batches = (b._replace(tabulator=b.tabulator if has_tabulator else "") for b in manifest.batches)
    sizes = {_label(batch): batch.size for batch in batches}
    return all(sizes.get(_label(ballot.batch), 0) >= ballot.position for ballot in ballots)
