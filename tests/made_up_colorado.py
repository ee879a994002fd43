"""A small honest audit in Colorado's formats."""

import io
from hashlib import sha256

import openpyxl

from tallycheck.files.tables.reader import File
from tallycheck.verify.colorado.audit import verify_colorado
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
    for number, rows in enumerate(text.split("\n\n")):
        sheet = book.create_sheet("May") if number else book.active
        for row in [*rows.splitlines(), "End of worksheet"]:
            sheet.append(row.split(","))
    book.save(output)
    return output.getvalue()


def as_files(texts):
    books = ("results", "state", "activity")
    return [
        File(n, as_workbook(t) if n.startswith(books) else t.encode()) for n, t in texts.items()
    ]


def altered(*changes, **added):
    """Each change is a file's name, a text in it, and what replaces that text once."""
    texts = made_up() | added
    for name, old, new in changes:
        assert old in texts[name]
        texts[name] = texts[name].replace(old, new, 1)
    return texts


def check(texts, without=(), seed=None, manifests=()):
    kept = {name: text for name, text in texts.items() if name not in without}
    return verify_colorado(as_files(kept), Evidence(manifests, seed=seed))
