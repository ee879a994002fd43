"""Each contest's count of cards, added up from the officials' voters by precinct or style.

The voting system gives only the contests' names here. It gives no voters, and has no say in
which precinct holds a contest.
"""

from collections.abc import Sequence
from functools import cache
from typing import TypedDict

from ...errors import InputError, quoted
from ...files.cvrs.dominion_csv import without_rule
from ...files.tables.reader import File
from ...files.voter_counts import read_voter_counts, template_text
from ...result_types import CountedContest
from ...words import listed, plural
from .definitions import ContestDefinition, counted_cards, same_name

_UNNAMED = "Unnamed contest"


class PlaceVoters(TypedDict):
    row: int
    place: str
    voters: int


class AddedVoters(TypedDict):
    definitions: list[ContestDefinition]  # all that were given, in their order
    contests: list[CountedContest]  # those that the file gives voters
    rows: list[PlaceVoters]
    summary: str
    disagreements: list[str]  # with counts that the definitions had already
    warnings: list[str]


def voters_template(definitions: Sequence[ContestDefinition]) -> str:
    return template_text([each["name"] or _UNNAMED for each in definitions])


def add_up_voters(file: File, definitions: Sequence[ContestDefinition]) -> AddedVoters:
    """A contest with no voters in the file keeps its definition, since 0 is no safe count."""
    names = {each["found"]: each["found"] for each in definitions}
    names |= {each["name"] or _UNNAMED: each["found"] for each in definitions}

    @cache
    def find(typed: str) -> str | None:
        name = same_name(typed, names) or same_name(without_rule(typed), names)
        return None if name is None else names[name]

    counts = read_voter_counts(file, find)
    changed: list[ContestDefinition] = []
    contests: list[CountedContest] = []
    disagreements, uncounted = [], []
    for index, definition in enumerate(definitions):
        name = definition["name"] or _UNNAMED
        rows = [row for row in counts.rows if definition["found"] in row.contests]
        cards = sum(row.voters for row in rows)
        changed.append({**definition, "cards": str(cards)} if cards else definition)
        if not cards:
            uncounted.append(quoted(name, 200))
            continue
        contests.append({"name": name, "cards": cards, "rows": [row.number for row in rows]})
        if (earlier := counted_cards(definition, index)) not in (None, cards):
            disagreements.append(
                f"The count for {quoted(name, 200)} was {earlier:,}, but its voters add up to "
                f"{cards:,}."
            )
    unchanged = [f"The file gives no count for {listed(uncounted)}."] if uncounted else []
    return {
        "definitions": changed,
        "contests": contests,
        "rows": [{"row": r.number, "place": r.label, "voters": r.voters} for r in counts.rows],
        "summary": f"{file.name} has {plural(counts.voters, 'voter')} in "
        f"{plural(len(counts.rows), 'row')}. Check that against the voters credited in the poll "
        "books: a missing precinct makes a count too low.",
        "disagreements": disagreements,
        "warnings": [*counts.warnings, *unchanged],
    }


def agreed_voters(file: File, definitions: Sequence[ContestDefinition], kind: str) -> AddedVoters:
    """For `start`, where nobody is at hand to choose between two counts."""
    if kind == "polling":
        raise InputError("Ballot polling takes no counts of voters. Leave out --voters.", "voters")
    added = add_up_voters(file, definitions)
    if added["disagreements"]:
        raise InputError(
            f"The contest sheet and {quoted(file.name, 200)} disagree. "
            f"{added['disagreements'][0]} Correct whichever is wrong.",
            "voters",
        )
    return added
