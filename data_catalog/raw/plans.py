"""All that a run will do: its stations, pairs, days and windows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...analysis.correlating.recipes import DAY, SUBSTACKS, Recipe
from ...analysis.correlating.windows import Coverage, Schedule
from .archive import Archive, Station
from .sensors import Channel, Sensor
from .station_days import StationDay

_TOUCHED = 0.05  # of a window; less is the overhang of a neighbouring file


@dataclass(eq=False)
class End:
    """A station as one end of some pairs, in the motion that they need of it."""

    station: Station
    motion: str
    channels: list[tuple[Channel, ...]]
    sensors: list[Sensor]
    earthquakes: np.ndarray
    keeps_echoes: bool = False
    """Whether it is correlated with its own station, and so is spared the recipe's whitening."""

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(np.concatenate([one.times for family in self.channels for one in family]))


@dataclass(eq=False)
class Plan:
    """The stations, pairs and windows of a run, and what was found amiss in choosing them."""

    archive: Archive
    schedule: Schedule
    limits: range
    """Of the windows' numbers."""
    ends: list[End]
    pairs: np.ndarray
    """Rows of source and receiver, as places in `ends`."""
    notes: list[str]
    warnings: list[str]

    @property
    def recipe(self) -> Recipe:
        return self.schedule.recipe

    @cached_property
    def places(self) -> np.ndarray:
        return np.array([end.station.position[:2] for end in self.ends])

    @cached_property
    def days(self) -> dict[int, np.ndarray]:
        """The windows that any station's records reach, by day from 1970."""
        stretches = Coverage(np.concatenate([np.c_[e.coverage.starts, e.coverage.ends] for e in self.ends]))
        spanned = {
            day
            for start, end in zip(stretches.starts // DAY, stretches.ends // DAY, strict=True)
            for day in range(int(start) - 1, int(end) + 1)
        }
        days = {
            day: self._touched(stretches, self.schedule.of_day(day, self.limits)) for day in sorted(spanned)
        }
        return {day: windows for day, windows in days.items() if len(windows)}

    def groups(self, day: int) -> tuple[np.ndarray, list[slice]]:
        """The start of each of the day's sub-stacks in seconds, and its stretch of the day's windows."""
        length = SUBSTACKS[self.recipe.substack]
        periods, firsts = np.unique(self.schedule.periods(self.days[day], length), return_index=True)
        stops = [*firsts[1:], len(self.days[day])]
        return periods * length, [slice(int(a), int(b)) for a, b in zip(firsts, stops, strict=True)]

    def station_day(self, end: End, windows: np.ndarray) -> StationDay | None:
        if not len(windows := self._touched(end.coverage, windows)):
            return None
        start, last = self.schedule.starts(windows[[0, -1]]).tolist()
        stop = last + self.recipe.window
        sensors = [sensor.during(start, stop) for sensor in end.sensors]
        shaking = end.earthquakes[(end.earthquakes[:, 0] < stop) & (end.earthquakes[:, 1] > start)]
        recording = tuple(sensor for sensor in sensors if any(sensor.spans))
        intervals = tuple((a, b) for a, b in shaking.round(3).tolist())
        return StationDay(
            end.station.id, end.motion, self.schedule, windows, recording, intervals, end.keeps_echoes
        )

    def _touched(self, coverage: Coverage, windows: np.ndarray) -> np.ndarray:
        held = coverage.seconds_within(self.schedule.starts(windows), self.recipe.window)
        return windows[held > _TOUCHED * self.recipe.window]
