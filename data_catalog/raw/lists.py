"""Lists that people type or download: of station pairs, and of earthquakes."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.checks import InputError
from ..paths import PathLike, read_within
from ..station_tables import grids
from ..text import as_xml, decoded
from .times import timestamp

_COLUMNS = {
    "time": r"(origin|event)? ?(date)? ?time( utc)?|origin|date",
    "latitude": r"lat(itude)?",
    "longitude": r"lon(g|gitude)?",
    "magnitude": r"m|mw|mag(nitude)?",
}


def read_pairs(path: PathLike) -> list[tuple[str, str]]:
    """Two names a line, or the columns headed source and receiver. A title matches no station."""
    rows: list[tuple[str, str]] = []
    for grid in _readings(path):
        lines = [cells for _, cells in grid.lines]
        for position, cells in enumerate(lines[:20]):
            if {"source", "receiver"} <= set(names := [cell.lower().lstrip("# ") for cell in cells]):
                first, second = names.index("source"), names.index("receiver")
                lines = [
                    [row[first], row[second]]
                    for row in lines[position + 1 :]
                    if len(row) > max(first, second) and not row[0].startswith("#")
                ]
                break
        found = [(cells[0], cells[1]) for cells in lines if len(cells) == 2 and not cells[0].startswith("#")]
        rows = max(rows, found, key=len)
    if not rows:
        raise InputError(f"{path} lists no pairs. Write two station ids on each line, as in XX.AAA XX.BBB.")
    return rows


def read_earthquakes(path: PathLike) -> np.ndarray:
    """Rows of time, latitude, longitude and magnitude, with NaN for what the file does not say."""
    if decoded(_content(path)[:400]).lstrip().startswith("<"):
        return np.reshape(_quakeml(path), (-1, 4))
    for grid in _readings(path):
        for position, (_, cells) in enumerate(grid.lines[:20]):
            if "time" in (columns := _columns(cells)) and (len(columns) > 1 or len(cells) == 1):
                rows = [line for line in grid.lines[position + 1 :] if not line[1][0].startswith("#")]
                return np.reshape([_earthquake(*line, columns, path) for line in rows], (-1, 4))
    raise InputError(
        f"{path} is not QuakeML, FDSN event text, or a table with a column named time "
        "and, if known, latitude, longitude and magnitude."
    )


def _content(path: PathLike) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            content = read_within(file, grids.MAX_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if content is None:
        raise InputError(f"{path} is past the limit of {grids.MAX_BYTES // 2**20} MiB. Shorten the list.")
    return content


def _readings(path: PathLike) -> list[grids.Grid]:
    content = _content(path)
    try:
        return list(grids.readings(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _columns(cells: list[str]) -> dict[str, int]:
    names = [re.sub(r"[^a-z]+", " ", re.sub(r"[(\[].*", "", cell.lower())).strip() for cell in cells]
    columns = {
        key: place
        for key, pattern in _COLUMNS.items()
        for place, name in enumerate(names)
        if re.fullmatch(pattern, name)
    }
    return columns | (
        {"date": names.index("date"), "time": names.index("time")} if {"date", "time"} <= set(names) else {}
    )


def _earthquake(line: int, cells: list[str], columns: dict[str, int], path: PathLike) -> list[float]:
    said = {key: cells[place] for key, place in columns.items() if place < len(cells)}
    when = f"{said.get('date', '')[:10]} {said.get('time', '')}".strip()
    row = [timestamp(when, f"{path}: the time on line {line}")]
    for key, limit in (("latitude", 90), ("longitude", 360), ("magnitude", 10)):
        try:
            row.append(float(said.get(key, "").replace(",", ".") or "nan"))
            if abs(row[-1]) > limit:
                raise ValueError
        except ValueError:
            raise InputError(
                f"{path}: {said[key][:20]!r} on line {line} is not a {key}. Correct it."
            ) from None
    return row


def _quakeml(path: PathLike) -> list[list[Any]]:
    from obspy import read_events

    text = decoded(_content(path))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            events = read_events(io.BytesIO(as_xml(text)), format="QUAKEML")
    except Exception as error:  # ObsPy's parsers raise many kinds
        raise InputError(f"{path} is not valid QuakeML ({str(error)[:150]}). Fetch it again.") from error
    rows = []
    for event in events:
        size = event.preferred_magnitude() or next(iter(event.magnitudes), None)
        if (origin := event.preferred_origin() or next(iter(event.origins), None)) and origin.time:
            values = [origin.time.timestamp, origin.latitude, origin.longitude, size.mag if size else None]
            rows.append(np.array(values, float))
    return rows
