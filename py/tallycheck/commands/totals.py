"""One contest, decided from its reported votes and its round totals alone."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

from ..audit.claims import NOT_LISTED, Reading
from ..audit.contest_audit import MAX_ROUNDS
from ..audit.polling import Pair, PollingRule
from ..audit.standing import Standing
from ..audit.units import Pile
from ..errors import InputError, quoted
from ..quantities import MAX_BALLOTS, MAX_DRAWS, proportion, whole
from ..result_types import CheckedRound, CheckResult, Counted, Decision
from ..rules.polling.hypotheses import EMPTY, Count
from ..rules.polling.live_methods import live_method
from ..rules.polling.live_tests import LiveTest
from ..rules.polling.null import null_at
from ..rules.polling.priors import parse_prior, winning_share
from ..rules.polling.table_rules import RuleOptions, refuse_unused
from ..rules.polling.worst_overlap import WorstOverlap
from .reported import Reported, unlisted, untested

OTHER_READINGS: dict[str, Reading] = {"no-vote": (), "not-found": None, "not-listed": NOT_LISTED}
_WITHOUT_REPLACEMENT = (
    "This holds only if no ballot could be drawn twice. For a sample drawn with replacement, use "
    "bravo, providence or minerva."
)


class Totals:
    def __init__(
        self, options: RuleOptions, reported: Reported, rounds: Sequence[Mapping[str, object]]
    ) -> None:
        self.method = live_method(options.method)
        if options.threshold == "paper":
            raise InputError(
                "threshold paper is not risk-limiting, so it cannot decide a live audit.",
                "threshold",
            )
        refuse_unused(options)
        self.options, self.risk = options, proportion(options.risk, "risk")
        self.replacement = self.method.sampling(options.replacement)
        typed = reported.contest()
        # With replacement the number of ballots does not enter the decision.
        is_free = options.ballots is None and self.replacement and reported.cast is None
        is_free &= not (typed.needs and typed.needs.of_ballots)
        self.contest, self.scope = reported.held(sum(typed.votes) if is_free else options.ballots)
        self.ballots, seats = self.scope.ballots, self.contest.seats
        if len(rounds) > 10 * MAX_ROUNDS:
            raise InputError(f"At most {10 * MAX_ROUNDS:,} rounds can be checked.", "round")
        self.rounds = [self._round(counts, number) for number, counts in enumerate(rounds, 1)]
        drawn = sum(draws for draws, _ in self.rounds)
        most = MAX_DRAWS if seats > 1 or self.method.fixed_sizes else MAX_BALLOTS
        if drawn > most:
            raise InputError(f"The rounds may hold at most {most:,} ballots in all.", "round")
        if drawn > self.ballots and not self.replacement:
            raise InputError(
                f"The rounds hold {drawn:,} ballots, more than the {self.ballots:,} there are. "
                "Counts are per round, not cumulative.",
                "round",
            )

    def _round(self, counts: Mapping[str, object], number: int) -> tuple[int, dict[Reading, int]]:
        names: dict[str, Reading] = {name: (i,) for i, name in enumerate(self.contest.candidates)}
        known, tally = OTHER_READINGS | names, {}
        for name, count in counts.items():
            if name not in known:
                raise InputError(
                    f"round {number}: {quoted(name)} is not among the reported candidates.", "round"
                )
            tally[known[name]] = whole(count, "round", label=f"round {number}, {quoted(name)}")
        marks = [count for reading, count in tally.items() if reading]
        fewest = max(-(-sum(marks) // self.contest.seats), max(marks, default=0))
        return fewest + tally.get((), 0) + tally.get(None, 0), tally

    def _test_for(self, share: Fraction, ballots: int, null_share: Fraction) -> LiveTest:
        options, null = self.options, null_at(null_share)
        if options.share is not None:
            share = winning_share(options.share, "share", null=null)
        text = options.prior or "reported"
        test = self.method.pair_test(
            ballots,
            self.risk,
            share,
            self.replacement,
            lambda reported: parse_prior(text, ballots, reported, options.weights, null).winning,
            null,
        )
        return WorstOverlap(test, ballots) if self.contest.seats > 1 else test

    def standing(self) -> Standing[PollingRule]:
        rule = PollingRule(self.contest, self.scope, self.replacement, self._test_for)
        standing = Standing(self.contest, rule, self.ballots, self.replacement)
        for draws, tally in self.rounds:
            standing.check(draws, [(0, Pile(draws, draws, tally, ""))])
        return standing

    def p_value(self, pair: Pair) -> float:
        """Rounds after a pair was confirmed can only lower it."""
        history = self.whole_history(pair)
        later = range(len(pair.history) + 1, len(history) + 1)
        return min([pair.p_value, *(pair.test.p_value(history[:checks]) for checks in later)])

    def whole_history(self, pair: Pair) -> list[Count]:
        """Including any rounds after the pair was confirmed."""
        tallies = [tally for _, tally in self.rounds]
        return list(accumulate(tallies, lambda start, t: pair.counted(t, start), initial=EMPTY))[1:]


def check(totals: Totals, standing: Standing[PollingRule] | None = None) -> CheckResult:
    if not totals.rounds:
        raise InputError("At least one round of counts is needed.", "round")
    standing = standing or totals.standing()
    names, pairs = totals.contest.candidates, standing.rule.tests
    rounds: list[CheckedRound] = []
    for number in range(1, len(totals.rounds) + 1):
        own = standing.p_value_at(number)
        if own is None:
            own = max(pair.test.p_value(totals.whole_history(pair)[:number]) for pair in pairs)
        rounds.append({"p_value": own})
    verdicts = standing.verdicts([totals.p_value(pair) for pair in pairs])
    warnings = list(unlisted(totals.scope, "not-found"))
    if totals.method.round_only:
        fresh = ", or every round had a fresh seed" if totals.method.takes_fresh_seeds else ""
        warnings.append(
            f"{totals.method.title} holds only if every size was fixed before the seed{fresh}."
        )
    if totals.contest.seats > 1:
        warnings.append("Totals hide ballots marked for both of a pair; the worst case was taken.")
    return {
        "decision": decision(standing),
        "outcome": totals.contest.outcome_words,
        **counted(standing),
        "p_value": max(p_value for _, p_value in verdicts),
        "rounds": rounds,
        "pairs": [
            {
                "winner": pair.claim.side_names(names)[0],
                "loser": pair.claim.side_names(names)[1],
                "claim": pair.claim.words(names),
                "n": sum(pair.count),
                "k": pair.count.won,
                "p_value": p_value,
                "confirmed": confirmed,
            }
            for pair, (confirmed, p_value) in zip(pairs, verdicts, strict=True)
        ],
        "warnings": warnings,
        "notes": [
            *([] if totals.replacement else [_WITHOUT_REPLACEMENT]),
            *untested(totals.contest),
        ],
    }


def decision(standing: Standing[PollingRule]) -> Decision:
    """A sample that holds every ballot is a hand count."""
    return "hand-count" if (found := standing.decision) == "counted" else found


def counted(standing: Standing[PollingRule]) -> Counted:
    """What the ballots read prove by themselves."""
    census, names = standing.census, standing.contest.candidates
    winners = census.winners()
    return {
        "every_ballot_read": not census.unread,
        "certain_winners": None if winners is None else [names[winner] for winner in winners],
        "reason": standing.explanation(),
    }
