"""The audit that the page has open, kept between calls so that an entry costs no replay."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict, cast

from ..audit import record
from ..audit.form import chance_of, setup_json
from ..audit.setup import read_setup
from ..audit.state import Audit
from ..commands.forms import SetupForm
from ..commands.plans import USUAL_CHANCES, next_round
from ..errors import InputError
from ..files.tables.reader import File
from ..result_types import RoundPlan
from ..rules.polling.live_methods import Method
from ..sampling.rivest import check_seed, seed_warnings
from ..strict_json import Json
from .actions import Action, event_for
from .forms import ListOptions
from .progress import to_pull
from .view import summary, view
from .view_types import Summary, View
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


class LogRow(TypedDict):
    number: int
    at: str
    text: str


class Log(TypedDict):
    rows: list[LogRow]
    pages: int


class NextRoundPlan(TypedDict):
    size: int
    to_pull: int | None
    chance: float | None
    options: list[RoundPlan]


def preview(form: SetupForm) -> Prepared:
    setup = read_setup(setup_json(dict(form)))
    return {"setup": setup.source, "summary": summary(setup)}


def read_record(file: File) -> Prepared:
    with file.named_in_errors():
        audit = record.open_record(file.data)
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
        self.audit: Audit = record.replay(setup, events)

    def act(self, actions: Sequence[Action], at: str, options: ListOptions) -> Acted:
        """All of the actions, or none."""
        audit, before = self.audit, len(self.audit.events)
        try:
            for action in actions:
                audit.apply(event_for(audit, action, at))
            return {
                "events": cast(list[AuditEvent], audit.events[before:]),
                "view": view(audit, options),
            }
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
        if not audit.rounds or audit.is_mid_round or not audit.can_sample_on:
            raise InputError("No further round is due.")
        setup, size = audit.setup, audit.size_by_rule()
        if not isinstance(setup.method, Method):  # it finishes unless there is a discrepancy
            return {"size": size, "to_pull": to_pull(audit, size), "chance": None, "options": []}
        forecast = audit.polling.forecast()
        wanted = sorted({*USUAL_CHANCES, chance_of({"chance": chance})})
        chances = [] if setup.fixes_sizes else wanted
        return {
            "size": size,
            "to_pull": to_pull(audit, size),
            "chance": forecast.chance(size),
            "options": [next_round(forecast, setup.method, target) for target in chances],
        }
