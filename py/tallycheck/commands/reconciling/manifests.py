"""Many jurisdictions' manifests at once, from folders or ZIPs."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import TypedDict

from ... import progress
from ...files.archives import unpack
from ...files.tables.reader import File
from ..forms import StoredManifest
from ..uploads import review_manifest


class ManifestsReview(TypedDict):
    manifests: list[StoredManifest]
    warnings: list[str]
    problems: list[str]  # any of these stops them all, so that no county is left out unnoticed


def review_manifests(files: Sequence[File]) -> ManifestsReview:
    unpacked = unpack(files)
    review: ManifestsReview = {
        "manifests": [],
        "warnings": [f"{file.name} was not used: it is {why}." for file, why in unpacked.set_aside],
        "problems": [] if unpacked.files else ["There is no file to read."],
    }
    ordered = sorted(unpacked.files, key=lambda file: file.name)
    names = _jurisdictions([file.name for file in ordered])
    for done, (file, name) in enumerate(zip(ordered, names, strict=True)):
        progress.report("Reading the manifests", done, len(ordered))
        read = review_manifest(file, {})
        if "problem" in read:
            review["problems"].append(read["problem"])
            continue
        review["manifests"].append(
            {**read["manifest"], "jurisdiction": name, "file": file.name.split("/")[-1][:200]}
        )
        review["warnings"] += [f"{name}: {warning}" for warning in read["summary"]["warnings"]]
        review["warnings"] += [
            f"{name}: row {row['row']:,} was left out ({row['reason']}): {row['text']}"
            for row in read["summary"]["left_out"]
        ]
    return review


def _jurisdictions(paths: list[str]) -> list[str]:
    """Each file's folder, or else the words of its name that the others do not share.

    >>> _jurisdictions(["all/manifest-Ben-Hill-2026.csv", "all/manifest-Bibb-2026.csv"])
    ['Ben Hill', 'Bibb']
    """
    folders = [re.sub(r"(?i)\.zip$", "", ["", *path.split("/")][-2]) for path in paths]
    if len(paths) > 1 and all(folders) and len(set(folders)) == len(paths):
        return folders
    stems = [re.findall(r"[^\W_]+", path.split("/")[-1].rsplit(".", 1)[0]) for path in paths]
    start = _shared_words(stems)
    end = _shared_words([stem[start:][::-1] for stem in stems])
    return [" ".join(stem[start : len(stem) - end] or stem) for stem in stems]


def _shared_words(names: list[list[str]]) -> int:
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))))
