"""A contest's draw: the numbers from the seed, and the cards from the manifests."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import accumulate

from ...files.colorado.cells import CardId, plain_id
from ...files.colorado.exports import Statement, WorkbookDraw
from ...files.colorado.manifests import CountyManifest
from ...sampling.rivest import hashed_text, pick
from ..checklist import differs
from .published import Published

# Past this many draws the state's software can list a repeated card too often, which is left
# to the check of overcounts.
EXACT_LISTING = 1000
_DATE = r"(19|20)\d\d-1?\d-[1-3]?\d( .*)?|1?\d-[1-3]?\d-(19|20)\d\d"


class Domain:
    """Every card of every county that holds the contest, numbered from 1."""

    def __init__(self, manifests: dict[str, CountyManifest]) -> None:
        self._counties = list(manifests.items())
        self._starts = list(accumulate((m.cards for m in manifests.values()), initial=0))

    def card(self, number: int) -> CardId:
        at = bisect_left(self._starts, number) - 1
        key, manifest = self._counties[at]
        number -= self._starts[at]
        row = bisect_left(manifest.starts, number) - 1
        scanner, batch = (plain_id(p) if p.isdigit() else p for p in manifest.batches[row][:2])
        return CardId(key, f"{scanner}-{batch}-{number - manifest.starts[row]}")


def card_text(found: Published, card: CardId) -> str:
    return f"{found.county_name(card.county)} {card.imprint}"


def number_faults(said: Statement, numbers: Sequence[int]) -> Iterator[str]:
    """Rows are not in draw order, so they are compared as a collection."""
    printed = Counter(row.number for row in said.drawn)
    expected = numbers[: len(said.drawn)]
    if len(expected) > EXACT_LISTING and is_a_beginning(set(printed), expected):
        return
    spare = iter((printed - Counter[int | None](expected)).elements())
    for draw, number in enumerate(expected, 1):
        printed[number] -= 1
        if printed[number] < 0:
            yield differs(f"The number of draw {draw:,} in {said.source}", number, next(spare))


def is_a_beginning(members: set[int | None], stream: Sequence[int]) -> bool:
    """Whether the members are the first draws of the stream, and nearly all of it."""
    distinct = list(dict.fromkeys(stream))
    fewest = len(set(stream[:EXACT_LISTING]))
    return len(members) >= fewest and members == set(distinct[: len(members)])


def card_faults(
    found: Published, said: Statement, numbers: Sequence[int], domain: Domain
) -> Iterator[str]:
    printed: dict[int | None, set[CardId]] = {}
    for row in said.drawn:
        if row.card.imprint:
            printed.setdefault(row.number, set()).add(row.card)
    for draw, number in enumerate(numbers, 1):
        card = domain.card(number)
        for other in printed.pop(number, set()) - {card.plain()}:
            what = f"The card of draw {draw:,} in {said.source}"
            yield differs(what, card_text(found, card), card_text(found, other))


def selected_card_faults(
    found: Published, source: str, ids: Sequence[str], cards: Sequence[CardId]
) -> Iterator[str]:
    """Without a workbook's numbers: each card examined must be one that was drawn."""
    drawn, selected = Counter(card.plain() for card in cards[: len(ids)]), Counter(ids)
    for cvr_id, times in selected.items():
        card = found.cards.get(cvr_id)
        if card is None or not is_legible(card):
            continue
        if not drawn[card] or (drawn[card] != times and len(ids) <= EXACT_LISTING):
            what = f"Draws of card {card_text(found, card)} (CVR {cvr_id}) in {source}"
            yield differs(what, drawn[card], times)


def is_legible(card: CardId) -> bool:
    """Spreadsheets turn some printed ids into dates."""
    is_date = re.fullmatch(_DATE, card.imprint)
    return card.imprint.count("-") >= 2 and not is_date


def selection_faults(source: str, ids: Sequence[str], said: Statement) -> Iterator[str]:
    """Samples only grow, so the shorter list lies within the longer."""
    listed, rows = Counter(ids), Counter(row.cvr_id for row in said.drawn if row.cvr_id)
    if max(len(ids), len(said.drawn)) > EXACT_LISTING:
        listed, rows = Counter(set(listed)), Counter(set(rows))
    if listed.total() <= rows.total():
        for cvr_id in listed - rows:
            yield f"CVR {cvr_id} is selected in {source} more often than in {said.source}."
    else:
        for cvr_id in rows - listed:
            yield f"CVR {cvr_id} is drawn in {said.source} more often than in {source}."


def in_order(rows: Sequence[WorkbookDraw], numbers: Sequence[int]) -> list[WorkbookDraw | None]:
    by_number = {row.number: row for row in rows}
    return [by_number.get(number) for number in numbers]


def explanation(seed: str, cards: int, draw: int, card: str) -> list[str]:
    text = hashed_text(seed, draw)
    lines = [
        f'The SHA-256 of "{text}" is {sha256(text.encode()).hexdigest()}.',
        f"Its remainder on division by {cards:,}, plus 1, is {pick(seed, draw, cards):,}.",
    ]
    return [*lines, f"Counting through the manifests, that card is {card}."] if card else lines
