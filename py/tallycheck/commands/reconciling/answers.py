"""What reconciling is asked, and what it answers."""

from typing import NotRequired, TypedDict

from ...strict_json import Json
from ..forms import CandidateForm, ContestForm


class FoundContest(TypedDict):
    name: str
    candidates: list[CandidateForm]
    votes_allowed: int | None
    winners: int  # to begin with
    warnings: list[str]
    problem: str | None
    jurisdictions: NotRequired[list[str]]  # that hold it, if the files tell; empty for all


class MachineFiles(TypedDict):
    """The voting system's files as they were read, to choose contests from."""

    description: str
    contests: list[FoundContest]
    warnings: list[str]
    columns_left_out: list[str]
    rows_left_out: list[list[str]]  # the file, the row, why, and what it holds


class ChosenContest(TypedDict):
    found: str  # its name in the files
    name: str
    winners: str
    votes_allowed: str
    needs: NotRequired[str]
    first: NotRequired[str]  # the choice that a needed share is asked of
    jurisdictions: NotRequired[list[str]]


class Difference(TypedDict):
    batch: str
    ballots: int | None  # None if no manifest lists the batch
    records: int | None  # None for totals by batch
    counts_as: str


class Reconciled(TypedDict):
    contests: list[ContestForm]
    comparison: Json
    unlisted: int
    summary: str
    differences: list[Difference]
    warnings: list[str]
