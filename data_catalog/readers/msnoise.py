"""MSNoise: miniSEED and SAC under STACKS from version 1.6, netCDF under _output from version 2.

Its headers cut the names off, so everything but the samples comes from the path.
"""

import itertools
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from . import fields, hdf5, sac
from .dates import dates_in
from .records import Candidate, Mention, Offer, Record, Span, UnreadableError, centred
from .waveforms import MINISEED, read_stream

_PAIR = re.compile(r"([^._]{1,8})[._]([^._]+)(?:\.([^._]{0,2}))?_([^._]{1,8})[._]([^._]+)(?:\.([^._]{0,2}))?")
_KIND = re.compile(r"REF|\d{3}_DAYS")
_STEP = re.compile(r"[a-z_]+_\d+")
_PLAIN = ("REF", "001_DAYS", "daily", "")
_EPOCH = {year.to_bytes(2, order) for year in (1969, 1970) for order in ("little", "big")}


class _Place(NamedTuple):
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
    is_miniseed = bool(MINISEED.match(source.head))
    # Outside its folders, only the date of 1970 tells MSNoise's miniSEED from a raw record.
    ours = source.head[20:22] in _EPOCH or in_tree if is_miniseed else in_tree and sac.is_sac(source.head)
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
    content = source.path.read_bytes()
    stream = read_stream(content, "MSEED")
    if len(stream) != 1 or len(content) % stream[0].stats.mseed.record_length:
        raise UnreadableError("is cut off, or holds more than one trace")
    return stream[0].data, stream[0].stats.delta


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
        spans = [place.span] if samples.ndim == 1 else _spans(file["times"], source)
    if samples.ndim == 2 and samples.shape != (len(spans), len(lag)):
        samples = samples.T
    interval = fields.even_step(lag)
    if samples.shape[-1] != len(lag):
        raise UnreadableError(f"has {len(lag):,} lags for traces shaped {samples.shape}")
    for row, span in zip(np.atleast_2d(samples), spans, strict=True):
        yield Record(source.path, *place.ends, row, interval, float(lag[0]), span)


def _spans(times: Any, source: Candidate) -> list[Span]:
    coded = xr.Dataset(
        {"times": ("n", hdf5.numbers(times, source), {"units": hdf5.text(times.attrs["units"])})}
    )
    seconds = (xr.decode_cf(coded)["times"].values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return [Span(start, partial=True) for start in seconds.tolist()]
