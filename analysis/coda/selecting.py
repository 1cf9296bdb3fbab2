"""From measured decays to Q: the fit for one alpha, the two selections, and each value's error."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .. import checks, filtering
from ..checks import InputError
from ..correlations import provenance
from ..labels import described
from . import defaults
from .kernel import BLOCKS, MEASURED, NO_SIGNAL, TOO_SHORT, UNREAD
from .measuring import recipe_of
from .overall import overall_q
from .windows import Recipe

REASONS = (
    "distance",
    "no signal",
    "lags too short",
    "below noise",
    "Q out of range",
    "low SNR",
    "unstable",
    "few days",
)
ALPHAS = (0.0, 3.0)

_MIN_Q, _MIN_DAYS = 10.0, 200.0
_FLAT = (0.6, 1 / 0.6)


def coda_q(
    measured: xr.Dataset,
    *,
    estimate: str = "averaged",
    alpha: float = defaults.ALPHA,
    distances: Sequence[float] | None = None,
    strict: bool = False,
    q_range: Sequence[float] | None = None,
    min_snr: float | None = None,
    stability: float | None = None,
    min_days: float | None = None,
) -> xr.Dataset:
    """Find Q in E(t) = S t^-alpha exp(-2π f t / Q), for each trace of `measure_coda` and for them all.

    Parameters
    ----------
    measured
        The result of `measure_coda`.
    estimate
        Which one `coda_q` holds, here and in the stations and cells made from this result. "averaged" fits
        the traces' mean decay above the noise floor. "paper" is the geometric mean of the accepted traces'
        own Q (Soergel et al. 2020), which a weak coda raises.
    alpha
        The spreading exponent.
    distances
        Least and greatest, in km. By default 50 to 200, widened where those hold few of the pairs.
    strict
        Add the paper's `min_snr`, `stability` and `min_days` for the band. Each can be given alone.
    q_range
        Of an accepted trace; by default 10 to 2,000, or 4,000 at 2.5 to 5 s.
    min_snr
        Of the smoothed energy at the direct wave.
    stability
        The factor by which an accepted trace's Q may differ in a shorter window.
    min_days
        Of stacking, where the data say.

    Returns
    -------
    xarray.Dataset
        `measured` with each trace's `q` and `q_error` by the paper's fit, `accepted`, and the first `reason`
        for rejecting it. The averaged decay takes every `eligible` trace, whatever its own Q.

        The answer is the attribute `coda_q`, with `coda_q_error` and a 95% interval from `coda_q_low` to
        `coda_q_high`. `averaged_q` and `mean_q` are the two estimates, each with an `_error`. Where the
        averaged decay gives no Q it is NaN, and `untold` says why. `warnings` has one to a line.

    Raises
    ------
    InputError
        If the selection leaves the estimate no trace.
    """
    recipe = recipe_of(measured)
    if distances is None:
        distances = defaults.default_distances(measured["distance"].values[measured["side"].values > 0])
    limits = resolve_limits(recipe, estimate, alpha, distances, strict, q_range, min_snr, stability, min_days)
    result = measured.assign(_traces(measured, limits))
    result.attrs = measured.attrs | limits
    if not result["accepted" if estimate == "paper" else "eligible"].values.any():
        raise InputError(_nothing_left(result))
    found, warnings = overall_q(result)
    return result.assign_attrs(found, warnings="\n".join(_warnings(result) + warnings))


def _traces(measured: xr.Dataset, limits: dict[str, Any]) -> dict[str, tuple]:
    """Each trace's Q by the paper's fit, and the tests that it passes."""
    slope, short_slope = (
        measured[f"{window}energy_slope"].values + limits["alpha"] * measured[f"{window}time_slope"].values
        for window in ("", "short_")
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        q = -2 * np.pi / recipe_of(measured).period / slope
        failed = _failures(measured, limits, q, short_slope / slope)
    table = np.array([failed[reason] for reason in REASONS])
    code = np.where(table.any(axis=0), table.argmax(axis=0), -1)

    def passes_all_but(*excused: str) -> np.ndarray:
        return np.logical_not(table[[reason not in excused for reason in REASONS]].any(axis=0))

    variables = {
        "q": (q, described("coda-Q")),
        "q_error": (np.abs(q / slope) * slope_error(measured), described("standard error of Q")),
        "accepted": (code < 0, {"long_name": "passes the selection"}),
        "reason": (np.array([*REASONS, ""], object)[code], {"long_name": "first reason for rejection"}),
        "sound": (passes_all_but("distance"), {"long_name": "passes all but the distance range"}),
        "eligible": (
            passes_all_but("below noise", "Q out of range", "unstable"),
            {"long_name": "passes all that is not about its own coda"},
        ),
    }
    return {name: ("trace", *variable) for name, variable in variables.items()}


def _failures(
    measured: xr.Dataset, limits: dict[str, Any], q: np.ndarray, ratio: np.ndarray
) -> dict[str, np.ndarray]:
    """For each of the `REASONS`, its traces. `ratio` is that of the two windows' slopes."""
    near, far = limits["distances"]
    least, most = limits["q_range"]
    factor = limits["limit_stability"]
    distance = measured["distance"].values
    status = measured["status"].values
    nothing = np.zeros(len(q), bool)
    return {
        "distance": (distance < near) | (distance > far) | (status == UNREAD),
        "no signal": status == NO_SIGNAL,
        "lags too short": status == TOO_SHORT,
        "below noise": measured["lowest"].values < 1,
        "Q out of range": ~((q >= least) & (q <= most)),
        "low SNR": measured["snr"].values < limits["limit_snr"],
        "unstable": ~((ratio >= 1 / factor) & (ratio <= factor)) if factor else nothing,
        "few days": measured["days"].values < limits["limit_days"] if "days" in measured else nothing,
    }


def check_selected(result: xr.Dataset) -> None:
    if "accepted" not in result:
        raise InputError("Give the result of coda_q.")


def check_accepted(result: xr.Dataset) -> None:
    """For the checks that rest on single traces' Q, of which the averaged estimate needs none."""
    check_selected(result)
    if not result["accepted"].values.any():
        raise InputError(_nothing_left(result))


def inherited(result: xr.Dataset) -> dict:
    settings = {name: result.attrs[name] for name in ("band", "window", "delay", "alpha", "distances")}
    return provenance(result) | settings


def rejected(result: xr.Dataset) -> dict[str, int]:
    reason = result["reason"].values
    return {name: int((reason == name).sum()) for name in REASONS}


def slope_error(measured: xr.Dataset) -> float:
    """A Gaussian coda's energy has about one independent value in 1 / bandwidth seconds."""
    recipe, steps = recipe_of(measured), 200
    time = np.linspace(-recipe.window / 2, recipe.window / 2, steps)
    box = np.ones(max(1, round(recipe.smoothing / recipe.window * steps)))
    lever = np.convolve(12 * time / recipe.window**3, box / len(box))
    return float(np.sqrt(np.sum(lever**2) * recipe.window / steps / _bandwidth(measured, recipe)))


def _bandwidth(measured: xr.Dataset, recipe: Recipe) -> float:
    """From how much neighbouring blocks differ, since the data may fill only part of the band."""
    frequency = np.linspace(0, min(3 * recipe.band[1], 0.5 / measured.attrs["interval"]), 300)
    power = filtering.gain(frequency, recipe.band, measured.attrs["interval"]) ** 2
    nominal = float(power.sum() ** 2 / np.sum(power**2) * frequency[1])
    rows = np.flatnonzero(measured["status"].values == MEASURED)
    if len(rows) < 20:
        return nominal
    blocks = np.maximum(measured["blocks"].values[rows[:: len(rows) // 2000 + 1]], 1e-30)
    variance = (1.48 * np.median(np.abs(np.diff(np.log(blocks), 2)))) ** 2 / 6
    return min(nominal, float(1 / max(variance, 1e-9) * BLOCKS / recipe.window))


def _rising(name: str, values: Sequence[float]) -> tuple[float, float]:
    least, most = checks.numbers(name, values, "MIN MAX")
    if not 0 <= least < most:
        raise InputError(f"The {name} must rise from 0 or more, not run from {least:g} to {most:g}.")
    return least, most


def resolve_limits(
    recipe: Recipe,
    estimate: str,
    alpha: float,
    distances: Sequence[float] | None,
    strict: bool,
    q_range: Sequence[float] | None,
    min_snr: float | None,
    stability: float | None,
    min_days: float | None,
) -> dict[str, Any]:
    """The arguments of `coda_q`, checked and filled in. Zero turns a threshold off."""
    given = {
        "snr": (min_snr, recipe.min_snr),
        "stability": (stability, recipe.stability),
        "days": (min_days, _MIN_DAYS),
    }
    limits: dict[str, Any] = {
        f"limit_{name}": float(usual * strict if value is None else value)
        for name, (value, usual) in given.items()
    }
    checks.within("least SNR", limits["limit_snr"], (0, 1e12))
    checks.within("least number of days", limits["limit_days"], (0, 1e12))
    if limits["limit_stability"]:
        checks.within("stability factor", limits["limit_stability"], (1, 1e6))
    limits["q_range"] = _rising("range of Q", (_MIN_Q, recipe.max_q) if q_range is None else q_range)
    checks.positive("least Q", limits["q_range"][0])
    return limits | {
        "estimate": checks.one_of("estimate", estimate, defaults.ESTIMATES),
        "alpha": checks.within("exponent alpha", alpha, ALPHAS),
        "distances": None if distances is None else _rising("distances", distances),
    }


def _nothing_left(result: xr.Dataset) -> str:
    counts = {name: count for name, count in rejected(result).items() if count}
    distance = result["distance"].values
    if (result["status"].values == UNREAD).all() and distance.min() > defaults.MAX_DISTANCE:
        cure = f"Coda-Q cannot be told: every pair is over {defaults.MAX_DISTANCE:,g} km long."
    elif set(counts) == {"distance"}:
        cure = f"The pairs run from {distance.min():.4g} to {distance.max():.4g} km: change the distances."
    elif max(set(counts) - {"distance"}, key=counts.__getitem__) == "lags too short":
        cure = "The lags are too short for the coda window: use a shorter one."
    else:
        cure = "Relax the thresholds, or use another band or window."
    listed = ", ".join(f"{name} {count:,}" for name, count in counts.items())
    return f"The selection leaves none of the {len(distance):,} traces (rejected for {listed}). {cure}"


def _warnings(result: xr.Dataset) -> list[str]:
    warnings = result.attrs.get("repeats", "").splitlines()
    flatness = result["flatness"].values[result["eligible"].values]
    flatness = flatness[np.isfinite(flatness)]
    # A few traces' ratio is itself noisy.
    leeway, usual = 1 + 1 / np.sqrt(len(flatness) or 1), float(np.median(flatness)) if len(flatness) else 0.0
    if not _FLAT[0] / leeway < usual < _FLAT[1] * leeway:
        cause = (
            "the traces are tapered, or the coda has not died out"
            if usual < 1
            else "the traces grow at their ends"
        )
        warnings.append(
            f"The noise window is not flat: its end has {usual:.2g} times the energy of its start, so "
            f"{cause}. The SNR and the test against the noise are then off, and the averaged Q is less "
            "sure; cut any taper from the lags."
        )
    if result.attrs["limit_days"] and "days" not in result.coords:
        warnings.append("These data do not say how many days were stacked, so that test is left out.")
    if short := int((result["reason"].values == "lags too short").sum()):
        warnings.append(f"The lags are too short for the coda window of {checks.counted(short, 'trace')}.")
    return warnings
