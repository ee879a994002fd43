"""The IDs that scanners print on cards, stored for each batch as runs that count upward.

The voting system gives them, so they only help a board to check a card. Its position decides.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from ..errors import InputError
from ..strict_json import integer, items, text

ImprintRun = list[Any]  # its first position, that card's ID, and the step in the ID's last number
_LAST_DIGITS = re.compile(r"[0-9]{1,15}\Z")


def _parts(imprint: str) -> tuple[str, str]:
    found = _LAST_DIGITS.search(imprint)
    return (imprint[: found.start()], found[0]) if found else (imprint, "")


@lru_cache(maxsize=16)
def _counting(digits: str, cards: int) -> list[str]:
    return [str(int(digits) + step).zfill(len(digits)) for step in range(cards)]


def _one_run(imprints: Sequence[str]) -> list[ImprintRun]:
    """Nearly every batch counts up by one, which is far quicker to test as a whole."""
    stem, digits = _parts(imprints[0]) if len(imprints) > 1 else ("", "")
    numbers = _counting(digits, len(imprints)) if digits else []
    is_run = numbers and "\n".join(imprints) == stem + f"\n{stem}".join(numbers)
    return [[1, imprints[0], 1]] if is_run else []


def runs_of(imprints: Sequence[str]) -> list[ImprintRun]:
    """An ID that two cards of the batch share is left out, lest one card be read for both.

    >>> runs_of(["7-9", "7-10", "7-11", "", "", "B008", "B010", "x", "x"])
    [[1, '7-9', 1], [4, '', 0], [6, 'B008', 2], [8, '', 0]]
    """
    if whole := _one_run(imprints):
        return whole
    if len(set(imprints)) < len(imprints):
        times = Counter(imprints)
        imprints = [imprint if times[imprint] == 1 else "" for imprint in imprints]
    runs: list[ImprintRun] = []
    stem, width, start, first, step = "", 0, 0, 0, 0
    for position, imprint in enumerate(imprints, 1):
        if width and position == start + 1 and (digits := _parts(imprint)[1]):
            step = runs[-1][2] = max(0, int(digits) - first)
        number = str(first + step * (position - start)).zfill(width) if width else ""
        if imprint != stem + number:
            stem, digits = _parts(imprint)
            width, start, first, step = len(digits), position, int(digits or 0), 0
            runs.append([position, imprint, 0])
    return runs


def imprint_at(runs: Sequence[ImprintRun], position: int) -> str:
    """
    >>> [imprint_at([[2, "B008", 2], [4, "", 0]], position) for position in (1, 2, 3, 4)]
    ['', 'B008', 'B010', '']
    """
    if not (passed := bisect_right(runs, position, key=itemgetter(0))):
        return ""
    start, imprint, step = runs[passed - 1]
    stem, digits = _parts(imprint)
    return (
        stem + str(int(digits) + step * (position - start)).zfill(len(digits)) if digits else stem
    )


def check_imprints(value: object, batches: int) -> None:
    where = "setup.comparison.imprints"
    for runs in items(value, where, batches, batches):
        last = 0
        for run in items(runs, where, 0, 10**9):
            start, imprint, step = items(run, f"{where}: a run", 3, 3)
            text(imprint, f"{where}: an ID")
            integer(step, f"{where}: a step", 0, 10**15)
            if integer(start, f"{where}: a position", 1) <= last:
                raise InputError(f"{where}: positions must rise.")
            last = start
