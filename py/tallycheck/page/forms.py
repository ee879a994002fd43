"""What the page sends, as it was typed."""

from typing import TYPE_CHECKING, Literal, Required, TypedDict

from ..commands.forms import ManifestFlags

if TYPE_CHECKING:
    from ..files.tables.reader import File


class ListOptions(TypedDict, total=False):
    """Which ballots to list or show. No part of the record."""

    boards: object
    through: object
    round: int | str
    team: str
    order: Literal["draw", "pull"]
    after: int
    draw: int
    reveal: bool
    light: bool  # with several contests, their rows alone and not their figures


class RuleForm(TypedDict, total=False):
    method: str
    ballots: str
    sizes: Required[str]
    risk: str
    prior: str
    prior_text: str
    threshold: str | None
    share: str
    null_share: str
    beta: str
    replacement: bool
    calibrate: bool


class RiskForm(TypedDict, total=False):
    true_votes: str | None
    stop_at_k_minus: bool
    prior_errors: bool
    closest: bool
    simulate: int | str | None
    seed: str


class UploadedManifest(TypedDict):
    jurisdiction: str
    file: "File"
    reading: ManifestFlags
