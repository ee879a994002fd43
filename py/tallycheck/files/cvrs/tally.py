"""Where every format's reader puts its contests and cards."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

from ...errors import InputError, quoted
from ..tables.delimited import INVISIBLE
from .records import BatchRecords, CvrContest, Pattern

MAX_CONTESTS = 5000
MAX_CHOICES = 5000
MAX_BATCHES = 500_000
RANKED = "Voters rank the choices in this contest, and ranked contests cannot be audited here."
REDACTED = (
    "Some of its votes are hidden (redacted), so they cannot be compared with the cards. "
    "Use the export that was not redacted."
)
_UNTIED = {
    "missing": "no batch, or no position in the batch",
    "hidden": "a hidden or unreadable position",
    "repeated": "the same batch and position as an earlier record (a repeated card)",
}
Place = tuple[str, str, str]  # tabulator, batch and position, as written


def tidy(text: str) -> str:
    """On one line, and without the ="..." that keeps a spreadsheet from changing it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    text = " ".join(text.split())
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def distinct(names: Iterable[str]) -> list[str]:
    """A name met again gets a number."""
    found: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for name in names:
        unused = name
        while unused in found:
            copies[name] += 1
            unused = f"{name} ({copies[name] + 1})"
        found[unused] = None
    return list(found)


def pattern_of(marked: Iterable[int]) -> Pattern:
    return tuple(sorted(set(marked)))


class Contest:
    def __init__(self, name: str, votes_allowed: int | None) -> None:
        self.name, self.votes_allowed = name, votes_allowed
        self.problem: str | None = None
        self.is_ranked = False
        self.identifier = ""  # the system's own, where the name alone may mislead
        self.cards = 0
        self._most_marks = 1
        self._choices: dict[str, int] = {}
        self._votes: list[int] = []
        self._patterns: dict[Pattern, int] = {(): 0}
        self._pattern_cards: Counter[Pattern] = Counter()

    def choice(self, name: str) -> int:
        if name not in self._choices:
            if len(self._votes) >= MAX_CHOICES:
                raise InputError(f"{quoted(self.name)} has over {MAX_CHOICES:,} choices.")
            self._choices[name] = len(self._votes)
            self._votes.append(0)
        return self._choices[name]

    def count(self, pattern: Pattern, cards: int = 1) -> None:
        """By the export's own rule, an overvote is no vote."""
        self.cards += cards
        if self.votes_allowed and len(pattern) > self.votes_allowed and not self.is_ranked:
            return
        if len(pattern) > self._most_marks:
            self._most_marks = len(pattern)
        for choice in pattern:
            self._votes[choice] += cards

    def keep(self, pattern: Pattern, cards: int = 1) -> int:
        """The pattern's index. Its marks stay as read, since officials say how many are allowed."""
        self._pattern_cards[pattern] += cards
        return self._patterns.setdefault(pattern, len(self._patterns))

    def finished(self) -> CvrContest:
        warnings = []
        if not self.votes_allowed and self._most_marks > 1 and not self.is_ranked:
            warnings.append(
                f"The file does not say how many votes are allowed. Cards with up to "
                f"{self._most_marks} marks were counted as valid: check that against the ballot."
            )
        spellings: dict[str, str] = {}
        for name in self._choices:
            letters = re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold()
            if (other := spellings.setdefault(letters, name)) != name:
                warnings.append(f"{quoted(other)} and {quoted(name)} were counted as two choices.")
        return CvrContest(
            self.name,
            list(self._choices),
            self._votes,
            self.votes_allowed or None,
            self.votes_allowed or self._most_marks,
            self.cards,
            RANKED if self.is_ranked else self.problem,
            warnings[:20],
            list(self._patterns),
            [self._pattern_cards[pattern] for pattern in self._patterns],
        )


class _Positions(dict[str, int]):
    """0 for text that is no position."""

    def __missing__(self, text: str) -> int:
        match = re.fullmatch(r"0*([0-9]{1,20})(\.0+)?", tidy(text))
        position = int(match[1]) if match and int(match[1]) < 1 << 64 else 0
        if len(self) < 20_000:
            self[text] = position
        return position


class Tally:
    """It counts every contest, or only the chosen ones and then keeps each card's votes."""

    def __init__(self, chosen: Sequence[str] | None) -> None:
        self.chosen = chosen or ()
        self._counts_all = chosen is None
        self.contests: dict[str, Contest] = {}
        self.cards = 0
        self.formats: set[str] = set()
        self.warnings: dict[str, None] = {}
        self.batches: dict[tuple[str, str], BatchRecords] = {}
        self.untied = [array("I") for _ in self.chosen]
        # Some systems number cards by a serial: a card's position is then its rank in the batch.
        self.has_serials = False
        self._as_written: dict[tuple[str, str], BatchRecords] = {}
        self._positions = _Positions()
        self._untied_counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def warn(self, warning: str) -> None:
        self.warnings[warning] = None

    def contest(self, name: str, votes_allowed: int | None) -> Contest | None:
        """None if it is not wanted. Files share a contest by its name."""
        if not self._counts_all and name not in self.chosen:
            return None
        if name not in self.contests:
            if len(self.contests) >= MAX_CONTESTS:
                raise InputError(f"There are more than {MAX_CONTESTS:,} contests, the limit.")
            self.contests[name] = Contest(name, votes_allowed)
        contest = self.contests[name]
        if contest.votes_allowed != votes_allowed:
            contest.problem = "The files disagree on how many votes it allows."
        return contest

    def add_card(self, place: Place, marked: dict[Contest, list[int]]) -> None:
        kept = {}
        for contest, choices in marked.items():
            contest.count(pattern := pattern_of(choices))
            if self.chosen:
                kept[contest.name] = contest.keep(pattern)
        batch = self._as_written.get(place[:2]) or self._batch(*place[:2])
        self._add_place(batch, place[2], [kept.get(name, 0) for name in self.chosen])

    def add_places(self, places: Sequence[Place], indexes: Sequence[Sequence[int]]) -> None:
        """Cards whose votes are counted already, with their pattern indexes by chosen contest."""
        start = 0
        for key, run in groupby(places, itemgetter(0, 1)):
            batch = self._as_written.get(key) or self._batch(*key)
            written = list(map(itemgetter(2), run))
            positions = list(map(self._positions.__getitem__, written))
            columns = [column[start : start + len(written)] for column in indexes]
            if batch and all(positions):
                batch.positions.extend(positions)
                for kept, column in zip(batch.patterns, columns, strict=True):
                    kept.extend(column)
                self.cards += len(written)
            else:
                for row, text in enumerate(written):
                    self._add_place(batch, text, [column[row] for column in columns])
            start += len(written)

    def _add_place(self, batch: BatchRecords | None, written: str, indexes: Sequence[int]) -> None:
        self.cards += 1
        if (position := self._positions[written]) and batch:
            batch.positions.append(position)
            home = batch.patterns
        else:
            reason = "hidden" if batch and tidy(written) else "missing"
            self._note_untied(reason, f"record {self.cards:,}")
            home = self.untied
        for kept, index in zip(home, indexes, strict=True):
            kept.append(index)

    def _batch(self, tabulator: str, name: str) -> BatchRecords | None:
        key = tidy(tabulator), tidy(name)
        if not key[1].strip("*"):
            return None
        if len(self._as_written) >= MAX_BATCHES:
            raise InputError(f"There are more than {MAX_BATCHES:,} batches, the limit.")
        batch = self.batches.setdefault(key, BatchRecords([array("I") for _ in self.chosen]))
        self._as_written[tabulator, name] = batch
        return batch

    @property
    def has_repeats(self) -> bool:
        return "repeated" in self._untied_counts

    def _note_untied(self, reason: str, example: str) -> None:
        self._untied_counts[reason] += 1
        self._examples.setdefault(reason, example)

    def finish(self) -> str | None:
        """Settles the places. Says why, if no record has one."""
        self.batches = {key: batch for key, batch in self.batches.items() if batch.positions}
        for key, batch in self.batches.items():
            if len(set(batch.positions)) < len(batch.positions):
                self._untie_repeats("-".join(filter(None, key)), batch)
            if self.has_serials:
                ranks = {serial: rank for rank, serial in enumerate(sorted(batch.positions), 1)}
                batch.positions = array("Q", map(ranks.__getitem__, batch.positions))
        if self.has_serials:
            self.warn("A card's position was taken from the order of serial numbers in its batch.")
        if not self.batches:
            reasons = ", or ".join(_UNTIED[reason] for reason in self._untied_counts)
            return (
                f"No record can be tied to a paper card: each has {reasons}. Ballot comparison "
                "needs an export that gives every card's batch and position."
            )
        for reason, count in self._untied_counts.items():
            self.warn(
                f"{count:,} {'record' if count == 1 else 'records'} cannot be tied to a card, "
                f"having {_UNTIED[reason]}. The first is {self._examples[reason]}."
            )
        return None

    def _untie_repeats(self, name: str, batch: BatchRecords) -> None:
        first: dict[int, int] = {}
        for row, position in enumerate(batch.positions):
            if first.setdefault(position, row) != row:
                self._note_untied("repeated", f"card {position} of batch {quoted(name)}")
                for untied, column in zip(self.untied, batch.patterns, strict=True):
                    untied.append(column[row])
        batch.positions = array("Q", first)
        batch.patterns = [array("I", (c[row] for row in first.values())) for c in batch.patterns]
