"""Puts changed code into the functions of a running process: a mutant, or probes for them all."""

import ast
import builtins
import copy
import gc
from collections import defaultdict
from types import CodeType, FunctionType


def live_functions():
    """By file, then by name and line. Decorated functions and properties are found too."""
    found = defaultdict(lambda: defaultdict(list))
    for thing in gc.get_objects():
        if type(thing) is FunctionType and "<" not in (code := thing.__code__).co_qualname:
            found[code.co_filename][code.co_qualname, code.co_firstlineno].append(thing)
    return found


def _rebuilt(node, change):
    """A copy of the tree. `change` is given each original node and its copy."""
    if isinstance(node, list):
        return [_rebuilt(part, change) for part in node]
    if not isinstance(node, ast.AST):
        return node
    made = copy.copy(node)
    for field, value in ast.iter_fields(node):
        setattr(made, field, _rebuilt(value, change))
    return change(node, made)


def _install(source, functions, change):
    """Returns each changed function with the code that it had."""
    tree = ast.fix_missing_locations(_rebuilt(source.tree, change))
    pending, before = [compile(tree, source.file, "exec")], []
    for code in pending:
        pending += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        for function in functions[source.file].get((code.co_qualname, code.co_firstlineno), ()):
            before.append((function, function.__code__))
            function.__code__ = code
    return before


def install_mutant(source, functions, mutant):
    _install(source, functions, lambda old, new: mutant.replacement if old is mutant.node else new)


def _notes(reach):
    """Each passes its value on, and calls `reach` if that mutant would have differed."""
    left = {}

    def note_run(number, value=None):
        reach(number)
        return value

    def note_true(number, value):
        return note_run(number, value) if value else value

    def note_false(number, value):
        return value if value else note_run(number, value)

    def note_left(number, value):
        left[number] = value
        return value

    def note_equal(number, value):
        return note_run(number, value) if left[number] == value else value

    return note_run, note_true, note_false, note_left, note_equal


class Probes:
    """Finds the mutants that a test reaches, so that it is run on no others."""

    def __init__(self, sources, functions):
        self._sources, self._functions = sources, functions
        self._names, self._reached, self._before = [], set(), []

    def __enter__(self):
        vars(builtins).update({note.__name__: note for note in _notes(self._reached.add)})
        notes = defaultdict(list)
        for mutant in (mutant for source in self._sources for mutant in source.mutants):
            kind, *nodes = mutant.differs
            notes[nodes[-1]].append((kind, len(self._names)))
            if kind == "equal":
                notes[nodes[0]].append(("left", len(self._names)))
            self._names.append(mutant.name)

        def noted(old, new):
            for kind, number in notes.get(old, ()):
                name, which = ast.Name(f"note_{kind}", ast.Load()), ast.Constant(number)
                if kind == "run":  # noted first, since the expression may raise
                    new = ast.BoolOp(ast.Or(), [ast.Call(name, [which], []), new])
                else:
                    new = ast.Call(name, [which, new], [])
            return new

        for source in self._sources:
            self._before += _install(source, self._functions, noted)
        return self

    def __exit__(self, *_):
        for function, code in self._before:
            function.__code__ = code

    def reached(self):
        return [self._names[number] for number in self._reached]
