"""Retrieval lists and tally sheets as HTML, for the page to print and for the packets."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from ..audit.retrieval import Pull
from ..audit.setup import Setup
from .lists import PLACES, note
from .wording import pull_json
from .worklist import Worklist

Paper = Literal["retrieval", "tally"]

# As many columns as fit beside a location on A4 or Letter, for ticks and for counts.
_MOST_COLUMNS = {"ballot": 12, "batch": 6}
_STYLE = """
.paper { font: 9.5pt/1.25 system-ui, Arial, sans-serif; color: #000 }
.paper table { width: 100%; border-collapse: collapse }
.paper table + table { break-before: page }
.paper tr { break-inside: avoid }
.paper :is(th, td) { padding: 1.4mm 1.2mm; border: 1px solid #666; text-align: left;
  background: none; overflow-wrap: anywhere }
.paper th { vertical-align: bottom; font-size: 8.5pt }
.paper .short { width: 1%; min-width: 13mm; overflow-wrap: normal }
.paper .wide { padding-inline: 0; border: 0 }
.paper .contest { text-align: center; border-inline: 2px solid #000 }
.paper .first { border-left: 2px solid #000 }
.paper .ballot { width: 8mm; padding-inline: 0; text-align: center }
.paper .batch { width: 19mm }
.paper td.batch, .paper tfoot td { height: 9mm }
.paper th.ballot span { display: inline-block; max-height: 30mm; width: max-content;
  writing-mode: vertical-rl; transform: rotate(180deg); text-align: left; line-height: 1.05 }
.paper i { display: inline-block; width: 4mm; height: 4mm; border: 1px solid #000;
  vertical-align: middle }
.paper small { display: block }
.paper .signed { display: flex; gap: 4mm; margin: 8mm 0 0; font-size: 8pt }
.paper .signed span { flex: 1; border-top: 1px solid #000 }
"""
_SIGNED = (
    '<p class="signed"><span>Board member: name</span><span>Signature</span><span>Date</span></p>'
)
_OTHER_NAME = (
    "<small>If a ballot is marked for a name that is printed on it but has no column here, write "
    "“not listed” and the name in its row, and tell the office.</small>"
)


class _Column(NamedTuple):
    contest: int | None  # None if it is about the whole ballot or batch
    title: str


def printed(work: Worklist, pulls: Sequence[Pull], papers: Sequence[Paper]) -> str:
    """Each board's pages come together, and every page names the audit and the board."""
    tables = []
    for _, group in groupby(pulls, lambda pull: pull.team):
        own = list(group)
        if "retrieval" in papers:
            tables.append(_table(work, own, "retrieval", [_Column(None, "Pulled")]))
        if "tally" in papers:
            parts = list(_parts(work.audit.setup, own))
            for number, columns in enumerate(parts, 1):
                part = f", part {number} of {len(parts)}" if len(parts) > 1 else ""
                tables.append(_table(work, own, "tally", columns, part))
    return f'<style>{_STYLE}</style><div class="paper">{"".join(tables)}</div>'


def document(title: str, body: str) -> str:
    """A file that loads nothing."""
    return (
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{_escaped(title)}</title><style>@page {{ margin: 15mm 14mm 17mm; @bottom-right "
        '{ content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif } }'
        f"@media screen {{ table {{ margin-bottom: 2em }} }}</style>{body}</html>"
    )


def _parts(setup: Setup, pulls: Sequence[Pull]) -> Iterator[list[_Column]]:
    """A contest is split between parts only if it is too wide for one."""
    is_batch, most = setup.units.noun == "batch", _MOST_COLUMNS[setup.units.noun] - 1
    lost = _Column(None, "Not found")
    part = [_Column(None, "Ballots counted")] if is_batch else []
    for index, contest in enumerate(setup.contests):
        if not any(index in pull.contests for pull in pulls):
            continue
        titles = [*contest.candidates, *([] if is_batch else ["No valid vote"])]
        if is_batch and contest.cards:
            titles.insert(0, "Cards with this contest")
        if part and part[-1].contest is not None and len(part) + len(titles) > most:
            yield [*part, lost]
            part = []
        for title in titles:
            if len(part) == most:
                yield [*part, lost]
                part = []
            part.append(_Column(index, title))
    yield [*part, lost]


def _table(
    work: Worklist, pulls: Sequence[Pull], paper: Paper, columns: list[_Column], part: str = ""
) -> str:
    audit, setup = work.audit, work.audit.setup
    ballots = [pull_json(audit, pull) for pull in pulls]
    # The banner names the jurisdiction.
    places = [place for place in PLACES[1:] if any(ballot.get(place) for ballot in ballots)]
    width, is_tally = len(places) + 1 + len(columns), paper == "tally"
    styles = [
        setup.units.noun
        + (" first" if at == 0 or column.contest != columns[at - 1].contest else "")
        for at, column in enumerate(columns)
    ]

    def blank(column: _Column, pull: Pull) -> str:
        if column.contest is not None and column.contest not in pull.contests:
            return "n/a"
        return "<i></i>" if setup.units.noun == "ballot" or column is columns[-1] else ""

    rows = []
    for pull, ballot in zip(pulls, ballots, strict=True):
        cells = [f"<td>{_escaped(str(ballot.get(place, '')))}</td>" for place in places]
        draws = ", ".join(map(str, pull.draws))
        cells.append(f"<td>{draws}<small>{_escaped(note(audit, pull))}</small></td>")
        rows.append(_row(cells, _cells("td", styles, (blank(c, pull) for c in columns))))

    headings = [
        f'<th class="{"short" if place in ("position", "tabulator") else ""}">{place.title()}</th>'
        for place in places
    ]
    titles = (f"<span>{_escaped(column.title)}</span>" for column in columns)
    head = _across(width, _banner(work, pulls[0], paper, part))
    head += _contest_row(setup, columns, len(places) + 1) if is_tally else ""
    head += _row([*headings, "<th>Draw</th>"], _cells("th", styles, titles))
    signatures, foot = _across(width, (_OTHER_NAME if is_tally else "") + _SIGNED * 2), ""
    if is_tally:  # a browser repeats the foot on every page
        label = f'<th colspan="{len(places) + 1}">Total on this page{_counting(setup)}</th>'
        foot = (
            f"<tfoot>{_row([label], _cells('td', styles, [''] * len(styles)))}{signatures}</tfoot>"
        )
    else:
        rows.append(signatures)
    return f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody>{foot}</table>"


def _counting(setup: Setup) -> str:
    """A round's totals count draws, not ballots."""
    repeats = setup.replacement and not setup.compares
    return "<small>Count a ballot once for each of its draws.</small>" if repeats else ""


def _banner(work: Worklist, pull: Pull, paper: Paper, part: str) -> str:
    setup = work.audit.setup
    title = "Tally sheet" if paper == "tally" else "Retrieval list"
    span = f"round {work.round}" if work.round else f"draws 1 to {work.through}"
    code = " ".join(setup.fingerprint[at : at + 4] for at in range(0, 16, 4))
    text = f"{title}: {pull.team}{part} · {setup.source['title']}, {span} · {code}"
    return f"<b>{_escaped(text)}</b>"


def _contest_row(setup: Setup, columns: list[_Column], before: int) -> str:
    cells = [f'<td colspan="{before}" class="wide"></td>']
    for index, group in groupby(columns, lambda column: column.contest):
        span = len(list(group))
        if index is None:
            cells.append(f'<td colspan="{span}" class="wide"></td>')
            continue
        contest = setup.contests[index]
        several = f" (up to {contest.votes_allowed})" if contest.votes_allowed > 1 else ""
        cells.append(f'<th colspan="{span}" class="contest">{_escaped(contest.name)}{several}</th>')
    return _row(cells)


def _escaped(text: str) -> str:
    """For text between tags. The page's Python is built without the `html` package."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _cells(tag: str, styles: list[str], contents: Iterable[str]) -> list[str]:
    both = zip(styles, contents, strict=True)
    return [f'<{tag} class="{style}">{content}</{tag}>' for style, content in both]


def _row(*groups: list[str]) -> str:
    return f"<tr>{''.join(cell for cells in groups for cell in cells)}</tr>"


def _across(width: int, content: str) -> str:
    return f'<tr><td colspan="{width}" class="wide">{content}</td></tr>'
