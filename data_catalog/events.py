"""An earthquake's vertical records, from any files that `correlate` reads."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy import signal

from ..analysis import checks, geometry
from ..analysis.checks import InputError, some_of
from ..analysis.correlating.windows import Coverage
from ..analysis.scatterer.earthquake import event_records
from . import inputs
from .entries import EXAMPLES
from .paths import PathLike, Paths, as_list, files_under, note_on_hidden
from .raw.channel_choice import ChannelChoice
from .raw.findings import added_to_errors, worded
from .raw.locating import Locator
from .raw.metadata import HEADERS, Epoch, Metadata
from .raw.orientation import VERTICAL, Direction
from .raw.sites import described, header_epochs
from .raw.spans import Code
from .raw.streams import read_traces
from .readers.sac_header import position
from .station_tables import TableRow, places

MAX_BYTES = 2**30
MAX_SAMPLES = 100_000_000

_MOST_READ = 4 * MAX_SAMPLES  # the files may hold horizontals and faster rates too


class _EventChannel(NamedTuple):
    """One channel's segments, and what is known of it."""

    code: Code
    traces: list[Any]
    headers: list[Epoch]
    direction: Direction

    @property
    def seconds(self) -> int:
        return round(sum(len(trace) * trace.stats.delta for trace in self.traces))

    @property
    def coverage(self) -> Coverage:
        return Coverage([_times(trace) for trace in self.traces])

    @property
    def sign(self) -> int:
        """-1 if it points down."""
        latest = max(self.direction.epochs, key=lambda epoch: epoch.start, default=None)
        return -1 if latest and (latest.dip or 0) > 45 else 1


def open_event(
    paths: Paths, *, stations: PathLike | xr.Dataset | None = None, epicentre: Sequence[float] | None = None
) -> xr.Dataset:
    """Read one earthquake's vertical records from miniSEED or SAC files and folders, or an example's by name.

    `stations` is a station file, or a correlation dataset, for the coordinates that SAC headers do not give.
    `epicentre` is latitude and longitude, and by default comes from SAC headers.

    Returns `record` on (station, time) at the lowest of the sampling rates, positive up, with NaN in gaps.
    `time` is in seconds after the attribute `time_zero`: the origin where SAC gives it, and otherwise the
    first sample. The attribute `import_warnings` says what was left out.
    """
    listed = as_list(paths)
    example = EXAMPLES.get(listed[0]) if len(listed) == 1 and isinstance(listed[0], str) else None
    given = None if epicentre is None else checks.place(*checks.numbers("epicentre", epicentre, "LAT LON"))
    if example:
        if not example.event:
            raise InputError(f"The example {listed[0]} has no earthquake. Give miniSEED or SAC records.")
        return example.event().assign_attrs({"epicentre": given} if given else {})
    inputs.remember_import(listed)
    warnings: list[str] = []
    with added_to_errors(warnings):
        traces = _read_all([Path(path).expanduser() for path in listed], warnings)
        metadata = _metadata(stations)
        warnings += metadata.warnings({trace.stats.station for trace in traces})
        verticals = _verticals(_channels(traces, metadata), warnings)
        positions = _positions(verticals, metadata, warnings)
        traces = [trace for name in positions for trace in verticals[name].traces]
        headers = [trace.stats for trace in traces if "sac" in trace.stats]
        origins = [head.starttime - head.sac.get("b", 0) + head.sac.o for head in headers if "o" in head.sac]
        zero = origins[0] if origins else min(trace.stats.starttime for trace in traces)
        time = _common_time(traces, zero, len(positions))
        epicentre = _epicentre(headers, given, warnings)
    return event_records(
        np.array([verticals[name].sign * _sampled(verticals[name].traces, zero, time) for name in positions]),
        time,
        positions,
        epicentre=epicentre,
        time_zero="origin" if origins else "first sample",
        synthetic=0,
        import_warnings="\n".join(warnings),
    )


def _read_all(given: list[Path], warnings: list[str]) -> list[Any]:
    hidden: list[Path] = []
    files = list(
        dict.fromkeys(file for path in given for file in files_under(path, hidden) if file.is_file())
    )
    if hidden:
        warnings.append(note_on_hidden(hidden))
    if (size := sum(file.stat().st_size for file in files)) > MAX_BYTES:
        raise InputError(
            f"{some_of(given)} holds {size / 2**30:.1f} GiB, past the limit of {MAX_BYTES // 2**30} GiB. "
            "Cut the records to the earthquake."
        )
    traces, faults = read_traces(files, _MOST_READ)
    warnings += faults
    return traces


def _metadata(stations: PathLike | xr.Dataset | None) -> Metadata:
    metadata = Metadata()
    if isinstance(stations, xr.Dataset):
        columns = (stations[name].values.tolist() for name in ("station", "latitude", "longitude"))
        rows = [_row(*values) for values in zip(*columns, strict=True)]
        metadata.add_rows(rows, "the correlations")
    elif stations:
        metadata.add(Path(stations))
    return metadata


def _row(name: str, latitude: float, longitude: float) -> TableRow:
    network, code, *location = name.split(".") if "." in name else ("", name)
    return TableRow(network, code, (latitude, longitude, math.nan), *location[:1])


def _times(trace: Any) -> tuple[float, float]:
    return trace.stats.starttime.timestamp, trace.stats.endtime.timestamp + trace.stats.delta


def _sensor(trace: Any) -> dict[str, Any] | None:
    """As `Scan.sensor` has it."""
    if not (header := trace.stats.get("sac")):
        return None
    dip = header["cmpinc"] - 90 if "cmpinc" in header else None
    return {"position": position(header, "st"), "azimuth": header.get("cmpaz"), "dip": dip}


def _channels(traces: list[Any], metadata: Metadata) -> list[_EventChannel]:
    """In the order of their codes. Those that record no ground motion get no direction."""
    sites: dict[tuple[str, ...], dict[Code, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for trace in sorted(traces, key=lambda trace: (trace.id, trace.stats.starttime)):
        head = trace.stats
        code = Code(head.network, head.station, head.location, head.channel.upper())
        sites[code[:3]][code].append(trace)
    channels = []
    for site in sites.values():
        times = {code: (_times(own[0])[0], max(_times(one)[1] for one in own)) for code, own in site.items()}
        headers = {
            code: header_epochs((*_times(trace), _sensor(trace)) for trace in own)
            for code, own in site.items()
        }
        chosen = described(times, headers, [metadata], ChannelChoice())
        unused = Direction("", "", [])
        channels += [
            _EventChannel(code, site[code], headers[code], chosen.get(code, unused)) for code in site
        ]
    return channels


def _verticals(channels: list[_EventChannel], warnings: list[str]) -> dict[str, _EventChannel]:
    """Of a station's several vertical channels it takes the longest, or the first by name."""
    warnings += worded(
        finding
        for channel in channels
        for finding in channel.direction.findings
        if (finding.motion or channel.direction.motion) in ("", VERTICAL) and not finding.is_harmless
    )
    by_station: dict[str, list[_EventChannel]] = {}
    for channel in channels:
        own = by_station.setdefault(".".join(filter(None, channel.code[:2])), [])
        if channel.direction.motion == VERTICAL:
            own.append(channel)
    chosen = {name: max(own, key=lambda one: one.seconds) for name, own in sorted(by_station.items()) if own}
    if not chosen:
        found = some_of(sorted({channel.code.channel for channel in channels}))
        raise InputError(
            f"None of the event's records is vertical: the channels are {found}. Give those that end in Z."
        )
    if lacking := sorted(by_station.keys() - chosen.keys()):
        warnings.append(f"Left out {some_of(lacking)}, for want of a vertical channel.")
    if spare := [one.code for name, best in chosen.items() for one in by_station[name] if one is not best]:
        warnings.append(f"Left out {some_of(spare)}, since one vertical channel of a station is used.")
    return chosen


def _positions(
    verticals: dict[str, _EventChannel], metadata: Metadata, warnings: list[str]
) -> dict[str, tuple[float, float]]:
    locator = Locator([metadata])
    found = {
        name: locator.locate(name, [channel.code], channel.headers, channel.coverage)
        for name, channel in verticals.items()
    }
    locator.finish(warnings)
    return {name: placed[0][:2] for name, placed in found.items() if placed}


def _epicentre(
    headers: list[Any], given: tuple[float, float] | None, warnings: list[str]
) -> tuple[float, float]:
    stated = [found for head in headers if (found := position(head.sac, "ev"))]
    if given:
        both = {"the epicentre": ((*given, math.nan), stated[0])} if stated else {}
        warnings += places.disagreement("--epicentre", HEADERS, both)
        return given
    if not stated:
        raise InputError("The records do not say where the earthquake was. Give --epicentre LAT LON.")
    plausible = np.array([place[:2] for place in stated if places.is_plausible(place)])
    if unusable := [place for place in stated if not places.is_plausible(place)]:
        said = places.implausible("The earthquake", unusable[0], HEADERS)
        if len(plausible):
            warnings.append(f"{said} The place that other records give was used.")
        elif tuple(unusable[0][:2]) == (0, 0):
            warnings.append(f"{said} It was used, since synthetic seismograms often start there.")
            return 0.0, 0.0
        else:
            raise InputError(f"{said} Give --epicentre LAT LON.")
    if geometry.farthest(tuple(plausible[0]), *plausible.T) > places.FAR:
        raise InputError(
            "The records name several epicentres. Give one earthquake's records, or --epicentre."
        )
    return checks.place(*plausible[0])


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
