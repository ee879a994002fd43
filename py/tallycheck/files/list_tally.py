"""The tally sheet that Colorado's counties keep beside a ballot list.

It is a series of grids, each with a column for every draw and a row for every choice, and with
tables of totals between them.
"""

from dataclasses import dataclass, field

from .tables.rows import Row, Sheet, plain_count, words


@dataclass
class TallyGrid:
    """A table of totals is a grid with no draws."""

    header: Row
    draws: list[int]  # their columns
    total: int | None  # its column
    batches: Row | None = None
    positions: Row | None = None
    choices: list[Row] = field(default_factory=list)


def read_grids(sheet: Sheet) -> list[TallyGrid]:
    """Empty unless the sheet has this layout."""
    grids: list[TallyGrid] = []
    last_row = None
    for row in sheet.rows:
        label, titles = words(row.cell(0)), [words(cell) for cell in row.cells]
        draws = [c for c, cell in enumerate(row.cells) if c and plain_count(cell) is not None]
        if label in ("ballot number", "ballot #") and draws:
            total = next((c for c, title in enumerate(titles) if "total" in title), None)
            grids.append(TallyGrid(row, draws, total))
        elif titles[1:] in (["totals"], ["total"]):
            grids.append(TallyGrid(row, [], 1))
        elif last_row != row.number - 1 or not label or label.startswith(("total", "note")):
            continue  # a blank row ends a grid
        elif label == "batch":
            grids[-1].batches = row
        elif label in ("ballot position", "position"):
            grids[-1].positions = row
        else:
            grids[-1].choices.append(row)
        last_row = row.number
    return grids if any(grid.draws and grid.choices for grid in grids) else []
