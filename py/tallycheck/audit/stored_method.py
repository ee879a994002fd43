"""A record's method: its prior, its round sizes and its seeds."""

import re
from fractions import Fraction
from typing import Literal

from ..errors import InputError, quoted
from ..planning.size_rules import ChanceRule, GrowthRule, SizeRule
from ..quantities import MAX_DRAWS, exact
from ..rules.comparison.betting import COMPARISON_METHODS, ComparisonMethod
from ..rules.polling.live_methods import Method, live_method
from ..rules.polling.priors import Component
from ..strict_json import Json, fields, flag, integer, items, text

# Version 1 let each round choose. That is a second roll of the dice, so it is only replayed.
SeedPolicy = Literal["one", "every-round", "optional"]


def read_method(source: Json) -> tuple[Method | ComparisonMethod, bool]:
    replacement, name = flag(source["replacement"], "setup.replacement"), source["method"]
    if isinstance(name, str) and name in COMPARISON_METHODS:
        if not replacement:
            raise InputError(f"setup.replacement must be true for {name}.")
        return COMPARISON_METHODS[name], True
    if "comparison" in source:
        raise InputError(f"setup.comparison does not apply to {quoted(name)}.", "method")
    method = live_method(name)
    return method, method.sampling(replacement)


def read_seed_policy(source: Json, method: Method | ComparisonMethod) -> SeedPolicy:
    if source["seeds"] == "one":
        return "one"
    if source["seeds"] != "every-round":
        raise InputError('setup.seeds must be "one" or "every-round".')
    if not method.takes_fresh_seeds:
        raise InputError(f"{method.title} runs on one seed, and takes no fresh ones.", "seeds")
    return "every-round"


def _decimal(value: object, where: str, low: Fraction, high: Fraction) -> Fraction:
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text(value, where)):
        raise InputError(f'{where} must be a decimal number as text, such as "0.5".')
    number = exact(value, where)
    if not low <= number <= high:
        raise InputError(f"{where} must be from {float(low):g} to {float(high):g}.")
    return number


def read_prior(value: object, method: Method | ComparisonMethod) -> tuple[Component, ...]:
    if not method.has_prior:
        if value is not None:
            raise InputError(f"setup.prior must be null for {method.name}.")
        return ()
    source = fields(value, "setup.prior", ("name", "components"))
    text(source["name"], "setup.prior.name")
    components = []
    bounds = Fraction(1, 10**9), Fraction(1)
    for part in items(source["components"], "setup.prior.components", 1, 16):
        weight = fields(part, "A prior's component", ("weight", "margin"))["weight"]
        margin = None if part["margin"] is None else _decimal(part["margin"], "A margin", *bounds)
        components.append(Component(_decimal(weight, "A prior's weight", *bounds), margin))
    # Weights above 1 in all would inflate the evidence.
    if sum(component.weight for component in components) != 1:
        raise InputError("setup.prior: the weights must add up to exactly 1.")
    return tuple(components)


def read_rounds(
    value: object, method: Method | ComparisonMethod, contests: int
) -> tuple[list[int], SizeRule | None]:
    """Each contest's first size, and the rule for later ones."""
    if value is None:
        if method.round_only:
            raise InputError(f"{method.title} decides only at the end of a round.", "method")
        return [], None
    source = fields(value, "setup.rounds", ("first", "rule"))
    sizes, where = (
        items(source["first"], "setup.rounds.first", contests, contests),
        "setup.rounds.rule",
    )
    first = [integer(size, "setup.rounds.first", 0, MAX_DRAWS) for size in sizes]
    if isinstance(method, ComparisonMethod):
        if source["rule"] is not None:
            raise InputError(f"{where} must be null for {method.name}, whose sizes are free.")
        return first, None
    rule = fields(source["rule"], where, ("kind", "version", "value"))
    if integer(rule["version"], f"{where}.version") == 1:
        if rule["kind"] == "growth":
            return first, GrowthRule(
                first[0], _decimal(rule["value"], where, Fraction(1), Fraction(10))
            )
        if rule["kind"] == "chance" and not method.fixed_sizes:
            chance = _decimal(rule["value"], where, Fraction(1, 1000), Fraction(9999, 10000))
            return first, ChanceRule(chance)
    raise InputError(
        f"{where}: {quoted(rule['kind'])} version {rule['version']} is not a size rule that "
        f"{method.title} can use in this version of Tallycheck."
    )
