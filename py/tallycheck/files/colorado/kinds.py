"""Which of the state's files this is, told from its first bytes, since names vary."""

import re

from ..tables.reader import File
from ..tables.xlsx_package import Package
from ..tables.zips import DAMAGE, ZIP_MARK

ROLES = {
    "contests": "the contests file",
    "selection": "the cards selected for each contest",
    "comparison": "the audit boards' readings",
    "totals": "the vote totals",
    "coverage": "the contests of each county",
    "batch counts": "the batch counts",
    "uploads": "the hashes of the counties' uploads",
    "seed": "the seed",
    "results": "the results workbook",
    "activity": "the activity workbook",
    "state": "the state workbook, for its seed",
}
_HEADINGS = {
    "contests": {"contest_name", "audit_reason", "min_margin", "ballot_card_count"},
    "selection": {"contest_name", "contest_cvr_ids"},
    "comparison": {"contest_name", "choice_per_voting_computer", "audit_board_selection"},
    "totals": {"contest_name", "choice", "votes"},
    "coverage": {"county_id", "county_name", "contest_name"},
    "batch counts": {"county_name", "batch_id", "count_per_manifest"},
    "uploads": {"name", "type", "computed_hash"},
}
_PHRASES = {
    "results": b"Risk measurement %",
    "activity": b"re-audit ballot comment",
    "state": b"Audit Random Seed",
}
_TEXT_PARTS = ("xl/sharedStrings.xml", "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml")


def kind_of(file: File) -> str | None:
    """A key of ROLES. Manifests are the counties' files, and have none."""
    if file.data.startswith(ZIP_MARK):
        return _workbook_kind(file.data)
    head = file.data[:2000].replace(b"\0", b"").decode("ascii", "ignore").lower()
    line = re.split(r"[\r\n]", head.lstrip(", \r\n"), maxsplit=1)[0]
    headings = {cell.strip('" ') for cell in re.split(r"[,;\t]", line)} - {""}
    if headings == {"seed"}:
        return "seed"
    return next((kind for kind, needed in _HEADINGS.items() if needed <= headings), None)


def _workbook_kind(data: bytes) -> str | None:
    text = b""
    try:
        package = Package(data)
        for name in set(_TEXT_PARTS) & set(package.namelist()):
            text += package.head(name, 2_000_000 if name == _TEXT_PARTS[0] else 20_000)
    except (OSError, *DAMAGE):
        return None
    return next((kind for kind, phrase in _PHRASES.items() if phrase in text), None)
