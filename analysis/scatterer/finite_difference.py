"""The finite-difference engine, for any velocity field.

By reciprocity one run from a station gives its record of every source. The grid holds only the stations and
the scatterer: the wave is recorded on a circle around them, and carried out to the ring as cylindrical waves.
"""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from scipy import fft, sparse

from .. import checks
from ..checks import InputError
from ..labels import described
from ..threads import Progress, no_progress, part_of
from .bessel import hankel
from .bodies import Field, Structure, as_field, describe
from .ring import Ring
from .series import lagrange_weights
from .stencil import LAYER, STABLE_COURANT, Membrane

MAX_NODES = 4000
"""Along a side."""
MAX_UPDATES = 3 * 10**11
"""Of nodes × time steps × runs."""

_NODES_A_WAVELENGTH = 8  # of the shortest wave, in the slowest rock
_FEWEST_NODES_A_WAVELENGTH = 4
_PHASE_DRIFT = 0.005  # radians, between waves along and across the grid
_COURANT = 0.55
_TOP_OF_RICKER = 2.3  # times its peak frequency, where its amplitude is down to 7%
_PATCH = 6
_QUIET = 1e-3
_SNAPSHOT_NODES = 240


class Simulation:
    """A grid that holds `field` and `points` (km east and north, on (2, n)), for waves up to `highest` Hz."""

    def __init__(
        self,
        field: Field,
        points: np.ndarray,
        velocity: float,
        highest: float,
        spacing: float | None = None,
        time_step: float | None = None,
        runs: int = 1,
    ) -> None:
        self.velocity, self.peak_frequency = velocity, highest / _TOP_OF_RICKER
        held = np.hstack([field.outline, points])
        self.centre = (held.min(axis=1) + held.max(axis=1)) / 2
        # The circle stands clear of the sources, whose near field needs more orders than it records.
        self.circle = float(np.hypot(*(held - self.centre[:, None])).max()) + 1.5 * velocity / highest
        self.spacing = _spacing(spacing, field, velocity / highest, 2 * self.circle)
        self.time_step = _time_step(time_step, self.spacing / (velocity * field.highest))
        half = math.ceil(self.circle / self.spacing) + LAYER + _PATCH
        self._delay = 1.3 / self.peak_frequency
        self.duration = 4 * self.circle / velocity + 2 * self._delay
        self._block = max(2, 2 * int(0.18 / (highest * self.time_step)))
        updates = (2 * half + 1.0) ** 2 * self.duration / self.time_step * runs
        if 2 * half + 1 > MAX_NODES or updates > MAX_UPDATES:
            raise InputError(
                f"The simulation is too large: {checks.counted(runs, 'run')} of {2 * half + 1:,}² nodes and "
                f"{self.duration / self.time_step:,.0f} steps, past the limit of {MAX_NODES:,}² nodes or "
                f"{MAX_UPDATES:.0e} updates. Use fewer or nearer stations, "
                "a larger spacing or longer periods."
            )
        self.east, self.north = self.centre[:, None] + self.spacing * np.arange(-half, half + 1)
        self.ratio = field.ratio(self.east, self.north)

    def wavelet(self, steps: np.ndarray) -> np.ndarray:
        squared = (np.pi * self.peak_frequency * (steps * self.time_step - self._delay)) ** 2
        return np.where(squared < 40, (1 - 2 * squared) * np.exp(-squared), 0)

    def run(self, source: np.ndarray, progress: Progress = no_progress) -> Iterator[tuple[int, np.ndarray]]:
        """The step number and the displacement, every few steps, until the waves have left."""
        membrane = Membrane(self.ratio * self.velocity * self.time_step / self.spacing)
        (column, by_column), (row, by_row) = self._patches(source[:, None])
        patch, expected, loudest = np.outer(by_row, by_column), round(self.duration / self.time_step), 0.0
        for step in range(0, 3 * expected, self._block):
            progress(min(step, expected - 1), expected)
            membrane.advance(
                (int(row[0]), int(column[0])), patch, self.wavelet(step + np.arange(self._block))
            )
            yield step + self._block, membrane.displacement
            level = float(np.abs(membrane.displacement[::4, ::4]).max())
            loudest = max(loudest, level) if step * self.time_step > 2 * self._delay else 0.0
            if level < _QUIET * loudest:
                return

    def sampler(self, points: np.ndarray) -> sparse.csr_array:
        """The matrix that takes the flattened grid to values at `points`."""
        (column, by_column), (row, by_row) = self._patches(points)
        offset, count = np.arange(_PATCH), len(row)
        nodes = (row[:, None] + offset)[..., None] * len(self.east) + (column[:, None] + offset)[:, None]
        weights = (by_row[..., None] * by_column[:, None]).astype(np.float32).ravel()
        return sparse.csr_array(
            (weights, nodes.ravel(), _PATCH**2 * np.arange(count + 1)), (count, self.ratio.size)
        )

    def spectra(self, steps: np.ndarray, records: np.ndarray, wavenumber: np.ndarray) -> np.ndarray:
        """The Green's function on (frequency, point), from `records` on (step, point).

        The grid carries each wavenumber at a slightly wrong frequency. Reading the records there removes all
        of that error but the part that varies with direction, and allows a dispersive background.
        """
        as_differenced = wavenumber * (1 - (wavenumber * self.spacing) ** 4 / 288)
        phase = 2 * np.arcsin(as_differenced * self.velocity * self.time_step / 2)[:, None]
        early = np.arange(math.ceil(3 * self._delay / self.time_step))
        source = np.exp(-1j * phase * early) @ self.wavelet(early)
        return np.exp(-1j * phase * steps) @ records * (self._block / source[:, None])

    def snapshots(self, frames: list[tuple[int, np.ndarray]]) -> xr.Dataset:
        """`frames` hold the displacement as `thinned` leaves it."""
        stride, steps = self._stride, np.array([step for step, _ in frames])
        coords = {
            "time": ("time", steps * self.time_step - self._delay, described("time", "s")),
            "north": ("north", self.north[LAYER:-LAYER:stride], described("north", "km")),
            "east": ("east", self.east[LAYER:-LAYER:stride], described("east", "km")),
        }
        variables = {
            "displacement": (
                ("time", "north", "east"),
                np.array([frame for _, frame in frames]),
                described("displacement"),
            ),
            "velocity": (
                ("north", "east"),
                self.thinned(self.ratio) * self.velocity,
                described("phase velocity", "km/s"),
            ),
        }
        attrs = {"synthetic": 1, "spacing": self.spacing, "time_step": self.time_step}
        return xr.Dataset(variables, coords, attrs | {"period": 1 / self.peak_frequency})

    def thinned(self, values: np.ndarray) -> np.ndarray:
        return values[LAYER : -LAYER : self._stride, LAYER : -LAYER : self._stride].copy()

    @property
    def _stride(self) -> int:
        return math.ceil(len(self.east) / _SNAPSHOT_NODES)

    def _patches(self, points: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        """For east and then north, each point's first node and its weights from there."""
        position = (points - [[self.east[0]], [self.north[0]]]) / self.spacing
        first = position.astype(int) - (_PATCH // 2 - 1)
        return [(node, lagrange_weights(x - node, _PATCH)) for node, x in zip(first, position, strict=True)]


def ring_field(
    ring: Ring,
    field: Field,
    spacing: float | None = None,
    time_step: float | None = None,
    progress: Progress = no_progress,
    film: bool = False,
) -> tuple[np.ndarray, xr.Dataset | None]:
    """The ring's field and, with `film`, the wavefield of the run from the first pair's source."""
    velocity, count = ring.waves.phase_velocity, len(ring.distance)
    highest = ring.wavenumber[-1] * velocity / (2 * np.pi)
    simulation = Simulation(field, ring.stations, velocity, highest, spacing, time_step, count)
    orders = math.ceil(1.1 * ring.wavenumber[-1] * simulation.circle) + 12
    angle = np.linspace(0, 2 * np.pi, fft.next_fast_len(2 * orders + 24), endpoint=False)
    sampler = simulation.sampler(
        simulation.centre[:, None] + simulation.circle * np.array([np.sin(angle), np.cos(angle)])
    )
    on_circle, frames = [], []
    for index, station in enumerate(ring.stations.T):
        steps, records = [], []
        for step, wave in simulation.run(station, part_of(progress, index, count)):
            steps.append(step)
            records.append(sampler @ wave.ravel())
            if film and index == ring.pairs[0, 0]:
                frames.append((step, simulation.thinned(wave)))
        on_circle.append(simulation.spectra(np.array(steps), np.array(records), ring.wavenumber))
    result = _carried_out(ring, simulation, np.array(on_circle), orders)
    return result, simulation.snapshots(frames) if film else None


def simulate_wavefield(
    structure: Structure,
    source: tuple[float, float],
    *,
    velocity: float = 3.0,
    period: float = 6.0,
    spacing: float | None = None,
    time_step: float | None = None,
) -> xr.Dataset:
    """The wave from a Ricker source of `period` s at `source` (km east and north), by finite differences.

    `structure` is a `Body`, a list of them in a background of `velocity` km/s, or velocities on (north,
    east). `spacing` (km) and `time_step` (s) are chosen for accuracy if left out. Returns `displacement`
    on (time, north, east), thinned to at most 240 nodes a side, and the `velocity` on the same nodes.
    """
    field, point = as_field(structure), np.array(checks.numbers("source", source, "east north"))
    highest = _TOP_OF_RICKER / checks.positive("period", period, "s")
    velocity = field.background or checks.velocity(velocity)
    simulation = Simulation(field, point[:, None], velocity, highest, spacing, time_step)
    frames = [(step, simulation.thinned(wave)) for step, wave in simulation.run(point)]
    return simulation.snapshots(frames).assign_attrs(structure=describe(structure), source=point)


def _carried_out(ring: Ring, simulation: Simulation, on_circle: np.ndarray, orders: int) -> np.ndarray:
    """From the Green's function on (station, frequency, point of the circle) to the ring's field."""
    signed, offset = np.arange(-orders, orders + 1), ring.sources - simulation.centre[:, None]
    harmonics = fft.fft(on_circle, norm="forward")[..., signed]
    turned = np.exp(1j * np.arctan2(*offset)[:, None] * signed)
    near = hankel(ring.wavenumber * simulation.circle, orders)[:, np.abs(signed)]
    at_centre = -0.25j * hankel(ring.wavenumber * ring.radius, 0)[:, 0]
    result = np.empty((len(on_circle), len(ring.wavenumber), len(ring.azimuth)), np.complex64)
    for f, wavenumber in enumerate(ring.wavenumber):
        outward = hankel(wavenumber * np.hypot(*offset), orders)[:, np.abs(signed)] * turned
        amplitude = harmonics[:, f] / np.where(near[f] != 0, near[f], np.inf)
        result[:, f] = amplitude @ outward.T / at_centre[f]
    return result


def _spacing(given: float | None, field: Field, wavelength: float, path: float) -> float:
    """`wavelength` is the shortest in the background, and `path` the km that it must keep its phase over."""
    shortest, wavenumber = wavelength * field.lowest, 2 * np.pi / wavelength
    if given is None:
        in_phase = (480 * _PHASE_DRIFT / (wavenumber * path)) ** 0.25 / wavenumber
        return min(shortest / _NODES_A_WAVELENGTH, field.detail, in_phase)
    coarsest = min(shortest / _FEWEST_NODES_A_WAVELENGTH, 2.5 * field.detail)
    if checks.positive("spacing", given, "km") > coarsest:
        raise InputError(
            f"A spacing of {given:g} km is too coarse for this structure and waves as short as "
            f"{shortest:.2g} km. Use {coarsest:.2g} km or less."
        )
    return float(given)


def _time_step(given: float | None, crossing: float) -> float:
    """`crossing` is the seconds that the fastest wave takes over one cell."""
    if given is None:
        return _COURANT * crossing
    if checks.positive("time step", given, "s") >= STABLE_COURANT * crossing:
        raise InputError(
            f"A time step of {given:g} s is unstable: the fastest wave would cross {given / crossing:.2g} "
            f"cells a step, and the limit is {STABLE_COURANT:.2f}. Use {_COURANT * crossing:.2g} s or less."
        )
    return float(given)
