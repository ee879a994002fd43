"""Corrections to misspelt names. Each is shown beside the set-up's name, and replaces nothing."""

import unicodedata
from collections import Counter
from fractions import Fraction

from ..errors import InputError, quoted
from ..strict_json import Json, integer, text
from .setup import Setup

_LEAST_LIKENESS = Fraction(1, 2)


def check_respelling(setup: Setup, event: Json, earlier: list[Json]) -> None:
    """A contest's or a choice's new name must be like its own, and less like any other's."""
    name, contest, choice = text(event["name"], "The name"), event["contest"], event["choice"]
    if contest is not None:
        integer(contest, "The contest", 0, len(setup.contests) - 1)
    if choice is not None:
        if contest is None:
            raise InputError("A choice needs its contest.")
        integer(choice, "The choice", 0, len(setup.contests[contest].candidates) - 1)
    if not _letters(name) or not name.isprintable():
        raise InputError("Give the right spelling, in plain text.", "name")
    if not event["reason"].strip():
        raise InputError("Give the reason for this correction.", "reason")
    if contest is None:
        return
    own = _original(setup, event)
    if choice is None:
        others = [each.name for index, each in enumerate(setup.contests) if index != contest]
        others += [
            e["name"]
            for e in earlier
            if e["choice"] is None and e["contest"] not in (None, contest)
        ]
    else:
        others = [
            n for index, n in enumerate(setup.contests[contest].candidates) if index != choice
        ]
        others += [
            e["name"]
            for e in earlier
            if e["contest"] == contest and e["choice"] not in (None, choice)
        ]
    likeness = _likeness(name, own)
    for other in others:
        if _likeness(name, other) >= max(likeness, _LEAST_LIKENESS) or (
            _has_words(name, other) and not _has_words(own, other)
        ):
            raise InputError(
                f"{quoted(name)} could be taken for {quoted(other)}. A correction cannot move "
                "votes from one name to another.",
                "name",
            )
    if likeness < _LEAST_LIKENESS:
        raise InputError(
            f"{quoted(name)} is too unlike {quoted(own)} to be its right spelling. If the set-up "
            "has the wrong name, copy the audit and start again.",
            "name",
        )


def respelling_text(setup: Setup, event: Json) -> str:
    what = "The audit's name" if event["contest"] is None else "The contest"
    if event["choice"] is not None:
        what = f"In {setup.contests[event['contest']].name}, the choice"
    reason = event["reason"].rstrip(".")
    return f"{what} “{_original(setup, event)}” should read “{event['name']}”. Reason: {reason}."


def _original(setup: Setup, event: Json) -> str:
    if event["contest"] is None:
        return str(setup.source["title"])
    contest = setup.contests[event["contest"]]
    return str(contest.name if event["choice"] is None else contest.candidates[event["choice"]])


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def _has_words(name: str, part: str) -> bool:
    return set(map(_letters, part.split())) <= set(map(_letters, name.split()))


def _likeness(one: str, other: str) -> Fraction:
    """The mean of two shares of their letters: those in common, and those in common in order.

    >>> _likeness("Yse", "Yes"), _likeness("Yes", "No"), _likeness("José", "JOSE")
    (Fraction(5, 6), Fraction(0, 1), Fraction(1, 1))
    """
    one, other = _letters(one), _letters(other)
    in_order = [0] * (len(other) + 1)  # the longest common subsequence, by prefix of `other`
    for letter in one:
        above = in_order.copy()
        for at, theirs in enumerate(other):
            in_order[at + 1] = max(above[at] + (letter == theirs), above[at + 1], in_order[at])
    in_common = (Counter(one) & Counter(other)).total()
    return Fraction(in_order[-1] + in_common, len(one) + len(other))
