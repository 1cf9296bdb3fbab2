"""Sigma and contrast from the amplitudes of coda and precursor."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import optimize
from scipy.interpolate import make_interp_spline

from .. import geometry
from ..checks import InputError
from ..geometry import Place
from ..labels import described, labels
from ..rounding import significant
from ..threads import Progress, no_progress, part_of
from .amplitudes import KINDS, Amplitudes
from .bodies import Body
from .evidence import align
from .locating import best_location, scatterer_of
from .noise import check_xi, measure_strength, optional_place
from .observed import PAPER_WAVELENGTH, Observed
from .ring import Waves
from .search import Search
from .synthetics import observed_waves

XIS = (0.0, 0.5, 0.75, 1.0)
MAX_MODELS = 5000

_PAPER_VARIANCES = np.arange(1, 7) * 2.5  # km²
_PAPER_CONTRASTS = np.round(np.arange(0.3, 1.75, 0.2), 1)
_EXACT_NODES, _FINE_NODES = (9, 19), (61, 71)
_RELOCATIONS = 9
_SIGMA = described("sigma", "km")
_CONTRAST = described("contrast v1/v0")


def fit_scatterer(
    data: xr.Dataset,
    latitude: float | None = None,
    longitude: float | None = None,
    *,
    relocate: bool = False,
    pairs: Sequence[tuple[str, str]] | None = None,
    sigmas: ArrayLike | None = None,
    contrasts: ArrayLike | None = None,
    xi: ArrayLike = XIS,
    band: Sequence[float] | None = None,
    phase_velocity: float | None = None,
    group_velocity: float | None = None,
) -> xr.Dataset:
    """Fit a round Gaussian body to the amplitudes of coda and precursor, each over its direct wave's.

    With no place it calls `locate_scatterer`, raises `InputError` if that finds no scatterer, and relocates.

    Parameters
    ----------
    relocate
        Move the place, by up to a wavelength, until the model's arrivals are on time. A slow body delays
        them, which the grid search takes for a longer path.
    pairs
        (source, receiver) ids, in either order. By default the 150 whose coda, and the 150 whose precursor,
        should be strongest.
    sigmas, contrasts
        The grid, in km and as v1/v0. By default the paper's, scaled to the wavelength.
    xi
        The corrections of `noise_strength` to try.
    phase_velocity, group_velocity
        In km/s. Measured on the direct waves if left out. Where their phases do not line up, the phase
        velocity is assumed to be 3.0 / 2.7 of the group velocity, as in the paper.

    Returns
    -------
    `misfit` on (xi, phase, sigma, contrast), where `phase` is coda, precursor or both; for the best xi,
    `fine_misfit` and the mask `trade_off` on a finer grid; and each `arrival`'s `observed` and `predicted`
    amplitude. The attributes hold the refined `best_sigma`, `best_contrast`, `best_xi` and `best_misfit`, the
    trade-off's `sigma_range` and `contrast_range`, the `depth_range` in km, `warnings`, and
    `phase_velocity_origin`: "given", "measured" or "assumed".
    """
    place = optional_place(latitude, longitude)
    observed = Observed(data, band, group_velocity)
    start = place or scatterer_of(best_location(Search(observed)))
    return fit(observed, start, relocate or place is None, pairs, sigmas, contrasts, xi, phase_velocity)


def default_sigmas(observed: Observed) -> np.ndarray:
    scale = observed.wavelength / PAPER_WAVELENGTH
    return np.sqrt(_PAPER_VARIANCES) * (1 if 0.75 <= scale <= 1.3 else significant(scale))


def fit(
    observed: Observed,
    place: Place,
    relocate: bool = False,
    pairs: Sequence[tuple[str, str]] | None = None,
    sigmas: ArrayLike | None = None,
    contrasts: ArrayLike | None = None,
    xis: ArrayLike = XIS,
    phase_velocity: float | None = None,
    progress: Progress = no_progress,
) -> xr.Dataset:
    sigmas, contrasts, xis = _axes(default_sigmas(observed) if sigmas is None else sigmas, contrasts, xis)
    waves = observed_waves(observed, phase_velocity)
    if relocate:
        place = _relocated(observed, place, waves, sigmas, contrasts, part_of(progress, 0, 3))
    amplitudes = Amplitudes(observed, place, measure_strength(observed, place), waves, sigmas[-1], pairs)
    misfit = amplitudes.misfit(_predictions(amplitudes, xis, sigmas, contrasts, part_of(progress, 1, 3)))
    bounds = [(axis[0], axis[-1]) for axis in (sigmas, contrasts)]
    index = np.unravel_index(misfit[..., -1].argmin(), misfit.shape[:-1])
    # The truth lies between nodes, so xi is chosen only once the body is refined.
    body = _refined(amplitudes, Body(sigmas[index[1]], contrasts[index[2]]), xis[index[0]], bounds)
    xi = float(min(xis, key=lambda xi: amplitudes.misfit(amplitudes.predicted(body, xi))[-1]))
    axes, fine = _fine_misfit(amplitudes, xi, bounds, part_of(progress, 2, 3))
    row, column = np.unravel_index(fine.argmin(), fine.shape)
    body = _refined(amplitudes, Body(axes[0][row], axes[1][column]), xi, bounds)
    predicted = amplitudes.predicted(body, xi)
    best = float(amplitudes.misfit(predicted)[-1])
    tolerance = _tolerance(amplitudes, best)
    region = fine <= max(best + tolerance, fine.min())
    variables = {
        "misfit": (
            ("xi", "phase", "sigma", "contrast"),
            np.moveaxis(misfit, -1, 1),
            described("relative error"),
        ),
        "fine_misfit": (("fine_sigma", "fine_contrast"), fine, described("relative error")),
        "trade_off": (("fine_sigma", "fine_contrast"), region, described("fits about as well as the best")),
        "observed": ("arrival", amplitudes.observed, described("amplitude over the direct wave's")),
        "predicted": ("arrival", predicted, described("amplitude over the direct wave's")),
    }
    coords = {
        "xi": ("xi", xis, described("share of the weakest strength removed")),
        "phase": np.array([*KINDS, "both"], object),
        "sigma": ("sigma", sigmas, _SIGMA),
        "contrast": ("contrast", contrasts, _CONTRAST),
        "fine_sigma": ("fine_sigma", axes[0], _SIGMA),
        "fine_contrast": ("fine_contrast", axes[1], _CONTRAST),
        "kind": ("arrival", np.array(KINDS, object)[amplitudes.kind]),
        "lag": ("arrival", amplitudes.lag, labels("lag")),
    } | {end: ("arrival", observed.data[end].values[amplitudes.rows]) for end in ("source", "receiver")}
    warnings = _warnings(amplitudes, body, best, region, axes[1], bounds) + observed.repeats
    warnings += observed.warnings
    if waves.phase_velocity_origin == "assumed":
        warnings.append(
            f"The phase velocity is assumed to be {waves.phase_velocity:g} km/s, and sigma scales with it. "
            "Give it if you know it."
        )
    if not align(observed, place, observed.velocity, "coda").seen:
        warnings.insert(0, "No coda stands out from this place, so there may be no scatterer to size.")
    attrs: dict[str, Any] = {
        "best_sigma": significant(body.sigma, 3),
        "best_contrast": significant(body.contrast, 3),
        "best_xi": xi,
        "best_misfit": best,
        "tolerance": tolerance,
        "sigma_range": _extent(axes[0][region.any(axis=1)], body.sigma),
        "contrast_range": _extent(axes[1][region.any(axis=0)], body.contrast),
        # A surface wave is most sensitive at a third of its wavelength.
        "depth_range": tuple(
            significant(2 * np.pi / k / 3) for k in waves.wavenumber(np.array(observed.band[::-1]))
        ),
        "latitude": place[0],
        "longitude": place[1],
        "phase_velocity": waves.phase_velocity,
        "phase_velocity_origin": waves.phase_velocity_origin,
        "warnings": "\n".join(warnings),
    }
    return xr.Dataset(variables, coords, attrs | observed.attrs)


def _relocated(
    observed: Observed,
    place: Place,
    waves: Waves,
    sigmas: np.ndarray,
    contrasts: np.ndarray,
    progress: Progress,
) -> Place:
    """On all the pairs that suit, because a few chosen ones would not fix a place."""
    strength, offset, body = measure_strength(observed, place), np.zeros(2), None
    bounds, moved = [(axis[0], axis[-1]) for axis in (sigmas, contrasts)], place
    for step in range(_RELOCATIONS):
        progress(step, _RELOCATIONS)
        amplitudes = Amplitudes(observed, moved, strength, waves, sigmas[-1])
        if body is None:
            misfit = amplitudes.misfit(_predictions(amplitudes, 0.0, sigmas, contrasts, no_progress))[
                0, ..., -1
            ]
            row, column = np.unravel_index(misfit.argmin(), misfit.shape)
            body = Body(sigmas[row], contrasts[column])
        if step % 3 == 0:
            body = _refined(amplitudes, body, 0.0, bounds)
        change = amplitudes.offset(body, 0.0)
        offset += change
        offset *= observed.wavelength / max(np.hypot(*offset), observed.wavelength)
        latitude, longitude = geometry.from_east_north(place, *offset)
        moved = round(float(latitude), observed.decimals + 1), round(float(longitude), observed.decimals + 1)
        if np.hypot(*change) < observed.wavelength / 60:
            break
    return moved


def _axes(sigmas: ArrayLike, contrasts: ArrayLike | None, xis: ArrayLike) -> list[np.ndarray]:
    axes = [
        np.unique(np.asarray(x, float))
        for x in (sigmas, _PAPER_CONTRASTS if contrasts is None else contrasts, xis)
    ]
    if min(len(axes[0]), len(axes[1])) < 2 or not 0 < math.prod(map(len, axes)) <= MAX_MODELS:
        raise InputError(
            f"A fit takes 2 or more sigmas and contrasts, 1 or more xi, and at most {MAX_MODELS:,} models, "
            "not {} × {} × {}.".format(*map(len, axes))
        )
    for end in (0, -1):
        Body(axes[0][end], axes[1][end])
        check_xi(axes[2][end])
    return axes


def _predictions(
    amplitudes: Amplitudes, xis: ArrayLike, sigmas: np.ndarray, contrasts: np.ndarray, progress: Progress
) -> np.ndarray:
    """On (xi, sigma, contrast, arrival)."""
    models, predicted = list(product(np.ravel(xis), sigmas, contrasts)), []
    for xi, sigma, contrast in models:
        progress(len(predicted), len(models))
        predicted.append(amplitudes.predicted(Body(sigma, contrast), xi))
    return np.reshape(predicted, (-1, len(sigmas), len(contrasts), len(amplitudes.rows)))


def _fine_misfit(
    amplitudes: Amplitudes, xi: float, bounds: list[tuple[float, float]], progress: Progress
) -> tuple[list[np.ndarray], np.ndarray]:
    """The misfit has a sharp valley, but the squared amplitudes are smooth, so they are what is splined."""
    exact = [np.geomspace(*bound, count) for bound, count in zip(bounds, _EXACT_NODES, strict=True)]
    axes = [np.linspace(*bound, count) for bound, count in zip(bounds, _FINE_NODES, strict=True)]
    squared = _predictions(amplitudes, xi, exact[0], exact[1], progress)[0] ** 2
    for axis in (0, 1):
        squared = make_interp_spline(np.log(exact[axis]), squared, axis=axis)(np.log(axes[axis]))
    return axes, amplitudes.misfit(np.sqrt(np.maximum(squared, amplitudes.noise**2)))[..., -1]


def _refined(amplitudes: Amplitudes, start: Body, xi: float, bounds: list[tuple[float, float]]) -> Body:
    low, high = np.array(bounds).T

    def body(x: np.ndarray) -> Body:
        return Body(*np.clip(low + x * (high - low), low, high))

    first = (np.array([start.sigma, start.contrast]) - low) / (high - low)
    simplex = first + np.vstack([[0, 0], np.diag(np.where(first > 0.5, -0.04, 0.04))])
    options: Any = {"initial_simplex": simplex, "xatol": 2e-3, "fatol": 1e-4, "maxfev": 80}
    result = optimize.minimize(
        lambda x: amplitudes.misfit(amplitudes.predicted(body(x), xi))[-1],
        first,
        method="Nelder-Mead",
        options=options,
    )
    return body(result.x)


def _tolerance(amplitudes: Amplitudes, best: float) -> float:
    """About one standard error of the misfit. Pairs share stations, so only those count as independent."""
    from_noise = float(amplitudes.misfit(amplitudes.observed + 0.7 * amplitudes.noise)[-1])
    return max(best, from_noise, 0.05) / math.sqrt(min(len(amplitudes.rows), amplitudes.stations / 2))


def _extent(values: np.ndarray, best: float) -> tuple[float, float]:
    return significant(min(values.min(), best), 3), significant(max(values.max(), best), 3)


def _warnings(
    amplitudes: Amplitudes,
    body: Body,
    misfit: float,
    region: np.ndarray,
    contrasts: np.ndarray,
    bounds: list[tuple[float, float]],
) -> list[str]:
    warnings = [
        f"The best {name} is at the edge of the grid, so the true one may lie beyond it."
        for name, value, bound in zip(("sigma", "contrast"), (body.sigma, body.contrast), bounds, strict=True)
        if np.abs(np.subtract(bound, value)).min() < 0.005 * np.ptp(bound)
    ]
    fitting = contrasts[region.any(axis=0)]
    if np.abs(fitting - 1).min() < 0.02:
        warnings.append("No body at all fits about as well, so these arrivals give only an upper limit.")
    elif fitting.min() < 1 < fitting.max():
        warnings.append("A slow body and a fast one fit about equally well.")
    if not warnings and (region[[0, -1]].any() or region[:, [0, -1]].any()):
        warnings.append("The trade-off runs off the grid, so bodies beyond it may fit as well.")
    if misfit > 0.5:
        warnings.append("Even the best body is off by over half the amplitudes. One round body may not suit.")
    warnings += [
        f"No {name} stands clear of the direct wave and inside the lags, so none was fitted."
        for kind, name in enumerate(KINDS)
        if kind not in amplitudes.kind
    ]
    return warnings
