"""A made-up Arlo batch audit of one two-way contest, drawn with numpy and consistent_sampler."""

import csv
import io
from collections import defaultdict
from hashlib import sha256
from math import prod

import consistent_sampler
import numpy

SEED = "27182818284590452353"
COUNTIES = {
    "Elm Ridge": [
        (400, 262, 130),
        (350, 201, 141),
        (120, 88, 29),
        (500, 318, 170),
        (60, 31, 28),
        (90, 70, 18),
    ],
    "O'Lakes": [
        (300, 205, 90),
        (450, 270, 171),
        (80, 41, 37),
        (380, 250, 122),
        (260, 150, 104),
        (70, 52, 15),
    ],
}


def text(rows):
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(rows)
    return output.getvalue()


def votes(ash, birch):
    return f"Ash: {ash}; Birch: {birch}"


def tickets(key, count):
    cut = consistent_sampler.trim
    found = [cut(consistent_sampler.first_fraction(key, SEED), 18)]
    while len(found) < count:
        found.append(cut(consistent_sampler.next_fraction(found[-1]), 18))
    return found


def files(size=11, by_name=False, miscount=2):
    """By path. In the first batch drawn, the hand count moves `miscount` votes to Birch."""
    batches = {
        (county, f"Box {12 - n}"): batch
        for county, own in COUNTIES.items()
        for n, batch in enumerate(own)
    }
    keys = sorted(batches) if by_name else list(batches)
    ballots, ash, birch = map(sum, zip(*batches.values(), strict=True))
    bounds = {key: (n + a - b) / (ash - birch) for key, (n, a, b) in batches.items()}
    total = sum(bounds.values())
    random = numpy.random.default_rng(int(sha256(SEED.encode()).hexdigest(), 16))
    drawn = [keys[i] for i in random.choice(len(keys), size, p=[bounds[k] / total for k in keys])]
    drawn = keys if size >= len(keys) else drawn
    moved = defaultdict(int, {drawn[0]: miscount})
    p = prod((1 - 1 / total) / (1 - 2 * moved[k] / (ash - birch) / bounds[k]) for k in drawn)
    p = 0 if size >= len(keys) else p
    rows, counted = [], [0, 0]
    for key in sorted(set(drawn)):
        (n, a, b), m = batches[key], moved[key]
        listed = "Round 1: " + ", ".join(tickets(key, drawn.count(key)))
        change = [f"Ash: +{m}; Birch: -{m}", 2 * m] if m else ["", ""]
        rows.append([*key, n, listed, "Yes", votes(a, b), votes(a - m, b + m), *change])
        counted = [counted[0] + a - m, counted[1] + b + m]
    contest_head = "Contest Name,Targeted?,Number of Winners,Votes Allowed,Total Ballots Cast"
    round_head = "Round Number,Contest Name,Sample Size,Risk Limit Met?,P-Value,End Time"
    titles = ["Reported Results", "Audit Results", "Change in Results", "Change in Margin"]
    met = "Yes" if p <= 0.1 else "No"
    report = [
        ["######## CONTESTS ########"],
        [*contest_head.split(","), "Vote Totals", "Vote Totals from Batches"],
        ["Mayor", "Targeted", 1, 1, ballots, votes(ash, birch), votes(ash, birch)],
        ["######## AUDIT SETTINGS ########"],
        ["Audit Name", "Audit Type", "Audit Math Type", "Risk Limit", "Random Seed"],
        ["A made-up example", "BATCH_COMPARISON", "MACRO", "10%", SEED],
        ["######## ROUNDS ########"],
        [*round_head.split(","), "Audited Votes"],
        [1, "Mayor", size, met, round(min(1, p), 10), "2026-01-01", votes(*counted)],
        ["######## SAMPLED BATCHES ########"],
        [
            "Jurisdiction Name",
            "Batch Name",
            "Ballots in Batch",
            "Ticket Numbers",
            "Audited?",
            *titles,
        ],
        *rows,
    ]
    made = {"report.csv": text(report)}
    for county in COUNTIES:
        own = [(name, *batch) for (place, name), batch in batches.items() if place == county]
        folder = county.replace(" ", "-").replace("'", "-")
        made[f"manifests/{folder}/m.csv"] = text(
            [["Batch Name", "Number of Ballots"], *(r[:2] for r in own)]
        )
        made[f"totals/{folder}/t.csv"] = text(
            [["Batch Name", "Ash", "Birch"], *((r[0], *r[2:]) for r in own)]
        )
    return made
