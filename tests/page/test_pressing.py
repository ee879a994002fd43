"""An answer from the core can move a control between the press of the mouse and its release."""

from playwright.sync_api import expect


def press_down(control):
    control.hover()
    control.page.mouse.down()
    return control.bounding_box()


def test_a_click_survives_the_estimate_arriving_above_it(either_browser):
    app = either_browser
    app.page.set_viewport_size({"width": 1280, "height": 1200})
    app.contests({"Levy": {"Yes": "6,500", "No": "3,400"}})
    app.ballots("10,000")

    app.shows("Expect to pull")
    place = app.button("Continue").bounding_box()
    app.fill({"Risk limit": ""})
    app.shows("No estimate yet")
    assert app.button("Continue").bounding_box() == place
    # An estimate with warnings outgrows the room that is kept for it.
    app.page.add_style_tag(content=".room-for-estimate { min-height: 0 }")

    def click_as_it_moves(control):
        app.fill({"Risk limit": ""})
        app.shows("No estimate yet")
        before = press_down(control)
        app.fill({"Risk limit": "5%"})
        app.shows("Expect to pull")
        assert control.bounding_box()["y"] > before["y"] + before["height"]
        app.page.mouse.up()

    hide = "Hide reported results and running totals during entry"
    click_as_it_moves(app.field(hide))
    expect(app.field(hide)).to_be_checked()
    click_as_it_moves(app.page.get_by_text(hide))
    expect(app.field(hide)).not_to_be_checked()
    click_as_it_moves(app.page.locator("summary"))
    app.shows("Every one of these keeps the risk limit")
    app.expand("If your rules name a method")
    click_as_it_moves(app.page.get_by_role("link", name="Back"))
    app.shows("Which ballots can be drawn?")
    app.press("Continue")
    click_as_it_moves(app.button("Continue"))
    app.shows("Publish the fingerprint")


def test_sliding_or_scrolling_off_a_choice_enters_nothing(either_browser):
    app = either_browser.start()
    mouse = app.page.mouse
    yes, no = app.page.locator(".choice").all()[:2]
    start = press_down(yes)
    step = no.bounding_box()["y"] - start["y"]
    mouse.move(start["x"] + start["width"] / 2, start["y"] + start["height"] / 2 + step)
    mouse.up()

    press_down(yes)
    app.page.evaluate(
        "step => new Promise(done => { onscroll = () => done(); scrollBy(0, step) })", step
    )
    mouse.up()

    no.click()
    app.saved(2)
    app.statistics()
    assert [app.figure(name) for name in ("n", "k")] == ["1", "0"]
