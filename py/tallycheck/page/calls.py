"""What the page may call: JSON in, JSON out. It is internal, and changes with the page.

To add a call, add a line to `CALLS`: tools/page_types.py gives the page the function's types.
A method of `OpenAudit`, or a function that begins with `audit: Audit`, is given the open audit.
While a board file is open, its desk answers the entry card's calls instead.
Each module is imported when it is first called, so that the page is ready sooner.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from .. import __version__
from ..errors import InputError

if TYPE_CHECKING:
    from ..strict_json import Json
    from .board_desk import BoardDesk
    from .open_audit import OpenAudit
    from .slices import SliceReader
    from .view_types import Summary

CALLS = {
    "version": "page.calls:version",
    "example": "page.small_calls:example",
    "keep_comparison": "page.calls:keep_comparison",
    "preview": "page.open_audit:preview",
    "prepare": "page.open_audit:prepare",
    "reopen": "commands.reopening:reopen",
    "propose_work": "commands.way_of_working:propose_work",
    "typed_manifest": "files.manifests.typed:typed_manifest",
    "review_seed": "page.open_audit:review_seed",
    "read_record": "page.small_calls:read_file",
    "review_manifest": "commands.uploads:review_manifest",
    "review_results": "commands.results:review_results",
    "results_window": "commands.results_sheet:window",
    "review_manifests": "commands.reconciling.manifests:review_manifests",
    "order_manifests": "commands.reconciling.manifests:order",
    "against_cast": "commands.reconciling.manifests:against_cast",
    "list_batch_contests": "commands.reconciling.batches:list_contests",
    "reconcile_batches": "commands.reconciling.batches:reconcile",
    "reconcile_summed": "commands.reconciling.summed_records:reconcile",
    "list_summed_contests": "commands.reconciling.summed_records:list_contests",
    "list_card_contests": "commands.reconciling.sources:list_contests",
    "survey_equipment": "page.equipment:survey",
    "show_rules": "page.ranked_setup:show_rules",
    "ranked_records": "page.ranked_setup:ranked_records",
    "reconcile_cards": "commands.reconciling.cards:reconcile",
    "draft_definitions": "commands.reconciling.definitions:draft_definitions",
    "contests_left_out": "commands.reconciling.choosing:left_out",
    "contest_sheet": "commands.reconciling.sheet:sheet_text",
    "apply_contest_sheet": "commands.reconciling.sheet:apply_sheet",
    "voters_template": "commands.reconciling.voters:voters_template",
    "add_up_voters": "commands.reconciling.voters:add_up_voters",
    "compare_official": "commands.reconciling.contests:compare_official",
    "plan": "commands.plans:plan_form",
    "outlook": "page.outlook_view:outlook_of",
    "compare": "commands.plans:compare_form",
    "plan_kinds": "commands.kinds:kinds_form",
    "comparison_table": "page.comparison_tables:table",
    "comparison_risk": "page.comparison_tables:risk",
    "prior_text": "page.tables_view:prior_text",
    "table": "page.tables_view:table",
    "table_csv": "page.tables_view:table_csv",
    "look_up": "page.tables_view:look_up",
    "largest_risk": "page.tables_view:risk_of",
    "curves": "page.tables_view:curves",
    "risk": "page.tables_view:risk",
    "urn": "commands.risks:urn",
    "preset": "page.paper_view:preset",
    "numbers": "commands.numbers:numbers",
    "verify": "page.verify_view:verify",
    "verify_working": "page.verify_view:working",
    "verify_csv": "page.verify_view:as_csv",
    "verify_example": "page.verify_view:example",
    "load_verifier": "page.verify_view:warm_up",
    "load_audit": "page.calls:load_audit",
    "act": "page.open_audit:OpenAudit.act",
    "enter": "page.open_audit:OpenAudit.enter",
    "contest_figures": "page.view:contest_figures",
    "ranked_figures": "page.ranked_view:ranked_figures",
    "log": "page.open_audit:OpenAudit.log",
    "next_round": "page.open_audit:OpenAudit.next_round",
    "view": "page.view:view",
    "ranking_words": "page.view:ranking_words",
    "check_batch": "page.comparison_view:check_batch",
    "extra_batches": "page.extra_batches:extras_view",
    "find_combined": "page.extra_batches:find_combined",
    "check_extra": "page.extra_batches:check_extra",
    "discrepancies": "page.comparison_view:every_discrepancy",
    "troubles": "page.troubles:troubles",
    "stopping_tables": "page.stopping_tables:stopping_tables",
    "listing": "page.lists:listing",
    "progress": "page.progress:round_progress",
    "printed": "page.small_calls:printed",
    "packets": "page.small_calls:packets",
    "board_file": "page.board_file:board_file",
    "sheet_csv": "page.lists:sheet_csv",
    "review_sheets": "page.merging:review_sheets",
    "discrepancies_since": "page.comparison_view:discrepancies_since",
    "boards_to_record": "page.lists:boards_to_record",
    "boards_account": "page.small_calls:boards_account",
    "record": "audit.record:record_text",
}
_BOARD_CALLS = ("act", "enter", "view", "check_batch", "ranking_words", "listing", "record")
_open_audit: OpenAudit | None = None
_open_board: BoardDesk | None = None
_comparison: Json | None = None


def call(
    name: str,
    arguments: str,
    contents: Sequence[bytes | memoryview] = (),
    read_slice: SliceReader | None = None,
) -> str:
    """In the arguments, {"$file": i, "name": ...} stands for the file in `contents[i]`.

    {"$stream": i, "name": ..., "size": ...} stands for one that `read_slice` reads in pieces.
    Its "id" is the same in every call that is given that very file.
    A form's comparison may be "kept", for the one last given to `keep_comparison`.
    """

    def with_files(value: Json) -> object:
        if "$stream" in value and read_slice:
            from .slices import stream_of

            return stream_of(
                value["name"], value["size"], value["$stream"], read_slice, value.get("id")
            )
        if "$file" not in value:
            return value
        from ..files.tables.reader import File

        return File(value["name"], bytes(contents[value["$file"]]))

    answer: dict[str, object]
    try:
        keywords = json.loads(arguments, object_hook=with_files if contents or read_slice else None)
        if (form := keywords.get("form")) and form.get("comparison") == "kept":
            form["comparison"] = _comparison
        answer = {"result": _function(name)(**keywords)}
    except InputError as error:
        answer = {"error": str(error), "field": error.field}
    except ModuleNotFoundError as error:
        if error.name not in ("openpyxl", "xlrd"):
            raise
        answer = {"needs_workbooks": True}
    return json.dumps(answer, allow_nan=False, separators=(",", ":"))


def _function(name: str) -> Callable[..., object]:
    if _open_board and name in _BOARD_CALLS:
        answer: Callable[..., object] = getattr(_open_board, name)
        return answer
    path, function_name = CALLS[name].split(":")
    if function_name.startswith("OpenAudit."):
        method: Callable[..., object] = getattr(_opened(), function_name.partition(".")[2])
        return method
    function: Callable[..., object] = getattr(import_module(f"tallycheck.{path}"), function_name)
    wanted = function.__annotations__.get("audit")
    needs_audit = getattr(wanted, "__name__", wanted) == "Audit"  # the class, or its name as text
    return partial(function, _opened().audit) if needs_audit else function


def _opened() -> OpenAudit:
    assert _open_audit is not None, "the page opens an audit first"
    return _open_audit


def version() -> str:
    return __version__


def keep_comparison(comparison: Json) -> None:
    """It is many megabytes, and every step of the set-up asks about the form that holds it."""
    global _comparison
    _comparison = comparison


def load_audit(version: int, setup: Json, events: list[Json]) -> Summary:
    global _open_audit, _open_board
    _open_audit = _open_board = None
    if "units" in setup:  # a board file, which is stored as an audit's set-up is
        from .board_desk import BoardDesk

        _open_board = BoardDesk(setup, events)
        return _open_board.summary()
    from .open_audit import OpenAudit
    from .view import summary

    _open_audit = OpenAudit(version, setup, events)
    return summary(_open_audit.audit.setup)
