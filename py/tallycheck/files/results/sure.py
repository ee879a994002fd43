"""Pennsylvania's SURE export: eight columns say where, and the rest are candidates."""

import re
from collections.abc import Sequence

from ...errors import quoted
from ..tables.rows import LeftOut, Sheet, words
from .lines import Extract, Line

_PLACE_TITLE = re.compile(r"(sure|precinct) code|municipality .*")
_FILING_NUMBER = re.compile(r"\b\d{4}[A-Z]\d{4}\b")
_ALL = "-All-"


def read_sure(sheets: Sequence[Sheet]) -> Extract | None:
    found = Extract("Pennsylvania's SURE export")
    for sheet in sheets:
        if not _read_sheet(sheet, found):
            found.notices.append(f"Sheet {quoted(sheet.name)} was not used.")
    return found if found.lines else None


def _read_sheet(sheet: Sheet, found: Extract) -> bool:
    tops = enumerate(sheet.rows[:15])
    at = next((n for n, row in tops if words(row.cells[0]) == "sure code"), None)
    if at is None:
        return False
    asked = {words(row.cells[0]): row.cell(1) for row in sheet.rows[:at]}
    parts = [asked.get(key, "") for key in ("office", "district", "party")]
    contest = ", ".join(part for part in parts if part not in ("", _ALL))
    if any(line.contest == contest for line in found.lines):
        contest = f"{contest} ({sheet.name})"
    titles = sheet.rows[at].cells
    places = [c for c, title in enumerate(titles) if _PLACE_TITLE.fullmatch(words(title))]
    names = {
        c: " ".join(_FILING_NUMBER.sub("", title).split())
        for c, title in enumerate(titles)
        if title and c not in places
    }
    body = sheet.rows[at + 1 :]
    filed = [c for c in names if _FILING_NUMBER.search(titles[c])]
    parties = [names[c].rpartition(" ")[2] for c in filed]
    if parts[0] == _ALL:
        found.ask(
            contest, "The file lists all offices together, and names none. Who ran for which?"
        )
    elif "primary" in asked.get("election type", "").casefold() and len(set(parties)) > 1:
        found.ask(contest, "This primary lists several parties together. Who ran against whom?")
    elif len({tuple(bool(row.cell(c)) for c in filed) for row in body}) > 1 and any(
        parties.count(party) > 1 for party in parties
    ):
        found.ask(
            contest, "Some candidates ran in some precincts only. Are there several districts?"
        )
    found.notices += sheet.notices
    found.left_out += [LeftOut(r.number, "above the header", r.text) for r in sheet.rows[:at]]
    for row in body:
        place = (" ".join(filter(None, map(row.cell, places))),)
        # An empty cell is a precinct where the name was not on the ballot, or not written in.
        found.lines += [Line(row, contest, n, place, row.cell(c) or "0") for c, n in names.items()]
    return True
