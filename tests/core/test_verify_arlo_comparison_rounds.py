"""Made-up comparison reports with several rounds, odd readings and small contests."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import ceil, log
from typing import NamedTuple

import pytest

from made_up_arlo import SEED, draws, text_of, tickets_text, votes_text
from tallycheck.verify.arlo.supersimple import suggested_size
from verifying import failures, has, verify

TWO_GAMMA = 2.0781
PLACES = ("East", "West")


class Read(NamedTuple):
    record: str = "Ash"
    board: str = "Ash"
    overstated: int = 0
    change: str = ""
    status: str = "AUDITED"
    imprint: str = "1-1"


CLEAN, BLANKED, FLIPPED = Read(), Read("Ash", "BLANK", 1), Read("Ash", "Birch", 2)
ABSENT, LOST = Read("", ""), Read("", "", 2, status="NOT_FOUND")


@dataclass
class Comparison:
    """The contest under test is Mayor. Where it is opportunistic, Judge is the target."""

    odd: dict = field(default_factory=dict)  # readings, by order of first drawing from 0
    sizes: tuple = (30,)
    votes: dict = field(default_factory=lambda: {"Ash": 140, "Birch": 60})
    each: int = 100  # ballots in a jurisdiction
    targeted: bool = True
    usual: dict = field(default_factory=dict)  # readings, by jurisdiction
    where: tuple = PLACES

    def __post_init__(self):
        self.total, self.target = 2 * self.each, "Mayor" if self.targeted else "Judge"
        ballots = [((place, "T", "1"), n + 1) for place in PLACES for n in range(self.each)]
        stream, self.tickets, self.drawn = draws(SEED, ballots), defaultdict(list), []
        for number, size in enumerate(self.sizes, 1):
            for _ in range(size):
                ticket, ballot = next(stream)
                self.tickets[ballot].append((number, ticket))
                self.drawn.append((number, ballot))
        self.read = {
            ballot: self.odd.get(index, self.usual.get(ballot[0][0], CLEAN))
            for index, ballot in enumerate(self.tickets)
        }
        self.counted = self.drawn
        if not self.targeted:
            self.counted = [(own[0][0], b) for b, own in self.tickets.items()]
            self.counted = [(n, b) for n, b in self.counted if b[0][0] in self.where]
        self.manifests = [
            (place, f"{place}.csv", f"Tabulator,Batch Name,Number of Ballots\nT,1,{self.each}\n")
            for place in PLACES
        ]

    def p_value(self, overstatements, margin=None):
        if len(self.votes) == 1 and margin is None:
            return 0
        margin = self.votes["Ash"] - self.votes["Birch"] if margin is None else margin
        product = 1.0
        for votes in overstatements if margin else ():
            product *= (1 - margin / (TWO_GAMMA * self.total)) / (1 - max(votes, 0) / TWO_GAMMA)
        return min(1.0, product)

    def rounds(self):
        for number, size in enumerate(self.sizes, 1):
            so_far = [self.read[b].overstated for n, b in self.counted if n <= number]
            own = [b for n, b in self.drawn if n == number]
            boards = Counter(self.read[b].board for b in (own if self.targeted else set(own)))
            valid = [text.split(", ") for text in boards.elements() if "OVERVOTE" not in text]
            tally = {name: sum(name in marks for marks in valid) for name in self.votes}
            p_value = 0 if len(so_far) >= self.total else self.p_value(so_far)
            kind = ("Targeted", size) if self.targeted else ("Opportunistic", "")
            yield number, "Mayor", *kind, p_value, votes_text(tally)
            if not self.targeted:
                seen = sum(self.sizes[:number])
                p_value = 0 if seen >= self.total else self.p_value([0] * seen, self.total)
                yield number, "Judge", "Targeted", size, p_value, "Elm: 0; Fir: 0"

    @property
    def report(self):
        kind = "Targeted" if self.targeted else "Opportunistic"
        contests = [["Mayor", kind, 1, 1, self.total, votes_text(self.votes)]]
        if not self.targeted:
            contests += [["Judge", "Targeted", 1, 1, self.total, f"Elm: {self.total}; Fir: 0"]]
        sections = {
            "CONTESTS": (
                "Contest Name,Targeted?,Number of Winners,Votes Allowed,Total Ballots Cast,"
                "Vote Totals",
                contests,
            ),
            "AUDIT SETTINGS": (
                "Audit Type,Audit Math Type,Risk Limit,Random Seed,Online Data Entry?",
                [["BALLOT_COMPARISON", "SUPERSIMPLE", "10%", SEED, "Yes"]],
            ),
            "ROUNDS": (
                "Round Number,Contest Name,Targeted?,Sample Size,Risk Limit Met?,P-Value,"
                "Audited Votes",
                [[*a, "Yes" if p < 0.1 else "No", f"{p:.10f}", v] for *a, p, v in self.rounds()],
            ),
            "SAMPLED BALLOTS": (
                "Jurisdiction Name,Tabulator,Batch Name,Ballot Position,Imprinted ID,"
                f"Ticket Numbers: {self.target},Audited?,CVR Result: Mayor,Audit Result: Mayor,"
                "Change in Results: Mayor,Change in Margin: Mayor,CVR Result: Judge",
                [
                    [
                        *(*ballot[0], ballot[1], r.imprint, tickets_text(self.tickets[ballot])),
                        *(r.status, r.record, r.board, r.change, r.overstated or "", ""),
                    ]
                    for ballot, r in sorted(self.read.items())
                ],
            ),
        }
        rows = []
        for name, (head, body) in sections.items():
            rows += [[f"######## {name} ########"], head.split(","), *body]
        return text_of(rows)

    def checked(self, *changes):
        report = self.report
        for old, new in changes:
            assert old in report
            report = report.replace(old, new)
        return verify(report, self.manifests)

    def mayor(self):
        """The finding, once the report is seen to be sound."""
        answer = self.checked()
        assert not failures(answer)
        assert not self.targeted or answer["verdict"] == "verified"
        return answer["contests"][0]

    @property
    def expected(self):
        return self.p_value([self.read[ballot].overstated for _, ballot in self.counted])


@pytest.mark.parametrize(
    "reading",
    [
        BLANKED,
        FLIPPED,
        LOST,
        Read("Birch", "Ash", -2),
        Read("", "Ash", 2, imprint=""),
        Read("", "Ash", 2, "Ballot not in CVR"),
        Read(imprint=""),
        Read("", "Birch", 1),
        Read("Overvote", "Ash, Birch"),
        Read("Overvote", "Birch", 1),
        Read("Ash", "OVERVOTE; Ash, Birch", 1),
        Read("Ash", "Birch", 2, "Ash: +1; Birch: -1"),
        Read("Ash", "BLANK", 1, "Ash: +1"),
        Read("Ash", "Ash, Birch", 1, "Birch: -1"),
        Read("Ash", "OVERVOTE; Ash, Birch", 1, "Birch: -1"),
    ],
)
def test_each_kind_of_reading_enters_the_p_value(reading):
    audit = Comparison({2: reading})
    found = audit.mayor()
    assert found["p_value"] == pytest.approx(audit.expected)
    rows = [(row[0], row[-1]) for row in found["discrepancies"]["rows"]]
    assert rows == ([(3, reading.overstated)] if reading.overstated else [])


def test_an_overvote_may_have_been_taken_as_no_vote():
    three = {"Ash": 140, "Birch": 50, "Cedar": 10}
    audit = Comparison({2: Read("Birch", "OVERVOTE; Ash, Cedar", -1, "Birch: +1")}, votes=three)
    assert audit.mayor()["p_value"] == pytest.approx(audit.expected)


@pytest.mark.parametrize(
    ("reading", "fault"),
    [
        (Read("Ash", "Birch", 2, "Ash: +1"), "failed discrepancies: Birch…expected -1, found 0"),
        (Read("Ash", "BLANK", 1, "Ash: -1"), "failed discrepancies: Ash…expected 1, found -1"),
        (Read(overstated=1), 'failed discrepancies: expected none, found "1"'),
        (Read("Ash", "Birch"), 'failed discrepancies: expected 2, found "none"'),
    ],
)
def test_a_wrong_change_is_named(reading, fault):
    assert has(Comparison({2: reading}).checked(), fault)


@pytest.mark.parametrize(("size", "decision"), [(10, "continue"), (11, "confirm")])
def test_the_decision_turns_at_the_limit(size, decision):
    audit = Comparison(sizes=(size,))
    answer, found = audit.checked(), audit.mayor()
    assert (found["decision"], found["sample_size"], answer["caveats"]) == (decision, size, [])
    assert answer["risk_limit_met"] is (decision == "confirm")
    assert [p for _, p in found["risk_curve"]] == pytest.approx(
        [audit.p_value([0] * n) for n in range(size + 1)]
    )
    assert f"p = {audit.expected:.4g}." in answer["working"][-1]["lines"][-1]


def test_a_limit_that_was_not_met_cannot_be_claimed():
    answer = Comparison(sizes=(10,)).checked(("10,No", "10,Yes"))
    assert has(answer, "failed p-values: expected No, found Yes")


def test_an_unfinished_round_meets_no_limit():
    audit = Comparison(sizes=(10,))
    answer = audit.checked((f"{audit.expected:.10f}", ""))
    assert (answer["verdict"], answer["risk_limit_met"]) == ("incomplete", False)


@pytest.mark.parametrize("birch", [100, 99])
def test_a_tie_or_a_lead_of_one_is_not_confirmed(birch):
    audit = Comparison(votes={"Ash": 100, "Birch": birch})
    found = audit.mayor()
    assert (found["decision"], found["p_value"]) == ("continue", pytest.approx(audit.expected))
    assert Comparison({0: LOST}, votes={"Ash": 100, "Birch": 100}).mayor()["p_value"] == 1


def test_an_uncontested_race_has_no_risk():
    audit = Comparison(votes={"Ash": 140})
    found = audit.mayor()
    assert [p for _, p in found["risk_curve"]] == [0] * 31
    assert (found["decision"], dict(found["figures"])["Smallest margin"]) == ("confirm", "0")
    assert "Suggested" not in str(found["figures"])


def test_a_margin_must_fit_in_the_ballots():
    assert Comparison(votes={"Ash": 200, "Birch": 0}).mayor()["decision"] == "confirm"
    answer = Comparison(votes={"Ash": 201, "Birch": 0}).checked()
    assert has(answer, "unchecked contest-readable: Total Ballots Cast")
    assert answer["risk_limit_met"] is False


def test_a_report_without_cast_vote_records_is_not_accused():
    answer = Comparison().checked(("CVR Result: Mayor", "Notes"))
    assert (answer["verdict"], answer["risk_limit_met"]) == ("incomplete", False)
    assert Comparison(sizes=(1,)).mayor()["decision"] == "continue"


@pytest.mark.parametrize(("size", "p_value"), [(9, None), (10, 0), (11, 0)])
def test_draws_that_reach_the_number_of_ballots_are_not_a_full_count(size, p_value):
    audit = Comparison(sizes=(size,), votes={"Ash": 6, "Birch": 4}, each=5)
    answer = audit.checked()
    assert audit.mayor()["p_value"] == (pytest.approx(audit.expected) if p_value is None else 0)
    assert answer["risk_limit_met"] is (False if p_value is None else None)
    assert (f"{audit.expected:.4g}" in answer["summary"]) == (p_value == 0)
    assert ("have reached N" in str(answer["working"])) == (p_value == 0)


def test_no_caveat_where_the_last_draw_meets_the_limit_anyway():
    audit = Comparison(sizes=(6,), votes={"Ash": 5, "Birch": 1}, each=3)
    assert audit.p_value([0] * 5) > 0.1 > audit.expected
    assert (audit.checked()["risk_limit_met"], audit.checked()["caveats"]) == (True, [])


@pytest.mark.parametrize(
    ("odd", "is_upheld"),
    [
        ({0: BLANKED}, True),
        ({0: FLIPPED}, False),
        ({0: BLANKED, 1: BLANKED}, False),
        ({0: FLIPPED, 1: FLIPPED}, False),
        ({0: LOST._replace(record="Ash")}, False),
    ],
)
def test_once_every_ballot_is_read_the_readings_decide(odd, is_upheld):
    odd = {**odd, 3: Read("Birch", "Birch")}
    audit = Comparison(odd, (12,), {"Ash": 3, "Birch": 1}, each=2)
    assert len(audit.read) == 4
    answer = audit.checked()
    assert (audit.mayor()["decision"] == "confirm") == answer["risk_limit_met"] == is_upheld
    assert ("Ash beat Birch" in answer["summary"]) != is_upheld
    assert len(answer["caveats"]) == (not is_upheld)
    assert f"{is_upheld:d} of 1" in answer["risk_summary"]
    assert audit.mayor()["decision"] == ("confirm" if is_upheld else "counted")


def test_an_overvote_is_no_vote_in_a_count_of_every_ballot():
    odd = {0: Read("Overvote", "Ash, Cedar"), 1: BLANKED, 3: Read("Birch", "Birch")}
    answer = Comparison(odd, (12,), {"Ash": 2, "Birch": 1, "Cedar": 0}, each=2).checked()
    assert answer["contests"][0]["decision"] == "counted"
    assert "Ash beat Birch" in answer["summary"]


@pytest.mark.parametrize(
    ("odd", "printed", "is_early", "verdict"),
    [
        (FLIPPED, "1.5", True, "verified"),
        (FLIPPED, "1.5", False, "mismatch"),
        (FLIPPED, "0.5", True, "mismatch"),
        (FLIPPED, "high", True, "mismatch"),
        (CLEAN, "1.5", True, "mismatch"),
    ],
)
def test_only_early_reports_print_a_p_value_above_one(odd, printed, is_early, verdict):
    audit = Comparison({0: odd}, (3,))
    changes = [(f"{audit.expected:.10f}", printed)]
    changes += [("Change in Margin", "Discrepancy")] * is_early
    assert audit.checked(*changes)["verdict"] == verdict


@pytest.mark.parametrize("reading", [CLEAN, BLANKED, FLIPPED])
def test_a_second_round_is_sized_by_the_first(reading):
    first, rate = suggested_size(200, 80, 0.1), reading.overstated
    second = suggested_size(200, 80, 0.1, first, rate == 1, rate == 2) or 1
    audit = Comparison({2: reading}, (first, second))
    assert audit.mayor()["p_value"] == pytest.approx(audit.expected)
    assert (has(audit.checked(), "unchecked suggested-sizes: 2…1…0")) == (reading is CLEAN)
    assert (has(audit.checked(), "passed suggested-sizes:")) == (reading is not CLEAN)


@pytest.mark.parametrize(
    ("usual", "where"),
    [
        ({}, PLACES),
        ({"West": ABSENT}, ("East",)),
        ({"West": Read("", "BLANK")}, PLACES),
        ({"West": Read("BLANK", "")}, PLACES),
        ({"West": LOST}, PLACES),
        ({"West": LOST._replace(overstated=0)}, ("East",)),
    ],
)
def test_an_opportunistic_contest_counts_each_of_its_ballots_once(usual, where):
    audit = Comparison({}, (15, 25), targeted=False, usual=usual, where=where)
    assert len(audit.read) < 40
    answer = audit.checked()
    assert "Mayor" not in {c["contest"] for c in answer["checks"] if c["status"] != "passed"}
    found = answer["contests"][0]
    assert found["p_value"] == pytest.approx(audit.expected)
    assert found["sample_size"] == len(audit.counted)
    assert "Suggested" not in str(found["figures"])


def test_an_opportunistic_contest_takes_its_ballots_in_ticket_order():
    found = Comparison({7: BLANKED}, targeted=False).checked()["contests"][0]
    assert [row[0] for row in found["discrepancies"]["rows"]] == [8]


def test_a_ballot_lost_where_the_contest_was_not_held_does_not_count():
    audit = Comparison(targeted=False, usual={"West": ABSENT}, where=("East",))
    audit.read[next(b for b in audit.read if b[0][0] == "West")] = LOST
    assert audit.checked()["contests"][0]["p_value"] == pytest.approx(audit.expected)


def test_card_style_ballots_must_be_in_the_manifests():
    audit = Comparison()
    report = audit.report.replace("SUPERSIMPLE", "CARD_STYLE_DATA")
    last = max(position for (place, *_), position in audit.read if place == "East")

    def checked(batch, size, others=()):
        text = f"Tabulator,Batch Name,Number of Ballots\nT,{batch},{size}\nT,9,500\n"
        return verify(report, [("East", "e.csv", text), *others])

    assert checked(1, last)["verdict"] == "incomplete"
    assert has(checked(1, last), "unchecked ballot-draw:")
    assert "the ballot manifests" in str(checked(1, last)["missing"])
    assert "the ballot manifests" not in str(checked(1, last, audit.manifests[1:])["missing"])
    assert has(checked(1, last - 1), f"failed in-manifests: ballot {last})")
    assert has(verify(report), "unchecked ballot-draw: card-style")
    assert has(
        verify(audit.report.replace("Vote Totals", "Tabulated Votes")),
        "unchecked ballot-draw: 2020",
    )


def test_the_first_ballot_of_a_batch_that_no_manifest_has():
    audit = Comparison(sizes=(1,), votes={"Ash": 2, "Birch": 0}, each=1)
    other = "Tabulator,Batch Name,Number of Ballots\nT,9,500\n"
    report = audit.report.replace("SUPERSIMPLE", "CARD_STYLE_DATA")
    assert has(verify(report, [(p, p, other) for p in PLACES]), "failed in-manifests: ballot 1)")


def test_a_short_manifest_leaves_the_ballots_cast_unchecked():
    answer = Comparison().checked(("1,1,200", "1,1,201"))
    assert has(answer, "unchecked ballots-cast: expected 200, found 201")


def size_by_logarithms(ballots, margin, limit, drawn, ones, twos):
    rates = {1: 0.001, 2: 0.0001, -1: 0.001, -2: 0.0001}
    if drawn:
        rates = {1: ones / drawn, 2: twos / drawn}
    cost = {votes: -log(1 - votes / TWO_GAMMA) for votes in rates}
    step = margin / ballots / TWO_GAMMA
    gain = -log(1 - step) - sum(rates[votes] * cost[votes] for votes in rates)
    if not margin or gain <= 0:
        return max(0, ballots - drawn)
    guess = ceil(-log(limit) / gain)
    counts = {v: (ceil if v % 2 else round)(rates[v] * guess) for v in rates}
    size = ceil((sum(counts[v] * cost[v] for v in rates) - log(limit)) / step)
    return max(0, min(ballots, max(size, sum(counts.values()))) - drawn)


@pytest.mark.parametrize("earlier", [(0, 0, 0), (97, 0, 0), (97, 3, 0), (97, 0, 1), (313, 2, 3)])
def test_suggested_sizes(earlier):
    assert suggested_size(1023, 123, 0.05) == 57
    for ballots, margin in [(9, 0), (9, 1), (1000, 900), *((10**6, 3**k) for k in range(6, 13))]:
        for limit in (0.01, 0.1, 0.9):
            case = (ballots, margin, limit, *earlier)
            assert suggested_size(*case) == size_by_logarithms(*case), case


@pytest.mark.parametrize("flag", ["", "OVERVOTE; "])
@pytest.mark.parametrize("marks", ["Ash, Birch", "Birch, Cedar", "Ash, Birch, Cedar"])
def test_an_overvote_that_the_machine_saw_too_changes_votes_but_no_margin(flag, marks):
    change = "; ".join(f"{name}: -1" for name in marks.split(", "))
    reading, three = (
        Read("Overvote", flag + marks, 0, change),
        {"Ash": 140, "Birch": 50, "Cedar": 10},
    )
    audit = Comparison({2: reading}, votes=three)
    assert audit.checked()["verdict"] == "verified"
    assert audit.mayor()["discrepancies"]["rows"] == []
    assert audit.mayor()["p_value"] == pytest.approx(Comparison(votes=three).expected)
    for wrong in (reading._replace(overstated=1), reading._replace(change="Birch: +1")):
        assert Comparison({2: wrong}, votes=three).checked()["verdict"] == "mismatch"


@pytest.mark.parametrize("overstated", [0, 1])
def test_two_marks_where_two_are_allowed_were_an_overvote_only_in_older_versions(overstated):
    reading = Read("Overvote", "Birch, Cedar", overstated, "Birch: -1; Cedar: -1")
    audit = Comparison({2: reading}, votes={"Ash": 140, "Birch": 50, "Cedar": 10})
    assert "Mayor,Targeted,1,1," in audit.report
    answer = verify(
        audit.report.replace("Mayor,Targeted,1,1,", "Mayor,Targeted,1,2,"), audit.manifests
    )
    assert answer["verdict"] == "verified"
    assert answer["contests"][0]["p_value"] == pytest.approx(audit.expected)


@pytest.mark.parametrize(("lost", "decision"), [(2, "confirm"), (3, "counted")])
def test_each_lost_ballot_counts_once_for_the_loser_in_a_full_count(lost, decision):
    odd = dict.fromkeys(range(lost), LOST._replace(record="Ash"))
    audit = Comparison(odd, (60,), {"Ash": 6, "Birch": 0}, each=3)
    assert (len(audit.read), audit.mayor()["decision"]) == (6, decision)
    audit = Comparison({0: LOST, 1: LOST, 2: BLANKED}, (60,), {"Ash": 6, "Birch": 0}, each=3)
    assert audit.mayor()["decision"] == "confirm"


def test_the_working_lists_only_the_overstatements():
    answer = Comparison({2: BLANKED, 4: Read("Birch", "Ash", -2)}).checked()
    assert [line[:16] for line in answer["working"][-1]["lines"][2:-1]] == ["Draw 3 has d = 1"]
    assert has(answer, "passed p-values:")


def test_either_pair_that_shares_a_discrepancy_may_have_been_used():
    votes = {"Ash": 180, "Birch": 100, "Cedar": 20}
    audit = Comparison({0: Read("", "Cedar", 1), 1: LOST}, (200,), votes, each=400)
    answer = audit.checked(("Mayor,Targeted,1,1", "Mayor,Targeted,2,2"))
    assert (failures(answer), answer["contests"][0]["p_value"]) == (
        "",
        pytest.approx(audit.expected),
    )


def test_a_reading_that_is_no_choice_counts_as_no_vote_even_in_a_count_of_every_ballot():
    audit = Comparison({0: Read("Ash", "Elm", 1, "Ash: +1")}, (60,), {"Ash": 5, "Birch": 1}, each=3)
    assert audit.mayor()["decision"] == "confirm"


def test_a_sample_that_the_loser_leads_is_not_a_count():
    assert Comparison({0: Read("Birch", "Birch")}, (1,)).mayor()["decision"] == "continue"


def test_a_ballot_with_no_record_is_unlisted_only_where_the_report_has_imprints():
    assert not failures(Comparison({0: ABSENT}).checked(("Imprinted ID", "Other")))


def test_a_ballot_still_to_be_read_is_a_fault_only_in_a_finished_round():
    waiting = Read("Ash", "", status="NOT_AUDITED")
    assert has(Comparison({0: waiting}, (5,)).checked(), 'failed discrepancies: "NOT_AUDITED"')
    audit = Comparison({7: waiting}, (5, 5))
    answer = audit.checked((f"No,{audit.expected:.10f}", "No,"))
    assert (failures(answer), answer["contests"][0]["sample_size"]) == ("", 10)
    assert answer["contests"][0]["p_value"] == pytest.approx(audit.p_value([0] * 5))


def test_what_a_comparison_report_cannot_show_is_said():
    audit = Comparison()
    assert has(audit.checked(), "unchecked published-cvrs:")
    short = audit.checked(("Targeted,1,1,200", "Targeted,1,1,201"))
    assert [lack["field"] for lack in short["missing"]] == ["seed", "files"]
    assert has(
        Comparison(votes={"Ash": 0, "Birch": 0}).checked(("1,1,200", "1,1,0")),
        "unchecked contest-readable: Total Ballots Cast",
    )


def test_a_comparison_report_without_ballots_or_records():
    audit = Comparison()
    bare = audit.report.partition("######## SAMPLED")[0]
    assert has(verify(bare), "unchecked contest-readable:")
    assert not has(
        verify(bare.replace(f"Yes,{audit.expected:.10f}", "No,")), "unchecked contest-readable:"
    )


def test_a_ballot_without_a_ticket_is_a_fault_and_no_draw_of_an_opportunistic_contest():
    audit = Comparison(targeted=False)
    first = tickets_text(next(own for own in audit.tickets.values() if len(own) == 1))
    assert has(audit.checked((first, "")), "failed tickets:")


def test_a_ballots_discrepancy_is_its_largest_in_any_pair():
    votes = {"Ash": 140, "Birch": 40, "Cedar": 20}
    answer = Comparison({0: Read("Ash", "Cedar", 2)}, votes=votes).checked()
    assert not has(answer, "failed discrepancies:")


def test_before_a_round_is_finished_only_its_size_is_worked_out():
    audit = Comparison()
    (found,) = audit.checked((f"Yes,{audit.expected:.10f}", "No,"))["contests"]
    assert (found["p_value"], found["figures"][-1][0]) == (None, "Suggested size, round 1")
