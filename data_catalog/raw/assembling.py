"""The dataset that a finished run makes. Its traces are read from the work folder as they are saved."""

import json
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from ...analysis import correlations
from ...analysis.correlating.recipes import DAY
from ...analysis.correlating.stacking import stacked
from .plans import Plan
from .running import DayFiles, Run
from .times import datetimes

_CHUNK_BYTES = 2**23


class Sums:
    """The work folder's sums, by pair."""

    def __init__(self, run: Run) -> None:
        self.run, pairs = run, len(run.plan.pairs)
        self._block, self._row = np.empty(pairs, int), np.empty(pairs, int)
        for block, rows in enumerate(run.blocks):
            self._block[rows], self._row[rows] = block, np.arange(len(rows))
        self.windows = np.zeros(pairs, int)
        self.filled: list[np.ndarray] = []
        """For each day, whether each of its sub-stacks holds anything."""
        for files in run.days:
            self.filled.append(np.zeros(len(run.plan.groups(files.day)[0]), bool))
            for places, counts in self._read(files, np.arange(pairs), "windows"):
                self.windows[places] += counts.sum(axis=1)
                self.filled[-1] |= counts.any(axis=0)

    def stack(self, pairs: np.ndarray) -> np.ndarray:
        recipe = self.run.plan.recipe
        ccf = np.zeros((len(pairs), len(recipe.lag)))
        phase = np.zeros(ccf.shape if recipe.stack == "phase-weighted" else (len(pairs), 0), complex)
        for files in self.run.days:
            for places, sums in self._read(files, pairs):
                ccf[places] += sums["ccf"].sum(axis=1, dtype=float)
                phase[places] += sums["phase"]
        return stacked(ccf, phase, self.windows[pairs], recipe)

    def substacks(self, day: int, pairs: np.ndarray) -> np.ndarray:
        """Linear, on (time, pair, lag), and NaN where a pair has no window."""
        filled = self.filled[day]
        means = np.full((len(pairs), filled.sum(), len(self.run.plan.recipe.lag)), np.nan, np.float32)
        for places, sums in self._read(self.run.days[day], pairs):
            counts = sums["windows"][:, filled, None]
            means[places] = sums["ccf"][:, filled] / np.where(counts, counts, np.nan)
        return means.swapaxes(0, 1)

    def _read(self, files: DayFiles, pairs: np.ndarray, field: str = "") -> Iterator[tuple[np.ndarray, Any]]:
        for block in np.unique(self._block[pairs]):
            if path := files.sums[block]:
                places, stored = np.flatnonzero(self._block[pairs] == block), np.load(path, mmap_mode="r")
                yield places, (stored[field] if field else stored)[self._row[pairs[places]]]


def dataset(sums: Sums, **attrs: Any) -> xr.Dataset:
    """Of the pairs that have any window."""
    plan, recipe = sums.run.plan, sums.run.plan.recipe
    kept, lag = np.flatnonzero(sums.windows), recipe.lag
    stations = [[plan.ends[end].station for end in pair] for pair in plan.pairs[kept]]
    data = correlations.build(
        np.broadcast_to(np.float32(0), (len(kept), len(lag))),
        lag,
        [(source.id, receiver.id) for source, receiver in stations],
        dict(sorted({one.id: one.position for pair in stations for one in pair}.items())),
        component=recipe.component,
        correlation_settings=json.dumps(recipe.settings()),
        **attrs,
    )
    step = max(1, _CHUNK_BYTES // (4 * len(lag) * max(map(len, sums.filled))))
    chunks = [kept[first : first + step] for first in range(0, len(kept), step)]
    widths = tuple(map(len, chunks)), (len(lag),)
    physical = not (recipe.equal_windows or recipe.whiten or recipe.normalisation != "none")
    units = {"units": _units(plan)} if physical else {}
    data["ccf"] = ("pair", "lag"), _lazy(lambda at: sums.stack(chunks[at[0]]), widths), units
    data["windows"] = "pair", sums.windows[kept].astype(np.int32)
    data["days"] = "pair", sums.windows[kept] * recipe.stride / recipe.rate / DAY
    if recipe.substack != "none":
        days = [day for day, filled in enumerate(sums.filled) if filled.any()]
        times = [plan.groups(sums.run.days[day].day)[0][sums.filled[day]] for day in days]
        traces = _lazy(
            lambda at: sums.substacks(days[at[0]], chunks[at[1]]), (tuple(map(len, times)), *widths)
        )
        data["substack"] = ("time", "pair", "lag"), traces, units
        data.coords["time"] = datetimes(np.concatenate(times))
    return correlations.completed(data)


def _units(plan: Plan) -> str:
    """Of correlations that keep their amplitudes."""
    channels = [end.channels[0][0] for end in plan.ends]
    if not all(channel.corrected(plan.recipe) for channel in channels):
        return "counts2"
    if any(channel.is_other_quantity for channel in channels):
        return "(1e-9 of the response's input unit)2"
    return "nm2/s2"


def _lazy(make: Callable[[tuple[int, ...]], np.ndarray], chunks: tuple[tuple[int, ...], ...]) -> Any:
    import dask.array

    def block(block_id: tuple[int, ...] = ()) -> np.ndarray:
        return make(block_id)

    empty = np.empty((0,) * len(chunks), np.float32)
    array = dask.array.map_blocks(block, chunks=chunks, meta=empty, name=f"stack-{uuid.uuid4().hex}")
    return array.rechunk({0: max(chunks[0])})  # Zarr needs chunks of one size
