"""Made-up audits of a realistic size."""

import random

from helpers import AT, SEED, Clerk, contest
from tallycheck.files.tables.csv_text import csv_text
from tallycheck.sampling import tickets
from tallycheck.sampling.manifest import Batch


def manifest_text(batches, size=100):
    return "Batch Name,Number of Ballots\n" + "".join(f"B-{n},{size}\n" for n in range(batches))


def long_audit(entries):
    """Still undecided after this many entries."""
    clerk = Clerk(contests=[contest(Yes=503_000, No=497_000)], ballots=10**6, risk="5%")
    actions = [
        {"type": "entry", "draw": n + 1, "readings": {"0": [int(n % 2 and n % 199 > 0)]}}
        for n in range(entries)
    ]
    clerk.desk.act(actions, AT, {})
    return clerk


def arlo_totals(method, winners, ballots, reported, rounds):
    """A report's rows down to its rounds, each (draws, limit met, p-value, votes)."""

    def votes(counts):
        return "; ".join(f"{name}: {count}" for name, count in counts.items())

    return [
        ["######## CONTESTS ########"],
        [
            "Contest Name",
            "Targeted?",
            "Number of Winners",
            "Votes Allowed",
            "Total Ballots Cast",
            "Vote Totals",
        ],
        ["C", "Targeted", winners, 1, ballots, votes(reported)],
        ["######## AUDIT SETTINGS ########"],
        ["Audit Type", "Audit Math Type", "Risk Limit", "Random Seed", "Online Data Entry?"],
        ["BALLOT_POLLING", method.upper(), "10%", SEED, "No"],
        ["######## ROUNDS ########"],
        [
            "Round Number",
            "Contest Name",
            "Targeted?",
            "Sample Size",
            "Risk Limit Met?",
            "P-Value",
            "Audited Votes",
        ],
        *([n, "C", "Targeted", *row, votes(counts)] for n, (*row, counts) in enumerate(rounds, 1)),
    ]


def arlo_report(batches, size=100, draws=1000):
    """An offline BRAVO report whose sample splits evenly, for `manifest_text(batches, size)`."""
    listed = [Batch(f"B-{n}", size, jurisdiction="County") for n in range(batches)]
    found = {}
    for ticket in tickets.draw(SEED, list(map(tickets.arlo_run, listed)), draws, replacement=True):
        found.setdefault((listed[ticket.run].name, ticket.position), []).append(
            tickets.trimmed(ticket.number)
        )
    total = batches * size
    reported, sampled = (
        {"a": total * 6 // 10, "b": total * 4 // 10},
        dict.fromkeys("ab", draws // 2),
    )
    return csv_text(
        [
            *arlo_totals("bravo", 1, total, reported, [(draws, "No", "1.0", sampled)]),
            ["######## SAMPLED BALLOTS ########"],
            ["Jurisdiction Name", "Batch Name", "Ballot Position", "Ticket Numbers: C"],
            *(
                ["County", *place, "Round 1: " + ", ".join(numbers)]
                for place, numbers in found.items()
            ),
        ]
    )


def cvr_lines(cards, contests=28):
    """A Dominion export with 8 identifying columns, and 4 for each contest."""
    titles = ",".join(f"Contest {n} (Vote For=1)" for n in range(contests) for _ in range(4))
    yield f"Made up,5.2\n{',' * 8}{titles}\n{',' * 7}{',A,B,C,D' * contests}\n"
    yield "CvrNumber,TabulatorNum,BatchId,RecordId,ImprintedId,CountingGroup,Precinct,BallotType\n"
    chance, marks = random.Random(1), ["1,0,0,0", "1,0,0,0", "0,1,0,0", "0,0,1,0", "0,0,0,0", ",,,"]
    votes = [",".join(chance.choices(marks, k=contests)) for _ in range(997)]
    for card in range(cards):
        batch, position = card // 200 + 1, card % 200 + 1
        yield f"{card + 1},1,{batch},{position},1-{batch}-{position},Mail,P,S,{votes[card % 997]}\n"
