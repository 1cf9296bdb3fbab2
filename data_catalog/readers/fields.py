"""Positions, time steps and spans out of what files state."""

import functools
import math
import re
from typing import Any

import numpy as np

from ..station_tables import Position
from .dates import dates_in, unix_dates_in
from .records import Candidate, Mention, Span, UnreadableError


@functools.lru_cache(maxsize=65536)
def decimal(value: float) -> float:
    """The number that was meant before it became float32: 0.1, not 0.100000001."""
    return float(str(np.float32(value))) if abs(value) < 1e30 and float(np.float32(value)) == value else value


def place(latitude: Any, longitude: Any, elevation: Any = None) -> Position | None:
    if latitude is None or longitude is None or not math.isfinite(latitude + longitude):
        return None
    east, up = decimal(float(longitude)), math.nan if elevation is None else float(elevation)
    east = round(east - 360, 8) if 180 < east <= 360 else east
    return decimal(float(latitude)), east, up if math.isfinite(up) else math.nan


@functools.lru_cache(maxsize=256)
def interval(delta: float) -> float:
    """Exactly one over the rate, where that is a whole number to float32's precision."""
    rate = round(1 / delta)
    return 1 / rate if rate and math.isclose(rate * delta, 1, rel_tol=2e-7) else decimal(delta)


def even_step(times: np.ndarray) -> float:
    """The step of times that may have been rounded for printing."""
    step = float(times[-1] - times[0]) / max(len(times) - 1, 1)
    count = np.arange(len(times))
    if not (0 < step < math.inf and (error := np.abs(times - times[0] - step * count).max()) < step / 4):
        raise UnreadableError("has times that do not rise in even steps")
    rate = round(1 / step)
    return 1 / rate if rate and abs(1 / rate - step) * count[-1] <= 2 * error + 1e-6 * step else step


def span_in_path(source: Candidate, ends: tuple[Mention, Mention]) -> Span:
    """One date marks an hour, a day or a month; two mark a stack's ends. Shared folders don't count."""
    text = "/".join(source.parts[-source.own_parts :])
    for code in (end.code for end in ends if len(end.code) == 4 and end.code.isdigit()):
        text = re.sub(rf"(?<!\d){code}(?!\d)", "", text)  # a station, though it looks like a year
    name = text.rpartition("/")[2]
    dates = dates_in(name) or dates_in(text)[-1:] or unix_dates_in(name)
    if len(dates) == 2 and dates[1][0] > dates[0][0]:
        return Span(dates[0][0], dates[1][0] - dates[0][0])
    return Span(*dates[0], partial=True) if dates else Span()
