"""A made-up audit in Colorado's formats, honest and altered."""

import io
from hashlib import sha256

import openpyxl
import pytest

from tallycheck.errors import InputError
from tallycheck.files.colorado.exports import Reading, Statement
from tallycheck.files.tables.reader import File
from tallycheck.verify.colorado import risk
from tallycheck.verify.colorado.audit import is_colorado, verify_colorado
from tallycheck.verify.colorado.votes import discrepancy
from tallycheck.verify.evidence import Evidence

SEED = "01234567890123456789"
# Not in sorted order, and Broomfield comes last.
BATCHES = {"El Paso": [("B-2", 300), ("A-1", 200)], "Broomfield": [("7", 0), ("3", 500)]}
CARDS = [(c, b, k + 1) for c, rows in BATCHES.items() for b, size in rows for k in range(size)]
NUMBERS = [1 + int(sha256(f"{SEED},{k}".encode()).hexdigest(), 16) % 1000 for k in range(1, 24)]
CONTESTS = (
    "contest_name,audit_reason,random_audit_status,winners_allowed,ballot_card_count,winners,"
    "min_margin,risk_limit,audited_sample_count,two_vote_over_count,one_vote_over_count,"
    "one_vote_under_count,two_vote_under_count,other_count,gamma,optimistic_samples_to_audit\n"
    'Mayor,state_wide_contest,{},1,1000,"""Ash""",400,0.03,{},0,{},0,0,0,1.03905,{}\n'
)


def made_up():
    files = {
        "contest": CONTESTS.format("risk_limit_achieved", 23, 1, 22),
        "seed": f"seed\n{SEED}\n",
        "selection": f'min_margin,contest_name,contest_cvr_ids\n400,Mayor,"{sorted(NUMBERS)}"\n',
        "totals": "county_name,contest_name,choice,votes\nEl Paso,Mayor,Ash,700\n"
        "Broomfield,Mayor,Birch,300\nBroomfield,Mayor,Cedar,WITHDRAWN\n",
        "uploads": "name,type,status,computed_hash\n",
        "readings": "county_name,contest_name,imprinted_id,choice_per_voting_computer,"
        "audit_board_selection,consensus,cvr_id\n",
        "results": "Contest,targeted,Risk Limit met?,Risk measurement %,Audit Risk Limit %,disc +2,"
        "disc +1,disc -1,disc -2,gamma,audited sample count,ballot count,min margin\n"
        "Mayor,Yes,Yes,1.4,3.0,0,1,0,0,1.03905,23,1000,400\n\n"
        "Mayor,No data\ncounty,imprinted id,scanner id,batch id,record id,db id,discrepancy,"
        "random number\n",
    }
    for county, rows in BATCHES.items():
        lines = [f"{county.upper()},01,{batch},{size},Bin\n" for batch, size in rows]
        files[county] = "County,a,b,c,d\n" + "".join(lines)
        digest = sha256(files[county].encode()).hexdigest().upper()
        files["uploads"] += f"{county},manifest,IMPORTED,{digest}\n"
    for number in NUMBERS:
        county, batch, place = CARDS[number - 1]
        board, size = ("", 1) if number == NUMBERS[0] else ('"""Ash"""', "no data")
        files["readings"] += f'{county},Mayor,1-{batch}-{place},"""Ash""",{board},YES,{number}\n'
        files["results"] += f"{county},x,1,{batch},{place},{number},{size},{number}\n"
    return files


def as_workbook(text):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for sheet, rows in zip(
        [book.active, book.create_sheet("May")], text.split("\n\n"), strict=True
    ):
        for row in [*rows.splitlines(), "End of worksheet"]:
            sheet.append(row.split(","))
    book.save(output)
    return output.getvalue()


def as_files(texts):
    return [File(n, as_workbook(t) if n == "results" else t.encode()) for n, t in texts.items()]


def check(texts, without=(), seed=None):
    files = [file for file in as_files(texts) if file.name not in without]
    return verify_colorado(files, Evidence(seed=seed))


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


def test_files_are_told_by_content():
    told = {file.name for file in as_files(made_up()) if is_colorado([file])}
    assert told == {"contest", "selection", "uploads", "readings", "results"}


def test_bad_input_gets_one_message():
    texts = made_up()
    with pytest.raises(InputError, match="different elections"):
        check({**texts, "other": texts["contest"].replace("Mayor", "Clerk")})
    with pytest.raises(InputError, match="Add the contests"):
        check(texts, ["contest", "results"])
    with pytest.raises(InputError, match=r"contest: Row 2: .*many"):
        check({**texts, "contest": texts["contest"].replace("400", "many")})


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
    assert discrepancy(Reading(*texts, True, "", ""), statement(), frozenset(candidates)) == size
