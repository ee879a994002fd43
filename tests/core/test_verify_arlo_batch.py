"""Arlo's batch-comparison audits: Georgia's, Arlo's own test reports, and made-up ones."""

import json
from collections import Counter
from decimal import Decimal
from itertools import islice

import numpy
import pytest

import made_up_arlo_batch as made_up
import tallycheck
from made_up_arlo_batch import checked as verify
from tallycheck.commands import verification
from tallycheck.sampling.pcg64 import uniforms_from
from tallycheck.verify.arlo.batch.contents import Lead
from tallycheck.verify.arlo.batch.draw import stream
from tallycheck.verify.example import example_files
from verifying import failures, has


@pytest.mark.parametrize("entropy", [0, 1, 2**32, 2**127 + 5, 2**200 - 1, 2**256 - 1])
def test_the_generator_is_numpys(entropy):
    assert list(islice(uniforms_from(entropy), 50)) == list(
        numpy.random.default_rng(entropy).random(50)
    )


@pytest.mark.parametrize(("by_name", "variant"), [(False, "before late"), (True, "from late")])
def test_each_order_of_batches_is_recognised_however_the_files_are_picked(by_name, variant):
    files = made_up.files(by_name=by_name)
    assert variant in str(verify(files)["checks"])
    answer = verify(dict(reversed(files.items())), made_up.SEED)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", True)
    assert answer["contests"][0]["discrepancies"]["rows"][0][3] == 4
    assert "the manifest of O'Lakes" in [file["role"] for file in answer["files"]]


def test_an_honest_audit_that_falls_short_has_not_met_its_limit():
    answer = verify(made_up.files(size=4, miscount=25))
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", False)


@pytest.mark.parametrize("lost", ["manifests", "totals", "O-Lakes", "totals/Elm", "/"])
def test_a_missing_file_is_asked_for_and_accuses_nobody(lost):
    answer = verify({name: text for name, text in made_up.files().items() if lost not in name})
    assert answer["verdict"] == "incomplete"
    assert "weighted draw" in answer["missing"][-1]["would_check"]


@pytest.mark.parametrize(
    ("path", "old", "new", "found"),
    [
        ("report", made_up.SEED, made_up.SEED[::-1], "failed batch-tickets:"),
        ("report", ",Yes,0.0", ",Yes,0.01", "failed p-values: p-value"),
        ("report", ",11,Yes,", ",11,No,", "failed p-values: expected Yes"),
        ("report", ",11,Yes,", ",10,Yes,", "failed batch-draw: round 1"),
        (
            "report",
            "Ash: +2; Birch: -2,4",
            "Ash: +2; Birch: -2,2",
            'failed batch-figures: expected 4, found "2"',
        ),
        (
            "report",
            "Ash: 205; Birch: 90,,",
            "Ash: 203; Birch: 92,,",
            "failed batch-figures: Ash…expected",
        ),
        ("report", "Elm Ridge,Box 12", "Elm Ridge,Box 8", "failed batch-tickets: Box 8"),
        ("manifests/Elm", "Box 8,60", "Box 8,61", "failed batch-totals: expected 3,061"),
        ("manifests/Elm", "Box 8,60\n", "", 'failed batch-files: "Box 8"'),
        ("totals/Elm", "Box 8,31", "Box 8,30", "failed batch-totals: Ash"),
        (
            "totals/Elm",
            "Box 12,262,130\nBox 11,201,141",
            "Box 12,201,141\nBox 11,262,130",
            "failed batch-figures: reported votes",
        ),
    ],
)
def test_an_alteration_is_caught(path, old, new, found):
    files = made_up.files()
    name = next(name for name in files if name.startswith(path))
    assert old in files[name]
    answer = verify(files | {name: files[name].replace(old, new, 1)})
    assert has(answer, found)
    assert answer["risk_limit_met"] is not True
    assert answer["contests"][0]["decision"] != "confirm"


def test_a_batch_swapped_for_one_with_a_true_ticket_is_caught():
    files = made_up.files(miscount=0)
    files["report.csv"] = made_up.files(miscount=0, by_name=True)["report.csv"]
    assert verify(files)["verdict"] == "verified"
    files["report.csv"] = made_up.files(size=8, miscount=0)["report.csv"].replace(
        "Mayor,8,", "Mayor,9,"
    )
    assert has(verify(files), "failed batch-draw: Draw 9")


def test_a_count_of_every_batch_is_not_called_a_confirmation():
    answer = verify(made_up.files(size=12))
    assert (answer["verdict"], answer["contests"][0]["decision"]) == ("verified", "counted")
    assert "the outcome is as reported" in str(answer["remarks"])


def test_the_example_and_its_twin():
    answers = [
        verification.verify(example_files(a), [], None, None, None)[0] for a in (False, True)
    ]
    assert [answer["verdict"] for answer in answers] == ["verified", "mismatch"]


def test_every_published_batch_audit(public):
    folder = public / "arlo-comparison"
    cases = json.loads((folder / "answers.json").read_text())["cases"]
    names = [n for n in cases if "georgia" in n or (folder / n / "totals").exists()]
    assert len(names) == 13
    for name in names:
        answer = tallycheck.verify_file(folder / name)
        assert failures(answer) == "", name
        for found in answer["contests"]:
            rounds = cases[name]["values"]["contests"][found["name"]]["rounds"]
            draws = [draw for round_ in rounds for draw in round_["draws"]]
            assert [row[2:] for row in found["draws"]["rows"]] == draws, name
            finished = [round_ for round_ in rounds if round_["printed_p"]]
            assert answer["verdict"] == ("verified" if finished else "incomplete")
            assert found["p_value"] == pytest.approx(finished[-1]["p"] if finished else 1, rel=1e-9)
        alone = tallycheck.verify_file(next((folder / name).glob("*report.csv")))
        assert (alone["verdict"], failures(alone)) == ("incomplete", ""), name


def test_georgia_in_words(public):
    answer = tallycheck.verify_file(public / "arlo-comparison" / "georgia-2026-05")
    assert (answer["recomputed"][0], answer["risk_limit_met"]) == ("all 156 draws", True)
    assert [round(c["p_value"], 9) for c in answer["contests"]] == [0.049083729, 0.041726014]
    assert "WEBSTER" in answer["remarks"][0]
    assert "Georgia's rule, for each contest" in str(answer["checks"])


@pytest.mark.parametrize(("kind", "sums"), [("manifests", "1520"), ("totals", "970,516")])
def test_what_a_spreadsheet_adds_to_one_file_accuses_nobody(kind, sums):
    files = made_up.files()
    name = next(name for name in files if name.startswith(f"{kind}/Elm"))
    for text in (f"{files[name]}Total,{sums}\n", files[name].replace("Box 1", "Box\xa01")):
        answer = verify(files | {name: text})
        assert answer["verdict"] == "verified"
        assert any(name in remark for remark in answer["remarks"])
    odd = files[name].replace("Box 12", "Box\xa012")
    twice = f"{odd}{odd.splitlines()[1].replace('Box', 'Box ')}\n"
    assert verify(files | {name: twice})["verdict"] == "mismatch"
    for row in (f"Total,1{sums}", f"Box 13,{sums}"):
        assert verify(files | {name: f"{files[name]}{row}\n"})["verdict"] == "mismatch"


def test_a_nested_contest_is_drawn_in_proportion_to_its_own_bounds():
    keys = [("Elm", name) for name in "abcd"]
    parent, child = (dict(zip(keys, map(Decimal, w), strict=True)) for w in ("6211", "3142"))
    drawn = Counter(draw.key for draw in islice(stream("1", [parent, child], keys), 10_000))
    assert [drawn[key] / 1000 for key in keys] == pytest.approx([3, 1, 4, 2], abs=0.15)


def test_a_report_alone_must_list_every_draw():
    (name,) = (name for name in made_up.files() if "/" not in name)
    report = made_up.files()[name]
    assert verify({name: report})["verdict"] == "incomplete"
    longer = report.replace("1,Mayor,11,", "1,Mayor,12,")
    assert has(verify({name: longer}), "failed draw-counts: expected 12, found 11")


@pytest.mark.parametrize("lead", [Lead((0,), (1,)), Lead((1, 2), (0,)), Lead((0,), ())])
def test_a_lead_is_the_same_for_many_batches_at_once_even_with_no_rival(lead):
    batches = [(7, 3, 1), (0, 5, 2)]
    assert list(lead.of_each(list(zip(*batches, strict=True)))) == list(map(lead.of, batches))
