"""Opening HDF5 files so that they cannot lead to any other file."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .records import Candidate, Offer, Record, UnreadableError, Variant

SIGNATURE = b"\x89HDF\r\n\x1a\n"

_INNER_LINKS = {0, 1}  # H5L_TYPE_HARD and H5L_TYPE_SOFT

Kind = tuple[Variant, str, tuple[str, str]]
"""A dataset's variant, component and pair."""


@contextlib.contextmanager
def opened(path: Path) -> Iterator[tuple[Any, list[str]]]:
    """The file, and the name of each group and dataset in it."""
    links: dict[str, int] = {}

    def note(name: bytes, link: Any) -> None:
        links[name.decode()] = link.type

    with _file(path) as file:
        file.id.links.visit(note, info=True)  # which follows no link
        if set(links.values()) - _INNER_LINKS:
            raise UnreadableError("links to another file, which is not followed")
        yield file, list(links)


def top_level(path: Path) -> list[str]:
    """No names for a file that is not HDF5."""
    try:
        with _file(path) as file:
            return list(file)
    except (OSError, RuntimeError):
        return []


def _file(path: Path) -> Any:
    try:
        return h5py.File(path, "r", locking=False)  # network and read-only disks refuse a lock
    except OSError:
        return h5py.File(path, "r")  # HDF5 insists on one if this process has the file open with one


def checked(dataset: Any, source: Candidate) -> Any:
    if dataset.is_virtual or dataset.external:
        raise UnreadableError("keeps its samples in another file, which is not followed")
    samples = max(dataset.size or 0, math.prod(dataset.chunks or ()))
    source.budget.take(samples * max(1, dataset.dtype.itemsize // 8), source.path)
    return dataset


def numbers(dataset: Any, source: Candidate) -> np.ndarray:
    if dataset.dtype.kind not in "fiu":
        raise UnreadableError(f"has no numbers in {dataset.name}")
    return checked(dataset, source)[()]


def text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def offers(
    source: Candidate, kinds: Iterable[tuple[str, Kind]], records: Callable[[Any], Iterable[Record]]
) -> list[Offer]:
    """One offer for each variant and component among the named datasets. `records` reads one dataset."""
    groups: dict[tuple[Variant, str], dict[str, tuple[str, str]]] = defaultdict(dict)
    for name, (variant, component, pair) in kinds:
        groups[variant, component][name] = pair

    def read(names: Iterable[str]) -> list[Record]:
        with _file(source.path) as file:
            return [record for name in names for record in records(file[name])]

    return [
        Offer(source.path, variant, component, tuple(set(group.values())), partial(read, group))
        for (variant, component), group in groups.items()
    ]
