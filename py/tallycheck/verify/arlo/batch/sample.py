"""The report's rows as a sample: which row counts each batch, and which draws it lists."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ...checklist import differs
from .contents import EXTRA, BatchAudit, BatchContest, Key, SampledRow, batch_name
from .draw import Draw, ticket_chain


class Listed(NamedTuple):
    round: int
    key: Key
    ticket: str


class Sample:
    def __init__(self, audit: BatchAudit, seed: str, known: Collection[Key]) -> None:
        self.audit, self.seed = audit, seed
        self._combined = {row.key: _members(row, known) for row in audit.rows if row.combines}
        self.counted_in = {
            key: row for row in audit.rows if not row.is_member for key in self.batches_in(row)
        }

    def batches_in(self, row: SampledRow) -> list[Key]:
        """A combined batch may have the name of one of its members."""
        return self._combined[row.key] if row.combines else [row.key]

    def is_combined(self, key: Key) -> bool:
        return key in self.counted_in and bool(self.counted_in[key].combines)

    def listed(self, contest: BatchContest) -> tuple[list[Listed], list[str]]:
        """The draws whose tickets follow from the seed, and a fault for each of the others."""
        draws, faults = [], []
        for row in self.audit.rows:
            printed = sorted((t, n) for n, t in row.tickets(contest) if t != EXTRA)
            keys = self.batches_in(row)
            true = {t: k for k in keys for t in islice(ticket_chain(self.seed, k), len(printed))}
            for ticket, number in printed:
                if ticket in true:
                    draws.append(Listed(number, true.pop(ticket), ticket))
                else:
                    faults.append(differs(f"{row}, ticket", min(true, default="none"), ticket))
        return draws, faults

    def ticketed(self, contest: BatchContest, rounds: Sequence[Sequence[Draw]]) -> list[Listed]:
        chains: dict[Key, Iterator[str]] = {}
        return [
            Listed(
                round_.count("Round Number"),
                draw.key,
                next(chains.setdefault(draw.key, ticket_chain(self.seed, draw.key))),
            )
            for round_, draws in zip(contest.rounds, rounds, strict=True)
            for draw in draws
        ]

    def differences(self, expected: Sequence[Listed], listed: Sequence[Listed]) -> list[str]:
        """A published copy may leave out some of a combined row's tickets."""
        left, faults = Counter(draw[:2] for draw in listed), []
        for number, draw in enumerate(expected, 1):
            left[draw[:2]] -= 1
            if left[draw[:2]] < 0 and not self.is_combined(draw.key):
                faults.append(
                    f"Draw {number:,}: expected {batch_name(draw.key)}, which the report does not "
                    f"list for round {draw.round}."
                )
        return faults + [
            f"The report lists {batch_name(key)} in round {round_} more often than it was drawn."
            for (round_, key), times in left.items()
            if times > 0
        ]


def _members(row: SampledRow, known: Collection[Key]) -> list[Key]:
    """Names may hold commas themselves, so take the longest known one at each point."""
    jurisdiction, parts, members = row.key[0], row.combines.split(", "), []
    while parts:
        runs = range(min(len(parts), 8), 1, -1)
        length = next((n for n in runs if (jurisdiction, ", ".join(parts[:n])) in known), 1)
        members.append((jurisdiction, ", ".join(parts[:length]).strip()))
        del parts[:length]
    return members
