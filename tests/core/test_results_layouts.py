"""Each layout of reported results, from made-up files and from real ones."""

import io
import json
import zipfile

import openpyxl
import pytest

from helpers import ROOT
from tallycheck import InputError
from tallycheck.files.manifests.manifest import read_manifest
from tallycheck.files.results.reported import read_results
from tallycheck.files.results.wide import read_wide
from tallycheck.files.tables.reader import File

CASES = ROOT / "tests" / "cases"
MAYOR = {"Ada Quill": 500, "Bo Marsh": 220}


def case(name, **options):
    return read_results(File(name, (CASES / name).read_bytes()), **options)


def table(text):
    return File("r.csv", text.replace("|", "\n").encode())


def workbook(sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("|"):
            sheet.append(line.split(","))
    book.save(stream)
    return File("r.xlsx", stream.getvalue())


def votes(parsed):
    assert not any(contest.problem for contest in parsed.contests)
    return {contest.name: contest.votes for contest in parsed.contests}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("wide_by_batch.csv", {"": MAYOR}),
        ("wide_by_precinct.csv", {"": MAYOR}),
        ("wide_three_headers.csv", {"MAYOR": MAYOR, "LEVY": {"Yes": 430, "No": 290}}),
        ("detail.xml", {"Mayor": MAYOR}),
    ],
)
def test_small_cases(name, expected):
    assert votes(case(name)) == expected


def test_an_office_in_a_merged_cell():
    found = {n: list(v.values()) for n, v in votes(case("merged_office.xlsx")).items()}
    assert found == {"Mayor": [600, 400], "Clerk": [700, 300]}


def test_chosen_columns():
    parsed = case("title_mentions_ballots.csv", chosen={"candidate": "B", "votes": "C"})
    assert votes(parsed) == {"Mayor": {"Ada Quill": 520, "Bo Marsh": 410}}
    for name in ("wide_by_precinct.csv", "wide_by_batch.csv"):
        with pytest.raises(InputError, match="holds places"):
            case(name, chosen={"candidate": "A", "votes": "B"})


@pytest.mark.parametrize(
    ("name", "own_totals"),
    [
        ("ess_grand_2018.csv", "agree"),
        ("dominion_sovc_clear_creek_2018.xlsx", "agree"),
        ("clarity_detail_greenup_2014.xml", "agree"),
        ("clarity_spreadsheetml_pike_2024.xls", "agree"),
        ("nist_wyoming_2020.xml", "absent"),
        ("mineral_2018.xlsx", "absent"),
    ],
)
def test_real_files(public, name, own_totals):
    folder = public / "results"
    answer = json.loads((folder / "answers.json").read_text())[name]
    parsed = read_results(File(name, (folder / name).read_bytes()))
    found = [pair for contest in votes(parsed).values() for pair in contest.items()]
    for part, count in answer["votes"].items():
        assert next(n for choice, n in found if part in choice) == count
    assert not {choice for choice, _ in found} & set(answer["not_candidates"])
    # Grand County gives two districts one title, which only the candidates' parties betray.
    asked = [contest.name for contest in parsed.contests if contest.doubts]
    assert asked == (["UT HOUSE"] if "grand" in name else [])
    assert {c.own_totals for c in parsed.contests if not c.doubts} == {own_totals}
    with pytest.raises(InputError, match=r"looks like election results|XML"):
        read_manifest(File(name, (folder / name).read_bytes()))


def test_a_real_printed_report(public):
    file = File("r.csv", (public / "results" / "electionware_report_rich_2020.csv").read_bytes())
    found = votes(read_results(file))
    rows = [row.cells for row in file.sheets[0].rows]
    name = "REP SEAN D. REYES"
    assert found["Attorney General"][name] == sum(int(r[2]) for r in rows if r[0] == name)
    assert sum(sum(contest.values()) for contest in found.values()) == sum(
        int(r[2])
        for r in rows
        if len(r) == 3 and r[2].isdigit() and not r[0].startswith(("Reg", "Ballots", "Write-In T"))
    )


@pytest.mark.parametrize(
    "text",
    [
        "Precinct,Ada Quill,Bo Marsh,Gesamt|H,300,100,400|M,200,120,320|Kreis,500,220,720",
        "County,Ada Quill,%,Bo Marsh,%|H,300,75%,100,25%|M,200,62.5%,120,37.5%",
        "Batch,Ballots,Ada Quill,Bo Marsh|H,410,300,100|M,330,200,120",
        ",Ada Quill,,,Bo Marsh,,|Ward,Mail,Early,Total,Mail,Early,Total|H,100,200,300,60,40,100"
        "|M,150,50,200,120,,120",
        "County,Precinct,Ada Quill,Bo Marsh|F,1,100,50|F,2,200,50|F,Total,300,100|G,1,200,120"
        "|Total,,500,220",
    ],
)
def test_a_column_for_each_choice(text):
    assert votes(read_results(table(text))) == {"": MAYOR}


def test_a_title_gives_the_contest_and_its_seats():
    (contest,) = read_results(table("Council (Vote for 2)|Ward,A,B,C|1,5,4,3|2,1,1,1")).contests
    assert (contest.name, contest.seats) == ("Council", 2)


def test_a_summary_sheet_is_not_added_to_its_detail():
    head = "Precinct,Ada Quill,Bo Marsh"
    file = workbook({"Sum": f"{head}|All,500,220", "Detail": f"{head}|H,300,100|M,200,120"})
    assert votes(read_results(file)) == {"Sum": MAYOR, "Detail": MAYOR}


@pytest.mark.parametrize(
    "text",
    [
        "Batch,Ballots,Seal 1,Seal 2|A,50,7001,7002|B,40,7003,7004",
        "County,Tabulator,Batch,# of Ballots,Location|F,1,1,50,7|F,1,2,40,8",
        "Batch,Ballots,Shelf,Tag|A,50,701,9002|B,40,703,9004",
        "Fulton|Batch,Ballots,,Batch,Ballots|A,50,,C,30|B,40,,D,20",
        "Batch,Start,End,Count|A,1,50,50|B,51,90,40",
    ],
)
def test_a_manifest_is_named_as_one(text):
    with pytest.raises(InputError, match="looks like a ballot manifest"):
        read_results(table(text))


def test_precincts_across_the_top_do_not_become_candidates():
    with pytest.raises(InputError, match="choose them"):
        read_results(table("County,Candidate,Harbor,Mill|F,Ada,300,200|F,Bo,100,120"))


def test_counts_do_not_become_candidates():
    with pytest.raises(InputError, match="choose them"):
        read_results(table("Ada,Bo|300,100|200,120"))


def test_batch_totals_lose_unlabelled_sums_but_never_a_listed_batch():
    sheet = table("Batch,Al,Bo,Gesamt|A,300,100,400|B,200,120,320|Kreis,500,220,720").sheets[0]
    found = read_wide(sheet, {"A", "B"}.__contains__)
    assert [list(row.votes.values()) for row in found.rows] == [[300, 100], [200, 120]]
    assert (found.columns_left_out, len(found.warnings)) == (["Gesamt"], 2)
    assert len(read_wide(sheet, {"A", "Kreis"}.__contains__).rows) == 3


@pytest.mark.parametrize("last", ["C,3,2", "Cumulative,0,1"])
def test_a_small_unlisted_batch_is_not_lost_as_a_total(last):
    sheet = table(f"Batch,Al,Bo|A,1,1|B,2,1|{last}").sheets[0]
    assert len(read_wide(sheet, {"A", "B"}.__contains__).rows) == 3


@pytest.mark.parametrize("mail", ["100", "****"])
def test_dominion_with_counting_groups_and_districts(mail):
    rows = [
        *("County", "H", "Election Day,200,60", f"Drop Box,{mail},40", "Total,300,100"),
        *("M", "Election Day,150,100", "Drop Box,50,20", "Total,200,120"),
        *("Cumulative", "Cumulative,0,0", "Cumulative - Total,0,0", "County - Total,500,220"),
        *("District 1", "H", "Total,300,100", "District 1 - Total,300,100"),
    ]
    body = "|".join(f"{row.split(',')[0]},,,{row}" for row in rows)
    head = "Page: 2|Mayor (Vote for  1)|Precinct,Times Cast,,Precinct,Ada Quill,Bo Marsh"
    parsed = read_results(workbook({"Sheet2": f"{head}|{body}"}))
    assert (votes(parsed), parsed.contests[0].seats) == ({"Mayor": MAYOR}, 1)


def test_clarity_in_its_zip():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.write(CASES / "detail.xml", "detail.xml")
    assert votes(read_results(File("detailxml.zip", stream.getvalue()))) == {"Mayor": MAYOR}


def test_clarity_keeps_a_winner_with_half_and_says_when_parts_disagree():
    choices = "".join(
        f'<Choice text="{name}" totalVotes="{n}"><VoteType votes="200"/></Choice>'
        for name, n in [("Al", 200), ("Bo", 300), ("Cy", 500)]
    )
    xml = f'<ElectionResult><Contest text="M" voteFor="2">{choices}</Contest></ElectionResult>'
    (contest,) = read_results(File("d.xml", xml.encode())).contests
    assert (contest.votes["Cy"], contest.seats, contest.own_totals) == (500, 2, "disagree")


def nist(counts):
    units = [("S", "state", "C D"), ("C", "county", "P Q"), ("D", "county", "")]
    units += [("P", "precinct", ""), ("Q", "precinct", ""), ("H", "state-house", "P")]
    xml = "".join(
        "<VoteCounts><GpUnitId>{}</GpUnitId><Type>{}</Type><Count>{}</Count></VoteCounts>".format(
            *count.split()
        )
        for count in counts.split("|")
    )
    xml = (
        f"<Contest><ContestSelection>{xml}<Selection><Text>Yes</Text></Selection>"
        "</ContestSelection><ElectionDistrictId>S</ElectionDistrictId><Name>Levy</Name></Contest>"
    ) + "".join(
        f'<GpUnit ObjectId="{key}"><ComposingGpUnitIds>{parts}</ComposingGpUnitIds>'
        f"<Type>{kind}</Type></GpUnit>"
        for key, kind, parts in units
    )
    return read_results(File("n.xml", f"<ElectionReport>{xml}</ElectionReport>".encode()))


@pytest.mark.parametrize(
    "counts",
    [
        "S total 10|C total 7|D total 3|P total 4|Q total 3|H total 4",
        "C total 7|C early 5|C election-day 2|P total 4|D early 3",
        "C all 7|C early 5|C election-day 2|D early 3",
        "P absentee 6|P absentee-mail 5|P early 1|Q total 3|Q seats 1",
    ],
)
def test_nist_never_adds_a_total_to_its_parts(counts):
    assert votes(nist(counts)) == {"Levy": {"Yes": 10}}


def test_nist_refuses_areas_that_overlap():
    with pytest.raises(InputError, match="may overlap"):
        nist("C total 7|D total 3|H total 4")


def test_a_printed_report_is_read_unless_a_count_has_slipped():
    page = "Summary Results Report,,OFFICIAL|General|June 2|{}|Mayor|Vote For 1|,TOTAL|{}|"
    first = page.format("H", "Ada Quill,300|Bo Marsh,,100")
    parsed = read_results(table(first + page.format("M", "Ada Quill,200|Bo Marsh,120")))
    assert votes(parsed) == {"Mayor": MAYOR}
    with pytest.raises(InputError, match="printed Electionware report"):
        read_results(table(first + page.format("M", "Ada Quill,200|Bo Marsh|,120")))
