"""Tells the places that are totals of other places, by their figures first and their names last."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from math import log2
from typing import Literal, NamedTuple

from ...errors import quoted
from .lines import ContestAsRead, PlaceNames
from .names import is_total_place

VotesByChoice = Mapping[str, int]
VotesByPlace = dict[PlaceNames, dict[str, int]]
# Small figures add up by chance. Two that match in the hundreds, such as 64 and 64, seldom do.
ENOUGH_BITS = 12
_SUSPICIOUS = 100  # votes, from which a single figure that equals a sum is worth a warning


class FoundTotal(NamedTuple):
    place: PlaceNames  # or the start of several, such as a whole county
    kind: Literal["named total", "equal to a sum", "total elsewhere", "too small", "doubtful"]
    stated: VotesByChoice
    parts: VotesByChoice

    @property
    def is_total(self) -> bool:
        return self.kind not in ("too small", "doubtful")


def bits(figures: Iterable[int]) -> float:
    """How unlikely it is that all of these figures match by chance."""
    return sum(log2(1 + figure) for figure in figures)


def summed(rows: Iterable[VotesByChoice]) -> dict[str, int]:
    total: dict[str, int] = {}
    for row in rows:
        for choice, votes in row.items():
            total[choice] = total.get(choice, 0) + votes
    return total


def _matches(stated: VotesByChoice, parts: VotesByChoice) -> bool:
    """A total may hold choices that no part of it lists, or a slip among large exact figures."""
    shared = [choice for choice in stated if choice in parts]
    equal = [stated[choice] for choice in shared if stated[choice] == parts[choice]]
    return any(equal) if len(equal) == len(shared) else bits(equal) >= 2 * ENOUGH_BITS


def _size(votes: VotesByChoice, beside: VotesByChoice) -> int:
    return sum(count for choice, count in votes.items() if choice in beside)


def _is_near(stated: VotesByChoice, parts: VotesByChoice) -> bool:
    return 20 * abs(_size(stated, parts) - _size(parts, stated)) <= _size(parts, stated)


def _named_totals(rows: VotesByPlace, named: Sequence[PlaceNames]) -> Iterator[FoundTotal]:
    """A total may be of all the rest, or of those since the last total, or up to the next."""
    runs: list[list[VotesByChoice]] = [[]]
    for place, votes in rows.items():
        if place in named:
            runs.append([])
        else:
            runs[-1].append(votes)
    sums = [summed(run) for run in runs]
    whole = summed(sums)
    for index, place in enumerate(named):
        stated = rows[place]
        options = [parts for parts in (whole, sums[index], sums[index + 1]) if parts]
        near = (parts for parts in options if _matches(stated, parts))
        exact = max(near, key=lambda o: sum(o.get(c) == n for c, n in stated.items()), default=None)
        if len(named) == 1:
            options = options[:1]
        parts = exact or min(options, key=lambda o: abs(_size(o, stated) - _size(stated, o)))
        is_small = 2 * _size(stated, parts) < _size(parts, stated)
        yield FoundTotal(place, "too small" if is_small else "named total", stated, parts)


def _closing_runs(places: Sequence[PlaceNames], rows: VotesByPlace) -> list[FoundTotal]:
    """Totals that each close a run of places, provided that no place is left over."""
    found: list[FoundTotal] = []
    run: dict[str, int] = {}
    length = 0
    for place in places:
        if length >= (1 if found else 2) and _matches(rows[place], run):
            found.append(FoundTotal(place, "equal to a sum", rows[place], run))
            run, length = {}, 0
        elif not length and len(found) > 1 and rows[place] == summed(f.parts for f in found):
            return [*found, FoundTotal(place, "equal to a sum", rows[place], rows[place])]
        else:
            run, length = summed((run, rows[place])), length + 1
    return found if len(found) > 1 or not length else []


def _unnamed_totals(rows: VotesByPlace) -> list[FoundTotal]:
    if len(rows) < 2:
        return []
    if found := _closing_runs(list(rows), rows) or _closing_runs(list(rows)[::-1], rows):
        return found
    largest = max(rows, key=lambda place: sum(rows[place].values()))
    top = rows[largest]
    # A total may be given twice: in a summary, and again below its parts.
    copies = [
        p
        for p in rows
        if _matches(rows[p], top) and sum(rows[p].values()) > 0.9 * sum(top.values())
    ]
    rest = summed(votes for place, votes in rows.items() if place not in copies)
    if len(rows) - len(copies) > 1 and _matches(rows[largest], rest):
        return [FoundTotal(place, "equal to a sum", rows[place], rest) for place in copies]
    if len(rows) - len(copies) > 1 and any(rest.get(c) == n >= _SUSPICIOUS for c, n in top.items()):
        return [FoundTotal(largest, "doubtful", top, rest)]
    # Two places with the same figures are no sum, unless one has no name.
    blank = [place for place in copies if not place[-1] and len(copies) == len(rows) == 2]
    return [FoundTotal(place, "equal to a sum", rows[place], rows[largest]) for place in blank]


def _totals_among(
    rows: VotesByPlace, kept: Collection[PlaceNames], proved: Collection[PlaceNames]
) -> list[FoundTotal]:
    named = [place for place in rows if place in proved or is_total_place(place[-1])]
    if len(named) < len(rows):
        # A town may bear the name that its county's total has in another contest.
        far = [f.place for f in _named_totals(rows, named) if not _is_near(f.stated, f.parts)]
        named = [place for place in named if place not in far or is_total_place(place[-1])]
    if len(named) == len(rows):  # a county that gives only its total is a place
        named.remove(max(named, key=lambda place: sum(rows[place].values())))
    unnamed = _unnamed_totals({place: rows[place] for place in rows if place not in named})
    found = [finding for finding in unnamed if finding.place not in kept]
    rest = {
        place: rows[place]
        for place in rows
        if all(f.place != place or not f.is_total for f in found)
    }
    # A row named like a total but too small to be one is a place, and counts toward real totals.
    small = [finding for finding in _named_totals(rest, named) if finding.kind == "too small"]
    found += [finding for finding in small if is_total_place(finding.place[-1])]
    for finding in _named_totals(rest, [p for p in named if all(f.place != p for f in small)]):
        if finding.kind == "named total" and not is_total_place(finding.place[-1]):
            is_equal = _matches(finding.stated, finding.parts)
            finding = finding._replace(kind="equal to a sum" if is_equal else "total elsewhere")
        found.append(finding)
    is_settled = any(f.is_total and _matches(f.stated, f.parts) for f in found)
    return [finding for finding in found if finding.kind != "doubtful" or not is_settled]


def find_totals(
    table: VotesByPlace, kept: Collection[PlaceNames] = (), proved: Collection[PlaceNames] = ()
) -> list[FoundTotal]:
    """Among the places of each county, then among the counties.

    Other contests have shown that those `kept` are real places, and those `proved` are totals.
    """
    findings: list[FoundTotal] = []
    while any(table):
        groups: dict[PlaceNames, VotesByPlace] = defaultdict(dict)
        for place, votes in table.items():
            groups[place[:-1]][place] = votes
        for rows in groups.values():
            found = _totals_among(rows, kept, proved)
            findings += found
            for finding in found:
                if finding.is_total:
                    del rows[finding.place]
        table = {parent: summed(rows.values()) for parent, rows in groups.items()}
    return findings


def sort_matches(
    tables: Sequence[VotesByPlace], findings: Sequence[list[FoundTotal]]
) -> tuple[set[PlaceNames], set[PlaceNames]]:
    """Of the places that equal a sum: those that may do so by chance, and those that cannot."""
    evidence: dict[PlaceNames, list[float]] = defaultdict(list)
    for finding in (f for found in findings for f in found if f.kind == "equal to a sum"):
        equal = (n for choice, n in finding.stated.items() if finding.parts.get(choice) == n)
        evidence[finding.place].append(bits(equal))
    lengths = {len(place) for place in evidence}
    seen = Counter(
        start
        for table in tables
        for start in {p[:n] for p, votes in table.items() if any(votes.values()) for n in lengths}
    )

    def is_proved(place: PlaceNames) -> bool:
        is_usual = 2 * len(evidence[place]) > seen[place]
        enough = (ENOUGH_BITS if place[-1] else 0) if is_usual else 2 * ENOUGH_BITS
        return sum(evidence[place]) >= enough

    proved = set(filter(is_proved, evidence))
    return evidence.keys() - proved, proved


def place_name(place: PlaceNames) -> str:
    return quoted(", ".join(filter(None, place))) if any(place) else "The row with no place"


def report(finding: FoundTotal, contest: ContestAsRead, names: Mapping[str, str]) -> None:
    where = place_name(finding.place)
    if finding.kind == "too small":
        contest.guesses.append(f"{where} is far below the sum of the others, so it was counted.")
        return
    if finding.kind == "doubtful":
        contest.warnings.append(
            f"{where} equals the sum of the other places for some choices only. It was counted; "
            "drop its rows if it is a total."
        )
        contest.doubts.append(f"{where} was counted as a place. Is it a total of the others?")
        return
    if finding.kind == "equal to a sum":
        contest.guesses.append(f"{where} equals the sum of other places, so it was left out.")
    if finding.kind == "total elsewhere":
        contest.guesses.append(f"{where} is a total in other contests, so it was left out.")
    wrong = [c for c, n in finding.stated.items() if c in names and finding.parts.get(c, n) != n]
    contest.note_total(not wrong)
    # A mistyped total is near its sum. A total that is far off suggests that rows were misread.
    if wrong and not _is_near(finding.stated, finding.parts):
        contest.doubts.append(f"{where} is far from the sum of the other places. Which is right?")
    contest.warnings += [
        f"The rows for {quoted(names[choice])} add up to {finding.parts[choice]:,}, but the "
        f"file's own totals give {finding.stated[choice]:,} ({where})."
        for choice in wrong
    ]
