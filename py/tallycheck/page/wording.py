"""Ballots and events in words."""

from ..audit.discrepancies import batch_text, choices_text
from ..audit.events import BatchCount, Entry, is_overvote, totals_text
from ..audit.hand_count import read_counts
from ..audit.handlers.readings import read_entry
from ..audit.setup import Setup
from ..audit.state import Audit
from ..result_types import Ballot
from ..strict_json import Json
from ..words import plural
from .view_types import Kind


def kind_of(setup: Setup) -> Kind:
    return "polling" if setup.records is None else setup.unit


def marks_text(audit: Audit, unit: int, marks: Entry) -> str:
    """In the contests that were held where it came from."""
    setup = audit.setup
    if marks is None:
        return f"{setup.unit.title()} not found"
    parts = []
    for index in setup.contests_on(unit):
        contest = setup.contests[index]
        if isinstance(marks, BatchCount):
            parts.append(batch_text(contest, index, marks))
        else:
            overvote = " (overvote)" if is_overvote(marks[index], contest) else ""
            parts.append(choices_text(contest, marks[index]) + overvote)
    return " / ".join(parts)


def ballot_json(audit: Audit, draw: int) -> Ballot:
    ballot = audit.draws.ballot(draw - 1)
    entered = ballot in audit.entries
    result: Ballot = {
        "draw": draw,
        "ballot": ballot,
        "entry": marks_text(audit, ballot, audit.entries[ballot]) if entered else None,
    }
    if audit.setup.external or audit.setup.is_unlisted(ballot):
        return result
    place = audit.setup.place(ballot)
    batch = place.batch
    return {
        **result,
        "jurisdiction": batch.jurisdiction,
        "container": batch.container,
        "tabulator": batch.tabulator,
        "batch": batch.name,
        "batch_size": batch.size,
        "position": str(place.label) if place.position else "",
    }


def event_text(audit: Audit, event: Json) -> str:
    kind, reason = event["type"], f" Reason: {event['reason']}" if event.get("reason") else ""
    if kind in ("entry", "correction"):
        marks = marks_text(audit, event["ballot"], read_entry(audit.setup, event))
        verb = ":" if kind == "entry" else " corrected to"
        return f"Draw {event['draw']:,}{verb} {marks}.{reason}"
    if kind == "undo":
        return (
            f"Undid event {event['event']:,}: {event_text(audit, audit.events[event['event'] - 1])}"
        )
    if kind == "seed":
        return f"Seed entered: {event['seed']}"
    if kind == "round":
        fresh = ", to be drawn with a fresh seed" if event["fresh_seed"] else ""
        return f"Round {event['number']} opened with {plural(event['size'], 'draw')}{fresh}."
    if kind == "totals":
        totals = totals_text(event, audit.setup.contests)
        return f"Totals for round {event['round']}: {totals}.{reason}"
    counts = read_counts(event, audit.setup.contests, audit.setup.scopes)
    both = zip(audit.setup.contests, counts, strict=True)
    figures = [count.figures(contest) for contest, count in both if count]
    extra = f" Ballots beyond the manifest: {event['extra']:,}." if event.get("extra") else ""
    return f"Full hand count: {' / '.join(figures)}.{extra}"
