"""A made-up audit in Colorado's formats, honest and altered."""

import pytest

from made_up_colorado import CARDS, CONTESTS, NUMBERS, SEED, check, made_up
from tallycheck.errors import InputError


@pytest.mark.parametrize("without", [(), ["results"], ["contest"], ["selection"], ["uploads"]])
def test_an_honest_audit_is_verified(without):
    answer = check(made_up(), without)
    assert (answer.verdict, answer.risk_limit_met) == ("verified", True)
    assert "all 23 draws" in answer.recomputed
    assert all(use["used"] for use in answer.files.values())


def test_the_finding_shows_its_working():
    (found,) = check(made_up()).contests
    county, batch, place = CARDS[NUMBERS[0] - 1]
    assert found.draws["rows"][0] == [1, NUMBERS[0], county, f"1-{batch}-{place}", "+1"]
    assert found.discrepancies["rows"] == [[county, f"1-{batch}-{place}", '"Ash"', "no vote", "+1"]]
    assert found.risk_curve[-1] == (23, found.p_value)
    assert f"{SEED},2" in found.explain(2)[0]


@pytest.mark.parametrize(
    ("name", "old", "new", "without"),
    [
        ("seed", "789", "788", []),
        ("seed", "789", "788", ["results"]),
        ("totals", "700", "701", []),
        ("contest", ",23,0,1,", ",23,0,0,", ["results", "readings"]),
        ("contest", ",23,", ",21,", []),
        ("contest", "Ash", "Birch", []),
        ("contest", ",1000,", ",1001,", ["results"]),
        ("El Paso", "Bin", "Basket", []),
        ("El Paso", "300", "299", ["uploads"]),
        ("El Paso", "B-2", "B-3", ["uploads"]),
        ("El Paso", "B-2", "B-3", ["uploads", "results"]),
        ("readings", '"""Ash""",YES', '"""Birch""",YES', []),
        ("readings", '"""Ash""",YES', '"""Birch""",YES', ["results"]),
        ("readings", ",,YES", ',"""Ash""",YES', []),
        ("readings", "YES", "NO", []),
        ("selection", "[", "[9999,9998,", ["readings", "El Paso"]),
        ("results", "Yes,1.4", "Yes,1.3", []),
        ("results", "Yes,1.4", "No,1.4", []),
        ("results", "no data", "2", ["readings"]),
    ],
)
def test_an_alteration_is_caught(name, old, new, without):
    texts = made_up()
    if name == "selection":  # in place of a card that was drawn
        old += f"{min(NUMBERS)},"
    assert old in texts[name]
    texts[name] = texts[name].replace(old, new, 1)
    answer = check(texts, without).as_json()
    assert answer["verdict"] == "mismatch"
    assert not answer["risk_limit_met"]


def test_an_earlier_file_is_stale_and_does_not_decide():
    texts = {"early": CONTESTS.format("in_progress", 0, 0, 19), **made_up()}
    answer = check(texts)
    assert (answer.verdict, answer.risk_limit_met) == ("verified", True)
    assert answer.remarks[0].startswith("early is stale")
    assert check(texts, ["contest", "results"]).contests[0].decision == "continue"


@pytest.mark.parametrize(("without", "lack"), [("seed", "the seed"), ("El Paso", "of El Paso")])
def test_what_is_missing_is_asked_for(without, lack):
    answer = check(made_up(), [without])
    assert answer.verdict == "incomplete"
    assert any(lack in missing["what"] for missing in answer.missing)


def test_a_typed_seed_is_used():
    assert check(made_up(), ["seed"], SEED).verdict == "verified"
    assert check(made_up(), ["seed"], SEED[1:]).verdict == "mismatch"


def test_windows_copies_are_the_same_files():
    texts = made_up()
    copies = {name: "\ufeff" + text.replace("\n", "\r\n") for name, text in texts.items()}
    assert "2 manifest hashes" in check(copies | {"results": texts["results"]}).recomputed


def test_a_spreadsheets_copy_of_a_manifest_is_read():
    texts = made_up()
    texts["El Paso"] = texts["El Paso"].replace(",", ";").replace("00;", "00.0;") + "Total;;;500\n"
    assert check(texts, ["uploads"]).verdict == "verified"


def test_bad_input_gets_one_message():
    texts = made_up()
    with pytest.raises(InputError, match="different elections"):
        check({**texts, "other": texts["contest"].replace("Mayor", "Clerk")})
    with pytest.raises(InputError, match="Add the contests"):
        check(texts, ["contest", "results"])
    with pytest.raises(InputError, match=r"contest: Row 2: .*many"):
        check({**texts, "contest": texts["contest"].replace("400", "many")})
