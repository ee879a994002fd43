import csv
import json

import pytest
from consistent_sampler import sampler
from hypothesis import given, settings
from hypothesis import strategies as st

import tallycheck
from tallycheck.audit.frames import weighted_frame
from tallycheck.sampling import tickets
from tallycheck.sampling.manifest import Batch, natural_key


def ballots(**options):
    return [row["ballot"] for row in tallycheck.draw(**options)["draws"]]


def test_rivests_published_vectors(public):
    for case in json.loads((public / "sampler" / "vectors.json").read_text())["tests"]:
        data = case["data"]
        assert (
            ballots(seed=data["seed"], count=data["count"], ballots=data["total"], replacement=True)
            == case["expected"]
        )
    case = json.loads((public / "sampler" / "without_replacement.json").read_text())
    assert (
        ballots(seed=case["seed"], count=len(case["expected"]), ballots=case["max"])
        == case["expected"]
    )


def test_orange_countys_real_draws(public):
    result = tallycheck.draw(
        seed="81330464974734480366",
        count=160,
        replacement=True,
        manifests=public / "manifests" / "orange_2018.csv",
    )
    with (public / "audits" / "orange_2018_draws.csv").open() as stream:
        assert [{k: str(v) for k, v in row.items()} for row in result["draws"]] == list(
            csv.DictReader(stream)
        )
    assert result["ballots"] == 1_447_871


def test_without_replacement_every_ballot_comes_once():
    assert sorted(ballots(seed="7", count=50, ballots=50)) == list(range(1, 51))
    with pytest.raises(tallycheck.InputError, match="cannot be drawn"):
        ballots(seed="7", count=51, ballots=50)


names = st.sampled_from(["1", "007", "O'Brien", 'a"b', "back\\slash", "Peña", "箱"])


@settings(max_examples=60)
@given(
    st.text("0123456789 é", min_size=1, max_size=22),
    st.dictionaries(
        st.tuples(names, names | st.just("")),
        st.sampled_from([1, 3, 40, 1100, 2600]),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from([1, 5, 60, 400]),
    st.booleans(),
)
def test_tickets_match_the_consistent_sampler_package(seed, sizes, count, replacement):
    batches = [
        Batch(name, size, tabulator, jurisdiction="J 1")
        for (name, tabulator), size in sizes.items()
    ]
    keys = [("J 1", batch.tabulator or None, batch.name) for batch in batches]
    ids = [
        (key, n + 1) for key, batch in zip(keys, batches, strict=True) for n in range(batch.size)
    ]
    count = count if replacement else min(count, len(ids))
    theirs = sampler(
        ids, seed=seed, take=count, with_replacement=replacement, output="tuple", digits=18
    )
    ours = tickets.draw(seed, [tickets.arlo_run(batch) for batch in batches], count, replacement)
    assert [(tickets.trimmed(t.number), (keys[t.run], t.position)) for t in ours] == [
        t[:2] for t in theirs
    ]


def test_numbered_ballots_match_the_package_too():
    assert ballots(seed="5", count=30, ballots=12_345, sampler="arlo") == list(
        sampler(range(1, 12_346), seed="5", take=30, output="id")
    )


def test_a_repeated_batch_name_is_told_apart_by_its_tabulator(tmp_path):
    path = tmp_path / "manifest.csv"
    path.write_text("Tabulator,Batch,Ballots\nT1,1,1\nT2,1,1\n")
    rows = tallycheck.draw(seed="1", count=2, manifests=path)["draws"]
    assert {(row["ballot"], row["tabulator"]) for row in rows} == {(1, "T1"), (2, "T2")}


@pytest.mark.parametrize(("sizes", "count", "replacement"), [([3], 4, False), ([], 1, True)])
def test_tickets_cannot_be_drawn_from_too_few_ballots(sizes, count, replacement):
    runs = [tickets.Run("(", size) for size in sizes]
    assert tickets.draw("1", runs, 0, replacement) == []
    with pytest.raises(tallycheck.InputError, match="cannot be drawn"):
        tickets.draw("1", runs, count, replacement)


@pytest.mark.parametrize("replacement", [False, True])
def test_tickets_are_sought_again_when_the_first_bound_holds_too_few(monkeypatch, replacement):
    runs = [tickets.Run("(", 300)]
    expected = tickets.draw("1", runs, 40, replacement)
    monkeypatch.setattr(tickets, "sqrt", lambda size: -9)  # leaves room for 5 tickets, not 82
    assert tickets.draw("1", runs, 40, replacement) == expected


def test_a_batch_with_no_weight_is_never_waited_for():
    assert weighted_frame([2, 0, 1], ballots=3, unlisted=0).units == 2


def test_boxes_sort_as_people_number_them():
    names = ["aa 1", "B 007", "b 9", "b 10", "b 100"]
    assert sorted(set(names), key=natural_key) == names
