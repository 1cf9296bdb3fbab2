"""One station's windows of one day: from the files to spectra, with an outcome for each window."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...analysis.correlating import steps
from ...analysis.correlating.instruments import correction
from ...analysis.correlating.outcomes import Outcome
from ...analysis.correlating.recipes import Recipe
from ...analysis.correlating.segments import on_grid
from ...analysis.correlating.windows import Coverage, Schedule
from . import files
from .sensors import Sensor, Setup

_SAMPLES_AT_ONCE = 2**22  # as recorded, or as transformed, whichever is more
_MARGIN = 40  # output samples, for the resampling filter


@dataclass(frozen=True, eq=False)
class StationDay:
    """All that a worker needs to turn one motion of one station into a day's spectra."""

    station: str
    motion: str
    schedule: Schedule
    windows: np.ndarray
    sensors: tuple[Sensor, ...]
    """Best first. A window that one cannot give goes to the next."""
    earthquakes: tuple[tuple[float, float], ...]
    keeps_echoes: bool = False

    @property
    def recipe(self) -> Recipe:
        return self.schedule.recipe

    @cached_property
    def key(self) -> str:
        """Of everything but the recipe that the result depends on. Moving the files does not change it."""
        digest = hashlib.sha256(
            repr((self.station, self.motion, self.schedule.origin, self.earthquakes)).encode()
        )
        digest.update(self.windows.tobytes())
        if self.keeps_echoes:
            digest.update(b"not whitened")
        for sensor in self.sensors:
            digest.update(
                repr([[span._replace(path="") for span in spans] for spans in sensor.spans]).encode()
            )
            for setup in sensor.setups:
                held = Coverage(setup.intervals)
                digest.update(held.starts.tobytes() + held.ends.tobytes())
                for one in setup.instruments:
                    digest.update(repr((one.azimuth, one.dip)).encode())
                    digest.update(one.response.values.astype(np.complex64).tobytes() if one.response else b"")
        return digest.hexdigest()[:24]


def prepared(
    day: StationDay, outcomes: np.ndarray, *, inspect: bool = False
) -> Iterator[tuple[np.ndarray, steps.Processed]]:
    """Some windows at a time, by their places in `day.windows`. Fills `outcomes` as it goes.

    Windows that only their kurtosis rules out are given too.
    """
    recipe, starts = day.recipe, day.schedule.starts(day.windows)
    outcomes[:] = Outcome.NO_DATA
    outcomes[Coverage(day.earthquakes).seconds_within(starts, recipe.window) > 0] = Outcome.EARTHQUAKE
    pending = outcomes == Outcome.NO_DATA
    for sensor in day.sensors:
        reached = sensor.coverage().seconds_within(starts, recipe.window) > 0
        for batch in _batches(day, sensor, np.flatnonzero(pending & reached)):
            values, state = resampled(day, sensor, day.windows[batch])
            firsts = (day.windows[batch] - day.windows[batch[0]]) * recipe.stride
            held = [
                _during(setup, float(starts[batch[0]]), len(state), recipe.rate) for setup in sensor.setups
            ]
            for setup, during in zip(sensor.setups, held, strict=True):
                present = during & (state == Outcome.KEPT)
                usable = _counts(~present, firsts, recipe) <= recipe.max_gap * recipe.samples
                if (usable := usable & pending[batch]).any():
                    done = _processed(values, present, firsts[usable], setup, day, inspect)
                    spiky = done.kurtosis > (recipe.max_kurtosis or np.inf)
                    outcomes[batch[usable]] = np.where(spiky, Outcome.KURTOSIS, Outcome.KEPT)
                    pending[batch[usable]] = False
                    yield batch[usable], done
            if (unexplained := pending[batch] & (outcomes[batch] == Outcome.NO_DATA)).any():
                outcomes[batch[unexplained]] = _causes(state, firsts[unexplained], recipe)


def _batches(day: StationDay, sensor: Sensor, places: np.ndarray) -> list[np.ndarray]:
    if not len(places):
        return []
    recipe = day.recipe
    fastest = max(span.rate for spans in sensor.spans for span in spans)
    each = max(recipe.stride * fastest / recipe.rate, 4 * recipe.size) * len(sensor.spans)
    batch = (day.windows[places] - day.windows[0]) // max(1, int(_SAMPLES_AT_ONCE / each))
    return np.split(places, np.flatnonzero(np.diff(batch)) + 1)


def resampled(day: StationDay, sensor: Sensor, windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the first window's start to the last one's end: (channel, sample), and each sample's `Outcome`."""
    rate, (start, last) = day.recipe.rate, day.schedule.starts(windows[[0, -1]])
    count = (windows[-1] - windows[0]) * day.recipe.stride + day.recipe.samples
    times = start - _MARGIN / rate, last + day.recipe.window + _MARGIN / rate
    channels = [on_grid(*files.read(spans, *times), start, count, rate) for spans in sensor.spans]
    return np.array([values for values, _ in channels]), np.max([state for _, state in channels], axis=0)


def _during(setup: Setup, start: float, count: int, rate: float) -> np.ndarray:
    held = np.zeros(count, bool)
    for first, stop in np.ceil((np.array(setup.intervals) - start) * rate - 0.01).clip(0, count).astype(int):
        held[first:stop] = True
    return held


def _counts(mask: np.ndarray, firsts: np.ndarray, recipe: Recipe) -> np.ndarray:
    places = np.flatnonzero(mask)
    return np.searchsorted(places, firsts + recipe.samples) - np.searchsorted(places, firsts)


def _causes(state: np.ndarray, firsts: np.ndarray, recipe: Recipe) -> np.ndarray:
    """The commonest fault of each window's samples. If those are too few to drop it, the metadata did."""
    faults = np.array([Outcome.GAP, Outcome.FLAT, Outcome.DAMAGED, Outcome.OVERLAP])
    counts = np.array([_counts(state == fault, firsts, recipe) for fault in faults])
    enough = counts.sum(axis=0) > recipe.max_gap * recipe.samples
    return np.where(enough, faults[counts.argmax(axis=0)], Outcome.METADATA)


def _processed(
    values: np.ndarray, present: np.ndarray, firsts: np.ndarray, setup: Setup, day: StationDay, inspect: bool
) -> steps.Processed:
    recipe = day.recipe
    raw, mask = (
        sliding_window_view(one, recipe.samples, axis=-1).swapaxes(0, 1)[firsts]
        for one in (steps.bridged(values, present), present[None])
    )
    to_motion = correction(setup.instruments, recipe)
    return steps.process(raw, mask, to_motion, recipe, keep_echoes=day.keeps_echoes, inspect=inspect)
