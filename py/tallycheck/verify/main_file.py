"""Which of the files given is the audit itself, told by content."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from ..audit.record import FORMAT, looks_like_json
from ..errors import InputError
from ..files.arlo_report import is_arlo_report
from ..files.ballot_list import read_ballot_list
from ..files.tables.reader import File
from ..words import listed

_FINGERPRINT = re.compile(rb'"fingerprint":\s*"(\w*)"')
_LAST_HASH = re.compile(rb'"last_hash":\s*"(\w*)"')
# What names an Arlo audit: its settings, up to the next section.
_SETTINGS = re.compile(rb"AUDIT SETTINGS[^\n]*\n(.*?)(?:####|$)", re.DOTALL)


def _bytes(file: File) -> bytes:
    """Enough to find plain words in UTF-16 too."""
    return file.data.replace(b"\0", b"") if b"\0" in file.data[:100] else file.data


def records(files: Sequence[File]) -> list[File]:
    return [f for f in files if looks_like_json(f.data) and FORMAT.encode() in _bytes(f)]


def text_reports(files: Sequence[File]) -> list[File]:
    """Arlo's reports, found without reading any other file through."""
    likely = [file for file in files if b"####" in file.data[:4000].replace(b"\0", b"")]
    return _passing(likely, is_arlo_report)


def workbook_reports(files: Sequence[File]) -> list[File]:
    return _passing(files, is_arlo_report)


def ballot_lists(files: Sequence[File]) -> list[File]:
    return _passing(files, read_ballot_list)


def _passing(files: Sequence[File], test: Callable[[File], object]) -> list[File]:
    passed = []
    for file in files:
        with suppress(InputError):
            if test(file):
                passed.append(file)
    return passed


def latest(candidates: Sequence[File]) -> File:
    """Copies from different moments of one audit are normal, and the longest is the last."""
    audits: dict[bytes, list[File]] = {}
    for file in candidates:
        found = _FINGERPRINT.search(_bytes(file)) or _SETTINGS.search(_bytes(file))
        audits.setdefault(re.sub(rb"\W", b"", found[1]) if found else b"", []).append(file)
    if len(audits) > 1:
        audits.pop(b"", None)  # a jurisdiction's own report has no settings
    elif b"" in audits:
        audits = {file.data: [file] for file in candidates}
    if len(audits) > 1:
        names = listed(copies[0].name for copies in audits.values())
        raise InputError(f"These files are of different audits: {names}. Check one at a time.")
    copies = audits.popitem()[1]
    longest = max(copies, key=lambda file: (_bytes(file).count(b'"hash"'), len(file.data)))
    for file in copies:
        found = _LAST_HASH.search(_bytes(file))
        if found and found[1] not in _bytes(longest):
            raise InputError(
                f"{file.name} and {longest.name} have one set-up but different events, so at most "
                "one is the true record. Ask the office why, and check one at a time."
            )
    return longest
