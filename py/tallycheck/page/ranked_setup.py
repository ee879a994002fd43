"""What the set-up shows of ranked contests: what their rules do, and how their records count."""

from typing import TypedDict

from ..audit.ranked_contest import RankedContest
from ..audit.runoff import runoff
from ..audit.setup_types import SetupForm
from ..instant_runoff.marks import PLACES, read_ranking_rules
from ..result_types import Runoff
from .open_audit import previewed

_NAMES = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo"]
# Places whose rules differ each read this ballot differently.
_ODD_BALLOT: list[list[int]] = [[0], [0], [1], [], [], [2], [3, 4], [5]]


class RulesShown(TypedDict):
    places: list[str]
    marks: list[list[str]]  # an odd ballot's names at each rank
    # These two are empty until rules are given.
    settings: dict[str, str]
    counted_as: list[str]


class RankedRecords(TypedDict):
    contest: str
    winner: str
    count: Runoff
    unique_cards: int  # those whose ranking no other card has


def show_rules(ranking: str) -> RulesShown:
    """
    >>> [len(show_rules(place)["counted_as"]) for place in PLACES]
    [1, 2, 2, 3, 3, 4]
    """
    rules = read_ranking_rules(ranking)
    return {
        "places": list(PLACES),
        "marks": [[_NAMES[choice] for choice in rank] for rank in _ODD_BALLOT],
        "settings": rules._asdict() if rules else {},
        "counted_as": [_NAMES[choice] for choice in rules.ranking(_ODD_BALLOT)] if rules else [],
    }


def ranked_records(form: SetupForm) -> list[RankedRecords]:
    """Grouped cards count among the unique ones, since a group's totals list each ranking."""
    return [
        {
            "contest": contest.name,
            "winner": contest.candidates[contest.winners[0]],
            "count": runoff(contest.candidates, contest.settled(contest.records).profile),
            "unique_cards": sum(
                cards == 1 and isinstance(ranking, tuple) and bool(ranking)
                for ranking, cards in contest.records.items()
            ),
        }
        for contest in previewed(form).contests
        if isinstance(contest, RankedContest)
    ]
