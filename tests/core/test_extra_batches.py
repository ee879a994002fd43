"""Batches that rules add to an audit, and batches that are mixed."""

import csv
import io
import json
from fractions import Fraction
from hashlib import sha256
from itertools import product

import jsonschema
import pytest

import tallycheck
from comparing import batch_form
from helpers import ROOT, SEED, Clerk, manifest, refused
from tallycheck import InputError
from tallycheck.audit.caveats import notices
from tallycheck.audit.mixed_batches import member_pile
from tallycheck.audit.record import open_record
from tallycheck.page import lists
from tallycheck.page.extra_batches import extras_view

SCHEMA = json.loads((ROOT / "docs" / "record.schema.json").read_text())
PLACES = ["Ash", "Bay", "Cove", "Dale"]


def state(**changes):
    places = [manifest(name, *[100] * 5) for name in PLACES]
    return Clerk(**batch_form([(100, (70, 30))] * 20, manifests=places, first_round=2) | changes)


def count(ballots, *votes):
    return {"0": {"ballots": ballots, "votes": list(votes)}}


def finish_round(clerk):
    asked = []
    while (shown := clerk.view())["phase"] == "entering":
        card = shown["card"]
        asked.append(card["ballot"])
        clerk.do("entry", draw=card["draw"], readings=count(100, 70, 30))
    return asked


def test_each_jurisdiction_left_out_gets_the_batch_that_the_documented_hash_picks():
    clerk, plain = state(each_jurisdiction=True), state()
    assert clerk.drawn(50) == plain.drawn(50)
    assert clerk.audit.setup.fingerprint != plain.audit.setup.fingerprint
    reached = {(unit - 1) // 5 for unit in clerk.drawn(2)}
    expected = {
        5 * at + 1 + int(sha256(f"{SEED},{name},1".encode()).hexdigest(), 16) % 5
        for at, name in enumerate(PLACES)
        if at not in reached
    }
    assert set(clerk.audit.extras.added) == expected and len(expected) >= 2
    rows = lists.listing(clerk.audit, {})["rows"]
    assert {row["ballot"] for row in rows if row["note"].startswith("Added")} == expected


def test_the_decision_neither_waits_for_an_added_batch_nor_heeds_it(tmp_path):
    spare = min(set(range(1, 21)) - set(state().drawn(12)))
    clerk = state(named_batches=f"#{spare}", first_round=12)
    finish_round(clerk)
    before = json.loads(clerk.record)["results"], clerk.first.census.unread
    assert before[0]["decision"] == "confirm"
    (path := tmp_path / "audit.json").write_text(clerk.record)
    assert notices(clerk.audit)[0] in json.dumps(tallycheck.verify_file(path), ensure_ascii=False)
    clerk.do("added_count", batch=spare, readings=count(100, 0, 100), reason="")
    assert (json.loads(clerk.record)["results"], clerk.first.census.unread) == before
    jsonschema.validate(json.loads(clerk.record), SCHEMA)
    (shown,) = extras_view(open_record(clerk.record.encode()))["added"]
    assert shown["differences"] and not shown["is_waiting"]
    with refused("reason"):
        clerk.do("added_count", batch=spare, readings=count(100, 70, 30), reason=" ")


def test_a_later_round_reuses_an_added_count():
    later = next(unit for unit in state().drawn(8) if unit not in state().drawn(2))
    clerk = state(named_batches=f"#{later}")
    clerk.do("added_count", batch=later, readings=count(100, 69, 31), reason="")
    finish_round(clerk)
    assert not clerk.first.rule.tests[0].taints
    clerk.do("round", sizes=[6])
    assert later not in finish_round(clerk)
    assert clerk.first.rule.tests[0].taints.total() == clerk.drawn(8).count(later)


def test_a_named_batch_that_is_drawn_is_counted_once():
    drawn = state().drawn(1)[0]
    clerk = state(named_batches=f"#{drawn}")
    clerk.do("added_count", batch=drawn, readings=count(100, 70, 30), reason="")
    assert drawn not in finish_round(clerk) and clerk.first.drawn == 2


def test_rules_go_from_start_through_the_sheets_to_verify(tmp_path):
    names = [f"Box {n}" for n in range(1, 41)]
    boxes, totals, sheet = (tmp_path / f"{n}.csv" for n in ("manifest", "totals", "sheet"))
    boxes.write_text("Batch Name,Number of Ballots\n" + "".join(f"{n},100\n" for n in names))
    totals.write_text("Batch Name,Yes,No\n" + "".join(f"{n},80,20\n" for n in names))
    first, second, third = (tmp_path / f"{n}.json" for n in range(3))
    rules = {"named_batches": "box 2; Box 7", "combined_batches": "Box 1 + Box 2"}
    tallycheck.start(manifests=[boxes], totals=[totals], risk=0.1, output=first, **rules)
    tallycheck.round(first, seed=SEED, output=second)
    rows = list(csv.reader(io.StringIO(lists.sheet_csv(open_record(second.read_bytes()), {}))))
    name, at = rows[0].index("Batch"), rows[0].index("Ballots counted")
    assert {"Box 1 + Box 2", "Box 7"} <= {row[name] for row in rows}
    for row in rows[1:]:
        row[at : at + 3] = (200, 160, 40) if "+" in row[name] else (100, 80, 20)
    sheet.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    assert tallycheck.sheets(second, [sheet], output=third)["decision"] == "confirm"
    assert notices(open_record(third.read_bytes())) == []
    checks = tallycheck.verify_file(third, manifests=[boxes], export=[totals])["checks"]
    assert not [check for check in checks if "fail" in check["status"]]


def test_batches_combined_before_the_seed_are_drawn_as_one():
    setup = state(combined_batches="Ash 2 + Ash: Ash 4").audit.setup
    report = setup.targets[0].report
    assert (report.totals[1], setup.units.size(2), setup.weights[3]) == ([140, 60], 200, 0)
    assert setup.ballots == 2000


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("named_batches", {"named_batches": "Elm 1"}),
        ("combined_batches", {"combined_batches": "Ash 1"}),
        ("combined_batches", {"combined_batches": "Ash 1 + Ash 1"}),
        ("combined_batches", {"combined_batches": "Ash 1 + Bay 1"}),
        ("combined_batches", {"combined_batches": "Ash 1 + Ash 2; Ash 2 + Ash 3"}),
        ("work", {"each_jurisdiction": True, "work": "ballots"}),
    ],
)
def test_rules_that_cannot_be_followed_are_refused(field, changes):
    with refused(field):
        state(**changes)


@pytest.mark.parametrize("needs", ["", "2/3"])
def test_late_members_carry_at_least_the_true_overstatement(needs):
    """Every report and every paper of two batches, with ballots missing or in excess."""

    def splits(size):
        return [(a, b) for a in range(size + 1) for b in range(size + 1 - a)]

    cases = 0
    for one, other in product(splits(2), splits(3)):
        form = batch_form([(2, one), (3, other), (30, (30, 0))])
        form["contests"][0]["needs"] = needs
        audit = Clerk(seed=None, **form).audit
        report, share = audit.setup.targets[0].report, Fraction(needs or "1/2")
        (claim,) = report.contest.claims
        scale = claim.highest - claim.lowest
        for found in range(7):
            for a, b in splits(found):
                whole = audit.extras.piles_in(count(found, a, b), (1, 2))[0]
                pile = member_pile((1, 2), whole, "")
                drawable = [unit for unit in (1, 2) if report.frame.weight(unit)]
                taints = {
                    unit: report.taint(unit, pile, claim) if report.differs(unit, pile) else 0
                    for unit in drawable
                }
                # At worst, every ballot that is missing is for the loser.
                lost = one[0] + other[0] - a, one[1] + other[1] - b - max(0, 5 - found)
                true = scale * ((1 - share) * lost[0] - share * lost[1])
                for unit, taint in taints.items():
                    due = min(1, max(0, true) / report.room(unit, claim))
                    assert taint == (1 if found > 5 else due)
                assert (
                    found > 5 or sum(t * report.room(u, claim) for u, t in taints.items()) >= true
                )
                cases += 1
    assert cases == 60 * 84


def test_a_card_that_lacks_the_contest_is_overstated_in_a_combination_too():
    form = batch_form([(100, (30, 5)), (100, (0, 0)), (100, (10, 10))], first_round=5)
    form["contests"][0]["cards"] = 60
    form["comparison"]["contests"][0]["cards"] = [40, 0, 20]
    clerk = Clerk(**form)
    readings = {"0": {"ballots": 200, "cards": 36, "votes": [30, 5]}}
    clerk.do("combined", batches=[1, 2], readings=readings, reason="")
    report, claim = clerk.first.target.report, clerk.first.contest.claims[0]
    assert report.taint(1, clerk.first.entries[1], claim) == pytest.approx(Fraction(4, 65))
    merged = Clerk(**form, combined_batches="Box 2 + Box 3").first.target.report
    assert merged.cards[:3] == [40, 20, 0]


def test_one_at_a_time_a_member_drawn_later_is_not_asked():
    clerk = Clerk(**batch_form([(100, (70, 30))] * 20))
    members = sorted(set(clerk.drawn(5)[2:]))
    clerk.do("combined", batches=members, readings=count(300, 209, 91), reason="")
    assert len(members) == 3 and not set(finish_round(clerk)) & set(members)
    assert clerk.first.rule.tests[0].taints.total() >= 3


def test_a_late_combination_gives_the_census_nothing():
    clerk = Clerk(**batch_form([(100, (51, 49))] * 2, first_round=3))
    clerk.do("combined", batches=[1, 2], readings=count(200, 150, 50), reason="")
    assert (clerk.first.drawn, clerk.first.census.unread) == (3, 200)
    assert clerk.first.census.certainty is None and not clerk.first.rule.tests[0].taints
    assert clerk.view()["decision"] != "confirm" and len(notices(clerk.audit)) == 1


def test_a_declaration_replaces_a_compared_count_only_with_a_reason(tmp_path):
    clerk = Clerk(**batch_form([(100, (70, 30))] * 20, first_round=1))
    (unit,) = clerk.drawn(1)
    members = sorted([unit, unit % 20 + 1])
    clerk.do("entry", draw=1, readings=count(100, 40, 60))
    with refused("reason"):
        clerk.do("combined", batches=members, readings=count(200, 133, 67), reason="")
    clerk.do("combined", batches=members, readings=count(200, 133, 67), reason="One bag")
    (taint,) = clerk.first.rule.tests[0].taints
    assert float(taint) == pytest.approx(14 / 140)
    with pytest.raises(InputError):
        clerk.do("correction", draw=1, readings=count(100, 70, 30), reason="Sorted")
    with refused("batches"):
        clerk.do("combined", batches=[unit, (unit + 5) % 20 + 1], readings={"0": None}, reason="x")
    (path := tmp_path / "audit.json").write_text(clerk.record)
    said = json.dumps(tallycheck.verify_file(path), ensure_ascii=False)
    jsonschema.validate(json.loads(clerk.record), SCHEMA)
    assert "One bag" in said and notices(clerk.audit)[0] in said
