"""Everything the audit screen shows. Its size does not grow with the audit."""

from ..audit.caveats import caveats, notices
from ..audit.comparison import ComparisonStanding
from ..audit.polling import Pair
from ..audit.results import contest_result, explanation, overall, round_results
from ..audit.setup import Setup
from ..audit.setup_warnings import warnings
from ..audit.state import Audit
from ..commands.plans import hand_count_is_easier
from ..planning.round_sizes import typical_draws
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
    later = None
    if isinstance(rule, ChanceRule):
        later = f"Sized for about a {percent_text(rule.chance)} chance of finishing"
    elif isinstance(rule, GrowthRule):
        later = f"Each {decimal_text(rule.factor)} times the one before"
    return {
        "kind": kind_of(setup),
        "unlisted": setup.unlisted,
        "files": source["comparison"]["files"] if setup.records else [],
        "title": source["title"],
        "fingerprint": setup.fingerprint,
        "ballots": setup.ballots,
        "risk": percent_text(setup.risk),
        "method": setup.method.name,
        "method_title": setup.method.title,
        "fixes_sizes": setup.fixes_sizes,
        "seeds": setup.seeds,
        "replacement": setup.replacement,
        "prior": source["prior"] and source["prior"]["name"],
        "external": setup.external,
        "blind": source["blind"],
        "first_round": setup.first_round,
        "later_rounds": later,
        "contests": [
            {
                "name": stored["name"],
                "winners": stored["winners"],
                "votes_allowed": stored["votes_allowed"],
                "candidates": stored["candidates"],
                "reported_winners": contest.winners,
                "outcome": contest.outcome_words,
                "needs": stored.get("needs", ""),
                "jurisdictions": list(contest.jurisdictions),
                "partial": contest.partial,
                "ballots": scope.ballots,
            }
            for stored, contest, scope in zip(
                source["contests"], setup.contests, setup.scopes, strict=True
            )
        ],
        "warnings": warnings(setup),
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
    elif audit.is_mid_round or (not audit.rounds and audit.can_sample_on):
        phase = "entering"
    else:
        phase = "between" if audit.can_sample_on else "exhausted"
    can_enter = audit.hand_count is None and not audit.awaits_seed
    draw = work.next_draw() if can_enter else None
    card = None if draw is None else _card(audit, draw)
    undo = audit.events[audit.undoable[-1][0] - 1] if audit.undoable else None
    return {
        "phase": phase,
        "event_count": len(audit.events),
        "last_hash": audit.last_hash,
        "seeds": [seed.text for seed in audit.draws.seeds],
        "practice_seed": SEED if is_practice(setup) else None,
        "card": card,
        "counted": audit.standing.drawn,
        "entries": len(audit.entries),
        "gap": audit.prefix + 1 if not audit.rounds and _has_later_entry(audit) else None,
        "round": _round(audit, work),
        "undo": None
        if undo is None
        else {
            "text": event_text(audit, undo),
            "draw": undo.get("draw") if undo["type"] == "entry" else None,
        },
        "last_entry": last_entry(audit),
        "unlisted_draws": audit.draws.unlisted(0, audit.standing.drawn),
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
        "resizings": [
            {
                "event": resizing.event,
                "round": resizing.round,
                "before": resizing.before,
                "after": resizing.after,
                "had_totals": resizing.had_totals,
            }
            for resizing in audit.resizings[-_RECENT:]
        ],
        "caveats": caveats(audit),
        "notices": notices(audit),
        **_standing(audit, phase, bool(options.get("reveal"))),
    }


def _card(audit: Audit, draw: int) -> Card:
    ballot = ballot_json(audit, draw)
    practice: Practice = {}
    if is_practice(audit.setup):
        practice = {"practice": practice_paper(audit, ballot["ballot"])}
    return {**ballot, **practice, "contests": audit.setup.contests_on(ballot["ballot"])}


def _has_later_entry(audit: Audit) -> bool:
    if audit.furthest <= audit.prefix + 1:
        return False
    later = audit.draws.ballots(audit.prefix, audit.furthest)
    return any(audit.draws.first_draw[b] >= audit.prefix for b in later if b in audit.entries)


def _round(audit: Audit, work: Worklist) -> OpenRound | None:
    if not audit.rounds:
        return None
    index = audit.round_of(audit.prefix)
    boards = round_progress(audit, work.options)["boards"]
    entered = sum(board["entered"] for board in boards)
    return {
        "number": index + 1,
        "size": audit.rounds[index].size,
        "entered": entered,
        "ballots": entered + sum(board["awaited"] for board in boards),
        "takes_totals": audit.setup.takes_totals,
    }


def _standing(audit: Audit, phase: Phase, reveal: bool) -> Standings:
    """No verdict in mid-round, and no figures for those entering a blind audit."""
    setup, standing = audit.setup, audit.standing
    is_open_round = audit.is_mid_round and phase != "done"
    is_blind = setup.source["blind"] and phase in ("entering", "seed") and not reveal
    rounds: list[RoundStanding] = [
        {
            **result,
            "departs": round_.departs,
            "as_totals": index in audit.totals,
            "unlisted": audit.draws.unlisted(round_.start, min(round_.stop, audit.available))
            if reveal
            else None,
            "finished": index < len(standing.checks),
        }
        for index, (round_, result) in enumerate(
            zip(audit.rounds, round_results(audit), strict=True)
        )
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
    contests = [_contest(audit, index) for index in range(len(setup.contests))]
    decision = None if is_open_round else overall(contest["decision"] for contest in contests)
    if isinstance(standing, ComparisonStanding):
        more = standing.more_draws() if phase in ("entering", "between") else None
        # Counting whole batches is already part of a full count, so it is never more work.
        easier = setup.unit == "ballot" and hand_count_is_easier(more or 0, setup.ballots)
        shown |= {"more": more, "hand_count_easier": easier}
    elif phase == "entering" and not audit.rounds:
        more = typical_draws(audit.polling.forecast())
        easier = more is None or hand_count_is_easier(more, setup.ballots)
        shown |= {"more": more, "hand_count_easier": easier}
    elif phase == "between":
        shown["hand_count_easier"] = hand_count_is_easier(audit.size_by_rule(), setup.ballots)
    return {**shown, "decision": decision, "contests": contests}


def _contest(audit: Audit, index: int) -> ContestStanding:
    result, pairs = contest_result(audit, index), audit.standing.tested(index)
    names = audit.setup.contests[index].candidates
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
    count = audit.hand_count[index] if audit.hand_count else None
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
        "compared": compared(audit, index, result, hardest),
        "chart": {"path": [], "upper": [], "lower": []}
        if audit.setup.records
        else path_chart(audit.polling.pairs[index][hardest], audit.setup.most_draws),
        "hand_count": None
        if count is None
        else {
            "votes": count.votes,
            "no_vote": count.no_vote,
            "not_found": count.not_found,
            "extra": count.extra,
            "not_listed": count.not_listed,
        },
        "explanation": explanation(audit, index),
    }
