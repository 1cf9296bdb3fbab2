"""Which stations are correlated with which."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from .. import geometry
from ..checks import InputError, some_of
from ..selection import matching, split_globs, within_distances

MAX_STATIONS = 5000

_SAME_PLACE = 1e-4  # km


@dataclass
class ChosenPairs:
    """The pairs to correlate, and what was passed over in choosing them."""

    pairs: np.ndarray
    """Rows of source and receiver, as positions among the ids."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def choose_pairs(
    ids: Sequence[str],
    places: np.ndarray,
    *,
    pairs: Sequence[Sequence[str]] | None = None,
    source_array: str | Sequence[str] | None = None,
    receiver_array: str | Sequence[str] | None = None,
    distances: Sequence[float] | None = None,
    both_orders: bool = False,
    loosely: Callable[[str], str] = str,
) -> ChosenPairs:
    """All pairs, those between two arrays, or those of a list.

    `both_orders` keeps a pair that is listed both ways twice, as two different components need. `loosely`
    gives the form in which a listed code is compared, if no station spells it exactly so.
    """
    if len(ids) > MAX_STATIONS:
        raise InputError(f"{len(ids):,} stations are past the limit of {MAX_STATIONS:,}. Use --select.")
    if pairs is not None and (source_array or receiver_array):
        raise InputError("Give either --pairs or the two arrays, not both.")
    if pairs is not None:
        chosen = _listed(ids, pairs, both_orders, loosely)
    else:
        chosen = _without_twins(ids, places, _between(ids, source_array, receiver_array))
    if distances is not None:
        chosen.pairs = chosen.pairs[within_distances(lengths(places, chosen.pairs), distances, "--distances")]
    return chosen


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


def _without_twins(ids: Sequence[str], places: np.ndarray, pairs: np.ndarray) -> ChosenPairs:
    """Two sensors of one station at one place are correlated only on request."""
    if not len(pairs):
        raise InputError(
            f"A pair needs two stations, but there is only {some_of(ids)}. "
            "Give more records, or list an autocorrelation with --pairs."
        )
    site = np.array([".".join(name.split(".")[:2]) for name in ids])[pairs]
    twins = np.flatnonzero(site[:, 0] == site[:, 1])
    twins = twins[lengths(places, pairs[twins]) < _SAME_PLACE]
    names = some_of([ids[n] for n in np.unique(pairs[twins])], 6)
    if len(twins) == len(pairs):
        raise InputError(
            f"{names} are sensors of one station with the same coordinates, so they make no pair. Give each "
            "its own position with --stations, or list the pairs with --pairs."
        )
    chosen = ChosenPairs(np.delete(pairs, twins, axis=0))
    if len(twins):
        chosen.notes.append(f"Did not pair the sensors of one station that have the same position: {names}.")
    return chosen


def _listed(
    ids: Sequence[str], pairs: Sequence[Sequence[str]], both_orders: bool, loosely: Callable[[str], str]
) -> ChosenPairs:
    if odd := [pair for pair in pairs if isinstance(pair, str) or len(pair) != 2]:
        raise InputError(f"Each pair must be two station ids, unlike {odd[0]!r}.")
    named = _named(ids, {name for pair in pairs for name in pair}, loosely)
    unknown = sorted(str(name) for name, found in named.items() if not found)
    kept: set[tuple[int, int]] = set()
    mirrored = []
    for first, second in pairs:
        for source, receiver in ((a, b) for a in named[first] for b in named[second]):
            if both_orders or source == receiver or (receiver, source) not in kept:
                kept.add((source, receiver))
            elif first != second:
                mirrored.append(f"{ids[source]} to {ids[receiver]}")
    if not kept:
        raise InputError(
            f"No listed pair has records at both stations: there are none for {some_of(unknown) or 'any'}. "
            f"The ids are {some_of(ids)}."
        )
    chosen = ChosenPairs(np.array(sorted(kept)))
    if unknown:
        chosen.warnings.append(
            f"The list of pairs names {some_of(unknown, 10)}, of which there are no records."
        )
    if mirrored:
        chosen.notes.append(
            f"Left out {some_of(mirrored)}: the other order is listed too, and is its mirror."
        )
    return chosen


def _named(ids: Sequence[str], names: set[str], loosely: Callable[[str], str]) -> dict[str, list[int]]:
    """A name is an id, or a station code or NET.STA that stands for all its sensors."""

    def loose(name: str) -> str:
        return ".".join(map(loosely, str(name).split(".")))

    exact: dict[str, list[int]] = {}
    for index, name in enumerate(ids):
        parts = name.split(".")
        for alias in {".".join(parts[:2]), parts[:2][-1]}:
            exact.setdefault(alias, []).append(index)
    exact |= {name: [index] for index, name in enumerate(ids)}
    similar = {loose(alias): found for alias, found in exact.items()}
    return {name: exact.get(name) or similar.get(loose(name), []) for name in names}
