import contextlib
import shutil

import pytest
from playwright.sync_api import sync_playwright

DEVICES = {
    "desktop": {"viewport": {"width": 1280, "height": 1000}},
    "phone": {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True},
}


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@contextlib.contextmanager
def watched(browser, device):
    """A window without a network. A message, an error or a request for anything but a file fails the test."""
    page = browser.new_page(offline=True, **DEVICES[device])
    problems, requests = [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda problem: problems.append(problem))
    page.on("request", lambda request: requests.append(request.url))
    yield page
    page.close()
    assert not problems
    assert all(url.startswith("data:") or url.endswith(("/report.html", ".svg")) for url in requests)


@pytest.fixture
def page(browser):
    with watched(browser, "desktop") as page:
        yield page


@pytest.fixture(params=DEVICES)
def device(browser, request):
    with watched(browser, request.param) as page:
        yield page
