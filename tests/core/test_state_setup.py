"""A whole state's manifests in one step, and what each contest needs and where it is held."""

from itertools import permutations

import pytest

from setup_files import drafted, export, file, filled, listing, tick
from tallycheck.commands.outlook import outlook
from tallycheck.commands.plans import plan_form, prepared
from tallycheck.commands.reconciling import batches, cards
from tallycheck.commands.reconciling.contests import compare_official
from tallycheck.commands.reconciling.manifests import against_cast, review_manifests
from tallycheck.commands.reconciling.naming import propose
from tallycheck.errors import InputError
from tallycheck.files.tables.reader import File


def boxes(name, size):
    return file(f"Batch Name,Number of Ballots|A,{size}", name)


def names(review):
    return [manifest["jurisdiction"] for manifest in review["manifests"]]


def problems(review):
    return {row["path"]: row["problem"] for row in review["attention"] if row["problem"]}


@pytest.mark.parametrize(
    ("paths", "contents"),
    [
        (["all.zip/Oak/m/a.csv", "all.zip/Elm/m/a.csv"], ["", ""]),
        (["Oak.zip/a.csv", "Elm.zip/a.csv"], ["x", "y"]),
        (["1.csv", "2.csv"], ["Oak", "Elm"]),
        (["Manifest-Oak.csv", "ElmBallotManifest.csv"], ["01", "02"]),
        (["d/2026 Oak final.csv", "d/2026 Elm FINAL.csv"], ["State", "State"]),
        (["all/Oak.csv", "all/late/Elm.csv"], ["", ""]),
    ],
)
def test_names_are_proposed(paths, contents):
    assert propose(paths, contents) == ["Oak", "Elm"]


def test_the_order_does_not_depend_on_the_picking():
    files = [boxes("z/Oak.csv", 1), boxes("z/elm.csv", 2), boxes("z/Ash.csv", 3)]
    for picked in permutations(files):
        assert names(review_manifests(picked)) == ["Ash", "elm", "Oak"]
    assert names(review_manifests(files, {"z/Ash.csv": {"jurisdiction": "Yew"}}))[-1] == "Yew"


def test_each_faulty_file_is_mended_or_left_out_alone():
    files = [
        boxes("Ash.csv", 1),
        boxes("Bay.csv", 1),
        file("Batch,Ballots,Cards|A,5,10", "Elm.csv"),
        file("", "Fir.csv"),
        File("Oak.zip", b"PK\x03\x04 cut short"),
        boxes("Yew.csv", 7),
    ]
    found = problems(review_manifests(files))
    assert list(found) == ["Bay.csv", "Elm.csv", "Fir.csv", "Oak.zip"]
    assert "same batches" in found["Bay.csv"]
    answers = {path: {"dropped": True} for path in found}
    answers["Elm.csv"] = {"reading": {"count_column": "Cards"}}
    review = review_manifests(files, answers)
    assert (names(review), problems(review)) == (["Ash", "Elm", "Yew"], {})
    assert review["manifests"][1]["batches"][0]["size"] == 10
    for name, fault in (("ash", "also for"), (" ", "name of its")):
        renamed = review_manifests(files, answers | {"Yew.csv": {"jurisdiction": name}})
        assert fault in problems(renamed)["Yew.csv"]


def test_colorado_as_published(public):
    def review(folder):
        paths = (public / "colorado" / folder).glob("*.csv")
        return review_manifests([File(f"d/{path.name}", path.read_bytes()) for path in paths])

    recent = review("2024/general")
    assert len(recent["attention"]) == len(problems(recent)) == 5
    assert "count twice" in problems(recent)["d/batchCountComparison.csv"]
    assert {"Adams", "El Paso", "Kit Carson"} < set(names(recent))
    older = review("2020/general/round_1")
    assert not problems(older)
    assert len(names(older)) == 63
    assert {"Gunnison", "Rio Blanco"} < set(names(older))


def test_the_ballots_cast_against_the_manifests():
    assert "all 1,000" in against_cast(1000, "1,000")
    assert "25 fewer" in against_cast(1000, "1025")
    assert "25 more" in against_cast(1000, "975")
    with pytest.raises(InputError, match="ballots cast"):
        against_cast(1000, "many")


COUNTIES = [listing(f"A,{20 + n}", name) for n, name in enumerate(["Ash", "Elm", "Oak"])]
TOTALS = [
    file("Batch,Levy - No,Levy - Yes,Bond - No,Bond - Yes|A,5,9,3,8", "Ash.csv"),
    file("Batch,Bond - No,Bond - Yes|A,4,9", "Elm.csv"),
]


def test_a_contest_is_held_everywhere_until_officials_say_otherwise():
    found = batches.list_contests(TOTALS, COUNTIES)
    assert drafted(found, "Levy")[0]["jurisdictions"] == []
    assert ["Elm" in str(contest["warnings"]) for contest in found["contests"]] == [True, False]
    chosen = [tick("Levy")[0] | {"jurisdictions": ["Ash", "Oak"]}]
    assert [d["batch"] for d in batches.reconcile(TOTALS, COUNTIES, chosen)["differences"]] == [
        "Oak, A"
    ]
    with pytest.raises(InputError, match='votes in "Elm"'):
        batches.reconcile(TOTALS, COUNTIES, [tick("Bond")[0] | {"jurisdictions": ["Ash"]}])


def test_the_choice_that_needs_a_share_comes_first_with_its_votes():
    chosen = drafted(batches.list_contests(TOTALS, COUNTIES), "Levy", needs="60%")
    result = batches.reconcile(TOTALS, COUNTIES, chosen)
    assert result["contests"][0]["candidates"][0] == {"name": "Yes", "votes": "9"}
    assert result["comparison"]["contests"][0]["totals"][0] == [9, 5]
    rows = "1-1-1:Y 1-1-2:Y 1-1-3:N"
    turned, plain = (
        cards.reconcile([export(rows, choices=choices)], [listing("1,3")], chosen)
        for choices in (("No", "Yes"), ("Yes", "No"))
    )
    assert turned["contests"] == plain["contests"]
    assert turned["comparison"]["contests"] == plain["comparison"]["contests"]


def test_official_totals_on_the_other_side_of_the_share_are_refused():
    chosen = drafted(batches.list_contests(TOTALS, COUNTIES), "Levy", needs="60%")
    form = filled("batch", COUNTIES, batches.reconcile(TOTALS, COUNTIES, chosen))
    assert "same outcome" in compare_official(form, [["10", "5"]])[0]
    with pytest.raises(InputError, match="no audit to run"):
        compare_official(form, [["6", "5"]])


def test_georgias_senate_primary_under_its_runoff_law(public):
    folder = public / "arlo-comparison" / "georgia-2026-05"
    zipped, totals = (
        [File(name, (folder / name).read_bytes())]
        for name in ("manifests.zip", "candidate_totals.zip")
    )
    manifests = review_manifests(zipped)["manifests"]
    found = batches.list_contests(totals, manifests)
    [senate] = [contest for contest in found["contests"] if "Senat" in contest["name"]]
    chosen = drafted(found, senate["name"], needs="majority")
    result = batches.reconcile(totals, manifests, chosen)
    assert plan_form(filled("batch", manifests, result))["typical"] == 138
    ahead = outlook(prepared(filled("batch", manifests, result)))
    assert ahead["units"] <= ahead["draws"] == 138
    assert ahead["cards"] == pytest.approx(205_330, rel=0.25)  # what the state's draws held


@pytest.mark.parametrize("kind", ["batch", "ballot"])
def test_ballots_cast_beyond_the_manifests_lengthen_a_comparison(kind):
    manifests = [listing("1,40|2,40")]
    if kind == "batch":
        result = batches.reconcile([file("Batch,Yes,No|1,40,0|2,40,0")], manifests, tick(""))
    else:
        rows = " ".join(f"1-{batch}-{card}:Y" for batch in (1, 2) for card in range(1, 41))
        result = cards.reconcile([export(rows)], manifests, tick("Levy"))
    plain, late = (plan_form(filled(kind, manifests, result) | {"cast": n}) for n in ("80", "110"))
    assert (plain["ballots"], late["ballots"]) == (80, 110)
    assert late["typical"] > plain["typical"]
