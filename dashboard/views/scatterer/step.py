"""What each step of the Scatterer tab provides, and what the modelling steps share."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import pandas as pd
import xarray as xr

from ....analysis.scatterer.bodies import Body
from ....analysis.threads import Progress
from ....data_catalog.summary import is_synthetic
from ...plots.live import LivePlot
from ...state import keywords
from .study import Study


@dataclass(frozen=True)
class Shown:
    result: xr.Dataset
    answer: str
    detail: str = ""
    warnings: list[str] = field(default_factory=list)


class Step:
    """`prepare` and `frame` run on another thread, and must leave the plots alone."""

    label: ClassVar[str]
    """Of its slow work."""
    live: ClassVar[set[str]]
    """The settings whose change needs only a new frame."""
    controls: ClassVar[tuple[str | tuple[str, ...], ...]]
    """Names of settings and buttons. A tuple folds its own under its first item."""
    layout: Any

    def __init__(self, view: Any) -> None:
        self.view = view

    def prepare(self, study: Study) -> Any:
        """The scene that frames reuse."""
        raise NotImplementedError

    def start(self, study: Study, scene: Any) -> dict[str, Any]:
        """Draw what frames do not change, and return values for the settings that are still open."""
        raise NotImplementedError

    def frame(self, scene: Any, settings: dict[str, Any], progress: Progress) -> Any:
        raise NotImplementedError

    def show(self, study: Study, scene: Any, frame: Any) -> Shown:
        raise NotImplementedError

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        raise NotImplementedError

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        """The names to import, and the lines that follow `data` and `band`."""
        raise NotImplementedError

    def label_plots(self, *plots: LivePlot) -> None:
        for plot in plots:
            plot.mark_synthetic(is_synthetic(self.view.state.data))


def body_of(settings: dict[str, Any]) -> Body:
    return Body(settings["sigma"], settings["contrast"])


def body_words(body: Body) -> str:
    return f"Sigma {body.sigma:.3g} km (sigma² {body.sigma**2:.3g} km²), contrast {body.contrast:.3g}"


def fit_words(fit: xr.Dataset) -> str:
    best = fit.attrs
    return (
        f"Best fit to {fit.sizes['arrival']} arrivals: sigma {best['best_sigma']:g} km and contrast "
        f"{best['best_contrast']:g}, off by {best['best_misfit']:.0%}. "
        + "Sigma {:g} to {:g} km with contrast {:g} to {:g} does about as well. ".format(
            *best["sigma_range"], *best["contrast_range"]
        )
        + "The band is most sensitive at {:g} to {:g} km depth.".format(*best["depth_range"])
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
