"""Random synthetic networks with known answers. Nothing of the analysis makes their traces.

Cross-spectra are in closed form, with travel times on straight rays through a random medium. A scene is
built in periods and wavelengths, and then scaled to its aperture.
"""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import xarray as xr
from pyproj import Geod
from scipy import fft, special

from noisescope.data_catalog import from_arrays

KINDS = ("isotropic", "source", "direction")
"""Diffuse noise alone; with a source half as strong as its direct waves; with more of it from one side."""

_GEOD = Geod(ellps="WGS84")
_INTERVAL = 1 / 6  # periods
_HARMONICS = 12


@dataclass(frozen=True)
class Recipe:
    """What a scene holds. Amplitudes are relative to the median pair's direct wave."""

    stations: int = 16
    aperture: float = 200.0
    """Km."""
    wavelengths: float = 10.0
    """Across the aperture."""
    breadth: float = 1.0
    """North to south, as a share of the aperture."""
    velocity: float = 3.0
    """Of the phase, in km/s."""
    dispersion: float = 0.0
    """The phase velocity falls as this power of frequency."""
    spectral_width: float = 0.35
    heterogeneity: float = 0.0
    """The slowness's standard deviation, as a share of it."""
    diffuse: float = 1.0
    sources: tuple[tuple[float, float, float], ...] = ()
    """East and north in apertures, and amplitude."""
    sector: tuple[float, float, float] | None = None
    """The azimuth and the standard deviation of distant noise in degrees, and its share of all the noise."""
    body_wave: float = 0.0
    bursts: int = 0
    """At each station, unrelated to the others', in a record too short to average them out."""
    coda: float = 0.0
    snr: float = 20.0
    missing: float = 0.0
    """The share of the pairs."""
    clocks: dict[int, float] = field(default_factory=dict)
    """Periods late, by station."""
    flipped: tuple[int, ...] = ()
    centre: tuple[float, float] = (45.0, 10.0)

    @property
    def wavelength(self) -> float:
        return self.aperture / self.wavelengths

    @property
    def period(self) -> float:
        return self.wavelength / self.velocity

    @property
    def group_velocity(self) -> float:
        return self.velocity / (1 + self.dispersion)

    def place(self, east: float, north: float) -> tuple[float, float]:
        """Latitude and longitude, from apertures east and north of the centre."""
        azimuth = np.degrees(np.arctan2(east, north))
        metres = 1000 * self.aperture * np.hypot(east, north)
        longitude, latitude, _ = _GEOD.fwd(self.centre[1], self.centre[0], azimuth, metres)
        return latitude, longitude


def random_recipe(kind: str, seed: int) -> Recipe:
    random = np.random.default_rng([seed, KINDS.index(kind)])

    def log_uniform(least: float, most: float) -> float:
        return float(np.exp(random.uniform(np.log(least), np.log(most))))

    def sometimes(value: float) -> float:
        return value if random.random() < 0.5 else 0.0

    aperture = log_uniform(0.1, 1000)
    stations = round(log_uniform(6, 60))
    late = sometimes(random.choice([-1, 1]) * random.uniform(0.3, 3))
    recipe = Recipe(
        stations=stations,
        aperture=aperture,
        wavelengths=log_uniform(8, 30),
        velocity=np.interp(np.log10(aperture), [-1, 2, 3], [0.2, 3.0, 3.5]) * random.uniform(0.85, 1.15),
        dispersion=random.uniform(0, 0.2),
        spectral_width=random.uniform(0.3, 0.5),
        heterogeneity=0.05,
        body_wave=sometimes(random.uniform(0.3, 1.5)),
        coda=random.uniform(0.05, 0.4),
        snr=log_uniform(10, 60),
        missing=random.uniform(0, 0.3),
        clocks={int(random.integers(stations)): late} if late else {},
        centre=(random.uniform(-70, 70), random.uniform(-180, 180)),
    )
    if kind == "source":
        return replace(recipe, sources=((*random.uniform(-0.4, 0.4, 2), 0.5),))
    if kind == "direction":
        sector = random.uniform(0, 360), log_uniform(2, 70), random.uniform(0.4, 1)
        return replace(recipe, sector=sector)
    return recipe


def correlations(recipe: Recipe, seed: int = 0) -> xr.Dataset:
    return _Scene(recipe, np.random.default_rng([seed, 99])).dataset()


class _Scene:
    """Cross-spectra are on (pair, frequency)."""

    def __init__(self, recipe: Recipe, random: np.random.Generator) -> None:
        self.recipe = recipe
        self.random = random
        self.positions = random.uniform(-0.5, 0.5, (recipe.stations, 2)) * recipe.wavelengths
        self.positions[:, 1] *= recipe.breadth
        ends = np.array(np.triu_indices(recipe.stations, 1))
        ends = ends[:, random.random(ends.shape[1]) >= recipe.missing]
        self.first, self.second = np.where(random.random(ends.shape[1]) < 0.5, ends, ends[::-1])
        self.offsets = self.positions[self.second] - self.positions[self.first]
        half = round(4 * recipe.wavelengths * (1 + recipe.dispersion) / _INTERVAL)
        self.lag = np.arange(-half, half + 1) * _INTERVAL
        self.size = fft.next_fast_len(2 * half + 60, real=True)
        frequency = fft.rfftfreq(self.size, _INTERVAL)
        power = np.exp(-0.5 * (np.log(np.maximum(frequency, 1e-9)) / recipe.spectral_width) ** 2)
        self.kept = power > 5e-3
        self.frequency = frequency[self.kept]
        self.power = power[self.kept]
        self.wavenumber = 2 * np.pi * self.frequency ** (1 + recipe.dispersion)
        # A Gaussian medium whose correlation length is a twentieth to a half of the aperture.
        length = recipe.wavelengths * np.exp(random.uniform(np.log(0.05), np.log(0.5)))
        self.modes = random.normal(0, 1 / length, (2, 40))
        self.phases = random.uniform(0, 2 * np.pi, 40)

    def dataset(self) -> xr.Dataset:
        recipe = self.recipe
        spectra = recipe.diffuse * self._unit(self._distant_noise())
        for east, north, amplitude in recipe.sources:
            place = np.array([east, north]) * recipe.wavelengths
            spectra = spectra + amplitude * self._unit(self._point_source(place))
        if recipe.body_wave:
            slowness = self.random.uniform(0.08, 0.25) * _heading(self.random.uniform(0, 360))
            body_wave = np.exp(-2j * np.pi * np.outer(self.offsets @ slowness, self.frequency))
            spectra = spectra + recipe.body_wave * self._unit(body_wave)
        if recipe.bursts:
            spectra = spectra + self._unit(self._bursts())
        response = np.ones((recipe.stations, len(self.frequency)), complex)
        for station, late in recipe.clocks.items():
            response[station] *= np.exp(-2j * np.pi * self.frequency * late)
        response[list(recipe.flipped)] *= -1
        traces = self._traces(spectra * self._cross(response)) + self._codas() + self._noise()
        traces *= self.random.lognormal(0, 0.5, (len(traces), 1))
        names = [f"SY.S{number:02}" for number in range(recipe.stations)]
        places = [recipe.place(*position / recipe.wavelengths) for position in self.positions]
        pairs = [(names[a], names[b]) for a, b in zip(self.first, self.second, strict=True)]
        data = from_arrays(traces, self.lag * recipe.period, pairs, dict(zip(names, places, strict=True)))
        return data.assign_attrs(synthetic=1)

    def _path(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The length of each straight ray, weighted by the medium's slowness."""
        middle = (start + end) / 2 @ self.modes + self.phases
        along = np.cos(middle) * np.sinc((end - start) @ self.modes / (2 * np.pi))
        anomaly = self.recipe.heterogeneity * along.sum(axis=-1) * np.sqrt(2 / len(self.phases))
        return np.linalg.norm(end - start, axis=-1) * (1 + anomaly)

    def _distant_noise(self) -> np.ndarray:
        phase = np.outer(self._path(self.positions[self.first], self.positions[self.second]), self.wavenumber)
        isotropic = special.j0(phase) + 0j
        if self.recipe.sector is None:
            return isotropic
        azimuth, spread, share = self.recipe.sector
        sector = self._narrow_sector(azimuth, spread) if spread < 15 else self._harmonics(phase)
        return (1 - share) * isotropic + share * sector

    def _harmonics(self, phase: np.ndarray) -> np.ndarray:
        """A wrapped Gaussian of plane waves, by the Jacobi-Anger expansion."""
        azimuth, spread, _ = np.radians(self.recipe.sector)
        turn = np.arctan2(*self.offsets.T) - azimuth
        total = special.j0(phase) + 0j
        for order in range(1, _HARMONICS):
            weight = 2 * 1j**order * np.exp(-0.5 * (order * spread) ** 2) * np.cos(order * turn)
            total += weight[:, None] * np.interp(phase, *_bessel(order))
        return total

    def _narrow_sector(self, azimuth: float, spread: float) -> np.ndarray:
        """Plane waves that enter the medium an aperture from the centre."""
        turns = np.linspace(-3, 3, 2 * round(spread * self.recipe.wavelengths / 2) + 5)
        weights = np.exp(-0.5 * turns**2)
        waves = []
        for towards in _heading(azimuth + spread * turns):
            start = self.positions + np.outer(self.recipe.wavelengths - self.positions @ towards, towards)
            waves.append(np.exp(-1j * np.outer(self.wavenumber, self._path(start, self.positions))))
        field = np.stack(waves, axis=-1) * np.sqrt(weights / weights.sum())
        return (field.conj() @ field.transpose(0, 2, 1))[:, self.first, self.second].T

    def _point_source(self, place: np.ndarray) -> np.ndarray:
        path = self._path(place, self.positions)[:, None]
        return self._cross(np.exp(-1j * path * self.wavenumber) / np.sqrt(np.maximum(path, 0.5)))

    def _bursts(self) -> np.ndarray:
        shape = self.recipe.stations, self.recipe.bursts, 1
        times = self.random.uniform(0, 2 * self.recipe.wavelengths, shape)
        sizes = self.random.lognormal(0, 0.5, shape) * np.exp(2j * np.pi * self.random.random(shape))
        return self._cross(np.sum(sizes * np.exp(-2j * np.pi * times * self.frequency), axis=1))

    def _codas(self) -> np.ndarray:
        """Scattered waves after the direct ones, partly alike on the two sides."""
        own, shared = self._speckle(), self._speckle()
        after = np.abs(self.lag) - np.hypot(*self.offsets.T)[:, None] * (1 + self.recipe.dispersion)
        decay = np.clip(after, 0, 1) * np.exp(-after.clip(0) / (0.7 * self.recipe.wavelengths))
        return self.recipe.coda * decay * (np.sqrt(0.5) * own + 0.5 * (shared + shared[:, ::-1]))

    def _noise(self) -> np.ndarray:
        """What a finite stack leaves: half is each pair's own, and half is shared through its stations."""
        headings = _heading(self.random.uniform(0, 360, 24))
        waves = np.exp(-1j * self.wavenumber[:, None, None] * (self.positions @ headings.T))
        weights = self.random.normal(size=(2, len(self.frequency), 24, 3, 2)) @ (1, 1j)
        one, other = waves @ weights
        products = one.conj() @ other.transpose(0, 2, 1)
        shared = self._traces((products + products.conj().transpose(0, 2, 1))[:, self.first, self.second].T)
        return (shared / shared.std() + self._speckle()) * np.sqrt(0.5) / self.recipe.snr

    def _speckle(self) -> np.ndarray:
        traces = self._traces(self.random.normal(size=(len(self.first), len(self.frequency), 2)) @ (1, 1j))
        return traces / traces.std()

    def _cross(self, field: np.ndarray) -> np.ndarray:
        return field[self.first].conj() * field[self.second]

    def _traces(self, spectra: np.ndarray) -> np.ndarray:
        full = np.zeros((len(spectra), len(self.kept)), np.complex64)
        full[:, self.kept] = spectra * self.power
        return np.roll(fft.irfft(full, self.size), len(self.lag) // 2, axis=1)[:, : len(self.lag)]

    def _unit(self, spectra: np.ndarray) -> np.ndarray:
        return spectra / np.median(np.abs(self._traces(spectra)).max(axis=1))


def _heading(azimuth: np.ndarray | float) -> np.ndarray:
    return np.stack([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))], axis=-1)


@cache
def _bessel(order: int) -> tuple[np.ndarray, np.ndarray]:
    argument = np.arange(0, 1500, 0.2)
    return argument, special.jv(order, argument)
