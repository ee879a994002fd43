"""The commands that study a rule: table, risk and urn."""

from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from typing import Final

from .. import public
from ..result_types import (
    ComparisonRiskResult,
    ComparisonTableResult,
    RiskResult,
    TableResult,
    UrnResult,
)
from . import comparison
from .command import Command
from .flags import add_schedule
from .printing import aligned

_ENDINGS: Final = ("confirm", "hand_count", "undecided")


def _table_rows(result: TableResult) -> list[Sequence[object]]:
    rows = zip(result["n"], result["k_plus"], result["k_minus"], strict=True)
    return [("n", "k_plus", "k_minus"), *rows]


def table_csv(result: TableResult | ComparisonTableResult) -> str:
    if "draws" in result:
        return comparison.table_csv(result)
    # The cells are numbers, which need no quoting, and there may be a million rows.
    lines = (f"{n},{plus},{minus}\n" for n, plus, minus in _table_rows(result))
    return "".join(lines).replace("None", "")


def _table_flags(parser: ArgumentParser) -> None:
    add_schedule(parser)
    parser.add_argument("--winner-votes", metavar="K", help="also decide k at the last size")
    comparison.add_flags(parser, "--lead", "--rows", "--columns")


def _table_text(result: TableResult | ComparisonTableResult) -> Iterator[str]:
    if "draws" in result:
        yield from comparison.table_text(result)
        return
    yield from aligned(_table_rows(result))
    if "decision" in result:
        yield f"By this table: {result['decision']}. {result['reason']}"


TABLE = Command[TableResult | ComparisonTableResult](
    "table",
    "a rule's lookup table: k+ and k-, or a comparison's draws needed",
    "--method bayes-rla --ballots 100000 --risk 10% --sizes 200,400",
    _table_flags,
    public.table,
    _table_text,
    table_csv,
)


def _risk_flags(parser: ArgumentParser) -> None:
    add_schedule(parser)
    parser.set_defaults(sizes="")
    parser.add_argument("--true-votes", metavar="X", help="default: floor(N/2), the largest risk")
    parser.add_argument("--stop-at-k-minus", action="store_true")
    parser.add_argument("--prior-errors", action="store_true", help="P_M and P_U of Lemma 1")
    parser.add_argument("--closest", action="store_true", help="the closest loss within the limit")
    parser.add_argument("--simulate", metavar="TRIALS", help="cross-check by simulation")
    parser.add_argument("--seed", help="for --simulate")
    comparison.add_flags(parser, "--lead", "--error-rates")


def _risk_text(result: RiskResult | ComparisonRiskResult) -> Iterator[str]:
    if "lead" in result:
        yield from comparison.risk_text(result)
        return
    yield f"If the reported winner has {result['true_votes']:,} of {result['ballots']:,} votes:"
    simulation = result.get("simulation")
    for name in _ENDINGS:
        simulated = simulation[name] if simulation else None
        beside = (
            f"  (simulated {simulated['value']:.4f} ± {simulated['standard_error']:.4f})"
            if simulated
            else ""
        )
        yield f"  {name.replace('_', ' '):<11} {result[name]:.7f}{beside}"
    percentiles = ", ".join(f"{p}%: {n:,}" for p, n in result["percentiles"].items())
    yield f"Ballots drawn: mean {result['expected_ballots']:,.1f}; {percentiles}"
    if "largest_risk" in result:
        yield f"Largest risk: {result['largest_risk']:.4g}"
    if result.get("p_m") is not None:
        yield f"Averaged over the prior: P_M = {result['p_m']:.4g}, P_U = {result['p_u']:.4g}"
    if "closest_safe_votes" in result:
        votes = result["closest_safe_votes"]
        yield "Closest wrong election within the limit: " + (
            "none" if votes is None else f"{votes:,} votes"
        )
    if calibration := result.get("calibration"):
        yield (
            f"Calibrated threshold {calibration['threshold']:.6g}: largest risk "
            f"{calibration['risk_before']:.4g} before, {calibration['risk_after']:.4g} after"
        )
        for row in calibration["expected_ballots"]:
            yield (
                f"  at {row['true_votes']:,} true votes: {row['before']:,.0f} ballots before, "
                f"{row['after']:,.0f} after"
            )


RISK = Command[RiskResult | ComparisonRiskResult](
    "risk",
    "a rule's exact behaviour for a true tally, or for error rates",
    "--method bayes-rla --ballots 10000 --risk 10% --sizes 200,400",
    _risk_flags,
    public.risk,
    _risk_text,
)


def _urn_flags(parser: ArgumentParser) -> None:
    for flag in ("--ballots", "--size", "--winner-votes"):
        parser.add_argument(flag, required=True)
    for flag in ("--prior", "--trials", "--seed"):
        parser.add_argument(flag)


def _urn_text(result: UrnResult) -> Iterator[str]:
    yield (
        f"Upset probability: {result['simulated_upset']:.5f} ± {result['standard_error']:.5f} "
        f"in {result['trials']:,} trials; exactly {result['exact_upset']:.5g}"
    )
    yield f"With each side of the prior scaled to 1/2: {result['exact_upset_even_sides']:.5g}"


URN = Command[UrnResult](
    "urn",
    "Rivest and Shen's Polya-urn audit of one sample",
    "--ballots 10000 --size 200 --winner-votes 110",
    _urn_flags,
    public.urn,
    _urn_text,
)
