"""Builds audits as the page does."""

from contextlib import contextmanager
from pathlib import Path

import pytest

from tallycheck import InputError
from tallycheck.audit.form import setup_json
from tallycheck.audit.record import record_text
from tallycheck.page.open_audit import OpenAudit
from tallycheck.page.view import view

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "tests" / "samples"
SEED = "01234567890123456789"
AT = "2026-01-01T00:00:00.000Z"


def contest(name="Measure", winners=1, **votes):
    candidates = [
        {"name": n, "votes": str(v)} for n, v in (votes or {"Yes": 600, "No": 400}).items()
    ]
    return {"name": name, "winners": str(winners), "candidates": candidates}


def manifest(jurisdiction, *sizes):
    batches = [{"name": f"{jurisdiction} {n}", "size": size} for n, size in enumerate(sizes, 1)]
    return {"jurisdiction": jurisdiction, "file": "m.csv", "sha256": "", "batches": batches}


LOCAL = contest("Mayor", C=120, D=80) | {"jurisdictions": ["Town"]}
PLACES = {"source": "manifest", "manifests": [manifest("Hills", 400, 400), manifest("Town", 200)]}


def form(**changes):
    basic = {"contests": [contest()], "source": "number", "ballots": "1000", "risk": "10%"}
    return basic | {"work": "rounds" if "first_round" in changes else "ballots"} | changes


@contextmanager
def refused(field):
    """The block must raise an error that the page shows beside this field."""
    with pytest.raises(InputError) as refusal:
        yield
    assert refusal.value.field == field


class Clerk:
    def __init__(self, seed=SEED, **changes):
        self.desk = OpenAudit(3, setup_json(form(**changes)), [])
        if seed and self.audit.awaits_seed:
            self.do("seed", seed=seed)

    @property
    def audit(self):
        return self.desk.audit

    @property
    def record(self):
        return record_text(self.audit)

    @property
    def first(self):
        return self.audit.contests[0]

    @property
    def size_due(self):
        return max(self.audit.sizes_by_rule())

    def drawn(self, draws):
        """The units of the stream's first draws."""
        return list(map(self.audit.stream.unit, range(draws)))

    def view(self, **options):
        return view(self.audit, options)

    def do(self, kind, **action):
        """As shorthand, `marks` has a part for every contest, and `size` serves all of them."""
        if "marks" in action:
            action["readings"] = self.readings(action["draw"], action.pop("marks"))
        if "size" in action:
            size = action.pop("size")
            action["sizes"] = [size if due else 0 for due in self.audit.sizes_by_rule()]
        return self.desk.act([{"type": kind, **action}], AT, {})["view"]

    def readings(self, draw, marks):
        """Those of `marks` that the draw's card asks for."""
        asked = self.view(draw=draw)["card"]["contests"]
        if isinstance(marks, dict):
            others = marks.get("not_listed") or [0] * len(marks["votes"])
            both = zip(marks["votes"], others, strict=True)
            marks = [marks | {"votes": votes, "not_listed": other} for votes, other in both]
        return {str(index): marks and marks[index] for index in asked}

    def enter(self, *ballots):
        """Each is marks by contest, a candidate's index in the only contest, or None."""
        shown = self.view()
        for marks in ballots:
            marks = [[marks]] if isinstance(marks, int) else marks
            shown = self.do("entry", draw=shown["card"]["draw"], marks=marks)
        return shown

    def hand_count(self, *contests, not_found=0):
        typed = [{"votes": list(votes[:-1]), "no_vote": votes[-1]} for votes in contests]
        for count, held in zip(typed, self.audit.setup.contests, strict=False):
            if count["no_vote"] != "":  # a contest with every box empty is left out
                count["counted"] = held.ballots - not_found
        return self.do("hand_count", contests=typed, not_found=not_found)

    def totals(self, number, *contests, not_found=0):
        typed = [{"votes": list(votes[:-1]), "no_vote": votes[-1]} for votes in contests]
        return self.do("totals", round=number, contests=typed, not_found=not_found, reason="")


def older_setup(version, typed):
    """As that version's page made it. It sized later rounds by chance, even on one seed."""
    setup = setup_json(typed)
    del setup["version"]
    if setup["method"] in ("bayes-rla-rounds", "providence") and typed.get("rule") != "growth":
        setup["rounds"] = setup_json(typed | {"seeds": "every-round"})["rounds"]
    if setup["rounds"]:
        setup["rounds"]["first"] = setup["rounds"]["first"][0]
    if version == 1:
        del setup["seeds"]
    return setup


def first_release(**options):
    return older_release(1, **options)


def clerk_of(version, **options):
    """With the usual seed, whatever the version."""
    return Clerk(**options) if version == 3 else older_release(version, SEED, **options)


def older_release(version, seed="1", **options):
    """A clerk whose set-up is in the form of that version."""
    clerk = Clerk()
    clerk.desk = OpenAudit(version, older_setup(version, form(**options)), [])
    if clerk.audit.awaits_seed:
        clerk.do("seed", seed=seed)
    return clerk
