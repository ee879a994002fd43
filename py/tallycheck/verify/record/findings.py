"""One contest of a record, laid out for an observer."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...audit.comparison import ComparisonStanding
from ...audit.discrepancies import batch_text, choices_text, discrepancies
from ...audit.events import BatchCount
from ...audit.machine_records import BatchTotals
from ...audit.results import ContestResult
from ...audit.setup import Setup
from ...audit.state import Audit
from ...result_types import Grid
from ...words import p_text
from ..findings import Finding
from ..working import betting_working, decision_working, rivest_working, weighted_working

_CURVE_POINTS = 60


def finding(
    audit: Audit,
    index: int,
    result: ContestResult,
    drawn: Sequence[int],
    sections: Sequence[tuple[str, list[str]]],
) -> Finding:
    setup, contest = audit.setup, audit.setup.contests[index]

    both = zip(contest.claims, result["pairs"], strict=True)
    return Finding(
        contest.name,
        result["decision"],
        result["p_value"],
        float(setup.risk),
        sample_size=audit.standing.drawn,
        figures=[
            *((c.words(contest.candidates), f"p-value {p_text(p['p_value'])}") for c, p in both),
            ("Held in", held_in(setup, index)),
        ],
        draws=_draws(audit, index, drawn),
        discrepancies=_discrepancies(audit, index),
        risk_curve=_risk_curve(audit, index),
        p_value_working=[line for title, lines in sections for line in (f"{title}:", *lines)],
        explain=None if setup.external else partial(draw_working, audit),
    )


def held_in(setup: Setup, index: int) -> str:
    places = ", ".join(setup.contests[index].jurisdictions) or "every batch"
    return f"{places}: {setup.scopes[index].ballots:,} of the audit's {setup.ballots:,} ballots"


def _draws(audit: Audit, index: int, drawn: Sequence[int]) -> Grid:
    contest = audit.setup.contests[index]

    def shows(unit: int) -> str:
        if unit not in audit.entries:
            return "In no manifest" if audit.setup.is_unlisted(unit) else ""
        if (entry := audit.entries[unit]) is None:
            return "Not found"
        if isinstance(entry, BatchCount):
            return batch_text(contest, index, entry)
        return choices_text(contest, entry[index])

    rows: list[list[str | int]] = [[n, unit, shows(unit)] for n, unit in enumerate(drawn, 1)]
    return {"head": ["Draw", audit.setup.unit.title(), "Entry"], "rows": rows}


def _discrepancies(audit: Audit, index: int) -> Grid:
    rows: list[list[str | int]] = [
        [draw, found.machine, found.paper, f"{float(found.votes):g}", f"{float(found.taint):.6g}"]
        for draw, found in discrepancies(audit)
        if found.contest == index
    ]
    head = ["Draw", "Machine", "Paper", "Votes overstated", "Taint"]
    return {"head": head if audit.setup.records else [], "rows": rows}


def _risk_curve(audit: Audit, index: int) -> list[tuple[int, float]]:
    checks = len(audit.standing.checks)
    curve = []
    for check in range(checks, 0, -(1 + checks // _CURVE_POINTS)):
        if (p_value := audit.standing.round_p_value(index, check)) is not None:
            curve.append((audit.rounds[check - 1].stop if audit.rounds else check, p_value))
    return [(0, 1.0), *reversed(curve)]


def working(audit: Audit, index: int) -> Iterator[tuple[str, list[str]]]:
    contest = audit.setup.contests[index]
    if isinstance(audit.standing, ComparisonStanding):
        for tested in audit.standing.claims[index]:
            title = f"{contest.name}: {tested.claim.words(contest.candidates)}"
            yield title, betting_working(tested.test, tested.draws, tested.taints)
        return
    for pair in audit.polling.pairs[index]:
        last = len(pair.history)
        for checks in range(1 if audit.rounds else max(1, last), last + 1):
            when = f"round {checks}" if audit.rounds else f"after draw {checks:,}"
            title = f"{contest.name}: {pair.claim.title(contest.candidates)}, {when}"
            yield title, decision_working(pair.test, pair.history[:checks])


def draw_working(audit: Audit, draw: int) -> list[str]:
    seed, pick = audit.draws.seed_of(draw - 1), audit.draws.picks[draw - 1]
    if isinstance(audit.setup.records, BatchTotals):
        return weighted_working(seed, pick, audit.setup.records.weights)
    return rivest_working(seed, pick, audit.setup.ballots)
