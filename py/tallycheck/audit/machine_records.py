"""What the voting system says of each card or batch, and how far the paper shows it to be wrong."""

import base64
import binascii
import sys
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from ..errors import InputError
from ..strict_json import Json, fields, items, text
from .census import votes_in
from .claims import Claim, Reading
from .contest import Contest
from .events import BatchCount, Entry, is_overvote, read_choices, read_votes, readings
from .scopes import Scope

MAX_PATTERNS = 2**16
MAX_FILES = 100_000
# A batch's weight is its bound in these units, rounded up.
WEIGHT_SCALE = 10**12


def packed_cards(indexes: Iterable[int], patterns: int) -> str:
    """One byte a card, or with more than 256 patterns two, the low one first."""
    cards = array("B" if patterns <= 256 else "H", indexes)
    if sys.byteorder == "big":
        cards.byteswap()
    return base64.b64encode(cards.tobytes()).decode()


def _unpacked_cards(value: object, patterns: int, scope: Scope, where: str) -> "array[int]":
    cards = array("B" if patterns <= 256 else "H")
    try:
        cards.frombytes(
            binascii.a2b_base64(value if isinstance(value, str) else "!", strict_mode=True)
        )
    except ValueError:
        raise InputError(f"{where}.cards must be base64.") from None
    if sys.byteorder == "big":
        cards.byteswap()
    ballots = scope.manifest.ballots + scope.unlisted
    if not scope.manifest.ballots <= len(cards) <= ballots:
        raise InputError(f"{where} has {len(cards):,} cards, for {ballots:,} ballots.")
    return cards


class CardRecords:
    """Cast vote records. Ballots are drawn uniformly."""

    def __init__(
        self, parts: Sequence[object], contests: Sequence[Contest], scopes: Sequence[Scope]
    ) -> None:
        self.contests, self.scopes = contests, scopes
        self.ballots = scopes[0].manifest.ballots + scopes[0].unlisted
        self.patterns: list[list[tuple[int, ...]]] = []
        self.cards: list[array[int]] = []
        for index, (contest, part) in enumerate(zip(contests, parts, strict=True)):
            where = f"setup.comparison.contests[{index}]"
            source = fields(part, where, ("patterns", "cards"))
            listed = items(source["patterns"], f"{where}.patterns", 1, MAX_PATTERNS)
            marked = [read_choices(pattern, contest) for pattern in listed]
            patterns = [() if is_overvote(choices, contest) else choices for choices in marked]
            cards = _unpacked_cards(source["cards"], len(patterns), scopes[index], where)
            tally: Counter[Reading] = Counter()
            for pattern, times in _pattern_counts(cards, len(patterns), where):
                tally[patterns[pattern]] += times
            _check_sums(contest, votes_in(tally, contest), "records")
            if not scopes[index].is_whole:
                ends = scopes[index].manifest.ends
                spans = zip([0, *ends], ends, strict=False)
                voted = (any(patterns[p] for p in set(cards[a:b])) for a, b in spans)
                _check_scope(contest, scopes[index], voted)
            self.patterns.append(patterns)
            self.cards.append(cards)

    def marks(self, ballot: int, contest: int) -> tuple[int, ...]:
        """A ballot in no manifest may have no record either, and then holds no votes."""
        cards = self.cards[contest]
        return self.patterns[contest][cards[ballot - 1]] if ballot <= len(cards) else ()

    def units(self, contest: int) -> int:
        return self.scopes[contest].ballots

    def chance_of_holding(self, contest: int) -> Fraction:
        """That a draw falls where the contest was held."""
        return Fraction(self.units(contest), self.ballots)

    def total_bound(self, contest: int, claim: Claim) -> Fraction:
        room = self.units(contest) * (claim.highest - claim.lowest)
        return Fraction(room, self.contests[contest].lead(claim))

    def overstatement(self, ballot: int, entry: Entry, contest: int, claim: Claim) -> int:
        assert not isinstance(entry, BatchCount)
        paper = readings(entry, self.contests)[contest]
        return claim.score(self.marks(ballot, contest)) - claim.score(paper)

    def taint(self, ballot: int, entry: Entry, contest: int, claim: Claim) -> Fraction:
        error = self.overstatement(ballot, entry, contest, claim)
        return Fraction(error, claim.highest - claim.lowest)


def _pattern_counts(cards: "array[int]", patterns: int, where: str) -> list[tuple[int, int]]:
    if cards.itemsize == 1:  # bytes count themselves far faster
        data = cards.tobytes()
        counts = [(pattern, data.count(pattern)) for pattern in range(patterns)]
    else:
        counts = [both for both in Counter(cards).items() if both[0] < patterns]
    if sum(times for _, times in counts) < len(cards):
        raise InputError(f"{where}: a card has a pattern that is not listed.")
    return counts


class BatchTotals:
    """Votes by batch. Ballots in no manifest are one more batch, with no votes."""

    def __init__(
        self,
        parts: Sequence[object],
        contests: Sequence[Contest],
        scopes: Sequence[Scope],
    ) -> None:
        self.contests, self.scopes = contests, scopes
        manifest, unlisted = scopes[0].manifest, scopes[0].unlisted
        self.sizes = [batch.size for batch in manifest.batches] + [unlisted]
        self.totals: list[list[list[int]]] = []
        for index, (contest, part) in enumerate(zip(contests, parts, strict=True)):
            where, count = f"setup.comparison.contests[{index}]", len(manifest.batches)
            rows = items(
                fields(part, where, ("totals",))["totals"], f"{where}.totals", count, count
            )
            totals = [read_votes(row, contest) for row in rows]
            for batch, votes in zip(manifest.batches, totals, strict=True):
                if not contest.can_hold(votes, batch.size):
                    raise InputError(
                        f"{contest.name}: batch {batch.name} has {sum(votes):,} votes, more than "
                        f"its {batch.size:,} ballots can hold. Find the error first.",
                        "comparison",
                    )
            _check_sums(contest, list(map(sum, zip(*totals, strict=True))), "batch totals")
            _check_scope(contest, scopes[index], map(any, totals))
            self.totals.append([*totals, [0] * len(contest.candidates)])

    @cached_property
    def weights(self) -> list[int]:
        """The most that each batch could overstate any claim, as a share of that claim's lead."""
        weights = [0] * len(self.sizes)
        for contest, totals, scope in zip(self.contests, self.totals, self.scopes, strict=True):
            sizes = [size * scope.covers(unit) for unit, size in enumerate(self.sizes, 1)]
            for claim in contest.claims:
                lead = contest.lead(claim)
                for index, (votes, size) in enumerate(zip(totals, sizes, strict=True)):
                    room = claim.total(votes, size - sum(votes)) - claim.lowest * size
                    weights[index] = max(weights[index], -(-room * WEIGHT_SCALE // lead))
        return weights

    @cached_property
    def _weight_by_contest(self) -> list[int]:
        return [
            sum(weight for unit, weight in enumerate(self.weights, 1) if scope.covers(unit))
            for scope in self.scopes
        ]

    def units(self, contest: int) -> int:
        return sum(self.scopes[contest].batches) + 1

    def chance_of_holding(self, contest: int) -> Fraction:
        return Fraction(self._weight_by_contest[contest], sum(self.weights))

    def total_bound(self, contest: int, claim: Claim) -> Fraction:
        return Fraction(self._weight_by_contest[contest], WEIGHT_SCALE)

    def breaks_bound(self, batch: int, entry: Entry) -> bool:
        return isinstance(entry, BatchCount) and entry.ballots > self.sizes[batch - 1]

    def overstatement(self, batch: int, entry: Entry, contest: int, claim: Claim) -> int:
        """Ballots that the batch lacks are ballots not found."""
        size, reported = self.sizes[batch - 1], self.totals[contest][batch - 1]
        paper = claim.lowest * size
        if isinstance(entry, BatchCount):
            worst = max(0, size - entry.ballots) + entry.not_listed[contest]
            counted = claim.total(entry.votes[contest], entry.blanks(contest))
            # A ballot marked for a loser and a name not listed would else score below the lowest.
            paper = max(counted + claim.lowest * worst, claim.lowest * max(size, entry.ballots))
        return claim.total(reported, size - sum(reported)) - paper

    def taint(self, batch: int, entry: Entry, contest: int, claim: Claim) -> Fraction:
        if entry is None or self.breaks_bound(batch, entry):
            return Fraction(1)
        lead = self.contests[contest].lead(claim)
        error = self.overstatement(batch, entry, contest, claim)
        return Fraction(error * WEIGHT_SCALE, lead * self.weights[batch - 1])


MachineRecords = CardRecords | BatchTotals


def _check_sums(contest: Contest, sums: Sequence[int], source: str) -> None:
    """A lead taken from a summary would not be the one that the draws test."""
    for name, reported, summed in zip(contest.candidates, contest.votes, sums, strict=True):
        if reported != summed:
            raise InputError(
                f"{contest.name}: {name} has {reported:,} votes, but the {source} hold {summed:,}.",
                "comparison",
            )


def _check_scope(contest: Contest, scope: Scope, voted: Iterable[bool]) -> None:
    """Votes outside the scope would add to the lead, and never be checked."""
    for batch, is_held, has_votes in zip(scope.manifest.batches, scope.batches, voted, strict=True):
        if has_votes and not is_held:
            raise InputError(
                f"{contest.name}: batch {batch.name} has votes in it, but {batch.jurisdiction} is "
                "not among its jurisdictions.",
                "comparison",
            )


def read_machine_records(
    value: object, unit: str, contests: Sequence[Contest], scopes: Sequence[Scope]
) -> MachineRecords:
    source: Json = fields(value, "setup.comparison", ("unit", "files", "contests"))
    if source["unit"] != unit:
        raise InputError(f'setup.comparison.unit must be "{unit}" for this method.', "method")
    for file in items(source["files"], "setup.comparison.files", 0, MAX_FILES):
        for key, part in fields(file, "A file", ("file", "sha256")).items():
            text(part, f"A file's {key}")
    parts = items(source["contests"], "setup.comparison.contests", len(contests), len(contests))
    return (BatchTotals if unit == "batch" else CardRecords)(parts, contests, scopes)
