"""The state's results, activity and state workbooks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from ...errors import InputError
from ..tables.reader import File
from ..tables.rows import MAX_FILE_ROWS
from ..tables.workbooks import refuse_many_cells, refusing_damage
from ..tables.xlsx_package import Package
from .cells import CardId, count, county_key, decimal, plain_id, signed
from .exports import SIZES, Statement, WorkbookDraw

_Rows = list[list[str]]
_BLANKS = ("no data", "end of worksheet")


@dataclass
class Workbook:
    statements: list[Statement] = field(default_factory=list)
    sheets: dict[str, list[WorkbookDraw]] = field(default_factory=dict)  # by title
    titles: dict[str, str] = field(default_factory=dict)  # by contest, if there is an index


def read_state(file: File) -> tuple[str, str]:
    """The seed, and the election's name. Either may be empty."""
    rows = [row for _, rows in _sheets(file, 2, 30) for row in rows if row]
    seeds = (row[1] for row in rows if row[0] == "Audit Random Seed" and row[1:])
    return next(seeds, ""), next((row[0] for row in rows if "Election - " in row[0]), "")


def read_results(file: File) -> Workbook:
    """Also reads an activity workbook, which has no summary and no random numbers."""
    book = Workbook()
    for title, rows in _sheets(file, None, MAX_FILE_ROWS):
        try:
            for _, row in _records(rows, "sheet name"):
                book.titles[row["contest name"]] = row["sheet name"]
            summary = _records(rows, "risk measurement %")
            book.statements += [_statement(file.name, row, line) for line, row in summary]
            if drawn := [_drawn(row, line) for line, row in _records(rows, "db id")]:
                book.sheets[title] = drawn
        except KeyError as error:
            raise InputError(f"Sheet {title}: the column {error} is missing.") from None
        except InputError as error:
            raise InputError(f"Sheet {title}: {error}") from None
    return book


def _statement(source: str, row: dict[str, str], line: int) -> Statement:
    return Statement(
        source,
        row["contest"],
        targeted=row["targeted"].lower() == "yes",
        cards=count(row["ballot count"], line),
        margin=count(row["min margin"], line),
        risk_limit=round(decimal(row["audit risk limit %"], line, 0, 100) / 100, 10),
        gamma=decimal(row["gamma"], line, 1, 100),
        audited=count(row["audited sample count"], line),
        counts={size: count(row[f"disc {size:+}"], line) for size in SIZES},
        says_met=row["risk limit met?"].lower() == "yes",
        risk_percent=decimal(row["risk measurement %"], line, -1, 1e9),
    )


def _drawn(row: dict[str, str], line: int) -> WorkbookDraw:
    parts = [row["scanner id"], row["batch id"], row["record id"]]
    imprint = plain_id("-".join(parts) if all(parts) else row["imprinted id"])
    number, size = row.get("random number"), row["discrepancy"]
    return WorkbookDraw(
        count(number, line) if number else None,
        CardId(county_key(row["county"]), imprint),
        row["db id"],
        signed(size, line) if size else None,
        count(row.get("multiplicity") or "0", line),
    )


def _records(rows: _Rows, heading: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows under the header that has this heading, which may follow title rows."""
    for at, row in enumerate(rows[:6]):
        if heading in (head := [cell.lower() for cell in row]):
            for line, cells in enumerate(rows[at + 1 :], at + 2):
                if any(cells[1:]):
                    yield line, dict(zip(head, cells + [""] * len(head), strict=False))
            return


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = "" if value is None else str(value).strip()
    return "" if text.lower() in _BLANKS else text


def _sheets(file: File, most_sheets: int | None, most_rows: int) -> list[tuple[str, _Rows]]:
    sheets, cells = [], 0
    with refusing_damage():
        for sheet in Package(file.data).workbook().worksheets[:most_sheets]:
            sheet.reset_dimensions()
            rows = []
            for row in islice(sheet.iter_rows(values_only=True), most_rows):
                refuse_many_cells(cells := cells + len(row))
                rows.append(list(map(_text, row)))
            sheets.append((sheet.title.strip(), rows))
    return sheets
