import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from serving import missing, served

expect.set_options(timeout=60_000)

_NO_NETWORK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    path = path or missing("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic", _NO_NETWORK]
        )


@pytest.fixture(scope="session")
def examples_site(browser, example_cache):
    with served() as server:
        yield server.link


@pytest.fixture
def visit(browser):
    """Opens links, and fails on a script error or a request that leaves this machine."""
    outside, errors = [], []
    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    )

    def record(url):
        if urlsplit(url).scheme not in ("data", "blob", "file") and urlsplit(url).hostname != "localhost":
            outside.append(url)

    def visit(link, in_vain=None):
        page = context.new_page()
        page.on("request", lambda asked: (in_vain and re.search(in_vain, asked.url)) or record(asked.url))
        page.on("websocket", lambda socket: record(socket.url))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(link)
        return page

    yield visit
    context.close()
    assert (outside, errors) == ([], [])
