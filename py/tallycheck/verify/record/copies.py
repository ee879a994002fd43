"""Compares a record's copy of the voting system's figures with the export, read again."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ...audit.imprints import imprint_at
from ...audit.setup import Setup
from ...audit.styles import Styles, unpacked
from ...errors import quoted
from ...sampling.manifest import Batch
from ...strict_json import Json

Marks = tuple[int, ...] | None  # None if the card's record does not list the contest


class Departure(NamedTuple):
    unit: int
    words: str
    is_gap: bool  # the export has no vote there, as is so if only a part of it was given


def departures(setup: Setup, export: Json) -> list[Departure]:
    """Each contest's first gap and first conflict, in the manifests' order."""
    compare = _in_batches if setup.units.noun == "batch" else _in_cards
    found = sorted(compare(setup, export), key=lambda found: found.unit)
    return found + list(islice(_in_imprints(setup, export), 1))


def _in_imprints(setup: Setup, export: Json) -> Iterator[Departure]:
    """Another export may hold the same votes under other IDs, so each counts only as a gap."""
    copied, before = setup.source["comparison"].get("imprints", ()), 0
    for index, (own, batch) in enumerate(zip(copied, setup.manifest.batches, strict=False)):
        other = export["imprints"][index] if "imprints" in export else []
        for position in range(1, batch.size + 1) if own != other else ():
            if (ours := imprint_at(own, position)) != (theirs := imprint_at(other, position)):
                words = (
                    f"Ballot {before + position:,} ({_title(batch)}, position {position:,}): the "
                    f"export has the imprinted ID {quoted(theirs)}, and the record {quoted(ours)}."
                )
                yield Departure(before + position, words, True)
        before += batch.size


def _in_cards(setup: Setup, export: Json) -> Iterator[Departure]:
    copy, listed = setup.source["comparison"], setup.manifest.ballots
    styles = _styles(export, listed)
    has_same_styles = copy.get("styles") == export.get("styles")
    for contest, own, other in zip(
        setup.contests, copy["contests"], export["contests"], strict=True
    ):
        if has_same_styles and own == other:
            continue
        # With no count of cards, a card that does not list the contest is a blank.
        absent = None if contest.cards else ()
        copied, exported = _marks(own, setup.styles, absent), _marks(other, styles, absent)
        firsts: dict[bool, int] = {}
        for card, ours, theirs in zip(range(listed), copied, exported, strict=False):
            if ours != theirs:
                firsts.setdefault(not theirs, card)
        for is_gap, card in firsts.items():
            place = setup.units.place(card + 1)
            ours_said, theirs_said = (
                _said(m[card], contest.candidates) for m in (copied, exported)
            )
            yield Departure(
                card + 1,
                f"Ballot {card + 1:,} ({_title(place.batch)}, position {place.position:,}), in "
                f"{contest.name}: the export has {theirs_said}, and the record {ours_said}.",
                is_gap,
            )
        # Records with no card have no place, so their order means nothing.
        kept, strays = (Counter(filter(None, marks[listed:])) for marks in (copied, exported))
        if kept != strays:
            words = f"The records with no card hold other votes in {contest.name}."
            yield Departure(listed + 1, words, strays < kept)


def _styles(export: Json, listed: int) -> Styles:
    if stored := export.get("styles"):
        return Styles(stored, listed, len(unpacked(stored["cards"], stored["count"], "styles")))
    sizes = (len(unpacked(p["cards"], len(p["patterns"]), "cards")) for p in export["contests"])
    return Styles(None, listed, max(listed, *sizes))


def _marks(part: Json, styles: Styles, absent: Marks) -> list[Marks]:
    patterns = list(map(tuple, part["patterns"]))
    stored = iter(unpacked(part["cards"], len(patterns), "cards"))
    marks = [absent] * sum(map(len, styles.members))
    for style in sorted(set(part.get("styles", [0]))):
        for card, pattern in zip(styles.members[style], stored, strict=False):
            marks[card] = patterns[pattern]
    return marks


def _said(marks: Marks, names: Sequence[str]) -> str:
    if marks is None:
        return "no such contest"
    return " + ".join(names[choice] for choice in marks) or "no valid vote"


def _in_batches(setup: Setup, export: Json) -> Iterator[Departure]:
    parts = zip(setup.source["comparison"]["contests"], export["contests"], strict=True)
    for contest, (own, other) in zip(setup.contests, parts, strict=True):
        firsts: dict[bool, Departure] = {}
        for index, batch in enumerate(setup.manifest.batches):
            for key in sorted(own.keys() & other.keys()):
                if (ours := own[key][index]) != (theirs := other[key][index]):
                    is_gap = not any(other["totals"][index])
                    words = (
                        f"In {contest.name}, the {key} of {_title(batch)}: the export has "
                        f"{theirs}, and the record {ours}."
                    )
                    firsts.setdefault(is_gap, Departure(index + 1, words, is_gap))
        yield from firsts.values()


def _title(batch: Batch) -> str:
    tabulator = batch.tabulator and f"tabulator {quoted(batch.tabulator)}"
    return ", ".join(filter(None, [batch.jurisdiction, tabulator, f"batch {quoted(batch.name)}"]))
