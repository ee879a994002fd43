"""What the release and today's package are both asked, and the files that the questions read."""

import shutil

from helpers import SAMPLES, SEED
from made_up_arlo import MadeUpAudit

FILES = {
    "manifest.csv": "Batch Name,Number of Ballots\nA,600\nB,250\nC,150\nTotal,1000\n",
    "odd.csv": "Where,Machine,Box,Lot,Sheets\n"
    "North,1,X,A,1.200\nNorth,2,Y,A,300\nSouth,1,Z,B,40\nSouth,1,Z,Total,7\n",
    "results.csv": "county,precinct,office,district,party,candidate,votes\n"
    "Adams,1,Governor,,Red,Ash,60\nAdams,1,Governor,,Blue,Birch,30\n"
    "Adams,2,Governor,,Red,Ash,15\nAdams,2,Governor,,Blue,Birch,20\n"
    "Adams,1,Sheriff,,Red,Cedar,55\nAdams,1,Sheriff,,Red,Elm,35\n",
    "list.csv": "sorted_number, ballot\n1, 89\n2, 97\n3, 163\n",
    "prior.csv": "votes,weight\n40,1\n50,2\n60,2\n70,1\n",
}
FINGERPRINT = "74cfca92c1b109f9f7650a28c499f4d67129e6dc10b43d6be4b7ecd7289bd454"
LIVE = ("bayes-rla", "bayes-rla-rounds", "bravo", "providence", "minerva")
CONTEST = "--ballots 1000 --risk 10% --reported A=600 B=400"
READING = {
    "count_column": "Sheets",
    "batch_column": "Lot",
    "tabulator_column": "B",
    "container_column": "3",
    "jurisdiction_column": "Where",
    "sheet": "*",
    "skip_rows": "3",
    "keep_rows": "5",
}
READING_FLAGS = "--dots-group-thousands " + " ".join(
    f"--{name.replace('_', '-')} {value}" for name, value in READING.items()
)
READING_KEYWORDS = f"dots_group_thousands=True, **{READING}"
WALD = "--method wald --ballots 1000 --risk 0.1 --share 0.7 --null-share 0.45 --beta 0.05"
ALL_READ = "check --method bayes-rla-rounds --ballots 40 --risk 5% --reported A=22 B=6 C=12"
ALL_READ_AND_LOST = f"{ALL_READ} --round A=7 B=0 C=2 --round A=10 B=18 C=3"

# Beside the examples in the release's own manual. Between them, these use every flag.
COMMANDS = [
    f"table {WALD} --replacement --sizes 20-30 --winner-votes 22",
    "table --method traditional --ballots 1000 --risk 0.1 --share 0.7 --no-replacement --sizes 50",
    "table --method clip --ballots 1000 --risk 0.1 --sizes 50,100",
    "table --method bayes --prior file:prior.csv --ballots 100 --risk 0.1 --sizes 10,30",
    "table --method bayes-rla --prior uniform --threshold paper --ballots 500 --risk 5% --sizes 50",
    "table --method bayes-rla --ballots 500 --risk 5% --sizes 50,100 --calibrate",
    f"risk {WALD} --replacement --sizes 20,40 --true-votes 600 --stop-at-k-minus",
    "risk --method bayes-rla --threshold strict --no-replacement --ballots 300 --risk 0.1 "
    "--sizes 30,60 --calibrate --simulate 50 --seed 7",
    "urn --ballots 500 --size 40 --winner-votes 25 --prior beta:2,2 --trials 100",
    *(f"plan --method {method} {CONTEST} --round A=22 B=18" for method in LIVE),
    *(f"check --method {method} {CONTEST} --round A=24 B=16 --round A=40 B=20" for method in LIVE),
    *(
        f"{command} {more}"
        for command in ("plan", "check")
        for more in (
            "--method bayes-rla --prior uniform --threshold strict --no-replacement "
            "--ballots 1000 --risk 10% --winners 2 --reported A=700 B=600 C=200 "
            "--round A=14 B=11 C=6 no-vote=2 not-found=1",
            f"--method bravo --replacement --share 0.58 {CONTEST} --round A=30 B=20",
            f"--method bravo --beta 0.1 {CONTEST} --round A=30 B=20",
            f"--method bravo --null-share 0.4 {CONTEST} --round A=30 B=20",
        )
    ),
    f"check --method bayes-rla {CONTEST} --round A=30 B=70",
    ALL_READ_AND_LOST,
    f"manifest odd.csv {READING_FLAGS}",
    "manifest absent.csv",
    "results results.csv --by-party",
    "results results.csv --no-by-party --candidate-column candidate --votes-column G "
    "--office-column 3",
    f"draw --manifest odd.csv {READING_FLAGS} --seed {SEED} --count 9 --no-replacement",
    f"draw --ballots 20 --seed {SEED} --count 20",
    "sheets record.json --draws 4 --output new.json",
    "sheets rounds.json",
    f"verify record.json --fingerprint {FINGERPRINT}",
    "verify record.json --seed 5",
    "verify rounds.json",
    "verify hand-count.json",
    "verify list.csv --ballots 1000",
    "verify list.csv --ballots 1000 --seed 1",
    f"verify list.csv --manifest odd.csv {READING_FLAGS} --seed 1",
    "verify arlo.csv --manifest East=0.csv --manifest West=1.csv",
]

CALLS = [
    "table(method='bayes-rla', prior='uniform', threshold='paper', ballots=100_000, risk=0.1, "
    "sizes=[200, 400], winner_votes=230)",
    "table(method='bayes-rla', ballots='1,000', risk=Fraction(1, 10), sizes='50', calibrate=True)",
    "risk(method='wald', ballots=1000, risk=0.1, share=0.7, null_share=0.45, beta=0.05, "
    "replacement=True, sizes=[20, 40], true_votes=600, stop_at_k_minus=True, simulate=9, seed='2')",
    "risk(method='bayes-rla', ballots=200, risk=0.1, sizes=[20, 40], prior_errors=True, "
    "closest=True, calibrate=True)",
    "urn(ballots=500, size=40, winner_votes=25, prior='uniform', trials=100, seed='3')",
    "check(method='bayes-rla', ballots=1000, risk='10%', reported={'A': 600, 'B': 400}, "
    "rounds=[{'A': 50, 'B': 30}], winners=1)",
    "plan(method='providence', ballots=1000, risk=0.1, reported={'A': 700, 'B': 300}, "
    "rounds=[{'A': 6, 'B': 4}], winners=1, chance=0.7, compare=True)",
    f"manifest(path=Path('odd.csv'), {READING_KEYWORDS})",
    "results(path='results.csv', contest='Sheriff', by_party=True, candidate_column='candidate', "
    "votes_column='votes', office_column='office')",
    "draw(seed='1', count=3, ballots=1000, replacement=True, sampler='rivest')",
    f"draw(seed='1', count=3, manifests='odd.csv', {READING_KEYWORDS})",
    "draw(seed='1', count=3, manifests=[('East', '0.csv'), ('West', Path('1.csv'))])",
    "sheets(record='rounds.json', filled=[], boards=2, draws=None, output='newer.json')",
    f"verify_file(path='record.json', seed='{SEED}', fingerprint='{FINGERPRINT}', show_draw=2)",
    "verify_file('arlo.csv', manifests={'East': '0.csv', 'West': '1.csv'})",
    "verify_file('list.csv', ballots=1000, seed='1')",
    f"verify_file('list.csv', seed='1', manifests='odd.csv', {READING_KEYWORDS})",
    "table(method='bayes-rla', ballots=10, risk=2, sizes=[5])",
]


def write_files(folder):
    arlo = MadeUpAudit()
    manifests = {name: text for _, name, text in arlo.manifests}
    for name, text in (FILES | manifests | {"arlo.csv": arlo.report}).items():
        (folder / name).write_text(text, encoding="utf-8")
    for name, sample in (("record", "ballots"), ("rounds",) * 2, ("hand-count",) * 2):
        shutil.copy(SAMPLES / f"record-v1-{sample}.json", folder / f"{name}.json")
