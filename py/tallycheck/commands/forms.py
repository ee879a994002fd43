"""What the commands are given, as it was typed."""

from typing import Literal, NotRequired, TypedDict

from ..audit.setup_types import CandidateForm


class SampledCandidate(CandidateForm):
    sample: list[str]


class NumbersForm(TypedDict):
    candidates: list[SampledCandidate]
    method: str
    ballots: str
    risk: str
    winners: str
    announced: NotRequired[str]
    cast: NotRequired[str]
    not_found: NotRequired[list[str]]  # by round
    needs: NotRequired[str]


class ManifestFlags(TypedDict, total=False):
    """How to read a manifest, where it cannot be told from the file."""

    count_column: str
    batch_column: str
    tabulator_column: str
    container_column: str
    jurisdiction_column: str
    sheet: str
    skip_rows: str
    keep_rows: str
    dots_group_thousands: bool


class ResultsFlags(TypedDict, total=False):
    candidate_column: str | None
    votes_column: str | None
    office_column: str | None
    blank_as_zero: bool | None
    sheet: str | None
    name_cells: str | None
    vote_cells: str | None
    office_cells: str | None
    across: bool | None
    first_count: bool | None


class ResultsEdit(TypedDict):
    action: Literal["keep_rows", "skip_rows", "keep", "merge", "drop", "set", "accept"]
    name: str
    value: str
    contest: str
