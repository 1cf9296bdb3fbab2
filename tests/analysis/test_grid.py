import numpy as np
import pytest
from builders import GEOD, offset

from noisescope.analysis import InputError
from noisescope.analysis.geometry import format_size
from noisescope.analysis.grid import GLOBE, distance_table, make_grid, region_around


@pytest.mark.parametrize(
    ("region", "station"),
    [
        ((14, 19, 38, 43), (40.5, 16.1)),
        ((10.824, 10.827, 44.513, 44.515), (44.5141, 10.8253)),
        ((170, -170, -25, -10), (-17.0, -179.5)),
        ((-180, 180, -90, -80), (-89.9, 40.0)),
        ((-146, -80, 18, 66), (41.0, -119.0)),
        (GLOBE, (41.0, -119.0)),
    ],
)
def test_distance_table_equals_pyproj(region, station):
    grid = make_grid(region)
    latitude, longitude = np.meshgrid(grid.latitudes, grid.longitudes, indexing="ij")
    ones = np.ones(latitude.size)
    exact = GEOD.inv(station[1] * ones, station[0] * ones, longitude.ravel(), latitude.ravel())[2] / 1000
    table = distance_table(grid, np.array([station[0]]), np.array([station[1]]))
    np.testing.assert_allclose(table[0], exact, rtol=2e-7, atol=min(1e-3, 1e-5 * exact.max()))


def test_nodes_include_both_ends_and_the_globe_has_no_repeated_column():
    assert make_grid((14, 19, 38, 43), 0.02).shape == (251, 251)
    assert make_grid(GLOBE).shape == (181, 360)
    assert make_grid((170, -170, 0, 10), 5).longitudes.tolist() == [170, 175, 180, 185, 190]


def test_default_region_crosses_180_and_wraps_a_pole():
    west, east, *_ = region_around([-17, -18], [179, -179], 1.8)
    assert 170 < west < 179 and -179 < east < -170
    latitude, longitude = zip(*(offset((-90, 0), azimuth, 100) for azimuth in (0, 100, 250)), strict=True)
    assert region_around(latitude, longitude, 1.8)[:3] == (-180, 180, -90)


@pytest.mark.parametrize(
    ("region", "spacing", "cause"),
    [
        (GLOBE, 0.01, "limit of 2,000,000"),
        (GLOBE, 1e-320, "limit of 2,000,000"),
        (GLOBE, 0, "above 0"),
        (GLOBE, float("nan"), "above 0"),
        ((0, 1, 0, 1), 5, "wider than the region"),
        ((0, 1, 5, 2), None, "south"),
        ((3, 3, 0, 1), None, "different longitudes"),
        ((0, 1, 0), None, "4 finite numbers"),
    ],
)
def test_bad_grids_are_refused(region, spacing, cause):
    with pytest.raises(InputError, match=cause):
        make_grid(region, spacing)


def test_the_limit_falls_with_many_stations_and_the_default_keeps_to_it():
    with pytest.raises(InputError, match="5,000 stations"):
        make_grid(GLOBE, 1, stations=5000)
    assert np.prod(make_grid(GLOBE, stations=5000).shape) < 50_000


@pytest.mark.parametrize(("size", "words"), [((42, 18), "42 × 18 km"), ((0.012, 0.004), "12 × 4 m")])
def test_small_sizes_are_given_in_metres(size, words):
    assert format_size(*size) == words
