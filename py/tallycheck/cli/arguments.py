"""The command line. Exit 0: done or verified; 1: mismatch; 2: bad input; 3: too little to check."""

import io
import json
import os
import sys
from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__, public
from ..errors import InputError, quoted
from . import printing

_EXIT_CODES = {"mismatch": 1, "incomplete": 3}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _add_rule(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the rule").add_argument
    add(
        "--method",
        required=True,
        help="bayes-rla, bayes-rla-rounds, bravo, providence or minerva; for table and risk "
        "also wald, traditional, bayes or clip",
    )
    add("--ballots", metavar="N", help="ballots in the manifest")
    add("--risk", metavar="A", required=True, help="risk limit, such as 0.05 or 5%%")
    add("--prior", metavar="P", help="uniform, beta:A,B, point:P, reported[:P] or file:PATH")
    add("--threshold", metavar="strict|paper", help="default strict")
    add("--share", metavar="P", help="the winner's reported share")
    add("--null-share", metavar="P", help="for wald")
    add("--beta", metavar="B", help="for wald and traditional; default: the risk limit")
    add(
        "--replacement", action=BooleanOptionalAction, help="default: with, where there is a choice"
    )


def _add_schedule(parser: ArgumentParser) -> None:
    _add_rule(parser)
    parser.add_argument("--sizes", required=True, help="cumulative: 200,400 or 1-51200")
    parser.add_argument(
        "--calibrate", action="store_true", help="spend the whole limit on these sizes"
    )


def _add_contest(parser: ArgumentParser) -> None:
    _add_rule(parser)
    add = parser.add_argument
    add("--reported", nargs="+", action="extend", required=True, metavar="NAME=VOTES")
    add("--winners", help="default 1")
    add(
        "--round",
        nargs="+",
        action="append",
        dest="rounds",
        metavar="NAME=VOTES",
        help="one round's own counts; no-vote=N and not-found=N are also read",
    )


def _add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading a manifest").add_argument
    for role in ("count", "batch", "tabulator", "container", "jurisdiction"):
        add(f"--{role}-column", metavar="COLUMN", help="by header, letter or number")
    add("--sheet", help="a sheet's name, or * for all that look like manifests")
    add("--skip-rows", metavar="ROWS", help="leave out, such as 7,20-22")
    add("--keep-rows", metavar="ROWS", help="count as batches although they look like totals")
    add("--dots-group-thousands", action="store_true", help="read 1.234 as 1234")


def _add_population(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--manifest", action="append", dest="manifests", metavar="[JURISDICTION=]FILE"
    )
    parser.add_argument("--ballots", metavar="N")
    _add_reading(parser)


def _parser() -> ArgumentParser:
    top = _Parser(prog="tallycheck", description="Ballot-polling audits.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"tallycheck {__version__}")
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str, *formats: str) -> ArgumentParser:
        parser = commands.add_parser(
            name, help=purpose, description=purpose, argument_default=SUPPRESS, allow_abbrev=False
        )
        parser.add_argument("--format", choices=["text", "json", *formats], default="text")
        return parser

    table = command("table", "a rule's lookup table, k+ and k-", "csv")
    _add_schedule(table)
    table.add_argument("--winner-votes", metavar="K", help="also decide k at the last size")

    risk = command("risk", "a rule's exact behaviour for a true tally")
    _add_schedule(risk)
    risk.add_argument("--true-votes", metavar="X", help="default: floor(N/2), the largest risk")
    risk.add_argument("--stop-at-k-minus", action="store_true")
    risk.add_argument("--prior-errors", action="store_true", help="P_M and P_U of Lemma 1")
    risk.add_argument("--closest", action="store_true", help="the closest loss within the limit")
    risk.add_argument("--simulate", metavar="TRIALS", help="cross-check by simulation")
    risk.add_argument("--seed", help="for --simulate")

    urn = command("urn", "Rivest and Shen's Polya-urn audit of one sample")
    for flag in ("--ballots", "--size", "--winner-votes"):
        urn.add_argument(flag, required=True)
    for flag in ("--prior", "--trials", "--seed"):
        urn.add_argument(flag)

    plan = command("plan", "the next round's size")
    _add_contest(plan)
    plan.add_argument("--chance", help="of finishing in that round; default 0.9")
    plan.add_argument("--compare", action="store_true", help="every method's first round")

    check = command("check", "the decision from round totals")
    _add_contest(check)
    check.set_defaults(rounds=None)

    manifest = command("manifest", "read a ballot manifest")
    manifest.add_argument("path", metavar="FILE")
    _add_reading(manifest)

    results = command("results", "read reported results")
    results.add_argument("path", metavar="FILE")
    results.add_argument("--contest", metavar="TEXT", help="only those whose name holds this")
    results.add_argument("--by-party", action=BooleanOptionalAction, help="as in a primary")
    for role in ("candidate", "votes", "office"):
        results.add_argument(f"--{role}-column", metavar="COLUMN")

    sheets = command("sheets", "write a record's tally sheet, or merge filled-in ones", "csv")
    sheets.add_argument("record", metavar="RECORD")
    sheets.add_argument("filled", metavar="SHEET", nargs="*", default=[])
    sheets.add_argument("--boards", help="in each jurisdiction; default 1")
    sheets.add_argument("--draws", help="to list, in an audit that goes ballot by ballot")
    sheets.add_argument("--output", metavar="FILE", help="a new record with the merged entries")

    draw = command("draw", "the ballots that a seed selects", "csv")
    _add_population(draw)
    draw.add_argument("--seed", required=True)
    draw.add_argument("--count", required=True)
    draw.add_argument("--replacement", action=BooleanOptionalAction, help="default: without")
    draw.add_argument("--sampler", metavar="rivest|arlo")

    verify = command("verify", "re-check a record, an Arlo report or a ballot list")
    verify.add_argument("path", metavar="FILE")
    _add_population(verify)
    verify.add_argument("--seed", help="as published")
    verify.add_argument("--fingerprint", help="as published")
    verify.add_argument("--show-draw", metavar="N", help="print the working, with this draw's hash")
    return top


def _votes(pairs: Sequence[str], flag: str) -> dict[str, str]:
    votes = {}
    for pair in pairs:
        name, equals, count = pair.rpartition("=")
        if not equals or name.strip() in votes:
            fault = "names a candidate again" if equals else "must be written NAME=VOTES"
            raise InputError(f"{flag}: {quoted(pair)} {fault}.")
        votes[name.strip()] = count
    return votes


def _named_path(argument: str) -> tuple[str, str]:
    name, equals, path = argument.partition("=")
    return (name, path) if equals and not os.path.exists(argument) else ("", argument)


def _run(arguments: dict[str, Any]) -> int:
    command, form = arguments.pop("command"), arguments.pop("format")
    if "reported" in arguments:
        arguments["reported"] = _votes(arguments["reported"], "--reported")
        arguments["rounds"] = [_votes(r, "--round") for r in arguments.get("rounds") or ()]
    if "manifests" in arguments:
        arguments["manifests"] = list(map(_named_path, arguments["manifests"]))
    result = getattr(public, "verify_file" if command == "verify" else command)(**arguments)
    if form == "json":
        print(json.dumps(result))
    elif form == "csv":
        sys.stdout.write(printing.as_csv(command, result))
        for line in (*result["warnings"], *result.get("notes", ())):
            print(printing.safe(line), file=sys.stderr)
    else:
        if command == "verify" and "show_draw" not in arguments:
            result["working"] = []
        print("\n".join(map(printing.safe, printing.as_text(command, result))))
    sys.stdout.flush()
    return _EXIT_CODES.get(result.get("verdict"), 0)


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return _run(vars(_parser().parse_args(argv)))
    except InputError as error:
        print(f"tallycheck: {printing.safe(str(error))}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # Python would complain again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
