"""The outlook of the set-up form, kept quick while a county's form is being changed."""

import json
from functools import lru_cache

from ..audit.form import typed_first_round
from ..audit.setup import Setup
from ..audit.setup_types import ContestForm, SetupForm
from ..commands.outlook import Outlook, Treatment, outlook
from ..commands.plans import prepared
from ..strict_json import Json

_comparisons: dict[str, Json] = {}  # only the latest


def outlook_of(form: SetupForm, comparison_id: str = "") -> Outlook | None:
    """A comparison is many megabytes, so the page sends its id alone. None asks for it in full."""
    if comparison := form.get("comparison"):
        _comparisons.clear()
        _comparisons[comparison_id] = comparison
        _all_sampled.cache_clear()
    elif comparison_id and comparison_id not in _comparisons:
        return None
    contests = [contest | {"by_hand": False, "left_out": False} for contest in form["contests"]]
    plain = {**form, "contests": contests, "comparison": None}
    plain |= {"first_round": "", "planned_round": ""}
    setup = _all_sampled(json.dumps(plain), comparison_id)
    return outlook(setup, list(map(_treatment, form["contests"])), typed_first_round(form))


def _treatment(contest: ContestForm) -> Treatment:
    return "out" if contest.get("left_out") else "hand" if contest.get("by_hand") else "sample"


@lru_cache(maxsize=1)
def _all_sampled(form: str, comparison_id: str) -> Setup:
    return prepared(json.loads(form) | {"comparison": _comparisons.get(comparison_id)})
