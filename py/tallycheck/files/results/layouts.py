"""Recognises a results file's layout, and hands it to its reader."""

import re
from collections.abc import Mapping

from ...errors import InputError
from ..tables.reader import File
from ..tables.rows import words
from .columns import HEADER_DEPTH, find_table
from .lines import Extract
from .long import read_long


def extract(file: File, chosen: Mapping[str, str | None]) -> Extract:
    """`chosen` holds the user's own choice of columns, by role."""
    tables = [table for sheet in file.sheets if (table := find_table(sheet, chosen)).is_whole]
    is_sure = any(chosen.values()) or any(table.is_named for table in tables)
    if not is_sure and _looks_like_a_manifest(file):
        raise InputError("This looks like a ballot manifest, not election results.")
    if not tables:
        raise InputError(
            "No one column of candidates and one of votes could be told. If these are "
            "election results, choose them (--candidate-column, --votes-column).",
            "votes_column",
        )
    return read_long(tables)


def _looks_like_a_manifest(file: File) -> bool:
    rows = (row for row in file.sheets[0].rows[:HEADER_DEPTH] if len(row.cells) > 1)
    titles = (words(cell) for row in rows for cell in row.cells)
    return any(re.search(r"\bbatch\b|^(number|#) of ballots", title) for title in titles)
