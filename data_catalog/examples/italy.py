"""A synthetic look-alike of the setting of Brzak et al. (2009). The stations are invented.

It correlates random wavefields rather than wavelets, and shares no code with the forward models, so the
traces carry the fluctuations of a finite stack and make a fair test of them.
"""

import json
from itertools import combinations

import numpy as np
import xarray as xr
from scipy import fft

from ...analysis import correlations, geometry
from .credit import credit_after

_SEED = 2009
_VELOCITY = 3.0
_Q = 150.0
_MAIN, _TYRRHENIAN = (42.0, 15.5), (39.6, 14.9)
_DAYS = 14
_STORM_DAYS = (8, 9)
_WINDOWS_A_DAY = 24
_WINDOW = 900  # s, at one sample a second
_MAX_LAG = 400

# fmt: off
_STATIONS = (
    (41.52, 14.62), (41.48, 15.28), (41.36, 15.78), (41.18, 14.85), (41.16, 15.36), (41.12, 16.22),
    (40.96, 15.82), (40.93, 14.52), (40.88, 15.14), (40.90, 16.68), (40.76, 15.52), (40.74, 16.16),
    (40.72, 17.18), (40.60, 15.12), (40.58, 15.84), (40.55, 16.58), (40.50, 17.66), (40.42, 15.48),
    (40.36, 16.14), (40.27, 15.18), (40.22, 16.52), (40.20, 15.80), (40.18, 18.18), (40.02, 16.14),
    (39.90, 16.46), (39.84, 15.92), (39.66, 16.28), (39.54, 16.70), (39.46, 16.08), (39.34, 16.94),
    (39.26, 16.42), (39.08, 16.82), (39.04, 16.24), (38.78, 16.44), (38.62, 16.06), (38.36, 16.22),
)
# fmt: on


def make() -> xr.Dataset:
    random = np.random.default_rng(_SEED)
    ids = [f"SY.S{number + 1:02}" for number in range(len(_STATIONS))]
    first, second = np.array(list(combinations(range(len(ids)), 2))).T
    lag = np.arange(-_MAX_LAG, _MAX_LAG + 1)
    days = np.array(
        [fft.irfft(spectra[:, first, second].T, _WINDOW)[:, lag] for spectra in _daily_spectra(random)]
    )
    data = correlations.build(
        days.mean(axis=0),
        lag,
        [(ids[a], ids[b]) for a, b in zip(first, second, strict=True)],
        dict(zip(ids, _STATIONS, strict=True)),
        synthetic=1,
        credit=credit_after("Brzak et al. (2009)"),
        history=f"Generated from seed {_SEED}.",
        true_answer=(
            f"a main source at {geometry.format_place(*_MAIN, 1)}, a weaker one at "
            f"{geometry.format_place(*_TYRRHENIAN, 1)} that leads on {len(_STORM_DAYS)} of {_DAYS} days, "
            f"and {_VELOCITY} km/s"
        ),
        true_places=json.dumps([_MAIN, _TYRRHENIAN]),
    )
    data["substack"] = (("time", "pair", "lag"), days.astype(np.float32))
    data["windows"] = ("pair", np.full(len(first), _DAYS * _WINDOWS_A_DAY))
    data["days"] = ("pair", np.full(len(first), _DAYS))
    time = (np.datetime64("2004-08-01") + np.arange(_DAYS)).astype("datetime64[ns]")
    return correlations.completed(data.assign_coords(time=time))


def _daily_spectra(random: np.random.Generator) -> list[np.ndarray]:
    """For each day, cross-spectra on (frequency, station, station), up to the end of the microseisms."""
    frequency = fft.rfftfreq(_WINDOW)
    frequency = frequency[frequency < 0.3]
    primary, secondary = (
        np.exp(-0.5 * ((frequency - f) / width) ** 2) for f, width in ((0.08, 0.022), (0.16, 0.04))
    )
    oceans = geometry.destination(40.2, 16.0, random.uniform(0, 360, 120), random.uniform(700, 1500, 120))
    main, tyrrhenian = (
        _covariance(frequency, *place) * primary[:, None, None] for place in (_MAIN, _TYRRHENIAN)
    )
    ambient = _covariance(frequency, *oceans) * (primary + 0.5 * secondary)[:, None, None]
    site_noise = np.diag(random.lognormal(0.9, 0.6, len(_STATIONS)))
    local = site_noise * (primary + secondary + 0.02 * np.cos(frequency / 0.3 * np.pi / 2))[:, None, None]
    days = []
    for day in range(_DAYS):
        storm = day in _STORM_DAYS
        power = random.lognormal(0, 0.25, 2) * ((0.5, 1.2) if storm else (1.0, 0.3))
        mixing = np.linalg.cholesky(power[0] * main + power[1] * tyrrhenian + 1.5 * ambient + local)
        draws = random.standard_normal((len(frequency), len(_STATIONS), 2 * _WINDOWS_A_DAY)).view(complex)
        windows = mixing @ draws
        days.append(windows.conj() @ windows.transpose(0, 2, 1) / (2 * _WINDOWS_A_DAY))
    return days


def _covariance(
    frequency: np.ndarray, latitude: np.ndarray | float, longitude: np.ndarray | float
) -> np.ndarray:
    """Of the stations' spectra under uncorrelated sources, with a mean power of 1 at each frequency."""
    stations = np.array(_STATIONS)
    distance = geometry.distance_azimuth(stations[:, :1], stations[:, 1:], latitude, longitude)[0]
    green = np.exp(-(2j + 1 / _Q) * np.pi * frequency[:, None, None] * distance / _VELOCITY) / np.sqrt(
        distance
    )
    covariance = green @ green.conj().transpose(0, 2, 1)
    return covariance * len(stations) / np.trace(covariance, axis1=1, axis2=2).real[:, None, None]
