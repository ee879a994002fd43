"""An abstract: choices down the side under their offices, and any precincts across the top."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from ...errors import quoted
from ..tables.rows import LeftOut, Sheet, plain_count, words
from .headings import split_seats
from .lines import Extract, Line
from .looks import like_a_place, like_a_statistic, like_an_office, most, party_named, party_within
from .names import WAY_OF_VOTING, is_any_contests_choice, is_no_candidate, is_no_vote, name_key
from .side_rows import SideRow, side_rows

_LONGEST_HEADING = 3  # rows
_NO_HEADING = re.compile(
    r"(\w+ ){0,2}offices?|precincts?|name of candidate|(?!.*(question|issue|bond|district))"
    r".*\b(election|primary|(un)?official|abstract|results)\b.*|\w+ \d+ \d{4}|\d+ \w+ \d+"
)
_NOBODY = re.compile(r"(there (are|is) )?no candidate.*")
_TOTAL = re.compile(r"(.* )?(sub ?)?totals?( .*)?|cum|cumulative")


@dataclass
class _Office:
    title: str
    party: str  # of the part of the sheet that it stands in
    rows: list[tuple[str, str, SideRow]] = field(default_factory=list)  # name and way of voting
    doubts: list[str] = field(default_factory=list)

    @property
    def people(self) -> list[str]:
        names = dict.fromkeys(name for name, _, _ in self.rows)
        return [n for n in names if not is_any_contests_choice(n) and not is_no_candidate(n)]


def read_by_office(sheets: list[Sheet]) -> Extract | None:
    found, unused = Extract("choices under their offices", splits_by_party=True), []
    for sheet in sheets:
        if found.lines and WAY_OF_VOTING.fullmatch(
            words(sheet.name).replace("vote centers", "polls")
        ):
            found.notices.append(f"Sheet {quoted(sheet.name)} was not used: it is a part only.")
        elif not _read_sheet(sheet, found):
            unused.append(sheet)
    found.notices += [f"Sheet {quoted(sheet.name)} was not used." for sheet in unused]
    return found if found.lines and 2 * len(unused) <= len(sheets) else None


def _read_sheet(sheet: Sheet, found: Extract) -> bool:
    rows = side_rows(sheet)
    blocks = [block for block in _blocks(rows, party_named(sheet.name)) if block.rows]
    if not _runs_this_way(blocks, rows):
        return False
    total, parts = _columns(blocks, rows)
    _doubt_headings(blocks)
    _part_primaries(blocks)
    found.notices += sheet.notices
    found.title += " ".join(row.text for row in sheet.rows[:3])
    used = {side.row.number for block in blocks for _, _, side in block.rows}
    found.left_out += [
        LeftOut(r.row.number, "no candidate", r.row.text) for r in rows if r.row.number not in used
    ]
    for block in blocks:
        _add(block, total, parts, found)
    return True


def _office_column(rows: list[SideRow]) -> int | None:
    """Where the office stands beside the name, and not above it."""
    pairs = [side.texts for side in rows if side.figures and len(side.texts) == 2]
    for column in sorted({column for texts in pairs for column in texts}):
        cells = [texts[column] for texts in pairs if column in texts]
        if len(cells) > 1 and most(like_an_office, cells):
            return column
    return None


def _blocks(rows: list[SideRow], party: str) -> list[_Office]:
    blocks, beside = [_Office("", party)], _office_column(rows)
    above: list[SideRow] = []  # the rows of text since the last figures
    person = ""  # whose figures stand in the rows below their name
    for side in rows:
        texts = dict(side.texts)
        if not side.figures:
            text = _text(side)
            if not (text or side.is_header):
                above = []
            elif party_named(text):
                party, above = party_named(text), []
            elif _NO_HEADING.fullmatch(words(text)):
                above = above if side.is_header else []
            elif (
                text
                and not is_no_vote(text)
                and (like_an_office(text) or not like_a_statistic(text))
            ):
                above = [side] if side.follows_a_gap else [*above, side]
            continue
        office = texts.pop(beside, "") if beside is not None and len(texts) > 1 else ""
        name, way = " ".join(texts.values()), ""
        if not name or WAY_OF_VOTING.fullmatch(words(name)):
            is_named = bool(above) and not like_a_statistic(_text(above[-1]))
            person = _text(above.pop()) if is_named else person if name and not above else ""
            name, way = person, name
        is_title = not blocks[-1].title and _NO_HEADING.fullmatch(words(name))
        if not name or is_title or (like_a_statistic(name) and not is_no_vote(name)):
            above = []
            continue
        if beside is None and above:
            office = " ".join(map(_text, above[-_LONGEST_HEADING:]))
        last = blocks[-1]
        if office and (beside is None or (office, party) != (last.title, last.party)):
            blocks.append(_Office(office, party))
            if above and beside is None and not above[0].follows_a_gap and last.rows:
                blocks[-1].doubts.append("")  # to be judged beside the other headings
        elif side.follows_a_gap and last.rows and not office and not is_no_candidate(name):
            last.doubts.append(
                f"Row {side.row.number:,} stands apart from the rows above it. Is {quoted(name)} "
                "a choice in this contest?"
            )
        elif person and not way and name != person and not is_no_vote(name) and not office:
            last.doubts.append(f"Is {quoted(name)} a choice, or a way of voting?")
        if not _NOBODY.fullmatch(words(name)):
            blocks[-1].rows.append((name, way, side))
        above = []
    return blocks


def _text(side: SideRow) -> str:
    """A header's first cell may hold the first office."""
    column, text = next(iter(side.texts.items()), (0, ""))
    if side.is_header:
        return text if like_an_office(text) or not (column or like_a_place(text)) else ""
    # Further to the right, a heading is given again for the next printed page.
    return " ".join(text for other, text in side.texts.items() if other <= column + 2)


def _runs_this_way(blocks: list[_Office], rows: list[SideRow]) -> bool:
    """Places come again under each heading, and so do candidates under places. Choices do not."""
    people = [name for block in blocks for name in block.people]
    if not people or 3 * len(set(people)) < 2 * len(people) or most(like_a_place, people):
        return False
    titles = [block.title for block in blocks if block.title]
    across = [
        text
        for side in rows
        if side.is_header
        for column, text in side.texts.items()
        if column and not _TOTAL.fullmatch(words(text))
    ]
    if len(across) > 1 and most(like_a_place, across):
        return True
    is_list = all(len(side.figures) == 1 for block in blocks for _, _, side in block.rows)
    return len(titles) > 1 and (is_list or most(like_an_office, titles))


def _columns(blocks: list[_Office], rows: list[SideRow]) -> tuple[int | None, set[int]]:
    """The column of totals, if there is one, and those that it should be the sum of."""
    figures = [side.figures for block in blocks for _, _, side in block.rows]
    sizes: Counter[int] = Counter()
    for row in figures:
        sizes.update({column: plain_count(text) or 0 for column, text in row.items()})
    headers = [side.texts for side in rows if side.is_header]
    named = {c for texts in headers for c, text in texts.items() if _TOTAL.fullmatch(words(text))}
    shares = {
        c for texts in headers for c, text in texts.items() if re.search("(?i)%|percent", text)
    }
    top = max(sizes, key=lambda column: (sizes[column], column in named, column))
    # A first count may be called a total too, where later ballots are added to it.
    for left_out in (set(), named):
        parts = sizes.keys() - left_out - shares - {top}
        if top in named and sum(sizes[c] for c in parts if c < top) > sizes[top] / 2:
            parts = {column for column in parts if column < top}  # the rest are notes
        fits = sum(plain_count(row.get(top, "")) == _sum(row, parts) for row in figures)
        if 2 * fits > len(figures) and (top in named or len(figures) > 2):
            return top, parts
    is_alone = not any(sizes[column] for column in parts)
    return (top, parts) if top in named or is_alone else (None, parts | {top})


def _sum(figures: dict[int, str], columns: set[int]) -> int:
    return sum(plain_count(text) or 0 for column, text in figures.items() if column in columns)


def _doubt_headings(blocks: list[_Office]) -> None:
    """A candidate without figures looks like a heading, and would cut a contest in two."""
    are_offices = most(like_an_office, [block.title for block in blocks])
    for before, block in pairwise(blocks):
        is_odd = are_offices and block.people and not like_an_office(block.title)
        if "" in block.doubts and (
            is_odd or (party_within(block.title) and not like_an_office(block.title))
        ):
            for doubted in (before, block):
                doubted.doubts.append(f"Is {quoted(block.title)} an office, or a choice?")
    for block in blocks:
        if not block.title and len(blocks) > 1:
            block.doubts.append("These rows stand under no office. Are they a contest?")
        odd = [n for n in block.people if like_an_office(n) and not party_within(n)]
        if odd and "straight" not in words(block.title):
            block.doubts.append(f"Is {quoted(odd[0])} a choice, or an office?")


def _part_primaries(blocks: list[_Office]) -> None:
    """An office that comes again, each time with one party, is on each party's ballot."""
    times = Counter((block.title, block.party) for block in blocks)
    for block in blocks:
        parties = {side.party or party_within(name) for name, _, side in block.rows} - {""}
        if times[block.title, block.party] > 1 and len(parties) == 1:
            block.party = block.party or parties.pop()


def _add(block: _Office, total: int | None, parts: set[int], found: Extract) -> None:
    title, seats = split_seats(block.title)
    if block.party and name_key(block.party)[:7] not in name_key(title):
        title = f"{title}, {block.party}"
    contest, copy = title, 1
    while contest in found.questions:
        contest = f"{title} ({(copy := copy + 1)})"
    doubts = found.questions[contest] = list(filter(None, block.doubts))
    if copy > 1 and block.people:
        for name in (title, contest):
            found.questions[name].append(
                f"{quoted(title)} is given more than once. Are these separate contests?"
            )
    if total is None:
        doubts.append("No column holds the totals, so all were added. Is each of them a place?")
    if seats:
        found.seats[contest] = seats
    for name, way, side in block.rows:
        stated, added = side.figures.get(-1 if total is None else total), _sum(side.figures, parts)
        unread = [
            text for c, text in side.figures.items() if c in parts and plain_count(text) is None
        ]
        votes = stated or (unread[0] if unread else str(added))
        if stated and added and not is_no_candidate(name):
            found.own_totals.setdefault(contest, "agree")
            if plain_count(stated) != added:
                found.own_totals[contest] = "disagree"
                doubts.append(
                    f"Row {side.row.number:,} adds up to {added:,}, but its total is "
                    f"{quoted(stated)}. Is the total right for {quoted(name)}?"
                )
        party = "" if block.party else side.party or party_within(name)
        found.lines.append(Line(side.row, contest, name, (way,), votes, party))
