import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import producers
import pytest
from builders import array_with_source, write_sac

from noisescope.analysis import InputError
from noisescope.data_catalog import catalog, open_dataset, save_dataset
from noisescope.data_catalog.entries import DOWNLOADS, built_in
from noisescope.data_catalog.listing import facts_of, own_datasets


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Serves a folder on loopback in place of the real address, and returns the list of requests."""
    asked, servers = [], []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    def start(folder):
        servers.append(server := HTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("NOISESCOPE_MIRROR", f"http://127.0.0.1:{server.server_port}")
        return asked

    monkeypatch.setenv("NOISESCOPE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def test_a_download_is_fetched_once_on_request_and_checked(mirror, tmp_path, monkeypatch):
    good = (path := write_sac(tmp_path / "site" / "a.sac")).read_bytes()
    asked, recorded = mirror(path.parent), DOWNLOADS["graefenberg"]
    files = replace(recorded.files, checksums={"a.sac": hashlib.sha256(good).hexdigest()})
    monkeypatch.setitem(DOWNLOADS, "graefenberg", replace(recorded, files=files))
    assert catalog().download["graefenberg"] == 7.5 and not asked
    path.unlink()
    with pytest.raises(InputError, match=r"Cannot fetch .*a\.sac"):
        open_dataset("graefenberg")
    path.write_bytes(good[:-4] + b"else")
    with pytest.raises(InputError, match="checksum"):
        open_dataset("graefenberg")
    assert not list(files.paths()[0].parent.iterdir())
    path.write_bytes(good)
    asked.clear()
    for _ in range(2):
        assert "Schippkus" in open_dataset("graefenberg").credit
    assert asked == ["/a.sac"] and catalog().download["graefenberg"] == 0


def test_the_pinned_checksums_and_facts_are_those_of_the_real_files(mirror, recordings):
    asked = mirror(recordings / "graefenberg-ccf")
    facts = facts_of(open_dataset("graefenberg"))
    assert replace(facts, views=("beams",)) == DOWNLOADS["graefenberg"].facts
    assert len(asked) == 26 and "beams" in facts.views and "phases" not in facts.views


def test_every_dataset_in_a_folder_is_listed(tmp_path):
    folder = tmp_path / "work"
    producers.sac(folder / "one" / "deep" / "down")
    write_sac(folder / "two" / "a.sac")
    producers.yam(folder / "placed" / "yam")
    producers.seismic(folder / "placed" / "seismic")
    (folder / "placed" / "stations.csv").write_text(producers.TABLE)
    producers.yam(folder / "lost")
    ring = array_with_source((-17, 179.5))[0].assign_attrs(credit="A survey")
    for name in ("ring.nc", "ring.zarr"):
        save_dataset(ring, folder / name)
    save_dataset(ring.ccf.rename("amplitude"), folder / "result.nc")
    listed = catalog(folder).drop(list(built_in()))
    assert {name.removeprefix("work/"): pairs for name, pairs in listed.pairs.items()} == {
        **{"one": 3, "placed/seismic": 3, "placed/yam": 3, "two": 1},
        **{"ring.nc": 36, "ring.zarr": 36, "lost": 0},
    }
    saved = listed.loc["work/ring.nc"]
    assert saved.synthetic and saved.credit == "A survey" and saved.region[0] > 170 > 0 > saved.region[1]
    assert "sources" in saved.views and "sources" not in listed.views["work/two"]
    assert "no coordinates" in listed.description["work/lost"]
    entries = own_datasets([folder], [folder / "placed" / "stations.csv"])
    assert entries["work/lost"].data.sizes["pair"] == 3 and entries["work/lost"].origin is None
    assert open_dataset(entries["work/one"].origin).sizes["time"] == 2
    with pytest.raises(InputError, match="no coordinates"):
        catalog(folder / "lost")


def test_batches_of_one_array_are_one_dataset(tmp_path):
    write_sac(tmp_path / "first" / "a.sac")
    write_sac(tmp_path / "second" / "a.sac", "BBB", "CCC")
    assert catalog(tmp_path).pairs[tmp_path.name] == 2
