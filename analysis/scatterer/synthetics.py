"""Synthetic correlations for a dataset's stations, by either engine."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from .. import checks, correlations, filtering, geometry
from ..checks import InputError
from ..correlations import is_one_sided, sample_interval, station_index, station_indices
from ..geometry import Place
from ..labels import described, labels
from ..selection import between_stations
from .bodies import Structure, as_field, describe, round_body
from .finite_difference import ring_field
from .noise import ring_weights
from .observed import Observed
from .ring import Ring, SeriesModel, Waves, ricker_power, waveforms

ENGINES = ("series", "finite-difference")
Strength = xr.Dataset | xr.DataArray | None

_STATIONARY = {
    "1a": "direct",
    "1b": "direct",
    "2a": "coda",
    "2b": "precursor",
    "3a": "coda",
    "3b": "precursor",
}


def scatterer_correlations(
    data: xr.Dataset,
    latitude: float,
    longitude: float,
    structure: Structure,
    *,
    pairs: Sequence[tuple[str, str]] | None = None,
    strength: Strength = None,
    period: float | None = None,
    phase_velocity: float | None = None,
    group_velocity: float | None = None,
    band: Sequence[float] | None = None,
    radius: float | None = None,
    engine: str | None = None,
    spacing: float | None = None,
    time_step: float | None = None,
) -> xr.Dataset:
    """The correlations that a ring of uncorrelated sources around a scatterer gives, on the data's lags.

    Parameters
    ----------
    structure
        A `Body`, a list of them, or phase velocities in km/s on (north, east), in km from the place.
    pairs
        (source, receiver) ids. By default the data's own, without autocorrelations.
    strength
        From `noise_strength`, or a DataArray on `azimuth`; its square weights the sources. None is uniform.
    period
        Of a Ricker source, in s. The traces are then not read, and the velocities default to 3 km/s.
        If left out, the spectrum and both velocities are those of the data's direct waves in `band`.
    phase_velocity, group_velocity
        Of the background at the central period, in km/s. The attribute `phase_velocity_origin` says
        whether the first was "given", "measured" or "assumed".
    radius
        Of the ring in km; the paper's is 800. By default the waves are plane.
    engine
        `"series"` is exact, and the default for one round body. `"finite-difference"` takes any structure,
        at one run a station, with `spacing` (km) and `time_step` (s) chosen for accuracy if left out.
    """
    place = checks.place(latitude, longitude)
    engine = _engine(structure, engine)
    ring, ids = _ring(data, place, structure, pairs, period, phase_velocity, group_velocity, band, radius)
    weights, lag = ring_weights(strength, ring.azimuth), data["lag"].values
    synthesis = ring.synthesis(lag)
    if is_one_sided(data):
        synthesis = (synthesis + ring.synthesis(-lag)) / 2
    if engine == "series" and (body := round_body(structure)):
        spectra = SeriesModel(ring, weights, body.sigma).spectra(body)
    else:
        spectra = ring.stack(ring_field(ring, as_field(structure), spacing, time_step)[0], weights)
    return as_correlations(
        data, ids, waveforms(spectra, synthesis), lag, model_attrs(ring, place, structure, engine)
    )


def source_correlogram(
    data: xr.Dataset,
    latitude: float,
    longitude: float,
    structure: Structure,
    pair: tuple[str, str],
    *,
    strength: Strength = None,
    period: float | None = None,
    phase_velocity: float | None = None,
    group_velocity: float | None = None,
    band: Sequence[float] | None = None,
    radius: float | None = None,
    engine: str | None = None,
    spacing: float | None = None,
    time_step: float | None = None,
) -> xr.Dataset:
    """One pair's correlation for each source of the ring, with the arguments of `scatterer_correlations`.

    Returns the weighted `correlogram` on (azimuth, lag), its mean `stack`, the sources' `strength`, and the
    six stationary points under the paper's names, as `stationary_azimuth` and `stationary_lag` on `point`.
    """
    place = checks.place(latitude, longitude)
    engine = _engine(structure, engine)
    ring, _ = _ring(data, place, structure, [pair], period, phase_velocity, group_velocity, band, radius)
    weights = ring_weights(strength, ring.azimuth)
    if engine == "series" and (body := round_body(structure)):
        field = SeriesModel(ring, weights, body.sigma).field(body)
    else:
        field = ring_field(ring, as_field(structure), spacing, time_step)[0]
    return Correlogram(ring, weights, place, pair).dataset(field, structure, engine)


class Correlogram:
    """Turns the field of a ring of one pair into its correlogram."""

    def __init__(self, ring: Ring, weights: np.ndarray, place: Place, pair: tuple[str, str]) -> None:
        self.ring, self.weights, self._place, self._pair = ring, weights, place, pair
        reach = ring.reach - 2 * ring.waves.extent[2]
        half = min(int(10 * ring.waves.frequency * reach), 1000)
        self.lag = np.linspace(-reach, reach, 2 * half + 1)
        self._synthesis = ring.synthesis(self.lag)
        self.points = stationary_points(ring)

    def traces(self, field: np.ndarray) -> np.ndarray:
        first, second = self.ring.pairs[:, 0]
        cross = field[first].conj() * field[second] * self.weights.astype(np.float32)
        return waveforms(cross.T, self._synthesis)

    def dataset(self, field: np.ndarray, structure: Structure, engine: str) -> xr.Dataset:
        traces, degrees = self.traces(field), described("azimuth of the source", "degrees")
        variables = {
            "correlogram": (("azimuth", "lag"), traces, described("one source's correlation")),
            "stack": ("lag", traces.mean(axis=0), labels("ccf")),
            "strength": ("azimuth", np.sqrt(self.weights), described("noise strength")),
            "stationary_azimuth": ("point", self.points[0], degrees),
            "stationary_lag": ("point", self.points[1], labels("lag")),
        }
        coords = {
            "azimuth": ("azimuth", self.ring.azimuth, degrees),
            "lag": ("lag", self.lag, labels("lag")),
            "point": np.array(list(_STATIONARY), object),
            "arrival": ("point", np.array(list(_STATIONARY.values()), object)),
        }
        attrs = model_attrs(self.ring, self._place, structure, engine)
        return xr.Dataset(variables, coords, attrs | {"source": self._pair[0], "receiver": self._pair[1]})


def stationary_points(ring: Ring) -> tuple[np.ndarray, np.ndarray]:
    """The sources' azimuth, and the lag, of points 1a to 3b of the ring's first pair."""
    first, second = ring.stations.T[ring.pairs[:, 0]]
    apart = float(np.hypot(*(first - second)))
    heading = (first - second) / max(apart, 1e-12)
    along = first @ heading
    chord = -along + np.array([[1], [-1]]) * np.sqrt(along**2 + ring.radius**2 - first @ first)
    sources = np.vstack([first + chord * heading, first, -first, second, -second])
    one, two = ring.distance[ring.pairs[:, 0]]
    paths = np.array([apart, -apart, one + two, two - one, -one - two, two - one])
    return np.degrees(np.arctan2(*sources.T)) % 360, paths / ring.waves.group_velocity


def observed_waves(observed: Observed, phase_velocity: float | None = None) -> Waves:
    """Sources whose direct waves have the data's own band-passed spectrum."""
    frequency, amplitude = observed.direct_spectrum
    # The sum over sources weakens short waves by the root of frequency. The gain ends the window's leakage.
    passed = filtering.gaussian_gain(frequency, observed.band, observed.interval)
    power = amplitude * np.sqrt(frequency) * np.minimum(30 * passed, 1)
    velocity, origin = observed.resolve_phase_velocity(phase_velocity)
    return Waves(
        velocity,
        observed.velocity,
        observed.frequency,
        lambda f: np.interp(f, frequency, power, 0, 0),
        origin,
    )


def ring_for(
    data: xr.Dataset,
    place: Place,
    ends: np.ndarray,
    waves: Waves,
    radius: float | None = None,
    size: float = 0,
) -> Ring:
    """`ends` are indices along the data's `station`, on (2, pair)."""
    used, pairs = np.unique(ends, return_inverse=True)
    stations = geometry.east_north(place, data["latitude"].values[used], data["longitude"].values[used])
    return Ring(stations, pairs.reshape(ends.shape), waves, radius, size)


def pair_ends(data: xr.Dataset, pairs: Sequence[tuple[str, str]]) -> np.ndarray:
    if not len(pairs) or any(isinstance(pair, str) or len(pair) != 2 or pair[0] == pair[1] for pair in pairs):
        raise InputError("Each pair must be the ids of two different stations.")
    return np.array([[station_index(data, station) for station in pair] for pair in pairs]).T


def as_correlations(
    data: xr.Dataset,
    pairs: Sequence[tuple[str, str]],
    traces: np.ndarray,
    lag: np.ndarray,
    attrs: dict[str, Any],
) -> xr.Dataset:
    used = {station for pair in pairs for station in pair}
    columns = zip(
        *(data[name].values for name in ("station", "latitude", "longitude", "elevation")), strict=True
    )
    stations = {name: position for name, *position in columns if name in used}
    credit = "Synthetic, made by noisescope's scatterer model"
    return correlations.build(traces, lag, pairs, stations, credit=credit, **attrs)


def _engine(structure: Structure, engine: str | None) -> str:
    is_round = round_body(structure) is not None
    if engine is None:
        return ENGINES[0 if is_round else 1]
    if checks.one_of("engine", engine, ENGINES) == "series" and not is_round:
        raise InputError("The series solves one round body at the place. Use the finite-difference engine.")
    return engine


def _ring(
    data: xr.Dataset,
    place: Place,
    structure: Structure,
    pairs: Sequence[tuple[str, str]] | None,
    period: float | None,
    phase_velocity: float | None,
    group_velocity: float | None,
    band: Sequence[float] | None,
    radius: float | None,
) -> tuple[Ring, list[tuple[str, str]]]:
    field = as_field(structure)
    phase_velocity = field.background or phase_velocity
    if period is None:
        waves = observed_waves(Observed(data, band, group_velocity), phase_velocity)
    else:
        waves = _ricker_waves(data, period, phase_velocity, group_velocity, band)
    if pairs is None:
        data = between_stations(data)
    ends = np.array(station_indices(data)) if pairs is None else pair_ends(data, pairs)
    ids = [(source, receiver) for source, receiver in data["station"].values[ends].T]
    size = 0.0 if round_body(structure) else field.size
    return ring_for(data, place, ends, waves, radius, size), ids


def _ricker_waves(
    data: xr.Dataset, period: float, phase: float | None, group: float | None, band: Sequence[float] | None
) -> Waves:
    interval = sample_interval(data)
    power = partial(ricker_power, period=checks.positive("period", period, "s"))
    if period < 4 * interval:
        raise InputError(
            f"Samples {interval:g} s apart cannot hold a Ricker wavelet of {period:g} s. "
            f"Use a period of {4 * interval:g} s or more."
        )
    corners = None if band is None else filtering.check_band(band, interval, data.sizes["lag"])

    def filtered(frequency: np.ndarray) -> np.ndarray:
        gain = filtering.gaussian_gain(frequency, corners, interval) if corners else 1
        return power(frequency) * gain * (frequency < 0.5 / interval)

    origin = "assumed" if phase is None else "given"
    phase = 3.0 if phase is None else phase
    return Waves(phase, phase if group is None else group, 1 / period, filtered, origin)


def model_attrs(ring: Ring, place: Place, structure: Structure, engine: str) -> dict[str, Any]:
    waves = ring.waves
    return structure_attrs(structure, engine) | {
        "synthetic": 1,
        "scatterer_latitude": place[0],
        "scatterer_longitude": place[1],
        "phase_velocity": waves.phase_velocity,
        "phase_velocity_origin": waves.phase_velocity_origin,
        "group_velocity": waves.group_velocity,
        "period": 1 / waves.frequency,
        "radius": ring.radius,
    }


def structure_attrs(structure: Structure, engine: str) -> dict[str, Any]:
    history = f"Modelled by the {engine} engine for {describe(structure)}."
    return {"engine": engine, "structure": describe(structure), "history": history}
