"""The rules by which Colorado's figures are judged, one at a time."""

from collections import Counter
from dataclasses import replace

import pytest

from tallycheck.files.colorado.cells import CardId
from tallycheck.files.colorado.exports import (
    ComparedVote,
    Comparison,
    Statement,
    Upload,
    WorkbookDraw,
)
from tallycheck.files.colorado.manifests import CountyManifest
from tallycheck.files.colorado.workbooks import Workbook
from tallycheck.files.tables.reader import File
from tallycheck.sampling.rivest import pick
from tallycheck.verify.checklist import Checklist
from tallycheck.verify.colorado import draws, risk, votes
from tallycheck.verify.colorado.counties import check_manifests
from tallycheck.verify.colorado.published import Published, attach_sheets
from tallycheck.verify.colorado.votes import discrepancy
from tallycheck.verify.evidence import Evidence


def statement(margin=1, cards=2, limit=0.03, audited=0, twos=0):
    figures = (cards, margin, limit, 1.03905, audited, {2: twos})
    return Statement("", "", True, *figures, False, frozenset("A"), 1)


@pytest.mark.parametrize(
    ("figures", "required", "p_value"),
    [
        ((537, 2221, 0.03, 32, 0), 31, 0.0190985),
        ((3760, 118976, 0.04, 429, 1), 428, 0.0371431),
        ((195, 1453, 0.03, 107, 2), 156, 0.5593829),
        ((0, 1453, 0.03, 107, 0), 0, 1),
    ],
)
def test_size_and_risk(figures, required, p_value):
    said = statement(*figures)
    assert risk.required_size(said) == required
    assert risk.risk(said) == pytest.approx(p_value, abs=1e-7)
    assert risk.is_met(said) == (p_value < said.risk_limit)


@pytest.mark.parametrize(
    ("machine", "board", "candidates", "size"),
    [
        ("A", "B", "ABC", 2),
        ("A", "AB", "ABC", 1),
        ("B", "C", "ABC", 1),
        ("", "A", "ABC", -1),
        ("B", "A", "ABC", -1),
        ("B", "", "ABC", 0),
        ("B", "A", "AB", -2),
        ("", "AB", "AB", None),
    ],
)
def test_discrepancy_sizes(machine, board, candidates, size):
    texts = [",".join(f'"{choice}"' for choice in marks) for marks in (machine, board)]
    assert (
        discrepancy(ComparedVote(*texts, True, "", ""), statement(), frozenset(candidates)) == size
    )


def said(**changes):
    """By default, 31 draws are required, and 32 leave a risk of 1.9%."""
    return replace(statement(537, 2221, 0.03, 32), **{"source": "f", "name": "Mayor"} | changes)


def reading(machine, board, record_type=""):
    texts = [",".join(f'"{choice}"' for choice in marks) for marks in (machine, board)]
    return ComparedVote(*texts, True, record_type, "")


def row(number, size=None, imprint=None):
    card = CardId("lake", f"1-1-{number}" if imprint is None else imprint)
    return WorkbookDraw(number, card, str(number), size)


@pytest.mark.parametrize(
    ("found", "changes", "candidates", "size"),
    [
        (reading("B", "B", "phantom_record"), {}, "AB", 2),
        (reading("A", "A", "phantom_ballot"), {}, "AB", 2),
        (reading("B", "B", "phantom_ballot"), {}, "AB", 1),
        (reading("AB", "AB"), {"winners_allowed": 2}, "ABC", None),
        (reading("A", "A"), {"winners_allowed": 0}, "AB", None),
        (reading("A", "B"), {}, "", 2),
    ],
)
def test_discrepancies_of_phantoms_and_of_several_winners(found, changes, candidates, size):
    assert discrepancy(found, said(**changes), frozenset(candidates)) == size


def test_the_limit_is_met_only_at_the_required_size_whatever_the_risk():
    assert [risk.is_met(said(audited=n)) for n in (30, 31)] == [False, True]
    assert risk.risk(said(audited=30)) < 0.03
    assert risk.risk(said(audited=0, counts={-1: 5})) == 1


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"says_met": True, "audited": 31}, None),
        ({"says_met": True, "audited": 30}, "achieved after 30 draws, but 31 are required"),
        ({"says_met": True, "risk_percent": 1.8}, "The risk in f: expected 1.9%, found 1.8%."),
        ({"risk_percent": 1.9}, "expected Yes, found No."),
        ({"says_met": True, "risk_percent": 1.9, "risk_limit": 0.019}, "expected No, found Yes."),
        ({"risk_percent": 1.9, "risk_limit": 0.019}, None),
        ({"risk_percent": 1.5, "audited": 34, "risk_limit": 0.015}, None),
        ({"risk_percent": 99.95, "audited": 0}, None),
    ],
)
def test_a_file_is_judged_by_its_own_counts(changes, fault):
    faults = list(risk.printed_faults(said(**changes)))
    assert [fault in text for text in faults] == [True] * bool(fault)


def test_the_margin_may_not_change_between_files():
    assert list(risk.disagreements([said(), said(source="g", margin=538)])) == [
        "The margin is 537 in f, but 538 in g."
    ]


def test_the_risk_is_charted_only_from_discrepancies_that_match_the_counts():
    contest = said(audited=3, counts={2: 0, 1: 1, -1: 0, -2: 0})
    assert [n for n, _ in risk.risk_curve(contest, [0, 1, None])] == [0, 1, 2, 3]
    assert risk.risk_curve(contest, [0, 2, None]) == []
    assert [risk.counts_text(counts) for counts in ({1: 2, -2: 0}, {})] == ["2 of +1", "none"]
    assert "is 0.000000" in risk.working(said(counts={2: 0}))[2]


@pytest.mark.parametrize(
    ("changes", "totals", "expected"),
    [
        ({"winners": {"A", "B"}, "winners_allowed": 2}, (900, 700, 100, 50), 600),
        ({"winners_allowed": None, "margin": 600}, (900, 700, 100, 50), None),
        ({"winners_allowed": None}, (900, 700, 100), 200),
        ({"winners_allowed": None}, (900,), 0),
        ({}, (900,), 0),
    ],
)
def test_the_margin_is_between_the_last_winner_and_the_first_loser(changes, totals, expected):
    counts = Counter(dict(zip("ABCD", totals, strict=False)))
    faults = list(votes.margin_faults(said(**changes), counts, "t"))
    assert [f"expected {expected}," in text for text in faults] == [True] * (expected is not None)


def scores(candidates, *readings):
    by_id = {str(n): reading(*pair) for n, pair in enumerate(readings, 1)}
    file = Comparison("c", {i: row(int(i)).card for i in by_id}, {"Mayor": by_id})
    return votes.Scores(file, said(), frozenset(candidates))


@pytest.mark.parametrize(
    ("candidates", "sizes", "audited", "faults"),
    [
        ("AB", [1, -2, 2], 3, 0),
        ("AB", [None, -1, 2], 3, 2),
        ("", [None, -2, 2], 3, 1),
        ("AB", [None, None, None], 2, 0),
    ],
)
def test_a_sheets_rows_are_held_to_the_readings_that_there_are(candidates, sizes, audited, faults):
    sheet = said(audited=audited, drawn=[row(n, size) for n, size in enumerate(sizes, 1)])
    assert len(list(scores(candidates, ("A", ""), ("B", "A")).row_faults(sheet))) == faults


@pytest.mark.parametrize(
    ("candidates", "counts", "harmless", "ids", "wrong"),
    [
        ("ABC", {1: 1, -1: 1}, 1, "123", []),
        ("ABC", {1: 2, -1: 2}, 2, "123", ["+1", "-1", "+0"]),
        ("ABC", {1: 2, -1: 2}, 2, "1234", []),
        ("ABC", {1: 0, -1: 0}, None, "1234", ["+1", "-1"]),
        ("", {1: 0, -1: 0}, 0, "123", ["+1"]),
    ],
)
def test_counts_are_held_to_the_readings_as_far_as_they_go(
    candidates, counts, harmless, ids, wrong
):
    found = scores(candidates, ("A", ""), ("", "A"), ("B", ""))
    faults = found.count_faults(said(counts=counts, harmless=harmless), ids)
    assert [fault.split("of size ")[1][:2] for fault in faults] == wrong


def test_a_summary_may_not_count_more_draws_than_its_sheet_lists():
    assert list(votes.tally_faults(said(audited=2, drawn=[row(1)]))) == [
        "Draws audited in f: expected 1, found 2."
    ]


@pytest.fixture
def exact_to_four(monkeypatch):
    monkeypatch.setattr(draws, "EXACT_LISTING", 4)


@pytest.mark.parametrize(
    ("printed", "faults"),
    [
        ([3, 1, 2], []),
        ([1, 9, 3], ["draw 2 in f: expected 2, found 9."]),
        ([1, 2, 3, 3], ["draw 4 in f: expected 1, found 3."]),
        ([1, 2, 3, 3, 3], []),
        ([1, 2, 2, 2, 2], ["draw 3", "draw 4", "draw 5"]),
        ([1, 2, 3, 1, 9], ["draw 5 in f: expected 5, found 9."]),
    ],
)
def test_only_a_long_list_may_repeat_a_number_too_often(exact_to_four, printed, faults):
    found = list(draws.number_faults(said(drawn=list(map(row, printed))), [1, 2, 3, 1, 5, 6]))
    assert len(found) == len(faults)
    assert all(fault in text for fault, text in zip(faults, found, strict=True))


@pytest.mark.parametrize(
    ("ids", "faults"),
    [("1231", 0), ("1233", 2), ("12333", 0), ("12339", 1), ("1237", 1), ("78", 0)],
)
def test_a_card_examined_must_be_drawn_as_often_unless_the_list_is_long(exact_to_four, ids, faults):
    cards = {str(n): row(n).card for n in range(10)}
    cards |= {"7": CardId("lake", "2001-1-7"), "8": CardId("lake", "1-8")}
    drawn = [row(n).card for n in (1, 2, 3, 1, 5)]
    assert len(list(draws.selected_card_faults(Published(cards=cards), "s", ids, drawn))) == faults


@pytest.mark.parametrize(
    ("ids", "listed", "faults"),
    [
        ("12", [1, 2, 3], []),
        ("123", [1, 2], []),
        ("19", [1, 2], ["CVR 9 is selected in s"]),
        ("129", [1, 3], ["CVR 3 is drawn in f"]),
        ("11", [1, 2, 3, 4], ["CVR 1 is selected in s"]),
        ("11", [1, 2, 3, 4, 5], []),
    ],
)
def test_the_shorter_of_selection_and_sheet_lies_within_the_longer(
    exact_to_four, ids, listed, faults
):
    found = draws.selection_faults("s", ids, said(drawn=list(map(row, listed))))
    assert [text.partition(" more")[0] for text in found] == faults


def test_rows_that_name_no_card_accuse_nobody():
    sheet = said(drawn=[row(1, imprint="")._replace(cvr_id="")])
    domain = draws.Domain({"lake": CountyManifest("m", "Lake", [("01", "07-A", 5)])})
    assert domain.card(2).imprint == "1-07-A-2"
    assert not list(draws.card_faults(Published(), sheet, [1], domain))
    assert not list(draws.selection_faults("s", ["1", "2"], sheet))


FIRST = pick("1", 1, 2221)


def attached(sheets, *statements, titles=(), ids=(), seed="1"):
    book = Workbook(list(statements), sheets, dict(titles))
    attach_sheets(Published(books=[book], selections={"s": {"Mayor": ids}}), seed)
    return [next((t for t, rows in sheets.items() if rows is s.drawn), None) for s in statements]


@pytest.mark.parametrize(
    ("sheets", "options", "title"),
    [
        ({"May": [row(1, 2)]}, {}, "May"),
        ({"Max": [row(1), row(2)]}, {}, None),
        ({"May": [row(1), row(2)], "x": [row(3)]}, {"titles": {"Mayor": "x"}}, "x"),
        ({"May": [row(1), row(2)], "x": [row(3, 2), row(4), row(FIRST)]}, {}, "x"),
        ({"May": [row(1), row(2)], "x": [row(3, 2), row(4), row(5)]}, {"ids": ["4"]}, "x"),
        ({"x": [row(FIRST), row(2)], "May": [row(FIRST, 2)]}, {}, "May"),
        ({"x": [row(pick("None", 1, 2221))]}, {"seed": None}, None),
        ({"May1": [row(1)], "May2": [row(1, 2), row(2)]}, {}, "May2"),
        ({"May1": [row(1, 2)], "May2": [row(1)]}, {}, "May2"),
    ],
)
def test_a_sheet_is_known_by_index_then_draws_name_length_and_counts(sheets, options, title):
    assert attached(sheets, said(audited=2, counts={2: 0, 1: 0}), **options) == [title]


def test_a_sheet_goes_to_one_targeted_contest():
    statements = said(targeted=False), said(cards=0), said()
    assert attached({"May": [row(1)]}, *statements) == [None, "May", None]


def test_a_workbook_with_as_many_rows_as_the_upload_has_lost_none():
    manifest = CountyManifest("m", "Lake", [("1", "1", 5), ("1", "2", 5)], File("m", b"binary"))
    found = Published(manifests=[manifest], batch_counts={"lake": manifest.counts})
    found.uploads = [Upload("lake", "00", 3, True, "")]
    assert "SHA-256" in check_manifests(found, Evidence(), Checklist("")).faults["lake"][0]
