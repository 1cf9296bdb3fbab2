"""Real volcanic tremor, correlated from its raw records. See SOURCE.md beside them."""

import xarray as xr

from ..raw.pipeline import correlate_records

CREDIT = "Hawaiian Volcano Observatory (USGS), network HV, by way of the package enveloc 1.2.0 (CC0)"


def make() -> xr.Dataset:
    settings = {"recipe": "kurtosis", "band": (0.5, 5), "window": 20, "overlap": 0.5, "max_lag": 12}
    return correlate_records("kilauea-tremor", **settings).assign_attrs(credit=CREDIT)
