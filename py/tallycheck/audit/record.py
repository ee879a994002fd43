"""The audit record: one versioned JSON file that holds everything needed to recompute it."""

import json
from collections.abc import Sequence

from .. import __version__, progress
from ..errors import InputError
from ..garbage_collector import collector_paused
from ..strict_json import Json, fields, items, parse_json, text
from .legacy import InStep, older_setup
from .results import results
from .setup import VERSION, Setup, read_setup
from .state import MAX_EVENTS, Audit

FORMAT = "tallycheck-audit"
MAX_RECORD_BYTES = 200_000_000
_KEYS = ("format", "version", "software", "fingerprint", "last_hash", "results", "setup", "events")


def record_text(audit: Audit) -> str:
    """One key, or one event, a line, so that two copies can be compared."""
    head = {
        "format": FORMAT,
        "version": VERSION,
        "software": f"Tallycheck {__version__}",
        "fingerprint": audit.setup.fingerprint,
        "last_hash": audit.last_hash,
        "results": results(audit),
        "setup": audit.setup.source,
    }
    lines = [f'"{key}": {json.dumps(value, ensure_ascii=False)},' for key, value in head.items()]
    events = ",\n".join(json.dumps(event, ensure_ascii=False) for event in audit.events)
    return "\n".join(["{", *lines, '"events": [', events, "]", "}", ""])


def looks_like_json(data: bytes) -> bool:
    return data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] in (b"{", b"[")


@collector_paused()
def parse_record(data: bytes) -> Json:
    """Checks the outer shape and the version. Nothing inside is trusted yet."""
    if len(data) > MAX_RECORD_BYTES:
        raise InputError(f"A record may be at most {MAX_RECORD_BYTES // 10**6} MB.")
    try:
        source = data.decode(json.detect_encoding(data)) if looks_like_json(data) else "null"
    except UnicodeDecodeError as error:
        raise InputError(f"The record is damaged: byte {error.start:,} is not text.") from None
    record = parse_json(source)
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("This is not a Tallycheck audit record.")
    check_version(record.get("version"))
    fields(record, "The record", _KEYS)
    for key in ("software", "fingerprint", "last_hash"):
        text(record[key], key)
    items(record["events"], "events", 0, MAX_EVENTS)
    return record


def check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise InputError("The record is damaged: it has no version number.")
    if version > VERSION:
        raise InputError(
            f"This record is from a newer Tallycheck (format {version}; this one reads up to "
            f"{VERSION}). Open it with a newer version."
        )


def any_setup(value: object) -> Setup:
    is_older = isinstance(value, dict) and "version" not in value
    return older_setup(value) if is_older else read_setup(value)


def new_audit(setup: Setup) -> Audit:
    return Audit(setup) if "version" in setup.source else InStep(setup)


@collector_paused()
def replay(setup: object, events: Sequence[object]) -> Audit:
    """The one function from a record to its state. Refuses an event that its hash disowns."""
    audit = new_audit(any_setup(setup))
    for number, event in enumerate(events, 1):
        if not number % 500:
            progress.report("Recomputing the audit", number, len(events))
        try:
            stamped = audit.apply(event)
        except InputError as error:
            raise InputError(f"The record is damaged at event {number:,}: {error}") from None
        if stamped != event:
            place = f"event {number:,}" if number > 1 else "its set-up or first event"
            raise InputError(f"The record is damaged or was altered at {place}: a hash differs.")
    return audit


def open_record(data: bytes) -> Audit:
    record = parse_record(data)
    audit = replay(record["setup"], record["events"])
    if record["fingerprint"] != audit.setup.fingerprint:
        raise InputError("The record is damaged: its set-up does not match its fingerprint.")
    if record["last_hash"] != audit.last_hash:
        raise InputError("The record is damaged: events are missing from its end.")
    return audit
