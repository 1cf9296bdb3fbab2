"""Lists that people type or download: of station pairs, and of earthquakes."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...analysis.checks import InputError, counted, some_of
from ..paths import PathLike, read_within
from ..station_tables import grids
from ..text import decoded
from . import quakeml
from .earthquake_tables import Earthquakes, earthquakes_in
from .pair_lists import Pair, pairs_in
from .times import date_of


def read_pairs(path: PathLike, warnings: list[str] | None = None) -> list[Pair]:
    """Two names a line, or the columns headed source and receiver. `warnings` is told what was not used."""
    content = _content(path)
    with _naming(path):
        found = pairs_in(content)
    if not found.pairs:
        raise InputError(f"{path} lists no pairs. Write two station ids on each line, as in XX.AAA XX.BBB.")
    if warnings is not None:
        warnings += [f"In {Path(path).name}, {text}" for text in found.warnings]
    return found.pairs


def read_earthquakes(path: PathLike, warnings: list[str] | None = None) -> np.ndarray:
    """Rows of time, latitude, longitude and magnitude, with NaN for what the file does not say.

    `warnings` is told what was assumed, and what was not used.
    """
    content = _content(path)
    with _naming(path):
        is_xml = decoded(content[:400]).lstrip().startswith("<")
        found = _from_quakeml(content) if is_xml else earthquakes_in(list(grids.readings(content)))
    if found is None:
        raise InputError(
            f"{path} is not QuakeML, FDSN event text, or a table with a column named time "
            "and, if known, latitude, longitude and magnitude."
        )
    rows = np.array(found.rows, float).reshape(-1, 4)
    if warnings is not None:
        warnings += [f"In {Path(path).name}, {text}" for text in found.warnings + _gaps(rows)]
    return rows


def _content(path: PathLike) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            content = read_within(file, grids.MAX_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if content is None:
        raise InputError(f"{path} is past the limit of {grids.MAX_BYTES // 2**20} MiB. Shorten the list.")
    return content


@contextlib.contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_quakeml(content: bytes) -> Earthquakes:
    try:
        events, said = quakeml.read_catalogue(content)
    except ValueError as error:
        raise InputError(f"this is not valid QuakeML ({error}). Fetch it again.") from error
    rows, untimed = [], []
    for event in events:
        if origin := quakeml.origin_of(event):
            rows.append(
                [origin.time.timestamp, origin.latitude, origin.longitude, quakeml.magnitude_of(event)]
            )
        else:
            untimed.append(str(event.resource_id))
    for time, *values in rows:
        if (np.abs(np.array(values, float)) > (90, 360, np.inf)).any() or (values[2] or 0) > 10:
            raise InputError(
                f"the event at {date_of(time)} has an impossible place or magnitude. Correct it."
            )
    warnings = [f"ObsPy says: {some_of(said, 3)}"] if said else []
    if untimed:
        warnings.append(f"passed over {counted(len(untimed), 'event')} without a time: {some_of(untimed)}.")
    return Earthquakes(rows, warnings)


def _gaps(rows: np.ndarray) -> list[str]:
    """What the list leaves open, and what is done instead."""
    if not len(rows):
        return ["there is no earthquake."]
    warnings = []
    if len(unsized := rows[np.isnan(rows[:, 3]), 0]):
        warnings.append(
            f"no magnitude was read for {_named(unsized)}. They count whatever --min-magnitude is."
        )
    if len(unplaced := rows[np.isnan(rows[:, 1:3]).any(axis=1), 0]):
        warnings.append(f"no place was read for {_named(unplaced)}. An hour is left out after each.")
    if not (rows[:, 0] % 86400).any():
        warnings.append("every time is midnight. Check that the list gives the time of day.")
    return warnings


def _named(times: np.ndarray) -> str:
    dates = [date_of(time) for time in times[:3]]
    return f"{counted(len(times), 'earthquake')} ({', '.join(dates)}{', ...' if len(times) > 3 else ''})"
