"""A prior from a file: rows of tally and weight."""

from fractions import Fraction

from ..errors import InputError
from ..quantities import exact
from .tables.reader import File
from .tables.rows import Row, read_count, words


def read_weights(file: File) -> dict[int, Fraction]:
    weights: dict[int, Fraction] = {}
    named: list[int] = []
    with file.named_in_errors():
        for row in file.sheets[0].rows:
            where = f"Row {row.number:,}"
            filled = [cell for cell in row.cells if cell]
            if filled[0].startswith("#"):
                continue
            if not weights and not any(cell.lstrip("+-.")[:1].isdigit() for cell in filled[:2]):
                named = _named_columns(row) or named
                continue
            cells = [row.cell(column) for column in named] or filled
            cells = cells[0].split() if len(cells) == 1 else cells
            if len(cells) != 2:
                raise InputError(f"{where}: a prior's row holds a tally and a weight.", "prior")
            tally = read_count(cells[0], where)
            weight = exact(cells[1], "prior", f"{where}: the prior's weight")
            if weight < 0 or tally in weights:
                fault = "a negative weight" if weight < 0 else f"the tally {tally:,} twice"
                raise InputError(f"{where}: the prior has {fault}.", "prior")
            weights[tally] = weight
        if not weights:
            raise InputError("The prior has no rows of tally and weight.", "prior")
    return weights


def _named_columns(header: Row) -> list[int]:
    names = [words(cell) for cell in header.cells]
    wanted = (("tally", "votes", "x"), ("weight", "probability", "prior"))
    found = [names.index(name) for choices in wanted for name in choices if name in names]
    return found if len(found) == 2 else []
