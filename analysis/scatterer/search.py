"""The grid search: envelopes stacked at t2 - t1 and ±(t1 + t2), with the direct wave masked."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .. import geometry
from ..defaults import default_region
from ..grid import DEFAULT_CELLS, Grid, Region, check_region, distance_table, longitude_span, make_grid
from ..migration import kernel
from ..migration.maps import sweep_table
from ..migration.peaks import locate_peak
from ..rounding import round_step
from ..threads import Progress, no_progress
from ..velocities import sweep_within
from .observed import Observed

_REFINEMENT = np.arange(-2, 3) / 5  # of a cell


def search_region(data: xr.Dataset) -> Region:
    return default_region(data, reach=1.25)


def search_sweep(velocity: float) -> tuple[float, float, float]:
    """First, last and step in km/s."""
    return sweep_within(velocity, 0.25)


class Search:
    """Makes maps of one dataset at any velocity. Threads may share one."""

    def __init__(
        self, observed: Observed, region: Sequence[float] | None = None, spacing: float | None = None
    ) -> None:
        self.observed, self.grid = observed, _grid(observed, region, spacing)
        self._stations = observed.data["latitude"].values, observed.data["longitude"].values
        self._distances = distance_table(self.grid, *self._stations)
        # Masked samples count as zero, so noise must too, or the map would show where least is masked.
        # Dividing by the number left instead would favour the velocities that mask most.
        background = np.sqrt(np.pi / 2) * observed.noise[:, None].astype(np.float32)
        hidden = observed.is_direct(observed.lag) | observed.is_body_wave(observed.lag)
        masked = np.where(hidden, 0, observed.envelope - background)
        self._zero = len(observed.lag) // 2
        self._both_sides = kernel.interpolation_table(masked[:, None])
        self._folded = kernel.interpolation_table((masked + masked[:, ::-1])[:, None, self._zero :])

    @property
    def attrs(self) -> dict[str, Any]:
        return self.observed.attrs | self.grid.attrs | {"pairs": len(self.observed.distance)}

    def maps(self, velocity: float) -> np.ndarray:
        """The precursor's map and the coda's, on (2, latitude, longitude)."""
        return self._stacks(self._distances, velocity).reshape(2, *self.grid.shape)

    def peak(self, amplitude: np.ndarray, velocity: float) -> tuple[float, float, float]:
        """Latitude, longitude and value of the highest point in the highest cell of both maps' sum."""
        latitude, longitude, _ = locate_peak(amplitude, self.grid)
        south, north = self.grid.region[2:]
        rows = np.clip(latitude + self.grid.latitude_step * _REFINEMENT, south, north)
        places = [x.ravel() for x in np.meshgrid(rows, longitude + self.grid.longitude_step * _REFINEMENT)]
        distances = geometry.distance_azimuth(*(x[:, None] for x in self._stations), *places)[0]
        values = self._stacks(distances.astype(np.float32), velocity).sum(axis=0)
        best = len(values) // 2 if values.max() == values.min() else values.argmax()
        place = places[0][best], geometry.wrap_longitude(places[1][best])
        return round(float(place[0]), 10), round(float(place[1]), 10), float(values[best])

    def sweep(self, velocities: np.ndarray, progress: Progress = no_progress) -> xr.Dataset:
        peaks = []
        for velocity in velocities:
            progress(len(peaks), len(velocities))
            peaks.append(self.peak(self.maps(velocity).sum(axis=0), velocity))
        result = sweep_table(peaks, velocities).assign_attrs(self.attrs)
        result["amplitude"].attrs["long_name"] = "peak of the stacked envelopes"
        return result

    def by_pair(self, velocity: float, cells: np.ndarray) -> np.ndarray:
        """What each pair adds to the sum of both maps at these flat indices, on (pair, cell)."""
        distances, scale = self._distances[:, cells], 1 / (velocity * self.observed.interval)
        source, receiver = self.observed.ends
        values = np.zeros((len(source), len(cells)), np.float32)
        for table, zero, sign in self._tables:
            kernel.add_each_pair(table, distances, source, receiver, scale, zero, sign, values)
        return values

    @property
    def _tables(self) -> list[tuple[np.ndarray, int, int]]:
        return [(self._both_sides, self._zero, -1), (self._folded, 0, 1)]

    def _stacks(self, distances: np.ndarray, velocity: float) -> np.ndarray:
        scale, (source, receiver) = 1 / (velocity * self.observed.interval), self.observed.ends
        sums = [
            kernel.sum_at_lags(table, distances, source, receiver, scale, zero, sign)[0]
            for table, zero, sign in self._tables
        ]
        return np.array(sums) / np.float32(len(source))


def _grid(observed: Observed, region: Sequence[float] | None, spacing: float | None) -> Grid:
    """By default a third of a wavelength or finer, which is the paper's 0.05 degrees at its periods."""
    region = search_region(observed.data) if region is None else check_region(region)
    if spacing is None:
        width, height = longitude_span(region), region[3] - region[2]
        step = round_step(
            min(observed.wavelength / 3 / geometry.KM_PER_DEGREE * 1.15, min(width, height) / 40)
        )
        spacing = step if width * height / step**2 < DEFAULT_CELLS * math.sqrt(2) else None
    return make_grid(region, spacing, observed.data.sizes["station"])
