"""NoisePy's NumPy and Zarr stores: one array for each pair and span, and a list that describes its rows."""

import gzip
import io
import json
import math
import struct
import tarfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from . import noisepy
from .records import Candidate, Offer, Record, UnreadableError

_MEMBERS = ("array.npy", "params.json")
_MOST_PACKING = 200  # floats shrink by far less


def numpy_offers(source: Candidate) -> list[Offer]:
    if not source.head.startswith(b"\x1f\x8b"):
        return []
    with gzip.open(source.path) as packed:
        start = packed.read(2048)
    if not any(name.encode() in start for name in _MEMBERS):
        return []
    source = source._replace(head=b"")

    def load() -> np.ndarray:
        return np.load(io.BytesIO(_member(source, "array.npy")), allow_pickle=False)

    return _offers(source, "numpy", json.loads(_member(source, "params.json"))["metadata"], load)


def _member(source: Candidate, name: str) -> bytes:
    """Read in memory, so that no name in the archive means anything on disk."""
    limit = min(source.budget.limit, 2**20 + _MOST_PACKING * source.path.stat().st_size)
    with gzip.open(source.path) as packed:
        content = packed.read(limit + 1)
    if len(content) > limit:
        raise UnreadableError(f"unpacks to more than {limit / 2**20:.0f} MiB")
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        member = archive.getmember(name)
        if not member.isreg() or member.issparse() or not (file := archive.extractfile(member)):
            raise UnreadableError(f"has no ordinary file {name}")
        return file.read()


def zarr_offers(source: Candidate) -> list[Offer]:
    if source.head or not (source.path / ".zattrs").is_file():
        return []
    metadata = json.loads((source.path / ".zattrs").read_bytes()).get("metadata")
    return _offers(source, "zarr", metadata, partial(_zarr_array, source)) if metadata else []


def _zarr_array(source: Candidate) -> np.ndarray:
    import zarr

    layout = json.loads((source.path / ".zarray").read_bytes())
    dtype, codec = np.dtype(layout["dtype"]), (layout["compressor"] or {}).get("id")
    # Zarr would run any codec that a store names, and one of them is pickle.
    if dtype.kind != "f" or layout["filters"] or codec not in ("blosc", None):
        raise UnreadableError("is not stored as NoisePy does it, as floats packed with Blosc")
    chunk, whole = math.prod(layout["chunks"]), math.prod(layout["shape"])
    chunks = [path for path in source.path.rglob("[0-9]*") if path.is_file()]
    if 4 * max(whole, chunk * len(chunks)) > source.budget.limit or whole > 1000 * chunk:
        raise UnreadableError(f"is past the limit of {source.budget.limit / 2**30:g} GiB or 1,000 chunks")
    for path in chunks if codec else ():
        with path.open("rb") as file:
            unpacked, packed = struct.unpack("<4xI4xI", file.read(16))  # Blosc trusts these two sizes
        if (unpacked, packed) != (chunk * dtype.itemsize, path.stat().st_size):
            raise UnreadableError(f"has a damaged chunk, {path.name}")
    return np.asarray(zarr.open_array(source.path, mode="r", zarr_format=2)[...])


def _offers(
    source: Candidate, store: str, metadata: list[Any], load: Callable[[], np.ndarray]
) -> list[Offer]:
    """A stack's row is described by [component, stack, attributes]; others by two channels and locations."""
    methods = {noisepy.method_of(row[1]) for row in metadata if len(row) == 3} - {""}
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, row in enumerate(metadata):
        if len(row) == 3:
            for method in noisepy.methods_served(row[1], methods):
                groups[method, row[0].upper()].append(index)
        else:
            groups["unstacked", noisepy.component_of(row[0], row[2])].append(index)

    def read(indices: list[int]) -> Iterator[Record]:
        array = load()
        if array.dtype.kind != "f" or len(array) != len(metadata):
            raise UnreadableError(f"describes {len(metadata)} traces, but holds {array.dtype} {array.shape}")
        for index in indices:
            source.budget.take(array[index].size, source.path)
            (*labels, attributes), samples = metadata[index], array[index].copy()
            if len(labels) == 2:
                yield from noisepy.stacked(source, labels[1], samples, attributes)
            else:
                yield from noisepy.unstacked(
                    source, noisepy.stations(source), tuple(labels), samples, attributes
                )

    pairs = (noisepy.codes(source),)
    return [
        Offer(source.path, ("noisepy", method, store), component, pairs, partial(read, indices))
        for (method, component), indices in groups.items()
    ]
