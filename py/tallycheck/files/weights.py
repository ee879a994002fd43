"""A prior from a file: rows of tally and weight."""

from fractions import Fraction

from ..errors import InputError
from ..quantities import exact
from .reader import File
from .rows import read_count


def read_weights(file: File) -> dict[int, Fraction]:
    weights: dict[int, Fraction] = {}
    with file.named_in_errors():
        for row in file.sheets[0].rows:
            where = f"Row {row.number:,}"
            cells = [cell for cell in row.cells if cell]
            cells = cells[0].split() if len(cells) == 1 else cells
            is_heading = not weights and not cells[0].lstrip("+-.")[:1].isdigit()
            if is_heading or cells[0].startswith("#"):
                continue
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
