"""Q of groups of traces by both estimates, and the one that was chosen."""

import numpy as np
import xarray as xr

from ..labels import described
from .averaging import AveragedDecay, Members
from .jackknife import Z_95

LABELS = {
    "coda_q": "coda-Q, by the chosen estimate",
    "coda_q_error": "standard error of coda-Q",
    "coda_q_low": "lower end of the 95% interval of coda-Q",
    "coda_q_high": "upper end of the 95% interval of coda-Q",
    "q": "coda-Q, geometric mean",
    "q_error": "standard error of the geometric mean",
    "q_averaged": "coda-Q of the averaged decay",
    "q_averaged_error": "standard error of the averaged decay's Q",
    "spread": "standard deviation of log10 Q",
    "count": "traces",
    "averaged_count": "traces in the averaged decay",
}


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


def both_estimates(
    result: xr.Dataset, members: Members, groups: int, outliers: float = np.inf
) -> dict[str, np.ndarray]:
    """The `LABELS` of stations or cells. `members` lists eligible traces of `coda_q`."""
    accepted = result["accepted"].values[members[1]]
    columns = geometric_mean(
        result["q"].values, (members[0][accepted], members[1][accepted]), groups, outliers
    )
    averaged = AveragedDecay(result).of_groups(members, groups, result.attrs.get("floor_error", 0.0))
    # Where the whole set gives no Q, the few groups that seem to are there by chance.
    told = np.isfinite(result.attrs["averaged_q"])
    columns["q_averaged"] = np.where(told, averaged.q, np.nan)
    columns["q_averaged_error"] = np.where(told, averaged.error, np.nan)
    columns["averaged_count"] = averaged.count
    return chosen_estimate(columns, estimate_of(result)) | columns


def estimate_of(result: xr.Dataset) -> str:
    """A result saved by an earlier release names none, and was the paper's."""
    return result.attrs.get("estimate", "paper")


def chosen_estimate(columns: dict[str, np.ndarray], estimate: str) -> dict[str, np.ndarray]:
    """With its 95% interval, which is even in what was averaged: 1/Q, or for the paper log Q."""
    name = "q" if estimate == "paper" else "q_averaged"
    q = columns[name]
    error = columns[f"{name}_error"]
    reach = Z_95 * error / q
    if estimate == "paper":
        low, high = q * np.exp(-reach), q * np.exp(reach)
    else:
        low, high = q / (1 + reach), q / (1 - reach)
    return {"coda_q": q, "coda_q_error": error, "coda_q_low": low, "coda_q_high": high}


def as_variables(dim: str, columns: dict[str, np.ndarray]) -> dict[str, tuple]:
    return {name: (dim, values, described(LABELS[name])) for name, values in columns.items()}
