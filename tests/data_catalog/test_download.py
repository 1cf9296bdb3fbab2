"""Downloading from a small FDSN server on loopback."""

import io
import json
import threading
from fnmatch import fnmatch
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import obspy
import pytest
from obspy.core import event, inventory
from recording import NOON, USUAL, assert_on_time, epoch, seismometer, trace

from noisescope.analysis import InputError
from noisescope.cli import main
from noisescope.data_catalog.raw import download
from noisescope.data_catalog.raw.download import download_records
from noisescope.data_catalog.raw.pipeline import correlate_records

RECORDS = obspy.Stream(
    [trace(name, 86400 * day, 86400 * day + 200) for name in ("AAA", "BBB") for day in (0, 1, 3)]
)
STATIONS = [epoch(name, response=seismometer(0.01, 1e9)[1]) for name in ("AAA", "BBB")]


class DataCentre(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        service, query, content = url.path.split("/")[2], dict(parse_qsl(url.query)), io.BytesIO()
        self.server.asked.append((service, query))
        fault = self.server.faults.get((query.get("station"), query.get("starttime", "")[:10]))
        if service == "station":
            chosen = [one for one in self.server.stations if fnmatch(one.code, query["station"])]
            if chosen and query["network"] == "XX":
                inventory.Inventory([inventory.Network("XX", chosen)]).write(content, "STATIONXML")
        elif service == "event":
            origin = event.Origin(time=NOON, latitude=45, longitude=7)
            event.Catalog([event.Event(origins=[origin])]).write(content, "QUAKEML")
        elif part := RECORDS.select(station=query["station"]).slice(
            *(obspy.UTCDateTime(query[key]) for key in ("starttime", "endtime"))
        ):
            part.write(content, "MSEED", reclen=512)
        body = content.getvalue()[: -100 if fault == "cut" else None]
        self.send_response(fault if isinstance(fault, int) else 200 if body else 204)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def centre(monkeypatch):
    monkeypatch.setattr(download, "_PAUSES", (0,))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), DataCentre) as server:
        server.asked, server.faults, server.stations = [], {}, STATIONS
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetch(centre, folder, **changed):
    centre.asked.clear()
    settings = {"provider": centre.url, "network": "XX", "start": "2020-03-01", "end": "2020-03-05"}
    return download_records(folder, **settings | changed)["status"].value_counts().to_dict()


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
    assert fetch(centre, tmp_path / "a" / "b", end="2020-03-02") == {"downloaded": 1}
    assert all("AAA" in path.name for path in tmp_path.rglob("*") if path.is_file())
