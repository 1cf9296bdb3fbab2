import re

import numpy as np
import pytest
import xarray as xr
from beaming import BAND, SLOWNESS, by_way_of, direct, from_source, reverse, two_arrays
from builders import GEOD, assert_listed_truly, km, offset, swapped
from scipy import signal

from noisescope.analysis import (
    InputError,
    array_response,
    bandpass,
    between_arrays,
    body_waves,
    double_beam,
    find_arrays,
    find_arrivals,
    plane_wave_test,
    reflection_points,
    vespagram,
)
from noisescope.analysis.beams import defaults, search
from noisescope.analysis.beams.summary import ArrivalsSummary
from noisescope.analysis.defaults import resolve_band
from noisescope.analysis.geometry import KM_PER_DEGREE
from noisescope.data_catalog import open_dataset

A = (40.0, 15.0)
MIRROR, STORM = offset(A, 20, 330), offset(A, 190, 2000)
THREE = two_arrays([(1, direct), (0.6, by_way_of(MIRROR)), (0.8, from_source(STORM))])
AB = ("A.*", "B.*")


def turn(first, second):
    return abs((float(first) - second + 180) % 360 - 180)


def shift_and_sum(data, beam, lag):
    """Equation 1 of Nakata et al., in time."""
    traces = signal.resample_poly(bandpass(data, BAND).ccf.values, 16, 1, axis=1, window=("kaiser", 9))
    fine, ahead = data.lag.values[0] + np.arange(traces.shape[1]) / 32, {}
    for name, slowness, azimuth in (("A", *beam[:2]), ("B", beam[2], beam[3] + 180)):
        stations = data.sel(station=[one for one in data.station.values if one[0] == name])
        centre = float(stations.latitude.mean()), float(stations.longitude.mean())
        for one, latitude, longitude in zip(
            stations.station.values, stations.latitude.values, stations.longitude.values, strict=True
        ):
            heading, _, metres = GEOD.inv(centre[1], centre[0], longitude, latitude)
            ahead[one] = slowness * metres / 1000 * np.cos(np.radians(heading - azimuth))
    rows = zip(data.source.values, data.receiver.values, traces, strict=True)
    return np.mean([np.interp(lag - ahead[a] + ahead[b], fine, row) for a, b, row in rows], axis=0)


@pytest.mark.parametrize("over", ["azimuths", "source", "receiver", "slownesses", None])
def test_every_slice_equals_shifting_and_summing_with_pairs_missing_and_turned(over):
    data = THREE.isel(pair=np.arange(99) % 7 != 3)
    stored, beam = swapped(data, np.arange(data.sizes["pair"]) % 2 == 0), (0.33, 70, 0.31, 255)
    options = {
        "over": over,
        "band": BAND,
        "lags": (40, 220),
        "max_slowness": 0.5,
        "count": 15,
        "normalize": False,
    }
    result = double_beam(stored, *AB, beam, **options)
    peak = result.isel({dim: index for dim, index in result.envelope.argmax(...).items() if dim != "lag"})
    at = {name: float(peak[name]) for name in result.dims if name != "lag"}
    vector = (
        np.hypot(at.get("east", 0), at.get("north", 0)),
        np.degrees(np.arctan2(at.get("east", 0), at.get("north", 0))),
    )
    steered = {
        "azimuths": (0.33, at.get("source_azimuth"), 0.31, at.get("receiver_backazimuth")),
        "source": (*vector, *beam[2:]),
        "receiver": (*beam[:2], vector[0], vector[1] + 180),
        "slownesses": (
            at.get("source_slowness"),
            result.direct_azimuth,
            at.get("receiver_slowness"),
            result.direct_backazimuth,
        ),
    }.get(over, beam)
    exact = shift_and_sum(data, steered, result.lag.values)
    assert np.linalg.norm(peak.waveform - exact) < 0.01 * np.linalg.norm(exact)
    one_lag = double_beam(stored, *AB, beam, lag=float(result.lag[250]), **options)
    np.testing.assert_allclose(one_lag.envelope, result.envelope.isel(lag=250), atol=1e-4)


@pytest.mark.parametrize(("centre", "scale"), [(A, 1), ((-20, 179.5), 1), ((88.5, 30), 1), (A, 0.01)])
def test_three_arrivals_are_found_and_explained_anywhere_at_any_scale(centre, scale):
    mirror, storm = offset(centre, 20, 330 * scale), offset(centre, 190, 2000 * scale)
    paths = [
        (1, direct),
        (0.8, from_source(storm)),
        (0.6, by_way_of(mirror)),
        (0.4, reverse(by_way_of(mirror))),
    ]
    found = find_arrivals(two_arrays(paths, centre=centre, scale=scale), *AB, band=np.divide(BAND, scale))
    assert list(found.kind.values) == ["direct", "directional noise", "reflected", "reflected"]
    first, second = found.source_centre, found.receiver_centre
    assert found.lag.values == pytest.approx(
        [SLOWNESS * path(first, second) for _, path in paths], abs=0.2 * scale
    )
    assert np.concatenate([found.source_slowness, found.receiver_slowness]) == pytest.approx(
        SLOWNESS, rel=0.02
    )
    assert (
        turn(found.source_azimuth[0], found.direct_azimuth) < 1
        and turn(found.receiver_backazimuth[0], found.direct_backazimuth) < 1
    )
    for row in (2, 3):
        assert km((float(found.latitude[row]), float(found.longitude[row])), mirror) < 8 * scale
        assert float(found.group_velocity[row]) == pytest.approx(1 / SLOWNESS, rel=0.02)


def test_swapping_the_arrays_reverses_the_lag_and_keeps_the_wave():
    there, back = (
        find_arrivals(THREE, *names, band=BAND, count=1).isel(arrival=0) for names in (AB, AB[::-1])
    )
    assert float(back.lag) == pytest.approx(-float(there.lag), abs=0.01) and back.kind == "direct"
    assert turn(back.source_azimuth, float(there.receiver_backazimuth) + 180) < 0.1


def test_the_shortened_search_finds_what_the_full_one_does_below_the_noise(monkeypatch):
    data, found = two_arrays([(1, by_way_of(MIRROR))], noise=2), []
    for budget in (10**10, 1):
        monkeypatch.setattr(search, "_BUDGET", budget)
        found.append(find_arrivals(data, *AB, band=BAND, lags=(100, 280), max_slowness=0.5))
    assert found[0].sizes["arrival"] == found[1].sizes["arrival"] == 1
    assert (
        float(found[1].lag[0]) == pytest.approx(float(found[0].lag[0]), abs=0.01) == pytest.approx(211, abs=3)
    )


def test_noise_alone_is_not_passed_off_as_an_arrival():
    found = find_arrivals(two_arrays([], noise=1), *AB, band=BAND, max_slowness=0.5)
    assert found.sizes["arrival"] == 1 and "No beam stands clear" in found.warnings
    assert found.kind == "none" and found.source_slowness_error.isnull()
    assert ArrivalsSummary(found).headline == "No arrival stands clear of the noise"
    assert not reflection_points(two_arrays([], noise=1), *AB, SLOWNESS, band=BAND, lags=(150, 250)).sizes[
        "point"
    ]


def test_a_single_station_and_a_wave_from_below_have_no_azimuth():
    found = find_arrivals(two_arrays([(1, direct)], counts=(1, 11)), *AB, band=BAND).isel(arrival=0)
    assert np.isnan([found.source_slowness, found.source_azimuth]).all() and found.kind == "direct"
    assert np.isnan([found.source_slowness_error, found.source_azimuth_error]).all()
    steep = find_arrivals(two_arrays([(1, lambda a, b: 200)]), *AB, band=BAND, max_slowness=0.4).isel(
        arrival=0
    )
    assert (
        steep.source_slowness < 0.002 and np.isnan([steep.source_azimuth, steep.receiver_backazimuth]).all()
    )


def test_a_straight_line_is_warned_of_and_gives_the_slowness_along_it():
    data = two_arrays([(1, direct)], line=30)
    found = find_arrivals(data, *AB, band=BAND)
    assert "source array is nearly a straight line along 30°" in found.warnings and found.kind[0] == "direct"
    assert float(found.source_slowness[0]) == pytest.approx(SLOWNESS * np.cos(np.radians(40)), rel=0.02)
    assert found.source_azimuth_error[0].isnull() and found.receiver_backazimuth_error[0] < 1
    assert "straight line" in array_response(data, "A.*", band=BAND).warnings


def test_reflection_points_move_with_the_reflector():
    points = offset(A, 25, 300), offset(A, 10, 380)
    found = reflection_points(
        two_arrays([(1, direct), *((0.5, by_way_of(p)) for p in points)]), *AB, SLOWNESS, band=BAND
    )
    for point in points:
        length = by_way_of(point)(found.source_centre, found.receiver_centre)
        row = found.isel(point=int(abs(found.lag - SLOWNESS * length).argmin("point")))
        assert km((float(row.latitude), float(row.longitude)), point) < 8
        assert float(row.path_length) == pytest.approx(length, rel=0.02)
    assert found.lag.min() > SLOWNESS * 400 + 20


def test_arrays_by_cluster_network_and_list(fournaise):
    clusters = find_arrays(fournaise)
    assert [{name[:4] for name in ids} for ids in clusters.values()] == [{"SY.A"}, {"SY.B"}, {"SY.C"}]
    pairs = between_arrays(fournaise.drop_dims("time"), "cluster:3", ["SY.A11", "SY.A12"])
    assert pairs.sizes["pair"] == 98 and {name[:4] for name in pairs.source.values} == {"SY.C"}
    np.testing.assert_array_equal(pairs.ccf[0], fournaise.ccf[49 * 49, ::-1])
    turned = between_arrays(swapped(THREE, [True] * 99))
    assert {name[0] for name in turned.source.values} == {"A"}


def test_the_response_of_a_grid_is_two_dirichlet_kernels(fournaise):
    found = array_response(fournaise, "SY.A*", band=(1.96, 2.04), max_slowness=2)
    x = np.pi * 2 * 0.085 * found.east.values + 1e-12
    kernel = (np.sin(7 * x) / (7 * np.sin(x))) ** 2
    np.testing.assert_allclose(found, np.outer(kernel, kernel), atol=0.005)
    assert found.aliasing == pytest.approx(5.88, abs=0.01)
    assert found.resolution[0] == pytest.approx(np.ptp(found.east.values[kernel > 0.5]), rel=0.08)


@pytest.mark.parametrize(
    ("arrays", "band", "expected"),
    [
        (
            "AB",
            (1, 3),
            [
                (3.71, 210, "direct"),
                (1.86, 270, "directional noise"),
                (5.16, 254, "reflected"),
                (-3.71, 30, "direct"),
            ],
        ),
        ("AC", (1, 3), [(-2.64, 270, "directional noise"), (7.71, 160, "direct"), (-7.71, 340, "direct")]),
        ("CB", (1, 3), [(-6.04, 132, "direct"), (4.5, 270, "directional noise"), (6.04, 312, "direct")]),
        ("AB", (6, 12), [(1.3, 210, "direct"), (-1.3, 30, "direct")]),
        ("CA", (6, 12), [(2.0, 340, "direct"), (-2.0, 160, "direct")]),
        ("CB", (6, 12), [(1.7, 312, "direct"), (-1.7, 132, "direct")]),
    ],
)
def test_every_arrival_in_fournaise_is_found_and_marked(fournaise, arrays, band, expected):
    found = find_arrivals(
        fournaise.drop_attrs(deep=False), *(f"SY.{name}*" for name in arrays), band=band
    ).sortby("lag")
    lags, azimuths, kinds = zip(*sorted(expected), strict=True)
    assert tuple(found.kind.values) == kinds and found.lag.values == pytest.approx(lags, abs=0.3 / band[0])
    assert found.source_azimuth.values == pytest.approx(azimuths, abs=3)
    assert found.receiver_slowness.values == pytest.approx(0.96 if band[0] == 1 else 0.2, rel=0.08)


def test_aliasing_is_warned_of_only_where_it_can_happen(fournaise):
    def warnings(**options):
        return find_arrivals(
            fournaise, "SY.A1* SY.A2*", "SY.B1* SY.B2*", count=1, lags=(1, 1.6), **options
        ).warnings

    assert "aliasing" in warnings(band=(6, 12), max_slowness=1.2)
    assert "aliasing" not in warnings(band=(6, 12), max_slowness=0.4)


def test_body_waves_gain_over_pairs_and_bins_and_follow_the_sub_stacks(fournaise):
    data = fournaise.isel(time=[0, 1, 2]).copy(deep=True)
    data.substack[1], data.substack[2] = 2 * data.substack[0], np.nan
    found = body_waves(data, "SY.C*", "SY.A*", band=(6, 12))
    assert (found.arrival_lag, found.arrival_slowness) == pytest.approx((2.0, 0.2), abs=0.02)
    assert found.snr_binned / found.snr_single == pytest.approx(found.binned_pairs**0.5, rel=0.25)
    assert found.warnings == ""
    assert found.gain_over_binned > 2 and 15 < found.gain_over_single < 49
    np.testing.assert_allclose(found.beams[1], 2 * found.beams[0], atol=1e-5)
    assert found.beams[2].isnull().all() and np.corrcoef(found.beams[0], found.beam)[0, 1] > 0.9


def test_the_body_wave_beam_is_the_mean_of_the_fast_direct_beams():
    found = body_waves(THREE, *AB, 2.5, band=BAND).sel(lag=slice(100, 160))
    # An even count puts the nodes at the middles of 40 equal steps from 0 to 0.4 s/km.
    options = {"band": BAND, "lags": (90, 170), "max_slowness": 0.395, "count": 80}
    beams = double_beam(THREE, *AB, over="slownesses", **options).waveform
    fast = xr.DataArray(np.arange(40, 80), dims="slowness")
    mean = beams.isel(source_slowness=fast, receiver_slowness=fast).mean("slowness")
    np.testing.assert_allclose(found.beam, mean.interp(lag=found.lag, method="cubic"), atol=0.003)


def test_body_waves_warn_of_nothing_there_and_of_a_taper():
    noise = two_arrays([], noise=1)
    assert body_waves(noise, *AB, 4.5, band=BAND).warnings == "No wave this fast stands clear of the noise."
    tapered = noise.assign(ccf=noise.ccf * np.clip((280 - abs(noise.lag)) / 20, 0, 1))
    assert "taper" in body_waves(tapered, *AB, 4.5, band=BAND).warnings


def test_a_slightly_bent_path_is_still_direct():
    found = find_arrivals(two_arrays([(1, by_way_of(offset(A, 55, 100)))]), *AB, band=BAND, count=1)
    assert turn(found.source_azimuth[0], found.direct_azimuth) > 13 and found.kind[0] == "direct"


def test_the_vespagram_finds_both_signs_of_lag():
    found = vespagram(two_arrays([(1, direct), (0.5, reverse(direct))]), *AB, band=BAND).envelope
    for sign, size in ((1, 1), (-1, 0.5)):
        side = found.where(found.lag * sign > 0)
        peak = side.isel(side.argmax(...))
        assert (float(peak.lag), float(peak.slowness), float(peak)) == pytest.approx(
            (sign * 132, SLOWNESS, size), rel=0.05
        )


def test_japan_finland_gives_two_slownesses_near_430_s(japan_finland):
    found = find_arrivals(
        japan_finland.drop_attrs(deep=False),
        "XJ.*",
        "XF.*",
        band=(0.1, 0.2),
        lags=(350, 700),
        max_slowness=0.07,
    )
    first = found.isel(arrival=0)
    slownesses = [
        round(float(first[name]) * KM_PER_DEGREE, 1) for name in ("source_slowness", "receiver_slowness")
    ]
    assert slownesses == [4.7, 4.2] and abs(first.lag - 430) < 2 and abs(found.distance_degrees - 63) < 0.1
    assert (
        list(found.kind.values) == ["directional noise", "direct", "direct"]
        and "spurious" in first.reason.item()
    )


@pytest.mark.parametrize("given", [(4.6, 4.6), (4.7, 4.2)])
def test_plane_waves_come_back_as_they_went_in(japan_finland, given):
    found = plane_wave_test(
        japan_finland, "XJ.*", "XF.*", *np.divide(given, KM_PER_DEGREE), period=6.2, band=(0.1, 0.2)
    )
    assert found.recovered * KM_PER_DEGREE == pytest.approx(given, abs=0.01) and found.synthetic
    for image in (found.by_slowness, found.by_azimuth):
        assert image.argmax(...) == dict.fromkeys(image.dims, 40)


@pytest.mark.parametrize(("station", "expected"), [("BRMO", (0.32, 198, 122)), ("OJC", (0.31, 82, 208))])
def test_the_real_graefenberg_beams(recordings, station, expected):
    found = find_arrivals(
        open_dataset(recordings / "graefenberg-ccf"), "GR.*", station, band=(0.1, 0.2)
    ).isel(arrival=0)
    measured = [float(found[name]) for name in ("source_slowness", "source_azimuth", "lag")]
    assert (np.abs(np.subtract(measured, expected)) <= (0.005, 1, 1)).all() and found.kind == "direct"


@pytest.mark.parametrize(
    ("arrays", "options", "message"),
    [
        (("Z*", "B.*"), {}, "source array is empty"),
        (("A.*", ""), {}, "receiver array is empty"),
        (("A.*", "cluster:7"), {}, "no cluster:7"),
        (("A.* B.1", "B.*"), {}, "overlap: B.1"),
        (("A.0 A.1", "A.2"), {}, "No pair joins"),
        (("A.0", "B.0"), {}, "single stations"),
        (AB, {"lags": (400, 500)}, "outside the data, which run from -300 to 300"),
        (AB, {"lags": (5, 1)}, "must rise"),
        (AB, {"max_slowness": 0}, "above 0"),
        (AB, {"max_slowness": 100}, "too large"),
        (AB, {"count": 0}, "count of arrivals"),
    ],
)
def test_bad_choices_are_refused_with_their_cause(arrays, options, message):
    with pytest.raises(InputError, match=message):
        find_arrivals(THREE, *arrays, band=BAND, **options)


def test_a_window_partly_outside_is_cut_and_dead_traces_are_left_out():
    data = THREE.copy(deep=True)
    data.ccf[0], data.ccf[1, 7] = 0, np.nan
    found = find_arrivals(data, *AB, band=BAND, lags=(100, 900), count=1)
    assert found.lags == (100, 300) and "cut to 100 to 300" in found.warnings and found.pairs == 97


def test_the_catalog_describes_the_examples(fournaise, japan_finland):
    assert_listed_truly("fournaise-arrays", fournaise)
    assert_listed_truly("japan-finland", japan_finland)


def test_a_search_that_is_too_large_names_a_band_that_fits(monkeypatch):
    monkeypatch.setattr(search, "MAX_SCAN", 2e6)
    with pytest.raises(InputError, match="too large") as refusal:
        find_arrivals(THREE, *AB, band=(0.02, 0.8), count=1)
    top = float(re.search(r"a band below ([\d.]+) Hz", str(refusal.value))[1])
    assert find_arrivals(THREE, *AB, band=(0.02, top), count=1).lag.item() == pytest.approx(133, abs=2)


def test_a_default_band_gives_way_where_a_given_one_is_refused(monkeypatch):
    monkeypatch.setattr(search, "MAX_SCAN", 3e5)
    monkeypatch.setattr(defaults, "_EASY_SCAN", 2e5)
    band = resolve_band(THREE, None)
    with pytest.raises(InputError, match="too large"):
        find_arrivals(THREE, band=(band[0], 1.01 * band[1]))
    found = find_arrivals(THREE, count=1)
    assert found.band[1] < band[1] and "too many wavelengths" in found.warnings
    assert found.kind == "direct" and found.lag.item() == pytest.approx(132, abs=2)
    assert find_arrivals(THREE, band=band, count=1).equals(found)


def test_feidong_with_no_options_has_noise_from_the_south_east_and_no_reflection(recordings):
    found = find_arrivals(open_dataset(recordings / "feidong-dispersion" / "correlations.nc"), count=2)
    assert found.kind[0] == "directional noise" and turn(found.receiver_backazimuth[0], 135) < 20
    assert "reflected" not in found.kind and found.flipped == found.delayed == ""


def test_a_wave_that_reaches_both_arrays_at_once_is_not_direct():
    found = find_arrivals(
        two_arrays([(1, lambda a, b: 10)]), *AB, band=BAND, max_slowness=0.4, lags=(-30, 30)
    )
    assert found.kind.values.tolist() == ["directional noise"]
