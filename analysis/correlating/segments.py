"""Stretches of a channel's samples, and how they are put on one exact grid of times."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..compiling import compiled
from .outcomes import Outcome

Interval = tuple[float, float]

_HALF_WIDTH = 32  # output samples; with the next two, flat to 0.45 of the rate and 80 dB down from 0.53
_CUTOFF = 0.49
_KAISER = 7.9
_PHASES = 4096  # per output sample
_FLAT_SAMPLES = 100


@dataclass(frozen=True)
class Segment:
    """Samples without a gap. Sample `marks[i]` was taken at `times[i]` seconds.

    Each record of a file keeps its own mark, so that neither a drifting clock nor a tear of less than
    half a sample adds up.
    """

    samples: np.ndarray
    rate: float
    marks: np.ndarray
    times: np.ndarray

    @property
    def start(self) -> float:
        return float(self.times[0])

    @property
    def end(self) -> float:
        """When the next sample would be taken."""
        return self.time_of(len(self.samples))

    def time_of(self, index: int) -> float:
        record = np.searchsorted(self.marks, index, "right") - 1
        return float(self.times[record] + (index - self.marks[record]) / self.rate)

    def index_of(self, time: float) -> int:
        record = max(np.searchsorted(self.times, time, "right") - 1, 0)
        return round(self.marks[record] + (time - self.times[record]) * self.rate)

    def cut(self, first: int, stop: int) -> "Segment":
        inside = (self.marks > first) & (self.marks < stop)
        marks, times = np.r_[0, self.marks[inside] - first], np.r_[self.time_of(first), self.times[inside]]
        return Segment(self.samples[first:stop], self.rate, marks, times)


def on_grid(
    segments: Sequence[Segment], damaged: Sequence[Interval], start: float, count: int, rate: float
) -> tuple[np.ndarray, np.ndarray]:
    """The values at `start + i / rate`, less a constant, and the `Outcome` of each."""
    values, state = np.zeros(count, np.float32), np.full(count, Outcome.GAP, np.uint8)

    def between(first: float, last: float) -> slice:
        return slice(*(min(max(math.ceil((time - start) * rate - 0.01), 0), count) for time in (first, last)))

    for interval in damaged:
        state[between(*interval)] = Outcome.DAMAGED
    whole, conflicts = joined(segments)
    live = []
    for segment in whole:
        dead = _dead_runs(segment.samples, max(_FLAT_SAMPLES, round(segment.rate)))
        for first, stop in dead:
            finite = np.isfinite(segment.samples[first])
            span = between(segment.time_of(first), segment.time_of(stop))
            state[span] = Outcome.FLAT if finite else Outcome.DAMAGED
        edges = np.r_[0, np.ravel(dead), len(segment.samples)].astype(int).reshape(-1, 2)
        live += [segment.cut(a, b) for a, b in edges if b - a >= 4 * max(segment.rate / rate, 1)]
    # Counts with a large offset would lose their last bits in single precision.
    offset = float(np.median(live[0].samples[:: len(live[0].samples) // 500 + 1])) if live else 0.0
    for segment in live:
        span = between(segment.start - 0.98 / segment.rate, segment.end)
        _resample(segment, offset, start + span.start / rate, rate, values[span])
        state[span] = Outcome.KEPT
    for interval in conflicts:
        state[between(*interval)] = Outcome.OVERLAP
    return values, state


def joined(segments: Sequence[Segment]) -> tuple[list[Segment], list[Interval]]:
    """Segments that abut become one, and repeated samples count once. Also: when two disagree."""
    chains: list[list[Segment]] = []
    conflicts = []
    for segment in sorted(segments, key=lambda one: (one.start, -one.end)):
        if chains and segment.start < chains[-1][-1].end - 0.5 / segment.rate:
            end = chains[-1][-1].end
            for earlier in reversed(chains[-1]):
                if earlier.end <= segment.start:
                    break
                conflicts += _disagreement(earlier, segment)
            if (first := segment.index_of(end)) >= len(segment.samples):
                continue
            segment = segment.cut(first, len(segment.samples))
        if chains and _abut(chains[-1][-1], segment):
            chains[-1].append(segment)
        else:
            chains.append([segment])
    return [_concatenated(chain) for chain in chains], conflicts


def same_rate(first: np.ndarray | float, second: np.ndarray | float) -> np.ndarray:
    return np.abs(np.divide(first, second) - 1) < 1e-4


def _abut(first: Segment, second: Segment) -> bool:
    return bool(same_rate(first.rate, second.rate)) and abs(second.start - first.end) * first.rate <= 0.501


def _disagreement(first: Segment, second: Segment) -> list[Interval]:
    start = max(first.start, second.start)
    if not same_rate(first.rate, second.rate):
        return [(start, min(first.end, second.end))]
    at = first.index_of(start)
    ours, theirs = first.samples[at:], second.samples[second.index_of(start) :]
    shared = min(len(ours), len(theirs))
    differ = np.flatnonzero(ours[:shared].astype(np.float32) != theirs[:shared].astype(np.float32))
    runs = np.split(differ, np.flatnonzero(np.diff(differ) > _FLAT_SAMPLES) + 1) if len(differ) else []
    return [(first.time_of(at + run[0]), first.time_of(at + run[-1] + 1)) for run in runs]


def _concatenated(chain: list[Segment]) -> Segment:
    if len(chain) == 1:
        return chain[0]
    firsts = np.cumsum([0] + [len(one.samples) for one in chain[:-1]])
    return Segment(
        np.concatenate([one.samples for one in chain]),
        chain[0].rate,
        np.concatenate([one.marks + first for one, first in zip(chain, firsts, strict=True)]),
        np.concatenate([one.times for one in chain]),
    )


@compiled()
def _dead_runs(samples: np.ndarray, least: int) -> list[tuple[int, int]]:
    """Runs of one value, as a dead sensor or a filled gap leaves, and every value that is not finite."""
    runs, first = [(0, 0)][:0], 0
    for index in range(1, len(samples) + 1):
        bad = not np.isfinite(samples[first])
        if index < len(samples) and (
            samples[index] == samples[first] or (bad and not np.isfinite(samples[index]))
        ):
            continue
        if bad or index - first >= min(least, len(samples)):
            runs.append((first, index))
        first = index
    return runs


def _resample(segment: Segment, offset: float, start: float, rate: float, out: np.ndarray) -> None:
    taps = _taps(float(f"{max(segment.rate / rate, 1):.5g}"))
    margin = taps.shape[1] // 2 + 3
    level = np.subtract(segment.samples, offset, out=np.empty(len(segment.samples), np.float32))
    padded = np.pad(level, margin, "reflect")
    times = np.round(segment.times - start, 6)  # the last bits of a time from 1970 are only rounding
    _interpolate(padded, segment.marks + margin, times, segment.rate, rate, taps, out)


@functools.lru_cache(maxsize=8)
def _taps(ratio: float) -> np.ndarray:
    """A Kaiser-windowed sinc for each fraction of an input sample, the same filter at every input rate."""
    half, phases = math.ceil(_HALF_WIDTH * ratio), math.ceil(_PHASES / ratio)
    away = (np.arange(1 - half, half + 1) - np.arange(phases + 1)[:, None] / phases) / ratio
    window = special.i0(_KAISER * np.sqrt(np.clip(1 - (away / _HALF_WIDTH) ** 2, 0, None)))
    taps = np.sinc(2 * _CUTOFF * away) * window
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


@compiled(fastmath=True)
def _interpolate(
    samples: np.ndarray,
    marks: np.ndarray,
    times: np.ndarray,
    own_rate: float,
    rate: float,
    taps: np.ndarray,
    out: np.ndarray,
) -> None:
    record, width = 0, taps.shape[1]
    for index in range(len(out)):
        time = index / rate
        while record + 1 < len(times) and times[record + 1] <= time:
            record += 1
        place = marks[record] + (time - times[record]) * own_rate
        before = math.floor(place)
        weights = taps[int((place - before) * (len(taps) - 1) + 0.5)]
        first = min(max(before + 1 - width // 2, 0), len(samples) - width)
        near, total = samples[first : first + width], np.float32(0)
        for tap in range(width):
            total += weights[tap] * near[tap]
        out[index] = total
