"""Results as voting systems write them, mostly in whole files that counties published."""

import pytest

from tallycheck.files.results.reported import read_results
from tallycheck.files.tables.reader import File


def read(path, change=lambda data: data):
    return read_results(File(path.name, change(path.read_bytes()))).contests


def text(lines):
    return read_results(File("results.csv", "\n".join(lines).encode())).contests


@pytest.mark.parametrize(
    ("name", "choice", "votes", "contests"),
    [
        ("pa_2014_snyder_pa.xlsx", "WOLF/STACK (DEM)", 3982, 5),
        ("pa_2014_INDIANA_PA.xlsx", "TOM CORBETT (REP)", 12195, 7),
        ("pa_2014_centre*", "TOM WOLF", 22393, 7),
        ("pa_2016_Warren*", "PAT TOOMEY REP", 12130, 8),
        ("ut_2008_Primary*_p2008.xlsx", "Walker, Mark", 3594, 5),
        ("ut_2014*Garfield*", "CHRIS STEWART", 1312, 27),
        ("ut_2018*Uintah*", "REP MITT ROMNEY", 7946, 23),
        ("ut_2024*Beaver*", "DONALD J. TRUMP / JD VANCE", 2781, 21),
    ],
)
def test_a_county_file_is_read_unaided(public, name, choice, votes, contests):
    found = read(next((public / "county-results").glob(name)))
    (contest,) = [contest for contest in found if choice in contest.votes]
    assert (contest.votes[choice], contest.doubts, len(found)) == (votes, [], contests)


@pytest.mark.parametrize("name", ["pa_2018_general_Indiana*", "ut_2014*Duchesne*"])
def test_a_file_that_does_not_mark_its_contests_asks(public, name):
    assert all(contest.doubts for contest in read(next((public / "county-results").glob(name))))


@pytest.mark.parametrize(
    ("name", "votes"),
    [
        ("ballot_name_and_total.csv", [[670, 530]]),
        ("candidate_votes_beside_total_votes.csv", [[670, 530, 10]]),
        ("code_column_as_candidate.csv", [[670, 530]]),
        ("summary_and_precinct_sheets.xlsx", [[670, 530]]),
        ("dominion_summary_report.xlsx", [[320, 280], [410, 150], [460, 421], [500, 300]]),
        ("primary_same_title_two_parties.xlsx", [[134, 120], [460, 421]]),
    ],
)
def test_a_small_case(shared, name, votes):
    found = read(shared / "cases/results" / f"results_{name}")
    assert [list(contest.votes.values()) for contest in found] == votes
    assert not any(contest.doubts for contest in found)


def test_nist_says_how_a_contest_is_won(shared):
    path = shared / "cases/results/nist_results_rcv.xml"
    mayor, bond = read(path)
    assert (mayor.ranked, mayor.seats, bond.ranked, bond.needs) == (True, 1, False, "2/3")
    _, bond = read(path, lambda data: data.replace(b"2/3", b"most of them"))
    assert bond.doubts
    assert not bond.needs


def test_a_threshold_is_needed_by_yes_wherever_it_is_listed(shared):
    path = shared / "cases/results/nist_results_rcv.xml"
    _, bond = read(path, lambda data: data.replace(b"Ann", b"No").replace(b"Bob", b"Yes"))
    assert (list(bond.votes.items()), bond.doubts) == ([("Yes", 400), ("No", 600)], [])


def test_a_lost_line_of_a_printed_report_asks():
    lines = ["PRECINCT REPORT", "RUN DATE:11/04/14", "0001 NORTH", "VOTES PERCENT", "MAYOR"]
    lines += ["VOTE FOR 1", "ADA PINE . . . 50 50.00", "BO REED . . . 30 30.00"]
    assert text(lines)[0].doubts
    assert not text([*lines, "CY MOSS . . . 20 20.00"])[0].doubts
    side_by_side = "YES . . . 5 50.00 NO . . . 5 50.00"
    assert text([*lines, "CY MOSS . . . 20 20.00", "", "BOND", side_by_side])[0].doubts


def test_a_gems_total_that_is_not_its_parts_asks():
    def rows(last):
        runs = [("Race Statistics", "Number of Precincts", (1, 1, 1))]
        runs += [("MAYOR", "Ada Pine", (5, 7, 12)), ("MAYOR", "Bo Reed", (1, 2, last))]
        return [f"9,10,North,{race},,NP,{name},,NP,{n}" for race, name, run in runs for n in run]

    assert [(c.votes, c.doubts) for c in text(rows(3))] == [({"Ada Pine": 12, "Bo Reed": 3}, [])]
    assert text(rows(4))[0].doubts


@pytest.mark.parametrize("south", ["20,10", "****,****"])
def test_dominions_first_town_is_not_taken_for_the_county(south):
    def row(place, votes=","):
        return f"{place},,{place},{votes}"

    rows = ["Mayor (Vote for 1)", "Precinct,Times Cast,Precinct,Ada Pine,Bo Reed"]
    rows += [row("North"), row("N1", "50,70"), row("North - Total", "50,70")]
    rows += [row("South"), row("S1", south), row("South - Total", south)]
    (contest,) = text([*rows, row("Precinct - Total", "70,80")])
    assert (contest.votes, contest.doubts) == ({"Ada Pine": 70, "Bo Reed": 80}, [])
