import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import obspy
import pytest
import xarray as xr
from builders import BAND, array_with_source, km, offset, peak_of, swapped
from obspy.signal.filter import bandpass
from scipy.signal import correlate, hilbert, resample

from noisescope.analysis import InputError, array_resolution, migrate, source_track, velocity_sweep
from noisescope.analysis.correlations import build
from noisescope.data_catalog import open_dataset

SMALL = {"band": BAND, "region": (13, 17, 38.5, 41.5), "spacing": 0.05}


@pytest.fixture(scope="module")
def ring():
    return array_with_source()


def equation_one(data, cell, velocity, stack, plain):
    """Brzak's equation 1 at one cell, with ObsPy's filter and near-exact interpolation."""
    place = {
        name: (data.latitude[i].item(), data.longitude[i].item())
        for i, name in enumerate(data.station.values)
    }
    lag, values = data.lag.values[0] + np.arange(data.sizes["lag"] * 16) / 16, []
    for trace, a, b in zip(data.ccf.values, data.source.values, data.receiver.values, strict=True):
        wave = hilbert(resample(bandpass(trace.astype(float), *BAND, df=1, zerophase=True), len(lag)))
        wave = wave / np.abs(wave).max() if stack == "coherent" else np.abs(wave) / np.abs(wave).max()
        values.append(np.interp((km(cell, place[b]) - km(cell, place[a])) / velocity, lag, wave, 0, 0))
    return abs(np.mean(values)) if plain else max(np.mean(values).real, 0)


@pytest.mark.parametrize(("stack", "plain"), [("envelope", True), ("coherent", True), ("coherent", False)])
@pytest.mark.parametrize("velocity", [3.0, 2.3])
def test_the_map_equals_the_direct_formula(ring, stack, plain, velocity):
    result = migrate(ring[0], velocity, stack=stack, plain=plain, **SMALL)
    for cell in [peak_of(result), (38.5, 13.0), (41.5, 17.0), (40.2, 15.2), (39.5, 16.0)]:
        found = result.sel(latitude=cell[0], longitude=cell[1], method="nearest")
        assert found == pytest.approx(equation_one(ring[0], cell, velocity, stack, plain), abs=0.003)


@pytest.mark.parametrize("stack", ["envelope", "coherent"])
@pytest.mark.parametrize(
    ("centre", "scale", "velocity"),
    [
        ((40, 15), 1, 3.0),
        ((-17, 179.9), 1, 3.0),
        ((-89.5, 30), 1, 3.0),
        ((44.5, 10.8), 0.0005, 3.0),
        ((10, 10), 10, 3.0),
    ],
    ids=["regional", "across-180", "south-pole", "100-m", "continental"],
)
def test_defaults_alone_find_the_source_anywhere(centre, scale, velocity, stack):
    data, source = array_with_source(centre, scale=scale, velocity=velocity)
    result = migrate(data, stack=stack)
    assert km(peak_of(result), source) < 3 * scale
    assert result.velocity == pytest.approx(velocity, abs=0.051)
    assert result.warnings == "" and abs(result.peak_longitude) <= 180


def test_the_default_sweep_follows_slow_waves():
    data, source = array_with_source(scale=0.001)
    result = migrate(data.assign_coords(lag=data.lag * 20))
    assert result.velocity == pytest.approx(0.15, rel=0.02) and km(peak_of(result), source) < 0.003


@pytest.mark.parametrize("stack", ["envelope", "coherent"])
def test_the_order_of_a_pair_does_not_matter(ring, stack):
    mixed = swapped(ring[0], np.random.default_rng(0).random(36) < 0.5)
    first, second = (migrate(data, 3.0, stack=stack, **SMALL) for data in (ring[0], mixed))
    np.testing.assert_allclose(first, second, atol=1e-4)


def test_all_pairs_is_the_mean_of_the_anchor_maps(ring):
    anchored = [migrate(ring[0], 3.0, anchor=name, **SMALL) for name in ring[0].station.values]
    assert anchored[0].pairs == 8
    np.testing.assert_allclose(np.mean(anchored, axis=0), migrate(ring[0], 3.0, **SMALL), atol=1e-5)


def test_the_sweep_is_the_peak_of_each_map(ring):
    sweep = velocity_sweep(ring[0], [3.4, 2.6, 3.0], **SMALL)
    assert sweep.best_velocity == 3.0 and sweep.warnings == ""
    np.testing.assert_allclose(
        sweep.amplitude, [migrate(ring[0], v, **SMALL).max() for v in (2.6, 3.0, 3.4)], atol=1e-5
    )
    assert "end of the sweep" in velocity_sweep(ring[0], [2.0, 2.5], **SMALL).warnings


def test_the_track_follows_a_moving_source_and_skips_an_empty_day(ring):
    places = [(40.0, 14.6), (40.2, 15.0), (39.8, 15.5)]
    days = [array_with_source(source=place)[0].ccf.values for place in places]
    data = ring[0].assign(substack=(("time", "pair", "lag"), [*days, np.nan * days[0]]))
    track = source_track(
        data.assign_coords(time=np.datetime64("2020-01-01", "ns") + np.arange(4)), 3.0, **SMALL
    )
    np.testing.assert_allclose(
        np.column_stack([track.latitude, track.longitude]), [*places, (np.nan, np.nan)]
    )


@pytest.mark.parametrize("stack", ["envelope", "coherent"])
def test_resolution_equals_the_map_of_a_real_point_source(ring, stack):
    elsewhere, _ = array_with_source(source=(39.5, 14.5))
    response = array_resolution(elsewhere, *ring[1], 3.0, stack=stack, **SMALL)
    np.testing.assert_allclose(response, migrate(ring[0], 3.0, stack=stack, **SMALL), atol=0.01)
    assert response.synthetic == 1


def test_a_distant_source_gives_a_direction_and_a_warning():
    data, _ = array_with_source(source=offset((40, 15), 250, 5000))
    regional = migrate(data, 3.0)
    assert "edge of the grid" in regional.warnings and regional.peak_azimuth == pytest.approx(250, abs=5)
    assert "ridge" in migrate(data, 3.0, region=(-180, 180, -90, 90), spacing=2).warnings


def test_noise_alone_is_not_called_a_source(italy):
    noise = np.random.default_rng(0).standard_normal(italy.ccf.shape)
    for stack in ("envelope", "coherent"):
        assert (
            "no dominant source"
            in migrate(italy.assign(ccf=(("pair", "lag"), noise)), 3.0, stack=stack).warnings
        )


def test_bad_traces_and_autocorrelations_are_left_out(ring):
    data = ring[0].copy(deep=True)
    data.ccf[0], data.ccf[1, 7], data.ccf[2, 9] = 0, np.nan, np.inf
    data = data.assign_coords(receiver=data.receiver.where(data.pair != 3, data.source))
    result = migrate(data, 3.0, **SMALL)
    np.testing.assert_allclose(result, migrate(data.isel(pair=slice(4, None)), 3.0, **SMALL), atol=1e-6)
    assert result.pairs == 32 and "3 flat or NaN traces" in result.warnings


def test_short_lags_count_as_zero_with_a_warning(ring):
    result = migrate(ring[0].sel(lag=slice(-40, 40)), 1.0, **SMALL)
    assert "too short" in result.warnings and np.isfinite(result).all()


@pytest.mark.parametrize("stack", ["envelope", "coherent"])
def test_a_one_sided_set_maps_like_its_symmetric_one(ring, stack):
    both = ring[0].assign(ccf=ring[0].ccf + ring[0].ccf.values[:, ::-1])
    result = migrate(both.sel(lag=slice(0, None)), 3.0, stack=stack, **SMALL)
    np.testing.assert_allclose(result, migrate(both, 3.0, stack=stack, **SMALL), atol=1e-4)
    assert "One-sided" in result.warnings


def test_without_normalising_the_map_scales_with_the_data(ring):
    louder = ring[0].assign(ccf=7 * ring[0].ccf)
    np.testing.assert_allclose(
        migrate(louder, 3.0, normalize=False, **SMALL),
        7 * migrate(ring[0], 3.0, normalize=False, **SMALL),
        atol=1e-5,
    )


def test_concurrent_maps_equal_serial_ones(ring):
    def run(velocity):
        return migrate(ring[0], velocity, band=BAND)

    with ThreadPoolExecutor(4) as pool:
        for together, velocity in zip(pool.map(run, [2, 3, 4, 5]), [2, 3, 4, 5], strict=True):
            xr.testing.assert_identical(together, run(velocity))


def test_three_pairs_are_said_to_fit_anything():
    data = array_with_source()[0]
    said = [
        "So few pairs" in migrate(data.isel(pair=slice(count)), 3.0, spacing=0.2).warnings for count in (3, 4)
    ]
    assert said == [True, False]


def test_memory_is_far_below_pairs_times_cells(italy):
    migrate(italy, 3.0)
    tracemalloc.start()
    result = migrate(italy, 3.0, spacing=0.015)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 630 * result.size * 4 / 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"velocity": 0}, "0.001 to 100 km/s"),
        ({"velocity": np.nan}, "not nan"),
        ({"velocity": 3000}, "km/s, not 3000"),
        ({"anchor": "S1"}, "no station 'S1'"),
        ({"stack": "sum"}, "envelope, coherent"),
    ],
)
def test_bad_options_are_refused(ring, options, cause):
    with pytest.raises(InputError, match=cause):
        migrate(ring[0], **options)


def test_unsuitable_data_are_refused(ring):
    with pytest.raises(InputError, match="flat or holds NaN"):
        migrate(ring[0].assign(ccf=0 * ring[0].ccf), 3.0, band=BAND)
    with pytest.raises(InputError, match="Autocorrelations alone"):
        migrate(build(ring[0].ccf[:1], ring[0].lag, [("A", "A")], {"A": (1, 1)}))
    with pytest.raises(InputError, match="sub-stacks"):
        source_track(ring[0], 3.0)


def test_the_example_gives_back_both_sources_without_its_labels(italy):
    data = italy.drop_attrs(deep=False)
    result = migrate(data)
    assert km(peak_of(result), (42, 15.5)) < 10 and result.velocity == 3.0
    assert km(peak_of(migrate(data, 3.0, stack="coherent", region=(13, 16, 38.5, 40.5))), (39.6, 14.9)) < 10


def test_the_26_s_microseism_lies_on_the_ridge_through_the_gulf_of_guinea(usarray):
    result = migrate(
        usarray, 3.5, band=(0.036, 0.040), region=(-180, 180, -90, 90), spacing=1, stack="coherent"
    )
    assert (result >= result.sel(latitude=3, longitude=6)).mean() <= 0.002
    assert "ridge" in result.warnings


def test_usarray_gives_its_published_group_velocity(usarray):
    assert velocity_sweep(usarray, band=(0.05, 0.15)).best_velocity == pytest.approx(2.77, abs=0.08)


def test_direct_waves_that_focus_on_an_array_are_flagged(recordings):
    found = migrate(open_dataset(recordings / "graefenberg-ccf"), spacing=0.5)
    assert found.verdict == "none" and "need not be a source" in found.warnings


def test_a_surveyed_shot_inside_a_170_m_array_is_found(recordings):
    folder = recordings / "nirano-drone-shot"
    rows = [
        line.split() for line in (folder / "stations_file.txt").read_text().splitlines()[1:] if line.strip()
    ]
    records = {trace.stats.station: trace for trace in obspy.read(folder / "L1_drone_shot1.mseed").detrend()}
    stations = {name: (float(lat), float(lon)) for name, lat, lon in rows if name in records}
    pairs, stats = list(combinations(stations, 2)), records["L101"].stats
    traces = [correlate(records[b].data, records[a].data) for a, b in pairs]
    data = build(traces, np.arange(1 - stats.npts, stats.npts) * stats.delta, pairs, stations)
    assert km(peak_of(migrate(data, 0.15, band=(5, 45))), (44.51440, 10.82560)) < 0.007
    assert migrate(data, band=(5, 45)).velocity == pytest.approx(0.15, abs=0.03)
