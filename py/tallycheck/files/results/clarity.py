"""Clarity's detail reports: the XML, and the workbook with a sheet for each contest."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from ...errors import InputError, quoted
from ..tables.rows import Sheet, plain_count, words
from .by_place import add_grid
from .grid import read_grid
from .headings import split_seats
from .lines import Extract
from .stated import Stated, add_contest


def read_clarity_xml(root: Element) -> Extract:
    found = Extract("Clarity's detail XML", marks_choices=True)
    for contest in root.iter("Contest"):
        title, seats = split_seats(contest.get("text", ""))
        choices = [_choice(choice) for choice in contest.findall("Choice")]
        add_contest(found, title, contest.get("voteFor", str(seats or "")), choices)
    return found


def _choice(choice: Element) -> Stated:
    parts = [part for kind in choice.findall("VoteType") for part in list(kind) or [kind]]
    counts = [plain_count(part.get("votes", "")) for part in parts]
    added = sum(filter(None, counts)) if counts and None not in counts else None
    name, total = choice.get("text", ""), choice.get("totalVotes")
    if total is None:
        return Stated(name, "" if added is None else str(added))
    return Stated(name, total.strip(), added)


def read_clarity_workbook(sheets: Sequence[Sheet]) -> Extract | None:
    pages = [sheet for sheet in sheets if sheet.name.isdigit()]
    if not pages or words(sheets[0].name) != "table of contents":
        return None
    found = Extract("Clarity's detail workbook")
    taken: set[str] = set()
    for sheet in pages:
        title = re.sub(r"\(\s+(\d+)\)$", r"(Vote for \1)", sheet.rows[0].cells[0])
        contest, seats = split_seats(title)
        if contest in taken:
            contest += f" (sheet {sheet.name})"
        taken.add(contest)
        try:
            grid = read_grid(sheet, by_kind=True, fewest_choices=1)
        except InputError as error:
            found.notices.append(f"{quoted(contest)} was not read. {error}")
            continue
        # Each heading is one whole name, even if it holds a dash.
        grid.choices = {("", " - ".join(filter(None, c))): n for c, n in grid.choices.items()}
        grid.problems = {"": " ".join(grid.problems.values())}
        grid.seats = {"": seats} if seats else {}
        add_grid(found, grid, {"": contest})
    found.notices = list(dict.fromkeys(found.notices))
    return found
