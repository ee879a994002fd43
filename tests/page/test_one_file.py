import re
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from driver import BUILT, QUIET, App, chromium_options
from helpers import ROOT


def practise(app):
    app.press(
        "Try the one-minute example", "Check the seed", "Draw the ballots", "Enter the rest for me"
    )
    app.decided("confirm")


def test_the_saved_copy_is_the_built_file_and_works(either_browser, tmp_path):
    practise(either_browser)
    copy = tmp_path / "copy.html"
    copy.write_bytes(either_browser.download("Save for offline use"))
    assert copy.read_bytes() == BUILT.read_bytes()
    either_browser.url = copy.as_uri()
    practise(either_browser.open())


def test_a_copy_of_the_live_document_works(app, tmp_path):
    """The browser's "Save page" writes out the document as it stands."""
    app.follow("Tables")
    app.shows("exact largest risk")
    copy = tmp_path / "saved.html"
    copy.write_text(app.page.content(), encoding="utf-8")
    app.url = copy.as_uri()
    practise(app.open())
    expect(app.page.locator("h1")).to_have_count(1)


@pytest.fixture
def site(tmp_path):
    (tmp_path / "county" / "audit").mkdir(parents=True)
    shutil.copy(BUILT, tmp_path / "county" / "audit")
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/county/audit/", asked
        server.shutdown()


def test_it_works_under_a_sub_path_and_can_request_nothing(chromium, site):
    url, asked = site
    with chromium.new_context() as context:
        app = App(context.new_page(), url).open()
        practise(app)
        assert app.page.evaluate("fetch('other').then(() => 'sent', () => 'refused')") == "refused"
    assert asked == ["/county/audit/"]


def test_it_paints_before_python_is_up(unopened):
    unopened.page.add_init_script("Worker.prototype.postMessage = () => {}")
    unopened.page.goto(unopened.url)
    unopened.shows("Tallycheck draws ballots at random")
    expect(unopened.page.get_by_role("progressbar")).to_be_visible()
    assert unopened.page.get_attribute("html", "data-ready") is None


def test_it_says_what_to_do_if_webassembly_is_blocked(playwright):
    options = chromium_options() | {"args": [*QUIET, "--js-flags=--jitless"]}
    with playwright.chromium.launch(**options) as browser:
        app = App(browser.new_page())
        app.page.goto(app.url)
        app.shows("allow WebAssembly")


def test_it_carries_the_licences_within_its_size(app):
    app.follow("About")
    app.expand("Third-party licence notices")
    for text in (
        "Mozilla Public License, version 2.0",
        "PYTHON SOFTWARE FOUNDATION LICENSE",
        "openpyxl",
        "xlrd",
        "preact",
        "uplot",
    ):
        app.shows(text)
    assert BUILT.stat().st_size <= 9_000_000


def test_a_second_build_elsewhere_is_byte_identical(tmp_path):
    for name in ("py", "web", "tools", ".cache/wheels"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("build.py", "LICENSE", "package.json", "package-lock.json", "tsconfig.json"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "node_modules").symlink_to(ROOT / "node_modules")
    built = subprocess.run(
        [sys.executable, "build.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert (tmp_path / "dist" / "index.html").read_bytes() == BUILT.read_bytes()
    assert re.search(r"SHA-256 [0-9a-f]{64}", built.stdout)
