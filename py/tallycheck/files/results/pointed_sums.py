"""Adds up the figures that a person points at, and asks if some seem to be counted twice."""

from collections import defaultdict
from collections.abc import Sequence

from ...errors import InputError, quoted
from ...garbage_collector import collector_paused
from ..tables.rows import LeftOut, Sheet, plain_count, read_count
from .lines import ContestAsRead, Line, SetAside
from .names import is_any_contests_choice, is_no_candidate, name_key
from .pointed import Figure, PointedCells, Pointing, find_figures, refuse_half_pointed

_MOST_DOUBTS = 5


@collector_paused()
def read_pointed(
    sheets: Sequence[tuple[str, Sheet]], pointing: Pointing, blank_as_zero: bool | None
) -> tuple[list[ContestAsRead], list[LeftOut]]:
    refuse_half_pointed(pointing)
    found = PointedCells()
    for name, sheet in sheets:
        find_figures(sheet, name if len(sheets) > 1 else "", pointing, found)
    offices: dict[str, list[Figure]] = defaultdict(list)
    for figure in found.figures:
        offices[name_key(figure.office)].append(figure)
    contests = []
    for figures in offices.values():
        contest = _contest(figures, blank_as_zero)
        contest.seats = found.seats.get(contest.name)
        doubts = [*contest.doubts, *_two_contests(figures), *found.doubts[contest.name]]
        contest.doubts = doubts[:_MOST_DOUBTS]
        contests.append(contest)
    if not any(contest.votes for contest in contests):
        way = "below" if pointing.across else "beside"
        raise InputError(
            f"No choice's name has a count {way} it in those cells. Check the cells, and which "
            "way the names run (--across, --no-across).",
            "vote_cells",
        )
    return [contest for contest in contests if contest.votes], found.left_out


def _contest(figures: Sequence[Figure], blank_as_zero: bool | None) -> ContestAsRead:
    contest = ContestAsRead(figures[0].office)
    by_name: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        by_name[contest.counted_as.setdefault(name_key(figure.name), figure.name)].append(figure)
    doubled = []
    for name, own in by_name.items():
        fewest = min((figure.total_marks for figure in own if figure.text), default=0)
        parts = [figure for figure in own if figure.total_marks == fewest]
        counts = [_count(contest, name, figure, blank_as_zero) for figure in parts]
        if is_no_candidate(name):
            contest.set_aside.append(SetAside(name, sum(counts), "not a candidate"))
            continue
        contest.votes[name] = sum(counts)
        _check_totals(contest, name, [f for f in own if f.total_marks > fewest and f.text])
        if sum(counts):
            doubled.append(parts[counts.index(max(counts))] if _holds_its_sum(counts) else None)
    if doubled and doubled[0] and all(doubled):
        contest.doubts.append(
            f"{doubled[0].where} equals the rest of that choice's figures, and each choice has "
            "such a cell. Is it a total, counted twice? If so, point at the totals alone."
        )
    if blanks := sum(not line.votes for line in contest.lines) * (blank_as_zero is None):
        contest.warnings.append(f"Empty counts were read as 0: {blanks:,} of them.")
    faults = (fault for name, fault in contest.unread.values() if name in contest.votes)
    contest.problem = next(faults, None)
    return contest


def _two_contests(figures: Sequence[Figure]) -> list[str]:
    """A primary lists an office once for each party, with other names each time."""
    stretches: dict[int, list[Figure]] = defaultdict(list)
    for figure in figures:
        if not is_no_candidate(figure.name) and not is_any_contests_choice(figure.name):
            stretches[figure.stretch].append(figure)
    seen: set[str] = set()
    for held in stretches.values():
        names = {name_key(figure.name) for figure in held}
        if seen and seen.isdisjoint(names):
            return [
                f"The office comes again at {held[0].where}, with other names. Is this one "
                "contest? If not, point at one part at a time."
            ]
        seen |= names
    return []


def _count(contest: ContestAsRead, name: str, figure: Figure, blank_as_zero: bool | None) -> int:
    line = Line(figure.row, contest.name, name, (), figure.text)
    contest.lines.append(line)
    if not figure.text and blank_as_zero is not False:
        return 0
    try:
        return read_count(figure.text, f"Cell {figure.where}")
    except InputError as error:
        contest.unread[id(line)] = name, str(error)
        return 0


def _holds_its_sum(counts: Sequence[int]) -> bool:
    return len(counts) > 1 and 2 * max(counts) == sum(counts)


def _check_totals(contest: ContestAsRead, name: str, totals: Sequence[Figure]) -> None:
    """Cells labelled as totals are not counted beside their parts, but must bear them out."""
    if not totals:
        return
    stated, votes = [plain_count(figure.text) or 0 for figure in totals], contest.votes[name]
    agrees = votes == max(stated) or (votes == sum(stated) and not _holds_its_sum(stated))
    contest.note_total(agrees)
    if not agrees:
        largest = totals[stated.index(max(stated))]
        contest.doubts.append(
            f"The figures for {quoted(name)} add up to {votes:,}, but the total in {largest.where} "
            f"is {quoted(largest.text)}. Which is right? To use the totals, point at them alone."
        )
