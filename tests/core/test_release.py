"""The first release, installed from its commit, and today's package give the same answers."""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest

from helpers import ROOT
from release_questions import ALL_READ_AND_LOST, CALLS, COMMANDS, write_files

RELEASE = "433d5fa9e3972344d4f82e74222e8489b6012e0b"
NAMES = ("table", "risk", "urn", "plan", "check", "manifest", "results", "draw", "sheets", "verify")

# An answer may gain keys. It may differ in no other way that is not named here.
# Sentences that may now read otherwise, by the release's words.
REWORDED = (
    "round(s).",
    "jurisdiction(s).",
    "round(s) added up again.",
    "holds only if each size, or the rule for it, was fixed before the seed.",
    "Unless this size follows a rule fixed before the seed, it takes a fresh seed.",
    "correction(s) or undone entries.",
    "The audit ended in a full hand count, which decides the result.",
    "A ballot list holds no votes, so it does not show if a risk limit was met.",
)
# A hand count is now reconciled, and its result has moved from a remark to `risk_summary`.
NEW_CHECK = "The hand count squares with the number of ballots and with the sample"
NEW_NOTE = "The majority was not tested."
MOVED_REMARK = "Measure was counted by hand: No, not as reported."
# The right values, by question and key, where the release was wrong.
CORRECTED = {
    # Once every ballot is read, the tally decides.
    f"{ALL_READ_AND_LOST} --format json": {
        "/decision": "hand-count",
        "/p_value": 1.0,
        "/pairs/0/p_value": 0.0,
        "/pairs/1/p_value": 1.0,
        "/pairs/1/confirmed": False,
    },
    # One office with two rivals of one party made the release part the other's opponents.
    "results results.csv --contest Governor --format json": {
        "/by_party": False,
        "/contests": [{"Ash": 75, "Birch": 50}],
    },
    # This record took a fresh seed where that was optional.
    "verify rounds.json --format json": {
        "/summary": "The risk limit is not guaranteed: a fresh seed was used where it was "
        "optional, which is a second roll of the dice. This record is consistent: everything "
        "recomputed agrees with it."
    },
}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, **options)
    assert done.returncode == 0, done.stderr[-2000:].decode()
    return done.stdout


def git(*words):
    return run("git", "-C", ROOT, *words)


def install_release(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("the release is installed from its commit, and this is not a git clone")
    if git("rev-parse", "--is-shallow-repository").strip() == b"true":
        pytest.skip("a shallow clone may lack the release's commit: run git fetch --unshallow")
    archive, target = folder / "release.tar.gz", folder / "installed"
    git("archive", "--prefix=release/", "--output", archive, RELEASE)
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    run(sys.executable, "-m", "pip", "--isolated", "install", *offline, "--target", target, archive)
    return target


def documented_commands():
    manual = git("show", f"{RELEASE}:docs/commands.md").decode().replace("\\\n", " ")
    return [" ".join(line.split()) for line in re.findall(r"^tallycheck (.+)", manual, re.M)]


def ask(package, questions, folder):
    folder.mkdir()
    write_files(folder)
    printed = run(
        sys.executable,
        ROOT / "tests" / "ask_package.py",
        input=json.dumps(list(questions.values())).encode(),
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(package)},
    )
    reply = json.loads(printed)
    assert reply["package"].startswith(str(package))
    return dict(zip(questions, reply["answers"], strict=True))


def comparable(question, answer):
    """A command's JSON or CSV, with its exit status. Messages are prose."""
    if question in CALLS:
        return answer
    is_json = question.endswith("json") and answer["out"]
    printed = json.loads(answer["out"]) if is_json else {"csv": answer["out"]}
    if question.startswith("verify hand-count.json"):
        printed["checks"] = [check for check in printed["checks"] if check["title"] != NEW_CHECK]
        printed["remarks"] = [remark for remark in printed["remarks"] if remark != MOVED_REMARK]
    if "notes" in printed:
        printed["notes"] = [note for note in printed["notes"] if NEW_NOTE not in note]
    if printed.get("verdict") == "mismatch":
        # The release withheld every contest. Now each is listed, and none as confirmed in error.
        assert all(contest["decision"] == "unknown" for contest in printed.pop("contests"))
    return printed | {"exit": answer["exit"]}


def differences(old, new, path=""):
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key, KeyError), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}/{index}")
    elif type(old) is not type(new) or old != new:
        yield path, old, new


def is_rewording(old, new):
    return isinstance(old, str) and old.endswith(REWORDED) and isinstance(new, str) and new != ""


def flags(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


def test_the_comparison_allows_new_keys_and_nothing_else():
    old = {"same": [1], "gone": None, "value": [{"p": 0.5}], "type": 1, "length": [1]}
    new = {"same": [1], "new": 1, "value": [{"p": 0.51}], "type": True, "length": [1, 2]}
    paths = [path for path, *_ in differences(old, new)]
    assert paths == ["/gone", "/value/0/p", "/type", "/length"]


def test_released_commands_and_functions_give_the_same_answers(tmp_path):
    release = install_release(tmp_path)
    lines = documented_commands()
    assert {line.split()[0] for line in lines} == set(NAMES)
    lines += COMMANDS
    # The last --format wins, so the examples that print CSV are asked both ways.
    lines = [line for line in lines if "--format" in line] + [f"{x} --format json" for x in lines]
    helps = [f"{name} --help" for name in NAMES]
    questions = {line: shlex.split(line) for line in lines + helps} | {call: call for call in CALLS}
    old = ask(release, questions, tmp_path / "old")
    new = ask(ROOT / "py", questions, tmp_path / "new")

    for name, question in zip(NAMES, helps, strict=True):
        released = flags(old[question]["out"])
        # A flag may leave the help, but the questions below show that it is still accepted.
        hidden = {"--threshold", "--null-share", "--beta"} if name in ("plan", "check") else set()
        assert released - flags(new[question]["out"]) == hidden
        assert released <= flags(" ".join(q for q in questions if q.startswith(f"{name} ")))

    changed = {}
    for question in lines + CALLS:
        answers = comparable(question, old[question]), comparable(question, new[question])
        for path, before, after in differences(*answers):
            if not is_rewording(before, after):
                if path == "/contests":
                    after = [{c["name"]: c["votes"] for c in one["candidates"]} for one in after]
                changed.setdefault(question, {})[path] = after
    assert changed == CORRECTED
