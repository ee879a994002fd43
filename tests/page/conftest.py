import pytest
from playwright.sync_api import sync_playwright

from driver import BUILT, App, chromium_options
from tools import browsers


@pytest.fixture(scope="session")
def playwright():
    if not BUILT.exists():
        pytest.fail("The page is not built. Run the tests with: python3 build.py test")
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def chromium(playwright):
    with playwright.chromium.launch(**chromium_options()) as browser:
        yield browser


@pytest.fixture(scope="session")
def firefox(playwright):
    program = browsers.find("firefox")
    stock = {"channel": "moz-firefox", "executable_path": program} if program else {}
    with playwright.firefox.launch(**stock) as browser:
        yield browser


def offline_app(browser):
    """Every test also shows that the page asks for nothing and raises nothing."""
    context = browser.new_context(offline=browser.browser_type.name == "chromium")
    requests = []
    context.on("request", lambda request: requests.append(request.url))
    app = App(context.new_page())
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


@pytest.fixture(params=["chromium", "firefox"])
def either_browser(request):
    for app in offline_app(request.getfixturevalue(request.param)):
        yield app.open()
