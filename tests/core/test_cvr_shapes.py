"""The quick way through a table of records gives what reading each cell gives."""

import random

import pytest

from tallycheck.audit.imprints import imprint_at, runs_of
from tallycheck.errors import InputError
from tallycheck.files.cvrs import shapes
from tallycheck.files.cvrs.reader import read_records
from tallycheck.files.cvrs.streams import from_bytes
from tallycheck.files.tables.csv_rows import csv_rows

CONTESTS = {"Mayor (Vote For=1)": 2, "Bond (Vote For=1)": 3, "Council (Vote For=6)": 11}
ODD_CELLS = ["*", "1.0", " 1", "10", "2", "é", " ", '"1"', '"1,0"', '"\n"', "1,1"]


def export(chance, quote, odd):
    titles = [title for title, size in CONTESTS.items() for _ in range(size)]
    names = [f"Choice {n}" for n in range(len(titles))]
    lead = ["CvrNumber", "TabulatorNum", "BatchId", "RecordId", "BallotType"]
    rows = [["Made up"], [""] * 5 + titles, [""] * 5 + names, lead + [""] * len(titles)]
    for card in range(4000):
        style = '"North, ""1"""' if quote == '"{}"' and card % 7 == 0 else quote.format("South 10")
        numbers = card + 1, 1, card // 100 + 1, card % 100 + 1
        row = [*map(quote.format, numbers), style]
        for size in CONTESTS.values():
            is_held = chance.random() < 0.7
            row += [quote.format(chance.choice("01") if is_held else "") for _ in range(size)]
        rows.append(row)
    rows[2000][chance.randrange(5, len(rows[2000]))] = odd
    rows.insert(3000, ["Redacted and aggregated", *[""] * 4, *["1"] * len(titles)])
    return chance.choice(["\n", "\r\n"]).join(map(",".join, rows)).encode()


def as_read(data):
    try:
        records = read_records([from_bytes("export.csv", data)])
    except InputError as error:
        return str(error)
    batches = records.batches.values()
    return [
        [(c.votes, c.cards, c.hidden_cards, c.fault, c.warnings) for c in records.contests],
        [(list(b.positions), [records.styles[s] for s in b.styles]) for b in batches],
        [
            [contest.patterns[index] for batch in batches for index in records.indexes(batch, n)]
            for n, contest in enumerate(records.contests)
        ],
    ]


@pytest.mark.parametrize("number", range(len(ODD_CELLS)))
def test_each_card_is_read_the_same_either_way(number, monkeypatch):
    data = export(random.Random(number), ["{}", '"{}"', '="{}"'][number % 3], ODD_CELLS[number])
    add, taken = shapes.ShapedLines.add, []
    monkeypatch.setattr(shapes, "_MOST_WAITING", 50_000)
    monkeypatch.setattr(shapes.ShapedLines, "add", lambda *a: taken.append(add(*a)) or taken[-1])
    quickly = as_read(data)
    assert any(taken)
    monkeypatch.setattr(shapes.ShapedLines, "add", lambda *_: None)
    assert quickly == as_read(data)


@pytest.mark.parametrize("mark", "\x0b\x0c\x1c\x85\u2028")
def test_only_a_line_feed_or_a_return_ends_a_line(mark):
    rows = [["a", f"b{mark}c"], ["d", "e"], ["f", f"g{mark}"]]
    for end in ("\n", "\r", "\r\n"):
        assert list(csv_rows(end.join(map(",".join, rows)), ",")) == rows


@pytest.mark.parametrize("first", ["7-9", "B0098", "9", "1" * 20])
def test_ids_that_count_up_are_one_run_and_any_break_is_kept(first):
    counting = [imprint_at([[1, first, 1]], position) for position in range(1, 30)]
    assert runs_of(counting) == [[1, first, 1]]
    for place in (0, 1, 15, 28):
        ids = [*counting[:place], "other", *counting[place + 1 :]]
        assert [imprint_at(runs_of(ids), position) for position in range(1, 30)] == ids
