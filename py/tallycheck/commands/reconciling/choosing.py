"""Which of the contests in the voting system's files can be audited, and why the others cannot."""

from collections.abc import Sequence

from ...audit.setup_types import ContestForm, StoredManifest
from ...errors import InputError
from ...quantities import whole
from ...result_types import LeftOutContest
from .answers import ProposedContest
from .contests import checked_contest, contest_form
from .definitions import ContestDefinition, reported_votes, seats_and_marks
from .matching import BatchFinder


def left_out(
    proposals: Sequence[ProposedContest],
    definitions: Sequence[ContestDefinition],
    manifests: Sequence[StoredManifest],
) -> list[LeftOutContest]:
    """In the files' order and by the files' names. The officials' definitions decide."""
    defined, finder = {each["found"]: each for each in definitions}, BatchFinder(manifests)
    return [
        {"name": proposal["name"], "reason": reason}
        for proposal in proposals
        if (reason := proposal["problem"] or _obstacle(proposal, defined[proposal["name"]], finder))
    ]


def as_defined(proposal: ProposedContest, definition: ContestDefinition) -> ContestForm:
    """The officials' contest, with the files' totals."""
    votes = {each["name"]: whole(each["votes"], "votes") for each in proposal["candidates"]}
    return contest_form(definition, reported_votes(definition, votes, 0).items())


def _obstacle(proposal: ProposedContest, definition: ContestDefinition, finder: BatchFinder) -> str:
    try:
        form = as_defined(proposal, definition)
        if len(form["candidates"]) <= seats_and_marks(definition, 0)[0]:
            return "It is uncontested: there are no more choices than seats."
        checked_contest(form, 0, finder.ballots_in(definition["jurisdictions"]))
    except InputError as error:
        reason = str(error).removeprefix(f"{definition['name']}: ")
        return reason[:1].upper() + reason[1:]
    return ""
