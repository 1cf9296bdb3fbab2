"""Where the windows lie, and which of them a station's records reach."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .recipes import DAY, Recipe


class Coverage:
    """The union of some intervals of time, given as rows of start and end."""

    def __init__(self, intervals: ArrayLike, bridge: float = 0.0) -> None:
        rows = np.reshape(np.asarray(intervals, float), (-1, 2))
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        reached = np.maximum.accumulate(rows[:, 1])
        opens = np.r_[True, rows[1:, 0] > reached[:-1] + bridge][: len(rows)]
        self.starts, self.ends = rows[opens, 0], reached[np.roll(opens, -1)]

    def seconds_within(self, starts: ArrayLike, length: float) -> np.ndarray:
        if not len(self.starts):
            return np.zeros(np.shape(starts))
        edges = np.stack([self.starts, self.ends], axis=1).ravel()
        so_far = np.repeat(np.r_[0, np.cumsum(self.ends - self.starts)], 2)[1:-1]
        starts = np.asarray(starts, float)
        return np.interp(starts + length, edges, so_far) - np.interp(starts, edges, so_far)


@dataclass(frozen=True)
class Schedule:
    """Window k starts at sample `origin + k * stride`, counted from 1970. It belongs to the day it starts in.

    So windows whose length divides a day start at midnight, and others run on across it.
    """

    recipe: Recipe
    origin: int = 0

    def starts(self, windows: ArrayLike) -> np.ndarray:
        return (self.origin + np.asarray(windows) * self.recipe.stride) / self.recipe.rate

    def first_from(self, time: float) -> int:
        return math.ceil((time * self.recipe.rate - self.origin - 0.01) / self.recipe.stride)

    def within(self, start: float, end: float) -> range:
        """The windows that these times fill, but for the gap that the recipe allows."""
        slack = self.recipe.max_gap * self.recipe.window + 1 / self.recipe.rate
        return range(self.first_from(start - slack), self.first_from(end + slack - self.recipe.window))

    def of_day(self, day: int, limits: range) -> np.ndarray:
        first, stop = self.first_from(day * DAY), self.first_from((day + 1) * DAY)
        return np.arange(max(first, limits.start), min(stop, limits.stop))

    def periods(self, windows: ArrayLike, length: float) -> np.ndarray:
        """The hour or day, counted from 1970, in which each window starts."""
        return ((self.starts(windows) + 0.01 / self.recipe.rate) // length).astype(int)


def schedule_for(recipe: Recipe, start: float, end: float) -> Schedule:
    """Records of a day or less set their own first window, if that fits more windows into them."""
    usual, own = Schedule(recipe), Schedule(recipe, round(start * recipe.rate) % recipe.stride)

    def fitted(schedule: Schedule) -> float:
        starts = schedule.starts(schedule.within(start, end))
        return float(Coverage([(start, end)]).seconds_within(starts, recipe.window).sum())

    return own if end - start <= 1.01 * DAY and fitted(own) > fitted(usual) + 0.01 * recipe.window else usual
