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
from tallycheck.verify.titles import TITLES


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
    return [_line(check) for check in answer["checks"] if check["status"] == status]


def _line(check):
    """As in: Mayor failed p-values: the detail and the cause."""
    head = " ".join(filter(None, [check["contest"], check["status"], check["id"]]))
    return f"{head}: {check['detail']} {check['cause']}".strip()


def ids(answer, status=None):
    return [check["id"] for check in answer["checks"] if status in (None, check["status"])]


def has(answer, phrase):
    """Whether some check fits a phrase such as "failed round-draws: 21…20"."""
    assert phrase.partition(":")[0].split()[-1] in TITLES
    return any(_fits(phrase, _line(check)) for check in answer["checks"])


def _fits(phrase, line):
    """Any text may stand for … or follow a check's id. A whole number matches only itself."""
    parts = re.sub(r"^([\w ]*?[a-z-]+):( |$)", r"\1:…", phrase).split("…")
    patterns = (
        (r"(?<!\d)(?<!\d[.,])" if part[:1].isdigit() else "")
        + re.escape(part)
        + (r"(?![.,]?\d)" if re.search(r"(^| )[-+]?[\d,]*\d$", part) else "")
        for part in parts
    )
    return re.search(".*".join(patterns), line)


def failures(answer):
    return " ".join(lines(answer, "failed"))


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
        *(_line(check) for check in answer["checks"] if check["status"] != "passed"),
        *(f"lacks {lack['what']}" for lack in answer["missing"]),
        *answer["remarks"],
        *(f"left {use['name']}: {use['role']}" for use in answer["files"] if not use["used"]),
    ]


def assert_says(found, *phrases):
    """One line for each phrase, in order."""
    is_said = len(found) == len(phrases) and all(map(_fits, phrases, found))
    assert is_said, "\n".join(["It says:", *found])
