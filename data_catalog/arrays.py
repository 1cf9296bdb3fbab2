"""A correlation dataset from NumPy arrays or an ObsPy Stream."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from ..analysis.checks import InputError, counted
from .paths import PathLike
from .readers import choosing, fields, names, sac, seismic, yam
from .readers.assembly import Settings, assemble
from .readers.formats import PRODUCERS
from .readers.records import Budget, Candidate, Mention, Offer, Record, Report, Span, UnreadableError
from .readers.survey import checked
from .station_tables import TableRow, read_station_table
from .station_tables.reading import rows_of

if TYPE_CHECKING:
    from obspy import Inventory, Stream

_GIVEN = "A wave from each pair's first station to its second is taken to be at positive lag."


def from_arrays(
    ccf: ArrayLike,
    lag: ArrayLike,
    pairs: Sequence[tuple[str, str]],
    stations: "Mapping[str, Sequence[float]] | Inventory | PathLike",
    *,
    component: str = "ZZ",
    time: ArrayLike | None = None,
    synthetic: bool = False,
) -> xr.Dataset:
    """A dataset of traces in which a wave from each pair's first station to its second is at positive lag.

    Parameters
    ----------
    ccf
        On (pair, lag). With `time`, sub-stacks on (time, pair, lag), whose mean becomes the stack.
    lag
        In seconds, evenly spaced.
    pairs
        The source's id and the receiver's, as in `("TA.M07A", "US.OGNE")`.
    stations
        From each id to its latitude, longitude and, if known, elevation in metres. Or an ObsPy Inventory, or
        the path of a station table.
    time
        The start of each sub-stack, in UTC.

    Flat and NaN traces are left out, and named in the attribute `import_warnings`.
    """
    try:
        traces, lags = np.asarray(np.ma.filled(ccf, np.nan)), np.asarray(lag, float)
        interval = fields.even_step(lags)
        spans = [Span()] if time is None else _spans(time)
    except (UnreadableError, ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"Give numbers for ccf, an evenly rising lag, and dates for time ({error})."
        ) from None
    shape = (len(pairs), len(lags)) if time is None else (len(spans), len(pairs), len(lags))
    if traces.shape != shape or traces.dtype.kind not in "fiu" or not traces.size:
        raise InputError(
            f"ccf must be real numbers shaped {shape}, as ({'time, ' * (time is not None)}pair, lag), "
            f"not {traces.dtype} shaped {traces.shape}."
        )
    if not lags[0] <= 0 < lags[-1]:
        raise InputError(
            f"lag must include zero and positive lags, not run from {lags[0]:g} to {lags[-1]:g} s."
        )
    ends, labels = _ends(pairs), [Path(f"pair {index}") for index in range(len(pairs))]
    records = [
        Record(label, source, receiver, row, interval, float(lags[0]), span, synthetic=synthetic)
        for span, rows in zip(spans, traces.reshape(-1, *shape[-2:]), strict=True)
        for label, (source, receiver), row in zip(labels, ends, rows, strict=True)
    ]
    report = Report([f"Made from {counted(len(records), 'trace')} in an array.", _GIVEN])
    return assemble(records, component, Settings(table=_table(stations)), report)


def from_stream(
    stream: "Stream",
    *,
    pairs: Sequence[tuple[str, str]] | None = None,
    stations: "Mapping[str, Sequence[float]] | Inventory | PathLike | None" = None,
    component: str | None = None,
    one_sided: bool = False,
    centered: bool = False,
    flip: bool = False,
) -> xr.Dataset:
    """A dataset of ObsPy traces, read as their files would be if they have SAC, SeisMIC or yam headers.

    Other traces need `pairs`, with a source and a receiver id for each, and `stations` as in `from_arrays`.
    Their zero lag is 1970-01-01 if they start before it. If not, give `one_sided` or `centered`.
    The other arguments are those of `import_correlations`.
    """
    if not len(stream) or (pairs is not None and len(pairs) != len(stream)):
        raise InputError(f"Give one or more traces, and one pair for each. The stream has {len(stream)}.")
    offers, ends = [], _ends(pairs) if pairs is not None else [None] * len(stream)
    for index, (trace, pair) in enumerate(zip(stream, ends, strict=True)):
        label = Path(f"trace {index}")
        try:
            producer, record, named = _record(label, trace, pair is not None)
            record = sac.renamed(record, *pair) if pair else record
            offers.append(Offer(label, (producer,), named, (), [checked(record)].copy))
        except UnreadableError as error:
            raise InputError(f"{label} of the stream {error}.") from None
    report = Report([f"Made from {counted(len(offers), 'trace')} of a Stream."])
    offers, component = choosing.one_component(offers, component, report)
    for producer in sorted({offer.variant[0] for offer in offers}):
        report.note(PRODUCERS[producer].convention if producer else _GIVEN)
    settings = Settings(table=_table(stations), one_sided=one_sided, centered=centered, flip=flip)
    return assemble([record for offer in offers for record in offer.read()], component, settings, report)


def _record(label: Path, trace: Any, is_named: bool) -> tuple[str, Record, str]:
    """The producer, the record and its component."""
    stats, samples = trace.stats, np.ma.filled(trace.data.astype(np.float32, copy=False), np.nan)
    if "station1" in stats:
        return "yam", yam.record(label, stats, samples), yam.component(stats)
    if "start_lag" in stats:
        component = "".join(channel[-1:] for channel in stats.channel.split("-"))
        return "seismic", seismic.record(label, stats, samples), component
    if "sac" not in stats and not is_named:
        raise UnreadableError("does not name its two stations. Give pairs=[(source, receiver), ...]")
    header = {
        key: value.strip() if isinstance(value, str) else float(value)
        for key, value in stats.get("sac", {}).items()
        if str(value).strip() not in ("-12345", "-12345.0")
    }
    # The header's own b and delta go stale when a trace is trimmed or resampled.
    start, reference = stats.starttime.timestamp, sac.reference_time(header)
    begin = start - reference if math.isfinite(reference) else start if "sac" in stats else min(start, 0)
    header = {"kcmpnm": stats.channel} | header | {"b": begin, "delta": stats.delta, "npts": len(samples)}
    record, component = sac.record(Candidate(label, ("",), 1, b"", Budget()), header, samples)
    if "pair" in stats:
        record = sac.renamed(record, *_ends([stats.pair])[0])
    if "sac" not in stats and start > 366 * 86400:
        record = record._replace(span=Span(start))
    return "sac" if "sac" in stats else "", record, component


def _ends(pairs: Iterable[Sequence[str]]) -> list[tuple[Mention, Mention]]:
    ends = []
    for pair in pairs:
        if (
            isinstance(pair, str)
            or len(pair) != 2
            or not all(isinstance(name, str) and name for name in pair)
        ):
            raise InputError(f"Each pair must be two station ids, as in ('XX.AAA', 'XX.BBB'), not {pair!r}.")
        ends.append((names.from_id(pair[0]), names.from_id(pair[1])))
    return ends


def _spans(time: ArrayLike) -> list[Span]:
    dates = pd.to_datetime([str(moment) for moment in np.ravel(time)], utc=True, format="ISO8601")
    return [Span(date.timestamp(), partial=True) for date in dates]


def _table(stations: Any) -> list[TableRow]:
    if isinstance(stations, str | os.PathLike):
        return read_station_table(stations)
    if not isinstance(stations, Mapping):
        if stations is not None and not hasattr(stations, "networks"):
            raise InputError("stations must be a dictionary, an ObsPy Inventory or the path of a table.")
        return list(rows_of(stations or ()))
    rows = []
    for name, place in stations.items():
        try:
            position = fields.place(*map(float, place))
        except (TypeError, ValueError):
            position = None
        if not position:
            raise InputError(f"Station {name} must be at (latitude, longitude[, elevation]), not {place!r}.")
        code, network, location, _ = names.from_id(str(name))
        rows.append(TableRow(network, code, position, location))
    return rows
