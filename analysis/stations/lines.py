"""Straight lines through many short series at once, with gaps and outliers."""

from typing import NamedTuple

import numpy as np
from scipy import stats

_UNDERSTATED = 2.5  # robust weights shrink the misfits, and neighbouring points share their errors


class Lines(NamedTuple):
    """One for each series, and NaN for a series of fewer than two points."""

    slope: np.ndarray
    intercept: np.ndarray
    error: np.ndarray
    """Half of the slope's 95% interval."""


def robust_lines(x: np.ndarray, y: np.ndarray, errors: np.ndarray) -> Lines:
    """`y` and its standard `errors` are on (x, series), with NaN in the gaps."""
    result = Lines(*np.full((3, y.shape[1]), np.nan))
    known = np.isfinite(y)
    spread = np.where(known, x[:, None], -np.inf).max(axis=0) - np.where(known, x[:, None], np.inf).min(
        axis=0
    )
    if not (enough := spread > 0).any():
        return result
    y = np.ma.masked_invalid(y[:, enough])
    errors = np.ma.array(errors[:, enough], mask=y.mask)
    misfit = _misfit_of_repeated_medians(x[:, None], y)
    scale = np.ma.maximum(errors, 1.48 * np.ma.median(np.abs(misfit), axis=0))
    weights = errors**-2.0 / (1 + (misfit / scale / 3) ** 2) ** 2
    middle = (weights * x[:, None]).sum(axis=0) / weights.sum(axis=0)
    level = (weights * y).sum(axis=0) / weights.sum(axis=0)
    offset = x[:, None] - middle
    leverage = (weights * offset**2).sum(axis=0)
    slope = (weights * offset * y).sum(axis=0) / leverage
    # The stated errors count as one more point, so that a line through two has an error too.
    freedom = y.count(axis=0) - 1
    scatter = (_UNDERSTATED * (weights * (y - level - slope * offset) ** 2).sum(axis=0) + 1) / freedom
    result.slope[enough] = slope
    result.intercept[enough] = level - slope * middle
    result.error[enough] = stats.t.ppf(0.975, freedom + 1) * np.sqrt(scatter / leverage)
    return result


def _misfit_of_repeated_medians(x: np.ndarray, y: np.ma.MaskedArray) -> np.ma.MaskedArray:
    """Siegel's line, which nearly half of the points may miss."""
    slopes = (y[:, None] - y) / np.ma.masked_equal(x[:, None] - x, 0)
    level = y - x * np.ma.median(np.ma.median(slopes, axis=1), axis=0)
    return level - np.ma.median(level, axis=0)
