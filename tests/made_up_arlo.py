"""Runs a made-up ballot-polling audit as Arlo would, and writes its report and manifests.

It shares no code with the product: every ticket is written out, and p-values are exact fractions.
"""

import csv
import heapq
import io
import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from hashlib import sha256
from itertools import count
from math import comb

SEED = "31415926535897932384"
HALF = Fraction(1, 2)


def digits(text):
    return str(int(sha256(text.encode()).hexdigest(), 16)).zfill(64)[::-1]


def nines(ticket):
    return "0." + "9" * (len(ticket) - 2 - len(ticket[2:].lstrip("9")))


def draws(seed, ballots):
    """Endless (ticket, ballot), with replacement."""
    start = sha256(seed.encode()).hexdigest()
    heap = sorted(("0." + digits(start + str(ballot)), ballot) for ballot in ballots)
    while True:
        ticket, ballot = heap[0]
        yield ticket[: len(nines(ticket)) + 18], ballot
        later = (nines(ticket) + digits(f"{ticket}:{i}") for i in count(1))
        heapq.heapreplace(heap, (next(t for t in later if t > ticket + "0"), ballot))


def binomial(size, share):
    return [comb(size, k) * share**k * (1 - share) ** (size - k) for k in range(size + 1)]


def pair_p_value(method, share, rounds):
    """`rounds` holds each round's own (winner, loser) votes. Minerva is for one round only."""

    def inverse_ratio(some):
        won, lost = sum(w for w, _ in some), sum(n for _, n in some)
        return 1 / ((2 * share) ** won * (2 - 2 * share) ** lost)

    if method == "BRAVO":
        return inverse_ratio(rounds)
    assert method == "PROVIDENCE" or len(rounds) == 1
    won, lost = rounds[-1]
    tie, reported = (sum(binomial(won + lost, s)[won:]) for s in (HALF, share))
    return inverse_ratio(rounds[:-1]) * tie / reported


def printed(p_value):
    if 0 < p_value < 1e-10:
        return "<0.0000000001"
    return {0: "0", 1: "1.0"}.get(min(1, p_value)) or f"{float(p_value):.10f}".rstrip("0")


def text_of(rows):
    output = io.StringIO()
    csv.writer(output).writerows(rows)
    return output.getvalue()


def votes_text(votes):
    return "; ".join(f"{name}: {number}" for name, number in votes.items())


@dataclass
class Race:
    name: str = "Mayor"
    reported: dict = field(default_factory=lambda: {"Ash": 80, "Birch": 20})
    # What the ballots show, over and over in order of drawing.
    marks: tuple = ("Ash", "Ash", "Ash", "Birch", "Ash")
    targeted: bool = True
    where: tuple = ()  # every jurisdiction, if empty
    winners: int = 1
    ballots: int = 0  # those in its manifests, if 0


@dataclass
class MadeUpAudit:
    races: list = field(default_factory=lambda: [Race()])
    # By jurisdiction: (tabulator, batch, ballots)
    places: dict = field(
        default_factory=lambda: {
            "East": [(None, "E1", 35), (None, "E2", 25)],
            "West": [(None, "W1", 40)],
        }
    )
    sizes: tuple = (20,)
    method: str = "BRAVO"
    online: bool = True
    seed: str = SEED
    risk: int = 10
    lost: tuple = ()  # the jurisdictions and batches whose ballots are not found
    finished: bool = True  # the last round

    @property
    def manifests(self):
        """As (jurisdiction, file name, text)."""
        files = []
        for place, batches in self.places.items():
            rows = [("Tabulator", "Batch Name", "Number of Ballots"), *batches]
            skip = batches[0][0] is None
            files.append((place, f"{len(files)}.csv", text_of(row[skip:] for row in rows)))
        return files

    def ballots(self, race):
        return [
            ((place, tabulator, batch), position)
            for place in race.where or self.places
            for tabulator, batch, size in self.places[place]
            for position in range(1, size + 1)
        ]

    def sample(self):
        """By ballot, then race: (round, ticket)."""
        sampled = defaultdict(lambda: defaultdict(list))
        for race in (race for race in self.races if race.targeted):
            stream = draws(self.seed, self.ballots(race))
            for number, size in enumerate(self.sizes, 1):
                for _ in range(size):
                    ticket, ballot = next(stream)
                    sampled[ballot][race.name].append((number, ticket))
        return sampled

    def is_lost(self, ballot):
        return ballot[0][0] in self.lost or ballot[0][2] in self.lost

    def results(self, race, sampled):
        own = [ballot for ballot in sampled if ballot[0][0] in (race.where or self.places)]
        return {
            ballot: "" if self.is_lost(ballot) else race.marks[index % len(race.marks)]
            for index, ballot in enumerate(own)
        }

    def round_rows(self, race, sampled):
        ranked = sorted(race.reported, key=race.reported.get, reverse=True)
        pairs = {(w, n): [] for w in ranked[: race.winners] for n in ranked[race.winners :]}
        best, seen, limit = 1, 0, Fraction(self.risk, 100)
        for number, size in enumerate(self.sizes, 1):
            is_over, votes, lost = self.finished or number < len(self.sizes), Counter(), 0
            for ballot, result in self.results(race, sampled).items() if is_over else ():
                rounds = {name: [n for n, _ in own] for name, own in sampled[ballot].items()}
                times = any(number in own for own in rounds.values())
                if race.targeted:
                    times = rounds.get(race.name, []).count(number)
                lost += times * self.is_lost(ballot)
                for name in race.reported:
                    chosen = f", {result.split('; COMMENT')[0]}, "
                    votes[name] += times * (f", {name}, " in chosen and "OVERVOTE" not in result)
            values = {}
            for (winner, loser), history in pairs.items():
                history.append((votes[winner], votes[loser] + lost))
                both = race.reported[winner] + race.reported[loser]
                share = Fraction(race.reported[winner], both)
                values[winner, loser] = pair_p_value(self.method, share, history)
            p_value = max(values.values(), default=0)
            seen += votes.total() + lost * (len(ranked) - race.winners)
            if self.method == "PROVIDENCE":
                p_value = best = min(best, p_value if pairs else best)
                pairs = {pair: pairs[pair] for pair in pairs if values[pair] >= limit}
            elif self.method == "BRAVO" and seen >= (race.ballots or len(self.ballots(race))):
                p_value = 0
            shown = {name: votes[name] for name in race.reported}
            shown |= {"Ballots not found (counted for loser)": lost} if self.online else {}
            yield [
                *(number, race.name, kind(race), size if race.targeted else ""),
                "Yes" if is_over and p_value <= limit else "No",
                *((printed(p_value), "2030-01-02") if is_over else ("", "")),
                votes_text(shown),
            ]

    def ballot_rows(self, sampled):
        ordered = sorted(sampled, key=lambda ballot: (ballot[0][0], str(ballot)))
        hide = ordered[0][0][1] is None  # the first ballot decides whether tabulators are shown
        targeted = [race.name for race in self.races if race.targeted]
        results = [self.results(race, sampled) for race in self.races]
        yield [
            *("Jurisdiction Name", *["Tabulator"][hide:], "Batch Name", "Ballot Position"),
            *(f"Ticket Numbers: {name}" for name in targeted),
            *["Audited?", *(f"Audit Result: {race.name}" for race in self.races)] * self.online,
        ]
        for ballot in ordered:
            (place, tabulator, batch), position = ballot
            status = "NOT_FOUND" if self.is_lost(ballot) else "AUDITED"
            yield [
                *(place, *[tabulator][hide:], batch, position),
                *(tickets_text(sampled[ballot].get(name, [])) for name in targeted),
                *[status, *(own.get(ballot, "") for own in results)] * self.online,
            ]

    @property
    def rows(self):
        sampled = self.sample()
        contests = "Contest Name,Targeted?,Number of Winners,Votes Allowed,Total Ballots Cast"
        rounds = "Round Number,Contest Name,Targeted?,Sample Size,Risk Limit Met?,P-Value,End Time"
        online = "Yes" if self.online else "No"
        return [
            ["######## CONTESTS ########"],
            [*contests.split(","), "Vote Totals"],
            *(
                [
                    *(race.name, kind(race), race.winners, race.winners),
                    *(race.ballots or len(self.ballots(race)), votes_text(race.reported)),
                ]
                for race in self.races
            ),
            [],
            ["######## AUDIT SETTINGS ########"],
            ["Audit Type", "Audit Math Type", "Risk Limit", "Random Seed", "Online Data Entry?"],
            ["BALLOT_POLLING", self.method, f"{self.risk}%", self.seed, online],
            [],
            ["######## ROUNDS ########"],
            [*rounds.split(","), "Audited Votes"],
            *(row for race in self.races for row in self.round_rows(race, sampled)),
            [],
            ["######## SAMPLED BALLOTS ########"],
            *self.ballot_rows(sampled),
        ]

    @property
    def report(self):
        return text_of(self.rows)


def kind(race):
    return "Targeted" if race.targeted else "Opportunistic"


def tickets_text(tickets):
    rounds = sorted({number for number, _ in tickets})
    return ", ".join(
        f"Round {number}: " + ", ".join(t for n, t in tickets if n == number) for number in rounds
    )


def random_audit(number):
    chance = random.Random(number)
    places = {
        f"County {c}": [
            (f"T{b % 2}" if has_tabulators else None, f"{c}-{b}", chance.randint(30, 40) + b)
            for b in range(2)
        ]
        for c in range(3)
        for has_tabulators in [chance.random() < 0.5]
    }
    races = [
        Race(
            f"Race {r}",
            {"Ash": chance.randint(25, 35), "Birch": chance.randint(5, 20), "Cedar": 4},
            tuple(chance.choices(["Ash", "Birch", "Cedar", "BLANK"], [9, 2, 1, 1], k=13)),
            targeted=r == 0 or chance.random() < 0.5,
            where=tuple(chance.sample(sorted(places), chance.randint(1, 3))),
        )
        for r in range(3)
    ]
    method, online = chance.choice(["BRAVO", "MINERVA", "PROVIDENCE"]), chance.random() < 0.7
    sizes = (12,) if method == "MINERVA" else (8, 12)
    lost = (f"{chance.randrange(3)}-0",) * online
    return MadeUpAudit(races, places, sizes, method, online, str(chance.getrandbits(70)), lost=lost)
