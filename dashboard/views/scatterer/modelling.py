"""The words and the script that the modelling steps share."""

from typing import Any

import xarray as xr

from ....analysis.checks import counted
from ....analysis.scatterer.bodies import Body
from ....analysis.scatterer.observed import phase_velocity_words
from ...values import keywords
from .study import Study


def body_of(settings: dict[str, Any]) -> Body:
    return Body(settings["sigma"], settings["contrast"])


def body_words(body: Body) -> str:
    return f"Sigma {body.sigma:.3g} km (sigma² {body.sigma**2:.3g} km²), contrast {body.contrast:.3g}"


def phase_words(result: xr.Dataset) -> str:
    words = phase_velocity_words(result.attrs["phase_velocity"], result.attrs["phase_velocity_origin"])
    return f"Phase velocity {words}."


def fit_words(fit: xr.Dataset) -> str:
    best = fit.attrs
    return (
        f"Best fit to {counted(fit.sizes['arrival'], 'arrival')}: sigma {best['best_sigma']:g} km and "
        f"contrast {best['best_contrast']:g}, off by {best['best_misfit']:.0%}. "
        + "Sigma {:g} to {:g} km with contrast {:g} to {:g} does about as well. ".format(
            *best["sigma_range"], *best["contrast_range"]
        )
        + "The band is most sensitive at {:g} to {:g} km depth. ".format(*best["depth_range"])
        + phase_words(fit)
    )


def model_script(study: Study) -> list[str]:
    """Lines that leave `place`, `body` and the models' `options`. They need `Body` and `noise_strength`."""
    shared = keywords({"group_velocity": study["group_velocity"]})
    body, measured = study.body(), f"noise_strength(data, *place, xi={study.xi()!r}, band=band, {shared})"
    speeds = keywords({name: study[name] for name in ("phase_velocity", "group_velocity")})
    lines = [
        f"place, body = {study.fitted_place()!r}, Body({body.sigma!r}, {body.contrast!r})",
        f"strength = {measured if study['noise'] == 'measured' else None}",
        f"options = dict(band=band, strength=strength, {speeds})",
    ]
    return [line.replace(", )", ")") for line in lines]
