"""MSNoise: miniSEED and SAC under STACKS from version 1.6, netCDF under _output from version 2.

Its headers cut the names off, so everything but the samples comes from the path.
"""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ..raw import miniseed
from . import fields, hdf5, sac
from .dates import DAY, dates_in
from .records import Candidate, Mention, Offer, Record, Report, Span, UnreadableError, Variant, centred
from .sac_header import is_sac

_PAIR = re.compile(r"([^._]{0,8})[._]([^._]+)(?:\.([^._]{0,2}))?_([^._]{0,8})[._]([^._]+)(?:\.([^._]{0,2}))?")
_KIND = re.compile(r"REF|\d{3}_DAYS")
_STEP = re.compile(r"[a-z_]+_\d+")
_MOVING = re.compile(r"(\d+[A-Za-z]+)_(\d+[A-Za-z]+)")
_WINDOWS = "all"
_MOST_STEPS = 4.01  # in a window, which is an overlap of 75%
_PLAIN = ("REF", "001_DAYS", "daily", "")
_EPOCH = {year.to_bytes(2, order) for year in (1969, 1970) for order in ("little", "big")}


class _Place(NamedTuple):
    """What a file's path says of it."""

    ends: tuple[Mention, Mention]
    span: Span
    component: str
    kind: str
    """The folder that says what was stacked: REF, daily, 005_DAYS."""
    above: tuple[str, ...]


def _place(source: Candidate) -> _Place | None:
    """Reads .../<kind>/<component>/<pair>.* and .../<kind>/<component>/<pair>/<date>.*"""
    parts = ["", "", "", "", *source.parts[:-1], source.parts[-1].rpartition(".")[0]]
    dates = dates_in(parts[-1]) if parts[-1][:4].isdigit() else []
    *above, kind, component, pair = parts[:-1] if dates else parts
    if not (found := _PAIR.fullmatch(pair)):
        return None
    first, second = (Mention(found[n + 1], found[n], (found[n + 2] or "").strip("-")) for n in (1, 4))
    span = Span(*dates[0], partial=True) if dates else Span()
    component = component if re.fullmatch(r"[ZRTNE12]{2}", component) else ""
    return _Place((first, second), span, component, kind if component else "", tuple(above))


def _offer(source: Candidate, place: _Place, words: list[str], read: Any) -> list[Offer]:
    """Moving stacks are variants of their own, since they repeat the daily ones."""
    variant = ("msnoise", *([] if place.kind in _PLAIN else [place.kind]), *words)
    pair = place.ends[0].code, place.ends[1].code
    return [Offer(source.path, variant, place.component, (pair,), read)]


def waveform_offers(source: Candidate) -> list[Offer]:
    in_tree = any(_KIND.fullmatch(part) for part in source.parts[-4:-2])
    is_miniseed = miniseed.starts_like(source.head)
    # Outside its folders, only the date of 1970 tells MSNoise's miniSEED from a raw record.
    ours = source.head[20:22] in _EPOCH or in_tree if is_miniseed else in_tree and is_sac(source.head)
    if not ours or not (place := _place(source)):
        return []
    if not is_miniseed and not (place.above[-1].isdigit() or sac.is_from_msnoise(source.head)):
        return []
    if not in_tree:
        place = place._replace(kind="")
    words = [place.above[-1]] * (in_tree and place.above[-1].isdigit()) + ["mseed" if is_miniseed else "sac"]
    return _offer(source, place, words, partial(_waveform, source._replace(head=b""), place, is_miniseed))


def _waveform(source: Candidate, place: _Place, is_miniseed: bool) -> Iterator[Record]:
    samples, interval = _miniseed(source) if is_miniseed else sac.trace(source)
    source.budget.take(len(samples), source.path)
    if not len(samples) % 2:
        raise UnreadableError(f"has no middle sample among its {len(samples):,}, so it may be cut off")
    yield Record(source.path, *place.ends, samples, interval, centred(samples, interval), place.span)


def _miniseed(source: Candidate) -> tuple[np.ndarray, float]:
    source.budget.check(source.path.stat().st_size // 4, source.path)  # MSNoise writes four bytes a sample
    content = np.fromfile(source.path, np.uint8)
    spans, stray = miniseed.spans(content)
    segments, damaged = miniseed.read(content, spans, -math.inf, math.inf) if spans else ([], [])
    if len(segments) != 1 or stray or damaged or len({span.code for span in spans}) > 1:
        raise UnreadableError("is cut off, or holds more than one trace")
    return segments[0].samples, 1 / segments[0].rate


def netcdf_offers(source: Candidate, file: Any, inside: list[str]) -> list[Offer]:
    variable = next((name for name in ("CCF", "REF") if name in inside), None)
    if not variable or "taxis" not in inside:
        return []
    if not (place := _place(source)):
        raise UnreadableError("is MSNoise's, but its path does not name the pair. Keep it in its folder")
    steps = itertools.takewhile(_STEP.fullmatch, reversed(place.above[:-1]))
    words = [*steps][::-1] if place.above[-1] == "_output" else [place.above[-1]] * place.above[-1].isdigit()
    return _offer(source, place, words or ["netcdf"], partial(_netcdf, source, place, variable))


def _netcdf(source: Candidate, place: _Place, variable: str) -> Iterator[Record]:
    with hdf5.opened(source.path) as (file, _):
        lag, samples = hdf5.numbers(file["taxis"], source), hdf5.numbers(file[variable], source)
        spans = [place.span] if samples.ndim == 1 else _spans(file["times"], source, place.kind)
    if samples.ndim == 2 and samples.shape != (len(spans), len(lag)):
        samples = samples.T
    interval = fields.even_step(lag)
    if samples.shape[-1] != len(lag):
        raise UnreadableError(f"has {len(lag):,} lags for traces shaped {samples.shape}")
    for row, span in zip(np.atleast_2d(samples), spans, strict=True):
        yield Record(source.path, *place.ends, row, interval, float(lag[0]), span)


def _spans(times: Any, source: Candidate, kind: str) -> list[Span]:
    """A moving stack is labelled with its end, and its folder, such as 5D_1D, gives its length and step."""
    coded = xr.Dataset(
        {"times": ("n", hdf5.numbers(times, source), {"units": hdf5.text(times.attrs["units"])})}
    )
    seconds = (xr.decode_cf(coded)["times"].values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    if moving := _MOVING.fullmatch(kind):
        length, step = map(_seconds, moving.groups())
        return [Span(end - length, min(length, step), partial=True) for end in seconds.tolist()]
    return [Span(time, partial=True) for time in seconds.tolist()]


def _seconds(duration: str) -> float:
    """Old pandas wrote hours as H, and new pandas wants days as D."""
    return pd.Timedelta(duration.lower().replace("d", "D")).total_seconds()


def with_window_starts(records: list[Record], variant: Variant, report: Report) -> list[Record]:
    """Single windows are labelled with their ends, and their length is not stored.

    Each day's first window starts at midnight, so the earliest end of any day gives that length.
    """
    if _WINDOWS not in variant:
        return records
    ends = defaultdict(list)
    for record in records:
        ends[record.path].append(record.span.start)
    earliest = min(min(times) - _midnight(path.stem, min(times)) for path, times in ends.items())
    if not earliest > 0:  # early versions labelled the starts
        return records
    steps = np.concatenate([np.diff(np.unique(times)) for times in ends.values()]).astype(float)
    step = float(np.median(steps)) if len(steps) else earliest
    # Where no day has its first window, the windows are taken not to overlap.
    length = earliest if earliest <= _MOST_STEPS * step else step
    report.note(f"MSNoise labels each window with its end. They were taken to start {length:g} s earlier.")
    return [
        record._replace(span=Span(record.span.start - length, min(length, step), partial=True))
        for record in records
    ]


def _midnight(name: str, end: float) -> float:
    """At the start of a file's day."""
    dates = dates_in(name)
    return dates[0][0] if dates else end // DAY * DAY
