"""How often `find_arrivals` names a false reflection, finds a true one, and holds the truth in its errors.

    python benchmarks/calibrate_beams.py [SCENES [FIRST_SEED]]

The scenes are cross-spectra in closed form, and use nothing of the analysis. The thresholds were set on
seeds below 1,000.
"""

import itertools
import sys
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import xarray as xr
from pyproj import Geod
from report import heading, verdict
from scipy import special

from noisescope.analysis import find_arrivals
from noisescope.data_catalog import from_arrays

GEOD = Geod(ellps="WGS84")
RATE = 6  # samples in a period
DIFFUSE_WAVES = 48
BEAM = ("source_slowness", "source_azimuth", "receiver_slowness", "receiver_backazimuth")


@dataclass(frozen=True)
class TrueWave:
    """A wave from the source array to the receiver array, or back if `lag` is negative."""

    kind: str
    lag: float
    source_azimuth: float
    receiver_backazimuth: float


@dataclass(frozen=True)
class ArrayScene:
    """Correlations between the arrays `A.*` and `B.*`, and what was put into them."""

    data: xr.Dataset
    frequency: float
    velocity: float
    dispersion: float
    """The phase velocity goes as frequency to minus this power."""
    waves: list[TrueWave]
    flipped: set[str]

    def slowness(self, frequency: float) -> float:
        return (frequency / self.frequency) ** self.dispersion / self.velocity

    def arrivals(self) -> xr.Dataset:
        return find_arrivals(self.data, "A.*", "B.*", band=(0.6 * self.frequency, 1.6 * self.frequency))


def layout(random: np.random.Generator) -> np.ndarray:
    """A grid, a ring, a cross or a scatter of 6 to 25 stations, in wavelengths as east + i north."""
    count = int(random.integers(6, 26))
    shape = random.choice(["grid", "ring", "cross", "scatter"])
    if shape == "grid":
        side = round(count**0.5 + 0.2)
        places = np.array([complex(*node) for node in itertools.product(range(side), repeat=2)])
    elif shape == "ring":
        places = np.append(np.exp(2j * np.pi * np.arange(count - 1) / (count - 1)), 0)
    elif shape == "cross":
        places = np.array([(1 + number // 4) * 1j**number for number in range(count)])
    else:
        places = random.uniform(-1, 1, (count, 2)) @ (1, 1j)
    places = (places - places.mean()) * np.exp(2j * np.pi * random.random())
    return places / np.abs(places).max() * random.uniform(0.5, 1.3)


class Wavefield:
    """Cross-spectra on (pair, frequency) between two random arrays, in wavelengths and periods."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.dispersion = random.uniform(0, 0.3)
        self.apart = random.uniform(7, 14) * np.exp(2j * np.pi * random.random())
        self.sources = layout(random)
        self.receivers = self.apart + layout(random)
        self.places = np.append(self.sources, self.receivers)
        count = len(self.sources)
        pairs = np.array(list(itertools.product(range(count), range(count, len(self.places)))))
        self.start, self.end = pairs[random.random(len(pairs)) > random.uniform(0, 0.3)].T
        self.direct_time = (1 + self.dispersion) * abs(self.apart)
        self.half = round(RATE * 3 * self.direct_time)
        self.frequency = np.fft.rfftfreq(4 * self.half, 1 / RATE)[1:]
        self.wavenumber = 2 * np.pi * self.frequency ** (1 + self.dispersion)
        self.wavelet = np.exp(-0.5 * (np.log(self.frequency) / random.uniform(0.25, 0.4)) ** 2)
        self.roughness = random.uniform(0, 0.05)

    def traces(self, spectra: np.ndarray) -> np.ndarray:
        whole = self._in_time(spectra * self.wavelet)
        return np.roll(whole, self.half, axis=1)[:, : 2 * self.half + 1]

    def direct(self) -> np.ndarray:
        """Isotropic noise gives J0, the sum of a wave each way. One side is weakened, as in real noise."""
        forward = self._outgoing(np.abs(self.places[self.end] - self.places[self.start]))
        return forward + self.random.uniform(0.3, 1) * forward.conj()

    def reflector(self) -> complex:
        """A point on an ellipse about the arrays, 40° to 140° round from its long axis."""
        stretch = self.random.uniform(1.3, 1.9)
        angle = np.radians(self.random.uniform(40, 140)) * self.random.choice([-1, 1])
        return self.apart / 2 * (1 + stretch * np.cos(angle) + 1j * np.sqrt(stretch**2 - 1) * np.sin(angle))

    def reflection(self, point: complex) -> np.ndarray:
        path = np.abs(point - self.places[self.start]) + np.abs(point - self.places[self.end])
        return self.random.uniform(0.3, 0.6) * self._outgoing(path)

    def storm(self) -> np.ndarray:
        """A plane wave at least 50° off the path, of up to 1.2 times the direct wave's size."""
        turn = np.radians(self.random.uniform(50, 130) + self.random.choice([0, 180]))
        towards = self.apart / abs(self.apart) * np.exp(1j * turn)
        ahead = np.real((self.places[self.end] - self.places[self.start]) / towards)
        size = self.random.uniform(0.3, 1.2) / (np.pi * np.sqrt(abs(self.apart)))
        return size * np.exp(-1j * ahead[:, None] * self.wavenumber)

    def coda(self) -> np.ndarray:
        """It follows the direct wave, and starts at up to a fifth of its peak."""
        waves = self._in_time(self._diffuse())
        lapse = np.abs(np.fft.fftfreq(4 * self.half, RATE / (4 * self.half))) / self.direct_time
        level = self.random.uniform(0, 0.2) / self.traces(self._independent()).std()
        return level * np.fft.rfft(waves * np.exp(1 - lapse) * (lapse > 1))[:, 1:]

    def noise(self) -> np.ndarray:
        """Half is new in each pair. The rest is what a finite record leaves of the wavefield."""
        noise = self._diffuse() + self._independent()
        return noise / self.traces(noise).std() / 10 ** self.random.uniform(0.5, 1.5)

    def stations(self) -> tuple[np.ndarray, np.ndarray]:
        """What their delays, gains and polarities multiply the spectra by, and which are flipped."""
        random, count = self.random, len(self.places)
        delays = random.normal(0, random.uniform(0, 0.15), count)
        if random.random() < 0.15:
            delays[random.integers(count)] += random.uniform(-3, 3)  # a bad clock
        gains = random.lognormal(0, 0.3, count)
        flipped = random.choice(count, random.choice([0, 0, 1, 2]), replace=False)
        gains[flipped] *= -1
        response = gains[:, None] * np.exp(-2j * np.pi * self.frequency * delays[:, None])
        return response[self.start].conj() * response[self.end], flipped

    def _outgoing(self, path: np.ndarray) -> np.ndarray:
        """With delays of this wave's own at each station, as from uneven ground."""
        own = self.random.normal(0, self.roughness, len(self.places))
        phase = (path + own[self.start] + own[self.end])[:, None] * self.wavenumber
        return (special.j0(phase) - 1j * special.y0(phase)) * np.sqrt(path / abs(self.apart))[:, None]

    def _diffuse(self) -> np.ndarray:
        """Random waves that leave and arrive in any direction, with the power of `_independent`."""
        headings = np.exp(2j * np.pi * self.random.random((2, DIFFUSE_WAVES, 1)))
        leaving = np.exp(1j * np.real(self.sources / headings[0])[..., None] * self.wavenumber)
        arriving = np.exp(-1j * np.real(self.receivers / headings[1])[..., None] * self.wavenumber)
        leaving *= self._gaussian(DIFFUSE_WAVES, 1, len(self.frequency)) / np.sqrt(DIFFUSE_WAVES)
        return (leaving.T @ arriving.transpose(2, 0, 1))[:, self.start, self.end - len(self.sources)].T

    def _independent(self) -> np.ndarray:
        return self._gaussian(len(self.start), len(self.frequency))

    def _gaussian(self, *shape: int) -> np.ndarray:
        return self.random.normal(size=(*shape, 2)) @ (1, 1j)

    def _in_time(self, spectra: np.ndarray) -> np.ndarray:
        return np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))), 4 * self.half)


@dataclass(frozen=True)
class Site:
    """Where a wavefield lies on the globe, and its wavelength in km."""

    longitude: float
    latitude: float
    wavelength: float

    def place(self, point: complex) -> tuple[float, float]:
        """Latitude and longitude."""
        azimuth = 90 - np.angle(point, deg=True)
        return GEOD.fwd(self.longitude, self.latitude, azimuth, 1e3 * self.wavelength * abs(point))[1::-1]

    def azimuth(self, point: complex, towards: complex) -> float:
        here, there = self.place(point), self.place(point + 1e-3 * towards)
        return GEOD.inv(*here[::-1], *there[::-1])[0] % 360


def random_scene(seed: int, reflector: bool = False, signal: bool = True) -> ArrayScene:
    random = np.random.default_rng([seed, reflector, signal])
    wavelength = 10 ** random.uniform(-1.3, 1.3)  # km
    field = Wavefield(random)
    apart = field.apart
    spectra = field.direct()
    rays = [("direct", abs(apart), apart, -apart), ("direct", -abs(apart), -apart, apart)]
    if reflector:
        point = field.reflector()
        spectra += field.reflection(point)
        rays.append(("reflected", abs(point) + abs(point - apart), point, point - apart))
    if random.random() < 0.5:
        spectra += field.storm()
    spectra /= np.median(np.abs(field.traces(spectra)).max(axis=1))
    spectra = signal * (spectra + field.coda()) + field.noise()
    response, flipped = field.stations()

    site = Site(random.uniform(-180, 180), random.uniform(-60, 60), wavelength)
    velocity = float(np.interp(np.log10(wavelength), [-1.3, 1.3], [0.3, 3.2]))
    period = wavelength / velocity
    ids = [f"A.{n:02}" for n in range(len(field.sources))] + [
        f"B.{n:02}" for n in range(len(field.receivers))
    ]
    data = from_arrays(
        field.traces(spectra * response),
        np.arange(-field.half, field.half + 1) * period / RATE,
        [(ids[first], ids[second]) for first, second in zip(field.start, field.end, strict=True)],
        dict(zip(ids, map(site.place, field.places), strict=True)),
    )
    group_period = (1 + field.dispersion) * period
    waves = [
        TrueWave(kind, path * group_period, site.azimuth(0, leaves), site.azimuth(apart, comes_from))
        for kind, path, leaves, comes_from in rays
    ]
    return ArrayScene(data, 1 / period, velocity, field.dispersion, waves, {ids[n] for n in flipped})


def judge(scene: ArrayScene, found: xr.Dataset) -> dict[str, list[bool]]:
    """The scene's trials, by what they count towards. An arrival is known by its lag alone."""
    trials = defaultdict(list)
    rows = found.to_dataframe()
    is_false = rows["kind"] == "reflected"
    for wave in scene.waves:
        near = rows[(rows["lag"] - wave.lag).abs() < 1.5 / scene.frequency + 0.03 * abs(wave.lag)]
        trials[f"{wave.kind} found"].append(bool((near["kind"] == wave.kind).any()))
        if wave.kind == "reflected":
            is_false[near.index] = False
        if near.empty:
            continue
        row = near.iloc[0]
        for name in BEAM:
            quantity = "slowness" if "slowness" in name else "azimuth"
            if quantity == "slowness":
                miss = abs(row[name] - scene.slowness(row["frequency"]))
            else:
                miss = abs((row[name] - getattr(wave, name) + 180) % 360 - 180)
            error = row[f"{name}_error"]
            trials["error given"].append(bool(np.isfinite(error)))
            if np.isfinite(error):
                trials[f"{wave.kind} {quantity} held"].append(bool(miss <= error))
    trials["false reflection"].append(bool(is_false.any()))
    named = set(found.attrs["flipped"].split())
    trials["flip named"] += [station in named for station in scene.flipped]
    trials["false flip"].append(bool(named - scene.flipped))
    return trials


TARGETS = {
    "false reflection": ("scenes with a false reflection", 0, 2),
    "noise claimed": ("scenes of noise alone with an arrival", 0, 2),
    "reflected found": ("true reflections found", 85, 100),
    "direct found": ("direct waves found", 90, 100),
    "direct slowness held": ("direct slownesses within their error", 90, 100),
    "direct azimuth held": ("direct azimuths within their error", 90, 100),
    "reflected slowness held": ("reflected slownesses within their error", 90, 100),
    "reflected azimuth held": ("reflected azimuths within their error", 90, 100),
    "error given": ("values that have an error", 90, 100),
    "flip named": ("flipped sensors named", 80, 100),
    "false flip": ("scenes with a sound sensor named as flipped", 0, 5),
}
"""What each count is, and the least and greatest percentage that passes."""


def calibrate(scenes: int = 200, first_seed: int = 1000) -> bool:
    trials = defaultdict(list)
    for seed in range(first_seed, first_seed + scenes):
        for reflector in (False, True):
            scene = random_scene(seed, reflector)
            for name, outcomes in judge(scene, scene.arrivals()).items():
                trials[name] += outcomes
        kinds = random_scene(seed, signal=False).arrivals()["kind"].values
        trials["noise claimed"].append(list(kinds) != ["none"])
    heading(f"{scenes} scenes each with a reflector, without one, and of noise alone")
    met = []
    for name, (claim, least, most) in TARGETS.items():
        share = 100 * float(np.mean(trials[name]))
        counted = f"{claim}, % of {len(trials[name])}"
        met.append(verdict(counted, share, least <= share <= most, f"{least} to {most}"))
    return all(met)


if __name__ == "__main__":
    sys.exit(not calibrate(*map(int, sys.argv[1:])))
