"""The one way into a ZIP, be it an archive or a workbook."""

import zipfile
import zlib
from typing import BinaryIO, cast

from ...errors import InputError

ZIP_MARK = b"PK\x03\x04"
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)
_ENTRY_MARK = b"PK\x01\x02"
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}


class UnreadableZipError(InputError):
    def __init__(self, what: str) -> None:
        super().__init__(f"This is {what}.")
        self.what = what


class _Listing:
    """Counts the entries in their bytes, since listing millions would fill the memory."""

    def __init__(self, binary: BinaryIO, most: int) -> None:
        self.seek, self.tell, self.seekable = binary.seek, binary.tell, binary.seekable
        self.read, self._binary, self._most = self._counted, binary, most

    def _counted(self, size: int = -1, /) -> bytes:
        data = self._binary.read(size)
        if data.count(_ENTRY_MARK) > self._most:
            raise InputError(f"The ZIP holds more than {self._most:,} files, the limit.")
        return data


class Zip:
    def __init__(self, binary: BinaryIO, most_files: int) -> None:
        listing = _Listing(binary, most_files)
        self._archive = zipfile.ZipFile(cast(BinaryIO, listing))
        listing.read = binary.read
        self.members = [m for m in self._archive.infolist() if not m.filename.endswith("/")]
        self.size = sum(member.file_size for member in self.members)
        # Office documents are ZIPs too, and must stay whole.
        self.is_document = not _DOCUMENT_PARTS.isdisjoint(self._archive.namelist())

    def open(self, member: zipfile.ZipInfo) -> BinaryIO:
        """Read it in pieces: asked for everything, it unpacks more than it declares."""
        if member.flag_bits & 1:
            raise UnreadableZipError("a ZIP protected by a password: unpack it first")
        # Python cannot stop unpacking the other compression methods at the declared size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableZipError("a ZIP with an unusual compression: unpack it first")
        return cast(BinaryIO, self._archive.open(member))

    def read(self, member: zipfile.ZipInfo) -> bytes:
        with self.open(member) as stream:
            # Reading one byte past the declared size makes `zipfile` test the checksum.
            return stream.read(member.file_size + 1)
