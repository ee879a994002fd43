"""Whether a file is of a primary, where each party has a contest of its own for one office."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from .lines import Line, PlaceNames
from .names import is_any_contests_choice, is_no_candidate, name_key

_NO_PARTY = re.compile(
    r"|.*(unaffiliated|independent|non ?partisan|write|no party|other).*|npa|ind|n?o?np?|n/a|none"
)


@lru_cache(maxsize=4096)
def is_party(text: str) -> bool:
    return _NO_PARTY.fullmatch(text.casefold()) is None


def guess_primary(file_name: str, lines: Sequence[Line]) -> tuple[bool, str | None]:
    """And the guess in words. Splitting a general election parts opponents, so it takes proof."""
    split = "Each party was given its own contests, as in a primary, because "
    if not any(is_party(line.party) for line in lines):
        return False, None
    if "primary" in file_name.casefold():
        return True, f"{split}the file's name or title says so."
    if "general" in file_name.casefold():
        return False, None
    offices, shared = _offices_where_rivals_share_a_party(lines)
    among = f"rivals share a party in {len(shared):,} of {len(offices):,} offices"
    # A general election has running mates of one party far down the ballot, but not at its top.
    # So a shared party in the top office is the stronger sign of a primary.
    is_top_shared = bool(offices) and offices[0] in shared
    if (4 if is_top_shared else 2) * len(shared) > len(offices):
        return True, f"{split}{among}."
    doubt = f"Read as a general election, though {among}. If it is a primary, split it by party."
    return False, doubt if shared else None


def _offices_where_rivals_share_a_party(lines: Sequence[Line]) -> tuple[list[str], set[str]]:
    """Rivals meet in one place, where two spellings of one name do not."""
    first: dict[tuple[str, str, PlaceNames], str] = {}
    names: dict[str, set[str]] = defaultdict(set)
    shared = set()
    is_person = {
        name: not is_no_candidate(name) and not is_any_contests_choice(name)
        for name in {line.choice for line in lines}
    }
    for line in lines:
        if line.contest and is_person[line.choice] and is_party(line.party):
            office, name = name_key(line.contest), name_key(line.choice)
            names[office].add(name)
            if first.setdefault((office, name_key(line.party), line.place), name) != name:
                shared.add(office)
    return [office for office, held in names.items() if len(held) > 1], shared
