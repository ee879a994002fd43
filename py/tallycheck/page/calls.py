"""What the page may call: JSON in, JSON out. It is internal, and changes with the page.

Modules are imported when first needed, so that the page is ready sooner.
"""

import json
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .. import __version__
from ..errors import InputError

if TYPE_CHECKING:
    from ..files.tables.reader import File
    from .open_audit import OpenAudit

Json = dict[str, Any]
_desk: "OpenAudit | None" = None

# Calls that pass their arguments straight on.
_PLAIN = {
    "preview": "page.open_audit:preview",
    "review_seed": "page.open_audit:review_seed",
    "read_record": "page.open_audit:read_record",
    "review_manifest": "commands.uploads:review_manifest",
    "review_results": "commands.uploads:review_results",
    "plan": "commands.plans:plan_form",
    "compare": "commands.plans:compare_form",
    "prior_text": "page.tables_view:prior_text",
    "table": "page.tables_view:table",
    "table_csv": "page.tables_view:table_csv",
    "look_up": "page.tables_view:look_up",
    "largest_risk": "page.tables_view:risk_of",
    "curves": "page.tables_view:curves",
    "urn": "commands.risks:urn",
    "preset": "page.paper_view:preset",
    "numbers": "commands.checks:numbers",
}


def call(name: str, arguments: str, contents: Sequence[bytes | memoryview] = ()) -> str:
    """In the arguments, {"$file": i, "name": ...} stands for the file in `contents[i]`."""

    def with_files(value: Json) -> object:
        if "$file" not in value:
            return value
        from ..files.tables.reader import File

        return File(value["name"], bytes(contents[value["$file"]]))

    try:
        keywords = json.loads(arguments, object_hook=with_files if contents else None)
        answer = {"result": _function(name)(**keywords)}
    except InputError as error:
        answer = {"error": str(error), "field": error.field}
    except ModuleNotFoundError as error:
        if error.name not in ("openpyxl", "xlrd"):
            raise
        answer = {"needs_workbooks": True}
    return json.dumps(answer, allow_nan=False, separators=(",", ":"))


def _function(name: str) -> Callable[..., object]:
    if name not in _PLAIN:
        return _OWN[name]
    module, _, function = _PLAIN[name].partition(":")
    found: Callable[..., object] = getattr(import_module(f"tallycheck.{module}"), function)
    return found


def _example() -> Json:
    from ..audit.setup import read_setup
    from .practice import example_setup
    from .view import summary

    return {"setup": example_setup(), "summary": summary(read_setup(example_setup()))}


def _risk(form: Json, asked: Json) -> Json:
    from ..commands import risks
    from . import tables_view

    questions = risks.Questions(**asked, calibrate=bool(form.get("calibrate")))
    return risks.risk(tables_view.rule_options(form), form["sizes"], questions)


def _verify(file: "File", manifests: list[Json], **evidence: Any) -> Json:
    from ..commands import checks, uploads

    given = [uploads.given_manifest(m["jurisdiction"], m["file"], m["reading"]) for m in manifests]
    return checks.verify(file, given, **evidence)


def _open(version: int, setup: Json, events: list[Json]) -> Json:
    global _desk
    from .open_audit import OpenAudit
    from .view import summary

    _desk = OpenAudit(version, setup, events)
    return summary(_desk.audit.setup)


def _on_desk(task: str, arguments: Json) -> object:
    from ..audit.record import record_text
    from . import lists, view

    assert _desk is not None, "the page opens an audit first"
    tasks: dict[str, Callable[..., object]] = {
        "act": _desk.act,
        "log": _desk.log,
        "next_round": _desk.next_round,
    }
    if task in tasks:
        return tasks[task](**arguments)
    of_audit: dict[str, Callable[..., object]] = {
        "view": view.view,
        "listing": lists.listing,
        "sheet_csv": lists.sheet_csv,
        "review_sheets": lists.review_sheets,
        "record": record_text,
    }
    return of_audit[task](_desk.audit, **arguments)


_OWN: dict[str, Callable[..., object]] = {
    "version": lambda: __version__,
    "example": _example,
    "risk": _risk,
    "verify": _verify,
    "open": _open,
    "desk": _on_desk,
}
