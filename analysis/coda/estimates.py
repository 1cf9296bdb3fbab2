"""Q of groups of traces: the paper's geometric mean, and the fit to their averaged decay."""

import numpy as np
import xarray as xr

from ..labels import described
from .kernel import BLOCKS

_ROUNDS = 8
LABELS = {
    "q": "coda-Q, geometric mean",
    "q_error": "standard error of the geometric mean",
    "q_averaged": "coda-Q of the averaged decay",
    "q_averaged_error": "standard error of the averaged decay's Q",
    "spread": "standard deviation of log10 Q",
    "count": "traces",
}

Members = tuple[np.ndarray, np.ndarray]
"""For each membership, the group and the trace."""


def geometric_mean(
    q: np.ndarray, members: Members, groups: int, outliers: float = np.inf
) -> dict[str, np.ndarray]:
    """Without the values more than `outliers` standard deviations from their group's mean."""
    group, values = members[0], np.log10(q[members[1]].astype(float))

    def moments(kept: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        count = np.bincount(group, kept, groups)
        mean = np.bincount(group, kept * values, groups) / np.where(count > 0, count, np.nan)
        squares = np.bincount(group, kept * (values - mean[group]) ** 2, groups)
        return count, mean, np.sqrt(squares / np.where(count > 1, count - 1, np.nan))

    count, mean, spread = moments(np.ones(len(group)))
    kept = count
    if np.isfinite(outliers):
        kept, mean, spread = moments(1.0 * ~(np.abs(values - mean[group]) > outliers * spread[group] + 1e-12))
    error = 10**mean * np.log(10) * spread / np.sqrt(np.maximum(kept, 1))
    return {"q": 10**mean, "q_error": error, "spread": spread, "count": count.astype(int)}


def averaged_decay(result: xr.Dataset, members: Members, groups: int) -> dict[str, np.ndarray]:
    """Fit the mean of (E - 1) t^alpha, which has no noise floor and no limit on a single trace's Q.

    Traces are weighted by the energy before their window. Any weight from within it would bend the mean.
    """
    attrs, (group, trace) = result.attrs, members
    length = round(attrs["window"] / attrs["interval"]) // BLOCKS * attrs["interval"]
    start = result["arrival"].values + np.float32(attrs["delay"] - attrs["interval"] / 2)
    weight = np.empty((BLOCKS, len(start)), np.float32)
    for block in range(BLOCKS):  # Simpson's rule for the mean of the spreading term over the block
        first, middle, last = ((1 + (block + x) * length / start) ** -attrs["alpha"] for x in (0, 0.5, 1))
        weight[block] = 6 / (first + 4 * middle + last) / (1 + result["lead"].values)
    signal = (result["blocks"].values.T - 1) * weight
    sums, floor = (
        np.array([np.bincount(group, row[trace], groups) for row in part]).T for part in (signal, weight)
    )
    count, time = np.bincount(group, minlength=groups), length * (np.arange(BLOCKS) + 0.5)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        opens = (np.bincount(group, start[trace], groups) / count)[:, None]
        late, returned = np.linspace(0.75, 1, 9) * attrs["longest_lag"], np.zeros(sums.shape)
        slope, lever, clear = _fitted(sums, floor, time)
        # What is left of a slow coda in the noise window was taken for noise, so it is given back.
        for _ in range(_ROUNDS):
            level = np.mean(np.nan_to_num(clear) * np.exp(-slope[:, None] * time), axis=1, keepdims=True)
            tail = np.mean(
                (late / opens) ** -attrs["alpha"] * np.exp(slope[:, None] * (late - opens)),
                axis=1,
                keepdims=True,
            )
            left = np.where(slope[:, None] < 0, level * tail, 0)
            returned = np.minimum(left * (1 + time / opens) ** attrs["alpha"], floor)
            slope, lever, clear = _fitted(sums + returned, floor, time)
        leverage = np.nan_to_num(lever / clear).T
        given_back = (returned / floor).T
        pull = np.zeros(len(group))
        for block in range(BLOCKS):
            pull += leverage[block, group] * (
                signal[block, trace] + given_back[block, group] * weight[block, trace]
            )
        q = np.where(slope < 0, -2 * np.pi / attrs["period"] / slope, np.nan)
        error = q * np.sqrt(np.bincount(group, pull**2, groups)) / -slope
    return {"q_averaged": q, "q_averaged_error": np.where(count > 1, error, np.nan)}


def _fitted(
    sums: np.ndarray, floor: np.ndarray, time: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The slope of each row's logarithm, each block's leverage on it, and the sums that are above zero."""
    clear = np.where(sums > 0, sums, np.nan)
    share = np.nan_to_num(clear / (clear + floor)) ** 2  # a block near the noise says little
    centred = time - (share @ time / share.sum(axis=1))[:, None]
    lever = share * centred / np.sum(share * centred**2, axis=1, keepdims=True)
    return (
        np.where((share > 0).sum(axis=1) >= 3, np.nansum(lever * np.log(clear), axis=1), np.nan),
        lever,
        clear,
    )


def both_estimates(
    result: xr.Dataset, members: Members, groups: int, outliers: float = np.inf
) -> dict[str, np.ndarray]:
    """`members` may list any traces; each estimate takes those that it can use."""
    accepted, eligible = (result[name].values[members[1]] for name in ("accepted", "eligible"))
    columns = geometric_mean(
        result["q"].values, (members[0][accepted], members[1][accepted]), groups, outliers
    )
    return columns | averaged_decay(result, (members[0][eligible], members[1][eligible]), groups)


def as_variables(dim: str, columns: dict[str, np.ndarray]) -> dict[str, tuple]:
    return {name: (dim, values, described(LABELS[name])) for name, values in columns.items()}
