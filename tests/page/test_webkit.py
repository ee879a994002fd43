"""The saved page in WebKitGTK, which shares Safari's engine, under the locale C."""

import os
import shutil
import subprocess

import pytest
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, WebKitGTK
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from selenium.webdriver.webkitgtk.options import Options
from selenium.webdriver.webkitgtk.service import Service

from driver import BUILT, PATIENCE_MS
from helpers import SAMPLES
from tools import browsers


@pytest.fixture
def display():
    if missing := browsers.missing_for_webkit():
        reason = f"the WebKit tests need the Debian packages {' and '.join(missing)}"
        if os.environ.get("TALLYCHECK_REQUIRE_WEBKIT") == "1":
            pytest.fail(f"Required but absent: {reason}")
        pytest.skip(reason)
    # Xvfb picks a free display, and prints its number when it is ready.
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x1024x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            number = server.stdout.readline().strip()
            assert number, "Xvfb did not start"
            yield f":{number}"
        finally:
            server.terminate()


@pytest.fixture
def webkit(display, tmp_path):
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(tmp_path),
        "DISPLAY": display,
        # With this, though not with a bare C, WebKit gives "C" as navigator.language.
        "LC_ALL": "C.UTF-8",
        "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
    }
    service = Service(shutil.which("WebKitWebDriver"), env=environment)
    with WebKitGTK(options=Options(), service=service) as browser:
        yield browser


def find(browser, path):
    """Waits for the element, but not past an error on the page."""

    def found(_):
        assert [alert.text for alert in browser.find_elements(By.XPATH, "//*[@role='alert']")] == []
        return browser.find_element(By.XPATH, path)

    passing = [StaleElementReferenceException]
    return WebDriverWait(browser, PATIENCE_MS / 1000, 0.1, passing).until(found)


def press(browser, *names):
    for name in names:
        find(browser, f"//button[normalize-space()='{name}']").click()


def press_as_it_moves(browser, name):
    ActionChains(browser).click_and_hold(find(browser, f"//button[.='{name}']")).perform()
    browser.execute_script("document.querySelector('main').style.paddingTop = '150px'")
    ActionChains(browser).release().perform()


def test_an_audit_a_reload_and_a_verification_from_disk(webkit):
    webkit.get(BUILT.as_uri())
    find(webkit, "/html[@data-ready]")
    press_as_it_moves(webkit, "Try the one-minute example")
    press(webkit, "Check the seed", "Draw the ballots")
    find(webkit, "//*[@data-saved-events='1']")
    find(webkit, "//body").send_keys("1")
    find(webkit, "//*[@data-saved-events='2']")
    press(webkit, "Enter the rest for me")
    find(webkit, "//*[@data-decision='confirm']")
    events = find(webkit, "//*[@data-saved-events]").get_attribute("data-saved-events")

    webkit.refresh()
    find(webkit, "//*[@data-decision='confirm']")
    assert find(webkit, "//*[@data-saved-events]").get_attribute("data-saved-events") == events

    find(webkit, "//nav/a[.='Audits']").click()
    find(webkit, "//li[contains(., 'Last changed')]")
    find(webkit, "//nav/a[.='Verify']").click()
    find(webkit, "//h1[contains(., 'Verify')]")
    find(webkit, "//input[@type='file']").send_keys(str(SAMPLES / "record-v1-ballots.json"))
    assert find(webkit, "//*[@data-verdict]").get_attribute("data-verdict") == "verified"

    find(webkit, "//nav/a[.='Tables']").click()
    find(webkit, "//*[@class='plot']//canvas")
