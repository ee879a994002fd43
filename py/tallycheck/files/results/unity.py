"""ES&S Unity's printed precinct report, whose lines a spreadsheet may have cut anywhere."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...errors import quoted
from ..tables.rows import LeftOut, Row, Sheet
from .lines import Extract, Line
from .names import is_no_candidate, name_key

_PAGE_TOP = re.compile(r"(PRECINCT|PREC|SUMMARY) REP(OR)?T|RUN (DATE|TIME)")
_COLUMN_TITLES = re.compile(r"(TOTAL )?VOTES (PERCENT|%)")
_STATISTIC = re.compile(r"(REGISTERED VOTERS|BALLOTS CAST|VOTER TURNOUT|PRECINCTS COUNTED)")
_PLACE = re.compile(r"\d{4} \S.*")
_PARTY = re.compile(r"\*+ ?\((.*)\) ?\*+")
_VOTE_FOR = re.compile(r"(?i)\(?vote for\D*(\d{1,3})?.*")
_FIGURES = re.compile(r"(\d[\d,]{0,10})(?: (\d{0,3}\.?\d+))?(?: [\d,]+)*")


@dataclass
class _PrecinctContest:
    """One contest in one precinct."""

    title: str
    place: str
    seats: int | None
    lines: list[Line] = field(default_factory=list)
    percents: list[float | None] = field(default_factory=list)


def read_unity(sheets: Sequence[Sheet]) -> Extract | None:
    top = [_text(row) for row in sheets[0].rows[:15]]
    if not any("RUN DATE" in text for text in top) or not any(map(_COLUMN_TITLES.match, top)):
        return None
    found = Extract("ES&S Unity's printed report")
    seen: set[tuple[str, str]] = set()
    spellings: dict[str, str] = {}
    for sheet in sheets:
        blocks = list(_blocks(sheet, found.left_out if sheet is sheets[0] else []))
        is_new = not any(block.place == place for block in blocks[:1] for place, _ in seen)
        if not (is_new and any(_PAGE_TOP.match(_text(row)) for row in sheet.rows[:15])):
            found.notices.append(f"Sheet {quoted(sheet.name)} holds no new report: not used.")
            continue
        found.notices += sheet.notices
        found.doubts += _unread_lines(sheet, blocks)[:3]
        for block in blocks:
            # Each precinct may break a long title at another point, so the first spelling is kept.
            block.title = spellings.setdefault(name_key(block.title), block.title)
            where = f"Row {block.lines[0].row.number:,}"
            if (block.place, block.title) in seen:
                found.ask(block.title, f"{where}: this title comes twice. Is it one contest?")
            if not block.title or not _percents_fit(block):
                found.ask(block.title, f"{where}: the percentages do not fit. Is a line misread?")
            seen.add((block.place, block.title))
            found.lines += [line._replace(contest=block.title) for line in block.lines]
            if block.seats:
                found.seats[block.title] = block.seats
    return found if found.lines else None


def _unread_lines(sheet: Sheet, blocks: list[_PrecinctContest]) -> list[str]:
    """Dots lead to a count, so a line that has them is no heading."""
    read = {line.row.number for block in blocks for line in block.lines}
    return [
        f"Row {row.number:,}, {quoted(text)}, could not be read. Does it hold votes?"
        for row in sheet.rows
        if row.number not in read and ". . ." in (text := _text(row)) and not _STATISTIC.match(text)
    ]


def _text(row: Row) -> str:
    return re.sub(r" (?=\))|(?<=\() ", "", " ".join(" ".join(row.cells).split()))[:300]


def _blocks(sheet: Sheet, left_out: list[LeftOut]) -> Iterator[_PrecinctContest]:
    """A contest's title is the run of lines just above its choices."""
    block, party, place, seats, last = None, "", "", None, 0
    heading: list[str] = []
    for row in sheet.rows:
        text, follows, last = _text(row), row.number == last + 1, row.number
        is_open = bool(block and follows and not heading) or seats is not None
        if _PAGE_TOP.match(text) or _COLUMN_TITLES.match(text) or _STATISTIC.match(text):
            heading = []
        elif marked := _PARTY.fullmatch(text):
            heading, party = [], marked[1]
        elif allowed := _VOTE_FOR.fullmatch(text):
            seats = int(allowed[1] or 0)
        elif choice := _choice(text, is_open):
            if heading or block is None or block.place != place:
                yield from [block] if block else []
                block = _PrecinctContest(
                    ", ".join(filter(None, (" ".join(heading), party))), place, seats
                )
            name, votes, percent = choice
            shown = Row(row.number, [place, name, votes])
            block.lines.append(Line(shown, block.title, name, (place,), votes))
            block.percents.append(float(percent) if percent else None)
            heading, seats = [], None
            continue
        elif _PLACE.fullmatch(text):
            heading, party, place = [], party * (text == place), text
        elif not text.startswith("(CONTINUED"):
            heading, seats = [*heading, text] if follows else [text], None
        left_out.append(LeftOut(row.number, "a heading", text[:120]))
    yield from [block] if block else []


def _choice(text: str, is_expected: bool) -> tuple[str, str, str] | None:
    """A name, its votes and its percentage. Only a long name has no dots after it."""
    start = re.match(r"(.*?\S)(?: ?\.)*(?: \.|(?<=\))\.) (?=\d)", text)
    if not start and is_expected:
        start = re.match(r"(.*[^\d ,.])\.? (?=\d)", text)
    figures = start and _FIGURES.fullmatch(text[start.end() :])
    return (start[1], figures[1], figures[2] or "") if start and figures else None


def _percents_fit(block: _PrecinctContest) -> bool:
    """They show that no choice is missing, and that no other figure was taken for its votes."""
    counts = [
        (int(line.votes.replace(",", "")), percent or 0)
        for line, percent in zip(block.lines, block.percents, strict=True)
        if not is_no_candidate(line.choice)
    ]
    total = sum(votes for votes, _ in counts)
    return all(abs(100 * votes / (total or 1) - percent) < 0.011 for votes, percent in counts)
