"""Discrepancies counted by kind, for "A beats B"."""

from fractions import Fraction
from typing import NamedTuple

from .betting import Taints
from .lookup_table import ONE_VOTE, TWO_VOTE


class Discrepancies(NamedTuple):
    over1: int = 0
    over2: int = 0
    under1: int = 0
    under2: int = 0

    @property
    def taints(self) -> Taints:
        return dict(zip((ONE_VOTE, TWO_VOTE, -ONE_VOTE, -TWO_VOTE), self, strict=True))


def ballot_bound(ballots: int, lead: int) -> Fraction:
    """U: a ballot can overstate the lead by two votes."""
    return Fraction(2 * ballots, lead)
