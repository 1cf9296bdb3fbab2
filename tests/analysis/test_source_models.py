import numpy as np
import pytest
from builders import BAND, GEOD, array_with_source, km, offset, peak_of

from noisescope import analysis
from noisescope.analysis import InputError, envelope, migrate, model_correlations, model_fit, point_sources
from noisescope.analysis.correlations import build
from noisescope.data_catalog import coastlines

CENTRE = (0.0, 20.0)


def pair_at(first, second):
    lag = np.arange(-600, 601) * 0.5
    return build(np.zeros((1, len(lag))), lag, [("A", "B")], {"A": first, "B": second})


def seismogram(time, station, source, strength):
    distance = km(station, source)
    phase = (np.pi * 0.08 * (time - distance / 3)) ** 2
    return strength * (1 - 2 * phase) * np.exp(-phase) / np.sqrt(np.sin(distance / 6371))


@pytest.mark.parametrize("timing", ["simultaneous", "uncorrelated"])
def test_the_model_equals_correlating_ricker_seismograms_in_time(timing):
    a, b = CENTRE, offset(CENTRE, 80, 150)
    places, strengths = [offset(CENTRE, *leg) for leg in ((270, 200), (10, 500), (120, 1900))], [1, 0.5, 2]
    time = np.arange(-200, 2000) * 0.5
    at_a, at_b = (
        np.array([seismogram(time, s, *source) for source in zip(places, strengths, strict=True)])
        for s in (a, b)
    )
    if timing == "simultaneous":
        at_a, at_b = at_a.sum(axis=0, keepdims=True), at_b.sum(axis=0, keepdims=True)
    expected = sum(np.correlate(y, x, "full") for x, y in zip(at_a, at_b, strict=True))[
        len(time) - 601 : len(time) + 600
    ]
    result = model_correlations(
        pair_at(a, b), point_sources(*np.transpose(places), strengths), 3.0, timing=timing
    )
    np.testing.assert_allclose(result.ccf[0], expected / np.abs(expected).max(), atol=1e-3)
    assert result.synthetic == 1 and result.timing == timing


def test_an_uncorrelated_ring_gives_the_greens_function_and_a_simultaneous_one_does_not():
    data = pair_at(offset(CENTRE, 270, 150), offset(CENTRE, 90, 150))
    ring = analysis.arc_sources(*CENTRE, 900, 720)
    green = envelope(model_correlations(data, ring, 3.0, timing="uncorrelated")).ccf[0]
    assert green.sel(lag=slice(0, None)).idxmax() == pytest.approx(100, abs=1)
    np.testing.assert_allclose(green, green[::-1], atol=1e-3)
    assert green.sel(lag=0) < 0.02 * green.max()
    assert envelope(model_correlations(data, ring, 3.0)).ccf[0].idxmax() == 0


def test_attenuation_follows_its_closed_form():
    data, source = pair_at(offset(CENTRE, 90, 100), offset(CENTRE, 90, 400)), point_sources(*CENTRE)
    plain, damped = (
        analysis.spectrum(model_correlations(data, source, 3.0, q=q))[0].sel(frequency=slice(0.04, 0.14))
        for q in (None, 80)
    )
    slope = np.polyfit(plain.frequency, np.log(damped / plain), 1)[0]
    assert slope == pytest.approx(-np.pi * 500 / (80 * 3), rel=1e-3)


@pytest.mark.parametrize(
    ("mechanism", "tensor"),
    [
        ("explosive", np.eye(3)),
        ("strike-slip", [[0, 1, 0], [1, 0, 0], [0, 0, 0]]),
        ("thrust", np.diag([0, -1, 1])),
    ],
)
def test_radiation_is_the_moment_tensor_against_the_surface_strain(mechanism, tensor):
    azimuths = np.array([75.0, 30, 50, 120, 165, 200, 300])
    stations = {f"S{i}": offset(CENTRE, azimuth, 300) for i, azimuth in enumerate(azimuths)}
    data = build(np.zeros((7, 101)), np.arange(-50, 51), [("S0", name) for name in stations], stations)
    found = model_correlations(data, point_sources(*CENTRE), 3.0, mechanism=mechanism, strike=30).ccf.sel(
        lag=0
    )
    along = [np.array([np.cos(angle), np.sin(angle), 0]) for angle in np.radians(azimuths - 30)]
    # A stress-free surface of a Poisson solid strains vertically by -1/3 of the horizontal strain.
    expected = np.array([np.sum(tensor * (np.outer(n, n) - np.diag([0, 0, 1 / 3]))) for n in along])
    np.testing.assert_allclose(found / found[0], expected / expected[0], atol=1e-5)


def test_migration_finds_a_modelled_source_and_a_source_on_a_station_is_finite(italy):
    assert km(peak_of(migrate(model_correlations(italy, point_sources(40.0, 17.0), 2.5), 2.5)), (40, 17)) < 3
    assert np.isfinite(
        model_correlations(italy, point_sources(italy.latitude[0], italy.longitude[0]), 3.0).ccf
    ).all()


def test_the_true_layout_fits_the_example_best(italy):
    def fit(sources):
        return model_fit(italy, model_correlations(italy, sources, 3.0, timing="uncorrelated")).waveform_fit

    both, main = fit(point_sources([42, 39.6], [15.5, 14.9], [1, 0.5])), fit(point_sources(42, 15.5))
    assert both > main > 0.7 and fit(point_sources(40, 17)) < 0.2


def test_fit_is_one_for_a_copy_and_minus_one_for_its_negative():
    data = array_with_source()[0]
    observed = data.assign(ccf=data.ccf.where(data.pair > 0))
    same, opposite = (
        model_fit(observed, data.assign(ccf=factor * data.ccf), band=BAND) for factor in (1e-12, -1)
    )
    assert np.isnan(same.waveform[0])
    assert (same.waveform_fit, opposite.waveform_fit, opposite.envelope_fit) == pytest.approx((1, -1, 1))
    with pytest.raises(InputError, match="same pairs"):
        model_fit(data, data.isel(pair=[0]))


def test_layouts_lie_where_they_say():
    for sources in (
        analysis.grid_sources((170, -170, 0, 10), 400),
        analysis.random_sources((170, -170, 0, 10), 400),
    ):
        assert (
            sources.sizes["point"] == 400
            and abs(sources.longitude).min() >= 170
            and abs(sources.longitude).max() <= 180
        )
        assert 0 <= sources.latitude.min() < 1 and 9 < sources.latitude.max() <= 10

    def seen_from_centre(sources):
        ones = np.ones(sources.sizes["point"])
        azimuth, _, metres = GEOD.inv(
            CENTRE[1] * ones, CENTRE[0] * ones, sources.longitude.values, sources.latitude.values
        )
        return azimuth, metres / 1000

    azimuth, distance = seen_from_centre(analysis.arc_sources(*CENTRE, 200, 3, azimuths=(270, 90)))
    np.testing.assert_allclose([azimuth, distance], [[-60, 0, 60], [200] * 3], atol=1e-6)
    assert 45 < seen_from_centre(analysis.cluster_sources(*CENTRE, 50, 200))[1].max() <= 50


def test_coast_sources_are_even_by_length_and_ring_sicily():
    uneven = analysis.coast_sources([np.array([[0, 0], [0.1, 0], [3, 0]]), np.array([[10, 0], [11, 0]])], 4)
    np.testing.assert_allclose(uneven.longitude, [0.5, 1.5, 2.5, 10.5])
    sicily = analysis.coast_sources(coastlines((12.2, 15.6, 36.5, 38.35)), 200)
    places = list(zip(sicily.latitude.values, sicily.longitude.values, strict=True))
    assert min(km(place, (37.50, 15.09)) for place in places) < 6  # Catania, a port
    assert min(km(place, (37.57, 14.28)) for place in places) > 40  # Enna, inland


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda data: point_sources(95, 0), "not a place"),
        (lambda data: point_sources([1, 2], [1, 2, 3]), "for each source"),
        (lambda data: point_sources(1, 1, 0), "strengths"),
        (lambda data: analysis.random_sources((0, 1, 0, 1), 10**9), "1 to 10,000"),
        (lambda data: analysis.coast_sources(coastlines((10, 12, 49, 50))), "no coast"),
        (lambda data: model_correlations(data, point_sources(1, 1), 3, frequency=0.6), "Nyquist"),
        (lambda data: model_correlations(data, point_sources(1, 1), 3, q=-1), "quality factor"),
        (lambda data: model_correlations(data, point_sources([41, 30], [15, 15]), 1e-3), "size limit"),
    ],
)
def test_bad_models_are_refused(italy, call, cause):
    with pytest.raises(InputError, match=cause):
        call(italy)
