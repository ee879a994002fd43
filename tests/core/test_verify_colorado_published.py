"""Colorado's published audits, against answers that were worked out separately."""

import json
from hashlib import sha256

import pytest

from tallycheck.errors import InputError
from tallycheck.files.tables.reader import File
from tallycheck.verify.colorado.audit import verify_colorado
from tallycheck.verify.evidence import Evidence


def folder(public, name):
    root = public / "colorado" / name
    paths = sorted(path for path in root.rglob("*") if path.is_file())
    return [File(path.relative_to(root).as_posix(), path.read_bytes()) for path in paths]


@pytest.mark.parametrize(
    ("name", "election", "verdict", "phrase"),
    [
        ("2024", "2024-general", "verified", "all 5,038 draws"),
        ("2020/statePrimary", "2020-primary-boulder", "verified", "all 429 draws"),
        ("2020/general", "2020-general", "mismatch", "7,748 of 8,922 draws"),
        ("2020/presidential", "2020-presidential", "incomplete", "the risk in 2 contests"),
        ("2023", "2023-coordinated", "incomplete", "the random numbers of all 6,009 draws"),
        ("2025", "2025-coordinated", "incomplete", "the risk in 75 contests"),
    ],
)
def test_every_contest_comes_out_right(public, name, election, verdict, phrase):
    right = json.loads((public / "colorado/answers.json").read_bytes())["elections"][election]
    seed = right["seed"] if "presidential" in name else None  # published only in a PDF
    answer = verify_colorado(folder(public, name), Evidence(seed=seed))
    assert answer.verdict == verdict
    assert phrase in answer.recomputed
    found = {finding.name: finding for finding in answer.contests}
    assert found.keys() == {contest.strip() for contest in right["contests"]}
    for contest, expected in right["contests"].items():
        finding = found[contest.strip()]
        assert finding.p_value == pytest.approx(expected.get("workbook", expected)["risk"])
        rows = finding.draws["rows"]
        assert [row[1] for row in rows[:2]] == expected["first_numbers"][:2]
        if expected.get("draw_source") == "manifest" and "cards_sha256" in expected:
            lines = "".join(f"{row[2]},{row[3]}\n" for row in rows)
            assert sha256(lines.encode()).hexdigest() == expected["cards_sha256"]
    if verdict == "incomplete":
        assert any("manifests" in lack["what"] for lack in answer.missing)
    failed = [check for check in answer.checks if check.status == "failed"]
    assert len(failed) == (4 if verdict == "mismatch" else 0)
    assert all(check.cause.startswith("Teller's") and "91 cards" in check.cause for check in failed)
    assert sum(answer.verdict_of(contest) == "mismatch" for contest in found) == len(failed)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("manifest_boulder.csv", b"\nBOULDER,1,", b"\nBOULDER,11,"),
        ("round_1/contestComparison.csv", b'Loachamin""",YES', b'Loachamin""",NO'),
        ("round_2/contestComparison.csv", b'"""Marta Loachamin""",YES', b'"",YES'),
        ("round_2/contest.csv", b",429,1,", b",429,0,"),
        ("tabulate_county.csv", b"47495", b"47496"),
    ],
)
def test_an_altered_boulder_file_is_caught(public, name, old, new):
    files = {file.name: file for file in folder(public, "2020/statePrimary/boulder")}
    assert old in files[name].data
    files[name] = File(name, files[name].data.replace(old, new, 1))
    assert verify_colorado(list(files.values()), Evidence()).verdict == "mismatch"


def test_a_folder_of_several_elections_is_refused(public):
    with pytest.raises(InputError, match="different elections"):
        verify_colorado(folder(public, "2020"), Evidence())
