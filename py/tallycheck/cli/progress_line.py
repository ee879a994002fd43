"""One line on a terminal that says how far long work has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TextIO

from .. import progress
from .printing import safe

_QUIET_SECONDS = 0.5  # quicker work shows nothing
_REDRAW_SECONDS = 0.1
_WIDTH = 60  # a line that wrapped could not be drawn over


@contextmanager
def shown_on(stream: TextIO | None, clock: Callable[[], float] = monotonic) -> Iterator[None]:
    """The line is wiped when the work ends, however it ends. A file or pipe gets nothing."""
    if stream is None or not stream.isatty():
        yield
        return
    due, width = clock() + _QUIET_SECONDS, 0

    def draw(task: str, done: float) -> None:
        nonlocal due, width
        if (now := clock()) >= due:
            line = f"{safe(task)[:_WIDTH]}: {done:.0%}".ljust(width)
            print(f"\r{line}", end="", file=stream, flush=True)
            due, width = now + _REDRAW_SECONDS, len(line)

    progress.listen(draw)
    try:
        yield
    finally:
        progress.listen(None)
        if width:
            print(f"\r{' ' * width}\r", end="", file=stream, flush=True)
