import numpy as np
import pytest
from builders import km, offset, peak_of, swapped, wavelet
from scattering import CENTRE, by_rays, modelled, noisy

from noisescope.analysis import (
    Body,
    InputError,
    bootstrap_scatterer,
    locate_scatterer,
    precursor_spectrum,
    virtual_source_profile,
)
from noisescope.analysis.scatterer import bootstrap
from noisescope.analysis.scatterer.observed import Observed
from noisescope.analysis.scatterer.profiles import scatterer_lags
from noisescope.analysis.scatterer.search import Search

PLACE = offset(CENTRE, 60, 35)
RAYS = by_rays(PLACE)
BAND = (0.1, 0.2)


def test_the_example_gives_back_its_place_and_velocity(peru):
    found = locate_scatterer(peru)
    assert km(peak_of(found), (-16.1, -71.6)) < 10
    assert (found.verdict, found.velocity, found.warnings) == ("scatterer", 2.7, "")
    assert "passive scatterer" in found.statement and found.spacing == (0.05, 0.05)


@pytest.mark.parametrize(
    ("centre", "scale"), [(CENTRE, 1), ((-17, 179.9), 1), ((89.5, 0), 1), (CENTRE, 0.004)]
)
def test_wavelets_at_the_three_lags_are_located_anywhere_at_any_scale(centre, scale):
    place = offset(centre, 60, 35 * scale)
    found = locate_scatterer(by_rays(place, centre=centre, scale=scale))
    # The paper's steps, 0.05 degrees and 0.1 km/s. On so few stations the mask's edge pulls on both.
    assert found.verdict == "scatterer" and km(peak_of(found), place) < 5.5 * scale
    assert abs(found.velocity - 2.7) < 0.101


def slow_maps(data, velocity, latitudes, longitudes):
    """Each pair's (precursor, coda) terms, by the paper's own windows."""
    observed = Observed(data, BAND, 2.7)
    places = {
        name: (float(s.latitude), float(s.longitude))
        for name in data.station.values
        for s in [data.sel(station=name)]
    }
    times = {
        name: np.array([[km((y, x), at) for x in longitudes] for y in latitudes]) / velocity
        for name, at in places.items()
    }
    terms = []
    for pair, (a, b) in enumerate(zip(data.source.values, data.receiver.values, strict=True)):
        d, lag = km(places[a], places[b]), observed.lag
        masked = (abs(lag) >= d / 3.0 - 10) & (abs(lag) <= d / 2.5 + 10)
        envelope = np.where(masked, 0, observed.envelope[pair] - np.sqrt(np.pi / 2) * observed.noise[pair])
        early, late, other = (
            np.interp(t, lag, envelope, 0, 0)
            for t in (times[b] - times[a], times[a] + times[b], -times[a] - times[b])
        )
        terms.append([early, late + other])
    return np.array(terms)


def test_the_maps_are_the_masked_sums():
    found = locate_scatterer(RAYS, 2.6, band=BAND, group_velocity=2.7, region=(14, 16, 39.5, 41), spacing=0.1)
    expected = slow_maps(RAYS, 2.6, found.latitude.values, found.longitude.values).mean(axis=0)
    np.testing.assert_allclose([found.precursor, found.coda], expected, atol=2e-5)
    np.testing.assert_allclose(found.amplitude, expected.sum(axis=0), atol=2e-5)


def test_the_order_of_a_pair_and_dead_traces_change_nothing():
    turned = swapped(RAYS, np.arange(RAYS.sizes["pair"]) % 2 == 0)
    first, second = (locate_scatterer(data, 2.7, band=BAND) for data in (RAYS, turned))
    np.testing.assert_allclose(first.amplitude, second.amplitude, atol=1e-5)
    assert first.statement == second.statement
    turned.ccf[0], turned.ccf[1, 5] = 0, np.nan
    found = locate_scatterer(turned, 2.7, band=BAND)
    assert km(peak_of(found), PLACE) < 3 and "Left out 2 flat" in found.warnings


def test_one_sided_and_lopsided_lags_still_locate():
    folded = RAYS.isel(lag=slice(250, None)).assign(
        ccf=(("pair", "lag"), RAYS.ccf.values[:, 250:] + RAYS.ccf.values[:, 250::-1])
    )
    off_grid = RAYS.isel(lag=slice(40, None)).assign_coords(lag=RAYS.lag.values[40:] + 0.3)
    for data in (folded, off_grid):
        found = locate_scatterer(data, 2.7)
        assert found.verdict == "scatterer" and km(peak_of(found), PLACE) < 3


def test_an_active_source_is_not_called_a_scatterer(italy):
    found = locate_scatterer(by_rays(PLACE, precursor=0.6, coda=0))
    assert found.verdict == "source" and km(peak_of(found), PLACE) < 3
    assert locate_scatterer(italy).verdict == "source"


@pytest.mark.parametrize("seed", range(12))
def test_directional_noise_with_no_body_is_not_called_a_scatterer(seed):
    data = modelled(Body(2, 1), count=(12, 24)[seed % 2], seed=seed, towards=47 * seed)
    found = locate_scatterer(noisy(data, (8, 60, 1e9)[seed % 3], seed, shared=seed > 5))
    assert found.verdict in ("none", "undecided") and "coda alone" not in found.warnings


def with_p_noise(data):
    """A plane wave at 20 km/s from 170 degrees, half as strong again as the direct waves."""
    lag = -data.distance * np.cos(np.radians(data.azimuth - 170)) / 20
    return data.assign(ccf=data.ccf + 1.5 * wavelet(data.lag - lag, 0.16).T)


def test_p_noise_is_named_and_hides_neither_the_direct_wave_nor_the_scatterer():
    found = locate_scatterer(with_p_noise(RAYS), band=BAND)
    assert found.verdict == "scatterer" and km(peak_of(found), PLACE) < 5.5
    assert found.group_velocity == pytest.approx(2.7, rel=0.02)
    wave = Observed(with_p_noise(RAYS), BAND).body_wave
    assert (1 / wave.slowness, wave.backazimuth) == pytest.approx((20, 170), rel=0.1)
    assert "so it is a body wave" in found.warnings and Observed(RAYS, BAND).body_wave is None
    assert locate_scatterer(with_p_noise(by_rays(PLACE, precursor=0, coda=0)), 2.7).verdict == "none"


def test_a_guessed_group_velocity_is_called_so():
    noise = noisy(RAYS, 0.05)
    assert "No direct wave stands out" in Observed(noise.isel(pair=RAYS.distance < 60), BAND).warnings[0]
    assert Observed(RAYS, BAND).warnings == Observed(noise, BAND, 2.7).warnings == []


def test_an_answer_that_hangs_on_one_station_says_so():
    own = (RAYS.source == "XX.S05") | (RAYS.receiver == "XX.S05")
    data = RAYS.where(own, by_rays(PLACE, precursor=0, coda=0))
    found = locate_scatterer(data.isel(pair=(own | (np.arange(120) % 4 == 0)).values), 2.7, band=BAND)
    assert found.verdict == "scatterer" and "hangs on one station: without XX.S05" in found.warnings
    assert "hangs" not in locate_scatterer(RAYS, 2.7, band=BAND).warnings


def test_real_sets_with_no_known_scatterer_report_none(usarray):
    assert locate_scatterer(usarray, band=BAND).verdict == "none"


def test_short_lags_are_named():
    with pytest.raises(InputError, match="too short to hold the coda: they end at 40 s"):
        locate_scatterer(RAYS.sel(lag=slice(-40, 40)), band=BAND, group_velocity=2.7)
    assert (
        "too short to hold the coda of"
        in locate_scatterer(RAYS.sel(lag=slice(-75, 75)), 2.7, band=BAND).warnings
    )


def test_the_bootstrap_equals_brute_force_on_the_same_draws():
    data, velocities = noisy(RAYS, 6), [2.5, 2.7, 2.9]
    options = {"band": BAND, "group_velocity": 2.7, "region": (14.6, 16.2, 39.6, 40.8), "spacing": 0.04}
    fast = bootstrap_scatterer(data, 400, velocities=velocities, sample=150, seed=3, **options)
    draws, wins = np.vstack(list(bootstrap.draw_pairs(120, 150, 400, 3))), np.zeros(fast.size)
    for velocity in velocities:
        maps = (
            slow_maps(data, velocity, fast.latitude.values, fast.longitude.values)
            .sum(axis=1)
            .reshape(120, -1)
        )
        np.add.at(wins, [maps[draw].sum(axis=0).argmax() for draw in draws], 1)
    np.testing.assert_array_equal(np.round(fast.values.ravel() * 1200), wins)
    search = Search(Observed(data, BAND, 2.7), options["region"], 0.04)
    assert (wins > 0).sum() > 10 and len(
        bootstrap._contenders(search, 2.7, 150, lambda *_: None)
    ) < fast.size / 2
    inside = fast.values >= fast.level
    assert fast.values[inside].sum() >= 0.95 > fast.values[fast.values > fast.level].sum()


def test_the_examples_95_percent_region_is_small_and_beside_the_truth(peru):
    found = bootstrap_scatterer(
        peru, 500, velocities=[2.5, 2.6, 2.7, 2.8, 2.9], region=(-72.5, -70.5, -17, -15), spacing=0.05
    )
    assert found.sample == 2000 and found.radius < 25
    assert found.sel(latitude=-16.1, longitude=-71.6, method="nearest") >= found.level
    assert bootstrap.velocities_around(2.7).tolist() == [2.5, 2.6, 2.7, 2.8, 2.9]


@pytest.mark.parametrize("draws", [0, -5, 2.5, 10**9])
def test_a_bad_number_of_draws_is_refused(draws):
    with pytest.raises(InputError, match="number of draws"):
        bootstrap_scatterer(RAYS, draws)


def test_a_profile_follows_its_line_and_shows_the_arrivals_at_their_lags(peru):
    profile = virtual_source_profile(peru, "SY.PE13")
    on_line = [name for name in profile.receiver.values if name != "SY.PF01"]  # which is at the corner
    assert on_line == [f"SY.PE{n:02}" for n in range(1, 51) if n != 13]
    assert profile.profile_azimuth == 40 and (profile.offset < 0).sum() == 12
    assert virtual_source_profile(peru, "SY.PE13", along_line=False).sizes["pair"] == 99
    lags = scatterer_lags(profile, -16.1, -71.6, 2.7)
    for row, arrival in ((2, lags.coda), (40, lags.precursor)):
        trace = (
            abs(profile.ccf[row]).where(abs(abs(profile.lag) - lags.direct[row]) > 14).sel(lag=slice(0, None))
        )
        assert float(trace.idxmax()) == pytest.approx(float(arrival[row]), abs=4)


def test_the_precursors_spectrum_is_its_own_and_not_the_filters():
    data = by_rays(PLACE, precursor=0, coda=0)
    lags = scatterer_lags(data, *PLACE, 2.7).precursor
    data["ccf"] = data.ccf + 0.8 * wavelet(data.lag - lags, 0.24).T
    spectrum = precursor_spectrum(data, *PLACE, band=BAND, group_velocity=2.7)
    assert (spectrum.precursor_peak, spectrum.direct_peak) == pytest.approx((0.24, 0.16), abs=0.015)


def test_a_map_that_the_direct_wave_masks_entirely_has_no_peak():
    close = by_rays(CENTRE, count=4, scale=0.01, reach=6000)
    with pytest.raises(InputError, match=r"At 2\.7 km/s, both arrivals"):
        locate_scatterer(close, 2.7, band=(0.1, 0.2), group_velocity=2.7)
