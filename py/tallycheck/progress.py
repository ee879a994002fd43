"""Lets long work say how far it is. The page listens, and so does a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listener: Callable[[str, float], None] | None = None


def listen(listener: Callable[[str, float], None] | None) -> None:
    global _listener
    _listener = listener


def report(task: str, done: float, total: float) -> None:
    if _listener is not None and total > 0:
        _listener(task, min(1.0, done / total))


@contextmanager
def muted() -> Iterator[None]:
    """For a step of longer work, whose own progress would only flicker."""
    listener = _listener
    listen(None)
    try:
        yield
    finally:
        listen(listener)
