"""Ballot-polling risk-limiting audits.

The public surface is the names in `__all__`: one function for each command, taking its flags as
keywords and returning what `--format json` prints. Every submodule is internal.
"""

from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .public import check, draw, manifest, plan, results, risk, sheets, table, urn, verify_file

__version__ = "2.0.0"
__all__ = [
    "InputError",
    "check",
    "draw",
    "manifest",
    "plan",
    "results",
    "risk",
    "sheets",
    "table",
    "urn",
    "verify_file",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the page starts without them.
    if name in __all__:
        from . import public

        return getattr(public, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
