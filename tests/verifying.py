"""Runs the verifier on text, for its tests."""

import copy
import io
import json
import re
import zipfile

import jsonschema

from helpers import ROOT
from tallycheck import InputError
from tallycheck.commands import uploads, verification
from tallycheck.files.tables.reader import File


def verify(text, manifests=(), ballots=None, seed=None, fingerprint=None, show_draw=1):
    """`manifests` holds (jurisdiction, file name, text)."""
    given = [
        uploads.given_manifest(name, File(path, data.encode()), {})
        for name, path, data in manifests
    ]
    files = [File("upload", text.encode())]
    return verification.verify(files, given, ballots, seed, fingerprint, show_draw)[0]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return output.getvalue()


def verdict(text, manifests=()):
    try:
        return verify(text, manifests)["verdict"]
    except InputError:
        return "refused"


def lines(answer, status="unchecked"):
    return [f"{c['title']}: {c['detail']}" for c in answer["checks"] if c["status"] == status]


def failures(answer):
    return " ".join(
        f"{c['title']} {c['detail']} {c['cause']}"
        for c in answer["checks"]
        if c["status"] == "failed"
    )


def altered(record, path, value):
    changed = holder = copy.deepcopy(record)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return changed


def verified(clerk):
    """Whether the risk limit was met, once the record fits its schema and verifies."""
    schema = json.loads((ROOT / "docs" / "record.schema.json").read_text())
    jsonschema.validate(json.loads(clerk.record), schema)
    answer = verify(clerk.record)
    assert answer["verdict"] == "verified"
    return answer["risk_limit_met"]


def told(answer):
    """Everything in an answer but the lines that passed and the files that were used."""
    return [
        *(
            f"{c['status']} {c['title']}: {c['detail']} {c['cause']}"
            for c in answer["checks"]
            if c["status"] != "passed"
        ),
        *(f"lacks {lack['what']}" for lack in answer["missing"]),
        *answer["remarks"],
        *(f"left {use['name']}: {use['role']}" for use in answer["files"] if not use["used"]),
    ]


def assert_says(found, *phrases):
    """One line for each phrase, in order. In a phrase, … stands for any text."""
    patterns = [".*".join(map(re.escape, phrase.split("…"))) for phrase in phrases]
    is_said = len(found) == len(phrases) and all(map(re.search, patterns, found))
    assert is_said, "\n".join(["It says:", *found])
