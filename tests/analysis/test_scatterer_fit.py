import numpy as np
import pytest
from builders import assert_listed_truly, km, offset, swapped, wavelet
from scattering import CENTRE, blank, by_rays, lobe, modelled, noisy

from noisescope.analysis import Body, InputError, fit_scatterer, noise_strength, scatterer_correlations
from noisescope.analysis.scatterer.observed import Observed

BODY = Body(7.5**0.5, 0.5)


@pytest.fixture(scope="module")
def array():
    return noisy(modelled(BODY), 150)


def within_a_step(fit, body):
    return abs(fit.best_sigma**2 - body.sigma**2) <= 2.5 and abs(fit.best_contrast - body.contrast) <= 0.2


def test_the_example_gives_back_its_body_from_the_correlations_alone(peru):
    fit = fit_scatterer(peru.drop_attrs(deep=False))
    assert within_a_step(fit, Body(5**0.5, 0.5)) and km((fit.latitude, fit.longitude), (-16.1, -71.6)) < 10
    assert fit.misfit.sizes == {"xi": 4, "phase": 3, "sigma": 6, "contrast": 8}
    for best in (fit.misfit.sel(phase="both", xi=xi) for xi in fit.xi):
        node = best.isel(best.argmin(...))
        assert (float(node.sigma) ** 2, float(node.contrast)) == pytest.approx((5, 0.5))
    assert fit.best_misfit <= fit.misfit.sel(phase="both").min()
    assert (
        fit.trade_off.sel(fine_sigma=5**0.5, fine_contrast=0.5, method="nearest")
        and fit.trade_off.mean() < 0.1
    )


def test_data_from_finite_differences_are_fitted_between_the_nodes():
    body = Body(8.5**0.5, 0.6)
    data = modelled(body, count=12, seed=4, array_radius=75, engine="finite-difference", spacing=0.6)
    fit = fit_scatterer(noisy(data, 300))
    assert within_a_step(fit, body) and abs(fit.best_contrast - 0.6) < 0.05
    assert km((fit.latitude, fit.longitude), CENTRE) < 3


def test_a_fast_body_is_found_at_another_scale():
    data = blank(
        {f"S{n}": offset(CENTRE, 137.5 * n, 0.25 * (n + 1) ** 0.5) for n in range(24)}, interval=0.01
    )
    data = scatterer_correlations(data, *CENTRE, Body(0.032, 1.5), strength=lobe(40), period=0.06)
    fit = fit_scatterer(noisy(data, 300))
    assert (fit.best_sigma, fit.best_contrast) == pytest.approx((0.032, 1.5), rel=0.1)


def test_relocating_removes_the_bodys_delay(array):
    fit = fit_scatterer(array, *offset(CENTRE, 70, 6), relocate=True, xi=[0])
    assert km((fit.latitude, fit.longitude), CENTRE) < 1.5 and within_a_step(fit, BODY)


def test_one_pair_gives_the_papers_error_and_a_wider_trade_off(array):
    many = fit_scatterer(array, *CENTRE, xi=[0], band=(0.1, 0.2))
    assert many.depth_range == pytest.approx((5, 10), rel=0.12)
    first = many.isel(arrival=0)
    one = fit_scatterer(
        array, *CENTRE, xi=[0], band=(0.1, 0.2), pairs=[(first.receiver.item(), first.source.item())]
    )
    assert one.best_misfit == pytest.approx(float((abs(one.predicted - one.observed) / one.observed).mean()))
    assert one.trade_off.sum() > 2 * many.trade_off.sum()
    turned = fit_scatterer(swapped(array, np.arange(276) % 3 == 0), *CENTRE, xi=[0], band=(0.1, 0.2))
    np.testing.assert_allclose(turned.misfit, many.misfit, atol=2e-3)


def test_both_velocities_are_measured_on_the_direct_wave():
    observed = Observed(noisy(modelled(Body(2, 1), phase_velocity=3.4, group_velocity=2.8), 50), (0.13, 0.21))
    assert (observed.phase_velocity, observed.velocity) == pytest.approx((3.4, 2.8), rel=0.015)


def test_a_fit_says_whether_its_phase_velocity_was_given_measured_or_assumed(array):
    signs = np.random.default_rng(0).choice([-1, 1], (array.sizes["pair"], 1)).astype("f4")
    scrambled = array.assign(ccf=array.ccf * signs)
    observed = Observed(array, (0.1, 0.2))
    assert observed.resolve_phase_velocity(3.1) == (3.1, "given")
    assert observed.resolve_phase_velocity(None) == (pytest.approx(3.0, rel=0.015), "measured")
    options = {"sigmas": [2, 3], "contrasts": [0.4, 0.6], "xi": [0], "pairs": [("XX.S00", "XX.S01")]}
    fit = fit_scatterer(scrambled, *CENTRE, band=(0.1, 0.2), **options)
    assert fit.phase_velocity_origin == "assumed" and "phase velocity is assumed" in fit.warnings


def test_the_strength_is_that_of_the_sources_and_xi_lowers_it():
    data = noisy(modelled(Body(2, 1), count=40, towards=70), 200)
    measured = noise_strength(data)
    np.testing.assert_allclose(measured.strength, lobe(70).sel(azimuth=measured.azimuth), atol=0.07)
    lowered = noise_strength(data, xi=0.75).strength
    np.testing.assert_allclose(lowered, measured.strength - 0.75 * measured.strength.min())


def test_the_guard_keeps_a_strong_precursor_out_of_the_strength():
    """Weak noise from the north, strong from the south, and a precursor in the weak direct wave's window."""
    data = blank({"N": offset(CENTRE, 0, 285), "S": offset(CENTRE, 180, 15)}, 600)
    lag = data.lag.values
    waves = [size * wavelet(lag - path / 2.7, 0.16) for size, path in ((0.04, 300), (1, -300), (0.16, 250))]
    data.ccf[0] = sum(waves) + 0.01 * np.cos(lag) * (abs(lag) > 400)
    place, options = offset(CENTRE, 0, 260), {"band": (0.1, 0.2), "group_velocity": 2.7}
    guarded, unguarded = noise_strength(data, *place, **options), noise_strength(data, **options)
    assert float(unguarded.strength.sel(azimuth=0)) == pytest.approx(0.4, rel=0.03)
    assert float(guarded.strength.sel(azimuth=0)) == pytest.approx(0.2, rel=0.03)
    assert (guarded.timed_by_reciprocal, guarded.timed_by_peak) == (1, 1)
    assert noise_strength(data, *place, max_precursor_snr=5, **options).timed_by_reciprocal == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contrasts": [0, 0.5]}, "contrast must be above 0"),
        ({"sigmas": [2]}, "2 or more sigmas"),
        ({"sigmas": np.linspace(1, 3, 900)}, "at most 5,000 models"),
        ({"xi": [2]}, "xi"),
        ({"pairs": [("XX.S00", "nobody")]}, "no station"),
        ({"phase_velocity": 30}, "phase velocity over the group"),
    ],
)
def test_bad_options_are_refused(array, options, message):
    with pytest.raises(InputError, match=message):
        fit_scatterer(array, *CENTRE, **options)


def test_sets_that_cannot_be_fitted_say_why(array):
    with pytest.raises(InputError, match="No scatterer was found"):
        fit_scatterer(by_rays(CENTRE, coda=0))
    assert (
        "may be no scatterer" in fit_scatterer(noisy(modelled(Body(2, 1), 12), 50), *CENTRE, xi=[0]).warnings
    )
    with pytest.raises(InputError, match="One-sided"):
        fit_scatterer(array.sel(lag=slice(0, None)), *CENTRE)


def test_the_catalog_describes_the_example(peru):
    assert_listed_truly("peru-scatterer", peru)
