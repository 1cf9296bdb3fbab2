"""Pairs that a dataset lists more than once, as joining two sets can leave them."""

import numpy as np
import pandas as pd
import xarray as xr

from .checks import counted, some_of
from .correlations import is_one_sided, station_indices


def is_repeat(data: xr.Dataset) -> np.ndarray:
    """True for each pair that an earlier one already gives.

    The other order is the same trace reversed, unless the set is one-sided or its two components differ.
    """
    ends = np.array(station_indices(data))
    component = str(data.attrs.get("component", "ZZ"))
    if component == component[::-1] and not is_one_sided(data):
        ends.sort(axis=0)
    return pd.Index(ends[0] * data.sizes["station"] + ends[1]).duplicated()


def each_pair_once(data: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
    """The first listing of each pair, and the warning, if any, for the others."""
    repeats = is_repeat(data)
    if not repeats.any():
        return data, []
    ends = zip(data["source"].values[repeats], data["receiver"].values[repeats], strict=True)
    names = [f"{source} to {receiver}" for source, receiver in ends]
    warning = (
        f"Counted each pair once, by its first trace, and left out {counted(len(names), 'trace')} that "
        f"listed one twice: {some_of(names, 3)}."
    )
    return data.isel(pair=np.flatnonzero(~repeats)), [warning]
