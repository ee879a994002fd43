"""Numbers as people type them, read exactly: 0.05 is 1/20, and 12,345 is 12345."""

import re
from decimal import Decimal
from fractions import Fraction

from .errors import InputError, quoted

MAX_BALLOTS = 10**9
MAX_DRAWS = 10**6
MAX_ROWS = 10**6

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,'’_ \u00a0\u202f\u2009])[0-9]{3}(?:\1[0-9]{3})*")
_DOTTED = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,30}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:[eE][+-]?[0-9]{1,3})?")


def _label(field: str, label: str | None) -> str:
    return label or field.replace("_", "-")


def grouped_number(text: str) -> int | None:
    """The value of digits with optional thousands separators, or None."""
    if len(text) > 40:
        return None
    if text.isascii() and text.isdigit():
        return int(text)
    if _GROUPED.fullmatch(text) or (_DOTTED.fullmatch(text) and text.count(".") > 1):
        return int(re.sub(r"[^0-9]", "", text))
    return None


def has_ambiguous_dot(text: str) -> bool:
    """Whether the text is like 1.234, a thousand in some countries and a fraction in others."""
    return _DOTTED.fullmatch(text) is not None and text.count(".") == 1


def whole(
    value: object, field: str, low: int = 0, high: int = MAX_BALLOTS, label: str | None = None
) -> int:
    """Read a whole number from `low` to `high`.

    >>> whole("12,345", "ballots")
    12345
    """
    name = _label(field, label)
    text = "" if value is None else str(value).strip()
    if not text:
        raise InputError(f"{name} is needed.", field)
    count = grouped_number(text)
    if count is None and has_ambiguous_dot(text):
        raise InputError(
            f"{name}: does {quoted(text)} mean {text.replace('.', '')}? Write it without the dot.",
            field,
        )
    if count is None and _DECIMAL.fullmatch(text) and Fraction(text).denominator == 1:
        count = int(Fraction(text))
    if count is None:
        raise InputError(f"{name} must be a whole number, not {quoted(text)}.", field)
    if not low <= count <= high:
        raise InputError(f"{name} must be from {low:,} to {high:,}, not {quoted(text)}.", field)
    return count


def exact(value: object, field: str, label: str | None = None) -> Fraction:
    """Read a decimal number or a percentage exactly."""
    name = _label(field, label)
    if isinstance(value, Fraction):
        return value
    text = "" if value is None else str(value).strip()
    if not text:
        raise InputError(f"{name} is needed.", field)
    digits = text.removesuffix("%").strip()
    if re.fullmatch(r"[0-9]+,[0-9]{1,2}|0,[0-9]+", digits):
        digits = digits.replace(",", ".")
    if not _DECIMAL.fullmatch(digits):
        raise InputError(f"{name} must be a number such as 0.05 or 5%, not {quoted(text)}.", field)
    return Fraction(digits) / (100 if text.endswith("%") else 1)


def proportion(value: object, field: str, label: str | None = None) -> Fraction:
    """Read a chance above 0 and below 1.

    >>> proportion("2.5%", "risk")
    Fraction(1, 40)
    """
    number = exact(value, field, label)
    name = _label(field, label)
    if not 0 < number < 1:
        bare = 1 <= number < 100 and "%" not in str(value)
        hint = f" For a percentage, write {str(value).strip()}%." if bare else ""
        raise InputError(
            f"{name} must be above 0 and below 1 (100%), not {quoted(value)}.{hint}", field
        )
    if min(number, 1 - number) < Fraction(1, 10**12):
        raise InputError(f"{name} must be at least 1e-12 away from 0 and 1.", field)
    return number


def percentage(value: object, field: str, label: str) -> Fraction:
    """Read a form field where 5 and 5% are the same, and a bare 0.1 could be either."""
    number = exact(value, field, label)
    text = str(value).strip()
    if text.endswith("%"):
        return proportion(text, field, label)
    if 0 < number < 1:
        raise InputError(
            f"{label}: does {text} mean {percent_text(number)} or {text}%? "
            "Type it with the % sign.",
            field,
        )
    return proportion(f"{text}%", field, label)


def decimal_text(number: Fraction) -> str:
    """Plain decimal digits; exact for anything that `exact` reads."""
    places = 0
    while (number * 10**places).denominator != 1 and places < 60:
        places += 1
    return format(Decimal(f"{round(number * 10**places)}e-{places}"), "f")


def percent_text(number: Fraction) -> str:
    return decimal_text(number * 100) + "%"


def sizes(value: object, most: int, field: str = "sizes") -> list[int]:
    """Read cumulative sample sizes: `200,400`, `1-51200`, a mix, or a list of numbers."""
    if isinstance(value, list | tuple | range):
        parts = [str(part) for part in value[: MAX_ROWS + 1]]
    else:
        text = "" if value is None else str(value).strip()
        parts = re.split(r"[,;\s]+", re.sub(r"\s*[-\u2013]\s*", "-", text).strip(",;"))
    result: list[int] = []
    for part in parts or [""]:
        first, dash, last = part.partition("-") if part[:1] != "-" else (part, "", "")
        start = whole(first, field, 1, most)
        stop = whole(last, field, 1, most) if dash else start
        if stop < start or (result and start <= result[-1]):
            raise InputError(
                f"{field} are cumulative and must rise, but {quoted(part)} does not. "
                "Write sizes without thousands separators, as in 200,400,1600.",
                field,
            )
        if len(result) + stop - start >= MAX_ROWS:
            raise InputError(f"{field} may hold at most {MAX_ROWS:,} sizes.", field)
        result += range(start, stop + 1)
    return result
