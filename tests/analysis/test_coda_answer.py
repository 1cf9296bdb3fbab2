"""What coda-Q claims, how sure it says it is, and when it says that it cannot tell."""

import json

import numpy as np
import pytest
from builders import wavelet
from coda_scenes import random_scene
from codas import with_coda
from scipy import sparse, stats

from noisescope.analysis import (
    InputError,
    coda_density,
    coda_q,
    coda_q_cells,
    measure_coda,
    station_coda_q,
)
from noisescope.analysis.coda.defaults import default_distances
from noisescope.analysis.coda.jackknife import by_station
from noisescope.analysis.coda.summary import CodaSummary

WEAK = measure_coda(with_coda(200, count=36, level=4, reach=1500))
STRONG = with_coda(200, count=10, level=300, reach=1500)
NOISE = with_coda(200, count=10, level=0, reach=1500, seed=1)
HAS_S03 = (STRONG.source == "XX.S03") | (STRONG.receiver == "XX.S03")


def answer(data, band=None):
    return coda_q(measure_coda(data, band=band))


def as_json(result):
    return json.loads(json.dumps(CodaSummary(result).as_json(station_coda_q(result)), allow_nan=False))


def test_a_weak_coda_raises_only_the_papers_estimate():
    result = coda_q(WEAK)
    assert result.coda_q == pytest.approx(200, rel=0.05) and result.mean_q > 260
    assert "disagree" in result.warnings and "disagree" not in answer(STRONG).warnings
    for table in (station_coda_q(result), coda_q_cells(result)):
        assert table.coda_q.median() == pytest.approx(200, rel=0.1) and table.q.median() > 260
    found = as_json(result)
    assert (found["coda_q"], found["q"]) == (result.averaged_q, result.mean_q)
    assert np.median(list(found["stations"].values())) == pytest.approx(200, rel=0.1)
    assert found["statement"].startswith(f"Coda-Q {result.averaged_q:.0f} ±")


def test_the_papers_estimate_is_one_option_away():
    result = coda_q(WEAK, estimate="paper")
    found = as_json(result)
    assert found["coda_q"] == found["q"] == coda_q(WEAK).mean_q and "disagree" in found["warnings"][0]
    assert found["stations"] == station_coda_q(result).q.to_series().to_dict()
    cells = coda_q_cells(result)
    np.testing.assert_array_equal(cells.coda_q, cells.q)
    with pytest.raises(InputError, match="averaged, paper"):
        coda_q(WEAK, estimate="median")


def test_the_intervals_hold_the_truth_in_random_scenes():
    scenes = [random_scene(seed, stations=10) for seed in range(20_000, 20_012)]
    results = [(scene.q, answer(scene.data, scene.band)) for scene in scenes]
    held = [result.coda_q_low < q < result.coda_q_high for q, result in results if not result.untold]
    assert len(held) >= 8 and sum(held) >= len(held) - 1


@pytest.mark.parametrize("fading", [0, 0.5])
def test_no_coda_gives_no_q(fading):
    scene = random_scene(20_100, stations=16, level=0, fading=fading)
    result = answer(scene.data, scene.band)
    found = as_json(result)
    assert found["coda_q"] is None and not found["stations"] and "cannot be told" in found["statement"]
    assert coda_q_cells(result).coda_q.isnull().all()


def test_a_late_arrival_or_a_coda_that_only_spreads_gives_no_q():
    late = NOISE.assign(ccf=NOISE.ccf + 10 * wavelet(abs(NOISE.lag) - 230, 0.14))
    for data in (late, with_coda(1e9, count=10, reach=1500)):
        result = answer(data)
        assert np.isnan(result.coda_q) and "decay" in result.untold
        assert "not to be trusted" in result.warnings


def test_checks_of_single_traces_say_when_none_is_accepted():
    with pytest.raises(InputError, match=r"leaves none .* below noise"):
        coda_density(NOISE, answer(NOISE))


def test_a_taper_widens_the_error_of_a_strong_coda_and_hides_a_weak_one():
    taper = np.clip((1500 - abs(STRONG.lag)) / 200, 0, 1)
    tapered = answer(STRONG.assign(ccf=STRONG.ccf * taper))
    assert tapered.coda_q_low < 200 < tapered.coda_q_high
    assert tapered.coda_q_error > answer(STRONG).coda_q_error
    weak = with_coda(200, count=10, level=4, reach=1500)
    assert "not level" in answer(weak.assign(ccf=weak.ccf * taper)).untold


def test_an_answer_that_hangs_on_one_station_names_it():
    assert "hangs" not in answer(STRONG).warnings
    alone = answer(STRONG.assign(ccf=STRONG.ccf.where(HAS_S03, NOISE.ccf)))
    assert "hangs on XX.S03: its pairs hold" in alone.warnings
    rest = answer(STRONG.isel(pair=~HAS_S03.values))
    for gain in (2, 8):  # the first moves the answer, and the second spoils it
        ringing = STRONG.ccf * (1 + gain * HAS_S03 * (abs(abs(STRONG.lag) - 480) < 80))
        warnings = answer(STRONG.assign(ccf=ringing)).warnings
        assert f"hangs on XX.S03: without it the averaged decay gives {rest.coda_q:.0f} ±" in warnings


def test_the_jackknife_equals_leaving_each_station_out_of_a_mean():
    random = np.random.default_rng(0)
    ends = np.array(np.triu_indices(12, 1))
    values = random.standard_normal(12)[ends].sum(axis=0) + 0.3 * random.standard_normal(66)
    pull, share = (sparse.csr_array([row / 66]) for row in (values - values.mean(), np.ones(66)))
    found = by_station(pull, share, ends, 12)
    shifts = np.array([values[(ends != station).all(axis=0)].mean() - values.mean() for station in range(12)])
    np.testing.assert_allclose(found.shift.toarray()[0], abs(shifts))
    once = 11 / 12 * np.sum(shifts**2) - np.sum((values - values.mean()) ** 2) / 65**2
    assert found.variance[0] == pytest.approx(once * (stats.t.ppf(0.975, 11) / 1.96) ** 2)
    assert found.variance[0] > 3 * values.var() / 66  # which pairs taken as independent would give


def test_a_measurement_saved_by_an_earlier_release_still_serves():
    assert coda_q(WEAK.drop_vars("before_noise")).coda_q == coda_q(WEAK).coda_q


@pytest.mark.parametrize(
    ("distance", "expected"),
    [
        ([100] * 30 + [300] * 90, (50, 200)),
        ([100] * 5 + [300] * 30 + [700] * 30, (50, 400)),
        ([300] * 13 + [600] * 13, (0, 640)),
        ([20] * 60 + [51], (0, 800)),
    ],
)
def test_the_default_distances_hold_enough_pairs(distance, expected):
    assert default_distances(np.array(distance, float)) == expected


def test_the_default_window_is_shortened_to_fit_the_lags():
    result = answer(with_coda(150, level=100, reach=700), (0.1, 0.19))
    assert result.window < 380 and result.coda_q_low < 150 < result.coda_q_high
