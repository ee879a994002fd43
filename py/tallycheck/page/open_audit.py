"""The audit that the page has open, kept between calls so that an entry costs no replay."""

from collections.abc import Sequence

from ..audit import record
from ..audit.form import chance_of, setup_json
from ..audit.setup import read_setup
from ..audit.state import Audit
from ..commands.plans import USUAL_CHANCES, next_round
from ..errors import InputError
from ..files.tables.reader import File
from ..sampling.rivest import check_seed, seed_warnings
from ..strict_json import Json
from .actions import event_for
from .view import summary, view
from .wording import event_text

_LOG_PAGE = 100


def preview(form: Json) -> Json:
    setup = read_setup(setup_json(form))
    return {"setup": setup.source, "summary": summary(setup)}


def read_record(file: File) -> Json:
    with file.named_in_errors():
        audit = record.open_record(file.data)
    return {"setup": audit.setup.source, "summary": summary(audit.setup), "events": audit.events}


def review_seed(seed: str) -> list[str]:
    return seed_warnings(check_seed(seed))


class OpenAudit:
    def __init__(self, version: int, setup: Json, events: Sequence[Json]) -> None:
        record.check_version(version)
        self.audit: Audit = record.replay(setup, events)

    def act(self, actions: Sequence[Json], at: str, options: Json) -> Json:
        """All of the actions, or none."""
        audit, before = self.audit, len(self.audit.events)
        try:
            for action in actions:
                audit.apply(event_for(audit, action, at))
            return {"events": audit.events[before:], "view": view(audit, options)}
        except Exception:
            if len(audit.events) > before:
                self.audit = record.replay(audit.setup.source, audit.events[:before])
            raise

    def log(self, page: int) -> Json:
        """Newest first."""
        events = self.audit.events
        numbers = range(len(events), 0, -1)[page * _LOG_PAGE : (page + 1) * _LOG_PAGE]
        rows = [
            {"number": n, "at": events[n - 1]["at"], "text": event_text(self.audit, events[n - 1])}
            for n in numbers
        ]
        return {"rows": rows, "pages": max(1, -(-len(events) // _LOG_PAGE))}

    def next_round(self, chance: str = "") -> Json:
        audit = self.audit
        if not audit.rounds or audit.is_mid_round or not audit.can_sample_on:
            raise InputError("No further round is due.")
        setup, forecast, size = audit.setup, audit.standing.forecast(), audit.size_by_rule()
        wanted = sorted({*USUAL_CHANCES, chance_of({"chance": chance})})
        chances = [] if setup.fixes_sizes else wanted
        return {
            "size": size,
            "chance": forecast.chance(size),
            "options": [next_round(forecast, setup.method, target) for target in chances],
        }
