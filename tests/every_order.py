"""The exact chance that the real `Audit` confirms a contest, over every sequence of draws."""

from fractions import Fraction

from helpers import AT, form
from tallycheck.audit.form import setup_json
from tallycheck.audit.setup import read_setup
from tallycheck.audit.state import Audit
from tallycheck.sampling.rivest import Pick

LIMIT = Fraction(1, 2)
_NOT_DRAWN_YET = 0


def replayed(setup, marks, order, enters_all):
    audit = Audit(setup)
    audit.draws.reseed = lambda _: None
    audit.draws._source = iter([Pick(0, unit) for unit in [*order, _NOT_DRAWN_YET]])
    awaits = audit.awaits_entry
    audit.awaits_entry = lambda unit: unit == _NOT_DRAWN_YET or awaits(unit)
    audit.apply({"type": "seed", "at": AT, "seed": "1"})
    for draw, unit in enumerate(order, 1):
        is_open = unit not in audit.entries and not setup.is_unlisted(unit)
        if awaits(unit) or (enters_all and is_open):
            entry = {"draw": draw, "ballot": unit, "marks": marks[unit - 1]}
            audit.apply({"type": "entry", "at": AT, **entry})
    return audit


def evidence(audit):
    """Orders that agree in this have the same future."""
    contests = range(len(audit.setup.contests))
    claims = [claim for contest in contests for claim in audit.standing.tested(contest)]
    return tuple(
        claim.confirmed or (claim.sample, frozenset(getattr(claim, "taints", {}).items()))
        for claim in claims
    )


def confirmed(typed, marks, depth, contest=0, enters_all=False):
    """Checked after every draw, which no choice of rounds can better.

    `marks` is each unit's entry. With `enters_all`, draws that were passed over are entered too.
    """
    setup = read_setup(setup_json(form(risk="50%", **typed)))
    weights = setup.records.weights if setup.unit == "batch" else [1] * setup.ballots
    total, paths = Fraction(0), {(): ((), Fraction(1))}
    for _ in range(depth):
        following = {}
        for order, chance in paths.values():
            left = {
                unit: weight
                for unit, weight in enumerate(weights, 1)
                if weight and (setup.replacement or unit not in order)
            }
            for unit, weight in left.items():
                longer, reached = (*order, unit), chance * weight / sum(left.values())
                audit = replayed(setup, marks, longer, enters_all)
                if audit.decision(contest) == "confirm":
                    total += reached
                elif not audit.standing.census.certainty(contest):
                    state = frozenset(longer), frozenset(audit.entries), evidence(audit)
                    first, so_far = following.get(state, (longer, 0))
                    following[state] = first, so_far + reached
        paths = following
    return total
