"""Proposes the jurisdiction that each of several manifests is for."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

_NOT_A_PLACE = re.compile(r"(?i)(ballots?[\W_]*)?manifests?")


def name_key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def propose(paths: Sequence[str], contents: Sequence[str]) -> list[str]:
    """A folder of the file's own, else the one name in its rows, else its file name's own words.

    >>> propose(["all/manifest-Ben-Hill-2026.csv", "all/BibbBallotManifest_2026.csv"], ["", ""])
    ['Ben Hill', 'Bibb']
    """
    stated = Counter(map(name_key, contents))
    own = [
        name if stated[name_key(name)] == 1 and any(map(str.isalpha, name)) else ""
        for name in contents
    ]
    choices = zip(_own_folders(paths), own, _own_words(paths), strict=True)
    return [folder or content or words for folder, content, words in choices]


def _own_folders(paths: Sequence[str]) -> list[str]:
    """The outermost folder or ZIP that holds this file and none of the others."""
    folders = [tuple(path.split("/")[:-1]) for path in paths]
    held = Counter(parts[:depth] for parts in folders for depth in range(1, len(parts) + 1))
    names = [
        next((name for depth, name in enumerate(parts, 1) if held[parts[:depth]] == 1), "")
        for parts in folders
    ]
    names = [re.sub(r"(?i)\.zip$", "", name) for name in names]
    # A lone file's folder, or one file's among loose ones, is no sign of a folder for each place.
    if sum(map(bool, names)) < 2:
        return [""] * len(paths)
    return [" ".join(_words(name)) if _NOT_A_PLACE.search(name) else name for name in names]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", _NOT_A_PLACE.sub(" ", name))


def _own_words(paths: Sequence[str]) -> list[str]:
    stems = [_words(path.split("/")[-1].rsplit(".", 1)[0]) for path in paths]
    start = _shared_words(stems)
    end = _shared_words([stem[start:][::-1] for stem in stems])
    return [" ".join(stem[start : len(stem) - end] or stem) for stem in stems]


def _shared_words(names: list[list[str]]) -> int:
    columns = zip(*names, strict=False)
    return len(list(takewhile(lambda words: len(set(map(name_key, words))) == 1, columns)))
