"""The ballots to fetch, sorted for pulling and shared among audit boards."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ..sampling.manifest import Place, natural_key
from .state import Audit


class Pull(NamedTuple):
    """One physical ballot."""

    ballot: int
    draws: tuple[int, ...]  # from 1; several if it was drawn more than once, none if only added
    added: bool  # by rule, whether or not it was drawn
    place: Place
    board: int
    seen_before: bool
    contests: tuple[int, ...]  # that it was drawn for

    @property
    def team(self) -> str:
        jurisdiction = self.place.batch.jurisdiction
        return f"{jurisdiction}, board {self.board}" if jurisdiction else f"Board {self.board}"

    def belongs_to(self, name: str | None) -> bool:
        """To a board, to a jurisdiction or, with no name, to the whole audit."""
        return not name or name in (self.team, self.place.batch.jurisdiction)


def retrieval_list(audit: Audit, round_: int, through: int, boards: int) -> list[Pull]:
    """For a round or, with no rounds, for each contest's first `through` draws.

    Each jurisdiction has `boards` boards. A draw that no open contest needs is left out.
    """
    draws: dict[int, set[int]] = defaultdict(set)
    contests: dict[int, set[int]] = defaultdict(set)
    earlier: set[int] = set()
    served, units = set(audit.served), audit.setup.units
    for index, contest in enumerate(audit.contests):
        if audit.rounds:
            before = sum(span.size for span in contest.spans if span.round < round_)
            stop = min(before + audit.rounds[round_ - 1].sizes[index], len(contest.draws))
            earlier.update(map(contest.unit, range(min(before, stop))))
        else:
            most = contest.most_draws if index in served else contest.known
            before, stop = 0, 0 if audit.awaits_seed else min(through, most)
        for place in range(before, stop):
            unit, draw = contest.unit(place), contest.draws[place]
            if contest.target.frame.weight(unit) and not units.is_unlisted(unit):
                draws[unit].add(draw + 1)
                contests[unit].add(index)

    extras = audit.extras
    added = {unit for unit in extras.added if round_ == 1 or extras.uncounted(unit)}
    for unit in added:
        draws.setdefault(unit, set())
        contests[unit].update(extras.held_in(unit))

    def is_listed(unit: int) -> bool:
        sampled = [audit.contests[index] for index in contests[unit]]
        is_read = any(unit in contest.entries or round_ in contest.totals for contest in sampled)
        return unit in added or is_read or any(audit.asked(draw - 1) for draw in draws[unit])

    manifest = audit.setup.manifest
    pulls = [
        Pull(
            unit,
            tuple(sorted(draws[unit])),
            unit in added,
            units.place(unit),
            1,
            unit in earlier,
            tuple(sorted(contests[unit])),
        )
        for unit in filter(is_listed, draws)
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
