"""Where each contest stands after a series of checks. Every decision is made here."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Literal

from ..planning.finish_chance import Forecast, OpenClaim
from ..rules.polling.boundary import walk
from ..rules.polling.hypotheses import EMPTY, Count
from ..rules.polling.likelihood_ratio import RatioTest
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.minerva import MinervaTest
from .census import Census, Reading, Tally, votes_in
from .contest import Contest

Decision = Literal["confirm", "continue", "hand-count"]
_ROWS_AHEAD = 512


class Boundary:
    """A line's table, walked as far as the audit needs it, so that a ballot costs a look-up."""

    def __init__(self, line: RatioTest, largest: int | None) -> None:
        self.line, self.largest = line, largest
        self.firsts: list[int] = []

    def first(self, size: int) -> int:
        if size >= len(self.firsts):
            stop = size + min(_ROWS_AHEAD, 32 + size)
            guess = self.firsts[-1] if self.firsts else None
            self.firsts += walk(self.line, len(self.firsts), min(stop, self.largest or stop), guess)
        return self.firsts[size]


class Pair:
    """A reported winner against a reported loser. Once confirmed, it stays as it then stood."""

    def __init__(
        self, winner: int, loser: int, test: LiveTest, per_ballot: bool, largest: int | None
    ) -> None:
        self.winner, self.loser, self.test = winner, loser, test
        self.upper = Boundary(test.line, largest) if per_ballot else None
        self.lower = Boundary(test.lower, largest) if per_ballot and test.lower else None
        self.history: list[Count] = []
        self.confirmed = False

    @property
    def count(self) -> Count:
        return self.history[-1] if self.history else EMPTY

    def counted(self, tally: Tally, start: Count) -> Count:
        won, lost = start
        for reading, times in tally.items():
            for_winner = reading is not None and self.winner in reading
            for_loser = reading is None or self.loser in reading
            won += times * (for_winner and not for_loser)
            lost += times * (for_loser and not for_winner)
        return Count(won, lost)

    def push(self, tally: Tally) -> None:
        if not self.confirmed:
            count = self.counted(tally, self.count)
            self.history.append(count)
            if self.upper is None:
                self.confirmed = self.test.confirms(self.history)
            else:
                self.confirmed = count.won >= self.upper.first(count.won + count.lost)

    def rewind(self, checks: int) -> None:
        if len(self.history) > checks:
            del self.history[checks:]
            self.confirmed = False

    def p_value_at(self, checks: int) -> float:
        return self.test.p_value(self.history[max(0, checks - 1) if self.upper else 0 : checks])

    @property
    def p_value(self) -> float:
        """The smallest over the rounds. Ballot by ballot, and for Minerva, the latest."""
        checks = len(self.history)
        first = checks if self.upper or isinstance(self.test, MinervaTest) else 1
        return min(map(self.p_value_at, range(first, checks + 1))) if checks else 1.0

    @property
    def advises_hand_count(self) -> bool:
        if self.confirmed or self.count == EMPTY:
            return False
        if self.lower:
            return self.count.won < self.lower.first(sum(self.count))
        return self.test.advises_hand_count(self.count)

    def needs_full_count(self, unread: int | None) -> bool:
        """Whether the test is beyond reach, even if every unread ballot is the winner's."""
        if self.confirmed or self.count == EMPTY:
            return False
        if self.test.is_hopeless(self.count):
            return True
        if unread is None or self.count.won + unread > self.test.line.losing.most_won:
            return False
        earlier = self.history[-1:] if self.upper else self.history
        return not self.test.confirms([*earlier, Count(self.count.won + unread, self.count.lost)])

    def k_plus(self, checks: int) -> int | None:
        size = sum(self.history[checks - 1]) if checks else 0
        if not size:
            return None
        if self.upper:
            needed, most = self.upper.first(size), size
        else:
            earlier = self.history[: checks - 1]
            needed = self.test.votes_needed(earlier, size)
            most = size - (earlier[-1].lost if earlier else 0)
        return needed if needed <= most else None

    def k_minus(self, checks: int) -> int | None:
        size = sum(self.history[checks - 1]) if checks else 0
        if not size or self.test.lower is None:
            return None
        first = (self.lower or self.test.lower).first(size)
        return first - 1 if first else None


class Standing:
    def __init__(
        self,
        contests: Sequence[Contest],
        ballots: int,
        replacement: bool,
        test_for: Callable[[Fraction], LiveTest],
        per_ballot: bool = False,
    ) -> None:
        self.contests, self.ballots, self.replacement = contests, ballots, replacement

        def pair(contest: Contest, winner: int, loser: int) -> Pair:
            test = test_for(contest.share(winner, loser))
            return Pair(winner, loser, test, per_ballot, None if replacement else ballots)

        self.pairs = [[pair(contest, *both) for both in contest.pairs] for contest in contests]
        self.checks: list[tuple[int, Sequence[Tally]]] = []
        self.tallies: list[Counter[Reading]] = [Counter() for _ in contests]
        self.drawn = 0
        # With replacement only whoever knows the ballots' numbers can keep the census.
        self.census = Census(contests, ballots)

    def push(self, draws: int, tallies: Sequence[Tally]) -> None:
        """One more check, after this many more draws with these readings in each contest."""
        self.checks.append((draws, tallies))
        self.drawn += draws
        if not self.replacement:
            self.census.add(draws, tallies)
        for pairs, total, tally in zip(self.pairs, self.tallies, tallies, strict=True):
            for reading, times in tally.items():
                total[reading] += times
            for pair in pairs:
                pair.push(tally)

    def rewind(self, checks: int) -> None:
        while len(self.checks) > checks:
            draws, tallies = self.checks.pop()
            self.drawn -= draws
            if not self.replacement:
                self.census.remove(draws, tallies)
            for total, tally in zip(self.tallies, tallies, strict=True):
                total.subtract(tally)
        for pairs in self.pairs:
            for pair in pairs:
                pair.rewind(checks)

    def passes_test(self, contest: int) -> bool:
        return all(pair.confirmed for pair in self.pairs[contest])

    def decision(self, contest: int) -> Decision:
        if certainty := self.census.certainty(contest):
            return "confirm" if certainty == "right" else "hand-count"
        if self.passes_test(contest):
            return "confirm"
        if self.needs_full_count(contest) or self.advises_hand_count(contest):
            return "hand-count"
        return "continue"

    def advises_hand_count(self, contest: int) -> bool:
        return any(pair.advises_hand_count for pair in self.pairs[contest])

    def needs_full_count(self, contest: int) -> bool:
        unread = None if self.replacement else self.census.unread
        return any(pair.needs_full_count(unread) for pair in self.pairs[contest])

    def explanation(self, contest: int) -> str | None:
        """Why the test has no more to say, if it has not."""
        if proved := self.census.explanation(contest):
            return proved
        if self.needs_full_count(contest):
            return "No further sample can pass this test: only a full count can confirm the result."
        return None

    def verdicts(self, contest: int, p_values: Sequence[float]) -> list[tuple[bool, float]]:
        """Whether each pair is confirmed, and its p-value, once certainty has had its say."""
        certain = {"right": (True, 0.0), "wrong": (False, 1.0), "unsettled": (False, 1.0)}
        cases = zip(self.pairs[contest], p_values, self.census.of_pairs(contest), strict=True)
        return [certain[proved] if proved else (pair.confirmed, p) for pair, p, proved in cases]

    def round_p_value(self, contest: int, checks: int) -> float | None:
        """That round's own, over the pairs still open in it; None if there were none."""
        still_open = [pair for pair in self.pairs[contest] if len(pair.history) >= checks]
        return max((pair.p_value_at(checks) for pair in still_open), default=None)

    def votes(self, contest: int) -> list[int]:
        return votes_in(self.tallies[contest], self.contests[contest])

    def forecast(self) -> Forecast:
        """The open pairs, if the reported result is right."""
        open_pairs = tuple(
            OpenClaim(
                pair.test,
                tuple(pair.history[-1:] if pair.upper else pair.history),
                Count(contest.votes[pair.winner], contest.votes[pair.loser]),
                (index, pair.winner),
            )
            for index, contest in enumerate(self.contests)
            for pair in self.pairs[index]
            if not pair.confirmed
        )
        return Forecast(open_pairs, self.ballots, self.drawn, self.replacement)
