import json

import numpy as np
import pytest
import shapely
from builders import assert_listed_truly, km, offset, swapped, wavelet
from codas import one_by_one, with_coda

from noisescope.analysis import (
    InputError,
    binned_section,
    coda_density,
    coda_q,
    coda_q_cells,
    coda_q_checkerboard,
    coda_q_convergence,
    coda_q_trends,
    measure_coda,
    orient_pairs,
    station_coda_q,
)
from noisescope.analysis.coda.decays import coda_decays
from noisescope.analysis.coda.estimates import geometric_mean
from noisescope.analysis.coda.orientation import noise_azimuth
from noisescope.analysis.coda.selecting import rejected
from noisescope.analysis.geometry import east_north
from noisescope.data_catalog import open_dataset, save_dataset, save_geojson

SMALL = with_coda(300)
MEASURED = measure_coda(SMALL)
ANY = {"distances": (0, 1000)}


@pytest.fixture(scope="module")
def selected(alps):
    return coda_q(measure_coda(alps.drop_attrs(deep=False)))


@pytest.mark.parametrize("alpha", [1.0, 1.5])
def test_each_trace_equals_the_papers_recipe_in_obspy(alpha):
    data = with_coda(200, level=2)
    result = coda_q(measure_coda(data), alpha=alpha, **ANY)
    rows = zip(data.ccf.values.astype(float), data.distance.values, strict=True)
    arrival, snr, q, above = np.array([side for row in rows for side in one_by_one(*row, alpha)]).T
    np.testing.assert_array_equal(result.arrival, arrival)
    np.testing.assert_allclose(result.snr, snr, rtol=1e-4)
    np.testing.assert_allclose(1 / result.q, 1 / q, atol=1e-6)
    assert 20 < (above == 0).sum() < 160 and ((result.reason == "below noise") == (above == 0)).all()


@pytest.mark.parametrize(("true", "within"), [(150, 0.05), (350, 0.05), (700, 0.1)])
def test_a_known_q_comes_back(true, within):
    result = coda_q(measure_coda(with_coda(true, count=45, level=1000)), **ANY)
    assert result.averaged_q == pytest.approx(true, rel=within)
    if true < 700:
        assert result.mean_q == pytest.approx(true, rel=within)
    else:
        assert result.mean_q < 0.9 * true  # the limits on Q bias the paper's mean


def test_the_errors_are_the_size_of_the_scatter():
    results = [
        coda_q(measure_coda(with_coda(150, level=1000, reach=1500, seed=seed)), **ANY) for seed in range(16)
    ]
    pulls = np.concatenate([(1 / r.q - 1 / 150) / (r.q_error / r.q**2) for r in results])
    assert np.std(pulls) == pytest.approx(1, rel=0.15)
    for name in ("mean_q", "averaged_q"):
        values, errors = np.array([(r.attrs[name], r.attrs[f"{name}_error"]) for r in results]).T
        assert 0.6 < values.std() / errors.mean() < 1.5


def test_presets_have_the_papers_windows_and_other_bands_scale_them():
    windows = [measure_coda(SMALL, band=band).attrs for band in ((0.2, 0.4), (0.05, 0.1))]
    assert [(w["delay"], w["window"], w["short"], w["max_q"]) for w in windows] == [
        (120, 400, 300, 4000),
        (120, 600, 400, 2000),
    ]
    tiny = coda_q(measure_coda(with_coda(300, scale=0.01), band=(10, 20)), **ANY)
    assert (tiny.delay, tiny.window) == (1.2, 4)
    np.testing.assert_allclose(1 / tiny.q, 1 / coda_q(MEASURED, **ANY).q, atol=2e-6)


def test_the_direct_wave_stays_out_of_the_smoothing_at_long_periods():
    data = with_coda(150, count=30, level=1000)
    loud = data.assign(ccf=data.ccf + 3000 * wavelet(abs(data.lag) - data.distance / 3, 0.07).T)
    quiet_q, loud_q = (coda_q(measure_coda(one, band=(0.05, 0.1)), **ANY).mean_q for one in (data, loud))
    assert loud_q == pytest.approx(quiet_q, rel=0.05)


def test_one_sided_turned_lopsided_and_saved_sets_agree(tmp_path):
    q = 1 / coda_q(MEASURED, **ANY).q.values.reshape(-1, 2)
    save_dataset(SMALL, tmp_path / "set.nc")
    for data, expected in (
        (SMALL.sel(lag=slice(0, None)), q[:, 0]),
        (swapped(SMALL, [True] * 91), q[:, ::-1]),
        (open_dataset(tmp_path / "set.nc"), q),
    ):
        found = coda_q(measure_coda(data), **ANY)
        apart = found.distance.values > 70  # nearer, the other side's direct wave can move the peak
        np.testing.assert_allclose(1 / found.q.values[apart], expected.ravel()[apart], atol=2e-6)
    lopsided = coda_q(measure_coda(SMALL.sel(lag=slice(-300, None))), **ANY)
    assert (
        set(lopsided.reason[lopsided.side == -1].values) == {"lags too short"}
        and "too short" in lopsided.warnings
    )


def test_every_rejected_trace_keeps_its_reason():
    data = SMALL.copy(deep=True).assign(days=("pair", np.where(np.arange(91) == 12, 50, 365)))
    row = [int(n) for n in np.flatnonzero((data.distance > 60) & (data.distance < 190))]
    data.ccf[row[0]], data.ccf[row[1], 9] = 0, np.nan
    data.ccf[row[2]] = data.ccf[row[2]].where(
        (abs(data.lag) < 200) | (abs(data.lag) > 2000), 1e-3 * data.ccf[row[2]]
    )
    data.days[:] = np.where(np.arange(91) == row[3], 50, 365)
    measured = measure_coda(data)
    basic, strict = coda_q(measured), coda_q(measured, strict=True, min_snr=2000)
    assert list(basic.reason[2 * np.array(row[:3])].values) == ["no signal", "no signal", "below noise"]
    assert ((basic.reason == "distance") == ((basic.distance < 50) | (basic.distance > 200))).all()
    assert (basic.accepted == (basic.reason == "")).all() and not (strict.accepted & ~basic.accepted).any()
    counts = rejected(strict)
    assert counts["low SNR"] == int((basic.accepted & (basic.snr < 2000)).sum()) > 0
    assert sum(counts.values()) + strict.accepted.sum() == 182 and strict.limit_stability == 2
    assert set(coda_q(measured, min_days=200).reason[2 * row[3] : 2 * row[3] + 2].values) <= {
        "few days",
        "Q out of range",
    }
    short = coda_q(measure_coda(data, window=300)).q
    unstable = basic.accepted & ~((basic.q / short > 1 / 1.3) & (basic.q / short < 1.3))
    assert unstable.any() and ((coda_q(measured, stability=1.3).reason == "unstable") == unstable).all()


def test_short_lags_a_taper_and_an_empty_selection_name_their_cause():
    with pytest.raises(InputError, match="lags are too short for the coda window"):
        measure_coda(SMALL.sel(lag=slice(-600, 600)), band=(0.1, 0.2))
    tapered = SMALL.assign(ccf=SMALL.ccf * np.clip((3000 - abs(SMALL.lag)) / 300, 0, 1))
    assert "tapered" in coda_q(measure_coda(tapered)).warnings and coda_q(MEASURED).warnings == ""
    with pytest.raises(InputError, match=r"leaves none .* low SNR"):
        coda_q(MEASURED, min_snr=1e9)
    with pytest.raises(InputError, match=r"leaves none .* pairs run from"):
        coda_q(MEASURED, distances=(900, 1000))
    for options in ({"alpha": -1}, {"distances": (200, 50)}, {"stability": 0.5}, {"q_range": (0, 10)}):
        with pytest.raises(InputError, match="must"):
            coda_q(MEASURED, **options)


def test_the_real_usarray_value_and_graefenbergs_taper(usarray, recordings):
    result = coda_q(measure_coda(usarray, band=(0.1, 0.2)), distances=(50, 500))
    assert result.mean_q == pytest.approx(340, rel=0.1) and abs(int(result.accepted.sum()) - 60) <= 2
    assert result.coda_q < 0.8 * result.mean_q and "disagree" in result.warnings
    tapered = coda_q(measure_coda(open_dataset(recordings / "graefenberg-ccf")))
    assert "tapered" in tapered.warnings
    assert np.isnan(tapered.coda_q) and "noise floor is not level" in tapered.untold


def test_means_leave_out_outliers():
    q = np.array([100.0] * 10 + [120] * 10 + [2000])
    members = np.zeros(21, int), np.arange(21)
    assert geometric_mean(q, members, 1, 3)["q"] == pytest.approx((100 * 120) ** 0.5)
    result = coda_q(MEASURED)
    logs = np.log10(
        result.q[result.accepted & ((result.source == "XX.S03") | (result.receiver == "XX.S03"))].values
    )
    expected = 10 ** logs[np.abs(logs - logs.mean()) <= 2 * logs.std(ddof=1)].mean()
    assert station_coda_q(result).q.sel(station="XX.S03") == pytest.approx(expected, rel=1e-5)


def slow_quadtree(result):
    """The paper's rules, by recursion and Shapely."""
    cells = coda_q_cells(result)
    points = east_north(cells.centre, result.latitude.values, result.longitude.values).T[result.ends.values.T]
    used = points[result.eligible.values].reshape(-1, 2)
    points = points[result.accepted.values]
    logs = np.log10(result.q.values[result.accepted.values].astype(float))
    rays = shapely.linestrings(points)
    sector = np.degrees(np.arctan2(*(points[:, 1] - points[:, 0]).T)) % 180 // 45

    def good(box):
        found = sector[shapely.intersects(rays, shapely.box(*box))]
        return len(found) >= 10 and sum((found == n).sum() >= 3 for n in range(4)) >= 3

    def leaves(west, south, east, north):
        x, y = (west + east) / 2, (south + north) / 2
        parts = [(west, south, x, y), (x, south, east, y), (x, y, east, north), (west, y, x, north)]
        if (
            good((west, south, east, north))
            and min(x - west, y - south) >= 22.5
            and sum(map(good, parts)) >= 3
        ):
            return [leaf for part in parts for leaf in leaves(*part)]
        found = logs[shapely.intersects(rays, shapely.box(west, south, east, north))]
        kept = found if len(found) < 2 else found[np.abs(found - found.mean()) <= 3 * found.std(ddof=1)]
        return [(west, south, len(found), 10 ** kept.mean())] if len(found) else []

    middle, half = (used.min(0) + used.max(0)) / 2, np.ptp(used, axis=0) * 1.001 / 2
    ours = np.column_stack([cells.bounds[:, 0], cells.bounds[:, 2], cells["count"], cells.q])
    return sorted(map(tuple, ours.round(4))), sorted(
        map(tuple, np.round(leaves(*middle - half, *middle + half), 4))
    )


@pytest.mark.parametrize("centre", [(46, 10), (-20, 179.8), (89.6, 0)])
def test_the_quadtree_follows_the_papers_rules_and_exports_anywhere(centre, tmp_path):
    result = coda_q(
        measure_coda(with_coda(200, count=40, centre=centre, radius=230, longest=170, reach=1000))
    )
    ours, expected = slow_quadtree(result)
    assert len(ours) > 20
    np.testing.assert_allclose(ours, expected, rtol=1e-5, atol=1e-3)
    save_geojson(cells := coda_q_cells(result), tmp_path / "cells.geojson")
    features = json.loads((tmp_path / "cells.geojson").read_text())["features"]
    for feature, latitude, longitude, q in zip(
        features, cells.latitude.values, cells.longitude.values, cells.q.values, strict=True
    ):
        shape = shapely.geometry.shape(feature["geometry"])
        assert (
            shape.is_valid
            and shape.intersects(shapely.Point(longitude, latitude))
            and feature["properties"]["q"] == q
        )
        assert (
            shape.bounds[0] >= -180
            and shape.bounds[2] <= 180
            and all(part.exterior.is_ccw for part in shapely.get_parts(shape))
        )


def test_the_examples_map_shows_the_po_plain(selected):
    for table in (coda_q_cells(selected), station_coda_q(selected)):
        places = list(zip(table.latitude.values, table.longitude.values, strict=True))
        plain, north = (
            table.coda_q.values[[km(place, at) < 60 for place in places]]
            for at in ((45.1, 10.3), (47.6, 11.5))
        )
        assert (
            np.median(plain) < 250 and plain.max() < 0.75 * north.min() and abs(np.median(north) - 450) < 45
        )
        assert (
            km(
                places[np.where(table["count"] > 20, table.coda_q.fillna(np.inf), np.inf).argmin()],
                (45.1, 10.3),
            )
            < 200
        )
    assert coda_q_cells(coda_q(selected, strict=True)).sizes["cell"] < coda_q_cells(selected).sizes["cell"]


def test_the_checkerboard_comes_back_only_where_the_paths_resolve_it(selected):
    large, small = (coda_q_checkerboard(selected, size) for size in (250, 40))
    assert large.correlation > 0.8 > 0.5 > small.correlation and large.synthetic
    assert coda_q_checkerboard(selected, 250, noise=0).correlation > large.correlation


def test_trends_find_a_dependence_on_azimuth_and_distance_and_only_there(selected):
    flat = coda_q_trends(selected)
    assert (
        flat.histogram.sum() == selected.accepted.sum() and np.ptp(np.log10(flat.azimuth_q[0].values)) < 0.08
    )
    assert (flat.azimuth_count.sum("azimuth") > 100).all()
    bent = coda_q_trends(
        selected.assign(
            q=selected.q * np.where(selected.azimuth < 180, 2, 1) * (1 + (selected.distance > 400))
        )
    )
    np.testing.assert_allclose((bent.azimuth_q / flat.azimuth_q)[0], np.repeat([2, 1], 9), rtol=1e-5)
    assert (bent.distance_q / flat.distance_q).sel(distance=slice(400, None)).min() >= 2 - 1e-5
    cell = coda_q_cells(selected).isel(cell=40)
    assert coda_q_trends(selected, cell).histogram.sum() == cell["count"]


def test_decays_and_densities_show_what_was_fitted():
    result = coda_q(measure_coda(data := with_coda(150, level=1000)), alpha=1.0, **ANY)
    curves = coda_decays(data, result, [3, 8])
    for curve in (curves.isel(trace=n).dropna("lag", subset=["fit"]) for n in (0, 1)):
        line = np.polyfit(curve.lag, np.log(curve.energy * curve.lag), 1)
        np.testing.assert_allclose(np.log(curve.fit * curve.lag), np.polyval(line, curve.lag), atol=1e-3)
        assert curve.lag[0] == curve.arrival + 120 and curve.sizes["lag"] == 401
    crowd = coda_density(data, result)
    np.testing.assert_allclose(
        crowd.corrected_level.weighted(crowd.corrected).mean("corrected_level"), crowd.slope, atol=0.04
    )
    assert abs(crowd.level.weighted(crowd.raw).mean("level").sel(lag=slice(2300, 2900))).max() < 0.05
    assert coda_density(data, result, near=(*offset((46, 10), 0, 20), 10)).traces < crowd.traces / 4


def test_sections_turn_away_from_the_noise(alps, selected):
    assert noise_azimuth(selected) == 300
    section = binned_section(
        orient_pairs(alps.drop_dims("time").isel(pair=slice(300)).sel(lag=slice(-150, 150)), 300)
    )
    assert (section.sel(lag=slice(0, None)) ** 2).sum() > 3 * (section.sel(lag=slice(None, 0)) ** 2).sum()


def test_q_converges_from_above_to_the_whole_stacks(alps, selected):
    found = coda_q_convergence(alps, selected)
    assert found.median_ratio[0] > 1.15 and (np.diff(found.median_ratio[::3]) < 0).all()
    assert found.days[-1, 0] == 365 and (found.short_q / found.long_q).median() > 1.03
    np.testing.assert_allclose(found.long_q, selected.q[selected.accepted & (selected.pair < 100)], rtol=1e-2)
    with pytest.raises(InputError, match="sub-stacks"):
        coda_q_convergence(SMALL, coda_q(MEASURED))


def test_the_catalog_describes_the_example(alps):
    assert_listed_truly("alps-coda-q", alps)
