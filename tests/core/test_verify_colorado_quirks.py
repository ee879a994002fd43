"""What honest audits in Colorado really publish: odd names, rows, tables and missing cards."""

import json

import pytest

from made_up_colorado import NUMBERS, altered, check, made_up
from tallycheck.commands.verification import verify
from tallycheck.files.colorado import exports
from tallycheck.files.colorado.cells import choices
from tallycheck.files.tables.reader import File
from verifying import assert_says, ids, told

HONEST = made_up()
NAMES = [
    'Ada Pine "Skip"',
    '"Skip" Pine',
    'Ada "Skip" Pine',
    '"Skip"',
    'Ada "Skip", Jr.',
    "Bo, Sr.",
]


@pytest.mark.parametrize(
    "case", ["control", "nickname_last", "batch_on_two_rows", "list_of_targets"]
)
def test_each_published_case_has_its_right_answer(shared, case):
    name = f"published/colorado_{case}"
    right = json.loads((shared / "cases/answers.json").read_bytes())[name]["right"]
    files = [File(path.name, path.read_bytes()) for path in (shared / "cases" / name).iterdir()]
    answer, _ = verify(files, [], None, None, None)
    assert (answer["verdict"], answer["risk_limit_met"]) == (right["verdict"], True)
    assert {c["name"]: c["p_value"] for c in answer["contests"]} == pytest.approx(right["p_values"])
    assert [use["name"] for use in answer["files"] if not use["used"]] == (
        [right["not_used"]] if "not_used" in right else []
    )
    assert "file-readable" not in ids(answer)
    assert ("batch 1-3 on more than one row" in str(answer["remarks"])) == ("remark" in right)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("written", [json.dumps, '"{}"'.format])
def test_a_quoted_name_is_read_anywhere_in_a_list(name, written):
    for names in ([name], [name, "Cy"], ["Cy", name], ["Cy", name, "Di"], [name, *NAMES]):
        assert choices(",".join(map(written, names))) == set(names)


@pytest.mark.parametrize("name", NAMES)
def test_a_quoted_name_is_the_same_in_winners_totals_and_readings(name):
    cell = name.replace('"', '""')
    texts = {file: text.replace('""Ash""', f'""{cell}""') for file, text in HONEST.items()}
    texts["totals"] = texts["totals"].replace("Ash", f'"{cell}"')
    assert told(check(texts).as_json()) == []


@pytest.mark.parametrize(
    ("contests", "totals"),
    [
        ("2020/general/round_3/contest.csv", "2020/general/tabulate_county.csv"),
        ("2023/coordinated/round_2/contest.csv", "2023/coordinated/tabulateCounty.csv"),
        ("2024/general/round3/contest.csv", "2024/general/tabulateCounty.csv"),
        ("2025/round2/contest.csv", "2025/tabulateCountyPlurality.csv"),
    ],
)
def test_every_real_winner_is_a_choice_in_the_totals(public, contests, totals):
    contests, totals = (File(n, (public / "colorado" / n).read_bytes()) for n in (contests, totals))
    votes = exports.read_totals(totals).votes
    known = [said for said in exports.read_contests(contests) if said.name in votes]
    assert any('"' in winner for said in known for winner in said.winners)
    assert [w for said in known for w in said.winners if w not in votes[said.name]] == []


@pytest.mark.parametrize(
    ("rows", "counts", "is_fault"),
    [
        ([5, 5], [5], False),
        ([5, 5, 5], [5], False),
        ([5, 5], [5, 5], False),
        ([5, 5, 7], [5, 7], False),
        ([5, 7], [5], True),
        ([5, 5], [6], True),
    ],
)
def test_the_batch_counts_list_identical_rows_once(rows, counts, is_fault):
    lake = "County,Tabulator,Batch,Cards\n" + "".join(f"Lake,1,3,{n}\n" for n in rows)
    head = "county_name,scanner_id,batch_id,count_per_manifest\n"
    answer = check(altered(Lake=lake, counts=head + "".join(f"Lake,1,3,{n}\n" for n in counts)))
    assert answer.verdict == ("mismatch" if is_fault else "verified")
    assert_says(answer.remarks, "Lake's manifest has batch 1-3 on more than one row")


@pytest.mark.parametrize(
    "table",
    [
        "Targeted Contests\nCounty,Contest,Vote For,Lowest Winner\nEl Paso,Mayor,1,700\n",
        "County,Contest,Vote For,Lowest Winner\nEl Paso,Mayor,1,700\n",
        "County,Precinct,Registered,Ballots Cast\nEl Paso,1,900,500\nEl Paso,2,N/A,N/A\n",
        "county_name,round,audit_boards,ballots\nEl Paso,1,2,12\nBroomfield,1,2,11\n",
        "county,scanner_id,batch_id,record_id\nEl Paso,1,B-2,17\n",
    ],
)
def test_a_stray_table_is_not_taken_for_a_manifest(table):
    for without in ([], ["El Paso"]):
        answer = check(altered(stray=table), without)
        assert answer.checks == check(HONEST, without).checks
        assert "stray" not in answer.files


def test_a_manifest_with_its_published_hash_may_have_any_headings():
    odd = HONEST["El Paso"].replace("a,b,c", "Machine,Bundle,Sheets")
    digest = File("", odd.encode()).sha256
    uploads = HONEST["uploads"] + f"El Paso,manifest,IMPORTED,{digest}\n"
    assert check(altered(uploads=uploads, **{"El Paso": odd})).verdict == "verified"


def test_an_unreadable_manifest_matters_only_if_it_is_needed():
    texts = altered(cut=HONEST["El Paso"] + "El Paso,1,C-3\n")
    assert [check(texts, gone).verdict for gone in ([], ["El Paso"])] == ["verified", "incomplete"]


def first_card(contest, machine, consensus, record_type, time):
    """The audit's one discrepancy, of +1, is on the card whose row this replaces."""
    head, first, *rest = HONEST["readings"].splitlines()
    county, _, card = first.split(",")[:3]
    row = f"{county},{contest},{card},{machine},,{consensus},{NUMBERS[0]},{record_type},{time}"
    rows = [head + ",record_type,timestamp", row, *(line + ",uploaded,1" for line in rest)]
    return altered(readings="\n".join(rows))


@pytest.mark.parametrize(
    ("row", "size"),
    [
        (("Clerk", '"""Elm"""', "", "uploaded", 1), 1),
        (("Clerk", '"""Elm"""', "YES", "phantom_ballot", 1), 1),
        (("Mayor", '"""Birch"""', "", "uploaded", 1), 1),
        (("Mayor", '"""Ash"""', "", "uploaded", 1), 2),
        (("", "", "", "phantom_record", 1), 2),
        (("Clerk", '"""Elm"""', "YES", "uploaded", 1), 0),
        (("Clerk", '"""Elm"""', "NO", "uploaded", 1), 0),
    ],
)
def test_a_missing_card_counts_even_if_its_record_lacks_the_contest(row, size):
    answer = check(first_card(*row)).as_json()
    assert answer["verdict"] == ("verified" if size == 1 else "mismatch")
    rows = check(first_card(*row), ["results"]).contests[0].discrepancies["rows"]
    assert [found[-1] for found in rows] == ([f"+{size}"] if size else [])


def test_a_card_that_no_board_has_reached_is_not_a_discrepancy():
    answer = check(first_card("Mayor", '"""Birch"""', "", "uploaded", "")).as_json()
    assert_says(told(answer), "unchecked board-readings: 22…23")


def test_a_spreadsheet_may_add_points_to_scanners_and_batches():
    texts = altered(("Broomfield", ",01,3,500", ",1.0,3.0,500.0"))
    assert check(texts, ["uploads"]).verdict == "verified"
