"""Tally sheets: the retrieval list with a column to fill in for each contest."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from ..errors import InputError, quoted
from .tables.reader import File
from .tables.rows import LeftOut, Row, plain_count, words

_Entry = TypeVar("_Entry")
VOTE_PREFIX = "Vote: "
NOT_ASKED = "(not asked)"  # stands where a contest is not held
Marked = tuple[int, ...] | Literal["not listed"]
Marks = tuple[Marked, ...] | None  # by contest, the candidates marked; None: not found

_NOT_FOUND = re.compile(r"(ballot |batch )?(not found|missing)")
_NO_VOTE = re.compile(
    r"0|none|blank|no (valid )?vote|(over|under) ?vote|(contest )?not on (the )?ballot"
    r"|invalid( write in)?"
)


def everywhere(unit: int) -> bool:
    return True


class SheetContest(NamedTuple):
    name: str
    candidates: Sequence[str]
    covers: Callable[[int], bool] = everywhere


class Column(NamedTuple):
    heading: str
    is_asked: Callable[[int], bool] = everywhere
    is_optional: bool = False  # it may be empty, and older sheets lack it


def vote_columns(contests: Sequence[SheetContest]) -> list[Column]:
    return [Column(VOTE_PREFIX + contest.name, contest.covers) for contest in contests]


@dataclass
class Layout(Generic[_Entry]):
    """A kind of sheet: the column that numbers its units, and those to be filled in."""

    unit: str
    number: str
    filled: Sequence[Column]
    read: Callable[[Row, dict[str, int], int, list[str]], _Entry]


@dataclass
class Merged(Generic[_Entry]):
    marks: dict[int, _Entry] = field(default_factory=dict)
    conflicts: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    left_out: list[tuple[str, LeftOut]] = field(default_factory=list)
    rows_by_file: list[int] = field(default_factory=list)


def audit_code(fingerprint: str) -> str:
    """Begins with a letter, so that no spreadsheet takes it for a number."""
    return f"A-{fingerprint[:8]}"


def merge_sheets(
    files: Sequence[File],
    fingerprint: str,
    contests: Sequence[SheetContest],
    positions: Mapping[int, int | str],
    entered: Mapping[int, _Entry],
) -> Merged[_Entry | Marks]:
    """`positions` holds the ballots that were drawn."""

    def read(row: Row, columns: dict[str, int], ballot: int, votes: list[str]) -> _Entry | Marks:
        _check_position(row.cell(columns.get("position")), ballot, str(positions[ballot]))
        return _marks(votes, contests, ballot)

    layout = Layout("ballot", "Ballot", vote_columns(contests), read)
    return merge_rows(files, fingerprint, layout, positions, entered)


def merge_rows(
    files: Sequence[File],
    fingerprint: str,
    layout: Layout[_Entry],
    drawn: Container[int],
    entered: Mapping[int, _Entry],
) -> Merged[_Entry]:
    """Units in doubt are left out of `marks`."""
    merged: Merged[_Entry] = Merged()
    sources = dict.fromkeys(entered, "the audit's own entry")
    readings, doubted = dict(entered), set()
    for file in files:
        merged.rows_by_file.append(0)
        with file.named_in_errors():
            rows = list(_rows(file, layout, drawn, merged))
        for row, columns, filled in rows:
            where = f"{file.name}, row {row.number:,}"
            written = row.cell(columns[plain(layout.number)])
            ballot = plain_count(written)
            votes = ["" if cell == NOT_ASKED else cell for cell in map(row.cell, filled)]
            if not any(votes):
                merged.left_out.append((file.name, LeftOut(row.number, "not filled in", row.text)))
                continue
            try:
                _check_audit(row.cell(columns.get("audit")), fingerprint)
                if ballot is None or ballot not in drawn:
                    raise InputError(f"{layout.unit} {quoted(written)} is not on the list.")
                marks = layout.read(row, columns, ballot, votes)
            except InputError as error:
                merged.unknown.append(f"{where}: {error}")
                doubted.add(ballot)
                continue
            merged.rows_by_file[-1] += 1
            if readings.setdefault(ballot, marks) != marks:
                merged.conflicts.append(
                    f"{layout.number} {ballot:,}: {where} says {quoted(' / '.join(votes))}, "
                    f"which differs from {sources[ballot]}."
                )
                doubted.add(ballot)
            sources.setdefault(ballot, f"{where} ({quoted(' / '.join(votes))})")
    merged.marks = {b: m for b, m in readings.items() if b not in entered and b not in doubted}
    return merged


def _rows(
    file: File, layout: Layout[_Entry], drawn: Container[int], merged: Merged[_Entry]
) -> Iterator[tuple[Row, dict[str, int], list[int | None]]]:
    wanted = [plain(column.heading) for column in layout.filled]
    found = False
    for sheet in file.sheets:
        columns: dict[str, int] = {}
        for row in sheet.rows:
            names = {plain(cell): column for column, cell in enumerate(row.cells)}
            if plain(layout.number) in names and any(name.startswith("vote") for name in names):
                columns, found, header = names, True, row.number
                both = zip(wanted, layout.filled, strict=True)
                absent = [column for name, column in both if name not in names]
                absent = [column for column in absent if not column.is_optional]
            elif columns:
                # A jurisdiction's sheet has no column for a contest that it does not hold.
                unit = plain_count(row.cell(columns[plain(layout.number)]))
                for column in absent:
                    is_listed = unit is not None and unit in drawn and column.is_asked(unit)
                    if is_listed or not columns.keys() & wanted:
                        raise InputError(
                            f"Row {header:,}: no column {quoted(column.heading)}. "
                            "Is this sheet from another audit?"
                        )
                yield row, columns, [columns.get(name) for name in wanted]
            else:
                merged.left_out.append(
                    (file.name, LeftOut(row.number, "above the header", row.text))
                )
    if not found:
        raise InputError(
            f'This is not a tally sheet: it lacks the "{layout.number}" and "Vote:" columns. '
            "Fill in the sheet downloaded from this audit."
        )


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("’", "'").split())


def says_not_found(cell: str) -> bool:
    return bool(_NOT_FOUND.fullmatch(words(cell)))


def _check_audit(code: str, fingerprint: str) -> None:
    if code and code.casefold() != audit_code(fingerprint).casefold():
        raise InputError(f"this row is from another audit, {quoted(code)}.")


def _check_position(position: str, ballot: int, expected: str) -> None:
    is_same_number = plain_count(position) is not None and plain_count(position) == plain_count(
        expected
    )
    if position and position.casefold() != expected.casefold() and not is_same_number:
        raise InputError(
            f"ballot {ballot:,} is at position {expected}, not {quoted(position)}. "
            "Was one column sorted without the others?"
        )


def _marks(votes: list[str], contests: Sequence[SheetContest], ballot: int) -> Marks:
    lost = [says_not_found(vote) for vote in votes]
    if any(lost):
        if any(vote and not is_lost for vote, is_lost in zip(votes, lost, strict=True)):
            raise InputError("the ballot is marked not found, but also has a vote.")
        return None
    marks = []
    for vote, contest in zip(votes, contests, strict=True):
        is_held = contest.covers(ballot)
        marks.append(_choices(vote, contest) if vote or is_held else ())
        if marks[-1] and not is_held:
            raise InputError(f"{quoted(contest.name)} is not held in this ballot's jurisdiction.")
    return tuple(marks)


def _choices(vote: str, contest: SheetContest) -> Marked:
    keys = {str(index + 1): index for index in range(len(contest.candidates))}
    names = {plain(name): index for index, name in enumerate(contest.candidates)}
    known = names if any(name.isdigit() for name in names) else keys | names
    text = plain(vote)
    if text in known:
        return (known[text],)
    if words(vote) == "not listed":
        return "not listed"
    if _NO_VOTE.fullmatch(words(vote)) and not vote.startswith("-"):
        return ()
    for separator in ";+,":
        parts = [part.strip() for part in text.split(separator)]
        if all(part in known for part in parts):
            return tuple(sorted({known[part] for part in parts}))
    problem = f"{quoted(vote)} is not a choice" if vote else "nothing is filled in"
    raise InputError(
        f"{problem} for {quoted(contest.name)}. Write a candidate's name or number, "
        '"none", "not found", or "not listed" for a name on the ballot that the set-up lacks.'
    )
