"""Manifests and results files, with everything a person should see before accepting one."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NotRequired, TypedDict, cast

from ..audit.setup_types import StoredManifest
from ..audit.stored_ballots import batch_json
from ..errors import InputError
from ..files.manifests.columns import find_header
from ..files.manifests.manifest import (
    ManifestOptions,
    ParsedManifest,
    choose_sheets,
    read_manifest,
)
from ..files.tables.as_written import written_batches
from ..files.tables.reader import File
from ..files.tables.rows import MAX_FILE_ROWS, LeftOut
from ..quantities import sizes
from ..result_types import (
    LeftOutRow,
    ManifestResult,
    StoredBatch,
)
from ..sampling.manifest import Batch
from ..verify.evidence import GivenManifest
from .forms import ManifestFlags

FIRST_ROWS = 5


class ManifestReview(TypedDict):
    sheets: list[str]
    titles: list[str]
    raw_rows: NotRequired[list[list[str]]]
    problem: NotRequired[str]
    field: NotRequired[str | None]
    summary: NotRequired[ManifestResult]
    manifest: NotRequired[StoredManifest]
    sole_jurisdiction: NotRequired[str]


def row_numbers(text: object, field: str) -> set[int]:
    parts = str(text or "").replace(",", " ").split()
    return {row for part in parts for row in sizes(part, 2 * MAX_FILE_ROWS, field)}


def _options(reading: ManifestFlags) -> ManifestOptions:
    return ManifestOptions(
        {
            "count": reading.get("count_column"),
            "batch": reading.get("batch_column"),
            "tabulator": reading.get("tabulator_column"),
            "container": reading.get("container_column"),
            "jurisdiction": reading.get("jurisdiction_column"),
        },
        reading.get("sheet"),
        row_numbers(reading.get("skip_rows"), "skip_rows"),
        row_numbers(reading.get("keep_rows"), "keep_rows"),
        bool(reading.get("dots_group_thousands")),
    )


def left_out_json(row: LeftOut) -> LeftOutRow:
    return {"row": row.row, "reason": row.reason, "text": row.text}


def _stored(batches: Sequence[Batch]) -> list[StoredBatch]:
    return [cast(StoredBatch, batch_json(batch)) for batch in batches]


def _summary(file: File, read: ParsedManifest) -> ManifestResult:
    layout = read.layout
    return {
        "ballots": read.ballots,
        "batches": len(read.batches),
        "warnings": read.warnings,
        "sha256": file.sha256,
        "sheet": layout.sheet.name or None,
        "columns": {role: layout.title(c) for role, c in layout.columns.items() if c is not None},
        "unused_columns": read.unused_columns,
        "first_rows": _stored(read.batches[:FIRST_ROWS]),
        "left_out": [left_out_json(row) for row in read.left_out],
    }


def manifest(file: File, reading: ManifestFlags) -> ManifestResult:
    return _summary(file, read_manifest(file, _options(reading)))


def given_manifest(jurisdiction: str, file: File, reading: ManifestFlags) -> GivenManifest:
    return _given(jurisdiction, file, read_manifest(file, _options(reading)))


def found_manifest(file: File) -> GivenManifest | InputError:
    """For a file that nobody said is a manifest, so it must plainly be one. Else, why not."""
    try:
        read = read_manifest(file)
    except InputError as error:
        return error
    if read.layout.count_is_named or (read.layout.header is None and read.layout.width > 1):
        return _given("", file, read)
    return InputError("No column's name says that it holds ballots.", "count_column")


def _given(jurisdiction: str, file: File, read: ParsedManifest) -> GivenManifest:
    warnings = [f"{file.name}: {warning}" for warning in read.warnings]
    written = written_batches(file, read.layout, read.batches)
    return GivenManifest(jurisdiction.strip(), file.name, read.batches, warnings, written)


def review_manifest(file: File, reading: ManifestFlags) -> ManifestReview:
    """A file that cannot be read as asked still shows its sheets and columns, to choose from."""
    with file.named_in_errors():
        review: ManifestReview = {"sheets": [sheet.name for sheet in file.sheets], "titles": []}
    with suppress(InputError):
        layout = find_header(choose_sheets(file, _options(reading))[0])
        review["titles"] = [layout.title(column) for column in range(layout.width)]
        review["raw_rows"] = [row.cells for row in layout.body[:FIRST_ROWS]]
    try:
        read = read_manifest(file, _options(reading))
    except InputError as error:
        return {**review, "problem": str(error), "field": error.field}
    return {
        **review,
        "summary": _summary(file, read),
        "sole_jurisdiction": read.layout.sole_jurisdiction,
        "manifest": {
            "file": file.name[:200],
            "sha256": file.sha256,
            "jurisdiction": "",
            "batches": _stored(read.batches),
        },
    }
