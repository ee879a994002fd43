"""The one CSV reader. It works in blocks, so that little Python runs for a single line."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple, TextIO

from ...errors import InputError

SEPARATORS = "\t;|,"  # in order of preference, since commas also occur in names and numbers
MAX_LINE = 2_000_000  # a Stark manifest lists every ballot of a batch in one cell
_CHARACTERS = 32_000  # read at a time; more would no longer fit the processor's cache


def commonest_separator(sample: str) -> str:
    """For what a program wrote. Without any, it is a comma."""
    return max(reversed(SEPARATORS), key=re.sub(r'"[^"]*"', "", sample).count)


def whole_lines(text: TextIO, most: int, longest: int = MAX_LINE) -> str:
    lines = []
    for line in islice(iter(partial(text.readline, longest), ""), most):
        if len(line) == longest:
            raise InputError(f"A line is longer than {longest:,} characters, the limit.")
        lines.append(line)
    return "".join(lines)


class CsvBlock(NamedTuple):
    """Whoever takes the `lines` in place of the `rows` must see that each is a whole row."""

    lines: list[str]
    rows: Callable[[], list[list[str]]]


def csv_rows(text: TextIO | str, separator: str, **options: Any) -> Iterator[list[str]]:
    return chain.from_iterable(block.rows() for block in csv_blocks(text, separator, **options))


def csv_blocks(
    text: TextIO | str,
    separator: str,
    *,
    head: str = "",
    strict: bool = False,
    skip_spaces: bool = False,
    longest: int = MAX_LINE,
) -> Iterator[CsvBlock]:
    """`head` is the lines already read. `skip_spaces` allows them before a quotation mark."""
    source = io.StringIO(text, newline="") if isinstance(text, str) else text
    next_line, done = partial(whole_lines, source, 1, longest), 0

    def rows(lines: list[str]) -> list[list[str]]:
        nonlocal done
        # A quoted cell can run on past the block's last line.
        further = chain(lines, iter(next_line, ""))
        reader = csv.reader(
            further, delimiter=separator, strict=strict, skipinitialspace=skip_spaces
        )
        before = csv.field_size_limit(longest)
        try:
            return list(islice(reader, len(lines)))
        except csv.Error:
            raise InputError(
                f"Line {done + reader.line_num:,}: a quotation mark is out of place or "
                "never closed, or this is no table."
            ) from None
        finally:
            csv.field_size_limit(before)
            done += reader.line_num - len(lines)

    while block := head or source.read(_CHARACTERS) + next_line():
        lines = block.splitlines(keepends=True)
        if len(lines) != block.count("\n", 0, -1) + 1:  # It also splits at form feeds and the like.
            lines = io.StringIO(block, newline="").readlines()
        yield CsvBlock(lines, partial(rows, lines))
        head, done = "", done + len(lines)
