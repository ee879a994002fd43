"""Which ballots a contest is on."""

from collections.abc import Sequence

from ..errors import InputError, quoted
from ..rules.comparison.betting import Unit
from ..sampling.manifest import Manifest


class Scope:
    """Ballots in no manifest could be from anywhere, so every scope has them."""

    def __init__(
        self,
        manifest: Manifest,
        unlisted: int = 0,
        unit: Unit = "ballot",
        jurisdictions: Sequence[str] = (),
    ) -> None:
        self.manifest, self.unlisted, self.unit = manifest, unlisted, unit
        wanted = set(jurisdictions)
        self.batches = [not wanted or batch.jurisdiction in wanted for batch in manifest.batches]
        self.is_whole = all(self.batches)
        held = zip(manifest.batches, self.batches, strict=True)
        self.ballots = unlisted + sum(batch.size for batch, is_held in held if is_held)

    @property
    def lost_share(self) -> float:
        """Of its ballots, those in no manifest."""
        return self.unlisted / self.ballots

    def covers(self, unit: int) -> bool:
        if self.is_whole:
            return True
        if self.unit == "batch":
            return unit > len(self.batches) or self.batches[unit - 1]
        return unit > self.manifest.ballots or self.batches[self.manifest.locate(unit).batch_number]


def check_jurisdictions(names: Sequence[str], manifest: Manifest, title: str, field: str) -> None:
    known = {batch.jurisdiction for batch in manifest.batches} - {""} if names else set()
    for name in names:
        if name not in known:
            raise InputError(f"{title}: no manifest is for {quoted(name)}.", field)
