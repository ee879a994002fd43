"""Several audits among the files, and a fault of the page's own."""

import json

from playwright.sync_api import expect

from driver import upload
from helpers import SAMPLES


def answers(app, verdict):
    expect(app.page.locator("[data-verdict]")).to_have_attribute(
        "data-verdict", verdict, timeout=120_000
    )


def test_georgia_and_then_colorado(app, public):
    app.follow("Verify")
    georgia = public / "arlo-comparison" / "georgia-2026-05"
    app.field("The audit's files").set_input_files(sorted(georgia.iterdir()))
    answers(app, "verified")
    expect(app.page.locator(".audits")).to_have_count(0)
    with app.page.expect_file_chooser() as chooser:
        app.press("Choose a folder")
    chooser.value.set_files(public / "colorado" / "2020" / "general")
    answers(app, "mismatch")
    expect(app.page.locator(".decision.confirm")).to_have_count(0)
    expect(app.page.locator(".decision")).to_be_in_viewport()
    audits = json.loads(app.download("Download as JSON"))["audits"]
    assert [audit["verdict"] for audit in audits] == ["mismatch", "verified"]
    app.press("final_audit_report.csv")
    expect(app.page.locator(".audit .decision")).to_contain_text("156 draws")


def test_a_second_audit_of_the_same_name_does_not_push_out_the_first(app):
    app.page.set_viewport_size({"width": 360, "height": 800})
    app.follow("Verify")
    faulty = (SAMPLES / "record-v1-ballots.json").read_text().replace('"p_value": ', '"p": ', 1)
    app.field("The audit's files").set_input_files(upload("record.json", faulty))
    answers(app, "mismatch")
    honest = (SAMPLES / "record-v1-rounds.json").read_text()
    app.field("The audit's files").set_input_files(upload("record.json", honest))
    expect(app.page.locator(".audits tbody tr")).to_have_count(2)
    answers(app, "mismatch")

    app.button("drop 2/record.json").first.press("Enter")
    expect(app.page.locator(".audit > h2")).to_be_focused()
    app.page.locator(".contests td button").first.click()
    app.expand("The working for the p-value or a draw")
    app.shows("| sha256sum")
    app.load_axe()
    faults = app.page.evaluate("axe.run()")["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []
    assert app.page.evaluate("document.documentElement.scrollWidth") <= 360
    assert app.download("Download as text").decode().count("record.json, SHA-256") == 2

    app.press("Replace the earlier files instead")
    answers(app, "verified")


def test_an_unexpected_error_gets_one_message_and_no_verdict(app):
    app.follow("Verify")
    # The core is sent a keyword that it does not know, so Python itself raises.
    app.page.evaluate(
        """() => {
          window.plain = JSON.stringify;
          JSON.stringify = (value, ...rest) =>
            plain(value && "altered" in Object(value) ? {...value, stray: 1} : value, ...rest);
        }"""
    )
    app.press("Try the example")
    alert = app.page.get_by_role("alert")
    expect(alert).to_contain_text("(TypeError: ", timeout=60_000)
    expect(alert).not_to_contain_text("Traceback")
    expect(app.page.locator("[data-verdict]")).to_have_count(0)
    app.page.evaluate("() => { JSON.stringify = plain }")
    app.press("Try the example")
    answers(app, "verified")
