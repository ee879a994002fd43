"""Real exports give the tallies that a separate reader found."""

import json

import pytest

import tallycheck
from tallycheck.files.cvrs.dominion_csv import without_rule
from tallycheck.files.cvrs.reader import list_contests, read_cards
from tallycheck.files.cvrs.sources import from_paths


@pytest.fixture
def sample(public):
    answers = json.loads((public / "cvr" / "answers.json").read_text(encoding="utf-8"))["cvr"]

    def read(name, *more):
        streams = from_paths(public / "cvr" / file for file in (name, *more))
        return list_contests(streams), answers[f"cvr/{name}"], streams

    return read


def votes(contest):
    return dict(zip(contest.choices, contest.votes, strict=True))


def cast(tally):
    return {" ".join(name.split()): count for name, count in tally.items() if count}


@pytest.mark.parametrize(
    "name", ["arapahoe-2016", "chaffee-2016", "repeated-line", "boulder-2024-excerpt"]
)
def test_dominion_csv(sample, name):
    summary, answer, streams = sample(f"dominion-{name}.csv")
    assert (summary.cards, len(summary.contests)) == (answer["cards"], answer["contest_count"])
    assert {c.name: (c.cards, cast(votes(c))) for c in summary.contests if c.cards} == {
        " ".join(without_rule(title).split()): (contest["cards"], cast(contest["votes"]))
        for title, contest in answer["contests"].items()
    }
    assert ("repeated card" in str(summary.warnings)) == bool(answer["repeated_cards"])
    assert ("left out: 8" in str(summary.warnings)) == bool(answer["aggregate_rows_excluded"])
    records = read_cards(streams, [next(c.name for c in summary.contests if not c.problem)])
    assert {"-".join(key) for key in records.batches} == set(answer["batches"])
    assert len(records.untied[0]) == answer["repeated_cards"]


def test_dominion_json(sample):
    summary, answer, streams = sample("dominion-json-clear-creek-2016.zip")
    assert (summary.cards, summary.warnings) == (answer["sessions"], [])
    assert {c.name: cast(votes(c)) for c in summary.contests if any(c.votes)} == {
        name: cast(tally) for name, tally in answer["votes_rank1"].items()
    }
    assert len(read_cards(streams, [summary.contests[0].name]).batches) == answer["batches"]


def test_older_clear_ballot(sample):
    files = [f"clearballot-bay-2012.{part}.csv" for part in ("cvr", "choices", "contests")]
    summary, answer, streams = sample(*files)
    assert summary.cards == answer["cards"]
    assert [n for c in summary.contests for n in c.votes] == list(answer["column_sums"].values())
    with pytest.raises(tallycheck.InputError, match="give all three"):
        list_contests(streams[:1])


def test_ranked_clear_ballot(sample):
    summary, answer, _ = sample("clearballot-kansas.csv")
    assert summary.cards == answer["cards"]
    assert summary.contests[0].votes == list(answer["column_sums"].values())
    assert "ranked" in summary.contests[0].problem


def test_hart(sample):
    summary, answer, _ = sample("hart-garfield-2015.xml")
    assert {c.name: votes(c) for c in summary.contests} == {
        " ".join(name.split()): {mark: int(not entry["overvoted"]) for mark, _ in entry["marks"]}
        for name, entry in answer["contests"].items()
    }
    assert "no position" in summary.problem


def test_ess(sample):
    summary, answer, _ = sample("ess-portland-2015.xlsx")
    first = summary.contests[0]
    assert (summary.cards, first.name) == (answer["cards"], answer["column"])
    assert votes(first) == {name: n for name, n in answer["values"].items() if "," in name}
    assert "ranked" in first.problem


def test_nist(sample):
    summary, answer, _ = sample("nist-example.json")
    assert summary.cards == answer["records"]
    assert {c.name: votes(c) for c in summary.contests} == answer["allocable_votes"]
