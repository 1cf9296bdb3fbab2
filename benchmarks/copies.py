"""Large sets made from a small one. A pair that was merely repeated would count only once."""

import numpy as np
import xarray as xr


def with_pairs(data: xr.Dataset, count: int) -> xr.Dataset:
    """Copies of the network, each under its own station names, up to this many pairs."""
    copy, pair = np.divmod(np.arange(count), data.sizes["pair"])
    stations = np.arange(data.sizes["station"])
    station_copy = np.repeat(np.arange(copy.max() + 1), len(stations))
    large = data.isel(pair=pair, station=np.tile(stations, copy.max() + 1))

    def renamed(name: str, numbers: np.ndarray) -> tuple:
        ids = [f"{one}x{number}" for one, number in zip(large[name].values, numbers, strict=True)]
        return large[name].dims, np.array(ids, object)

    return large.assign_coords(
        station=renamed("station", station_copy),
        source=renamed("source", copy),
        receiver=renamed("receiver", copy),
    )
