"""Which of the files given are audits themselves, told by content."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from ..audit.record import FORMAT, looks_like_json
from ..errors import InputError
from ..files.archives import Unpacked
from ..files.arlo_report import is_arlo_report
from ..files.ballot_list import is_ballot_list
from ..files.colorado.kinds import kind_of
from ..files.tables.reader import File
from ..files.tables.workbooks import is_workbook
from ..files.tally_sheets import audit_code
from .elections import elections, shared_depth

FoundKind = Literal["record", "Arlo report", "Colorado audit", "ballot list", "file"]

# The marks of a record and a report are sought in the bytes, so that a damaged one is found too.
_RECORD = re.compile(rb'"format"\s*:\s*"%s"|"last_hash"\s*:\s*"' % FORMAT.encode())
_SECTION = re.compile(
    rb"#### *(ELECTION INFO|CONTESTS|AUDIT SETTINGS|ROUNDS|SAMPLED BA(LLOTS|TCHES)) *####", re.I
)
_FINGERPRINT = re.compile(rb'"fingerprint"\s*:\s*"(\w*)"')
_LAST_HASH = re.compile(rb'"last_hash"\s*:\s*"(\w*)"')
_SETTINGS = re.compile(rb"# *(?:ELECTION INFO|AUDIT SETTINGS)[^\n]*\n(.*?)(?=####|$)", re.DOTALL)
_TICKET = re.compile(rb"Round \d+: *(0\.\d+)")
_LIST_HEADING = re.compile(rb"draw|sorted", re.IGNORECASE)
_AUDIT_NAME = re.compile(r"(?i)(audit|report|record|contest|list)[^/]*\.(csv|json|xlsx?)[^/.]*$")
_ARCHIVE_NAME = re.compile(r"(?i)\.(zip|7z|rar|tar|t?gz|bz2|xz)( \(\d+\))?$")
_MOST_BYTES_TRIED = 5_000_000


@dataclass(eq=False)
class FoundAudit:
    """One audit. Its kind is "file" if a file that may hold an audit cannot be read at all."""

    kind: FoundKind
    mains: list[File]  # the latest copy first; in Colorado, the files of every round
    problem: str = ""  # why a "file" cannot be read
    rivals: list[File] = field(default_factory=list)  # records of its set-up with other events


def find_audits(unpacked: Unpacked) -> list[FoundAudit]:
    by_kind: dict[FoundKind | None, list[File]] = {}
    for file in unpacked.files:
        by_kind.setdefault(_kind(file), []).append(file)
    supporting = [*by_kind.get(None, []), *(copy for copy, _ in unpacked.set_aside)]
    records = _families("record", by_kind.get("record", []), supporting)
    for record in records:
        record.rivals = [r.mains[0] for r in records if _are_rivals(record.mains[0], r.mains[0])]
    codes = {audit_code(_fingerprint(record.mains[0])) for record in records}
    lists = [file for file in by_kind.get("ballot list", []) if not _bears_code(file, codes)]
    return [
        *records,
        *_families("Arlo report", by_kind.get("Arlo report", []), supporting),
        *(
            FoundAudit("Colorado audit", own)
            for own in elections(by_kind.get("Colorado audit", []))
        ),
        *_families("ballot list", lists, supporting),
        *(
            FoundAudit("file", [file], why)
            for file in by_kind.get(None, [])
            if (why := _damage(file))
        ),
    ]


def plain_bytes(file: File) -> bytes:
    """The file's bytes without UTF-16's zeros, so that ASCII words can be found in them."""
    return file.data.replace(b"\0", b"") if b"\0" in file.data[:100] else file.data


def _kind(file: File) -> FoundKind | None:
    data, is_book = plain_bytes(file), is_workbook(file.data)
    if _RECORD.search(data if looks_like_json(file.data) else data[:500]):
        return "record"
    if not is_book and _SECTION.search(data[:4000]):
        return "Arlo report"
    if kind_of(file):
        return "Colorado audit"
    if not is_book and not _LIST_HEADING.search(data[:50_000]):
        return None
    try:
        if is_book and is_arlo_report(file):
            return "Arlo report"
        return "ballot list" if is_ballot_list(file) else None
    except InputError:
        return None


def _damage(file: File) -> str:
    """Where nothing can be read, only the name is left to say that a file held an audit."""
    if _ARCHIVE_NAME.search(file.name):
        with suppress(InputError):
            if any(len(row.cells) > 1 for row in File("", file.data[:4000]).sheets[0].rows[:1]):
                return ""  # a table under another name
        return f"{file.name}: This archive cannot be opened here. Unpack it, or download it again."
    if not _AUDIT_NAME.search(file.name) or len(file.data) > _MOST_BYTES_TRIED:
        return ""
    try:
        is_json = looks_like_json(file.data) or ".json" in file.name.rpartition("/")[2].lower()
        _ = json.loads(file.data) if is_json else file.sheets
    except InputError as error:
        return f"{file.name}: {error}"
    except (ValueError, RecursionError):
        return f"{file.name}: This is not whole JSON. Download it again."
    return ""


def _fingerprint(record: File) -> str:
    found = _FINGERPRINT.search(plain_bytes(record))
    return found[1].decode() if found else ""


def _are_rivals(record: File, other: File) -> bool:
    is_alike = _fingerprint(record) == _fingerprint(other) != ""
    return is_alike and not any(_leads_to(*pair) for pair in ((record, other), (other, record)))


def _leads_to(record: File, later: File) -> bool:
    last = _LAST_HASH.search(plain_bytes(record))
    return last is None or last[1] in plain_bytes(later)


def _bears_code(file: File, codes: set[str]) -> bool:
    """A record's own tally sheets have the columns of a ballot list."""
    return any(code in row.text for row in file.sheets[0].rows[:60] for code in codes)


def _families(
    kind: FoundKind, files: Sequence[File], supporting: Sequence[File]
) -> list[FoundAudit]:
    """Copies from different moments of one audit are normal, and the longest is the last."""

    def length(file: File) -> tuple[int, bool, int]:
        data = plain_bytes(file)
        return data.count(b'"hash"'), bool(_settings(file)), len(data)

    families: list[FoundAudit] = []
    for file in sorted(files, key=length, reverse=True):
        alike = (f for f in families if _is_earlier(kind, file, f.mains[0]))
        if later := next((f for f in alike if not _are_apart(file, f.mains[0], supporting)), None):
            later.mains.append(file)
        else:
            families.append(FoundAudit(kind, [file]))
    return sorted(families, key=lambda family: family.mains[0].name)


def _are_apart(one: File, other: File, supporting: Sequence[File]) -> bool:
    """Whether each has its own supporting file of some name, and so must be checked by itself."""
    names: dict[bool, set[str]] = {True: set(), False: set()}
    for file in supporting:
        near = [(shared_depth(file.name, m.name), -m.name.count("/")) for m in (one, other)]
        if near[0] != near[1]:
            names[near[0] > near[1]].add(file.name.rpartition("/")[2])
    return bool(names[True] & names[False])


def _settings(report: File) -> bytes:
    return re.sub(rb"\W", b"", b"".join(_SETTINGS.findall(plain_bytes(report)[:1_000_000])))


def _is_earlier(kind: FoundKind, file: File, later: File) -> bool:
    if is_part(file, later):
        return True
    if kind == "record":
        return _fingerprint(file) == _fingerprint(later) != "" and _leads_to(file, later)
    return bool(_settings(file)) and _settings(file) == _settings(later) and _drew(later, file)


def is_part(file: File, whole: File) -> bool:
    """Whether it is a download that was cut short, or a jurisdiction's share of Arlo's report."""
    if _settings(whole) and not _settings(file) and _TICKET.search(plain_bytes(file)):
        return _drew(whole, file)
    return whole.data.startswith(file.data)


def _drew(whole: File, part: File) -> bool:
    return set(_TICKET.findall(plain_bytes(part))) <= set(_TICKET.findall(plain_bytes(whole)))
