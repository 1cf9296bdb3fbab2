"""A correlation dataset as an ObsPy Stream or as SAC files."""

import io
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import numpy as np
import xarray as xr

from ..analysis import correlations, geometry
from ..analysis.checks import InputError
from ..analysis.threads import Progress, no_progress, part_of
from .drafts import draft_of
from .paths import PathLike
from .readers import names, sac
from .summary import is_synthetic
from .validation import validated

if TYPE_CHECKING:
    from obspy import Stream


def to_stream(data: xr.Dataset) -> "Stream":
    """One trace for each pair's stack, with zero lag at 1970-01-01.

    `stats.pair` holds the two ids. In `stats.sac` the event fields are the source and the station fields the
    receiver. `stats.distance` is in metres, as ObsPy's section plot expects.
    """
    from obspy import Stream

    data = validated(data, "The dataset to export")
    return Stream(list(_traces(data, data["ccf"], no_progress)))


def save_sac(
    data: xr.Dataset, folder: PathLike, *, substacks: bool = False, progress: Progress = no_progress
) -> None:
    """Write each pair's stack as `SOURCE_RECEIVER_ZZ.sac` in a new or empty folder, as in `to_stream`.

    With `substacks`, each time's traces go in `substacks/<time>/`. The folder appears only once it is whole.
    """
    data, folder = validated(data, "The dataset to export"), Path(folder).expanduser()
    _check_empty(folder)
    if substacks and "substack" not in data:
        raise InputError("This set has no sub-stacks. Leave out --substacks.")
    layers = {"": data["ccf"]}
    for index, time in enumerate(data["time"].values if substacks else ()):
        stamp = np.datetime_as_string(time, "s").replace(":", "")
        layers[f"substacks/{stamp}"] = data["substack"].isel(time=index)
    with draft_of(folder) as draft:
        for index, (name, layer) in enumerate(layers.items()):
            (draft / name).mkdir(parents=True)
            for trace in _traces(data, layer, part_of(progress, index, len(layers))):
                if not name or correlations.has_signal(trace.data):
                    _write_sac(trace, draft / name / _file_name(trace))
        _check_empty(folder)  # again, or what has come into it meanwhile would go


def _check_empty(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"Cannot write {folder}: it exists and is not an empty folder. Choose another name.")


def _write_sac(trace: Any, path: Path) -> None:
    if path.exists():
        raise InputError(f"The set holds the pair {path.stem} twice. Keep one.")
    trace.write(content := io.BytesIO(), format="SAC")  # ObsPy would hide why a write to disk failed
    path.write_bytes(content.getvalue())


def _file_name(trace: Any) -> str:
    """Escaped as in a URL, so that no id can name a folder, hide the file or run into the next."""
    parts = (quote(text, safe="").replace("_", "%5F") for text in (*trace.stats.pair, trace.stats.channel))
    name = "_".join(parts) + ".sac"
    return "%2E" + name[1:] if name.startswith(".") else name


def _traces(data: xr.Dataset, values: xr.DataArray, progress: Progress) -> Iterator[Any]:
    from obspy import Trace, UTCDateTime

    first, interval = float(data["lag"][0]), correlations.sample_interval(data)
    shared = {"nzyear": 1970, "nzjday": 1, "nzhour": 0, "nzmin": 0, "nzsec": 0, "nzmsec": 0, "b": first}
    shared |= {"lcalda": 0, "kinst": sac.OUR_MARK} | (
        {"kuser0": sac.SYNTHETIC_MARK} if is_synthetic(data) else {}
    )
    columns = _header_columns(data, is_stack="time" not in values.coords)
    pairs = list(zip(data["source"].values, data["receiver"].values, strict=True))
    for rows, chunk in correlations.trace_chunks(values):
        for index, samples in enumerate(chunk, rows.start):
            progress(index, len(pairs))
            header = {key: float(column[index]) for key, column in columns.items()}
            header = {key: value for key, value in header.items() if math.isfinite(value)}
            receiver = names.from_id(pairs[index][1])
            stats = {
                "network": sac.header_text(receiver.network, 8),
                "station": sac.header_text(receiver.code, 8),
                "location": sac.header_text(receiver.location, 8),
                "channel": sac.header_text(str(data.attrs["component"]), 8),
                "delta": interval,
                "starttime": UTCDateTime(first),
                "pair": pairs[index],
                "distance": 1000 * header["dist"],
                "sac": shared | header | {"kevnm": sac.header_text(pairs[index][0], 16)},
            }
            yield Trace(np.array(samples, np.float32), stats)


def _header_columns(data: xr.Dataset, is_stack: bool) -> dict[str, np.ndarray]:
    columns = {"dist": data["distance"].values, "az": data["azimuth"].values}
    for prefix, indices in zip(("ev", "st"), correlations.station_indices(data), strict=True):
        for key, name in (("la", "latitude"), ("lo", "longitude"), ("el", "elevation")):
            columns[prefix + key] = data[name].values[indices]
    columns["baz"] = geometry.distance_azimuth(*(columns[key] for key in ("stla", "stlo", "evla", "evlo")))[1]
    amounts = {"user0": "windows", "user1": "days"} if is_stack else {}
    return columns | {key: data[name].values for key, name in amounts.items() if name in data}
