"""Cells with the outer spaces and invisible characters that reading drops, and Arlo hashes."""

from collections.abc import Sequence

from ...sampling.manifest import Batch
from ..manifests.columns import ManifestLayout
from .csv_text import unguarded
from .delimited import INVISIBLE, decode, untidied_rows
from .reader import File
from .rows import Row
from .workbooks import is_workbook, read_workbook


def tidied(text: str) -> str:
    return unguarded(text.translate(INVISIBLE).strip())


def written_rows(file: File) -> dict[int, Row]:
    """The first sheet's rows, by number."""
    sheet = file.sheets[0]
    if sheet.separator:
        return {row.number: row for row in untidied_rows(file.data, sheet.separator)}
    source = next(s for s in read_workbook(file.data, tidy=False) if s.name == sheet.name)
    return {row.number: row for row in source.rows}


def written_batches(file: File, layout: ManifestLayout, batches: Sequence[Batch]) -> list[Batch]:
    """As Arlo reads a manifest: without outer spaces, but with every other character."""
    if is_workbook(file.data) or INVISIBLE.keys().isdisjoint(map(ord, set(decode(file.data)[0]))):
        return list(batches)
    written = {}
    for row in written_rows(file).values():
        tabulator, name = (row.cell(layout.columns[r]).strip() for r in ("tabulator", "batch"))
        written[tidied(tabulator), tidied(name)] = tabulator, name
    spellings = (written.get((b.tabulator, b.name), (b.tabulator, b.name)) for b in batches)
    return [
        batch._replace(tabulator=tabulator, name=name)
        for batch, (tabulator, name) in zip(batches, spellings, strict=True)
    ]
