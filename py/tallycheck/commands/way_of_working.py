"""Proposes one ballot at a time for a job that one board can do, and rounds for a larger one."""

from typing import Literal, TypedDict

from ..audit.form import setup_json
from ..audit.setup import read_setup
from ..audit.setup_types import SetupForm
from ..audit.workload import draws_in_all
from .plans import typical_sizes

_MOST_JURISDICTIONS = 2
_MOST_CONTESTS = 5
_SMALL_TOWN = 5_000  # ballots, which fit in one room however many are drawn
_MOST_DRAWS = {"ballot": 500, "batch": 20}


class ProposedWork(TypedDict):
    work: Literal["ballots", "rounds"]
    reason: str


def propose_work(form: SetupForm) -> ProposedWork:
    if cause := _cause_for_rounds(form):
        return {"work": "rounds", "reason": f"Rounds are proposed, because {cause}."}
    return {"work": "ballots", "reason": ""}


def _cause_for_rounds(form: SetupForm) -> str | None:
    if form["source"] == "external":  # its ballots have been pulled already
        return None
    if form.get("kind") == "batch" and (form.get("each_jurisdiction") or form.get("named_batches")):
        return "your rules add batches to round 1"
    manifests = form["manifests"] if form["source"] == "manifest" else []
    places = {b.get("jurisdiction", m["jurisdiction"]) for m in manifests for b in m["batches"]}
    if len(places) > _MOST_JURISDICTIONS:
        return f"the ballots are in {len(places):,} jurisdictions"
    sampled = [not (each.get("left_out") or each.get("by_hand")) for each in form["contests"]]
    if sum(sampled) > _MOST_CONTESTS:
        return f"there are {sum(sampled):,} contests"
    setup = read_setup(setup_json(form | {"work": "ballots", "method": ""}))
    if setup.ballots <= _SMALL_TOWN:
        return None
    sizes = [0 if i in setup.by_hand else size for i, size in enumerate(typical_sizes(setup))]
    if draws_in_all(setup, sizes) > (most := _MOST_DRAWS[setup.units.noun]):
        return f"more than {most:,} draws are expected"
    return None
