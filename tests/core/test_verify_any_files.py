"""Verify takes files, folders and ZIPs as they were downloaded."""

import zipfile
from hashlib import sha256

import pytest

import tallycheck
from comparing import batch_form
from helpers import Clerk, manifest
from made_up_arlo import MadeUpAudit
from tallycheck import InputError
from tallycheck.cli import main
from tallycheck.commands import verification
from tallycheck.files import archives
from tallycheck.files.archives import unpack
from tallycheck.files.tables.reader import File
from verifying import assert_says, has, zipped

MANIFEST = b"Batch,Ballots\nNorth 1,400\nNorth 2,600\n"


@pytest.fixture
def clerk():
    clerk = Clerk(source="manifest", manifests=[manifest("North", 400, 600)])
    clerk.enter(0, 0)
    return clerk


@pytest.fixture
def verify(tmp_path):
    def run(**files):
        for name, data in files.items():
            (tmp_path / name.replace("_", ".")).write_bytes(data)
        return tallycheck.verify_file(tmp_path)

    return run


def roles(answer):
    return {f["name"].split("/", 1)[1]: (f["used"], f["role"]) for f in answer["files"]}


def test_files_are_known_by_content_however_they_are_wrapped(clerk, verify):
    earlier = clerk.record.encode()
    clerk.enter(*[0] * 12)
    inner = zipped({"North/x.pdf": MANIFEST, "__MACOSX/North/._x.pdf": b"\0"})
    outer = zipped({"in.zip": inner, "in.zip.sha256": sha256(inner).hexdigest()})
    answer = verify(a_csv=earlier, b_txt=clerk.record.encode(), c_zip=outer, d_pdf=b"%PDF-1.4")
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", True)
    assert {name for name, (used, _) in roles(answer).items() if not used} == {"a.csv", "d.pdf"}
    assert roles(answer)["c.zip/in.zip/North/x.pdf"] == (True, "a ballot manifest")
    assert sha256(MANIFEST).hexdigest() in [file["sha256"] for file in answer["files"]]
    assert has(answer, "passed your-manifest:")
    assert {lack["field"] for lack in answer["missing"]} == {"seed", "fingerprint"}


def test_a_published_hash_that_differs_is_caught(clerk, verify):
    answer = verify(r=clerk.record.encode(), m_csv=MANIFEST, m_csv_sha256=b"0" * 64)
    assert has(answer, f"failed file-hash: {'0' * 64}")


def test_a_stray_table_accuses_nobody(clerk, verify):
    answer = verify(r=clerk.record.encode(), t=b"Staff,Hours\nAda,4\nBo,9\nCy,1\n")
    assert (answer["verdict"], roles(answer)["t"][0]) == ("verified", False)


def test_no_audit_gets_one_message(verify):
    with pytest.raises(InputError, match=r"No audit was found.*m\.csv"):
        verify(m_csv=MANIFEST, n=b"%PDF")


def test_a_zip_beside_its_own_contents_counts_once_but_equal_counties_twice():
    members = {"A/m.csv": MANIFEST, "B/m.csv": MANIFEST}
    loose = [File(f"all/{name}", data) for name, data in members.items()]
    found = unpack([File("all.zip", zipped(members)), *loose])
    assert [file.name for file in found.files] == ["all.zip/A/m.csv", "all.zip/B/m.csv"]
    assert len(found.set_aside) == 2


def test_archives_past_a_limit_are_refused(monkeypatch):
    nested = zipped({"m.csv": MANIFEST})
    for _ in range(archives.MAX_NESTING - 1):
        nested = zipped({"in.zip": nested})
    assert unpack([File("a", nested)]).files[0].data == MANIFEST
    with pytest.raises(InputError, match="nested more than 4 deep"):
        unpack([File("a", zipped({"in.zip": nested}))])
    with pytest.raises(InputError, match="past 5,000"):
        unpack([File("a", zipped({str(n): b"" for n in range(5000)}))])
    monkeypatch.setattr(archives, "MAX_TOTAL_BYTES", 2 * 10**6)
    with pytest.raises(InputError, match="past 2 MB"):
        unpack([File("a", zipped({"in.zip": zipped({"zeros": bytes(3 * 10**6)})}))])


def test_an_archive_that_lies_about_a_size_or_cannot_be_bounded_is_set_aside():
    honest = zipped({"zeros": bytes(10**6)})
    lying = honest.replace((10**6).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    found = unpack([File("a", lying), File("b", zipped({"m": MANIFEST}, zipfile.ZIP_BZIP2))])
    assert (found.files, len(found.set_aside)) == ([], 2)


def test_the_command_takes_several_paths_and_writes_csv(clerk, tmp_path, capsys):
    paths = [tmp_path / "r.json", tmp_path / "m.csv"]
    for path, data in zip(paths, (clerk.record.encode(), MANIFEST), strict=True):
        path.write_bytes(data)
    assert main(["verify", *map(str, paths)]) == 0
    assert "Used: m.csv (a ballot manifest)" in capsys.readouterr().out
    assert main(["verify", *map(str, paths), "--format", "csv"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("Measure,True,verified,continue,0.")


def given(**files):
    named = [File(name.replace("__", "/").replace("_", "."), data) for name, data in files.items()]
    return verification.verify(named, [], None, None, None)[0]


def role_of(answer, name):
    return next(use["role"] for use in answer["files"] if use["name"] == name)


ZEROS, DIGEST = b"0" * 64, sha256(MANIFEST).hexdigest().encode()


@pytest.mark.parametrize(
    ("name", "data", "status"),
    [
        ("h", DIGEST.ljust(1000), "passed"),
        ("h", DIGEST.ljust(1001), None),
        ("h", DIGEST + b" " + ZEROS, None),
        ("h", ZEROS, None),
        ("h", ZEROS + b"  h", None),
        ("h", ZEROS + b"  m.csv", "failed"),
        ("elsewhere__h", ZEROS + b"  m.csv", None),
    ],
    ids=range(7),
)
def test_a_hash_is_held_against_the_file_that_has_it_or_is_named_beside_it(
    clerk, name, data, status
):
    answer = given(r=clerk.record.encode(), m_csv=MANIFEST, **{name: data})
    found = [line["status"] for line in answer["checks"] if line["id"] == "file-hash"]
    assert found == [status] * bool(status)


def test_a_file_in_use_is_not_read_for_a_hash(clerk):
    table = b"Batch,Ballots,Seal\nNorth 1,400,%s\nNorth 2,600,\n" % ZEROS
    answer = given(r=clerk.record.encode(), r_csv=table)
    assert (answer["verdict"], role_of(answer, "r.csv")) == ("verified", "a ballot manifest")


def test_each_file_is_given_its_role(clerk):
    early = clerk.record
    clerk.enter(0)
    archive, other = zipped({"r": clerk.record.encode("utf-16")}), zipped({"n": b"{}"})
    answer = given(
        a=early.encode(),
        b=archive,
        c=sha256(archive).hexdigest().encode(),
        d=other,
        e=b"About the tallycheck-audit format",
        f=b"Batch,Ballots,Cards\nA,1,2\n",
    )
    assert_says(
        [role_of(answer, name) for name in ("b/r", *"abcd", "d/n", *"ef")],
        "the record",
        "an earlier or partial copy of b/r",
        "a ZIP, which was unpacked",
        "the published SHA-256 of b",
        "a ZIP, which was unpacked",
        "nothing in it is needed",
        "nothing in it is needed",
        "perhaps a manifest.",
    )


BROKEN = zipped({"m.csv": MANIFEST * 9})[:-30]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a": b"{}"}, "a: This is not a Tallycheck audit record."),
        ({"a": b"one,two\n1,2\n"}, "^a: …ballot list"),
        ({"a": BROKEN}, "^a: This is a damaged"),
        ({"a": BROKEN, "b": b"{}"}, "No audit was found.… a is a damaged… These were given: b."),
        ({"a": BROKEN, "b": BROKEN[:-1]}, "No audit was found.… b is a damaged"),
    ],
    ids=range(5),
)
def test_files_that_hold_no_audit_are_refused_with_the_best_reason(files, message):
    with pytest.raises(InputError) as refusal:
        given(**files)
    assert_says([f"^{refusal.value}"], message)
    assert "given: ." not in str(refusal.value)


def test_a_countys_own_report_or_a_stray_colorado_file_does_not_displace_the_audits_report():
    report, other = (MadeUpAudit(seed=seed).report.encode() for seed in "12")
    own = report[report.index(b"######## SAMPLED BALLOTS") :]
    assert given(a=report, b=own, c=b"contest_name,contest_cvr_ids\n")["file"] == "a"
    assert [audit["file"] for audit in given(a=report, b=other, c=own)["audits"]] == ["a", "b"]


def test_a_record_may_be_named_like_a_batch_report():
    clerk = Clerk(title="BATCH_COMPARISON", source="manifest", manifests=[manifest("North", 1000)])
    assert role_of(given(r=clerk.record.encode(), m=MANIFEST), "m") == "a ballot manifest"


def test_an_export_that_reads_as_a_manifest_too_is_listed_as_the_export():
    typed = batch_form([(400, (300, 100)), (600, (400, 200))])
    typed["comparison"]["files"] = [{"file": "t", "sha256": DIGEST.decode()}]
    assert "export" in role_of(given(r=Clerk(**typed).record.encode(), t=MANIFEST), "t")


def test_a_warning_about_a_manifest_that_was_found_is_passed_on(clerk):
    answer = given(r=clerk.record.encode(), m=MANIFEST + b"Total,1000\n")
    assert answer["remarks"][-1].startswith("m: Row 4 was left out")


def test_the_limits_hold_for_loose_files_and_all_archives_together(monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILES", 4)
    monkeypatch.setattr(archives, "MAX_TOTAL_BYTES", 1000)
    loose = [File("a", b"%250d" % n) for n in range(4)]
    assert [file.name for file in unpack(loose).files] == ["a", "a (2)", "a (3)", "a (4)"]
    with pytest.raises(InputError, match="past 4,"):
        unpack([*loose, File("b", b"")])
    with pytest.raises(InputError, match="when unpacked"):
        unpack([*loose[1:], File("b", b" " * 251)])
    folder = zipped({"in/": b"", "in/a": b"1", "in/b": b"2", "in/c": b"3"})
    assert len(unpack([File("z", folder)]).files) == 3
    with pytest.raises(InputError, match="past 4,"):
        unpack([File("z", zipped({str(n): b"" for n in range(10)})[:-30])])


@pytest.mark.parametrize("part", ["[Content_Types].xml", "mimetype", "xl/workbook.xml"])
def test_an_office_document_stays_whole(part):
    assert [file.name for file in unpack([File("a", zipped({part: b""}))]).files] == ["a"]


def test_an_archive_with_a_password_is_set_aside():
    data = bytearray(zipped({"m.csv": MANIFEST}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    assert "password" in unpack([File("a", bytes(data))]).set_aside[0][1]
