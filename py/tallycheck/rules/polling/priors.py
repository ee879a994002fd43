"""Priors on the reported winner's true tally, and how they are written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError, quoted
from ...quantities import exact
from .beta_prior import BetaSide
from .hypotheses import Hypothesis, KnownTally, Mixture, WeightedTallies
from .null import TIE, Null

HALF = TIE.share  # for the rules that are only studied
# Within it, a float holds a + b + N to a small fraction of one ballot, and nothing underflows.
_BETA_RANGE = (Fraction(1, 10**12), Fraction(10**12))


class Component(NamedTuple):
    """Weight on a fraction of the reported margin or, if that is None, on all winning tallies."""

    weight: Fraction
    margin: Fraction | None


# Most weight is on the reported margin, which is usually right. The rest keeps an audit short
# when the true margin is smaller. Any weights that sum to 1 keep the risk limit.
REPORTED = (
    Component(Fraction(70, 100), Fraction(1)),
    Component(Fraction(10, 100), Fraction(1, 2)),
    Component(Fraction(5, 100), Fraction(1, 4)),
    Component(Fraction(15, 100), None),
)
UNIFORM = (Component(Fraction(1), None),)
POINT = (Component(Fraction(1), Fraction(1)),)


@dataclass(frozen=True)
class Prior:
    winning: Hypothesis
    losing: Hypothesis | None  # None if the prior has no weight there


def winning_hypothesis(
    components: Sequence[Component], ballots: int, share: Fraction, null: Null = TIE
) -> Hypothesis:
    parts: list[tuple[Fraction, Hypothesis]] = []
    for weight, margin in components:
        if margin is None:
            even = BetaSide(ballots, Fraction(1), Fraction(1), winning=True, null=null)
            parts.append((weight, even))
        else:
            # A fraction of a narrow margin can round to a tally that is no win.
            narrowed = null.share + margin * (share - null.share)
            votes = max(null.most_votes(ballots) + 1, round(narrowed * ballots))
            parts.append((weight, KnownTally(votes, ballots - votes)))
    return parts[0][1] if len(parts) == 1 else Mixture(parts)


def winning_share(
    value: object, field: str, label: str | None = None, null: Null = TIE
) -> Fraction:
    share = exact(value, field, label)
    if not null.share < share <= 1:
        least = f"{float(null.share):g} ({float(100 * null.share):g}%)"
        raise InputError(
            f"{label or field} must be above {least} and at most 1, not {quoted(value)}.", field
        )
    return share


def winning_tally(share: Fraction, ballots: int, field: str, null: Null = TIE) -> KnownTally:
    votes = round(share * ballots)
    if votes <= null.most_votes(ballots):
        raise InputError(
            f"{field}: that share of {ballots:,} ballots rounds to {votes:,}, which does not win.",
            field,
        )
    return KnownTally(votes, ballots - votes)


def parse_prior(
    text: str,
    ballots: int,
    share: Fraction | None = None,
    weights: Mapping[int, Fraction] | None = None,
    null: Null = TIE,
) -> Prior:
    """`share` stands in for a missing P; `weights` are the rows of a file prior."""
    kind, _, argument = text.strip().partition(":")
    kind = kind.strip().lower()
    if kind == "uniform" and not argument:
        return _beta_prior(ballots, "1,1", null)
    if kind == "beta":
        return _beta_prior(ballots, argument, null)
    if kind in ("point", "reported"):
        if argument:
            share = winning_share(argument, "prior", f"prior {kind}:P", null)
            if kind == "point":
                return Prior(winning_tally(share, ballots, "prior", null), None)
        if share is None:
            raise InputError(f"prior {kind} needs the winner's share, as in {kind}:0.55.", "prior")
        components = POINT if kind == "point" else REPORTED
        return Prior(winning_hypothesis(components, ballots, share, null), None)
    if kind == "file":
        if weights is None:
            raise InputError("prior file:PATH needs a file of tallies and weights.", "prior")
        return _file_prior(ballots, weights, null)
    raise InputError(
        f"prior must be uniform, beta:A,B, point:P, reported:P or file:PATH, not {quoted(text)}.",
        "prior",
    )


def _beta_prior(ballots: int, argument: str, null: Null) -> Prior:
    parts = argument.split(",")
    if len(parts) != 2:
        raise InputError("prior beta needs two numbers, as in beta:0.5,0.5.", "prior")
    a, b = (exact(part, "prior", "prior beta:A,B") for part in parts)
    if not all(_BETA_RANGE[0] <= value <= _BETA_RANGE[1] for value in (a, b)):
        raise InputError(
            f"prior beta:A,B needs positive numbers (1e-12 to 1e12), not {quoted(argument)}.",
            "prior",
        )
    return Prior(
        BetaSide(ballots, a, b, winning=True, null=null),
        BetaSide(ballots, a, b, winning=False, null=null),
    )


def _file_prior(ballots: int, weights: Mapping[int, Fraction], null: Null) -> Prior:
    if max(weights, default=0) > ballots:
        raise InputError(
            f"prior: the file has a tally of {max(weights):,}, above the {ballots:,} ballots.",
            "prior",
        )
    winning = {x: w for x, w in weights.items() if w and x > null.most_votes(ballots)}
    losing = {x: w for x, w in weights.items() if w and x <= null.most_votes(ballots)}
    if not winning:
        raise InputError("prior: the file puts no weight on any winning tally.", "prior")
    return Prior(
        WeightedTallies(ballots, winning), WeightedTallies(ballots, losing) if losing else None
    )
