"""Counts, lists and p-values, written the same way everywhere."""

from collections.abc import Iterable


def plural(count: int, noun: str, nouns: str = "") -> str:
    """
    >>> plural(1, "round"), plural(2000, "batch", "batches")
    ('1 round', '2,000 batches')
    """
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def listed(names: Iterable[str], most: int = 6) -> str:
    """
    >>> listed("ABC"), listed("ABCD", most=2)
    ('A, B and C', 'A, B and 2 more')
    """
    parts = list(names)
    if len(parts) > most:
        parts[most:] = [f"{len(parts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def p_text(p_value: float) -> str:
    """Four figures, and never a power of ten.

    >>> p_text(0.049083729), p_text(0.00002345678), p_text(1e-12), p_text(1.0)
    ('0.04908', '0.00002346', 'under 0.0000000001', '1')
    """
    if 0 < p_value < 1e-10:
        return "under 0.0000000001"
    return f"{float(f'{p_value:.4g}'):.14f}".rstrip("0").rstrip(".")
