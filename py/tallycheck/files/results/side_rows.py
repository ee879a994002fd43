"""Sorts the rows of a sheet that has its choices down the side: headers, headings and figures."""

import re
from typing import NamedTuple

from ..tables.rows import Row, Sheet, plain_count, words
from .headings import role_of
from .looks import like_an_office, party_named
from .names import WAY_OF_VOTING

_FEWEST_NUMBERED = 4
_NO_WORDS = re.compile(r"[A-Z]?[\W\d]*")


class SideRow(NamedTuple):
    row: Row
    texts: dict[int, str]  # by column, those before its figures
    figures: dict[int, str]
    party: str
    is_header: bool
    follows_a_gap: bool


def side_rows(sheet: Sheet) -> list[SideRow]:
    before = [0, *(row.number for row in sheet.rows)]
    return [_sort(row, row.number > n + 1) for row, n in zip(sheet.rows, before, strict=False)]


def is_share(text: str) -> bool:
    return plain_count(text) is None and re.fullmatch(r"\d*\.\d+(e-\d+)?|.*%", text) is not None


def _sort(row: Row, follows_a_gap: bool) -> SideRow:
    cells = {column: text for column, text in enumerate(row.cells) if text}
    named = [column for column, text in cells.items() if not _NO_WORDS.fullmatch(text)]
    counts = [column for column, text in cells.items() if plain_count(text) is not None]
    if _is_header(row, named, counts):
        return SideRow(row, cells, {}, "", True, follows_a_gap)
    first = named[0] if named else -1
    parties = [c for c in cells if c > first >= 0 and party_named(cells[c])][:1]
    codes = [c for c in named[1:2] if re.fullmatch("[A-Z]{2,3}", cells[c])]
    start = next((c for c in counts if c > max([first, *parties, *codes])), len(row.cells))
    texts = {c: " ".join(cells[c].split()) for c in named if c < start and c not in parties}
    figures = {c: text for c, text in cells.items() if c >= start and not is_share(text)}
    party = party_named(cells[parties[0]]) if parties else ""
    if codes and not party and len(texts) > 1:
        party = texts.pop(codes[0])
    title = " ".join(texts.values())
    if list(figures.values()) == ["0"] and (
        not texts or (len(texts) == 1 and like_an_office(title))
    ):
        figures = {}  # the formula for the total was copied into a row without votes
    return SideRow(row, texts, figures, party, False, follows_a_gap)


def _is_header(row: Row, named: list[int], counts: list[int]) -> bool:
    """Precincts may be headed by bare numbers."""
    numbers = [plain_count(row.cells[column]) for column in counts]
    if not counts:
        is_total = bool(named) and named[-1] > 0 and "total" in words(row.cells[named[-1]])
        return len(set(filter(None, row.cells))) > 3 or is_total
    titles = [row.cells[c] for c in named if not WAY_OF_VOTING.fullmatch(words(row.cells[c]))]
    if len(numbers) > 1 and "precinct" in map(role_of, titles):
        return True
    if sum(row.cells[column].startswith("#") for column in range(len(row.cells))) > 2:
        return True
    return len(numbers) >= _FEWEST_NUMBERED and numbers == list(range(1, len(numbers) + 1))
