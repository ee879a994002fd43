"""The command that re-checks an audit."""

from argparse import ArgumentParser
from collections.abc import Iterator

from .. import public
from ..result_types import VerifyResult
from .command import Command, Flags
from .flags import add_population, with_manifests

_EXIT_CODES = {"verified": 0, "mismatch": 1, "incomplete": 3}
_STATUS = {"passed": "PASSED", "failed": "FAILED", "unchecked": "NOT CHECKED"}


def _working_if_asked(result: VerifyResult, flags: Flags) -> VerifyResult:
    return result if "show_draw" in flags else {**result, "working": []}


def _verify_flags(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE")
    add_population(parser)
    parser.add_argument("--seed", help="as published")
    parser.add_argument("--fingerprint", help="as published")
    parser.add_argument("--show-draw", metavar="N", help="print the working, with this draw's hash")


def _verify_text(result: VerifyResult) -> Iterator[str]:
    yield result["summary"]
    yield result["risk_summary"]
    for check in result["checks"]:
        yield f"[{_STATUS[check['status']]}] {check['title']}. {check['detail']}"
        if check["cause"]:
            yield f"    Possible cause: {check['cause']}"
    yield from (f"Remark: {remark}" for remark in result["remarks"])
    for section in result["working"]:
        yield section["title"]
        yield from (f"    {line}" for line in section["lines"])


VERIFY = Command[VerifyResult](
    "verify",
    "re-check a record, an Arlo report or a ballot list",
    _verify_flags,
    lambda flags: public.verify_file(**with_manifests(flags)),
    _verify_text,
    exit_code=lambda result: _EXIT_CODES[result["verdict"]],
    shortened_for_text=_working_if_asked,
)
