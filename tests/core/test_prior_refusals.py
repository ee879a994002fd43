"""Priors as they are typed."""

from fractions import Fraction

import pytest

from tallycheck import InputError
from tallycheck.rules.polling.live_methods import live_method
from tallycheck.rules.polling.priors import parse_prior


@pytest.mark.parametrize(
    ("text", "weights", "message"),
    [
        ("uniform:2", None, "prior must be uniform, beta:A,B"),
        ("flat", {9: 1}, "prior must be uniform, beta:A,B"),
        ("reported:0.5", None, "prior reported:P must be above 0.5 (50%)"),
        ("point", None, "prior point needs the winner's share"),
        ("beta:1", None, "prior beta needs two numbers"),
        ("file:x", None, "prior file:PATH needs a file"),
        ("file:x", {9: 1, 11: 1}, "prior: the file has a tally of 11,"),
        ("file:x", {5: 1, 9: 0}, "prior: the file puts no weight on any winning"),
    ],
)
def test_a_prior_is_refused_with_its_cause(text, weights, message):
    with pytest.raises(InputError) as refusal:
        parse_prior(text, 10, weights=weights)
    assert str(refusal.value).startswith(message)


def test_a_prior_at_its_limits():
    assert parse_prior("beta:1e-12,1e12", 10).winning.most_won == 10
    assert parse_prior("file:x", 10, weights={5: Fraction(0), 10: Fraction(1)}).losing is None


def test_a_method_is_named_in_text():
    with pytest.raises(InputError, match="method"):
        live_method([])
