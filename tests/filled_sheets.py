"""Fills in a blank tally sheet, as a board would."""

from collections.abc import Mapping, Sequence

from tallycheck.files.tables.csv_text import csv_text
from tallycheck.files.tables.reader import File
from tallycheck.files.tables.rows import plain_count
from tallycheck.files.tally_sheets import READ_BY, SheetLayout, SheetLine, SheetReading, plain


def filled_sheet(
    blank: str,
    layout: SheetLayout,
    readings: Mapping[int, Mapping[int, SheetReading]],
    members: Sequence[str],
) -> str:
    """`readings` are by unit, and then by contest. A row with no reading stays blank."""
    header, *rows = File("sheet.csv", blank.encode()).sheets[0].rows
    columns = {plain(cell): column for column, cell in enumerate(header.cells)}
    filled = [list(header.cells)]
    for row in rows:
        line, cells = SheetLine(row, columns), list(map(row.cell, range(len(header.cells))))
        unit = plain_count(line.cell(layout.number)) or 0
        if written := layout.write(line, readings.get(unit, {})):
            if plain(READ_BY) in columns:  # An older audit's sheet lacks it.
                written[READ_BY] = " & ".join(members)
            for heading, text in written.items():
                cells[columns[plain(heading)]] = text
        filled.append(cells)
    return csv_text(filled)
