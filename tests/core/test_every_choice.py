"""The risk limit against an opponent who foresees each seed's draws, and tries every event.

The real `Audit` says which events are allowed and what they decide. Nothing here is simulated.
"""

from functools import cache
from itertools import combinations, product
from math import comb

import pytest

from helpers import AT, contest, form, older_setup
from tallycheck import InputError
from tallycheck.audit.form import setup_json
from tallycheck.audit.setup import read_setup
from tallycheck.audit.state import Audit

BALLOTS, LIMIT = 10, 0.4


def totals(number, size, won, hidden=0):
    counts = [{"votes": [won - hidden, size - won], "no_vote": 0}]
    return {
        "type": "totals",
        "round": number,
        "not_found": hidden,
        "contests": counts,
        "reason": "",
    }


@cache
def orders(size, won):
    """Every order of this many ballots; 1 is a vote for the reported winner."""
    return [tuple(int(at in wins) for at in range(size)) for wins in combinations(range(size), won)]


class Opponent:
    """Knows every ballot. May pick any size, roll again, fail to find a ballot, and enter false
    totals to correct later. The last two can only steer a size, so are tried where sizes are fixed.
    """

    def __init__(self, setup, may_roll=True, may_lie=True, may_hide=True):
        self.setup, self.may_roll, self.may_lie = read_setup(setup), may_roll, may_lie
        self.steers = self.setup.fixes_sizes and (may_lie or may_hide)
        self.events = {}
        for name in ("openings", "close", "best", "after_rolling"):
            setattr(self, name, cache(getattr(self, name)))

    def replay(self, events):
        audit = Audit(self.setup)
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
        events = [*events, totals(number, size, won, hidden)]
        if self.replay(events).decision(0) == "confirm":
            return None
        following = (position[0] + size, position[1] + won - hidden, self.steers and (size, won))
        self.events.setdefault(following, events)
        return following

    def openings(self, position):
        """Each way to open the next round that the audit accepts: (position, size, fresh seed)."""
        *earlier, truth = self.events[position]
        number, drawn, found = truth["round"] + 1, position[0], set()
        last_size = sum(truth["contests"][0]["votes"]) + truth["not_found"]
        lies = [totals(number - 1, last_size, won) for won in range(last_size + 1)]
        for told in [truth, *lies * (self.may_lie and self.steers)]:
            entered = [*earlier, told]
            audit = self.replay(entered)
            for size, fresh in product(range(1, BALLOTS - drawn + 1), {False, self.may_roll}):
                event = {"type": "round", "number": number, "size": size, "fresh_seed": fresh}
                try:
                    audit.apply(event | {"at": AT})
                except InputError:
                    continue
                seed = [{"type": "seed", "seed": str(number)}] * fresh
                events = [*entered, event, *seed, *[truth] * (told != truth)]
                opening = position, self.replay(events).rounds[-1].size, fresh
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
        opening = None, self.setup.first_round, True
        self.events[opening] = [{"type": "seed", "seed": "1"}]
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


def test_this_search_catches_the_optional_seed_of_version_1():
    setup = setup_of(1, chance="50%")
    assert Opponent(setup, may_lie=False, may_hide=False).risk(BALLOTS // 2) > LIMIT


def test_a_false_entry_corrected_later_gained_in_version_1_and_gains_nothing_now():
    def gain(setup):
        risks = [Opponent(setup, False, may_lie).risk(BALLOTS // 2) for may_lie in (True, False)]
        return risks[0] - risks[1]

    assert gain(setup_of()) == gain(setup_of(2)) == 0
    assert gain(setup_of(1)) > 0.005
