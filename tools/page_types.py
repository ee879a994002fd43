"""Writes the page's call and result types from the functions that page/calls.py lists.

It reads source and runs none of it, so types imported only for checking are found too.
"""

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import EllipsisType

ROOT = Path(__file__).resolve().parent.parent
_PLAIN = {
    "str": "string",
    "int": "number",
    "float": "number",
    "bool": "boolean",
    "object": "unknown",
    "Json": "object",
    "File": "File",
    "StreamedFile": "File",
}


class Translator:
    def __init__(self) -> None:
        self.declarations: dict[str, str] = {}
        self._modules: dict[Path, list[ast.stmt]] = {}
        self._declared: set[tuple[Path, str]] = set()

    def statements(self, module: Path) -> list[ast.stmt]:
        """Those at the top level, or under `if TYPE_CHECKING`."""
        if module not in self._modules:
            body = ast.parse(module.read_text(encoding="utf-8")).body
            guarded = [inner for node in body if isinstance(node, ast.If) for inner in node.body]
            self._modules[module] = body + guarded
        return self._modules[module]

    def type_of(self, node: ast.expr | None, module: Path) -> str:
        match node:
            case ast.Constant(value=None):
                return "null"
            case ast.Constant(value=str(text)):
                return self.type_of(ast.parse(text, mode="eval").body, module)
            case ast.BinOp(left, ast.BitOr(), right):
                return f"{self.type_of(left, module)} | {self.type_of(right, module)}"
            case ast.Name(name):
                return _PLAIN.get(name) or self._declare(name, module)
            case ast.Subscript(ast.Name(generic), inside):
                parts = inside.elts if isinstance(inside, ast.Tuple) else [inside]
                return self._generic(generic, parts, module)
        sys.exit(f"{module}: the page has no type for {ast.unparse(node) if node else 'nothing'}.")

    def _generic(self, name: str, parts: list[ast.expr], module: Path) -> str:
        match name, parts:
            case "Literal", _:
                return " | ".join(json.dumps(ast.literal_eval(part)) for part in parts)
            case "Required" | "NotRequired", [item]:
                return self.type_of(item, module)
            case ("list" | "Sequence", [item]) | ("tuple", [item, ast.Constant(EllipsisType())]):
                return f"Array<{self.type_of(item, module)}>"
            case "tuple", _:
                return f"[{', '.join(self.type_of(part, module) for part in parts)}]"
            case "dict" | "Mapping", [_, value]:
                return f"Record<string, {self.type_of(value, module)}>"
        sys.exit(f"{module}: the page has no type for {name}[...].")

    def _declare(self, name: str, module: Path) -> str:
        if (module, name) in self._declared:
            return name
        for node in self.statements(module):
            match node:
                case ast.ImportFrom(str(source), aliases, level) if level:
                    for alias in aliases:
                        if (alias.asname or alias.name) == name:
                            path = module.parents[level - 1].joinpath(*source.split("."))
                            return self._declare(alias.name, path.with_suffix(".py"))
                case ast.ClassDef() if node.name == name:
                    self._declared.add((module, name))
                    return self._add(name, self._interface(node, module), module)
                case ast.Assign([ast.Name(target)], value) if target == name:
                    self._declared.add((module, name))
                    return self._add(name, f"type {name} = {self.type_of(value, module)};", module)
        sys.exit(f"{module}: {name} is not one of our TypedDicts or aliases.")

    def _add(self, name: str, declaration: str, module: Path) -> str:
        if self.declarations.setdefault(name, declaration) != declaration:
            sys.exit(f"{module}: the page already has another type named {name}.")
        return name

    def _interface(self, node: ast.ClassDef, module: Path) -> str:
        if not node.bases:
            sys.exit(f"{module}: {node.name} is not a TypedDict.")
        bases = [self.type_of(b, module) for b in node.bases if ast.unparse(b) != "TypedDict"]
        is_total = all(ast.literal_eval(keyword.value) for keyword in node.keywords)
        lines = []
        for field in node.body:
            if isinstance(field, ast.AnnAssign):
                wrapper = ast.unparse(field.annotation).partition("[")[0]
                is_required = wrapper == "Required" or (is_total and wrapper != "NotRequired")
                key = ast.unparse(field.target) + ("" if is_required else "?")
                lines.append(f"  {key}: {self.type_of(field.annotation, module)};\n")
        extends = f" extends {', '.join(bases)}" if bases else ""
        return f"interface {node.name}{extends} {{\n{''.join(lines)}}}"

    def function(self, name: str, module: Path) -> ast.FunctionDef:
        """`name` is a function's, or CLASS.METHOD."""
        body = self.statements(module)
        for part in name.split("."):
            named = [n for n in body if isinstance(n, ast.ClassDef | ast.FunctionDef)]
            found = next((node for node in named if node.name == part), None)
            body = found.body if found else []
        if not isinstance(found, ast.FunctionDef):
            sys.exit(f"{module}: there is no function {name}.")
        return found

    def call(self, name: str, function: ast.FunctionDef, module: Path) -> str:
        keys = "; ".join(
            f"{given.arg}{'?' if has_default else ''}: {self.type_of(given.annotation, module)}"
            for given, has_default in _arguments(function.args)
            if not _is_open_audit(given)
        )
        args = f"{{ {keys} }}" if keys else "Record<string, never>"
        result = self.type_of(function.returns, module)
        return f"  {name}: {{ args: {args}; result: {result} }};\n"


def _is_open_audit(given: ast.arg) -> bool:
    """The core supplies this argument, and the page does not."""
    return ast.unparse(given).replace("'", "") in ("self", "audit: Audit")


def _arguments(given: ast.arguments) -> Iterator[tuple[ast.arg, bool]]:
    for index, argument in enumerate(given.args):
        yield argument, index >= len(given.args) - len(given.defaults)
    for argument, default in zip(given.kwonlyargs, given.kw_defaults, strict=True):
        yield argument, default is not None


def _streamed_arguments(function: ast.FunctionDef) -> list[str]:
    """Those whose files the worker reads in slices."""
    return [
        given.arg
        for given, _ in _arguments(function.args)
        if any(isinstance(node, ast.Name) and node.id == "StreamedFile" for node in ast.walk(given))
    ]


def write(root: Path = ROOT) -> None:
    core, translator = root / "py" / "tallycheck", Translator()
    table = next(
        node.value
        for node in translator.statements(core / "page" / "calls.py")
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "CALLS"
    )
    lines, streamed = {"Calls": "", "AuditCalls": ""}, {}
    for name, target in ast.literal_eval(table).items():
        path, function_name = target.split(":")
        module = core.joinpath(*path.split(".")).with_suffix(".py")
        function = translator.function(function_name, module)
        # Only a `Session` may open an audit or use the open one.
        in_session = name == "load_audit" or any(map(_is_open_audit, function.args.args[:1]))
        line = translator.call(name, function, module)
        lines["AuditCalls" if in_session else "Calls"] += line
        if re.search(r"\bFile\b", line):
            streamed[name] = _streamed_arguments(function)
    groups = [f"interface {group} {{\n{calls}}}" for group, calls in lines.items()]
    # It has a key for each call that takes files.
    groups.append(f"const STREAMED: Record<string, string[]> = {json.dumps(streamed)};")
    text = "".join(f"\nexport {part}\n" for part in [*groups, *translator.declarations.values()])
    header = "// Written by tools/page_types.py. Change the Python types, not this file.\n"
    (root / "web" / "core" / "calls.generated.ts").write_text(header + text, encoding="utf-8")


if __name__ == "__main__":
    write()
