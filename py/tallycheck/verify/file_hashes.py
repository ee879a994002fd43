"""Small files that hold another's SHA-256, as published beside a download."""

import re
from collections.abc import Sequence

from ..files.tables.reader import File
from .checklist import Checklist, differs

_LONGEST = 1000


def check_hashes(answer: Checklist, files: Sequence[File]) -> None:
    for file in files:
        text = file.data.decode(errors="replace") if len(file.data) <= _LONGEST else ""
        hashes = re.findall(r"\b[0-9a-f]{64}\b", text.lower())
        if len(hashes) != 1 or file.name in answer.files:
            continue
        others = [other for other in files if other is not file]
        named = [other for other in others if _is_named(other, file, text)]
        if hashed := [other for other in others if other.sha256 == hashes[0]] or named[:1]:
            actual = hashed[0]
            faults = [] if actual.sha256 == hashes[0] else [differs("It", hashes[0], actual.sha256)]
            answer.took(file, f"the published SHA-256 of {actual.name}")
            detail, cause = f"It is {hashes[0]}.", "It may have been saved again."
            answer.judge("file-hash", faults, detail, cause, of=actual.name)


def _is_named(other: File, file: File, text: str) -> bool:
    folder, _, name = other.name.rpartition("/")
    is_beside = folder == file.name.rpartition("/")[0]
    return is_beside and (file.name.startswith(f"{other.name}.") or name in text.split())
