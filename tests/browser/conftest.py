import contextlib
import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        reason = "no chromium on PATH; install it, or set CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="session")
def serve(browser, tmp_path_factory):
    """Starts the real command, and fails if it logs anything."""
    log = tmp_path_factory.mktemp("server") / "stderr"
    with contextlib.ExitStack() as stack:

        def serve(*data):
            command = [
                sys.executable,
                "-m",
                "noisescope",
                "serve",
                *map(str, data),
                "--port",
                "0",
                "--no-browser",
            ]
            server = stack.enter_context(
                subprocess.Popen(
                    command, stdout=subprocess.PIPE, stderr=stack.enter_context(log.open("a")), text=True
                )
            )
            stack.callback(server.terminate)
            line = server.stdout.readline()
            assert "http://" in line, log.read_text()
            return line.split()[3]

        yield serve
    assert not log.exists() or log.read_text() == ""


@pytest.fixture(scope="session")
def examples_site(serve):
    return serve()


@pytest.fixture
def visit(browser):
    """Opens links, and fails on a script error or a request that leaves this machine."""
    outside, errors = [], []
    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    )

    def record(url):
        if urlsplit(url).scheme not in ("data", "blob") and urlsplit(url).hostname != "localhost":
            outside.append(url)

    def visit(link):
        page = context.new_page()
        page.on("request", lambda request: record(request.url))
        page.on("websocket", lambda socket: record(socket.url))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(link)
        return page

    yield visit
    context.close()
    assert (outside, errors) == ([], [])
