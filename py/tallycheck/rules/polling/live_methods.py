"""The methods that a live audit may use, and what the proof of each needs."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ...errors import InputError, quoted
from .hypotheses import Hypothesis, KnownShare
from .live_tests import LiveTest, RoundTest, SequentialTest, advice_test
from .minerva import MinervaTest
from .null import TIE, Null
from .priors import POINT, winning_hypothesis


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    replacement: bool | None  # None if it works either way
    round_only: bool = False
    fixed_sizes: bool = False  # later sizes may not depend on the sample at all
    has_prior: bool = False

    @property
    def takes_fresh_seeds(self) -> bool:
        """Only a method whose sizes may follow the sample, but not foresee it, gains by them."""
        return self.round_only and not self.fixed_sizes

    def sampling(self, asked: bool | None) -> bool:
        """Whether it draws with replacement."""
        if asked is None:
            return self.replacement is not False
        if self.replacement not in (None, asked):
            way = "with" if self.replacement else "without"
            raise InputError(f"replacement: {self.name} always samples {way} it.", "replacement")
        return asked

    def pair_test(
        self,
        ballots: int,
        risk: Fraction,
        share: Fraction,
        replacement: bool,
        prior: Callable[[Fraction], Hypothesis],
        null: Null = TIE,
    ) -> LiveTest:
        """`prior` gives the winning hypothesis from the pair's reported share, for this null."""
        if self.name == "minerva":
            return MinervaTest(share, risk, null)
        kind = RoundTest if self.round_only else SequentialTest
        if replacement:
            return kind(KnownShare(share), null.with_replacement(), risk, None, null)
        losing = null.without_replacement(ballots)
        if not self.has_prior:
            return kind(winning_hypothesis(POINT, ballots, share, null), losing, risk, None, null)
        winning = prior(share)
        return kind(winning, losing, risk, advice_test(winning, ballots, risk, null), null)


METHODS = {
    method.name: method
    for method in (
        Method("bayes-rla", "Bayesian RLA", False, has_prior=True),
        Method("bayes-rla-rounds", "Bayesian RLA for rounds", False, True, has_prior=True),
        Method("bravo", "BRAVO", None),
        Method("providence", "Providence", True, round_only=True),
        Method("minerva", "Minerva", True, round_only=True, fixed_sizes=True),
    )
}


def live_method(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(
            f"method {quoted(name)} cannot decide a live audit. Use one of {', '.join(METHODS)}. "
            "The paper's other rules are not risk-limiting once an audit may go on past k- or "
            "meet other ballots; study them with `table` and `risk`.",
            "method",
        )
    return METHODS[name]
