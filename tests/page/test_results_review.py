from playwright.sync_api import expect

from driver import upload

ROWS = "Candidate,Votes\nAnn Lee,400\nAnn B. Lee,150\nBo Ray,500\nUndervotes,7\n"


def test_results_are_changed_by_keyboard_and_undone(app):
    app.follow("Start an audit")
    app.expand("Fill this in from a results file")
    app.field("Results file").set_input_files(upload("results.csv", ROWS))
    app.shows("100 votes")
    app.page.get_by_role("button", name="Merge Ann B. Lee into Ann Lee").press("Enter")
    app.shows("50 votes")
    app.expand("Change what was read")
    app.field("What to change").select_option(label="Correct a figure")
    app.field("The right total").fill("many")
    app.page.keyboard.press("Enter")
    app.shows("The votes for")
    app.field("The right total").fill("777")
    app.page.keyboard.press("Enter")
    app.shows("277 votes")
    app.page.keyboard.press("Tab")
    expect(app.page.get_by_role("button", name="Undo the last change")).to_be_focused()
    app.load_axe()
    for width in (1200, 360):
        app.page.set_viewport_size({"width": width, "height": 800})
        assert app.page.evaluate("axe.run()")["violations"] == []
        assert app.page.evaluate("document.documentElement.scrollWidth") <= width
    app.page.keyboard.press("Enter")
    app.shows("50 votes")
    app.press("Use this contest")
    assert app.page.locator("input").evaluate_all("all => all.some(one => one.value == '550')")
