"""Whether an answer hangs on one station. Errors belong to stations, so each is left out in turn."""

import numpy as np
from scipy import ndimage

from .. import geometry
from .evidence import HINT, THRESHOLD, Alignment
from .search import Search

_RIVALS = 30
_ELSEWHERE = 2.0  # wavelengths
_MOST_LOST = 0.4  # of the significance; a result near the threshold falls below it without any station


def one_station_warnings(
    search: Search, amplitude: np.ndarray, velocity: float, decisive: Alignment
) -> list[str]:
    """`amplitude` is the map at `velocity`, and `decisive` the arrival that gave the verdict."""
    ids = search.observed.data["station"].values
    station, left = min(decisive.without.items(), key=lambda item: item[1])
    if left < max(HINT, min(THRESHOLD, (1 - _MOST_LOST) * decisive.significance)):
        effect = f"the arrival falls from {decisive.significance:.1f} to {left:.1f} standard deviations"
    else:
        station, km = _farthest_move(search, amplitude, velocity)
        if km < _ELSEWHERE * search.observed.wavelength:
            return []
        effect = f"the map peaks {geometry.format_km(km)} km away"
    return [f"The answer hangs on one station: without {ids[station]}, {effect}. Check that station."]


def _farthest_move(search: Search, amplitude: np.ndarray, velocity: float) -> tuple[int, float]:
    """The station without which another of the map's peaks wins, and the km to that peak."""
    peaks = np.flatnonzero(amplitude == ndimage.maximum_filter(amplitude, 3))
    peaks = peaks[np.argsort(-amplitude.flat[peaks], kind="stable")[:_RIVALS]]
    by_pair = search.by_pair(velocity, peaks)
    by_station = np.zeros((search.observed.data.sizes["station"], len(peaks)))
    for end in search.observed.ends:
        np.add.at(by_station, end, by_pair)
    winners = (by_pair.sum(axis=0) - by_station).argmax(axis=1)
    rows, columns = np.unravel_index(peaks, amplitude.shape)
    latitude = search.grid.latitudes[rows]
    longitude = search.grid.longitudes[columns]
    km = geometry.distance_azimuth(latitude[0], longitude[0], latitude, longitude)[0][winners]
    return int(km.argmax()), float(km.max())
