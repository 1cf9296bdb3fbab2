"""Random arrays with a known coda-Q, for its calibration. Nothing of the analysis makes them."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from pyproj import Geod
from scipy import fft

from noisescope.data_catalog import from_arrays

_SAMPLES_A_PERIOD = 4
_LEVEL_AT = 200 / 7.5  # periods, where a scene's `level` holds


@dataclass(frozen=True)
class CodaScene:
    """Correlations and the truth behind them."""

    data: xr.Dataset
    band: tuple[float, float]
    q: float
    """Of the region; NaN where there is no coda."""
    level: float
    pair_q: np.ndarray


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def random_scene(
    seed: int,
    *,
    stations: int | None = None,
    q: float | None = None,
    level: float | None = None,
    fading: float = 0.0,
) -> CodaScene:
    """What is not given is drawn. `level` is the coda's energy over the noise, 27 periods from zero lag.

    The noise loses the share `fading` of its energy by the last lag, as in correlations of short windows.
    Below, times are in periods and lengths in wavelengths.
    """
    random = np.random.default_rng(seed)
    drawn = _log_uniform(random, 6, 60.5), _log_uniform(random, 80, 1000), _log_uniform(random, 1, 1000)
    count = stations or int(drawn[0])
    q = q or drawn[1]
    level = drawn[2] if level is None else level
    period = float(random.choice([0.03, 0.5, 3.75, 7.5, 15]))
    wavelength = period * random.uniform(2, 3.5)
    places = random.uniform(-0.5, 0.5, (count, 2)) * random.uniform(6, 16)
    ends = np.array(np.triu_indices(count, 1))
    ends = ends[:, random.permutation(ends.shape[1])[: round(random.uniform(0.5, 1) * ends.shape[1])]]
    distance = np.hypot(*(places[ends[0]] - places[ends[1]]).T)[:, None]
    reach = _SAMPLES_A_PERIOD * int(random.uniform(200, 320))
    lag = np.arange(-reach, reach + 1) / _SAMPLES_A_PERIOD
    time = np.maximum(np.abs(lag), 1)

    def of_stations(spread: float) -> np.ndarray:
        """For each pair, the product of a random factor at each of its ends."""
        return random.lognormal(0, spread, count)[ends].prod(axis=0)[:, None]

    # Each station's ground adds its own attenuation, so that the errors of its pairs go together.
    site = 1 + random.uniform(0, 0.15) * random.standard_normal(count)
    pair_q = q / site[ends].mean(axis=0)
    after = time - distance
    coda = level * of_stations(0.4) * _LEVEL_AT / time * (after > 0)
    coda *= np.exp(-2 * np.pi * (time - _LEVEL_AT) / pair_q[:, None])
    coda *= np.where(lag > 0, 1, random.uniform(0.3, 1))
    noise = of_stations(0.3) * (1 - fading * time / time.max())
    traces = np.sqrt(coda + noise) * _band_limited(random, coda.shape, random.uniform(0.2, 0.5))
    # Dispersion draws the direct wave out with distance.
    length = 1 + random.uniform(0, 0.15) * distance
    direct = np.exp(-np.minimum((after / length) ** 2, 50)) * np.cos(2 * np.pi * after)
    traces += (30 + 5 * np.sqrt(coda.max(axis=1, keepdims=True))) * direct
    traces *= of_stations(1.0)
    layout = random.choice(["two-sided", "one-sided", "mirrored"], p=[0.7, 0.15, 0.15])
    if layout == "mirrored":
        traces[:, :reach] = traces[:, :reach:-1]
    first = reach if layout == "one-sided" else 0
    names = [f"XX.S{number:02}" for number in range(count)]
    data = from_arrays(
        traces[:, first:],
        lag[first:] * period,
        [(names[a], names[b]) for a, b in ends.T],
        dict(zip(names, _on_earth(random, places * wavelength), strict=True)),
        synthetic=True,
    )
    return CodaScene(data, (0.75 / period, 1.5 / period), q if level else np.nan, level, pair_q)


def _band_limited(random: np.random.Generator, shape: tuple[int, ...], width: float) -> np.ndarray:
    """Gaussian noise of unit energy, whose spectrum is a bell of this width in ln(frequency)."""
    size = fft.next_fast_len(shape[1], real=True)
    frequency = np.maximum(fft.rfftfreq(size, 1 / _SAMPLES_A_PERIOD), 1e-9)
    spectra = fft.rfft(random.standard_normal((shape[0], size), np.float32))
    noise = fft.irfft(spectra * np.exp(-0.5 * (np.log(frequency) / width) ** 2), size)[:, : shape[1]]
    return noise / noise.std()


def _on_earth(random: np.random.Generator, places: np.ndarray) -> list[tuple[float, float]]:
    east, north = places.T
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(
        np.full(len(east), random.uniform(-170, 170)),
        np.full(len(east), random.uniform(-60, 60)),
        np.degrees(np.arctan2(east, north)),
        1000 * np.hypot(east, north),
    )
    return list(zip(latitude, longitude, strict=True))
