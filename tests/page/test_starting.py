import base64
import gzip
import re

import pytest
from playwright.sync_api import expect

from driver import BUILT


@pytest.mark.parametrize("language", ["C", "en_US.UTF-8", ""])
def test_an_invalid_language_still_draws_charts(unopened, language):
    unopened.page.add_init_script(
        f"Object.defineProperty(Navigator.prototype, 'language', {{get: () => '{language}'}})"
    )
    expect(unopened.open("tables").page.locator(".plot canvas").first).to_be_visible()


def fails_with(app, text):
    app.page.goto(app.url)
    alert = app.page.get_by_role("alert")
    expect(alert).to_contain_text(text)
    expect(alert).not_to_contain_text("allow WebAssembly")
    app.errors.clear()


@pytest.mark.parametrize(
    ("fault", "text"),
    [
        ("Worker = function () { throw new Error('Workers are off') }", "Workers are off"),
        ("delete window.DecompressionStream", "too old"),
        ("matchMedia = () => { throw new Error('No media queries') }", "No media queries"),
    ],
)
def test_a_failed_start_names_the_browsers_fault(unopened, fault, text):
    unopened.page.add_init_script(fault)
    fails_with(unopened, text)


def cut_short(payload):
    return payload[: len(payload) // 8 * 4]


def not_a_module(_):
    return base64.b64encode(gzip.compress(b"not a module")).decode()


@pytest.mark.parametrize(
    ("name", "change", "text"),
    [
        *[(name, cut_short, "damaged or incomplete") for name in ("wasm", "stdlib", "core")],
        ("wasm", not_a_module, "CompileError"),
    ],
)
def test_a_failed_start_names_the_files_fault(unopened, tmp_path, name, change, text):
    page = BUILT.read_text(encoding="utf-8")
    payload = re.search(f'id="payload-{name}"[^>]*>([^<]+)', page)[1]
    copy = tmp_path / "copy.html"
    copy.write_text(page.replace(payload, change(payload)), encoding="utf-8")
    unopened.url = copy.as_uri()
    fails_with(unopened, text)
