"""Records written by the code of version 2, each with the results that it gave."""

import json

import pytest

import tallycheck
from helpers import AT, SAMPLES
from tallycheck import InputError
from tallycheck.audit.legacy import as_in_version
from tallycheck.audit.record import open_record, record_text, replay
from tallycheck.audit.results import results

RECORDS = json.loads((SAMPLES / "released-audits.json").read_text())


@pytest.mark.parametrize("name", RECORDS)
def test_it_opens_with_the_same_results_and_verifies_before_and_after_saving(name, tmp_path):
    text, path = json.dumps(RECORDS[name]), tmp_path / "record.json"
    audit = open_record(text.encode())
    assert as_in_version(2, audit, results(audit)) == RECORDS[name]["results"]
    verdict = "incomplete" if audit.setup.external else "verified"
    for saved in (text, record_text(audit)):
        path.write_text(saved)
        assert tallycheck.verify_file(path)["verdict"] == verdict


def test_a_ballot_that_holds_no_contest_is_entered_once_and_only_then_corrected():
    record = RECORDS["ballot-of-no-contest-corrected"]
    audit = replay(record["setup"], record["events"][:1])
    draw = next(
        draw
        for draw in range(audit.available)
        if not any(t.frame.weight(audit.stream.unit(draw)) for t in audit.setup.targets)
    )
    blank = [[]] * len(audit.contests)
    entry = {"at": AT, "draw": draw + 1, "ballot": audit.stream.unit(draw), "marks": blank}
    entry, correction = entry | {"type": "entry"}, entry | {"type": "correction", "reason": "Why"}
    with pytest.raises(InputError):
        audit.apply(correction)
    audit.apply(entry)
    audit.apply(correction)
    with pytest.raises(InputError):
        audit.apply(entry)
