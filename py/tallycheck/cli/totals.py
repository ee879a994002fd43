"""The commands that work from a contest's totals: plan and check."""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import cast

from .. import public
from ..result_types import CheckResult, ComparisonCheckResult, ComparisonPlanResult, PlanResult
from ..words import p_text, plural
from . import comparison
from .command import Command
from .flags import add_contest
from .printing import aligned

_DECISIONS = {
    "confirm": "Confirmed: the sample supports the reported result.",
    "continue": "Not confirmed yet: examine more ballots.",
    "hand-count": "Not confirmed: consider a full hand count.",
}


def _decision(result: PlanResult | CheckResult) -> str:
    if not result["reason"]:
        return _DECISIONS[result["decision"]]
    if result["decision"] == "confirm":
        return f"Confirmed. {result['reason']}"
    next_step = "" if result["every_ballot_read"] else ": count every ballot by hand"
    return f"Not confirmed{next_step}. {result['reason']}"


def _plan_flags(parser: ArgumentParser) -> None:
    add_contest(parser)
    parser.add_argument("--chance", help="of finishing in that round; default 0.9")
    parser.add_argument("--compare", action="store_true", help="every method's first round")
    comparison.add_flags(parser, *comparison.SAMPLE, "--error-rates", "--batch-size")


def _plan_text(result: PlanResult | ComparisonPlanResult) -> Iterator[str]:
    sample = (
        f"{plural(result['round_size'], 'more ballot')}, "
        f"for a {result['chance']:.1%} chance of finishing."
    )
    if result["reason"] or not result["round_size"]:
        yield _decision(result)
    elif result["hand_count_easier"]:
        yield f"A full hand count of the {result['ballots']:,} ballots is probably the least work."
        yield f"Or sample. Examine {sample}"
    else:
        if result["decision"] == "hand-count":
            yield _decision(result)
        yield f"Examine {sample}"
        yield f"Expect about {result['expected_total']:,} in all, if the reported result is right."
    yield f"Reported: {result['outcome']}."
    if "by_error_rate" in result:
        yield from comparison.plan_text(cast(ComparisonPlanResult, result))
    if "comparison" in result:
        yield "Chance to finish in round 1 (expected total), by how much of the margin is real:"
        rows = [["method", "round 1", *(f"{m:.0%}" for m in result["comparison"][0]["margins"])]]
        for row in result["comparison"]:
            cases = zip(row["chances"], row["expected_totals"], strict=True)
            rows.append(
                [row["title"], f"{row['round_size']:,}", *(f"{c:.0%} ({t:,})" for c, t in cases)]
            )
        yield from aligned(rows)


PLAN = Command[PlanResult](
    "plan",
    "the next round's size",
    "--ballots 10000 --risk 5% --reported A=5500 B=4500",
    _plan_flags,
    public.plan,
    _plan_text,
)


def _check_flags(parser: ArgumentParser) -> None:
    add_contest(parser)
    comparison.add_flags(parser, *comparison.SAMPLE)


def _check_text(result: CheckResult | ComparisonCheckResult) -> Iterator[str]:
    if "claims" in result:
        yield _DECISIONS[result["decision"]]
        yield f"Reported: {result['outcome']}."
        yield from comparison.check_text(result)
        return
    yield _decision(result)
    yield f"Reported: {result['outcome']}."
    yield f"p-value: {p_text(result['p_value'])}"
    for number, round_ in enumerate(result["rounds"], 1):
        yield f"  round {number}: {p_text(round_['p_value'])}"
    for pair in result["pairs"]:
        state = "confirmed" if pair["confirmed"] else "open"
        yield (
            f"  {pair['claim']}: {pair['k']:,} of {pair['n']:,}, "
            f"p-value {p_text(pair['p_value'])}, {state}"
        )


CHECK = Command[CheckResult | ComparisonCheckResult](
    "check",
    "the decision from round totals, or from a comparison's discrepancies",
    "--ballots 1000 --risk 10% --reported A=600 B=400 --round A=95 B=58",
    _check_flags,
    public.check,
    _check_text,
)
