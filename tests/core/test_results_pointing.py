import json
import subprocess
import sys

import pytest

import tallycheck
from helpers import ROOT
from tallycheck import InputError

ALAMOSA = "co_Alamosa_2008_Official_Primary_Election_Results.xls"
DAVIS = "ut_2008_Primary_Election_Davis_UT_sovc_p2008.xlsx"
DAGGETT = "ut_2008_General_Election_Daggett.2008.SOVC.xls"
DELTA = "co_Delta_2006_General_Election_Precinct_Totals.xls"
PROWERS = "co_Prowers_2004_Primary_Abstract.xls"
WASHINGTON = "co_Washington_2008_Primary_Election_Republican_Abstract.xls"
PARK = "co_Park_2016_Park_County_CO_precinct_level_election_results.xlsx"
DELTA_CONGRESS = {"Scott Tipton": 5343, "John Salazar": 5528, "Bert L. Sargent": 330}
DOUBLED = "Ann,30,12,42\nBo,20,9,29\n"


def point(path, cells, **more):
    flags = dict(zip(("name_cells", "vote_cells", "office_cells"), cells.split(), strict=False))
    return tallycheck.results(path, **flags, **more)


def votes(contest):
    return {row["name"]: row["votes"] for row in contest["candidates"]}


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "results.csv").write_text(text)
        return tmp_path / "results.csv"

    return write


# Each expected figure is one that the county printed as a total.
@pytest.mark.parametrize(
    ("file", "cells", "office", "expected"),
    [
        (DELTA, "A V A", "Rep U.S. Congress", DELTA_CONGRESS),
        (DELTA, "A B:U A", "Rep U.S. Congress", DELTA_CONGRESS),
        (DELTA, "A B:V A", "Rep U.S. Congress", DELTA_CONGRESS),
        (ALAMOSA, "A B:K A", "United States Senator", {"Mark Udall - Democrat": 784}),
        (PROWERS, "A L B:C", "REP, U S SENATOR", {"BOB SCHAFFER": 527, "PETE COORS": 615}),
        (DAVIS, "F2:Q2 1118 1", "State Treasurer", {"Ellis, Richard K": 5750}),
        (DAVIS, "F2:Q2 3:1112 1", "State Senate 23", {"Liljenquist, Dan": 4030}),
        (DAGGETT, "E3:L3,E52:M52 46,65 2,51", "U.S. President", {"Obama, B.": 131}),
        (DAGGETT, "E3:L3,E52:M52 46,65 2,51", "US Congress D2", {"Mathesom, J.": 69}),
        (WASHINGTON, "A13 K14,K17,K20 A12", "UNITED STATES SENATOR", {"Bob Schaffer": 944}),
        ("pa_2014_LEHIGH_PA.xlsx", "A172,H172 D329,K329", "", {"Wolf, Tom": 44658}),
        ("ut_2010_General_Election_Sevier.XLS", "A160:A161 B", "", {"For": 3734, "Against": 1909}),
        ("pa_2014_FORRESTPA.xlsx", "A B:J A", "GOVERNOR/LIEUTENANT GOVERNOR", {"SCATTERED": 12}),
    ],
)
def test_real_files_are_read_where_one_points(public, file, cells, office, expected):
    contests = point(public / "county-results" / file, cells)["contests"]
    (contest,) = [held for held in contests if held["name"] == office]
    assert expected.items() <= votes(contest).items()
    assert not contest["doubts"]


def test_a_later_sheet_gives_the_same_by_precinct_as_by_its_total(public):
    path = public / "county-results" / PARK
    parts, total = (
        point(path, f"F4:H4 {rows} A2", sheet="2")["contests"][0] for rows in ("7:19", "20")
    )
    assert votes(parts) == votes(total)
    assert parts["winners"][0].startswith("Donald J. Trump")


def test_a_printed_report_whose_columns_drift(public):
    path = public / "county-results" / "pa_2014_snyder_pa.xlsx"
    governor = point(path, "A B:N A", first_count=True, contest="governor")["contests"][0]
    assert (len(votes(governor)), governor["seats"]) == (3, 1)
    assert governor["total"] == governor["set_aside"][0]["votes"] > 9000  # the precincts' totals


@pytest.mark.parametrize(
    ("file", "cells"),
    [(DAVIS, "F2:Q2 3:1118 1"), ("co_Cheyenne_Cheyenne_County_Abstract_2012_final.xls", "B H A")],
)
def test_real_totals_counted_twice_and_parties_run_together_are_questions(public, file, cells):
    contests = point(public / "county-results" / file, cells)["contests"]
    assert all(held["doubts"] and not held["winners"] for held in (contests[0], contests[2]))


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        (DOUBLED, "A B:D"),
        ("Name,P1,P2,Total\nAnn,30,12,42\nBo,20,9,92\n", "A B:D"),
        ("Ann,30\nBo,\nCy,4\n", "A B"),
        ("Ann,hidden\nBo,9\nCy,4\n", "A1:A3 B"),
        ("Ann,30\n,50\nCy,4\n", "A B"),
        ("Mayor\nAnn,3\nClerk\nBo,4\nMayor\nCy,5\n", "A B A"),
    ],
)
def test_a_doubt_gives_no_winner_until_it_is_accepted(table, text, cells):
    found = point(table(text), cells)
    asked = found["contests"][0]
    assert (asked["winners"], asked["margin"]) == ([], None)
    assert asked["own_totals"] != "agree"
    assert any(asked["doubts"][0] in warning for warning in found["warnings"])
    assert "A1" in found["first_rows"][1]
    accepted = point(table(text), cells, accept=True)["contests"][0]
    assert accepted["winners"]
    assert accepted["changes"]
    assert not accepted["doubts"]


def test_tables_side_by_side_and_turned(table):
    rows = [["Mayor", "", "Clerk", ""], ["Ann", "5", "Cy", "1"], ["Bo", "3", "Di", "2"]]
    expected = {"Mayor": {"Ann": 5, "Bo": 3}, "Clerk": {"Cy": 1, "Di": 2}}
    for grid, cells in ((rows, "A,C B,D A,C"), (zip(*rows, strict=True), "1,3 2,4 1,3")):
        found = point(table("\n".join(map(",".join, grid))), cells)
        assert {held["name"]: votes(held) for held in found["contests"]} == expected


def test_a_hidden_count_names_its_cell_and_can_be_corrected(table):
    path = table("Ann,30\nBo,***\n")
    with pytest.raises(InputError, match="B2"):
        point(path, "A B")
    assert point(path, "A B", set={"Bo": 31})["contests"][0]["winners"] == ["Bo"]


@pytest.mark.parametrize("cells", ["A", "A B0", "A B:3", "A B:C:D", "A ZZZZ", "A Z", "A é", "B B"])
def test_cells_that_give_nothing_are_refused(table, cells):
    with pytest.raises(InputError):
        point(table(DOUBLED), cells)


def test_the_command_shows_the_rows_and_the_flags_that_then_work(table):
    def run(*flags):
        command = [sys.executable, "-m", "tallycheck", "results", path, *flags]
        return subprocess.run(command, capture_output=True, text=True, cwd=ROOT / "py", check=False)

    path = table(DOUBLED)
    refused = run("--name-cells", "A")
    assert refused.returncode == 2
    assert 'A2 "Bo"' in refused.stderr
    assert "--office-cells" in refused.stderr
    found = json.loads(run("--name-cells", "A", "--vote-cells", "D", "--format", "json").stdout)
    assert votes(found["contests"][0]) == {"Ann": 42, "Bo": 29}


def test_a_ranked_contest_has_no_winner_and_a_required_share_decides(shared, tmp_path):
    case, path = shared / "cases" / "results" / "nist_results_rcv.xml", tmp_path / "results.xml"
    assert [contest["winners"] for contest in tallycheck.results(case)["contests"]] == [[], []]
    # The case calls the bond's choices Ann and Bob, which leaves open who needs the share.
    path.write_bytes(case.read_bytes().replace(b"Ann", b"Yes").replace(b"Bob", b"No"))
    found = tallycheck.results(path)
    mayor, bond = (next(c for c in found["contests"] if n in c["name"]) for n in ("Mayor", "Bond"))
    assert (mayor["ranked"], mayor["winners"], mayor["margin"]) == (True, [], None)
    assert votes(bond)["Yes"] > votes(bond)["No"]
    assert (bond["needs"], bond["needed_by"], bond["winners"]) == ("2/3", "Yes", ["No"])
