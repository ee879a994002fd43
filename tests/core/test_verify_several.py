"""Every audit among the files gets an answer, and the whole is no better than the worst."""

import csv
import io
import json
import shutil

import pytest

import tallycheck
from helpers import SAMPLES, Clerk, manifest
from made_up_colorado import altered, as_files, made_up
from tallycheck import InputError
from tallycheck.cli import main
from tallycheck.commands import verification
from tallycheck.files.tables.reader import File
from tallycheck.page import verify_view
from tallycheck.verify.example import example_files
from verifying import zipped

NORTH, SOUTH = (b"Batch,Ballots\n%s 1,400\n%s 2,600\n" % (n, n) for n in (b"North", b"South"))


def record(place, seed="1"):
    clerk = Clerk(seed=seed, source="manifest", manifests=[manifest(place, 400, 600)])
    clerk.enter(*[0] * 14)
    return clerk.record.encode()


def under(folder, files):
    return {f"{folder}{file.name}": file.data for file in files}


def verify(files, seed=None, fingerprint=None, ballots=None):
    given = [File(*pair) for pair in (files.items() if isinstance(files, dict) else files)]
    return verification.verify(given, [], ballots, seed, fingerprint)[0]


def verdicts(answer):
    assert answer["verdict"] == answer["audits"][0]["verdict"]
    return [(audit["file"], audit["verdict"]) for audit in answer["audits"]]


def used(audit):
    return {use["name"] for use in audit["files"] if use["used"]}


def test_one_audit_is_its_own_summary():
    answer = verify({"r": record("North"), "m": NORTH})
    assert answer.pop("audits") == [answer]


def test_georgia_does_not_hide_colorado(public, capsys):
    georgia = sorted((public / "arlo-comparison" / "georgia-2026-05").iterdir())
    colorado = public / "colorado" / "2020" / "general"
    assert main(["verify", *map(str, [*georgia, colorado]), "--format", "json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    first, second = answer["audits"]
    assert (first["kind"], first["verdict"]) == ("Colorado audit", "mismatch")
    assert (second["verdict"], second["risk_limit_met"]) == ("verified", True)
    assert all(use["name"].startswith("colorado/") for use in first["files"])
    assert all(use["used"] and "georgia" in use["name"] for use in second["files"])
    assert (answer["verdict"], bool(answer["risk_limit_met"])) == ("mismatch", False)


@pytest.mark.parametrize("layout", ["folders", "zips", "one zip", "loose and folder"])
def test_audits_whose_files_have_the_same_names_keep_their_own(layout):
    first = {"r.json": record("North"), "in/m.csv": NORTH}
    second = {"r.json": record("South"), "in/m.csv": SOUTH.replace(b"600", b"601")}
    apart = {
        f"{k}/{n}": data for k, own in (("a", first), ("b", second)) for n, data in own.items()
    }
    answer = verify(
        {
            "folders": apart,
            "zips": {"a": zipped(first), "b": zipped(second)},
            "one zip": {"z": zipped(apart)},
            "loose and folder": first | {f"b/{name}": data for name, data in second.items()},
        }[layout]
    )
    worst, other = answer["audits"]
    assert (worst["verdict"], other["verdict"]) == ("mismatch", "verified")
    assert worst["file"].endswith("b/r.json")
    assert [sum(name.endswith("m.csv") for name in used(one)) for one in (worst, other)] == [1, 1]


def test_loose_files_go_to_the_audit_that_they_fit():
    records = [("r", record("North")), ("r", record("South")), ("m", SOUTH), ("m", NORTH)]
    colorado, arlo = as_files(made_up()), example_files(altered=False)
    answer = verify([*records, *under("", colorado).items(), *under("", arlo).items()])
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", True)
    assert [used(audit) for audit in answer["audits"]] == [
        {"r", "m (2)"},
        {"r (2)", "m"},
        {file.name for file in arlo},
        {file.name for file in colorado},
    ]


def test_a_manifest_that_fits_no_audit_accuses_none_and_clears_none():
    stranger = NORTH.replace(b"North", b"East")
    answer = verify({"a": record("North"), "b": record("South"), "m": stranger})
    assert verdicts(answer) == [("a", "incomplete"), ("b", "incomplete")]


def test_an_altered_twin_is_not_taken_for_a_copy():
    files = under("a/", example_files(False)) | under("b/", example_files(True))
    assert verdicts(verify(files)) == [("b/report.csv", "mismatch"), ("a/report.csv", "verified")]
    honest = record("North")
    forged = honest.replace(b'"confirm"', b'"c"')
    assert verdicts(verify({"a": honest, "b": forged})) == [("b", "mismatch"), ("a", "verified")]


def test_one_record_in_two_folders_is_held_against_each_folders_manifest():
    files = {"a/r": record("North"), "a/m": NORTH, "b/r": record("North"), "b/m": SOUTH}
    assert verdicts(verify(files)) == [("b/r", "mismatch"), ("a/r", "verified")]


def test_two_histories_of_one_set_up_are_both_in_doubt():
    answer = verify({"a": record("North", "1"), "b": record("North", "22")})
    assert verdicts(answer) == [("a", "incomplete"), ("b", "incomplete")]
    assert answer["risk_limit_met"] is None


def test_an_early_copy_a_cut_download_and_a_tally_sheet_are_not_audits():
    whole = record("North")
    code = json.loads(whole)["fingerprint"][:8]
    sheet = f"Audit,Draw,Ballot,Vote: Measure\nA-{code},1,5,\n".encode()
    start = Clerk(seed=None, source="manifest", manifests=[manifest("North", 400, 600)]).record
    files = {"r": whole, "cut": whole[:-99], "sheet": sheet, "start": start.encode()}
    assert verdicts(verify(files, seed="1")) == [("r", "verified")]


REPORT = example_files(False)[0].data
DAMAGED = {
    "cut record": {"x": record("South")[:300]},
    "record without its start": {"x": record("South")[30:]},
    "newer record": {"x": record("South").replace(b'"version": ', b'"version": 9', 1)},
    "cut report": {"x": REPORT[:200]},
    "bad list": {"x": b"sorted_number,ballot\n1,many\n"},
    "bad contests": {"x": made_up()["contest"].replace("400", "many").encode()},
    "no contests": {"x": made_up()["selection"].encode()},
    "cut zip": {"x": zipped({"report.csv": REPORT})[:-30]},
    "other archive": {"x.7z": b"7z\xbc\xaf\x27\x1c\0\4"},
    "empty download": {"audit-report.csv": b""},
    "zeros": {"record.json": bytes(500)},
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_no_green_verdict_stands_over_an_audit_that_cannot_be_read(damage):
    answer = verify({"r": record("North"), "m": NORTH, **DAMAGED[damage]})
    assert verdicts(answer) == [(*DAMAGED[damage], "incomplete"), ("r", "verified")]
    assert answer["risk_limit_met"] is None
    assert used(answer["audits"][1]) == {"r", "m"}


def test_audits_that_are_all_unreadable_are_bad_input():
    with pytest.raises(InputError, match=r"^a: .* b: "):
        verify({"a": record("North")[:300], "b": REPORT[:200]})


@pytest.mark.parametrize(
    ("seed", "expected"),
    [
        ("1", [("b", "incomplete"), ("a", "verified")]),
        ("2", [("a", "incomplete"), ("b", "verified")]),
        ("3", [("a", "mismatch"), ("b", "mismatch")]),
    ],
)
def test_a_seed_is_held_against_every_audit(seed, expected):
    assert verdicts(verify({"a": record("North"), "b": record("South", "2")}, seed)) == expected


def test_a_fingerprint_finds_its_record_and_hides_no_other_fault():
    files = {"a": record("North"), "b": record("South")}
    fingerprint = json.loads(files["b"])["fingerprint"]
    assert verdicts(verify(files, "1", fingerprint)) == [("a", "incomplete"), ("b", "verified")]
    files["a"] = files["a"].replace(b'"confirm"', b'"c"')
    assert verdicts(verify(files, "1", fingerprint)) == [("a", "mismatch"), ("b", "verified")]


def test_a_list_that_is_nearly_right_stays_a_mismatch_beside_another():
    drawn = [one["ballot"] for one in tallycheck.draw(seed="1", ballots=1000, count=5)["draws"]]
    lists = {
        name: b"sorted_number,ballot\n" + b"".join(b"1,%d\n" % n for n in numbers)
        for name, numbers in {"a": drawn, "b": [*drawn[:4], 7], "c": [1, 2, 3]}.items()
    }
    expected = [("b", "mismatch"), ("c", "incomplete"), ("a", "verified")]
    assert verdicts(verify(lists, "1", ballots=1000)) == expected


def test_colorados_folders_are_apart_and_its_rounds_together():
    honest, faulty = as_files(made_up()), as_files(altered(("El Paso", "300", "301")))
    answer = verify(under("a/", honest) | under("b/", faulty))
    assert verdicts(answer) == [("b/contest", "mismatch"), ("a/contest", "verified")]
    again = {"a/round_2/contest": made_up()["contest"].encode()}
    assert len(verify(under("a/", honest) | again)["audits"]) == 1
    headless = under("b/", [file for file in faulty if file.name not in ("contest", "results")])
    answer = verify(under("a/", honest) | headless)
    assert [verdict for _, verdict in verdicts(answer)] == ["incomplete", "verified"]


def test_arlos_reports_share_the_manifests_that_fit_them_all(public):
    answer = tallycheck.verify_file(public / "arlo")
    assert len(answer["audits"]) == 4
    sampled = [audit for audit in answer["audits"] if "full_hand_tally" not in audit["file"]]
    assert [(audit["verdict"], len(used(audit))) for audit in sampled] == [("verified", 3)] * 3


def test_each_of_arlos_folders_gets_the_answer_that_it_gets_alone(public):
    top = public / "arlo-comparison" / "snapshots"
    together = {
        a["file"].split("/")[1]: a["verdict"] for a in tallycheck.verify_file(top)["audits"]
    }
    assert together == {one.name: tallycheck.verify_file(one)["verdict"] for one in top.iterdir()}


def test_the_command_names_each_audit_and_exits_with_the_worst(tmp_path, capsys):
    shutil.copy(SAMPLES / "record-v2-batch-comparison.json", tmp_path / "good.json")
    (tmp_path / "cut.json").write_bytes(record("North")[:300])
    assert main(["verify", str(tmp_path)]) == 3
    said = capsys.readouterr().out
    assert said.index("cut.json") < said.index("good.json")
    assert main(["verify", str(tmp_path), "--format", "csv"]) == 3
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert (rows[0]["verdict"], rows[0]["file"][-8:]) == ("incomplete", "cut.json")
    assert (rows[1]["verdict"], rows[1]["file"][-9:]) == ("verified", "good.json")


def test_the_page_shows_each_audits_own_working():
    verify_view.verify([File("a", record("North", "11")), File("b", record("South", "22"))])
    for place, seed in enumerate(["11", "22"]):
        assert f"printf %s {seed},2 " in str(verify_view.working(place, "Measure", "2"))
