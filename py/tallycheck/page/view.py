"""Everything the audit screen shows. Its size does not grow with the audit."""

from bisect import bisect_left

from ..audit.batch_rules import rules_words
from ..audit.caveats import caveats, notices
from ..audit.contest_audit import ContestAudit
from ..audit.legacy import version_of
from ..audit.polling import Pair
from ..audit.results import contest_result, overall, round_results
from ..audit.setup import Setup
from ..audit.setup_warnings import warnings
from ..audit.state import Audit
from ..audit.workload import draws_in_all
from ..commands.plans import is_too_long
from ..planning.size_rules import ChanceRule, GrowthRule
from ..quantities import decimal_text, percent_text
from .chart import path_chart
from .comparison_view import compared, last_entry
from .forms import ListOptions
from .practice import SEED, is_practice, practice_paper
from .progress import round_progress
from .view_types import (
    Card,
    ContestStanding,
    OpenRound,
    PairStanding,
    Phase,
    Practice,
    RoundStanding,
    Standings,
    Summary,
    View,
)
from .wording import ballot_json, event_text, kind_of
from .worklist import Worklist

_RECENT = 5


def summary(setup: Setup) -> Summary:
    source, rule = setup.source, setup.size_rule
    later, firsts = None, setup.first_sizes or [0] * len(setup.contests)
    if isinstance(rule, ChanceRule):
        later = f"Sized for about a {percent_text(rule.chance)} chance of finishing"
    elif isinstance(rule, GrowthRule):
        later = f"Each {decimal_text(rule.factor)} times the one before"
    return {
        "kind": kind_of(setup),
        "unlisted": setup.units.unlisted,
        "files": source["comparison"]["files"] if setup.compares else [],
        "title": source["title"],
        "fingerprint": setup.fingerprint,
        "ballots": setup.ballots,
        "risk": percent_text(setup.risk),
        "method": setup.method.name,
        "method_title": setup.method.title,
        "fixes_sizes": setup.fixes_sizes,
        "in_step": version_of(setup) < 3,
        "seeds": setup.seeds,
        "replacement": setup.replacement,
        "prior": source["prior"] and source["prior"]["name"],
        "external": setup.external,
        "blind": source["blind"],
        "first_round": draws_in_all(setup, firsts) if setup.first_sizes else 0,
        "later_rounds": later,
        "contests": [
            {
                "name": stored["name"],
                "winners": stored["winners"],
                "votes_allowed": stored["votes_allowed"],
                "counts_cards": bool(contest.cards),
                "candidates": stored["candidates"],
                "reported_winners": contest.winners,
                "outcome": contest.outcome_words,
                "needs": stored.get("needs", ""),
                "jurisdictions": list(contest.jurisdictions),
                "partial": contest.partial,
                "ballots": contest.ballots,
                "first_round": first,
            }
            for stored, contest, first in zip(
                source["contests"], setup.contests, firsts, strict=True
            )
        ],
        "warnings": warnings(setup),
        "batch_rules": rules_words(setup.batch_rules, setup.manifest.batches),
        "manifests": [
            {
                "jurisdiction": part["jurisdiction"],
                "file": part["file"],
                "sha256": part["sha256"],
                "batches": len(part["batches"]),
                "ballots": sum(b["size"] for b in part["batches"]),
            }
            for part in source["manifests"]
        ],
    }


def view(audit: Audit, options: ListOptions) -> View:
    setup, work = audit.setup, Worklist(audit, options)
    phase: Phase
    if audit.is_over:
        phase = "done"
    elif audit.awaits_seed:
        phase = "seed"
    elif audit.open_round or (not audit.rounds and audit.can_sample_on):
        phase = "entering"
    else:
        phase = "between" if audit.can_sample_on else "exhausted"
    stopped = [index for index, contest in enumerate(audit.contests) if contest.is_stopped]
    can_enter = not audit.awaits_seed and not (stopped and phase == "done")
    draw = work.next_draw() if can_enter else None
    card = None if draw is None else _card(audit, draw)
    undo = audit.events[audit.undoable[-1][0] - 1] if audit.undoable else None
    return {
        "phase": phase,
        "event_count": len(audit.events),
        "last_hash": audit.last_hash,
        "seeds": [seed.text for seed in audit.stream.seeds],
        "practice_seed": SEED if is_practice(setup) else None,
        "card": card,
        "counted": audit.counted_draws,
        "entries": max(len(contest.entries) for contest in audit.contests),
        "stopped": stopped,
        "gap": None if audit.rounds else _gap(audit),
        "round": _round(audit, work),
        "undo": None
        if undo is None
        else {
            "text": event_text(audit, undo),
            "draw": undo.get("draw") if undo["type"] == "entry" else None,
        },
        "last_entry": last_entry(audit),
        "unlisted_draws": max(bisect_left(c.unlisted, c.drawn) for c in audit.contests),
        "recent": [event_text(audit, event) for event in audit.events[: -_RECENT - 1 : -1]],
        "changes": [
            {
                "event": change.event,
                "contest": change.contest,
                "before": change.before,
                "after": change.after,
            }
            for change in audit.changes[-_RECENT:]
        ],
        "resizings": audit.resizings()[-_RECENT:],
        "caveats": caveats(audit),
        "notices": notices(audit),
        **_standing(audit, phase, bool(options.get("reveal"))),
    }


def _card(audit: Audit, draw: int) -> Card:
    ballot = ballot_json(audit, draw)
    practice: Practice = {}
    if is_practice(audit.setup):
        practice = {"practice": practice_paper(audit, ballot["ballot"])}
    contests = audit.asked(draw - 1) or list(audit.entries_of(ballot["ballot"]))
    return {**ballot, **practice, "contests": contests}


def _gap(audit: Audit) -> int | None:
    """The first draw with no entry, if later entries wait on it."""
    gaps = [
        c.draws[c.known] + 1
        for c in map(audit.contests.__getitem__, audit.served)
        if c.known < len(c.draws) and c.draws[c.known] + 1 < audit.furthest
        if any(c.first.get(unit, c.known) >= c.known for unit in c.entries)
    ]
    return min(gaps, default=None)


def _unlisted(audit: Audit, round_: int) -> list[int]:
    return [c.unlisted_in(span) if (span := c.span_of(round_)) else 0 for c in audit.contests]


def _round(audit: Audit, work: Worklist) -> OpenRound | None:
    if not audit.rounds:
        return None
    number = audit.open_round or len(audit.rounds)
    boards, sizes = round_progress(audit, work.options)["boards"], audit.rounds[number - 1].sizes
    entered = sum(board["entered"] for board in boards)
    return {
        "number": number,
        "size": max(sizes),
        "sizes": list(sizes),
        "unlisted": _unlisted(audit, number),
        "entered": entered,
        "ballots": entered + sum(board["awaited"] for board in boards),
        "takes_totals": audit.takes_totals,
    }


def _standing(audit: Audit, phase: Phase, reveal: bool) -> Standings:
    """No verdict in mid-round, and no figures for those entering a blind audit."""
    setup, open_round = audit.setup, audit.open_round
    is_open_round = bool(open_round) and phase != "done"
    is_blind = setup.source["blind"] and phase in ("entering", "seed") and not reveal
    rounds: list[RoundStanding] = [
        {
            **result,
            "departs": audit.rounds[number - 1].departs,
            "as_totals": any(number in contest.totals for contest in audit.contests),
            "unlisted": _unlisted(audit, number),
            "finished": not open_round or number < open_round,
        }
        for number, result in enumerate(round_results(audit), 1)
    ]
    shown: Standings = {
        "decision": None,
        "contests": [],
        "more": None,
        "hand_count_easier": False,
        "rounds": [] if is_blind else rounds,
    }
    if (is_open_round or is_blind) and not reveal:
        return {**shown, "decision": None if is_open_round or phase == "seed" else "continue"}
    # Polling in rounds has no estimate but the size of the next round.
    estimates = phase in ("entering", "between") and setup.size_rule is None
    contests = [_contest(contest, estimates) for contest in audit.contests]
    decision = None if is_open_round else overall(contest["decision"] for contest in contests)
    more = [contest["more"] or 0 for contest in contests]
    if estimates:
        shown["more"] = draws_in_all(setup, more) or None
        pairs = zip(more, audit.contests, strict=True)
        more = [draws or (c.frame.ballots if c.can_sample_on else 0) for draws, c in pairs]
    elif phase == "between":
        more = list(map(ContestAudit.own_part, audit.contests, audit.sizes_by_rule()))
    easier = any(draws and is_too_long(setup, index, draws) for index, draws in enumerate(more))
    return {**shown, "decision": decision, "contests": contests, "hand_count_easier": easier}


def _contest(standing: ContestAudit, estimates: bool) -> ContestStanding:
    result, pairs, names = (
        contest_result(standing),
        standing.rule.tests,
        standing.contest.candidates,
    )
    bounded: list[PairStanding] = [
        {
            **shown,
            "words": pair.claim.words(names),
            "title": pair.claim.title(names),
            "side": pair.claim.side_names(names)[0],
            "null_share": str(pair.claim.null_share),
            "k_plus": pair.k_plus(pair.checks) if isinstance(pair, Pair) else None,
            "k_minus": pair.k_minus(pair.checks) if isinstance(pair, Pair) else None,
        }
        for shown, pair in zip(result["pairs"], pairs, strict=True)
    ]
    # Pairs are listed closest first, so that one wins a draw between p-values.
    ranks = [(not pair["confirmed"], pair["p_value"]) for pair in result["pairs"]]
    hardest = ranks.index(max(ranks))
    count = standing.hand_count
    return {
        "decision": result["decision"],
        "certainty": result["certainty"],
        "winners": result["winners"],
        "p_value": result["p_value"],
        "votes": result["votes"],
        "no_vote": result["no_vote"],
        "not_found": result["not_found"],
        "not_listed": result["not_listed"],
        "pairs": bounded,
        "hardest": hardest,
        "counted_draws": result["counted_draws"],
        "more": standing.rule.more_draws(standing.own_draws)
        if estimates and standing.can_sample_on
        else None,
        "compared": compared(standing, result, hardest),
        "chart": path_chart(shown, standing.most_draws)
        if isinstance(shown := pairs[hardest], Pair)
        else {"path": [], "upper": [], "lower": []},
        "hand_count": None
        if count is None
        else {
            "votes": count.votes,
            "no_vote": count.no_vote,
            "not_found": count.not_found,
            "extra": count.extra,
            "not_listed": count.not_listed,
        },
        "explanation": standing.explanation(),
    }
