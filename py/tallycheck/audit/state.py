"""Applies events to an audit, refusing any that would break its method's proof."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from ..errors import InputError, quoted
from ..result_types import Outcome
from ..sampling.rivest import check_seed
from ..strict_json import Json, digest, flag, integer, items
from .boards import MAX_BOARDS
from .claims import NOT_LISTED, Tally
from .contest_audit import ContestAudit, Span
from .events import given_parts, read_event, read_totals
from .hand_count import HandCount, contradiction, read_hand_count
from .position import Change, Correction, Position, Round
from .respellings import check_respelling
from .setup import Setup
from .units import Pile

MAX_EVENTS = 2_000_000


class Audit(Position):
    """Each `on_` method refuses its event before it changes anything."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._numbers = {str(index): index for index in range(len(self.contests))}
        self._undone: tuple[int, list[Outcome]] | None = None  # the checks reached, and decided
        if setup.first_sizes:
            self.add_round(Round(setup.first_sizes))
        self.draw_sample()

    def apply(self, value: object) -> Json:
        """Returns the event with its place in the hash chain."""
        event = self.checked(value)
        if len(self.events) >= MAX_EVENTS:
            raise InputError(f"An audit may hold at most {MAX_EVENTS:,} events.")
        needs_no_seed = ("seed", "by_hand", "hand_count", "respelling", "undo")
        if self.awaits_seed and event["type"] not in needs_no_seed:
            raise InputError("The seed must be entered first.")
        self.is_quiet = False
        getattr(self, f"on_{event['type']}")(event)
        self.revision += event["type"] != "entry"
        if not self.is_quiet:
            self.forget_summaries()
        event["hash"] = self.last_hash = digest(event, self.last_hash)
        self.events.append(event)
        return event

    def checked(self, value: object) -> Json:
        return read_event(value)

    # Which draws make up the samples

    def on_seed(self, event: Json) -> None:
        seed = check_seed(event["seed"])
        if not self.awaits_seed:
            raise InputError("No seed is due: this sample has been drawn already.", "seed")
        if any(seed == earlier.text for earlier in self.stream.seeds):
            raise InputError("That seed was used before. Roll the dice again.", "seed")
        spent = set(self.stream.units)
        for contest in self.contests:
            spent = {
                unit for unit in spent if unit in contest.first or not contest.frame.weight(unit)
            }
            contest.scanned = len(self.stream.units)
        self.stream.reseed(seed, spent)
        self.awaits_seed = False
        self.undoable.clear()
        self.draw_sample()
        self.extras.choose(seed)
        self.advance(range(len(self.contests)))

    def on_round(self, event: Json) -> None:
        if not self.rounds or self.open_round or not self.may_go_on:
            raise InputError("A round can start only after one that left the audit unfinished.")
        integer(event["number"], "The round's number", len(self.rounds) + 1, len(self.rounds) + 1)
        sizes, setup = self.sizes_in(event), self.setup
        fresh_seed = flag(event["fresh_seed"], "fresh_seed")
        if setup.seeds != "optional" and fresh_seed != (setup.seeds == "every-round"):
            fixed = "one seed, so no round" if fresh_seed else "fresh seeds, so every round"
            raise InputError(f"The set-up fixed {fixed} takes a fresh seed.")
        # A comparison's sizes are free. A contest may always sit a round out.
        by_rule = sizes if setup.compares else self.sizes_by_rule()
        departures = [
            both for both in zip(sizes, by_rule, strict=True) if both[0] not in (0, both[1])
        ]
        for size, due in departures:
            if setup.method.fixed_sizes:
                raise InputError(
                    f"{setup.method.title} needs every size fixed in advance: this round must hold "
                    f"{due:,} draws, not {size:,}.",
                    "size",
                )
            if setup.method.round_only and not fresh_seed:
                raise InputError(
                    f"The rule fixed before the seed gives {due:,} draws, not {size:,}. The seed "
                    "reveals the draws to come, so only an audit set up with a fresh seed for "
                    "every round may choose its sizes.",
                    "size",
                )
        self.add_round(Round(tuple(sizes), bool(departures)))
        self.awaits_seed = fresh_seed and not setup.external
        self.undoable.clear()
        self.draw_sample()
        for unit, piles in self.extras.take_drawn():
            self.store(unit, piles)
        self.advance(range(len(self.contests)))

    @property
    def may_go_on(self) -> bool:
        return self.can_sample_on

    def sizes_in(self, event: Json) -> list[int]:
        given = items(event["sizes"], "sizes", len(self.contests), len(self.contests))
        sizes = [
            integer(size, "The round's size", 0, 0 if c.is_exhausted else c.most_draws - c.size)
            for size, c in zip(given, self.contests, strict=True)
        ]
        if not any(sizes):
            raise InputError("A round needs at least one draw.", "size")
        sampled = {size for size, c in zip(sizes, self.contests, strict=True) if not c.is_exhausted}
        if self.setup.external and len(sampled) > 1:
            raise InputError("A sample drawn elsewhere has one size for all contests.", "size")
        return sizes

    def add_round(self, round_: Round) -> None:
        self.rounds.append(round_)
        for contest, size in zip(self.contests, round_.sizes, strict=True):
            if size:
                contest.spans.append(Span(len(self.rounds), contest.size, contest.size + size))

    def draw_sample(self) -> None:
        if self.awaits_seed:
            return

        def reach(contest: ContestAudit, draws: int) -> int:
            return draws * self.stream.tickets // contest.frame.total

        if not self.rounds:
            self.available = max(reach(c, c.most_draws) for c in self.contests)
            return
        self.stream.expected = max(reach(c, c.size) for c in self.contests)
        sampled = [contest for contest in self.contests if contest.size]
        for contest in sampled:
            contest.unit(contest.size - 1)
        self.available = max(contest.draws[contest.size - 1] + 1 for contest in sampled)
        self.drawn_for = {}
        for index, contest in enumerate(self.contests):
            for unit in contest.first:
                self.drawn_for.setdefault(unit, []).append(index)

    def advance(self, contests: Iterable[int]) -> None:
        for index in contests:
            self.contests[index].advance()

    def on_boards(self, event: Json) -> None:
        number = integer(event["round"], "The round", len(self.rounds), len(self.rounds))
        self.boards[number] = integer(event["boards"], "The number of boards", 1, MAX_BOARDS)

    # What the paper shows

    def on_entry(self, event: Json) -> None:
        unit, piles = self._entered(event)
        if any(self.has_entry(unit, piles)):
            raise InputError(f"Draw {event['draw']:,} has an entry already. Correct it instead.")
        checks = {index: len(self.contests[index].checks) for index in piles}
        self.store(unit, piles, is_new=True)
        self.is_quiet = bool(self.rounds and piles) and not any(
            len(c.checks) > checks[i] or c.is_stopped or c.census.certainty or NOT_LISTED in p.tally
            for i, p in piles.items()
            for c in [self.contests[i]]
        )
        self.furthest = max(self.furthest, event["draw"])
        self._compare_with_undone()
        self._remember_entry(lambda: self.erase(unit, piles))

    def on_correction(self, event: Json) -> None:
        unit, piles = self._entered(event)
        if not all(self.has_entry(unit, piles)):
            raise InputError(f"Draw {event['draw']:,} has no entry to correct.")
        if self.setup.compares and not event["reason"].strip():
            raise InputError(
                "Give a reason: this entry has been compared with the machine's record.", "reason"
            )
        before = {index: self.contests[index].entries[unit] for index in piles}
        with self._noting_changes():
            self.store(unit, piles)
        self.corrections.append(Correction(self.event_number, unit, before, piles))
        self._remember_entry(lambda: self.store(unit, before))

    def on_combined(self, event: Json) -> None:
        count = self.extras.read(event)
        with self._noting_changes(watch=bool(count.replaced)):
            for unit, piles in self.extras.keep(count, self.event_number, event["reason"]):
                self.store(unit, piles)
        self.undoable.clear()

    on_added_count = on_combined

    def _drawn_unit(self, event: Json) -> int:
        draw = integer(event["draw"], "The draw", 1, self.available)
        unit = self.stream.unit(draw - 1)
        if integer(event["ballot"], "The ballot", 1) != unit:
            raise InputError(
                f"Draw {draw:,} is ballot {unit:,}, but the entry is for ballot "
                f"{event['ballot']:,}."
            )
        if self.setup.units.is_unlisted(unit):
            raise InputError(f"Draw {draw:,} is in no manifest, and counts as not found.")
        return unit

    def _entered(self, event: Json) -> tuple[int, dict[int, Pile]]:
        unit, piles = self._drawn_unit(event), self.piles_in(event)
        self.extras.refuse_member(unit)
        if any(self.contests[index].is_in_totals(event["draw"] - 1) for index in piles):
            raise InputError("That round was entered as totals. Correct the totals instead.")
        return unit, piles

    def piles_in(self, event: Json) -> dict[int, Pile]:
        """An entry's or a correction's readings, by contest."""
        readings, unit, piles = event["readings"], event["ballot"], {}
        if not isinstance(readings, dict) or not readings:
            raise InputError("readings must be an object that names at least one contest.")
        for key, value in readings.items():
            if (index := self._numbers.get(key)) is None:
                raise InputError(f"readings: {quoted(key)} is not the number of a contest.")
            contest = self.contests[index]
            if not contest.target.frame.weight(unit) or (self.rounds and unit not in contest.first):
                raise InputError(
                    f"Draw {event['draw']:,} was not drawn for {contest.contest.name}. Check that "
                    f"the right {self.setup.units.noun} was pulled."
                )
            piles[index] = self.setup.units.read(value, unit, contest.contest, f"batch.{index}")
        return dict(sorted(piles.items()))

    def store(self, unit: int, piles: Mapping[int, Pile | None], is_new: bool = False) -> None:
        for index, pile in piles.items():
            contest = self.contests[index]
            contest.enter(unit, pile)
            if not is_new and unit in contest.first:
                contest.forget_from(contest.first[unit])
        self.advance(piles)

    def erase(self, unit: int, contests: Iterable[int]) -> None:
        self.store(unit, dict.fromkeys(contests))

    def has_entry(self, unit: int, contests: Iterable[int]) -> set[bool]:
        return {unit in self.contests[index].entries for index in contests}

    def on_totals(self, event: Json) -> None:
        if self.setup.compares:
            raise InputError("A comparison audit takes no totals: each draw is compared by itself.")
        if not self.rounds:
            raise InputError("An audit that goes ballot by ballot takes no totals.")
        number = integer(event["round"], "The round", 1, len(self.rounds))
        integer(event["not_found"], "not_found")
        tallies: dict[int, Tally | None] = {}
        for index in given_parts(event, len(self.contests)):
            contest = self.contests[index]
            if (span := contest.span_of(number)) is None:
                raise InputError(f"{contest.contest.name} has no draws in round {number}.")
            unlisted = contest.unlisted_in(span)
            tallies[index] = read_totals(
                event, index, contest.contest, span.size - unlisted, unlisted
            )
            has_entries = any(span.start <= contest.first[u] < span.stop for u in contest.entries)
            if has_entries and number not in contest.totals:
                raise InputError("This round has single ballots entered, so it cannot take totals.")
        if not tallies:
            raise InputError("The totals are for no contest.", "totals.0")
        before = {index: self.contests[index].totals.get(number) for index in tallies}
        with self._noting_changes(watch=any(before.values())):
            self._store_totals(number, tallies)
        if not any(before.values()):
            self._compare_with_undone()
        self.remember(lambda: self._store_totals(number, before))

    def _store_totals(self, number: int, tallies: Mapping[int, Tally | None]) -> None:
        for index, tally in tallies.items():
            contest = self.contests[index]
            contest.totals.pop(number, None)
            contest.totals |= {} if tally is None else {number: tally}
            contest.forget_from(next(span.start for span in contest.spans if span.round == number))
        self.advance(tallies)

    # Ending a contest without its sample's help

    def on_by_hand(self, event: Json) -> None:
        last = len(self.contests) - 1
        given = items(event["contests"], "contests", 1, last + 1)
        chosen = [self.contests[integer(index, "A contest", 0, last)] for index in given]
        for contest in (contest for contest in chosen if contest.is_stopped):
            raise InputError(f"{contest.contest.name} has gone to a hand count already.")

        def mark(by_hand: bool) -> None:
            for contest in chosen:
                contest.by_hand = by_hand

        mark(True)
        self.remember(lambda: mark(False))

    def on_hand_count(self, event: Json) -> None:
        counts = self.counts_in(event)
        if not any(any(count.votes) for count in counts.values()):
            raise InputError("The hand count holds no votes.", "count.0")
        self.check_counts(counts)
        before = {index: self.contests[index].hand_count for index in counts}

        def store(chosen: Mapping[int, HandCount | None]) -> None:
            for index, count in chosen.items():
                self.contests[index].hand_count = count

        store(counts)
        self.remember(lambda: store(before))

    def counts_in(self, event: Json) -> dict[int, HandCount]:
        return {
            index: read_hand_count(part, event, self.setup.contests[index], f"count.{index}")
            for index, part in given_parts(event, len(self.contests)).items()
        }

    def check_counts(self, counts: Mapping[int, HandCount]) -> None:
        for index, count in counts.items():
            contest = self.setup.contests[index]
            if count.counted is None and contest.votes_allowed > 1:
                raise InputError(
                    f"{contest.name}: say how many ballots were counted. With several marks on a "
                    "ballot, the votes do not show it.",
                    f"count.{index}.counted",
                )
            self.check_against_sample(index, count)

    def check_against_sample(self, index: int, count: HandCount) -> None:
        if fault := contradiction(count, self.setup.contests[index], self.contests[index].seen()):
            raise InputError(f"{fault} Correct whichever is wrong.", f"count.{index}")

    # Second thoughts

    def on_respelling(self, event: Json) -> None:
        if self.awaits_seed and not self.stream.seeds:
            raise InputError("Until the seed is entered, edit the set-up instead.")
        check_respelling(self.setup, event, self.respellings)
        self.respellings.append(event)

    def on_undo(self, event: Json) -> None:
        if not self.undoable:
            raise InputError(
                "There is nothing to undo. A seed or a round's start cannot be undone."
            )
        number = self.undoable[-1][0]
        integer(event["event"], "The event to undo", number, number)
        kind, reached = self.events[number - 1]["type"], (self._checks, self.decisions)
        with self._noting_changes(kind not in ("by_hand", "hand_count"), advice=kind != "entry"):
            self.undoable.pop()[1]()
        if self._undone is None and self._checks < reached[0]:
            self._undone = reached

    @property
    def event_number(self) -> int:
        """Of the event being applied."""
        return len(self.events) + 1

    @property
    def _checks(self) -> int:
        return sum(len(contest.checks) for contest in self.contests)

    def remember(self, undo: Callable[[], None]) -> None:
        self.undoable.append((self.event_number, undo))

    def _remember_entry(self, undo: Callable[[], None]) -> None:
        """A compared entry shows its discrepancy, so after that only a correction may change it."""
        if self.setup.compares:
            self.undoable.clear()
        else:
            self.remember(undo)

    def _compare_with_undone(self) -> None:
        """Undoing figures and entering others is a correction by another route."""
        if self._undone and (self._checks >= self._undone[0] or set(self.decisions) == {"confirm"}):
            self._note_changes(self._undone[1], advice=bool(self.rounds))
            self._undone = None

    @contextmanager
    def _noting_changes(self, watch: bool = True, advice: bool = True) -> Iterator[None]:
        before = self.decisions if watch else []
        yield
        self._note_changes(before, advice)

    def _note_changes(self, before: Sequence[Outcome], advice: bool) -> None:
        for index, earlier in enumerate(before):
            pair = earlier, self.contests[index].decision
            if pair[0] != pair[1] and (advice or "confirm" in pair):
                self.changes.append(Change(self.event_number, index, *pair))
