"""The files inside folders and ZIPs, one at a time, with progress as they are read."""

import io
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from ... import progress
from ...errors import InputError, quoted
from ..archives import LITTER
from ..disk import GivenPath, files_inside
from ..tables.delimited import marked_encoding
from ..tables.zips import DAMAGE, ZIP_MARK, Zip
from .streams import StreamedFile, as_text

MAX_UNPACKED_BYTES = 100_000_000_000
MAX_INNER_ZIP_BYTES = 200_000_000
MAX_ZIP_FILES = 1_000_000
MAX_INNER_RATIO = 100  # a real ZIP hardly shrinks inside another
_HEAD = 4096


def from_paths(paths: Iterable[GivenPath]) -> list[StreamedFile]:
    streams = []
    for given in map(Path, paths):
        try:
            for path in files_inside(given) if given.is_dir() else [given]:
                name = path.relative_to(given.parent).as_posix()
                opener = cast(Callable[[], BinaryIO], partial(open, os.fspath(path), "rb"))
                streams.append(StreamedFile(name, path.stat().st_size, opener))
        except OSError as error:
            raise InputError(f"Cannot read {quoted(given, 200)}: {error.strerror}.") from None
    return streams


@contextmanager
def named_in_errors(name: str) -> Iterator[None]:
    shown = quoted(name, 200)[1:-1]
    try:
        yield
    except InputError as error:
        raise InputError(f"{shown}: {error}", error.field) from None
    except UnicodeError:
        raise InputError(f"{shown}: The file is damaged, or is not text.") from None
    except (OSError, *DAMAGE):
        raise InputError(f"{shown}: The file is damaged or cannot be read.") from None


@dataclass(frozen=True)
class Part:
    """A file that is no archive, and its share of the whole reading."""

    stream: StreamedFile
    head: bytes
    start: float
    share: float

    @property
    def first_character(self) -> str:
        encoding = marked_encoding(self.head) or "utf-8"
        return self.head.decode(encoding, "ignore").lstrip()[:1]

    def halves(self) -> "tuple[Part, Part]":
        """For reading it twice."""
        half = self.share / 2
        return replace(self, share=half), replace(self, start=self.start + half, share=half)

    def report(self, done: int) -> None:
        within = min(1, done / max(1, self.stream.size))
        progress.report("Reading the records", self.start + self.share * within, 1)

    @contextmanager
    def text(self) -> Iterator[tuple[TextIO, Callable[[], None]]]:
        """With a function to call now and then, which reports progress."""
        with self.stream.open() as binary:
            text = as_text(binary, marked_encoding(self.head) or "utf-8-sig")
            yield text, lambda: self.report(binary.tell())

    def whole(self, limit: int) -> bytes:
        if self.stream.size > limit:
            raise InputError(f"A file of this kind may be at most {limit // 10**6} MB.")
        self.report(0)
        with self.stream.open() as binary:
            return binary.read(self.stream.size + 1)


def parts(streams: Sequence[StreamedFile], held: ExitStack) -> Iterator[Part]:
    """Archives stay open until `held` closes."""
    return _Archives(held).parts(streams, 0, 1, 0)


class _Archives:
    def __init__(self, held: ExitStack) -> None:
        self._held, self._unpacked, self._inner_room = held, 0, 0
        self._inner: dict[Part, Zip] = {}

    def parts(
        self, streams: Sequence[StreamedFile], start: float, share: float, depth: int
    ) -> Iterator[Part]:
        total = max(1, sum(stream.size for stream in streams))
        for stream in streams:
            if LITTER.search(stream.name):
                continue
            own_share = share * stream.size / total
            with named_in_errors(stream.name):
                with stream.open() as binary:
                    part = Part(stream, binary.read(_HEAD), start, own_share)
                inside = self._members(part, depth) if part.head.startswith(ZIP_MARK) else None
            yield from [part] if inside is None else self.parts(inside, start, own_share, depth + 1)
            start += own_share

    def _in_memory(self, part: Part) -> Zip:
        """A ZIP is read from its end, which is slow inside another. Only the latest is kept."""
        if part not in self._inner:
            self._inner.clear()
            self._inner[part] = Zip(io.BytesIO(part.whole(MAX_INNER_ZIP_BYTES)), MAX_ZIP_FILES)
        return self._inner[part]

    def _members(self, part: Part, depth: int) -> list[StreamedFile] | None:
        """None for a workbook."""
        stream = part.stream
        if depth > 1:  # opening it would drop the ZIP that it is in
            if Zip(io.BytesIO(part.whole(MAX_INNER_ZIP_BYTES)), MAX_ZIP_FILES).is_document:
                return None
            raise InputError("This ZIP is inside two others. Unpack it first.")
        if not depth:
            self._inner_room = max(MAX_INNER_ZIP_BYTES, MAX_INNER_RATIO * stream.size)
        elif stream.size > self._inner_room:
            raise InputError(
                f"The ZIPs inside a ZIP may be at most {MAX_INNER_RATIO} times its size. "
                "Unpack it first."
            )
        else:
            self._inner_room -= stream.size
        outer = None if depth else Zip(self._held.enter_context(stream.open()), MAX_ZIP_FILES)
        archive = outer or self._in_memory(part)
        if archive.is_document:
            return None
        self._unpacked += archive.size
        if self._unpacked > MAX_UNPACKED_BYTES:
            raise InputError(f"The files unpack past {MAX_UNPACKED_BYTES // 10**9} GB, the limit.")

        def opened(index: int) -> BinaryIO:
            source = outer or self._in_memory(part)
            return source.open(source.members[index])

        return [
            StreamedFile(
                f"{stream.name}/{member.filename}", member.file_size, partial(opened, index)
            )
            for index, member in enumerate(archive.members)
        ]
