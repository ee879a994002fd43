"""The one CSV reader. It works in blocks, so that little Python runs for a single line."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import TextIO

from ...errors import InputError

SEPARATORS = "\t;|,"  # in order of preference, since commas also occur in names and numbers
MAX_LINE = 2_000_000  # a Stark manifest lists every ballot of a batch in one cell
_CHARACTERS = 16_000  # read at a time; more would no longer fit the processor's cache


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


def csv_rows(
    text: TextIO | str,
    separator: str,
    *,
    head: str = "",
    strict: bool = False,
    skip_spaces: bool = False,
    longest: int = MAX_LINE,
) -> Iterator[list[str]]:
    """`head` is the lines already read. `skip_spaces` allows them before a quotation mark."""
    source = io.StringIO(text, newline="") if isinstance(text, str) else text
    next_line = partial(whole_lines, source, 1, longest)

    def blocks(block: str) -> Iterator[list[list[str]]]:
        done = 0
        while block := block or source.read(_CHARACTERS) + next_line():
            lines = io.StringIO(block, newline="").readlines()
            # A quoted cell can run on past the block's last line.
            further = chain(lines, iter(next_line, ""))
            reader = csv.reader(
                further, delimiter=separator, strict=strict, skipinitialspace=skip_spaces
            )
            before = csv.field_size_limit(longest)
            try:
                rows = list(islice(reader, len(lines)))
            except csv.Error:
                raise InputError(
                    f"Line {done + reader.line_num:,}: a quotation mark is out of place or "
                    "never closed, or this is no table."
                ) from None
            finally:
                csv.field_size_limit(before)
            done += reader.line_num
            yield rows
            block = ""

    return chain.from_iterable(blocks(head))
