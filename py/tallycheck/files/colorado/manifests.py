"""A county's manifest, read as the state reads it: by position, after one header row."""

import re
from collections import Counter
from collections.abc import Container, Iterable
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
        return _by_batch(self.batches)

    @cached_property
    def merged_counts(self) -> BatchCounts:
        """As in the state's batch counts, which list identical rows once."""
        return _by_batch(set(self.batches))

    @property
    def repeated(self) -> list[str]:
        """The batches that have cards on several rows."""
        rows = _by_batch((scanner, batch, 1) for scanner, batch, cards in self.batches if cards)
        return ["-".join(batch) for batch, times in rows.items() if times > 1]


def _by_batch(rows: Iterable[tuple[str, str, int]]) -> BatchCounts:
    counts: BatchCounts = Counter()
    for scanner, batch, cards in rows:
        counts[plain_id(scanner.upper()), plain_id(batch.upper())] += cards
    return counts


def _heads_another_table(head: list[str]) -> bool:
    """The state ignores a manifest's headings, so only those that hold words can tell."""
    scanner, batch, cards = (cell.lower() for cell in [*head, "", "", ""][1:4])
    if not re.search("[a-z]{3}", " ".join([scanner, batch, cards])):
        return False
    names_batches = "batch" in batch or re.search("tabulator|scanner|device", scanner)
    return not names_batches or bool(re.search("record|position|imprint|vote", cards))


def read_manifest(
    file: File, counties: Container[str], uploaded: Container[str] = ()
) -> CountyManifest | None:
    """None if it is some other file.

    `counties` holds the keys that other files name, and `uploaded` the manifests' hashes.
    """
    try:
        rows = iter(file.sheets[0].rows) if is_workbook(file.data) else csv_rows(file)
        first = list(islice(rows, 6))
    except InputError:
        return None
    looks_right = [
        all(plain_count(row[column].strip()) is not None for column in (1, 3))
        and (county_key(row[0]) in counties or "county" in first[0][1][0].lower())
        for _, row in first[1:]
        if len(row) > 3
    ]
    if file.sha256 not in uploaded and (not any(looks_right) or _heads_another_table(first[0][1])):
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
        scanner, batch = row[1].strip(), row[2].strip()
        if re.fullmatch(r"\d+\.0+", scanner):  # a spreadsheet's way with whole numbers
            scanner, batch = (re.sub(r"^(\d+)\.0+$", r"\1", cell) for cell in (scanner, batch))
        batches.append((scanner, batch, cards))
    if not batches:
        return None
    # The state ignores this column, so slips in it are common.
    county = max(labels, key=lambda label: (county_key(label) in counties, labels[label]))
    return CountyManifest(file.name, county.strip(), batches, file)
