"""NoisePy's stacks and unstacked correlations: names, attributes, the ASDF layouts, and its late zero lag."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from . import fields, hdf5, names
from .dates import dates_in
from .records import Candidate, Mention, Offer, Record, Report, Span, UnreadableError

_ID = r"[^._]{1,8}\.[^_]+"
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
    seconds = _span_in_name(source)[1] if len(starts) == 1 else float(np.median(np.diff(starts)))
    record = _record(source, ends, rows[0], attributes)._replace(channels="-".join(channels[::2]).upper())
    for row, start, count in zip(rows, starts, windows, strict=False):  # the stores pad with NaN
        yield record._replace(samples=row, span=Span(float(start), seconds, float(count), True))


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


def with_true_lags(records: list[Record], correct: bool, report: Report) -> list[Record]:
    """NoisePy stores zero lag one sample after the middle, unless its autocorrelations show otherwise."""
    if not correct:
        report.note("Zero lag is the middle sample, as asked. NoisePy 0.9.93 puts it one sample later.")
        return records
    alone = [record.samples for record in records if record.source == record.receiver]
    seen = {offset for samples in alone[:50] if (offset := _centre_of_symmetry(samples)) is not None}
    if seen == {0}:
        report.note("Zero lag is the middle sample, as the autocorrelations show.")
        return records
    if len(seen) > 1:
        report.warn(
            "The autocorrelations disagree by a sample on zero lag. Import each NoisePy run on its own."
        )
    evidence = "as the autocorrelations show" if seen == {1} else "as NoisePy 0.9.93 writes it"
    report.note(
        f"Zero lag is one sample after the middle, {evidence}; --no-lag-correction takes the middle. "
        "NoisePy wipes the sample at zero lag, and it is left so."
    )
    return [record._replace(first_lag=(record.first_lag or 0) - record.interval) for record in records]


def _centre_of_symmetry(samples: np.ndarray) -> int | None:
    """In samples after the middle, if the trace is far more symmetric about one of the two."""
    middle, trace = len(samples) // 2, samples.astype(float)
    reach = np.arange(1, middle - 1)
    odd = [np.abs(trace[middle + late + reach] - trace[middle + late - reach]).sum() for late in (0, 1)]
    return int(np.argmin(odd)) if min(odd) < 0.1 * max(odd) else None
