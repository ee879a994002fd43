"""Totals for each batch. A batch is drawn in proportion to the error that it could hide."""

from dataclasses import replace
from fractions import Fraction
from itertools import compress

from ..errors import InputError
from ..strict_json import fields, integer, items
from .claims import NOT_ON_CARD, Claim
from .contest import Contest
from .frames import Scope, weighted_frame
from .reports import Report, check_scope, check_sums
from .units import Pile, batch_tally, batch_words, read_votes

# A batch's weight is its bound in these units, rounded up.
WEIGHT_SCALE = 10**12


class BatchReport(Report):
    """Ballots in no manifest are one more batch, with no votes.

    With a count of cards, the frame is the batches that are reported to earn some credit.
    """

    def __init__(self, value: object, where: str, contest: Contest, scope: Scope) -> None:
        self.contest, batches = contest, scope.manifest.batches
        source = fields(value, where, ("totals",), ("cards",))
        if contest.cards and "cards" not in source:
            raise InputError(f"{where} lacks the cards that hold the contest in each batch.")
        rows = items(source["totals"], f"{where}.totals", len(batches), len(batches))
        totals = [read_votes(row, contest) for row in rows]
        cards = [batch.size for batch in batches]
        if "cards" in source:
            given = items(source["cards"], f"{where}.cards", len(batches), len(batches))
            listed = [integer(n, f"{where}.cards", 0, m) for n, m in zip(given, cards, strict=True)]
            cards = listed if contest.cards else cards
        for batch, votes, holding in zip(batches, totals, cards, strict=True):
            if not contest.can_hold(votes, holding):
                raise InputError(
                    f"{contest.name}: batch {batch.name} has {sum(votes):,} votes, more than "
                    f"its {holding:,} ballots can hold. Find the error first.",
                    "comparison",
                )
        check_sums(contest, list(map(sum, zip(*totals, strict=True))), "batch totals")
        check_scope(contest, scope, map(any, totals))
        self.totals = [*totals, [0] * len(contest.candidates)]
        held = zip(batches, scope.batches, strict=True)
        self.sizes = [*(batch.size if is_held else 0 for batch, is_held in held), scope.unlisted]
        self.cards = list(map(min, self.sizes, [*cards, 0 if contest.cards else scope.unlisted]))
        if contest.cards:
            # Raising B can change the claims of a share of all ballots, so it precedes the credits.
            self.contest = replace(contest, ballots=max(contest.cards, sum(self.cards)))
            self.contest.check(self.contest.ballots, "comparison")
        credits = list(map(self._credits, self.totals, self.cards))
        if contest.cards:
            self._draw_from_credited(list(map(any, credits)))
        else:
            self.frame = scope.every_card
            self.leads = {claim: contest.lead(claim) for claim in contest.claims}
        weights = list(map(self._weight, credits))
        self.frame = weighted_frame(weights, self.frame.ballots, self.frame.unlisted)

    def _credits(self, votes: list[int], cards: int) -> list[int]:
        """By claim. A batch can overstate a claim by no more than the credit that it reports."""
        tally = batch_tally(self.contest, votes, cards)
        return [claim.total(tally) - claim.lowest * cards for claim in self.contest.claims]

    def _draw_from_credited(self, has_credit: list[bool]) -> None:
        contest, listed = self.contest, sum(self.cards)
        ballots = sum(compress(self.sizes, has_credit))
        self.frame = weighted_frame(has_credit, ballots, 0)
        # A listed card outside the frame scores lowest, just as a card without the contest does.
        tally = batch_tally(contest, contest.votes, listed)
        self.set_leads({**tally, NOT_ON_CARD: ballots - listed})

    def _weight(self, credits: list[int]) -> int:
        """The most that the batch could overstate any claim, as a share of that claim's lead."""
        leads = zip(credits, self.leads.values(), strict=True)
        return max(-(-credit * WEIGHT_SCALE // lead) for credit, lead in leads)

    def says(self, unit: int) -> Pile:
        votes, size, cards = self.totals[unit - 1], self.sizes[unit - 1], self.cards[unit - 1]
        tally = batch_tally(self.contest, votes, cards, size - cards)
        return Pile(size, size, tally, batch_words(self.contest, votes, cards, size))

    def room(self, unit: int, claim: Claim) -> Fraction:
        return Fraction(self.leads[claim] * self.frame.weight(unit), WEIGHT_SCALE)

    def bound(self, claim: Claim) -> Fraction:
        return Fraction(self.frame.total, WEIGHT_SCALE)

    def taint(self, unit: int, paper: Pile, claim: Claim) -> Fraction:
        """A batch that is missing, or that breaks the manifest's bound, is the worst error."""
        if paper.counted is None or paper.counted > paper.ballots:
            return Fraction(1)
        return super().taint(unit, paper, claim)
