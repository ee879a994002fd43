"""One name has one meaning, so that a reader can search for it."""

import ast
import re
from collections import defaultdict

from helpers import ROOT


def type_names(path):
    """Classes, and aliases such as `Tally = Mapping[Reading, int]`."""
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        match node:
            case ast.ClassDef(name):
                yield name
            case ast.Assign([ast.Name(name)]) if re.match(r"[A-Z]+[a-z]", name):
                yield name


def test_no_type_is_named_twice():
    modules = defaultdict(list)
    for path in (ROOT / "py" / "tallycheck").rglob("*.py"):
        for name in type_names(path):
            modules[name].append(str(path.relative_to(ROOT)))
    assert modules["Audit"]
    assert {name: paths for name, paths in modules.items() if len(paths) > 1} == {}
