"""Tables laid out by hand are read right, or are put to a person."""

import pytest

from tallycheck.files.results.reported import read_results
from tallycheck.files.tables.reader import File

WARDEN = {"Ada Pine": 670, "Bo Reed": 530}
CLERK = {"Cy Moss": 620, "Di Fern": 560}


def read(text, name="results.csv"):
    return read_results(File(name, text.encode()), may_be_mended=True).contests


def opened(path):
    return read_results(File(path.name, path.read_bytes())).contests


@pytest.mark.parametrize(
    ("name", "votes"),
    [
        ("precincts_across.csv", [WARDEN, CLERK]),
        ("office_as_heading_row.xlsx", [WARDEN, CLERK]),
        ("status_row_under_names.xlsx", [WARDEN | {"Cy Moss": 3}]),
        ("code_column_as_candidate.csv", [{"ADA PINE": 670, "BO REED": 530}]),
        ("dash_for_hidden_counts.csv", [{"ADA PINE": 674, "BO REED": 532}]),
    ],
)
def test_cases(public, name, votes):
    contests = opened(public.parent / "cases" / "results" / f"results_{name}")
    assert [contest.votes for contest in contests] == votes
    assert not any(contest.doubts or contest.problem for contest in contests)


def test_a_total_that_stands_for_hidden_counts_brings_a_warning(shared):
    path = shared / "cases" / "results" / "results_dash_for_hidden_counts.csv"
    found = read_results(File(path.name, path.read_bytes()))
    assert any("hidden" in notice for notice in found.source.notices)


@pytest.mark.parametrize(
    ("name", "votes"),
    [
        ("co_Summit_2010_primary_official_results.xls", {"Ken Buck": 514, "Jane Norton": 511}),
        ("co_Prowers_2004_Primary_Abstract.xls", {"BOB SCHAFFER": 527, "PETE COORS": 615}),
        ("co_Washington_2008_Primary_Election_Democratic_Abstract.xls", {"Mark Udall": 95}),
        (
            "pa_2014_dauphin_pa_2014.xlsx",
            {"Tom CORBETT (R": 39111, "Tom WOLF (D": 40376, "Write In (": 153},
        ),
        (
            "ut_2008_Primary_Election_Davis_UT_sovc_p2008.xlsx",
            {"Ellis, Richard K": 5750, "Walker, Mark": 3594},
        ),
    ],
)
def test_real_files(public, name, votes):
    contests = opened(public / "county-results" / name)
    assert votes in [contest.votes for contest in contests]
    assert not any(contest.doubts or contest.problem for contest in contests)


@pytest.mark.parametrize(
    "text",
    [
        "Precinct,Ada Pine,Bo Reed,Pct. 4\nNorth,300,200,7\nSouth,250,240,9",
        "Precinct,Ada Pine,Sure Code\nNorth,300,1000\nSouth,250,2003",
        ",Barnett,Howe,Total\nAda Pine,300,250,550\nBo Reed,200,240,440",
        "Precinct,Ada (DEM),Bo (DEM),Cy (REP)\nNorth,30,20,7\nSouth,25,24,9\nTotal,55,44,16",
        "Precinct,Ballots cast,Ada,Bo,Cy,Di\nNorth,50,30,20,41,8\nSouth,60,25,34,9,50",
        "Precinct,Ada,Bo\nNorth,300,200\nIsle,-,-\nSouth,250,240\nTotal,250,240",
        ",Pct 1,Pct 2,Total\nMayor\nAda,300,250,550\nBo,200,240,460\nCy,1,2,3\nDi,4,5,9",
        ",Pct 1,Pct 2\nMayor\nAda,300,250\nBo,200,240",
        "Candidate,Votes\nAda,300\nBo,200\nAda,250\nBo,240",
    ],
)
def test_an_unclear_table_is_a_question_and_its_totals_do_not_vouch_for_it(text):
    [contest] = read(text)
    assert contest.doubts
    assert contest.own_totals != "agree"


def test_a_candidate_without_figures_does_not_start_a_contest_in_silence():
    text = "Mayor\nAda,300\nBo\nCy,400\n\nSheriff\nDi,1\nEd,2\n\nCoroner\nFlo,3\nGus,4"
    assert [bool(contest.doubts) for contest in read(text)] == [True, True, False, False]


def test_a_misspelt_party_does_not_part_rivals_in_silence():
    text = "Mayor\nAda - Republican,300\nBo - Repubican,400\n\nSheriff\nDi - D,1\nEd - D,2"
    assert [bool(c.doubts) for c in read(text, "primary.csv")] == [True, True, False]


def test_measures_on_separate_pages_are_not_added():
    page = ",Question {0},\nPrecinct,Yes,No\nNorth,{0}0,7\nSouth,5,9\n"
    contests = read(page.format(1) + page.format(2))
    assert [contest.votes for contest in contests] == [{"Yes": 15, "No": 16}, {"Yes": 25, "No": 16}]


def test_votes_after_a_first_total_are_counted_and_each_total_is_compared():
    rows = "North,410,300\nSouth,260,230\nTotal,670,530\nMilitary,4,2\nTotal,674,532\n"
    (contest,) = read("Precinct,Ada Pine,Bo Reed\n" + rows)
    assert (list(contest.votes.values()), contest.own_totals) == ([674, 532], "agree")


def test_a_name_written_in_for_every_office_stays_a_choice():
    rows = ["Office,Precinct,Candidate,Votes"]
    for office in ("Mayor", "Clerk", "Judge"):
        rows += [f"{office},{place},Ann {office},{n}" for n, place in enumerate("ABC", 50)]
        rows += [f"{office},A,Harry Wilson,1"]
    assert [contest.votes["Harry Wilson"] for contest in read("\n".join(rows))] == [1, 1, 1]


@pytest.mark.parametrize(("again", "is_spoiled"), [(1, False), (90, True)])
def test_two_columns_of_one_name_are_added_only_if_they_hold_few_votes(again, is_spoiled):
    rows = f"Precinct,Ada Pine,Bo Reed,Cy,Cy\nNorth,410,300,1,0\nSouth,260,230,0,{again}\n"
    (contest,) = read(rows)
    assert bool(contest.problem) == is_spoiled
    assert is_spoiled or contest.votes["Cy"] == 2


@pytest.mark.parametrize(("second", "asks"), [(1200, True), (1199, False)])
def test_one_figure_for_every_candidate_may_be_the_contests_total(second, asks):
    (contest,) = read(f"Candidate,Total Votes\nAda Pine,1200\nBo Reed,{second}\n")
    assert bool(contest.doubts) == asks
