"""A table with a row for each place and a column for each choice, under up to three header rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, Row, Sheet, column_letter, plain_count, read_count, words

_HEADER_ROWS = 3
_SEPARATOR = " - "
_ID = r"( ?(name|id|number|num|no|code|label|#))?"
_LABELS = {
    "batch": rf"batch{_ID}",
    "tabulator": rf"(tabulator|scanner|device|machine){_ID}",
    "jurisdiction": rf"(county|jurisdiction|parish|town|municipality){_ID}",
    "precinct": rf"(precinct|ward|polling place|reporting unit){_ID}",
    "other": rf"(container|box|location|counting group|ballot (type|style)|district|row|date){_ID}",
}
_NO_CHOICE = re.compile(
    r"(grand )?totals?( .*)?|.* totals?|sum|(over|under) ?vot(es?|ed)( .*)?|blanks?( votes)?"
    r"|(.* )?(ballots?|cards|sheets)( (cast|counted|count|scanned))?|count|(batch )?size|void"
    r"|spoiled|invalid( votes)?|(.* )?voters|registration|votes( cast)?|(.* )?turnout|times .*"
    r"|(.* )?percent(age)?"
)
_WAY_OF_VOTING = re.compile(
    r"(election day|absentee|early|advanced?|mail|by mail|provisional|in person|total)( .*)?|votes"
)
_TOTAL_ROW = re.compile(r"(.* )?(sub ?)?totals?|totals? .*|statewide|cumulative|all batches")
_VOTE_FOR = re.compile(r"\s*\(vote for\D{0,20}(\d{1,3})\)", re.IGNORECASE)

Choice = tuple[str, str]  # its contest, which is "" if the table names none, and its name


class WideRow(NamedTuple):
    number: int
    labels: dict[str, str]  # "name", and where given "tabulator" and "jurisdiction"
    votes: dict[Choice, int]  # without the cells that could not be read


@dataclass
class WideTable:
    choices: list[Choice] = field(default_factory=list)
    rows: list[WideRow] = field(default_factory=list)
    votes_allowed: dict[str, int] = field(default_factory=dict)  # where a header says so
    problems: dict[str, str] = field(default_factory=dict)  # a bad cell spoils only its contest
    left_out: list[LeftOut] = field(default_factory=list)
    columns_left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_wide(sheet: Sheet, is_place: Callable[[str], bool] = lambda _: False) -> WideTable:
    """A row is kept, even if it is named like a total, when `is_place` knows its name."""
    table = WideTable(warnings=list(sheet.notices))
    above, header, body = _parts(sheet)
    table.left_out = [LeftOut(row.number, "above the header", row.text) for row in above]
    labels, columns = _columns(header, body, table)
    table.choices = list(dict.fromkeys(columns.values()))
    width = max(len(row.cells) for row in header)
    headers, totals, blanks = [row.cells for row in header], [], []
    for row in body:
        named = {role: row.cell(column) for role, column in labels.items()}
        if row.cells in headers:
            table.left_out.append(LeftOut(row.number, "the header again", row.text))
        elif not any(map(row.cell, columns)):
            table.left_out.append(LeftOut(row.number, "no votes", row.text))
        elif not is_place(named["name"]) and _is_total(row, [*range(min(columns)), labels["name"]]):
            table.left_out.append(LeftOut(row.number, "a total of other rows", row.text))
            totals.append(row)
        elif len(row.cells) > width:
            raise InputError(
                f"Row {row.number:,} has more cells than the header. Put quotation marks around "
                "any name or number that holds a comma."
            )
        else:
            table.rows.append(WideRow(row.number, named, _votes(row, columns, table.problems)))
            filled = {contest for c, (contest, _) in columns.items() if row.cell(c)}
            if any(not row.cell(c) and contest in filled for c, (contest, _) in columns.items()):
                blanks.append(row.number)
    _drop_nameless_total(table)
    if not table.rows:
        raise InputError("No row holds votes.")
    if blanks:
        table.warnings.append(f"Empty cells were read as 0, first in row {blanks[0]:,}.")
    if len(totals) == 1:
        _compare_total(table, totals[0].number, _votes(totals[0], columns, {}))
    return table


def _parts(sheet: Sheet) -> tuple[list[Row], list[Row], list[Row]]:
    """The titles, the header and the body."""
    has_header = False
    for start, row in enumerate(sheet.rows):
        if has_header and any(plain_count(cell) is not None for cell in row.cells[1:]):
            top = [
                r for r in sheet.rows[:start][-_HEADER_ROWS:] if len(r.cells) > 2 or not r.cells[0]
            ]
            return [r for r in sheet.rows[:start] if r not in top], top, sheet.rows[start:]
        has_header = len(row.cells) > 2 and all(plain_count(cell) is None for cell in row.cells)
    raise InputError(
        "Expected a header with a column of names and a column for each choice, then rows of votes."
    )


def _columns(
    header: list[Row], body: list[Row], table: WideTable
) -> tuple[dict[str, int], dict[int, Choice]]:
    labels: dict[str, int] = {}
    counted = []
    for column in range(max(len(row.cells) for row in header)):
        titles = [row.cell(column) for row in header if row.cell(column)]
        roles = [r for r, p in _LABELS.items() if any(re.fullmatch(p, words(t)) for t in titles)]
        if roles:
            labels.setdefault(roles[0], column)
        elif any(re.search(r"\d", row.cell(column)) for row in body):
            counted.append(column)
        elif titles and column:
            table.columns_left_out.append(titles[-1])
    name = labels.get("batch", labels.get("precinct", labels.get("other", 0)))
    named = _choices(header, [column for column in counted if column != name], table)
    if len(set(named.values())) < 2:
        raise InputError(
            "Expected a column of votes for each choice, and found fewer than two. "
            "Is this a ballot manifest?"
        )
    kept = {role: labels[role] for role in ("tabulator", "jurisdiction") if role in labels}
    return {"name": name} | {role: c for role, c in kept.items() if c != name}, named


def _spread(row: Row, columns: list[int]) -> dict[int, str]:
    """A merged cell holds its text in its first column only."""
    spread, last = {}, ""
    for column in range(min(1, *columns), max(columns) + 1):
        text = _title(row, column)
        is_label = any(re.fullmatch(pattern, words(text)) for pattern in _LABELS.values())
        spread[column] = last = "" if is_label else text or last
    return {column: spread[column] for column in columns}


def _title(row: Row, column: int) -> str:
    """A word processor may have lengthened the separator's dash."""
    return re.sub(" [\u2013\u2014] ", _SEPARATOR, " ".join(row.cell(column).split()))


def _choices(header: list[Row], columns: list[int], table: WideTable) -> dict[int, Choice]:
    rows = [row for row in header if any(map(row.cell, columns))]
    if not rows:
        return {}
    ways: dict[int, str] = {}
    lowest = {column: words(rows[-1].cell(column)) for column in columns}
    is_way = [bool(_WAY_OF_VOTING.fullmatch(text)) for text in lowest.values()]
    if len(rows) > 1 and 2 * sum(is_way) > len(columns):
        ways, rows = lowest, rows[:-1]
    top = _spread(rows[0], columns)
    # Under a row of choices there may be one of parties. A row of contests spans its choices.
    spans = len(set(top.values()) - {""}) < sum(map(bool, top.values()))
    has_contests = len(rows) > 1 and spans
    row = rows[has_contests]
    names = _spread(row, columns) if ways else {c: _title(row, c) for c in columns}
    detailed = {(top[c], names[c]) for c, way in ways.items() if not _NO_CHOICE.fullmatch(way)}
    for column in columns:
        title = names[column] or next(
            (r.cell(column) for r in reversed(header) if r.cell(column)), ""
        )
        if not title:
            raise InputError(f"Column {column_letter(column)} holds numbers but has no heading.")
        way = ways.get(column, "")
        is_sum = bool(_NO_CHOICE.fullmatch(way)) and (top[column], title) in detailed
        if is_sum or "%" in title or _NO_CHOICE.fullmatch(words(title.rpartition(_SEPARATOR)[2])):
            table.columns_left_out.append(f"{title}, total" if is_sum else title)
            del names[column]
        else:
            names[column] = title
    found = {c: (top[c], n) for c, n in names.items()} if has_contests else _split_titles(names)
    for column, (contest, name) in found.items():
        found[column] = (_VOTE_FOR.sub("", contest), name)
        if allowed := _VOTE_FOR.search(contest):
            table.votes_allowed[found[column][0]] = int(allowed[1])
    for ((contest, name), _), count in Counter((v, ways.get(c)) for c, v in found.items()).items():
        if count > 1:
            table.problems[contest] = f"{count} columns are headed {quoted(name)}. Rename one."
    return found


def _split_titles(titles: dict[int, str]) -> dict[int, Choice]:
    """Reads `<contest> - <choice>`, where either part may hold the separator too."""

    def prefixes(title: str) -> list[str]:
        return [title[: found.start()] for found in re.finditer(_SEPARATOR, title)]

    last = Counter(title.rpartition(_SEPARATOR)[0] for title in titles.values())
    shared = Counter(prefix for title in titles.values() for prefix in prefixes(title))

    def contest_of(title: str) -> str:
        options = [p for p in prefixes(title) if not re.search(r"write ?ins?$", words(p))]
        if whole := [p for p in options if last[p] > 1]:
            return whole[0]
        # Beside contests with several choices, a lone column is an uncontested race.
        if options and not last[""] and max(last.values()) > 1:
            return next(p for p in options if last[p] or p == options[-1])
        return next((p for p in reversed(options) if shared[p] > 1), "")

    contests = {column: contest_of(title) for column, title in titles.items()}
    return {c: (name, titles[c].removeprefix(name + _SEPARATOR)) for c, name in contests.items()}


def _is_total(row: Row, label_columns: list[int]) -> bool:
    return any(_TOTAL_ROW.fullmatch(words(row.cell(column))) for column in label_columns)


def _votes(row: Row, columns: dict[int, Choice], problems: dict[str, str]) -> dict[Choice, int]:
    votes: dict[Choice, int] = {}
    for column, choice in columns.items():
        try:
            where = f"Row {row.number:,}, column {column_letter(column)}"
            votes[choice] = votes.get(choice, 0) + read_count(row.cell(column) or "0", where)
        except InputError as error:
            problems.setdefault(choice[0], str(error))
    return votes


def _sums(rows: list[WideRow]) -> Counter[Choice]:
    sums: Counter[Choice] = Counter()
    for row in rows:
        sums.update(row.votes)
    return sums


def _drop_nameless_total(table: WideTable) -> None:
    rows = table.rows
    if rows and not rows[-1].labels["name"] and _sums(rows[:-1]) == _sums(rows[-1:]):
        table.left_out.append(LeftOut(rows.pop().number, "a total of other rows", ""))


def _compare_total(table: WideTable, number: int, stated: dict[Choice, int]) -> None:
    sums = _sums(table.rows)
    table.warnings += [
        f"The rows for {quoted(choice[1])} add up to {sums[choice]:,}, but row {number:,} gives "
        f"{votes:,}."
        for choice, votes in stated.items()
        if votes != sums[choice] and choice[0] not in table.problems
    ]
