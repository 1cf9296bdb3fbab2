"""A synthetic look-alike of the setting of Nakata et al. (2016). The stations are invented.

Each pair's arrivals follow its own rays, so the wavefronts are curved, and the surface waves are dispersed.
"""

from itertools import combinations, product

import numpy as np
import xarray as xr
from scipy import fft

from ...analysis import correlations, geometry
from .credit import credit_after
from .noise import coloured_noise

_SEED = 2016
_ORIGIN = (-21.222, 55.708)  # the centre of A
_CENTRES = {"A": (0, 0.0), "B": (210, 2.6), "C": (160, 5.4)}  # azimuth and km
_SPACING = 0.085  # km
_RATE, _MAX_LAG, _DAYS = 32, 10, 6
_PHASE_SLOWNESS, _GROUP_VELOCITY = 0.96, 0.7  # of surface waves at 2 Hz
_RAMPART = (300.0, 1.25)  # the azimuth and km from A of its nearest point
_NOISE_FROM = 90.0
_P_SLOWNESS = 0.2
_P_TIMES = {"AB": 1.3, "AC": 2.0, "BC": 1.7}
_P_SIZES = {"AB": (0.3, 0.15), "AC": (0.06, 0.3), "BC": (0.06, 0.3)}  # at positive and negative lag


def make() -> xr.Dataset:
    random, lag = np.random.default_rng(_SEED), np.arange(-_MAX_LAG * _RATE, _MAX_LAG * _RATE + 1) / _RATE
    grid = (
        np.array([complex(east, north) for north, east in product(range(3, -4, -1), range(-3, 4))]) * _SPACING
    )
    places = {name: km * _towards(azimuth) + grid for name, (azimuth, km) in _CENTRES.items()}
    ids = {
        name: [f"SY.{name}{row}{column}" for row, column in product(range(1, 8), repeat=2)] for name in places
    }
    surface, body = np.concatenate(
        [_waves(a + b, places[a], places[b], lag) for a, b in combinations(places, 2)], 1
    )
    frequency = fft.rfftfreq(len(lag), 1 / _RATE)
    colour = np.exp(-(((frequency - 2) / 1.5) ** 2)) + 0.28 * np.exp(-(((frequency - 8) / 5) ** 4))
    days = np.empty((_DAYS, *surface.shape), np.float32)
    for day, (surf, deep) in enumerate(random.lognormal(0, (0.1, 0.3), (_DAYS, 2))):
        days[day] = surf * surface + deep * body + 0.5 * coloured_noise(random, surface.shape, colour)
    points = np.concatenate(list(places.values()))
    latitude, longitude = geometry.from_east_north(_ORIGIN, points.real, points.imag)
    data = correlations.build(
        days.mean(axis=0),
        lag,
        [pair for a, b in combinations(ids, 2) for pair in product(ids[a], ids[b])],
        dict(
            zip(
                (one for name in ids for one in ids[name]), zip(latitude, longitude, strict=True), strict=True
            )
        ),
        synthetic=1,
        credit=credit_after("Nakata et al. (2016)"),
        history=f"Generated from seed {_SEED}.",
        true_answer=(
            f"at 2 Hz and {_PHASE_SLOWNESS} s/km direct waves, an A–B reflection and noise from the east; "
            f"at 9 Hz and {_P_SLOWNESS} s/km, P"
        ),
    )
    data["substack"] = (("time", "pair", "lag"), days)
    data["days"] = ("pair", np.full(data.sizes["pair"], _DAYS))
    time = (np.datetime64("2014-07-01") + np.arange(_DAYS)).astype("datetime64[ns]")
    return correlations.completed(data.assign_coords(time=time))


def _towards(azimuth: float) -> complex:
    """A unit vector as east + i north."""
    return complex(np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth)))


def _waves(name: str, first: np.ndarray, second: np.ndarray, lag: np.ndarray) -> np.ndarray:
    """The surface waves and the P waves between two arrays, on (2, pair, lag)."""
    start, end = (values.reshape(-1, 1) for values in np.meshgrid(first, second, indexing="ij"))
    distance, normal = np.abs(end - start), _towards(_RAMPART[0])

    def rayleigh(path: np.ndarray) -> np.ndarray:
        envelope = np.exp(-((1.9 * (lag - path / _GROUP_VELOCITY)) ** 2))
        return envelope * np.cos(4 * np.pi * (lag - path * _PHASE_SLOWNESS))

    def p_wave(time: np.ndarray) -> np.ndarray:
        return np.exp(-((7 * (lag - time)) ** 2)) * np.cos(18 * np.pi * (lag - time))

    surface = rayleigh(distance) + 0.35 * rayleigh(-distance)
    surface += 0.6 * rayleigh(np.real((start - end) / _towards(_NOISE_FROM)))
    if name == "AB":
        mirrored = start + 2 * normal * (_RAMPART[1] - np.real(start / normal))
        surface += 0.5 * rayleigh(np.abs(end - mirrored))
    time = _P_TIMES[name] + _P_SLOWNESS * (distance - abs(second.mean() - first.mean()))
    return np.array([surface, _P_SIZES[name][0] * p_wave(time) + _P_SIZES[name][1] * p_wave(-time)])
