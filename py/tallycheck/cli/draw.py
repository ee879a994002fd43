"""The command that draws a sample."""

from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterator, Sequence

from .. import public
from ..files.tables.csv_text import csv_text
from ..result_types import DrawResult
from .command import Command
from .flags import add_population
from .printing import aligned


def _rows(result: DrawResult) -> list[Sequence[object]]:
    return [list(result["draws"][0]), *(list(row.values()) for row in result["draws"])]


def _draw_flags(parser: ArgumentParser) -> None:
    add_population(parser)
    parser.add_argument("--seed", required=True)
    parser.add_argument("--count", required=True)
    parser.add_argument("--replacement", action=BooleanOptionalAction, help="default: without")
    parser.add_argument("--sampler", metavar="rivest|arlo")


def _draw_text(result: DrawResult) -> Iterator[str]:
    return aligned(_rows(result))


DRAW = Command[DrawResult](
    "draw",
    "the ballots that a seed selects",
    "--manifest manifest.csv --seed 01234567890123456789 --count 5",
    _draw_flags,
    public.draw,
    _draw_text,
    csv=lambda result: csv_text(_rows(result)),
)
