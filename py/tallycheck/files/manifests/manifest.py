"""Reads a ballot manifest, and keeps everything a person needs to check how it was read."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from ...errors import InputError, quoted
from ...garbage_collector import collector_paused
from ...sampling.manifest import Batch
from ..tables.reader import File
from ..tables.rows import LeftOut, Sheet
from .columns import ManifestLayout, choose_columns, find_header
from .other_files import refuse_results_report
from .rows import RowSorter, SortedRows

ALL_SHEETS = "*"
_MOST_WARNINGS = 200


@dataclass(frozen=True)
class ManifestOptions:
    columns: Mapping[str, str | None] = field(default_factory=dict)
    sheet: str | None = None
    skip_rows: Collection[int] = ()
    keep_rows: Collection[int] = ()
    dots_group_thousands: bool = False


@dataclass
class ParsedManifest:
    layout: ManifestLayout
    batches: list[Batch]
    left_out: list[LeftOut]
    warnings: list[str]
    unused_columns: list[str]

    @property
    def ballots(self) -> int:
        return sum(batch.size for batch in self.batches)


@collector_paused()
def read_manifest(file: File, options: ManifestOptions | None = None) -> ParsedManifest:
    options = options or ManifestOptions()
    with file.named_in_errors():
        if not (options.columns.get("count") or options.sheet):
            refuse_results_report(file.sheets)
        sheets = choose_sheets(file, options)
        parts = [_read_sheet(sheet, options, len(sheets) > 1) for sheet in sheets]
        whole = ParsedManifest(
            parts[0].layout,
            [batch for part in parts for batch in part.batches],
            [row for part in parts for row in part.left_out],
            [warning for part in parts for warning in part.warnings],
            list(dict.fromkeys(title for part in parts for title in part.unused_columns)),
        )
        if not whole.ballots:
            raise InputError("The manifest holds no ballots.")
        if unread := [quoted(sheet.name) for sheet in file.sheets if sheet not in sheets]:
            whole.warnings.insert(0, f"These sheets were not used: {', '.join(unread)}.")
        if (extra := len(whole.warnings) - _MOST_WARNINGS) > 0:
            whole.warnings[_MOST_WARNINGS:] = [f"There are {extra:,} more warnings."]
        return whole


def choose_sheets(file: File, options: ManifestOptions) -> list[Sheet]:
    names = ", ".join(quoted(sheet.name) for sheet in file.sheets)
    if options.sheet and options.sheet != ALL_SHEETS:
        chosen = [s for s in file.sheets if s.name.casefold() == options.sheet.casefold()]
        if not chosen:
            raise InputError(f"There is no sheet {quoted(options.sheet)}, only {names}.", "sheet")
        return chosen
    if len(file.sheets) == 1:
        return file.sheets
    likeness = [_likeness(sheet, options) for sheet in file.sheets]
    likely = [s for s, value in zip(file.sheets, likeness, strict=True) if value == max(likeness)]
    if len(likely) > 1 and max(likeness) and options.sheet != ALL_SHEETS:
        raise InputError(
            f"Several sheets look like manifests: {', '.join(quoted(s.name) for s in likely)}. "
            f'Choose one, or all of them in order (--sheet NAME or --sheet "{ALL_SHEETS}").',
            "sheet",
        )
    return likely


def _likeness(sheet: Sheet, options: ManifestOptions) -> int:
    """2 with a count column by name, 1 with one by content, else 0."""
    layout = None
    try:
        layout = find_header(sheet)
        choose_columns(layout, options.columns)
    except InputError as error:
        if error.field != "count_column" or options.columns.get("count"):
            return 0
    return 2 if layout and layout.count_is_named else 1


def _read_sheet(sheet: Sheet, options: ManifestOptions, name_it: bool) -> ParsedManifest:
    prefix = f"Sheet {quoted(sheet.name)}: " if name_it else ""
    try:
        layout = find_header(sheet)
        choose_columns(layout, options.columns)
        rows = RowSorter(layout, options.skip_rows, options.keep_rows, options.dots_group_thousands)
        found = rows.sort()
    except InputError as error:
        raise InputError(f"{prefix}{error}", error.field) from None
    notices = [*sheet.notices, *found.warnings, *_doubts(found)]
    is_plain_list = layout.header is None and layout.width == 2
    if not (layout.count_is_named or is_plain_list or options.columns.get("count")):
        header = f"row {layout.header.number:,}" if layout.header else "no row"
        notices.append(
            f"No column's name says that it holds ballots, so {header} was taken as the header "
            f"and {quoted(layout.title(layout.columns['count'] or 0))} as the count."
        )
    warnings = [prefix + text for text in notices]
    left_out = [row._replace(reason=prefix + row.reason) for row in found.left_out]
    return ParsedManifest(layout, found.batches, left_out, warnings, layout.unused)


def _doubts(found: SortedRows) -> list[str]:
    doubts = []
    first_rows: dict[tuple[str, str, str], int] = {}
    mangled = []
    for batch, row in zip(found.batches, found.row_numbers, strict=True):
        first = first_rows.setdefault((batch.jurisdiction, batch.tabulator, batch.name), row)
        if first != row:
            doubts.append(
                f"Batch {quoted(batch.name)} is listed twice, in rows {first:,} and {row:,}. "
                "Both were counted."
            )
        if re.fullmatch(r"\d{4}-\d\d-\d\d|\d+-[A-Z][a-z]{2}|\d\.\d+[eE]\+\d+", batch.name):
            mangled.append(row)
    if mangled:
        doubts.append(
            f"{len(mangled):,} batch names, from row {mangled[0]:,} on, look like dates or rounded "
            "numbers. Check that a spreadsheet has not changed them."
        )
    sizes = [batch.size for batch in found.batches]
    if len(sizes) > 2 and sizes[-1] and 2 * sizes[-1] == sum(sizes):
        doubts.append(
            f"Row {found.row_numbers[-1]:,} ({quoted(found.batches[-1].name)}) equals the sum of "
            "the other rows. It was kept as a batch; leave it out if it is a total."
        )
    return doubts
