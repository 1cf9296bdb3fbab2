"""Channels joined with their metadata, and the sensors that can give a station's motion."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from ...analysis.correlating.instruments import Instrument, Response
from ...analysis.correlating.recipes import Recipe
from ...analysis.correlating.windows import Coverage
from ..station_tables import Position
from ..station_tables.places import SAME_PLACE
from ..station_tables.rows import apart
from .corrected import allowing_for_samples
from .metadata import Epoch
from .orientation import (
    AZIMUTHS,
    HORIZONTAL,
    VERTICAL,
    Direction,
    are_parallel,
    motion_at,
    sensor_and_letter,
)
from .responses import Calibration, calibration_of
from .spans import Code, Span


def motion_of(letter: str) -> str:
    return VERTICAL if letter == "Z" else HORIZONTAL


@dataclass(eq=False)
class Channel:
    """One channel's records, with what the metadata say of them."""

    code: Code
    spans: list[Span]
    direction: Direction
    is_other_quantity: bool = False
    """Whether it records pressure or the like, and not ground motion."""

    @property
    def epochs(self) -> list[Epoch]:
        return self.direction.epochs

    @property
    def motion(self) -> str:
        return self.direction.motion

    @cached_property
    def times(self) -> np.ndarray:
        return np.array([(span.start, span.end) for span in self.spans])

    @cached_property
    def rate(self) -> float:
        return max(span.rate for span in self.spans)

    @cached_property
    def calibrations(self) -> list[Calibration]:
        """One for each epoch."""
        return [
            allowing_for_samples(
                calibration_of(epoch.response, self.rate, str(self.code), self.is_other_quantity),
                epoch,
                self.spans,
            )
            for epoch in self.epochs
        ]

    def corrected(self, recipe: Recipe) -> bool:
        return recipe.remove_response and any(one.is_known for one in self.calibrations)

    def instrument_at(self, time: float, place: Position, recipe: Recipe) -> Instrument | None:
        """Of overlapping epochs the later one counts, because the earlier was most likely left open."""
        if not self.epochs:
            return self._instrument(Epoch(time, time, None), None)
        corrected = self.corrected(recipe)
        now = [n for n, epoch in enumerate(self.epochs) if epoch.start <= time < epoch.end]
        if not now and (not corrected or all(one.is_done for one in self.calibrations)):
            now = [int(np.argmin([max(epoch.start - time, time - epoch.end) for epoch in self.epochs]))]
        if corrected:
            now = [n for n in now if self.calibrations[n].is_known]
        latest = [n for n in now if self.epochs[n].start == max(self.epochs[m].start for m in now)]
        if not latest or any(
            (own := self.epochs[n].position) and apart(own, place) > SAME_PLACE for n in latest
        ):
            return None
        first, *others = (
            self._instrument(self.epochs[n], self.calibrations[n].response if corrected else None)
            for n in latest
        )
        return first if first and all(other and first.same_as(other) for other in others) else None

    def _instrument(self, epoch: Epoch, response: Response | None) -> Instrument | None:
        letter = self.direction.letter
        if not letter and epoch.dip is not None and motion_at(epoch.dip) != self.motion:
            return None  # a numbered channel that was wired to another component
        if self.motion == VERTICAL:
            return Instrument(0.0, 90.0 if (epoch.dip or 0) > 45 else -90.0, response)
        azimuth = AZIMUTHS.get(letter) if epoch.azimuth is None else epoch.azimuth
        return None if azimuth is None else Instrument(azimuth % 360, 0.0, response)


@dataclass(frozen=True)
class Setup:
    """A sensor's instruments, one a channel, and the intervals during which they hold."""

    instruments: tuple[Instrument, ...]
    intervals: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Sensor:
    """One vertical channel or two horizontal ones, in a form that is light to send to a worker."""

    spans: tuple[tuple[Span, ...], ...]
    setups: tuple[Setup, ...]

    @cached_property
    def _times(self) -> list[np.ndarray]:
        return [np.reshape([(span.start, span.end) for span in spans], (-1, 2)) for spans in self.spans]

    def coverage(self) -> Coverage:
        return Coverage(np.concatenate(self._times))

    def during(self, start: float, end: float) -> "Sensor":
        """Only what bears on these times, so that the rest can change without calling for new work."""
        spans = tuple(
            tuple(spans[n] for n in np.flatnonzero((times[:, 0] < end - 1e-4) & (times[:, 1] > start + 1e-4)))
            for spans, times in zip(self.spans, self._times, strict=True)
        )
        clipped = (
            replace(
                setup,
                intervals=tuple(
                    (max(a, start), min(b, end)) for a, b in setup.intervals if a < end and b > start
                ),
            )
            for setup in self.setups
        )
        return Sensor(spans, tuple(setup for setup in clipped if setup.intervals))


def families(channels: Sequence[Channel], motion: str) -> list[tuple[Channel, ...]]:
    """Each set of channels that gives this motion."""
    if motion == VERTICAL:
        return [(channel,) for channel in channels if channel.motion == VERTICAL]
    by_prefix = defaultdict(list)
    for channel in channels:
        if channel.motion == HORIZONTAL:
            by_prefix[sensor_and_letter(channel.code.channel)[0]].append(channel)
    return [
        pair
        for group in by_prefix.values()
        for pair in combinations(group, 2)
        if len(group) == 2 or "".join(one.code.channel[-1] for one in pair) in ("EN", "12", "23", "XY")
    ]


def ranked(found: list[tuple[Channel, ...]], recipe: Recipe) -> list[tuple[Channel, ...]]:
    """Those fast enough for the band, best first. The others fill its gaps, if they record alike."""

    def rank(family: tuple[Channel, ...]) -> tuple:
        first = family[0]
        return _kind(first) == "N", 0.4 * first.rate < recipe.band[1], not first.corrected(recipe), first.rate

    def alike(first: Channel, second: Channel) -> bool:
        same = first.corrected(recipe) == second.corrected(recipe)
        return same and (first.corrected(recipe) or _kind(first) == _kind(second))

    fast = sorted((one for one in found if min(c.rate for c in one) > 2 * recipe.band[1]), key=rank)
    return [family for family in fast if alike(fast[0][0], family[0])]


def sensor_of(family: Sequence[Channel], place: Position, recipe: Recipe) -> Sensor:
    bounds = {time for channel in family for epoch in channel.epochs for time in (epoch.start, epoch.end)}
    setups: list[Setup] = []
    for start, end in pairwise(sorted(bounds | {-math.inf, math.inf})):
        found = [channel.instrument_at(max(start, -1e12), place, recipe) for channel in family]
        instruments = tuple(one for one in found if one)
        if len(instruments) < len(family) or _parallel(instruments):
            continue
        for n, setup in enumerate(setups):
            if all(a.same_as(b) for a, b in zip(setup.instruments, instruments, strict=True)):
                setups[n] = replace(setup, intervals=(*setup.intervals, (start, end)))
                break
        else:
            setups.append(Setup(instruments, ((start, end),)))
    spans = (tuple(span for span in one.spans if span.rate > 2 * recipe.band[1]) for one in family)
    return Sensor(tuple(spans), tuple(setups))


def _kind(channel: Channel) -> str:
    """SEED's instrument code: H for a seismometer, N for an accelerometer."""
    return channel.code.channel[1:2]


def _parallel(instruments: Sequence[Instrument]) -> bool:
    return len(instruments) == 2 and are_parallel(instruments[0].azimuth, instruments[1].azimuth)
