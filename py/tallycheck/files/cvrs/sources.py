"""The files inside folders and ZIPs, one at a time, with progress as they are read."""

import io
import os
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from ... import progress
from ...errors import InputError, quoted
from ..archives import DAMAGE, DOCUMENT_PARTS, LITTER, why_unreadable
from ..disk import Source, files_inside
from ..tables.delimited import marked_encoding
from ..tables.workbooks import ZIP_MARK
from .streams import Stream, as_text, from_bytes

MAX_UNPACKED_BYTES = 100_000_000_000
MAX_INNER_ZIP_BYTES = 200_000_000
_HEAD = 4096


def from_paths(paths: Iterable[Source]) -> list[Stream]:
    streams = []
    for given in map(Path, paths):
        try:
            for path in files_inside(given) if given.is_dir() else [given]:
                name = path.relative_to(given.parent).as_posix()
                opener = cast(Callable[[], BinaryIO], partial(open, os.fspath(path), "rb"))
                streams.append(Stream(name, path.stat().st_size, opener))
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

    stream: Stream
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


def parts(
    streams: Sequence[Stream], held: ExitStack, start: float = 0, share: float = 1, depth: int = 0
) -> Iterator[Part]:
    """Archives stay open until `held` closes."""
    total = max(1, sum(stream.size for stream in streams))
    for stream in streams:
        if LITTER.search(stream.name):
            continue
        own_share = share * stream.size / total
        with named_in_errors(stream.name):
            with stream.open() as binary:
                part = Part(stream, binary.read(_HEAD), start, own_share)
            members = _members(part, held, depth) if part.head.startswith(ZIP_MARK) else None
        yield from [part] if members is None else parts(members, held, start, own_share, depth + 1)
        start += own_share


def _members(part: Part, held: ExitStack, depth: int) -> list[Stream] | None:
    """None for a workbook."""
    stream = part.stream
    if depth:  # a ZIP is read from its end, which is slow inside another
        stream = from_bytes(stream.name, part.whole(MAX_INNER_ZIP_BYTES))
    archive = zipfile.ZipFile(held.enter_context(stream.open()))
    if not DOCUMENT_PARTS.isdisjoint(archive.namelist()):
        return None
    if depth > 1:
        raise InputError("This ZIP is inside two others. Unpack it first.")
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    if why := next(filter(None, map(why_unreadable, members)), None):
        raise InputError(f"This is {why}.")
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(f"It unpacks to more than {MAX_UNPACKED_BYTES // 10**9} GB, the limit.")

    def opened(member: zipfile.ZipInfo) -> BinaryIO:
        return cast(io.BufferedReader, archive.open(member))

    return [Stream(f"{stream.name}/{m.filename}", m.file_size, partial(opened, m)) for m in members]
