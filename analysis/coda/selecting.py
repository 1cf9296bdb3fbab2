"""From measured decays to Q: the fit for one alpha, the two selections, and each value's error."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .. import checks, filtering
from ..checks import InputError
from ..correlations import provenance
from ..labels import described
from .estimates import both_estimates
from .kernel import BLOCKS, MEASURED, NO_SIGNAL, TOO_SHORT, UNREAD
from .measuring import recipe_of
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
DISTANCES = (50.0, 200.0)
ALPHAS = (0.0, 3.0)

_MIN_Q, _MIN_DAYS = 10.0, 200.0
_FLAT = (0.6, 1 / 0.6)


def coda_q(
    measured: xr.Dataset,
    *,
    alpha: float = 1.0,
    distances: Sequence[float] = DISTANCES,
    strict: bool = False,
    q_range: Sequence[float] | None = None,
    min_snr: float | None = None,
    stability: float | None = None,
    min_days: float | None = None,
) -> xr.Dataset:
    """Fit ln(E t^alpha) = constant - 2π f t / Q to each trace of `measure_coda`, and select.

    The basic selection drops a trace whose coda falls below the noise, or whose Q is outside `q_range` (10 to
    2,000; 4,000 at 2.5 to 5 s). `strict` adds the paper's three thresholds for the band, and each can be
    given alone.

    Parameters
    ----------
    distances
        Least and greatest, in km.
    min_snr
        Of the smoothed energy at the direct wave.
    stability
        The factor by which Q may differ in a shorter window.
    min_days
        Of stacking, where the data say.

    Returns
    -------
    `measured` with each trace's `q`, `q_error`, `accepted`, and the first `reason` for rejecting it. The
    attributes hold `mean_q`, the paper's geometric mean; `averaged_q`, the less biased fit to the averaged
    decay; their `mean_q_error` and `averaged_q_error`; and `warnings`. If no trace is left, it raises
    `InputError` with the counts.
    """
    recipe = recipe_of(measured)
    limits = resolve_limits(recipe, alpha, distances, strict, q_range, min_snr, stability, min_days)
    (near, far), (least, most) = limits["distances"], limits["q_range"]
    column = {name: measured[name].values for name in measured.variables}
    slope, short = (column[f"{x}energy_slope"] + alpha * column[f"{x}time_slope"] for x in ("", "short_"))
    with np.errstate(divide="ignore", invalid="ignore"):
        q, ratio = -2 * np.pi / recipe.period / slope, short / slope
    status, nothing = column["status"], np.zeros(len(q), bool)
    failed = np.array(
        [
            (column["distance"] < near) | (column["distance"] > far) | (status == UNREAD),
            status == NO_SIGNAL,
            status == TOO_SHORT,
            column["lowest"] < 1,
            ~((q >= least) & (q <= most)),
            column["snr"] < limits["limit_snr"],
            ~((ratio >= 1 / limit) & (ratio <= limit)) if (limit := limits["limit_stability"]) else nothing,
            column["days"] < limits["limit_days"] if "days" in column else nothing,
        ]
    )
    code = np.where(failed.any(axis=0), failed.argmax(axis=0), -1)
    variables = {
        "q": (q, described("coda-Q")),
        "q_error": (np.abs(q / slope) * slope_error(measured), described("standard error of Q")),
        "accepted": (code < 0, {"long_name": "passes the selection"}),
        "reason": (np.array([*REASONS, ""], object)[code], {"long_name": "first reason for rejection"}),
        "sound": (~failed[1:].any(axis=0), {"long_name": "passes all but the distance range"}),
        "eligible": (
            ~failed[[0, 1, 2, 5, 7]].any(axis=0),
            {"long_name": "passes all that is not about its own coda"},
        ),
    }
    result = measured.assign({name: ("trace", *variable) for name, variable in variables.items()})
    result.attrs = measured.attrs | limits
    if not (code < 0).any():
        raise InputError(_nothing_left(result))
    overall = both_estimates(result, (np.zeros(len(q), int), np.arange(len(q))), 1)
    names = {
        "mean_q": "q",
        "mean_q_error": "q_error",
        "averaged_q": "q_averaged",
        "averaged_q_error": "q_averaged_error",
    }
    attrs = {key: float(overall[name][0]) for key, name in names.items()}
    return result.assign_attrs(attrs, warnings="\n".join(_warnings(result)))


def check_selected(result: xr.Dataset) -> None:
    if "accepted" not in result:
        raise InputError("Give the result of coda_q.")


def inherited(result: xr.Dataset) -> dict:
    return provenance(result) | {
        name: result.attrs[name] for name in ("band", "window", "delay", "alpha", "distances")
    }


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
    alpha: float,
    distances: Sequence[float],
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
        "alpha": checks.within("exponent alpha", alpha, ALPHAS),
        "distances": _rising("distances", distances),
    }


def _nothing_left(result: xr.Dataset) -> str:
    counts = {name: count for name, count in rejected(result).items() if count}
    distance = result["distance"].values
    if set(counts) == {"distance"}:
        cure = f"The pairs run from {distance.min():.4g} to {distance.max():.4g} km: change the distances."
    elif max(set(counts) - {"distance"}, key=counts.__getitem__) == "lags too short":
        cure = "The lags are too short for the coda window: use a shorter one."
    else:
        cure = "Relax the thresholds, or use another band or window."
    listed = ", ".join(f"{name} {count:,}" for name, count in counts.items())
    return f"The selection leaves none of the {len(distance):,} traces (rejected for {listed}). {cure}"


def _warnings(result: xr.Dataset) -> list[str]:
    warnings = result.attrs.get("repeats", "").splitlines()
    flatness = result["flatness"].values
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
            f"{cause}. The SNR, the test against the noise and the averaged Q are then off; cut any taper "
            "from the lags."
        )
    if result.attrs["limit_days"] and "days" not in result.coords:
        warnings.append("These data do not say how many days were stacked, so that test is left out.")
    if short := int((result["reason"].values == "lags too short").sum()):
        warnings.append(f"The lags are too short for the coda window of {checks.counted(short, 'trace')}.")
    return warnings
