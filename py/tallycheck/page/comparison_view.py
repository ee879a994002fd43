"""What the screens say of a comparison. The machine's version appears only after the entry."""

from collections import Counter
from fractions import Fraction
from math import ceil
from typing import TypedDict

from ..audit.comparison import ComparedClaim, ComparisonStanding
from ..audit.discrepancies import Discrepancy, discrepancies, discrepancies_of
from ..audit.events import BatchCount, Entry
from ..audit.handlers.readings import read_entry
from ..audit.results import ContestResult
from ..audit.setup import Setup
from ..audit.state import Audit
from ..quantities import decimal_text
from ..words import plural
from .actions import TypedBatch, event_for
from .chart import Point
from .view_types import Compared, Differing
from .wording import ballot_json, event_text, marks_text

_CHART_POINTS = 50


class Discrepancies(TypedDict):
    found: list[Differing]
    corrections: list[str]


class CheckedBatch(TypedDict):
    text: str
    warnings: list[str]


def compared(audit: Audit, index: int, result: ContestResult, hardest: int) -> Compared | None:
    if not isinstance(audit.standing, ComparisonStanding):
        return None
    claims, names = audit.standing.tested(index), audit.setup.contests[index].candidates
    shown = claims[hardest]
    return {
        "claims": [
            {
                "text": tested.claim.words(names),
                "p_value": pair["p_value"],
                "confirmed": pair["confirmed"],
            }
            for tested, pair in zip(claims, result["pairs"], strict=True)
        ],
        "draws": shown.draws,
        "overstated": sum(times for taint, times in shown.taints.items() if taint > 0),
        "understated": sum(times for taint, times in shown.taints.items() if taint < 0),
        "path": _path(shown),
        "limit": float(audit.setup.risk),
    }


def _path(tested: ComparedClaim) -> list[Point]:
    step, last = 1 + tested.checks // _CHART_POINTS, tested.checks - 1
    taints: Counter[Fraction] = Counter()
    path = [(0, 1.0)]
    for check, (draws, new) in enumerate(tested.history):
        if new:
            taints.update(new)
        if (last - check) % step == 0:
            path.append((draws, tested.test.p_value(draws, taints)))
    return path


def last_entry(audit: Audit) -> Differing | None:
    """The entry or correction made last. What differs is told until the next event."""
    if audit.setup.records is None or audit.hand_count:
        return None
    event = next((event for event in reversed(audit.events) if "marks" in event), None)
    if event is None:
        return None
    unit, is_news = event["ballot"], event is audit.events[-1]
    found = discrepancies_of(audit.setup, unit, audit.entries[unit]) if is_news else ()
    return _differing(audit, event["draw"], list(found))


def every_discrepancy(audit: Audit) -> Discrepancies:
    by_draw: dict[int, list[Discrepancy]] = {}
    for draw, found in discrepancies(audit):
        by_draw.setdefault(draw, []).append(found)
    read: dict[int, str] = {}
    corrections = []
    for number, event in enumerate(audit.events, 1):
        if event["type"] == "correction":
            text = event_text(audit, event)
            corrections.append(f"Event {number:,}: {text} (It was: {read[event['ballot']]}.)")
        if "marks" in event:
            read[event["ballot"]] = marks_text(
                audit, event["ballot"], read_entry(audit.setup, event)
            )
    return {
        "found": [_differing(audit, draw, found) for draw, found in by_draw.items()],
        "corrections": corrections,
    }


def _differing(audit: Audit, draw: int, found: list[Discrepancy]) -> Differing:
    ballot, setup = ballot_json(audit, draw), audit.setup
    is_found = audit.entries.get(ballot["ballot"]) is not None
    differences = [
        f"{setup.contests[one.contest].name}: the machine recorded “{one.machine}”, and "
        + (f"the paper shows “{one.paper}”. " if is_found else f"the {setup.unit} was not found. ")
        + _effect(setup, one, is_found)
        for one in found
    ]
    return {**ballot, "unlisted": setup.is_unlisted(ballot["ballot"]), "differences": differences}


def _effect(setup: Setup, found: Discrepancy, is_found: bool) -> str:
    if found.breaks_bound:
        return "It holds more ballots than the manifest says, which counts as the worst error."
    if setup.unit == "batch" and not is_found:
        return "That counts as the worst error."
    if not found.votes:
        return "That does no harm to the reported result."
    size = abs(found.votes)
    votes = f"{decimal_text(round(size, 2))} {'vote' if size == 1 else 'votes'}"
    verb = "overstated" if found.votes > 0 else "understated"
    if setup.unit == "batch" and found.taint > 0:  # the lookup table goes by this share
        share = f"{ceil(found.taint * 1000) / 10:g}%"
        return f"That overstates the lead by {votes}: {share} of the most this batch could hide."
    if is_found:
        return f"The machine {verb} the lead by {votes}."
    return f"That counts as a lead {verb} by {votes}."


def check_batch(audit: Audit, draw: int, marks: TypedBatch | None) -> CheckedBatch:
    """Against the manifest alone, so that a count cannot be tried against the machine's."""
    event = event_for(audit, {"type": "entry", "draw": draw, "marks": marks}, "")
    entry = read_entry(audit.setup, event)
    warning = size_warning(audit.setup, event["ballot"], entry)
    return {
        "text": marks_text(audit, event["ballot"], entry),
        "warnings": [warning] if warning else [],
    }


def size_warning(setup: Setup, batch: int, entry: Entry) -> str | None:
    if not isinstance(entry, BatchCount) or entry.ballots == setup.place(batch).batch.size:
        return None
    size = setup.place(batch).batch.size
    effect = (
        "A batch with too many ballots counts as the worst error, and can force a full hand count."
        if entry.ballots > size
        else "Each ballot short counts against the reported result."
    )
    listed = plural(size, "ballot")
    return f"The manifest says {listed}, but the count has {entry.ballots:,}. {effect}"
