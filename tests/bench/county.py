"""Every contest of a county: setting up, reopening and verifying, as users do them."""

import json
import os
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bench import county_files
from bench.bare_reads import read_bare
from bench.measure import line, medians, seconds, timed
from bench.pages import opened
from bench.state_size import bare_in_browser, published
from helpers import ROOT

# Notes how long each call takes, from its sending to its answer, in every worker.
_NOTE_CALLS = """() => {
  if (window.calls) return void (calls.length = 0);
  Object.assign(window, {calls: [], unanswered: 0});
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message, ...rest) {
    const start = performance.now(), name = message.argumentList?.[0]?.value;
    const answered = ({data}) => {
      if (data.id !== message.id) return;
      this.removeEventListener("message", answered);
      calls.push([name, (performance.now() - start) / 1000]);
      unanswered--;
    };
    if (message.path?.[0] === "call") unanswered++, this.addEventListener("message", answered);
    post.call(this, message, ...rest);
  };
}"""
_PATIENCE_MS = 900_000


def _command(*arguments):
    command = [sys.executable, "-m", "tallycheck", *arguments]
    compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as an installed package is
    subprocess.run(command, cwd=ROOT / "py", env=compiled, stdout=subprocess.DEVNULL, check=True)


def _start(export):
    folder, record = export.parent, export.with_suffix(".json")
    record.unlink(missing_ok=True)
    files = "--manifest", folder / "manifest.csv", "--contests", folder / "contests.csv"
    _command("start", *files, "--records", export, "--risk", "0.03", "--output", record)


def _core_seconds(app, steps):
    """The sum of the calls that the page makes to the core during these steps."""
    app.page.set_default_timeout(_PATIENCE_MS)
    app.page.evaluate(_NOTE_CALLS)
    steps()
    app.page.wait_for_function("() => !unanswered")
    calls = app.page.evaluate("calls")
    long = ", ".join(f"{name} {taken:.1f} s" for name, taken in calls if taken >= 0.1)
    print(f"Calls: {long}", file=sys.stderr)
    return sum(taken for _, taken in calls)


def _set_up(app, export):
    """From choosing the export until the new audit asks for its seed."""
    app.choose_kind_and_manifest("ballot", export.with_name("manifest.csv"))

    def steps():
        app.field("Cast vote records").set_input_files(export)
        app.group("Contests to audit").wait_for()
        app.press("Continue")
        app.expand("Check them in a spreadsheet")
        app.field("Contest sheet").set_input_files(export.with_name("contests.csv"))
        app.shows("The sheet was read")
        app.vouch()
        app.page.get_by_text("Do the files agree?").first.wait_for()
        app.press("Continue")
        app.page.locator('.estimate[aria-busy="false"]').first.wait_for()
        app.create()
        app.field("Seed").wait_for()

    return _core_seconds(app, steps)


def _set_up_in_page(browser, export):
    with opened(browser) as app:
        return _set_up(app, export)


def _reopen_in_page(browser, record):
    with opened(browser) as app:
        app.follow("Audits")

        def steps():
            app.field("Open an audit record").set_input_files(record)
            app.page.wait_for_selector("[data-decision]")

        return _core_seconds(app, steps)


def _verify_in_page(browser, record):
    with opened(browser) as app:
        app.page.evaluate(_NOTE_CALLS)
        app.follow("Verify")
        # The verifier is loaded while the observer looks for the file.
        app.page.wait_for_function("() => calls.some(([name]) => name === 'load_verifier')")

        def steps():
            app.field("The audit's files").set_input_files(record)
            app.page.wait_for_selector("[data-verdict=verified]")

        return _core_seconds(app, steps)


def _against(bare, where, works):
    """`works` has each line's timer and target, by its name."""
    baseline, *times = medians(bare, *(timer for timer, _ in works.values()), runs=3)
    for (name, (_, target)), ours in zip(works.items(), times, strict=True):
        line(f"{name} {where}, against csv.reader", ours, baseline, "at most", target)


def county(browser):
    if not published("county"):
        return
    with tempfile.TemporaryDirectory() as folder:
        export = county_files.dealt(folder) / "cvr.csv"
        _start(export)
        record = county_files.with_first_round(export.with_suffix(".json"))
        sizes = record.stat().st_size, export.stat().st_size
        line("A county's record after round 1, against its export", *sizes, "at most", 0.2, "MB")
        for path, cells in ((export, ""), (county_files.with_quoted_cells(export), ", quoted,")):
            name = f"Setting up 62 contests from 400,000 cards{cells}"
            natively = {name: (timed(partial(_start, path)), 3)}
            in_page = {name: (partial(_set_up_in_page, browser, path), 3)}
            if path == export:
                natively["Reopening it"] = timed(partial(_command, "sheets", record)), 1.5
                natively["Verifying it"] = timed(partial(_command, "verify", record)), 1.5
                in_page["Reopening it"] = partial(_reopen_in_page, browser, record), 1.5
                in_page["Verifying it"] = partial(_verify_in_page, browser, record), 1.5
            _against(timed(partial(read_bare, [path])), "natively", natively)
            with bare_in_browser(browser, [path]) as bare:
                _against(bare, "in the page", in_page)


def _peak_of_tabs(browser):
    """The most memory that a tab's process has held, with its workers. Linux only."""
    found = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    states = [Path(f"/proc/{p['id']}/status").read_text() for p in found if p["type"] == "renderer"]
    return max(1024 * int(re.search(r"VmHWM:\s*(\d+)", state)[1]) for state in states)


def ten_counties(browser):
    if not published("county"):
        return
    with tempfile.TemporaryDirectory() as folder:
        small = county_files.dealt(folder) / "cvr.csv"
        large = county_files.ten_times(small.parent, small.with_name("ten")) / "cvr.csv"
        scale = large.stat().st_size / small.stat().st_size
        one, ten = (seconds(partial(_start, export)) for export in (small, large))
        contests = len(json.loads(large.with_suffix(".json").read_bytes())["setup"]["contests"])
        name = f"Setting up {contests} contests from ten times the cards"
        scaled = f"against the county's time × {scale:.0f}, as the exports' sizes are"
        line(f"{name} natively, {scaled}", ten, one * scale, "at most", 1)
        one = _set_up_in_page(browser, small)
        with opened(browser) as app:
            line(f"{name} in the page, {scaled}", _set_up(app, large), one * scale, "at most", 1)
            line(f"{name}: the tab's memory", _peak_of_tabs(browser), 1.5e9, "at most", 1, "MB")
