"""What table, risk, check and plan take and print for ballot comparison."""

from argparse import ArgumentParser
from collections.abc import Iterator, Sequence

from ..result_types import (
    ComparisonCheckResult,
    ComparisonPlanResult,
    ComparisonRiskResult,
    ComparisonTableResult,
    ErrorRatePlan,
)
from ..words import p_text
from .printing import aligned

_FLAGS = {
    "--lead": ("V", "the reported winner's lead, in votes"),
    "--rows": ("R", "for 0 to R-1 two-vote overstatements; default 5"),
    "--columns": ("C", "for 0 to C-1 one-vote overstatements; default 10"),
    "--error-rates": ("ONE,TWO", "the chances of a one-vote and a two-vote overstatement"),
    "--batch-size": ("B", "also set polling and both kinds of comparison side by side"),
    "--draws": ("n", "draws so far; a ballot drawn twice counts twice"),
    "--over1": ("K", "one-vote overstatements among them"),
    "--over2": ("K", "two-vote overstatements"),
    "--under1": ("K", "one-vote understatements"),
    "--under2": ("K", "two-vote understatements"),
}
SAMPLE = ("--draws", "--over1", "--over2", "--under1", "--under2")


def add_flags(parser: ArgumentParser, *flags: str) -> None:
    group = parser.add_argument_group("for comparison and kaplan-markov")
    for flag in flags:
        metavar, purpose = _FLAGS[flag]
        group.add_argument(flag, metavar=metavar, help=purpose)


def _table_rows(result: ComparisonTableResult) -> list[Sequence[object]]:
    head = ["two_vote", *(f"one_vote_{ones}" for ones in range(len(result["draws"][0])))]
    return [head, *([twos, *row] for twos, row in enumerate(result["draws"]))]


def table_csv(result: ComparisonTableResult) -> str:
    return "".join(",".join(map(str, row)) + "\n" for row in _table_rows(result))


def table_text(result: ComparisonTableResult) -> Iterator[str]:
    yield "Draws needed, by two-vote overstatements (down) and one-vote overstatements (across):"
    yield from aligned([["", *range(len(result["draws"][0]))], *_table_rows(result)[1:]])


def risk_text(result: ComparisonRiskResult) -> Iterator[str]:
    one, two = result["error_rates"]
    yield f"With overstatements of one vote at the rate {one:g}, and of two votes at {two:g}:"
    yield f"  confirm     {result['confirm']:.7f}"
    yield f"  undecided   {result['undecided']:.7f}"
    percentiles = ", ".join(f"{p}%: {n:,}" for p, n in result["percentiles"].items())
    yield f"Draws: mean {result['expected_ballots']:,.1f}; {percentiles}"


def check_text(result: ComparisonCheckResult) -> Iterator[str]:
    if result["decision"] != "confirm":
        needed = result["draws_needed"]
        more = needed - result["draws"]
        yield f"With no further discrepancy, stop at {needed:,} draws: {more:,} more."
    yield f"p-value: {p_text(result['p_value'])}"
    for claim in result["claims"]:
        state = "confirmed" if claim["confirmed"] else "open"
        p_value = p_text(claim["p_value"])
        yield f"  {claim['claim']}: lead {claim['lead']:,}, p-value {p_value}, {state}"


def _sizes(row: ErrorRatePlan) -> list[str]:
    beyond = "hand count" if row["outcome_wrong"] else f"over {row['most_draws']:,}"
    return [f"{n:,}" if n else beyond for n in (row["median_draws"], row["nine_in_ten_draws"])]


def plan_text(result: ComparisonPlanResult) -> Iterator[str]:
    yield "Draws from the start, by the rates of overstatement:"
    rates = [
        (f"{row['one_vote']:.1%}", f"{row['two_vote']:.2%}", *_sizes(row))
        for row in result["by_error_rate"]
    ]
    yield from aligned([("one-vote", "two-vote", "half end by", "9 in 10 by"), *rates])
    if "kinds" in result:
        kinds = [
            (row["title"], f"{row['ballots']:,}", f"{row['boxes']:,}") for row in result["kinds"]
        ]
        yield from aligned([("kind", "ballots handled", "boxes opened"), *kinds])
