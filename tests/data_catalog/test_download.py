"""Downloading from a small FDSN server on loopback."""

import hashlib
import io
import json
import re
import threading
import traceback
from fnmatch import fnmatch
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import obspy
import pytest
from obspy.core import event, inventory
from recording import NOON, USUAL, assert_on_time, epoch, seismometer, trace

from noisescope.analysis import InputError
from noisescope.cli import main
from noisescope.data_catalog.raw import data_centre, download, providers
from noisescope.data_catalog.raw.download import download_records
from noisescope.data_catalog.raw.lists import read_earthquakes
from noisescope.data_catalog.raw.pipeline import correlate_records

RECORDS = obspy.Stream(
    [trace(name, 86400 * day, 86400 * day + 200) for name in ("AAA", "BBB") for day in (0, 1, 3)]
)
STATIONS = [epoch(name, response=seismometer(0.01, 1e9)[1]) for name in ("AAA", "BBB")]
PASSWORD = "made-up-password"
TOKEN = "-----BEGIN PGP MESSAGE-----\n\nmadeUpTokenText\n-----END PGP MESSAGE-----\n"
AAA = "2020/XX/AAA/BHZ.D/XX.AAA..BHZ.D.2020.061"


class DataCentre(BaseHTTPRequestHandler):
    """`server.rule(service, query, body)` may return another status, body and headers."""

    def do_GET(self):
        url = urlsplit(self.path)
        service, query, content = url.path.split("/")[2], dict(parse_qsl(url.query)), io.BytesIO()
        if url.path.endswith("queryauth") and not self.is_logged_in():
            return self.reply(401, b"", {"WWW-Authenticate": 'Digest realm="FDSN", nonce="n", qop="auth"'})
        self.server.asked.append((service, query))
        fault = self.server.faults.get((query.get("station"), query.get("starttime", "")[:10]))
        if service == "station":
            chosen = [one for one in self.server.stations if fnmatch(one.code, query["station"])]
            if chosen and query["network"] == "XX":
                inventory.Inventory([inventory.Network("XX", chosen)]).write(content, "STATIONXML")
        elif service == "event":
            times = [
                time for time in self.server.origins if query["starttime"] <= str(time) <= query["endtime"]
            ]
            origins = [event.Origin(time=time, latitude=45, longitude=7) for time in times]
            event.Catalog([event.Event(origins=[origin]) for origin in origins]).write(content, "QUAKEML")
        elif part := RECORDS.select(station=query["station"]).slice(
            *(obspy.UTCDateTime(query[key]) for key in ("starttime", "endtime"))
        ):
            part.write(content, "MSEED", reclen=512)
        body = content.getvalue()[: -100 if fault == "cut" else None]
        usual = fault if isinstance(fault, int) else 200 if body else 204, body
        self.reply(*self.server.rule(service, query, body) or usual)

    def do_POST(self):
        token = self.rfile.read(int(self.headers["Content-Length"])).decode()
        if self.path != "/fdsnws/dataselect/1/auth" or token != TOKEN:
            return self.reply(400, f"Bad token {token}".encode())
        self.server.logins += 1
        self.server.password = f"temporary-{self.server.logins}"
        self.reply(200, f"me:{self.server.password}".encode())

    def is_logged_in(self):
        def md5(*parts):
            return hashlib.md5(":".join(parts).encode()).hexdigest()

        said = dict(re.findall(r'(\w+)="?([^",]*)', self.headers.get("Authorization", "")))
        secret = md5("me", "FDSN", self.server.password)
        request = md5("GET", self.path)
        return said and said["response"] == md5(secret, "n", said["nc"], said["cnonce"], "auth", request)

    def reply(self, status, body=b"", headers=None):
        self.send_response_only(status)
        for name, value in (headers or {}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def centre(monkeypatch):
    monkeypatch.setattr(data_centre, "_PAUSES", (0,))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), DataCentre) as server:
        server.asked, server.faults, server.stations = [], {}, STATIONS
        server.rule = lambda *_: None
        server.origins = [NOON]
        server.password = PASSWORD
        server.logins = 0
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.001,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def clock(monkeypatch):
    """Seconds that pass only by waiting, and at once."""
    now = [0.0]
    monkeypatch.setattr(data_centre, "monotonic", lambda: now[0])
    monkeypatch.setattr(data_centre.DataCentre, "_pause", lambda _, wait: now.insert(0, now[0] + wait))
    return now


def table_of(centre, folder, **changed):
    centre.asked.clear()
    settings = {"provider": centre.url, "network": "XX", "start": "2020-03-01", "end": "2020-03-05"}
    return download_records(folder, **settings | changed)


def fetch(centre, folder, **changed):
    return table_of(centre, folder, **changed)["status"].value_counts().to_dict()


def command(centre, folder, *options):
    usual = f"--provider {centre.url} --network XX --start 2020-03-01 --end 2020-03-03 --json"
    return main(["download", "-o", str(folder), *usual.split(), *map(str, options)])


def span_of(query):
    return obspy.UTCDateTime(query["endtime"]) - obspy.UTCDateTime(query["starttime"])


def test_a_download_resumes_and_can_be_correlated(centre, tmp_path, capsys):
    centre.faults = {("AAA", "2020-03-02"): 503, ("BBB", "2020-03-04"): "cut"}
    options = (
        f"--provider {centre.url} --network XX --start 2020-03-01 --end 2020-03-05 --min-magnitude 5 --json"
    )
    assert main(["download", "-o", str(tmp_path), *options.split()]) == 1
    out, err = capsys.readouterr()
    assert (
        json.loads(out).items() >= {"downloaded": 4, "empty": 2, "failed": 2}.items() and "Run again" in err
    )
    assert not (tmp_path / "2020/XX/BBB/BHZ.D/XX.BBB..BHZ.D.2020.064").exists()
    centre.faults = {}
    assert fetch(centre, tmp_path) == {"present": 4, "empty": 2, "downloaded": 2}
    assert [service for service, _ in centre.asked] == ["station", "dataselect", "dataselect"]
    assert (
        obspy.read(tmp_path / "2020/XX/BBB/BHZ.D/XX.BBB..BHZ.D.2020.064")[0].data.tolist()
        == RECORDS[5].data.tolist()
    )
    data = correlate_records(tmp_path, earthquakes=tmp_path / "earthquakes.xml", **USUAL)
    assert data.windows.item() == 4 and "Removed the responses" in data.history
    assert_on_time(data, 0.002)


def test_part_of_a_day_is_widened_and_never_narrowed(centre, tmp_path):
    path = tmp_path / "2020/XX/AAA/BHZ.D/XX.AAA..BHZ.D.2020.061"
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-01T12:01") == {"downloaded": 1}
    assert len(obspy.read(path)[0]) < 1300
    path.with_name(f".{path.name}.json").write_bytes(b"")  # a damaged receipt must not pass for a whole day
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-01T12:01") == {"downloaded": 1}
    path.unlink()
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-01T12:01") == {"downloaded": 1}
    assert fetch(centre, tmp_path, station="AAA", start="2020-03-01T12:02", end="2020-03-02") == {
        "downloaded": 1
    }
    assert len(obspy.read(path)[0]) == 4000
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-01T12:01") == {"present": 1}
    path.unlink()
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-02") == {"downloaded": 1}


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        ({"network": "YY"}, r"has no channel YY\.\*\.\*\.BHZ"),
        ({"start": "2020-03-03", "end": "2020-03-04"}, "gave no records"),
        ({"end": "2020-02-01"}, "must be before"),
        ({"start": "1 March"}, "--start must be like"),
        ({"provider": "NOWHERE"}, "a URL or one of"),
        ({"region": (0, 10, 50, 40)}, "--region"),
    ],
)
def test_nothing_to_download_is_an_error_with_its_reason(centre, tmp_path, changed, cause):
    with pytest.raises(InputError, match=cause):
        fetch(centre, tmp_path, **changed)


def test_a_code_from_the_server_never_becomes_a_path(centre, tmp_path):
    centre.stations = [STATIONS[0], STATIONS[1].copy()]
    centre.stations[1].code = "../.."
    table = table_of(centre, tmp_path / "a" / "b", end="2020-03-02")
    assert list(table["status"]) == ["downloaded"] and "'XX.../....BHZ'" in table.attrs["warnings"][0]
    assert all("AAA" in path.name for path in tmp_path.rglob("*") if path.is_file())


@pytest.mark.parametrize(("code", "status"), [(401, "restricted"), (403, "restricted"), (500, "failed")])
def test_one_stations_refusals_are_no_outage(centre, tmp_path, monkeypatch, code, status):
    monkeypatch.setattr(download, "_MOST_FAILURES", 1)
    centre.faults = {("AAA", "2020-03-01"): code, ("AAA", "2020-03-02"): code}
    table = table_of(centre, tmp_path, end="2020-03-03")
    assert list(table["status"]) == [status, "downloaded"] * 2
    assert "XX.AAA..BHZ" in table.attrs["failures" if status == "failed" else "warnings"][0]


def test_restricted_stations_are_named_by_the_command(centre, tmp_path, capsys):
    centre.rule = lambda service, query, _: service == "dataselect" and query["station"] == "AAA" and (403,)
    assert command(centre, tmp_path) == 0
    out, err = capsys.readouterr()
    assert json.loads(out).items() >= {"downloaded": 2, "restricted": 2, "failed": 0}.items()
    assert "2 restricted channel days of XX.AAA..BHZ. Give --user" in err
    assert command(centre, tmp_path, "--station", "AAA") == 1


def test_a_closed_station_that_seems_empty_is_named(centre, tmp_path):
    centre.stations = [STATIONS[0], STATIONS[1].copy()]
    centre.stations[1].restricted_status = "closed"
    centre.faults = {("BBB", "2020-03-01"): 204}
    (warning,) = table_of(centre, tmp_path, end="2020-03-02").attrs["warnings"]
    assert "XX.BBB..BHZ, listed as restricted" in warning


def test_an_outage_ends_the_run(centre, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "_MOST_FAILURES", 2)
    centre.rule = lambda service, *_: service == "dataselect" and (200, b"<html>Maintenance</html>")
    with pytest.raises(InputError, match=r"keeps failing .*no miniSEED"):
        fetch(centre, tmp_path, station="AAA")


def test_a_failed_response_or_catalogue_costs_only_itself(centre, tmp_path, capsys):
    def rule(service, query, _):
        if service == "event" or (query.get("level"), query["station"]) == ("response", "AAA"):
            return (500,)

    centre.rule = rule
    assert command(centre, tmp_path, "--min-magnitude", 5) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)["downloaded"] == 4
    assert "the response of XX.AAA..BHZ (HTTP 500" in err and "the earthquakes (HTTP 500" in err
    assert [path.name for path in tmp_path.glob("stations/*")] == ["XX.BBB..BHZ.xml"]
    centre.rule = lambda *_: None
    assert command(centre, tmp_path) == 0 and (tmp_path / "stations/XX.AAA..BHZ.xml").exists()


@pytest.mark.parametrize("at", [512, -512])
def test_a_damaged_record_costs_only_itself(centre, tmp_path, at):
    sent = []

    def rule(service, _, body):
        if service == "dataselect":
            sent.append(body[:at] + b"?" * 48 + body[at + 48 :])
            return 200, sent[-1]

    centre.rule = rule
    table = table_of(centre, tmp_path, station="AAA", end="2020-03-02")
    assert [(tmp_path / AAA).read_bytes()] == sent
    assert "damaged in XX.AAA..BHZ 2020-03-01" in table.attrs["warnings"][0]


def test_a_day_that_is_cut_at_the_data_centre_is_kept_and_asked_for_again(centre, tmp_path):
    def rule(service, _, body):
        return service == "dataselect" and (200, body[:1100], {"Content-Length": 1100})

    centre.rule = rule
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-02") == {"downloaded": 1}
    assert (tmp_path / AAA).stat().st_size == 1024
    centre.rule = lambda *_: None
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-02") == {"downloaded": 1}
    assert len(obspy.read(tmp_path / AAA)[0]) == 4000


@pytest.mark.parametrize(
    ("status", "headers"),
    [
        (429, {"Retry-After": "120"}),
        (503, {"Retry-After": "Sun, 01 Mar 2020 00:02:00 GMT", "Date": "Sun, 01 Mar 2020 00:00:00 GMT"}),
    ],
)
def test_retry_after_holds_back_every_connection(centre, clock, tmp_path, status, headers):
    early = []

    def rule(service, *_):
        if service == "dataselect" and clock[0] < 120:
            early.append(clock[0])
            return status, b"", headers

    centre.rule = rule
    assert fetch(centre, tmp_path, station="AAA") == {"downloaded": 3, "empty": 1}
    assert 1 <= len(early) <= 3 and not any(early)


def test_a_long_ban_is_told_and_not_waited_for(centre, clock, tmp_path):
    centre.rule = lambda *_: (429, b"", {"Retry-After": "7200"})
    with pytest.raises(InputError, match="no requests for 120 minutes"):
        fetch(centre, tmp_path)
    assert len(centre.asked) == 1 and clock == [0]


def test_what_is_too_large_is_asked_for_in_parts(centre, tmp_path):
    def rule(service, query, _):
        if service == "station":
            return query["level"] == "channel" and query["station"] == "A*" and (413,)
        if span_of(query) > 0.7 * 86400:
            return (413,)
        if service == "dataselect":  # whole records, one of which lies in both halves
            return 200, whole[:1024] if query["starttime"] < "2020-03-01T12" else whole[512:]

    centre.rule = rule
    RECORDS[0].write(content := io.BytesIO(), "MSEED", reclen=512)
    whole = content.getvalue()
    fetch(centre, tmp_path, station="A*", end="2020-03-02", min_magnitude=5)
    assert (tmp_path / AAA).read_bytes() == whole
    assert read_earthquakes(tmp_path / "earthquakes.xml")[:, 0].tolist() == [NOON.timestamp]


def test_splitting_has_an_end(centre, tmp_path):
    centre.rule = lambda service, *_: service == "dataselect" and (413,)
    assert fetch(centre, tmp_path, station="AAA", end="2020-03-02") == {"failed": 1}
    assert 60 <= span_of(centre.asked[-1][1]) < 120


def test_earthquakes_are_added_and_none_twice(centre, tmp_path):
    centre.origins = [NOON, NOON + 86400]
    path = tmp_path / "earthquakes.xml"
    for start, end in ((1, 2), (2, 3), (1, 3)):
        fetch(
            centre, tmp_path, station="AAA", start=f"2020-03-0{start}", end=f"2020-03-0{end}", min_magnitude=5
        )
        assert read_earthquakes(path)[:, 0].tolist() == [time.timestamp for time in centre.origins[: end - 1]]
    path.write_text("my own list")
    table = table_of(centre, tmp_path, station="AAA", end="2020-03-02", min_magnitude=5)
    assert path.read_text() == "my own list" and "Move it away" in table.attrs["failures"][0]


def test_a_login_works_after_errors(centre, tmp_path):
    errors = [(503,)] * 8
    centre.rule = lambda service, query, _: (
        query.get("starttime", "") < "2020-03-03" and (service == "dataselect" and errors.pop())
    )
    table = table_of(centre, tmp_path, credentials=("me", PASSWORD))
    assert list(table["status"]) == ["failed"] * 4 + ["empty"] * 2 + ["downloaded"] * 2


def test_a_wrong_password_is_called_so(centre, tmp_path):
    table = table_of(centre, tmp_path, station="AAA", end="2020-03-02", credentials=("me", "wrong"))
    assert "the login was refused" in table.attrs["failures"][0]


def test_a_token_is_exchanged_again_when_its_password_expires(centre, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(download, "_CONNECTIONS", 1)

    def rule(service, query, _):
        if service == "dataselect" and query["starttime"].startswith("2020-03-01"):
            centre.password = "expired"

    centre.rule = rule
    (token := tmp_path / "token").write_text(TOKEN)
    options = "--eida-token", token, "--station", "AAA", "--end", "2020-03-04"
    assert command(centre, tmp_path / "archive", *options) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["downloaded"] == 2 and centre.logins == 2
    saved = b"".join(path.read_bytes() for path in (tmp_path / "archive").rglob("*") if path.is_file())
    assert b'"EIDA ' in saved and not re.search("madeUp|temporary", out + err + saved.decode("latin-1"))


@pytest.mark.parametrize(
    ("login", "cause"),
    [
        ({"eida_token": TOKEN.replace("Text", "Old")}, "did not accept the EIDA token"),
        ({"eida_token": "madeUpTokenText"}, "Cannot read the file of --eida-token"),
        ({"eida_token": TOKEN, "credentials": ("me", PASSWORD)}, "not both"),
        ({"credentials": ("me", PASSWORD)}, r"did not give its stations \(HTTP 400: .*No \*\*\*"),
        ({"provider": f"http://me:{PASSWORD}@127.0.0.1"}, "must not hold a login"),
    ],
    ids=["refused", "pasted", "both", "echoed", "address"],
)
def test_no_error_shows_a_secret(centre, tmp_path, login, cause):
    centre.rule = lambda *_: (400, f"No {PASSWORD}".encode())
    with pytest.raises(InputError, match=cause) as raised:
        fetch(centre, tmp_path, **login)
    assert not re.search("madeUp|made-up", "".join(traceback.format_exception(raised.value)))


def test_providers_are_those_that_obspy_names_now():
    """Only addresses are built here."""
    client, warnings = providers.client_of("resif")
    assert (
        client.base_url == providers.client_of("EPOSFR")[0].base_url and "RESIF is now EPOSFR" in warnings[0]
    )
    client, warnings = providers.client_of("EARTHSCOPE")
    assert "usgs.gov" in client._build_url("event", "query") and not warnings
    with pytest.raises(InputError, match="EPOSFR") as raised:
        providers.client_of("NOWHERE")
    assert "RESIF" not in str(raised.value)
    assert providers.token_address(providers.client_of("http://node.invalid")[0]).startswith("https://")
