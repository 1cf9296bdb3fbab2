"""A synthetic look-alike of the setting of Soergel et al. (2020). The stations are invented.

Each coda is band-limited noise under the envelope of equation 1, with the mean of 1/Q around its path.
"""

from typing import Any

import numpy as np
import shapely
import xarray as xr
from scipy import fft
from xarray.backends import BackendArray
from xarray.core import indexing

from ...analysis import correlations, geometry
from .credit import credit_after

_SEED = 2020
_CENTRE, _SPACING, _MAX_LAG = (46.2, 10.8), 52.0, 2200
_HIGH, _LOW = 450.0, 150.0  # at 5 to 10 s
_BANDS = {
    (0.2, 0.4): (1.8, 1.0),
    (0.1, 0.2): (1.0, 1.0),
    (0.05, 0.1): (0.9, 0.2),
}  # factors on Q and on energy
_NOISE_FROM = 300.0
_LONG_PAIRS, _SUBSTACKED, _MONTHS = 700, 100, 12
# Longitude and latitude, roughly.
_PO_PLAIN = shapely.Polygon(
    [(7.4, 44.5), (7.6, 45.3), (9.0, 45.7), (11.3, 45.5), (12.6, 45.8), (12.5, 44.2), (9.3, 44.9)]
)
_SEAS = shapely.MultiPolygon(
    [
        shapely.Polygon([(3, 43.3), (6.6, 43.1), (7.6, 43.8), (8.8, 44.4), (10.1, 44), (10.9, 42), (3, 42)]),
        shapely.Polygon(
            [(12.3, 45.4), (13.6, 45.8), (13.8, 44.8), (14.6, 45.1), (17, 43), (13.9, 43), (12.3, 44.3)]
        ),
    ]
)


def make() -> xr.Dataset:
    random, lag = np.random.default_rng(_SEED), np.arange(-_MAX_LAG, _MAX_LAG + 1, dtype=np.float32)
    row, column = np.mgrid[-7:8, -9:10].reshape(2, -1)
    east, north = _SPACING * (
        np.array([column + row % 2 / 2, row * 0.866]) + random.normal(0, 0.12, (2, len(row)))
    )
    latitude, longitude = geometry.from_east_north(_CENTRE, east, north)
    land = ~shapely.contains_xy(_SEAS, longitude, latitude)
    places = np.array([latitude, longitude]).T[land].round(4)
    ends = np.array(np.triu_indices(len(places), 1))
    distance, azimuth = geometry.distance_azimuth(*places[ends[0]].T, *places[ends[1]].T)
    long = random.choice(np.flatnonzero((distance > 200) & (distance < 800)), _LONG_PAIRS, replace=False)
    chosen = np.concatenate([random.permutation(np.flatnonzero(distance <= 200)), long])
    ends, distance, azimuth = ends[:, chosen], distance[chosen, None], azimuth[chosen, None]
    days = np.where(random.random(len(places)) < 0.15, random.integers(80, 300, len(places)), 365)[ends].min(
        axis=0
    )
    days[:_SUBSTACKED] = 365
    q, traces = _path_q(places[ends], random), np.empty((len(chosen), len(lag)), np.float32)
    for rows in np.array_split(np.arange(len(chosen)), 30):
        traces[rows] = _signal(random, lag, distance[rows], azimuth[rows], q[rows, None])
        traces[rows] += _noise(random, (len(rows), len(lag))) * np.sqrt(365 / days[rows, None])
    ids = [f"SY.A{number + 1:03}" for number in range(len(places))]
    data = correlations.build(
        traces,
        lag,
        [(ids[a], ids[b]) for a, b in ends.T],
        dict(zip(ids, places.tolist(), strict=True)),
        synthetic=1,
        credit=credit_after("Soergel et al. (2020)"),
        history=f"Generated from seed {_SEED}.",
        true_answer=(
            f"at 5 to 10 s, Q {_LOW:g} in the Po Plain and {_HIGH:g} around it; 1.8 times that at 2.5 to 5 s"
        ),
    )
    return correlations.completed(data.assign(days=("pair", days)))


def with_substacks(data: xr.Dataset) -> xr.Dataset:
    """Monthly stacks of the first pairs, whose mean is their stack. The others' are NaN, in no memory."""
    noise = _noise(np.random.default_rng(_SEED + 1), (_MONTHS, _SUBSTACKED, data.sizes["lag"])) * _MONTHS**0.5
    months = _SomePairs(data["ccf"].values[:_SUBSTACKED] + noise - noise.mean(axis=0), data.sizes["pair"])
    time = np.datetime64("2016-07-01", "ns") + np.arange(_MONTHS) * np.timedelta64(730, "h")
    substack = xr.Variable(("time", "pair", "lag"), indexing.LazilyIndexedArray(months))
    return correlations.completed(data.assign(substack=substack).assign_coords(time=time))


class _SomePairs(BackendArray):
    def __init__(self, first: np.ndarray, pairs: int) -> None:
        self._rows = np.pad(first, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).astype(np.float32)
        self.shape, self.dtype = (len(first), pairs, first.shape[2]), self._rows.dtype

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple) -> np.ndarray:
        time, pair, lag = (np.arange(size)[part] for size, part in zip(self.shape, key, strict=True))
        block = (
            self._rows.take(lag.ravel(), 2)
            .take(time.ravel(), 0)
            .take(np.minimum(pair, _SUBSTACKED).ravel(), 1)
        )
        return block.reshape(np.shape(time) + np.shape(pair) + np.shape(lag))


def _path_q(ends: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """`ends` is on (end, pair, latitude and longitude). The coda also samples about 15 km to each side."""
    points = ends[0] + (ends[1] - ends[0]) * np.linspace(0, 1, 60)[:, None, None]
    points = points + random.normal(0, (0.13, 0.19), points.shape)
    return 1 / np.where(
        shapely.contains_xy(_PO_PLAIN, points[..., 1], points[..., 0]), 1 / _LOW, 1 / _HIGH
    ).mean(axis=0)


def _noise(
    random: np.random.Generator, shape: tuple[int, ...], band: tuple[float, float] = (0.04, 0.45)
) -> np.ndarray:
    """White within `band`, with a mean square of 1 in every 0.1 Hz."""
    size = fft.next_fast_len(shape[-1], real=True)
    first, last = (round(frequency * size) for frequency in band)
    spectra = np.zeros((*shape[:-1], last), np.complex64)
    spectra[..., first:] = random.standard_normal((*shape[:-1], 2 * (last - first)), np.float32).view(
        np.complex64
    )
    return fft.irfft(spectra, size)[..., : shape[-1]] * np.float32(np.sqrt(size / 0.4))


def _signal(
    random: np.random.Generator, lag: np.ndarray, distance: np.ndarray, azimuth: np.ndarray, q: np.ndarray
) -> np.ndarray:
    time, arrival = np.maximum(np.abs(lag), 1), (distance / 2.9).astype(np.float32)
    after, traces = time - arrival, np.zeros((len(q), len(lag)), np.float32)
    downwind = 1 - 0.6 * np.sign(lag) * np.cos(np.radians(azimuth - _NOISE_FROM)).astype(np.float32)
    level = (
        (28_000 * random.lognormal(0, 0.35, q.shape)).astype(np.float32) / time * (1 + np.tanh(after / 8)) / 2
    )
    for band, (factor, energy) in _BANDS.items():
        period = (1 / band[0] + 1 / band[1]) / 2
        rate = (2 * np.pi / period / (factor * q)).astype(np.float32)
        traces += _noise(random, traces.shape, (1.12 * band[0], 0.93 * band[1])) * np.sqrt(
            energy * level * np.exp(rate * (200 - time))
        )
        pulse = np.exp(-np.minimum((after / (1.2 * period)) ** 2, 50)) * np.cos(2 * np.pi * after / period)
        traces += 1400 * downwind / np.sqrt(arrival) * pulse
    return traces
