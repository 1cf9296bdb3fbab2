"""SeisMIC's HDF5 databases, whose station fields are the first station and event fields the second."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import fields, hdf5
from .dates import dates_in
from .records import Candidate, Mention, Offer, Record, Span

_DATASET = re.compile(
    r"(subdivision|stack_\w+)/[^/]*/([^/-]*)-([^/]*)/[^/]*/[^/]*([^/])-[^/]*([^/])/[^/]+/[^/]+"
)


def offers(source: Candidate, file: Any, inside: list[str]) -> list[Offer]:
    kinds = (
        (name, (("seismic", found[1]), (found[4] + found[5]).upper(), (found[2], found[3])))
        for name in inside
        if (found := _DATASET.fullmatch(name))
    )

    def read(dataset: Any) -> Iterator[Record]:
        yield record(source.path, dataset.attrs, hdf5.numbers(dataset, source))

    return hdf5.offers(source, kinds, read)


def record(path: Path, stats: Mapping, samples: np.ndarray) -> Record:
    codes = [hdf5.text(stats[key]) for key in ("station", "network", "location")]
    # Each holds the two stations' codes, joined by a hyphen. No location is written as nothing, or as --.
    halves = zip(*(code.replace("--", "").partition("-")[::2] for code in codes), strict=True)
    first, second = (
        Mention(code, network, location, fields.place(*(stats.get(side + key) for key in ("la", "lo", "el"))))
        for (code, network, location), side in zip(halves, ("st", "ev"), strict=True)
    )
    start, end = (dates_in(hdf5.text(stats[key]))[0][0] for key in ("corr_start", "corr_end"))
    return Record(
        path,
        first,
        second,
        samples,
        1 / float(stats["sampling_rate"]),
        float(stats["start_lag"]),
        Span(start, end - start, partial=True),
        float(stats.get("dist", math.nan)),
        hdf5.text(stats["channel"]),
    )
