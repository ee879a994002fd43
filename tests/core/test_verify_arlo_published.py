import csv
import io
import json

import pytest

from large_inputs import arlo_totals
from tallycheck import InputError
from tallycheck.files.tables.csv_text import csv_text
from tallycheck.sampling import tickets
from tallycheck.sampling.manifest import Batch
from verifying import altered, has, verdict, verify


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
    assert has(verify(text, counties), "failed ballot-draw: expected J1, batch 1, ballot 3")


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
    assert has(verify(rounded, counties), "failed tickets: 1.23457E+09…rounded")
    assert verify(rounded, counties, seed="1234567890")["verdict"] == "verified"


def test_an_older_reports_names_for_its_parts(arlo):
    text = arlo("report_full_hand_tally").replace("Vote Totals", "Tabulated Votes")
    assert verdict(text.replace("FULL HAND TALLY ", "")) == "verified"


def test_another_type_of_audit_is_named_and_declined(arlo):
    with pytest.raises(InputError, match="ANOTHER_KIND"):
        verify(arlo("report_offline").replace("BALLOT_POLLING", "ANOTHER_KIND"))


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


@pytest.mark.parametrize(
    "case",
    [
        "contest_in_one_county",
        "tabulators_in_one_county",
        "seed_with_trailing_space",
        "zero_width_space_in_name",
        "bravo_shortcut",
    ],
)
def test_reports_that_show_arlos_quirks(shared, case):
    folder = shared / "cases" / "arlo" / case
    manifests = [("", path.name, path.read_text()) for path in folder.glob("J*.csv")]
    answer = verify((folder / "report.csv").read_text(), manifests)
    expected = ("mismatch", False) if case == "bravo_shortcut" else ("verified", True)
    assert (answer["verdict"], answer["risk_limit_met"]) == expected
    assert (has(answer, "failed p-values: BRAVO")) == (case == "bravo_shortcut")
