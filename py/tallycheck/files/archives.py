"""Files as downloaded: ZIPs, even within ZIPs, become plain files named by their paths."""

import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from .. import progress
from ..errors import InputError, quoted
from .tables.reader import File
from .tables.zips import DAMAGE, ZIP_MARK, UnreadableZipError, Zip

MAX_FILES = 5000
MAX_TOTAL_BYTES = 500_000_000
MAX_NESTING = 4

_EMPTY_ZIP_MARK = b"PK\x05\x06"
LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)", re.IGNORECASE)


@dataclass
class Unpacked:
    files: list[File] = field(default_factory=list)  # in the order of their archives
    archives: list[File] = field(default_factory=list)
    set_aside: list[tuple[File, str]] = field(default_factory=list)  # and why


def unpack(given: Iterable[File]) -> Unpacked:
    """A damaged archive is set aside. Passing a limit refuses them all, before anything is read."""
    unpacker = _Unpacker()
    for file in given:
        unpacker.spend(file.name, 1, len(file.data))
        unpacker.add(file, depth=0)
    return unpacker.found


def refuse_past_limits(name: str, files: int, size: int) -> None:
    if files > MAX_FILES:
        raise InputError(f"{quoted(name, 200)} brings the files past {MAX_FILES:,}, the limit.")
    if size > MAX_TOTAL_BYTES:
        raise InputError(
            f"{quoted(name, 200)} brings the files past {MAX_TOTAL_BYTES // 10**6} MB when "
            "unpacked, the limit."
        )


class _Unpacker:
    def __init__(self) -> None:
        self.found, self.count, self.size = Unpacked(), 0, 0
        self.names: set[str] = set()
        self.originals: dict[tuple[str, bytes], File] = {}

    def spend(self, name: str, files: int, size: int) -> None:
        self.count += files
        self.size += size
        refuse_past_limits(name, self.count, self.size)

    def add(self, file: File, depth: int) -> None:
        if LITTER.search(file.name):
            return
        file = File(self._unused_name(file.name), file.data)
        # Two counties may have equal files, so a copy must also share its folder's name.
        place = "/".join(re.sub(r"(?i)\.zip/| \(\d+\)$", "/", file.name).strip("/").split("/")[-2:])
        original = self.originals.setdefault((place, file.data), file)
        if original is not file:
            self.found.set_aside.append((file, f"a copy of {original.name}"))
        elif not file.data.startswith((ZIP_MARK, _EMPTY_ZIP_MARK)):
            self.found.files.append(file)
        else:
            try:
                self._open(file, depth + 1)
            except UnreadableZipError as why:
                self.found.set_aside.append((file, why.what))
            except InputError:
                raise
            except DAMAGE:
                self.found.set_aside.append((file, "a damaged ZIP or workbook: download it again"))

    def _unused_name(self, name: str) -> str:
        unused, copy = name, 1
        while unused in self.names:
            unused = f"{name} ({(copy := copy + 1)})"
        self.names.add(unused)
        return unused

    def _open(self, file: File, depth: int) -> None:
        try:
            archive = Zip(io.BytesIO(file.data), 2 * MAX_FILES)  # folders are listed too
        except InputError:
            refuse_past_limits(file.name, MAX_FILES + 1, 0)
            raise
        if archive.is_document:
            return self.found.files.append(file)
        if depth > MAX_NESTING:
            raise InputError(
                f"{quoted(file.name, 200)} is a ZIP nested more than {MAX_NESTING} deep, the limit."
            )
        self.spend(file.name, len(archive.members), archive.size)
        contents = []
        for done, member in enumerate(archive.members):
            progress.report("Unpacking", done, len(archive.members))
            contents.append((member.filename, archive.read(member)))
        self.found.archives.append(file)
        for name, data in contents:
            self.add(File(f"{file.name}/{name}".replace("\\", "/"), data), depth)
        return None
