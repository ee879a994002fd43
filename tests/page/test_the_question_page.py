"""What the audit's screens say when the set-up, or the audit, covers less than the ballot."""

from playwright.sync_api import expect

from helpers import Clerk, contest


def test_a_board_enters_a_name_that_the_set_up_lacks(app, inspect):
    app.start()
    app.type("1")
    app.saved(2)
    expect(app.button("Record a name that is not listed")).to_be_hidden()
    app.expand("The marked name is not here")
    app.press("Record a name that is not listed")
    app.saved(3)
    app.statistics()
    assert (app.figure("n"), app.figure("k")) == ("2", "1")
    expect(app.button("Record a name that is not listed")).to_be_hidden()
    inspect("not-listed")
    app.follow("Report")
    expect(app.page.locator(".report h2 + *")).to_contain_text("not in the set-up")


def test_a_part_of_a_contest_is_never_just_confirmed(app, inspect):
    clerk = Clerk(contests=[contest("Senate", A=900, B=100) | {"partial": True}])
    clerk.enter(*[0] * 6)
    app.open_record(clerk.record)
    app.decided("confirm")
    expect(app.page.locator("[data-decision] h2")).to_contain_text("these ballots alone")
    inspect("part")


def test_a_vote_for_two_hand_count_asks_how_many_were_counted(app, inspect):
    app.open_record(Clerk(contests=[contest(winners=2, A=800, B=700, C=400)]).record)
    app.follow("Switch to a full hand count")
    app.fill({"Ballots counted": 600, "A": 450, "B": 400, "C": 350})
    app.press("Check the count", "Record the hand count")
    expect(app.field("Ballots counted")).to_have_attribute("aria-invalid", "true")
    inspect("count")
    app.fill({"Ballots counted": 1000})
    app.press("Check the count", "Record the hand count")
    app.decided("counted")
