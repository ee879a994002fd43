"""How far each board and jurisdiction has come in the open round, and what the next would take."""

from collections import Counter
from typing import TypedDict

from ..audit.draws import Draws
from ..audit.retrieval import Pull
from ..audit.state import Audit
from .forms import ListOptions
from .worklist import Worklist


class TeamProgress(TypedDict):
    name: str
    entered: int
    awaited: int


class RoundProgress(TypedDict):
    boards: list[TeamProgress]
    jurisdictions: list[TeamProgress]


class _Counter:
    """Follows the events, so that an entry costs the same in a round of any size."""

    def __init__(self, audit: Audit, pulls: list[Pull]) -> None:
        self.audit, self.pulls, self.events_read = audit, pulls, len(audit.events)
        self.teams = {pull.ballot: (pull.place.batch.jurisdiction, pull.team) for pull in pulls}
        self.sizes = Counter(self.teams.values())
        self.awaited = set(filter(audit.awaits_entry, self.teams))
        self.open = Counter(self.teams[unit] for unit in self.awaited)

    def catch_up(self) -> bool:
        """False if something other than entries has happened, and it must start again."""
        for event in self.audit.events[self.events_read :]:
            if event["type"] != "entry":
                return False
            if event["ballot"] in self.awaited:
                self.awaited.remove(event["ballot"])
                self.open[self.teams[event["ballot"]]] -= 1
        self.events_read = len(self.audit.events)
        return True

    def rows(self, by_board: bool) -> list[TeamProgress]:
        rows: dict[str, TeamProgress] = {}
        for team, size in self.sizes.items():
            if name := team[by_board]:
                row = rows.setdefault(name, {"name": name, "entered": 0, "awaited": 0})
                row["entered"] += size - self.open[team]
                row["awaited"] += self.open[team]
        return list(rows.values())


_latest: _Counter | None = None


def round_progress(audit: Audit, options: ListOptions) -> RoundProgress:
    global _latest
    if not audit.is_mid_round or audit.awaits_seed:
        return {"boards": [], "jurisdictions": []}
    pulls = Worklist(audit, {**options, "round": audit.round_of(audit.prefix) + 1}).pulls
    if _latest is None or _latest.pulls is not pulls or not _latest.catch_up():
        _latest = _Counter(audit, pulls)
    return {"boards": _latest.rows(by_board=True), "jurisdictions": _latest.rows(by_board=False)}


def to_pull(audit: Audit, size: int) -> int | None:
    """The units to fetch in a next round of `size` draws: on average, if its seed is to come."""
    setup = audit.setup
    if setup.external:
        return None
    if setup.seeds == "one":
        # The audit's own draws must not run ahead.
        ahead = Draws(audit.draws.sampler, audit.setup.is_unlisted)
        ahead.reseed(audit.draws.seeds[0].text)
        return sum(map(audit.awaits_entry, set(ahead.ballots(audit.prefix, audit.prefix + size))))
    if setup.unit == "batch":
        return None
    served = [setup.scopes[contest] for contest in audit.served]
    needed = sum(
        batch.size
        for index, batch in enumerate(setup.manifest.batches)
        if not served or any(scope.batches[index] for scope in served)
    )
    return round(size * needed / setup.ballots)
