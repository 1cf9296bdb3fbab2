import numpy as np
import pytest
from builders import km, offset, peak_of
from scattering import CENTRE, by_rays, modelled, noisy
from viewing import assert_exports_repeat, drawn, tap, text

from noisescope.analysis import Body, InputError, virtual_source_profile
from noisescope.analysis.scatterer import fitting
from noisescope.analysis.scatterer.profiles import scatterer_lags
from noisescope.dashboard import ScattererView, State
from noisescope.data_catalog import open_event, save_dataset

SMALL = noisy(modelled(Body(2.5, 0.5), count=14, array_radius=90), 300)


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    save_dataset(SMALL, path := tmp_path_factory.mktemp("small") / "small.nc")
    return ScattererView(path, draws=200)


@pytest.mark.parametrize("step", ["locate", "size", "profiles", "misfit", "wavefield"])
def test_each_steps_python_repeats_its_result(view, step):
    view.step = step
    assert_exports_repeat(view)


def test_a_tap_on_the_map_moves_the_curves_and_one_on_the_profile_picks_a_pair(view):
    view.step = "locate"
    assert km(peak_of(view.result), CENTRE) < 10
    assert "A scatterer at" in text(view) and "95% region" in text(view)
    assert len(drawn(view, "map.region")["x"]) > 4
    tap(view, "map", 15.5, 40.4)
    profile = virtual_source_profile(SMALL, view.station)
    lags = scatterer_lags(profile, 40.4, 15.5, view.velocity)
    np.testing.assert_allclose(drawn(view, "profile.precursor")["x"][:-1], lags.precursor)
    tap(view, "profile", 0, float(profile.offset[2]))
    assert view.partner == profile.receiver[2]
    view.arrivals = "coda"
    np.testing.assert_array_equal(drawn(view, "map.amplitude")["image"][0], view.result.coda)
    view.param.update(point=None, station=None, partner=None)


def test_the_sliders_start_at_the_best_fit_and_never_fit_again(view, monkeypatch):
    view.param.update(step="size", sigma=None, contrast=None)
    observed, best = (drawn(view, f"trace.{name}")["y"] for name in ("observed", "model"))
    assert abs(view.contrast - 0.5) < 0.1 and np.corrcoef(observed, best)[0, 1] > 0.98
    assert f"Phase velocity {view.result.phase_velocity:g} km/s, measured." in text(view)
    monkeypatch.setattr(fitting, "fit", None)
    view.contrast = 1
    assert "cross-section 0 km" in text(view) and np.abs(drawn(view, "trace.model")["y"] - best).max() > 0.02
    view.sigma = 9  # beyond what the series was prepared for
    assert "sigma 9, contrast 1" in view.result.structure
    tap(view, "misfit", 0.7, 3.0)
    assert (view.sigma, view.contrast) == (3.0, 0.7)
    view.contrast = 0
    with pytest.raises(InputError, match="contrast must be above 0"):
        view.result  # noqa: B018
    assert "must be above 0" in text(view)
    view.contrast = 0.5
    assert "contrast 0.5" in view.result.structure


def test_a_second_body_and_the_time_show_in_the_wavefield(view):
    view.param.update(step="wavefield", sigma=2.5, contrast=0.5)
    assert "differs from the exact series by 0." in text(view)
    tap(view, "wavefield", 15, -10)
    assert view.second_body == (15, -10, 2.5, 0.5) and "a second body" in text(view)
    before = drawn(view, "wavefield.wave")["image"][0]
    view.time += 8
    assert np.abs(drawn(view, "wavefield.wave")["image"][0] - before).max() > 0.5


def test_without_a_scatterer_or_an_earthquake_it_says_so_and_offers_the_example():
    view = ScattererView(by_rays(offset(CENTRE, 60, 35), coda=0))
    assert (
        view.result.verdict == "source" and "No scatterer" in text(view) and "probability" not in view.result
    )
    view.step = "size"
    assert "No scatterer was found" in text(view) and "peru-scatterer" in text(view)
    view.step = "earthquake"
    assert "no earthquake" in text(view)


def test_the_earthquake_is_the_examples_or_the_users(peru):
    view = ScattererView("peru-scatterer", step="earthquake", point=(-16.1, -71.6))
    assert view.result.confirmed and "confirms a scatterer" in text(view) and view.low_pass == 10
    assert_exports_repeat(view)
    mine = State(SMALL, event=open_event("peru-scatterer"))
    assert not ScattererView(mine, step="earthquake", point=(-15.5, -71)).result.confirmed
