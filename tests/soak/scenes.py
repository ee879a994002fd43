"""What the page is doing when the browser is killed, and what must be there afterwards."""

import json

from comparing import ballot_form, batch_form
from crashes import restore_storage
from driver import levy_files, upload
from helpers import AT, Clerk
from tallycheck.audit.record import open_record
from tallycheck.files.tables.reader import File
from tallycheck.page.board_desk import BoardDesk
from tallycheck.page.board_file import board_file
from tallycheck.page.merging import review_sheets

KINDS = ("polling", "ballot", "batch")
KILLS_IN_A_PROFILE = 16
_FORMS = {
    "polling": {},
    "ballot": ballot_form([(0,)] * 5100 + [(1,)] * 4900),
    "batch": batch_form([(100, (51, 49))] * 2000),
}
_KEYS = {"1": [0], "2": [1], "0": []}
# Every "saved" that the screen shows leaves the browser at once, so the last one is known.
_REPORT_SAVES = """() => new MutationObserver(() => {
  const state = document.querySelector(".save-state");
  if (state?.dataset.savedEvents) console.log(`saved ${state.dataset.savedEvents}`);
}).observe(document, {subtree: true, childList: true, attributeFilter: ["data-saved-events"]})"""
_FORGET_DRAFT = """() => new Promise(done => {
  indexedDB.open("tallycheck").onsuccess = ({target: {result}}) => {
    result.transaction("notes", "readwrite").objectStore("notes").delete("draft").onsuccess = done;
    result.close();
  };
})"""


def _reading(event):
    """In the one contest. Version 1 stored `marks`."""
    return event["readings"]["0"] if "readings" in event else event["marks"] and event["marks"][0]


class Scene:
    def __init__(self, number, kind, chance):
        self.title, self.kind, self.chance = f"Kill {number}", kind, chance
        self.acknowledged = None  # events; None until the audit itself is shown as saved
        self.marks = []  # what was asked to be entered, in order

    def watch(self, app):
        def heard(message):
            if message.text.startswith("saved "):
                self.acknowledged = max(self.acknowledged or 0, int(message.text.split()[1]))

        app.page.on("console", heard)
        app.page.evaluate(_REPORT_SAVES)

    def clerk(self):
        return Clerk(**_FORMS[self.kind], title=self.title, first_round=200)

    def open_round(self, app):
        self.watch(app)
        app.open_record(self.clerk().record)
        app.saved(1)

    def linger(self, app, most_ms):
        """Short waits are likelier, since most of the writing is done early."""
        app.page.wait_for_timeout(most_ms * self.chance.random() ** 2)

    def stored(self, app):
        app.follow("Audits")
        app.follow(self.title)
        app.page.wait_for_selector(".save-state[data-saved-events]")
        record = app.record()
        open_record(record)
        events = json.loads(record)["events"]
        assert len(events) >= (self.acknowledged or 0), f"{self.title} lost a saved entry"
        return events

    def check(self, app):
        marks = list(map(_reading, self.stored(app)[1:]))
        assert marks == self.marks[: len(marks)], f"{self.title} stored other entries"
        return "cut short" if len(marks) < len(self.marks) else "finished"


class Entry(Scene):
    activity = "entry"

    def play(self, app):
        self.open_round(app)
        app.page.wait_for_selector(".card")
        if self.kind != "batch":
            keys = self.chance.choices(list(_KEYS), k=self.chance.randint(20, 60))
            self.marks = [_KEYS[key] for key in keys]
            app.type_at_once("".join(keys))
            self.linger(app, 1500)
            return
        for done in range(self.chance.randint(1, 3)):
            app.saved(done + 1)
            votes = self.chance.randint(50, 60)
            self.marks.append({"ballots": 100, "votes": [votes, 100 - votes]})
            app.fill({"Ballots counted": 100, "A": votes, "B": 100 - votes})
            app.press("Check the count", "Save the count")
        self.linger(app, 60)


class Sheets(Scene):
    activity = "sheet upload"

    def play(self, app):
        self.open_round(app)
        app.follow("Batch list" if self.kind == "batch" else "Ballot list")
        sheet = app.download("Download a tally sheet").decode()
        if self.kind == "batch":
            filled, marks = ",100,51,49\n", {"ballots": 100, "votes": [51, 49]}
            sheet = sheet.replace(",,,\n", filled)
        else:
            sheet, marks = (
                sheet.replace(",\n", ",Yes\n" if self.kind == "polling" else ",A\n"),
                [0],
            )
        self.marks = [marks] * sheet.strip().count("\n")
        app.follow("Audit")
        app.follow("Upload tally sheets")
        app.field("Filled-in tally sheets").set_input_files(upload("board.csv", sheet))
        app.shows("0 rows not understood, 0 ")
        app.press("Enter")
        self.linger(app, 150)


class BoardEntry(Entry):
    activity = "board entry"

    def open_round(self, app):
        self.watch(app)
        app.open_board(board_file(self.clerk().audit, {}))
        app.saved(1)

    def check(self, app):
        """What survived is read from the board's own file, as the office reads it."""
        app.follow("Audits")
        app.follow(f"{self.title}: {'' if self.kind == 'polling' else 'Box, '}board 1, round 1")
        app.page.wait_for_selector(".save-state[data-saved-events]")
        clerk, file = self.clerk(), File("entries.csv", app.board_entries())
        units = json.loads(board_file(clerk.audit, {}))["units"]
        read = {
            a["draw"]: a["readings"]["0"] for a in review_sheets(clerk.audit, {}, [file])["actions"]
        }
        marks = [read[unit["draws"][0]] for unit in units[: len(read)]]
        wanted = [m | {"not_listed": 0} if self.kind == "batch" else m for m in self.marks]
        assert len(marks) >= self.acknowledged - 1, f"{self.title} lost a saved entry"
        assert marks == wanted[: len(marks)], f"{self.title} stored other entries"
        return "cut short" if len(marks) < len(wanted) else "finished"


class Merging(Scene):
    activity = "merging a board's file"

    def play(self, app):
        desk = BoardDesk(json.loads(board_file(self.clerk().audit, {})), [])
        marks = {"ballots": 100, "votes": [51, 49]} if self.kind == "batch" else [0]
        self.marks = [marks] * len(desk.units)
        entries = [
            {"type": "entry", "draw": line, "readings": {"0": marks}}
            for line in range(1, len(desk.units) + 1)
        ]
        desk.act([{"type": "members", "members": ["Ann", "Bo"]}, *entries], AT, {})
        self.open_round(app)
        app.review_entries(desk.record())
        app.press(f"Enter {len(entries)} ")
        self.linger(app, 150)


class SetUp(Scene):
    activity = "set-up"

    def play(self, app):
        app.page.evaluate(_FORGET_DRAFT)
        app.follow("Audits")
        if self.kind == "polling":
            app.contests({self.title: {"Yes": 600, "No": 400}})
            app.ballots(1000)
        else:
            manifest, export = levy_files(self.kind, ["YYYN" * 10] * 8)
            export["buffer"] = export["buffer"].replace(b"Levy", self.title.encode())
            app.export(self.kind, manifest, export)
            app.reconcile()
            app.press("Continue")
            app.shows("Expect ")
        self.watch(app)
        app.create()
        self.linger(app, 80)

    def check(self, app):
        app.follow("Audits")
        any_audit = app.page.locator("main a[href^='#/audit/']")
        any_audit.or_(app.page.get_by_text("None yet.")).first.wait_for()
        if self.acknowledged is None and self.title not in any_audit.all_inner_texts():
            return "cut short"
        return super().check(app)


class Upgrade(Scene):
    """Version 1 had polling audits only."""

    activity = "upgrade from version 1"

    def play(self, app):
        stores = {store["name"]: store["rows"] for store in restore_storage(app, 1)["stores"]}
        self.title, self.frozen = "Practice audit", [event for _, event in stores["events"]]
        self.acknowledged = len(self.frozen)
        app.page.reload()
        self.watch(app)
        app.follow(self.title)
        keys = self.chance.choice(["", "12120" * 4])
        self.marks = list(map(_reading, self.frozen[1:])) + [_KEYS[key] for key in keys]
        if keys:
            app.page.wait_for_selector(".card")
            app.type_at_once(keys)
        self.linger(app, 600 if keys else 4000)

    def stored(self, app):
        events = super().stored(app)
        assert events[: len(self.frozen)] == self.frozen, "The version 1 audit was changed"
        return events


def scene_for(number, chance):
    """A profile starts from version 1's storage, and then meets each activity in each kind."""
    turn = number % KILLS_IN_A_PROFILE - 1
    if turn < 0:
        return Upgrade(number, "polling", chance)
    return (Entry, Sheets, SetUp, BoardEntry, Merging)[turn % 5](number, KINDS[turn // 5], chance)
