"""The small faults that can be put into one source file."""

import ast
import copy
from collections import Counter
from typing import NamedTuple

BOUNDARIES = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
ARITHMETIC = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.FloorDiv,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
}
OPPOSITES = {"all": "any", "any": "all", "min": "max", "max": "min"}


class Mutant(NamedTuple):
    name: str  # holds no line number, so it outlives edits elsewhere in the file
    function: str
    node: ast.AST
    replacement: ast.AST
    # When it can differ from the original: ("run" | "true" | "false", node), or ("equal", a, b).
    differs: tuple

    @property
    def line(self):
        return self.node.lineno


def _changed(node, **parts):
    node = copy.copy(node)
    vars(node).update(parts)
    return node


def _conditions(node):
    if isinstance(node, ast.If | ast.IfExp):
        return [node.test]
    return node.ifs if isinstance(node, ast.comprehension) else []


def _forced(node, value):
    """Keeps the names that the expression binds, or the fault would be a mere NameError."""
    constant = ast.Constant(value)
    if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
        constant = ast.Subscript(
            ast.Tuple([node, constant], ast.Load()), ast.Constant(1), ast.Load()
        )
    return constant, ("false" if value else "true", node)


def _without_each(node, field):
    parts = getattr(node, field)
    for index, part in enumerate(parts):
        yield part, _changed(node, **{field: parts[:index] + parts[index + 1 :]})


def _is_progress_report(node):
    return any(
        isinstance(node, ast.Expr) and ast.unparse(node).startswith("progress.report(")
        for node in (node.body if isinstance(node, ast.If) else [node])
    )


def _constants(tree):
    """By name, the module's own tuples and sets of text."""
    return {
        ast.unparse(node.targets[0]): node.value
        for node in tree.body
        if isinstance(node, ast.Assign)
        and isinstance(node.value, ast.Tuple | ast.Set)
        and all(isinstance(getattr(part, "value", None), str) for part in node.value.elts)
    }


def _faults(node, is_condition, constants):
    """Each as (what changes, replacement, when it differs)."""
    run = ("run", node)
    if is_condition:
        yield "never", *_forced(node, False)
        yield "always", *_forced(node, True)
    match node:
        case ast.Compare(left, ops, rights):
            sides = [left, *rights]
            for index, op in enumerate(ops):
                if type(op) in BOUNDARIES:
                    swapped = [*ops[:index], BOUNDARIES[type(op)](), *ops[index + 1 :]]
                    yield "edge", _changed(node, ops=swapped), ("equal", *sides[index : index + 2])
            if isinstance(ops[0], ast.In | ast.NotIn) and isinstance(rights[0], ast.Tuple):
                for part, rest in _without_each(rights[0], "elts"):
                    yield f"less {ast.unparse(part)}", _changed(node, comparators=[rest]), run
            if not is_condition:
                yield "negated", ast.UnaryOp(ast.Not(), node), run
        case ast.BoolOp(op):
            for part, rest in _without_each(node, "values"):
                if any(isinstance(inner, ast.NamedExpr) for inner in ast.walk(part)):
                    continue
                decides = "false" if isinstance(op, ast.And) else "true"
                may_raise = isinstance(part, ast.Call)
                differs = run if may_raise or part is node.values[-1] else (decides, part)
                rest = rest if len(rest.values) > 1 else rest.values[0]
                yield f"less {ast.unparse(part)}", rest, differs
        case ast.Name(name) if name in constants:
            for part, rest in _without_each(constants[name], "elts"):
                yield f"less {ast.unparse(part)}", rest, run
        case ast.UnaryOp(ast.Not(), operand) if not is_condition:
            yield "negated", operand, run
        case ast.BinOp(op=op, right=right) | ast.AugAssign(op=op, value=right):
            if type(op) in ARITHMETIC:
                differs = ("true" if isinstance(op, ast.Add | ast.Sub) else "run", right)
                yield "operator", _changed(node, op=ARITHMETIC[type(op)]()), differs
        case ast.Call(ast.Name(name)) if name in OPPOSITES:
            yield OPPOSITES[name], _changed(node, func=ast.Name(OPPOSITES[name], ast.Load())), run
        case ast.Expr(ast.Call() as call):
            # Not `pass`: a method that no longer names `super` compiles to another shape.
            yield "dropped", ast.If(ast.Constant(False), [node], []), ("run", call)
        case ast.Return(ast.Constant(bool() as value) as constant):
            yield "negated", ast.Return(ast.Constant(not value)), ("run", constant)


def _walk(node, is_condition=False):
    if _is_progress_report(node):
        return
    yield node, is_condition
    conditions = _conditions(node)
    for child in ast.iter_child_nodes(node):
        if child not in (getattr(node, "annotation", None), getattr(node, "returns", None)):
            yield from _walk(child, child in conditions)


def _functions(holder, prefix=""):
    for node in holder.body:
        if isinstance(node, ast.FunctionDef):
            yield prefix + node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from _functions(node, f"{prefix}{node.name}.")


def _short(text, most=70):
    return text if len(text) <= most else text[: most - 1] + "…"


def _mutants_of(tree, path):
    seen, constants = Counter(), _constants(tree)
    for function, definition in _functions(tree):
        for node, is_condition in (pair for part in definition.body for pair in _walk(part)):
            for change, replacement, differs in _faults(node, is_condition, constants):
                name = f"{path} {function}: {_short(ast.unparse(node))} → {_short(change, 40)}"
                seen[name] += 1
                name += f" ({seen[name]})" * (seen[name] > 1)
                yield Mutant(name, f"{path} {function}", node, replacement, differs)


class Source:
    def __init__(self, file, package):
        self.file, self.path = str(file), file.relative_to(package).as_posix()
        parts = file.relative_to(package.parent).with_suffix("").parts
        self.module = ".".join(parts).removesuffix(".__init__")
        self.tree = ast.parse(file.read_text())
        self.mutants = list(_mutants_of(self.tree, self.path))
