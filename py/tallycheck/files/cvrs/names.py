"""Names in records: tidying them, and noticing those that may mean the same."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from ...errors import InputError, quoted
from ...strict_json import MAX_TEXT
from ..tables.delimited import INVISIBLE

_ON_ANY_BALLOT = re.compile(r"(yes|no|for|against|approved?|reject(ed)?)+|.*writein.*")


def tidy(text: str) -> str:
    """On one line, and without the ="..." that keeps a spreadsheet from changing it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    text = " ".join(text.split())
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def short(name: str) -> str:
    if len(name) > MAX_TEXT:
        raise InputError(f"The name {quoted(name)} has over {MAX_TEXT} characters, the limit.")
    return name


def distinct(names: Iterable[str]) -> list[str]:
    """A name met again gets a number."""
    found: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for name in names:
        unused = name
        while unused in found:
            copies[name] += 1
            unused = f"{name} ({copies[name] + 1})"
        found[unused] = None
    return list(found)


def letters(name: str) -> str:
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold()


def people(choices: Iterable[str]) -> frozenset[str]:
    """The choices that tell one contest from another."""
    return frozenset(key for key in map(letters, choices) if not _ON_ANY_BALLOT.fullmatch(key))


def _stems(title: str) -> tuple[str, ...]:
    """
    >>> _stems("U.S. Senator, Dist. 04") == _stems("US Senate for District 4")
    True
    """
    found = re.findall(r"\d+|[^\W\d_]+", title.casefold().replace(".", ""))
    kept = (word for word in found if word not in ("of", "the", "for", "no", "number"))
    return tuple(sorted(word.lstrip("0") if word.isdigit() else word[:4] for word in kept))


def twin_hints(contests: Mapping[str, tuple[Collection[str], set[str]]]) -> dict[str, str]:
    """From each contest's choices and sources, a warning for those that may be listed twice."""
    alike: dict[object, list[str]] = defaultdict(list)
    for name, (choices, _) in contests.items():
        for key in filter(None, (_stems(name), people(choices))):
            alike[key].append(name)
    return {
        name: f"{quoted(other, 200)}, in other files, may be this contest under another name. "
        "If so, give both one name, so that all its votes are audited together."
        for names in alike.values()
        for name in names
        for other in names[:10]
        if other != name and contests[name][1].isdisjoint(contests[other][1])
    }
