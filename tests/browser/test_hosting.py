"""The server behind a real nginx on loopback, with the configuration that the compose file uses."""

import contextlib
import http.client
import json
import os
import re
import shutil
import socket
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import psutil
import pytest
import websocket
import yaml
from browsing import answer, details, enter
from builders import array_with_source
from playwright.sync_api import expect
from serving import missing, served

from noisescope.data_catalog import save_dataset

pytestmark = pytest.mark.browser

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "compose.yaml").read_text())
PREFIX = COMPOSE["services"]["app"]["environment"]["NOISESCOPE_PREFIX"]
PASSWORD = "röck & roll "
QUERY = "?data=ring.nc&tab=sources&band=0.05,0.12&stations=XX.*+%21XX.S0&sources.velocity=2.5"


def fetch(link, method="GET", body=None, **headers):
    parts = urlsplit(link)
    with contextlib.closing(http.client.HTTPConnection(parts.netloc, timeout=60)) as connection:
        connection.request(method, f"{parts.path}?{parts.query}".rstrip("?"), body, headers)
        reply = connection.getresponse()
        return reply.status, reply.headers, reply.read().decode()


def log_in(site, password=PASSWORD, after=""):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    return fetch(
        f"{site}login?{urlencode({'next': after})}", "POST", urlencode({"password": password}), **form
    )


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    save_dataset(array_with_source()[0], path := tmp_path_factory.mktemp("secret-folder") / "ring.nc")
    return path


@pytest.fixture(scope="module")
def hosted(ring, tmp_path_factory):
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin") or missing("nginx")
    folder = tmp_path_factory.mktemp("nginx")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    variables = {
        "NOISESCOPE_PREFIX": PREFIX,
        "NOISESCOPE_PASSWORD": PASSWORD,
        "NOISESCOPE_ALLOW_ORIGIN": f"https://noise.example.org, localhost:{port}",
        "NOISESCOPE_PROCESSES": "2",
    }
    assert variables.keys() <= COMPOSE["services"]["app"]["environment"].keys()
    with served(ring, tolerate=r"403 POST|Refusing websocket|403 GET|Uncaught exception", **variables) as app:
        site = (ROOT / "deploy" / "nginx.conf").read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
        site = site.replace("app:5006", f"127.0.0.1:{urlsplit(app.link).port}")
        paths = "".join(
            f"{kind}_temp_path {folder}/{kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (conf := folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {folder}/pid; events {{}} "
            f"http {{ access_log off; {paths}\n{site} }}"
        )
        with subprocess.Popen([nginx, "-c", conf, "-e", folder / "errors"]) as proxy:
            try:
                wait_until((folder / "pid").exists)
                children = psutil.Process(app.process.pid).children()
                assert len(children) == 2
                yield f"http://localhost:{port}{PREFIX}/"
            finally:
                proxy.terminate()
    wait_until(lambda: not any(one.is_running() and one.status() != "zombie" for one in children))


def test_a_link_survives_a_wrong_password_and_works_through_the_proxy(hosted, visit, ring):
    page = visit(hosted.removesuffix(f"{PREFIX}/") + f"/{QUERY}")
    for password in ("wrong", PASSWORD):
        page.get_by_label("password").fill(password)
        page.get_by_role("button", name="Open").click()
        if password != PASSWORD:
            expect(page.get_by_role("alert")).to_contain_text("wrong")
    expect(details(page)).to_contain_text("for 2.5 km/s")
    expect(page.get_by_text("from 28 pairs")).to_be_visible()
    assert page.url.startswith(hosted + QUERY)
    enter(page, "velocity", "3")
    expect(details(page)).to_contain_text("for 3 km/s")
    page.get_by_text("Python", exact=True).click()
    expect(page.locator("pre")).to_contain_text("open_dataset('path/to/ring.nc')")
    assert ring.parent.name not in page.locator("pre").inner_text()


def test_only_the_health_route_is_open(hosted):
    (route,) = re.findall(r"prefix\}/(\w+)", (ROOT / "Dockerfile").read_text())
    status, _, body = fetch(hosted + route)
    assert (status, json.loads(body)) == (200, {"status": "ok"})
    for cookie in ("", "noisescope-login=1"):
        status, headers, _ = fetch(hosted + QUERY, Cookie=cookie)
        assert status == 302 and "login?next=" in headers["Location"]
    assert log_in(hosted, PASSWORD.strip())[0] == 403
    assert log_in(hosted, after="//elsewhere.example/?a=1")[1]["Location"] == f"{PREFIX}/?a=1"


def test_a_websocket_needs_the_login_and_an_allowed_origin(hosted):
    cookie = log_in(hosted)[1]["Set-Cookie"].partition(";")[0]
    token = re.search(r'"token":"([^"]+)"', fetch(f"{hosted}?tab=open", Cookie=cookie)[2])[1]

    def greeting(origin, cookie):
        address = f"ws{hosted.removeprefix('http')}ws"
        options = {"subprotocols": ["bokeh", token], "http_no_proxy": ["localhost"], "timeout": 60}
        try:
            with contextlib.closing(
                websocket.create_connection(address, origin=origin, cookie=cookie, **options)
            ) as opened:
                return opened.recv()
        except websocket.WebSocketException:
            return ""

    assert "ACK" in greeting("https://noise.example.org", cookie)
    assert "ACK" not in greeting("https://other.example.org", cookie)
    assert "ACK" not in greeting("https://noise.example.org", None)


def test_a_visit_ends_with_its_page_and_a_page_says_when_its_server_is_gone(ring, visit, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    with served(ring, TMPDIR=str(scratch)) as app:
        staying, leaving = visit(app.link + QUERY), visit(f"{app.link}?tab=open")
        leaving.locator(".drop-correlations input").first.set_input_files(ring)
        expect(answer(leaving)).to_contain_text("36 pairs")
        assert any(scratch.glob("noisescope-upload-*"))
        leaving.close()
        wait_until(lambda: not any(scratch.glob("noisescope-upload-*")))  # Bokeh alone takes 40 s
        enter(staying, "velocity", "3")
        expect(details(staying)).to_contain_text("for 3 km/s")
        expect(staying.get_by_role("dialog")).to_be_hidden()
        # The server is stopped during a sweep, and must log nothing.
        staying.get_by_text("Grid and sweep").click()
        enter(staying, "velocities", "1, 5, 0.005")
        enter(staying, "spacing", "0.012")
        expect(staying.get_by_text("Velocity sweep…")).to_be_visible()
    expect(staying.get_by_role("dialog")).to_contain_text("connection to the server is lost")
    staying.get_by_role("button", name="Keep looking").click()
    expect(staying.get_by_role("dialog")).to_be_hidden()


class Provider(BaseHTTPRequestHandler):
    """An OAuth provider that admits everyone."""

    def do_GET(self):
        asked = dict(parse_qsl(urlsplit(self.path).query))
        if "redirect_uri" not in asked:
            return self.reply({"email": "visitor@example.org"})
        self.send_response(302)
        self.send_header(
            "Location", f"{asked['redirect_uri']}?{urlencode({'code': 'c', 'state': asked['state']})}"
        )
        self.end_headers()

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.reply({"access_token": "t"})

    def reply(self, content):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *_):
        pass


def test_a_link_survives_oauth(ring, visit):
    provider = HTTPServer(("127.0.0.1", 0), Provider)
    threading.Thread(target=provider.serve_forever, args=(0.05,), daemon=True).start()
    home = f"http://localhost:{provider.server_port}"
    variables = {f"PANEL_OAUTH_{name}_URL": f"{home}/{name}" for name in ("AUTHORIZE", "TOKEN", "USER")}
    variables |= {"PANEL_OAUTH_KEY": "id", "PANEL_OAUTH_SECRET": "secret"}
    with provider, served(ring, "--oauth-provider", "generic", "--prefix", "noise/", **variables) as app:
        assert fetch(app.link + QUERY)[0] == 302
        page = visit(app.link.rstrip("/") + QUERY)
        expect(details(page)).to_contain_text("for 2.5 km/s")
        assert page.url.startswith(app.link + QUERY)
        provider.shutdown()
