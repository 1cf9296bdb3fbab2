"""Small arrays around a scatterer, and noise to add to their correlations."""

from itertools import combinations

import numpy as np
import xarray as xr
from builders import km, offset, wavelet

from noisescope.analysis import scatterer_correlations
from noisescope.analysis.correlations import build

CENTRE = (40.0, 15.0)
RICKER = {"period": 6, "phase_velocity": 3.0, "group_velocity": 2.7}


def blank(stations, reach=250, interval=1.0):
    pairs, lag = list(combinations(stations, 2)), np.arange(-reach, reach + 1) * interval
    return build(np.zeros((len(pairs), len(lag))), lag, pairs, stations, synthetic=1)


def scattered_stations(count, seed=0, centre=CENTRE, radius=120):
    random = np.random.default_rng(seed)
    places = zip(random.uniform(0, 360, count), radius * random.uniform(0.04, 1, count) ** 0.5, strict=True)
    return {f"XX.S{n:02}": offset(centre, *place) for n, place in enumerate(places)}


def lobe(towards, floor=0.3, sharpness=1.5):
    azimuth = np.arange(360.0)
    strength = floor + np.exp(sharpness * (np.cos(np.radians(azimuth - towards)) - 1))
    return xr.DataArray(strength / strength.max(), {"azimuth": azimuth}, "azimuth")


def noisy(data, snr, seed=0, shared=False):
    """With `shared`, the pairs of a station have much of their noise in common."""
    random, traces = np.random.default_rng(seed), data.ccf.values
    noise = random.standard_normal(traces.shape)
    if shared:
        own = dict(
            zip(
                data.station.values,
                random.standard_normal((data.sizes["station"], data.sizes["lag"])),
                strict=True,
            )
        )
        noise = 0.5 * noise + [
            0.6 * (own[a] + own[b]) for a, b in zip(data.source.values, data.receiver.values, strict=True)
        ]
    return data.assign(ccf=data.ccf + (noise * np.median(np.abs(traces).max(axis=1)) / snr).astype("f4"))


def modelled(structure, count=24, seed=0, place=CENTRE, towards=220, **options):
    data = blank(scattered_stations(count, seed, place, options.pop("array_radius", 120)))
    return scatterer_correlations(data, *place, structure, strength=lobe(towards), **RICKER | options)


def by_rays(place, *, precursor=0.3, coda=0.15, scale=1.0, count=16, centre=CENTRE, reach=250):
    """Wavelets at the three lags for 2.7 km/s, from geodesics alone. `scale` shrinks distances and times."""
    stations = scattered_stations(count, 1, centre, 120 * scale)
    data = blank(stations, reach, scale)
    for row, pair in zip(data.ccf.values, combinations(stations.values(), 2), strict=True):
        direct, first, second = km(*pair) / 2.7, km(place, pair[0]) / 2.7, km(place, pair[1]) / 2.7
        lags = direct, -direct, second - first, first + second, -first - second
        for size, lag in zip((1, 0.7, precursor, coda, coda), lags, strict=True):
            row += size * wavelet(data.lag.values - lag, 0.16 / scale)
    return noisy(data, 60)
