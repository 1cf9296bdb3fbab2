"""How well the location is known: the best cell of many random draws of pairs, at several velocities."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .. import checks, geometry
from ..checks import InputError
from ..compiling import compiled
from ..migration.peaks import locate_peak
from ..rounding import significant
from ..threads import Progress, no_progress, part_of
from ..velocities import checked_velocities
from .locating import best_location
from .observed import PAPER_VELOCITY, Observed
from .search import Search

MAX_DRAWS = 1_000_000
MAX_VALUES = 250_000_000
"""Of pairs × cells still in the running."""
MAX_PRODUCTS = 10**13
"""Of those × draws."""

_PAPER_SAMPLE = 2000
_CONFIDENCE = 0.95
_NEVER = 1e-10  # chance for a cell to win one draw
_CHUNK = 2_000_000  # values


def bootstrap_scatterer(
    data: xr.Dataset,
    draws: int = 20_000,
    *,
    velocities: ArrayLike | None = None,
    sample: int | None = None,
    seed: int = 0,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    group_velocity: float | None = None,
) -> xr.DataArray:
    """How often each cell is the peak of `locate_scatterer`, over `draws` draws at each of `velocities`.

    A draw is `sample` pairs taken with replacement: 2,000, or as many as there are. The velocities are five
    within 7.4% of the sweep's best, which at 2.7 km/s are the paper's 2.5 to 2.9.

    The cells whose probability is at least the attribute `level` are the 95% region. `radius` is the km from
    the likeliest cell to the farthest edge of that region.
    """
    check_draws(draws)
    search = Search(Observed(data, band, group_velocity), region, spacing)
    if velocities is None:
        velocities = velocities_around(best_location(search).attrs["velocity"])
    return bootstrap(search, checked_velocities(velocities), draws, sample, seed)


def check_draws(draws: int) -> None:
    checks.whole("number of draws", draws, (1, MAX_DRAWS))


def velocities_around(velocity: float) -> np.ndarray:
    return np.array([significant(velocity * (1 + 0.1 * step / PAPER_VELOCITY), 4) for step in range(-2, 3)])


def bootstrap(
    search: Search,
    velocities: np.ndarray,
    draws: int,
    sample: int | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> xr.DataArray:
    """A draw's map is a weighted sum of the pairs' maps, so all draws are one matrix product."""
    pairs, draws = len(search.observed.distance), int(draws)
    sample = min(_PAPER_SAMPLE, pairs) if sample is None else checks.whole("sample", sample, (1, 10 * pairs))
    cells = []
    for velocity in velocities:
        cells.append(
            _contenders(search, velocity, sample, part_of(progress, len(cells), 2 * len(velocities)))
        )
        _check_size(sum(map(len, cells)), pairs, draws)
    values = [search.by_pair(velocity, some) for velocity, some in zip(velocities, cells, strict=True)]
    for one in values:
        one -= one[:, :1].copy()  # only differences matter, and small sums keep their precision
    wins, done = np.zeros(math.prod(search.grid.shape)), 0
    for drawn in draw_pairs(pairs, sample, draws, checks.whole("seed", seed, (0, 2**32))):
        part_of(progress, 1, 2)(done, draws)
        counts, done = _counts(drawn, pairs), done + len(drawn)
        for some, one in zip(cells, values, strict=True):
            np.add.at(wins, some[(counts @ one).argmax(axis=1) if len(some) > 1 else [0] * len(drawn)], 1)
    probability = wins.reshape(search.grid.shape) / wins.sum()
    attrs = {"long_name": "probability of the best location", "units": "1", "draws": draws, "sample": sample}
    attrs |= {"velocities": velocities, "seed": seed} | _region(search, probability) | search.attrs
    return xr.DataArray(probability, search.grid.coords, ("latitude", "longitude"), "probability", attrs)


def draw_pairs(pairs: int, sample: int, draws: int, seed: int) -> Iterator[np.ndarray]:
    """Pair numbers on (draw, sample), some draws at a time. Every velocity sees the same draws."""
    random, step = np.random.default_rng(seed), max(1, _CHUNK // max(pairs, sample))
    for start in range(0, draws, step):
        yield random.integers(pairs, size=(min(step, draws - start), sample), dtype=np.uint32)


def _contenders(search: Search, velocity: float, sample: int, progress: Progress) -> np.ndarray:
    """The cells that could win a draw, best first.

    Bernstein's inequality bounds a cell's chance of beating the best one, from the mean, variance and largest
    value of the pairs' differences. For many pairs it rules out what is about seven standard errors behind.
    """
    amplitude = search.maps(velocity).sum(axis=0).ravel()
    order = np.argsort(-amplitude, kind="stable")
    best = search.by_pair(velocity, order[:1])
    kept, step = [order[:1]], max(256, _CHUNK // len(best))
    for start in range(1, len(order), step):
        progress(start, len(order))
        cells = order[start : start + step]
        lead, gap = search.by_pair(velocity, cells), (amplitude[order[0]] - amplitude[cells]).astype(float)
        lead -= best
        variance = np.einsum("pc,pc->c", lead, lead) / len(best) - gap**2
        spread = 2 * (variance + (lead.max(axis=0) + gap) * gap / 3)
        kept.append(cells[sample * gap**2 < -math.log(_NEVER) * spread])
    return np.concatenate(kept)


def _check_size(cells: int, pairs: int, draws: int) -> None:
    if cells * pairs > MAX_VALUES or cells * pairs * draws > MAX_PRODUCTS:
        raise InputError(
            f"The map is too flat for {draws:,} draws: {cells:,} cells could win one. "
            "Use fewer draws, a smaller region or a larger spacing."
        )


@compiled()
def _counts(drawn: np.ndarray, pairs: int) -> np.ndarray:
    counts = np.zeros((len(drawn), pairs), np.float32)
    for draw in range(len(drawn)):
        for pair in drawn[draw]:
            counts[draw, pair] += np.float32(1)
    return counts


def _region(search: Search, probability: np.ndarray) -> dict[str, float]:
    ranked, grid = np.sort(probability, axis=None)[::-1], search.grid
    level = float(ranked[np.searchsorted(np.cumsum(ranked), _CONFIDENCE - 1e-12)])
    rows, columns = np.nonzero(probability >= level)
    farthest = geometry.farthest(
        locate_peak(probability, grid)[:2], grid.latitudes[rows], grid.longitudes[columns]
    )
    radius = farthest + grid.latitude_step * geometry.KM_PER_DEGREE / 2
    return {"level": level, "cells": len(rows), "radius": significant(radius, 3)}
