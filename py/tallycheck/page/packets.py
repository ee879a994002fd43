"""One ZIP file with a folder of lists, sheets and board files for each jurisdiction."""

import io
import re
import unicodedata
from itertools import groupby
from zipfile import ZIP_DEFLATED, ZipFile

from ..audit.state import Audit
from .board_file import board_text
from .forms import ListOptions
from .lists import sheet_of
from .printing import Paper, document, printed
from .worklist import Worklist

_PAPERS: dict[Paper, str] = {"retrieval": "retrieval-list", "tally": "tally-sheet"}
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def packets(audit: Audit, options: ListOptions) -> bytes:
    work, output = Worklist(audit, options), io.BytesIO()
    span = f"round-{work.round}" if work.round else f"draws-1-to-{work.through}"
    taken: set[str] = set()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, group in groupby(work.listed, lambda pull: pull.place.batch.jurisdiction):
            pulls, folder = list(group), _folder(name, taken)
            # Sheets come back without their folders, so each file names its jurisdiction.
            stem = f"{folder}/{folder}-{span}"
            for paper, ending in _PAPERS.items():
                page = document(f"{folder} {span} {ending}", printed(work, pulls, [paper]))
                archive.writestr(f"{stem}-{ending}.html", page)
            archive.writestr(
                f"{stem}-tally-sheet.csv", "\ufeff" + sheet_of(audit, pulls, work.round)
            )
            for board, own in groupby(pulls, lambda pull: pull.board):
                if made := board_text(audit, list(own), work.round):
                    archive.writestr(f"{stem}-board-{board}.json", made)
    return output.getvalue()


def _folder(jurisdiction: str, taken: set[str]) -> str:
    """A name that every system can unpack, and that no other folder has in any letter case."""
    words = re.findall(r"\w+", unicodedata.normalize("NFKC", jurisdiction))
    stem = "-".join(words)[:40] or "Audit"
    name, number = stem, 1
    while name.casefold() in taken or _WINDOWS_DEVICE.fullmatch(name):
        number += 1
        name = f"{stem}-{number}"
    taken.add(name.casefold())
    return name
