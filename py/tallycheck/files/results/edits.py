"""A person's own changes to results, made after the arithmetic so that they never upset it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...errors import InputError, quoted
from ..tables.rows import LeftOut, read_count
from .lines import ContestAsRead, SetAside
from .names import name_key

EditAction = Literal["keep_rows", "skip_rows", "keep", "merge", "drop", "set", "accept"]
_BY_YOU = "dropped by you"


class Edit(NamedTuple):
    action: EditAction
    name: str  # or a row's number
    value: str = ""  # the name to merge into, or the right figure
    contest: str | None = None  # None is every contest that has the name or row


def apply_edits(contests: Sequence[ContestAsRead], edits: Sequence[Edit]) -> None:
    for edit in edits:
        within = [c for c in contests if edit.contest in (None, c.name)]
        found = [c for c in within if _fits(c, edit)]
        if not found and edit.action != "accept":
            raise InputError(_why_no_match(edit), edit.action)
        if edit.action == "set" and len(found) > 1:
            raise InputError(
                f"{quoted(edit.name)} is in {len(found):,} contests. Name one (--contest).", "set"
            )
        for contest in found:
            contest.changes.append(_APPLY[edit.action](contest, edit))
            faults = (fault for name, fault in contest.unread.values() if name in contest.votes)
            contest.problem = next(faults, None if contest.votes else "No choice is left.")
            _forget_settled_lookalikes(contest)


def _named(contest: ContestAsRead, name: str) -> str:
    return next((held for held in contest.votes if name_key(held) == name_key(name)), "")


def _aside(contest: ContestAsRead, name: str) -> list[SetAside]:
    return [held for held in contest.set_aside if name_key(held.name) == name_key(name)]


def _fits(contest: ContestAsRead, edit: Edit) -> bool:
    if edit.action == "accept":
        return bool(contest.doubts)
    if edit.action in ("keep_rows", "skip_rows"):
        return any(
            line.row.number == int(edit.name) and _counted_as(contest, line.choice) in contest.votes
            for line in contest.lines
        )
    if edit.action == "keep":
        return bool(_aside(contest, edit.name))
    names = (edit.name, edit.value) if edit.action == "merge" else (edit.name,)
    return all(_named(contest, name) for name in names)


def _why_no_match(edit: Edit) -> str:
    if edit.action == "skip_rows":
        return f"Row {edit.name} holds no votes that are counted."
    if edit.action == "keep_rows":
        return f"Row {edit.name} holds no choice's votes. To restore a name, use --keep."
    if edit.action == "keep":
        return f"No name that was set aside is {quoted(edit.name)}."
    if edit.action == "merge":
        return f"No contest has both {quoted(edit.name)} and {quoted(edit.value)}."
    return f"No choice is named {quoted(edit.name)}."


def _counted_as(contest: ContestAsRead, choice: str) -> str:
    return contest.counted_as[name_key(choice)]


def _keep_row(contest: ContestAsRead, edit: Edit) -> str:
    return f"Row {edit.name} is counted, with the rest of its place."  # the reader has done it


def _skip_row(contest: ContestAsRead, edit: Edit) -> str:
    lines = [line for line in contest.lines if line.row.number == int(edit.name)]
    contest.lines = [line for line in contest.lines if line.row.number != int(edit.name)]
    for line in lines:
        name = _counted_as(contest, line.choice)
        if name in contest.corrected:
            raise InputError(
                f"Row {edit.name} holds votes for {quoted(name)}, whose figure you corrected. "
                "Undo that first.",
                "skip_rows",
            )
        if contest.unread.pop(id(line), None) or not line.votes:
            continue
        votes = read_count(line.votes.rstrip("*"), f"Row {edit.name}")
        if name in contest.votes:
            contest.votes[name] -= votes
        contest.set_aside = [
            held._replace(votes=held.votes - votes) if held.name == name else held
            for held in contest.set_aside
        ]
    remaining = {_counted_as(contest, line.choice) for line in contest.lines} | contest.corrected
    contest.votes = {name: votes for name, votes in contest.votes.items() if name in remaining}
    contest.left_out = sorted(
        [*contest.left_out, LeftOut(int(edit.name), _BY_YOU, lines[0].row.text)]
    )
    return f"Row {edit.name} was dropped."


def _keep(contest: ContestAsRead, edit: Edit) -> str:
    held = _aside(contest, edit.name)[0]
    contest.set_aside.remove(held)
    contest.votes[held.name] = held.votes
    rows = {x.row.number for x in contest.lines if _counted_as(contest, x.choice) == held.name}
    contest.left_out = [row for row in contest.left_out if row.row not in rows]
    overruled = f"{quoted(held.name)} was left out"
    contest.guesses = [guess for guess in contest.guesses if not guess.startswith(overruled)]
    return f"{quoted(held.name)} was restored as a choice."


def _merge(contest: ContestAsRead, edit: Edit) -> str:
    name, into = _named(contest, edit.name), _named(contest, edit.value)
    if name == into:
        raise InputError(f"{quoted(name)} cannot be merged with itself.", "merge")
    contest.votes[into] += contest.votes.pop(name)
    contest.counted_as = {k: into if n == name else n for k, n in contest.counted_as.items()}
    contest.unread = {k: (into if n == name else n, why) for k, (n, why) in contest.unread.items()}
    if name in contest.corrected:
        contest.corrected.add(into)
    return f"{quoted(name)} was merged into {quoted(into)}."


def _drop(contest: ContestAsRead, edit: Edit) -> str:
    name = _named(contest, edit.name)
    contest.set_aside.append(SetAside(name, contest.votes.pop(name), _BY_YOU))
    return f"{quoted(name)} was dropped."


def _set(contest: ContestAsRead, edit: Edit) -> str:
    name = _named(contest, edit.name)
    try:
        votes = read_count(edit.value.strip(), f"The votes for {quoted(name)}")
    except InputError as error:
        raise InputError(str(error), "set") from None
    before, contest.votes[name] = contest.votes[name], votes
    contest.unread = {key: held for key, held in contest.unread.items() if held[0] != name}
    contest.corrected.add(name)
    return f"{quoted(name)} was corrected from {before:,} to {votes:,}."


def _accept(contest: ContestAsRead, edit: Edit) -> str:
    doubts, contest.doubts = " ".join(contest.doubts), []
    # The file's totals would agree with a wrong reading too, so they are no evidence here.
    if contest.own_totals == "agree":
        contest.own_totals = "absent"
    return f"You said that the reading is right, when asked: {doubts}"


def _forget_settled_lookalikes(contest: ContestAsRead) -> None:
    for one, other in list(contest.lookalikes):
        if one not in contest.votes or other not in contest.votes:
            contest.lookalikes.remove((one, other))
            asked = f"{quoted(one)} and {quoted(other)} look like"
            contest.warnings = [text for text in contest.warnings if not text.startswith(asked)]


_APPLY = {
    "keep_rows": _keep_row,
    "skip_rows": _skip_row,
    "keep": _keep,
    "merge": _merge,
    "drop": _drop,
    "set": _set,
    "accept": _accept,
}
