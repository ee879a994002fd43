"""Files as downloaded: ZIPs, even within ZIPs, become plain files named by their paths."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field

from .. import progress
from ..errors import InputError, quoted
from .tables.reader import File
from .tables.workbooks import ZIP_MARK

MAX_FILES = 5000
MAX_TOTAL_BYTES = 500_000_000
MAX_NESTING = 4

_EMPTY_ZIP_MARK = b"PK\x05\x06"
_ENTRY_MARK = b"PK\x01\x02"
LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)", re.IGNORECASE)
# Office documents are ZIPs too, and must stay whole.
DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)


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
        # Counted in the bytes, since merely listing millions of entries would take minutes.
        refuse_past_limits(file.name, file.data.count(_ENTRY_MARK) // 2, 0)
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            if not DOCUMENT_PARTS.isdisjoint(archive.namelist()):
                return self.found.files.append(file)
            if depth > MAX_NESTING:
                raise InputError(
                    f"{quoted(file.name, 200)} is a ZIP nested more than {MAX_NESTING} deep, the "
                    "limit."
                )
            members = [member for member in archive.infolist() if not member.filename.endswith("/")]
            self.spend(file.name, len(members), sum(member.file_size for member in members))
            if why := next(filter(None, map(why_unreadable, members)), None):
                return self.found.set_aside.append((file, why))
            contents = []
            for done, member in enumerate(members):
                progress.report("Unpacking", done, len(members))
                with archive.open(member) as stream:
                    # One byte more than it declares, so that its checksum is tested.
                    contents.append((member.filename, stream.read(member.file_size + 1)))
        self.found.archives.append(file)
        for name, data in contents:
            self.add(File(f"{file.name}/{name}".replace("\\", "/"), data), depth)
        return None


def why_unreadable(member: zipfile.ZipInfo) -> str | None:
    if member.flag_bits & 1:
        return "a ZIP protected by a password: unpack it first"
    # The other methods cannot be stopped at the size that they declare.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "a ZIP with an unusual compression: unpack it first"
    return None
