"""An .xlsx file's parts, each held to the limits before openpyxl sees it."""

import io
import re
from collections import Counter
from itertools import chain, pairwise
from typing import TYPE_CHECKING

from ...errors import InputError, quoted
from .rows import MAX_CELLS, MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from .zips import Zip

if TYPE_CHECKING:
    from openpyxl import Workbook

MAX_PARTS = 10_000
MAX_HELD_ELEMENTS = 500_000  # at once: a row, or a part that is not read row by row
# Real sheets pack to a byte or so for each element, and one made to stall packs far smaller.
FREE_ELEMENTS, ELEMENTS_PER_BYTE = 4_000_000, 10
_MOST_READINGS = 3  # of a sheet: for its size, its rows and its marks
_RELEASE = re.compile(rb"</(?:\w+:)?(?:row|si)>|<(?:\w+:)?row\b[^<>]*/>")
_STRICT = re.compile(
    rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/(?=main|relationships)"
)


def _elements(xml: bytes, start: int = 0, end: int | None = None) -> int:
    return xml.count(b"<", start, end) - xml.count(b"</", start, end)


class Package:
    """Stands in for openpyxl's ZipFile, which `read`s a part to hold it and `open`s to stream."""

    def __init__(self, data: bytes) -> None:
        self._data, self._zip = data, Zip(io.BytesIO(data), MAX_PARTS)
        self._members = {member.filename: member for member in self._zip.members}
        self._readings = Counter[str]()
        self.filename = None
        if self._zip.size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB, the limit."
            )

    def namelist(self) -> list[str]:
        return list(self._members)

    def head(self, name: str, size: int) -> bytes:
        with self._zip.open(self._members[name]) as part:
            return part.read(size)

    def workbook(self) -> "Workbook":
        from openpyxl.reader.excel import ExcelReader

        self._screen()
        reader = ExcelReader(io.BytesIO(self._data), True, data_only=True, keep_links=False)
        reader.archive = self  # type: ignore[assignment]
        try:
            reader.read()
        except ValueError as error:  # openpyxl wraps our refusal in its own error
            raise error.__cause__ or error from None
        return reader.wb

    def _screen(self) -> None:
        most = min(3 * MAX_CELLS, FREE_ELEMENTS + ELEMENTS_PER_BYTE * len(self._data))
        elements = 0
        for name, member in self._members.items():
            xml = self._zip.read(member).replace(b"\0", b"")  # UTF-16 becomes ASCII
            # A drawing in SVG has a DOCTYPE, and is never parsed.
            if b"<!DOCTYPE" in xml and not name.endswith(".svg"):
                raise _refusal(name, "has a DOCTYPE, and XML with one is not read")
            if (elements := elements + _elements(xml)) > most:
                raise _refusal(
                    name, f"brings it past {most:,} XML elements, the limit for a file of its size"
                )

    def part(self, name: str) -> bytes:
        """Strict OOXML differs, for cell values, only in its namespaces."""
        self._readings[name] += 1
        if name.endswith(".svg") or self._readings[name] > _MOST_READINGS:
            raise _refusal(name, "is used in a way that no spreadsheet does")
        xml = self._zip.read(self._members[name])
        if b"//purl.oclc.org/ooxml/" in xml:
            xml = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", xml)
            xml = xml.replace(b' conformance="strict"', b"")
        return xml

    def read(self, name: str) -> bytes:
        xml = self.part(name)
        _refuse_too_much(name, xml.replace(b"\0", b""), 0, len(xml))
        return xml

    def open(self, name: str, mode: str = "r") -> io.BytesIO:
        xml = self.part(name)
        plain = xml.replace(b"\0", b"")
        ends = (match.end() for match in _RELEASE.finditer(plain))
        for start, end in pairwise(chain([0], ends, [len(plain)])):
            if end - start > MAX_HELD_ELEMENTS:
                _refuse_too_much(name, plain, start, end)
        return io.BytesIO(xml)


def _refuse_too_much(name: str, xml: bytes, start: int, end: int) -> None:
    if end - start > MAX_FILE_BYTES or _elements(xml, start, end) > MAX_HELD_ELEMENTS:
        raise _refusal(
            name,
            f"has more than {MAX_HELD_ELEMENTS:,} XML elements or {MAX_FILE_BYTES // 10**6} MB "
            "in one row or outside its rows, the limit",
        )


def _refusal(name: str, problem: str) -> InputError:
    return InputError(f"The workbook's part {quoted(name)} {problem}. Save the table as CSV.")
