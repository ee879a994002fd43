"""An Arlo report's seed against the one that was published."""

from ...errors import quoted
from ..checklist import Checklist, differs, rounded_seed_cause


def _visible(seed: str) -> str:
    return "".join(character for character in seed if character.isprintable()).strip()


def check_seed(answer: Checklist, seed: str, published: str | None) -> str:
    """The seed to draw with: the published one, where the report's is a rounding of it."""
    rounded = rounded_seed_cause(seed)
    if seed != _visible(seed):
        answer.remarks.append(
            f"The report's seed is {seed!a}, with an outer space or an invisible character. "
            "Arlo keeps it, and it changes the whole sample. Ask whether the seed was entered "
            "only once."
        )
    if published is None:
        answer.lacks("the published seed", "that the dice chose the sample", "seed")
        detail = f"No published seed was given. The report has {seed}."
        answer.unchecked("seed", detail, essential=False)
        answer.remarks += [rounded] if rounded and seed == _visible(seed) else []
        return seed
    if published != seed and _visible(published) == _visible(seed):
        detail = "They differ only in characters that cannot be seen. The report's was used."
        answer.unchecked("seed", detail, essential=False)
        return seed
    if published != seed and published.isascii() and published.isdigit():
        try:
            is_rounding = bool(rounded) and abs(float(seed) / float(published) - 1) < 1e-2
        except (ValueError, ZeroDivisionError):
            is_rounding = False
        if is_rounding or published.lstrip("0") == seed:
            answer.remarks.append(
                f"The report's seed, {seed}, looks like a spreadsheet's rounding of the "
                "published one. The tickets were checked against the published seed."
            )
            return published
    fault = differs("The seed", quoted(published), quoted(seed))
    faults = [] if published == seed else [fault]
    answer.judge("seed", faults, f"It is {published}.", rounded_seed_cause(published))
    return seed
