"""Which entries count, and when: only an unbroken run of draws is a random sample."""

from ..planning.size_rules import ChanceRule
from .position import Position, Resizing, Round


def recount_from(audit: Position, draw: int) -> None:
    if draw < audit.prefix:
        audit.prefix = audit.rounds[audit.round_of(draw)].start if audit.rounds else draw
        audit.standing.rewind(audit.round_of(draw) if audit.rounds else draw)
    advance(audit)


def advance(audit: Position) -> None:
    """Counts entries in draw order up to the first gap: only that is a random sample."""
    if not audit.rounds:
        while not audit.is_exhausted and not audit.awaits_entry(audit.draws.ballot(audit.prefix)):
            _count(audit, audit.prefix, audit.prefix + 1)
            audit.prefix += 1
        return
    while (index := len(audit.standing.checks)) < len(audit.rounds):
        round_ = audit.rounds[index]
        if round_.stop > audit.available:
            return  # its seed is still to be rolled
        if index not in audit.totals:
            while audit.prefix < round_.stop and not audit.awaits_entry(
                audit.draws.ballot(audit.prefix)
            ):
                audit.prefix += 1
            if audit.prefix < round_.stop:
                return
        audit.prefix = round_.stop
        if index in audit.totals:
            audit.polling.push(round_.size, audit.totals[index])
        else:
            _count(audit, round_.start, round_.stop)
        if index + 1 < len(audit.rounds):
            _hold_to_rule(audit, index + 1)


def _hold_to_rule(audit: Position, index: int) -> None:
    """Sizes follow the entries that stand. Else a false entry, corrected later, picks one."""
    setup, round_ = audit.setup, audit.rounds[index]
    if not (setup.fixes_sizes and isinstance(setup.size_rule, ChanceRule)):
        return
    size = audit.size_by_rule() if audit.polling.forecast().pairs else round_.size
    if setup.version == 1:
        audit.rounds[index] = round_._replace(departs=size != round_.size)
    elif size != round_.size:
        had_totals = any(later >= index for later in audit.totals)
        event = audit.event_number
        audit.resizings.append(Resizing(event, index + 1, round_.size, size, had_totals))
        audit.rounds[index:] = [Round(round_.start, round_.start + size)]
        audit.totals = {at: totals for at, totals in audit.totals.items() if at < index}


def _count(audit: Position, start: int, stop: int) -> None:
    """A ballot in no manifest has no entry, and so reads as not found."""
    units = audit.draws.ballots(start, stop)
    if audit.setup.has_local_contests:
        units = [unit for unit in units if unit in audit.entries or audit.setup.is_unlisted(unit)]
    audit.standing.count(stop - start, [(unit, audit.entries.get(unit)) for unit in units])
