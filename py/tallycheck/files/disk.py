"""Files and folders on this computer."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError, quoted
from .archives import refuse_past_limits
from .tables.reader import File

GivenPath = str | os.PathLike[str]
_MOST_BYTES = 200_000_001  # one more than any reader takes, so that it can say so


def read_file(path: GivenPath, name: str = "") -> File:
    try:
        with open(path, "rb") as stream:
            return File(name or Path(path).name, stream.read(_MOST_BYTES))
    except OSError as error:
        raise InputError(f"Cannot read {quoted(path, 200)}: {error.strerror}.") from None


def read_paths(paths: Iterable[GivenPath]) -> list[File]:
    """Each is named by its path from what they have in common, since folders name counties."""
    given = [Path(os.path.abspath(path)) for path in paths]
    try:
        top = Path(os.path.commonpath([path.parent for path in given]))
    except ValueError:  # there are no paths, or they are on different drives
        top = None
    files, size = [], 0
    for path in given:
        for found in files_inside(path) if path.is_dir() else [path]:
            files.append(read_file(found, found.relative_to(top or found.anchor).as_posix()))
            size += len(files[-1].data)
            refuse_past_limits(files[-1].name, len(files), size)
    return files


def files_inside(folder: Path) -> Iterable[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = (Path(parent, name) for name in sorted(names))
        yield from (path for path in paths if path.is_file())
