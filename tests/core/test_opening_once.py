"""The page keeps the audit that it last previewed or read, which must never stand for another."""

import json

import pytest

from helpers import Clerk, form
from setup_files import export, filled, listing, tick
from tallycheck import InputError
from tallycheck.commands.reconciling import cards
from tallycheck.files.tables.reader import File
from tallycheck.page.open_audit import OpenAudit, prepare, preview, read_record


def test_only_the_very_audit_that_was_read_is_opened_without_a_replay():
    clerk = Clerk()
    clerk.enter(0, 1)

    def read():
        return json.loads(json.dumps(read_record(File("audit.json", clerk.record.encode()))))

    given = read()
    first, second = (OpenAudit(3, given["setup"], given["events"]) for _ in range(2))
    assert first.audit is not second.audit
    assert first.audit.last_hash == second.audit.last_hash == clerk.audit.last_hash
    assert len(OpenAudit(3, given["setup"], read()["events"][:2]).audit.events) == 2
    with pytest.raises(InputError, match="altered"):
        OpenAudit(3, read()["setup"] | {"title": "Another"}, given["events"])


def test_a_preview_follows_each_change_of_the_form():
    risks = [preview(form(risk=risk))["risk"] for risk in ("5%", "5%", "10%")]
    assert risks == ["5%", "5%", "10%"]
    manifests, asked = [listing("1,3")], []
    for rows in ("1-1-1:Y 1-1-2:Y 1-1-3:N", "1-1-1:N 1-1-2:Y 1-1-3:Y"):
        found = cards.reconcile([export(rows)], manifests, tick("Levy"))
        setup = prepare(filled("ballot", manifests, found))["setup"]
        asked.append(setup["comparison"] == found["comparison"])
    assert asked == [True, True]
