from hashlib import sha256

import pytest

import tallycheck
from tallycheck.commands import uploads, verification
from tallycheck.files.tables.reader import File
from verifying import assert_says, has, ids, lines, verify


def test_colorados_lists(public):
    def check(name, seed, **more):
        answer = tallycheck.verify_file(public / "audits" / f"{name}_list.xlsx", seed=seed, **more)
        return answer, [line["status"] for line in answer["checks"]]

    general, statuses = check(
        "garfield_2018_general",
        "64496045949432238293",
        manifests=public / "manifests" / "GarfieldBallotManifest.csv",
    )
    assert (general["verdict"], statuses) == ("verified", ["passed"] * 5)
    _, statuses = check(
        "garfield_2018_rep",
        "87642966857752123362",
        manifests=public / "manifests" / "GarfieldREPBallotManifest.csv",
    )
    assert statuses == ["failed", "passed", "unchecked"]
    custer, statuses = check("custer_2017", "84437724778708423271", ballots=2565)
    assert statuses == ["passed", "failed", "unchecked", "passed", "passed"]
    assert has(custer, "failed list-draw: Draw 297…1190…draw 13")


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


def picks(count, ballots, seed="7"):
    hashes = (sha256(f"{seed},{n}".encode()).hexdigest() for n in range(1, count + 1))
    return [1 + int(text, 16) % ballots for text in hashes]


def listing(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def sorted_list(numbers):
    return listing("sorted_number,ballot", enumerate(sorted(numbers), 1))


def test_each_round_of_a_list_continues_the_draws():
    drawn = picks(9, 1000)
    rows = [(n, ballot, 1 + n // 3) for n, ballot in enumerate(drawn)]
    answer = verify(listing("sorted_number,ballot,round", rows[::-1]), ballots=1000, seed="7")
    assert_says(lines(answer, "passed"), *["list-draw: 3…1,000"] * 3)
    assert (answer["kind"], answer["risk_limit_met"]) == ("ballot list", None)
    rows[4] = (4, 1001, 2)
    assert has(
        verify(listing("sorted_number,ballot,round", rows), ballots=1000, seed="7"),
        f"failed list-draw: Draw 5…{drawn[4]}…1001…row 6…2 of 3",
    )


def test_the_likely_cause_of_a_wrong_list():
    def cause(numbers, seed="7"):
        return verify(sorted_list(numbers), ballots=10, seed=seed)["checks"][0]["cause"]

    drawn = picks(12, 10)
    repeat = next(n for n, ballot in enumerate(drawn) if ballot in drawn[:n])
    assert f"at draw {drawn.index(drawn[repeat]) + 1}." in cause([*drawn[:repeat], 11])
    assert "mistyped" in cause([drawn[0], 11])
    assert "Another seed" in cause([drawn[0], 11, 11])
    assert "rounded" in cause([11], "1.2E+19")
    assert "holds spaces" in cause([11], "7 ")


def test_only_a_list_in_draw_order_may_be_without_replacement():
    drawn = picks(60, 6)
    distinct = list(dict.fromkeys(drawn))
    for numbers, remarks in [
        (distinct, ["The list is a draw without replacement."]),
        (drawn[:8], []),
        (drawn[:1], []),
    ]:
        answer = verify(listing("draw,ballot", enumerate(numbers, 1)), ballots=6, seed="7")
        assert (answer["verdict"], answer["remarks"]) == ("verified", remarks)
    assert verify(sorted_list(distinct), ballots=6, seed="7")["verdict"] == "mismatch"
    text = listing("draw,ballot", [(1, drawn[0]), (3, drawn[1])])
    assert has(
        verify(text, ballots=6, seed="7"),
        f"failed list-draw: Row 3, draw 2…{drawn[1]}…{drawn[1]}…3",
    )


def test_the_working_of_a_listed_draw():
    text = sorted_list(picks(2, 1000))
    (shown,) = verify(text, ballots=1000, seed="7", show_draw=2)["working"]
    assert (shown["title"], shown["lines"][1]) == ("Draw 2", sha256(b"7,2").hexdigest())
    assert len(verify(text, ballots=1000, seed="7")["working"]) == 1
    assert not verify(text, ballots=1000, seed="7", show_draw=3)["working"]


MANIFEST = [("", "m", "Tabulator,Batch,Ballots\nT,007,4\nT,Box,6\n")]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ((1, "7", 1), ""),
        ((10, "BOX", 6), ""),
        ((5, "T-Box", ""), ""),
        ((5, "", 1), ""),
        (
            (5, "Bin", 1),
            '"Box", position 1…"Bin", position "1"',
        ),
        ((4, "8", 4), 'batch "8"'),
        ((5, "Box", 2), 'position "2"'),
        ((11, "Box", 7), "Row 2, ballot 11…10"),
        ((0, "7", 1), "ballot 0…10"),
    ],
)
def test_batches_and_positions_follow_from_the_manifest(row, fault):
    answer = verify(listing("sorted_number,ballot,batch,position", [(1, *row)]), MANIFEST)
    assert answer["verdict"] == ("mismatch" if fault else "incomplete")
    assert has(answer, f"failed places: {fault}" if fault else "passed places: 1")


def test_what_a_list_lacks_is_said():
    text = sorted_list(picks(2, 10))
    assert ids(verify(text, seed="7"), "unchecked") == ["draw", "places"]
    answer = verify(text, MANIFEST, 10)
    assert ids(answer, "unchecked") == ["draw", "places"]
    assert ids(answer, "passed") == ["manifest-total"]
    assert has(verify(text, MANIFEST, 11), "failed manifest-total: expected 11, found 10")


def test_every_misplaced_row_is_counted():
    text = listing("sorted_number,ballot,batch", [(1, 11, "Box"), (2, 12, "Box")])
    assert has(verify(text, MANIFEST), "failed places: Row 3, ballot 12")


def test_a_list_with_draw_numbers_may_be_in_any_order():
    text = listing("draw,ballot", list(enumerate(picks(3, 1000), 1))[::-1])
    assert verify(text, ballots=1000, seed="7")["verdict"] == "verified"


def test_a_repeat_of_the_draw_just_before_is_explained():
    assert has(verify(sorted_list([1, 2]), ballots=1, seed="7"), "failed list-draw: at draw 1")


@pytest.mark.parametrize(
    ("given", "fields"),
    [({}, ["seed", "ballots"]), ({"seed": "7"}, ["ballots"]), ({"ballots": 10}, ["seed"])],
)
def test_only_what_is_lacking_is_asked_for(given, fields):
    assert [lack["field"] for lack in verify(sorted_list([1]), **given)["missing"]] == fields


def test_a_list_in_draw_order_is_not_taken_for_one_without_replacement_by_default():
    rows = [(n, n) for n in range(1, 6)]
    answer = verify(listing("draw,ballot", rows), ballots=6, seed="7")
    assert (answer["verdict"], answer["remarks"]) == ("mismatch", [])


def test_notes_beside_a_list_and_a_repeated_header_are_passed_over():
    head = "sorted_number,ballot"
    text = f"ballot\ndraw\n{head}\n1,89\n,,a note\n{head}\n2,97\n"
    assert verify(text, ballots=1000, seed="1")["verdict"] == "verified"
    with pytest.raises(tallycheck.InputError, match="names no ballots"):
        verify(head)


def test_a_manifest_gives_the_number_of_ballots_and_what_was_odd_in_each_file_is_passed_on():
    listed = File("l", "sorted_number,ballot,Pe\u00f1a\n1,97\n".encode("cp1252"))
    given = uploads.given_manifest("", File("m", b"Batch,Ballots\nA,400\nB,600\nTotal,1000\n"), {})
    answer = verification.verify([listed], [given], None, "1", None)[0]
    assert (answer["verdict"], len(answer["remarks"])) == ("verified", 2)
