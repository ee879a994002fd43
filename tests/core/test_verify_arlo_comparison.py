"""Arlo's ballot-comparison reports: the published ones, and a made-up one."""

import json
from collections import Counter
from itertools import islice

import pytest

from made_up_arlo import SEED, draws, text_of
from tallycheck.commands import verification
from tallycheck.files.tables.reader import File
from verifying import failures, has, verify

CASES = [
    "inyo-2020-11",
    "snapshots/ballot_comparison_two_rounds-8",
    "snapshots/ballot_comparison_two_rounds-11",
    "snapshots/standardize_contest_names-2",
]
MANIFEST = "Tabulator,Batch Name,Number of Ballots\nT,1,100\n"
MANIFESTS = [(place, f"{place}.csv", MANIFEST) for place in ("East", "St. Ann")]


def made_up():
    """30 draws from 200 ballots, with a margin of 80. The first ballot was read as blank."""
    ballots = [((place, "T", "1"), n) for place, *_ in MANIFESTS for n in range(1, 101)]
    drawn = {}
    for ticket, ballot in islice(draws(SEED, ballots), 30):
        drawn.setdefault(ballot, []).append(ticket)
    blanks = len(next(iter(drawn.values())))
    p_value = (1 - 80 / (2.0781 * 200)) ** 30 / (1 - 1 / 2.0781) ** blanks
    heads = [
        "Contest Name,Targeted?,Number of Winners,Votes Allowed,Total Ballots Cast,Vote Totals",
        "Audit Type,Audit Math Type,Risk Limit,Random Seed,Online Data Entry?",
        "Round Number,Contest Name,Targeted?,Sample Size,Risk Limit Met?,P-Value,Audited Votes",
        "Jurisdiction Name,Tabulator,Batch Name,Ballot Position,Ticket Numbers: Mayor,Audited?,"
        "CVR Result: Mayor,Audit Result: Mayor,Change in Margin: Mayor",
    ]
    bodies = {
        "CONTESTS": [["Mayor", "Targeted", 1, 1, 200, "Ash: 140; Birch: 60"]],
        "AUDIT SETTINGS": [["BALLOT_COMPARISON", "SUPERSIMPLE", "10%", SEED, "Yes"]],
        "ROUNDS": [
            [1, "Mayor", "Targeted", 30, "Yes", f"{p_value:.10f}", f"Ash: {30 - blanks}; Birch: 0"]
        ],
        "SAMPLED BALLOTS": [
            [*batch, position, f"Round 1: {', '.join(own)}", "AUDITED", "Ash"]
            + (["Ash", ""] if index else ["BLANK", 1])
            for index, ((batch, position), own) in enumerate(drawn.items())
        ],
    }
    rows = []
    for head, (name, body) in zip(heads, bodies.items(), strict=True):
        rows += [[f"######## {name} ########"], head.split(","), *body]
    return text_of(rows)


REPORT = made_up()


@pytest.mark.parametrize("case", CASES)
def test_published_reports_give_the_right_answers(public, case):
    folder = public / "arlo-comparison"
    right = json.loads((folder / "answers.json").read_text())["cases"][case]["values"]["contests"]
    manifests = [("", path.name, path.read_text()) for path in (folder / case).glob("manifests/*")]
    answer = verify((folder / case / "report.csv").read_text(), manifests)
    assert not failures(answer)
    assert answer["verdict"] == ("verified" if "two_rounds" in case else "incomplete")
    assert bool(answer["caveats"]) == case.endswith("rounds-11")
    assert [contest["name"] for contest in answer["contests"]] == list(right)
    for contest in answer["contests"]:
        rounds, figures = right[contest["name"]]["rounds"], dict(contest["figures"])
        assert contest["p_value"] == pytest.approx(rounds[-1].get("p"))
        assert (contest["decision"] == "confirm") == rounds[-1].get("met", False)
        found = {row[1]: str(row[-1]) for row in contest["discrepancies"]["rows"]}
        assert Counter(found.values()) == right[contest["name"]]["discrepancies"]
        for round_ in rounds if contest["targeted"] else []:
            size = figures[f"Suggested size, round {round_['round']}"]
            assert size == str(round_["suggested_size"])


def test_an_honest_report_is_consistent():
    answer = verify(REPORT, MANIFESTS)
    assert (answer["verdict"], answer["risk_limit_met"]) == ("verified", True)
    assert "all 30 draws" in answer["recomputed"]
    assert len(answer["contests"][0]["draws"]["rows"]) == 30
    assert "manifest of East" in verify(REPORT)["missing"][-1]["what"]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (SEED, "7", "failed tickets:"),
        ("Ash: 140", "Ash: 139", "failed p-values: p-value"),
        ("1,1,200", "1,1,199", "failed ballots-cast: expected 200"),
        ("East,T,1,", "East,T,2,", "failed tickets:"),
        ("Yes,0.0", "Yes,0.00", "failed p-values: p-value"),
        ("30,Yes", "30,No", "failed p-values: expected Yes"),
        ("BLANK,1", "BLANK,", "failed discrepancies: expected 1"),
        ("AUDITED,Ash,Ash", "AUDITED,Birch,Ash", "failed discrepancies: expected -2"),
        ("AUDITED,Ash,Ash", "NOT_FOUND,Ash,Ash", "failed discrepancies: expected 2"),
        ("Birch: 0", "Birch: 1", "failed round-totals: Birch…expected 0"),
    ],
)
def test_an_altered_report_is_caught(old, new, fault):
    assert has(verify(REPORT.replace(old, new, 1), MANIFESTS), fault)


@pytest.mark.parametrize(
    ("row", "verdict"), [("1,101", "mismatch"), ("2,100", "mismatch"), ("1,50", "mismatch")]
)
def test_an_altered_manifest_is_caught(row, verdict):
    changed = ("East", "e.csv", MANIFEST.replace("1,100", row))
    assert verify(REPORT, [changed, MANIFESTS[1]])["verdict"] == verdict


def test_a_card_style_selection_needs_the_cast_vote_records():
    larger = [(place, name, f"{text}T,2,500\n") for place, name, text in MANIFESTS]
    answer = verify(REPORT.replace("SUPERSIMPLE", "CARD_STYLE_DATA"), larger)
    assert answer["verdict"] == "incomplete"
    assert has(answer, "unchecked ballot-draw:")


def test_folders_name_the_jurisdictions_of_dropped_manifests():
    files = [File("report.csv", REPORT.encode())]
    files += [File(f"east audit/{place}/m.csv", MANIFEST.encode()) for place in ("St-Ann", "East")]
    assert verification.verify(files, [], None, None, None)[0]["verdict"] == "verified"
