"""A record for each card, or a pool's totals for those with none. Cards are drawn uniformly."""

from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from ..errors import InputError
from ..strict_json import fields, integer, items
from .claims import NOT_ON_CARD, Claim, Reading
from .contest import Contest
from .frames import Frame, Scope
from .pools import Pool, read_pool
from .reports import Report, check_scope, check_sums
from .styles import MAX_KINDS, MAX_PATTERNS, Styles, unpacked
from .units import Pile, card_pile


class CardReport(Report):
    """With a count of cards, the frame is the cards whose records or pools list the contest."""

    def __init__(
        self, value: object, where: str, contest: Contest, scope: Scope, styles: Styles
    ) -> None:
        source = fields(value, where, ("patterns", "cards"), ("styles", "pools", "proof"))
        marked = items(source["patterns"], f"{where}.patterns", 1, MAX_PATTERNS)
        self.patterns = [card_pile(items(m, "marks", 0, MAX_KINDS), contest) for m in marked]
        self.absent, self.styles = card_pile(NOT_ON_CARD, contest), styles
        last = len(styles.members) - 1
        given = items(source.get("styles", [0]), f"{where}.styles", 0, last + 1)
        listing = sorted({integer(style, f"{where}.styles", 0, last) for style in given})
        # The cards are in the order of their styles, and of the manifests within each.
        starts = [0, *accumulate(len(styles.members[style]) for style in listing)]
        self.starts = dict(zip(listing, starts, strict=False))
        self.cards = unpacked(source["cards"], len(marked), where)
        # With one style, the last ballots in no manifest may have no record.
        fewest = starts[-1] if styles.of or not listing else scope.manifest.ballots
        if not fewest <= len(self.cards) <= starts[-1]:
            raise InputError(f"{where} has {len(self.cards):,} cards, for {starts[-1]:,} ballots.")
        self.pools = [
            read_pool(pool, f"{where}.pools", contest, self.patterns, self.absent, styles)
            for pool in items(source.get("pools", []), f"{where}.pools", 0, MAX_KINDS)
        ]
        self.pooled = {style: pool for pool in self.pools for style in pool.styles}
        if len(self.pooled.keys() - listing) < sum(len(pool.styles) for pool in self.pools):
            raise InputError(f"{where}: the votes of a style are reported twice.")
        tally = self._tally(self.cards, where)
        for pool in self.pools:
            tally.update(pool.tally)
        check_sums(contest, contest.votes_in(tally), "records")
        check_scope(contest, scope, self._has_stray_votes(contest, scope))
        self.contest = contest = contest.given(source, tally, where)
        self.frame = scope.every_card
        self.in_scope = scope.ballots - scope.unlisted
        if contest.cards:
            self._draw_from_listed(scope.manifest.ballots, tally, where)
        else:
            self.leads = {claim: contest.lead(claim) for claim in contest.claims}

    def _draw_from_listed(self, listed: int, tally: Counter[Reading], where: str) -> None:
        styles, starts = self.styles, self.starts
        for style, start in starts.items():  # a record with no card earns nothing
            tail = self.cards[start + styles.listed[style] : start + len(styles.members[style])]
            tally.subtract(self._tally(tail, where))
        drawn = starts.keys() | self.pooled.keys()
        size = sum(styles.listed[style] for style in drawn)
        holding = size - sum(pool.size - pool.holding for pool in self.pools)
        self.contest = replace(self.contest, ballots=max(self.contest.cards or 0, holding))
        self.contest.check(self.contest.ballots, "comparison")
        of = styles.of

        def is_drawn(unit: int) -> bool:
            return unit <= listed and (of[unit - 1] if of else 0) in drawn

        self.frame = Frame(is_drawn, size, size, size, 0)
        self.set_leads(self.contest.settled(tally))

    def _tally(self, cards: "array[int]", where: str) -> Counter[Reading]:
        if len(self.patterns) <= 256:  # bytes count themselves far faster
            counts = dict(enumerate(map(cards.tobytes().count, range(len(self.patterns)))))
        else:
            counts = {p: times for p, times in Counter(cards).items() if p < len(self.patterns)}
        if sum(counts.values()) < len(cards):
            raise InputError(f"{where}: a card has a pattern that is not listed.")
        tally: Counter[Reading] = Counter()
        for pattern, times in counts.items():
            tally.update(dict.fromkeys(self.patterns[pattern].tally, times))
        return tally

    def _has_stray_votes(self, contest: Contest, scope: Scope) -> Iterator[bool]:
        """By batch: whether it has votes though it is outside the scope."""
        styles, ends = self.styles, scope.manifest.ends
        voted = {s for s, pool in self.pooled.items() if any(contest.votes_in(pool.tally))}
        for is_held, first, stop in zip(scope.batches, [0, *ends], ends, strict=False):
            used: set[int] = set()
            held = set() if is_held or first == stop else set(styles.of[first:stop] or [0])
            for style in held & self.starts.keys():
                a, b = (self.starts[style] + styles.before(style, card) for card in (first, stop))
                used.update(self.cards[a:b])
            yield bool(held & voted) or any(() not in self.patterns[p].tally for p in used)

    @property
    def omits_cards(self) -> bool:
        """Whether some card of the manifests is said not to hold the contest."""
        holding = sum(self.styles.listed[style] for style in self.starts)
        return holding + sum(pool.holding for pool in self.pools) < self.in_scope

    def pool_of(self, unit: int) -> Pool | None:
        return self.pooled.get(self.styles.style(unit - 1))

    def says(self, unit: int) -> Pile:
        style = self.styles.style(unit - 1)
        if style not in self.starts:
            return self.pooled[style].pile if style in self.pooled else self.absent
        place = self.starts[style] + self.styles.before(style, unit - 1)
        has_record = place < len(self.cards)
        return self.patterns[self.cards[place]] if has_record else card_pile([], self.contest)

    def room(self, unit: int, claim: Claim) -> Fraction:
        return Fraction(claim.highest - claim.lowest)

    def bound(self, claim: Claim) -> Fraction:
        return Fraction(self.frame.units * (claim.highest - claim.lowest), self.leads[claim])
