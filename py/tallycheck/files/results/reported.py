"""Reported results, in any layout, added up by contest."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError, quoted
from ...garbage_collector import collector_paused
from ..tables.reader import File
from ..tables.rows import LeftOut, read_count
from .choices import Choices, lookalikes, not_choices, recurring_names
from .doubts import doubt_the_partyless, doubts_about
from .layouts import extract
from .lines import ContestAsRead, Extract, Line, PlaceNames, SetAside
from .names import is_any_contests_choice, is_no_candidate, is_total_place, name_key
from .parties import guess_primary, is_party
from .places import FoundTotal, VotesByPlace, find_totals, place_name, report, sort_matches


class ParsedResults(NamedTuple):
    contests: list[ContestAsRead]
    source: Extract
    by_party: bool
    guesses: list[str]


@dataclass
class _Draft:
    contest: ContestAsRead
    lines: list[Line]
    choices: Choices


@collector_paused()
def read_results(
    file: File,
    by_party: bool | None = None,
    chosen: Mapping[str, str | None] | None = None,
    blank_as_zero: bool | None = None,
    keep_rows: Collection[int] | Callable[[str], Collection[int]] = (),
    may_be_mended: bool = False,
) -> ParsedResults:
    """`by_party` splits each office by party, as in a primary. None leaves a choice to be guessed.

    A place with a row in `keep_rows` is counted even if it looks like a total. Sheets repeat row
    numbers, so it may be a function of the contest's name. With `may_be_mended`, a file's only
    contest is returned even if it has a problem.
    """
    with file.named_in_errors():
        source, guess = extract(file, chosen or {}), None
        about = f"{file.name} {source.title}"
        is_primary = by_party is None and "primary" in about.casefold()
        if by_party is None and source.splits_by_party:
            by_party, guess = guess_primary(about, source.lines)
        drafts = _drafts(source, bool(by_party))
        tables = [draft.choices.table for draft in drafts]
        unread = [_read_counts(draft) for draft in drafts]
        first_look = [find_totals(table) for table in tables]
        by_chance, proved = sort_matches(tables, first_look)
        for draft, first in zip(drafts, first_look, strict=True):
            findings = first
            if by_chance or proved:
                findings = find_totals(draft.choices.table, by_chance, proved)
            draft.contest.guesses += [
                f"{place_name(finding.place)} equals the sum of other places, but that may be "
                "chance, so it was counted."
                for finding in first
                if finding.place in by_chance
            ]
            kept = keep_rows(draft.contest.name) if callable(keep_rows) else keep_rows
            _drop_totals(draft, findings, kept)
        recurring = recurring_names([draft.choices for draft in drafts])
        for draft, lines in zip(drafts, unread, strict=True):
            _choose(draft, recurring)
            _judge_unread(draft, lines, blank_as_zero)
            draft.contest.lines, draft.contest.counted_as = draft.lines, draft.choices.names
            _ask(draft.contest, source, is_primary)
        if by_party:
            doubt_the_partyless([draft.contest for draft in drafts])
        contests = [d.contest for d in drafts if d.contest.votes or d.contest.problem]
        for draft in drafts:
            if not (draft.contest.votes or draft.contest.problem):
                source.left_out += draft.contest.left_out
        if not contests:
            raise InputError("The file names no candidates.")
        if len(contests) == 1 and contests[0].problem and not may_be_mended:
            raise InputError(contests[0].problem)
        return ParsedResults(contests, source, bool(by_party), [guess] if guess else [])


def _ask(contest: ContestAsRead, source: Extract, is_primary: bool) -> None:
    contest.doubts += doubts_about(contest, source.marks_choices, is_primary)
    if contest.doubts and contest.own_totals == "agree":
        contest.own_totals = "absent"  # they would agree under a wrong reading too


def _drafts(source: Extract, by_party: bool) -> list[_Draft]:
    drafts: dict[tuple[str, str], _Draft] = {}
    times: dict[tuple[object, ...], int] = defaultdict(int)
    split: set[tuple[str, str]] = set()
    for line in source.lines:
        party = line.party if by_party else ""
        key = name_key(line.contest), name_key(party)
        if key not in drafts:
            name = ", ".join(filter(None, (line.contest, party)))
            contest = ContestAsRead(name, seats=source.seats.get(line.contest))
            contest.own_totals = source.own_totals.get(line.contest, "absent")
            contest.doubts = source.doubts + source.questions.get(line.contest, [])
            contest.needs = source.needs.get(line.contest, "")
            contest.ranked = line.contest in source.ranked
            office = line.contest.partition(", District ")[0]
            drafts[key] = _Draft(contest, [], Choices(office, {}, set(), {}))
        if source.marks_choices:  # the file's mark shows a real choice, as a party would
            drafts[key].choices.with_party.add(name_key(line.choice))
        # A town and its county's total may share a name, and must not become one place.
        figure = key, line.choice, line.party, line.place
        times[figure] += 1
        if times[figure] > 1:
            drafts[key].contest.repeated.add(name_key(line.choice))
        is_again = times[figure] > 1 and bool(line.place)
        if is_again and not is_total_place(line.place[-1]):
            split.add(key)
        # Where places have several rows, their total has as many, and those are added up.
        if is_again and not (key in split and is_total_place(line.place[-1])):
            again = (*line.place[:-1], f"{line.place[-1]} ({times[figure]})")
            drafts[key].lines.append(line._replace(place=again))
        else:
            drafts[key].lines.append(line)
    for draft in drafts.values():
        _level_places(draft)
    return list(drafts.values())


def _level_places(draft: _Draft) -> None:
    lengths = {len(line.place) for line in draft.lines}
    if len(lengths) > 1:
        draft.contest.doubts.append("It is in tables of different kinds. Does one sum up another?")
        draft.lines = [
            line._replace(place=("",) * (max(lengths) - len(line.place)) + line.place)
            for line in draft.lines
        ]


def _read_counts(draft: _Draft) -> list[tuple[Line, str]]:
    """Fills the table. Returns the lines that hold no count, which matter only if they are used."""
    contest, choices, unread = draft.contest, draft.choices, []
    spellings: dict[str, dict[str, None]] = defaultdict(dict)
    seen: dict[tuple[str, ...], int] = {}
    for line in draft.lines:
        key, text, number = name_key(line.choice), line.votes, line.row.number
        spellings[key][line.choice] = None
        if is_party(line.party):
            choices.with_party.add(key)
        if text.endswith("*") and re.fullmatch(r"[\d,]+\*+", text):
            contest.warnings.append(f"Row {number:,}: {quoted(text)} has a footnote mark.")
        try:
            if line.fault:
                raise InputError(line.fault)
            is_plain = text.isascii() and text.isdigit() and len(text) < 10
            votes = (
                int(text) if is_plain else read_count(text.rstrip("*") or text, f"Row {number:,}")
            )
        except InputError as error:
            unread.append((line, str(error)))
            continue
        row = choices.table.setdefault(line.place, {})
        whole = (key, *line.row.cells)
        if seen.setdefault(whole, number) != number and votes and not is_no_candidate(line.choice):
            contest.warnings.append(f"Row {number:,} repeats an earlier row. Both were counted.")
        row[key] = row.get(key, 0) + votes
    for key, (name, *others) in spellings.items():
        choices.names[key] = name
        contest.guesses += [f"{quoted(other)} was merged with {quoted(name)}." for other in others]
    return unread


def _drop_totals(draft: _Draft, findings: list[FoundTotal], keep_rows: Collection[int]) -> None:
    contest, choices = draft.contest, draft.choices
    kept = {line.place for line in draft.lines if line.row.number in keep_rows}
    findings = [f for f in findings if not any(p[: len(f.place)] == f.place for p in kept)]
    names = {key: name for key, name in choices.names.items() if not is_no_candidate(name)}
    for finding in findings:
        report(finding, contest, names)
    totals = {finding.place: finding for finding in findings if finding.is_total}
    if not totals:
        return

    def is_total(place: PlaceNames) -> bool:
        return any(place[:length] in totals for length in range(1, len(place) + 1))

    table: VotesByPlace = {
        place: row for place, row in choices.table.items() if not is_total(place)
    }
    # A write-in may be listed in a total alone. The narrowest total that has it then counts.
    for finding in sorted(totals.values(), key=lambda f: (-len(f.place), sum(f.parts.values()))):
        parent = finding.place[:-1]
        for key in finding.stated.keys() - finding.parts.keys():
            inside = (row for place, row in table.items() if place[: len(parent)] == parent)
            if not any(key in row for row in inside):
                table.setdefault(finding.place, {})[key] = finding.stated[key]
    choices.table = table
    is_used = [
        not is_total(line.place) or name_key(line.choice) in table.get(line.place, ())
        for line in draft.lines
    ]
    rows = {
        line.row.number: line.row
        for line, used in zip(draft.lines, is_used, strict=True)
        if not used
    }
    contest.total_rows = set(rows)
    contest.left_out += [LeftOut(n, "a total of other rows", row.text) for n, row in rows.items()]
    draft.lines = [line for line, used in zip(draft.lines, is_used, strict=True) if used]


def _choose(draft: _Draft, recurring: set[str]) -> None:
    contest, choices = draft.contest, draft.choices
    reasons = not_choices(choices, recurring, contest)
    for key, name in choices.names.items():
        votes = sum(choices.column([key]))
        if key not in reasons:
            contest.votes[name] = votes
            continue
        contest.set_aside.append(SetAside(name, votes, reasons[key]))
        if not is_no_candidate(name):
            contest.guesses.append(f"{quoted(name)} was left out: {reasons[key]}.")
    used = {line.row.number for line in draft.lines if name_key(line.choice) not in reasons}
    rows = {line.row.number: line.row for line in draft.lines if line.row.number not in used}
    contest.left_out += [LeftOut(n, "not a candidate", row.text) for n, row in rows.items()]
    contest.left_out.sort()
    contest.lookalikes = lookalikes(choices, [key for key in choices.names if key not in reasons])
    contest.warnings += [
        f"{quoted(one)} and {quoted(other)} look like one name. If they are, merge them."
        for one, other in contest.lookalikes
    ]


def _judge_unread(
    draft: _Draft, unread: list[tuple[Line, str]], blank_as_zero: bool | None
) -> None:
    """By default a blank is 0 beside a choice's other counts, but not in place of them all."""
    contest, used, blanks = draft.contest, {id(line) for line in draft.lines}, []
    for line, fault in unread:
        key = name_key(line.choice)
        name = draft.choices.names[key]
        if id(line) not in used:
            continue
        is_blank = not line.votes and not line.fault
        is_zero = blank_as_zero
        if is_blank and is_zero is None:
            has_counts = any(key in row for row in draft.choices.table.values())
            is_zero = has_counts or (is_any_contests_choice(line.choice) and len(contest.votes) > 2)
        if is_blank and is_zero:
            if name in contest.votes:
                blanks.append(line.row.number)
            continue
        why = f"{fault} Or read blanks as 0 (--blank-as-zero)." if is_blank else fault
        contest.unread[id(line)] = name, why
        if name in contest.votes:
            contest.problem = contest.problem or why
    if blanks:
        contest.warnings.append(
            f"Empty counts were read as 0: {len(blanks):,} of them, first in row {blanks[0]:,}."
        )
