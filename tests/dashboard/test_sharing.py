import gc
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from builders import array_with_source
from viewing import text

from noisescope.analysis import InputError, migrate
from noisescope.analysis.migration import maps
from noisescope.dashboard import SourcesView, State
from noisescope.dashboard.app import App
from noisescope.dashboard.hosting import Hosting
from noisescope.dashboard.library import Library
from noisescope.dashboard.sharing import SharedResults, arrays_in
from noisescope.dashboard.views.data.display import DataDisplay
from noisescope.dashboard.views.sources.display import SourcesDisplay
from noisescope.dashboard.views.steps import Stages, stage
from noisescope.data_catalog.listing import Entry

RING, OTHER = array_with_source()[0], array_with_source(velocity=2.5)[0]


@pytest.fixture
def library():
    return Library({"ring": Entry("ring.nc", RING), "other": Entry("other.nc", OTHER)})


def megabyte(_):
    return {"inside": [xr.DataArray(np.zeros(10**6, np.uint8))[::2]]}


def test_the_cache_keeps_to_its_limit_and_drops_the_least_recent():
    results = SharedResults(3.5e6)
    kept = [results.get(key, megabyte) for key in range(3)]
    assert results.get(0, pytest.fail) is kept[0]
    results.get(3, megabyte)
    assert 3e6 < results.size <= 3.5e6
    assert results.get(0, pytest.fail) is kept[0] and results.get(1, megabyte) is not kept[1]
    results.get("too large", lambda _: np.zeros(10**7))
    assert results.get(0, pytest.fail) is kept[0]


def test_an_array_counts_once_and_whole():
    whole = np.zeros(1000)
    assert sum(arrays_in([whole[:3], xr.DataArray(whole[5:])]).values()) == 8000


@pytest.mark.parametrize("first_fails", [False, True])
def test_those_who_wait_see_the_progress_and_take_over_from_one_who_fails(first_fails):
    results, runs, seen = SharedResults(1e6), [], threading.Event()

    def work(progress):
        runs.append(first := not runs)
        progress(3, 4)
        assert seen.wait(30)
        if first and first_fails:
            raise InputError("cancelled")
        return "done"

    with ThreadPoolExecutor(4) as pool:
        leader = pool.submit(results.get, "key", work)
        while not runs:
            time.sleep(0.001)
        waiting = [
            pool.submit(results.get, "key", work, lambda *now: now == (3, 4) and seen.set()) for _ in "abc"
        ]
    assert [one.result() for one in waiting] == ["done"] * 3
    assert (len(runs), bool(leader.exception())) == (1 + first_fails, first_fails)


def test_a_shared_stage_brings_the_stages_behind_it(library):
    runs = []

    class Study(Stages):
        @stage("a")
        def inner(self):
            return runs.append("inner") or self["a"]

        @stage("a", "b")
        def outer(self):
            return runs.append("outer") or self.inner() + self["b"]

    settings = {"choice": State(library.open("ring")).choice(), "a": 1, "b": 2}
    assert Study(settings, {}, None).outer() == (second := Study(settings, {}, None)).outer() == 3
    library.results._kept.clear()
    assert second.inner() == 1 and runs == ["outer", "inner"]


def test_visitors_share_results_but_no_state(library, monkeypatch):
    sweeps, sweep = [], maps.sweep
    monkeypatch.setattr(maps, "sweep", lambda *given: sweeps.append(1) or sweep(*given))
    first, second = (App(library, {"sources.spacing": "0.05"}).views["sources"] for _ in "ab")
    assert len(sweeps) == 1 and first.sweep is second.sweep
    before = second.result.copy(deep=True)
    first.velocity, first.state.stations = 2.2, "!XX.S0"
    assert first.result.pairs == 28 and second.state.stations == ""
    xr.testing.assert_identical(second.result, before)

    third = App(library, {"data": "other", "sources.spacing": "0.05"}).views["sources"]
    xr.testing.assert_allclose(third.result, migrate(OTHER, third.velocity, spacing=0.05))
    assert third.velocity == pytest.approx(2.5, abs=0.1)


def test_the_cache_holds_neither_a_visitor_nor_an_upload(library):
    app = App(library, {"sources.spacing": "0.05"})
    size, view = library.results.size, weakref.ref(app.views["sources"])
    app.use("upload: mine", State(OTHER), "sources")
    assert app.views["sources"].result.pairs == 36 and library.results.size == size > 0
    del app
    gc.collect()
    assert view() is None


def test_a_fault_in_one_view_shows_there_and_leaves_the_others(library, monkeypatch, caplog):
    def broken(*_):
        raise RuntimeError("/a/private/path")

    monkeypatch.setattr(SourcesDisplay, "show_frame", broken)
    monkeypatch.setattr(DataDisplay, "__init__", broken)
    app = App(library, {"tab": "data", "sources.spacing": "0.05"})
    assert "This failed (RuntimeError)" in app._body[0].object and "/a/private/path" in caplog.text
    app.use("ring", tab="sources")
    assert "This failed (RuntimeError)" in (said := text(app.views["sources"])) and "private" not in said
    app.use("ring", tab="models")
    assert app.views["models"].result.waveform_fit > 0.5
    monkeypatch.undo()
    app.views["sources"].velocity = 3
    assert isinstance(app.views["sources"], SourcesView) and app.views["sources"].result.velocity == 3


def test_hosting_is_private_by_default_and_reads_origins_as_people_write_them():
    assert Hosting().address == "127.0.0.1" and not Hosting().is_shared
    hosting = Hosting(
        prefix="a/b/", origins=["https://Noise.example.org/a/b", "localhost:8080"], password="pw"
    )
    assert hosting.origins == ["noise.example.org:80", "noise.example.org:443", "localhost:8080"]
    assert hosting.prefix == "/a/b" and hosting.is_shared and "pw" not in repr(hosting)
    assert Hosting(address="0.0.0.0").is_exposed and not Hosting(address="0.0.0.0", password="pw").is_exposed


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"prefix": "/a/../b"}, "--prefix"),
        ({"prefix": "a(b"}, "--prefix"),
        ({"origins": ["host:port"]}, "--allow-origin"),
        ({"processes": 0}, "--processes"),
        ({"cache_size": float("nan")}, "--cache-size"),
        ({"password": "a", "oauth_provider": "github"}, "not both"),
    ],
)
def test_bad_hosting_settings_are_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        Hosting(**settings)


def test_a_signal_that_comes_while_garbage_is_collected_stops_the_server():
    program = """
import signal, weakref
from builders import array_with_source
from noisescope.dashboard.hosting import Hosting
from noisescope.dashboard.library import Library
from noisescope.dashboard.server import serve
from noisescope.data_catalog.listing import Entry

def drop_garbage(link):
    weakref.finalize(set(), signal.raise_signal, signal.SIGTERM)

library = Library({"ring": Entry("ring.nc", array_with_source(count=3)[0])})
serve(library, Hosting(port=0), show=False, on_ready=drop_garbage)
"""
    ended = subprocess.run(
        [sys.executable, "-c", program],
        capture_output=True,
        text=True,
        timeout=40,
        cwd=Path(__file__).parents[1],
    )
    assert (ended.returncode, ended.stderr) == (0, "")
