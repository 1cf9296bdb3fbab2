"""How well synthetic correlations match observed ones."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import defaults, filtering
from ..checks import InputError
from ..correlations import is_one_sided, provenance, sample_interval, trace_chunks
from ..labels import described
from ..repeats import each_pair_once


def model_fit(
    observed: xr.Dataset,
    synthetic: xr.Dataset,
    *,
    band: Sequence[float] | None = None,
    max_lag: float | None = None,
) -> xr.Dataset:
    """The correlation coefficient of each observed trace with its synthetic.

    Both are filtered to `band` (Hz) and cut to ±`max_lag` (s).

    Returns `waveform` and `envelope` on `pair`: 1 is a perfect match and 0 none. The attributes
    `waveform_fit` and `envelope_fit` are their means. The envelope fit forgives dispersion; the waveform fit
    does not. A pair whose observed trace is flat or NaN gives NaN and is left out of the means; a flat
    synthetic scores 0. Without `max_lag`, the window is the one that holds the direct arrivals.
    """
    if not all(np.array_equal(observed[name], synthetic[name]) for name in ("lag", "source", "receiver")):
        raise InputError(
            "The two sets must have the same pairs and lags. Model the same selection that you compare."
        )
    observed, repeats = each_pair_once(observed)
    synthetic = each_pair_once(synthetic)[0]
    band = defaults.resolve_band(observed, band)
    if max_lag is None:
        max_lag = defaults.lag_reach(observed, band, defaults.apparent_velocity(observed, band))
    window = np.abs(observed["lag"].values) <= max_lag
    if window.sum() < 4:
        raise InputError(
            f"A maximum lag of {max_lag:g} s leaves too few samples to compare. Use a longer one."
        )
    interval, one_sided = sample_interval(observed), is_one_sided(observed)
    scores = np.empty((2, observed.sizes["pair"]))
    for (rows, first), (_, second) in zip(
        trace_chunks(observed["ccf"]), trace_chunks(synthetic["ccf"]), strict=True
    ):
        seen, made = (
            filtering.analytic(x, interval, band, one_sided=one_sided)[:, window] for x in (first, second)
        )
        both = _coefficient(np.real(seen), np.real(made)), _coefficient(np.abs(seen), np.abs(made))
        scores[:, rows] = np.where(seen.any(axis=1), both, np.nan)
    if np.isnan(scores).all():
        raise InputError("Every observed trace is flat or holds NaN. Choose other pairs.")
    names = ("waveform", "envelope")
    variables = {
        name: ("pair", score, described(f"correlation coefficient of {name}s"))
        for name, score in zip(names, scores, strict=True)
    }
    attrs = {f"{name}_fit": float(np.nanmean(score)) for name, score in zip(names, scores, strict=True)}
    attrs |= {"band": band, "max_lag": max_lag} | provenance(observed)
    fit = xr.Dataset(variables, observed["distance"].coords, attrs)
    return fit.assign_attrs(warnings=repeats[0]) if repeats else fit


def _coefficient(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    first, second = (filtering.unit_peak(x - x.mean(axis=1, keepdims=True)) for x in (first, second))
    scale = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return (first * second).sum(axis=1) / np.where(scale > 0, scale, 1)
