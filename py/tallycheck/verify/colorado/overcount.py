"""Cards that the state counted more often than they were drawn, and the count without them.

Its software looks cards up 1,000 draws at a time. A card drawn in two such lots is found twice,
and each find is counted for both draws.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from ...files.colorado.cells import CardId
from ...files.colorado.exports import Statement
from ...words import listed, p_text, plural
from . import risk
from .draws import EXACT_LISTING, Domain, card_text, is_legible
from .published import Published


@dataclass
class Overcount:
    """The cards that one file counts too often in one contest."""

    source: str = ""
    length: int = 0
    cards: dict[str, tuple[int, int]] = field(default_factory=dict)  # drawn and counted, by CVR id

    @property
    def extra(self) -> int:
        return sum(counted - drawn for drawn, counted in self.cards.values())

    @property
    def draws(self) -> int:
        return self.length - self.extra

    def corrected(self, said: Statement, sizes: Mapping[str, int | None]) -> Statement:
        """`sizes` are the cards' discrepancies, which were counted too often with them."""
        counts = dict(said.counts)
        for cvr_id, (drawn, counted) in self.cards.items():
            if counts.get(size := sizes.get(cvr_id) or 0, 0) >= counted:
                counts[size] -= counted - drawn
        return replace(said, audited=max(0, said.audited - self.extra), counts=counts)

    def fault(self, found: Published, sheets: Sequence[Statement]) -> str:
        cards = found.cards | {row.cvr_id: row.card for said in sheets for row in said.drawn}
        named = (
            (f"card {card_text(found, cards[i])} (CVR {i})" if i in cards else f"CVR {i}")
            + f" was drawn {plural(drawn, 'time')} but is counted {counted:,} times"
            for i, (drawn, counted) in self.cards.items()
        )
        return f"In {self.source}, {listed(named)}."

    @property
    def cause(self) -> str:
        cause = (
            f"In a round of more than {EXACT_LISTING:,} draws, the state's software can count a "
            "card that was drawn twice four times."
        )
        return cause if self.draws > EXACT_LISTING else ""


def outcome(right: Statement, published: Statement) -> str:
    verb = "is still met" if risk.is_met(right) else "is not met"
    return (
        f"On the right count, {plural(right.audited, 'draw')} and not {published.audited:,}, the "
        f"risk limit {verb}: {risk.required_size(right):,} are required, and the risk is "
        f"{p_text(risk.risk(right))}."
    )


def overcounts(
    found: Published,
    sheets: Sequence[Statement],
    selections: Mapping[str, Sequence[str]],
    numbers: Sequence[int],
    domain: Domain | None,
) -> list[Overcount]:
    """The overcount of each selection and sheet. `numbers` is empty if the seed is not known."""
    printed: dict[str, set[int]] = {}
    for row in (row for said in sheets for row in said.drawn):
        printed.setdefault(row.cvr_id, set()).update(filter(None, [row.number]))

    @cache
    def first(draws: int) -> tuple[Counter[int], Counter[CardId]]:
        stream = numbers[:draws]
        return Counter(stream), Counter(domain.card(n).plain() for n in stream if domain)

    def times_drawn(cvr_id: str, counted: int, draws: int) -> int:
        """The most times that the first draws can hold this card, or 0 if that is not known."""
        by_number, by_card = first(draws)
        if own := printed.get(cvr_id):
            if domain:  # two numbers give one card where a batch is on two rows
                cards = {domain.card(number).plain() for number in own if number in by_number}
                return sum(by_card[card] for card in cards)
            return sum(by_number[number] for number in own)
        if domain and (card := found.cards.get(cvr_id)) and is_legible(card):
            return by_card[card]
        # An unnamed card was drawn no more often than the commonest number.
        return max(by_number.values(), default=0) if draws > EXACT_LISTING and counted >= 4 else 0

    every = [
        _overcount(source, len(ids), Counter(ids), times_drawn)
        for source, ids in selections.items()
    ]
    for said in sheets:
        rows = Counter(row.cvr_id for row in said.drawn if row.cvr_id)
        counted = rows | Counter({r.cvr_id: r.times_counted for r in said.drawn if r.cvr_id})
        length = len(said.drawn) + (counted - rows).total()
        if numbers:
            every.append(_overcount(said.source, length, counted, times_drawn))
        else:
            cards = {cvr_id: (rows[cvr_id], counted[cvr_id]) for cvr_id in counted - rows}
            every.append(Overcount(said.source, length, cards))
    return every


def _overcount(
    source: str, length: int, counted: Counter[str], times_drawn: Callable[[str, int, int], int]
) -> Overcount:
    """Each extra count shortens the draws that the list can stand for, which may show more."""
    over = Overcount(source, length)
    while True:
        draws = over.draws
        for cvr_id, times in counted.items():
            if times > 1 and 0 < (drawn := times_drawn(cvr_id, times, draws)) < times:
                over.cards[cvr_id] = (drawn, times)
        if over.draws >= draws:
            return over
