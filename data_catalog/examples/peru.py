"""A synthetic look-alike of the setting of Ma et al. (2013). The stations and the earthquake are invented."""

import json
from itertools import combinations

import numpy as np
import xarray as xr
from scipy import fft

from ...analysis import correlations, geometry
from ...analysis.scatterer.bodies import Body
from ...analysis.scatterer.earthquake import event_records
from ...analysis.scatterer.ring import ricker_power
from ...analysis.scatterer.synthetics import scatterer_correlations
from .credit import credit_after
from .noise import coloured_noise

_SEED = 2013
_PLACE, _BODY = (-16.1, -71.6), Body(5**0.5, 0.5)
_PERIOD, _PHASE_VELOCITY, _GROUP_VELOCITY = 6.0, 3.0, 2.7
_COAST = 220.0  # azimuth
_RING = 3000.0  # km
_MAX_LAG = 500
_SNR = 300.0  # of the strongest direct wave, at 100 km
_EPICENTRE, _DEPTH = (-15.0, -70.3), 210.0
_CREDIT = credit_after("Ma et al. (2013)")


def make() -> xr.Dataset:
    random, stations = np.random.default_rng(_SEED), _stations()
    pairs, lag = list(combinations(stations, 2)), np.arange(-_MAX_LAG, _MAX_LAG + 1)
    azimuth = np.arange(360.0)
    from_coast = np.radians(azimuth - _COAST)
    strength = 0.12 + 0.88 * np.exp(2.2 * (np.cos(from_coast) - 1)) + 0.02 * np.sin(2 * from_coast)
    clean = scatterer_correlations(
        correlations.build(np.zeros((len(pairs), len(lag))), lag, pairs, stations),
        *_PLACE,
        _BODY,
        strength=xr.DataArray(strength, {"azimuth": azimuth}, "azimuth"),
        period=_PERIOD,
        phase_velocity=_PHASE_VELOCITY,
        group_velocity=_GROUP_VELOCITY,
        radius=_RING,
    )
    traces = clean["ccf"].values
    traces = traces / np.max(np.abs(traces).max(axis=1) * np.sqrt(clean["distance"].values / 100))
    site = random.lognormal(0, 0.12, len(stations))[np.array(correlations.station_indices(clean))].prod(
        axis=0
    )
    noise = coloured_noise(random, traces.shape, ricker_power(fft.rfftfreq(len(lag)), _PERIOD) + 0.03)
    return correlations.build(
        traces + noise * site[:, None] / _SNR,
        lag,
        pairs,
        stations,
        synthetic=1,
        credit=_CREDIT,
        history=f"Generated from seed {_SEED}.",
        true_answer=(
            f"a body at {geometry.format_place(*_PLACE, 1)} with sigma {_BODY.sigma:.2f} km "
            f"(sigma² {_BODY.sigma**2:.0f} km²) and contrast {_BODY.contrast}; "
            f"group velocity {_GROUP_VELOCITY} km/s"
        ),
        true_places=json.dumps([_PLACE]),
    )


def earthquake() -> xr.Dataset:
    """P and S along straight rays, and a surface wave that leaves the body as S reaches it."""
    random, stations, time = np.random.default_rng(_SEED + 1), _stations(), np.arange(0, 220, 0.25)
    latitude, longitude = np.array(list(stations.values())).T
    ray, to_body = (
        np.hypot(_DEPTH, geometry.distance_azimuth(*_EPICENTRE, *place)[0])
        for place in ((latitude, longitude), _PLACE)
    )
    from_body = geometry.distance_azimuth(*_PLACE, latitude, longitude)[0]

    def pulse(arrival: np.ndarray, period: float) -> np.ndarray:
        squared = (np.pi * (time - arrival[:, None]) / period) ** 2
        return (1 - 2 * squared) * np.exp(-squared)

    p_wave, s_wave = (
        pulse(ray / v, long) + 1.5 * pulse(ray / v, long / 5) for v, long in ((7.8, 6), (4.4, 12))
    )
    scattered = pulse(to_body / 4.4 + from_body / _PHASE_VELOCITY, 11) / np.sqrt(1 + from_body[:, None] / 18)
    traces = (0.6 * p_wave + s_wave) * to_body / ray[:, None] + 0.45 * scattered
    traces += 0.04 * coloured_noise(random, traces.shape, 1 / (0.15 + fft.rfftfreq(len(time), 0.25)))
    return event_records(
        traces, time, stations, epicentre=_EPICENTRE, time_zero="origin", synthetic=1, credit=_CREDIT
    )


def _stations() -> dict[str, tuple[float, float]]:
    """PE runs inland past the body, and PF on from its end, parallel to the coast. Both are 6 km apart."""
    random = np.random.default_rng(_SEED)
    start = geometry.destination(*geometry.destination(*_PLACE, 130, 9), _COAST, 108)
    across = geometry.destination(*start, _COAST + 180, 6 * np.arange(50))
    along = geometry.destination(across[0][-1], across[1][-1], _COAST + 90, 6 * np.arange(1, 51))
    places = np.round(np.hstack([across, along]).T + random.normal(0, 0.008, (100, 2)), 4)
    ids = [f"SY.{line}{number:02}" for line in ("PE", "PF") for number in range(1, 51)]
    return {name: (latitude, longitude) for name, (latitude, longitude) in zip(ids, places, strict=True)}
