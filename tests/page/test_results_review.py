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


def test_a_person_points_by_mouse_and_keyboard_and_settles_a_doubt(app):
    app.follow("Start an audit")
    app.expand("Fill this in from a results file")
    rows = "Mayor\nAnn,300,120,420\nBo,200,90,290\n"
    app.field("Results file").set_input_files(upload("results.csv", rows))
    app.field("Show the sheet, and point at the names and votes").check()
    app.press("Column A")
    app.field("The offices").check()
    app.press("A1: Mayor")
    app.field("The votes").check()
    app.button("Column B").focus()
    for key in ("Enter", "ArrowRight", "ArrowRight", "Shift+Enter"):
        app.page.keyboard.press(key)
    expect(app.field("Votes are in")).to_have_value("B:D")
    app.shows("Ann 840")
    expect(app.button("Use this contest")).to_be_disabled()
    app.load_axe()
    for width in (1200, 360):
        app.page.set_viewport_size({"width": width, "height": 800})
        assert app.page.evaluate("axe.run()")["violations"] == []
        assert app.page.evaluate("document.documentElement.scrollWidth") <= width
    app.press("I have checked: it is right")
    expect(app.button("Use this contest")).to_be_enabled()
    app.press("Column D")
    app.shows("130 votes")
    app.press("Use this contest")
    expect(app.field("Contest name")).to_have_value("Mayor")
    expect(app.field("Votes for choice 1")).to_have_value("420")


def test_a_required_share_goes_into_the_form_and_a_ranked_contest_does_not(app, shared, tmp_path):
    case, path = shared / "cases" / "results" / "nist_results_rcv.xml", tmp_path / "results.xml"
    path.write_bytes(case.read_bytes().replace(b"Ann", b"Yes").replace(b"Bob", b"No"))
    app.follow("Start an audit")
    app.expand("Fill this in from a results file")
    app.field("Results file").set_input_files(path)
    app.field("Contest in the file").select_option(label="Mayor")
    expect(app.button("Use this contest")).to_be_disabled()
    app.field("Contest in the file").select_option(label="Bond")
    app.press("Use this contest")
    expect(app.field("Choice 1")).to_have_value("Yes")
    expect(app.field("Share needed")).to_have_value("2/3")


def test_changes_return_when_the_same_file_is_chosen_after_a_reload(app, tmp_path):
    path = tmp_path / "results.csv"
    path.write_text(ROWS)
    app.follow("Start an audit")
    app.expand("Fill this in from a results file")
    app.field("Results file").set_input_files(path)
    app.page.get_by_role("button", name="Merge Ann B. Lee into Ann Lee").press("Enter")
    expect(app.button("Undo the last change")).to_be_visible()
    app.page.reload()
    app.expand("Fill this in from a results file")
    app.field("Results file").set_input_files(path)
    app.press("Use this contest")
    expect(app.field("Votes for choice 1")).to_have_value("550")
