"""The error for bad input, and the checks that every method shares."""

import math
from collections.abc import Sequence
from typing import Any

VELOCITIES = (0.001, 100.0)  # km/s; also catches most values given in m/s


class InputError(ValueError):
    """The data or a parameter cannot be used. The message names the cause and the cure."""


class UnsuitableError(InputError):
    """These traces cannot answer the question, whatever the parameters."""


def positive(name: str, value: float, unit: str = "") -> float:
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"The {name} must be a number above 0 {unit}".rstrip() + f", not {value:g}.")
    return float(value)


def velocity(value: float) -> float:
    least, most = VELOCITIES
    if not least <= value <= most:
        raise InputError(f"A velocity must be from {least:g} to {most:g} km/s, not {value:g}.")
    return float(value)


def within(name: str, value: float, bounds: tuple[float, float], unit: str = "") -> float:
    if not bounds[0] <= value <= bounds[1]:
        limits = f"{bounds[0]:,g} to {bounds[1]:,g} {unit}".rstrip()
        raise InputError(f"The {name} must be from {limits}, not {value:g}.")
    return float(value)


def whole(name: str, value: float, bounds: tuple[int, int]) -> int:
    if not (bounds[0] <= value <= bounds[1] and value == int(value)):
        raise InputError(
            f"The {name} must be a whole number from {bounds[0]:,} to {bounds[1]:,}, not {value}."
        )
    return int(value)


def one_of(name: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"The {name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def numbers(name: str, values: Any, layout: str) -> tuple[float, ...]:
    """Finite numbers, one for each word of `layout`."""
    try:
        result = tuple(float(value) for value in values)
    except (TypeError, ValueError):
        result = ()
    if len(result) != len(layout.split()) or not all(map(math.isfinite, result)):
        raise InputError(f"The {name} must be {len(layout.split())} finite numbers ({layout}), not {values}.")
    return result


def rising(name: str, values: Any, layout: str, unit: str) -> tuple[float, float]:
    first, last = numbers(name, values, layout)
    if not first < last:
        raise InputError(f"The {name} must rise, not run from {first:g} to {last:g} {unit}.")
    return first, last


def place(latitude: float, longitude: float) -> tuple[float, float]:
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise InputError(
            f"Latitude {latitude:g}, longitude {longitude:g} is not a place on Earth. "
            "Give degrees, latitude first."
        )
    return float(latitude), float(longitude)


def left_out(traces: int) -> list[str]:
    """The warning, if any, for traces without signal."""
    return [f"Left out {counted(traces, 'flat or NaN trace')}."] * bool(traces)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def size_in_words(size: float) -> str:
    """Of a number of bytes."""
    size = float(f"{size:.3g}")
    unit = min((len(str(int(size))) - 1) // 3, 4)
    return f"{size / 1000**unit:g} {('B', 'kB', 'MB', 'GB', 'TB')[unit]}"


def some_of(names: Sequence[Any], most: int = 4) -> str:
    """A list short enough for a one-line message."""
    shown = ", ".join(str(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
