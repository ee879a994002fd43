"""Made-up Arlo batch audits, drawn with numpy and consistent_sampler and not by the product."""

from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from math import prod

import consistent_sampler
import numpy

from made_up_arlo import text_of, tickets_text, votes_text
from tallycheck.commands import verification
from tallycheck.files.tables.reader import File
from verifying import assert_says, told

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


BATCHES = {
    (county, f"Box {12 - n}"): batch
    for county, own in COUNTIES.items()
    for n, batch in enumerate(own)
}
ELM = {key: batch for key, batch in BATCHES.items() if key[0] == "Elm Ridge"}
NO_DRAW = "Mayor unchecked batch-draw:"


def tickets(key):
    ticket = consistent_sampler.first_fraction(key, SEED)
    while True:
        yield (ticket := consistent_sampler.trim(ticket, 18))
        ticket = consistent_sampler.next_fraction(ticket)


def added(parts):
    return tuple(map(sum, zip(*parts, strict=True)))


@dataclass
class Race:
    """Its candidates are in order of their votes, and the first wins."""

    name: str = "Mayor"
    batches: dict = field(default_factory=lambda: BATCHES)  # ballots, and each candidate's votes
    sizes: tuple = (11,)
    # Votes that the hand count moves from the first candidate to the second, by draw from 0.
    moved: dict = field(default_factory=lambda: {0: 2})
    unbatched: int = 0  # votes reported for the winner that are in no batch
    pending: int = 0
    extras: tuple = ()
    by_name: bool = False

    def __post_init__(self):
        self.ballots, *self.summed = added(self.batches.values())
        self.names = ("Ash", "Birch", "Cedar")[: len(self.summed)]
        self.margins = [self.summed[0] - votes - self.pending for votes in self.summed[1:]]
        self.is_tie = min(self.margins) <= 0
        self.bounds = {key: self.bound(*batch) for key, batch in self.batches.items()}
        self.total = sum(self.bounds.values())
        keys = sorted(self.batches) if self.by_name else list(self.batches)
        random = numpy.random.default_rng(int(sha256(SEED.encode()).hexdigest(), 16))
        self.drawn = []  # (round, batch)
        for number, size in enumerate(self.sizes, 1):
            if self.is_tie or sum(self.sizes[:number]) >= len(keys):
                picked = [key for key in keys if key not in self.sample(number)]
            else:
                chances = [self.bounds[key] / self.total for key in keys]
                picked = [keys[index] for index in random.choice(len(keys), size, p=chances)]
            self.drawn += [(number, key) for key in picked]
        self.miscounts = {self.drawn[draw][1]: votes for draw, votes in self.moved.items()}

    def bound(self, ballots, winner, *losers):
        both = zip(losers, self.margins, strict=True)
        return 1 if self.is_tie else max((ballots + winner - x) / margin for x, margin in both)

    def sample(self, up_to_round=9):
        return [key for number, key in self.drawn if number <= up_to_round]

    def text(self, votes):
        return votes_text(dict(zip(self.names, votes, strict=True)))

    def counts(self, keys):
        """As reported and as counted by hand. Empty if it is in none of these batches."""
        own = [key for key in keys if key in self.batches]
        if not own:
            return "", ""
        (ash, birch, *rest), moved = added(self.batches[key][1:] for key in own), self.lost(own)
        return self.text([ash, birch, *rest]), self.text([ash - moved, birch + moved, *rest])

    def lost(self, keys):
        return sum(self.miscounts.get(key, 0) for key in keys)

    def tickets(self, keys):
        chains = {key: tickets(key) for key in keys}
        listed = [(number, next(chains[key])) for number, key in self.drawn if key in keys]
        return tickets_text(listed + [(1, "EXTRA") for key in keys if key in self.extras])


@dataclass
class Audit:
    races: list = field(default_factory=lambda: [Race()])
    combined: tuple = ()  # batches that were counted together
    combined_as: str = "Pair"
    lists_members: bool = False  # as before June 2026
    required: tuple = ()  # batches marked as Maryland's precinct audit
    ended: str = "2026-01-01"
    math: str = "MACRO"
    without: tuple = ()  # columns

    def __post_init__(self):
        self.sizes = {key: batch[0] for r in self.races for key, batch in r.batches.items()}

    def group(self, key):
        return self.combined if key in self.combined else (key,)

    def p_value(self, race, number):
        if set(race.sample(number)) == set(race.batches):
            return 0
        shares = {key: 2 * race.lost(self.group(key)) / race.margins[0] for key in race.sample()}
        taints = (max(0, shares[key]) / race.bounds[key] for key in race.sample(number))
        return min(1, prod((1 - 1 / race.total) / (1 - taint) for taint in taints))

    def figures(self, keys):
        """Those columns of a batch's row that each contest has."""
        cells = {}
        for race in self.races:
            moved = race.lost(keys)
            own = {
                "Ticket Numbers": race.tickets(keys),
                **dict(zip(("Reported Results", "Audit Results"), race.counts(keys), strict=True)),
                "Change in Results": f"Ash: {moved:+}; Birch: {-moved:+}" if moved else "",
                "Change in Margin": 2 * moved or "",
            }
            suffix = f": {race.name}" * (len(self.races) > 1)
            cells |= {title + suffix: cell for title, cell in own.items()}
        return cells

    def batch_row(self, name, keys, combined=""):
        return {
            "Jurisdiction Name": keys[0][0],
            "Batch Name": name,
            "Ballots in Batch": sum(self.sizes[key] for key in keys),
            **self.figures(keys),
            "Combined Batch": combined,
            "Precinct Audit Batch": "Yes" * (keys[0] in self.required),
        }

    def batch_rows(self):
        sampled = sorted({key for race in self.races for key in (*race.sample(), *race.extras)})
        for key in sampled:
            if key not in self.combined:
                yield self.batch_row(key[1], [key])
            elif self.lists_members:
                row = self.batch_row(key[1], [key], self.combined_as)
                yield row | {title: "" for title in row if title.startswith(("Audit", "Change"))}
        if self.combined:
            members = ", ".join(name for _, name in self.combined)
            row = self.batch_row(self.combined_as, self.combined, f"Combines {members}")
            yield row | {t: "" for t in row if self.lists_members and t.startswith("Ticket")}
        every = {member for key in sampled for member in self.group(key)}
        sums = {
            title: cell
            for title, cell in self.figures(every).items()
            if title.startswith(("Reported", "Audit"))
        }
        yield {"Jurisdiction Name": "Totals", **sums}

    def round_rows(self):
        for race in self.races:
            for number, size in enumerate(race.sizes, 1):
                groups = {self.group(key) for r in self.races for n, key in r.drawn if n == number}
                keys, p_value = (
                    [key for group in groups for key in group],
                    self.p_value(race, number),
                )
                yield {
                    "Round Number": number,
                    "Contest Name": race.name,
                    "Sample Size": size,
                    "Risk Limit Met?": "Yes" if p_value <= 0.1 else "No",
                    "P-Value": round(p_value, 10),
                    "End Time": self.ended,
                    **dict(
                        zip(("Reported Votes", "Audited Votes"), race.counts(keys), strict=True)
                    ),
                    "Batches Sampled": len(groups),
                    "Ballots Sampled": sum(self.sizes[key] for key in keys),
                }

    @cached_property
    def sections(self):
        """Each is a list of rows by column, which a test may alter before taking `files`."""
        contests = [
            {
                "Contest Name": race.name,
                "Number of Winners": 1,
                "Votes Allowed": 1,
                "Total Ballots Cast": race.ballots,
                "Vote Totals": race.text([race.summed[0] + race.unbatched, *race.summed[1:]]),
                "Vote Totals from Batches": race.text(race.summed),
                "Pending Ballots": race.pending,
                "Sample Nested Under": "",
            }
            for race in self.races
        ]
        settings = {"Audit Type": "BATCH_COMPARISON", "Audit Math Type": self.math}
        return {
            "CONTESTS": contests,
            "AUDIT SETTINGS": [settings | {"Risk Limit": "10%", "Random Seed": SEED}],
            "ROUNDS": list(self.round_rows()),
            "SAMPLED BATCHES": list(self.batch_rows()),
        }

    @property
    def report(self):
        lines = []
        for name, rows in self.sections.items():
            head = [title for title in rows[0] if title not in self.without]
            lines += [[f"######## {name} ########"], head]
            lines += [[row.get(title, "") for title in head] for row in rows]
        return {"report.csv": text_of(lines).replace("\r", "")}

    @property
    def files(self):
        """By path."""
        made = self.report
        for county in dict.fromkeys(county for county, _ in self.sizes):
            keys = [key for key in self.sizes if key[0] == county]
            races = [race for race in self.races if keys[0] in race.batches]
            prefixes = [f"{race.name} - " * (len(self.races) > 1) for race in races]
            titles = [
                p + name for p, race in zip(prefixes, races, strict=True) for name in race.names
            ]
            tables = {
                "manifests/{}/m.csv": [
                    ["Batch Name", "Number of Ballots"],
                    *([key[1], self.sizes[key]] for key in keys),
                ],
                "totals/{}/t.csv": [
                    ["Batch Name", *titles],
                    *([key[1], *(n for r in races for n in r.batches[key][1:])] for key in keys),
                ],
            }
            folder = county.replace(" ", "-").replace("'", "-")
            made |= {
                path.format(folder): text_of(t).replace("\r", "") for path, t in tables.items()
            }
        return made


def files(size=11, by_name=False, miscount=2):
    return Audit([Race(sizes=(size,), moved={0: miscount}, by_name=by_name)]).files


def checked(files, seed=SEED, manifests=(), show_draw=1):
    given = [File(name, text.encode()) for name, text in files.items()]
    return verification.verify(given, manifests, None, seed, None, show_draw)[0]


def says(files, *phrases, **options):
    """All that is said, but for what every answer says and the advice on round sizes."""
    answer = checked(files, **options)
    usual = ("This shows that the report agrees", "where Arlo suggests")
    assert_says([line for line in told(answer) if not any(u in line for u in usual)], *phrases)
    return answer
