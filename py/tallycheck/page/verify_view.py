"""The Verify view. The last answer is kept, so that showing a draw's working repeats nothing."""

from collections.abc import Callable, Sequence
from functools import partial

from ..commands import uploads, verification
from ..errors import InputError
from ..files.tables.reader import File
from ..quantities import whole
from ..result_types import VerifyResult, WorkingSection
from ..verify.checklist import Checklist
from ..verify.example import example_files
from .forms import UploadedManifest

_Answer = tuple[VerifyResult, *tuple[Checklist, ...]]
_last: _Answer | None = None
_showing_draw: Callable[[str], _Answer] | None = None


def verify(
    files: Sequence[File],
    manifests: Sequence[UploadedManifest] = (),
    ballots: str | None = None,
    seed: str | None = None,
    fingerprint: str | None = None,
) -> VerifyResult:
    global _last, _showing_draw
    _last = None
    given = [uploads.given_manifest(m["jurisdiction"], m["file"], m["reading"]) for m in manifests]
    _showing_draw = partial(verification.verify, files, given, ballots, seed, fingerprint)
    _last = _showing_draw("1")
    return _last[0]


def example(altered: bool) -> VerifyResult:
    return verify(example_files(altered))


def warm_up() -> bool:
    """Runs the verifier once, while the observer is still finding the files."""
    result = verification.verify(example_files(altered=False), (), None, None, None)[0]
    return result["verdict"] == "verified"


def _kept() -> _Answer:
    if _last is None:
        raise InputError("The calculator was restarted. Press Verify again.")
    return _last


def working(audit: int, contest: str, draw: str) -> list[WorkingSection]:
    """`audit` is a place in the answer's `audits`."""
    if not contest and _showing_draw:
        # Where no contest holds the draws, as in a ballot list, only a new run can show one.
        return _showing_draw(draw)[0]["audits"][audit]["working"]
    found = [finding for finding in _kept()[1:][audit].contests if finding.name == contest]
    draws = max([1, *(len(finding.draws["rows"]) for finding in found)])
    number = whole(draw, "draw", 1, draws, "The draw to show")
    sections = [section for finding in found for section in finding.working(number)]
    return [{"title": title, "lines": lines} for title, lines in sections]


def as_csv() -> str:
    return verification.contests_csv(_kept()[0])
