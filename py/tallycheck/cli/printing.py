"""Pieces of readable text that several commands share."""

from collections.abc import Iterable, Iterator, Sequence

from ..result_types import LeftOutRow


def safe(line: str) -> str:
    """A name from a file must not be able to move the cursor or start a line of its own."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)


def aligned(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))


def left_out(rows: Iterable[LeftOutRow]) -> Iterator[str]:
    for row in rows:
        yield f"Left out row {row['row']:,} ({row['reason']}) {row['text']}".rstrip()
