"""Discrepancies counted by kind.

A two-vote one moves a vote from one side of a claim to the other. A one-vote one only adds a vote
or takes one away.
"""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from .betting import Taints
from .lookup_table import TWO_VOTE


class Discrepancies(NamedTuple):
    over1: int = 0
    over2: int = 0
    under1: int = 0
    under2: int = 0

    def taints(self, one_vote: Fraction) -> Taints:
        """A one-vote understatement takes the smaller of its two possible sizes."""
        taints: Counter[Fraction] = Counter()
        for taint, times in zip((one_vote, TWO_VOTE, one_vote - 1, -TWO_VOTE), self, strict=True):
            taints[taint] += times  # where blanks count, one vote is as large as two
        return taints


def ballot_bound(ballots: int, lead: int | Fraction) -> Fraction:
    """U: a ballot can overstate the lead by two votes."""
    return Fraction(2 * ballots, lead)
