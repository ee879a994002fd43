"""Versions 1 and 2 of the record, as today's model. Nothing else knows of them.

One rule really differed, and lives on as `InStep`: every contest took every draw, and all were
checked together.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from ..errors import InputError
from ..planning.size_rules import ChanceRule
from ..strict_json import Json, fields, integer, items
from .claims import NOT_LISTED, Tally, tally_of
from .comparison import BettingRule
from .contest import Contest
from .contest_audit import ContestAudit
from .events import KEYS, given_parts, read_event
from .frames import Frame, Scope, weighted_frame
from .hand_count import HandCount
from .outcomes import ruling
from .polling import PollingRule
from .position import Round
from .results import Results, overall
from .setup import KEYS as SETUP_KEYS
from .setup import Setup, assembled
from .state import Audit
from .stored_ballots import read_contest
from .units import Pile, read_votes

_CONTEST_KEYS = ("name", "winners", "votes_allowed", "candidates", "needs", "jurisdictions")
_RENAMED = {"readings": "marks", "sizes": "size"}


def older_setup(value: object) -> Setup:
    source = fields(value, "setup", SETUP_KEYS, ("seeds", "unlisted", "comparison"))
    today = {"seeds": "one", **source}
    if isinstance(rounds := source["rounds"], dict) and "first" in rounds:
        contests = items(source["contests"], "setup.contests", 1, 50)
        today["rounds"] = rounds | {"first": [rounds["first"]] * len(contests)}
    setup = assembled(today, _older_contest)
    is_new = source.keys() - SETUP_KEYS or any(c.needs or c.jurisdictions for c in setup.contests)
    if is_new and "seeds" not in source:
        raise InputError('setup lacks "seeds".')
    if 0 in setup.first_sizes:
        raise InputError("The first round needs at least one draw.", "first_round")
    if max(setup.first_sizes, default=0) > (most := setup.most_draws(_everything(setup))):
        raise InputError(f"The first round can hold at most {most:,} ballots.", "first_round")
    targets = list(setup.targets)
    for index, target in enumerate(targets if setup.weights else ()):
        # A batch had one weight, its largest, in every contest held there.
        assert target.report is not None
        held = zip(setup.weights, [*target.scope.batches, True], strict=True)
        weights = [weight if is_held else 0 for weight, is_held in held]
        frame = weighted_frame(weights, target.scope.ballots, target.scope.unlisted)
        # The advice to count by hand took the ballots in no manifest for a batch, even if none.
        target.report.frame = frame._replace(units=sum(target.scope.batches) + 1)
        targets[index] = target._replace(frame=target.report.frame)
    seeds = setup.seeds if "seeds" in source else "optional"
    return replace(setup, source=source, targets=tuple(targets), seeds=seeds)


def version_of(setup: Setup) -> int:
    return int(setup.source.get("version", 2 if "seeds" in setup.source else 1))


def _older_contest(value: object, index: int) -> Contest:
    fields(value, f"setup.contests[{index}]", (), _CONTEST_KEYS)
    contest = read_contest(value, index)
    if contest.needs and not contest.needs.runoff:
        return replace(contest, needs=contest.needs._replace(tests_lead=False))
    return contest


def _everything(setup: Setup) -> Frame:
    if setup.weights:
        return weighted_frame(setup.weights, setup.ballots, setup.units.unlisted)
    return Scope(setup.manifest, setup.units.unlisted).every_card


class InStep(Audit):
    """It takes events in the older form and in today's."""

    def __init__(self, setup: Setup) -> None:
        self.version = version_of(setup)
        self._is_local = not all(target.scope.is_whole for target in setup.targets)
        self._entered_units: set[int] = set()
        self._resizings: list[str] = []
        super().__init__(setup)

    def new_contest(self, index: int) -> ContestAudit:
        return ContestAudit(self.setup, index, self.stream, _everything(self.setup))

    def checked(self, value: object) -> Json:
        given = value if isinstance(value, dict) else {}
        keys = {
            kind: [_RENAMED[key] if _RENAMED.get(key, "") in given else key for key in own]
            for kind, own in KEYS.items()
            if kind not in ("by_hand", "added_count", "combined", "boards")
        }
        if self.version == 1 and "not_found" not in given:
            keys["hand_count"] = ["contests"]
        event = read_event(value, keys)
        if "by" in event:
            raise InputError("An audit of version 1 or 2 does not record who read a ballot.")
        has_ended = any(contest.hand_count for contest in self.contests)
        if has_ended and event["type"] not in ("undo", "respelling"):
            raise InputError("The audit has ended with a hand count. Undo that first.")
        return event

    # One sample for all contests

    @cached_property
    def served(self) -> tuple[int, ...]:
        return tuple(range(len(self.contests)))

    @cached_property
    def abandoned(self) -> tuple[int, ...]:
        return tuple(i for i in self.served if i not in self.unfinished)

    def contests_of(self, unit: int) -> Iterable[int]:
        return self.served

    def _holding(self, unit: int) -> list[int]:
        return [i for i, target in enumerate(self.setup.targets) if target.frame.weight(unit)]

    def _awaits(self, unit: int) -> bool:
        if unit in self._entered_units or self.setup.units.is_unlisted(unit):
            return False
        tested = [c for c in self.contests if not c.passes_test] if self._is_local else []
        # With nothing left to read, passing over draws would never end.
        if not any(contest.census.unread for contest in tested):
            return True
        return any(contest.target.frame.weight(unit) for contest in tested)

    def asked(self, draw: int) -> list[int]:
        unit = self.stream.unit(draw)
        is_done = self.contests[0].is_in_totals(draw) or not self._awaits(unit)
        return [] if is_done else self._holding(unit)

    def used_draws(self) -> Iterable[int]:
        return range(self.available if self.rounds else max(self.contests[0].known, self.furthest))

    def advance(self, contests: Iterable[int]) -> None:
        lead = self.contests[0]
        while not self.rounds and not lead.is_exhausted and not self._awaits(lead.unit(lead.known)):
            self._check(lead.known, lead.known + 1, 0)
        while len(lead.checks) < len(lead.spans):
            number, start, stop = lead.spans[len(lead.checks)]
            if stop > self.available:
                break
            if number not in lead.totals:
                while lead.known < stop and not self._awaits(lead.unit(lead.known)):
                    lead.known += 1
                if lead.known < stop:
                    break
            self._check(start, stop, number)
            if number < len(self.rounds):
                self._hold_to_rule(number)
        for contest in self.contests:
            contest.known = lead.known

    def _check(self, start: int, stop: int, number: int) -> None:
        for contest in self.contests:
            if number in contest.totals:
                read = contest.read_totals(contest.spans[number - 1])
            else:
                held = filter(contest.target.frame.weight, map(contest.unit, range(start, stop)))
                read = [contest.read(unit) for unit in held if contest.is_known(unit)]
            contest.check(stop - start, read)
            contest.known = stop

    def store(self, unit: int, piles: Mapping[int, Pile | None], is_new: bool = False) -> None:
        # A ballot that holds no contest has no piles, so they cannot show that it was entered.
        if is_new:
            self._entered_units.add(unit)
        for contest in () if is_new else self.contests:
            contest.forget_from(contest.first.get(unit, contest.known))
        super().store(unit, piles, is_new=True)

    def erase(self, unit: int, contests: Iterable[int]) -> None:
        self._entered_units.discard(unit)
        super().erase(unit, contests)

    def has_entry(self, unit: int, contests: Iterable[int]) -> set[bool]:
        return {unit in self._entered_units}

    def piles_in(self, event: Json) -> dict[int, Pile]:
        held = self._holding(event["ballot"])
        readings = self._readings(event, held) if "marks" in event else event["readings"]
        is_empty = not held and readings == {}
        piles = {} if is_empty else super().piles_in(event | {"readings": readings})
        if list(piles) != held and event["type"] == "entry":
            raise InputError(f"Draw {event['draw']:,} needs a reading in every contest on it.")
        return piles

    def _readings(self, event: Json, held: list[int]) -> Json:
        marks, count = event["marks"], len(self.contests)
        if marks is None:
            return dict.fromkeys(map(str, held))
        if self.setup.units.noun == "ballot":
            parts = items(marks, "marks", count, count)
            voted = [part != [] for part in parts]
        else:
            fields(marks, "A batch's count", ("ballots", "votes"))
            rows = zip(
                items(marks["votes"], "votes", count, count), self.setup.contests, strict=True
            )
            parts = [marks | {"votes": read_votes(votes, contest)} for votes, contest in rows]
            voted = [any(part["votes"]) for part in parts]
        return {str(i): part for i, part in enumerate(parts) if voted[i] or i in held}

    # One size for all contests

    @property
    def may_go_on(self) -> bool:
        return not self.contests[0].is_exhausted and not all(c.passes_test for c in self.contests)

    def sizes_in(self, event: Json) -> list[int]:
        given = event["sizes"] if "sizes" in event else [event["size"]] * len(self.contests)
        sizes = super().sizes_in({"sizes": given})
        if len(set(sizes)) > 1:
            raise InputError("This audit was set up with one size for all contests.", "size")
        return sizes

    def sizes_by_rule(self) -> list[int]:
        lead, rule = self.contests[0], self.setup.size_rule
        most = lead.most_draws - lead.drawn
        if rule is None:
            size = min(most, max(1, *map(self._draws_to_finish, self.contests)))
        else:
            each = [
                c.rule.forecast(c.drawn) for c in self.contests if isinstance(c.rule, PollingRule)
            ]
            pairs = tuple(pair for forecast in each for pair in forecast.pairs)
            joint = replace(each[0], pairs=pairs, ballots=self.setup.ballots)
            size = rule.size(joint, len(lead.checks) + 1, min(most, self.setup.ballots))
        return [size] * len(self.contests)

    def sizes_allowed(self, wanted: Iterable[int]) -> list[int]:
        shares = (self.setup.tickets / target.frame.total for target in self.setup.targets)
        size = round(max(own * share for own, share in zip(wanted, shares, strict=True)))
        lead = self.contests[0]
        return [min(size, lead.most_draws - lead.size)] * len(self.contests)

    def _draws_to_finish(self, contest: ContestAudit) -> int:
        """With no more discrepancies, enough for a local contest about nine times in ten."""
        assert isinstance(contest.rule, BettingRule)
        own = max(tested.more_draws or 0 for tested in contest.rule.tests)
        chance = Fraction(contest.target.frame.total, self.setup.tickets)
        return -int(-(own + Fraction(1.3 * float(own * (1 - chance)) ** 0.5)) // chance)

    @property
    def _sizes_by_chance(self) -> bool:
        return self.setup.fixes_sizes and isinstance(self.setup.size_rule, ChanceRule)

    def _hold_to_rule(self, finished: int) -> None:
        """Sizes follow the entries that stand. Else a false entry, corrected later, picks one."""
        if not self._sizes_by_chance:
            return
        sizes = self.rounds[finished].sizes
        due = sizes if all(c.passes_test for c in self.contests) else tuple(self.sizes_by_rule())
        if self.version == 1:
            self.rounds[finished] = Round(sizes, due != sizes)
        elif due != sizes:
            had_totals = any(number > finished for number in self.contests[0].totals)
            self._resizings.append(
                f"Event {self.event_number:,} corrected an earlier round, so by the rule round "
                f"{finished + 1} went from {sizes[0]:,} draws to {due[0]:,}."
                + (" Its totals no longer count." if had_totals else "")
            )
            kept = [{n: t for n, t in c.totals.items() if n <= finished} for c in self.contests]
            self._set_rounds([*self.rounds[:finished], Round(due)], kept)

    def _set_rounds(self, rounds: list[Round], totals: list[dict[int, Tally]]) -> None:
        self.rounds = []
        for contest, own in zip(self.contests, totals, strict=True):
            contest.spans, contest.totals = [], dict(own)
        for round_ in rounds:
            self.add_round(round_)
        self.draw_sample()

    def on_correction(self, event: Json) -> None:
        self._undoably(super().on_correction, event)

    def on_totals(self, event: Json) -> None:
        is_partial = len(given_parts(event, len(self.contests))) < len(self.contests)
        if not self.setup.compares and (self._is_local or is_partial):
            raise InputError("This audit takes totals only if every draw is in every contest.")
        self._undoably(super().on_totals, event)

    def _undoably(self, handle: Callable[[Json], None], event: Json) -> None:
        """Undoing the event also brings back the rounds that it resized."""
        rounds, totals = list(self.rounds), [dict(contest.totals) for contest in self.contests]
        handle(event)
        if self.undoable:
            undo = self.undoable.pop()[1]

            def both() -> None:
                self._set_rounds(rounds, totals)
                undo()

            self.remember(both)

    @property
    def takes_totals(self) -> bool:
        return super().takes_totals and not self._is_local

    def resizings(self) -> list[str]:
        return self._resizings

    # One hand count for all contests

    @property
    def is_over(self) -> bool:
        return any(contest.hand_count for contest in self.contests) or super().is_over

    def counts_in(self, event: Json) -> dict[int, HandCount]:
        """An event without `not_found` is in the form of version 1: votes alone."""
        if "not_found" in event:
            return super().counts_in(event)
        extra, counts = integer(event.get("extra", 0), "extra"), {}
        for index, part in given_parts(event, len(self.contests)).items():
            contest = self.setup.contests[index]
            counts[index] = HandCount(read_votes(part, contest), None, 0, extra)
            contest.check_fits(counts[index].votes, contest.ballots + extra, f"count.{index}")
        return counts

    def check_counts(self, counts: Mapping[int, HandCount]) -> None:
        """Version 1 accepted more faults. Its records still open, and `verify` names them."""
        is_bare = any(count.no_vote is None for count in counts.values())
        for index, contest in enumerate(self.contests):
            is_settled = contest.decision in ("confirm", "counted")
            if index not in counts and not (is_settled or (is_bare and contest.passes_test)):
                raise InputError(
                    f"{contest.contest.name} is not confirmed, so it needs its hand count.",
                    f"count.{index}",
                )
            if index in counts and not is_bare:
                self.check_against_sample(index, counts[index])

    # Faults that these versions allowed

    def broken_guarantees(self) -> list[str]:
        setup, causes = self.setup, []
        if self.version == 1:
            if any(event["type"] == "round" and event["fresh_seed"] for event in self.events):
                causes.append(
                    "a fresh seed was used where it was optional, which is a second roll of "
                    "the dice"
                )
            elif setup.fixes_sizes and any(round_.departs for round_ in self.rounds):
                causes.append("a round's size was set from figures that were corrected afterwards")
            if setup.external and setup.method.replacement is False:
                causes.append(
                    "the method needs a sample drawn without replacement, and the set-up did not "
                    "ask whether this one was"
                )
        # Draws of ballots in no manifest follow from the seed alone, so they steer nothing.
        is_withheld = self._sizes_by_chance and any(
            check.tally.get(None, 0) + check.tally.get(NOT_LISTED, 0) > contest.unlisted_in(span)
            for contest in self.contests
            for span, check in zip(contest.spans[:-1], contest.checks, strict=False)
        )
        if is_withheld and not causes:
            causes.append(
                "a ballot was not found before a later round was sized from the counts, so "
                "withholding ballots could have chosen that size"
            )
        causes += [
            f"in {c.name}, {c.candidates[0]} was tested to pass its share, but not to have the "
            "most votes"
            for c in setup.contests
            if c.needs and not c.needs.tests_lead and c.needs.share < Fraction(1, 2)
            if c.winners == [0]
        ]
        return [f"The risk limit is not guaranteed: {cause}." for cause in causes]


def as_in_version(version: int, audit: Audit, current: Results) -> Json:
    """The results that an honest record of that version holds."""
    if version > 2:
        return dict(current)
    added = ("not_listed", "counted_draws", *(["certainty"] if version == 1 else []))
    contests: list[Json] = [
        {k: v for k, v in c.items() if k not in added} for c in current["contests"]
    ]
    for old, contest in zip(contests, audit.contests, strict=True):
        if version == 1:
            _keep_the_tests_word(old, contest)
        elif old["decision"] == "counted":
            _keep_the_shares_word(old, contest)
    rounds = [{"size": r["size"], "p_values": r["p_values"]} for r in current["rounds"]]
    decision = overall(contest["decision"] for contest in contests)
    return {**current, "contests": contests, "rounds": rounds, "decision": decision}


def _keep_the_tests_word(result: Json, contest: ContestAudit) -> None:
    """Version 1 did, even against certainty."""
    tests = contest.rule.tests
    result["pairs"] = [
        {**shown, "p_value": test.p_value, "confirmed": test.confirmed}
        for shown, test in zip(result["pairs"], tests, strict=True)
    ]
    result["p_value"] = max(test.p_value for test in tests)
    if not contest.hand_count:
        stops = contest.is_exhausted or contest.advises_hand_count
        unconfirmed = "hand-count" if stops else "continue"
        result["decision"] = "confirm" if contest.passes_test else unconfirmed
        result["winners"] = contest.contest.winners


def _keep_the_shares_word(result: Json, audited: ContestAudit) -> None:
    """Version 2 listed a choice that passed its share as the winner, even if another had more."""
    contest, count, read = audited.contest, audited.hand_count, audited.census.tally
    votes = count.votes if count else contest.votes_in(read)
    tally = tally_of(votes) | {None: count.not_found if count else read[None]}
    if contest.needs and not contest.needs.tests_lead:
        found = ruling(contest.candidates, votes, 0, contest.seats, contest.needs)
        if found and all(claim.total(tally) > 0 for claim in found.claims):
            result["winners"] = found.winners
