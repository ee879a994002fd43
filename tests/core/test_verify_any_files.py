"""Verify takes files, folders and ZIPs as they were downloaded."""

import io
import zipfile
from hashlib import sha256

import pytest

import tallycheck
from helpers import Clerk, manifest
from tallycheck import InputError
from tallycheck.cli import main
from tallycheck.files import archives
from tallycheck.files.archives import unpack
from tallycheck.files.tables.reader import File
from verifying import failures

MANIFEST = b"Batch,Ballots\nNorth 1,400\nNorth 2,600\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return output.getvalue()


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
    assert "Every batch and count agrees" in str(answer["checks"])
    assert {lack["field"] for lack in answer["missing"]} == {"seed", "fingerprint"}


def test_a_published_hash_that_differs_is_caught(clerk, verify):
    answer = verify(r=clerk.record.encode(), m_csv=MANIFEST, m_csv_sha256=b"0" * 64)
    assert "m.csv has its published SHA-256" in failures(answer)


def test_a_stray_table_or_a_damaged_zip_accuses_nobody(clerk, verify):
    damaged = zipped({"m.csv": MANIFEST * 9})[:-30]
    answer = verify(r=clerk.record.encode(), t=b"Staff,Hours\nAda,4\nBo,9\nCy,1\n", z=damaged)
    assert answer["verdict"] == "verified"
    assert (roles(answer)["t"][0], roles(answer)["z"][1][:9]) == (False, "a damaged")


def test_two_audits_or_none_get_one_message(clerk, verify):
    with pytest.raises(InputError, match=r"No audit was found.*m\.csv"):
        verify(m_csv=MANIFEST, n=b"%PDF")
    with pytest.raises(InputError, match="different audits"):
        verify(a=clerk.record.encode(), b=Clerk().record.encode())


def test_two_histories_of_one_set_up_are_not_taken_for_copies(verify):
    with pytest.raises(InputError, match="one set-up but different events"):
        verify(a=Clerk(seed="1").record.encode(), b=Clerk(seed="22").record.encode())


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
