"""NoisePy's stacks and unstacked correlations: names, attributes, and the ASDF layouts."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...analysis.checks import counted
from . import fields, hdf5, names
from .dates import dates_in
from .records import Candidate, Mention, Offer, Record, Report, Span, UnreadableError

_ID = r"[^._]{0,8}\.[^_]+"
_PAIR = re.compile(rf"({_ID})_({_ID})")
_CHANNELS = re.compile(r"([^_]{3})(?:_([^_]{0,2}))?_([^_]{3})(?:_([^_]{0,2}))?")
_SUBSTACK = re.compile(r"T\d+")


def offers(source: Candidate, file: Any, inside: list[str]) -> list[Offer]:
    datasets = [name.split("/") for name in inside if name.startswith("AuxiliaryData/")]
    datasets = [parts[1:] for parts in datasets if len(parts) == 3]
    methods = {method for group, _ in datasets if (method := method_of(group))}

    def kinds() -> Iterator[tuple[str, hdf5.Kind]]:
        for group, leaf in datasets:
            name = f"AuxiliaryData/{group}/{leaf}"
            if (pair := _PAIR.fullmatch(group)) and (channels := _CHANNELS.fullmatch(leaf)):
                ends = names.from_id(pair[1]).code, names.from_id(pair[2]).code
                yield name, (("noisepy", "unstacked", "asdf"), component_of(channels[1], channels[3]), ends)
            for method in methods_served(group, methods):
                yield name, (("noisepy", method, "asdf"), leaf.upper(), codes(source))

    def read(dataset: Any) -> Iterator[Record]:
        group, leaf = dataset.name.split("/")[-2:]
        samples, attributes = hdf5.numbers(dataset, source), dataset.attrs
        if (pair := _PAIR.fullmatch(group)) and (channels := _CHANNELS.fullmatch(leaf)):
            ends = names.from_id(pair[1]), names.from_id(pair[2])
            return unstacked(source, ends, channels.groups(""), samples, attributes)
        return stacked(source, group, samples, attributes)

    return hdf5.offers(source, kinds(), read)


def method_of(group: str) -> str:
    return group.removeprefix("Allstack_") if group.startswith("Allstack_") else ""


def methods_served(group: str, methods: set[str]) -> set[str]:
    """A sub-stack goes with the stacks of every method."""
    return methods or {"linear"} if _SUBSTACK.fullmatch(group) else {method_of(group)} - {""}


def component_of(first: str, second: str) -> str:
    return (first[-1] + second[-1]).upper()


def stations(source: Candidate) -> tuple[Mention, Mention]:
    """From <src>_<rec>.h5, or from <src>/<rec>/<span>."""
    for text in (source.parts[-1].removesuffix(".h5"), "_".join(source.parts[-3:-1])):
        if pair := _PAIR.fullmatch(text):
            return names.from_id(pair[1]), names.from_id(pair[2])
    return Mention(), Mention()


def codes(source: Candidate) -> tuple[str, str]:
    first, second = stations(source)
    return first.code, second.code


def stacked(source: Candidate, group: str, samples: np.ndarray, attributes: Mapping) -> Iterator[Record]:
    if _SUBSTACK.fullmatch(group):
        span = Span(float(group[1:]), partial=True)
    else:
        span = Span(*_span_in_name(source))
    span = span._replace(windows=float(np.sum(attributes.get("ngood", math.nan))))
    yield _record(source, stations(source), samples.ravel(), attributes)._replace(span=span)


def unstacked(
    source: Candidate,
    ends: tuple[Mention, Mention],
    channels: tuple[str, ...],
    samples: np.ndarray,
    attributes: Mapping,
) -> Iterator[Record]:
    """`channels` is the channel and location of the source, and then of the receiver."""
    ends = (
        ends[0]._replace(location=channels[1].strip("-")),
        ends[1]._replace(location=channels[3].strip("-")),
    )
    rows, starts = np.atleast_2d(samples), np.atleast_1d(attributes["time"])
    if rows.ndim > 2 or len(rows) < len(starts) or not np.isnan(rows[len(starts) :]).all():
        raise UnreadableError(f"has {len(starts)} times for traces shaped {samples.shape}")
    windows = np.broadcast_to(attributes.get("ngood", math.nan), starts.shape)
    seconds = _span_in_name(source)[1] if len(starts) == 1 else _step(starts)
    record = _record(source, ends, rows[0], attributes)._replace(channels="-".join(channels[::2]).upper())
    for row, start, count in zip(rows, starts, windows, strict=False):  # the stores pad with NaN
        yield record._replace(samples=row, span=Span(float(start), seconds, float(count), True))


def _step(starts: np.ndarray) -> float:
    """Where single precision has made times equal, only their mean step is the true one."""
    steps = np.diff(starts.astype(float))
    return float(np.median(steps) if steps.all() else steps.mean())


def _span_in_name(source: Candidate) -> tuple[float, float]:
    dates = [start for start, _ in dates_in(source.parts[-1])]
    return (dates[0], dates[1] - dates[0]) if len(dates) == 2 else (math.nan, math.nan)


def _record(
    source: Candidate, ends: tuple[Mention, Mention], samples: np.ndarray, attributes: Mapping
) -> Record:
    first, second = (
        end._replace(
            code=end.code or hdf5.text(attributes.get(f"station_{role}", "")),
            position=fields.place(attributes.get(f"lat{side}"), attributes.get(f"lon{side}")),
        )
        for end, role, side in zip(ends, ("source", "receiver"), "SR", strict=True)
    )
    interval = float(attributes["dt"])
    first_lag = -(len(samples) // 2) * interval
    distance = float(attributes.get("dist", math.nan))
    return Record(source.path, first, second, samples, interval, first_lag, distance=distance)


def with_distinct_times(records: list[Record], report: Report) -> list[Record]:
    """NoisePy keeps times in single precision, which steps by 128 s. Sub-stacks that share one are merged."""
    parts = [record for record in records if record.span.partial]
    if len({(record.path, _moment(record)) for record in parts}) == len(parts):
        return records
    groups = defaultdict(list)
    for record in parts:
        groups[record.path.parent, _moment(record)].append(record)  # two files' ends may share a time too
    report.warn(
        f"Merged {counted(len(parts), 'sub-stack')} into {len(groups):,}, because NoisePy rounds their times "
        "to 128 s and gave some the same."
    )
    return [record for record in records if not record.span.partial] + [*map(_merged, groups.values())]


def _moment(record: Record) -> tuple:
    return record.source[:3], record.receiver[:3], record.channels, record.span.start, len(record.samples)


def _merged(group: list[Record]) -> Record:
    """Flat and NaN traces are left out, unless there is no other."""
    live = [record for record in group if np.isfinite(record.samples).all() and record.samples.any()]
    if len(live) < 2:
        return (live or group)[0]
    windows = np.array([record.span.windows for record in live])
    weights = windows if (windows > 0).all() else None
    samples = np.average([record.samples for record in live], axis=0, weights=weights)
    seconds = sum(record.span.seconds for record in live)
    span = live[0].span._replace(seconds=seconds, windows=float(windows.sum()))
    return live[0]._replace(samples=samples, span=span)
