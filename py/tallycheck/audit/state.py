"""Applies events to an audit, refusing any that would break its method's proof."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, NamedTuple

from ..errors import InputError
from ..planning.size_rules import ChanceRule
from ..quantities import MAX_DRAWS
from ..sampling.rivest import check_seed
from ..strict_json import Json, digest, flag, integer
from .census import Reading, Tally
from .draws import Draws
from .events import Marks, read_event, read_marks, read_totals, readings
from .hand_count import HandCount, contradiction, read_counts
from .setup import Setup
from .standing import Decision, Standing

Outcome = Decision | Literal["counted"]
MAX_ROUNDS = 100
MAX_EVENTS = 2_000_000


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


class Audit:
    """An event that is refused leaves the audit as it was."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.events: list[Json] = []
        self.last_hash = setup.fingerprint
        self.draws = Draws(setup)
        self.rounds = [Round(0, setup.first_round)] if setup.first_round else []
        self.awaits_seed = not setup.external
        self.entries: dict[int, Marks] = {}
        self.totals: dict[int, list[Tally]] = {}  # by round, from 0
        self.hand_count: list[HandCount | None] | None = None
        self.prefix = 0  # leading draws whose votes are all known
        self.furthest = 0  # draws that any entry has reached
        self.changes: list[Change] = []
        self.resizings: list[Resizing] = []
        self._undone: tuple[int, list[Outcome]] | None = None  # the checks reached, and decided
        self.undoable: list[tuple[int, Callable[[], None]]] = []
        self.standing = Standing(
            setup.contests, setup.ballots, setup.replacement, setup.pair_test, not self.rounds
        )

    def apply(self, value: object) -> Json:
        """Returns the event with its place in the hash chain."""
        event = {key: part for key, part in read_event(value).items() if key != "hash"}
        if len(self.events) >= MAX_EVENTS:
            raise InputError(f"An audit may hold at most {MAX_EVENTS:,} events.")
        if self.hand_count is not None and event["type"] != "undo":
            raise InputError("The audit has ended with a hand count. Undo that first.")
        if self.awaits_seed and event["type"] not in ("seed", "hand_count", "undo"):
            raise InputError("The seed must be entered first.")
        getattr(self, f"_{event['type']}")(event)
        event["hash"] = self.last_hash = digest(event, self.last_hash)
        self.events.append(event)
        return event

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
        if not census.unread and census.certainty(contest) == "wrong":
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
        assert self.setup.size_rule is not None
        finished = len(self.standing.checks)
        most = min(self.setup.ballots, self.setup.most_draws - self.standing.drawn)
        return self.setup.size_rule.size(self.standing.forecast(), finished + 1, most)

    def _seed(self, event: Json) -> None:
        seed = check_seed(event["seed"])
        if not self.awaits_seed:
            raise InputError("No seed is due: this sample has been drawn already.", "seed")
        if any(seed == earlier.text for earlier in self.draws.seeds):
            raise InputError("That seed was used before. Roll the dice again.", "seed")
        self.draws.reseed(seed)
        self.awaits_seed = False
        self.undoable.clear()
        self._advance()

    def _round(self, event: Json) -> None:
        passed = all(map(self.standing.passes_test, range(len(self.setup.contests))))
        if not self.rounds or self.is_mid_round or passed or self.is_exhausted:
            raise InputError("A round can start only after one that left the audit unfinished.")
        integer(event["number"], "The round's number", len(self.rounds) + 1, len(self.rounds) + 1)
        start = self.rounds[-1].stop
        size = integer(event["size"], "The round's size", 1, self.setup.most_draws - start)
        fresh_seed, policy = flag(event["fresh_seed"], "fresh_seed"), self.setup.seeds
        if policy != "optional" and fresh_seed != (policy == "every-round"):
            fixed = "one seed, so no round" if fresh_seed else "fresh seeds, so every round"
            raise InputError(f"The set-up fixed {fixed} takes a fresh seed.")
        method, by_rule = self.setup.method, self.size_by_rule()
        if size != by_rule and method.fixed_sizes:
            raise InputError(
                f"{method.title} needs every size fixed in advance: this round must hold "
                f"{by_rule:,} draws, not {size:,}.",
                "size",
            )
        if size != by_rule and method.round_only and not fresh_seed:
            raise InputError(
                f"The rule fixed before the seed gives {by_rule:,} draws, not {size:,}. The seed "
                "reveals the draws to come, so only an audit set up with a fresh seed for every "
                "round may choose its sizes.",
                "size",
            )
        self.draws.ballot(start - 1)  # so that a fresh seed takes over at this round
        self.rounds.append(Round(start, start + size, size != by_rule))
        self.awaits_seed = fresh_seed and not self.setup.external
        self.undoable.clear()
        self._advance()

    def _drawn_ballot(self, event: Json) -> int:
        index = integer(event["draw"], "The draw", 1, min(self.available, MAX_DRAWS)) - 1
        ballot = self.draws.ballot(index)
        if integer(event["ballot"], "The ballot", 1) != ballot:
            raise InputError(
                f"Draw {index + 1:,} is ballot {ballot:,}, but the entry is for ballot "
                f"{event['ballot']:,}."
            )
        if self.round_of(index) in self.totals:
            raise InputError("That round was entered as totals. Correct the totals instead.")
        return ballot

    def _entry(self, event: Json) -> None:
        ballot, marks = self._drawn_ballot(event), read_marks(event["marks"], self.setup.contests)
        if ballot in self.entries:
            raise InputError(f"Draw {event['draw']:,} has an entry already. Correct it instead.")
        self._store(ballot, marks)
        self.furthest = max(self.furthest, event["draw"])
        self._advance()
        self._compare_with_undone()

        def undo() -> None:
            self._erase(ballot)
            self._recount_from(self.draws.first_draw[ballot])

        self._remember(undo)

    def _store(self, ballot: int, marks: Marks) -> None:
        self.entries[ballot] = marks
        if self.setup.replacement and not self.setup.external:
            self.standing.census.add(1, self._tallies_of(marks))

    def _erase(self, ballot: int) -> None:
        marks = self.entries.pop(ballot)
        if self.setup.replacement and not self.setup.external:
            self.standing.census.remove(1, self._tallies_of(marks))

    def _tallies_of(self, marks: Marks) -> list[Tally]:
        return [{reading: 1} for reading in readings(marks, self.setup.contests)]

    def _correction(self, event: Json) -> None:
        ballot, marks = self._drawn_ballot(event), read_marks(event["marks"], self.setup.contests)
        if ballot not in self.entries:
            raise InputError(f"Draw {event['draw']:,} has no entry to correct.")
        before, rounds, totals = self.entries[ballot], list(self.rounds), dict(self.totals)

        def store(value: Marks) -> None:
            self.rounds, self.totals = list(rounds), dict(totals)
            self._erase(ballot)
            self._store(ballot, value)
            self._recount_from(self.draws.first_draw[ballot])

        with self._noting_changes():
            store(marks)
        self._remember(lambda: store(before))

    def _totals(self, event: Json) -> None:
        if not self.rounds:
            raise InputError("An audit that goes ballot by ballot takes no totals.")
        index = integer(event["round"], "The round", 1, len(self.rounds)) - 1
        round_ = self.rounds[index]
        tallies = read_totals(event, self.setup.contests, round_.size)
        before = self.totals.get(index)
        if before is None and any(
            ballot in self.entries and self.draws.first_draw[ballot] >= round_.start
            for ballot in self.draws.ballots(round_.start, round_.stop)
        ):
            raise InputError("This round has single ballots entered, so it cannot take totals.")

        rounds, totals = list(self.rounds), dict(self.totals)

        def store(value: dict[int, list[Tally]]) -> None:
            self.rounds, self.totals = list(rounds), dict(value)
            self._recount_from(round_.start)

        with self._noting_changes(before is not None):
            store(totals | {index: tallies})
        if before is None:
            self._compare_with_undone()
        self._remember(lambda: store(totals))

    def _hand_count(self, event: Json) -> None:
        contests, is_first_form = self.setup.contests, "not_found" not in event
        if is_first_form and self.setup.version > 1:
            raise InputError('The event lacks "not_found".')
        counts = read_counts(event, contests, self.setup.ballots)
        for index, (contest, count) in enumerate(zip(contests, counts, strict=True)):
            # Version 1 accepted these faults. Its records still open, and `verify` names them.
            is_settled = self.decision(index) in ("confirm", "counted")
            fault = count and contradiction(count, contest, self.seen(index))
            if is_first_form:
                is_settled, fault = is_settled or self.standing.passes_test(index), None
            if count is None and not is_settled:
                raise InputError(
                    f"{contest.name} is not confirmed, so it needs its hand count.",
                    f"count.{index}",
                )
            if fault:
                raise InputError(f"{fault} Correct whichever is wrong.", f"count.{index}")
        self.hand_count = counts
        self._remember(lambda: setattr(self, "hand_count", None))

    def _undo(self, event: Json) -> None:
        if not self.undoable:
            raise InputError(
                "There is nothing to undo. A seed or a round's start cannot be undone."
            )
        number = self.undoable[-1][0]
        integer(event["event"], "The event to undo", number, number)
        is_entry = self.events[number - 1]["type"] == "entry"
        reached = len(self.standing.checks), self.decisions
        with self._noting_changes(advice=not is_entry):
            self.undoable.pop()[1]()
        if self._undone is None and len(self.standing.checks) < reached[0]:
            self._undone = reached

    def _compare_with_undone(self) -> None:
        """Undoing figures and entering others is a correction by another route."""
        if self._undone and (len(self.standing.checks) >= self._undone[0] or self.is_confirmed):
            self._note_changes(self._undone[1], advice=bool(self.rounds))
            self._undone = None

    def _remember(self, undo: Callable[[], None]) -> None:
        self.undoable.append((len(self.events) + 1, undo))

    @contextmanager
    def _noting_changes(self, watch: bool = True, advice: bool = True) -> Iterator[None]:
        before = self.decisions if watch else []
        yield
        self._note_changes(before, advice)

    def _note_changes(self, before: Sequence[Outcome], advice: bool) -> None:
        for contest, earlier in enumerate(before):
            pair = earlier, self.decision(contest)
            if pair[0] != pair[1] and (advice or "confirm" in pair):
                self.changes.append(Change(len(self.events) + 1, contest, *pair))

    def _recount_from(self, draw: int) -> None:
        if draw < self.prefix:
            self.prefix = self.rounds[self.round_of(draw)].start if self.rounds else draw
            self.standing.rewind(self.round_of(draw) if self.rounds else draw)
        self._advance()

    def _advance(self) -> None:
        """Counts entries in draw order up to the first gap: only that is a random sample."""
        if not self.rounds:
            while (
                not self.is_exhausted and (ballot := self.draws.ballot(self.prefix)) in self.entries
            ):
                self.standing.push(1, self._tallies_of(self.entries[ballot]))
                self.prefix += 1
            return
        while (index := len(self.standing.checks)) < len(self.rounds) - self.awaits_seed:
            round_ = self.rounds[index]
            if index not in self.totals:
                while self.prefix < round_.stop and self.draws.ballot(self.prefix) in self.entries:
                    self.prefix += 1
                if self.prefix < round_.stop:
                    return
            self.prefix = round_.stop
            self.standing.push(round_.size, self.totals.get(index) or self._tally(round_))
            if index + 1 < len(self.rounds):
                self._hold_to_rule(index + 1)

    def _hold_to_rule(self, index: int) -> None:
        """Sizes follow the entries that stand. Else a false entry, corrected later, picks one."""
        setup, round_ = self.setup, self.rounds[index]
        if not (setup.fixes_sizes and isinstance(setup.size_rule, ChanceRule)):
            return
        size = self.size_by_rule() if self.standing.forecast().pairs else round_.size
        if setup.version == 1:
            self.rounds[index] = round_._replace(departs=size != round_.size)
        elif size != round_.size:
            had_totals = any(later >= index for later in self.totals)
            event = len(self.events) + 1
            self.resizings.append(Resizing(event, index + 1, round_.size, size, had_totals))
            self.rounds[index:] = [Round(round_.start, round_.start + size)]
            self.totals = {at: totals for at, totals in self.totals.items() if at < index}

    def _tally(self, round_: Round) -> Sequence[Tally]:
        contests = self.setup.contests
        tallies: list[Counter[Reading]] = [Counter() for _ in contests]
        ballots = self.draws.ballots(round_.start, round_.stop)
        for marks, times in Counter(self.entries[ballot] for ballot in ballots).items():
            for tally, reading in zip(tallies, readings(marks, contests), strict=True):
                tally[reading] += times
        return tallies
