"""Officials, and not the voting system, say what the ballot asks."""

import random

import pytest

from helpers import Clerk
from setup_files import drafted, export, file, filled, listing, tick
from tallycheck.commands.reconciling import batches, cards, exports
from tallycheck.commands.reconciling.contests import compare_official
from tallycheck.commands.reconciling.definitions import draft_definitions
from tallycheck.commands.reconciling.sheet import apply_sheet, sheet_text
from tallycheck.commands.uploads import review_manifest
from tallycheck.errors import InputError
from tallycheck.files.contest_sheet import ContestSheetRow, contest_sheet_text, read_contest_sheet
from tallycheck.files.cvrs.streams import from_bytes
from tallycheck.files.tables.reader import File


@pytest.fixture
def case(shared):
    return lambda path: File(path, (shared / "cases" / "contests" / path).read_bytes())


def manifest_of(given, jurisdiction=""):
    return review_manifest(given, {})["manifest"] | {"jurisdiction": jurisdiction}


def from_records(given, manifests, name, **answers):
    streams = [from_bytes(given.name, given.data)]
    chosen = drafted(exports.list_contests(streams, manifests), name, **answers)
    return cards.reconcile(streams, manifests, chosen)


def votes_of(result):
    return {each["name"]: int(each["votes"]) for each in result["contests"][0]["candidates"]}


def confirms(form, paper, draws=40):
    """`paper` gives the entry for a ballot or a batch, by its number from 0."""
    clerk = Clerk(**form)
    shown = clerk.view()
    for _ in range(draws):
        if shown["decision"] != "continue":
            break
        draw = shown["card"]["draw"]
        marks = paper(clerk.audit.stream.unit(draw - 1) - 1)
        shown = clerk.do("entry", draw=draw, marks=marks)
    return shown["decision"] == "confirm"


def test_a_winner_whom_the_records_show_as_undervotes_is_tested(case):
    manifests = [manifest_of(case("candidate_not_in_export/manifest.csv"))]
    records = case("candidate_not_in_export/cvr.csv")
    result = from_records(records, manifests, "Mayor", choices=["Ann", "Bob", "Cy"])
    assert votes_of(result) == {"Ann": 330, "Bob": 270, "Cy": 0}
    shown = [line.split(",")[2] for line in records.data.decode().split()[1:]]
    form = filled("ballot", manifests, result)
    for undervote, is_right in (([], True), ([2], False)):
        paper = [[{"Ann": [0], "Bob": [1]}.get(vote, undervote)] for vote in shown]
        assert confirms(form, paper.__getitem__, 150) == is_right


def test_a_winner_whom_the_totals_lack_is_tested(case):
    manifests = [manifest_of(case("candidate_not_in_export/manifest.csv"))]
    totals = [case("candidate_not_in_export/totals.csv")]
    result = batches.reconcile(totals, manifests, tick("", choices=["Ann", "Bob", "Cy"]))
    rows = result["comparison"]["contests"][0]["totals"]
    assert votes_of(result) == {"Ann": 330, "Bob": 270, "Cy": 0}
    paper = [{"ballots": "100", "votes": [[str(a), str(b), str(100 - a - b)]]} for a, b, _ in rows]
    assert not confirms(filled("batch", manifests, result), paper.__getitem__)


@pytest.mark.parametrize(
    ("name", "answers"),
    [("dominion", {"winners": "1", "votes_allowed": "1"}), ("no_rule", {})],
)
def test_the_officials_marks_allowed_decide_what_is_an_overvote(case, name, answers):
    manifests = [manifest_of(case("marks_allowed/manifest.csv"))]
    result = from_records(case(f"marks_allowed/{name}.csv"), manifests, "Mayor", **answers)
    assert votes_of(result) == {"Ann": 380, "Bob": 420, "Cy": 80}
    assert "Bob 420" in result["warnings"][0]
    assert Clerk(**filled("ballot", manifests, result)).audit.setup.contests[0].winners == [1]


def test_an_overvote_does_not_stop_a_measure_whose_export_has_no_rule(case):
    manifests = [manifest_of(case("marks_allowed/manifest.csv"))]
    records = case("marks_allowed/measure_no_rule.csv")
    result = from_records(records, manifests, "Levy", needs="55%")
    ends = [line[-3:] for line in records.data.decode().split()[4:]]
    assert votes_of(result) == {"Yes": ends.count("1,0"), "No": ends.count("0,1")}
    filled("ballot", manifests, result)


def test_officials_may_allow_more_marks_than_the_export(case):
    manifests = [manifest_of(case("marks_allowed/manifest.csv"))]
    strict = File("cvr.csv", case("marks_allowed/dominion.csv").data.replace(b"For=2", b"For=1"))
    result = from_records(strict, manifests, "Mayor", winners="2", votes_allowed="2")
    assert votes_of(result) == {"Ann": 500, "Bob": 420, "Cy": 200}
    filled("ballot", manifests, result)


@pytest.mark.parametrize("folder", ["absent", "spelt otherwise"])
def test_a_county_whose_totals_omit_a_contest_is_still_drawn_from(case, folder):
    manifests = [manifest_of(case(f"county_left_out/{n}.csv"), n) for n in ("North", "South")]
    totals = [case(f"county_left_out/{n} totals.csv") for n in ("North", f"{folder}/South")]
    chosen = drafted(batches.list_contests(totals, manifests), "Levy")
    result = batches.reconcile(totals, manifests, chosen)
    assert (result["contests"][0]["jurisdictions"], len(result["differences"])) == ([], 20)
    paper = [{"ballots": "50", "votes": [v]} for v in [["30", "20"]] * 20 + [["15", "35"]] * 20]
    assert not confirms(filled("batch", manifests, result), paper.__getitem__)


def test_a_contest_with_one_choice_in_the_files_can_be_given_its_rival():
    manifests = [listing("1,2")]
    records = file("Batch,Position,Mayor|1,1,Ann|1,2,Ann")
    totals = [file("Batch,Mayor - Ann,Levy - Yes,Levy - No|1,2,2,0")]
    both = ["Ann", "Cy"]
    assert votes_of(from_records(records, manifests, "Mayor", choices=both)) == {"Ann": 2, "Cy": 0}
    found = batches.list_contests(totals, manifests)
    assert found["contests"][0]["problem"] is None
    result = batches.reconcile(totals, manifests, drafted(found, "Mayor", choices=both))
    assert votes_of(result) == {"Ann": 2, "Cy": 0}
    with pytest.raises(InputError, match="2 to 200"):
        from_records(records, manifests, "Mayor")


@pytest.mark.parametrize("choices", [["Yes", "Maybe"], ["Yes", "No", "no"]])
def test_a_choice_with_votes_is_neither_dropped_nor_doubled(choices):
    chosen, manifests = tick("Levy", choices=choices), [listing("1,3")]
    for module, given in (
        (cards, export("1-1-1:Y 1-1-2:Y 1-1-3:N")),
        (batches, file("Batch,Levy - Yes,Levy - No|1,2,1")),
    ):
        with pytest.raises(InputError, match=r"(?i).no.") as refusal:
            module.reconcile([given], manifests, chosen)
        assert refusal.value.field == "contests.0.choices"


def test_records_with_votes_outside_the_officials_places_are_refused():
    manifests = [listing("1,2", "Ash"), listing("1,1", "Elm")]
    records = [export("1-1-1:Y 1-1-2:Y", "Ash.csv"), export("1-1-1:N", "Elm.csv")]
    with pytest.raises(InputError, match='votes in "Elm"'):
        cards.reconcile(records, manifests, tick("Levy", jurisdictions=["Ash"]))


def test_official_totals_are_judged_against_all_ballots_where_the_law_says_so():
    manifests, chosen = [listing("1,100")], tick("", needs="50% of all ballots")
    result = batches.reconcile([file("Batch,Yes,No|1,55,20")], manifests, chosen)
    form = filled("batch", manifests, result)
    assert len(compare_official(form, [["51", "20"]])) == 1
    with pytest.raises(InputError, match="no audit to run"):
        compare_official(form, [["49", "20"]])


PLACES = ["Ash; East", "Elm"]
NAMES = ["Bo; Jr.", 'Al "Ace" Ray', "=1+1", "C\\;D\\", "Peña, José"]
PROPOSALS = [
    {
        "name": name,
        "candidates": [{"name": choice, "votes": "1,000"} for choice in choices],
        "votes_allowed": allowed,
        "winners": allowed or 1,
    }
    for name, choices, allowed in [("Council; at large", NAMES, 2), ("Levy", ["No", "Yes"], None)]
]
DRAFTS = draft_definitions(PROPOSALS)


def applied(text, definitions=DRAFTS):
    sheet = File("contests.csv", text.replace("|", "\n").encode())
    return apply_sheet(sheet, definitions, PROPOSALS, PLACES)["definitions"]


def test_a_round_trip_changes_nothing_and_carries_every_answer():
    answered = [
        DRAFTS[0] | {"choices": [*NAMES, "Cy"], "winners": "3", "votes_allowed": "1"},
        DRAFTS[1] | {"needs": "2/3 of all ballots", "jurisdictions": PLACES[:1], "partial": True},
    ]
    for written in (DRAFTS, answered):
        for held in (DRAFTS, answered):
            assert applied(sheet_text(written), held) == written


def test_rows_with_any_names_are_read_as_written():
    rng = random.Random(1)
    for _ in range(100):
        names = tuple("".join(rng.choices("a;\\,\"'=|", k=rng.randint(1, 5))) for _ in range(3))
        rows = [ContestSheetRow(names[0], 1200, 2, 1, "55%", names, names[1:], False, "Maine")]
        assert read_contest_sheet(File("f", contest_sheet_text(rows).encode())) == rows


def test_empty_cells_and_other_files_keep_the_answers():
    answered = applied("Contest,Cards,Seats,Needs,Jurisdictions|LEVY,40,,60%,elm")
    assert answered == [
        DRAFTS[0],
        DRAFTS[1] | {"needs": "60%", "jurisdictions": ["Elm"], "cards": "40"},
    ]
    assert answered[1]["choices"] == ["Yes", "No"]
    assert applied("Contest,Needs|Levy,", answered) == answered
    assert draft_definitions([PROPOSALS[1] | {"votes_allowed": 2}], answered) == answered


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Contest,Seats|Levy,1|Bond,1", 'Row 3: .*"Bond"'),
        ("Contest,Jurisdictions|Levy,Elm; Oak", 'Row 2: .*"Oak"'),
        ("Contest,Choices|Levy,Yes; Maybe", 'Row 2: .*"No"'),
        ("Contest|Levy|levy", "Row 3"),
        ("Contest,Seats|Levy,0", "Row 2"),
        ("Contest,Seats|Levy,two", "Row 2, Seats"),
        ("Contest,Seats|,1", "Row 2"),
        ("Contest,Needs|Levy,lots", 'Row 2: "lots"'),
        ("Contest,Reaches beyond|Levy,perhaps", "Row 2, Reaches beyond"),
        ("Contest,Marks alowed|Levy,1", 'Row 1: "Marks alowed"'),
        ("Contest,Seats|Levy,1,2", "Row 2: column C"),
        ("Batch,Ballots|1,5", '"Contest"'),
    ],
)
def test_a_bad_sheet_is_refused_with_its_row(text, message):
    with pytest.raises(InputError, match=f"^contests.csv: .*{message}"):
        applied(text)
