"""Which stations are correlated with which."""

from collections.abc import Sequence

import numpy as np

from .. import geometry
from ..checks import InputError, some_of
from ..selection import matching, split_globs, within_distances

MAX_STATIONS = 5000

_SAME_PLACE = 1e-4  # km


def choose_pairs(
    ids: Sequence[str],
    places: np.ndarray,
    *,
    pairs: Sequence[Sequence[str]] | None = None,
    source_array: str | Sequence[str] | None = None,
    receiver_array: str | Sequence[str] | None = None,
    distances: Sequence[float] | None = None,
) -> tuple[np.ndarray, list[str]]:
    """Rows of source and receiver, as positions in `ids`, and the listed names that match no station."""
    if len(ids) > MAX_STATIONS:
        raise InputError(f"{len(ids):,} stations are past the limit of {MAX_STATIONS:,}. Use --select.")
    unknown: list[str] = []
    if pairs is not None and (source_array or receiver_array):
        raise InputError("Give either --pairs or the two arrays, not both.")
    if pairs is not None:
        chosen, unknown = _listed(ids, pairs)
    else:
        chosen = _between(ids, source_array, receiver_array)
        # Two sensors of one station are correlated only on request.
        site = np.array([".".join(name.split(".")[:2]) for name in ids])[chosen]
        twins = np.flatnonzero(site[:, 0] == site[:, 1])
        chosen = np.delete(chosen, twins[lengths(places, chosen[twins]) < _SAME_PLACE], axis=0)
    if not len(chosen):
        raise InputError(
            f"A pair needs two stations, but there is only {some_of(ids)}. "
            "Give more records, or list an autocorrelation with --pairs."
        )
    if distances is not None:
        chosen = chosen[within_distances(lengths(places, chosen), distances, "--distances")]
    return chosen, unknown


def lengths(places: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    return geometry.distance_azimuth(*places[pairs[:, 0]].T, *places[pairs[:, 1]].T)[0]


def radial_azimuths(places: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """On (pair, end): where a wave from the source to the receiver is heading at each of them."""
    source, receiver = places[pairs[:, 0]].T, places[pairs[:, 1]].T
    distance, leaving = geometry.distance_azimuth(*source, *receiver)
    arriving = geometry.distance_azimuth(*receiver, *source)[1] + 180
    return np.where(distance[:, None] > 0, np.stack([leaving, arriving % 360], axis=1), 0.0)


def _between(
    ids: Sequence[str], sources: str | Sequence[str] | None, receivers: str | Sequence[str] | None
) -> np.ndarray:
    masks = []
    for flag, globs in (("--source-array", sources), ("--receiver-array", receivers)):
        masks.append(matching(ids, split_globs(globs or "*")))
        if not masks[-1].any():
            raise InputError(
                f"{flag} {globs!r} matches no station. A glob matches whole ids, such as {some_of(ids, 3)}."
            )
    wanted = np.outer(*masks)
    return np.argwhere(wanted & ~np.tril(wanted.T))


def _listed(ids: Sequence[str], pairs: Sequence[Sequence[str]]) -> tuple[np.ndarray, list[str]]:
    """A name is an id, or a station code or NET.STA that stands for all its sensors."""
    named: dict[str, list[int]] = {}
    for index, name in enumerate(ids):
        parts = name.split(".")
        for alias in {".".join(parts[:2]), parts[:2][-1]}:
            named.setdefault(alias, []).append(index)
    named |= {name: [index] for index, name in enumerate(ids)}
    if odd := [pair for pair in pairs if isinstance(pair, str) or len(pair) != 2]:
        raise InputError(f"Each pair must be two station ids, unlike {odd[0]!r}.")
    chosen: dict[frozenset[int], tuple[int, int]] = {}
    for first, second in pairs:
        for ends in ((a, b) for a in named.get(first, []) for b in named.get(second, [])):
            chosen.setdefault(frozenset(ends), ends)
    unknown = sorted({name for pair in pairs for name in pair} - named.keys())
    if not chosen:
        raise InputError(
            f"No listed pair has records at both stations: there are none for {some_of(unknown) or 'any'}. "
            f"The ids are {some_of(ids)}."
        )
    return np.array(sorted(chosen.values())), unknown
