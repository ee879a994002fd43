"""Files too large to hold: they are opened, and read a piece at a time."""

import codecs
import hashlib
import io
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, BinaryIO, TextIO

from ... import progress
from ...errors import InputError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

PIECE = 1 << 20
MAX_NAMED_FILES = 100


@dataclass(frozen=True)
class StreamedFile:
    name: str
    size: int
    open: Callable[[], BinaryIO]
    # Equal only for the very same file. A corrected export may have the same name and size.
    identity: Hashable = field(default_factory=object)


def from_bytes(name: str, data: bytes) -> StreamedFile:
    return StreamedFile(name, len(data), lambda: io.BytesIO(data))


def from_slices(name: str, size: int, read: Callable[[int, int], bytes]) -> StreamedFile:
    """`read` gives the bytes from a start to an end."""
    return StreamedFile(name, size, lambda: io.BufferedReader(_Slices(size, read)))


class _Slices(io.RawIOBase):
    """Each slice costs a browser a round trip, and text is asked for 8 KB at a time."""

    def __init__(self, size: int, read: Callable[[int, int], bytes]) -> None:
        self._size, self._read, self._at = size, read, 0
        self._held, self._held_at = memoryview(b""), 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = max(0, offset + (0, self._at, self._size)[whence])
        return self._at

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        if self._at >= self._size:
            return 0
        if not 0 <= self._at - self._held_at < len(self._held):
            self._held = memoryview(b"")  # so that two pieces are never held at once
            piece = self._read(self._at, min(self._size, self._at + PIECE))
            self._held, self._held_at = memoryview(piece), self._at
        data = self._held[self._at - self._held_at :][: len(view)]
        view[: len(data)] = data
        self._at += len(data)
        return len(data)


_guessed = ContextVar("guessed", default=False)


@contextmanager
def if_encoding_is_guessed(then: Callable[[], None]) -> Iterator[None]:
    _guessed.set(False)
    yield
    if _guessed.get():
        then()


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    _guessed.set(True)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("tallycheck-1252", _as_windows_1252)


def as_text(binary: BinaryIO, encoding: str) -> TextIO:
    """A stream cannot be read again, so only the bytes that are not UTF-8 become Windows-1252."""
    errors = "tallycheck-1252" if encoding == "utf-8-sig" else "strict"
    return io.TextIOWrapper(binary, encoding, errors, newline="")


class Fingerprinted:
    """Hashes a file as `stream` is read, which spares reading it twice."""

    def __init__(self, source: StreamedFile) -> None:
        self._source, self._digest, self._hashed = source, hashlib.sha256(), 0
        self.stream = from_slices(source.name, source.size, self._read)

    def _read(self, start: int, end: int) -> bytes:
        try:
            with self._source.open() as binary:
                binary.seek(start)
                piece = binary.read(end - start)
        except OSError as error:
            raise InputError(f"Cannot read {self.stream.name}: {error.strerror}.") from None
        if len(piece) < end - start:
            raise InputError(f"{self.stream.name} changed while it was being read.")
        if start <= self._hashed < end:
            self._digest.update(memoryview(piece)[self._hashed - start :])
            self._hashed = end
        return piece

    def sha256(self) -> str:
        """Reads whatever the reader passed over."""
        while self._hashed < self.stream.size:
            progress.report("Fingerprinting the records", self._hashed, self.stream.size)
            self._read(self._hashed, min(self.stream.size, self._hashed + PIECE))
        return self._digest.hexdigest()


def fingerprints(files: Sequence[Fingerprinted]) -> list[tuple[str, str]]:
    """Each file's name and SHA-256. Very many share one: that of their sorted hashes."""
    found = [(file.stream.name, file.sha256()) for file in files]
    if len(found) <= MAX_NAMED_FILES:
        return found
    lines = "".join(sorted(f"{digest}\n" for _, digest in found))
    return [(f"{len(found):,} files", hashlib.sha256(lines.encode()).hexdigest())]
