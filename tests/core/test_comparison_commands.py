import json
import shlex

import pytest

import tallycheck
from helpers import contest, form, manifest
from tallycheck.cli.arguments import main
from tallycheck.commands.kinds import kinds_form

RULE = "--method comparison --ballots 100000 --risk 5%"
RACE = f"{RULE} --reported A=51000 B=49000"
KEYWORDS = {"method": "comparison", "ballots": 100_000, "risk": "5%"}
VOTES = {"A": 51_000, "B": 49_000}


@pytest.fixture
def run(capsys):
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def ask(run):
    return lambda line: json.loads(run(f"{line} --format json")[1])


@pytest.fixture
def claims(shared):
    return json.loads((shared / "reference" / "claims.json").read_text())


def test_the_reference_checks_and_tables(ask, claims):
    for case in claims["checks"]:
        result = ask(case["words"])
        assert result["p_value"] == pytest.approx(case["p_value"], rel=1e-11)
        assert (result["decision"] == "confirm") == (case["p_value"] < 0.05)
    for case in claims["tables"]:
        assert ask(case["words"])["draws"] == case["draws"]


def test_the_reference_risks(ask, claims):
    for case in claims["risks"]:
        result = ask(case["words"])
        assert result["confirm"] == pytest.approx(case["confirm"], abs=1e-9)
        assert result["expected_ballots"] == pytest.approx(case["expected_ballots"], rel=1e-8)
        assert result["outcome_wrong"] == (case["confirm"] < 0.05)
        if "kaplan_markov_mean" in case:
            other = ask(case["words"].replace("comparison", "kaplan-markov"))
            assert other["expected_ballots"] == pytest.approx(case["kaplan_markov_mean"], rel=1e-8)


def test_discrepancies_go_to_the_smallest_lead_and_never_help_another():
    # B over C is the closest in votes, and A over C is next.
    asked = {**KEYWORDS, "reported": {"A": 32_100, "B": 32_000, "C": 30_000}, "winners": 2}
    hurt = tallycheck.check(**asked, draws=696, over2=1)
    assert (hurt["decision"], hurt["draws_needed"]) == ("continue", 697)
    assert [(c["claim"], c["confirmed"]) for c in hurt["claims"]] == [
        ("B beat C", False),
        ("A beat C", True),
    ]
    helped = tallycheck.check(**asked, draws=200, under2=3)
    assert [c["confirmed"] for c in helped["claims"]] == [True, False]
    assert (helped["decision"], helped["p_value"]) == ("continue", helped["claims"][1]["p_value"])
    assert tallycheck.plan(**asked, draws=200, under2=3)["round_size"] == (
        helped["draws_needed"] - 200
    )


@pytest.mark.parametrize("method", ["comparison", "kaplan-markov"])
@pytest.mark.parametrize("found", [{}, {"over2": 1}, {"over1": 2, "under1": 1}])
def test_a_plan_is_the_fewest_draws_that_check_confirms(method, found):
    asked = {**KEYWORDS, "method": method, "reported": VOTES, **found}
    total = 100 + tallycheck.plan(**asked, draws=100)["round_size"]
    assert tallycheck.check(**asked, draws=total)["decision"] == "confirm"
    assert tallycheck.check(**asked, draws=total - 1)["decision"] == "continue"
    assert tallycheck.plan(**asked, draws=total)["round_size"] == 0


def test_a_plan_with_errors_has_the_chance_that_risk_gives():
    rates = ("0.2%", "0.05%")
    plan = tallycheck.plan(**KEYWORDS, reported=VOTES, error_rates=rates)
    chances = [
        tallycheck.risk(**KEYWORDS, lead=2000, error_rates=rates, sizes=f"1-{size}")["confirm"]
        for size in (plan["round_size"] - 1, plan["round_size"])
    ]
    assert chances[0] < 0.9 <= chances[1] == pytest.approx(plan["chance"])
    assert tallycheck.plan(**KEYWORDS, reported=VOTES, error_rates="0,1%")["hand_count_easier"]


def test_draws_grow_with_the_error_rate_until_the_lead_is_gone():
    *right, wrong = tallycheck.plan(**KEYWORDS, reported=VOTES)["by_error_rate"]
    assert (wrong["outcome_wrong"], wrong["median_draws"]) == (True, None)
    draws = [row["nine_in_ten_draws"] for row in right]
    assert draws[0] == 309
    assert draws == sorted(set(draws))
    exact = tallycheck.risk(**KEYWORDS, lead=2000, error_rates="1%,0.1%", sizes="1-7000")
    assert right[-1]["median_draws"] == exact["percentiles"]["50"]
    assert draws[-1] == exact["percentiles"]["90"]


def test_the_kinds_side_by_side():
    typed = form(contests=[contest(**VOTES)], ballots="100,000", risk="5%")
    polling, ballot, batch = kinds = kinds_form(typed, "100")["kinds"]
    assert kinds == tallycheck.plan(**KEYWORDS, reported=VOTES, batch_size=100)["kinds"]
    assert polling["boxes"] == 1000
    assert (ballot["draws"], ballot["boxes"]) == (309, round(1000 * (1 - 0.999**309)))
    # U = 51, and 0.97 (51/50)^n + 0.03 (102/101)^n first passes 20 at n = 153.
    assert (batch["draws"], batch["ballots"]) == (153, round(100_000 * (1 - 0.999**153)))


def test_ballots_in_no_manifest_add_to_the_work_of_every_kind():
    typed = form(contests=[contest(**VOTES)], ballots="100,000", risk="5%")
    plain, late = (kinds_form(typed | {"cast": cast}, "100") for cast in ("", "100,200"))
    asked = tallycheck.plan(**KEYWORDS, reported=VOTES, batch_size=100, cast=100_200)
    assert (late["kinds"], late["by_error_rate"]) == (asked["kinds"], asked["by_error_rate"])
    for before, after in zip(plain["kinds"], late["kinds"], strict=True):
        assert after["ballots"] > 1.1 * before["ballots"]
    assert late["kinds"][1]["draws"] == asked["expected_total"]
    polled = tallycheck.plan(ballots=100_000, risk="5%", reported=VOTES, cast=100_200)
    assert late["kinds"][0]["draws"] == polled["expected_total"]
    clean = tallycheck.risk(
        **KEYWORDS | {"ballots": 100_200}, lead=2000, error_rates=(0, 200 / 100_200), sizes="1-9000"
    )
    assert late["by_error_rate"][0]["nine_in_ten_draws"] == clean["percentiles"]["90"] > 309


def test_a_kind_that_unlisted_ballots_would_defeat_is_a_full_count():
    ballot = tallycheck.plan(**KEYWORDS, reported=VOTES, batch_size=100, cast=101_100)["kinds"][1]
    assert (ballot["draws"], ballot["ballots"], ballot["boxes"]) == (None, 100_000, 1000)


def test_a_local_contest_is_planned_on_its_own_ballots():
    alone = form(contests=[contest(**VOTES)], ballots="100,000")
    local = alone | {
        "contests": [contest(**VOTES) | {"jurisdictions": ["Town"]}],
        "source": "manifest",
        "manifests": [manifest("Hills", 900_000), manifest("Town", 100_000)],
    }
    assert kinds_form(local, "100") == kinds_form(alone, "100")


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        (f"table {RULE} --lead 2000", "1   697   765"),
        (
            f"table {RULE} --lead 2000 --rows 1 --columns 1 --format csv",
            "two_vote,one_vote_0\n0,309\n",
        ),
        (f"table {RULE} --lead 5", "A full hand count is less work"),
        (f"check {RACE} --draws 309 --over2 1", "stop at 697 draws: 388 more"),
        (f"risk {RULE} --lead 2000 --error-rates 0,1% --sizes 400", "erase the lead"),
        (f"plan {RACE} --batch-size 100", "Ballot comparison"),
    ],
)
def test_text(run, line, shown):
    status, out, _ = run(line)
    assert status == 0
    assert shown in out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"table {RULE}", "lead is needed"),
        (f"table {RULE} --lead 0", "lead must be from 1 to 100,000"),
        (f"table {RULE} --lead 100001", "lead must be from 1 to 100,000"),
        (f"table {RULE} --lead 9 --rows 0", "rows must be from 1"),
        (f"table {RULE} --lead 9 --sizes 5", "sizes does not apply"),
        (f"table {RULE} --lead 9 --calibrate", "calibrate does not apply"),
        (f"table {RULE} --lead 9 --prior uniform", "prior does not apply"),
        (f"table {RULE} --lead 9 --no-replacement", "always draws with replacement"),
        ("table --method macro --ballots 9 --risk 5% --lead 3", "each batch's totals"),
        ("table --method clip --ballots 9 --risk 5% --sizes 5 --lead 3", "lead applies only"),
        ("table --method clip --ballots 9 --risk 5%", "sizes is needed"),
        (f"risk {RULE} --lead 9 --error-rates 0,0", "sizes is needed"),
        (f"risk {RULE} --lead 9 --sizes 5", "needs two rates"),
        (f"risk {RULE} --lead 9 --sizes 5 --error-rates 0.1", "needs two rates"),
        (f"risk {RULE} --lead 9 --sizes 5 --error-rates 0.6,0.6", "more than 1"),
        (f"risk {RULE} --lead 9 --sizes 5 --error-rates 0,-0.1", "cannot be negative"),
        (f"risk {RULE} --lead 9 --sizes 5 --error-rates 0,0 --true-votes 0", "true-votes does not"),
        (f"check {RACE}", "draws is needed"),
        (f"check {RACE} --draws 2 --over1 2 --under2 1", "more discrepancies (3) than draws (2)"),
        (f"check {RACE} --draws 2 --round A=1", "round does not apply"),
        (f"check {RULE} --reported A=5 B=5 --draws 2", "reported to tie"),
        (f"check {RACE} --method bravo --round A=1 --over2 0", "over2 applies only"),
        (f"plan {RACE} --compare", "compare does not apply"),
        (f"plan {RACE} --batch-size 0", "batch-size must be from 1"),
    ],
)
def test_refusals(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err
