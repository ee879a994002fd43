"""A made-up batch audit in Arlo's format, to try the verifier on."""

from ..files.tables.reader import File

_REPORT = """\
######## CONTESTS ########
Contest Name,Targeted?,Number of Winners,Votes Allowed,Total Ballots Cast,Vote Totals,Vote\
 Totals from Batches
Mayor,Targeted,1,1,3060,Ash: 1938; Birch: 1055,Ash: 1938; Birch: 1055
######## AUDIT SETTINGS ########
Audit Name,Audit Type,Audit Math Type,Risk Limit,Random Seed
A made-up example,BATCH_COMPARISON,MACRO,10%,27182818284590452353
######## ROUNDS ########
Round Number,Contest Name,Sample Size,Risk Limit Met?,P-Value,End Time,Audited Votes
1,Mayor,11,Yes,0.062430464,2026-01-01,Ash: 1274; Birch: 681
######## SAMPLED BATCHES ########
Jurisdiction Name,Batch Name,Ballots in Batch,Ticket Numbers,Audited?,Reported Results,Aud\
it Results,Change in Results,Change in Margin
Elm Ridge,Box 10,120,"Round 1: 0.408702036097701612, 0.444660170453902472",Yes,Ash: 88; Bi\
rch: 29,Ash: 88; Birch: 29,,
Elm Ridge,Box 11,350,Round 1: 0.356170424296025006,Yes,Ash: 201; Birch: 141,Ash: 201; Birc\
h: 141,,
Elm Ridge,Box 12,400,"Round 1: 0.378498551039099153, 0.531225961107579349",Yes,Ash: 262; B\
irch: 130,Ash: 260; Birch: 132,Ash: +2; Birch: -2,4
Elm Ridge,Box 9,500,Round 1: 0.9293790995858853504,Yes,Ash: 318; Birch: 170,Ash: 318; Birc\
h: 170,,
O'Lakes,Box 12,300,"Round 1: 0.062422690997229018, 0.121853266676619500",Yes,Ash: 205; Bir\
ch: 90,Ash: 205; Birch: 90,,
O'Lakes,Box 7,70,Round 1: 0.505049457715215934,Yes,Ash: 52; Birch: 15,Ash: 52; Birch: 15,,
O'Lakes,Box 8,260,"Round 1: 0.330390544561618831, 0.9244619287726429668",Yes,Ash: 150; Bir\
ch: 104,Ash: 150; Birch: 104,,
"""
# By county: each batch's ballots, and its votes for Ash and for Birch.
_BATCHES = {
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
# The twin's hand count found 40 more votes for Birch in one batch, which its p-value ignores.
_ALTERATION = "Ash: 205; Birch: 90,,", "Ash: 165; Birch: 130,Ash: +40; Birch: -40,80"


def example_files(altered: bool) -> list[File]:
    texts = {"report.csv": _REPORT.replace(*_ALTERATION) if altered else _REPORT}
    for county, batches in _BATCHES.items():
        manifest, totals = "Batch Name,Number of Ballots\n", "Batch Name,Ash,Birch\n"
        for index, (ballots, ash, birch) in enumerate(batches):
            manifest += f"Box {12 - index},{ballots}\n"
            totals += f"Box {12 - index},{ash},{birch}\n"
        texts |= {f"manifests/{county}.csv": manifest, f"totals/{county}.csv": totals}
    return [File(name, text.encode()) for name, text in texts.items()]
