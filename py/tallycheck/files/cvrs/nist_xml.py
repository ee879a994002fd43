"""NIST's XML, a record at a time, in the shape that its JSON has."""

from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from ...errors import InputError
from .sources import Part
from .streams import PIECE

MAX_ITEM = 20_000_000  # bytes
_LISTS = {"CVRSnapshot", "CVRContest", "CVRContestSelection", "SelectionPosition", "Candidate",
          "Contest", "ContestSelection"}  # fmt: skip
_NUMBERS = {"NumberVotes", "Rank", "VotesAllowed", "Overvotes"}


def is_report(part: Part) -> bool:
    return b"CastVoteRecordReport" in part.head.replace(b"\0", b"")


def _value(tag: str, text: str) -> object:
    if tag in _NUMBERS and text.isdecimal() and len(text) < 10:
        return int(text)
    return text in ("true", "1") if tag == "IsWriteIn" else text


def members(part: Part) -> Iterator[tuple[str, Any]]:
    """Each child of the root, with its tag."""
    parser = expat.ParserCreate(namespace_separator=" ")
    opened: list[dict[str, Any]] = []
    done: list[tuple[str, Any]] = []
    texts: list[str] = []

    def doctype(*_: object) -> None:
        raise InputError("XML with a DOCTYPE is not read.")

    def start(_: str, attributes: dict[str, str]) -> None:
        opened.append({"@id": attributes["ObjectId"]} if "ObjectId" in attributes else {})
        texts.clear()

    def end(name: str) -> None:
        tag, item, text = name.rpartition(" ")[2], opened.pop(), "".join(texts).strip()
        texts.clear()
        if len(opened) <= 1:
            done.append((tag, item))
        elif tag in _LISTS:
            opened[-1].setdefault(tag, []).append(item)
        elif tag == "CandidateIds":
            opened[-1].setdefault(tag, []).extend(text.split())
        else:
            opened[-1][tag] = item or _value(tag, text)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = texts.append
    with part.stream.open() as binary:
        is_last, pending = False, 0
        while not is_last:
            piece = binary.read(PIECE)
            is_last = not piece
            try:
                parser.Parse(piece, is_last)
            except InputError:
                raise
            except (expat.ExpatError, LookupError, ValueError):
                line = parser.CurrentLineNumber
                raise InputError(f"Line {line:,}: the XML is damaged or cut short.") from None
            pending = 0 if done else pending + len(piece)
            if pending > MAX_ITEM:
                raise InputError(f"One record takes over {MAX_ITEM // 10**6} MB, the limit.")
            yield from done
            done.clear()
            part.report(binary.tell())
