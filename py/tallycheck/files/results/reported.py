"""Reported results: a plain table of candidates and votes, or an OpenElections file."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError, quoted
from ...garbage_collector import collector_paused
from ..tables.reader import File
from ..tables.rows import LeftOut, Row, read_count, words
from .columns import ResultsTable, find_table

_TOTAL_PLACE = re.compile(
    r"(.* )?(sub ?)?totals?|totals? (votes|for .*)|statewide|cumulative|all (counties|precincts)"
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


class ParsedResults(NamedTuple):
    contests: list[ReportedContest]
    table: ResultsTable
    by_party: bool
    left_out: list[LeftOut]
    notices: list[str]


class _Line(NamedTuple):
    row: Row
    candidate: str
    votes: str
    level: int  # 0 a real place, 1 a county's total, 2 the grand total


@collector_paused()
def read_results(
    file: File, by_party: bool | None = None, chosen: Mapping[str, str | None] | None = None
) -> ParsedResults:
    """`by_party` splits each office by party, as in a primary; None infers it."""
    with file.named_in_errors():
        tables = [t for sheet in file.sheets if (t := find_table(sheet, chosen or {})).is_whole]
        if not tables:
            raise InputError(
                "No one column of candidates and one of votes could be told. If these are "
                "election results, choose them (--candidate-column, --votes-column).",
                "votes_column",
            )
        contests: list[ReportedContest] = []
        left_out, notices = [], []
        for sheet, header, columns in tables:
            start = header.number if header else 0
            body = [row for row in sheet.rows if row.number > start]
            above = [row for row in sheet.rows if row.number < start]
            left_out += [LeftOut(row.number, "above the header", row.text) for row in above]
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
        return ParsedResults(contests, tables[0], bool(by_party), left_out, notices)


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
        level = _level(row, columns)
        lines = groups.setdefault(title.casefold(), (title, []))[1]
        if header and len(row.cells) > len(header.cells) and row.cells[-1].isdigit():
            lines.append(_Line(row, name, f"{row.text} (more cells than the header)", level))
        elif is_measure:
            lines.append(_Line(row, "Yes", cell(row, "votes"), level))
            lines.append(_Line(row, "No", cell(row, "no_votes"), level))
        else:
            lines.append(_Line(row, name, cell(row, "votes"), level))
    for _, lines in groups.values():
        # A county that gives only its total is a place like any other.
        detailed = {cell(line.row, "county") for line in lines if line.level == 0}
        lines[:] = [
            line._replace(level=0)
            if line.level == 1 and cell(line.row, "county") not in detailed
            else line
            for line in lines
        ]
    return list(groups.values()), left_out


def _level(row: Row, columns: dict[str, int]) -> int:
    """A total of precincts, or of ways of voting, may be marked in any other column."""
    named = [columns.get(role) for role in ("candidate", "office", "votes")]
    marked = [c for c, cell in enumerate(row.cells) if c not in named and _is_total_place(cell)]
    return 2 if columns.get("county") in marked else int(bool(marked))


@lru_cache(maxsize=4096)
def _is_total_place(cell: str) -> bool:
    return _TOTAL_PLACE.fullmatch(words(cell)) is not None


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
