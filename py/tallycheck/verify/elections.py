"""Sorts Colorado's files into audits. One audit's files may lie in a folder for each round."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import takewhile

from ..errors import InputError
from ..files.colorado.exports import Statement, read_contests
from ..files.colorado.kinds import kind_of
from ..files.colorado.workbooks import read_results
from ..files.tables.reader import File
from .colorado.published import are_one_election

_MAIN = ("contests", "results")
_ANYONES = ("seed", "totals")  # these alone do not show that there is an audit
_ONCE_AN_ELECTION = ("seed", "totals", "coverage", "batch counts", "uploads")
_ROUND = re.compile(r"(?i)((round|r)[\W_]*(\d\d?|one|two|three|four)|final)(\.zip)?")


def folders(name: str) -> list[str]:
    return name.split("/")[:-1]


def shared_depth(name: str, other: str) -> int:
    pairs = zip(folders(name), folders(other), strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _home(file: File) -> list[str]:
    return [folder for folder in folders(file.name) if not _ROUND.fullmatch(folder)]


def elections(files: Sequence[File]) -> list[list[File]]:
    """Each audit's contests files and results workbooks; if it has none, the files it has."""
    kinds = {file: kind_of(file) for file in files}
    mains = [file for kind in _MAIN for file in files if kinds[file] == kind]
    whole = [_home(file) for file in files if kinds[file] in _ONCE_AN_ELECTION]

    @cache
    def statements(file: File) -> list[Statement]:
        with suppress(InputError):
            is_book = kinds[file] == "results"
            return read_results(file).statements if is_book else read_contests(file)
        return []

    def belongs(file: File, other: File) -> bool:
        these, those = statements(file), statements(other)
        if _home(file) == _home(other):
            # An unreadable round stays with its audit, or an earlier one would pass for the last.
            return are_one_election(these, those)
        is_twin = kinds[file] == kinds[other] and _progress(these) == _progress(those)
        are_both_whole = _home(file) in whole and _home(other) in whole
        is_apart = is_twin or are_both_whole
        return bool(these and those) and are_one_election(these, those) and not is_apart

    audits: list[list[File]] = []
    partners: dict[File, File] = {}
    for file in mains:
        beside = [m for m in mains if m is not file and folders(m.name) == folders(file.name)]
        if kinds[file] == "results" and [kinds[m] for m in beside] == ["contests"]:
            # Workbooks are slow to read, and the verifier refuses a pair that does not agree.
            partners[beside[0]] = file
        elif fitting := [a for a in audits if all(belongs(file, other) for other in a)]:
            max(fitting, key=lambda a: max(shared_depth(file.name, m.name) for m in a)).append(file)
        else:
            audits.append([file])
    whole_audits = [[*audit, *(partners[f] for f in audit if f in partners)] for audit in audits]
    return whole_audits + _headless(kinds, mains)


def _headless(kinds: dict[File, str | None], mains: Sequence[File]) -> list[list[File]]:
    """A folder that has lost its contests file must not be taken for part of another's audit."""

    def is_housed(file: File) -> bool:
        """Whether its folder is inside an audit's, or holds one."""
        pairs = (zip(_home(file), _home(main), strict=False) for main in mains)
        return any(all(ours == theirs for ours, theirs in pair) for pair in pairs)

    telling = [file for file in kinds if kinds[file] not in _ANYONES]
    strays = [file for file in telling if not is_housed(file)]
    housed = {kinds[file] for file in telling if is_housed(file)}
    return [strays] if any(not mains or kinds[file] in housed for file in strays) else []


def _progress(statements: Sequence[Statement]) -> dict[str, int]:
    return {statement.name: statement.audited for statement in statements}
