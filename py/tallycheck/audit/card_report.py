"""A record for each card. Cards are drawn uniformly."""

import base64
import binascii
import sys
from array import array
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from ..errors import InputError
from ..strict_json import fields, items
from .claims import Claim, Reading
from .contest import Contest
from .frames import Scope
from .reports import Report, check_scope, check_sums
from .units import Pile, card_pile

MAX_PATTERNS = 2**16


class CardReport(Report):
    def __init__(self, value: object, where: str, contest: Contest, scope: Scope) -> None:
        self.contest, self.frame = contest, scope.every_card
        source = fields(value, where, ("patterns", "cards"))
        listed = items(source["patterns"], f"{where}.patterns", 1, MAX_PATTERNS)
        self.patterns = [card_pile(items(marks, "marks", 0, 10**6), contest) for marks in listed]
        self.cards = _unpacked_cards(source["cards"], len(listed), scope, where)
        tally: Counter[Reading] = Counter()
        for pattern, times in _pattern_counts(self.cards, len(listed), where):
            tally.update(dict.fromkeys(self.patterns[pattern].tally, times))
        check_sums(contest, contest.votes_in(tally), "records")
        if not scope.is_whole:
            ends = scope.manifest.ends
            used = (set(self.cards[a:b]) for a, b in zip([0, *ends], ends, strict=False))
            voted = (any(() not in self.patterns[p].tally for p in batch) for batch in used)
            check_scope(contest, scope, voted)

    def says(self, unit: int) -> Pile:
        """A ballot in no manifest may have no record either, and then holds no votes."""
        if unit > len(self.cards):
            return card_pile([], self.contest)
        return self.patterns[self.cards[unit - 1]]

    def room(self, unit: int, claim: Claim) -> Fraction:
        return Fraction(claim.highest - claim.lowest)

    def bound(self, claim: Claim) -> Fraction:
        return Fraction(self.frame.units * (claim.highest - claim.lowest), self.contest.lead(claim))


def packed_cards(indexes: Iterable[int], patterns: int) -> str:
    """One byte a card, or with more than 256 patterns two, the low one first."""
    cards = array("B" if patterns <= 256 else "H", indexes)
    if sys.byteorder == "big":
        cards.byteswap()
    return base64.b64encode(cards.tobytes()).decode()


def _unpacked_cards(value: object, patterns: int, scope: Scope, where: str) -> "array[int]":
    cards = array("B" if patterns <= 256 else "H")
    try:
        cards.frombytes(
            binascii.a2b_base64(value if isinstance(value, str) else "!", strict_mode=True)
        )
    except ValueError:
        raise InputError(f"{where}.cards must be base64.") from None
    if sys.byteorder == "big":
        cards.byteswap()
    ballots = scope.manifest.ballots + scope.unlisted
    if not scope.manifest.ballots <= len(cards) <= ballots:
        raise InputError(f"{where} has {len(cards):,} cards, for {ballots:,} ballots.")
    return cards


def _pattern_counts(cards: "array[int]", patterns: int, where: str) -> list[tuple[int, int]]:
    if cards.itemsize == 1:  # bytes count themselves far faster
        data = cards.tobytes()
        counts = [(pattern, data.count(pattern)) for pattern in range(patterns)]
    else:
        counts = [both for both in Counter(cards).items() if both[0] < patterns]
    if sum(times for _, times in counts) < len(cards):
        raise InputError(f"{where}: a card has a pattern that is not listed.")
    return counts
