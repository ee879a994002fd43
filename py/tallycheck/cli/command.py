"""One command. To add one, describe it in a module here and list it in `arguments`."""

from argparse import ArgumentParser
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Generic, NamedTuple, TypeVar

_Result = TypeVar("_Result", bound=Mapping[str, object])


class Command(NamedTuple, Generic[_Result]):
    """Any result's `notes` and `warnings` are printed after its own text."""

    name: str
    purpose: str
    example: str  # what follows the name
    add_flags: Callable[[ArgumentParser], None]
    run: Callable[..., _Result]  # a public function, whose keywords are the flags that were given
    text: Callable[[_Result], Iterable[str]]
    csv: Callable[[_Result], str] | None = None
    exit_code: Callable[[_Result], int] | None = None
    shortened_for_text: Callable[[_Result, Collection[str]], _Result] | None = None
