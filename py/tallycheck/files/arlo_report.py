"""Arlo's audit report: named sections of CSV."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..errors import InputError, quoted
from .tables.as_written import tidied, written_rows
from .tables.reader import File
from .tables.rows import Row, read_count

NOT_FOUND_LABEL = "Ballots not found (counted for loser)"
_SECTION = re.compile(r"#{4,} *(.*?) *#{4,}")


@lru_cache(maxsize=4096)
def plain_name(text: str) -> str:
    """Arlo keeps stray spaces in contests' and candidates' names. No result depends on them."""
    return re.sub(r" ?([,;]) ?", r"\1 ", " ".join(tidied(text).split())).strip()


@lru_cache(maxsize=1024)
def _key(column: str) -> str:
    return plain_name(column).casefold()


@dataclass(frozen=True)
class Record:
    """One row, by its section's column names."""

    number: int
    cells: dict[str, str]
    written: dict[str, str]  # the same cells before they were tidied

    def as_written(self, column: str) -> str:
        written = self.written.get(_key(column), "")
        return written if tidied(written) == tidied(self.get(column)) else self.get(column)

    def get(self, column: str) -> str:
        return self.cells.get(_key(column), "")

    def has(self, column: str) -> bool:
        return _key(column) in self.cells

    def where(self, column: str) -> str:
        return f"Row {self.number:,}, {column}"

    def text(self, column: str) -> str:
        if not self.get(column):
            raise InputError(f"{self.where(column)}: the report gives no value.")
        return self.get(column)

    def count(self, column: str) -> int:
        return read_count(self.text(column), self.where(column))

    def choice(self, column: str, *allowed: str) -> str:
        for value in allowed:
            if self.get(column).casefold() == value.casefold():
                return value
        raise InputError(
            f"{self.where(column)}: expected {' or '.join(allowed)}, "
            f"not {quoted(self.get(column))}."
        )

    def votes(self, column: str) -> dict[str, int]:
        """`name: 600; name: 400`. Names may hold ; and : themselves."""
        text, votes, position = self.text(column), {}, 0
        for match in re.finditer(r": (\d{1,15})(?:; |$)", text):
            name = plain_name(text[position : match.start()])
            if name in votes:
                raise InputError(f"{self.where(column)}: {quoted(name)} is named twice.")
            votes[name], position = int(match[1]), match.end()
        if position != len(text):
            raise InputError(f"{self.where(column)}: cannot read votes in {quoted(text)}.")
        return votes

    def tickets(self, column: str) -> list[tuple[int, str]]:
        """`Round 1: 0.1, 0.2, Round 2: 0.6`, as (round, ticket)."""
        found, number = [], 0
        for part in filter(None, self.get(column).split(",")):
            match = re.fullmatch(r"(?:Round (\d{1,4}): *)?(\S+)", part.strip(), re.IGNORECASE)
            if not match or not (number := int(match[1] or number)):
                raise InputError(f"{self.where(column)}: cannot read the ticket {quoted(part)}.")
            found.append((number, match[2]))
        return found


def _section_name(row: Row) -> str | None:
    match = _SECTION.fullmatch(row.text[:100]) if sum(map(bool, row.cells)) == 1 else None
    return match[1].upper() if match else None


def is_arlo_report(file: File) -> bool:
    return any(_section_name(row) for row in file.sheets[0].rows[:20])


def read_sections(file: File) -> dict[str, list[Record]]:
    sections: dict[str, list[Record]] = {}
    current: list[Record] = []
    header: list[str] | None = None
    written = written_rows(file)
    for row in file.sheets[0].rows:
        if name := _section_name(row):
            if name in sections:
                raise InputError(f"Row {row.number:,}: the section {quoted(name)} appears twice.")
            current = sections[name] = []
            header = None
        elif header is None:
            header = [_key(cell) for cell in row.cells]
        else:
            cells, as_written = (
                {key: source.cell(column) for column, key in enumerate(header)}
                for source in (row, written.get(row.number, row))
            )
            current.append(Record(row.number, cells, as_written))
    return sections
