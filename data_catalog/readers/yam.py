"""yam's obspyh5 files, which put a wave from the first station to the second at negative lag."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from . import hdf5
from .dates import dates_in
from .records import Candidate, Mention, Offer, Record, Span, centred


def offers(source: Candidate, file: Any, inside: list[str]) -> list[Offer]:
    if hdf5.text(file.attrs.get("file_format", "")) != "obspyh5":
        return []

    def kinds() -> Iterator[tuple[str, hdf5.Kind]]:
        for name in inside:
            if isinstance(item := file[name], h5py.Dataset) and "station1" in (stats := item.attrs):
                pair = _text(stats, "station1"), _text(stats, "station2")
                yield name, (("yam", _text(stats, "key")), component(stats), pair)

    def read(dataset: Any) -> Iterator[Record]:
        yield record(source.path, dataset.attrs, hdf5.numbers(dataset, source))

    return hdf5.offers(source, kinds(), read)


def _text(stats: Mapping, key: str) -> str:
    return hdf5.text(stats.get(key, ""))


def component(stats: Mapping) -> str:
    return "".join(_text(stats, "channel" + end)[-1:] for end in "12").upper()


def record(path: Path, stats: Mapping, samples: np.ndarray) -> Record:
    """The codes without a number are yam's own shuffle of the others, and are never read.

    Between two stations yam passes the azimuth to ObsPy as a back azimuth, so its R and T oppose ours.
    """
    first, second = (
        Mention(_text(stats, "station" + end), _text(stats, "network" + end), _text(stats, "location" + end))
        for end in "12"
    )
    interval = float(stats["delta"]) if "delta" in stats else 1 / float(stats["sampling_rate"])
    start = dates_in(hdf5.text(stats["starttime"]))[0][0]
    turned = sum(letter in "RT" for letter in component(stats)) if first != second else 0
    if turned % 2:
        samples = -samples.astype(np.float32)
    return Record(
        path,
        first,
        second,
        samples[::-1],
        interval,
        centred(samples, interval),
        Span(start, windows=float(stats.get("num", 1)), partial=True),
        float(stats.get("dist", math.nan)) / 1000,
        "-".join(_text(stats, "channel" + end) for end in "12"),
    )
