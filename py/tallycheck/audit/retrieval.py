"""The ballots to fetch, sorted for pulling and shared among audit boards."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ..sampling.manifest import Place, natural_key
from .state import Audit

MAX_BOARDS = 200


class Pull(NamedTuple):
    """One physical ballot."""

    ballot: int
    draws: tuple[int, ...]  # from 1; several if it was drawn more than once
    place: Place
    board: int
    seen_before: bool

    @property
    def team(self) -> str:
        jurisdiction = self.place.batch.jurisdiction
        return f"{jurisdiction}, board {self.board}" if jurisdiction else f"Board {self.board}"

    def belongs_to(self, name: str | None) -> bool:
        """To a board, to a jurisdiction or, with no name, to the whole audit."""
        return not name or name in (self.team, self.place.batch.jurisdiction)


def retrieval_list(audit: Audit, start: int, stop: int, boards: int) -> list[Pull]:
    """For draws start..stop-1. Each jurisdiction has `boards` boards.

    A draw that no open contest needs is left out.
    """
    draws: dict[int, list[int]] = defaultdict(list)
    for number, ballot in enumerate(audit.draws.ballots(start, stop), start + 1):
        if ballot in audit.entries or audit.awaits_entry(ballot):
            draws[ballot].append(number)
    manifest = audit.setup.manifest
    pulls = [
        Pull(
            ballot,
            tuple(numbers),
            audit.setup.place(ballot),
            1,
            audit.draws.first_draw[ballot] < start,
        )
        for ballot, numbers in draws.items()
    ]
    names = {
        name
        for pull in pulls
        for name in (pull.place.batch.jurisdiction, pull.place.batch.container)
    }
    keys = {name: (natural_key(name), name) for name in names}
    pulls.sort(
        key=lambda p: (keys[p.place.batch.jurisdiction], keys[p.place.batch.container], p.ballot)
    )
    counties = groupby(pulls, lambda pull: pull.place.batch.jurisdiction)
    whole_batches = len(manifest.batches) > 1
    return [pull for _, part in counties for pull in _shared(list(part), boards, whole_batches)]


def _shared(pulls: list[Pull], boards: int, whole_batches: bool) -> Iterator[Pull]:
    """Even shares, in order, that keep a batch with one board."""
    done = 0
    for _, group in groupby(pulls, lambda p: p.place.batch_number if whole_batches else p.ballot):
        batch = list(group)
        board = 1 + (2 * done + len(batch) - 1) * boards // (2 * len(pulls))
        yield from (pull._replace(board=board) for pull in batch)
        done += len(batch)
