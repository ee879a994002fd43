"""Parts a sheet that holds several tables, one below another."""

from dataclasses import replace

from ..tables.rows import Row, Sheet, plain_count

Header = tuple[tuple[str, ...], ...]


def stacked_tables(sheet: Sheet) -> list[Sheet]:
    """A table that goes on under the same header, as on a new page, stays one."""
    runs: list[tuple[list[Row], list[Row]]] = [([], [])]
    for row in sheet.rows:
        head, body = runs[-1]
        if any(plain_count(cell) is not None for cell in row.cells[1:]):
            body.append(row)
        elif body:
            runs.append(([row], []))
        else:
            head.append(row)
    tables: dict[Header, list[Row]] = {}
    rows = tables[_header(runs[0][0])] = [*runs[0][0], *runs[0][1]]
    for head, body in runs[1:]:
        header = _header(head)
        if not body or not any(len(set(cells) - {""}) > 1 for cells in header):
            rows += [*head, *body]
        elif known := next((h for h in tables if _goes_on(h, header)), None):
            rows = tables[known]
            rows += body
        else:
            rows = tables[header] = [*head, *body]
    return [replace(sheet, rows=rows) for rows in tables.values()]


def _goes_on(known: Header, header: Header) -> bool:
    """Contests may share their choices, as measures do, so a title above them must be known too."""
    titles = {cell for cells in known for cell in cells}
    return known[-1:] == header[-1:] and all(titles.issuperset(cells) for cells in header)


def _header(head: list[Row]) -> Header:
    return tuple(tuple(row.cells[1:]) for row in head if len(row.cells) > 1)
