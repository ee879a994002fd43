"""A workbook's values as the text that the sheet shows."""

import datetime
import re
from functools import lru_cache

from .csv_text import unguarded
from .rows import Formatted

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:y+|m+|d+)|.', re.DOTALL)
_MONTHS = "January February March April May June July August September October November December"
_LOCAL_DATES = ("mm-dd-yy", "m/d/yy")  # Excel shows its built-in date by the reader's locale


def cell_text(value: object, number_format: str | None = None, tidy: bool = True) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        if "_x" in value:
            value = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
            value = re.sub(r"\r\n?", "\n", value)
        return unguarded(value.strip()) if tidy else value
    tokens = _tokens((number_format or "")[:255])
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        stored = value.date().isoformat()
        shown = None if number_format in _LOCAL_DATES else _date(value, tokens)
    elif isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    else:
        plain = str(int(value)) if abs(value) < 1e15 and value == int(value) else repr(value)
        # A fourth decimal keeps a true fraction from looking like thousands separated by a dot.
        stored = plain + "0" if re.fullmatch(r"\d{1,3}\.\d{3}", plain) else plain
        shown = (tokens and 0 <= value < 1e15 and _number(value, tokens)) or plain
    return Formatted.of(shown, stored) if shown and shown != stored else stored


@lru_cache(maxsize=256)
def _tokens(number_format: str) -> tuple[str, ...]:
    """Of the section for positive numbers, without colours and padding."""
    tokens = [*_TOKEN.findall("" if number_format == "General" else number_format), ";"]
    return tuple(token for token in tokens[: tokens.index(";")] if token[0] not in "[_*")


def _literal(token: str) -> str | None:
    if token[0] in '"\\':
        return token[1:-1] if token[0] == '"' else token[1:]
    return token if token in "-/:() +" else None


def _number(value: float, tokens: tuple[str, ...]) -> str | None:
    """None for a format that groups thousands, scales, or hides that this is a fraction."""
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = [token for token in tokens[point:] if token in "0#"]
    if not any(token in "0#" for token in tokens[:point]):
        return None
    digits, _, decimals = f"{value:.{len(places)}f}".partition(".")
    if value != int(value) and not decimals.strip("0"):
        return None
    decimals = decimals.rstrip("0").ljust(places.count("0"), "0")
    first = next(i for i, token in enumerate(tokens) if token in "0#")
    parts = []
    for index, token in reversed(list(enumerate(tokens))):
        if index == point:
            parts.append(f".{decimals}" if decimals else "")
        elif token not in "0#":
            if (literal := _literal(token)) is None:
                return None
            parts.append(literal)
        elif index < point:
            taken = digits if index == first else digits[-1:]
            digits = digits[:-1]
            parts.append(taken or ("0" if token == "0" else ""))
    return "".join(reversed(parts)).strip()


def _date(value: datetime.datetime, tokens: tuple[str, ...]) -> str | None:
    month = _MONTHS.split()[value.month - 1]
    fields = {
        "d": str(value.day),
        "dd": f"{value.day:02}",
        "m": str(value.month),
        "mm": f"{value.month:02}",
        "mmm": month[:3],
        "mmmm": month,
        "yy": f"{value.year % 100:02}",
        "yyyy": str(value.year),
        ".": ".",
        ",": ",",
    }
    parts = [fields.get(token.lower()) or _literal(token) for token in tokens]
    return None if None in parts else "".join(filter(None, parts)).strip()
