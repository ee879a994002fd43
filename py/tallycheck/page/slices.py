"""A file that stays in the browser, which hands over one slice at a time."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from ..errors import InputError
from ..files.cvrs.streams import StreamedFile, from_slices


class _JsBytes(Protocol):
    def to_bytes(self) -> bytes: ...


SliceReader = Callable[[int, int, int], _JsBytes | None]  # which file, start and end


def stream_of(
    name: str, size: int, index: int, read_slice: SliceReader, identity: int | None = None
) -> StreamedFile:
    def read(start: int, end: int) -> bytes:
        piece = read_slice(index, start, end)
        data = b"" if piece is None else piece.to_bytes()
        if len(data) != end - start:
            raise InputError(f"{name} has changed or cannot be read. Choose it again.")
        return data

    stream = from_slices(name, size, read)
    return stream if identity is None else replace(stream, identity=identity)
