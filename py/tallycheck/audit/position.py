"""Where an audit stands after the events so far. The event handlers change it; nothing else may."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ..result_types import Outcome
from ..strict_json import Json
from .census import Tally
from .comparison import ComparisonStanding
from .draws import Draws
from .events import Entry
from .hand_count import HandCount
from .polling import PollingStanding
from .setup import Setup

MAX_ROUNDS = 100


class Round(NamedTuple):
    start: int
    stop: int
    departs: bool = False  # from the size rule

    @property
    def size(self) -> int:
        return self.stop - self.start


class Change(NamedTuple):
    """A correction, an undo or an entry made again that altered a decision already given."""

    event: int
    contest: int
    before: Outcome
    after: Outcome


class Resizing(NamedTuple):
    """A correction after which the rule gave a later round another size."""

    event: int
    round: int
    before: int
    after: int
    had_totals: bool


class Position:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        # The record
        self.events: list[Json] = []
        self.last_hash = setup.fingerprint
        self.undoable: list[tuple[int, Callable[[], None]]] = []
        self.undone: tuple[int, list[Outcome]] | None = None  # the checks reached, and decided
        self.changes: list[Change] = []
        self.resizings: list[Resizing] = []
        # The sample
        self.draws = Draws(setup.sampler, setup.is_unlisted)
        self.awaits_seed = setup.sampler.needs_seed
        self.rounds = [Round(0, setup.first_round)] if setup.first_round else []
        # What was read
        self.entries: dict[int, Entry] = {}
        self.totals: dict[int, list[Tally]] = {}  # by round, from 0
        self.hand_count: list[HandCount | None] | None = None
        self.furthest = 0  # draws that any entry has reached
        # What counts
        self.prefix = 0  # leading draws whose votes are all known
        self.standing = setup.new_standing()
        if setup.replacement and setup.unlisted:
            each = len(setup.contests)
            self.standing.census.add([setup.unlisted] * each, [{None: setup.unlisted}] * each)

    @property
    def polling(self) -> PollingStanding:
        """For code that only a polling audit reaches."""
        assert isinstance(self.standing, PollingStanding)
        return self.standing

    def awaits_entry(self, unit: int) -> bool:
        if unit in self.entries or self.setup.is_unlisted(unit):
            return False
        return not self.setup.has_local_contests or self.is_needed(unit)

    def is_needed(self, unit: int) -> bool:
        served = self.served
        return not served or any(self.setup.scopes[contest].covers(unit) for contest in served)

    @property
    def served(self) -> tuple[int, ...]:
        """The contests whose ballots are fetched. Empty when every draw is."""
        if not self.setup.has_local_contests:
            return ()
        standing = self.standing
        tested = [c for c in range(len(self.setup.contests)) if not standing.passes_test(c)]
        # With nothing left to read, passing over draws would never end.
        return tuple(tested) if any(standing.census.unread[c] for c in tested) else ()

    @property
    def event_number(self) -> int:
        """Of the event being applied."""
        return len(self.events) + 1

    @property
    def available(self) -> int:
        """Draws that may be entered."""
        if not self.rounds:
            return 0 if self.awaits_seed else self.setup.most_draws
        return self.rounds[-1].start if self.awaits_seed else self.rounds[-1].stop

    @property
    def is_confirmed(self) -> bool:
        return set(self.decisions) == {"confirm"}

    @property
    def is_over(self) -> bool:
        return self.hand_count is not None or set(self.decisions) <= {"confirm", "counted"}

    @property
    def can_sample_on(self) -> bool:
        """Whether more draws could still confirm any contest."""
        standing = self.standing
        return not self.is_exhausted and any(
            not standing.passes_test(contest) and not standing.census.certainty(contest)
            for contest in range(len(self.setup.contests))
        )

    @property
    def decisions(self) -> list[Outcome]:
        return [self.decision(contest) for contest in range(len(self.setup.contests))]

    @property
    def is_mid_round(self) -> bool:
        return bool(self.rounds) and self.prefix < self.rounds[-1].stop

    @property
    def is_exhausted(self) -> bool:
        """Whether the sample can grow no further."""
        all_seen = self.draws.all_seen_after
        if not self.rounds and all_seen is not None and self.prefix >= all_seen:
            return True
        return self.prefix >= self.setup.most_draws or len(
            self.standing.checks
        ) == MAX_ROUNDS == len(self.rounds)

    def decision(self, contest: int) -> Outcome:
        """From the sample alone. One that holds every ballot is a full count."""
        decision, census = self.standing.decision(contest), self.standing.census
        if not census.unread[contest] and census.certainty(contest) == "wrong":
            return "counted"
        return "hand-count" if decision == "continue" and self.is_exhausted else decision

    def seen(self, contest: int) -> Tally:
        """Readings of different ballots: at least these are among the paper."""
        standing = self.standing
        if not self.setup.replacement:
            return standing.census.tallies[contest]
        if self.setup.external:
            return {reading: min(1, times) for reading, times in standing.tallies[contest].items()}
        seen = Counter(standing.census.tallies[contest])
        for index, tallies in self.totals.items():
            start, stop, _ = self.rounds[index]
            repeats = stop - start - len(set(self.draws.ballots(start, stop)))
            seen |= Counter({key: times - repeats for key, times in tallies[contest].items()})
        return seen

    def round_of(self, draw: int) -> int:
        return bisect_right(self.rounds, draw, key=lambda round_: round_.start) - 1

    def size_by_rule(self) -> int:
        """For the round after those that are finished."""
        standing, rule = self.standing, self.setup.size_rule
        most = self.setup.most_draws - standing.drawn
        if isinstance(standing, ComparisonStanding):
            return min(most, standing.round_size())
        assert rule is not None
        most = min(self.setup.ballots, most)
        return rule.size(self.polling.forecast(), len(standing.checks) + 1, most)
