"""The `draw` command."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from ..errors import InputError, quoted
from ..quantities import MAX_DRAWS, whole
from ..sampling import rivest, tickets
from ..sampling.manifest import Manifest
from ..verify.evidence import GivenManifest


def draw(
    seed: str,
    count: object,
    ballots: object,
    given: Sequence[GivenManifest],
    replacement: bool,
    sampler: str,
) -> dict[str, Any]:
    size = whole(count, "count", 1, MAX_DRAWS)
    warnings = rivest.seed_warnings(rivest.check_seed(seed))
    warnings += [warning for part in given for warning in part.warnings]
    if sampler not in ("rivest", "arlo"):
        raise InputError(f"sampler must be rivest or arlo, not {quoted(sampler)}.", "sampler")
    manifest = _manifest(ballots, given, sampler, warnings)
    rows: list[dict[str, Any]]
    if sampler == "rivest":
        picks = rivest.draw(seed, manifest.ballots, size, replacement)
        rows = [{"ballot": pick.ballot} for pick in picks]
    else:
        plain = [tickets.Run("", manifest.ballots, "")]
        runs = [tickets.arlo_run(batch) for batch in manifest.batches] if given else plain
        rows = [
            {
                "ballot": manifest.ends[ticket.run] - runs[ticket.run].size + ticket.position,
                "ticket": tickets.trimmed(ticket.number),
            }
            for ticket in tickets.draw(seed, runs, size, replacement)
        ]
    # A batch's name alone may not find it.
    is_ambiguous = len({batch.name for batch in manifest.batches}) < len(manifest.batches)
    extras = [
        role
        for role in ("jurisdiction", "tabulator")
        if is_ambiguous and len({getattr(batch, role) for batch in manifest.batches}) > 1
    ]
    draws = []
    for number, row in enumerate(rows, 1):
        place = manifest.locate(row["ballot"])
        located = {"batch": place.batch.name, "position": place.label}
        more = {role: getattr(place.batch, role) for role in extras}
        draws.append({"draw": number, "ballot": row["ballot"], **located, **more, **row})
    return {"ballots": manifest.ballots, "draws": draws, "warnings": warnings}


def _manifest(
    ballots: object, given: Sequence[GivenManifest], sampler: str, warnings: list[str]
) -> Manifest:
    if not given:
        if ballots is None:
            raise InputError("Give a manifest or the number of ballots.", "ballots")
        return Manifest.of_size(whole(ballots, "ballots", 1))
    batches, names = [], set()
    for part in given:
        name = part.jurisdiction
        if not name and (sampler == "arlo" or len(given) > 1):
            name = PurePath(part.file_name).stem
            warnings.append(
                f"The jurisdiction was taken to be {quoted(name)}. Arlo's sampler hashes that "
                "name: set it with --manifest JURISDICTION=FILE."
            )
        if name in names:
            raise InputError(f"Two manifests are for {quoted(name)}.", "manifest")
        names.add(name)
        batches += [
            batch._replace(jurisdiction=name or batch.jurisdiction) for batch in part.batches
        ]
    manifest = Manifest(batches)
    if sampler == "arlo" and len({tickets.arlo_run(batch).head for batch in batches}) < len(
        batches
    ):
        raise InputError("Arlo's sampler cannot tell apart two batches of one name.", "manifest")
    if ballots is not None and whole(ballots, "ballots", 1) != manifest.ballots:
        raise InputError(
            f"ballots: the manifest holds {manifest.ballots:,}, not {ballots}.", "ballots"
        )
    return manifest
