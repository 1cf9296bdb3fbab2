"""An earthquake's vertical records, from miniSEED or SAC."""

import io
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy import signal

from ..analysis import checks, geometry
from ..analysis.checks import InputError, counted, some_of
from ..analysis.scatterer.earthquake import event_records
from . import inputs
from .entries import EXAMPLES
from .paths import PathLike, Paths, as_list, files_under
from .readers import sac
from .readers.waveforms import MINISEED, read_stream
from .station_tables import TableRow, read_station_table

MAX_BYTES = 2**30
MAX_SAMPLES = 100_000_000


def open_event(
    paths: Paths, *, stations: PathLike | xr.Dataset | None = None, epicentre: Sequence[float] | None = None
) -> xr.Dataset:
    """Read one earthquake's vertical records from miniSEED or SAC files and folders, or an example's by name.

    `stations` is a station file, or a correlation dataset, for the coordinates that SAC headers do not give.
    `epicentre` is latitude and longitude, and by default comes from SAC headers.

    Returns `record` on (station, time) at the lowest of the sampling rates, with NaN in gaps. `time` is in
    seconds after the attribute `time_zero`: the origin where SAC gives it, and otherwise the first sample.
    The attribute `import_warnings` says what was left out.
    """
    listed = as_list(paths)
    example = EXAMPLES.get(listed[0]) if len(listed) == 1 and isinstance(listed[0], str) else None
    given = None if epicentre is None else checks.place(*checks.numbers("epicentre", epicentre, "LAT LON"))
    if example:
        if not example.event:
            raise InputError(f"The example {listed[0]} has no earthquake. Give miniSEED or SAC records.")
        return example.event().assign_attrs({"epicentre": given} if given else {})
    inputs.remember_import(listed)
    notes: list[str] = []
    by_station = _verticals(_read_all([Path(path).expanduser() for path in listed], notes))
    places = _places(by_station, _table(stations), notes)
    traces = [trace for name in places for trace in by_station[name]]
    headers = [trace.stats for trace in traces if "sac" in trace.stats]
    origins = [head.starttime - head.sac.get("b", 0) + head.sac.o for head in headers if "o" in head.sac]
    zero = origins[0] if origins else min(trace.stats.starttime for trace in traces)
    time = _common_time(traces, zero, len(places))
    return event_records(
        np.array([_sampled(by_station[name], zero, time) for name in places]),
        time,
        places,
        epicentre=given or _epicentre(headers),
        time_zero="origin" if origins else "first sample",
        synthetic=0,
        import_warnings="\n".join(notes),
    )


def _read_all(given: list[Path], notes: list[str]) -> list[Any]:
    files = list(dict.fromkeys(file for path in given for file in files_under(path) if file.is_file()))
    if (size := sum(file.stat().st_size for file in files)) > MAX_BYTES:
        raise InputError(
            f"{some_of(given)} holds {size / 2**30:.1f} GiB, past the limit of {MAX_BYTES // 2**30} GiB. "
            "Cut the records to the earthquake."
        )
    traces, faults = [], []
    for file in files:
        try:
            traces += _read(file)
        except Exception as error:  # ObsPy's parsers raise many kinds
            faults.append(f"{file} ({' '.join(str(error).split())[:80]})")
    if not traces:
        cause = (
            f"cannot read {some_of(faults, 2)}" if faults else f"none of its {counted(len(files), 'file')} is"
        )
        raise InputError(f"No record was found in {some_of(given)}: {cause} miniSEED or SAC.")
    if faults:
        notes.append(f"Left out {counted(len(faults), 'unreadable file')}: {some_of(faults, 2)}.")
    return traces


def _read(file: Path) -> list[Any]:
    content = file.read_bytes()
    is_sac = sac.looks_like_sac(io.BytesIO(content)) or file.suffix.lower() == ".sac"
    if not is_sac and not MINISEED.match(content):
        return []
    stream = read_stream(content, "SAC" if is_sac else "MSEED")
    return [trace for trace in stream if len(trace) > 1 and trace.stats.sampling_rate > 0]


def _verticals(traces: list[Any]) -> dict[str, list[Any]]:
    """Each station's segments. Of several vertical channels it takes the longest, or the first by name."""
    channels: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for trace in traces:
        head = trace.stats
        if head.channel[-1:].upper() in ("Z", "") or head.get("sac", {}).get("cmpinc") == 0:
            channels[".".join(filter(None, (head.network, head.station)))][trace.id].append(trace)
    if not channels:
        found = some_of(sorted({trace.stats.channel for trace in traces}))
        raise InputError(
            f"None of the event's records is vertical: the channels are {found}. Give those that end in Z."
        )
    if "" in channels:
        raise InputError("Some of the event's records name no station. Set kstnm in their headers.")

    def seconds(segments: list[Any]) -> float:
        return round(sum(len(trace) * trace.stats.delta for trace in segments))

    return {
        name: max((found[key] for key in sorted(found)), key=seconds)
        for name, found in sorted(channels.items())
    }


def _table(stations: PathLike | xr.Dataset | None) -> list[TableRow]:
    if not isinstance(stations, xr.Dataset):
        return read_station_table(stations) if stations else []
    rows = zip(*(stations[name].values for name in ("station", "latitude", "longitude")), strict=True)
    ids = ((name.split(".") if "." in name else ["", name], place) for name, *place in rows)
    return [TableRow(parts[0], parts[1], (place[0], place[1], math.nan)) for parts, place in ids]


def _places(
    by_station: dict[str, list[Any]], table: list[TableRow], notes: list[str]
) -> dict[str, tuple[float, float]]:
    places = {}
    for name, (first, *_) in by_station.items():
        head = first.stats
        rows = [
            row
            for row in table
            if row.code == head.station and (row.network == head.network or "" in (row.network, head.network))
        ]
        listed = np.array([row.position[:2] for row in rows]).reshape(-1, 2)
        if len(rows) > 1 and geometry.farthest(tuple(listed[0]), *listed.T) > 0.05:
            raise InputError(
                f"The stations put {name} at several positions. Keep only the right network and epoch."
            )
        position = rows[0].position if rows else sac.position(head.get("sac", {}), "st")
        if position and position[:2] != (0, 0):
            places[name] = checks.place(position[0], position[1])
    if missing := [name for name in by_station if name not in places]:
        if not places:
            raise InputError(f"There are no coordinates for {some_of(missing)}. Give them with --stations.")
        notes.append(f"Left out {some_of(missing)}, for want of coordinates.")
    return places


def _epicentre(headers: list[Any]) -> tuple[float, float]:
    stated = np.array([found[:2] for head in headers if (found := sac.position(head.sac, "ev"))])
    if not len(stated):
        raise InputError("The records do not say where the earthquake was. Give --epicentre LAT LON.")
    if geometry.farthest(tuple(stated[0]), *stated.T) > 1:
        raise InputError(
            "The records name several epicentres. Give one earthquake's records, or --epicentre."
        )
    return checks.place(*stated[0])


def _common_time(traces: list[Any], zero: Any, stations: int) -> np.ndarray:
    interval = max(trace.stats.delta for trace in traces)
    first, last = min(trace.stats.starttime for trace in traces), max(trace.stats.endtime for trace in traces)
    count = math.floor((last - first) / interval + 1e-3) + 1
    if count * stations > MAX_SAMPLES:
        raise InputError(
            f"The records run from {first} to {last}, which is past the limit of {MAX_SAMPLES:,} samples. "
            "Cut them to one earthquake."
        )
    return (first - zero) + interval * np.arange(count)


def _sampled(segments: list[Any], zero: Any, time: np.ndarray) -> np.ndarray:
    result = np.full(len(time), np.nan, np.float32)
    for trace in segments:
        values, interval = np.asarray(trace.data, float), trace.stats.delta
        if (step := round((time[1] - time[0]) / interval)) > 1 and len(values) > 2 * step:
            values, interval = signal.resample_poly(values, 1, step, padtype="line"), interval * step
        own = (trace.stats.starttime - zero) + interval * np.arange(len(values))
        covered = (time > own[0] - interval / 2) & (time < own[-1] + interval / 2)
        result[covered] = np.interp(time[covered], own, values)
    return result
