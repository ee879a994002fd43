"""The outlook of the set-up form, kept quick while a county's form is being changed."""

from ..audit.form import typed_first_round
from ..audit.setup import Setup
from ..audit.setup_types import ContestForm, SetupForm
from ..commands.outlook import Outlook, Treatment, outlook
from ..commands.plans import prepared
from .open_audit import answers_in

_all_sampled: list[tuple[object, Setup]] = []  # only the latest, with its form's answers


def outlook_of(form: SetupForm) -> Outlook:
    plain: SetupForm = {
        **form,
        "contests": [each | {"by_hand": False, "left_out": False} for each in form["contests"]],
        "first_round": "",
        "planned_round": "",
    }
    answers = answers_in(plain)
    if not _all_sampled or _all_sampled[0][0] != answers:
        _all_sampled.clear()
        _all_sampled.append((answers, prepared(plain)))
    treatments = list(map(_treatment, form["contests"]))
    return outlook(_all_sampled[0][1], treatments, typed_first_round(form))


def _treatment(contest: ContestForm) -> Treatment:
    return "out" if contest.get("left_out") else "hand" if contest.get("by_hand") else "sample"
