"""Hart's XML, one file for each card."""

from xml.etree.ElementTree import Element

from ...errors import InputError, quoted
from ..tables.xml_tree import parse_xml
from .sources import Part
from .tally import Contest, Tally, tidy

MAX_BYTES = 5_000_000
MAX_TAGS = 100_000


def read(part: Part, tally: Tally) -> bool:
    """False if it is some other XML."""
    if b"Cvr" not in part.head.replace(b"\0", b""):
        return False
    card = _parse(part.whole(MAX_BYTES))
    if card.tag != "Cvr":
        return False
    tally.formats.add("Hart XML")
    tally.warn("Hart's files name only the choices that were marked. Check that none is missing.")
    marked: dict[Contest, list[int]] = {}
    for entry in card.iterfind("Contests/Contest"):
        if not (name := _text(entry, "Name")):
            raise InputError("A contest has no name.")
        if contest := tally.contest(name, None):
            identifier = _text(entry, "Id")
            contest.identifier = contest.identifier or identifier
            if contest in marked or identifier not in ("", contest.identifier):
                contest.problem = "Different contests have this same name."
            marked[contest] = _votes(entry, contest)
    tally.add_card(("", _text(card, "BatchNumber"), _text(card, "BatchSequence")), marked)
    return True


def _text(element: Element, tag: str) -> str:
    return tidy(element.findtext(tag) or "")


def _votes(entry: Element, contest: Contest) -> list[int]:
    voted = []
    for option in entry.iterfind("Options/Option"):
        is_write_in = option.find("WriteInData") is not None
        if not (name := _text(option, "Name") or ("Write-in" if is_write_in else "")):
            raise InputError(f"A choice in {quoted(contest.name)} has no name.")
        choice, value = contest.choice(name), _text(option, "Value")
        if value == "1":
            voted.append(choice)
        elif value != "0":
            contest.problem = (
                f"A mark has the value {quoted(value)}. Ranked or hidden votes cannot be compared."
            )
    is_overvoted = entry.find("Overvoted") is not None
    return [] if is_overvoted and _text(entry, "Overvoted") not in ("false", "0") else voted


def _parse(data: bytes) -> Element:
    if data.count(b"<") > MAX_TAGS:
        raise InputError(f"The XML has more than {MAX_TAGS:,} tags, the limit for one card.")
    return parse_xml(data)
