"""Flags that several commands share, and how they become keywords."""

import os
from argparse import SUPPRESS, Action, ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from ..errors import InputError, quoted

_LIVE_METHODS = "bayes-rla, bayes-rla-rounds, bravo, providence, minerva, comparison, kaplan-markov"


def _add_rule(parser: ArgumentParser, is_live: bool) -> None:
    add = parser.add_argument_group("the rule").add_argument
    if is_live:
        usual = "bayes-rla-rounds; with --replacement, providence; with its own flags, comparison"
        add("--method", help=f"{_LIVE_METHODS}. Default: {usual}")
    else:
        add("--method", required=True, help=f"{_LIVE_METHODS}, wald, traditional, bayes or clip")
    add("--ballots", metavar="N", help="ballots in the manifest")
    add("--risk", metavar="A", required=True, help="risk limit, such as 0.05 or 5%%")
    add("--prior", metavar="P", help="uniform, beta:A,B, point:P, reported[:P] or file:PATH")
    add("--share", metavar="P", help="the winner's reported share")
    add("--replacement", action=BooleanOptionalAction, help="default: as the method usually draws")
    # `check` and `plan` hide these flags, but still accept their defaults from older scripts.
    for flag, metavar, purpose in (
        ("--threshold", "strict|paper", "default strict"),
        ("--null-share", "P", "for wald"),
        ("--beta", "B", "for wald and traditional; default: the risk limit"),
    ):
        add(flag, metavar=metavar, help=SUPPRESS if is_live else purpose)


def add_schedule(parser: ArgumentParser) -> None:
    _add_rule(parser, is_live=False)
    parser.add_argument("--sizes", help="cumulative: 200,400 or 1-51200")
    parser.add_argument(
        "--calibrate", action="store_true", help="spend the whole limit on these sizes"
    )


def add_contest(parser: ArgumentParser) -> None:
    _add_rule(parser, is_live=True)
    add = parser.add_argument
    add("--reported", nargs="+", action=_Votes, required=True, metavar="NAME=VOTES")
    add("--winners", help="default 1")
    add(
        "--needs",
        metavar="SHARE",
        help="2/3 or 55%%: a share of the valid votes that the first choice listed must exceed; "
        '"50%% of all ballots" counts blanks too; majority or "40%% or runoff" is a runoff law',
    )
    add("--cast", metavar="N", help="ballots cast, if more than the manifest holds")
    add(
        "--round",
        nargs="+",
        action=_Votes,
        dest="rounds",
        metavar="NAME=VOTES",
        help="one round's own counts; no-vote=N and not-found=N are also read",
    )


def add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading a manifest").add_argument
    for role in ("count", "batch", "tabulator", "container", "jurisdiction"):
        add(f"--{role}-column", metavar="COLUMN", help="by header, letter or number")
    add("--sheet", help="a sheet's name, or * for all that look like manifests")
    add("--skip-rows", metavar="ROWS", help="leave out, such as 7,20-22")
    add("--keep-rows", metavar="ROWS", help="count as batches although they look like totals")
    add("--dots-group-thousands", action="store_true", help="read 1.234 as 1234")


def add_population(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--manifest",
        action="append",
        dest="manifests",
        type=named_path,
        metavar="[JURISDICTION=]FILE",
    )
    parser.add_argument("--ballots", metavar="N")
    add_reading(parser)


class _Votes(Action):
    """Reads NAME=VOTES words. Every --reported adds to one tally, and each --round has its own."""

    def __call__(
        self, parser: ArgumentParser, parsed: Namespace, words: Any, flag: str | None = None
    ) -> None:
        votes: dict[str, str] = {}
        if self.dest == "rounds":
            vars(parsed).setdefault(self.dest, []).append(votes)
        else:
            votes = vars(parsed).setdefault(self.dest, votes)
        for word in words:
            name, equals, count = word.rpartition("=")
            if not equals or name.strip() in votes:
                fault = "names a candidate again" if equals else "must be written NAME=VOTES"
                raise InputError(f"{flag}: {quoted(word)} {fault}.")
            votes[name.strip()] = count


def named_path(argument: str) -> tuple[str, str]:
    name, equals, path = argument.partition("=")
    return (name, path) if equals and not os.path.exists(argument) else ("", argument)
