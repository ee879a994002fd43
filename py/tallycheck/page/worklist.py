"""Which ballots are to be fetched now, and which one comes next."""

from functools import lru_cache
from itertools import chain, islice

from ..audit.retrieval import MAX_BOARDS, Pull, retrieval_list
from ..audit.state import Audit
from ..quantities import whole
from .forms import ListOptions

_DEFAULT_LIST = 50
Served = tuple[int, ...]  # in each cache's key, since a list shrinks when a contest is confirmed


class Worklist:
    """The options are the page's own, and no part of the record."""

    def __init__(self, audit: Audit, options: ListOptions) -> None:
        self.audit, self.options = audit, options
        self.boards = whole(
            options.get("boards") or 1, "boards", 1, MAX_BOARDS, "The number of boards"
        )
        if audit.rounds:
            last = len(audit.rounds)
            self.round = whole(options.get("round") or last, "round", 1, last)
            self.start, self.stop, _ = audit.rounds[self.round - 1]
        else:
            reached = max(audit.prefix, audit.furthest)
            through = options.get("through") or _DEFAULT_LIST * (reached // _DEFAULT_LIST + 1)
            self.round, self.start = 0, 0
            self.stop = whole(through, "through", 1, label="The number of draws to list")
        self.stop = max(self.start, min(self.stop, audit.available))

    @property
    def pulls(self) -> list[Pull]:
        return _pulls(self.audit, self.audit.served, self.start, self.stop, self.boards)

    def next_draw(self) -> int | None:
        """The first draw with no entry after the one last handled, from 1."""
        audit, after = self.audit, self.options.get("after") or 0
        if wanted := self.options.get("draw"):
            return whole(wanted, "draw", 1, audit.available, "The draw's number")
        if audit.rounds and not audit.is_mid_round:
            return None
        in_pull_order = self.options.get("order") == "pull"
        if audit.rounds or in_pull_order:
            start, stop = (
                audit.rounds[audit.round_of(audit.prefix)][:2] if audit.rounds else (0, self.stop)
            )
            team = self.options.get("team") if in_pull_order else None
            ballots, places = _order(
                audit, audit.served, start, stop, self.boards, in_pull_order, team
            )
            is_listed = start < after <= stop
            begin = places.get(audit.draws.ballot(after - 1), -1) + 1 if is_listed else 0
            in_turn = chain(ballots[begin : begin + 1], islice(ballots, begin, None), ballots)
            ballot = next(filter(audit.awaits_entry, in_turn), None)
            if ballot is not None:
                return _draws_of(audit, audit.served, start, stop)[ballot][0]
            if team:
                return None
            after = 0
        for index in range(max(after, audit.prefix), audit.available):
            if audit.awaits_entry(audit.draws.ballot(index)):
                return index + 1
            if index >= (audit.draws.all_seen_after or audit.available):
                break
        is_gap = audit.prefix < audit.available and audit.awaits_entry(
            audit.draws.ballot(audit.prefix)
        )
        return audit.prefix + 1 if is_gap else None


@lru_cache(maxsize=4)
def _pulls(audit: Audit, served: Served, start: int, stop: int, boards: int) -> list[Pull]:
    return retrieval_list(audit, start, stop, boards)


@lru_cache(maxsize=4)
def _draws_of(audit: Audit, served: Served, start: int, stop: int) -> dict[int, tuple[int, ...]]:
    return {pull.ballot: pull.draws for pull in _pulls(audit, served, start, stop, 1)}


@lru_cache(maxsize=4)
def _order(
    audit: Audit,
    served: Served,
    start: int,
    stop: int,
    boards: int,
    in_pull_order: bool,
    team: str | None,
) -> tuple[list[int], dict[int, int]]:
    pulls = _pulls(audit, served, start, stop, boards)
    if not in_pull_order:
        pulls = sorted(pulls, key=lambda pull: pull.draws)
    ballots = [pull.ballot for pull in pulls if pull.belongs_to(team)]
    return ballots, {ballot: index for index, ballot in enumerate(ballots)}
