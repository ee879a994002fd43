"""Sheets of text cells, and the limits on them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, quoted
from ...quantities import grouped_number, has_ambiguous_dot

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_FILE_ROWS = 1_000_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 16_384
_DIGIT = re.compile(r"\d")


class Formatted(str):
    """A number or date as its cell shows it. A count is read from what the cell stores."""

    stored: str

    @classmethod
    def of(cls, shown: str, stored: str) -> "Formatted":
        text = cls(shown)
        text.stored = stored
        return text


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]  # trimmed, and without empty ones at the end

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return ", ".join(cell for cell in self.cells if cell)[:120]


@dataclass
class Sheet:
    """Holds only the rows that are not blank."""

    name: str
    rows: list[Row] = field(default_factory=list)
    separator: str | None = None  # None in a workbook
    notices: list[str] = field(default_factory=list)
    # By row number and column: the text of the merged cell that reaches down over this one.
    merged: dict[tuple[int, int], str] = field(default_factory=dict)
    size: int = 0

    def put(self, row: Row, column: int, text: str) -> None:
        if text or column < len(row.cells):
            missing = max(0, column + 1 - len(row.cells))
            self.size += missing
            if self.size > MAX_CELLS:
                raise InputError(f"Row {row.number:,}: a file may hold {MAX_CELLS:,} cells.")
            row.cells.extend([""] * missing)
            row.cells[column] = text
            while row.cells and not row.cells[-1]:
                row.cells.pop()

    def add(self, number: int, cells: list[str]) -> None:
        self.size += len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if self.size > MAX_CELLS or len(cells) > MAX_COLUMNS:
            raise InputError(
                f"Row {number:,}: a file may hold at most {MAX_COLUMNS:,} columns "
                f"and {MAX_CELLS:,} cells."
            )
        if cells:
            if len(self.rows) >= MAX_FILE_ROWS:
                raise InputError(f"The file has more than {MAX_FILE_ROWS:,} rows, the limit.")
            self.rows.append(Row(number, cells))


class LeftOut(NamedTuple):
    row: int
    reason: str
    text: str


def words(text: str) -> str:
    """Lower-case words, for matching headers however they are spelt."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text[:200]).replace("#", " # ")
    return " ".join(re.findall(r"[^\W_]+|#", spaced.casefold()))


def column_letter(column: int) -> str:
    before = column_letter(column // 26 - 1) if column >= 26 else ""
    return before + chr(ord("A") + column % 26)


def chosen_column(titles: list[str], role: str, choice: str) -> int | None:
    """By title, letter or number; "@3" is the third whatever the titles, and "none" is None."""
    wanted, columns = choice.strip().casefold(), range(len(titles))
    named = [c for c in columns if wanted in (titles[c].casefold(), f"@{c + 1}")]
    placed = [c for c in columns if wanted in (column_letter(c).casefold(), str(c + 1))]
    if len(named) == 1 or (placed and not named):
        return (named or placed)[0]
    if wanted == "none":
        return None
    problem = "names several columns" if named else "is not a column"
    listed = ", ".join(map(quoted, titles[:30]))
    raise InputError(f"{quoted(choice)} {problem}. The columns are {listed}.", f"{role}_column")


def plain_count(text: str) -> int | None:
    """The whole number in a cell, such as 1,234 or 25.0, or None."""
    text = text.stored if isinstance(text, Formatted) else text
    if not text.isdecimal() and not _DIGIT.search(text):
        return None
    count = grouped_number(text)
    if count is None and not has_ambiguous_dot(text):
        match = re.fullmatch(r"['+]?(.+?)(?:[.,]0+)?", text[:50])
        count = grouped_number(match[1]) if match else None
    return count


def read_count(text: str, where: str, dots_group: bool | None = None) -> int:
    """`where` begins any message. `dots_group` is None where the user has no such option."""
    text = text.stored if isinstance(text, Formatted) else text
    count = plain_count(text)
    if count is not None:
        return count
    if has_ambiguous_dot(text):
        if dots_group:
            return int(text.replace(".", ""))
        remedy = (
            "Write it without the dot."
            if dots_group is None
            else "If dots separate thousands in this file, say so (--dots-group-thousands)."
        )
        raise InputError(
            f"{where}: {quoted(text)} could be a fraction or {text.replace('.', '')}. {remedy}",
            "dots_group_thousands",
        )
    raise InputError(f"{where}: {_why_no_count(text)}")


def _why_no_count(text: str) -> str:
    shown = quoted(text)
    if not text:
        return "the count is empty. Fill it in, with 0 if there are none."
    if re.fullmatch(r"[-\u2212\u2013]\s*[\d.,]+|\([\d.,]+\)|[\d.,]+-", text):
        return f"{shown} is negative, and a count cannot be."
    if re.fullmatch(r"\d*[.,]\d+|[\d,]+\.\d+|\d+ \d+/\d+", text):
        return f"{shown} is a fraction, and a count must be a whole number."
    lost = r"#.*|=.*|[\d.,]+[eE][+-]?\d+|\d+[-/:]\d+.*|\d+-[A-Za-z]{3}.*|[A-Za-z]{3}-\d+"
    if re.fullmatch(lost, text):
        return (
            f"{shown} is not a count. A spreadsheet seems to have turned it into a date, an "
            "error or a rounded number. Put the count back from the original."
        )
    return f"{shown} is not a whole number."
