"""The `draw` command."""

from collections.abc import Sequence
from pathlib import PurePath

from ..errors import InputError, quoted
from ..quantities import MAX_DRAWS, whole
from ..result_types import DrawnBallot, DrawResult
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
) -> DrawResult:
    size = whole(count, "count", 1, MAX_DRAWS)
    warnings = rivest.seed_warnings(rivest.check_seed(seed))
    warnings += [warning for part in given for warning in part.warnings]
    if sampler not in ("rivest", "arlo"):
        raise InputError(f"sampler must be rivest or arlo, not {quoted(sampler)}.", "sampler")
    manifest = _manifest(ballots, given, sampler, warnings)
    picks: list[tuple[int, str | None]]
    if sampler == "rivest":
        picks = [
            (pick.ballot, None) for pick in rivest.draw(seed, manifest.ballots, size, replacement)
        ]
    else:
        plain = [tickets.Run("", manifest.ballots, "")]
        runs = [tickets.arlo_run(batch) for batch in manifest.batches] if given else plain
        picks = [
            (
                manifest.ends[ticket.run] - runs[ticket.run].size + ticket.position,
                tickets.trimmed(ticket.number),
            )
            for ticket in tickets.draw(seed, runs, size, replacement)
        ]
    # Where batches share a name, the list also gives what tells them apart.
    batches = manifest.batches
    is_ambiguous = len({batch.name for batch in batches}) < len(batches)
    needs_jurisdiction = is_ambiguous and len({batch.jurisdiction for batch in batches}) > 1
    needs_tabulator = is_ambiguous and len({batch.tabulator for batch in batches}) > 1
    draws = []
    for number, (ballot, ticket_number) in enumerate(picks, 1):
        place = manifest.locate(ballot)
        row: DrawnBallot = {
            "draw": number,
            "ballot": ballot,
            "batch": place.batch.name,
            "position": place.label,
        }
        if needs_jurisdiction:
            row["jurisdiction"] = place.batch.jurisdiction
        if needs_tabulator:
            row["tabulator"] = place.batch.tabulator
        if ticket_number is not None:
            row["ticket"] = ticket_number
        draws.append(row)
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
