"""A JSON object too large to load, read one member, and one list item, at a time."""

import json
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from ...errors import InputError
from .sources import Part
from .streams import PIECE

MAX_ITEM = 50_000_000  # characters
_NOT_SPACE = re.compile(r"\S")
_DECODER = json.JSONDecoder()


@contextmanager
def expecting(what: str) -> Iterator[None]:
    """Parsed JSON of another shape fails in the code that looks into it."""
    try:
        yield
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"A record or a list is not laid out as {what}.") from None


def members(part: Part) -> Generator[tuple[str, Any], None, None]:
    """A list's key comes once with each of its items."""
    with part.text() as (text, report):
        scanner = _Scanner(text, report)
        scanner.take("{")
        for _ in scanner.each_until("}"):
            key = str(scanner.value())
            scanner.take(":")
            if scanner.peek() == "[":
                scanner.take("[")
                for _ in scanner.each_until("]"):
                    yield key, scanner.value()
            else:
                yield key, scanner.value()
        if scanner.peek():
            raise scanner.damaged()


class _Scanner:
    def __init__(self, text: TextIO, report: Callable[[], None]) -> None:
        self._text, self._report = text, report
        self._held, self._at, self._dropped = "", 0, 0

    def _read_more(self) -> bool:
        rest = self._held[self._at :]
        if len(rest) > MAX_ITEM:
            raise self.damaged()
        more = self._text.read(max(PIECE, len(rest)))
        self._held, self._at, self._dropped = rest + more, 0, self._dropped + self._at
        self._report()
        return bool(more)

    def damaged(self) -> InputError:
        place = self._dropped + self._at + 1
        return InputError(f"The JSON is damaged or cut short, from character {place:,}.")

    def peek(self) -> str:
        while not (match := _NOT_SPACE.search(self._held, self._at)):
            self._at = len(self._held)
            if not self._read_more():
                return ""
        self._at = match.start()
        return match[0]

    def take(self, mark: str) -> None:
        if self.peek() != mark:
            raise self.damaged()
        self._at += 1

    def each_until(self, closing: str) -> Iterator[None]:
        if self.peek() != closing:
            yield
            while self.peek() == ",":
                self._at += 1
                yield
        self.take(closing)

    def value(self) -> object:
        self.peek()
        is_whole = False
        while True:
            try:
                value, end = _DECODER.raw_decode(self._held, self._at)
                if is_whole or end + 2 < len(self._held):  # a number may go on in the next piece
                    self._at = end
                    return value
            except (ValueError, RecursionError):
                if is_whole:
                    raise self.damaged() from None
            is_whole = not self._read_more()
