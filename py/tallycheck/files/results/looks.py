"""What a text looks like. A look is evidence for a reading or against it, and never proof."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from ..tables.rows import words

_OFFICE = re.compile(
    r"\b(president\w*|senat\w+|rep|repres\w*|congress\w*|house|assembly|governor|secretary|state"
    r"|treasurer|attorney|atty|auditor|regent|board|comm|commission\w*|council\w*|mayor|sheriff"
    r"|clerk|recorder|assessor|coroner|surveyor|judge|justice|court|school|director|trustee|seat"
    r"|supervisor|amendment|referend\w+|proposition|question|issue|measure|initiative|bond"
    r"|straight party|dist|district)\b"
)
_PLACE = re.compile(
    r"\b(precincts?|pct|prec|twp|township|boro|borough|ward \d+|\d\w* ward|district \d+)\b"
    r"|^([a-z]{1,3} ?|# )?\d[\d ]*$|# \d"
)
_CODE = re.compile(r"(.* )?(code|id\d?|id\d? name|(object|global)id|type|number|seq|shape \w+)")
_STATISTIC = re.compile(
    r"\b(ballots?|voters?|voted|registered|registration|turn ?out|precincts|percent\w*|cards"
    r"|inactive|votes cast|vote count|statistics)\b"
)
_PARTIES = {
    "Democratic": "d|dem|democrat|democratic",
    "Republican": "r|rep|republican",
    "Libertarian": "l|lib|lbr|libertarian",
    "Green": "grn|green",
    "Constitution": "acn|acp|con|cnp|(american )?constitution",
}
_MARKED_PARTY = re.compile(
    r"(?:[-\u2013,(]\s*(\w+(?: Constitution)?)\)?|\s([A-Z]{3}))\s*$|^(DEM|REP|LIB|GRN)[\s_]"
)


def most(test: Callable[[str], object], texts: Iterable[str]) -> bool:
    passed = [bool(test(text)) for text in texts]
    return 2 * sum(passed) > len(passed)


@lru_cache(maxsize=4096)
def like_an_office(text: str) -> bool:
    return _OFFICE.search(words(text)) is not None


def like_a_place(text: str) -> bool:
    return _PLACE.search(words(text)) is not None


def like_a_code(title: str) -> bool:
    return _CODE.fullmatch(words(title)) is not None


def like_a_statistic(text: str) -> bool:
    return _STATISTIC.search(words(text)) is not None


@lru_cache(maxsize=4096)
def party_named(text: str) -> str:
    """The party, if the text is nothing but one's name or code."""
    name = words(text).removesuffix(" party")
    return next((party for party, forms in _PARTIES.items() if re.fullmatch(forms, name)), "")


def party_within(name: str) -> str:
    """The party written before or after a name.

    >>> party_within("Ada Pine - R"), party_within("DEM BO REED"), party_within("Cy Green")
    ('Republican', 'Democratic', '')
    """
    found = _MARKED_PARTY.search(name[-200:])
    return party_named(found[1] or found[2] or found[3]) if found else ""
