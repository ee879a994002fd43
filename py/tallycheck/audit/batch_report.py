"""Totals for each batch. A batch is drawn in proportion to the error that it could hide."""

from fractions import Fraction

from ..errors import InputError
from ..strict_json import fields, items
from .claims import Claim
from .contest import Contest
from .frames import Scope, weighted_frame
from .reports import Report, check_scope, check_sums
from .units import Pile, batch_tally, batch_words, read_votes

# A batch's weight is its bound in these units, rounded up.
WEIGHT_SCALE = 10**12


class BatchReport(Report):
    """Ballots in no manifest are one more batch, with no votes."""

    def __init__(self, value: object, where: str, contest: Contest, scope: Scope) -> None:
        if contest.cards:
            raise InputError(f"{where} lacks the cards that hold the contest in each batch.")
        self.contest, batches = contest, scope.manifest.batches
        stored = fields(value, where, ("totals",))["totals"]
        rows = items(stored, f"{where}.totals", len(batches), len(batches))
        totals = [read_votes(row, contest) for row in rows]
        for batch, votes in zip(batches, totals, strict=True):
            if not contest.can_hold(votes, batch.size):
                raise InputError(
                    f"{contest.name}: batch {batch.name} has {sum(votes):,} votes, more than "
                    f"its {batch.size:,} ballots can hold. Find the error first.",
                    "comparison",
                )
        check_sums(contest, list(map(sum, zip(*totals, strict=True))), "batch totals")
        check_scope(contest, scope, map(any, totals))
        self.totals = [*totals, [0] * len(contest.candidates)]
        held = zip(batches, scope.batches, strict=True)
        self.sizes = [*(batch.size if is_held else 0 for batch, is_held in held), scope.unlisted]
        self.leads = {claim: contest.lead(claim) for claim in contest.claims}
        weights = list(map(self._weight, self.totals, self.sizes))
        self.frame = weighted_frame(weights, scope.ballots, scope.unlisted)

    def _weight(self, votes: list[int], size: int) -> int:
        """The most that the batch could overstate any claim, as a share of that claim's lead."""
        tally = batch_tally(self.contest, votes, size)
        return max(
            -((claim.lowest * size - claim.total(tally)) * WEIGHT_SCALE // lead)
            for claim, lead in self.leads.items()
        )

    def says(self, unit: int) -> Pile:
        contest, votes, size = self.contest, self.totals[unit - 1], self.sizes[unit - 1]
        tally = batch_tally(contest, votes, size)
        return Pile(size, size, tally, batch_words(contest, votes, size))

    def room(self, unit: int, claim: Claim) -> Fraction:
        return Fraction(self.leads[claim] * self.frame.weight(unit), WEIGHT_SCALE)

    def bound(self, claim: Claim) -> Fraction:
        return Fraction(self.frame.total, WEIGHT_SCALE)

    def taint(self, unit: int, paper: Pile, claim: Claim) -> Fraction:
        """A batch that is missing, or that breaks the manifest's bound, is the worst error."""
        if paper.counted is None or paper.counted > paper.ballots:
            return Fraction(1)
        return super().taint(unit, paper, claim)
