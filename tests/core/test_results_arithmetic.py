"""Totals, counters, parties and spellings in reported results."""

import json
from random import Random

import pytest

from helpers import ROOT
from tallycheck import InputError
from tallycheck.files.results.reported import read_results
from tallycheck.files.tables.reader import File

HEAD = "county,precinct,office,candidate,votes"


def case(name):
    return read_results(File(name, (ROOT / "tests" / "cases" / f"{name}.csv").read_bytes()))


def read(*rows, head=HEAD, **options):
    text = "\n".join([head, *(",".join(map(str, row)) for row in rows)])
    return read_results(File("r.csv", text.encode()), **options).contests


def rows_of(places, names=("Ada", "Bo"), office="Mayor"):
    return [
        (*place, office, name, count)
        for place, votes in places.items()
        for name, count in zip(names, votes, strict=True)
    ]


@pytest.mark.parametrize(
    ("name", "votes", "said"),
    [
        ("summary_cross_filed", [5200, 4100], ""),
        ("nbsp_name", [3298, 1407], ""),
        ("counter_rows", [120, 70], ""),
        ("unlabelled_county_total", [600, 720], "equals the sum"),
        ("name_spellings", [400, 500, 350], "look like one name"),
        ("regional_subtotals", [600, 340], ""),
        ("cumulative_precinct", [507, 222], "far below the sum"),
        ("title_mentions_ballots", [520, 410], ""),
        ("blank_in_noncandidate", [500, 220], ""),
        ("blank_write_in", [500, 220, 3], "read as 0"),
        ("extra_trailing_cell", [300, 100], ""),
    ],
)
def test_small_cases(name, votes, said):
    contest = case(name).contests[0]
    assert list(contest.votes.values()) == votes
    told = " ".join(contest.guesses + contest.warnings)
    assert said in told if said else not told


def test_real_files(public):
    folder = public / "results"
    answers = json.loads((folder / "answers.json").read_text())
    names = ["lehigh_2025_summary", "richmond_2016_primary", "new_hampshire_2020"]
    for name in (f"{n}.csv" for n in [*names, "new_york_2014", "wyoming_county_2022"]):
        contests = read_results(File(name, (folder / name).read_bytes())).contests
        found = [pair for contest in contests for pair in contest.votes.items()]
        for part, votes in answers[name]["votes"].items():
            assert next(count for choice, count in found if part in choice) == votes
        assert not {choice for choice, _ in found} & set(answers[name]["not_candidates"])
        assert len(contests) == answers[name].get("contests", len(contests))


@pytest.mark.parametrize("seed", range(60))
def test_totals_go_whatever_they_are_called_and_every_real_place_stays(seed):
    chance, places, true = Random(seed), {}, [0, 0, 0]
    for county in "PQRS"[: chance.randint(1, 4)]:
        most = chance.choice([400, 5000])
        own = {
            (county, f"Ward {n}"): [chance.randint(most // 9, most) for _ in true]
            for n in range(chance.randint(2, 9))
        }
        own[county, "Tiny"] = [chance.randint(0, 2) for _ in true]
        total = list(map(sum, zip(*own.values(), strict=True)))
        true = [a + b for a, b in zip(true, total, strict=True)]
        labels = chance.sample(["", "Total", "Gesamt", f"{county} Co."], chance.randint(0, 2))
        extra = {(county, label): total for label in labels}
        places |= extra | own if chance.random() < 0.5 else own | extra
    if len({county for county, _ in places}) > 1 and chance.random() < 0.5:
        places[chance.choice(["The State", "Total"]), ""] = true
    (contest,) = read(*rows_of(places, ["Ada", "Bo", "Cy"]))
    assert list(contest.votes.values()) == true
    assert contest.own_totals != "disagree"


def test_a_small_place_that_equals_a_sum_by_chance_is_counted():
    (contest,) = read(*rows_of({("F", "1"): (3, 1), ("F", "2"): (2, 2), ("F", "3"): (5, 3)}))
    assert contest.votes == {"Ada": 10, "Bo": 6}
    assert "may be chance" in contest.guesses[0]


def test_a_row_taken_for_a_total_can_be_kept():
    rows = rows_of({("F", "1"): (300, 100), ("F", "2"): (200, 200), ("F", "3"): (500, 300)})
    assert read(*rows)[0].votes == {"Ada": 500, "Bo": 300}
    assert read(*rows, keep_rows={6})[0].votes == {"Ada": 1000, "Bo": 600}


def test_a_total_that_disagrees_is_said_to():
    places = {("F", "1"): (300, 100), ("F", "2"): (200, 200), ("F", "Total"): (510, 300)}
    (contest,) = read(*rows_of(places))
    assert (contest.votes["Ada"], contest.own_totals) == (500, "disagree")
    assert "own totals give 510" in contest.warnings[0]


def test_counters_with_unknown_names_go_by_their_arithmetic():
    places = {("F", "1"): (310, 170, 480), ("F", "2"): (205, 220, 425)}
    assert read(*rows_of(places, ["Ada", "Bo", "Gesamt"]))[0].votes == {"Ada": 515, "Bo": 390}
    places = {("F", str(n)): (400 + n, 30 + n, 250, 170 + 2 * n, 10) for n in range(3)}
    (contest,) = read(*rows_of(places, ["Urne", "Brief", "Ada", "Bo", "Blank"]))
    assert list(contest.votes) == ["Ada", "Bo"]
    offices = [
        row
        for n, office in enumerate(["Mayor", "Clerk", "Judge"])
        for row in rows_of({("F", "1"): (90, 40 + n, 7)}, [f"A{n}", f"B{n}", "Sonder"], office)
    ]
    assert [len(contest.votes) for contest in read(*offices)] == [2, 2, 2]


def test_a_winner_with_exactly_half_stays():
    (contest,) = read(("Ada", 500), ("Bo", 300), ("Cy", 200), head="candidate,votes")
    assert contest.votes["Ada"] == 500
    assert "equals the sum of other rows" in contest.warnings[0]


def test_spellings_merge_only_across_case_spacing_and_punctuation():
    names = ["Jo O'Neil", "JO ONEIL", "Jo  O Neil.", "Bo Marsh", "Al Marsh"]
    (contest,) = read(*(("F", 1, "Mayor", name, 10 + n) for n, name in enumerate(names)))
    assert contest.votes == {"Jo O'Neil": 33, "Bo Marsh": 13, "Al Marsh": 14}
    assert (len(contest.guesses), contest.lookalikes) == (2, [])


def test_votes_split_by_kind_are_added():
    head = "office,candidate,election_day,early_voting,absentee"
    assert read(("M", "Ada", 5, 6, 7), ("M", "Bo", 1, "", 3), head=head)[0].votes == {
        "Ada": 18,
        "Bo": 4,
    }


def test_a_choice_with_no_count_at_all_is_zero_only_when_asked():
    rows = rows_of({("F", "1"): (30, "")})
    with pytest.raises(InputError, match=r"Row 3: the count is empty.*--blank-as-zero"):
        read(*rows)
    assert read(*rows, blank_as_zero=True)[0].votes == {"Ada": 30, "Bo": 0}


def test_places_chosen_as_candidates_are_refused():
    with pytest.raises(InputError, match="holds places"):
        read(("A", 5, 6), head="Precinct,Ada,Bo", chosen={"candidate": "A", "votes": "B"})


def test_rows_that_could_be_places_or_choices_are_not_guessed_in_silence():
    text = b"Name,Ada,Bo,Total\nHarbor,300,100,400\nMill,200,120,320\n"
    (notice,) = read_results(File("r.csv", text)).source.notices
    assert '"Ada" and "Bo" are choices' in notice


def test_an_unnamed_total_with_a_slip_is_not_counted_in_silence():
    places = {("F", "1"): (310, 100), ("F", "2"): (200, 120), ("F", "Fern"): (500, 220)}
    assert "for some choices only" in read(*rows_of(places))[0].warnings[0]
