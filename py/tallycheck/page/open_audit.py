"""The audit that the page has open, kept between calls so that an entry costs no replay."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import prod
from typing import NotRequired, TypedDict, cast

from ..audit import record
from ..audit.comparison import BettingRule
from ..audit.form import chance_of
from ..audit.legacy import InStep
from ..audit.polling import PollingRule
from ..audit.setup import Setup
from ..audit.setup_types import SetupForm
from ..audit.state import Audit
from ..audit.workload import draws_in_all
from ..commands.plans import USUAL_CHANCES, RoundOption, prepared, round_option
from ..errors import InputError
from ..files.tables.reader import File
from ..sampling.rivest import check_seed, seed_warnings
from ..strict_json import Json
from .actions import Action, EntryAction, event_for
from .forms import ListOptions
from .progress import to_pull
from .view import quiet_step, summary, view
from .view_types import QuietStep, Summary, View
from .wording import event_text

_LOG_PAGE = 100


class AuditEvent(TypedDict):
    """The keys that the page reads. It stores the others untouched."""

    type: str
    hash: str


class Prepared(TypedDict):
    setup: Json
    summary: Summary
    events: NotRequired[list[AuditEvent]]


class Acted(TypedDict):
    events: list[AuditEvent]
    view: View


class QuietlyEntered(TypedDict):
    events: list[AuditEvent]
    quiet: QuietStep


class LogRow(TypedDict):
    number: int
    at: str
    text: str


class Log(TypedDict):
    rows: list[LogRow]
    pages: int


class NextRoundPlan(TypedDict):
    size: int  # the draws that some contest would take
    sizes: list[int]  # by contest
    to_pull: int | None
    chance: float | None
    options: list[RoundOption]


# The audit that was last previewed or read from a file, with its form's answers if it has any.
# The page asks for it again, or opens it, and a county's takes seconds to work out.
_unopened: list[tuple[object, Audit]] = []


def answers_in(form: SetupForm) -> object:
    """Equal only for equal forms. The comparison is too large to write out, and stands beside."""
    return json.dumps({**form, "comparison": None}), form.get("comparison")


def previewed(form: SetupForm) -> Setup:
    answers = answers_in(form)
    if not _unopened or _unopened[0][0] != answers:
        _unopened.clear()
        _unopened.append((answers, Audit(prepared(form))))
    return _unopened[0][1].setup


def preview(form: SetupForm) -> Summary:
    return summary(previewed(form))


def prepare(form: SetupForm) -> Prepared:
    setup = previewed(form)
    return {"setup": setup.source, "summary": summary(setup)}


def read_record(file: File) -> Prepared:
    with file.named_in_errors():
        audit = record.open_record(file.data)
    _unopened[:] = [(None, audit)]
    return {
        "setup": audit.setup.source,
        "summary": summary(audit.setup),
        "events": cast(list[AuditEvent], audit.events),
    }


def review_seed(seed: str) -> list[str]:
    return seed_warnings(check_seed(seed))


class OpenAudit:
    def __init__(self, version: int, setup: Json, events: Sequence[Json]) -> None:
        record.check_version(version)
        known = _unopened.pop()[1] if _unopened else None
        if known and (known.setup.source, known.events) != (setup, events):
            known = None
        self.audit: Audit = known or record.replay(setup, events)

    def act(self, actions: Sequence[Action], at: str, options: ListOptions) -> Acted:
        """All of the actions, or none."""
        with self._applying(actions, at) as events:
            return {"events": events, "view": view(self.audit, options)}

    def enter(self, entry: EntryAction, at: str, options: ListOptions) -> Acted | QuietlyEntered:
        """As `act`, for a page that holds the view before this entry."""
        with self._applying([entry], at) as events:
            is_card = self.audit.setup.units.noun == "ballot"
            if self.audit.is_quiet and is_card and not isinstance(self.audit, InStep):
                return {"events": events, "quiet": quiet_step(self.audit, options)}
            return {"events": events, "view": view(self.audit, options)}

    @contextmanager
    def _applying(self, actions: Sequence[Action], at: str) -> Iterator[list[AuditEvent]]:
        audit, before = self.audit, len(self.audit.events)
        try:
            for action in actions:
                audit.apply(event_for(audit, action, at))
            yield cast(list[AuditEvent], audit.events[before:])
        except Exception:
            if len(audit.events) > before:
                self.audit = record.replay(audit.setup.source, audit.events[:before])
            raise

    def log(self, page: int) -> Log:
        """Newest first."""
        events = self.audit.events
        numbers = range(len(events), 0, -1)[page * _LOG_PAGE : (page + 1) * _LOG_PAGE]
        rows: list[LogRow] = [
            {"number": n, "at": events[n - 1]["at"], "text": event_text(self.audit, events[n - 1])}
            for n in numbers
        ]
        return {"rows": rows, "pages": max(1, -(-len(events) // _LOG_PAGE))}

    def next_round(self, chance: str = "") -> NextRoundPlan:
        audit = self.audit
        if not audit.rounds or audit.open_round or not audit.can_sample_on:
            raise InputError("No further round is due.")
        setup, sizes = audit.setup, audit.sizes_by_rule()
        rules, drawn = [c.rule for c in audit.contests], [c.own_draws for c in audit.contests]
        own = [c.own_part(size) for c, size in zip(audit.contests, sizes, strict=True)]
        # Without pools, a comparison finishes unless there is a discrepancy.
        chances = [
            rule.forecast(so_far).chance(size)
            for rule, so_far, size in zip(rules, drawn, own, strict=True)
            if size and isinstance(rule, PollingRule)
        ]
        wanted = sorted({*USUAL_CHANCES, chance_of(chance)})
        options = [
            round_option(setup, rules, drawn, target, is_first=False)
            for target in (wanted if chances and not setup.fixes_sizes else ())
        ]
        for option in options:
            option["sizes"] = audit.sizes_allowed(option["sizes"])
        chances += [
            rule.chance_in(size)
            for rule, size in zip(rules, own, strict=True)
            if size and isinstance(rule, BettingRule) and rule.report and rule.report.pools
        ]
        return {
            "size": draws_in_all(setup, own),
            "sizes": sizes,
            "to_pull": to_pull(audit, sizes),
            "chance": prod(chances) if chances else None,
            "options": options,
        }
