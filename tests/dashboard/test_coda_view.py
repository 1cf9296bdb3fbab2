import json

import numpy as np
import pytest
from codas import with_coda
from viewing import assert_exports_repeat, drawn, figure, tap, text

from noisescope.analysis import coda_q, coda_q_cells, measure_coda
from noisescope.cli import main
from noisescope.dashboard import CodaView
from noisescope.dashboard.plots.rasters import rasterised
from noisescope.dashboard.views.coda import study
from noisescope.data_catalog import save_dataset

DATA = with_coda(
    lambda middle: 150 if middle[0] < 46 else 400, count=30, radius=170, longest=210, reach=1500, level=200
)


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    noise = np.random.default_rng(1).standard_normal((2, *DATA.ccf.shape), np.float32)
    stacked = DATA.assign(substack=(("time", "pair", "lag"), DATA.ccf.values + noise - noise[::-1]))
    stacked = stacked.assign_coords(time=np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"))
    save_dataset(stacked, path := tmp_path_factory.mktemp("coda") / "coda.nc")
    return CodaView(path)


@pytest.mark.parametrize("step", ["checks", "convergence", "checkerboard", "map"])
def test_each_step_repeats_in_python(view, step):
    view.step = step
    assert_exports_repeat(view)


def test_the_section_follows_the_azimuth(view):
    view.param.update(step="section", noise_azimuth=40)
    before = view.result.section.values
    view.noise_azimuth = 220
    np.testing.assert_allclose(view.result.section.values, before[:, ::-1], atol=1e-5)
    exec(view.python(), names := {})
    assert "lag" in names["result"].dims


def test_thresholds_and_alpha_measure_nothing_again_and_are_counted(view, monkeypatch):
    view.step = "map"
    first = view.result
    monkeypatch.setattr(study, "measure", None)
    view.alpha = 1.5
    assert view.result.mean_q > first.mean_q
    view.param.update(alpha=1, least_snr=float(first.snr.median()))
    assert f"low SNR {int((view.result.reason == 'low SNR').sum())}" in text(view)
    view.strict = True
    assert view.least_snr == 500 and view.result.limit_stability == 2 and "unstable" in text(view)
    view.least_snr = 1e9
    assert "leaves none" in text(view)
    view.strict = False
    assert view.result.mean_q == first.mean_q


def test_a_tap_on_a_cell_station_or_path_shows_its_traces(view):
    view.param.update(step="map", layer="cells")
    values = []
    for latitude in (45.2, 46.8):
        tap(view, "map", 10, latitude)
        values.append(float(figure(view, "azimuth").title.text.split()[2]))
        assert (
            np.nanmin(drawn(view, "map.chosen")["y"]) < latitude < np.nanmax(drawn(view, "map.chosen")["y"])
        )
    assert values[0] < 220 < 300 < values[1] and np.isfinite(drawn(view, "decay.fit")["y"]).any()
    view.layer = "stations"
    tap(view, "map", float(DATA.longitude[7]), float(DATA.latitude[7]))
    assert (
        figure(view, "azimuth").title.text.startswith("XX.S07: Q")
        and "XX.S07" in figure(view, "waveform").title.text
    )
    view.layer = "paths"
    pair = view.result.isel(trace=int(np.flatnonzero(view.result.accepted)[40]))
    ends = DATA.isel(station=pair.ends.values)
    view.point = float(np.dot(ends.latitude, [0.37, 0.63])), float(np.dot(ends.longitude, [0.37, 0.63]))
    assert all(name in figure(view, "waveform").title.text for name in ends.station.values)


def test_the_estimate_sets_the_headline_and_the_map(view):
    view.param.update(step="map", layer="cells")
    cells = coda_q_cells(view.result)
    for estimate, name, headline in (("paper", "q", "mean_q"), ("averaged", "q_averaged", "averaged_q")):
        view.estimate = estimate
        np.testing.assert_allclose(10 ** drawn(view, "map.cells")["value"], cells[name])
        assert f"Coda-Q {view.result.attrs[headline]:.0f} ±" in text(view)


def test_the_band_follows_the_preset_or_the_shared_one(view):
    view.param.update(step="map", preset="10-20")
    assert view.result.window == 600
    view.state.band = (0.08, 0.16)
    assert view.preset == "other" and view.result.window == 500


def test_short_lags_offer_the_example():
    view = CodaView(DATA.sel(lag=slice(-150, 150)))
    view.fill_page()
    assert "lags are too short" in text(view) and "alps-coda-q" in text(view)


def test_crossing_paths_are_averaged():
    start, end = np.array([[0.0, 0.5], [0.5, -9]]), np.array([[1.0, 0.5], [0.5, 9]])
    values = rasterised(start, end, np.array([2.0, 4.0]), np.array([[0.0, 1], [0, 1]]))[0]
    assert (values[260, 10], values[10, 260], values[260, 260]) == (2, 4, 3) and np.isnan(values[10, 10])


def test_with_no_options_the_page_the_command_and_python_agree(tmp_path, capsys):
    sparse = with_coda(200, radius=450, reach=1500)
    save_dataset(sparse, tmp_path / "sparse.nc")
    assert main(["coda-q", str(tmp_path / "sparse.nc"), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    view = CodaView(sparse)
    assert view.distance_range == (50, 400) and answer["distances"] == [50, 400]
    assert answer["coda_q"] == view.result.coda_q == coda_q(measure_coda(sparse)).coda_q
    assert answer["statement"] in text(view)


def test_noise_alone_gives_no_number_on_any_layer():
    view = CodaView(with_coda(300, level=0, reach=1500))
    assert not view.result.accepted.any()
    for view.layer in ("stations", "paths", "cells"):
        assert "cannot be told at 5 to 10 s: no coda" in text(view)
