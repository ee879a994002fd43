"""The margin from the vote totals, and the discrepancies from the boards' readings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...files.colorado.cells import choices
from ...files.colorado.exports import NO_RECORD, NOT_FOUND, ComparedVote, Comparison, Statement
from ..checklist import differs
from .risk import counts_text


def margin_faults(said: Statement, votes: Counter[str], source: str) -> Iterator[str]:
    ranked = sorted(votes.values(), reverse=True)
    gaps = [above - below for above, below in pairwise(ranked)] or [0]
    what = f"The margin in {said.source}, by the totals in {source}"
    if said.winners_allowed is None:  # a workbook does not say how many win
        margin = said.margin if said.margin in gaps else gaps[0]
    else:
        losers = [total for choice, total in votes.items() if choice not in said.winners]
        weakest = min((votes[winner] for winner in said.winners), default=0)
        margin = weakest - max(losers) if losers else 0
    if margin != said.margin:
        yield differs(what, f"{margin:,}", f"{said.margin:,}")


def discrepancy(reading: ComparedVote, said: Statement, candidates: frozenset[str]) -> int | None:
    """The votes overstated, or None if board and machine agree.

    If the candidates are not known, one more loser is assumed beside those named.
    """
    machine, board = choices(reading.machine), choices(reading.board)
    if reading.record_type == NO_RECORD:
        return 2
    if not reading.is_agreed or reading.record_type == NOT_FOUND:
        return 2 if machine & said.winners else 1
    if len(board) > (said.winners_allowed or 1):
        board = frozenset()
    if machine == board:
        return None
    losers = (candidates or machine | board | {""}) - said.winners

    def lost(choice: str) -> int:
        return (choice in machine) - (choice in board)

    return max((lost(w) - lost(loser) for w in said.winners for loser in losers), default=0)


class Scores:
    """One comparison file's discrepancies in one contest."""

    def __init__(self, file: Comparison, said: Statement, candidates: frozenset[str]) -> None:
        self.file = file
        listed = file.readings.get(said.name, {})
        self.readings = {i: one for i, one in listed.items() if i not in file.unread}
        # A phantom counts against every contest that drew it, even one that its record lacks.
        for cvr_id, kind in file.phantoms.items():
            machine = listed[cvr_id].machine if cvr_id in listed else ""
            board = "not found" if kind == NOT_FOUND else "no record"
            self.readings[cvr_id] = ComparedVote(machine, board, True, kind, "")
        self.sizes = {i: discrepancy(one, said, candidates) for i, one in self.readings.items()}
        # The size of an understatement depends on who else stood.
        self._least = -2 if candidates else 0

    def covered(self, ids: Sequence[str]) -> int:
        return sum(i in self.file.cards and i not in self.file.unread for i in ids)

    def row_faults(self, said: Statement) -> Iterator[str]:
        if said.audited < len(said.drawn):  # made in mid-round, with some rows yet to be read
            return
        for row in said.drawn:
            ours, theirs = self.sizes.get(row.cvr_id) or 0, row.discrepancy or 0
            is_read = row.cvr_id in self.sizes
            if is_read and max(ours, self._least) != max(theirs, self._least):
                yield (
                    f"Card {row.card.imprint} has a discrepancy of {ours} by the readings in "
                    f"{self.file.source}, but {theirs} in {said.source}."
                )

    def count_faults(self, said: Statement, ids: Sequence[str]) -> Iterator[str]:
        """Readings of only part of the sample can show too few discrepancies, never too many."""
        ours = Counter(size for i in ids if (size := self.sizes.get(i)) is not None)
        theirs = said.counts | ({} if said.harmless is None else {0: said.harmless})
        is_whole = self.covered(ids) == len(ids)
        for size, number in theirs.items():
            is_known = size > 0 or self._least < 0
            if is_known and (ours[size] > number or (is_whole and ours[size] < number)):
                yield (
                    f"The readings in {self.file.source} give {ours[size]:,} of size {size:+}, "
                    f"but {said.source} counts {number:,} (its discrepancies: "
                    f"{counts_text(said.counts)})."
                )


def tally_faults(said: Statement) -> Iterator[str]:
    """A workbook's summary against its own sheet."""
    if said.audited > len(said.drawn):
        yield differs(f"Draws audited in {said.source}", len(said.drawn), said.audited)
    sizes = Counter(row.discrepancy or 0 for row in said.drawn)
    if any(sizes[size] != number for size, number in said.counts.items()):
        what = f"Discrepancies in the summary of {said.source}"
        yield differs(what, counts_text(sizes), counts_text(said.counts))
