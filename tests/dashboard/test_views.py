import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from builders import array_with_source, km, peak_of
from viewing import drawn, figure, tap, text

from noisescope.analysis import InputError, migrate
from noisescope.dashboard import DataView, SourceModelsView, SourcesView, State
from noisescope.dashboard.exports import to_csv
from noisescope.data_catalog import save_dataset
from noisescope.data_catalog.storage import to_netcdf_bytes

VIEWS = [DataView, SourcesView, SourceModelsView]
QUICK = {"velocities": (2.5, 3.5, 0.25), "spacing": 0.1}
PLACED = {"place": (42, 15.5), "velocity": 3.0}


@pytest.fixture(scope="module")
def ring_file(tmp_path_factory):
    save_dataset(array_with_source()[0], path := tmp_path_factory.mktemp("ring") / "ring.nc")
    return path


def test_sources_opens_on_the_best_velocity_and_draws_the_librarys_map(italy):
    view = SourcesView(italy, **QUICK)
    assert view.result.velocity == view.velocity == view.sweep.best_velocity == 3.0
    assert "Synthetic data" in text(view) and "True answer" in text(view)
    view.velocity = 1.2  # slower than the traces were cut for
    np.testing.assert_allclose(
        drawn(view, "map.amplitude")["image"][0], migrate(italy, 1.2, spacing=0.1), atol=1e-5
    )
    view.velocity = None
    assert view.result.velocity == 3.0


def test_taps_link_the_plots_of_sources(italy):
    view = SourcesView(italy, anchor="SY.S11", **QUICK)
    tap(view, "sweep", 2.8, 0.5)
    assert view.velocity == 2.75
    before = drawn(view, "section.predicted")["y"]
    tap(view, "map", 14.9, 39.6)
    predicted = drawn(view, "section.predicted")
    assert view.point == (39.6, 14.9) and not np.allclose(predicted["y"], before)
    np.testing.assert_allclose(predicted["x"], (predicted["y"] - km((39.6, 14.9), (40.76, 15.52))) / 2.75)


def test_track_and_resolution_are_on_the_page(italy):
    view = SourcesView(italy, track=True, resolution=True, **QUICK)
    assert "point source" in view.result.long_name and "s would span" in text(view)
    assert (drawn(view, "track.times")["y"] > 200).sum() == 2
    assert len(view._table()) == 5 + 14


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"band": (0.1, 0.9)}, "Nyquist"),
        ({"min_snr": 9999}, "Lower the minimum"),
        ({"stations": "QQ.*"}, "whole ids"),
    ],
)
@pytest.mark.parametrize("kind", VIEWS)
def test_bad_input_is_a_message_and_the_view_recovers(ring_file, kind, change, cause):
    data = xr.load_dataset(ring_file)
    data.ccf.values += np.random.default_rng(0).normal(0, 0.01, data.ccf.shape).astype("f4")
    view = kind(data, **{DataView: {}, SourcesView: QUICK, SourceModelsView: PLACED}[kind])
    good, before = view.result, {name: getattr(view.state, name) for name in change}
    view.state.param.update(change)
    assert cause in text(view)
    with pytest.raises(InputError, match=cause):
        _ = view.result
    view.state.param.update(before)
    xr.testing.assert_identical(view.result, good)


@pytest.mark.parametrize(
    ("kind", "params"),
    [
        (DataView, {"distances": (100, 250)}),
        (
            SourcesView,
            QUICK | {"stack": "coherent", "anchor": "XX.S1", "stations": "!XX.S2", "resolution": True},
        ),
        *(
            (
                SourceModelsView,
                PLACED
                | {"layout": layout, "count": 9, "q": 100, "mechanism": "thrust", "placed": [(40, 15, 2)]},
            )
            for layout in SourceModelsView.param.layout.objects
        ),
    ],
)
def test_exports_repeat_the_view(ring_file, kind, params):
    view, script = kind(ring_file, **params), {}
    exec(view.python(), script)
    xr.testing.assert_allclose(script["result"], view.result, atol=1e-5)
    saved = xr.load_dataset(io.BytesIO(to_netcdf_bytes(view.result)))
    xr.testing.assert_equal(saved["amplitude"] if kind is SourcesView else saved, view.result)
    assert len(pd.read_csv(io.BytesIO(to_csv(view._table())))) >= 5


def test_users_text_stays_text():
    data = array_with_source()[0]
    names = {"XX.S0": "<img src=x>", "XX.S1": "=cmd()"}
    data = data.assign_coords(
        {
            key: (data[key].dims, [names.get(n, n) for n in data[key].values])
            for key in ("station", "source", "receiver")
        }
    )
    view = DataView(data.assign_attrs(true_answer="<b>"), station="<img src=x>")
    view.fill_page()
    assert "&lt;img src=x&gt;" in text(view) and "<img" not in text(view) and "<b>" not in text(view)
    assert b",'=cmd()," in to_csv(view._table())


def test_taps_link_the_plots_of_data(italy):
    view = DataView(italy)
    tap(view, "stations", 15.5, 40.75)
    assert (view.station, view.gather) == ("SY.S11", True) and "35 pairs" in figure(
        view, "section"
    ).title.text
    tap(view, "section", 0, 1000)
    assert view.partner == "SY.S36" and "SY.S11 to SY.S36" in figure(view, "pair").title.text
    view.partner = "SY.S02"  # stored the other way round, and nearer the source
    pair = drawn(view, "pair.envelope")
    assert pair["x"][pair["y"].argmax()] == pytest.approx(
        (km((42, 15.5), (41.48, 15.28)) - km((42, 15.5), (40.76, 15.52))) / 3, abs=2
    )
    tap(view, "stations", 15.5, 40.75)
    assert not view.gather


def test_models_start_at_the_peak_and_taps_place_sources(italy):
    view = SourceModelsView(italy)
    assert view.result.waveform_fit > 0.7 and km(view.place, (42, 15.5)) < 10
    view.param.update(layout="placed", strength=0.5)
    assert "Tap the map" in text(view)
    for longitude, latitude in ((15.5, 42), (14.9, 39.6), (17, 39), (17.02, 39)):
        tap(view, "layout", longitude, latitude)
    assert view.placed == (
        (42, 15.5, 0.5),
        (39.6, 14.9, 0.5),
    ) and "2 explosive sources, all firing at once" in text(view)


def test_views_of_one_state_follow_each_other(ring_file):
    state = State(ring_file)
    data, sources = DataView(state), SourcesView(state, **QUICK)
    assert data.result.sizes["pair"] == sources.result.pairs == 36
    state.stations = "XX.S[0-4]"
    assert data.result.sizes["pair"] == sources.result.pairs == 10


@pytest.mark.parametrize(
    ("centre", "scale"), [((-17, 179.9), 1), ((-89.5, 30), 1), ((88, -100), 2), ((44.5, 10.8), 0.0005)]
)
def test_the_star_sits_on_the_brightest_pixel_anywhere(centre, scale):
    data, source = array_with_source(centre, scale=scale)
    view = SourcesView(data, velocities=(3, 3, 1))
    image, star = drawn(view, "map.amplitude"), drawn(view, "map.peak")
    values = image["image"][0]
    row, column = np.unravel_index(np.nanargmax(values), values.shape)
    assert abs((star["x"][0] - image["x"][0]) / image["dw"][0] * values.shape[1] - column - 0.5) < 3
    assert abs((star["y"][0] - image["y"][0]) / image["dh"][0] * values.shape[0] - row - 0.5) < 3
    tap(view, "map", star["x"][0], star["y"][0])
    assert km(view.point, peak_of(view.result)) < scale and km(view.point, source) < 7 * scale


@pytest.mark.parametrize("kind", VIEWS)
@pytest.mark.parametrize("shape", ["one pair", "one-sided", "lopsided", "dead traces"])
def test_every_view_takes_odd_sets(kind, shape):
    data = array_with_source()[0]
    data = {
        "one pair": data.isel(pair=[3]),
        "one-sided": data.assign(ccf=data.ccf + data.ccf.values[:, ::-1]).sel(lag=slice(0, None)),
        "lopsided": data.sel(lag=slice(-90, None)),
        "dead traces": data.assign(ccf=data.ccf.where(data.pair != 0).where(data.pair != 1, 0)),
    }[shape]
    view = kind(
        data,
        **{DataView: {"station": "XX.S1", "gather": True}, SourcesView: QUICK, SourceModelsView: PLACED}[
            kind
        ],
    )
    assert view.result.sizes and 'class="answer"' in text(view)


def test_autocorrelations_can_be_seen_but_not_migrated():
    data = array_with_source()[0]
    state = State(data.isel(pair=[0]).assign_coords(receiver=("pair", ["XX.S0"])))
    assert DataView(state).result.distance.item() == 0
    for view in (SourcesView(state), SourceModelsView(state)):
        view.fill_page()
        assert "Autocorrelations alone" in text(view) and "italy-source suits" in text(view)


def test_the_stations_show_before_any_source_is_placed(ring_file):
    view = SourceModelsView(ring_file, layout="placed", **PLACED)
    assert len(drawn(view, "layout.stations")["x"]) == 9


def test_the_data_tab_warns_of_tapered_ends():
    data = array_with_source()[0]
    noisy = data.ccf + 0.01 * np.random.default_rng(0).standard_normal(data.ccf.shape).astype("f4")
    taper = np.cos(np.pi / 2 * np.clip(abs(data.lag) / 75 - 3, 0, 1)) ** 4
    views = [DataView(data.assign(ccf=ccf)) for ccf in (noisy, noisy * taper)]
    assert ["as after a taper" in (view.result and view._banner.pane.object) for view in views] == [
        False,
        True,
    ]


@pytest.mark.parametrize(("count", "layer"), [(4, "wiggles"), (9, "image")])
def test_a_section_of_few_pairs_is_drawn_as_wiggles(count, layer):
    view = SourcesView(array_with_source(count=count)[0], **QUICK)
    shown = {
        "wiggles": np.size(drawn(view, "section.wiggles")["x"]),
        "image": np.size(drawn(view, "section.image")["image"]),
    }
    assert max(shown, key=shown.get) == layer and min(shown.values()) < 10
