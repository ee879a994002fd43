"""Colorado's files when some are missing, stale or at odds: all that is said, and no more."""

from hashlib import sha256

import pytest

from made_up_colorado import CARDS, CONTESTS, NUMBERS, SEED, altered, as_files, check, made_up
from tallycheck import InputError
from tallycheck.commands.verification import verify
from tallycheck.files.tables.reader import File
from tallycheck.sampling.manifest import Batch
from tallycheck.verify.colorado import contest
from tallycheck.verify.evidence import GivenManifest
from verifying import assert_says, has, ids, lines, told

HONEST = made_up()
STATE = "Audit Random Seed,{}\n{}"
COVERAGE = "county_id,county_name,contest_name\n1,El Paso,Mayor\n2,Broomfield,Mayor\n"
BATCH_COUNTS = (
    "county_name,scanner_id,batch_id,count_per_manifest\n"
    "El Paso,1,B-2,{}\nEl Paso,1,A-1,200\nBroomfield,1,7,0\nBroomfield,1,3,500\n"
)
ACTIVITY = "re-audit ballot comment\n\n" + HONEST["results"].split("\n\n")[1]
CLERK = 'Clerk,{},in_progress,1,500,"""Ash""",400,0.03,0,0,0,0,0,0,1.03905,10\n'
FIRST_CARD = "1-{}-{}".format(*CARDS[NUMBERS[0] - 1][1:])
NO_READINGS = "Mayor unchecked board-readings:"
NO_EL_PASO = "Mayor unchecked cards: El Paso"
NO_DOMAIN = "Mayor unchecked cards: seed"
NO_UPLOADS = "unchecked manifest-hashes:"


def says(texts, without=(), *phrases, **evidence):
    answer = check(texts, without, **evidence).as_json()
    assert_says(told(answer), *phrases)
    return answer


def selection(numbers):
    return f'contest_name,contest_cvr_ids\nMayor,"{numbers}"\n'


def first_readings(count):
    return "".join(HONEST["readings"].splitlines(keepends=True)[: 1 + count])


def uploads(*rows):
    """El Paso's, each as (text, status, lines, time), and then Broomfield's."""
    every = [("El Paso", *row) for row in rows] + [("Broomfield", HONEST["Broomfield"], "", 3, 1)]
    return "name,type,computed_hash,status,approx_count,timestamp\n" + "".join(
        f"{county},manifest,{sha256(text.encode()).hexdigest()},{status},{count},{time}\n"
        for county, text, status, count, time in every
    )


def test_an_honest_audit_passes_every_check_and_nothing_else_is_said():
    answer = says(HONEST)
    assert_says(
        lines(answer, "passed"),
        "manifest-hashes: 2",
        "margin: 400",
        "numbers: 23",
        "manifest-cards: 1,000",
        "selection:",
        "cards: 23",
        "board-readings: 23",
        "risk: 23…22",
    )
    assert answer["recomputed"] == ["all 23 draws", "2 manifest hashes", "the risk in 1 contest"]
    assert answer["risk_limit_met"] is True
    assert {use["name"] for use in answer["files"]} == set(HONEST)


def test_among_other_files_the_contests_file_is_the_main_one():
    answer, _ = verify([File("a", b"notes"), *as_files(HONEST)], [], 1000, None, "ab", 23)
    assert (answer["kind"], answer["file"]) == ("Colorado audit", "contest")
    assert_says(told(answer), "fingerprint was not used", "ballots was not used", "left a: nothing")
    p_value, draw = answer["working"]
    assert (p_value["title"], draw["title"]) == ("Mayor: the p-value", "Mayor, draw 23")
    county, batch, place = CARDS[NUMBERS[22] - 1]
    assert draw["lines"][-1].endswith(f"that card is {county} 1-{batch}-{place}.")


@pytest.mark.parametrize(
    ("without", "phrases"),
    [
        (["seed"], ["unchecked numbers:", NO_DOMAIN, "lacks the seed"]),
        (["uploads"], [NO_UPLOADS, "lacks the upload status"]),
        (["readings"], [NO_READINGS, "lacks the comparison file"]),
        (["contest"], [NO_READINGS]),
        (["results"], []),
        (["selection"], []),
        (
            ["results", "selection"],
            ["unchecked cards: 23", NO_READINGS, "lacks the latest"],
        ),
        (
            ["results", "readings"],
            ["unchecked cards: 23", NO_READINGS, "lacks the latest", "lacks the compar"],
        ),
        (
            ["uploads", "El Paso", "Broomfield"],
            [
                "unchecked cards: El Paso and Broomfield",
                "lacks the ballot manifests of Broomfield and",
            ],
        ),
        (
            ["totals"],
            [
                "unchecked margin:",
                NO_DOMAIN,
                "lacks the vote totals",
                "lacks the list",
            ],
        ),
    ],
)
def test_each_missing_file_is_asked_for(without, phrases):
    answer = says(HONEST, without, *phrases)
    passed = " ".join(lines(answer, "passed"))
    assert " 0 " not in passed
    assert ("selection" in ids(answer, "passed")) == (not {"results", "selection"} & {*without})
    assert ("manifest-cards" in ids(answer, "passed")) == (not {"totals", "El Paso"} & {*without})


def test_without_a_manifest_the_numbers_are_checked_and_the_sheets_cards_shown():
    checked = check(HONEST, ["El Paso"])
    assert checked.recomputed[:2] == ["the random numbers of all 23 draws", "1 manifest hash"]
    (found,) = checked.contests
    assert found.draws["rows"][0][3] == FIRST_CARD
    assert len(found.explain(1)) == 2


def test_each_of_the_sheet_and_the_readings_can_show_a_discrepancy():
    stray = 'El Paso,Mayor,1-9-9,"""Ash""",,YES,9999\n'
    (read,) = check(altered(readings=HONEST["readings"] + stray), ["results"]).contests
    (listed,) = check(HONEST, ["readings"]).contests
    assert read.draws["rows"][0][3] == FIRST_CARD
    assert [row[1:] for row in read.discrepancies["rows"]] == [
        [FIRST_CARD, '"Ash"', "no vote", "+1"]
    ]
    assert [row[1:] for row in listed.discrepancies["rows"]] == [[FIRST_CARD, "", "", "+1"]]


def test_the_risk_is_charted_without_a_seed_if_there_is_no_discrepancy():
    clean = altered(contest=CONTESTS.format("in_progress", 5, 0, 19))
    assert len(check(clean, ["results", "seed"]).contests[0].risk_curve) == 6


def test_copies_of_the_seed_are_compared_and_a_rounded_one_is_used_only_if_typed():
    same = says(altered(state=STATE.format(SEED, "")))
    assert has(same, f"passed one-seed: {SEED}")
    rounded = altered(state=STATE.format("1.23457E+18", ""))
    says(
        rounded,
        (),
        f"failed one-seed: {SEED} in seed…1.23457E+18 in state…rounded",
    )
    typed = told(check(HONEST, seed="1.23457E+18").as_json())
    assert_says(typed[:3], "failed one-seed: 1.23457E+18…typed", "numbers…rounded", "cards…rounded")
    assert "random numbers" not in str(check(HONEST, seed="1").recomputed)
    says(altered(state=STATE.format("", "General Election - 2026"), state2=STATE.format(SEED, "")))


@pytest.mark.parametrize(
    ("rows", "others", "is_refused"),
    [
        ([("A", 9, 1)], [("A", 9, 2)], False),
        ([("A", 9, 1)], [("A", 8, 1)], False),
        ([("A", 9, 0)], [("A", 8, 0)], True),
        ([("A", 9, 1)], [("A", 8, 2)], True),
        ([("A", 9, 1), ("B", 9, 1)], [("A", 9, 1), ("C", 9, 1), ("D", 9, 1)], False),
    ],
)
def test_files_are_of_one_election_if_half_the_shorters_contests_agree(rows, others, is_refused):
    head = CONTESTS.splitlines(keepends=True)[0]
    texts = {
        name: head + "".join("{},,,1,{},,{},0.03,0,0,0,0,0,0,1.1,0\n".format(*row) for row in part)
        for name, part in (("a", rows), ("b", others))
    }
    if is_refused:
        with pytest.raises(InputError, match="different elections: a and b"):
            check(texts)
    else:
        answer = says(texts, (), "unchecked targeted:", "lacks the seed")
        assert answer["risk_limit_met"] is None


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (
            altered(("results", "Mayor,Yes", "Clerk,Yes")),
            "different elections: contest and results",
        ),
        (altered(("results", ",1000,", ",many,")), "results: Sheet"),
        (
            altered(
                state=STATE.format(SEED, "A Election - 1"),
                state2=STATE.format(SEED, "B Election - 2"),
            ),
            "different elections: state and state2",
        ),
    ],
)
def test_files_that_cannot_be_judged_together_are_refused(texts, message):
    with pytest.raises(InputError, match=message):
        check(texts)


def test_a_lesser_file_that_cannot_be_read_is_set_aside():
    cut = altered(more=HONEST["readings"] + "El Paso,Mayor\n")
    says(cut, (), "unchecked file-readable: more: Row 25", "left more: it cannot be read")


def test_the_activity_workbook_names_the_cards_only_where_the_results_workbook_is_absent():
    says(altered(activity=ACTIVITY), (), "left activity: the activity workbook")
    answer = says(altered(activity=ACTIVITY), ["results", "readings"], NO_READINGS, "lacks the co")
    assert answer["recomputed"][0] == "all 23 draws"


@pytest.mark.parametrize(
    ("totals", "phrases"),
    [
        ("contest_name,choice,votes\nMayor,Ash,700\nMayor,Birch,300\n", []),
        ("contest_name,choice,votes\nClerk,Ash,700\n", ["unchecked margin:", "lacks the vote"]),
        (HONEST["totals"].partition("Broomfield")[0], ["unchecked margin:", "lacks the vote"]),
    ],
)
def test_only_totals_of_all_a_contests_counties_are_held_against_its_margin(totals, phrases):
    answer = says(altered(totals=totals, coverage=COVERAGE), (), *phrases)
    assert {row[2] for row in answer["contests"][0]["draws"]["rows"]} == {"El Paso", "Broomfield"}


@pytest.mark.parametrize(
    ("figures", "is_possible"),
    [('1000,"""Ash""",1000', True), ('1000,"""Ash""",1001', False), ('0,"""Ash""",0', False)],
)
def test_a_margin_must_fit_the_cards(figures, is_possible):
    texts = altered(("contest", '1000,"""Ash""",400', figures))
    answer = check(texts, ["results"] if figures[0] == "0" else []).as_json()
    assert ("margin-fits" not in ids(answer, "failed")) == is_possible
    assert answer["contests"][0]["decision"] == "unknown"


def test_the_limit_on_a_contests_draws(monkeypatch):
    monkeypatch.setattr(contest, "MAX_DRAWS", 23)
    says(HONEST)
    monkeypatch.setattr(contest, "MAX_DRAWS", 22)
    says(HONEST, (), "Mayor unchecked contest-readable: 22")


def test_a_number_that_the_seed_does_not_give_is_named():
    wrong = altered(("results", f",1,{NUMBERS[0]}\n", ",1,1001\n"))
    answer = says(
        wrong, (), f"failed numbers: draw 1 in results: expected {NUMBERS[0]}, found 1001"
    )
    assert answer["recomputed"][0] == "all 23 draws"
    answer = says(wrong, ["selection"], "found 1001", "unchecked cards: 1")
    assert answer["recomputed"][0] == "22 of 23 draws"


def test_cards_that_no_file_names_legibly_are_not_counted_as_checked():
    dated = altered(("readings", FIRST_CARD, "2001-1-7"))
    says(dated, ["results"], "unchecked cards: 1", "lacks the latest")
    unnamed = altered(
        ("results", "x," + FIRST_CARD.replace("1-", "1,", 1).rpartition("-")[0], ",,")
    )
    says(unnamed, ["selection"], "unchecked cards: 1")


def test_a_wrong_card_is_one_fault_however_many_files_name_it():
    county = CARDS[NUMBERS[0] - 1][0]
    texts = altered(*((name, f"\n{county},", "\nLake,") for name in ("results", "readings")))
    (fault,) = told(check(texts).as_json())
    assert "failed cards:" in fault and "draw 1 in results" in fault
    assert "CVR" not in fault
    says(texts, ["results"], "failed cards: Lake…CVR")


@pytest.mark.parametrize(
    ("changes", "counted", "without", "phrases"),
    [
        ([], 300, [], []),
        ([], 299, ["El Paso"], [NO_EL_PASO, "lacks the ballot manifests"]),
        (
            [],
            301,
            ["El Paso"],
            [
                "failed manifest-cards: El Paso and Broomfield): expected 1,000, found 1,001",
                NO_EL_PASO,
                "lacks the b",
            ],
        ),
        (
            [("El Paso", "300", "299")],
            300,
            ["uploads"],
            [
                NO_UPLOADS,
                "failed manifest-cards: El Paso): expected 1,000, found 999…1-B-2…299…300…1 card",
                NO_DOMAIN,
                "lacks the upload",
            ],
        ),
        ([], 299, [], ["failed manifest-cards: 300…299…sound"]),
        ([("El Paso", "Bin", "Box")], 300, [], ["failed manifest-cards: SHA-256…El Paso…re-saved"]),
    ],
)
def test_manifests_are_held_to_the_cards_and_the_batch_counts(changes, counted, without, phrases):
    says(altered(*changes, counts=BATCH_COUNTS.format(counted)), without, *phrases)


@pytest.mark.parametrize(
    ("lines_uploaded", "padding", "counted", "phrase"),
    [
        (4, "", 300, "unchecked manifest-hashes: El Paso…batch counts"),
        (3, "", 300, "failed manifest-cards: SHA-256…El Paso"),
        (4, ",,,\n", 300, "failed manifest-cards: SHA-256…El Paso"),
        (4, "", 299, "failed manifest-cards: 1-B-2…SHA-256…El Paso"),
        (4, "", None, "failed manifest-cards: SHA-256…El Paso"),
    ],
)
def test_a_copy_may_lack_only_empty_rows(lines_uploaded, padding, counted, phrase):
    published = uploads(("old", "IMPORTED", 9, 1), ("new", "IMPORTED", lines_uploaded, 2))
    texts = altered(uploads=published, counts=BATCH_COUNTS.format(counted))
    texts["El Paso"] += padding
    says(texts, [] if counted else ["counts"], phrase)


def test_only_an_upload_that_was_imported_counts_where_there_is_one():
    published = uploads((HONEST["El Paso"], "FAILED", 3, 2), ("other", "IMPORTED", 3, 1))
    says(altered(uploads=published), (), f"failed manifest-cards: {sha256(b'other').hexdigest()}")
    says(altered(uploads=uploads()), (), "unchecked manifest-hashes: El Paso")


def test_a_manifest_is_its_uploaders_whatever_county_it_names():
    slip = HONEST["El Paso"].replace("EL PASO", "BROOMFIELD") + "\n\n"
    texts = altered(uploads=uploads((slip, "IMPORTED", 3, 1)), **{"El Paso": slip})
    says(texts)
    texts["uploads"] = uploads((slip, "FAILED", 3, 1))
    says(texts, (), NO_EL_PASO, "lacks the ballot", "left El Paso: another manifest of Broomfield")


def test_of_two_copies_the_uploaded_one_is_used():
    says({"old": HONEST["El Paso"].replace("Bin", "Box"), **HONEST}, (), "left old: another")


def test_a_faulty_manifest_outside_every_targeted_contest_is_still_named():
    texts = altered(Teller="County,a,b,c\nTELLER,1,1,5\n")
    texts["uploads"] += "Teller,manifest,IMPORTED,00\n"
    says(texts, (), "failed county-manifest: TELLER")


def test_a_manifest_given_apart_needs_its_county():
    batches = [Batch("B-2", 300, "1"), Batch("A-1", 200, "1")]

    def given(county, name):
        return {"manifests": [GivenManifest(county, name, batches)]}

    says(HONEST, ["El Paso"], "unchecked manifest-hashes: El Paso", **given("El Paso", "mine"))
    says(HONEST, (), **given("El Paso", "mine"))
    says(HONEST, (), "mine was not used: name its county", **given("", "mine"))
    says(HONEST, (), **given("", "El Paso"))


@pytest.mark.parametrize("count", [0, 22])
def test_readings_of_part_of_the_sample_are_said_to_be_stale(count):
    answer = says(
        altered(readings=first_readings(count)), (), f"unchecked board-readings: {count}…23"
    )
    assert ("board-readings" in ids(answer, "passed")) == bool(count)


def test_a_fault_in_partial_readings_is_not_put_down_to_their_age():
    texts = altered(("readings", '"""Ash""",YES', ",YES"), readings=first_readings(5))
    says(texts, (), "failed board-readings:")


def early_round(**changes):
    """After five draws, when the first card had been misread for Birch."""
    early = CONTESTS.format("in_progress", 5, 0, 36).replace(",5,0,0,", ",5,1,0,")
    misread = first_readings(5).replace(",,YES", ',"""Birch""",YES')
    files = {"early": early, "first": selection(NUMBERS[:5]), "misread": misread}
    return altered(**files | changes)


def test_each_rounds_readings_are_held_to_that_rounds_counts():
    stale = ["early is stale", "first is stale"]
    says(early_round(), (), *stale)
    says(
        early_round(misread=first_readings(5)),
        (),
        "failed board-readings: misread…0…+2…early",
        *stale,
    )


def test_the_fullest_readings_are_held_to_the_latest_counts_though_a_later_round_is_drawn():
    later = selection([*NUMBERS, 5000])
    readings = HONEST["readings"].replace('"""Ash""",YES', ",YES", 1)
    texts = altered(later=later, readings=readings + "El Paso,Mayor,2001-1-7,,,YES,5000\n")
    assert has(check(texts, ["results"]).as_json(), "failed board-readings: readings give 2…+1")


def test_a_selection_shorter_than_the_count_is_pointed_out():
    texts = altered(selection=selection(NUMBERS[:5]), first=selection(NUMBERS[:3]))
    stale = ["selection is stale", "first is stale"]
    says(texts, (), *stale)
    says(
        texts,
        ["results"],
        "unchecked cards: 18",
        "unchecked board-readings: 0…23",
        "unchecked all-selected: 23…5",
        "lacks the latest",
        *stale,
    )


def test_files_that_disagree_are_put_down_to_a_second_reading_only_if_each_is_sound():
    sound, unsound = (CONTESTS.format("in_progress", 23, 0, size) for size in (19, 20))
    absent = ["readings", "selection"]
    (clash,) = lines_failed(altered(contest=sound), absent)
    assert (clash["id"], bool(clash["cause"])) == ("risk", True)
    for without in (absent, [*absent, "results"]):
        assert [line["cause"] for line in lines_failed(altered(contest=unsound), without)] == [""]


def lines_failed(texts, without):
    return [
        line for line in check(texts, without).as_json()["checks"] if line["status"] == "failed"
    ]


@pytest.mark.parametrize(
    ("mayor", "clerk", "met", "summary"),
    [
        (23, "opportunistic_benefits", True, "met in the targeted contest."),
        (
            23,
            "county_wide_contest",
            False,
            "1 of 2 targeted contests. They do not show it met in Clerk.",
        ),
        (5, "county_wide_contest", False, "met in Clerk and Mayor."),
        (5, "", None, "so later files may show it."),
    ],
)
def test_the_summary_covers_every_targeted_contest(mayor, clerk, met, summary):
    texts = altered(contest=CONTESTS.format("in_progress", mayor, 1, 22) + CLERK.format(clerk))
    answer = check(texts, ["results"])
    assert (answer.risk_limit_met, answer.risk_summary[-len(summary) :]) == (met, summary)
    assert answer.verdict_of("Mayor") == "verified"
    assert answer.verdict_of("Clerk") == ("incomplete" if "county" in clerk else "verified")


def test_two_contests_that_both_meet_the_limit():
    twin = HONEST["contest"].splitlines()[1].replace("Mayor", "Clerk")
    answer = check(altered(contest=HONEST["contest"] + twin), ["results"])
    assert (answer.risk_limit_met, "2" in answer.risk_summary) == (True, True)


def test_a_fault_is_not_also_reported_as_a_gap():
    county = CARDS[NUMBERS[0] - 1][0]
    wrong = altered(("readings", f"\n{county},", "\nLake,"), readings=first_readings(5))
    says(wrong, ["results"], "failed cards:", "unchecked board-readings: 5…23")


def test_an_early_rounds_readings_are_checked_without_the_last_rounds_selection():
    answer = check(early_round(misread=first_readings(5)), ["results", "selection", "readings"])
    assert has(answer.as_json(), "failed board-readings: misread give 0…+2")


def test_a_typed_manifest_does_not_excuse_a_file_whose_hash_differs():
    given = GivenManifest("El Paso", "mine", [Batch("B-2", 300, "1"), Batch("A-1", 200, "1")])
    says(
        altered(("El Paso", "Bin", "Box")),
        (),
        "failed manifest-cards: SHA-256…El Paso",
        manifests=[given],
    )
    assert given.hashed_batches == given.batches
