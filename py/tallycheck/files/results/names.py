"""What a name says by itself, and when two names are one."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache

from ..tables.rows import words

WAY_OF_VOTING = re.compile(
    r"(election ?day|absentee|early|advanced?|(vote )?by mail|mail(ed)?|provisional|in person"
    r"|polling|polls|machine|affidavit|emergency|manual(ly)?|federal|military|overseas|uocava"
    r"|special presidential|one stop|canvass|paper|late)"
    r"( (in|by|of|day|count(ed)?|vot(es?|ing|ers)|ballots?|absentee|mail|military|person"
    r"|overseas|emergency|federal|provisional|early|place))*"
)
_TOTAL_PLACE = re.compile(
    r"(.* )?(sub ?)?totals?( .*)?|(state|county|city|district) ?wide|cumulative"
    r"|all (counties|precincts|batches)"
)
_TOTAL_CHOICE = re.compile(r"(grand |sub ?)?totals?( .*)?|.* (sub)?totals?|sum|votes( cast.*)?")
_NO_VOTE = re.compile(
    r"((over|under|blanks?|voids?|and|or) ?)+(vot(es?|ed)( .*)?|ballots)?"
    r"|(spoiled|invalid|rejected|unrecorded|defective)( (votes|ballots))?"
)
_COUNTER = re.compile(
    r"(.* )?(ballots?|cards|voters)( (cast|counted|count|scanned)( .*)?)?|(.* )?turnout.*|times .*"
    r"|(public|protective|machine) count(er)?|(voter )?registration|registered"
    r"|reg voters?|precincts? report.*"
)
_ANY_CONTESTS_CHOICE = re.compile(
    r".*(write|scatter|none of|uncommitted|uninstructed|no (preference|candidate)|misc|other).*"
    r"|any ?(one|body) else|neither|nobody"
    r"|(.* )?(yes|no|for|against)( .*)?"
)
_NOT_A_SURNAME = {"jr", "sr", "ii", "iii", "iv", "write", "in", "ins", "and", "party"}
_ALIKE = 0.85


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing or punctuation.

    >>> name_key("O'Neil, Jo") == name_key("ONEIL  jo"), name_key("1.11") == name_key("11.1")
    (True, False)
    """
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?![\W_]*\d)", "", plain) or plain


@lru_cache(maxsize=65536)
def is_total_place(name: str) -> bool:
    return _TOTAL_PLACE.fullmatch(words(name)) is not None


def is_total_choice(name: str) -> bool:
    return _TOTAL_CHOICE.fullmatch(words(name)) is not None and not is_any_contests_choice(name)


def is_no_vote(name: str) -> bool:
    return _NO_VOTE.fullmatch(words(name)) is not None and words(name) not in ("and", "or")


def is_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(words(name)) or WAY_OF_VOTING.fullmatch(words(name)))


def is_any_contests_choice(name: str) -> bool:
    """Such as Yes or Write-in, which one file may hold under many offices."""
    return _ANY_CONTESTS_CHOICE.fullmatch(words(name)) is not None


@lru_cache(maxsize=4096)
def is_no_candidate(name: str) -> bool:
    return is_total_choice(name) or is_no_vote(name) or is_counter(name)


def _parts(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return [part for part in words(plain).split() if len(part) > 1 and part not in _NOT_A_SURNAME]


def look_alike(one: str, other: str, share_a_place: bool) -> bool:
    """Two spellings of one name seldom come from one place, so less likeness is needed then."""
    first, second = _parts(one), _parts(other)
    if not first or not second or is_any_contests_choice(f"{one} {other}"):
        return False
    if set(first) <= set(second) or set(second) <= set(first):
        return True
    if not share_a_place and first[-1] == second[-1]:
        return True
    match = SequenceMatcher(None, " ".join(first), " ".join(second))
    return bool(set(first) & set(second)) and match.ratio() >= _ALIKE
