"""The series and finite differences, each against the other and against closed forms."""

from functools import partial

import numpy as np
import pytest
import xarray as xr
from builders import offset
from scattering import CENTRE, RICKER, blank, lobe
from scipy import signal, special

from noisescope.analysis import (
    Body,
    InputError,
    scatterer_correlations,
    scatterer_response,
    simulate_wavefield,
    source_correlogram,
)
from noisescope.analysis.scatterer import series, stencil
from noisescope.analysis.scatterer.bessel import hankel
from noisescope.analysis.scatterer.bodies import as_field
from noisescope.analysis.scatterer.finite_difference import ring_field
from noisescope.analysis.scatterer.profiles import scatterer_lags
from noisescope.analysis.scatterer.ring import Ring, SeriesModel, Waves, ricker_power

PAPER = Body(5**0.5, 0.5)
PAIR = blank({"A": offset(CENTRE, 215, 36), "B": offset(CENTRE, 150, 55)}, 120)


def l2(ours, exact):
    return np.linalg.norm(np.asarray(ours) - np.asarray(exact)) / np.linalg.norm(exact)


def trace(structure, data=PAIR, place=CENTRE, **options):
    return scatterer_correlations(data, *place, structure, **RICKER | options).ccf.values[0]


@pytest.mark.parametrize(
    ("variance", "contrast", "expected"),
    [(2.5, 0.9, 0.07633), (5, 0.7, 2.6313), (5, 0.5, 9.5362), (10, 1.5, 5.5948), (15, 0.3, 31.937)],
)
def test_cross_sections_match_independent_values(variance, contrast, expected):
    response = scatterer_response(variance**0.5, contrast, 3.0, 6.0)
    assert response.cross_section == pytest.approx(expected, rel=1e-4)
    assert np.radians(response.integrate("angle")) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("sigma", [0.05, 2.0, 12.0])
def test_a_faint_body_scatters_as_born_says(sigma):
    k, change = 2 * np.pi / 18, 1e-4
    response = scatterer_response(sigma, 1 + change)
    transfer = 2 * k * np.sin(np.radians(response.angle) / 2)
    born = (k**2 * 2 * change * 2 * np.pi * sigma**2 * np.exp(-((transfer * sigma) ** 2) / 2)) ** 2 / (
        8 * np.pi * k
    )
    assert l2(response, born) < 0.02
    assert scatterer_response(sigma, 1).cross_section == 0


def test_every_order_conserves_energy_for_any_body():
    random = np.random.default_rng(0)
    for sigma, contrast in np.exp(random.uniform(np.log([0.01, 0.05]), np.log([35, 10]), (25, 2))):
        coefficients = series.solve(np.geomspace(0.01, 1, 7), Body(sigma, contrast), np.empty(0))[0]
        assert np.abs(1 + 2 * coefficients) == pytest.approx(1, abs=1e-9)


def test_hankel_functions_match_scipy_in_both_parts():
    x, order = np.array([[0.01], [2.404825557], [17.2], [40], [1e5]]), np.arange(41)
    assert hankel(x[:, 0], 40).real == pytest.approx(special.jv(order, x), rel=1e-6, abs=1e-15)
    assert hankel(x[1:, 0], 40).imag == pytest.approx(-special.yv(order, x[1:]), rel=1e-8)


@pytest.mark.parametrize(
    ("body", "first", "group", "radius"),
    [
        (PAPER, (-20, -30), 3.0, 800),
        (PAPER, (2, -3), 2.7, None),  # a station inside the body
        (Body(15**0.5, 0.3), (-20, -30), 2.7, 200),
        (Body(10**0.5, 1.5), (-20, -30), 2.7, None),
    ],
)
def test_the_engines_scattered_waves_agree_within_2_percent(body, first, group, radius):
    waves = Waves(3.0, group, 1 / 6, partial(ricker_power, period=6))
    ring = Ring(np.array([first, (25, -35)], float).T, np.array([[0], [1]]), waves, radius)
    exact = SeriesModel(ring, np.ones(len(ring.azimuth)), body.sigma).field(body) - ring.direct()
    simulated = ring_field(ring, as_field(body))[0] - ring.direct()
    source = np.sqrt(waves.power(ring.frequency))[:, None]
    assert l2(simulated * source, exact * source) < 0.02


def test_the_engines_correlations_agree_within_2_percent_of_what_the_body_adds():
    options = {"strength": lobe(220), "radius": 800}
    direct = trace(Body(1, 1), **options)
    assert (
        l2(trace(PAPER, engine="finite-difference", **options) - direct, trace(PAPER, **options) - direct)
        < 0.02
    )


def test_a_gridded_field_off_centre_is_the_series_at_its_place():
    axis = np.arange(-30, 30.1, 0.5)
    east, north = xr.DataArray(axis, {"east": axis}), xr.DataArray(axis, {"north": axis})
    field = 3 * (1 - 0.5 * np.exp(-((east - 12) ** 2 + (north + 5) ** 2) / 10))
    there = offset(CENTRE, np.degrees(np.arctan2(12, -5)), 13)
    direct = trace(Body(1, 1))
    assert l2(trace(field) - direct, trace(PAPER, place=there) - direct) < 0.02


def test_two_faint_bodies_add_up_and_a_long_one_mirrors_broadside():
    one, two, direct = Body(2.5, 0.93, east=-25), Body(2.5, 1.07, north=20), trace(Body(1, 1))
    apart = sum(
        trace(Body(b.sigma, b.contrast), place=offset(CENTRE, *at)) - direct
        for b, at in ((one, (270, 25)), (two, (0, 20)))
    )
    assert l2(trace([one, two]) - direct, apart) < 0.15  # the rest is scattered twice
    south = blank({"A": offset(CENTRE, 180, 35), "B": offset(CENTRE, 180, 50)}, 120)
    coda = np.abs(np.abs(south.lag.values) - 85 / 2.7) < 6
    broadside, end_on = (
        np.abs(trace(Body(2, 0.7, elongation=3, strike=s), south)[coda]).max() for s in (90, 0)
    )
    assert broadside > 5 * end_on


def test_the_wavefield_is_the_2d_greens_function_and_leaves_through_the_edges():
    film = simulate_wavefield(Body(8, 1), (0, -20), velocity=3, period=6)
    point = film.displacement.sel(east=10, north=10, method="nearest")
    frequency = np.linspace(1e-4, 0.8, 4000)[:, None]
    distance = np.hypot(float(point.east), float(point.north) + 20)
    ricker = 2 / np.sqrt(np.pi) * frequency**2 * 6**3 * np.exp(-((6 * frequency) ** 2))
    green = -0.25j * special.hankel2(0, 2 * np.pi * frequency * distance / 3)
    exact = (
        2
        * np.trapezoid(
            ricker * green * np.exp(2j * np.pi * frequency * film.time.values), frequency, axis=0
        ).real
    )
    assert l2(point, exact) < 0.02
    assert (
        np.abs(film.displacement[-1]).max() < 2e-3 * np.abs(film.displacement.sel(time=slice(8, None))).max()
    )


def test_threads_change_nothing(monkeypatch):
    def run(threads):
        monkeypatch.setattr(stencil, "THREADS", threads)
        return simulate_wavefield(PAPER, (0, -60), spacing=0.5).displacement.values

    np.testing.assert_allclose(run(1), run(3), atol=1e-7)


def test_uniform_noise_without_a_body_gives_the_bessel_function():
    frequency = np.linspace(0, 0.5, 2000)[:, None]
    power, distance = ricker_power(frequency, 6), float(PAIR.distance[0])
    exact = (
        power
        * special.j0(2 * np.pi * frequency * distance / 3)
        * np.cos(2 * np.pi * frequency * PAIR.lag.values)
    ).sum(0)
    assert l2(trace(Body(1, 1), group_velocity=3.0), exact / power.sum()) < 0.005


def test_the_precursor_cancels_under_uniform_noise_and_appears_under_one_sided_noise():
    data = blank({"A": offset(CENTRE, 300, 90), "B": offset(CENTRE, 20, 120)})
    lags = scatterer_lags(data, *CENTRE, 2.7).isel(pair=0)

    def heights(strength):
        envelope = np.abs(signal.hilbert(trace(PAPER, data, strength=strength)))
        wanted = (lags.precursor, lags.coda, -lags.coda)
        return [envelope[np.abs(data.lag.values - float(lag)) < 4].max() / envelope.max() for lag in wanted]

    precursor, coda, other_coda = heights(None)
    assert precursor < 0.002 and coda > 0.04 and other_coda == pytest.approx(coda, rel=0.02)
    assert heights(lobe(200))[0] > 0.1
    _, coda, other_coda = heights(lobe(300))  # from behind A, so by way of A to the body and on to B
    assert coda > 2 * other_coda


def test_the_correlogram_stacks_to_the_correlation_and_turns_at_the_stationary_points():
    result = source_correlogram(PAIR, *CENTRE, PAPER, ("A", "B"), strength=lobe(220), radius=800, **RICKER)
    stack = result["stack"].interp(lag=PAIR.lag, method="cubic").fillna(0)
    assert l2(stack, trace(PAPER, strength=lobe(220), radius=800)) < 0.005
    azimuth = np.radians(result.azimuth.values)
    source, a, b = (
        r * np.exp(1j * x) for r, x in ((800, azimuth), (36, np.radians(215)), (55, np.radians(150)))
    )
    paths = {
        "1": abs(source - b) - abs(source - a),
        "2": 800 + 55 - abs(source - a),
        "3": abs(source - b) - 800 - 36,
    }
    for name in result.point.values:
        path = paths[name[0]]
        turn = path.argmax() if name in ("1a", "2a", "3b") else path.argmin()
        assert float(result.stationary_azimuth.sel(point=name)) == pytest.approx(
            np.degrees(azimuth[turn]), abs=1
        )
        assert float(result.stationary_lag.sel(point=name)) == pytest.approx(path[turn] / 2.7, abs=0.01)


def test_turning_a_pair_reverses_its_trace():
    both = scatterer_correlations(
        PAIR, *CENTRE, PAPER, pairs=[("A", "B"), ("B", "A")], strength=lobe(90), **RICKER
    )
    assert both.synthetic == 1 and l2(both.ccf[1, ::-1], both.ccf[0]) < 1e-4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Body(2, 0), "contrast must be above 0"),
        (lambda: Body(2, -0.5), "contrast must be above 0"),
        (lambda: Body(float("nan"), 0.5), "sigma must be"),
        (lambda: scatterer_response(500, 0.5), "too large for waves"),
        (lambda: simulate_wavefield(PAPER, (0, 30), time_step=0.5), "unstable"),
        (lambda: simulate_wavefield(PAPER, (0, 30), spacing=0.001), "too large"),
        (lambda: simulate_wavefield(PAPER, (0, 9000)), "too large"),
        (lambda: simulate_wavefield(PAPER, (0, 30), spacing=5), "too coarse"),
        (lambda: trace(Body(2, 0.5, elongation=2), engine="series"), "one round body"),
        (lambda: trace(PAPER, radius=50), "ring of 50 km is too small"),
        (lambda: trace(PAPER, period=2), "cannot hold"),
        (lambda: trace(PAPER, strength=-lobe(0)), "0 or more"),
        (lambda: trace(PAPER, pairs=[("A", "Z")]), "no station 'Z'"),
        (lambda: trace(xr.DataArray(np.eye(5) + 3, {"north": range(5), "east": range(5)})), "edges"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
