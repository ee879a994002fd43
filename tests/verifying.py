"""Runs the verifier on text, for its tests."""

import copy
import json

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
