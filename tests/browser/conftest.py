import contextlib
import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from browsing import MARKUP
from builders import SHARED_DATA, ring_named
from playwright.sync_api import Error, expect, sync_playwright
from serving import missing, served

from noisescope.data_catalog import save_dataset

expect.set_options(timeout=60_000)

_NO_NETWORK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """With a profile, whose cache of compiled scripts nearly halves the work of a page."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    path = path or missing("chromium")
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=path,
            args=["--disable-gpu", "--disable-quic", _NO_NETWORK],
            viewport={"width": 1366, "height": 768},
            permissions=["clipboard-read", "clipboard-write"],
        )
        yield context
        context.close()


@pytest.fixture(scope="session")
def site(browser, example_cache, tmp_path_factory):
    """The examples, a ring with markup for a station's name, and a real set where there is one."""
    save_dataset(ring_named(MARKUP), path := tmp_path_factory.mktemp("served") / "ring.nc")
    with served("italy-source", path, *[SHARED_DATA / "usarray-ta-ccf"] * SHARED_DATA.is_dir()) as server:
        yield server.link


@pytest.fixture
def visit(browser):
    """Opens links, and fails on a script error or a request that leaves this machine."""
    outside, errors, pages = [], [], []

    def record(url):
        if urlsplit(url).scheme not in ("data", "blob", "file") and urlsplit(url).hostname != "localhost":
            outside.append(url)

    def visit(link, in_vain=None, prepare=None):
        pages.append(page := browser.new_page())
        page.on("request", lambda asked: (in_vain and re.search(in_vain, asked.url)) or record(asked.url))
        page.on("websocket", lambda socket: record(socket.url))
        page.on("pageerror", lambda error: errors.append(str(error)))
        if prepare:
            prepare(page)
        page.goto(link)
        return page

    yield visit
    for page in pages:
        if not page.is_closed():
            with contextlib.suppress(Error):  # a page that failed to load has no storage
                page.evaluate("localStorage.clear()")
            page.close()
    browser.clear_cookies()
    browser.set_offline(False)
    assert (outside, errors) == ([], [])
