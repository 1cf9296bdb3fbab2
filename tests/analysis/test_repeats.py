"""Pairs that are listed twice count once, and the answer says so."""

import numpy as np
import pytest
import xarray as xr
from builders import BAND, array_with_source, swapped

from noisescope.analysis import (
    binned_section,
    coda_q,
    find_arrivals,
    locate_scatterer,
    measure_coda,
    migrate,
    model_fit,
    select,
)
from noisescope.analysis.repeats import is_repeat
from noisescope.dashboard import State
from noisescope.data_catalog import open_dataset, save_dataset

RING = array_with_source()[0]


def joined(data, more):
    return xr.concat([data, more], "pair", data_vars="minimal", coords="minimal", compat="override")


def with_repeats(data):
    """Five pairs come again, with other traces."""
    again = data.isel(pair=slice(5))
    return joined(data, again.assign(ccf=again.ccf.roll(lag=30)))


def assert_counted_once(method, data):
    data = data.drop_dims("time", errors="ignore")
    once, twice = method(data), method(with_repeats(data))
    xr.testing.assert_equal(twice, once)
    assert "left out 5 traces that listed one twice" in twice.attrs["warnings"]
    assert "twice" not in once.attrs.get("warnings", "")


@pytest.mark.parametrize(
    "method",
    [
        lambda data: migrate(data, 3.0, band=BAND),
        binned_section,
        lambda data: model_fit(data, data, band=BAND),
    ],
)
def test_sources_sections_and_fits(method):
    assert_counted_once(method, RING)


def test_a_scatterer(peru):
    assert_counted_once(lambda data: locate_scatterer(data, 2.7), peru.isel(pair=slice(None, None, 20)))


def test_beams(japan_finland):
    few = select(
        japan_finland, stations=[*japan_finland.station.values[:6], *japan_finland.station.values[-6:]]
    )
    assert_counted_once(lambda data: find_arrivals(data, lags=(400, 450)), few)


def test_coda_q(alps):
    assert_counted_once(lambda data: coda_q(measure_coda(data)), alps.isel(pair=slice(60)))


def test_the_other_order_is_a_repeat_only_where_it_is_the_same_trace():
    both = joined(RING, swapped(RING, [True] * 36).isel(pair=slice(3)))
    np.testing.assert_array_equal(np.flatnonzero(is_repeat(both)), [36, 37, 38])
    assert not is_repeat(both.assign_attrs(component="ZR")).any()
    assert not is_repeat(both.sel(lag=slice(0, None))).any()


def test_a_saved_set_keeps_its_repeats_and_opens_without_them(tmp_path):
    save_dataset(with_repeats(RING), tmp_path / "set.nc")
    assert xr.load_dataset(tmp_path / "set.nc").sizes["pair"] == 41
    for data in (open_dataset(tmp_path / "set.nc"), State(with_repeats(RING)).data):
        xr.testing.assert_equal(data, RING)
        assert "listed one twice: XX.S0 to XX.S1" in data.import_warnings
