import json
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import tallycheck
from driver import App, upload
from helpers import SAMPLES
from tallycheck.cli.rules import table_csv


def link(view, **state):
    return f"{view}?v=1&s={quote(json.dumps(state))}"


def test_the_page_and_the_native_core_give_the_same_tables(app):
    cases = [
        ({"prior": "reported", "share": "52%"}, {"method": "bayes-rla", "prior": "reported:0.52"}),
        ({"method": "bayes", "prior": "beta"}, {"method": "bayes", "prior": "beta:0.5,0.5"}),
        (
            {"method": "traditional", "replacement": False},
            {"method": "traditional", "share": 0.55, "replacement": False},
        ),
        ({"method": "clip"}, {"method": "clip"}),
    ]
    for rule, options in cases:
        app.open(link("tables", ballots="158,000,001", sizes="1-30000,1000000", rules=[rule]))
        native = tallycheck.table(
            ballots=158_000_001, risk=0.05, sizes="1-30000,1000000", **options
        )
        assert app.download("Download as CSV").decode() == table_csv(native)


def test_choosing_comparing_deciding_and_sharing(app):
    app.follow("Tables")
    app.fill({"Sample sizes (n)": "200,400,800,1600,3200,6400,12800,25600,51200"})
    app.press("Add a rule to compare")
    app.field("Method").select_option("bayes")
    app.field("Prior").select_option("beta")
    app.fill({"Upset probability": "0.1", "Votes drawn (n)": 200, "For the winner (k)": 110})
    app.shows("its exact largest risk is 0.4171")
    app.shows("k = 110 is at least k+ = 110")
    app.press("Run the Pólya-urn audit")
    app.shows("Exact upset")
    app.shows("Ballots needed, on average")
    app.field("Closest wrong election whose risk is within the limit").check()
    app.page.get_by_role("button", name="Compute", exact=True).click()
    app.shows("48,928")

    shared = App(app.page.context.new_page())
    shared.page.goto(app.page.url)
    shared.shows("Rule 2 (not risk-limiting)")
    shared.shows("k = 110 is at least k+ = 110")


def test_a_prior_from_a_file_travels_in_the_link(app):
    app.open(link("tables", ballots="100", sizes="20", rules=[{"prior": "file"}]))
    app.field("Prior file").set_input_files(upload("prior.csv", "tally;weight\n75;1\n"))
    k_plus = tallycheck.table(
        method="bayes-rla", ballots=100, risk=0.05, prior="point:0.75", sizes=[20]
    )["k_plus"][0]
    expect(app.page.locator(".long-table td").nth(1)).to_have_text(str(k_plus))
    app.page.reload()
    expect(app.page.locator(".long-table td").nth(1)).to_have_text(str(k_plus))


def test_a_million_rows_scroll_and_long_work_can_be_cancelled(app):
    app.open(link("tables", ballots="1000000000", sizes="1-1000000"))
    table = app.page.locator(".long-table")
    table.evaluate("box => { box.scrollTop = box.scrollHeight }")
    expect(table).to_contain_text("1,000,000")
    app.shows("Computing the exact risk")
    app.press("Cancel")
    app.shows("Cancelled")
    app.fill({"Sample sizes (n)": "1-100"})
    app.shows("exact largest risk is")


def test_an_impossible_parameter_is_named_beside_its_field(app):
    app.follow("Tables")
    app.fill({"Risk limit": "5"})
    expect(app.page.locator(".field-error")).to_contain_text("write 5%")


def test_the_papers_presets(app):
    for name, agreeing in (("table-1", 7), ("table-3", 6)):
        app.open(f"paper/{name}")
        expect(app.page.get_by_role("cell", name="Yes", exact=True)).to_have_count(agreeing)
    for name, text in (
        ("Table 2", "0.4168"),
        ("Figure 1", "How many more votes"),
        ("Figure 2", "18 sizes, from 27 to 54"),
    ):
        app.follow(name)
        app.shows(text)


@pytest.mark.parametrize("sample", ["links-v1.json", "links-v1-claims.json"])
def test_released_links_still_open(app, sample):
    for case in json.loads((SAMPLES / sample).read_text()):
        app.open(case["link"])
        app.shows(case["shows"])


@pytest.mark.parametrize("view", ["tables", "numbers"])
def test_absurd_links_are_refused(app, view):
    for query, message in [
        ("v=1&s=" + "[" * 5000, "lists and groups"),
        ("v=1&s=" + "1" * 100_001, "longer than"),
        ("v=1&s=" + quote('{"ballots": {}}'), "damaged"),
        ("v=2&s={}", "newer Tallycheck"),
    ]:
        app.open(f"{view}?{query}")
        app.shows(message)


def test_the_curves_follow_the_typing(app):
    app.open(link("tables", ballots="10000", sizes="100", rules=[{"method": "bayes-rla"}]))
    figure = app.page.get_by_role("figure", name="Ballots needed, on average")
    figure.get_by_text("This chart as numbers").click()
    expect(figure.get_by_role("cell", name="100", exact=True).first).to_be_visible()
    app.fill({"Sample sizes (n)": "700"})
    app.page.wait_for_function(
        """() => [...document.querySelectorAll("figure")].some(figure => {
          if (!figure.textContent.startsWith("Ballots needed")) return false;
          figure.querySelector("details").open = true;
          return [...figure.querySelectorAll("td")].some(cell => cell.textContent === "700");
        })"""
    )
