"""One contest of a record, laid out for an observer."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...audit.comparison import BettingRule
from ...audit.contest_audit import ContestAudit
from ...audit.discrepancies import discrepancies_in
from ...audit.polling import PollingRule
from ...audit.results import ContestResult
from ...audit.setup import Setup
from ...audit.state import Audit
from ...result_types import Grid
from ...sampling.rivest import Pick
from ...words import p_text
from ..findings import Finding
from ..working import betting_working, decision_working, rivest_working, weighted_working

_CURVE_POINTS = 60


def finding(
    audit: Audit,
    index: int,
    result: ContestResult,
    sections: Sequence[tuple[str, list[str]]],
) -> Finding:
    setup, standing, contest = audit.setup, audit.contests[index], audit.setup.contests[index]
    both = zip(contest.claims, result["pairs"], strict=True)
    return Finding(
        contest.name,
        result["decision"],
        result["p_value"],
        float(setup.risk),
        sample_size=standing.drawn,
        figures=[
            *((c.words(contest.candidates), f"p-value {p_text(p['p_value'])}") for c, p in both),
            ("Held in", held_in(setup, index)),
        ],
        draws=_draws(standing),
        discrepancies=_discrepancies(audit, index),
        risk_curve=_risk_curve(standing),
        p_value_working=[line for title, lines in sections for line in (f"{title}:", *lines)],
        explain=None if setup.external else partial(draw_working, audit),
    )


def held_in(setup: Setup, index: int) -> str:
    places = ", ".join(setup.contests[index].jurisdictions) or "every batch"
    return (
        f"{places}: {setup.targets[index].scope.ballots:,} of the audit's {setup.ballots:,} ballots"
    )


def _draws(standing: ContestAudit) -> Grid:
    rows: list[list[str | int]] = [
        [draw + 1, unit, standing.read(unit)[1].words if standing.is_known(unit) else ""]
        for draw in standing.draws[: standing.size or standing.known]
        if standing.target.frame.weight(unit := standing.stream.unit(draw))
    ]
    return {"head": ["Draw", standing.setup.units.noun.title(), "Entry"], "rows": rows}


def _discrepancies(audit: Audit, index: int) -> Grid:
    rows: list[list[str | int]] = [
        [
            draw,
            found.machine,
            found.paper.words,
            f"{float(found.votes):g}",
            f"{float(found.taint):.6g}",
        ]
        for draw, found in discrepancies_in(audit, index)
    ]
    head = ["Draw", "Machine", "Paper", "Votes overstated", "Taint"]
    return {"head": head if audit.setup.compares else [], "rows": rows}


def _risk_curve(standing: ContestAudit) -> list[tuple[int, float]]:
    checks, curve = len(standing.checks), []
    for check in range(checks, 0, -(1 + checks // _CURVE_POINTS)):
        if (p_value := standing.p_value_at(check)) is not None:
            curve.append((standing.spans[check - 1].stop if standing.spans else check, p_value))
    return [(0, 1.0), *reversed(curve)]


def working(audit: Audit, index: int) -> Iterator[tuple[str, list[str]]]:
    contest, rule = audit.setup.contests[index], audit.contests[index].rule
    for tested in rule.tests if isinstance(rule, BettingRule) else ():
        title = f"{contest.name}: {tested.claim.words(contest.candidates)}"
        yield title, betting_working(tested.test, tested.draws, tested.taints)
    for pair in rule.tests if isinstance(rule, PollingRule) else ():
        last = len(pair.history)
        for checks in range(1 if audit.rounds else max(1, last), last + 1):
            when = f"round {checks}" if audit.rounds else f"after draw {checks:,}"
            title = f"{contest.name}: {pair.claim.title(contest.candidates)}, {when}"
            yield title, decision_working(pair.test, pair.history[:checks])


def draw_working(audit: Audit, draw: int) -> list[str]:
    stream, unit = audit.stream, audit.stream.unit(draw - 1)
    seed, pick = stream.seed_of(draw - 1), Pick(stream.counters[draw - 1], unit)
    if weights := audit.setup.weights:
        return weighted_working(seed, pick, weights)
    return rivest_working(seed, pick, audit.setup.ballots)
