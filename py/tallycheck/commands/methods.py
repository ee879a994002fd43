"""The one place where a command's flags choose between polling and comparison.

A flag that the chosen method would ignore is refused, since the answer would not be the one asked
for.
"""

from ..errors import InputError, quoted
from ..rules.comparison.betting import COMPARISON_METHODS, ComparisonMethod
from ..rules.polling.table_rules import RuleOptions
from .flags import CheckFlags, ComparisonRuleFlags, PlanFlags, RuleFlags, refuse_unknown

__all__ = ["ComparisonMethod", "ballot_method", "chosen"]


def chosen(
    flags: RuleFlags, accepted: type[object], **polling_only: object
) -> RuleOptions | ComparisonMethod:
    """`accepted` is the command's type of flags, and `polling_only` its other keywords."""
    refuse_unknown(flags, accepted)
    comparison_only = [
        name
        for name in accepted.__annotations__
        if name in flags and name not in RuleFlags.__annotations__
    ]
    if flags.get("method") is None and accepted in (CheckFlags, PlanFlags):
        polling = "providence" if flags.get("replacement") else "bayes-rla-rounds"
        flags = flags | {"method": "comparison" if comparison_only else polling}
    if str(flags.get("method")) not in COMPARISON_METHODS:
        if comparison_only:
            raise InputError(
                f"{comparison_only[0].replace('_', '-')} applies only to the methods comparison "
                f"and kaplan-markov, not to {quoted(flags.get('method') or '')}.",
                comparison_only[0],
            )
        return _polling_options(flags)
    method = ballot_method(flags["method"])
    if flags.get("replacement") is False:
        raise InputError(f"{method.name} always draws with replacement.", "replacement")
    read = {*ComparisonRuleFlags.__annotations__, "replacement", *comparison_only}
    for name, value in {**flags, **polling_only}.items():
        if name not in read and value not in (None, "", [], ()):
            raise InputError(f"{name.replace('_', '-')} does not apply to {method.name}.", name)
    return method


def ballot_method(name: object) -> ComparisonMethod:
    method = COMPARISON_METHODS.get(str(name))
    if method is None:
        raise InputError(
            f"method must be comparison or kaplan-markov, not {quoted(name)}.", "method"
        )
    if method.unit != "ballot":
        raise InputError(
            f"{method.name} needs each batch's totals, so it runs only as an audit in the page. "
            "To estimate its work, use plan with method comparison and a batch-size.",
            "method",
        )
    return method


def _polling_options(flags: RuleFlags) -> RuleOptions:
    kind, _, path = (flags.get("prior") or "").partition(":")
    if kind.strip().lower() != "file" or not path:
        return RuleOptions(**flags)
    from ..files.disk import read_file
    from ..files.prior_weights import read_weights

    return RuleOptions(**flags, weights=read_weights(read_file(path)))
