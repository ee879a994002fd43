"""The risk limit against an opponent who foresees each seed's draws, and tries every event.

The real `Audit` says which events are allowed and what they decide. Nothing here is simulated.
"""

from functools import cache
from itertools import combinations, product
from math import comb

import pytest

from helpers import AT, Clerk, contest, form, older_setup
from tallycheck import InputError
from tallycheck.audit.form import setup_json
from tallycheck.audit.record import any_setup, new_audit

BALLOTS, LIMIT = 10, 0.4


def totals(number, size, won, hidden=0, before=(), after=()):
    """`before` and `after` are the other contests' parts."""
    counts = [*before, {"votes": [won - hidden, size - won], "no_vote": 0}, *after]
    return {
        "type": "totals",
        "round": number,
        "not_found": hidden,
        "contests": counts,
        "reason": "",
    }


def opened(number, sizes, fresh):
    event = {"type": "round", "number": number, "sizes": sizes, "fresh_seed": fresh}
    return [event, *[{"type": "seed", "seed": str(number)}] * fresh]


@cache
def orders(size, won):
    """Every order of this many ballots; 1 is a vote for the reported winner."""
    return [tuple(int(at in wins) for at in range(size)) for wins in combinations(range(size), won)]


class Opponent:
    """Knows every ballot. May pick any size, roll again, fail to find a ballot, and enter false
    totals to correct later. The last two can only steer a size, so are tried where sizes are fixed.

    Beside a second contest, it may also sit a round out, or send either contest to a hand count.
    """

    def __init__(self, setup, may_roll=True, may_lie=True, may_hide=True):
        self.setup, self.may_roll, self.may_lie = any_setup(setup), may_roll, may_lie
        self.steers = self.setup.fixes_sizes and (may_lie or may_hide)
        self.detours_taken = set()
        self.events, self.others = {}, [None] * (len(self.setup.contests) - 1)
        for name in ("openings", "close", "best", "after_rolling"):
            setattr(self, name, cache(getattr(self, name)))

    def replay(self, events):
        audit = new_audit(self.setup)
        try:
            for event in events:
                audit.apply(event | {"at": AT})
        except InputError:
            return None
        return audit

    def close(self, position, opening, won, hidden):
        """The position once the open round is entered; None if that confirms."""
        events = self.events[opening]
        size, number = opening[1], 1 + sum(event["type"] == "round" for event in events)
        events = [*events, totals(number, size, won, hidden, after=self.others)]
        if self.replay(events).contests[0].decision == "confirm":
            return None
        following = (position[0] + size, position[1] + won - hidden, self.steers and (size, won))
        self.events.setdefault(following, events)
        return following

    def detours(self, events):
        """What version 3 allows between two of the first contest's rounds."""
        yield []
        if not self.others:
            return
        stop, audit = {"type": "by_hand", "contests": [0]}, self.replay(events)
        yield [stop, {"type": "undo", "event": len(events) + 1}]
        yield [stop | {"contests": [1]}]
        number, size = len(audit.rounds) + 1, audit.sizes_by_rule()[1]
        sat_out = opened(number, [0, size], self.setup.seeds == "every-round")
        yield [*sat_out, totals(number, size, size // 2, before=[None])]

    def openings(self, position):
        """Each way to open a round that the audit accepts: (position, size, fresh seed, detour)."""
        *earlier, truth = self.events[position]
        drawn, found = position[0], set()
        last_size = sum(truth["contests"][0]["votes"]) + truth["not_found"]
        lies = [
            totals(truth["round"], last_size, won, after=self.others)
            for won in range(last_size + 1)
        ]
        for told in [truth, *lies * (self.may_lie and self.steers)]:
            for kind, detour in enumerate(self.detours([*earlier, told])):
                entered = [*earlier, told, *detour]
                if not (audit := self.replay(entered)):
                    continue
                self.detours_taken.add(kind)
                number = len(audit.rounds) + 1
                for size, fresh in product(range(1, BALLOTS - drawn + 1), {False, self.may_roll}):
                    opening_events = opened(number, [size] + [0] * len(self.others), fresh)
                    try:
                        audit.apply(opening_events[0] | {"at": AT})
                    except InputError:
                        continue
                    events = [*entered, *opening_events, *[truth] * (told != truth)]
                    size_now = self.replay(events).rounds[-1].sizes[0] if told != truth else size
                    opening = position, size_now, fresh, kind
                    self.events.setdefault(opening, events)
                    found.add(opening)
                    audit = self.replay(entered)
        return found

    def play(self, position, opening, order):
        won, rest = sum(order[: opening[1]]), order[opening[1] :]
        ends = [self.close(position, opening, won, h) for h in range(1 + won * self.steers)]
        return max(1.0 if end is None else self.best(end, rest) for end in ends)

    def after_rolling(self, position, opening, winners_left):
        left = BALLOTS - position[0]
        chances = [self.play(position, opening, order) for order in orders(left, winners_left)]
        return sum(chances) / comb(left, winners_left)

    def best(self, position, order):
        return max(
            (
                self.after_rolling(position, opening, sum(order))
                if opening[2]
                else self.play(position, opening, order)
                for opening in (self.openings(position) if order else ())
            ),
            default=0.0,
        )

    def risk(self, true_votes):
        opening = None, self.setup.first_sizes[0], True
        self.events[opening] = [{"type": "seed", "seed": "1"}]
        if self.others:
            self.events[opening].append(totals(1, self.setup.first_sizes[1], 1, before=[None]))
        return self.after_rolling((0, 0), opening, true_votes)


def setup_of(version=3, **options):
    typed = form(contests=[contest(A=7, B=3)], ballots=BALLOTS, risk=f"{LIMIT:.0%}", first_round=2)
    return setup_json(typed | options) if version == 3 else older_setup(version, typed | options)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"prior": "uniform"},
        {"rule": "growth", "factor": "1"},
        {"rule": "growth", "factor": "3"},
        {"seeds": "every-round"},
        {"seeds": "every-round", "prior": "uniform"},
        {"method": "bayes-rla"},
        {"method": "bayes-rla", "seeds": "every-round"},
        {"method": "bravo", "replacement": False},
    ],
    ids=str,
)
def test_no_choice_that_the_audit_accepts_takes_a_tie_past_the_limit(options):
    assert LIMIT / 4 < Opponent(setup_of(**options)).risk(BALLOTS // 2) <= LIMIT


TWO = [contest(A=7, B=3), contest("Levy", Yes=6, No=4)]


@pytest.mark.parametrize("factor", ["1", "1.5"])
def test_sitting_out_and_hand_counts_undone_gain_nothing_on_one_seed(factor):
    options = {"rule": "growth", "factor": factor}
    player = Opponent(setup_of(contests=TWO, **options), may_lie=False, may_hide=False)
    alone = Opponent(setup_of(**options), may_lie=False, may_hide=False)
    assert LIMIT / 4 < player.risk(BALLOTS // 2) == alone.risk(BALLOTS // 2) <= LIMIT
    assert player.detours_taken == {0, 1, 2, 3}


def test_sitting_out_and_hand_counts_undone_keep_the_limit_with_fresh_seeds():
    player = Opponent(setup_of(contests=TWO, seeds="every-round"))
    assert LIMIT / 4 < player.risk(BALLOTS // 2) <= LIMIT
    assert player.detours_taken == {0, 1, 2, 3}


def test_sitting_out_skips_none_of_the_draws_that_one_seed_foretold():
    def sample(*turns):
        clerk = Clerk(contests=TWO, ballots=BALLOTS, first_round=2, rule="growth", factor="1")
        clerk.totals(1, (1, 1, 0), (1, 1, 0))
        for number, turn in enumerate(turns, 2):
            sizes = [2 * (index == turn) for index in (0, 1)]
            parts = [{"votes": [1, 1], "no_vote": 0} if size else None for size in sizes]
            clerk.do("round", sizes=sizes, fresh_seed=False)
            clerk.audit.apply(totals(number, 2, 1) | {"at": AT, "contests": parts})
        return clerk.audit.contests[0].draws

    assert sample(1, 1, 0, 1, 0) == sample(0, 0) == list(range(6))


def test_this_search_catches_the_optional_seed_of_version_1():
    setup = setup_of(1, chance="50%")
    assert Opponent(setup, may_lie=False, may_hide=False).risk(BALLOTS // 2) > LIMIT


def test_a_false_entry_corrected_later_gained_in_version_1_and_gains_nothing_now():
    def gain(setup):
        risks = [Opponent(setup, False, may_lie).risk(BALLOTS // 2) for may_lie in (True, False)]
        return risks[0] - risks[1]

    assert gain(setup_of()) == gain(setup_of(2)) == 0
    assert gain(setup_of(1)) > 0.005
