"""Every record's votes, kept only for the contests that it lists.

Records that list the same contests share a table, so memory follows the contests on a card and
not those in the election. A record's address is its table's number times `TABLE`, plus its row.
"""

import sys
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

TABLE = 1 << 32


class MarkTable:
    """A row for each record, holding its pattern's index in each contest. No index is 0."""

    def __init__(self, number: int, contests: tuple[str, ...]) -> None:
        self.number, self.contests, self.cells, self.rows = number, contests, array("B"), 0

    def add(self, indexes: list[int]) -> int:
        """Gives the record's address."""
        self.cells = extended(self.cells, indexes)
        self.rows += 1
        return self.number * TABLE + self.rows - 1

    def add_columns(self, columns: Sequence[bytes | list[int]]) -> None:
        """The indexes of rows that were counted already, by contest."""
        start = len(self.cells)
        self.cells = extended(self.cells, [max(c) if isinstance(c, list) else 0 for c in columns])
        del self.cells[start:]  # That only made the cells wide enough.
        self.cells.frombytes(bytes(sum(map(len, columns)) * self.cells.itemsize))
        for place, column in enumerate(columns):
            indexes = column if self.cells.itemsize == 1 else list(column)
            self.cells[start + place :: len(columns)] = array(self.cells.typecode, indexes)

    def column(self, contest: str) -> "array[int]":
        return self.cells[self.contests.index(contest) :: len(self.contests)]

    def index(self, row: int, contest: str) -> int:
        """0 if these records do not list the contest."""
        if contest not in self.contests:
            return 0
        return self.cells[row * len(self.contests) + self.contests.index(contest)]


def tables_and_rows(addresses: "array[int]") -> tuple["array[int]", "array[int]"]:
    halves, low = array("I", addresses.tobytes()), int(sys.byteorder == "big")
    return halves[1 - low :: 2], halves[low::2]


def pattern_counts(
    tables: Sequence[MarkTable], addresses: Iterable[int]
) -> defaultdict[str, Counter[int]]:
    """By contest, how many of these records have each pattern index."""
    rows: defaultdict[int, list[int]] = defaultdict(list)
    for address in addresses:
        rows[address // TABLE].append(address % TABLE)
    counts: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for number, own in rows.items():
        table = tables[number]
        cells, width = table.cells[:0], len(table.contests)
        for row in own:
            cells += table.cells[row * width : (row + 1) * width]
        for column, contest in enumerate(table.contests):
            counts[contest].update(cells[column::width])
    return counts


def extended(column: "array[int]", indexes: list[int]) -> "array[int]":
    """A number takes one byte, or more once any needs them."""
    try:
        column.fromlist(indexes)  # which adds all or none
    except OverflowError:
        typecode = next(code for code in "HIQ" if max(indexes) < 256 ** array(code).itemsize)
        return array(typecode, [*column, *indexes])
    return column


def counted(column: "array[int]") -> Counter[int]:
    if column.itemsize > 1:
        return Counter(column)
    counts: Counter[int] = Counter()
    rest = column.tobytes()  # Bytes are far quicker to delete than to count one by one.
    while rest:
        others = rest.translate(None, rest[:1])
        counts[rest[0]], rest = len(rest) - len(others), others
    return counts


def picker(keys: Sequence[int] | Sequence[slice]) -> Callable[[Sequence[Any]], tuple[Any, ...]]:
    """As `itemgetter`, but it gives a tuple however few the keys are."""
    if len(keys) > 1:
        return itemgetter(*keys)
    return lambda items: (items[keys[0]],) if keys else ()
