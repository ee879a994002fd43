import copy
import csv
import io
import json
import subprocess

import pytest

import tallycheck
from helpers import SAMPLES, SEED, Clerk
from large_inputs import arlo_totals
from tallycheck import InputError
from tallycheck.audit.shape import digest
from tallycheck.commands import checks, uploads
from tallycheck.files.csv_text import csv_text
from tallycheck.files.reader import File
from tallycheck.sampling import tickets
from tallycheck.sampling.manifest import Batch

RECORDS = sorted(SAMPLES.glob("record-v1-*.json"))


def verify(text, manifests=(), ballots=None, seed=None, fingerprint=None):
    """`manifests` holds (jurisdiction, file name, text)."""
    given = [
        uploads.given_manifest(name, File(path, data.encode()), {})
        for name, path, data in manifests
    ]
    return checks.verify(File("upload", text.encode()), given, ballots, seed, fingerprint)


def verdict(text, manifests=()):
    try:
        return verify(text, manifests)["verdict"]
    except InputError:
        return "refused"


def failures(answer):
    return " ".join(
        f"{c['title']} {c['detail']} {c['cause']}"
        for c in answer["checks"]
        if c["status"] == "failed"
    )


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path, value


def altered(record, path, value):
    changed = holder = copy.deepcopy(record)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return changed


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
        (("events", 0, "seed"), "1", "Draw 1 is ballot"),
        (("events", 1, "marks"), [[1]], "expected"),
        (("events", 1, "ballot"), 1, "Draw 1 is ballot"),
        (("setup", "risk_limit"), "0.001", "decision"),
        (("setup", "prior", "components", 0, "weight"), "0.9", "exactly 1"),
        (("setup", "contests", 0, "candidates", 0, "votes"), 590, "p_value"),
    ],
)
def test_recomputing_catches_a_forger_who_redoes_the_hashes(place, value, found):
    clerk = Clerk()
    clerk.enter(*[0] * 14)
    answer = verify(resealed(altered(json.loads(clerk.record), place, value)))
    assert found in failures(answer)
    assert answer["risk_limit_met"] is not True


def test_a_round_size_chosen_after_the_seed_is_caught():
    clerk = Clerk(first_round=50)
    clerk.totals(1, (26, 24, 0))
    clerk.do("round", size=clerk.audit.size_by_rule())
    assert "fresh seed" in failures(
        verify(resealed(altered(json.loads(clerk.record), ("events", 2, "size"), 9)))
    )


def test_a_correction_behind_a_rounds_size_is_pointed_out():
    clerk = Clerk(first_round=50)
    clerk.totals(1, (20, 30, 0))
    clerk.totals(1, (21, 29, 0))
    clerk.do("round", size=clerk.audit.size_by_rule())
    assert "false entry" not in str(verify(clerk.record))
    clerk.totals(1, (26, 24, 0))
    assert "Event 5 corrects a round after" in str(verify(clerk.record))


def test_consistent_is_not_the_same_as_confirmed():
    clerk = Clerk()
    assert verify(clerk.record)["verdict"] == "incomplete"
    clerk.enter(0, 1)
    answer = verify(clerk.record)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", False)
    assert "consistency, not authenticity" in answer["remarks"][0]
    external = Clerk(source="external")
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
    assert "Leading zeros" in failures(verify(clerk.record, seed=SEED[1:]))
    assert "fingerprint" in failures(verify(clerk.record, fingerprint="0" * 64))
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
    assert 1 + int(expected, 16) % 1000 == clerk.audit.draws.ballot(0)


@pytest.fixture
def arlo(public):
    return lambda name: (public / "arlo" / f"{name}.csv").read_text()


@pytest.fixture
def counties(arlo):
    return [("", "first.csv", arlo("manifest_J2")), ("", "second.csv", arlo("manifest_J1"))]


@pytest.mark.parametrize(
    ("name", "met"),
    [
        ("offline", True),
        ("online_not_found", True),
        ("round_2_in_progress", False),
        ("full_hand_tally", False),
    ],
)
def test_arlos_reports_verify(arlo, counties, name, met):
    answer = verify(arlo(f"report_{name}"), counties)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", met)
    assert any("11 draws are marked not found" in remark for remark in answer["remarks"]) == (
        name == "online_not_found"
    )


def test_an_arlo_report_without_all_its_manifests_is_incomplete(arlo, counties):
    assert (
        verdict(arlo("report_offline"))
        == verdict(arlo("report_offline"), counties[:1])
        == "incomplete"
    )
    misspelt = verify(arlo("report_offline"), [("J11", *counties[1][1:]), counties[0]])
    assert misspelt["verdict"] == "incomplete"
    assert any("spelling" in remark for remark in misspelt["remarks"])


def test_a_ballot_swapped_for_one_with_a_true_ticket_is_caught(arlo, counties):
    ticket = tickets.first_ticket(
        "1234567890", tickets.arlo_run(Batch("1", 23, jurisdiction="J1")), 5
    )
    text = arlo("report_offline").replace(
        "J1,1,3,Round 1: 0.088404500051420169", f"J1,1,5,Round 1: {tickets.trimmed(ticket)}"
    )
    assert verdict(text) == "incomplete"
    assert "expected J1, batch 1, ballot 3" in failures(verify(text, counties))


# Cells that feed neither the draw nor the decision.
INERT = {
    "Organization",
    "Election Name",
    "State",
    "Audit Name",
    "Start Time",
    "End Time",
    "Audit Board Name",
}


def changed_cell(column, cell):
    swaps = {
        "Yes": "No",
        "No": "Yes",
        "Targeted": "Opportunistic",
        "Opportunistic": "Targeted",
        "AUDITED": "NOT_FOUND",
        "NOT_FOUND": "AUDITED",
        "BRAVO": "MINERVA",
        "10%": "0.0000001%",
        "candidate 1": "candidate 2",
        "candidate 2": "candidate 1",
    }
    if column in ("Total Ballots Cast", "Votes Allowed"):
        return "0"
    if column == "Vote Totals":
        return cell.replace("00", "50", 1)
    return swaps.get(cell) or (
        cell[:-1] + str((int(cell[-1]) + 1) % 10) if cell[-1].isdigit() else cell + "x"
    )


def test_a_change_to_any_field_of_a_report_is_caught(arlo, counties):
    rows, header, missed, tried = (
        list(csv.reader(io.StringIO(arlo("report_online_not_found")))),
        [],
        set(),
        0,
    )
    for number, row in enumerate(rows):
        if not row or row[0].startswith("####") or rows[number - 1][0].startswith("####"):
            header, is_board = row, "Audit Board Name" in row
            continue
        for index, cell in enumerate(row):
            if cell and header[index] not in INERT and not is_board:
                tried += 1
                if (
                    verdict(
                        csv_text(altered(rows, (number, index), changed_cell(header[index], cell))),
                        counties,
                    )
                    == "verified"
                ):
                    missed.add(header[index])
    assert tried > 700
    assert not missed


def test_a_spreadsheets_padding_and_rounded_seed_are_recognised(arlo, counties):
    padded = arlo("report_offline").replace("\n", ",,,\r\n")
    assert verdict(padded, counties) == "verified"
    rounded = padded.replace("1234567890", "1.23457E+09")
    assert "rounded by a spreadsheet" in failures(verify(rounded, counties))
    assert verify(rounded, counties, seed="1234567890")["verdict"] == "verified"


def test_an_older_reports_names_for_its_parts(arlo):
    text = arlo("report_full_hand_tally").replace("Vote Totals", "Tabulated Votes")
    assert verdict(text.replace("FULL HAND TALLY ", "")) == "verified"


def test_another_type_of_audit_is_named_and_declined(arlo):
    with pytest.raises(InputError, match="BATCH_COMPARISON"):
        verify(arlo("report_offline").replace("BALLOT_POLLING", "BATCH_COMPARISON"))


def totals_report(method, case):
    rounds = [
        (r["draws"], "Yes" if r[method] <= 0.1 else "No", round(r[method], 10), r["votes"])
        for r in case["rounds"]
    ]
    return csv_text(arlo_totals(method, case["winners"], case["ballots"], case["reported"], rounds))


@pytest.mark.parametrize("method", ["minerva", "providence"])
def test_arlos_conventions_for_round_methods(public, method):
    for case in json.loads((public / "arlo" / "minerva_providence_p_values.json").read_text()):
        assert verdict(totals_report(method, case)) == "incomplete"
        case["rounds"][-1][method] -= 1e-8
        assert verdict(totals_report(method, case)) == "mismatch"


def test_colorados_lists(public):
    def check(name, seed, **more):
        answer = tallycheck.verify_file(public / "audits" / f"{name}_list.xlsx", seed=seed, **more)
        return answer, [line["status"] for line in answer["checks"]]

    general, lines = check(
        "garfield_2018_general",
        "64496045949432238293",
        manifests=public / "manifests" / "GarfieldBallotManifest.csv",
    )
    assert (general["verdict"], lines) == ("verified", ["passed"] * 3)
    primary, lines = check(
        "garfield_2018_rep",
        "87642966857752123362",
        manifests=public / "manifests" / "GarfieldREPBallotManifest.csv",
    )
    assert lines == ["failed", "passed"]
    assert "does not show that the wrong candidate won" in primary["summary"]
    custer, lines = check("custer_2017", "84437724778708423271", ballots=2565)
    assert lines == ["passed", "failed", "unchecked"]
    assert "Draw 297: expected ballot 1190" in failures(custer)
    assert "at draw 13" in failures(custer)


def test_a_list_with_no_seed_passes_nothing_by_default():
    answer = verify("sorted_number, ballot\n1, 89\n2, 97\n3, 163\n", ballots=1000)
    assert (answer["verdict"], {check["status"] for check in answer["checks"]}) == (
        "incomplete",
        {"unchecked"},
    )
    assert (
        verify("sorted_number, ballot\n1, 89\n2, 97\n3, 163\n", ballots=1000, seed="1")["verdict"]
        == "verified"
    )
