"""Tally sheets for batches: the retrieval list with a column to fill in for each choice."""

from collections.abc import Sequence
from functools import cached_property

from ..errors import InputError, quoted
from .tables.rows import plain_count
from .tally_sheets import SheetCount, SheetLine, SheetReading, Wide, plain


class RowPerBatch(Wide):
    noun, number, shared = "batch", "Batch number", ("Ballots counted",)
    instructions = (
        "Write the ballots counted and each choice's votes (0 for none). "
        'Write "not found" under Ballots counted if the batch cannot be found.'
    )

    @cached_property
    def own(self) -> list[list[str]]:
        """The choices are numbered if two would otherwise read alike."""
        votes = [f"Vote: {c.name}: {name}" for c in self.contests for name in c.candidates]
        if len(set(map(plain, votes))) < len(votes):
            votes = [f"{name} ({number})" for number, name in enumerate(votes, 1)]
        each = iter(votes)
        cards = [[f"Cards with: {c.name}"] if c.counts_cards else [] for c in self.contests]
        return [
            [*held, *(next(each) for _ in c.candidates), f"Name not listed: {c.name}"]
            for c, held in zip(self.contests, cards, strict=True)
        ]

    def headings(self, shown: Sequence[int]) -> list[str]:
        votes = (heading for index in shown for heading in self.own[index][:-1])
        return [*self.shared, *votes, *(self.own[index][-1] for index in shown)]

    @cached_property
    def _names(self) -> set[str]:
        return set(map(_name_key, self.labels.values()))

    def check_label(self, line: SheetLine, unit: int) -> None:
        written, name = _name_key(line.cell("Batch")), self.labels[unit]
        # Only another batch's name is a fault: a spreadsheet may turn "1-2" into a date.
        if written and written != _name_key(name) and written in self._names:
            raise InputError(
                f"batch number {unit:,} is {quoted(name)}, but the row names another. "
                "Was one column sorted without the others?"
            )

    def read_found(self, cells: list[str], contest: int) -> SheetCount:
        filled, headings = [*cells[:-1], cells[-1] or "0"], [*self.shared, *self.own[contest]]
        ballots, *votes, not_listed = map(_count, filled, headings)
        cards = votes.pop(0) if self.contests[contest].counts_cards else None
        return SheetCount(ballots, votes, not_listed, cards)

    def cells(self, reading: SheetReading, contest: int) -> list[str]:
        if not isinstance(reading, SheetCount):
            return ["not found"] * (1 + len(self.own[contest]))
        cards = [reading.cards] if self.contests[contest].counts_cards else []
        return list(map(str, [reading.ballots, *cards, *reading.votes, reading.not_listed]))


def _name_key(name: str) -> str:
    """A spreadsheet drops leading zeros, and may keep the apostrophe that guards a formula."""
    return plain(name).lstrip("'0")


def _count(cell: str, heading: str) -> int:
    if (count := plain_count(cell)) is None:
        problem = f"{quoted(cell)} is not a whole number" if cell else "nothing is filled in"
        raise InputError(f"{problem} under {quoted(heading)}. Write 0 if there are none.")
    return count
