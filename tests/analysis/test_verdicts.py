"""A few scenes of benchmarks/calibrate_sources.py, and the real sets."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from builders import km, offset, peak_of, swapped
from matplotlib.path import Path
from scenes import Recipe, correlations

from noisescope.analysis import InputError, locate_sources, migrate, velocity_sweep
from noisescope.analysis.defaults import direct_wave, resolve_band
from noisescope.data_catalog import correlate_records, open_dataset

DIFFUSE = Recipe(stations=14, dispersion=0.1, heterogeneity=0.05, coda=0.2, missing=0.1)
WEAK = replace(DIFFUSE, sources=((0.15, -0.1, 0.5),))
COARSE = {"spacing": 0.05}


@pytest.fixture(scope="module")
def weak():
    return correlations(WEAK)


def place_of(found):
    return found.attrs["source_latitude"], found.attrs["source_longitude"]


def holds(found, place, source=0):
    outline = np.column_stack([found.outline_latitude[source], found.outline_longitude[source]])
    return Path(outline).contains_point(place)


def turn(first, second):
    return abs((first - second + 180) % 360 - 180)


@pytest.mark.parametrize(
    "change",
    [{}, {"body_wave": 1.5, "clocks": {3: 2.0}}, {"diffuse": 0, "coda": 0}, {"diffuse": 0, "bursts": 3}],
    ids=["diffuse", "body-waves-and-a-bad-clock", "no-waves", "bursts"],
)
def test_without_a_source_none_is_claimed(change):
    found = migrate(correlations(replace(DIFFUSE, **change)), 2.7, **COARSE)
    assert found.verdict == "none" and "need not be a source" in found.warnings
    assert not any(character.isdigit() for character in found.statement)
    assert not [name for name in found.attrs if name.startswith(("source_", "noise_"))]


def test_the_plain_map_peaks_in_diffuse_noise_and_keeps_the_verdict():
    data = correlations(DIFFUSE)
    plain, muted = (migrate(data, 2.7, plain=plain, **COARSE) for plain in (True, False))
    assert plain.peak_amplitude > 0.5 and muted.peak_amplitude < 0.05 and plain.verdict == "none"


@pytest.mark.parametrize(
    "change",
    [{}, {"aperture": 0.1, "velocity": 0.2, "body_wave": 1.0}, {"aperture": 1000, "centre": (-60, 120)}],
    ids=["200-km", "100-m", "1000-km"],
)
def test_a_source_half_as_strong_as_the_direct_waves_lies_in_its_region(change):
    recipe = replace(WEAK, **change)
    truth, spacing = recipe.place(0.15, -0.1), recipe.wavelength / 500
    found = locate_sources(correlations(recipe), spacing=spacing)
    assert found.verdict == "source" and found.sizes["source"] == 1 and holds(found, truth)
    assert km(place_of(found), truth) < found.source_error[0] < recipe.wavelength
    assert abs(found.source_velocity[0] - recipe.group_velocity) < found.source_velocity_error[0]
    assert km(peak_of(found), truth) < recipe.wavelength / 2 and found.warnings == ""


def test_the_plain_map_loses_that_source_to_the_direct_waves(weak):
    plain = migrate(weak, plain=True, **COARSE)
    assert (
        km(peak_of(plain), WEAK.place(0.15, -0.1)) > WEAK.wavelength and "is not the source" in plain.warnings
    )


def test_a_second_source_is_named_and_a_region_puts_it_first():
    recipe = replace(DIFFUSE, stations=18, sources=((0.25, 0.1, 0.9), (-0.2, -0.15, 0.5)))
    data, weaker = correlations(recipe), recipe.place(-0.2, -0.15)
    found = locate_sources(data, 2.7, **COARSE)
    assert found.sizes["source"] == 2 and holds(found, recipe.place(0.25, 0.1)) and holds(found, weaker, 1)
    assert km(place_of(migrate(data, 2.7, region=(9, 9.9, 44.4, 45), **COARSE)), weaker) < recipe.wavelength
    assert "beyond the edge" in migrate(data, 2.7, region=(12, 13, 44, 45), **COARSE).warnings


@pytest.mark.parametrize("stack", ["envelope", "coherent"])
def test_names_and_order_change_no_verdict_and_no_place(weak, stack):
    random = np.random.default_rng(0)
    names = dict(zip(weak.station.values, random.permutation(weak.station.values), strict=True))
    renamed = weak.assign_coords(
        {
            key: (weak[key].dims, [names[one] for one in weak[key].values])
            for key in ("station", "source", "receiver")
        }
    )
    pairs = weak.sizes["pair"]
    renamed = swapped(
        renamed.isel(pair=random.permutation(pairs)).sortby("station"), random.random(pairs) < 0.5
    )
    first, second = (migrate(data, 3.0, stack=stack, **COARSE) for data in (weak, renamed))
    np.testing.assert_allclose(first, second, atol=1e-4)
    assert km(place_of(first), place_of(second)) < 0.05 and first.statement == second.statement


def test_a_late_station_is_named_and_does_not_move_the_source():
    recipe = replace(WEAK, heterogeneity=0, clocks={4: 1.0})
    found = migrate(correlations(recipe), 2.7, **COARSE)
    assert "SY.S04" in found.warnings and km(place_of(found), recipe.place(0.15, -0.1)) < 2


def test_a_source_is_found_in_folded_traces():
    data = correlations(replace(WEAK, stations=18, sources=((0.15, -0.1, 1.0),)))
    folded = data.assign(ccf=data.ccf + data.ccf.values[:, ::-1]).sel(lag=slice(-1e-6, None))
    found = locate_sources(folded, 2.7, **COARSE)
    assert holds(found, WEAK.place(0.15, -0.1)) and "beam" not in found


@pytest.mark.parametrize("north", [0.2, -0.2])
def test_a_line_of_stations_cannot_tell_a_source_from_its_mirror_image(north):
    recipe = replace(WEAK, stations=18, breadth=0, sources=((0.1, north, 1.0),))
    found = locate_sources(correlations(recipe), 2.7, **COARSE)
    assert holds(found, recipe.place(0.1, 0.2)) and holds(found, recipe.place(0.1, -0.2))
    assert "mirror image" in found.warnings


def test_four_stations_can_place_nothing():
    data = correlations(replace(WEAK, stations=4, missing=0, diffuse=0))
    assert migrate(data, 2.7, **COARSE).verdict != "source"


@pytest.mark.parametrize(("spread", "wavelengths"), [(60, 10), (2, 10), (20, 2)])
def test_distant_noise_gives_its_direction(spread, wavelengths):
    recipe = replace(DIFFUSE, stations=20, wavelengths=wavelengths, sector=(290, spread, 0.8))
    found = locate_sources(correlations(recipe), 2.7, **COARSE)
    assert found.verdict == "direction" and turn(found.noise_azimuth, 290) < found.noise_azimuth_error < 30
    assert "°N" not in found.statement and "source_latitude" not in found
    assert found.strength.sel(from_azimuth=[270, 285, 300]).mean() > 2 * found.strength.sel(from_azimuth=105)
    top = found.beam[found.beam.argmax(...)]
    assert turn(np.degrees(np.arctan2(top.east_slowness, top.north_slowness)), 290) < spread + 10
    assert np.hypot(top.east_slowness, top.north_slowness) == pytest.approx(1 / 3, rel=0.15)


def test_body_waves_are_named_and_not_taken_for_the_direct_wave():
    recipe = replace(DIFFUSE, body_wave=3.0)
    data = correlations(recipe)
    direct = direct_wave(data, resolve_band(data, None))
    assert (
        direct.velocity == pytest.approx(recipe.group_velocity, rel=0.06)
        and "body waves" in direct.warnings[0]
    )
    sweep = velocity_sweep(data, spacing=0.2)
    assert sweep.muted == "direct waves and body waves" and sweep.velocity.max() <= 4


def test_arrays_joined_only_by_body_waves_get_no_source_and_no_sweep_of_theirs(japan_finland):
    found = locate_sources(japan_finland.isel(pair=slice(None, None, 13)), spacing=10)
    assert found.verdict == "none" and "as body waves do" in found.warnings and found.velocity.max() < 8


def test_the_default_band_leaves_out_loud_frequencies_with_no_direct_wave():
    data = correlations(DIFFUSE)
    lag, frequency = data.lag.values, 1 / DIFFUSE.period
    shape = data.sizes["pair"], 1
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, shape)
    hum = np.cos(2 * np.pi * 2.3 * frequency * lag + phases) * np.exp(-((lag / 100) ** 2))
    low, high = resolve_band(data.assign(ccf=data.ccf + hum * abs(data.ccf).max("lag").values[:, None]), None)
    assert low < frequency < high < 2.2 * frequency


def test_one_velocity_and_a_sweep_exclude_each_other(weak):
    with pytest.raises(InputError, match="not both"):
        locate_sources(weak, 3.0, velocities=[2, 3])


def test_the_nirano_shot_lies_in_its_region(recordings):
    found = locate_sources(correlate_records(recordings / "nirano-drone-shot"), spacing=2e-5)
    assert found.sizes["source"] == 1 and holds(found, (44.51440, 10.82560)) and found.source_error < 0.012


def test_real_diffuse_noise_is_given_no_source(recordings, usarray):
    feidong = open_dataset(recordings / "feidong-dispersion" / "correlations.nc")
    found = migrate(feidong, **COARSE)
    assert found.verdict == "direction" and turn(found.noise_azimuth, 135) < found.noise_azimuth_error < 25
    picks = pd.read_csv(recordings / "feidong-dispersion" / "picks.csv")
    in_band = picks[(picks.kind == "group") & (1 / picks.period).between(*found.band)]
    assert found.band[1] <= 1 and found.velocity == pytest.approx(in_band.velocity.median(), abs=0.15)
    assert migrate(usarray, spacing=1).verdict != "source"


def test_the_26_s_microseism_keeps_its_direction(usarray):
    found = migrate(usarray, 3.5, band=(0.036, 0.040), spacing=1)
    centre = float(usarray.latitude.mean()), float(usarray.longitude.mean())
    azimuths = np.arange(360)
    towards_guinea = azimuths[np.argmin([km(offset(centre, one, 100), (3, 6)) for one in azimuths])]
    assert found.verdict == "direction"
    assert turn(found.noise_azimuth, towards_guinea) < found.noise_azimuth_error < 20
    assert migrate(usarray, 3.5, band=(0.030, 0.034), spacing=1).verdict == "none"
