"""The pairs and lags that a check reads, so that its memory does not grow with the square of the stations."""

import numpy as np
import xarray as xr

from ..correlations import station_indices
from ..direct_wave import DirectWave
from ..filtering import Band
from ..repeats import is_repeat
from .network import Network

_MOST_PAIRS = 8000
_MOST_SAMPLES = 8_000_000  # after filtering, at six to the shortest period
_FEWEST_A_STATION = 12


def sample_for_stations(data: xr.Dataset, band: Band, wave: DirectWave) -> xr.Dataset:
    """All pairs of two stations if they fit, else some of each station's, and at worst on shorter lags."""
    source, receiver = station_indices(data)
    data = data.isel(pair=np.flatnonzero((source != receiver) & ~is_repeat(data)))
    lag = data["lag"].values
    samples_a_second = 6 * band[1]
    room = min(_MOST_PAIRS, _MOST_SAMPLES / (2 * np.abs(lag).max() * samples_a_second))
    if data.sizes["pair"] > room:
        each = max(_FEWEST_A_STATION, int(room / data.sizes["station"]))
        data = some_of_each_station(data, wave, each)
    direct = 1.5 * wave.window(data["distance"].values)[1].max(initial=0) + 10 / band[0]
    reach = max(direct, _MOST_SAMPLES / (2 * max(data.sizes["pair"], 1) * samples_a_second))
    return data.sel(lag=slice(-reach, reach))


def some_of_each_station(data: xr.Dataset, wave: DirectWave, each: int) -> xr.Dataset:
    """Mostly short pairs, which tell polarity best, and some long ones, which tie the network together."""
    distance = data["distance"].values
    start, end = wave.window(distance)
    suited = (start > wave.pulse) & (end < data["lag"].values[-1])
    chosen = []
    for pairs in Network.of(data, data).pairs_by_station():
        if suited[pairs].sum() >= each:
            pairs = pairs[suited[pairs]]
        pairs = pairs[np.argsort(distance[pairs], kind="stable")]
        if len(pairs) > each:
            steps = np.arange(each)
            pairs = pairs[steps + ((len(pairs) - each) * (steps / each) ** 3).astype(int)]
        chosen.append(pairs)
    return data.isel(pair=np.unique(np.concatenate(chosen)))
