"""Where an audit stands after the events so far. Only `Audit.apply` changes it."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from ..result_types import Outcome
from ..strict_json import Json
from .contest_audit import ContestAudit
from .extra_batches import ExtraBatches
from .setup import Setup
from .stream import Stream
from .units import Pile


class Round(NamedTuple):
    sizes: tuple[int, ...]  # by contest
    departs: bool = False  # from the size rule


class Change(NamedTuple):
    """A correction, an undo or an entry made again that altered a decision already given."""

    event: int
    contest: int
    before: Outcome
    after: Outcome


class Correction(NamedTuple):
    event: int
    unit: int
    before: dict[int, Pile]  # by contest
    after: dict[int, Pile]


class Position:
    """The contests share only a seed and the trips to the boxes."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.events: list[Json] = []
        self.last_hash = setup.fingerprint
        self.undoable: list[tuple[int, Callable[[], None]]] = []
        self.changes: list[Change] = []
        self.corrections: list[Correction] = []
        self.respellings: list[Json] = []
        self.stream = Stream(setup.ballots, setup.weights, setup.replacement)
        self.contests = list(map(self.new_contest, range(len(setup.targets))))
        self.extras = ExtraBatches(setup, self.contests)
        self.rounds: list[Round] = []
        self.boards: dict[int, int] = {}  # by round, in each jurisdiction
        self.drawn_for: dict[int, list[int]] = {}  # in rounds: by unit, the contests that drew it
        self.awaits_seed = not setup.external
        self.available = 0  # draws of the stream that may be entered
        self.furthest = 0  # draws of the stream that any entry has reached
        self.revision = 0  # events other than entries, which may change any contest
        self.is_quiet = False  # the last event was an entry that moved no contest's standing

    def forget_summaries(self) -> None:
        """What is summed up over the contests is kept from one quiet entry to the next."""
        for name in ("unfinished", "served", "abandoned", "open_round"):
            vars(self).pop(name, None)

    def new_contest(self, index: int) -> ContestAudit:
        return ContestAudit(self.setup, index, self.stream, self.setup.targets[index].frame)

    @cached_property
    def unfinished(self) -> tuple[int, ...]:
        """The contests that are still being sampled."""
        return tuple(i for i, c in enumerate(self.contests) if not (c.passes_test or c.is_stopped))

    @cached_property
    def served(self) -> tuple[int, ...]:
        """The contests whose draws are fetched. Once all have passed, boards may read on."""
        return self.unfinished or tuple(i for i, c in enumerate(self.contests) if not c.is_stopped)

    @cached_property
    def abandoned(self) -> tuple[int, ...]:
        """The contests whose draws are no longer fetched, though some are unread."""
        unread = (i for i, c in enumerate(self.contests) if c.known < (c.size or c.most_draws))
        return tuple(sorted(set(unread).difference(self.served)))

    def contests_of(self, unit: int) -> Iterable[int]:
        """Those whose samples may hold the unit."""
        return self.drawn_for.get(unit, ()) if self.rounds else range(len(self.contests))

    def asked(self, draw: int) -> list[int]:
        """The contests in which this draw is still to be read."""
        drawn_for = self.contests_of(self.stream.unit(draw))
        return [i for i in drawn_for if self.contests[i].awaits(draw) and i in self.served]

    def entries_of(self, unit: int) -> dict[int, Pile]:
        entries = ((i, self.contests[i].entries.get(unit)) for i in self.contests_of(unit))
        return {index: pile for index, pile in entries if pile}

    @cached_property
    def open_round(self) -> int | None:
        """The first round that has draws still to be read."""
        waiting = (c for c in map(self.contests.__getitem__, self.served) if c.known < c.size)
        return min((c.span_at(c.known).round for c in waiting), default=None)

    @property
    def decisions(self) -> list[Outcome]:
        return [contest.decision for contest in self.contests]

    @property
    def is_over(self) -> bool:
        return all(contest.decision in ("confirm", "counted") for contest in self.contests)

    @property
    def can_sample_on(self) -> bool:
        return any(contest.can_sample_on for contest in self.contests)

    @property
    def takes_totals(self) -> bool:
        """Totals hide what each draw was compared with, and which marks it had."""
        return not self.setup.compares and all(c.votes_allowed == 1 for c in self.setup.contests)

    @property
    def counted_draws(self) -> int:
        """In the largest sample."""
        return max(contest.drawn for contest in self.contests)

    def used_draws(self) -> Iterable[int]:
        """Those of the stream that are in some contest's sample."""
        return sorted({draw for c in self.contests for draw in c.draws[: c.size or c.known]})

    def sizes_by_rule(self) -> list[int]:
        """For the round after those that are finished."""
        return self.sizes_allowed(
            c.rule.next_size(c.drawn, len(c.spans) + 1, c.most_draws - c.size)
            if c.can_sample_on
            else 0
            for c in self.contests
        )

    def sizes_allowed(self, wanted: Iterable[int]) -> list[int]:
        """The nearest that a next round may have."""
        both = zip(wanted, self.contests, strict=True)
        sizes = [min(size, c.most_draws - c.size) if c.can_sample_on else 0 for size, c in both]
        if not self.setup.external:
            return sizes
        # A sample drawn elsewhere has no order, so every contest takes all of it.
        return [0 if contest.is_exhausted else max(sizes) for contest in self.contests]

    def broken_guarantees(self) -> list[str]:
        """Why the risk may be above the limit. Only older set-ups allowed any cause."""
        return []

    def resizings(self) -> list[str]:
        """Later rounds that a correction changed. Only older set-ups allowed it."""
        return []
