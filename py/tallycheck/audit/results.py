"""An audit's conclusions, as its record stores them."""

from collections.abc import Iterable
from typing import TypedDict

from ..result_types import Outcome
from ..strict_json import Json
from .census import Certainty
from .claims import NOT_LISTED
from .state import Audit


class PairResult(TypedDict):
    winner: int | None  # None for all the rest
    loser: int | None
    n: int
    k: int
    p_value: float
    confirmed: bool


class ContestResult(TypedDict):
    decision: Outcome
    certainty: Certainty | None
    winners: list[int] | None
    p_value: float
    votes: list[int]
    no_vote: int
    not_found: int
    not_listed: int
    pairs: list[PairResult]


class RoundResult(TypedDict):
    size: int
    p_values: list[float | None]


class Results(TypedDict):
    decision: Outcome
    counted_draws: int
    contests: list[ContestResult]
    rounds: list[RoundResult]
    draws: list[int]


def overall(decisions: Iterable[Outcome]) -> Outcome:
    """The least settled of the contests' decisions."""
    return min(decisions, key=["hand-count", "continue", "counted", "confirm"].index)


def contest_result(audit: Audit, index: int) -> ContestResult:
    standing, contest = audit.standing, audit.setup.contests[index]
    count = audit.hand_count[index] if audit.hand_count else None
    tested = standing.tested(index)
    verdicts = standing.verdicts(index, [pair.p_value for pair in tested])
    pairs: list[PairResult] = [
        {
            "winner": pair.claim.winner,
            "loser": pair.claim.loser,
            "n": pair.sample[0],
            "k": pair.sample[1],
            "p_value": p_value,
            "confirmed": confirmed,
        }
        for pair, (confirmed, p_value) in zip(tested, verdicts, strict=True)
    ]
    decision: Outcome = "counted" if count else audit.decision(index)
    winners = standing.census.winners(index) if decision == "counted" else contest.winners
    return {
        "decision": decision,
        "certainty": standing.census.certainty(index),
        "winners": count.winners(contest) if count else winners,
        "p_value": max(p_value for _, p_value in verdicts),
        "votes": standing.votes(index),
        "no_vote": standing.tallies[index][()],
        "not_found": standing.tallies[index][None],
        "not_listed": standing.tallies[index][NOT_LISTED],
        "pairs": pairs,
    }


def explanation(audit: Audit, index: int) -> str | None:
    """For a contest that something other than the test decides."""
    if audit.hand_count and (count := audit.hand_count[index]):
        return count.explanation(audit.setup.contests[index])
    return audit.standing.explanation(index)


def round_results(audit: Audit) -> list[RoundResult]:
    contests = range(len(audit.setup.contests))
    return [
        {
            "size": round_.size,
            "p_values": [audit.standing.round_p_value(contest, number) for contest in contests],
        }
        for number, round_ in enumerate(audit.rounds, 1)
    ]


def results(audit: Audit) -> Results:
    contests = [contest_result(audit, index) for index in range(len(audit.setup.contests))]
    drawn = audit.available if audit.rounds else max(audit.prefix, audit.furthest)
    return {
        "decision": overall(contest["decision"] for contest in contests),
        "counted_draws": audit.standing.drawn,
        "contests": contests,
        "rounds": round_results(audit),
        "draws": audit.draws.ballots(0, drawn),
    }


def as_in_version(version: int, audit: Audit, current: Results) -> Json:
    """What an honest record of that version holds."""
    if version > 2:
        return dict(current)
    contests = [{k: v for k, v in c.items() if k != "not_listed"} for c in current["contests"]]
    older: Json = {**current, "contests": contests}
    return older if version == 2 else _as_in_version_1(audit, older)


def _as_in_version_1(audit: Audit, current: Json) -> Json:
    """It kept the test's word, even against certainty."""
    standing, contests = audit.standing, []
    for index, result in enumerate(current["contests"]):
        pairs = [
            {**shown, "p_value": pair.p_value, "confirmed": pair.confirmed}
            for shown, pair in zip(result["pairs"], standing.tested(index), strict=True)
        ]
        old: Json = {key: value for key, value in result.items() if key != "certainty"}
        old |= {"pairs": pairs, "p_value": max(pair.p_value for pair in standing.tested(index))}
        if not (audit.hand_count and audit.hand_count[index]):
            stops = audit.is_exhausted or standing.advises_hand_count(index)
            unconfirmed = "hand-count" if stops else "continue"
            old["decision"] = "confirm" if standing.passes_test(index) else unconfirmed
            old["winners"] = audit.setup.contests[index].winners
        contests.append(old)
    return {**current, "contests": contests, "decision": overall(c["decision"] for c in contests)}
