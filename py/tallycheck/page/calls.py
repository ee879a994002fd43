"""What the page may call: JSON in, JSON out. It is internal, and changes with the page.

To add a call, write one decorated function here: tools/page_types.py gives the page its types.
Each imports its module when first called, so that the page is ready sooner.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from .. import __version__
from ..errors import InputError

if TYPE_CHECKING:
    from ..commands.forms import (
        ManifestFlags,
        NumbersForm,
        ResultsEdit,
        ResultsFlags,
        SetupForm,
        StoredManifest,
    )
    from ..commands.kinds import Kinds
    from ..commands.plans import Plan
    from ..commands.reconciling.answers import MachineFiles, ProposedContest, Reconciled
    from ..commands.reconciling.definitions import ContestDefinition
    from ..commands.reconciling.manifests import FileAnswers, ManifestsReview
    from ..commands.reconciling.sheet import AppliedSheet
    from ..commands.results import ResultsReview
    from ..commands.results_sheet import SheetWindow
    from ..commands.tables import LookUp
    from ..commands.uploads import ManifestReview
    from ..files.cvrs.streams import Stream
    from ..files.tables.reader import File
    from ..result_types import (
        ComparisonRiskResult,
        ComparisonTableResult,
        MethodPlan,
        RiskResult,
        UrnResult,
        Verification,
        VerifyResult,
        WorkingSection,
    )
    from ..strict_json import Json
    from .actions import Action, TypedBatch
    from .comparison_tables import ComparisonForm
    from .comparison_view import CheckedBatch, Discrepancies
    from .forms import ListOptions, RiskForm, RuleForm, UploadedManifest
    from .lists import Listing, SheetsReview
    from .open_audit import Acted, Log, NextRoundPlan, OpenAudit, Prepared
    from .paper_view import Preset
    from .printing import Paper
    from .progress import RoundProgress
    from .slices import SliceReader
    from .stopping_tables import StoppingTable
    from .tables_view import CurveData, LargestRisk, RuleTable
    from .view_types import Kind, Summary, View

_Function = TypeVar("_Function", bound=Callable[..., object])
_CALLS: dict[str, Callable[..., object]] = {}
_open_audit: OpenAudit | None = None


def page_call(function: _Function) -> _Function:
    """The page calls it by its name, with `engine.call` or `useTask`."""
    _CALLS[function.__name__] = function
    return function


def audit_call(function: _Function) -> _Function:
    """It needs an open audit, so the page reaches it only through a `Session`."""
    return page_call(function)


def call(
    name: str,
    arguments: str,
    contents: Sequence[bytes | memoryview] = (),
    read_slice: SliceReader | None = None,
) -> str:
    """In the arguments, {"$file": i, "name": ...} stands for the file in `contents[i]`.

    {"$stream": i, "name": ..., "size": ...} stands for one that `read_slice` reads in pieces.
    """

    def with_files(value: Json) -> object:
        if "$stream" in value and read_slice:
            from .slices import stream_of

            return stream_of(value["name"], value["size"], value["$stream"], read_slice)
        if "$file" not in value:
            return value
        from ..files.tables.reader import File

        return File(value["name"], bytes(contents[value["$file"]]))

    answer: dict[str, object]
    try:
        keywords = json.loads(arguments, object_hook=with_files if contents or read_slice else None)
        answer = {"result": _CALLS[name](**keywords)}
    except InputError as error:
        answer = {"error": str(error), "field": error.field}
    except ModuleNotFoundError as error:
        if error.name not in ("openpyxl", "xlrd"):
            raise
        answer = {"needs_workbooks": True}
    return json.dumps(answer, allow_nan=False, separators=(",", ":"))


def _opened() -> OpenAudit:
    assert _open_audit is not None, "the page opens an audit first"
    return _open_audit


@page_call
def version() -> str:
    return __version__


@page_call
def example(kind: Kind = "polling") -> Prepared:
    from ..audit.setup import read_setup
    from .practice import example_setup
    from .view import summary

    setup = example_setup(kind)
    return {"setup": setup, "summary": summary(read_setup(setup))}


@page_call
def preview(form: SetupForm) -> Prepared:
    from . import open_audit

    return open_audit.preview(form)


@page_call
def review_seed(seed: str) -> list[str]:
    from . import open_audit

    return open_audit.review_seed(seed)


@page_call
def read_record(file: File) -> Prepared:
    from . import open_audit

    return open_audit.read_record(file)


@page_call
def review_manifest(file: File, reading: ManifestFlags) -> ManifestReview:
    from ..commands import uploads

    return uploads.review_manifest(file, reading)


@page_call
def review_results(
    file: File, by_party: bool | None, reading: ResultsFlags, edits: list[ResultsEdit]
) -> ResultsReview:
    from ..commands import results

    return results.review_results(file, by_party, reading, edits)


@page_call
def results_window(
    file: File, sheet: str, reading: ResultsFlags, row_page: int, column_page: int
) -> SheetWindow:
    from ..commands import results_sheet

    return results_sheet.window(file, sheet, reading, row_page, column_page)


@page_call
def review_manifests(files: list[File], answers: dict[str, FileAnswers]) -> ManifestsReview:
    from ..commands.reconciling import manifests

    return manifests.review_manifests(files, answers)


@page_call
def order_manifests(names: list[str]) -> list[int]:
    from ..commands.reconciling import manifests

    return manifests.order(names)


@page_call
def against_cast(listed: int, cast: str) -> str:
    from ..commands.reconciling import manifests

    return manifests.against_cast(listed, cast)


@page_call
def list_batch_contests(files: list[File], manifests: list[StoredManifest]) -> MachineFiles:
    from ..commands.reconciling import batches

    return batches.list_contests(files, manifests)


@page_call
def reconcile_batches(
    files: list[File], manifests: list[StoredManifest], chosen: list[ContestDefinition]
) -> Reconciled:
    from ..commands.reconciling import batches

    return batches.reconcile(files, manifests, chosen)


@page_call
def list_card_contests(files: list[Stream], manifests: list[StoredManifest]) -> MachineFiles:
    from ..commands.reconciling import exports

    return exports.list_contests(files, manifests)


@page_call
def reconcile_cards(
    files: list[Stream], manifests: list[StoredManifest], chosen: list[ContestDefinition]
) -> Reconciled:
    from ..commands.reconciling import cards

    return cards.reconcile(files, manifests, chosen)


@page_call
def draft_definitions(
    proposals: list[ProposedContest], earlier: list[ContestDefinition]
) -> list[ContestDefinition]:
    from ..commands.reconciling import definitions

    return definitions.draft_definitions(proposals, earlier)


@page_call
def contest_sheet(definitions: list[ContestDefinition]) -> str:
    from ..commands.reconciling import sheet

    return sheet.sheet_text(definitions)


@page_call
def apply_contest_sheet(
    file: File,
    definitions: list[ContestDefinition],
    proposals: list[ProposedContest],
    places: list[str],
) -> AppliedSheet:
    from ..commands.reconciling import sheet

    return sheet.apply_sheet(file, definitions, proposals, places)


@page_call
def compare_official(form: SetupForm, official: list[list[str]]) -> list[str]:
    from ..commands.reconciling import contests

    return contests.compare_official(form, official)


@page_call
def plan(form: SetupForm) -> Plan:
    from ..commands import plans

    return plans.plan_form(form)


@page_call
def compare(form: SetupForm) -> list[MethodPlan]:
    from ..commands import plans

    return plans.compare_form(form)


@page_call
def plan_kinds(form: SetupForm, batch_size: str) -> Kinds:
    from ..commands import kinds

    return kinds.kinds_form(form, batch_size)


@page_call
def comparison_table(form: ComparisonForm, rows: str, columns: str) -> ComparisonTableResult:
    from . import comparison_tables

    return comparison_tables.table(form, rows, columns)


@page_call
def comparison_risk(
    form: ComparisonForm, one_vote: str, two_vote: str, draws: str
) -> ComparisonRiskResult:
    from . import comparison_tables

    return comparison_tables.risk(form, one_vote, two_vote, draws)


@page_call
def prior_text(file: File) -> str:
    from . import tables_view

    return tables_view.prior_text(file)


@page_call
def table(form: RuleForm) -> RuleTable:
    from . import tables_view

    return tables_view.table(form)


@page_call
def table_csv(form: RuleForm) -> str:
    from . import tables_view

    return tables_view.table_csv(form)


@page_call
def look_up(form: RuleForm, size: str, winner_votes: str) -> LookUp:
    from . import tables_view

    return tables_view.look_up(form, size, winner_votes)


@page_call
def largest_risk(form: RuleForm) -> LargestRisk:
    from . import tables_view

    return tables_view.risk_of(form)


@page_call
def curves(forms: list[RuleForm]) -> CurveData:
    from . import tables_view

    return tables_view.curves(forms)


@page_call
def urn(
    ballots: str, size: str, winner_votes: str, prior: str, trials: int, seed: str
) -> UrnResult:
    from ..commands import risks

    return risks.urn(ballots, size, winner_votes, prior, trials, seed)


@page_call
def preset(name: str) -> Preset:
    from . import paper_view

    return paper_view.preset(name)


@page_call
def numbers(form: NumbersForm) -> Verification:
    from ..commands import numbers

    return numbers.numbers(form)


@page_call
def risk(form: RuleForm, asked: RiskForm) -> RiskResult:
    from ..commands import risks
    from . import tables_view

    questions = risks.Questions(**asked, calibrate=bool(form.get("calibrate")))
    return risks.risk(tables_view.rule_options(form), form["sizes"], questions)


@page_call
def verify(
    files: list[File],
    manifests: list[UploadedManifest],
    ballots: str | None,
    seed: str | None,
    fingerprint: str | None,
) -> VerifyResult:
    from . import verify_view

    return verify_view.verify(files, manifests, ballots, seed, fingerprint)


@page_call
def verify_working(audit: int, contest: str, draw: str) -> list[WorkingSection]:
    from . import verify_view

    return verify_view.working(audit, contest, draw)


@page_call
def verify_csv() -> str:
    from . import verify_view

    return verify_view.as_csv()


@page_call
def load_verifier() -> bool:
    """Imports it and runs it once, while the observer is still finding the files."""
    from ..commands.verification import verify
    from ..verify.example import example_files

    return verify(example_files(altered=False), (), None, None, None)[0]["verdict"] == "verified"


@page_call
def verify_example(altered: bool) -> VerifyResult:
    from . import verify_view

    return verify_view.example(altered)


@audit_call
def load_audit(version: int, setup: Json, events: list[Json]) -> Summary:
    global _open_audit
    from .open_audit import OpenAudit
    from .view import summary

    _open_audit = OpenAudit(version, setup, events)
    return summary(_open_audit.audit.setup)


@audit_call
def act(actions: list[Action], at: str, options: ListOptions) -> Acted:
    return _opened().act(actions, at, options)


@audit_call
def log(page: int) -> Log:
    return _opened().log(page)


@audit_call
def next_round(chance: str = "") -> NextRoundPlan:
    return _opened().next_round(chance)


@audit_call
def view(options: ListOptions) -> View:
    from . import view

    return view.view(_opened().audit, options)


@audit_call
def check_batch(draw: int, marks: TypedBatch | None) -> CheckedBatch:
    from . import comparison_view

    return comparison_view.check_batch(_opened().audit, draw, marks)


@audit_call
def discrepancies() -> Discrepancies:
    from . import comparison_view

    return comparison_view.every_discrepancy(_opened().audit)


@audit_call
def stopping_tables() -> list[StoppingTable]:
    from . import stopping_tables

    return stopping_tables.stopping_tables(_opened().audit)


@audit_call
def listing(options: ListOptions) -> Listing:
    from . import lists

    return lists.listing(_opened().audit, options)


@audit_call
def progress(options: ListOptions) -> RoundProgress:
    from .progress import round_progress

    return round_progress(_opened().audit, options)


@audit_call
def printed(options: ListOptions, papers: list[Paper]) -> str:
    from . import lists, printing, worklist

    work = worklist.Worklist(_opened().audit, options)
    return printing.printed(work, lists.of_team(work), papers)


@audit_call
def packets(options: ListOptions) -> str:
    """A ZIP file, in base 64."""
    from base64 import b64encode

    from . import packets

    return b64encode(packets.packets(_opened().audit, options)).decode()


@audit_call
def sheet_csv(options: ListOptions) -> str:
    from . import lists

    return lists.sheet_csv(_opened().audit, options)


@audit_call
def review_sheets(options: ListOptions, files: list[File]) -> SheetsReview:
    from . import lists

    return lists.review_sheets(_opened().audit, options, files)


@audit_call
def record() -> str:
    from ..audit import record

    return record.record_text(
        _opened().audit,
    )
