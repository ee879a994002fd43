"""An audit's conclusions, as its record stores them."""

from collections.abc import Iterable

from .contest import leaders
from .shape import Json
from .state import Audit


def overall(decisions: Iterable[str]) -> str:
    """The least settled of the contests' decisions."""
    return min(decisions, key=["hand-count", "continue", "counted", "confirm"].index)


def contest_result(audit: Audit, index: int) -> Json:
    standing, contest = audit.standing, audit.setup.contests[index]
    counted = audit.hand_count[index] if audit.hand_count else None
    pairs = [
        {
            "winner": pair.winner,
            "loser": pair.loser,
            "n": sum(pair.count),
            "k": pair.count.won,
            "p_value": pair.p_value,
            "confirmed": pair.confirmed,
        }
        for pair in standing.pairs[index]
    ]
    return {
        "decision": audit.decision(index) if counted is None else "counted",
        "winners": contest.winners if counted is None else leaders(counted, contest.seats),
        "p_value": max(pair["p_value"] for pair in pairs),
        "votes": standing.votes(index),
        "no_vote": standing.tallies[index][()],
        "not_found": standing.tallies[index][None],
        "pairs": pairs,
    }


def round_results(audit: Audit) -> list[Json]:
    contests = range(len(audit.setup.contests))
    return [
        {
            "size": round_.size,
            "p_values": [audit.standing.round_p_value(contest, number) for contest in contests],
        }
        for number, round_ in enumerate(audit.rounds, 1)
    ]


def results(audit: Audit) -> Json:
    contests = [contest_result(audit, index) for index in range(len(audit.setup.contests))]
    drawn = audit.available if audit.rounds else max(audit.prefix, audit.furthest)
    return {
        "decision": overall(contest["decision"] for contest in contests),
        "counted_draws": audit.standing.drawn,
        "contests": contests,
        "rounds": round_results(audit),
        "draws": audit.draws.ballots(0, drawn),
    }
