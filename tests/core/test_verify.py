import json
import subprocess

import pytest

from helpers import SAMPLES, SEED, Clerk, older_release
from tallycheck.commands import uploads
from tallycheck.files.tables.reader import File
from tallycheck.strict_json import digest
from verifying import altered, failures, has, ids, verdict, verify

RECORDS = sorted(SAMPLES.glob("record-v*.json"))


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path, value


def another(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, float):
        return value * 1.001 + 1e-9
    return value + {int: 1, str: "1", list: [0]}[type(value)] if value is not None else 0


def resealed(record):
    """As a forger would, who knows how the hashes are made."""
    record["fingerprint"] = last = digest(record["setup"])
    for event in record["events"]:
        event["hash"] = last = digest({key: event[key] for key in event if key != "hash"}, last)
    return json.dumps(record | {"last_hash": last})


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_change_to_any_field_of_a_record_is_caught(path):
    record = json.loads(path.read_bytes())
    missed = [
        place
        for place, value in leaves(record)
        if verdict(json.dumps(altered(record, place, another(value))))
        not in ("mismatch", "refused")
    ]
    assert missed == [("software",)]


@pytest.mark.parametrize(
    ("place", "value", "found"),
    [
        (("events", 0, "seed"), "1", "failed rules: Draw 1"),
        (("events", 1, "readings", "0"), [1], "failed decisions:"),
        (("events", 1, "ballot"), 1, "failed rules: Draw 1"),
        (("setup", "risk_limit"), "0.001", "failed decisions: decision"),
        (("setup", "prior", "components", 0, "weight"), "0.9", "failed setup:"),
        (("setup", "contests", 0, "candidates", 0, "votes"), 590, "failed decisions: p_value"),
    ],
)
def test_recomputing_catches_a_forger_who_redoes_the_hashes(place, value, found):
    clerk = Clerk()
    clerk.enter(*[0] * 14)
    answer = verify(resealed(altered(json.loads(clerk.record), place, value)))
    assert has(answer, found)
    assert answer["risk_limit_met"] is not True


def test_a_round_size_chosen_after_the_seed_is_caught():
    clerk = Clerk(first_round=50)
    clerk.totals(1, (26, 24, 0))
    clerk.do("round", size=clerk.audit.sizes_by_rule()[0])
    assert has(
        verify(resealed(altered(json.loads(clerk.record), ("events", 2, "sizes"), [9]))),
        "failed rules: Event 3…seed",
    )


def test_a_correction_behind_a_rounds_size_is_pointed_out():
    clerk = older_release(2, first_round=50)
    clerk.totals(1, (20, 30, 0))
    clerk.totals(1, (21, 29, 0))
    clerk.do("round", size=clerk.audit.sizes_by_rule()[0])
    assert "earlier round" not in str(verify(clerk.record))
    clerk.totals(1, (26, 24, 0))
    assert "Event 5 corrected an earlier round" in str(verify(clerk.record))


def test_consistent_is_not_the_same_as_confirmed():
    clerk = Clerk()
    assert verify(clerk.record)["verdict"] == "incomplete"
    clerk.enter(0, 1)
    answer = verify(clerk.record)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", False)
    assert "consistency, not authenticity" in answer["remarks"][0]
    external = Clerk(source="external", drawn="without")
    external.enter(*[0] * 14)
    assert verify(external.record)["verdict"] == "incomplete"


def test_published_values_and_the_observers_manifest_are_compared():
    text = "Batch,Ballots\nA,400\nB,600\n"
    clerk = Clerk(
        source="manifest",
        manifests=[uploads.review_manifest(File("m", text.encode()), {})["manifest"]],
    )
    clerk.enter(0)
    fingerprint = clerk.audit.setup.fingerprint
    answer = verify(clerk.record, [("", "m", text)], 1000, SEED, fingerprint.upper())
    assert {check["status"] for check in answer["checks"]} == {"passed"}
    assert ids(verify(clerk.record, seed=SEED[1:]), "failed") == ["seed"]
    assert ids(verify(clerk.record, fingerprint="0" * 64), "failed") == ["published-fingerprint"]
    assert "re-sorted" in failures(
        verify(clerk.record, [("", "m", "Batch,Ballots\nB,600\nA,400\n")])
    )


def test_the_working_can_be_redone_with_sha256sum():
    clerk = Clerk(seed="it's $HOME `id`")
    clerk.enter(0)
    command, expected = verify(clerk.record)["working"][-1]["lines"][:2]
    assert (
        subprocess.run(
            command, shell=True, capture_output=True, text=True, check=True
        ).stdout.split()[0]
        == expected
    )
    assert 1 + int(expected, 16) % 1000 == clerk.audit.stream.unit(0)
