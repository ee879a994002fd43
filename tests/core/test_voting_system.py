"""The risk limit against a voting system that writes every record, and withholds ballots."""

import json
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, product

import pytest

import tallycheck
from comparing import ballot_form, batch_form
from every_order import LIMIT, confirmed
from helpers import AT, contest, form, older_setup
from tallycheck import InputError
from tallycheck.audit.form import setup_json
from tallycheck.audit.record import any_setup, new_audit
from tallycheck.audit.setup import read_setup

OTHER = "not listed"
RECORDS = [(0,), (1,), (2,), ()]
LAWS = ["", "2/5", "2/3", "majority", "2/5 or runoff", "1/2 of all ballots", "1/3 of all ballots"]


def outcome(law, cards):
    """Straight from the law. The name that the set-up lacks is choice 3."""
    votes = [cards.count(mark) for mark in ((0,), (1,), (2,), OTHER)]
    order = sorted(range(4), key=lambda choice: -votes[choice])
    leader = order[0] if votes[order[0]] > votes[order[1]] else None
    if not law:
        return leader
    share = Fraction("1/2" if law == "majority" else law.split()[0])
    line = share * (len(cards) if "ballots" in law else sum(votes))
    if "runoff" in law or law == "majority":
        if max(votes) >= line:
            return leader if max(votes) > line else None
        return set(order[:2]) if votes[order[1]] > votes[order[2]] else None
    if votes[0] <= line:
        return "short" if votes[0] < line else None
    return "won" if leader == 0 else "passed"


def is_wrong(law, export, paper):
    reported, true = outcome(law, export), outcome(law, paper)
    return reported != true and (reported, true) != ("passed", "won")


def with_law(typed, law):
    return typed | {"contests": [typed["contests"][0] | {"needs": law}]}


def exports(cards, law, form_of):
    for export in combinations_with_replacement(RECORDS, cards):
        with suppress(InputError):  # it reports a tie
            yield export, read_setup(setup_json(form(**with_law(form_of(export), law))))


def is_caught(setup, readings):
    """What the proof needs: for some claim, a draw's mean taint is at least 1/U."""
    contest, _, frame, report = setup.targets[0]
    piles = {unit: setup.units.read(one, unit, contest) for unit, one in enumerate(readings, 1)}
    return any(
        sum(frame.weight(unit) * report.taint(unit, pile, claim) for unit, pile in piles.items())
        * report.bound(claim)
        >= frame.total
        for claim in contest.claims
    )


def counted(cards):
    return [cards.count((choice,)) for choice in range(3)]


@pytest.mark.parametrize("law", LAWS)
def test_no_export_hides_a_wrong_outcome_from_a_ballot_comparison(law):
    wrong = 0
    for export, setup in exports(4, law, lambda export: ballot_form(list(export), "ABC")):
        for paper in product([*RECORDS, OTHER], repeat=4):
            if is_wrong(law, export, paper):
                wrong += 1
                readings = [mark if mark == OTHER else list(mark) for mark in paper]
                assert is_caught(setup, readings), (export, paper)
    assert wrong > 1000


@pytest.mark.parametrize("law", LAWS)
def test_no_totals_hide_a_wrong_outcome_from_a_batch_comparison(law):
    def form_of(export):
        return batch_form([(2, counted(export[:2])), (2, counted(export[2:]))], "ABC")

    marks, wrong = [*RECORDS, OTHER], 0
    papers = list(product(*(combinations_with_replacement(marks, size) for size in (2, 2))))
    for export, setup in exports(4, law, form_of):
        weights = setup.weights
        for paper in (p for p in papers if is_wrong(law, export, p[0] + p[1])):
            counts = [
                {"ballots": len(b), "votes": counted(b), "not_listed": b.count(OTHER)}
                for b in paper
            ]
            if all(weights[:2]):
                wrong += 1
                assert is_caught(setup, counts), (export, paper)
    assert wrong > 300


@pytest.mark.parametrize("kind", ["polling", "ballot"])
def test_a_winner_shown_as_undervotes_is_confirmed_only_if_boards_cannot_enter_the_name(kind):
    typed = ballot_form([(0,)] * 2 + [()] * 3, kind=kind)
    as_read, as_blank = ([[[0]]] * 2 + [[mark]] * 3 for mark in (OTHER, []))
    assert confirmed(typed, as_read, 5) <= LIMIT < confirmed(typed, as_blank, 5)


def withholding_risk(setup, most_withheld):
    """Mayor is a tie. A ballot for its loser can be withheld at no cost there, and that moves the
    levy's count. The opponent foresees every draw.
    """
    setup, ballots = any_setup(setup), setup["ballots"]

    @cache
    def after(rounds):
        audit = new_audit(setup)
        audit.apply({"type": "seed", "seed": "1", "at": AT})
        for number, (sizes, won, lost) in enumerate(rounds, 1):
            size = sizes[0]
            if number > 1:
                opened = {"number": number, "sizes": list(sizes), "fresh_seed": False}
                audit.apply({"type": "round", "at": AT, **opened})
            votes = [[won, size - won - lost], [size - lost, 0]]
            parts = [{"votes": v, "no_vote": 0} for v in votes]
            totals = {"contests": [parts[0], parts[1] if sizes[1] else None], "not_found": lost}
            audit.apply({"type": "totals", "round": number, "reason": "", "at": AT, **totals})
        mayor = audit.contests[0]
        goes_on = not mayor.is_exhausted and not mayor.passes_test
        return mayor.decision == "confirm", tuple(audit.sizes_by_rule()) if goes_on else (0, 0)

    def wins(rounds, sizes, order):
        size, won = sizes[0], sum(order[: sizes[0]])
        for lost in range(min(most_withheld, size - won) + 1):
            longer = (*rounds, (sizes, won, lost))
            is_confirmed, following = after(longer)
            if is_confirmed or (following[0] and wins(longer, following, order[size:])):
                return True
        return False

    halves = combinations(range(ballots), ballots // 2)
    orders = [[at in half for at in range(ballots)] for half in halves]
    return Fraction(sum(wins((), setup.first_sizes, order) for order in orders), len(orders))


def test_withholding_ballots_across_contests_gained_in_version_2_and_gains_nothing_now():
    contests = [contest("Mayor", A=9, B=1), contest("Levy", Yes=7, No=3)]
    typed = form(contests=contests, ballots=10, risk="30%", first_round=2, chance="50%")
    now, before = setup_json(typed), older_setup(2, typed)
    assert 0.1 < withholding_risk(now, 0) == withholding_risk(now, 3) <= 0.3
    assert withholding_risk(before, 3) > withholding_risk(before, 0)


def test_one_seed_takes_no_rule_that_follows_the_counts():
    typed = form(first_round=50, rule="chance")
    assert setup_json(typed)["rounds"]["rule"]["kind"] == "growth"
    by_chance = setup_json(typed | {"seeds": "every-round"})
    with pytest.raises(InputError) as refusal:
        read_setup(by_chance | {"seeds": "one"})
    assert refusal.value.field == "rule"


def test_a_stored_audit_that_withheld_ballots_is_not_said_to_meet_its_limit(shared):
    path = shared / "cases" / "contests" / "withheld_ballots.json"
    answer = tallycheck.verify_file(path)
    assert json.loads(path.read_text())["results"]["decision"] == "confirm"
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", None)
    assert answer["summary"].startswith(answer["caveats"][0])
