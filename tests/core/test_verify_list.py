import tallycheck
from verifying import failures, verify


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
