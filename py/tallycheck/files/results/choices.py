"""Tells the choices of a contest from the totals and counters that are listed among them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from ...errors import quoted
from .lines import ContestAsRead
from .names import (
    is_any_contests_choice,
    is_counter,
    is_no_candidate,
    is_no_vote,
    is_total_choice,
    look_alike,
    name_key,
)
from .places import ENOUGH_BITS, VotesByPlace, bits

_MOST_NAMES_COMPARED = 60
_FEWEST_OFFICES = 3
_A_SUM = "it equals the sum of other rows"


@dataclass
class Choices:
    """One contest's names by key, in the file's order, with their votes by place."""

    office: str
    names: dict[str, str]
    with_party: set[str]
    table: VotesByPlace

    def column(self, keys: Sequence[str]) -> list[int]:
        return [sum(row.get(key, 0) for key in keys) for row in self.table.values()]


def recurring_names(contests: Sequence[Choices]) -> set[str]:
    """Nobody stands for most of the offices in a file, but a counter is listed under each.

    A name may be written in for several offices, but then has a figure in few places.
    """
    offices: dict[str, set[str]] = defaultdict(set)
    everywhere: set[str] = set()
    for contest in contests:
        for key, name in contest.names.items():
            if not is_any_contests_choice(name) and not is_no_candidate(name):
                everywhere.add(name_key(contest.office))
                if 2 * sum(key in row for row in contest.table.values()) >= len(contest.table):
                    offices[key].add(name_key(contest.office))
    fewest = max(_FEWEST_OFFICES, len(everywhere) / 2)
    return {key for key, held in offices.items() if len(held) >= fewest}


def not_choices(choices: Choices, recurring: set[str], contest: ContestAsRead) -> dict[str, str]:
    """By key, why a name is no choice. What is only suspect stays, with a warning."""
    names, found = choices.names, {}
    for key, name in names.items():
        if is_no_candidate(name):
            found[key] = "not a candidate"
    # If all of a contest's names recur in others, they are a measure's answers, and must stay.
    if any(key not in recurring and key not in found for key in names):
        for key in recurring & names.keys() - choices.with_party:
            found[key] = "it is listed under most offices"
    if len(names) <= _MOST_NAMES_COMPARED:
        for key, parts in _sums(choices, found):
            if _is_believable(choices, key, parts):
                found[key] = _A_SUM
            else:
                contest.warnings.append(
                    f"{quoted(names[key])} equals the sum of other rows. It was kept as a choice; "
                    "drop it if it is a total."
                )
        found |= dict.fromkeys(_counted_twice(choices, found), "the same ballots, counted by kind")
    kept = [key for key in names if key not in found]
    _compare_stated_total(choices, kept, found, contest)
    suspects = list(_counter_doubts(choices, kept))
    contest.warnings += suspects
    contest.doubts += [f"{suspect} Is it one?" for suspect in suspects]
    return found


def _sums(choices: Choices, found: Mapping[str, str]) -> Iterator[tuple[str, list[str]]]:
    """Each name that in every place equals all the others, or a run of its neighbours."""
    names = choices.names
    totals = {key: sum(choices.column([key])) for key in names}
    for key in sorted(names.keys() - found.keys(), key=lambda key: (totals[key], key)):
        usable = [k for k in names if k == key or k not in found or is_no_vote(names[k])]
        at, others = usable.index(key), [k for k in usable if k != key]
        options = [others, [k for k in others if k not in found]]
        options += [usable[start:at] for start in range(at)]
        options += [usable[at + 1 : stop + 1] for stop in range(at + 1, len(usable))]
        for parts in options:
            is_sum = (
                sum(totals[k] > 0 for k in parts) > 1
                and sum(map(totals.__getitem__, parts)) == totals[key]
            )
            is_whole = parts in options[:2] or len(choices.table) > 1
            if is_sum and is_whole and choices.column(parts) == choices.column([key]):
                yield key, parts
                break


def _is_believable(choices: Choices, key: str, parts: Sequence[str]) -> bool:
    """A winner with exactly half the votes equals the rest too, and must not be dropped."""
    figures, order = set(choices.column([key])) - {0}, list(choices.names)
    if len(figures) > 1 and bits(figures) >= ENOUGH_BITS:
        return key not in choices.with_party or len(figures) > 3
    comes_last = all(order.index(part) < order.index(key) for part in parts)
    return comes_last and key not in choices.with_party and max(figures) >= 100


def _counted_twice(choices: Choices, found: Mapping[str, str]) -> list[str]:
    """Ballots by kind, then the same ballots by vote: the two halves balance in every place."""
    names = choices.names
    keys = [k for k in names if not is_total_choice(names[k]) and found.get(k) != _A_SUM]
    totals = [sum(choices.column([key])) for key in keys]
    for cut in range(2, len(keys) - 1):
        sides = keys[:cut], keys[cut:]
        if 2 * sum(totals[:cut]) != sum(totals) or choices.column(sides[0]) != choices.column(
            sides[1]
        ):
            continue
        kinds = [side for side in sides if any(is_counter(names[key]) for key in side)]
        figures = set(choices.column(sides[0]))
        if not kinds and len(figures) > 2 and bits(figures) >= 2 * ENOUGH_BITS:
            kinds = [
                side
                for side in sides
                if not any(key in choices.with_party or is_no_vote(names[key]) for key in side)
            ]
        if len(kinds) == 1:
            return [key for key in kinds[0] if key not in found]
    return []


def _compare_stated_total(
    choices: Choices, kept: Sequence[str], found: Mapping[str, str], contest: ContestAsRead
) -> None:
    names = choices.names
    votes = sum(choices.column(kept))
    no_votes = sum(choices.column([key for key in found if is_no_vote(names[key])]))
    named = [
        k
        for k in found
        if name_key(names[k]) in ("total", "totals", "totalvotes", "totalvotescast")
    ]
    if _A_SUM in found.values():
        contest.note_total(True)
    for key in named:
        stated = sum(choices.column([key]))
        contest.note_total(stated in (votes, votes + no_votes))
        if not 0.95 * votes <= stated <= 2 * (votes + no_votes):
            contest.doubts.append(
                f"{quoted(names[key])} is far from the votes. Are these one whole contest?"
            )
        if stated not in (votes, votes + no_votes):
            contest.warnings.append(
                f"The choices add up to {votes:,}, but {quoted(names[key])} is {stated:,}."
            )


def _counter_doubts(choices: Choices, kept: Sequence[str]) -> Iterator[str]:
    """A count of ballots has no party, and runs just above the votes everywhere."""
    if len(kept) < 3 or len(kept) > _MOST_NAMES_COMPARED:
        return
    everyone = choices.column(kept)
    for key in (key for key in kept if key not in choices.with_party):
        own = choices.column([key])
        stands_out = bool(choices.with_party) or len(own) > 3
        pairs = [(votes, total - votes) for votes, total in zip(own, everyone, strict=True)]
        is_above = all(rest <= votes <= 1.25 * rest + 5 for votes, rest in pairs)
        if stands_out and is_above and 2 * sum(own) > sum(everyone):
            yield (
                f"{quoted(choices.names[key])} is just above all the others together in every "
                "place, as a count of ballots would be. Drop it if it is not a choice."
            )


def lookalikes(choices: Choices, kept: Sequence[str]) -> list[tuple[str, str]]:
    largest = sorted(kept, key=lambda key: -sum(choices.column([key])))[:_MOST_NAMES_COMPARED]
    places = {key: {p for p, row in choices.table.items() if row.get(key)} for key in largest}
    return [
        (choices.names[one], choices.names[other])
        for one, other in combinations(largest, 2)
        if places[other]
        and look_alike(
            choices.names[one], choices.names[other], not places[one].isdisjoint(places[other])
        )
    ]
