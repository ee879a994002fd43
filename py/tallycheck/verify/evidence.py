"""What an observer brings beside the audit's own file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..files.cvrs.streams import StreamedFile
from ..files.tables.reader import File
from ..sampling.manifest import Batch, Manifest


class GivenManifest(NamedTuple):
    jurisdiction: str  # empty if the observer named none
    file_name: str
    batches: Sequence[Batch]
    warnings: Sequence[str] = ()
    written: Sequence[Batch] = ()  # the batches with any invisible characters kept

    @property
    def hashed_batches(self) -> Sequence[Batch]:
        return self.written or self.batches


@dataclass(frozen=True)
class Evidence:
    manifests: Sequence[GivenManifest] = ()
    ballots: int | None = None
    seed: str | None = None
    fingerprint: str | None = None
    show_draw: int = 1  # whose hash the working shows
    others: Sequence[File] = ()  # every other file given, unpacked; a verifier picks out its own
    archives: Sequence[File] = ()  # the ZIPs as they were given, since an export may be one
    export: Sequence[StreamedFile] = ()  # what the observer says the voting system exported

    @property
    def joined_manifest(self) -> Manifest:
        return Manifest([batch for given in self.manifests for batch in given.batches])
