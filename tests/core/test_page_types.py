"""The page's types come from Python's, so a change on one side alone fails to compile."""

import json
import shutil
import subprocess

import pytest

from tallycheck.page import calls
from tools import page_types

ROOT = page_types.ROOT


@pytest.fixture
def copy(tmp_path):
    for name in ("py", "web"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("tsconfig.json", "package.json", "biome.json"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "node_modules").symlink_to(ROOT / "node_modules")
    return tmp_path


def run(root, tool, *arguments):
    command = [root / "node_modules" / ".bin" / tool, *arguments]
    return subprocess.run(command, cwd=root, capture_output=True, text=True)


def change(root, module, old, new):
    path = root / "py" / "tallycheck" / module
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_a_renamed_key_argument_action_or_call_fails_tsc(copy):
    page_types.write(copy)
    assert run(copy, "tsc").returncode == 0
    change(copy, "page/view_types.py", "last_hash:", "final_hash:")
    change(copy, "page/open_audit.py", "def log(self, page:", "def log(self, leaf:")
    change(copy, "page/actions.py", 'Literal["undo"]', 'Literal["take_back"]')
    change(copy, "page/calls.py", '"preset":', '"figure":')
    page_types.write(copy)
    compiled = run(copy, "tsc")
    assert compiled.returncode != 0
    for old in ("'last_hash'", "'page'", '"undo"', '"preset"'):
        assert old in compiled.stdout


@pytest.mark.parametrize("annotation", ["set[str]", "Any", "OpenAudit"])
def test_a_type_that_json_cannot_carry_is_refused(copy, annotation):
    change(copy, "page/calls.py", "def version() -> str", f"def version() -> {annotation}")
    with pytest.raises(SystemExit, match=annotation.partition("[")[0]):
        page_types.write(copy)


def test_every_call_is_found_and_only_a_sessions_calls_get_the_open_audit():
    def ask(name, **arguments):
        return json.loads(calls.call(name, json.dumps(arguments)))

    example = ask("example")["result"]
    summary = ask("load_audit", version=3, setup=example["setup"], events=[])["result"]
    assert summary == example["summary"]
    assert all(callable(calls._function(name)) for name in calls.CALLS)
    assert ask("log", page=0)["result"] == {"rows": [], "pages": 1}
    assert json.loads(ask("record")["result"])["setup"] == example["setup"]
    # Its `audit` is a number that the page sends.
    ask("verify_example", altered=False)
    assert "result" in ask("verify_working", audit=0, contest="", draw="1")


def test_an_import_cycle_in_the_page_fails_lint(copy):
    for name, other in ("ab", "ba"):
        source = f'import {{ {other} }} from "./{other}";\nexport const {name} = () => {other};\n'
        (copy / "web" / f"{name}.ts").write_text(source)
    linted = run(copy, "biome", "lint", "web/a.ts")
    assert linted.returncode != 0
    assert "noImportCycles" in linted.stderr
