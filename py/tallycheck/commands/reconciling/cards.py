"""Cast vote records, set against the manifests card by card."""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ... import progress
from ...audit.setup_types import StoredManifest
from ...audit.styles import MAX_KINDS, packed
from ...errors import InputError, quoted
from ...files.cvrs import reader
from ...files.cvrs.records import CardRecords, CvrContest, Pattern
from ...files.cvrs.streams import StreamedFile
from ...result_types import Difference
from ...sampling.manifest import Batch
from ...words import plural
from .answers import Reconciled
from .contests import checked_contest, contest_form, need_contests, refuse_votes_elsewhere
from .definitions import ContestDefinition, reported_votes, seats_and_marks
from .exports import by_jurisdiction, merged
from .matching import BatchFinder, batch_title

_MOST_CARDS = 50_000_000
_MOST_POSITIONS_NAMED = 10
_NEVER_FOUND = "Each can be drawn, and then counts as a ballot not found."
_NO_VOTES = "Each counts as a record with no votes."


def reconcile(
    files: Sequence[StreamedFile],
    manifests: Sequence[StoredManifest],
    chosen: Sequence[ContestDefinition],
) -> Reconciled:
    need_contests(chosen)
    finder = BatchFinder(manifests)
    names = [wanted["found"] for wanted in chosen]
    allowed = {each["found"]: seats_and_marks(each, i)[1] for i, each in enumerate(chosen)}
    exports = _read(by_jurisdiction(files, finder), names)
    parts = [contest for export in exports.values() for contest in export.contests]
    contests = merged(parts)
    forms, choices, warnings = [], {}, []
    for index, (wanted, name) in enumerate(zip(chosen, names, strict=True)):
        if name not in contests or contests[name].problem:
            problem = contests[name].problem if name in contests else "The records lack it."
            raise InputError(f"{quoted(name, 200)}: {problem}")
        valid = _valid_votes([part for part in parts if part.name == name], allowed[name])
        votes = reported_votes(wanted, valid, index)
        choices[name] = list(votes)
        forms.append(contest_form(wanted, votes.items()))
        checked_contest(forms[-1], index, finder.ballots_in(wanted["jurisdictions"]))
        if valid != Counter(contests[name].votes):
            counted = "; ".join(f"{choice} {count:,}" for choice, count in votes.items())
            warnings.append(
                f"{wanted['name']}: with {plural(allowed[name], 'mark')} allowed, the valid votes "
                f"differ from the export's own count. The audit tests these: {counted}."
            )
    deck = _Deck(finder, choices, allowed)
    for home, export in exports.items():
        deck.add(home, export)
    for index, wanted in enumerate(chosen):
        refuse_votes_elsewhere(wanted, deck.batches_with_votes(wanted["found"]), index)
    records = sum(export.cards for export in exports.values())
    if not deck.sources:
        tabulator, name = next(key for export in exports.values() for key in export.batches)
        raise InputError(
            f"No batch in the records is in the manifests. The records have "
            f"{quoted(batch_title('', tabulator, name), 200)}, for example, and the manifests "
            f"{quoted(finder.title(0), 200)}."
        )
    hashes = [
        {"file": n[-200:], "sha256": h} for export in exports.values() for n, h in export.files
    ]
    kinds: dict[tuple[bool, ...], int] = {}
    listings = zip(*(map(bool, cards) for cards in deck.cards.values()), strict=True)
    styles = [kinds.setdefault(listing, len(kinds)) for listing in listings]
    if len(kinds) > MAX_KINDS:
        raise InputError(f"The records list more than {MAX_KINDS:,} different sets of contests.")
    order = sorted(range(len(styles)), key=styles.__getitem__)
    stored = [
        {
            "styles": [style for listing, style in kinds.items() if listing[index]],
            "patterns": list(map(list, deck.patterns[name])),
            "cards": packed(
                (p - 1 for p in filter(None, map(cards.__getitem__, order))),
                len(deck.patterns[name]),
            ),
        }
        for index, (name, cards) in enumerate(deck.cards.items())
    ]
    packed_styles = {"count": len(kinds), "cards": packed(styles, len(kinds))}
    return {
        "contests": forms,
        "comparison": {
            "unit": "ballot",
            "files": hashes,
            "styles": packed_styles,
            "contests": stored,
        },
        "unlisted": deck.unlisted,
        "summary": f"The manifests list {deck.starts[-1]:,} ballots, and the export has "
        f"{records:,} records. {deck.tied:,} match.",
        "differences": deck.differences(),
        "warnings": warnings,
    }


def _valid_votes(parts: Sequence[CvrContest], allowed: int) -> Counter[str]:
    """A card with more marks than the officials allow holds no valid vote."""
    votes = Counter({choice: 0 for part in parts for choice in part.choices})
    for part in parts:
        for pattern, cards in zip(part.patterns, part.pattern_cards, strict=True):
            if pattern and len(pattern) <= allowed:
                for choice in pattern:
                    votes[part.choices[choice]] += cards
    return votes


def _read(groups: dict[str, list[StreamedFile]], names: list[str]) -> dict[str, CardRecords]:
    exports = {}
    for home, streams in groups.items():
        held = names
        if len(groups) > 1:
            listed = {contest.name for contest in reader.list_contests(streams).contests}
            held = [name for name in names if name in listed]
        if held:
            exports[home] = reader.read_cards(streams, held)
    return exports


class _Deck:
    """Each contest's pattern for every card: the manifests' cards, then the records without one."""

    def __init__(
        self, finder: BatchFinder, choices: dict[str, list[str]], allowed: dict[str, int]
    ) -> None:
        self.finder, self.choices, self.allowed = finder, choices, allowed
        self.starts = [0, *accumulate(batch.size for batch in finder.batches)]
        if self.starts[-1] > _MOST_CARDS:
            raise InputError(f"A ballot comparison may hold at most {_MOST_CARDS:,} ballots.")
        self.patterns: dict[str, dict[Pattern, int]] = {name: {(): 0} for name in choices}
        self.cards = {name: array("H", [0]) * self.starts[-1] for name in choices}
        self.sources: dict[int, str] = {}
        self.tied = self.unlisted = 0
        self._listed: dict[int, Difference] = {}
        self._others: list[Difference] = []

    def add(self, home: str, export: CardRecords) -> None:
        codes = self._codes(export)

        def recoded(columns: "list[array[int]]") -> "dict[str, array[int]]":
            return {
                name: array("H", map(code.__getitem__, column))
                for (name, code), column in zip(codes.items(), columns, strict=True)
            }

        for done, ((tabulator, name), records) in enumerate(export.batches.items()):
            progress.report("Matching records to the manifest", done, len(export.batches))
            title, index = (
                batch_title(home, tabulator, name),
                self.finder.find(home, tabulator, name),
            )
            if index is None:
                self._strays(title, "In no manifest.", recoded(records.patterns))
            elif index in self.sources:
                raise InputError(
                    f"The records' batches {quoted(self.sources[index], 200)} and "
                    f"{quoted(title, 200)} could both be {quoted(self.finder.title(index), 200)} "
                    "in the manifest. Give the manifest a tabulator column and a row for each."
                )
            else:
                self.sources[index] = title
                self._place(index, records.positions, recoded(records.patterns))
        if export.untied.styles:
            why = "They have no position, or repeat another record's."
            self._strays(
                batch_title(home, "", "Records tied to no card"),
                why,
                recoded(export.untied.patterns),
            )

    def _codes(self, export: CardRecords) -> dict[str, list[int]]:
        """The export's pattern indexes as the audit's, by the officials' choices and marks."""
        codes = {}
        for contest in export.contests:
            known = self.patterns[contest.name]
            places = {choice: place for place, choice in enumerate(self.choices[contest.name])}
            allowed = self.allowed[contest.name]
            valid = (p if p and len(p) <= allowed else () for p in contest.patterns)
            votes = (tuple(sorted(places[contest.choices[c]] for c in marks)) for marks in valid)
            codes[contest.name] = [1 + known.setdefault(vote, len(known)) for vote in votes]
            codes[contest.name][0] = 0  # not on the card
            if len(known) > MAX_KINDS:
                raise InputError(f"{contest.name} is marked in more than {MAX_KINDS:,} ways.")
        return codes

    def _unlist(self, columns: "dict[str, array[int]]") -> int:
        count = len(next(iter(columns.values())))
        for name, cards in self.cards.items():
            cards.extend(columns.get(name) or array("H", [0]) * count)
        self.unlisted += count
        return count

    def _strays(self, title: str, why: str, columns: "dict[str, array[int]]") -> None:
        count, counts_as = self._unlist(columns), f"{why} {_NEVER_FOUND}"
        self._others.append(
            {"batch": title, "ballots": None, "records": count, "counts_as": counts_as}
        )

    def _place(self, index: int, numbers: "array[int]", columns: "dict[str, array[int]]") -> None:
        batch, start = self.finder.batches[index], self.starts[index]
        positions, notes = _positions(batch, numbers)
        for name, column in columns.items():
            cards = self.cards[name]
            for position, pattern in zip(positions, column, strict=True):
                if position <= batch.size:
                    cards[start + position - 1] = pattern
        beyond = [row for row, position in enumerate(positions) if position > batch.size]
        self.tied += len(positions) - len(beyond)
        if len(positions) - len(beyond) < batch.size:
            missing = sorted(set(range(1, batch.size + 1)).difference(positions))
            notes.append(f"No record for {_named('card', missing)}. {_NO_VOTES}")
        if beyond:
            self._unlist(
                {n: array("H", [column[r] for r in beyond]) for n, column in columns.items()}
            )
            extra = sorted(positions[row] for row in beyond)
            notes.append(f"No card for {_named('record', extra)}. {_NEVER_FOUND}")
        if notes:
            self._listed[index] = self._difference(index, len(numbers), " ".join(notes))

    def _difference(self, index: int, records: int, counts_as: str) -> Difference:
        title, size = self.finder.title(index), self.finder.batches[index].size
        return {"batch": title, "ballots": size, "records": records, "counts_as": counts_as}

    def batches_with_votes(self, contest: str) -> Iterator[Batch]:
        for batch, start in zip(self.finder.batches, self.starts, strict=False):
            if max(self.cards[contest][start : start + batch.size], default=0) > 1:
                yield batch

    def differences(self) -> list[Difference]:
        listed = self._listed | {
            index: self._difference(index, 0, f"No record for any of its cards. {_NO_VOTES}")
            for index, batch in enumerate(self.finder.batches)
            if batch.size and index not in self.sources
        }
        return [listed[index] for index in sorted(listed)] + self._others


def _positions(batch: Batch, numbers: Sequence[int]) -> tuple[Sequence[int], list[str]]:
    """Where in its batch each record's card lies, from 1. Any tie made now keeps the risk limit."""
    if batch.ids or batch.first != 1:
        stamped = {str(batch.label(p)).lstrip("0"): p for p in range(1, batch.size + 1)}
        if all(str(number) in stamped for number in numbers):
            return [stamped[str(number)] for number in numbers], []
    if len(numbers) == batch.size and max(numbers, default=0) > batch.size:
        ranks = {number: rank for rank, number in enumerate(sorted(numbers), 1)}
        note = (
            f"The counts agree, but the records are numbered from {min(numbers):,} to "
            f"{max(numbers):,}. They are matched to the cards in that order."
        )
        return [ranks[number] for number in numbers], [note]
    return numbers, []


def _named(noun: str, positions: list[int]) -> str:
    shown = ", ".join(map(str, positions[:_MOST_POSITIONS_NAMED]))
    more = len(positions) - _MOST_POSITIONS_NAMED
    named = f"{noun}s {shown}" if len(positions) > 1 else f"{noun} {shown}"
    return f"{named} and {more:,} more" if more > 0 else named
