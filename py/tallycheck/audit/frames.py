"""Where a contest was held, and which units its sample is drawn from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..sampling.manifest import Manifest


class Frame(NamedTuple):
    weight: Callable[[int], int]  # of a unit: its chance is this over `total`. 0 outside the frame
    total: int
    units: int  # how many can be drawn
    ballots: int
    unlisted: int  # of the ballots, those in no manifest


class Scope:
    """The officials' word on which batches can hold a contest.

    Ballots in no manifest could be from anywhere, so every scope has them.
    """

    def __init__(
        self, manifest: Manifest, unlisted: int = 0, jurisdictions: Sequence[str] = ()
    ) -> None:
        self.manifest, self.unlisted = manifest, unlisted
        wanted = set(jurisdictions)
        self.batches = [not wanted or batch.jurisdiction in wanted for batch in manifest.batches]
        self.is_whole = all(self.batches)
        held = zip(manifest.batches, self.batches, strict=True)
        self.ballots = unlisted + sum(batch.size for batch, is_held in held if is_held)

    @property
    def lost_share(self) -> float:
        """Of its ballots, those in no manifest."""
        return self.unlisted / self.ballots

    def covers(self, card: int) -> bool:
        if self.is_whole or card > self.manifest.ballots:
            return True
        return self.batches[self.manifest.locate(card).batch_number]

    @property
    def every_card(self) -> Frame:
        return Frame(self.covers, self.ballots, self.ballots, self.ballots, self.unlisted)


def weighted_frame(weights: Sequence[int], ballots: int, unlisted: int) -> Frame:
    units = sum(weight > 0 for weight in weights)
    return Frame(lambda unit: weights[unit - 1], sum(weights), units, ballots, unlisted)
