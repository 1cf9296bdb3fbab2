"""Blocks of pairs that fit into a worker's memory, and the room that a run takes."""

import math
from dataclasses import dataclass

import numpy as np

from ...analysis import checks
from ...analysis.checks import InputError
from ...analysis.correlating.stacking import sums_type
from .plans import Plan

DEFAULT_MEMORY = 1.0  # GB

_MOST_STATIONS = 32  # a side; larger blocks are no faster, and give a cluster less to share
_WORKING_BYTES = 100e6  # of the transforms under way


@dataclass(frozen=True)
class Sizes:
    """In bytes."""

    output: int
    work: int


def blocks_of(plan: Plan, memory: float) -> list[np.ndarray]:
    """Each block's pairs, as rising places in `plan.pairs`."""
    room = 1e9 * checks.within("--memory", memory, (0.2, 10_000), "GB") - _WORKING_BYTES
    recipe, spectra, sums = plan.recipe, _spectra_bytes(plan), _sums_bytes(plan)
    fastest = max(channel.rate for end in plan.ends for family in end.channels for channel in family)
    one_window = _channels(plan) * (16 * recipe.window * fastest + 80 * recipe.size)
    if (least := max(3 * spectra + 2 * sums, spectra + one_window)) > room:
        raise InputError(
            f"One station's day takes about {(least + _WORKING_BYTES) / 1e9:.2g} GB at these settings, past "
            f"--memory {memory:g}. Raise that, or lower --rate, --window or --overlap."
        )
    fitting = [n for n in range(1, _MOST_STATIONS + 1) if (2 * n + 1) * spectra + 2 * n * n * sums <= room]
    tiles = plan.pairs // max(fitting)
    _, block = np.unique(tiles[:, 0] * len(plan.ends) + tiles[:, 1], return_inverse=True)
    order = np.argsort(block, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(block[order])) + 1)


def sizes_of(plan: Plan) -> Sizes:
    groups = [len(plan.groups(day)[0]) for day in plan.days]
    stacks = 1 + sum(groups) * (plan.recipe.substack != "none")
    sums = sum(sums_type(plan.recipe, count).itemsize for count in groups)
    return Sizes(4 * len(plan.pairs) * len(plan.recipe.lag) * stacks, len(plan.pairs) * sums)


def days_at_once(plan: Plan, threads: int) -> int:
    """Enough to keep every worker busy. Their spectra lie on disk together."""
    return math.ceil(8 * threads / len(plan.ends))


def _channels(plan: Plan) -> int:
    return max(len(end.channels[0]) for end in plan.ends)


def _spectra_bytes(plan: Plan) -> int:
    return 8 * _channels(plan) * plan.recipe.bins * max(map(len, plan.days.values()))


def _sums_bytes(plan: Plan) -> int:
    return sums_type(plan.recipe, max(len(plan.groups(day)[0]) for day in plan.days)).itemsize
