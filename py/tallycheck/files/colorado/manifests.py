"""A county's manifest, read as the state reads it: by position, after one header row."""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, islice

from ...errors import InputError
from ..tables.reader import File
from ..tables.rows import plain_count
from ..tables.workbooks import is_workbook
from .cells import count, county_key, csv_rows, plain_id
from .exports import BatchCounts


@dataclass
class CountyManifest:
    source: str
    county: str  # as spelt
    batches: list[tuple[str, str, int]]  # scanner, batch and cards, in the file's order
    file: File | None = None

    @cached_property
    def starts(self) -> list[int]:
        """The cards before each batch, and lastly all of them."""
        return list(accumulate((cards for _, _, cards in self.batches), initial=0))

    @property
    def cards(self) -> int:
        return self.starts[-1]

    @cached_property
    def counts(self) -> BatchCounts:
        counts: BatchCounts = Counter()
        for scanner, batch, cards in self.batches:
            counts[plain_id(scanner.upper()), plain_id(batch.upper())] += cards
        return counts


def read_manifest(file: File, counties: Container[str]) -> CountyManifest | None:
    """None if it is some other file. `counties` holds the keys that other files name."""
    try:
        rows = iter(file.sheets[0].rows) if is_workbook(file.data) else csv_rows(file)
        first = list(islice(rows, 6))
    except InputError:
        return None
    looks_right = [
        plain_count(row[3].strip()) is not None
        and (county_key(row[0]) in counties or "county" in first[0][1][0].lower())
        for _, row in first[1:]
        if len(row) > 3
    ]
    if not any(looks_right):
        return None
    batches = []
    labels: Counter[str] = Counter()
    for line, row in chain(first[1:], rows):
        is_sum = row[0].strip().lower().startswith(("total", "grand total"))
        if is_sum or not "".join(row[1:3]).strip():
            continue
        if len(row) < 4:
            raise InputError(f"Row {line:,} needs a county, a scanner, a batch and a count.")
        labels[row[0]] += 1
        cards = count(row[3].strip(), line)
        batches.append((row[1].strip(), row[2].strip(), cards))
    if not batches:
        return None
    # The state ignores this column, so slips in it are common.
    county = max(labels, key=lambda label: (county_key(label) in counties, labels[label]))
    return CountyManifest(file.name, county.strip(), batches, file)
