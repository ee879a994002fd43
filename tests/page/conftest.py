import pytest
from playwright.sync_api import sync_playwright

from driver import BUILT, App, lean_chromium_options
from tools import browsers


@pytest.fixture(scope="session")
def playwright():
    if not BUILT.exists():
        pytest.fail("The page is not built. Run the tests with: python3 build.py test")
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def chromium(playwright):
    with playwright.chromium.launch(**lean_chromium_options()) as browser:
        yield browser


@pytest.fixture(scope="session")
def firefox_downloads(tmp_path_factory):
    """None for Playwright's own Firefox, which reports its downloads."""
    return tmp_path_factory.mktemp("downloads") if browsers.find("firefox") else None


@pytest.fixture(scope="session")
def firefox(playwright, firefox_downloads):
    preferences = {"browser.download.dir": str(firefox_downloads), "browser.download.folderList": 2}
    stock = {
        "channel": "moz-firefox",
        "executable_path": browsers.find("firefox"),
        "downloads_path": firefox_downloads,
        "firefox_user_prefs": preferences,
    }
    with playwright.firefox.launch(**stock if firefox_downloads else {}) as browser:
        yield browser


def offline_app(browser, downloads=None):
    """Every test also shows that the page asks for nothing and raises nothing."""
    context = browser.new_context(offline=browser.browser_type.name == "chromium")
    requests = []
    context.on("request", lambda request: requests.append(request.url))
    app = App(context.new_page(), downloads=downloads)
    yield app
    context.close()
    assert app.errors == []
    assert [url for url in requests if not url.startswith(("file:", "blob:", "data:"))] == []


@pytest.fixture
def unopened(chromium):
    yield from offline_app(chromium)


@pytest.fixture
def app(unopened):
    return unopened.open()


@pytest.fixture
def office(chromium):
    """A second profile, which shares no storage with `app`."""
    for app in offline_app(chromium):
        yield app.open()


@pytest.fixture(params=["chromium", "firefox"])
def either_browser(request):
    downloads = request.getfixturevalue("firefox_downloads") if request.param == "firefox" else None
    for app in offline_app(request.getfixturevalue(request.param), downloads):
        yield app.open()


@pytest.fixture
def inspect(app, tmp_path):
    """Holds the view on screen to axe, and to a phone's width."""
    app.load_axe()

    def check(name):
        app.page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
        found = app.page.evaluate("axe.run()")["violations"]
        assert [(name, fault["id"], fault["nodes"][0]["html"]) for fault in found] == []
        app.page.set_viewport_size({"width": 360, "height": 800})
        app.page.wait_for_function("() => document.documentElement.scrollWidth <= 360")
        app.page.set_viewport_size({"width": 1280, "height": 720})

    return check
