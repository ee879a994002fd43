"""The one reader: any file's bytes to sheets of text, recognised by content and not by name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

from ...errors import InputError
from .delimited import read_text
from .rows import MAX_FILE_BYTES, Sheet
from .workbooks import is_workbook, read_workbook

_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"II*\x00": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a word-processor document",
}


@dataclass(frozen=True)
class File:
    name: str
    data: bytes

    @cached_property
    def sha256(self) -> str:
        return sha256(self.data).hexdigest()

    @cached_property
    def sheets(self) -> list[Sheet]:
        """Those that hold anything; at least one."""
        if len(self.data) > MAX_FILE_BYTES:
            raise InputError(f"The file is larger than {MAX_FILE_BYTES // 10**6} MB, the limit.")
        for mark, kind in _OTHER_KINDS.items():
            if self.data.startswith(mark):
                raise InputError(f"This is {kind}. Expected a CSV file or an Excel workbook.")
        sheets = read_workbook(self.data) if is_workbook(self.data) else [read_text(self.data)]
        if not any(sheet.rows for sheet in sheets):
            raise InputError("The file is empty.")
        return [sheet for sheet in sheets if sheet.rows]

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            name = "".join(c if c.isprintable() else "\ufffd" for c in self.name)
            if not str(error).startswith(f"{name}: "):
                error.args = (f"{name}: {error}",)
            raise
