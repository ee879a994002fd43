"""The read-only window for the room."""

import json

from playwright.sync_api import expect

from driver import App
from helpers import Clerk, contest, manifest

HEAR = """() => {
    window.heard = [];
    window.ear = new BroadcastChannel('tallycheck-projector-' + location.hash.split('/')[2]);
    ear.onmessage = ({data}) => heard.push(data);
}"""
IN_VIEW = """list => {
    const frame = list.getBoundingClientRect();
    return [...list.querySelectorAll('li')].filter(item => {
        const {left, right, bottom} = item.getBoundingClientRect();
        return left >= frame.left - 1 && right <= frame.right + 1 && bottom <= innerHeight;
    }).map(item => item.querySelector('strong').textContent);
}"""


def test_the_room_follows_a_blind_audit_of_many_contests(app, tmp_path):
    names = [f"Measure {number}" for number in range(1, 63)]
    contests = [contest(name, Aspen=913, Birch=87) for name in names]
    manifests = [manifest("North", 500), manifest("South", 500)]
    clerk = Clerk(
        source="manifest", manifests=manifests, contests=contests, first_round=10, blind=True
    )
    app.open_record(clerk.record)
    app.saved(1)
    app.page.context.clock.install()
    with app.page.context.expect_page() as opened:
        app.follow("Open the projector window")
    room = App(opened.value)
    room.shows("0 of 10 ballots entered")
    room.page.evaluate(HEAR)
    room.shows(clerk.audit.stream.seeds[0].text)
    shown = room.page.locator(".hash").inner_text()
    assert shown.replace(" ", "") == clerk.audit.setup.fingerprint

    app.type_at_once(["1"] * 62 + ["Enter"])
    app.saved(2)
    room.shows("1 of 10 ballots entered")
    expect(room.page.get_by_role("region", name="Boards").locator("li").first).to_contain_text(
        "1 of "
    )
    heard = json.dumps(room.page.evaluate("heard"))
    assert "Measure 62" in heard
    assert [word for word in ("Aspen", "Birch", "p-value") if word in heard] == []
    room.page.screenshot(path=tmp_path / "projector.png")
    room.load_axe()
    assert room.page.evaluate("axe.run()")["violations"] == []

    listed, seen = room.page.get_by_role("region", name="Contests"), set()
    for _ in range(12):
        seen.update(listed.evaluate(IN_VIEW))
        room.page.clock.fast_forward(8000)
    assert seen == set(names)

    # The office takes the audit again after a reload, so the projector holds no lock.
    app.page.reload()
    app.saved(2)
    expect(room.page.get_by_role("alert")).to_have_count(0)
    assert room.page.workers == []
    address = app.page.url
    app.page.close()
    room.page.clock.run_for(6000)
    room.shows("Not live")
    room.page.context.new_page().goto(address)
    expect(room.page.get_by_role("alert")).to_have_count(0)
    assert room.errors == []
