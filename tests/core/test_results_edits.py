import pytest

import tallycheck
from tallycheck.cli.arguments import main
from tallycheck.commands.results import review_results
from tallycheck.errors import InputError
from tallycheck.files.tables.reader import File

PLAIN = "Candidate,Votes\nAnn Lee,400\nAnn B. Lee,150\nBo Ray,500\nUndervotes,7\n"
PLACES = (
    "precinct,office,candidate,votes\nA,Mayor,Ann,310\nA,Mayor,Bo,205\nB,Mayor,Ann,120\n"
    "B,Mayor,Bo,333\nC,Mayor,Ann,430\nC,Mayor,Bo,538\n"
)


@pytest.fixture
def read(tmp_path):
    def first_contest(text, **flags):
        (tmp_path / "r.csv").write_text(text)
        found = tallycheck.results(tmp_path / "r.csv", **flags)["contests"][0]
        return found | {"votes": {c["name"]: c["votes"] for c in found["candidates"]}}

    return first_contest


@pytest.mark.parametrize(
    ("flags", "winners", "margin"),
    [
        ({}, ["Bo Ray"], 100),
        ({"merge": {"ann b lee": "Ann Lee"}}, ["Ann Lee"], 50),
        ({"drop": "Bo Ray"}, ["Ann Lee"], 250),
        ({"set": ["Bo Ray=400"]}, [], 0),
        ({"skip_rows": "2-3"}, ["Bo Ray"], None),
        ({"keep": ["Undervotes"], "skip_rows": "2,3"}, ["Bo Ray"], 493),
    ],
)
def test_edits_change_the_outcome_and_are_listed(read, flags, winners, margin):
    found = read(PLAIN, **flags)
    assert (found["winners"], found["margin"]) == (winners, margin)
    assert bool(found["changes"]) == bool(flags)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"drop": ["Cy"]}, "No choice is named"),
        ({"keep": ["Bo Ray"]}, "No name that was set aside"),
        ({"merge": ["Bo Ray=Cy"]}, "No contest has both"),
        ({"merge": ["Bo Ray=bo ray"]}, "itself"),
        ({"set": ["Bo Ray"]}, "NAME=VOTES"),
        ({"set": ["Bo Ray=-4"]}, "The votes for"),
        ({"skip_rows": "99"}, "Row 99"),
        ({"keep_rows": "5"}, "use --keep"),
    ],
)
def test_an_edit_that_cannot_be_made_is_refused(read, flags, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN, **flags)


def test_dropping_a_row_does_not_turn_a_total_into_a_place(read):
    assert read(PLACES)["total_rows"] == [6, 7]
    assert read(PLACES, skip_rows="2")["votes"] == {"Ann": 120, "Bo": 538}
    assert read(PLACES, keep_rows="6")["votes"] == {"Ann": 860, "Bo": 1076}


def test_a_bad_figure_spoils_its_contest_until_it_is_mended(read):
    text = PLAIN.replace("500", "5OO")
    with pytest.raises(InputError, match="Row 4"):
        read(text, drop=["Ann Lee"])
    with pytest.raises(InputError, match="Row 4"):
        read(text, merge=["Bo Ray=Ann Lee"])
    assert read(text, set={"Bo Ray": 500})["margin"] == 100
    assert read(PLAIN.replace("500", ""), blank_as_zero=True)["votes"]["Bo Ray"] == 0


def test_a_figure_is_corrected_in_one_contest_only(read):
    text = "office,candidate,votes\nQ1,Yes,5\nQ1,No,3\nQ10,Yes,9\nQ10,No,1\n"
    with pytest.raises(InputError, match="in 2 contests"):
        read(text, set=["Yes=7"])
    assert read(text, set=["Yes=7"], contest="Q1")["margin"] == 4


def test_the_command_prints_guesses_and_changes(tmp_path, capsys):
    (tmp_path / "r.csv").write_text(PLACES)
    assert main(["results", str(tmp_path / "r.csv"), "--set", "Bo=1", "--skip-rows", "2"]) == 0
    printed = capsys.readouterr().out
    for words in ("Winning: Ann (margin 119", "Guess: ", "Your change: Row 2", "totals agree"):
        assert words in printed


def test_xml_that_holds_no_results_is_reviewed_as_a_problem():
    assert review_results(File("r.xml", b"<ElectionResult/>"), None, {})["problem"]
