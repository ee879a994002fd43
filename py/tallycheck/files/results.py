"""Reported results: a plain table of candidates and votes, or an OpenElections file."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError, quoted
from .reader import File
from .rows import LeftOut, Row, Sheet, plain_count, read_count, words

_COLUMNS = {
    "candidate": r"(candidate|choice|option|selection)s?( ?name)?|name|response",
    "votes": r"(reported |total |yes |(number|no|#) of )?votes( cast| received)?"
    r"|vote (total|count)s?",
    "no_votes": r"no votes",
    "office": r"(office|contest|race)( ?(name|title))?",
    "district": r"district",
    "party": r"party( name)?",
    "county": r"county( name)?|parish|town|jurisdiction",
    "precinct": r"precinct( name)?|ward",
}
_LOOSE_VOTES = r"totals?|count|tally|results?"
_TOTAL_PLACE = re.compile(
    r"(.* )?(sub ?)?totals?|totals? .*|statewide|cumulative|all (counties|precincts)"
)
_NO_CANDIDATE = re.compile(
    r"(grand )?totals?( .*)?|.* totals?|(over|under) ?vot(es?|ed)( .*)?|blanks?( (votes|ballots))?"
    r"|void|spoiled|(registered|eligible) voters|(ballots|votes) cast.*|turnout|times .*"
)
_NO_PARTY = re.compile(
    r"|.*(unaffiliated|independent|non ?partisan|write|no party|other).*|npa|ind|np"
)


@dataclass
class ReportedContest:
    name: str
    votes: dict[str, int] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problem: str | None = None  # one bad cell spoils only its own contest


class ResultsReading(NamedTuple):
    contests: list[ReportedContest]
    columns: dict[str, str]
    by_party: bool
    first_rows: list[list[str]]
    left_out: list[LeftOut]
    notices: list[str]


class _Line(NamedTuple):
    row: Row
    candidate: str
    votes: str
    level: int  # 0 a real place, 1 a county's total, 2 the grand total


def read_results(file: File, by_party: bool | None = None) -> ResultsReading:
    """`by_party` splits each office by party, as in a primary; None infers it."""
    with file.named_in_errors():
        tables = [(sheet, *found) for sheet in file.sheets if (found := _find_columns(sheet))]
        named = [table for table in tables if table[1] is not None]
        if not tables:
            raise InputError(
                "No columns of candidates and votes were found, so this does not look like "
                'election results. Head the columns "Candidate" and "Votes".'
            )
        contests: list[ReportedContest] = []
        left_out, notices = [], []
        for sheet, header, columns in named or tables:
            start = header.number if header else 0
            body = [row for row in sheet.rows if row.number > start]
            left_out += [
                LeftOut(r.number, "above the header", r.text)
                for r in sheet.rows
                if r.number < start
            ]
            if by_party is None:
                by_party = _is_primary(file.name, body, columns)
            groups, unused = _group(body, header, columns, by_party)
            sheet_name = sheet.name if len(tables) > 1 else ""
            contests += [_add_up(name or sheet_name, lines) for name, lines in groups]
            left_out += unused
            notices += sheet.notices
        contests = [contest for contest in contests if contest.votes or contest.problem]
        if not contests:
            raise InputError("The file names no candidates.")
        if len(contests) == 1 and contests[0].problem:
            raise InputError(contests[0].problem)
        sheet, header, columns = (named or tables)[0]
        titles = {
            role: header.cell(c) if header else f"column {c + 1}" for role, c in columns.items()
        }
        first_rows = [row.cells for row in sheet.rows[:6]]
        return ResultsReading(contests, titles, bool(by_party), first_rows, left_out, notices)


def _find_columns(sheet: Sheet) -> tuple[Row | None, dict[str, int]] | None:
    for row in sheet.rows[:60]:
        names = [words(cell) for cell in row.cells]
        matches = {
            role: [c for c, name in enumerate(names) if re.fullmatch(pattern, name)]
            for role, pattern in _COLUMNS.items()
        }
        matches["candidate"].sort(key=lambda c: names[c] == "name")
        matches["votes"] = matches["votes"] or [
            c for c, name in enumerate(names) if re.fullmatch(_LOOSE_VOTES, name)
        ]
        if matches["candidate"] and matches["votes"]:
            totals = [c for c in matches["votes"] if "total" in names[c]]
            if len(matches["votes"]) > 1 and len(totals) != 1:
                raise InputError(f"Row {row.number:,}: several columns hold votes. Keep only one.")
            matches["votes"] = totals or matches["votes"]
            return row, {role: found[0] for role, found in matches.items() if found}
        if any(re.search(r"\bbatch\b|number of ballots", name) for name in names):
            raise InputError("This looks like a ballot manifest, not election results.")
    pairs = [row for row in sheet.rows if len(row.cells) == 2]
    counted = [row for row in pairs if plain_count(row.cells[1]) is not None]
    if len(counted) < 2 or any(len(row.cells) > 3 for row in sheet.rows):
        return None
    has_header = not re.search(r"\d", pairs[0].cells[1])
    return pairs[0] if has_header else None, {"candidate": 0, "votes": 1}


def _is_primary(file_name: str, body: list[Row], columns: dict[str, int]) -> bool:
    """Whether rivals often share a party."""
    if "party" not in columns or "general" in file_name.casefold():
        return False
    if "primary" in file_name.casefold():
        return True
    rivals: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for row in body:
        office, district, party, name = (
            row.cell(columns.get(role)).casefold()
            for role in ("office", "district", "party", "candidate")
        )
        if (
            not _NO_PARTY.fullmatch(party)
            and not _NO_CANDIDATE.fullmatch(name)
            and "write" not in name
        ):
            rivals[office, district, party].add(name)
    contested = {key[:2] for key, names in rivals.items() if len(names) > 1}
    return "office" in columns and 10 * len(contested) > len({key[:2] for key in rivals})


def _group(
    body: list[Row], header: Row | None, columns: dict[str, int], by_party: bool
) -> tuple[list[tuple[str, list[_Line]]], list[LeftOut]]:
    def cell(row: Row, role: str) -> str:
        return " ".join(row.cell(columns.get(role)).split())

    measures = {(cell(r, "office"), cell(r, "candidate")) for r in body if cell(r, "no_votes")}
    groups: dict[str, tuple[str, list[_Line]]] = {}
    left_out = []
    for row in body:
        office, district, name = cell(row, "office"), cell(row, "district"), cell(row, "candidate")
        is_measure = (office, name) in measures
        is_note = len(row.cells) == 1 and (name.count(" ") > 3 or ":" in name or not header)
        if (header and row.cells == header.cells) or is_note or not (name or is_measure):
            left_out.append(LeftOut(row.number, "no candidate", row.text))
            continue
        parts = [
            office,
            district and f"District {district}",
            cell(row, "party") if by_party else "",
        ]
        title = ", ".join(part for part in (*parts, name if is_measure else "") if part)
        is_total = [
            bool(_TOTAL_PLACE.fullmatch(words(cell(row, r)))) for r in ("precinct", "county")
        ]
        level = 2 if is_total[1] else int(is_total[0])
        lines = groups.setdefault(title.casefold(), (title, []))[1]
        if header and len(row.cells) > len(header.cells) and row.cells[-1].isdigit():
            lines.append(_Line(row, name, f"{row.text} (more cells than the header)", level))
        elif is_measure:
            lines.append(_Line(row, "Yes", cell(row, "votes"), level))
            lines.append(_Line(row, "No", cell(row, "no_votes"), level))
        else:
            lines.append(_Line(row, name, cell(row, "votes"), level))
    return list(groups.values()), left_out


def _add_up(name: str, lines: list[_Line]) -> ReportedContest:
    contest = ReportedContest(name)
    spelling: dict[str, str] = {}
    sums: dict[str, Counter[int]] = defaultdict(Counter)
    finest = min(line.level for line in lines)
    seen: set[tuple[str, ...]] = set()
    for row, candidate, text, level in lines:
        if _NO_CANDIDATE.fullmatch(words(candidate)):
            contest.left_out.append(LeftOut(row.number, "not a candidate", row.text))
            continue
        if level > finest:
            contest.left_out.append(LeftOut(row.number, "a total of other rows", row.text))
        elif (key := (candidate, *row.cells)) in seen:
            contest.warnings.append(
                f"Row {row.number:,} repeats an earlier row. Both were counted."
            )
        else:
            seen.add(key)
        if re.fullmatch(r"[\d,]+\*+", text):
            contest.warnings.append(f"Row {row.number:,}: {quoted(text)} has a footnote mark.")
        try:
            votes = read_count(text.rstrip("*") or text, f"Row {row.number:,}")
        except InputError as error:
            contest.problem = contest.problem or (str(error) if level == finest else None)
            continue
        sums[spelling.setdefault(candidate.casefold(), candidate)][level] += votes
    for candidate, by_level in sums.items():
        contest.votes[candidate] = by_level[min(by_level)]
        for stated in set(by_level.values()) - {contest.votes[candidate]}:
            contest.warnings.append(
                f"The rows for {quoted(candidate)} add up to {contest.votes[candidate]:,}, but "
                f"the file's own totals give {stated:,}."
            )
    return contest
