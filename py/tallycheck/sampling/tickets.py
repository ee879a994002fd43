"""Rivest's consistent sampler, as Arlo uses it: the smallest ticket numbers are drawn.

A ticket is a hash's decimal digits reversed, so its first digits are the hash's last. A remainder
therefore tells whether a ticket is small, and only the small ones are ever written out or kept.
"""

import heapq
from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import count
from math import ceil, sqrt
from typing import NamedTuple

from .. import progress
from ..errors import InputError
from .manifest import Batch

ARLO_DIGITS = 18
_CHUNK = 2048


class Run(NamedTuple):
    """Ballots whose ids read head + position + tail, for positions from 1."""

    head: str
    size: int
    tail: str = ")"


class Ticket(NamedTuple):
    number: str
    run: int
    position: int


def arlo_run(batch: Batch) -> Run:
    """Arlo hashes Python's own text for ((jurisdiction, tabulator, batch), position)."""
    return Run(f"({(batch.jurisdiction, batch.tabulator or None, batch.name)!r}, ", batch.size)


def hashed_text(seed: str, run: Run, position: int) -> str:
    return f"{sha256(seed.encode()).hexdigest()}{run.head}{position}{run.tail}"


def _digits(text: str) -> str:
    return f"{int.from_bytes(sha256(text.encode()).digest()):064d}"[::-1]


def first_ticket(seed: str, run: Run, position: int) -> str:
    """
    >>> trimmed(first_ticket("1234567890", Run("(('J1', None, '1'), ", 23), 3))
    '0.088404500051420169'
    """
    return "0." + _digits(hashed_text(seed, run, position))


def ticket_of(seed: str, name: str) -> str:
    return "0." + _digits(sha256(seed.encode()).hexdigest() + name)


def _nines(ticket: str) -> str:
    """The "0." and the run of nines after it."""
    return ticket[: len(ticket) - len(ticket[2:].lstrip("9"))]


def next_ticket(ticket: str) -> str:
    """A ballot's ticket once it has been drawn and put back."""
    tries = (_nines(ticket) + _digits(f"{ticket}:{attempt}") for attempt in count(1))
    return next(candidate for candidate in tries if candidate > ticket + "0")


def trimmed(ticket: str, digits: int = ARLO_DIGITS) -> str:
    return ticket[: len(_nines(ticket)) + digits]


def draw(seed: str, runs: Sequence[Run], size: int, replacement: bool) -> list[Ticket]:
    """The first `size` draws, in order."""
    ballots = sum(run.size for run in runs)
    if size and (not ballots or (size > ballots and not replacement)):
        raise InputError(
            f"count: {size:,} different ballots cannot be drawn from {ballots:,}.", "count"
        )
    wanted = size + 5 * sqrt(size) + 10
    while size:
        places = len(str(int(ballots / wanted))) + 1
        prefixes = ceil(wanted / ballots * 10**places)
        bound = f"0.{prefixes:0{places}d}" if prefixes < 10**places else "1"
        waiting = list(_small_tickets(seed, runs, places, min(prefixes, 10**places)))
        heapq.heapify(waiting)
        drawn: list[Ticket] = []
        while waiting and len(drawn) < size and waiting[0].number < bound:
            drawn.append(heapq.heappop(waiting))
            if replacement:
                heapq.heappush(waiting, drawn[-1]._replace(number=next_ticket(drawn[-1].number)))
        if len(drawn) == size:
            return drawn
        wanted *= 2
    return []


def _small_tickets(seed: str, runs: Sequence[Run], places: int, prefixes: int) -> Iterator[Ticket]:
    """First tickets whose leading `places` digits are below `prefixes`."""
    modulus, low_bits = 10**places, min(256, 2**places)
    remainders = {int(f"{prefix:0{places}d}"[::-1]) for prefix in range(prefixes)}
    endings = {remainder % low_bits for remainder in remainders}
    may_be_small = [byte % low_bits in endings for byte in range(256)]
    seeded = sha256(sha256(seed.encode()).hexdigest().encode())
    ballots, done, from_bytes = sum(run.size for run in runs), 0, int.from_bytes
    common = {tail: _endings(1, _CHUNK, tail) for tail in {run.tail for run in runs}}
    for index, run in enumerate(runs):
        headed = seeded.copy()
        headed.update(run.head.encode())
        copy = headed.copy
        for start in range(1, run.size + 1, _CHUNK):
            length = min(_CHUNK, run.size + 1 - start)
            chunk = common[run.tail][:length] if start == 1 else _endings(start, length, run.tail)
            for ending in chunk:
                state = copy()
                state.update(ending)
                digest = state.digest()
                if may_be_small[digest[31]] and from_bytes(digest) % modulus in remainders:
                    position = int(ending.decode().removesuffix(run.tail))
                    yield Ticket(first_ticket(seed, run, position), index, position)
            done += length
            progress.report("Redrawing the sample", done, ballots)


def _endings(start: int, length: int, tail: str) -> list[bytes]:
    pattern = b"%d" + tail.encode()
    return [pattern % position for position in range(start, start + length)]
