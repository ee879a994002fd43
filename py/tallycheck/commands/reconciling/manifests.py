"""Many jurisdictions' manifests at once, their order, and their total against the ballots cast."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

from ... import progress
from ...audit.setup_types import StoredManifest
from ...errors import InputError, quoted
from ...files.archives import unpack
from ...files.tables.reader import File
from ...quantities import whole
from ..forms import ManifestFlags
from ..uploads import ManifestReview, review_manifest
from .naming import name_key, propose


class FileAnswers(TypedDict, total=False):
    """What a person changed about one file."""

    reading: ManifestFlags
    jurisdiction: str
    dropped: bool


class ReviewedFile(TypedDict):
    path: str
    dropped: bool
    problem: str  # any one stops them all, so that no county is left out or doubled unnoticed
    notes: list[str]
    review: ManifestReview
    manifest: NotRequired[StoredManifest]


class ManifestsReview(TypedDict):
    manifests: list[StoredManifest]
    attention: list[ReviewedFile]
    copies: list[str]


def order(names: Sequence[str]) -> list[int]:
    """The manifests' places by jurisdiction. The draw must not depend on how they were picked."""
    return sorted(range(len(names)), key=lambda i: (names[i].strip().casefold(), names[i]))


def against_cast(listed: int, cast: str) -> str:
    number = whole(cast, "cast", 1, label="The number of ballots cast")
    if number == listed:
        return f"The manifests list all {listed:,} ballots cast."
    gap = f"The manifests list {listed:,} ballots, {abs(number - listed):,}"
    if number < listed:
        return f"{gap} more than were cast. Look for a batch listed twice, or count cards."
    return (
        f"{gap} fewer than were cast. A ballot in no manifest can be drawn, and then counts "
        "against the reported outcome. Add the missing batches if you can."
    )


def review_manifests(
    files: Sequence[File], answers: Mapping[str, FileAnswers] | None = None
) -> ManifestsReview:
    """`answers` are by path. A file that has any stays in `attention`, to be changed again."""
    answers = answers or {}
    unpacked = unpack(sorted(files, key=lambda file: (file.name, file.sha256)))
    rows, copies = [], []
    for done, file in enumerate(unpacked.files):
        progress.report("Reading the manifests", done, len(unpacked.files))
        rows.append(_read(file, answers.get(file.name, {})))
    for file, why in unpacked.set_aside:
        if why.startswith("a copy"):
            copies.append(f"{file.name} was not used: it is {why}.")
        else:
            rows.append(_unread(file, f"This is {why}.", answers.get(file.name, {})))
    if not rows:
        raise InputError("There is no file to read.")
    read = [row for row in rows if "manifest" in row]
    _name(read, answers)
    _find_clashes(read)
    manifests = [row["manifest"] for row in read]
    return {
        "manifests": [manifests[i] for i in order([each["jurisdiction"] for each in manifests])],
        "attention": [
            row
            for row in sorted(rows, key=lambda row: row["path"])
            if row["problem"] or row["notes"] or row["path"] in answers
        ],
        "copies": copies,
    }


def _unread(file: File, problem: str, answers: FileAnswers) -> ReviewedFile:
    dropped = answers.get("dropped", False)
    return {
        "path": file.name,
        "dropped": dropped,
        "problem": "" if dropped else problem.removeprefix(f"{file.name}: "),
        "notes": [],
        "review": {"sheets": [], "titles": []},
    }


def _read(file: File, answers: FileAnswers) -> ReviewedFile:
    if answers.get("dropped"):
        return _unread(file, "", answers)
    try:
        review = review_manifest(file, answers.get("reading", {}))
    except InputError as error:
        return _unread(file, str(error), answers)
    row = _unread(file, review.get("problem", ""), answers)
    row["review"] = review
    if "manifest" in review:
        row["manifest"] = review.pop("manifest")
        row["manifest"]["file"] = file.name.split("/")[-1][:200]
        row["notes"] = review["summary"]["warnings"] + [
            f"Row {left['row']:,} was left out ({left['reason']}): {left['text']}"
            for left in review["summary"]["left_out"]
        ]
    return row


def _stated(row: ReviewedFile) -> dict[str, str]:
    """The jurisdictions that its batches name, by key."""
    names = dict.fromkeys(batch.get("jurisdiction", "") for batch in row["manifest"]["batches"])
    return {name_key(name): name for name in names if name}


def _name(rows: list[ReviewedFile], answers: Mapping[str, FileAnswers]) -> None:
    contents = [row["review"]["sole_jurisdiction"] for row in rows]
    for row, name in zip(rows, propose([row["path"] for row in rows], contents), strict=True):
        row["manifest"]["jurisdiction"] = answers.get(row["path"], {}).get("jurisdiction", name)


def _find_clashes(rows: list[ReviewedFile]) -> None:
    keys = [name_key(row["manifest"]["jurisdiction"]) for row in rows]
    uses = Counter(keys)
    first_with: dict[str, ReviewedFile] = {}
    for row, key in zip(rows, keys, strict=True):
        name, stated = row["manifest"]["jurisdiction"], _stated(row)
        twin = first_with.setdefault(repr(row["manifest"]["batches"]), row)
        others = sorted(stated[other] for other in stated if other != key and other in uses)
        if twin is not row:
            row["problem"] = f"It lists the same batches as {quoted(twin['path'], 200)}."
        elif others:
            row["problem"] = (
                f"It lists batches of {quoted(others[0])}, which has a file of its own. Leave one "
                "out, or its ballots could count twice."
            )
        elif not key and len(rows) > 1:
            row["problem"] = "Give it the name of its jurisdiction."
        elif uses[key] > 1:
            row["problem"] = f"Another file is also for {quoted(name)}. Rename or leave out one."
